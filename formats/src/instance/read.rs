//! Reads an instance as a stream: the times go straight into the one vector that the sample keeps.

use std::collections::HashSet;
use std::fmt;
use std::io::{BufReader, Read};

use mombo_model::message::{Result, counted, quoted};
use mombo_model::{Applied, Error, Instance, Labels, Law, Recipe, Shop, limits};
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::error::Category;

use super::line::{self, Unread, cause_of, in_key};
use super::lists::{Block, Raised};
use super::scenarios::Listed;
use super::values::{Count, Short, Time};
use super::variation::WrittenVariation;
use super::{FORMAT, LINE_FORMAT};
use crate::{stem, unreadable};

/// The keys beside those of the line. With `recipe.`, those inside the recipe.
const KEYS: &str = "format name unit job_names machine_names sublots first holdout scenario_seed scenarios recipe \
    applied labels recipe.times recipe.decimals recipe.scenarios recipe.draw recipe.bad_day recipe.breakdowns \
    recipe.logged_jobs recipe.last_sublot recipe.passed recipe.estimates recipe.spread_draw recipe.order_variation";
const SHAPE: &str =
    r#"an instance looks like {"name": "line", "sublots": [1, 2], "scenarios": [[[2, 6, 4], [2, 3, 5]]]}"#;

/// Reads a JSON instance. `origin` names it in errors.
pub fn read_json(mut reader: impl Read, origin: &str) -> Result<Instance> {
    parse(&mut reader, &stem(origin), &mut Vec::new()).map_err(|error| error.in_file(origin))
}

/// As [`read_json`], for a caller with nobody to tell what was ignored: an unknown key is an error.
pub fn read_json_strictly(mut reader: impl Read, origin: &str) -> Result<Instance> {
    let mut ignored = Vec::new();
    let instance = parse(&mut reader, &stem(origin), &mut ignored).map_err(|error| error.in_file(origin))?;
    let Some(key) = ignored.first() else { return Ok(instance) };
    Err(Error::new(format!("the {key} is unknown"), "check its spelling, or leave it out").in_file(origin))
}

/// `name` is for an instance that has none.
pub fn parse(reader: &mut dyn Read, name: &str, ignored: &mut Vec<String>) -> Result<Instance> {
    let (mut fields, raised) = (Fields::default(), Raised::default());
    let mut json = serde_json::Deserializer::from_reader(BufReader::with_capacity(1 << 16, reader));
    let object = Object { fields: &mut fields, raised: &raised, prefix: "" };
    object.deserialize(&mut json).and_then(|()| json.end()).map_err(|error| explain(error, &raised))?;
    fields.settle_format(ignored)?;
    fields.into_instance(name)
}

fn explain(error: serde_json::Error, raised: &Raised) -> Error {
    let place = format!("line {}, column {}", error.line(), error.column());
    let message = cause_of(&error);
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
    first: Option<Short<Count>>,
    holdout: Option<Count>,
    scenario_seed: Option<Count>,
    scenarios: Option<Block<Listed>>,
    laws: Option<Block<Vec<Law>>>,
    decimals: Option<Count>,
    draws: Option<Count>,
    variation: WrittenVariation,
    line: Unread,
    applied: Option<Applied>,
    labels: Option<Labels>,
    format: Option<u64>,
    unknown: Vec<String>,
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
                    let Count(format) = map.next_value()?;
                    fields.format = Some(format);
                    if format > FORMAT {
                        let cause = format!("the file has format {format}, and this mombo reads up to format {FORMAT}");
                        return Err(raised.raise(Error::new(cause, "install a newer mombo")));
                    }
                }
                "front" => {
                    let fault = Error::new("this is a result, not an instance", "give the file that was solved");
                    return Err(raised.raise(fault));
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
                "recipe.draw" => fields.variation.draw = map.next_value()?,
                "recipe.estimates" => fields.variation.estimates = map.next_value()?,
                "recipe.spread_draw" => fields.variation.spread_draw = map.next_value()?,
                "recipe.order_variation" => fields.variation.order_variation = map.next_value()?,
                "recipe.bad_day" => fields.variation.bad_day = map.next_value()?,
                "recipe.breakdowns" => fields.variation.breakdowns = map.next_value()?,
                "recipe.logged_jobs" => fields.variation.logged_jobs = map.next_value()?,
                "recipe.last_sublot" => fields.variation.last_sublot = map.next_value()?,
                "recipe.passed" => fields.variation.passed = map.next_value()?,
                "applied" => fields.applied = map.next_value()?,
                "labels" => fields.labels = map.next_value()?,
                _ => match line::KEYS.iter().find(|known| known.0 == key) {
                    Some((known, _)) => drop(fields.line.0.insert(known, map.next_value()?)),
                    None => {
                        map.next_value::<IgnoredAny>()?;
                        fields.unknown.extend((fields.unknown.len() < 100).then_some(key));
                        continue;
                    }
                },
            }
            seen.insert(key);
        }
        Ok(())
    }
}

