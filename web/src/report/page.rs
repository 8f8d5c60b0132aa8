//! The report's text.

use std::io::{self, Write};

use askama::Template;
use mombo_formats::release;
use mombo_model::message::counted;
use mombo_model::{Job, Measure, Rules, Sequencing, Wording, command_line_only, option, printable};
use mombo_notation::Clock;
use mombo_plan::{Solution, steadied_measure};
use mombo_present::{Column, Places, Sentences, assumptions, capitalised, listed, varies};
use mombo_sheets::Summary;

use super::data;
use super::sequences::{Sequence, sequences};
use crate::assets::{REPORT_SCRIPT, STYLE};

/// The most names in one sentence.
const MOST_NAMED: usize = 30;
/// The most changes that are named beside overtime, and the most late jobs whose delays are told.
const MOST_IMPROVEMENTS: usize = 4;
const MOST_EXPLAINED: usize = 3;

/// Writes the report of `solution`, which opens on its subject. `reading` tells what was left out of the instance's file.
pub fn write_report(
    solution: &Solution,
    clock: &Clock,
    reading: Option<&Summary>,
    wording: Wording,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (sentences, sequences) = (Sentences::new(solution, clock), sequences(solution));
    let columns = sentences.columns();
    let (rules, varies) = (solution.instance.shop().rules(), varies(&solution.instance));
    Page { solution, rules, varies, sentences, clock, reading, wording, sequences, columns }.write_into(out)
}

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    solution: &'a Solution,
    rules: &'a Rules,
    varies: bool,
    sentences: Sentences<'a>,
    clock: &'a Clock,
    reading: Option<&'a Summary>,
    wording: Wording,
    sequences: Vec<Sequence>,
    columns: Vec<Column>,
}

