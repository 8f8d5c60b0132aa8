//! A solution for the terminal: the answer, what to run, its jobs, and a few alternatives.

use mombo_model::message::counted;
use mombo_model::{Wording, command_line_only};
use mombo_notation::names::join_list;
use mombo_notation::times::Days;
use mombo_notation::{Align, Clock, text_table};
use mombo_plan::{JobOutlook, Risk, Solution, Subject};

use crate::machine_lists::machine_lists;
use crate::sentences::Sentences;

/// Of more jobs, those that are likeliest to be late are shown.
const MOST_JOBS: usize = 60;
/// The same, where the machines' lists take room too.
const MOST_JOBS_BESIDE_LISTS: usize = 25;
/// The most jobs whose delays are told.
const MOST_EXPLAINED: usize = 3;
/// The most jobs that a sentence about an earlier plan names.
const MOST_MOVES: usize = 20;

/// What `mombo solve` prints, with times of day by `clock`.
///
/// On a single line its last line is the sequence, as a list of names is read. Elsewhere each machine's list follows
/// the answer.
pub fn summary(solution: &Solution, clock: &Clock, wording: Wording) -> String {
    let sentences = Sentences::new(solution, clock);
    let [asked, answer, jobs, remedies, figures] = [asked, answer, jobs, remedies, figures].map(|part| part(sentences));
    let parts = match solution.shown().order.lists() {
        Some(lists) => [asked, answer, machine_lists(sentences, lists), jobs, remedies, figures],
        None => [asked, answer, jobs, remedies, figures, sequence(sentences)],
    };
    let parts: Vec<String> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    wording.apply(&parts.join("\n"))
}

fn lines(sentences: impl IntoIterator<Item = String>) -> String {
    sentences.into_iter().map(|sentence| sentence + "\n").collect()
}

/// The answers about single jobs, which come first since they were asked for.
fn asked(sentences: Sentences) -> String {
    lines(sentences.asked())
}

/// Why the least safe jobs are late, and the overtime that would help.
fn remedies(sentences: Sentences) -> String {
    let overtime = sentences.solution.advised_overtime();
    let how = (!overtime.is_empty()).then(|| {
        let flag = command_line_only(", as `mombo change --overtime` does,");
        format!("To try overtime, add it to the sheet Overtime{flag} and plan again.")
    });
    let advice = overtime.iter().map(|each| sentences.improvement(each)).chain(how);
    lines(sentences.why_late(MOST_EXPLAINED).into_iter().chain(advice))
}

/// What to run, what it gives, and how far to trust that.
fn answer(sentences: Sentences) -> String {
    let mut all = vec![sentences.headline()];
    all.extend(sentences.optimum());
    all.extend(sentences.details());
    all.extend(sentences.late_jobs());
    all.extend(sentences.against_rule());
    all.extend(sentences.replanned(MOST_MOVES));
    all.extend(sentences.likeliest());
    all.extend(sentences.no_buffers());
    all.extend(sentences.cautions().into_iter().map(|caution| format!("Caution: {caution}")));
    lines(all)
}

/// When each job is complete, where there are due dates or a clock to hold that against.
fn jobs(sentences: Sentences) -> String {
    let Sentences { solution, terms, .. } = sentences;
    let has_due_dates = sentences.has_due_dates();
    if !has_due_dates && terms.clock.start().is_none() {
        return String::new();
    }
    let terms = terms.for_list(solution.shown().makespan().mean);
    let at = |time: f64| Some(terms.listed(time, Days::AfterMidnight));
    let most = if solution.instance.shop().has_lists() { MOST_JOBS_BESIDE_LISTS } else { MOST_JOBS };
    let mut jobs: Vec<(usize, &JobOutlook)> = solution.jobs.iter().enumerate().collect();
    jobs.sort_by(|a, b| a.1.on_time.total_cmp(&b.1.on_time));
    jobs.truncate(most);
    jobs.sort_by_key(|&(position, _)| position);

    let mut rows = vec![Vec::new(); 1 + jobs.len()];
    let mut add = |title: &str, cell: &dyn Fn(&JobOutlook) -> Option<String>| {
        rows[0].push(title.to_owned());
        rows[1..].iter_mut().zip(&jobs).for_each(|(row, (_, job))| row.push(cell(job).unwrap_or_default()));
    };
    add(&format!("  {}", terms.job), &|job| Some(format!("  {}", sentences.short_name(job.job))));
    add(if solution.varies() { "expected" } else { "done" }, &|job| at(job.median));
    if solution.shown().safe_time().is_some() {
        add("19 in 20", &|job| at(job.p95));
    }
    if has_due_dates {
        add("due", &|job| at(job.due?));
        add("on time", &|job| job.due.map(|_| sentences.odds(job.on_time)));
        add("", &|job| match Risk::of(job.on_time) {
            Risk::Safe => None,
            Risk::AtRisk => Some("at risk".into()),
            Risk::Late => Some("late".into()),
        });
    }
    let mut text = text_table(rows, &[Align::Left, Align::Right]);
    if solution.jobs.len() > most {
        let which = if has_due_dates { "least safe" } else { "first" };
        let all = counted(solution.jobs.len(), terms.job);
        text += &format!("  The {most} {which} of {all} are shown; the JSON has them all.\n");
    }
    text
}

