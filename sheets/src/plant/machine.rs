//! One machine of a plant, and the names that it goes by.

use mombo_notation::words::is_number;

use crate::vocabulary::Kind;

/// A machine, or like machines that nothing tells apart.
#[derive(Clone, Default)]
pub(super) struct Machine {
    /// As the outputs show it, such as `L1 Press 2`.
    pub(super) name: String,
    /// What it shares with its twins, such as `L1 Press`, and which of them it is, from 1.
    pub(super) twin: Option<(String, u32)>,
    /// What it shares with its like on other lines too, such as `Press`.
    pub(super) kind: String,
    pub(super) line: Option<String>,
    /// As the sheet Line or a routing names it.
    pub(super) stage_name: Option<String>,
    /// Its place along the line, if the sheet Line numbers the places.
    pub(super) position: Option<f64>,
    /// From 0, once the machines are in line order.
    pub(super) stage: usize,
    /// How many machines it stands for.
    pub(super) count: u32,
    /// Its places among the rows of the sheet Line. The first that fills a column counts.
    pub(super) rows: Vec<usize>,
    /// For the orders and for the products: where its times may stand among that table's machines, the most exact name
    /// first. A name has two places where one column has its fixed time and another its time for each piece.
    pub(super) places: [Vec<Vec<usize>>; 2],
}

impl Machine {
    pub(super) fn named(name: &str) -> Self {
        Self { name: name.into(), kind: name.into(), count: 1, ..Self::default() }
    }

    /// The same machine on one of several lines that each have one.
    pub(super) fn on_line(&self, line: &str) -> Self {
        Self { name: name_on_line(&self.kind, line), line: Some(line.into()), ..self.clone() }
    }

    /// The machines that it stands for, one by one.
    pub(super) fn twins(&self) -> impl Iterator<Item = Self> {
        (1..=self.count).map(|number| Self {
            name: name_of_twin(&self.name, number),
            twin: Some((self.name.clone(), number)),
            count: 1,
            ..self.clone()
        })
    }

    /// Its name, less its number among its twins.
    pub(super) fn shared_name(&self) -> &str {
        self.twin.as_ref().map_or(&self.name, |(name, _)| name)
    }

    /// Whether it is the twin with this number, or stands for it.
    pub(super) fn has_twin(&self, number: u32) -> bool {
        match self.twin {
            Some((_, own)) => own == number,
            None => self.count > 1 && (1..=self.count).contains(&number),
        }
    }
}

/// `L1 Mix`. A line with one column of times, under a heading such as `Rate`, is a machine itself.
pub(super) fn name_on_line(kind: &str, line: &str) -> String {
    let line = if is_number(line) { format!("Line {line}") } else { line.to_owned() };
    if matches!(Kind::of(kind), Kind::Time | Kind::NoMachine) { line } else { format!("{line} {kind}") }
}

/// `Press 2`, or `Hall 1 #2` where the name ends in a number already.
pub(super) fn name_of_twin(name: &str, number: u32) -> String {
    let mark = if name.ends_with(|c: char| c.is_ascii_digit()) { "#" } else { "" };
    format!("{name} {mark}{number}")
}

/// `Press` and 2, for `Press 2`, `Press #2`, `Press-2` or `Press (2)`.
pub(crate) fn split_twin(name: &str) -> Option<(&str, u32)> {
    let name = name.trim().trim_end_matches(')');
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem.trim_end_matches([' ', '#', '-', '_', '.', '(']), name[stem.len()..].parse().ok()?))
}
