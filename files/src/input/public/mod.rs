//! The text files of the flow shop literature: a line with the numbers of jobs and machines, then a matrix.
//!
//! Taillard's files put captions around each block, and the OR-Library's put prose and a name before each.

mod matrix;

use mombo_model::{Error, Instance, Law, Recipe, Shop, option, printable};

use super::message::{self, Result, counted, quoted, some_of};
use super::names::Names;
use super::{Options, Rows, Summary};

/// A line that holds something, and its number from 1.
#[derive(Debug, Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl<'a> Line<'a> {
    fn words(self) -> std::str::SplitWhitespace<'a> {
        self.text.split_whitespace()
    }

    fn is_whole_numbers(self) -> bool {
        self.words().all(|word| word.bytes().all(|byte| byte.is_ascii_digit()))
    }

    fn starts_with(self, word: &str) -> bool {
        self.words().next().is_some_and(|first| first.trim_end_matches(':').eq_ignore_ascii_case(word))
    }

    fn is_taillard_caption(self) -> bool {
        let has = |start: &str| self.words().take(8).any(|word| word.to_ascii_lowercase().starts_with(start));
        !self.text.starts_with(|c: char| c.is_ascii_digit()) && has("of") && has("jobs") && has("machines")
    }

    fn is_rule(self) -> bool {
        self.text.starts_with("+++")
    }

    /// The name in `instance car1`.
    fn instance_name(self) -> Option<&'a str> {
        self.words().nth(1).filter(|_| self.starts_with("instance") && self.words().count() == 2)
    }
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let all = text.lines().enumerate().map(|(index, text)| Line { number: index + 1, text: text.trim() });
    all.filter(|line| !line.text.is_empty() && !line.text.starts_with('#') && !line.text.starts_with("```"))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Family {
    Taillard,
    OrLibrary,
    Bare,
}

fn family(text: &str) -> Option<Family> {
    let start: Vec<Line> = lines(text).take(200).collect();
    let is_numbers = |line: &Line| line.words().all(|word| word.parse::<f64>().is_ok());
    let is_size = |line: &Line| line.is_whole_numbers() && line.words().count() == 2;
    if start.windows(2).any(|pair| pair[0].instance_name().is_some() && pair[1].is_rule()) {
        Some(Family::OrLibrary)
    } else if start.windows(2).any(|pair| pair[0].is_taillard_caption() && is_numbers(&pair[1])) {
        Some(Family::Taillard)
    } else if is_numbers(start.first()?) {
        // Rows of one length from the very first are a table without headings.
        let width = start[0].words().count();
        let has_seed = start[0].words().nth(2).is_some_and(|seed| seed.len() > 7 && start[0].is_whole_numbers());
        (width <= 2 || has_seed || start.get(1).is_some_and(|next| next.words().count() != width))
            .then_some(Family::Bare)
    } else {
        // One block cut out of the OR-Library's file still has its line of description.
        let described = start.get(1).is_some_and(is_size) && start.get(2).is_some_and(|line| line.words().count() > 2);
        (described && start[0].words().count() > 2 && is_numbers(&start[2])).then_some(Family::Bare)
    }
}

pub(super) fn recognises(text: &str) -> bool {
    family(text).is_some()
}

/// Reads the one instance in `text`, or the one that is picked.
pub(super) fn read(text: &str, file_name: &str, options: &Options, summary: &mut Summary) -> Result<Instance> {
    let family = family(text).unwrap_or(Family::Bare);
    let opens = |line: &Line| match family {
        Family::Taillard => line.is_taillard_caption(),
        Family::OrLibrary => line.instance_name().is_some(),
        Family::Bare => false,
    };
    let openings: Vec<Line> = lines(text).filter(opens).collect();
    let name_of =
        |(index, line): (usize, &Line)| line.instance_name().map_or_else(|| (index + 1).to_string(), str::to_owned);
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
    summary.layout.insert(0, ["Taillard's layout", "OR-Library layout", "flow shop text"][family as usize].into());
    if names.len() > 1 {
        summary.layout.push(format!("instance {} of {}", picked + 1, names.len()));
    }
    let usual = (family == Family::Taillard).then_some(Rows::Machines);
    let (machines, times) = matrix::read(block, options.rows, usual, summary)?;

    let name = match family {
        Family::OrLibrary => names.swap_remove(picked),
        _ if names.len() > 1 => format!("{file_name}-{}", picked + 1),
        _ => file_name.to_owned(),
    };
    let shop = Shop::new(vec![1; times.len() / machines], machines)?;
    Ok(Instance::from_recipe(name, Recipe::new(shop, times.into_iter().map(Law::Fixed).collect())?))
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
