//! A time that is spread over several columns: `Mix low`, `Mix likely`, `Mix high`, or `mean` and `sd`.

use std::collections::BTreeMap;

use mombo_notation::cell::Distribution;
use mombo_notation::words::words;

use super::frame::Frame;
use super::heading::Part;
use super::kind::Kind;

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

/// The sets of columns that make one time each.
pub(super) fn groups(frame: &Frame<'_>) -> Vec<Source> {
    // In `Mix min` the last word is a part if there is a `Mix max`, and else the unit. So try it with and without.
    let mut found: Vec<Source> = Vec::new();
    for with_unit in [true, false] {
        let mut stems = BTreeMap::<String, (String, Vec<(Part, u32)>)>::new();
        for (&column, heading) in &frame.headings {
            if found.iter().any(|source| source.columns.contains(&column)) {
                continue;
            }
            let (stem, part) = split(if with_unit { &heading.title } else { &heading.label });
            let key = words(stem).join(" ");
            stems.entry(key).or_insert_with(|| (stem.to_owned(), Vec::new())).1.push((part, column));
        }
        for (name, mut parts) in stems.into_values().filter(|(stem, _)| Kind::of(stem) != Kind::NoMachine) {
            parts.sort();
            let shape = match parts.iter().map(|&(part, _)| part).collect::<Vec<_>>()[..] {
                [Part::Low, Part::High] => Distribution::Uniform,
                [Part::Low, Part::Middle, Part::High] => Distribution::Triangular,
                [Part::Middle, Part::Deviation] => Distribution::Normal,
                _ => continue,
            };

            found.push(Source {
                name,
                columns: parts.into_iter().map(|(_, column)| column).collect(),
                shape: Some(shape),
            });
        }
    }
    found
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
