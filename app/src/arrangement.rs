//! The lists that a planner has settled on, with her pins. A single line is the case of one list.
//!
//! What a move does to a plan, and whether pins can hold, is for `mombo-plan` and the model to say.

use mombo_model::{Error, Instance, Job, Sequencing, printable};
use mombo_plan::move_job;

use crate::pins::{self, NamedPins};

/// A plan that its instance can run. That instance has only the workbook's own pins.
#[derive(Clone)]
pub(crate) struct Arrangement<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) plan: Sequencing,
    /// For each list, how many jobs she has pinned behind those that the workbook fixes.
    pub(crate) pins: Vec<usize>,
}

impl<'a> Arrangement<'a> {
    /// A list that `pins` leaves out has none.
    pub(crate) fn new(instance: &'a Instance, plan: Sequencing, pins: &[usize]) -> Result<Self, Error> {
        instance.check(&plan)?;
        let mut new = Self { instance, plan, pins: Vec::new() };
        let count = |list: usize| pins.get(list).map_or(0, |&count| count.min(new.movable(list).len()));
        new.pins = (0..pins::list_count(instance)).map(count).collect();
        Ok(new)
    }

    /// How many jobs at the head of a list the workbook holds there, such as one that is running.
    pub(crate) fn fixed(&self, list: usize) -> usize {
        let running = self.plan.list(list).iter().take_while(|job| self.instance.first().contains(job));
        running.count() + self.instance.pinned().on(list).len()
    }

    fn movable(&self, list: usize) -> &[Job] {
        &self.plan.list(list)[self.fixed(list)..]
    }

    fn pinned(&self, list: usize) -> &[Job] {
        &self.movable(list)[..self.pins[list]]
    }

    /// Her pins, for an instance that may have other jobs and machines.
    pub(crate) fn named_pins(&self) -> NamedPins {
        NamedPins::of(self.instance, (0..self.pins.len()).map(|list| self.pinned(list)))
    }

    /// Puts a job in front of another on a list, or else last, and says so. Among pinned jobs it is pinned too.
    pub(crate) fn move_job(&mut self, name: &str, list: usize, before: Option<&str>) -> Result<String, Error> {
        let (job, list) = (self.job(name)?, self.list(list)?);
        let others: Vec<Job> = self.plan.list(list).iter().copied().filter(|&other| other != job).collect();
        let place = before.map_or(Ok(others.len()), |before| self.place_in(&others, before, list))?;
        let mut next = Self { plan: move_job(self.instance, &self.plan, job, list, Some(place))?, ..self.clone() };
        // Other lists may have followed, so each is pinned up to the last job that was pinned on it before.
        for list in 0..self.pins.len() {
            let (was_pinned, jobs) = (self.pinned(list), next.movable(list));
            let last = jobs.iter().rposition(|other| *other != job && was_pinned.contains(other));
            let count = last.map_or(0, |last| last + 1);
            let stays_pinned = was_pinned.contains(&job) && jobs.get(count) == Some(&job);
            next.pins[list] = count + usize::from(stays_pinned);
        }
        next.check_pins()?;
        *self = next;
        Ok(format!("Moved {} to place {}{}", self.name(job), place + 1, self.on(list)))
    }

    /// Pins a list up to a job, or unpins it from that job on, and says so.
    pub(crate) fn pin(&mut self, name: &str, list: usize, is_pinned: bool) -> Result<String, Error> {
        let (job, list) = (self.job(name)?, self.list(list)?);
        let Some(place) = self.place_in(self.plan.list(list), name, list)?.checked_sub(self.fixed(list)) else {
            return Err(Error::new(
                format!("the workbook holds {} there", self.name(job)),
                "change it in the workbook",
            ));
        };
        let count = self.pins[list];
        self.pins[list] = if is_pinned { count.max(place + 1) } else { count.min(place) };
        self.check_pins()?;
        Ok(format!("{} {}{}", if is_pinned { "Pinned up to" } else { "Unpinned from" }, self.name(job), self.on(list)))
    }

    /// Takes a whole other plan, which the `label` names. Pins stay as far as each list begins in the same way.
    pub(crate) fn take(&mut self, plan: Sequencing, label: &str) -> Result<String, Error> {
        let mut next = Self::new(self.instance, plan, &[])?;
        for list in 0..self.pins.len() {
            next.pins[list] = self.pinned(list).iter().zip(next.movable(list)).take_while(|(a, b)| a == b).count();
        }
        next.check_pins()?;
        let freed = self.pins.iter().sum::<usize>() - next.pins.iter().sum::<usize>();
        *self = next;
        Ok(match freed {
            0 => label.into(),
            1 => format!("{label}, and took out a pin"),
            _ => format!("{label}, and took out {freed} pins"),
        })
    }

    /// Pins that no search could keep to are refused now, while she knows which one it was.
    fn check_pins(&self) -> Result<(), Error> {
        if self.pins.iter().all(|&count| count == 0) {
            return Ok(());
        }
        self.with_pins().map(drop)
    }

    /// Its instance, with her pins too.
    pub(crate) fn with_pins(&self) -> Result<Instance, Error> {
        let lists: Vec<Vec<Job>> = (0..self.pins.len()).map(|list| self.pinned(list).to_vec()).collect();
        pins::with_pins(self.instance, &lists)
    }

    pub(crate) fn job(&self, name: &str) -> Result<Job, Error> {
        let row = self.instance.job_names().iter().position(|known| known == name);
        let gone = || Error::new(format!("{} is not in this plan", printable(name)), "pick one that is");
        row.map(|row| row as Job).ok_or_else(gone)
    }

    fn list(&self, list: usize) -> Result<usize, Error> {
        if list >= self.pins.len() {
            return Err(Error::new("this plan has no such machine", "pick one that it has"));
        }
        Ok(list)
    }

    fn place_in(&self, jobs: &[Job], name: &str, list: usize) -> Result<usize, Error> {
        let job = self.job(name)?;
        let gone = || Error::new(format!("{} is not there{}", self.name(job), self.on(list)), "pick another place");
        jobs.iter().position(|&other| other == job).ok_or_else(gone)
    }

    pub(crate) fn name(&self, job: Job) -> String {
        printable(self.instance.job_name(job))
    }

    /// ` on Press 2`, or nothing for the one list of a single line.
    fn on(&self, list: usize) -> String {
        match pins::list_name(self.instance, list) {
            "" => String::new(),
            machine => format!(" on {}", printable(machine)),
        }
    }
}
