//! Batch sizes that a workbook leaves open, as in `400..4000`.
//!
//! A reading takes the size that is given or was chosen earlier, and else the largest. To choose, the workbook is read
//! again with each size that is tried, so whatever depends on a batch's size follows it.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use mombo_model::message::{Result, quoted, rounded, some_of};
use mombo_model::{Error, Instance, Statistic, option};
use mombo_notation::names::{job_noun, split_list};
use mombo_notation::{Clock, Unit};
use mombo_plan::{BatchChoice, BatchRange, Monitor, Request, StoredSolution, choose_batch_sizes};

use crate::opened::Tables;
use crate::{Options, Reading};

/// What one reading costs, in seconds: to lay out the calendars, and for each cell.
const READING_SECONDS: f64 = 0.002;
const CELL_SECONDS: f64 = 2e-6;
/// The most products whose sizes a sentence names.
const MOST_NAMED: usize = 12;
/// Every note about the ranges begins so.
pub(crate) const NOTE: &str = "batch sizes: ";

/// The sizes that a user gives: `800` for every range, or `Rye=800,Bun=1000` by product or order.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct GivenSizes {
    pub(crate) of_all: Option<f64>,
    pub(crate) by_name: Vec<(String, f64)>,
}

impl GivenSizes {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let mut given = Self::default();
        for item in split_list(text) {
            let (name, size) = item.rsplit_once('=').unwrap_or(("", &item));
            let Some(size) = size.trim().parse().ok().filter(|size: &f64| size.is_normal() && *size > 0.0) else {
                let help = "give one size for all ranges, or sizes by product as in Rye=800,Bun=1000";
                return Err(Error::new(format!("{} is not a batch size", quoted(&item)), help));
            };
            match name.trim() {
                "" if given.of_all.is_some() => {
                    return Err(Error::new("there are two sizes for all ranges", "write one, in digits alone"));
                }
                "" => given.of_all = Some(size),
                name => given.by_name.push((name.into(), size)),
            }
        }
        Ok(given)
    }
}

/// The orders whose batch size is a range.
#[derive(Clone, Default)]
pub struct Batches {
    /// What was chosen and what it gained, once [a choice](Reading::choose_batches) has been made.
    pub sentence: Option<String>,
    pub(crate) orders: Vec<Ranged>,
    /// The file and its options, to be read with other sizes.
    pub(crate) source: Option<Arc<(Tables, Options)>>,
}

/// The file is left out, since it has cells that are hidden.
impl std::fmt::Debug for Batches {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Batches").field("orders", &self.orders).finish_non_exhaustive()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Ranged {
    pub(crate) order: String,
    pub(crate) product: String,
    pub(crate) size: TakenSize,
    /// What is left of the order, in the unit of the range.
    pub(crate) quantity: f64,
}

/// A range, and the size that was taken from it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TakenSize {
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) size: f64,
    /// Nobody has said which, so it is the largest.
    pub(crate) is_open: bool,
}

impl Batches {
    /// Whether any size is still to be chosen.
    pub fn are_open(&self) -> bool {
        self.orders.iter().any(|order| order.size.is_open)
    }

    /// Which sizes a reading has taken.
    pub fn note(&self) -> Option<String> {
        let why = match self.are_open() {
            true => {
                format!("; the largest of a range is taken unless a search chooses, or {} does", option("batch-size"))
            }
            false => String::new(),
        };
        (!self.orders.is_empty()).then(|| format!("{NOTE}{}{why}", self.listed()))
    }

    /// `800 for "Rye", 1000 for "Bun"`.
    fn listed(&self) -> String {
        let mut sizes: Vec<(&str, f64)> = Vec::new();
        for order in &self.orders {
            let size = (order.product.as_str(), order.size.size);
            sizes.extend((!sizes.contains(&size)).then_some(size));
        }
        match &sizes[..] {
            [(_, size), others @ ..] if !others.is_empty() && others.iter().all(|other| other.1 == *size) => {
                format!("{size} throughout")
            }
            _ => some_of(sizes.iter().map(|(product, size)| format!("{size} for {}", quoted(product))), MOST_NAMED),
        }
    }

