//! Which sheet of a workbook plays which part: as the user says, as it is named, or as it looks.

use std::collections::HashSet;

use mombo_model::message::{Result, quoted, some_of};
use mombo_model::{Error, Question, option, option_as};
use mombo_notation::names::key;

use crate::book::{enter, says_anything};
use crate::inquiry::Inquiry;
use crate::sheet::Sheet;
use crate::table::{Glance, Likeness};
use crate::{Answer, Ground, Part, SheetSettings};

/// The sheets that are compared with each other.
pub(crate) const MOST_SHEETS: usize = 64;

struct Candidate<'a> {
    sheet: &'a Sheet,
    glance: Glance<'a>,
    is_hidden: bool,
    part: Option<Part>,
    ground: Ground,
    /// The part that a sheet without one looks like.
    looks: Option<Part>,
}

/// Takes the sheet Columns out of `sheets`, and gives its answers to the inquiry.
pub(crate) fn take_answers(sheets: &mut Vec<(Sheet, bool)>, wanted: Option<&str>, inquiry: &mut Inquiry) -> Result<()> {
    let Some(place) = sheets.iter().position(|(sheet, _)| key(sheet.title()) == "columns") else { return Ok(()) };
    let answers = Answer::on_sheet(&sheets[place].0).transpose()?;
    if answers.is_some() || wanted.is_some_and(|wanted| key(wanted) != "columns") {
        sheets.remove(place);
    }
    inquiry.add(answers.unwrap_or_default(), Ground::ColumnsSheet, "column");
    Ok(())
}

/// Each sheet's part. Exactly one is the orders. `sheets` are each with whether it is hidden.
pub(crate) fn parts(sheets: &[(Sheet, bool)], inquiry: &Inquiry) -> Result<Vec<Option<Part>>> {
    let mut all =
        sheets.iter().map(|(sheet, hidden)| Candidate::of(sheet, *hidden, inquiry)).collect::<Result<Vec<_>>>()?;
    look(&mut all);
    let outcome = find_orders(&mut all, inquiry);
    let are_orders_answered = all.iter().any(|it| it.part == Some(Part::Orders) && it.ground != Ground::Heading);
    for place in 0..all.len() {
        let Some(part) = all[place].part.or(all[place].looks).filter(|_| outcome.is_ok()) else { continue };
        // An answer comes before a name, and an earlier sheet before a later one.
        let claim = |at: usize| (all[at].part.is_none(), !all[at].ground.is_answer(), at);
        let holds =
            |at: &usize| all[*at].part == Some(part) && (part == Part::Orders || says_anything(part, all[*at].sheet));
        let first = (0..all.len()).filter(holds).find(|&at| claim(at) < claim(place) && !part.may_repeat());
        let first = first.map(|at| (quoted(all[at].sheet.title()), all[at].ground.is_answer()));
        let own = &mut all[place];
        match (own.part, first) {
            (Some(_), None) => {}
            _ if !says_anything(part, own.sheet) => own.part = None,
            (Some(_), Some((_, true))) if !own.ground.is_answer() => own.part = None,
            (Some(_), Some((first, true))) => {
                let cause =
                    format!("the sheets {first} and {} cannot both be the {}", quoted(own.sheet.title()), part.name());
                return Err(Error::new(cause, format!("say `ignore` for one of them, with {}", option("column"))));
            }
            (None, Some(_)) if own.is_hidden || part == Part::Orders && are_orders_answered => {}
            (_, Some((first, _))) => {
                own.ask(inquiry, &format!("could hold the {}, as {first} does", part.name()), [None, Some(part)])
            }
            (None, None) => {
                let why = if own.is_hidden { "is hidden" } else { "is not known" };
                own.ask(inquiry, &format!("{why}, and looks like the {}", part.name()), [Some(part), None]);
            }
        }
    }
    all.iter().for_each(|it| enter(inquiry, it.sheet.title(), it.is_hidden, it.part, it.ground));
    outcome.map(|()| all.iter().map(|it| it.part).collect())
}

impl<'a> Candidate<'a> {
    fn of(sheet: &'a Sheet, is_hidden: bool, inquiry: &Inquiry) -> Result<Self> {
        let glance = Glance::at(sheet);
        // Workbooks have long had a log of their changes, and settings of their own.
        let named = Part::named(sheet.title()).filter(|part| match part {
            Part::Log => {
                glance.names_machines() || sheet.rows().nth(1).is_none() || glance.likeness() == Likeness::Table
            }
            Part::Settings => SheetSettings::are_on(sheet) || glance.may_be_settings(),
            part => *part != Part::Columns,
        });
        let stated = inquiry.about_sheet(sheet.title()).filter(|stated| !stated.is_weak || named.is_none());
        let (part, ground, looks) = match stated {
            Some(stated) => (stated.answer.part()?.filter(|&part| part != Part::Columns), stated.ground, None),
            None if is_hidden || named.is_none() => (None, Ground::Cells, named),
            None => (named, Ground::Heading, None),
        };
        Ok(Self { sheet, glance, is_hidden, part, ground, looks })
    }

