//! The study file, in TOML, and the presets that are written in it.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use mombo_model::Error;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::contender::{Contender, Sweep};
use super::spec::{BUDGETS, LISTS, StudySpec, check_key, suggestion};

/// The paper's experiments: each one's name and its study file.
pub const PRESETS: [(&str, &str); 6] = [
    ("starts", include_str!("../../presets/starts.toml")),
    ("local-search", include_str!("../../presets/local-search.toml")),
    ("comparison-30", include_str!("../../presets/comparison-30.toml")),
    ("comparison-60", include_str!("../../presets/comparison-60.toml")),
    ("lambda", include_str!("../../presets/lambda.toml")),
    ("pls", include_str!("../../presets/pls.toml")),
];

const LARGEST_FILE: usize = 1 << 20;
const ALGORITHM_KEYS: [&str; 4] = ["name", "label", "settings", "sweep"];

type Value<'a> = Spanned<DeValue<'a>>;

/// What is wrong, and at which bytes of the file.
struct Located(Range<usize>, Error);

fn fault<T>(at: &Spanned<T>, cause: impl std::fmt::Display, help: impl std::fmt::Display) -> Located {
    Located(at.span(), Error::new(cause, help))
}

fn at<T>(place: &Spanned<T>) -> impl FnOnce(Error) -> Located {
    |error| Located(place.span(), error)
}

impl StudySpec {
    /// The spec of one of the [`PRESETS`].
    pub fn preset(name: &str) -> Result<Self, Error> {
        let (_, text) = PRESETS.iter().find(|(known, _)| *known == name).ok_or_else(|| {
            Error::new(format!("there is no preset {name:?}"), suggestion(name, PRESETS.map(|(known, _)| known)))
        })?;
        Self::parse(Path::new(name), text)
    }

    /// Reads a study file. The files that it lists are found from its own directory.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let mut text = String::new();
        let help = "name a study file: TOML, in UTF-8, of at most 1 MiB";
        File::open(path)
            .and_then(|file| file.take(LARGEST_FILE as u64 + 1).read_to_string(&mut text))
            .map_err(|error| Error::new(format!("cannot be read: {error}"), help).in_file(path.display()))?;
        if text.len() > LARGEST_FILE {
            return Err(Error::new("this file is too large", help).in_file(path.display()));
        }
        Self::parse(path, &text)
    }

    /// Parses the text of a study file that lies at `path`.
    pub fn parse(path: &Path, text: &str) -> Result<Self, Error> {
        let mut spec = spec(text).map_err(|Located(span, error)| {
            let line = 1 + text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
            error.in_file(path.display()).at(format!("line {line}"))
        })?;
        for file in spec.files.iter_mut().chain(&mut spec.reference) {
            *file = path.parent().unwrap_or(path).join(&file);
        }
        Ok(spec.whole())
    }
}

fn spec(text: &str) -> Result<StudySpec, Located> {
    let table = DeTable::parse(text).map_err(|error| {
        let help = "write TOML, such as: algorithms = [\"mombo\", \"nsga2\"]";
        Located(error.span().unwrap_or_default(), Error::new(error.message(), help))
    })?;
    let mut spec = StudySpec::default();
    let mut budget = None;
    for (key, value) in in_file_order(table.get_ref()) {
        let name: &str = key.get_ref();
        check_key(name).map_err(at(key))?;
        if let Some(first) = BUDGETS.contains(&name).then(|| budget.replace(name)).flatten() {
            return Err(fault(key, format!("{name} is a second budget, after {first}"), "keep one of them"));
        }
        if name == "algorithm" {
            items(name, value)?.iter().try_for_each(|entry| algorithm(&mut spec, entry))?;
        } else if let ("goal", DeValue::Array(criteria)) = (name, value.get_ref()) {
            let criteria: Vec<String> = criteria.iter().map(scalar).collect::<Result<_, _>>()?;
            spec.set(name, &criteria.join(",")).map_err(at(value))?;
        } else {
            for item in if LISTS.contains(&name) { items(name, value)? } else { std::slice::from_ref(value) } {
                spec.set(name, &scalar(item)?).map_err(at(item))?;
            }
        }
    }
    Ok(spec)
}

