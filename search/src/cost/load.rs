//! How much work comes to each machine, before any plan is known.

use mombo_model::{Instance, Law};

/// What the jobs that may use a machine would bring it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Load {
    pub(super) sublots: f64,
    /// Their mean work. It is left at 0 if nothing stops or fails, since nothing then depends on it.
    pub(super) work: f64,
    /// The part of them that it takes, if each job is spread evenly over its machines in the stage.
    pub(super) share: f64,
}

impl Load {
    pub(super) fn of_each_machine(instance: &Instance) -> Vec<Self> {
        let (shop, rules, machines) = (instance.shop(), instance.shop().rules(), instance.shop().machines());
        let (mut loads, mut taken) = (vec![Self::default(); machines], vec![0.0; machines]);
        for (job, &sublots) in (0..).zip(shop.sublots()) {
            for stage in rules.stages() {
                let usable = stage.filter(|&machine| rules.may_use(job, machine));
                let choices = usable.clone().count() as f64;
                for machine in usable {
                    loads[machine].sublots += f64::from(sublots);
                    taken[machine] += f64::from(sublots) / choices;
                }
            }
        }
        for (load, taken) in loads.iter_mut().zip(taken) {
            load.share = taken / load.sublots.max(1.0);
        }
        let add = |(operation, time): (usize, f64)| {
            loads[operation % machines].work += time * f64::from(shop.sublots()[operation / machines]);
        };
        let fails = instance.recipe().is_some_and(|recipe| !recipe.variation().breakdowns.is_empty());
        if fails || rules.has_stops() {
            match instance.listed().filter(|_| !instance.is_random()) {
                Some(listed) => listed.operation_times(0).enumerate().for_each(add),
                None => {
                    instance.recipe().iter().flat_map(|recipe| recipe.laws()).map(Law::mean).enumerate().for_each(add)
                }
            }
        }
        loads
    }

    /// Its share of this load.
    pub(super) fn taken(self) -> Self {
        Self { sublots: self.share * self.sublots, work: self.share * self.work, share: 1.0 }
    }
}
