//! Pins an instance's jobs, and refuses pins that no plan can keep to.

use super::Instance;
use crate::{Error, Job, Pinned};

impl Instance {
    /// Pins jobs that are already running to the front of every order.
    pub fn with_first(self, first: Vec<Job>) -> Result<Self, Error> {
        let pinned = Pinned::new(first, &self.job_names)?.with_lists(self.pinned.lists().to_vec());
        Self { pinned, ..self }.with_pins_checked()
    }

    /// Pins some jobs to the start of each machine's list, in a shop with a choice of machines. Jobs that go
    /// [first](Self::with_first) stay ahead of them, on whichever machines they take.
    pub fn with_pinned_lists(self, lists: Vec<Vec<Job>>) -> Result<Self, Error> {
        if !lists.is_empty() && lists.len() != self.shop().machines() {
            return Err(Error::new("the pinned lists are of another shop", "give one for each machine"));
        }
        for (machine, list) in lists.iter().enumerate().filter(|(_, list)| !list.is_empty()) {
            Pinned::new(list.clone(), &self.job_names).map_err(|error| error.within(&self.machine_names[machine]))?;
        }
        Self { pinned: self.pinned.clone().with_lists(lists), ..self }.with_pins_checked()
    }

    /// A search needs one order of all jobs that keeps to every pin, to start from.
    pub(super) fn with_pins_checked(self) -> Result<Self, Error> {
        let has_pinned_lists = !self.pinned.lists().is_empty();
        if has_pinned_lists && !self.shop().has_lists() {
            return Err(Error::new("a single line has no lists to pin jobs to", "let those jobs go first instead"));
        }
        if self.shop().has_lists() && (has_pinned_lists || !self.first().is_empty()) {
            self.check_first()?;
            self.check_pinned_machines()?;
            self.check_pinned_order()?;
        }
        Ok(self)
    }

    fn check_first(&self) -> Result<(), Error> {
        let mut has_gone = vec![false; self.shop().jobs()];
        for &job in self.first() {
            let predecessors = self.shop().rules().predecessors(job);
            if let Some(&other) = predecessors.iter().find(|&&other| !has_gone[usize::from(other)]) {
                let cause = format!("{} is to go first, but comes after {}", self.job(job), self.job(other));
                return Err(Error::new(cause, "let that job go first too, ahead of it, or take the precedence away"));
            }
            has_gone[usize::from(job)] = true;
        }
        Ok(())
    }

    fn check_pinned_machines(&self) -> Result<(), Error> {
        let rules = self.shop().rules();
        let stage_of = rules.stage_numbers();
        for (machine, list) in self.pinned.lists().iter().enumerate() {
            for &job in list {
                let next = self.pinned.machines_of(job).find(|&other| other > machine);
                let fault = match next.filter(|&other| stage_of[other] == stage_of[machine]) {
                    Some(other) => format!("is pinned to {} too", self.machine(other)),
                    None if !rules.may_use(job, machine) => "cannot be made there".into(),
                    None => continue,
                };
                let cause = format!("{} is pinned to {}, but {fault}", self.job(job), self.machine(machine));
                return Err(Error::new(cause, "pin it to one machine of that stage that it may use"));
            }
        }
        Ok(())
    }

    fn check_pinned_order(&self) -> Result<(), Error> {
        let Err(job) = self.router().try_to_route(&[]) else { return Ok(()) };
        let reason = "a job that must go before it is pinned behind it, or no route leads there";
        Err(Error::new(
            format!("{} cannot go where it is pinned: {reason}", self.job(job)),
            "pin the jobs in one order on all machines, each behind those that it comes after",
        ))
    }
}