    fn is_open(&self) -> bool {
        self.part.is_none() && self.ground == Ground::Cells
    }

    /// Asks, and takes the first of `choices`.
    fn ask(&mut self, inquiry: &Inquiry, cause: &str, choices: [Option<Part>; 2]) {
        let about = Answer { sheet: Some(self.sheet.title().into()), column: None, word: None, meaning: String::new() };
        let (place, cause) = (self.sheet.name(), format!("the sheet {cause}"));
        let names = choices.map(|part| part.map_or("ignore", Part::name).to_owned());
        inquiry.ask_about(about, names.into(), Question { place, cause, ..Question::default() });
        (self.part, self.ground) = (choices[0], Ground::Asked);
    }
}

/// Says what each sheet without a part looks like.
fn look(all: &mut [Candidate<'_>]) {
    let compared = all.len().min(MOST_SHEETS);
    let names: HashSet<String> = all.iter().flat_map(|it| it.glance.timed_headings()).collect();
    let is_foreign = all.iter().all(|it| it.ground != Ground::Heading);
    let unknown: Vec<usize> =
        (0..all.len()).filter(|&place| all[place].is_open() && all[place].looks.is_none()).collect();
    for &place in &unknown {
        let Candidate { sheet, glance, .. } = &all[place];
        let is_misspelt =
            |part: &Part| part.name().len() > 4 && strsim::osa_distance(part.name(), &key(sheet.title())) == 1;
        let is_settings = glance.may_be_settings() && (is_foreign && all.len() > 2 || SheetSettings::are_on(sheet));
        let misspelt = Part::ALL.into_iter().filter(|&part| part != Part::Columns).find(is_misspelt);
        all[place].looks = misspelt.or(is_settings.then_some(Part::Settings)).or_else(|| glance.resembles(&names));
    }
    let may_be_orders =
        |it: &Candidate<'_>| !it.is_hidden && it.part.or(it.looks).is_none_or(|part| part == Part::Orders);
    for place in unknown.into_iter().filter(|&place| place < compared) {
        let own = &all[place];
        if own.looks.is_none() && own.glance.likeness() == Likeness::Table {
            let refers = |at: usize| at != place && may_be_orders(&all[at]) && all[at].glance.refers_to(&own.glance);
            let is_named = (0..compared).any(|at| refers(at) && !own.glance.refers_to(&all[at].glance));
            all[place].looks = Some(if is_named { Part::Products } else { Part::Orders });
        }
    }
}

/// Makes one sheet the orders, if none is named so.
fn find_orders(all: &mut [Candidate<'_>], inquiry: &Inquiry) -> Result<()> {
    if all.iter().any(|it| it.part == Some(Part::Orders)) {
        return Ok(());
    }
    let products = all.iter().find(|it| !it.is_hidden && it.part.or(it.looks) == Some(Part::Products));
    let tests: [&dyn Fn(&Candidate<'_>) -> bool; 7] = [
        &|it| it.is_open() && it.looks == Some(Part::Orders),
        &|it| {
            it.is_open() && products.is_some_and(|other| !std::ptr::eq(it, other) && it.glance.refers_to(&other.glance))
        },
        &|it| it.part == Some(Part::Products) && it.ground == Ground::Heading,
        &|it| it.is_open() && it.glance.likeness() == Likeness::Table,
        &|it| it.is_open() && it.glance.likeness() == Likeness::List,
        &|it| it.ground == Ground::Heading && it.glance.likeness() == Likeness::Table,
        &|it| it.is_open() || it.ground == Ground::Heading,
    ];
    let passing = |test: &&dyn Fn(&Candidate<'_>) -> bool| -> Vec<usize> {
        (0..all.len()).filter(|&place| !all[place].is_hidden && test(&all[place])).collect()
    };
    let Some(rivals) = tests.iter().map(passing).find(|places| !places.is_empty()) else {
        let help = format!("fill in a row for each job, or name a hidden sheet with {}", option("sheet"));
        return Err(Error::new("every visible sheet is empty or left out", help));
    };
    let (first, has_products) = (rivals[0], products.is_some_and(|it| !std::ptr::eq(it, &all[rivals[0]])));
    let is_plant = (0..all.len())
        .any(|at| !rivals.contains(&at) && !all[at].is_hidden && all[at].part.or(all[at].looks).is_some());
    if rivals.len() > 1 && !is_plant {
        let listed = some_of(rivals.iter().map(|&place| quoted(all[place].sheet.title())), 12);
        let cause = match all[first].glance.likeness() {
            Likeness::Prose => format!("none of the sheets {listed} holds a table of times"),
            _ => format!("the sheets {listed} each hold a table"),
        };
        return Err(Error::new(
            cause,
            format!("choose one, as in {}", option_as("sheet", quoted(all[first].sheet.title()))),
        ));
    }
    if rivals.len() > 1 || has_products && all[first].looks != Some(Part::Orders) {
        all[first].ask(inquiry, "may or may not hold the orders", [Some(Part::Orders), None]);
    } else {
        (all[first].part, all[first].ground) = (Some(Part::Orders), Ground::Cells);
    }
    Ok(())
}