/// The reported figures of the few sequences that are worth comparing, and what the search did.
fn figures(sentences: Sentences) -> String {
    let (solution, plan) = (sentences.solution, sentences.terms.plan);
    let mut columns = sentences.columns();
    let reported = columns[columns.len() - 1].heading.clone();
    columns.retain(|column| column.heading == reported);

    let front = front_places(solution);
    let heading = [format!("  {plan}")].into_iter().chain(columns.iter().map(|column| column.title.clone()));
    let mut rows = vec![Vec::from_iter(heading)];
    for (place, label) in labels(solution, &front) {
        rows.push([label].into_iter().chain(columns.iter().map(|column| column.cells[place].clone())).collect());
    }

    let found = solution.verdict.front.len();
    let basis = [
        sentences.terms.clock.symbol().map(|unit| format!("Times are in {unit}.")),
        solution.varies().then(|| format!("The figures are from {reported}.")),
        (solution.fresh_scenarios() > 0).then(|| "± is a 95% confidence interval.".into()),
    ];
    let basis: Vec<String> = basis.into_iter().flatten().collect();
    let notes = [
        (!basis.is_empty()).then(|| format!("  {}", basis.join(" "))),
        (front.len() < found).then(|| {
            let remedy = command_line_only(" `mombo report --choose N` shows any of them.");
            format!("  The report and the JSON have all {found} {plan}s that were found.{remedy}")
        }),
        sentences.trade_off(),
        sentences.search_in_full(),
    ];
    text_table(rows, &[Align::Left, Align::Right]) + &lines(notes.into_iter().flatten())
}

/// The sequences of the front that get a row.
fn front_places(solution: &Solution) -> Vec<usize> {
    let mut places = solution.alternatives();
    places.push(solution.verdict.recommended);
    places.extend(solution.deadline.map(|deadline| deadline.best));
    if let Subject::Front(place) = solution.subject {
        places.push(place);
    }
    places.sort_unstable();
    places.dedup();
    places
}

/// Each row's place among a column's cells, and its label.
fn labels(solution: &Solution, front: &[usize]) -> Vec<(usize, String)> {
    let mark = |subject| if subject == solution.subject { '>' } else { ' ' };
    let number = |place: usize| format!("{} {}", mark(Subject::Front(place)), place + 1);
    let label = |&place: &usize| (place, if solution.is_given() { "  given".into() } else { number(place) });
    let mut labels: Vec<_> = front.iter().map(label).collect();
    let (current, best) = (&solution.current, &solution.verdict.front[solution.verdict.recommended]);
    let after_front = solution.place_of(Subject::Current);
    if current.order != best.order || solution.subject == Subject::Current {
        labels.push((after_front, format!("{} current", mark(Subject::Current))));
    }
    if let Some(rule) = solution.best_rule().filter(|&rule| solution.rules[rule].finalist.order != current.order) {
        labels.push((after_front + 1 + rule, format!("  {}", solution.rules[rule].words())));
    }
    labels
}

fn sequence(sentences: Sentences) -> String {
    let solution = sentences.solution;
    if solution.is_given() && solution.subject == solution.to_run() {
        return String::new();
    }
    let lead = if solution.subject == solution.to_run() { "Recommended" } else { "Chosen" };
    let names = join_list(solution.shown().sequence().iter().map(|&job| sentences.job_name(job)));
    format!("{lead} ({}):\n{names}\n", sentences.title().to_lowercase())
}
