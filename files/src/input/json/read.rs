//! Reads an instance as a stream: the times go straight into the one vector that the sample keeps.

use std::collections::HashSet;
use std::fmt;
use std::io::{BufReader, Read};

use mombo_model::{Error, Instance, Job, Law, Recipe, Sample, Shop, limits, printable};
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::error::Category;

use super::FORMAT;
use super::lists::{Block, Raised, Short, Time};
use crate::input::Summary;
use crate::input::message::{Result, counted, quoted};
use crate::input::names::stem;
use crate::input::source::unreadable;

const SHAPE: &str =
    r#"an instance looks like {"name": "line", "sublots": [1, 2], "scenarios": [[[2, 6, 4], [2, 3, 5]]]}"#;

/// Reads a JSON instance. `origin` names it in errors.
pub fn read_json(reader: impl Read, origin: &str) -> Result<Instance> {
    parse(reader, &stem(origin), &mut Summary::default()).map_err(|error| error.in_file(origin))
}

/// As [`read_json`], for a caller with nobody to tell what was ignored: an unknown key is an error.
pub fn read_json_strictly(reader: impl Read, origin: &str) -> Result<Instance> {
    let mut summary = Summary::default();
    let instance = parse(reader, &stem(origin), &mut summary).map_err(|error| error.in_file(origin))?;
    match summary.ignored.first() {
        Some(key) => {
            Err(Error::new(format!("the {key} is unknown"), "check its spelling, or leave it out").in_file(origin))
        }
        None => Ok(instance),
    }
}

/// `name` is for an instance that has none.
pub(in crate::input) fn parse(reader: impl Read, name: &str, summary: &mut Summary) -> Result<Instance> {
    let (mut fields, raised) = (Fields::default(), Raised::default());
    let mut json = serde_json::Deserializer::from_reader(BufReader::with_capacity(1 << 16, reader));
    let object = Object { fields: &mut fields, raised: &raised, prefix: "" };
    object.deserialize(&mut json).and_then(|()| json.end()).map_err(|error| explain(error, &raised))?;
    summary.layout.insert(0, "JSON".into());
    summary.ignored.append(&mut fields.ignored);
    fields.into_instance(name)
}

fn explain(error: serde_json::Error, raised: &Raised) -> Error {
    let place = format!("line {}, column {}", error.line(), error.column());
    let message = printable(&error.to_string());
    let message: String =
        message.rsplit_once(" at line ").map_or(&*message, |(said, _)| said).chars().take(200).collect();
    let fault = raised.0.take().unwrap_or_else(|| match error.classify() {
        Category::Io => unreadable(error.into()),
        Category::Eof => Error::new("the JSON is cut off", "copy or write the file again, whole"),
        Category::Syntax => Error::new(
            format!("this is not valid JSON: {message}"),
            "mend it here; times are finite numbers (no NaN or Infinity), and JSON has no comments or trailing commas",
        ),
        Category::Data => Error::new(message, SHAPE),
    });
    fault.at(place)
}

/// Everything in the file, since its keys may come in any order.
#[derive(Default)]
struct Fields {
    name: Option<String>,
    unit: Option<String>,
    job_names: Option<Short<String>>,
    machine_names: Option<Short<String>>,
    sublots: Option<Short<Time>>,
    first: Option<Short<u64>>,
    holdout: Option<usize>,
    scenario_seed: Option<u64>,
    scenarios: Option<Block<Time>>,
    laws: Option<Block<Law>>,
    decimals: Option<u8>,
    draws: Option<usize>,
    ignored: Vec<String>,
}

/// The instance's object, or with the prefix `recipe.` the one inside it.
struct Object<'a> {
    fields: &'a mut Fields,
    raised: &'a Raised,
    prefix: &'static str,
}

