//! Refuses a plant in which an order has a choice of machines, or waits for more than the machine before.

use std::collections::HashMap;

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, option};
use mombo_notation::names::key;

use super::frame::Frame;
use crate::sheet::Row;
use crate::{Part, Role};

const CHOICE: &str =
    "so there is a choice of machines, and mombo plans one line on which every order passes each machine";

pub(super) fn refuse(frame: &Frame<'_>) -> Result<()> {
    for (&column, assigned) in &frame.roles {
        let found = match assigned.role {
            Role::Stage | Role::Step if frame.part == Part::Line => shared(frame, column, None),
            Role::Step => shared(frame, column, frame.column(frame.part.naming_role())),
            Role::Line => second(frame, column),
            Role::Feeds | Role::RunsOn => {
                said(frame, column).next().map(|(row, _)| (row, "ties machines together".into()))
            }
            Role::After | Role::Crew => {
                let Some((row, text)) = said(frame, column).next() else { continue };
                let what = if assigned.role == Role::After { "another order" } else { "a crew" };
                let cause = format!(
                    "{} makes work wait for {what}, which, like a choice of machines, is not planned",
                    quoted(&text)
                );
                return Err(frame.refuse(row, column, Error::new(cause, remedy("to plan without that"))));
            }
            _ => None,
        };
        if let Some((row, cause)) = found {
            let shown = quoted(&row.get(column).map(|cell| cell.shown()).unwrap_or_default());
            let help = format!(
                "plan each line in a workbook of its own, or keep one machine for each step; {}",
                remedy("if all orders do pass all these machines in turn")
            );
            return Err(frame.refuse(row, column, Error::new(format!("{shown} {cause}, {CHOICE}"), help)));
        }
    }
    Ok(())
}

fn remedy(condition: &str) -> String {
    format!("{condition}, leave the column out with {}", option("ignore"))
}

/// The rows that say anything in a column, with what they say.
fn said<'a>(frame: &Frame<'a>, column: u32) -> impl Iterator<Item = (Row<'a>, String)> {
    let texts = frame.body.iter().filter_map(move |&row| Some((row, row.get(column)?.shown().into_owned())));
    texts.filter(|(_, text)| !matches!(&*key(text), "no" | "n" | "false" | "0" | "-" | "–" | "none" | "n/a"))
}

/// The first row that names a second line.
fn second<'a>(frame: &Frame<'a>, column: u32) -> Option<(Row<'a>, String)> {
    let mut lines = said(frame, column);
    let (_, first) = lines.next()?;
    let (row, _) = lines.find(|(_, other)| key(other) != key(&first))?;
    Some((row, format!("is a second line beside {}", quoted(&first))))
}

/// The first row whose step or stage another machine has too, for the same `owner`.
fn shared<'a>(frame: &Frame<'a>, column: u32, owner: Option<u32>) -> Option<(Row<'a>, String)> {
    let machine = frame.column(Role::MachineName)?;
    let (mut seen, mut name) = (HashMap::new(), None);
    for &row in &frame.body {
        // A table may name a product in its first row only.
        name = owner.and_then(|owner| row.get(owner)).map(|cell| cell.shown()).or(name);
        let Some((step, own)) = row.get(column).zip(row.get(machine)) else { continue };
        let first = seen.entry((name.clone(), step.shown())).or_insert(own);
        if *first != own && key(&first.shown()) != key(&own.shown()) {
            return Some((row, format!("holds both {} and {}", quoted(&first.shown()), quoted(&own.shown()))));
        }
    }
    None
}
