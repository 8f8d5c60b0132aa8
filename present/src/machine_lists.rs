//! Each machine's list and the crew's, for the terminal: with times where they are few, and else as lines of names.

use mombo_model::message::counted;
use mombo_model::{Lists, Rules, command_line_only};
use mombo_notation::times::Days;
use mombo_notation::{Align, text_table};

use crate::operations::{Operation, crew_operations, operations};
use crate::{Places, Sentences};

/// Up to so many entries in all lists, each has a row with its times.
const MOST_ROWS: usize = 40;
/// A timetable of more sublots on machines is not worked out for that.
const MOST_VISITS: u64 = 100_000;
/// Up to so many entries, every list is named in full.
const MOST_NAMED: usize = 240;
/// Past them, and always for the crew, a list has about so many characters of names.
const MOST_CHARACTERS: usize = 60;
/// The most machines whose lists are shown.
const MOST_LISTS: usize = 60;

/// What each machine and the crew do in the plan that `sentences` are about, which has these `lists`.
pub(crate) fn machine_lists(sentences: Sentences, lists: &Lists) -> String {
    let instance = &sentences.solution.instance;
    let view = View { sentences, lists, places: Places::new(instance), rules: instance.shop().rules() };
    let entries: usize = lists.machines.iter().map(Vec::len).sum();
    if entries <= MOST_ROWS && instance.shop().visits() <= MOST_VISITS {
        view.with_times()
    } else {
        view.with_names(entries <= MOST_NAMED)
    }
}

struct View<'a> {
    sentences: Sentences<'a>,
    lists: &'a Lists,
    places: Places<'a>,
    rules: &'a Rules,
}

impl View<'_> {
    fn with_times(&self) -> String {
        let (Self { sentences, places, .. }, solution) = (self, self.sentences.solution);
        let (times, plan) = (solution.instance.mean_times(), &sentences.finalist().order);
        let all: Vec<_> = operations(&times, plan).collect();
        let terms = sentences.terms.for_list(sentences.finalist().makespan().mean);
        let at = |time: f64| terms.listed(time, Days::AfterMidnight);
        let row = |own: &Operation| {
            let machine = if own.turn == 0 { places.machine(own.passage.machine) } else { String::new() };
            let (job, from, to) = (sentences.short_name(own.job), places.origin(own), places.destination(own));
            [format!("  {machine}"), job, from, to, at(own.passage.start), at(own.passage.leave)]
        };
        let alignments = [Align::Left, Align::Left, Align::Left, Align::Left, Align::Right];
        let head = ["  machine", terms.job, "from", "to", "start", "end"].map(String::from);
        let basis = if solution.varies() { ", with every time at its mean" } else { "" };
        let mut text = format!("What each machine runs{basis}:\n");
        text += &text_table([head].into_iter().chain(all.iter().map(row)), &alignments);

        let changeover = |&Operation { job, previous, passage, .. }: &Operation| {
            let [from, to] = passage.changeover.unwrap_or_default();
            let before = places.family_after(passage.machine, previous).unwrap_or_default();
            let (machine, after) = (places.name(passage.machine), places.family(self.rules.family_of(job)));
            [format!("  {machine}"), sentences.short_name(job), before, after, at(from), at(to)]
        };
        let crew: Vec<_> = crew_operations(plan, &all).into_iter().map(changeover).collect();
        text += &self.pool_rule();
        if !crew.is_empty() {
            let head = ["  machine", terms.job, "from family", "to family", "start", "end"].map(String::from);
            text += &format!("{}, changeovers in turn:\n", places.crew());
            text += &text_table([head].into_iter().chain(crew), &alignments);
        }
        text
    }

    fn with_names(&self, is_whole: bool) -> String {
        let Self { sentences, lists, places, .. } = self;
        let most = if is_whole { usize::MAX } else { MOST_CHARACTERS };
        let mut rows = Vec::new();
        for (machine, list) in lists.machines.iter().enumerate().take(MOST_LISTS) {
            // The machines of one line often share a list, which is then named once.
            let names = match lists.machines[..machine].iter().position(|other| other == list && list.len() > 1) {
                Some(other) => format!("as {}", places.name(other)),
                None => cut(list.iter().map(|&job| sentences.short_name(job)), most),
            };
            rows.push([format!("  {}", places.machine(machine)), counted(list.len(), sentences.terms.job), names]);
        }
        if !lists.crew.is_empty() {
            let name = |&(job, machine)| format!("{} for {}", places.name(machine), sentences.short_name(job));
            let names = cut(lists.crew.iter().map(name), MOST_CHARACTERS);
            rows.push([format!("  {}", places.crew()), counted(lists.crew.len(), "changeover"), names]);
        }
        let mut text = "What each machine runs, in turn:\n".to_owned();
        text += &text_table(rows, &[Align::Left, Align::Right, Align::Left]);
        if lists.machines.len() > MOST_LISTS {
            text += &format!("  And {}.\n", counted(lists.machines.len() - MOST_LISTS, "more machine"));
        }
        text += &self.pool_rule();
        let flags = command_line_only(" (--report, --schedule)");
        text + &format!("  The report and the timetable{flags} have each list in full, with its times.\n")
    }

    fn pool_rule(&self) -> String {
        if !self.rules.stations.iter().any(|station| station.is_pool()) {
            return String::new();
        }
        format!("  In a pool, the next {} goes to whichever machine is free first.\n", self.sentences.terms.job)
    }
}

/// As many of `names` as take about `most` characters, and dots for the rest.
fn cut(names: impl Iterator<Item = String>, most: usize) -> String {
    let (mut kept, mut length) = (Vec::new(), 0);
    for name in names {
        length += name.chars().count() + 2;
        if length > most && !kept.is_empty() {
            kept.push("...".into());
            break;
        }
        kept.push(name);
    }
    kept.join(", ")
}
