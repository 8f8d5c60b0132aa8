//! A log of measured times, drawn from in the place of an instance's own.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use mombo_model::message::{Result, counted, quoted, some_of};
use mombo_model::{Draw, Error, Instance, Law, Recipe, Variation, option, option_as};
use mombo_notation::Unit;
use mombo_notation::names::{Names, key};

use crate::sheet::Sheet;
use crate::table::{self, Frame, Records};
use crate::work::{Misfit, Per, SublotSize};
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
    pub(crate) jobs: Vec<Planned>,
    pub(crate) machines: &'a [String],
    /// The machines that a name in the log stands for.
    pub(crate) machines_named: &'a dyn Fn(&str) -> Vec<usize>,
    /// By operation: whether the job does not go to the machine. Empty if all go to all.
    pub(crate) barred: &'a [bool],
    pub(crate) unit: Option<Unit>,
    /// The seconds in which a machine works between two moments.
    pub(crate) working: &'a dyn Fn(usize, f64, f64) -> f64,
}

/// A job that is to be planned.
#[derive(Clone, Copy)]
pub(crate) struct Planned {
    pub(crate) row: usize,
    pub(crate) sublots: u32,
    pub(crate) size: SublotSize,
    /// How full its last sublot is.
    pub(crate) last_share: f64,
}

/// Whose times some measurements are.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Row(usize),
    Product(usize),
}

/// The measurements of one owner on one machine, for each logged job: a time, and the quantity that it was for.
struct Measured {
    by_job: Vec<Vec<(f64, Option<Per>)>>,
    /// Whether any has a quantity.
    grows: bool,
    /// The laws so far, by the size of a sublot. Jobs of one size share theirs.
    laws: Vec<(SublotSize, Law, Vec<usize>)>,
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

    /// Whether any time was measured for a quantity.
    pub(crate) fn uses_sizes(&self) -> bool {
        self.records.works.iter().any(|work| work.grows())
    }

