//! A log of measured times, drawn from in the place of an instance's own.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use mombo_model::message::{Result, counted, quoted, some_of};
use mombo_model::{Draw, Error, Instance, Law, Recipe, Variation, option, option_as};
use mombo_notation::Unit;
use mombo_notation::cell::scaled;
use mombo_notation::names::{Names, key};

use crate::sheet::Sheet;
use crate::table::{self, Frame, Records};
use crate::{Options, Summary};

/// Fewer measurements than this are pointed out: they seldom include the slow days.
const THIN: usize = 10;

pub(crate) struct History<'a> {
    sheet: &'a Sheet,
    records: Records,
}

/// The jobs that a log is matched against.
pub(crate) struct Target<'a> {
    /// Every row's name and product, those of finished orders too.
    pub(crate) names: &'a [String],
    pub(crate) products: Vec<Option<String>>,
    /// A logged job counts for all jobs of its product, even if the log names no products.
    pub(crate) pools_products: bool,
    /// Each job's row, its sublots, and the pieces in one.
    pub(crate) jobs: Vec<(usize, u32, Option<f64>)>,
    pub(crate) machines: &'a [String],
    pub(crate) unit: Option<Unit>,
    /// The seconds in which a machine works between two moments.
    pub(crate) working: &'a dyn Fn(usize, f64, f64) -> f64,
}

/// Whose times some measurements are.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Row(usize),
    Product(usize),
}

/// The measurements of one owner on one machine, and how many of them, in turn, each logged job gave.
struct Measured {
    law: Law,
    counts: Vec<usize>,
}

type ByOperation = HashMap<(Owner, usize), Measured>;

impl<'a> History<'a> {
    pub(crate) fn read(frame: &Frame<'a>, options: &Options, summary: &mut Summary) -> Result<Self> {
        let records = table::read_log(frame, options, summary)?;
        if records.unfinished > 0 {
            summary
                .notes
                .push(format!("{} of the log without an end, and so unused", counted(records.unfinished, "row")));
        }
        Ok(Self { sheet: frame.sheet, records })
    }

    pub(crate) fn machines(&self) -> &[String] {
        &self.records.machines
    }

    /// The unit of an instance whose own times are in `own`. `is_blank` says that it has none.
    pub(crate) fn unit(&self, own: Option<Unit>, is_blank: bool, notes: &mut Vec<String>) -> Result<Option<Unit>> {
        match (own, self.records.unit) {
            (None, Some(logged)) if !is_blank => Err(self.sheet.locate(Error::new(
                format!("the log's times are in {}, and the instance's have no unit", logged.plural()),
                format!("say what the instance's are in, as in {}", option_as("unit", "min")),
            ))),
            (Some(unit), None) => {
                notes.push(format!("the log states no unit, so its times are taken as {}", unit.plural()));
                Ok(Some(unit))
            }
            (own, logged) => Ok(own.or(logged)),
        }
    }

