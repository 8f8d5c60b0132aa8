//! The sentences about changes: to an earlier plan, and to the shop.

use mombo_model::message::counted;
use mombo_model::printable;
use mombo_notation::numbers::number;
use mombo_notation::times::Days;
use mombo_plan::{Improvement, LineChange, MachineChange, Moved, NewFamily, Overtime, Solution};

use crate::places::Places;
use crate::sentences::{Sentences, percent};
use crate::terms::listed;

/// The most machines that overtime names.
const MOST_MACHINES: usize = 6;

impl Sentences<'_> {
    /// What the subject changes in the plan that it started from, and what that gains. A list names `most` jobs.
    pub fn replanned(self, most: usize) -> Vec<String> {
        let Some(replan) = &self.solution.replan else { return Vec::new() };
        let (job, first) = (self.terms.job, self.solution.instance.goal().first());
        let places = Places::new(&self.solution.instance);
        let moves = replan.moves.iter().map(|&Moved { job, machine, from, to }| {
            let list = machine.map_or(String::new(), |machine| format!(" on {}", places.name(machine)));
            format!("{} from {} to {}{list}", self.job_name(job), ordinal(from + 1), ordinal(to + 1))
        });
        let changes = replan.machine_changes.chunk_by(|a, b| a.job == b.job).map(|own| self.machine_change(own));
        let sentence = |verb: [&str; 2], items: Vec<String>| {
            let verb = verb[usize::from(items.len() > 1)];
            (!items.is_empty()).then(|| format!("{} {verb}: {}.", counted(items.len(), job), listed(items, most)))
        };
        let changed = sentence(["changes machine", "change machine"], changes.collect());
        let moved = sentence(["moves", "move"], moves.collect());
        let unmoved = (changed.is_none() && moved.is_none()).then(|| format!("No {job} of the earlier plan moves."));
        let gain = self.gain().map(|(earlier, gain)| {
            let compared = self.compared(first.measure, gain, earlier.value(0));
            format!("The {} is then {compared} if nothing moved.", self.name(first))
        });
        let names =
            |lead: &str, names: Vec<String>| (!names.is_empty()).then(|| format!("{lead}: {}.", listed(names, most)));
        let others = [
            names("New since the earlier plan", replan.added.iter().map(|&job| self.job_name(job)).collect()),
            names("No longer in it", replan.previous.dropped.iter().map(|name| printable(name)).collect()),
        ];
        [changed, moved, unmoved, gain].into_iter().chain(others).flatten().collect()
    }

    /// `A from Filler 1 to Filler 2`, for all the machines that one job changes.
    fn machine_change(self, changes: &[MachineChange]) -> String {
        let places = Places::new(&self.solution.instance);
        let from: Vec<_> = changes.iter().map(|change| printable(&change.from)).collect();
        let to: Vec<_> = changes.iter().map(|change| places.name(change.to)).collect();
        format!("{} from {} to {}", self.job_name(changes[0].job), from.join(" + "), to.join(" + "))
    }

    /// The change alone: `One more machine at Pack`.
    pub fn line_change(self, Improvement { change, machine, .. }: &Improvement) -> String {
        let places = Places::new(&self.solution.instance);
        let machine = machine.map_or_else(String::new, |machine| places.name(machine));
        match *change {
            LineChange::Overtime(ref overtime) => self.overtime(overtime),
            LineChange::BufferPlace => format!("One more buffer place behind {machine}"),
            LineChange::Machine => format!("One more machine at {machine}"),
            LineChange::HalfChangeovers => format!("Halving the changeovers at {machine}"),
            LineChange::HalfBreakdowns => format!("Halving the breakdowns at {machine}"),
            LineChange::Family(NewFamily { family, with_line, .. }) => {
                let line = if with_line { " and the rest of its line" } else { "" };
                format!("Letting {machine}{line} also run {}", places.family(family))
            }
            LineChange::CrewMember => match self.solution.instance.shop().rules().crew {
                1 => "A second crew, so that two changeovers can be made at once".into(),
                size => format!("One more in the crew, so that {} changeovers can be made at once", size + 1),
            },
        }
    }

    /// What a change to the shop would gain, and what it assumes.
    pub fn improvement(self, improvement: &Improvement) -> String {
        let &Improvement { ref change, criterion, gain, share, .. } = improvement;
        let (places, measure) = (Places::new(&self.solution.instance), criterion.measure);
        let what = self.line_change(improvement) + if *change == LineChange::CrewMember { "," } else { "" };
        let margin = (gain.high > gain.low)
            .then(|| format!(" ± {}", self.terms.amount_roughly(measure, (gain.high - gain.low) / 2.0)));
        let amount = self.terms.amount(measure, gain.value) + &margin.unwrap_or_default();
        let sentence = format!("{what} would cut the {} by {amount} ({}%).", self.name(criterion), percent(share));
        if let LineChange::Overtime(Overtime { hours, .. }) = *change
            && hours > 1.0
        {
            return format!("{sentence} That is {} for each hour.", self.terms.amount(measure, gain.value / hours));
        }
        let LineChange::Family(NewFamily { like, factor, .. }) = *change else { return sentence };
        let pace = match number(factor, 2).as_str() {
            "1" => String::new(),
            times => format!("{times} times "),
        };
        let (like, job) = (places.name(like), self.terms.job);
        format!("{sentence} That is if it takes {pace}as long as on {like}, and some {job}s move over.")
    }

    /// `2 h of overtime from Tue 2 Mar 22:00 to 00:00`, or `An extra shift at Pack from Sat 6 Mar 06:00 to 14:00`.
    fn overtime(self, &Overtime { from, to, hours, is_shift, ref machines }: &Overtime) -> String {
        let (clock, places) = (self.terms.clock, Places::new(&self.solution.instance));
        let what = if is_shift { "An extra shift".into() } else { format!("{} h of overtime", number(hours, 2)) };
        let names = listed(machines.iter().map(|&machine| places.name(machine)), MOST_MACHINES);
        let place = if machines.is_empty() { names } else { format!(" at {names}") };
        let after = if clock.start().is_some() { "" } else { " after the start" };
        let (from, to) = (clock.moment(from, Days::Always), clock.moment(to, Days::Never));
        format!("{what}{place} from {from} to {to}{after}")
    }
}

/// By job: a word for what has changed since the earlier plan, or none. Empty if there is no earlier plan.
pub fn change_marks(solution: &Solution) -> Vec<&'static str> {
    let Some(replan) = &solution.replan else { return Vec::new() };
    let mut marks = vec![""; solution.instance.shop().jobs()];
    replan.moves.iter().for_each(|moved| marks[usize::from(moved.job)] = "Moved");
    replan.machine_changes.iter().for_each(|change| marks[usize::from(change.job)] = "Other machine");
    replan.added.iter().for_each(|&job| marks[usize::from(job)] = "New");
    marks
}

/// `3rd`, which nobody takes for the name of a job.
fn ordinal(place: usize) -> String {
    let ending = match (place % 100, place % 10) {
        (11..=13, _) | (_, 0 | 4..) => "th",
        (_, last) => ["st", "nd", "rd"][last - 1],
    };
    format!("{place}{ending}")
}
