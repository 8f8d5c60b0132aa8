//! The column After: the orders that must be complete before an order begins.

use mombo_model::message::{Result, quoted, some_of};
use mombo_model::{Error, Job, Rules, option};
use mombo_notation::names::{Names, key};

use super::listing;
use super::orders::Orders;
use crate::Role;
use crate::status::Status;

/// Sets what each order waits for. One that is `running` has begun, and so waits no longer.
pub(super) fn read(orders: &Orders<'_>, running: &[Job], rules: &mut Rules) -> Result<()> {
    let Some(source) = orders.own_column(Role::After) else { return Ok(()) };
    let (table, filtered) = (orders.table, filtered_as_finished(orders));
    let names = Names::new(table.names.iter().chain(&filtered));
    let mut job_of_row = vec![None; table.names.len() + filtered.len()];
    (0..).zip(&orders.planned).for_each(|(job, order): (Job, _)| job_of_row[order.row] = Some(job));

    rules.after = vec![Vec::new(); orders.planned.len()];
    for (job, &order) in orders.planned.iter().enumerate().filter(|&(job, _)| !running.contains(&(job as Job))) {
        source.row_of(order)?;
        let says_none = |text: &String| matches!(&*key(text), "-" | "–" | "—" | "none" | "no" | "n/a" | "0");
        let Some(text) = source.text_of(order).filter(|text| names.find(text).is_some() || !says_none(text)) else {
            continue;
        };
        let rows = listing::find_all(&text, &|name| names.find(name)).map_err(|name| {
            let help = format!(
                "{}; if it is done, take it out of this cell; if the column means something else, give {}",
                names.advice(&name, "orders"),
                option("ignore")
            );
            source.refuse(order, Error::new(format!("{} is none of the orders", quoted(&name)), help))
        })?;
        if let Some(&held) = rows.iter().find(|row| orders.held.contains(row)) {
            let cause =
                format!("{} waits for {}, which is on hold", quoted(orders.name(order)), quoted(&table.names[held]));
            return Err(source.refuse(order, Error::new(cause, "put it on hold too, or release that order")));
        }
        rules.after[job] = rows.into_iter().filter_map(|row| job_of_row[row]).collect();
        rules.after[job].sort_unstable();
        rules.after[job].dedup();
    }
    table.usage.add(source.column, "the orders that it waits for");

    let Err(circle) = rules.with_predecessors(0..orders.planned.len() as Job) else { return Ok(()) };
    let name = |&job: &Job| quoted(orders.name(orders.planned[usize::from(job)]));
    let cause = match &circle[..] {
        [only] => format!("{} waits for itself", name(only)),
        _ => format!("{} wait for each other in a circle", some_of(circle.iter().map(name), 10)),
    };
    Err(source.refuse(orders.planned[usize::from(circle[0])], Error::new(cause, "take one of them out of this column")))
}

/// The names of the finished orders that a filter hides, and that are therefore no rows of the table.
fn filtered_as_finished(orders: &Orders<'_>) -> Vec<String> {
    let (frame, known) = (&orders.table.frame, Names::new(&orders.table.names));
    let Some((name, status)) = orders.table.name_column.zip(frame.column(Role::Status)) else { return Vec::new() };
    let hidden = frame.sheet.rows().filter(|row| frame.sheet.hidden_rows.contains(row.index));
    let finished =
        hidden.filter(|row| row.get(status).and_then(|it| Status::named(&it.shown())) == Some(Status::Finished));
    finished.filter_map(|row| Some(row.get(name)?.shown().into_owned())).filter(|it| known.find(it).is_none()).collect()
}