    /// An instance that came from no table, with the log's times.
    pub(crate) fn apply(&self, instance: Instance, notes: &mut Vec<String>) -> Result<Instance> {
        let (shop, recipe) = (instance.shop(), instance.recipe());
        let mut laws: Vec<Option<Law>> = match (recipe, instance.listed()) {
            (Some(recipe), _) => recipe.laws().iter().cloned().map(Some).collect(),
            (_, Some(listed)) if listed.scenarios() == 1 && !listed.is_split() => {
                listed.scenario(0).map(|time| Some(Law::Fixed(time))).collect()
            }
            _ => {
                return Err(self.sheet.locate(Error::new(
                    "the instance already lists scenarios that differ",
                    format!("leave {} out", option("history")),
                )));
            }
        };
        let unit = self.unit(Unit::of(&instance), false, notes)?;
        let target = Target {
            names: instance.job_names(),
            products: vec![None; shop.jobs()],
            pools_products: false,
            jobs: shop.sublots().iter().enumerate().map(|(job, &sublots)| (job, sublots, None)).collect(),
            machines: instance.machine_names(),
            unit,
            working: &|_, from, to| to - from,
        };
        let mut variation = recipe.map(|recipe| recipe.variation().clone()).unwrap_or_default();
        self.resample(&target, &mut laws, &mut variation, notes)?;
        let resampled = Recipe::new(shop.clone(), laws.into_iter().flatten().collect())?.with_variation(variation)?;
        let resampled = recipe.and_then(Recipe::decimals).into_iter().try_fold(resampled, Recipe::rounded)?;
        let count = instance
            .stated_scenarios()
            .or(instance.listed().filter(|_| instance.is_random()).map(|_| instance.scenarios()));
        Ok(count
            .into_iter()
            .try_fold(Instance::from_recipe(instance.name(), resampled), Instance::with_scenarios)?
            .with_job_names(instance.job_names().to_vec())?
            .with_machine_names(instance.machine_names().to_vec())?
            .with_first(instance.first().to_vec())?
            .with_goal(instance.goal())?
            .with_labels(instance.labels().clone())?
            .with_scenario_seed(instance.scenario_seed())
            .with_unit(unit.map(|unit| unit.to_string()).or(instance.unit().map(str::to_owned))))
    }

    /// Sets each of `laws` for which there are measurements. Says whether any were found by their product.
    pub(crate) fn resample(
        &self,
        target: &Target<'_>,
        laws: &mut [Option<Law>],
        variation: &mut Variation,
        notes: &mut Vec<String>,
    ) -> Result<bool> {
        let mut numbers = HashMap::new();
        let mut number = |name: &String| {
            let next = numbers.len();
            *numbers.entry(key(name)).or_insert(next)
        };
        let products: Vec<Option<usize>> = target.products.iter().map(|name| name.as_ref().map(&mut number)).collect();
        let (measured, used) =
            self.measured(target, &products, &numbers, notes).map_err(|error| self.sheet.locate(error))?;

        let (machines, mut thin, mut lacking, mut by_product) = (target.machines.len(), Vec::new(), Vec::new(), false);
        for (operation, law) in laws.iter_mut().enumerate() {
            let ((row, _, pieces), machine) = (target.jobs[operation / machines], operation % machines);
            let own = measured.get(&(Owner::Row(row), machine));
            let Some(found) = own.or_else(|| measured.get(&(Owner::Product(products[row]?), machine))) else {
                lacking.push(operation);
                continue;
            };
            by_product |= own.is_none();
            let count: usize = found.counts.iter().sum();
            thin.extend((count < THIN).then_some((operation, count)));
            *law = Some(
                pieces
                    .filter(|_| self.records.per_piece)
                    .map_or(found.law.clone(), |pieces| scaled(&found.law, |time| time * pieces)),
            );
            variation.logged_jobs.remove(&operation);
            variation.logged_jobs.extend((found.counts.len() > 1).then(|| (operation, found.counts.clone())));
        }
        // Each row of a log is one sublot, so each sublot gets a draw of its own.
        if target.jobs.iter().any(|&(_, sublots, _)| sublots > 1) {
            variation.draw = Draw::Sublot;
        }

        let name = |operation: usize| {
            format!(
                "{} on {}",
                quoted(&target.names[target.jobs[operation / machines].0]),
                quoted(&target.machines[operation % machines])
            )
        };
        let (times, covered) = (counted(used, "measured time"), laws.len() - lacking.len());
        notes.push(format!("{}: {times} for {covered} of {} operations", self.sheet.name(), laws.len()));
        if !thin.is_empty() {
            let which = some_of(thin.into_iter().map(|(operation, count)| format!("{} ({count})", name(operation))), 4);
            notes.push(format!("thin history, under {THIN} times, so the spread is likely understated: {which}"));
        }
        if !lacking.is_empty() {
            notes.push(format!(
                "no history, so the table's time is used: {}",
                some_of(lacking.into_iter().map(name), 4)
            ));
        }
        Ok(by_product)
    }

