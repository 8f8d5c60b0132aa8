//! What is minimised: one or two criteria, each a statistic of a measure.

use std::fmt;
use std::str::FromStr;

use crate::{Error, MeanStd, Measure};

/// One number for a measure's values in all scenarios.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Statistic {
    /// The mean.
    Mean,
    /// The sample standard deviation.
    Std,
    /// The value of rank ⌈percent × S / 100⌉ among S, counted from the least.
    Quantile(u8),
    /// The mean of that value and all of higher rank.
    Cvar(u8),
}

impl Statistic {
    /// The statistic of one or more values.
    pub fn of(self, values: &[f64]) -> f64 {
        match self {
            Self::Mean => MeanStd::of(values).mean,
            Self::Std => MeanStd::of(values).std,
            Self::Quantile(percent) | Self::Cvar(percent) => {
                let rank = (usize::from(percent) * values.len()).div_ceil(100).clamp(1, values.len());
                let mut ranked = values.to_vec();
                let quantile = *ranked.select_nth_unstable_by(rank - 1, f64::total_cmp).1;
                if self == Self::Quantile(percent) {
                    return quantile;
                }
                // Summed in the scenarios' order, so that the result does not depend on how the selection went.
                let excess: f64 = values.iter().map(|value| (value - quantile).max(0.0)).sum();
                quantile + excess / (values.len() - rank + 1) as f64
            }
        }
    }

    fn named(name: &str) -> Option<Self> {
        let percent = |digits: &str| digits.parse().ok().filter(|percent| (1..=100).contains(percent));
        match (name, name.strip_prefix('p'), name.strip_prefix("cvar")) {
            ("mean", ..) => Some(Self::Mean),
            ("std", ..) => Some(Self::Std),
            (_, Some(digits), _) => percent(digits).map(Self::Quantile),
            (_, _, digits) => percent(digits?).map(Self::Cvar),
        }
    }
}

impl fmt::Display for Statistic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mean => f.write_str("mean"),
            Self::Std => f.write_str("std"),
            Self::Quantile(percent) => write!(f, "p{percent}"),
            Self::Cvar(percent) => write!(f, "cvar{percent}"),
        }
    }
}

/// A statistic of a measure. As text it is `STATISTIC:MEASURE`, such as `p95:makespan`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Criterion {
    /// How the scenarios are summed up.
    pub statistic: Statistic,
    /// What is measured in each.
    pub measure: Measure,
}

impl Criterion {
    /// The mean of `measure`.
    pub const fn mean(measure: Measure) -> Self {
        Self { statistic: Statistic::Mean, measure }
    }
}

impl FromStr for Criterion {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.trim().to_lowercase();
        let Some((statistic, measure)) = lower.split_once(':').map(|(left, right)| (left.trim(), right.trim())) else {
            let help = "write steady, on-time, or one or two of STATISTIC:MEASURE, as in mean:tardiness,p95:makespan";
            return Err(Error::new(format!("{text:?} is not a goal or a criterion"), help));
        };
        let refuse = |what, name, help: &str| Error::new(format!("there is no {what} {name:?}"), help);
        Ok(Self {
            statistic: Statistic::named(statistic).ok_or_else(|| {
                refuse("statistic", statistic, "choose mean, std, or p95 or cvar95 with any whole percentage")
            })?,
            measure: Measure::ALL.into_iter().find(|known| known.name() == measure).ok_or_else(|| {
                refuse("measure", measure, &format!("choose one of {}", Measure::ALL.map(Measure::name).join(", ")))
            })?,
        })
    }
}

impl fmt::Display for Criterion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.statistic, self.measure.name())
    }
}

/// One criterion, which gives one best order, or two, which give a front.
///
/// As text it is `steady`, `on-time`, or its criteria with a comma between them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Goal {
    first: Criterion,
    second: Option<Criterion>,
}

impl Goal {
    /// The mean makespan against its standard deviation.
    pub const STEADY: Self = Self {
        first: Criterion::mean(Measure::Makespan),
        second: Some(Criterion { statistic: Statistic::Std, measure: Measure::Makespan }),
    };
    /// The mean tardiness against the mean makespan.
    pub const ON_TIME: Self =
        Self { first: Criterion::mean(Measure::Tardiness), second: Some(Criterion::mean(Measure::Makespan)) };

    /// A goal of one criterion, or of two different ones.
    pub fn new(criteria: &[Criterion]) -> Result<Self, Error> {
        match *criteria {
            [first] => Ok(Self { first, second: None }),
            [first, second] if first != second => Ok(Self { first, second: Some(second) }),
            [first, _] => Err(Error::new(format!("the goal has {first} twice"), "give it once")),
            _ => Err(Error::new(format!("the goal has {} criteria", criteria.len()), "give one or two")),
        }
    }

    /// The first criterion.
    pub fn first(self) -> Criterion {
        self.first
    }

    /// The second, if there is one.
    pub fn second(self) -> Option<Criterion> {
        self.second
    }

    /// The one or two criteria.
    pub fn criteria(self) -> impl Iterator<Item = Criterion> + Clone {
        std::iter::once(self.first).chain(self.second)
    }

    /// Whether a criterion is about `measure`.
    pub fn has(self, measure: Measure) -> bool {
        self.criteria().any(|criterion| criterion.measure == measure)
    }
}

impl Default for Goal {
    fn default() -> Self {
        Self::STEADY
    }
}

impl FromStr for Goal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim().to_lowercase().as_str() {
            "steady" => Ok(Self::STEADY),
            "on-time" | "on time" => Ok(Self::ON_TIME),
            _ => Self::new(&text.split(',').map(str::parse).collect::<Result<Vec<_>, _>>()?),
        }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.first)?;
        self.second.map_or(Ok(()), |second| write!(f, ",{second}"))
    }
}

/// As a list of its criteria. Its text is read too.
impl serde::Serialize for Goal {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.criteria().map(|criterion| criterion.to_string()))
    }
}

impl<'de> serde::Deserialize<'de> for Goal {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(untagged, expecting = "a goal is a list of one or two criteria")]
        enum Written {
            Text(String),
            List(Vec<String>),
        }
        let text = match Written::deserialize(deserializer)? {
            Written::Text(text) => text,
            Written::List(criteria) => criteria.join(","),
        };
        text.parse().map_err(|error: Error| serde::de::Error::custom(format_args!("{error}; {}", error.remedy())))
    }
}
