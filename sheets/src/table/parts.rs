//! A time that is spread over several columns: `Mix low`, `Mix likely`, `Mix high`, or `mean` and `sd`.

use std::collections::{BTreeMap, HashSet};

use mombo_model::Error;
use mombo_model::message::Result;
use mombo_notation::cell::Distribution;
use mombo_notation::words::words;

use super::frame::Frame;
use super::heading::Part;
use crate::vocabulary::Kind;
use crate::{Ground, Meaning, Role};

/// Where one machine's times stand.
#[derive(Debug, Clone)]
pub(super) struct Source {
    pub(super) name: String,
    /// One column whose cells may hold any time, or a column for each of the shape's numbers.
    pub(super) columns: Vec<u32>,
    pub(super) shape: Option<Distribution>,
}

impl Source {
    pub(super) fn single(name: String, column: u32) -> Self {
        Self { name, columns: vec![column], shape: None }
    }
}

fn shape_of(parts: &mut [(Part, u32)]) -> Option<Distribution> {
    parts.sort();
    match parts.iter().map(|&(part, _)| part).collect::<Vec<_>>()[..] {
        [Part::Low, Part::High] => Some(Distribution::Uniform),
        [Part::Low, Part::Middle, Part::High] => Some(Distribution::Triangular),
        [Part::Middle, Part::Deviation] => Some(Distribution::Normal),
        _ => None,
    }
}

/// Each part's role. `middle` is that of a whole time: a machine's in a wide table, and else a time.
fn roles(middle: Role) -> [(Part, Role); 4] {
    [(Part::Low, Role::Low), (Part::Middle, middle), (Part::High, Role::High), (Part::Deviation, Role::Deviation)]
}

/// Gives their roles to the sets of columns that make one time each.
pub(super) fn assign(frame: &mut Frame<'_>, middle: Role, holds_times: impl Fn(u32) -> bool) {
    let mut taken = HashSet::new();
    // In `Mix min` the last word is a part if there is a `Mix max`, and else the unit. So try it with and without.
    for with_unit in [true, false] {
        let mut stems = BTreeMap::<String, (String, Vec<(Part, u32)>)>::new();
        for (&column, heading) in &frame.headings {
            let is_open = frame.role(column).is_none_or(|role| role == middle && !frame.is_answered(column));
            if is_open && !taken.contains(&column) && holds_times(column) {
                let (stem, part) = split(if with_unit { &heading.title } else { &heading.label });
                stems
                    .entry(words(stem).join(" "))
                    .or_insert_with(|| (stem.to_owned(), Vec::new()))
                    .1
                    .push((part, column));
            }
        }
        // Beside machines, plain `min` and `max` sum a row up.
        let has_machines = stems
            .iter()
            .any(|(stem, _)| !stem.is_empty() && matches!(Kind::of(stem), Kind::Unknown | Kind::NumberedMachine));
        for (name, mut parts) in stems.into_values() {
            let is_summary = name.is_empty() && has_machines && middle == Role::Machine;
            if is_summary || Kind::of(&name) == Kind::NoMachine || shape_of(&mut parts).is_none() {
                continue;
            }
            for (part, column) in parts {
                frame.assign(column, Meaning::of(roles(middle)[part as usize].1, &name), Ground::Heading);
                taken.insert(column);
                // What was taken for its unit may have been its part, as in `Mix (max)`.
                if let Some(heading) = frame.headings.get_mut(&column).filter(|_| with_unit)
                    && heading.unit.as_deref().and_then(Part::named).is_some()
                {
                    (heading.unit, heading.measure) = (None, None);
                }
            }
        }
    }
}

/// Where each time stands, in line order.
pub(super) fn sources(frame: &Frame<'_>, middle: Role) -> Result<Vec<Source>> {
    let name = |column| frame.machine_of(column).filter(|_| middle == Role::Machine).unwrap_or_default();
    let mut groups = BTreeMap::<&str, Vec<(Part, u32)>>::new();
    for (part, role) in roles(middle) {
        frame.columns(role).for_each(|column| groups.entry(name(column)).or_default().push((part, column)));
    }
    let mut sources = Vec::new();
    for (name, mut parts) in groups {
        let shape = shape_of(&mut parts);
        match parts.iter().find(|&&(part, _)| part != Part::Middle) {
            None => sources.extend(parts.iter().map(|&(_, column)| Source::single(name.into(), column))),
            Some(&(_, column)) if shape.is_none() => {
                let help = "give one machine a low and a high time, or a deviation beside its time, as in `low of Mix`";
                let cause = format!("{} lacks the other numbers of its time", frame.column_name(column));
                return Err(Error::new(cause, help).at(frame.top_of(column)));
            }
            Some(_) => {
                sources.push(Source { name: name.into(), columns: parts.iter().map(|it| it.1).collect(), shape })
            }
        }
    }
    sources.sort_by_key(|source| (frame.roles[&source.columns[0]].place, source.columns[0]));
    for (place, source) in sources.iter_mut().enumerate().filter(|(_, source)| source.name.is_empty()) {
        source.name = format!("M{}", place + 1);
    }
    Ok(sources)
}

/// The stem and the part that ends or begins a heading. A heading with no part is its own middle.
fn split(heading: &str) -> (&str, Part) {
    let is_gap = |c: char| c.is_whitespace() || "_-()[]:,".contains(c);
    let heading = heading.trim_matches(is_gap);
    let cuts = || heading.match_indices(is_gap).take(8).map(|(at, _)| heading.split_at(at));
    let ends = std::iter::once(("", heading)).chain(cuts()).chain(cuts().map(|(part, stem)| (stem, part)));
    let mut named =
        ends.filter_map(|(stem, part)| Some((stem.trim_matches(is_gap), Part::named(part.trim_matches(is_gap))?)));
    named.next().unwrap_or((heading, Part::Middle))
}
