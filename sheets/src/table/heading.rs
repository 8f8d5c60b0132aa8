//! A column's heading: its name, its kind, and the unit that it states.

use mombo_notation::cell::Measure;
use mombo_notation::names::composed;
use mombo_notation::words::{TIME, words};
use mombo_notation::{QuantityUnit, Unit};

use crate::vocabulary::Kind;

#[derive(Debug, Clone)]
pub(crate) struct Heading {
    /// As it is written.
    pub(crate) title: String,
    /// Without its unit.
    pub(crate) label: String,
    /// The words of its label before any bracket, in lower case, with a space between them.
    pub(crate) phrase: String,
    pub(crate) kind: Kind,
    /// Its unit, or what stands in the place of one and is not known.
    pub(crate) unit: Option<String>,
    pub(crate) measure: Option<Measure>,
}

impl Heading {
    pub(crate) fn new(title: &str) -> Self {
        let title = composed(title);
        let (label, measure) = match split_measure(&title) {
            Some((label, measure)) => (label.trim_end_matches([' ', ',', '_', '/', '\n', '-']), Some(measure)),
            None => (title.as_str(), None),
        };
        // A column that is headed `Minutes` holds times.
        let bare_unit =
            Unit::named(label).filter(|_| label.len() > 1 && !matches!(&*label.to_lowercase(), "day" | "std"));
        let heading = Self {
            kind: if bare_unit.is_some() { Kind::Time } else { Kind::of(label) },
            label: label.to_owned(),
            phrase: words(before_bracket(label)).join(" "),
            unit: in_brackets(&title).map(String::from),
            measure: None,
            title: title.clone(),
        };
        heading.measured(measure.or(bare_unit.map(Measure::Time)))
    }

    /// With a measure, unless it has one.
    pub(super) fn measured(self, measure: Option<Measure>) -> Self {
        let measure = match self.measure.or(measure) {
            Some(Measure::Time(unit)) => {
                Some(quantity_after_per(&self.label).map_or(Measure::Time(unit), |per| Measure::TimePer(unit, per)))
            }
            measure => measure,
        };
        let may_be_machine = matches!(self.kind, Kind::Unknown | Kind::Doubtful | Kind::NumberedMachine | Kind::Time);
        let is_output = || words(&self.label).iter().any(|word| matches!(word.as_str(), "output" | "throughput"));
        let kind = match measure {
            Some(measure) if may_be_machine && !measure.is_work() => Kind::NoMachine,
            // A plant with one machine may well call it that.
            Some(measure) if self.phrase == "line" && measure.is_work() => Kind::Unknown,
            Some(Measure::Rate(..)) if self.kind == Kind::Doubtful || is_output() => Kind::NoMachine,
            // `Labels (min)`
            Some(measure)
                if self.kind == Kind::Quantity && measure.unit().is_some() && measure.quantity().is_none() =>
            {
                Kind::Unknown
            }
            _ => self.kind,
        };
        Self { kind, measure, unit: self.unit.or(measure.map(|measure| measure.to_string())), ..self }
    }

    /// With this unit in the place of its own.
    pub(super) fn in_unit(self, unit: String) -> Self {
        Self { measure: Measure::named(&unit), unit: Some(unit), ..self }
    }

    /// Its label without a remark in brackets.
    pub(crate) fn stem(&self) -> &str {
        before_bracket(&self.label)
    }

    pub(crate) fn unit(&self) -> Option<Unit> {
        self.measure?.unit()
    }
}

fn before_bracket(label: &str) -> &str {
    label.split(['(', '[', '（']).next().map(str::trim_end).filter(|stem| !stem.is_empty()).unwrap_or(label)
}

fn in_brackets(title: &str) -> Option<&str> {
    let (label, inside) = title.strip_suffix([')', ']', '）'])?.rsplit_once(['(', '[', '（'])?;
    Some(inside.trim()).filter(|inside| !label.trim().is_empty() && !inside.is_empty())
}

