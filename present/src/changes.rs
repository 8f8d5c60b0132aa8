//! The sentences about changes: to an earlier plan, and to the line.

use mombo_model::message::counted;
use mombo_model::printable;
use mombo_plan::{Improvement, LineChange, Moved, Solution};

use crate::sentences::{Sentences, percent};
use crate::terms::listed;

impl Sentences<'_> {
    /// What the subject changes in the plan that it started from, and what that gains. A list names `most` jobs.
    pub fn replanned(self, most: usize) -> Vec<String> {
        let Some(replan) = &self.solution.replan else { return Vec::new() };
        let (job, first) = (self.terms.job, self.solution.instance.goal().first());
        let moves = replan.moves.iter().map(|&Moved { job, from, to, .. }| {
            format!("{} from {} to {}", self.job_name(job), ordinal(from + 1), ordinal(to + 1))
        });
        let moved = match replan.moves.len() {
            0 => format!("No {job} of the earlier plan moves."),
            1 => format!("1 {job} moves: {}.", listed(moves, most)),
            moved => format!("{} move: {}.", counted(moved, job), listed(moves, most)),
        };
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
        [Some(moved), gain].into_iter().chain(others).flatten().collect()
    }

    /// What a change to the `machine` of this name would gain.
    pub fn improvement(self, Improvement { change, criterion, gain, share, .. }: Improvement, machine: &str) -> String {
        let (machine, measure) = (printable(machine), criterion.measure);
        let change = match change {
            LineChange::BufferPlace => format!("One more buffer place behind {machine}"),
            LineChange::Machine => format!("One more machine at {machine}"),
            LineChange::HalfChangeovers => format!("Halving the changeovers at {machine}"),
            LineChange::HalfBreakdowns => format!("Halving the breakdowns at {machine}"),
            LineChange::Family(_) => format!("Letting {machine} run one more family"),
            LineChange::CrewMember => "One more member of the crew".into(),
        };
        let margin = (gain.high > gain.low)
            .then(|| format!(" ± {}", self.terms.amount_roughly(measure, (gain.high - gain.low) / 2.0)));
        let amount = self.terms.amount(measure, gain.value) + &margin.unwrap_or_default();
        format!("{change} would cut the {} by {amount} ({}%).", self.name(criterion), percent(share))
    }
}

/// By job: a word for what has changed since the earlier plan, or none. Empty if there is no earlier plan.
pub fn change_marks(solution: &Solution) -> Vec<&'static str> {
    let Some(replan) = &solution.replan else { return Vec::new() };
    let mut marks = vec![""; solution.instance.shop().jobs()];
    replan.moves.iter().for_each(|moved| marks[usize::from(moved.job)] = "Moved");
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