impl<'de> DeserializeSeed<'de> for Object<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for Object<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Self { fields, raised, prefix } = self;
        let mut seen = HashSet::new();
        while let Some(key) = map.next_key::<String>()? {
            let key = format!("{prefix}{key}");
            match key.as_str() {
                _ if seen.contains(&key) => {
                    return Err(raised.raise(Error::new(format!("the key {} comes twice", quoted(&key)), "keep one")));
                }
                "format" => {
                    let format = map.next_value::<u64>()?;
                    if format > FORMAT {
                        let cause = format!("the file has format {format}, and this mombo reads up to format {FORMAT}");
                        return Err(raised.raise(Error::new(cause, "install a newer mombo")));
                    }
                }
                "front" => {
                    return Err(
                        raised.raise(Error::new("this is a result, not an instance", "give the file that was solved"))
                    );
                }
                "name" => fields.name = map.next_value()?,
                "unit" => fields.unit = map.next_value()?,
                "job_names" => fields.job_names = map.next_value()?,
                "machine_names" => fields.machine_names = map.next_value()?,
                "sublots" => fields.sublots = map.next_value()?,
                "first" => fields.first = map.next_value()?,
                "holdout" => fields.holdout = map.next_value()?,
                "scenario_seed" => fields.scenario_seed = map.next_value()?,
                "scenarios" => map.next_value_seed(fields.scenarios.insert(Block::new(3)).seed(raised))?,
                "recipe" => map.next_value_seed(Object { fields: &mut *fields, raised, prefix: "recipe." })?,
                "recipe.times" => map.next_value_seed(fields.laws.insert(Block::new(2)).seed(raised))?,
                "recipe.decimals" => fields.decimals = map.next_value()?,
                "recipe.scenarios" => fields.draws = map.next_value()?,
                _ => {
                    map.next_value::<IgnoredAny>()?;
                    fields.ignored.extend((fields.ignored.len() < 100).then(|| format!("key {}", quoted(&key))));
                    continue;
                }
            }
            seen.insert(key);
        }
        Ok(())
    }
}

impl Fields {
    fn into_instance(self, name: &str) -> Result<Instance> {
        let name = self.name.unwrap_or_else(|| name.to_owned());
        let missing = |key: &str| Error::new(format!("the key \"{key}\" is missing"), SHAPE);
        let sublots = sublots(&self.sublots.ok_or_else(|| missing("sublots"))?.0).map_err(in_key("sublots"))?;
        let shop = |[machines, jobs, _]: [usize; 3]| {
            if jobs != sublots.len() {
                let cause = format!("there are sublots for {}, but times for {jobs}", counted(sublots.len(), "job"));
                return Err(Error::new(cause, "give each job one count of sublots, and one list of times"));
            }
            Ok(Shop::new(sublots.clone(), machines)?)
        };
        let recipe = self.laws.map(|laws| -> Result<Recipe> {
            let recipe = Recipe::new(shop(laws.lengths)?, laws.entries)?;
            Ok(self.decimals.into_iter().try_fold(recipe, Recipe::rounded)?)
        });
        let mut instance = match (self.scenarios, recipe.transpose().map_err(in_key("recipe"))?) {
            (Some(listed), recipe) => {
                let shop = shop(listed.lengths).map_err(in_key("scenarios"))?;
                let sample = Sample::new(shop, listed.entries.into_iter().map(|Time(time)| time).collect())?;
                let instance = Instance::from_sample(name, sample);
                recipe.into_iter().try_fold(instance, Instance::with_recipe).map_err(in_key("recipe"))?
            }
            (None, Some(recipe)) => {
                let instance = Instance::from_recipe(name, recipe);
                self.draws.into_iter().try_fold(instance, Instance::with_scenarios).map_err(in_key("recipe"))?
            }
            (None, None) => return Err(missing("scenarios")),
        };
        if let Some(Short(names)) = self.job_names {
            instance = instance.with_job_names(names).map_err(in_key("job_names"))?;
        }
        if let Some(Short(names)) = self.machine_names {
            instance = instance.with_machine_names(names).map_err(in_key("machine_names"))?;
        }
        if let Some(Short(numbers)) = self.first {
            let job = |&number: &u64| match number.checked_sub(1).map(Job::try_from) {
                Some(Ok(job)) => Ok(job),
                _ => Err(Error::new(format!("there is no job {number}"), "count jobs from 1")),
            };
            let first = numbers.iter().map(job).collect::<Result<_>>().map_err(in_key("first"))?;
            instance = instance.with_first(first).map_err(in_key("first"))?;
        }
        let instance = self.scenario_seed.into_iter().fold(instance, Instance::with_scenario_seed).with_unit(self.unit);
        instance.with_holdout(self.holdout.unwrap_or(0)).map_err(in_key("holdout"))
    }
}

/// `2.0` will do, since many programs write every number so.
fn sublots(counts: &[Time]) -> Result<Vec<u32>> {
    let count = |(job, &Time(count)): (usize, &Time)| {
        if count < 0.0 || count.fract() != 0.0 {
            return Err(Error::new(
                format!("job {}: {count} is not a count of sublots", job + 1),
                "write a whole number, 1 or more",
            ));
        }
        limits::check_sublots(count as u64).map_err(|error| Error::new(format!("job {}: {error}", job + 1), error.help))
    };
    counts.iter().enumerate().map(count).collect()
}

fn in_key<E: Into<Error>>(key: &str) -> impl Fn(E) -> Error {
    move |error| error.into().at(format_args!("key \"{key}\""))
}