/// One `[[algorithm]]` table.
fn algorithm(spec: &mut StudySpec, entry: &Value) -> Result<(), Located> {
    let help = "write algorithms = [\"mombo\"], or a table under [[algorithm]]";
    let table = entry.get_ref().as_table().ok_or_else(|| fault(entry, "this is not a table", help))?;
    if let Some((key, _)) =
        in_file_order(table).into_iter().find(|(key, _)| !ALGORITHM_KEYS.contains(&&**key.get_ref()))
    {
        let name = key.get_ref();
        let help = match check_key(name) {
            Ok(()) => "move it above the first [[algorithm]]".into(),
            Err(_) => format!("{}; a setting goes in settings = {{ ... }}", suggestion(name, ALGORITHM_KEYS)),
        };
        return Err(fault(key, format!("an algorithm has no key {name:?}"), help));
    }

    let name = table.get("name").ok_or_else(|| fault(entry, "this algorithm has no name", "add name = \"mombo\""))?;
    let mut contender = Contender::parse(&scalar(name)?).map_err(at(name))?;
    for (setting, value) in pairs(table.get("settings"), "settings = { start = \"neh\" }")? {
        contender = contender.with(setting.get_ref(), &scalar(value)?).map_err(at(setting))?;
    }
    if let Some(label) = table.get("label") {
        contender = contender.labelled(&scalar(label)?).map_err(at(label))?;
    }

    let sweeps = pairs(table.get("sweep"), "sweep = { pls = [0, 0.5, 1] }")?;
    for (setting, values) in &sweeps {
        let mut sweep = Sweep::of(&contender, setting.get_ref());
        for value in items(setting.get_ref(), values)? {
            spec.contenders.push(sweep.step(&contender, &scalar(value)?).map_err(at(value))?);
        }
        spec.sweeps.push(sweep);
    }
    spec.contenders.extend(sweeps.is_empty().then_some(contender));
    Ok(())
}

type Pairs<'a> = Vec<(&'a Spanned<DeString<'a>>, &'a Value<'a>)>;

fn in_file_order<'a>(table: &'a DeTable<'a>) -> Pairs<'a> {
    let mut pairs: Pairs = table.iter().collect();
    pairs.sort_by_key(|(key, _)| key.span().start);
    pairs
}

fn pairs<'a>(value: Option<&'a Value<'a>>, example: &str) -> Result<Pairs<'a>, Located> {
    let Some(value) = value else { return Ok(Vec::new()) };
    let table = value.get_ref().as_table();
    table.map(in_file_order).ok_or_else(|| fault(value, "this is not a table", format!("write {example}")))
}

fn items<'a>(key: &str, value: &'a Value<'a>) -> Result<&'a [Value<'a>], Located> {
    match value.get_ref() {
        DeValue::Array(items) if items.is_empty() => Err(fault(value, format!("{key} is empty"), "list at least one")),
        DeValue::Array(items) => Ok(items),
        _ if key == "algorithm" => {
            Err(fault(value, "algorithm is not a list of tables", "write algorithms = [...], or [[algorithm]]"))
        }
        _ => Err(fault(value, format!("{key} is not a list"), format!("write {key} = [...]"))),
    }
}

/// A value as a flag would have it.
fn scalar(value: &Value) -> Result<String, Located> {
    match value.get_ref() {
        DeValue::String(text) => Ok(text.to_string()),
        DeValue::Integer(number) => Ok(number.to_string()),
        DeValue::Float(number) => Ok(number.to_string()),
        DeValue::Boolean(flag) => Ok(flag.to_string()),
        other => Err(fault(value, format!("this {} is not one value", other.type_str()), "write a number or a string")),
    }
}
