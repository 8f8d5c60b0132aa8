//! Which sheet holds the table.

use mombo_model::{Error, option, option_as};

use crate::input::message::{Result, quoted, some_of};
use crate::input::names::{Names, key};
use crate::input::sheet::workbook::{self, Visitor};
use crate::input::sheet::{Sheet, delimited};
use crate::input::{Options, Summary};

/// The most cells that are looked through for the table.
const MAX_SEARCHED_CELLS: usize = 16_000_000;

/// The one sheet of a text table.
pub(in crate::input) fn of_text(text: String, options: &Options, summary: &mut Summary) -> Result<Sheet> {
    if options.sheet.is_some() {
        return Err(Error::new("a text file has no sheets", format!("leave {} out", option("sheet"))));
    }
    let mut sheet = delimited::read(&text, options.separator)?;
    summary.layout.insert(0, sheet.origin.to_string());
    options.range.into_iter().for_each(|range| sheet.crop(range));
    Ok(sheet)
}

/// The sheet that is asked for, or the only visible one that `promise` rates highest.
pub(in crate::input) fn of_workbook(
    bytes: Vec<u8>,
    options: &Options,
    promise: fn(&Sheet) -> u8,
    summary: &mut Summary,
) -> Result<Sheet> {
    let mut chooser = Chooser { options, promise, names: Vec::new(), best: None, rivals: Vec::new(), cells: 0 };
    let format = workbook::visit(&bytes, &mut chooser)?;
    let Chooser { names, best, rivals, .. } = chooser;
    let listed = |names: &[String]| some_of(names.iter().map(|name| quoted(name)), 12);
    let Some((rating, sheet)) = best else {
        return Err(match &options.sheet {
            Some(wanted) => {
                Error::new(format!("there is no sheet {}", quoted(wanted)), Names::new(&names).advice(wanted, "sheets"))
            }
            None => Error::new(
                "every visible sheet is empty",
                format!("fill in a row for each job, or name a hidden sheet with {}", option("sheet")),
            ),
        });
    };
    if rivals.len() > 1 {
        let cause = if rating > 0 {
            format!("the sheets {} each hold a table", listed(&rivals))
        } else {
            format!("none of the sheets {} holds a table of times", listed(&rivals))
        };
        return Err(Error::new(cause, format!("choose one, as in {}", option_as("sheet", quoted(&rivals[0])))));
    }
    summary.layout.extend([format.to_owned(), sheet.origin.to_string()]);
    summary
        .ignored
        .extend(names.iter().filter(|name| **name != rivals[0]).map(|name| format!("sheet {}", quoted(name))));
    Ok(sheet)
}

/// Keeps one sheet at a time, so that a workbook of many costs no more memory than two of them.
struct Chooser<'a> {
    options: &'a Options,
    promise: fn(&Sheet) -> u8,
    names: Vec<String>,
    best: Option<(u8, Sheet)>,
    /// The names of the best sheet and of those that are as good.
    rivals: Vec<String>,
    /// In the sheets so far.
    cells: usize,
}

impl Visitor for Chooser<'_> {
    fn wants(&mut self, name: &str, hidden: bool) -> bool {
        self.names.push(name.to_owned());
        match &self.options.sheet {
            Some(wanted) => key(wanted) == key(name) || wanted.parse() == Ok(self.names.len()),
            None => !hidden,
        }
    }

    fn take(&mut self, mut sheet: Sheet) -> Result<()> {
        self.cells += sheet.rows().map(|row| row.cells().len()).sum::<usize>();
        if self.cells > MAX_SEARCHED_CELLS {
            let cause =
                format!("the sheets together are past the limit of {} million cells", MAX_SEARCHED_CELLS / 1_000_000);
            return Err(Error::new(cause, format!("name the one to read with {}", option("sheet"))));
        }
        let name = self.names.last().cloned().unwrap_or_default();
        self.options.range.into_iter().for_each(|range| sheet.crop(range));
        let rating = match &self.options.sheet {
            // A sheet that is called 2 comes before the second one.
            Some(wanted) => 1 + u8::from(key(wanted) == key(&name)),
            None if sheet.rows().next().is_none() => return Ok(()),
            None => (self.promise)(&sheet),
        };
        match self.best {
            Some((best, _)) if rating < best => {}
            Some((best, _)) if rating == best => self.rivals.push(name),
            _ => (self.best, self.rivals) = (Some((rating, sheet)), vec![name]),
        }
        Ok(())
    }
}
