//! In which style a file is written, and which of its instances is meant.

use mombo_model::message::{self, Result, counted, quoted, some_of};
use mombo_model::{
    Buffer, Criterion, Error, Goal, Instance, Law, Measure, Recipe, Rules, Shop, Station, option, printable,
};
use mombo_notation::Rows;
use mombo_notation::names::Names;

use super::lines::{TextLine, lines};
use super::matrix::{self, Block};
use super::preamble::Preamble;
use crate::{Options, Summary};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Style {
    Taillard,
    OrLibrary,
    /// Each block under a line such as `data.000:`.
    Labelled,
    Bare,
}

fn style(text: &str) -> Option<Style> {
    let start: Vec<TextLine> = lines(text).take(200).collect();
    let is_numbers = |line: &TextLine| line.words().all(|word| word.parse::<f64>().is_ok());
    let is_size = |line: &TextLine| line.is_whole_numbers() && line.words().count() == 2;
    if start.windows(2).any(|pair| pair[0].instance_name().is_some() && pair[1].is_rule()) {
        Some(Style::OrLibrary)
    } else if start.windows(2).any(|pair| pair[0].is_taillard_caption() && is_numbers(&pair[1])) {
        Some(Style::Taillard)
    } else if matches!(&start[..], [label, size, row, ..] if label.is_label() && is_size(size) && is_numbers(row)) {
        Some(Style::Labelled)
    } else if is_numbers(start.first()?) {
        // Rows of one length from the very first are a table without headings.
        let width = start[0].words().count();
        let has_seed = start[0].words().nth(2).is_some_and(|seed| seed.len() > 7 && start[0].is_whole_numbers());
        (width <= 2 || has_seed || start.get(1).is_some_and(|next| next.words().count() != width))
            .then_some(Style::Bare)
    } else {
        // One block cut out of the OR-Library's file still has its line of description.
        let described = start.get(1).is_some_and(is_size) && start.get(2).is_some_and(|line| line.words().count() > 2);
        (described && start[0].words().count() > 2 && is_numbers(&start[2])).then_some(Style::Bare)
    }
}

pub(crate) fn recognises(text: &str) -> bool {
    style(text).is_some()
}

/// Reads the one instance in `text`, or the one that is picked.
pub(crate) fn read(text: &str, file_name: &str, options: &Options, summary: &mut Summary) -> Result<Instance> {
    let style = style(text).unwrap_or(Style::Bare);
    let opens = |line: &TextLine| match style {
        Style::Taillard => line.is_taillard_caption(),
        Style::OrLibrary => line.instance_name().is_some(),
        Style::Labelled => line.is_label(),
        Style::Bare => false,
    };
    let openings: Vec<TextLine> = lines(text).filter(opens).collect();
    let name_of =
        |(index, line): (usize, &TextLine)| line.instance_name().map_or_else(|| (index + 1).to_string(), str::to_owned);
    let mut names: Vec<String> = openings.iter().enumerate().map(name_of).collect();
    if names.is_empty() {
        names.push("1".into());
    }
    let picked = pick(&names, options.pick.as_deref())?;
    let after = openings.get(picked).map_or(0, |line| line.number);
    let before = openings.get(picked + 1).map_or(usize::MAX, |line| line.number);
    let block = lines(text).skip_while(|line| line.number <= after).take_while(|line| line.number < before);

    // What stands before the size is a rule or a description, and what follows the next rule is prose.
    let block = block.skip_while(|line| !line.words().all(|word| word.parse::<f64>().is_ok()));
    let block = block.take_while(|line| !line.is_rule()).filter(|line| !line.starts_with("processing"));
    if let Some(line) = block.clone().find(|line| line.starts_with("machines") || line.starts_with("times")) {
        return Err(matrix::job_shop("each job has a route of its own").at(message::line(line.number)));
    }
    summary.layout.insert(
        0,
        ["Taillard's layout", "OR-Library layout", "flow shop text", "flow shop text"][style as usize].into(),
    );
    if names.len() > 1 {
        summary.layout.push(format!("instance {} of {}", picked + 1, names.len()));
    }
    let usual = (style == Style::Taillard).then_some(Rows::Machines);
    let block = matrix::read(block, options.rows, usual, summary)?;

    let name = match style {
        Style::OrLibrary => names.swap_remove(picked),
        _ if names.len() > 1 => format!("{file_name}-{}", picked + 1),
        _ => file_name.to_owned(),
    };
    // The published values of the layouts with more than times are for unlimited buffers.
    let buffer = options.shape.applied.buffers.is_none().then_some(Buffer::Unlimited);
    instance_of(name, block, buffer)
}

/// `buffer` is for a block that has more than times.
fn instance_of(name: String, block: Block, buffer: Option<Buffer>) -> Result<Instance> {
    let Block { machines, mut times, preamble, changeovers } = block;
    let buffer = buffer.filter(|_| preamble.is_some() || !changeovers.is_empty());
    let (jobs, mut changeovers) = (times.len() / machines, changeovers.into_iter());
    let stations = (0..machines).map(|_| Station { buffer, changeovers: changeovers.next(), ..Station::default() });
    let mut rules = Rules { stations: stations.collect(), ..Rules::default() };
    let goal = match preamble {
        None => Goal::STEADY,
        Some(Preamble::DueDates(dates)) => {
            rules.due = dates.into_iter().map(Some).collect();
            Goal::new(&[Criterion::mean(Measure::Tardiness)])?
        }
        Some(Preamble::Lines(count)) => {
            times = times.into_iter().flat_map(|time| std::iter::repeat_n(time, count)).collect();
            rules.stations = like_lines(&rules.stations, count);
            Goal::new(&[Criterion::mean(Measure::Makespan)])?
        }
        Some(Preamble::Pools(counts)) => {
            rules.stations.iter_mut().zip(counts).for_each(|(station, count)| station.count = count);
            Goal::new(&[Criterion::mean(Measure::Makespan)])?
        }
    };
    let shop = Shop::new(vec![1; jobs], rules.stations.len())?.with_rules(rules)?;
    Instance::from_recipe(name, Recipe::new(shop, times.into_iter().map(Law::Fixed).collect())?).with_goal(goal)
}

/// The machines of so many copies of `line`, stage by stage.
fn like_lines(line: &[Station], count: usize) -> Vec<Station> {
    let machines = line.len() * count;
    let station = |machine: usize| Station {
        is_alternative: !machine.is_multiple_of(count),
        feeds: (machine + count < machines).then(|| vec![machine + count]),
        ..line[machine / count].clone()
    };
    (0..machines).map(station).collect()
}

fn pick(names: &[String], wanted: Option<&str>) -> Result<usize> {
    let help = format!("choose with {}: {}", option("pick"), printable(&some_of(names, 40)));
    let held = counted(names.len(), "instance");
    match wanted {
        None if names.len() == 1 => Ok(0),
        None => Err(Error::new(format!("the file holds {held}"), help)),
        Some(wanted) => Names::new(names).pick(wanted).ok_or_else(|| {
            Error::new(format!("there is no instance {} among the file's {held}", quoted(wanted)), help)
        }),
    }
}