    /// The unit of an instance whose own times are in `own`. `is_blank` says that it has none.
    pub(crate) fn unit(&self, own: Option<Unit>, is_blank: bool, notes: &mut Vec<String>) -> Result<Option<Unit>> {
        match (own, self.records.unit) {
            (None, Some(logged)) if !is_blank => Err(self.sheet.fault(
                format!("the log's times are in {}, and the instance's have no unit", logged.plural()),
                format!("say what the instance's are in, as in {}", option_as("unit", "min")),
            )),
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
                return Err(self.sheet.fault(
                    "the instance already lists scenarios that differ",
                    format!("leave {} out", option("history")),
                ));
            }
        };
        let unit = self.unit(Unit::of(&instance), false, notes)?;
        let planned = |(row, &sublots)| Planned { row, sublots, size: SublotSize::default(), last_share: 1.0 };
        let machines = Names::new(instance.machine_names());
        let target = Target {
            names: instance.job_names(),
            products: vec![None; shop.jobs()],
            pools_products: false,
            jobs: shop.sublots().iter().enumerate().map(planned).collect(),
            machines: instance.machine_names(),
            machines_named: &|name| Vec::from_iter(machines.find(name)),
            barred: &shop.rules().barred,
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
            .with_pinned_lists(instance.pinned().lists().to_vec())?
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
        let (mut measured, used) =
            self.measured(target, &products, &numbers, notes).map_err(|error| self.sheet.locate(error))?;

        let (machines, mut thin, mut lacking, mut by_product) = (target.machines.len(), Vec::new(), Vec::new(), false);
        let mut covered = 0;
        for (operation, law) in laws.iter_mut().enumerate().filter(|(at, _)| target.barred.get(*at) != Some(&true)) {
            let (job, machine) = (target.jobs[operation / machines], operation % machines);
            let mut owners = [Owner::Row(job.row)].into_iter().chain(products[job.row].map(Owner::Product));
            let owner = owners.find(|&owner| measured.contains_key(&(owner, machine)));
            let Some(found) = owner.and_then(|owner| measured.get_mut(&(owner, machine))) else {
                lacking.extend(law.is_some().then_some(operation));
                continue;
            };
            covered += 1;
            by_product |= matches!(owner, Some(Owner::Product(_)));
            let (logged, counts) = found.law(job.size).map_err(|misfit| self.misfit(&target.names[job.row], misfit))?;
            let count: usize = counts.iter().sum();
            thin.extend((count < THIN).then_some((operation, count)));
            // Where the table has a time, that says whether a smaller sublot is quicker.
            if law.replace(logged).is_none() && found.grows && job.last_share < 1.0 {
                variation.last_sublot.insert(operation, job.last_share);
            }
            variation.estimates.remove(&operation);
            variation.logged_jobs.remove(&operation);
            variation.logged_jobs.extend((counts.len() > 1).then_some((operation, counts)));
        }
        // Each row of a log is one sublot, so each sublot gets a draw of its own.
        if target.jobs.iter().any(|job| job.sublots > 1) {
            variation.draw = Draw::Sublot;
        }

        let name = |operation: usize| {
            format!(
                "{} on {}",
                quoted(&target.names[target.jobs[operation / machines].row]),
                quoted(&target.machines[operation % machines])
            )
        };
        let (times, operations) = (counted(used, "measured time"), covered + lacking.len());
        notes.push(format!("{}: {times} for {covered} of {operations} operations", self.sheet.name()));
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

    /// Refuses a log whose quantities a job's sublots cannot be counted in.
    fn misfit(&self, job: &str, (per, misfit): (Per, Misfit)) -> Error {
        let (job, unit) =
            (quoted(job), per.unit.map_or("without a unit".into(), |unit| format!("in {}", unit.single())));
        self.sheet.locate(match misfit {
            Misfit::NoSize => Error::new(
                format!("its times are for a quantity, but the sublots of {job} have no size"),
                format!(
                    "give the orders a Qty or a Batch size; or, if each row is one sublot, give {}",
                    option_as("column", "'Log!Qty=ignore'")
                ),
            ),
            Misfit::Unit(own) => Error::new(
                format!("its quantities are {unit}, but the sublots of {job} are counted in {own}"),
                format!("give them in a unit that converts, and head them so, as in Qty ({own})"),
            ),
        })
    }

    /// The measurements by owner and machine, and their number.
    fn measured(
        &self,
        target: &Target<'_>,
        product_of_row: &[Option<usize>],
        product_numbers: &HashMap<String, usize>,
        notes: &mut Vec<String>,
    ) -> Result<(ByOperation, usize)> {
        let Records { jobs, products, machines, keys, works, starts, .. } = &self.records;
        let (rows, known_machines) = (Names::new(target.names), Names::new(target.machines));
        let pools = target.pools_products || !products.is_empty();
        let as_product = |name: &String| product_numbers.get(&key(name)).map(|&product| Owner::Product(product));
        let as_row = |name: &String| {
            rows.find(name).map(|row| product_of_row[row].filter(|_| pools).map_or(Owner::Row(row), Owner::Product))
        };
        let of_jobs: Vec<_> = jobs.iter().map(|name| as_row(name).or_else(|| as_product(name))).collect();
        let of_products: Vec<_> = products.iter().map(|name| as_product(name).or_else(|| as_row(name))).collect();
        let machine_of: Vec<_> = machines.iter().map(|name| (target.machines_named)(name)).collect();

        let mut times = HashMap::<(Owner, usize), BTreeMap<Option<u32>, Vec<_>>>::new();
        let (mut strangers, mut unused, mut starts) = (BTreeSet::new(), 0, starts.iter().peekable());
        for (record, (key, work)) in (0..).zip(keys.iter().zip(works)) {
            let began = starts.next_if(|start| start.0 == record).map(|start| start.1);
            let by_product = key.product.and_then(|product| of_products[product as usize]);
            let by_job = key.job.and_then(|job| of_jobs[job as usize]);
            let (Some(owner), named @ &[machine, ..]) = (by_product.or(by_job), &machine_of[key.machine as usize][..])
            else {
                strangers.insert(match (by_product.or(by_job), key.product) {
                    (Some(_), _) => ("machine", &machines[key.machine as usize]),
                    (None, Some(product)) => ("product", &products[product as usize]),
                    (None, None) => ("job", &jobs[key.job.unwrap_or_default() as usize]),
                });
                unused += 1;
                continue;
            };
            let mut time = work.law().mean();
            // A sublot that stayed on its machine through a break was not worked on then.
            if let Some((began, unit)) = began.zip(self.records.unit) {
                let seconds = unit.convert(time, Unit::Second).round();
                let working = (target.working)(machine, began, began + seconds);
                time = if working > 0.0 && working < seconds { Unit::Second.convert(working, unit) } else { time };
            }
            let time = self.records.unit.zip(target.unit).map_or(time, |(from, to)| from.convert(time, to));
            let logged_job = key.job.filter(|_| by_product.is_some() || matches!(owner, Owner::Product(_)));
            for &machine in named {
                let of_job = times.entry((owner, machine)).or_default().entry(logged_job).or_default();
                of_job.push((time, work.each.as_ref().map(|&(_, per)| per)));
            }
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
    fn of(by_job: Vec<Vec<(f64, Option<Per>)>>) -> Self {
        Self { grows: by_job.iter().flatten().any(|(_, per)| per.is_some()), by_job, laws: Vec::new() }
    }

    /// The times of a full sublot, and how many of them, in turn, each logged job gave. They are sorted, so that the
    /// log's order does not matter.
    fn law(&mut self, size: SublotSize) -> Result<(Law, Vec<usize>), (Per, Misfit)> {
        if let Some((_, law, counts)) = self.laws.iter().find(|(known, ..)| !self.grows || *known == size) {
            return Ok((law.clone(), counts.clone()));
        }
        let mut counted = size;
        let mut scaled = |&(time, per): &(f64, Option<Per>)| match per {
            Some(per) => Ok(time * counted.count(per.unit).map_err(|misfit| (per, misfit))?.count() / per.amount),
            None => Ok(time),
        };
        let by_job = self.by_job.iter().map(|times| times.iter().map(&mut scaled).collect());
        let mut by_job: Vec<Vec<f64>> = by_job.collect::<Result<_, _>>()?;
        by_job.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
        by_job.sort_by(|one, other| one.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal));
        let (law, counts) = (Law::Measured(by_job.concat().into()), Vec::from_iter(by_job.iter().map(Vec::len)));
        self.laws.push((size, law.clone(), counts.clone()));
        Ok((law, counts))
    }
}
