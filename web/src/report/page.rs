//! The report's text.

use std::io::{self, Write};

use askama::Template;
use mombo_formats::release;
use mombo_model::message::counted;
use mombo_model::{Job, Measure, Rules, Sequencing, Wording, command_line_only, option, printable};
use mombo_notation::Clock;
use mombo_plan::{Solution, steadied_measure};
use mombo_present::{Column, Sentences, assumptions, capitalised, listed, varies};
use mombo_sheets::Summary;

use super::bars::{Bars, Load};
use super::data;
use super::sequences::{Sequence, sequences};
use crate::assets::{REPORT_SCRIPT, STYLE};

/// The most names in one sentence.
const MOST_NAMED: usize = 30;
const MOST_IMPROVEMENTS: usize = 4;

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
        printable(&self.solution.instance.job_names()[usize::from(job)])
    }

    /// The attributes of a part that is shown while `sequence` is picked.
    fn only_for(&self, sequence: &Sequence) -> String {
        let hidden = if sequence.subject == self.solution.subject { "" } else { " hidden" };
        format!("data-for=\"{}\"{hidden}", data::id(sequence.subject))
    }

    fn subject_id(&self) -> String {
        data::id(self.solution.subject)
    }

    /// Every job that moves is named, since the floor must move it.
    fn replanned(&self) -> Vec<String> {
        self.sentences.replanned(self.solution.jobs.len())
    }

    fn size(&self) -> String {
        let shop = self.solution.instance.shop();
        let (jobs, machines) = (counted(shop.jobs(), self.sentences.terms.job), counted(shop.machines(), "machine"));
        format!("{jobs} in {} on {machines}", counted(shop.total_sublots(), "sublot"))
    }

    /// What was left out of the file, and what else its reader had to say.
    fn left_out(&self) -> Vec<String> {
        let Some(Summary { file, ignored, notes, .. }) = self.reading else { return Vec::new() };
        let file = file.rsplit(['/', '\\']).next().unwrap_or(file);
        let ignored = (!ignored.is_empty())
            .then(|| format!("Left out of the planning, from {file}: {}.", listed(ignored.clone(), MOST_NAMED)));
        let notes =
            notes.iter().map(|note| format!("{}.", capitalised(self.wording.apply(note).trim_end_matches('.'))));
        let notes = Some(notes.collect::<Vec<_>>().join(" ")).filter(|notes| !notes.is_empty());
        ignored.into_iter().chain(notes).map(|sentence| printable(&sentence)).collect()
    }

    /// The subject's jobs, for a viewer that runs no script.
    fn jobs(&self) -> Vec<String> {
        self.solution.jobs.iter().map(|outlook| self.name(outlook.job)).collect()
    }

    fn lateness(&self, sequence: &Sequence) -> String {
        match sequence.risks(self.solution) {
            None => format!("Which {}s are late in this sequence is left out of this page", self.sentences.terms.job),
            Some(risks) if sequence.outlooks.is_some() => self.sentences.lateness(risks.into_iter().flatten()),
            Some(risks) => {
                let late = risks.into_iter().flatten().filter(|&risk| risk == mombo_plan::Risk::Late).count();
                format!("With every time at its mean, {} would be late", counted(late, self.sentences.terms.job))
            }
        }
    }

    /// What the page lacks of a sequence, and how to get it.
    fn omissions(&self, sequence: &Sequence) -> Option<String> {
        let noun = self.sentences.terms.job;
        let chart = match &sequence.bars {
            None => Some("the timetable of this sequence is left out".into()),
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

    /// Which machines lose the most time, and which is the busiest.
    fn waits(&self, bars: &Bars) -> String {
        let name = |machine: usize| printable(&self.solution.instance.machine_names()[machine]);
        let most = |part: usize, time: fn(&Load) -> f64| {
            let share = |load: &Load| time(load) / load.open.max(f64::MIN_POSITIVE);
            let loads = bars.totals.iter().enumerate().rev().filter(|(_, load)| share(load) > 1e-9);
            let (machine, load) = loads.max_by(|a, b| share(a.1).total_cmp(&share(b.1)))?;
            let of = if self.rules.has_stops() { "its available time" } else { "the time" };
            Some((machine, format!("{}% of {of}", load.percents()[part]), self.clock.span(time(load))))
        };
        let busiest = most(0, |load| load.working)
            .map(|(machine, share, _)| format!("{} is the busiest, working {share}.", name(machine)));
        let changing = most(1, |load| load.changing).map(|(machine, share, time)| {
            format!("{} spends the most on changeovers, {share} ({time}).", name(machine))
        });
        let blocked = most(2, |load| load.blocked).filter(|(machine, ..)| machine + 1 < bars.totals.len());
        let blocked = blocked.map_or("No machine is ever blocked.".into(), |(machine, share, time)| {
            let (own, next) = (name(machine), name(machine + 1));
            format!(
                "{own} is blocked the most, for {share} ({time}): it holds finished work that {next} cannot take yet."
            )
        });
        busiest.into_iter().chain(changing).chain([blocked]).collect::<Vec<_>>().join(" ")
    }

    /// The changes to the line that would help the subject most.
    fn improvements(&self) -> Vec<String> {
        let (names, best) = (self.solution.instance.machine_names(), self.solution.improvements().into_iter());
        best.take(MOST_IMPROVEMENTS)
            .map(|change| self.sentences.improvement(change, change.machine.map_or("", |machine| &names[machine])))
            .collect()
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
        let rules = self.solution.rules.iter().map(|rule| format!("Sorted {}", rule.rule.name().replace('-', " ")));
        subjects.map(|subject| self.sentences.about(subject).label()).chain(rules).collect()
    }

    /// What the plan rests on.
    fn basis(&self) -> Vec<String> {
        let (instance, front) = (&self.solution.instance, &self.solution.verdict.front);
        let pinned = listed(instance.first().iter().map(|&job| self.name(job)), MOST_NAMED);
        let is_offered =
            |order: &Sequencing| self.sequences.iter().any(|own| self.solution.finalist(own.subject).order == *order);
        let offered = front.iter().filter(|finalist| is_offered(&finalist.order)).count();
        let is_replanned = self.solution.replan.is_some();
        let notes = [
            (!pinned.is_empty()).then(|| format!("These were kept at the front: {pinned}.")),
            is_replanned.then(|| "The current sequence is the earlier plan, as far as it still applies.".into()),
            (!is_replanned && *self.solution.current.sequence() == instance.row_order()).then(|| {
                format!("The current sequence is that of the rows in the file; {} names another.", option("current"))
            }),
            (offered < front.len())
                .then(|| format!("{offered} of the {} sequences that were found can be picked.", front.len())),
        ];
        let all =
            [self.sentences.scenarios()].into_iter().chain(assumptions(instance)).chain(notes.into_iter().flatten());
        all.map(|sentence| self.wording.apply(&sentence)).collect()
    }
}