    /// The measurements by owner and machine, sorted so that the log's order does not matter, and their number.
    fn measured(
        &self,
        target: &Target<'_>,
        product_of_row: &[Option<usize>],
        product_numbers: &HashMap<String, usize>,
        notes: &mut Vec<String>,
    ) -> Result<(ByOperation, usize)> {
        let Records { jobs, products, machines, keys, laws, starts, .. } = &self.records;
        let (rows, known_machines) = (Names::new(target.names), Names::new(target.machines));
        let pools = target.pools_products || !products.is_empty();
        let as_product = |name: &String| product_numbers.get(&key(name)).map(|&product| Owner::Product(product));
        let as_row = |name: &String| {
            rows.find(name).map(|row| product_of_row[row].filter(|_| pools).map_or(Owner::Row(row), Owner::Product))
        };
        let of_jobs: Vec<_> = jobs.iter().map(|name| as_row(name).or_else(|| as_product(name))).collect();
        let of_products: Vec<_> = products.iter().map(|name| as_product(name).or_else(|| as_row(name))).collect();
        let machine_of: Vec<_> = machines.iter().map(|name| known_machines.find(name)).collect();

        let mut times = HashMap::<(Owner, usize), BTreeMap<Option<u32>, Vec<f64>>>::new();
        let (mut strangers, mut unused, mut starts) = (BTreeSet::new(), 0, starts.iter().peekable());
        for (record, (key, law)) in (0..).zip(keys.iter().zip(laws)) {
            let began = starts.next_if(|start| start.0 == record).map(|start| start.1);
            let by_product = key.product.and_then(|product| of_products[product as usize]);
            let by_job = key.job.and_then(|job| of_jobs[job as usize]);
            let (Some(owner), Some(machine)) = (by_product.or(by_job), machine_of[key.machine as usize]) else {
                strangers.insert(match (by_product.or(by_job), key.product) {
                    (Some(_), _) => ("machine", &machines[key.machine as usize]),
                    (None, Some(product)) => ("product", &products[product as usize]),
                    (None, None) => ("job", &jobs[key.job.unwrap_or_default() as usize]),
                });
                unused += 1;
                continue;
            };
            let mut time = law.mean();
            // A sublot that stayed on its machine through a break was not worked on then.
            if let Some((began, unit)) = began.zip(self.records.unit) {
                let seconds = unit.convert(time, Unit::Second).round();
                let working = (target.working)(machine, began, began + seconds);
                time = if working > 0.0 && working < seconds { Unit::Second.convert(working, unit) } else { time };
            }
            let time = self.records.unit.zip(target.unit).map_or(time, |(from, to)| from.convert(time, to));
            let logged_job = key.job.filter(|_| by_product.is_some() || matches!(owner, Owner::Product(_)));
            times.entry((owner, machine)).or_default().entry(logged_job).or_default().push(time);
        }
        if let Some(&(_, name)) =
            strangers.iter().find(|stranger| stranger.0 == "machine").filter(|_| target.pools_products)
        {
            return Err(Error::new(
                format!("{} is none of the machines", quoted(name)),
                known_machines.advice(name, "machines"),
            ));
        }
        let strangers = some_of(strangers.into_iter().map(|(what, name)| format!("{what} {}", quoted(name))), 6);
        if unused == keys.len() {
            let cause = format!("no row is about a job and a machine of the instance, which has no {strangers}");
            return Err(Error::new(cause, "use the same names in both files"));
        }
        if unused > 0 {
            notes.push(format!("{} of the log unused, since the table has no {strangers}", counted(unused, "row")));
        }
        Ok((
            times.into_iter().map(|(owner, by_job)| (owner, Measured::of(by_job.into_values().collect()))).collect(),
            keys.len() - unused,
        ))
    }
}

impl Measured {
    fn of(mut by_job: Vec<Vec<f64>>) -> Self {
        by_job.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
        by_job.sort_by(|one, other| one.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal));
        Self { counts: by_job.iter().map(Vec::len).collect(), law: Law::Measured(by_job.concat().into()) }
    }
}