/// What a time is for, in `Mix per piece`, `Cut per 100 kg` or `Times in s/pc`.
pub(super) fn quantity_after_per(text: &str) -> Option<QuantityUnit> {
    let words = words(&text.replace('/', " per "));
    let after = &words[words.iter().position(|word| matches!(word.as_str(), "per" | "pro" | "je"))? + 1..];
    // In `Line 1/2` and `Fill / Pack`, the stroke joins names.
    let is_meant = |unit: &QuantityUnit| {
        !text.contains('/')
            || !unit.is_container() && after[0].parse::<u32>().is_err()
            || after.len() > 1 && after[0].starts_with("10")
    };
    (1..=after.len().min(3)).rev().find_map(|count| QuantityUnit::named(&after[..count].join(" "))).filter(is_meant)
}

/// `Mix (min)`, `Mix [s]`, `Mix in minutes`, `mix_min`, `Mix / h`.
fn split_measure(title: &str) -> Option<(&str, Measure)> {
    if let Some(open) = title.strip_suffix([')', ']', '）']) {
        let (label, inside) = open.rsplit_once(['(', '[', '（'])?;
        return Some((label, Measure::stated(inside)?)).filter(|_| !label.trim().is_empty());
    }
    // `Cut s/pc`, `Cut min/100 pcs`, `Cut kg per hour`
    let ends = title.rmatch_indices(' ').take(4).map(|(at, _)| title.split_at(at));
    let mut measures = ends.filter_map(|(label, end)| Some((label, Measure::stated(end)?)));
    if let Some(found) = measures.find(|(_, measure)| measure.per().is_some()) {
        return Some(found);
    }
    let (label, word) = title.rsplit_once([' ', '_', '/', '\n'])?;
    let announced =
        label.ends_with(" in") || label.ends_with([',', '/']) || title[label.len()..].starts_with(['_', '/']);
    let unit = Unit::named(word)
        .filter(|&unit| word.len() > 1 || announced && (unit == Unit::Hour || unit == Unit::Second))?;
    // `Due day` is no more a length of time than `Pieces per hour` is.
    let is_rate =
        label.ends_with(" per") || label.ends_with('s') && title.contains('/') && Measure::stated(label).is_some();
    let measure = if is_rate { Measure::Other } else { Measure::Time(unit) };
    (!matches!(&*word.to_lowercase(), "day" | "second" | "std"))
        .then(|| (label.strip_suffix(" in").unwrap_or(label), measure))
}

/// The unit in a title or a footnote: `Times in minutes`, `Processing time (s)`, `Unit: min`, `(minutes)`.
pub(super) fn unit_in_caption(caption: &str) -> Option<Unit> {
    let words = words(caption);
    let is_about_times = |word: &String| {
        word.len() > 2 && (TIME.has(word) || matches!(word.as_str(), "unit" | "units" | "einheit" | "values"))
    };
    let in_brackets = |word: &str| caption.to_lowercase().contains(&format!("({word})"));
    let mut units = words.iter().enumerate().filter_map(|(place, word)| {
        let before = place.checked_sub(1).map(|place| &words[place]);
        let announced =
            before.is_some_and(|before| matches!(before.as_str(), "in" | "en" | "are") || is_about_times(before));
        let about_times = words[..place].iter().any(is_about_times);
        let unit = Unit::named(word).filter(|_| word != "day")?;
        // `Due in days` heads other columns, but nobody gives a due date in minutes.
        let short = unit <= Unit::Minute && word.len() > 2;
        ((announced || in_brackets(word) || before.is_none() && short) && (about_times || short)).then_some(unit)
    });
    let unit = units.next()?;
    units.all(|other| other == unit).then_some(unit)
}

/// One of the numbers of a distribution, where each has a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Low,
    Middle,
    High,
    Deviation,
}

impl Part {
    pub(super) fn named(text: &str) -> Option<Self> {
        Some(match text.trim_end_matches('.').to_lowercase().as_str() {
            "low" | "lo" | "min" | "minimum" | "best" | "optimistic" => Self::Low,
            "likely" | "most likely" | "mode" | "typical" | "usual" | "mean" | "avg" | "average" => Self::Middle,
            "high" | "hi" | "max" | "maximum" | "worst" | "pessimistic" => Self::High,
            "sd" | "std" | "stdev" | "stddev" | "std dev" | "sigma" | "deviation" => Self::Deviation,
            _ => return None,
        })
    }
}