    /// The open ranges, and for each open order the place of its own. Orders of one product share theirs.
    fn open_ranges(&self) -> (Vec<BatchRange>, Vec<(&str, usize)>) {
        let (mut ranges, mut places, mut orders) = (Vec::<BatchRange>::new(), HashMap::new(), Vec::new());
        for Ranged { order, product, size, quantity } in self.orders.iter().filter(|order| order.size.is_open) {
            let place = *places.entry((product, size.low.to_bits(), size.high.to_bits())).or_insert_with(|| {
                ranges.push(BatchRange { low: size.low, high: size.high, largest_order: 0.0 });
                ranges.len() - 1
            });
            ranges[place].largest_order = ranges[place].largest_order.max(*quantity);
            orders.push((order.as_str(), place));
        }
        (ranges, orders)
    }
}

impl Reading {
    /// Takes the sizes of an `earlier` result, for which the floor has prepared. A new order takes its product's.
    pub fn keep_batches(&mut self, earlier: &StoredSolution) -> Result<()> {
        if let Some((tables, options)) = self.batches.source.as_deref().filter(|_| !earlier.batch_sizes.is_empty()) {
            let options = Options { earlier_batch_sizes: earlier.batch_sizes.clone(), ..options.clone() };
            self.replace(tables.clone().read(&options, &mut Default::default())?);
        }
        Ok(())
    }

    /// Chooses the batch sizes that are open, after [keeping](Self::keep_batches) those of an `earlier` result.
    ///
    /// That takes a share of the budget of `request`, which is left with the rest and gets a plan to start from.
    pub fn choose_batches(
        &mut self,
        request: &mut Request,
        earlier: Option<&StoredSolution>,
        monitor: Monitor,
    ) -> Result<()> {
        earlier.map_or(Ok(()), |earlier| self.keep_batches(earlier))?;
        if let Some(source) = self.batches.source.clone().filter(|_| self.batches.are_open()) {
            let (opened, (ranges, orders)) = (source.0.open(&source.1)?, self.batches.open_ranges());
            let with_sizes = |options: &Options, sizes: &[f64]| {
                let mut all: BTreeMap<_, _> =
                    self.batches.orders.iter().map(|it| (it.order.clone(), it.size.size)).collect();
                all.extend(orders.iter().map(|&(order, range)| (order.to_owned(), sizes[range])));
                Options { earlier_batch_sizes: all, ..options.clone() }
            };
            let instance_with = |sizes: &[f64]| Ok(opened.read(&with_sizes(&opened.options, sizes))?.instance);
            let seconds = READING_SECONDS + CELL_SECONDS * opened.loaded.cells() as f64;
            let choice = choose_batch_sizes(&ranges, (&instance_with, seconds), request, monitor)?;
            let is_largest = ranges.iter().zip(&choice.sizes).all(|(range, &size)| size == range.high);
            self.replace(source.0.clone().read(&with_sizes(&source.1, &choice.sizes), &mut Default::default())?);

            let said = format!("{}. {}", self.batches.listed(), gain(&choice, is_largest, &self.instance));
            self.summary.notes.retain(|note| !note.starts_with(NOTE));
            self.summary.notes.insert(0, format!("{NOTE}{said}"));
            self.batches.sentence = Some(format!("The batch sizes were chosen: {said}."));
        }
        if self.batches.source.is_some() {
            request.remarks.notes.clone_from(&self.summary.notes);
        }
        Ok(())
    }

    fn replace(&mut self, other: Self) {
        let changes = self.instance.reading_changes().to_vec();
        *self = Self { instance: other.instance.with_reading_changes(changes), ..other };
    }
}

fn gain(choice: &BatchChoice, is_largest: bool, instance: &Instance) -> String {
    let BatchChoice { criterion, value, value_of_largest, met_limit, .. } = *choice;
    let name = match criterion.statistic {
        Statistic::Mean => criterion.measure.words(job_noun(instance)),
        _ => criterion.to_string(),
    };
    let show = |value: f64| match Unit::of(instance).filter(|_| criterion.measure.is_time()) {
        Some(_) => Clock::new(instance.unit()).span(value),
        None => rounded(value),
    };
    let limit = if met_limit { "; some smaller sizes give too many sublots to be tried" } else { "" };
    if is_largest {
        return format!("In short searches, no smaller size had a clearly better {name}{limit}");
    }
    let less = (100.0 * (1.0 - value / value_of_largest)).round();
    let less = if less >= 1.0 { format!("{less}% less than") } else { "about as much as".into() };
    format!(
        "In short searches the {name} was {}, {less} the {} of the largest sizes{limit}",
        show(value),
        show(value_of_largest)
    )
}
