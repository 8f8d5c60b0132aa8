//! Plan against actual, in words and as a table.

use mombo_model::message::{counted, quoted};
use mombo_model::{Instance, option_as};
use mombo_notation::times::Days;
use mombo_notation::{Align, Clock, text_table};
use mombo_plan::{ComparedOrder, Comparison, Correction, TimeFactor};

use crate::terms::{Terms, listed};

/// The most orders that a sentence names.
const MOST_NAMED: usize = 4;

/// What is said of a [`Comparison`].
#[derive(Clone, Copy)]
pub struct ComparisonText<'a> {
    comparison: &'a Comparison,
    terms: Terms<'a>,
}

impl<'a> ComparisonText<'a> {
    /// `instance` and `clock` are the earlier plan's.
    pub fn new(comparison: &'a Comparison, instance: &Instance, clock: &'a Clock) -> Self {
        let length = comparison.orders.iter().map(|order| order.p95).fold(0.0, f64::max);
        Self { comparison, terms: Terms::new(instance, clock).for_list(length) }
    }

    /// How many promises held, whether that is chance, and what to correct. They name no option.
    pub fn sentences(self) -> Vec<String> {
        let Comparison { is_resequenced, is_exact, unplanned, .. } = self.comparison;
        let mut all = vec![self.count()];
        all.extend(self.verdict());
        all.extend(self.causes());
        all.extend(is_resequenced.then(|| {
            "The floor finished the orders in another sequence, which breaks promises whatever the estimates.".into()
        }));
        all.extend((!unplanned.is_empty()).then(|| {
            let names = listed(unplanned.iter().map(|name| quoted(name)), MOST_NAMED);
            format!("The plan knew nothing of {names}, which may have held the others up.")
        }));
        all.extend((!is_exact).then(|| {
            "The workbook has changed since the plan was made, so what chance allows is only worked out roughly.".into()
        }));
        all
    }

    /// The headings, and a row for each order.
    pub fn rows(self) -> Vec<Vec<String>> {
        let at = |time: Option<f64>| time.map(|time| self.terms.listed(time, Days::AfterMidnight)).unwrap_or_default();
        let row = |order: &ComparedOrder| {
            let times =
                [order.planned_start, order.actual_start, Some(order.median), Some(order.p95), order.actual_end];
            let promise = match (order.held, order.actual_end) {
                (Some(true), _) => "held".into(),
                (Some(false), Some(end)) => format!("broken by {}", self.terms.clock.span_roughly(end - order.p95)),
                (Some(false), None) => "broken, and unfinished".into(),
                (None, _) => String::new(),
            };
            [order.name.clone()].into_iter().chain(times.map(at)).chain([promise]).collect()
        };
        let headings =
            [self.terms.job, "planned start", "actual start", "expected", "19 in 20", "actual end", "promise"];
        [headings.map(String::from).into()].into_iter().chain(self.comparison.orders.iter().map(row)).collect()
    }

    /// All of it for a terminal, with the options that make the correction, before they are worded.
    pub fn text(self) -> String {
        let Correction { order_variation, bad_day, .. } = self.comparison.correction;
        let options = [("order-variation", order_variation), ("bad-day", bad_day)];
        let options = options.into_iter().filter_map(|(name, value)| Some(option_as(name, value?)));
        let advice = Some(listed(options, 2)).filter(|options| !options.is_empty());
        let sentences = self.sentences().into_iter().chain(advice.map(|options| format!("Plan with {options}.")));
        let alignments = [[Align::Left].as_slice(), &[Align::Right; 5], &[Align::Left]].concat();
        sentences.map(|sentence| sentence + "\n").collect::<String>() + "\n" + &text_table(self.rows(), &alignments)
    }

    fn count(self) -> String {
        let Comparison { promises, held, orders, .. } = self.comparison;
        if *promises == 0 {
            return "No promise of the earlier plan has fallen due yet.".into();
        }
        let overdue = orders.iter().filter(|order| order.held == Some(false) && order.actual_end.is_none()).count();
        let overdue = (overdue > 0).then(|| format!("; the others include {overdue} still unfinished"));
        format!(
            "Of the earlier plan's {} so far, {held} held{}.",
            counted(*promises, "promise"),
            overdue.unwrap_or_default()
        )
    }

    fn verdict(self) -> Option<String> {
        let Comparison { promises, held, too_few_held, too_scattered, chances, .. } = *self.comparison;
        let weeks = |share: f64| match (100.0 * share).round() {
            0.0 => "fewer than 1 in 100 of the plan's own simulated weeks".to_owned(),
            percent => format!("{percent} in 100 of the plan's own simulated weeks"),
        };
        Some(if too_few_held {
            format!("That is too few: so many break in {}.", weeks(chances.broken))
        } else if too_scattered {
            format!("But the orders' times were off: they lie so far from the plan in {}.", weeks(chances.scatter))
        } else if self.comparison.drifted {
            format!("But the pace was off: it differs so much from the plan in {}.", weeks(chances.drift))
        } else if held < promises {
            format!(
                "That may be chance: so many break in {}, since one delay holds up the rest.",
                weeks(chances.broken)
            )
        } else if promises > 0 {
            "Nothing speaks against the estimates.".into()
        } else {
            return None;
        })
    }

    fn causes(self) -> Vec<String> {
        let Correction { factor, order_variation, bad_day } = &self.comparison.correction;
        let percent = |share: f64| format!("{}%", (100.0 * share).round());
        let estimates = |TimeFactor { product, machine, factor }: &TimeFactor| {
            let off = format!("{} {}", percent((factor - 1.0).abs()), if *factor > 1.0 { "longer" } else { "shorter" });
            match (product, machine) {
                (Some(product), _) => format!("The times of {} were about {off} than estimated.", quoted(product)),
                (_, Some(machine)) => format!("The times on {} were about {off} than estimated.", quoted(machine)),
                _ => format!(
                    "The work took about {off} than estimated, throughout or on the busiest machine. One week cannot \
                     tell that from a bad or a good week: if it does not last, set Bad day instead."
                ),
            }
        };
        let causes = [
            factor.as_ref().map(estimates),
            order_variation.map(|it| {
                format!("The orders differ by about {} from their estimates (Order variation).", percent(it))
            }),
            bad_day.map(|it| format!("Whole weeks seem to differ by about {} (Bad day).", percent(it))),
        ];
        let mut causes: Vec<String> = causes.into_iter().flatten().collect();
        if causes.is_empty() && self.comparison.is_unusual() {
            causes.push("The finished orders do not show which estimate was off.".into());
        }
        causes
    }
}
