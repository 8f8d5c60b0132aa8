//! The report: one page that needs no network. Sentences and figures are set here; its script draws the charts.

mod data;

use std::io::{self, Write};

use askama::Template;
use mombo_model::{Instance, printable};

use mombo_files::output::{Clock, Column, LEFT_OUT, Point, Sentences, Solution, chance, columns, count, heading};
use mombo_plan::Plan;

use crate::assets::{KIT, STYLE};

const SCRIPT: &str = concat!(
    include_str!("../../assets/report/line.js"),
    include_str!("../../assets/report/charts.js"),
    include_str!("../../assets/report/gantt.js"),
    include_str!("../../assets/report/page.js"),
);

/// Writes the report of `plan`.
pub fn write_report(plan: &Plan, clock: &Clock, out: &mut dyn Write) -> io::Result<()> {
    let (instance, solution) = (&plan.instance, &Solution::of(plan));
    let sentences = Sentences { solution, clock };
    let shop = instance.shop();
    let shows_current = solution.subject_place() == solution.front.len();
    let rival = solution.rival_of(sentences.subject()).or(shows_current.then(|| sentences.subject()));
    let points: Vec<_> = solution.front.iter().chain(rival).collect();
    let orders: Vec<_> = points.iter().enumerate().map(|(place, point)| Offer::new(sentences, place, point)).collect();
    let page = Page {
        sentences,
        name: printable(instance.name()),
        size: format!(
            "{} in {} on {}",
            count(shop.jobs() as u64, "job"),
            count(shop.total_sublots(), "sublot"),
            count(shop.machines() as u64, "machine")
        ),
        start: clock.start().map(|start| start.stamp().strip_suffix(":00").map_or(start.stamp(), Into::into)),
        jobs: sentences
            .subject()
            .order()
            .iter()
            .map(|&job| printable(&instance.job_names()[usize::from(job)]))
            .collect(),
        has_rival: rival.is_some(),
        converges: solution.run.as_ref().is_some_and(|run| run.progress.steps().count() > 1),
        columns: columns(sentences),
        grounds: grounds(instance, sentences),
        data: data::json(instance, sentences, &points, &orders),
        orders,
    };
    page.write_into(out)
}

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    sentences: Sentences<'a>,
    name: String,
    size: String,
    start: Option<String>,
    /// The recommended order, for viewers that run no script.
    jobs: Vec<String>,
    /// The front, and then the current order.
    orders: Vec<Offer>,
    has_rival: bool,
    converges: bool,
    columns: Vec<Column>,
    grounds: Vec<String>,
    data: String,
}

impl Page<'_> {
    /// Each heading, with the number of columns under it.
    fn headings(&self) -> Vec<(String, usize)> {
        let groups = self.columns.chunk_by(|a, b| a.group == b.group);
        groups.map(|group| (heading(self.sentences.solution, group[0].group), group.len())).collect()
    }
}

/// An order that the reader can pick.
struct Offer {
    label: String,
    /// A word for it on the chart, or empty.
    tag: &'static str,
    cards: Vec<Card>,
}

struct Card {
    title: String,
    value: String,
    note: String,
}

impl Offer {
    fn new(sentences: Sentences, place: usize, point: &Point) -> Self {
        let Solution { front, recommended, run, .. } = sentences.solution;
        let least = |figure: fn(&Point) -> f64| front.iter().all(|other| figure(point) <= figure(other));
        let steadier = sentences.solution.choice.as_ref().is_none_or(|choice| choice.steadiness_differs == Some(true));
        let (label, tag) = match place {
            _ if place == front.len() => ("The current order".into(), "Current"),
            _ if run.is_none() => ("The given order".into(), "Given"),
            _ if front.len() == 1 => ("The recommended order".into(), "Recommended"),
            _ => {
                let (note, tag) = match place {
                    _ if place == *recommended => (", recommended", "Recommended"),
                    _ if least(|point| point.expected().mean) => (", the fastest", ""),
                    _ if least(|point| point.expected().std) && steadier => (", the steadiest", ""),
                    _ => ("", ""),
                };
                (format!("Order {}{note}", place + 1), tag)
            }
        };
        Self { label, tag, cards: cards(sentences, point) }
    }
}

