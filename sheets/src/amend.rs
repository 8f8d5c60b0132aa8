//! A workbook with answers as its sheet Columns, so that nobody is asked for them again.

use mombo_formats::stem;
use mombo_model::Error;
use mombo_model::message::Result;
use mombo_notation::names::key;
use rust_xlsxwriter::{Workbook, XlsxError};

use crate::sheet::adding::with_sheet;
use crate::sheet::{Sheet, Visitor, delimited, workbook};
use crate::source::Source;
use crate::{Answer, Meaning, Options, Summary};

const SHEET: &str = "Columns";
const HEADINGS: [&str; 5] = ["Sheet", "Column", "Word", "Role", "Unit"];

/// How a file gets a sheet Columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Amending {
    /// XLSX and ODS take one, and all else stays as it is.
    InPlace,
    /// A text file has no sheets, so its table goes into a new workbook with it.
    AsWorkbook,
    /// XLS cannot be written, so the sheet comes in a workbook of its own.
    Apart,
}

impl Amending {
    /// The way for a file with this content.
    pub fn of(bytes: &[u8]) -> Self {
        if bytes.starts_with(workbook::ZIP) {
            Self::InPlace
        } else if workbook::is_workbook(bytes) {
            Self::Apart
        } else {
            Self::AsWorkbook
        }
    }
}

/// The name and the content of a workbook whose sheet Columns has `answers`, after the others that it had.
pub fn with_columns_sheet(
    name: &str,
    bytes: &[u8],
    answers: &[Answer],
    options: &Options,
) -> Result<(String, Vec<u8>)> {
    let (mut stated, mut table) = (Stated(Vec::new()), None);
    match Source::open(bytes, options, &mut Summary::default())? {
        Source::Json(_) => return Err(Error::new("JSON has no columns to answer for", "bring a table")),
        Source::Text(text) => table = Some(delimited::read(&text, options.separator)?),
        Source::Workbook(bytes) => _ = workbook::visit(&bytes, &mut stated)?,
    }
    let kept = stated.0.iter().filter(|old| answers.iter().all(|new| new.subject() != old.subject()));
    let rows: Vec<_> = [HEADINGS.map(String::from).into()].into_iter().chain(kept.chain(answers).map(row)).collect();
    let name = match Amending::of(bytes) {
        Amending::InPlace => return Ok((name.into(), with_sheet(bytes, SHEET, &rows)?)),
        Amending::AsWorkbook => format!("{}.xlsx", stem(name)),
        Amending::Apart => format!("{} {SHEET}.xlsx", stem(name)),
    };
    let unfit =
        |error| Error::new(format!("the table does not fit a workbook: {error}"), "go on with the file as it is");
    Ok((name, new_workbook(table.as_ref(), &rows).map_err(unfit)?))
}

/// The answers that a workbook's own sheet Columns has.
struct Stated(Vec<Answer>);

impl Visitor for Stated {
    fn wants(&mut self, name: &str, _: bool) -> bool {
        key(name) == key(SHEET)
    }

    fn take(&mut self, sheet: Sheet) -> Result<()> {
        match Answer::on_sheet(&sheet) {
            Some(answers) => self.0 = answers?,
            None if sheet.filled() == 0 => {}
            None => {
                return Err(Error::new("the workbook has a sheet Columns that holds no answers", "rename that sheet"));
            }
        }
        Ok(())
    }
}

/// Its cells under [`HEADINGS`].
fn row(answer: &Answer) -> Vec<String> {
    let (role, unit) = match answer.meaning.parse::<Meaning>() {
        Ok(meaning) if answer.word.is_none() && meaning.unit.is_some() => {
            (Meaning { unit: None, ..meaning.clone() }.to_string(), meaning.unit)
        }
        _ => (answer.meaning.clone(), None),
    };
    let cells = [answer.sheet.clone(), answer.column.clone(), answer.word.clone(), Some(role), unit];
    cells.map(Option::unwrap_or_default).into()
}

fn new_workbook(table: Option<&Sheet>, answers: &[Vec<String>]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    if let Some(table) = table {
        let sheet = workbook.add_worksheet().set_name("Orders")?;
        for row in table.rows() {
            for (column, cell) in row.cells() {
                match plain_number(&cell.shown()) {
                    Some(number) => sheet.write_number(row.index, column as u16, number)?,
                    None => sheet.write_string(row.index, column as u16, cell.shown())?,
                };
            }
        }
        sheet.autofit();
    }
    workbook.add_worksheet().set_name(SHEET)?.write_row_matrix(0, 0, answers)?.autofit();
    workbook.save_to_buffer()
}

/// `12`, but neither `007` nor `1.200`: whatever a number would change or decide stays text.
fn plain_number(text: &str) -> Option<f64> {
    text.parse::<i32>().ok().filter(|number| number.to_string() == text).map(f64::from)
}
