//! Names as people type them.

use std::collections::{HashMap, HashSet};

use mombo_model::message::{quoted, some_of};
use mombo_model::{Error, Instance, Job};
use unicode_normalization::UnicodeNormalization;

/// The jobs in a list of names such as `Rye,Bagel`. A name that holds a comma goes in double quotes.
pub fn jobs_named(instance: &Instance, list: &str) -> Result<Vec<Job>, Error> {
    let names = Names::new(instance.job_names());
    let wanted = if names.find(list).is_some() { vec![list.to_owned()] } else { split_list(list) };
    let mut taken = vec![false; instance.shop().jobs()];
    let job_named = |name: &String| match names.find(name) {
        None => Err(Error::new(format!("there is no job {}", quoted(name)), names.advice(name, "jobs"))),
        Some(job) if std::mem::replace(&mut taken[job], true) => {
            Err(Error::new(format!("job {} is named twice", quoted(name)), "name each job once"))
        }
        Some(job) => Ok(job as Job),
    };
    wanted.iter().map(job_named).collect()
}

/// The items of a list with commas or line breaks between them.
pub fn split_list(list: &str) -> Vec<String> {
    let mut items = Vec::new();
    let mut rest = list.trim();
    while !rest.is_empty() {
        let (item, after) = in_quotes(rest).unwrap_or_else(|| {
            let (item, after) = rest.split_at(rest.find([',', '\n']).unwrap_or(rest.len()));
            (item.trim().to_owned(), after)
        });
        items.push(item);
        rest = after.get(1..).unwrap_or_default().trim_start();
    }
    items
}

/// `names` as a list that [`split_list`] reads back.
pub fn join_list<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let item =
        |name: &str| if name.contains([',', '"']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name.into() };
    names.into_iter().map(|name| item(name.as_ref())).collect::<Vec<_>>().join(", ")
}

/// A leading item in quotes, and what follows it.
fn in_quotes(text: &str) -> Option<(String, &str)> {
    let inside = text.strip_prefix('"')?;
    inside.match_indices('"').find_map(|(end, _)| {
        let (item, after) = (&inside[..end], inside[end + 1..].trim_start_matches(' '));
        let closes = (after.is_empty() || after.starts_with([',', '\n'])) && item.matches('"').count() % 2 == 0;
        closes.then(|| (item.replace("\"\"", "\""), after))
    })
}

/// A name with its accents composed, as a keyboard types them.
pub fn composed(name: &str) -> String {
    if name.is_ascii() { name.to_owned() } else { name.nfc().collect() }
}

/// What is left of a name when case, spacing, width and a full stop are set aside.
pub fn key(name: &str) -> String {
    name.trim_end_matches('.')
        .nfkc()
        .collect::<String>()
        .to_lowercase()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

/// `wanted` if none of the `taken` names is like it, and else that with a number: `Enquiry 2`.
pub fn free_name<'a>(wanted: &str, taken: impl IntoIterator<Item = &'a String>) -> String {
    let taken: HashSet<String> = taken.into_iter().map(|name| key(name)).collect();
    let mut names = std::iter::once(wanted.to_owned()).chain((2..).map(|number| format!("{wanted} {number}")));
    names.find(|name| !taken.contains(&key(name))).unwrap_or_default()
}

/// What a planner calls a job: with due dates it is a customer's `order`.
pub fn job_noun(instance: &Instance) -> &'static str {
    if instance.shop().rules().has_due_dates() { "order" } else { "job" }
}

/// Finds a name as it is written, or else in any case if only one name fits.
pub struct Names<'a> {
    all: Vec<&'a str>,
    exact: HashMap<&'a str, usize>,
    loose: HashMap<String, Option<usize>>,
}

impl<'a> Names<'a> {
    /// These names, in their order.
    pub fn new<S: AsRef<str> + ?Sized + 'a>(names: impl IntoIterator<Item = &'a S>) -> Self {
        let all: Vec<&str> = names.into_iter().map(AsRef::as_ref).collect();
        let (mut exact, mut loose) = (HashMap::new(), HashMap::new());
        for (index, &name) in all.iter().enumerate() {
            exact.entry(name).or_insert(index);
            loose.entry(key(name)).and_modify(|found| *found = None).or_insert(Some(index));
        }
        Self { all, exact, loose }
    }

    /// The place of a name.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied().or_else(|| *self.loose.get(&key(name))?)
    }

    /// By name, or else by number from 1.
    pub fn pick(&self, wanted: &str) -> Option<usize> {
        let number = || wanted.parse::<usize>().ok().filter(|number| (1..=self.all.len()).contains(number));
        self.find(wanted).or_else(|| Some(number()? - 1))
    }

    /// The name that is most like `name`, if any is like it.
    pub fn nearest(&self, name: &str) -> Option<&'a str> {
        let start = |name: &str| key(name).chars().take(64).collect::<String>();
        let name = start(name);
        let likeness = |known: &&str| (strsim::jaro_winkler(&start(known), &name) * 1000.0) as u32;
        self.all.iter().copied().rev().max_by_key(likeness).filter(|nearest| likeness(nearest) > 800)
    }

    /// What to say when `name` is not found.
    pub fn advice(&self, name: &str, what: &str) -> String {
        match self.nearest(name) {
            Some(nearest) => format!("did you mean {}?", quoted(nearest)),
            None => format!("the {what} are {}", some_of(self.all.iter().map(|name| quoted(name)), 12)),
        }
    }
}