fn cards(sentences: Sentences, point: &Point) -> Vec<Card> {
    let Sentences { solution, clock } = sentences;
    let (expected, rival) = (point.expected(), solution.rival_of(point));
    let today = |figure: Option<String>| figure.map_or(String::new(), |figure| format!("current order: {figure}"));

    let spread = solution.varies().then(|| format!("give or take {}", clock.span_roughly(expected.std)));
    let notes: Vec<_> =
        clock.time_of_day(expected.mean).map(|time| format!("until {time}")).into_iter().chain(spread).collect();
    let mean = Card {
        title: if solution.varies() { "On average it takes" } else { "It takes" }.into(),
        value: clock.span(expected.mean),
        note: notes.join(", "),
    };
    let saving = rival.zip(point.saving).map(|(current, saving)| {
        let wins = point.makespans.iter().zip(&current.makespans).filter(|(ours, theirs)| ours < theirs).count();
        let wins = match wins {
            0 => "sooner in no scenario".into(),
            _ if wins == point.makespans.len() => "sooner in every scenario".into(),
            _ => format!("sooner {} of the time", chance(wins as f64 / point.makespans.len() as f64)),
        };
        let (title, value) = match saving.interval {
            [low, _] if low > 0.0 => ("Sooner than current order", clock.span(saving.value)),
            [_, high] if high < 0.0 => ("Later than current order", clock.span(-saving.value)),
            _ => ("Against current order", "No real change".into()),
        };
        let note = sentences.margin(point).map_or(String::new(), |margin| format!("± {margin}; {wins}"));
        Card { title: title.into(), value, note }
    });
    let safe = point.safe_time().map(|time| Card {
        title: format!("19 times in 20, done {}", if clock.start().is_some() { "by" } else { "within" }),
        value: clock.moment(time),
        note: today(rival.and_then(Point::safe_time).map(|time| clock.moment(time))),
    });
    let on_time = solution.deadline.zip(sentences.on_time(point)).map(|(deadline, value)| Card {
        title: format!("{} {}", if solution.varies() { "Chance to end" } else { "Done" }, clock.by(deadline.time)),
        value,
        note: today(rival.and_then(|current| sentences.on_time(current))),
    });
    [Some(mean), saving, safe, on_time].into_iter().flatten().collect()
}

/// What the plan rests on.
fn grounds(instance: &Instance, sentences: Sentences) -> Vec<String> {
    let solution = sentences.solution;
    let scenarios = |number: usize| count(number as u64, "scenario");
    let (searched, fresh) = (solution.searched_scenarios(), solution.fresh_scenarios());
    let samples = match (&solution.choice, &solution.run) {
        _ if !solution.varies() => "Every time is taken as fixed. For chances and margins, write times as \
                                    low..likely..high in the sheet, or add --spread 0.2."
            .into(),
        (Some(choice), Some(_)) => format!(
            "A scenario is one way that all the times might turn out. The search used {}, and {} chose among the \
             orders that it found. The figures above come from {} that neither saw; ± marks a 95% confidence interval.",
            scenarios(searched),
            count(choice.scenarios as u64, "other"),
            scenarios(fresh)
        ),
        _ => format!(
            "A scenario is one way that all the times might turn out. The figures above come from {}; ± marks a 95% \
             confidence interval.",
            scenarios(if fresh > 0 { fresh } else { searched })
        ),
    };
    let pinned: Vec<_> =
        instance.first().iter().map(|&job| printable(&instance.job_names()[usize::from(job)])).collect();
    [
        Some(samples),
        Some(
            "There is no room between machines: a finished sublot stays where it is until the next one is free.".into(),
        ),
        Some(LEFT_OUT.into()),
        (!pinned.is_empty()).then(|| format!("These jobs were kept at the front: {}.", pinned.join(", "))),
        (solution.current.as_ref().map(Point::order) == Some(instance.row_order()))
            .then(|| "The current order is the order of the rows in the file; --current names another.".into()),
    ]
    .into_iter()
    .flatten()
    .collect()
}