impl Fields {
    /// Format 1 names the keys that it does not know, and goes on. In format 2 a misspelt key would drop a rule.
    fn settle_format(&mut self, ignored: &mut Vec<String>) -> Result<()> {
        let has_line = self.line.0.get("line").is_some_and(|line| line.get().starts_with('['));
        let is_general = self.format.map_or(has_line, |format| format >= 2);
        if self.format == Some(LINE_FORMAT) {
            self.set_aside_list_keys()?;
        }
        let is_of_format = |key: &&str| self.format != Some(LINE_FORMAT) || !line::LIST_KEYS.contains(key);
        let known = || KEYS.split(' ').chain(line::KEYS.map(|known| known.0)).filter(is_of_format);
        for key in self.unknown.iter().filter(|_| is_general) {
            let is_near = |known: &&str| {
                strsim::osa_distance(known, key) <= known.len() / 4 || key.starts_with(&format!("{known}_date"))
            };
            let help = match known().filter(is_near).min_by_key(|known| strsim::osa_distance(known, key)) {
                Some(nearest) => format!("did you mean {}?", quoted(nearest)),
                None if key.starts_with("recipe.") => {
                    let keys: Vec<_> = known().filter_map(|key| key.strip_prefix("recipe.")).collect();
                    format!("a recipe may have {}", keys.join(", "))
                }
                None => continue,
            };
            return Err(Error::new(format!("the key {} is unknown", quoted(key)), help));
        }
        ignored.extend(self.unknown.iter().map(|key| format!("key {}", quoted(key))));
        if !is_general {
            let keys = std::mem::take(&mut self.line.0).into_keys();
            let format_of = |key| if line::LIST_KEYS.contains(&key) { FORMAT } else { LINE_FORMAT };
            ignored.extend(keys.map(|key| format!("key \"{key}\" (which needs \"format\": {})", format_of(key))));
        }
        Ok(())
    }

    /// In format 2 these keys are free for a user's own notes, such as `"crew": "night shift"`. One that holds lists of
    /// jobs is meant as the rule, though, and must not be dropped.
    fn set_aside_list_keys(&mut self) -> Result<()> {
        for key in line::LIST_KEYS {
            let lists = self.line.value::<Short<Option<Short<Count>>>>(key);
            if matches!(lists, Ok(Some(_))) {
                return Err(in_key(key)(line::needs_newest_format(key, LINE_FORMAT)));
            }
            self.unknown.extend(self.line.0.remove(key).map(|_| key.to_owned()));
        }
        Ok(())
    }

