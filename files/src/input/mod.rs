//! Instances in: JSON, tables and the public flow shop layouts.
//!
//! [`read`] tells the format from the content, never from the file's name. A table goes through three layers:
//! `sheet` gives its filled cells, `table` finds what each row and column stands for, and `cell` reads one time.
//! Whatever could mean two things is refused with the option that settles it, and whatever is left out is said in
//! the [`Summary`].

mod cell;
mod history;
mod json;
mod message;
mod names;
mod options;
mod public;
mod rules;
mod sheet;
pub(crate) mod source;
mod summary;
mod table;
mod template;
mod text;
mod unit;

use std::io::Read;

use mombo_model::{Error, Instance, option};

pub use cell::duration;
pub use json::{json_format, read_json, read_json_strictly, write_json};
pub use names::jobs_named;
pub use options::{Colon, Decimal, NamedFile, Options, Rows};
pub use sheet::Range;
pub use summary::Summary;
pub use template::{write_template_csv, write_template_xlsx};
pub use text::decode_text;
pub use unit::Unit;

use self::history::History;
use self::message::Result;
use self::names::stem;
use self::source::Source;
use self::table::Draft;

/// An instance, and how its file was understood.
#[derive(Debug)]
pub struct Reading {
    /// The instance.
    pub instance: Instance,
    /// What to tell the user.
    pub summary: Summary,
}

/// Reads an instance in any format. `name` stands for the file in messages, and its stem names the instance.
pub fn read(name: &str, content: impl Read, options: &Options) -> Result<Reading> {
    let history = options.history.as_ref().map(|log| History::read(log, options)).transpose()?;
    let mut summary = Summary { file: name.to_owned(), ..Summary::default() };
    let logged = history.as_ref().map(History::machines);
    let source = Source::open(content, options, &mut summary);
    let draft = source.and_then(|source| read_draft(source, &stem(name), options, logged, &mut summary));
    let mut draft = draft.map_err(|error| error.in_file(name))?;
    if let Some(history) = &history {
        draft.instance = history.resample(&draft, &mut summary)?;
    }
    Ok(Reading { instance: draft.instance, summary })
}

/// `logged` names the machines for which a history is at hand, if there is one.
fn read_draft(
    source: Source<'_>,
    name: &str,
    options: &Options,
    logged: Option<&[String]>,
    summary: &mut Summary,
) -> Result<Draft> {
    let (instance, takes_rows) = match source {
        Source::Json(mut reader) => (json::parse(&mut reader, name, summary)?, false),
        Source::Text(text) if public::recognises(&text) && options.separator.is_none() => {
            (public::read(&text, name, options, summary)?, true)
        }
        Source::Text(text) => {
            return table::read(table::of_text(text, options, summary)?, name, options, logged, summary);
        }
        Source::Workbook(bytes) => {
            return table::read(
                table::of_workbook(bytes, options, table::promise, summary)?,
                name,
                options,
                logged,
                summary,
            );
        }
    };
    let for_tables = [
        ("sheet", options.sheet.is_some()),
        ("range", options.range.is_some()),
        ("machines", options.machines.is_some()),
        ("ignore", options.ignore.is_some()),
        ("job-column", options.job_column.is_some()),
        ("sublots-column", options.sublots_column.is_some()),
        ("rows", options.rows.is_some() && !takes_rows),
        ("pick", options.pick.is_some() && !takes_rows),
    ];
    if let Some((flag, _)) = for_tables.into_iter().find(|&(_, given)| given) {
        let flag = option(flag);
        return Err(Error::new(format!("{flag} does not apply to a file of this kind"), format!("leave {flag} out")));
    }
    Ok(Draft { instance: in_unit(instance, options.unit)?, gaps: Vec::new() })
}

/// Gives a unit to an instance that states none.
fn in_unit(instance: Instance, unit: Option<Unit>) -> Result<Instance> {
    match (Unit::of(&instance), unit) {
        (Some(stated), Some(unit)) if stated != unit => Err(Error::new(
            format!("the file says that its times are in {}", stated.plural()),
            format!("leave {} out", option("unit")),
        )),
        (None, Some(unit)) => Ok(instance.with_unit(Some(unit.to_string()))),
        _ => Ok(instance),
    }
}