impl Page<'_> {
    fn data(&self) -> String {
        data::json(self.solution, self.sentences, self.clock, &self.sequences)
    }

    fn about(&self, sequence: &Sequence) -> Sentences<'_> {
        self.sentences.about(sequence.subject)
    }

    fn name(&self, job: Job) -> String {
        printable(self.solution.instance.job_name(job))
    }

    /// The attributes of a part that is shown while `sequence` is picked.
    fn only_for(&self, sequence: &Sequence) -> String {
        let hidden = if sequence.subject == self.solution.subject { "" } else { " hidden" };
        format!("data-for=\"{}\"{hidden}", data::id(sequence.subject))
    }

    /// The same for the subject.
    fn only_for_subject(&self) -> String {
        format!("data-for=\"{}\"", data::id(self.solution.subject))
    }

    /// The attributes of a part that is shown while any but the subject is picked.
    fn only_for_others(&self) -> String {
        format!("data-unless=\"{}\" hidden", data::id(self.solution.subject))
    }

    /// Every job that moves is named, since the floor must move it.
    fn replanned(&self) -> Vec<String> {
        self.sentences.replanned(self.solution.jobs.len())
    }

    fn size(&self) -> String {
        let shop = self.solution.instance.shop();
        let machines: u32 = self.rules.stations.iter().map(|station| station.count).sum();
        let (jobs, machines) = (counted(shop.jobs(), self.sentences.terms.job), counted(machines, "machine"));
        format!("{jobs} in {} on {machines}", counted(shop.total_sublots(), "sublot"))
    }

    /// A line that stands for what the file's reader had to say, and its sentences. What was left out comes first.
    fn reading_notes(&self) -> Option<(String, Vec<String>)> {
        let Summary { file, ignored, notes, .. } = self.reading?;
        let file = printable(file.rsplit(['/', '\\']).next().unwrap_or(file));
        let left_out = (!ignored.is_empty())
            .then(|| format!("Left out of the planning, from {file}: {}.", listed(ignored.clone(), MOST_NAMED)));
        let note = |note: &String| format!("{}.", capitalised(self.wording.apply(note).trim_end_matches('.')));
        let sentences: Vec<_> = left_out.into_iter().chain(notes.iter().map(note)).map(|own| printable(&own)).collect();
        let title = format!("How {file} was read{}", if ignored.is_empty() { "" } else { ", and what was left out" });
        (!sentences.is_empty()).then_some((title, sentences))
    }

    /// The subject's jobs, for a viewer that runs no script.
    fn jobs(&self) -> Vec<String> {
        self.solution.jobs.iter().map(|outlook| self.name(outlook.job)).collect()
    }

    fn lateness(&self, sequence: &Sequence) -> String {
        let plan = self.sentences.terms.plan;
        match sequence.risks(self.solution) {
            None => format!("Which {}s are late in this {plan} is left out of this page", self.sentences.terms.job),
            Some(risks) if sequence.outlooks.is_some() => self.sentences.lateness(risks.into_iter().flatten()),
            Some(risks) => {
                let late = risks.into_iter().flatten().filter(|&risk| risk == mombo_plan::Risk::Late).count();
                format!("With every time at its mean, {} would be late", counted(late, self.sentences.terms.job))
            }
        }
    }

    /// What the page lacks of a sequence, and how to get it.
    fn omissions(&self, sequence: &Sequence) -> Option<String> {
        let plan = self.sentences.terms.plan;
        let noun = self.sentences.terms.job;
        let chart = match &sequence.bars {
            None => Some(format!("the timetable of this {plan} is left out")),
            Some(bars) if !bars.sublots.is_empty() => None,
            Some(bars) if bars.jobs_per_bar == 1 => Some(format!("the chart has whole {noun}s, and no single sublots")),
            Some(bars) => Some(format!("each bar of the chart holds {}", counted(bars.jobs_per_bar, noun))),
        };
        let chances =
            (self.varies && sequence.outlooks.is_none()).then(|| format!("the chances of its {noun}s are left out"));
        let remedy = match sequence.subject == self.solution.subject {
            true => command_line_only(" The timetable that --schedule writes has every sublot."),
            false => command_line_only(&format!(" `mombo report --choose {}` has more.", data::id(sequence.subject))),
        };
        let omitted = listed(chart.into_iter().chain(chances), 2);
        (!omitted.is_empty())
            .then(|| self.wording.apply(&format!("To keep this page small and quick, {omitted}.{remedy}")))
    }

    fn has_undrawn_stops(&self) -> bool {
        data::calendars(self.solution, &self.sequences).1.contains(&None)
    }

    /// Each machine's list in the subject as a sentence, for a viewer that runs no script.
    fn lists(&self) -> Vec<String> {
        let (places, plan) = (Places::new(&self.solution.instance), &self.solution.shown().order);
        let names = |machine| plan.list(machine).iter().map(|&job| self.name(job)).collect::<Vec<_>>().join(", ");
        (0..self.rules.stations.len())
            .map(|machine| format!("{}: {}", places.machine(machine), names(machine)))
            .collect()
    }

    fn why_late(&self) -> Vec<String> {
        self.sentences.why_late(MOST_EXPLAINED)
    }

    /// The changes to the line that would help the subject most.
    fn improvements(&self) -> Vec<String> {
        let best = self.solution.improvements().into_iter().take(self.solution.overtime().len() + MOST_IMPROVEMENTS);
        best.map(|change| self.sentences.improvement(&change)).collect()
    }

    /// Whether the two criteria are how fast the plan is, and how steady.
    fn trades_speed(&self) -> bool {
        steadied_measure(self.solution.instance.goal()) == Some(Measure::Makespan)
    }

    fn has_progress(&self) -> bool {
        self.solution.search.as_ref().is_some_and(|search| search.progress.steps().count() > 1)
    }

    /// Each heading of the table of figures, with the number of columns under it.
    fn headings(&self) -> Vec<(&str, usize)> {
        self.columns.chunk_by(|a, b| a.heading == b.heading).map(|group| (&group[0].heading[..], group.len())).collect()
    }

    /// The rows of that table.
    fn labels(&self) -> Vec<String> {
        let subjects = self.solution.subjects();
        let rules = self.solution.rules.iter().map(|rule| format!("Sorted {}", rule.words()));
        subjects.map(|subject| self.sentences.about(subject).label()).chain(rules).collect()
    }

    /// What the plan rests on.
    fn basis(&self) -> Vec<String> {
        let plan = self.sentences.terms.plan;
        let (instance, front) = (&self.solution.instance, &self.solution.verdict.front);
        let pinned = listed(instance.first().iter().map(|&job| self.name(job)), MOST_NAMED);
        let is_offered =
            |order: &Sequencing| self.sequences.iter().any(|own| self.solution.finalist(own.subject).order == *order);
        let offered = front.iter().filter(|finalist| is_offered(&finalist.order)).count();
        let is_replanned = self.solution.replan.is_some();
        let notes = [
            (!pinned.is_empty()).then(|| format!("These were kept at the front: {pinned}.")),
            is_replanned.then(|| format!("The current {plan} is the earlier plan, as far as it still applies.")),
            (!is_replanned && self.solution.current.order == instance.plan_of(&instance.row_order())).then(|| {
                let routes =
                    if instance.shop().has_lists() { ", each on the route that finishes it first" } else { "" };
                format!(
                    "The current {plan} is that of the rows in the file{routes}; {} names another.",
                    option("current")
                )
            }),
            (offered < front.len())
                .then(|| format!("{offered} of the {} {plan}s that were found can be picked.", front.len())),
        ];
        let all =
            [self.sentences.scenarios()].into_iter().chain(assumptions(instance)).chain(notes.into_iter().flatten());
        all.map(|sentence| self.wording.apply(&sentence)).collect()
    }
}