    fn into_instance(self, name: &str) -> Result<Instance> {
        let name = self.name.unwrap_or_else(|| name.to_owned());
        let missing = |key: &str| Error::new(format!("the key \"{key}\" is missing"), SHAPE);
        let sublots = sublots(&self.sublots.ok_or_else(|| missing("sublots"))?.0).map_err(in_key("sublots"))?;
        let sizes = [
            ("scenarios", self.scenarios.as_ref().map(|block| block.lengths)),
            ("recipe", self.laws.as_ref().map(|block| block.lengths)),
        ];
        let mut sizes = sizes.into_iter().filter_map(|(key, lengths)| Some((key, lengths?)));
        let machines = sizes.clone().next().ok_or_else(|| missing("scenarios"))?.1[0];
        if let Some((key, [own, jobs, _])) = sizes.find(|(_, lengths)| lengths[..2] != [machines, sublots.len()]) {
            let cause = match own == machines {
                true => format!("there are sublots for {}, but times for {jobs}", counted(sublots.len(), "job")),
                false => format!("it has {}, and the scenarios have {machines}", counted(own, "machine")),
            };
            return Err(in_key(key)(Error::new(cause, "give each job one count of sublots, and one list of times")));
        }
        let (listed, drawn) =
            (self.scenarios.as_ref().map(|block| &block.barred), self.laws.as_ref().map(|block| &block.barred));
        if listed.zip(drawn).is_some_and(|(listed, drawn)| listed != drawn) {
            let cause = "its times are null for other jobs and machines than those of the scenarios";
            return Err(in_key("recipe")(Error::new(cause, "write null in both, where a job cannot use a machine")));
        }
        let barred = listed.or(drawn).cloned().unwrap_or_default();
        let times_key = if listed.is_some() { "scenarios" } else { "recipe" };
        // In the earlier formats a null is a time that was lost, as when a program writes NaN.
        if let Some(cell) = barred.iter().position(|&is_barred| is_barred).filter(|_| self.format != Some(FORMAT)) {
            let cause = format!("job {}, machine {}: the time is null", cell / machines + 1, cell % machines + 1);
            let help = "give it a time; or, if the job cannot use that machine, add \"format\": 3";
            return Err(in_key(times_key)(Error::new(cause, help)));
        }
        let shop = self.line.rules(Shop::new(sublots, machines)?, barred, times_key, self.format.unwrap_or(FORMAT))?;
        let variation = self.variation.on(&shop).map_err(in_key("recipe"))?;
        if self.laws.is_none() && variation != Default::default() {
            return Err(missing("recipe.times"));
        }
        let recipe = self.laws.map(|laws| {
            let recipe = Recipe::new(shop.clone(), laws.entries)?.with_variation(variation)?;
            self.decimals.into_iter().map(Count::saturated).try_fold(recipe, Recipe::rounded)
        });
        let mut instance = match (self.scenarios, recipe.transpose().map_err(in_key("recipe"))?) {
            (Some(listed), recipe) => {
                let sample = listed.entries.into_sample(shop).map_err(in_key("scenarios"))?;
                Instance::from_listing(name, sample, recipe)
            }
            (None, Some(recipe)) => match (Instance::from_recipe(name, recipe), self.draws) {
                (instance, Some(draws)) => instance.with_scenarios(draws.saturated()).map_err(in_key("recipe"))?,
                (instance, None) => instance,
            },
            (None, None) => return Err(missing("scenarios")),
        };
        instance = instance.with_goal(self.line.value("goal")?.unwrap_or_default()).map_err(in_key("goal"))?;
        instance = instance.with_labels(self.labels.unwrap_or_default()).map_err(in_key("labels"))?;
        if let Some(Short(names)) = self.job_names {
            instance = instance.with_job_names(names).map_err(in_key("job_names"))?;
        }
        if let Some(Short(names)) = self.machine_names {
            instance = instance.with_machine_names(names).map_err(in_key("machine_names"))?;
        }
        if let Some(Short(numbers)) = self.first {
            instance = line::jobs(numbers).and_then(|first| instance.with_first(first)).map_err(in_key("first"))?;
        }
        instance = instance.with_pinned_lists(self.line.pinned(machines)?).map_err(in_key("pinned"))?;
        let instance = self.scenario_seed.into_iter().map(|seed| seed.0).fold(instance, Instance::with_scenario_seed);
        let instance = instance.with_unit(self.unit).with_applied(self.applied.unwrap_or_default());
        instance.with_holdout(self.holdout.map_or(0, Count::saturated)).map_err(in_key("holdout"))
    }
}

/// `2.0` will do, since many programs write every number so.
fn sublots(counts: &[Time]) -> Result<Vec<u32>> {
    let count = |(job, &Time(count)): (usize, &Time)| {
        let checked = if count < 0.0 || count.fract() != 0.0 {
            Err(Error::new(format!("{count} is not a count of sublots"), "write a whole number, 1 or more"))
        } else {
            limits::check_sublots(count as u64)
        };
        checked.map_err(|error| error.within(format_args!("job {}", job + 1)))
    };
    counts.iter().enumerate().map(count).collect()
}
