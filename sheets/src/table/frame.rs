//! Finds the table on a sheet: its header among the titles, and its body among the footnotes.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, option_as};
use mombo_notation::cell::{self, Cell, Measure};
use mombo_notation::date::WrittenTime;
use mombo_notation::names::{composed, key};
use mombo_notation::{DateOrder, QuantityUnit, Unit};

use super::columns::Assigned;
use super::header::{Timed, is_parts};
use super::heading::{Heading, Part, quantity_after_per, unit_in_caption};
use crate::book::Tab;
use crate::inquiry::Inquiry;
use crate::sheet::{Origin, Row, Sheet};
use crate::vocabulary::{Kind, is_total};
use crate::{Options, Role};

/// The header is looked for in this many filled rows.
const SEARCHED_ROWS: usize = 200;

/// A table on a sheet, and the roles that its columns have got.
#[derive(Clone)]
pub(crate) struct Frame<'a> {
    pub(crate) sheet: &'a Sheet,
    /// The row of the headings, if there is one.
    pub(crate) header: Option<u32>,
    /// By column.
    pub(crate) headings: BTreeMap<u32, Heading>,
    pub(crate) body: Vec<Row<'a>>,
    /// Titles and footnotes.
    pub(crate) margins: Vec<Row<'a>>,
    /// The unit that a title or a footnote states.
    pub(crate) unit: Option<Unit>,
    /// What a title or a footnote says that the times are for.
    pub(crate) per: Option<QuantityUnit>,
    pub(crate) part: crate::Part,
    /// Its sheet, as an answer names it.
    pub(super) name: String,
    pub(super) inquiry: Rc<Inquiry>,
    pub(super) roles: BTreeMap<u32, Assigned>,
    /// By column and by a word's key: the word to read in its place.
    pub(super) words: HashMap<u32, HashMap<String, String>>,
    /// The columns by the keys of their headings, with and without the unit.
    pub(super) titles: HashMap<String, Vec<u32>>,
    pub(super) labels: HashMap<String, Vec<u32>>,
    /// How many of its rows the workbook hides.
    pub(super) hidden_rows: usize,
}

impl<'a> Frame<'a> {
    /// A table of times. With `may_lack_times`, a row of three cells is one of its rows even if none is a time.
    pub(crate) fn find(sheet: &'a Sheet, may_lack_times: bool) -> Self {
        Self::new(sheet, usize::MAX, may_lack_times.then_some(3), |timed, rows| timed.header(rows))
    }

    /// The first rows of a sheet of any kind.
    pub(super) fn top(sheet: &'a Sheet) -> Self {
        Self::new(sheet, SEARCHED_ROWS, Some(2), |timed, rows| timed.header(rows).or_else(|| first_of_words(rows)))
    }

    /// Makes it the table of `tab`, ready for its roles.
    pub(super) fn of(self, tab: &Tab, inquiry: &Rc<Inquiry>) -> Self {
        self.named(&tab.name, tab.part, inquiry)
    }

    pub(super) fn named(mut self, name: &str, part: crate::Part, inquiry: &Rc<Inquiry>) -> Self {
        for (&column, heading) in &self.headings {
            self.titles.entry(key(&heading.title)).or_default().push(column);
            for label in HashSet::from([heading.label.as_str(), heading.stem()]) {
                self.labels.entry(key(label)).or_default().push(column);
            }
        }
        Self { name: name.into(), part, inquiry: Rc::clone(inquiry), ..self }
    }

    /// Whether it has a row for each time.
    pub(crate) fn is_long(&self) -> bool {
        self.column(Role::MachineName).is_some()
    }

    /// The machines that it names, in its cells or in its headings.
    pub(crate) fn machine_names(&self) -> Vec<String> {
        let cells = |column| self.body.iter().filter_map(move |&row| self.cell(row, column));
        let in_cells = self.columns(Role::MachineName).flat_map(cells).map(Cell::shown);
        let timed = self.roles.iter().filter(|(_, assigned)| matches!(assigned.role, Role::Machine | Role::Low));
        let in_headings = timed.filter_map(|(&column, _)| self.machine_of(column)).map(Into::into);
        let (mut written, mut keys) = (HashSet::new(), HashSet::new());
        let names = in_cells.chain(in_headings).filter(|name| written.insert(name.clone()) && keys.insert(key(name)));
        names.take(4 * mombo_model::limits::MACHINES).map(|name| composed(&name)).collect()
    }

    pub(crate) fn headed_at_top(sheet: &'a Sheet) -> Self {
        Self::new(sheet, usize::MAX, None, |_, rows| rows.first().map(|_| 0))
    }

    /// A list whose header is the first row with the most cells that `is_heading` knows. Its rows need hold no time.
    pub(crate) fn list(sheet: &'a Sheet, is_heading: impl Fn(&Heading) -> bool) -> Self {
        let known = |row: &Row<'_>| row.cells().filter(|(_, cell)| is_heading(&Heading::new(&cell.shown()))).count();
        let mut frame = Self::new(sheet, usize::MAX, Some(2), |_, rows| {
            // `Monday` is a heading, but not in a row with times.
            let is_value = |cell: Cell<'_>| cell::is_time(cell) || matches!(cell, Cell::Date { .. });
            let has_words_alone = |(_, row): &(usize, &Row<'_>)| !row.cells().any(|(_, cell)| is_value(cell));
            let top = || rows.iter().enumerate().take(SEARCHED_ROWS / 10).rev().filter(has_words_alone);
            let best =
                top().max_by_key(|(_, row)| (known(row), row.cells().len() > 1)).filter(|(_, row)| known(row) > 0);
            best.map(|(place, _)| place).or_else(|| first_of_words(rows))
        });
        frame.margins.extend(frame.body.extract_if(.., |row| is_total(row.first().1)));
        frame
    }

    /// A square of times, whose header is the first row that is about as wide as any.
    pub(crate) fn matrix(sheet: &'a Sheet) -> Self {
        Self::new(sheet, usize::MAX, Some(2), |_, rows| {
            let widest = rows.iter().map(|row| row.cells().len()).max()?;
            let is_indented = |at: usize| rows.get(at + 1).is_some_and(|next| next.first().0 < rows[at].first().0);
            (0..rows.len()).find(|&at| rows[at].cells().len() + usize::from(is_indented(at)) >= widest)
        })
    }

    /// A row with `enough_cells` is no footnote.
    fn new(
        sheet: &'a Sheet,
        most_rows: usize,
        enough_cells: Option<usize>,
        header: impl FnOnce(&Timed, &[Row<'a>]) -> Option<usize>,
    ) -> Self {
        let mut rows: Vec<Row> = sheet.rows().take(most_rows).collect();
        // Between spaces, a line of comment falls into cells like any other.
        let is_spaced = matches!(sheet.origin, Origin::Text { separator: ' ', .. });
        let width = rows.last().map(|row| row.cells().len());
        let margins = rows
            .extract_if(.., |row| is_spaced && row.first().1 == Cell::Text("#") && Some(row.cells().len()) != width)
            .collect();
        let searched = &rows[..rows.len().min(SEARCHED_ROWS)];
        let timed = Timed::survey(searched);
        let header = header(&timed, searched);
        let mut frame = Self {
            sheet,
            header: None,
            headings: BTreeMap::new(),
            body: Vec::new(),
            margins,
            unit: None,
            per: None,
            part: crate::Part::Orders,
            name: String::new(),
            inquiry: Rc::default(),
            roles: BTreeMap::new(),
            words: HashMap::new(),
            titles: HashMap::new(),
            labels: HashMap::new(),
            hidden_rows: 0,
        };
        let body_start = match header {
            Some(header) => frame.read_header(&rows, header, &timed),
            None => rows.iter().position(|&row| row.cells().len() > 1).unwrap_or(0),
        };
        frame.margins.extend(rows.drain(..body_start).filter(|_| header.is_none()));
        frame.body = rows;
        frame.set_footnotes_aside(&timed, enough_cells);
        frame.read_captions();
        frame
    }

    /// Reads a header of up to three rows (groups, names, units), and gives the place where the body starts.
    fn read_header(&mut self, rows: &[Row<'a>], mut header: usize, timed: &Timed) -> usize {
        header += usize::from(rows.get(header + 1).is_some_and(|&row| is_parts(row)));
        let mut titles: BTreeMap<u32, String> =
            rows[header].cells().map(|(column, cell)| (column, cell.shown().into())).collect();
        let above =
            header.checked_sub(1).map(|above| rows[above]).filter(|above| above.index + 1 == rows[header].index);
        let mut top = header;
        if let Some(above) = above {
            let groups = is_parts(rows[header]);
            for (&column, title) in titles.iter_mut().filter(|(_, title)| groups && Part::named(title).is_some()) {
                // A merged cell keeps its text in its first column.
                if let Some((_, group)) = above.cells().take_while(|&(from, _)| from <= column).last() {
                    *title = format!("{} {title}", group.shown());
                }
            }
            // `Job` may be merged down over both rows.
            let is_known = |text: &str| !matches!(Kind::of(text), Kind::Unknown | Kind::Doubtful | Kind::Time);
            for (column, cell) in above.cells().filter(|_| above.cells().len() > 1) {
                if let Some(text) =
                    cell.text().filter(|text| (groups || is_known(text)) && !titles.contains_key(&column))
                {
                    titles.insert(column, text.into());
                }
            }
            top -= usize::from(groups);
        }
        self.header = Some(rows[header].index);
        self.margins.extend(&rows[..top]);

        let units = rows.get(header + 1).copied().filter(|&row| timed.is_units(row));
        let measure = |column| Measure::stated(units?.get(column)?.text()?);
        self.headings =
            titles.iter().map(|(&column, title)| (column, Heading::new(title).measured(measure(column)))).collect();
        header + 1 + usize::from(units.is_some())
    }

    /// Moves out the rows that cannot be jobs: remarks, cells beside the table, and text after a gap below it.
    fn set_footnotes_aside(&mut self, timed: &Timed, enough_cells: Option<usize>) {
        let last_column = self.headings.keys().next_back().copied().unwrap_or(u32::MAX);
        let is_beside = |row: Row| row.first().0 > last_column;
        let has_time = |row: Row| {
            is_unsplit(row) || row.cells().any(|(column, cell)| column <= last_column && cell::is_time(cell))
        };
        let is_filled = |row: Row| {
            let is_date = || WrittenTime::of_cell(row.first().1).is_some();
            enough_cells.is_some_and(|enough| row.cells().len() >= enough.min(self.headings.len()) || is_date())
        };
        let last_timed = self.body.iter().rposition(|&row| has_time(row) || timed.is_covered(row) || is_filled(row));
        let last_timed = last_timed.unwrap_or(self.body.len());
        let gap = (last_timed + 1..self.body.len()).find(|&at| self.body[at].index > self.body[at - 1].index + 1);
        self.margins.extend(self.body.split_off(gap.unwrap_or(self.body.len())));
        let is_remark = |row: Row| {
            let text = row.first().1.text().unwrap_or_default();
            let is_sentence = text.starts_with(['#', '*']) || text.contains(": ") || text.split(' ').count() > 3;
            is_sentence
                && self.headings.len() != 1
                && WrittenTime::parse(text).is_none()
                && (row.cells().len() == 1 || text.starts_with("# "))
                && !has_time(row)
        };
        self.margins.extend(self.body.extract_if(.., |row| is_beside(*row) || is_remark(*row)));
    }

    fn read_captions(&mut self) {
        let joined = |row: &Row| row.cells().take(8).map(|(_, cell)| cell.shown()).collect::<Vec<_>>().join(" ");
        let captions = self.margins.iter().take(SEARCHED_ROWS).filter_map(|row| unit_in_caption(&joined(row)));
        let corner = self.headings.values().filter(|heading| heading.kind.names_jobs()).filter_map(Heading::unit);
        let mut units = captions.chain(corner);
        let unit = units.next().filter(|&unit| units.all(|other| other == unit));
        let per = |caption: String| unit_in_caption(&caption).and(quantity_after_per(&caption));
        (self.unit, self.per) = (unit, self.margins.iter().take(SEARCHED_ROWS).map(joined).find_map(per));
    }

    /// Refuses a line of text with a cell beyond the last heading: its cells may be under the wrong ones.
    pub(crate) fn check_width(&self, row: Row<'_>, options: &Options) -> Result<()> {
        let width = self.header.and_then(|header| self.sheet.fields(header)).filter(|_| options.range.is_none());
        row.cells().find(|&(column, _)| width.is_some_and(|width| column >= width)).map_or(Ok(()), |(column, _)| {
            let help = "remove it, or put quotes around a cell that holds the separator, as in \"4,5\"";
            Err(self.refuse(row, column, Error::new("this cell is beyond the last heading", help)))
        })
    }

    /// The order of day and month: as the user says, or as the dates in `columns` show it, if they agree.
    pub(crate) fn date_order(&self, columns: &[u32], options: &Options) -> Option<DateOrder> {
        let texts = self.body.iter().flat_map(|row| columns.iter().filter_map(|&column| row.get(column)?.text()));
        let mut shown =
            texts.filter(|text| text.find('-') != Some(4)).filter_map(|text| WrittenTime::parse(text)?.order_shown());
        options.dates.or_else(|| shown.next().filter(|&order| shown.all(|other| other == order)))
    }

    /// Places an error in a cell of this table.
    pub(crate) fn refuse(&self, row: Row<'_>, column: u32, error: impl Into<Error>) -> Error {
        let error = error.into();
        if error.advised_options().any(|(name, _)| name == "ignore") {
            self.inquiry.blame(&self.name, self.sheet.letters(column));
        }
        self.sheet.locate(error.at(self.place(row.index, column)))
    }

    /// Refuses a second table with the same header.
    pub(crate) fn check_single(&self) -> Result<()> {
        let repeats_header = |row: &&Row| {
            let repeats =
                |(&column, heading): (&u32, &Heading)| row.get(column).and_then(Cell::text) == Some(&heading.title);
            self.headings.len() > 1 && self.headings.iter().all(repeats)
        };
        self.body.iter().find(repeats_header).map_or(Ok(()), |row| {
            let help = format!(
                "delete the row to join the two tables, or give the cells of one, as in {}",
                option_as("range", "A1:F20")
            );
            Err(Error::new("the header comes again here", help).at(self.sheet.place(row.index, row.first().0)))
        })
    }

    /// The columns whose headings are of this kind.
    pub(super) fn columns_of(&self, kind: Kind) -> impl Iterator<Item = u32> {
        self.headings.iter().filter(move |(_, heading)| heading.kind == kind).map(|(&column, _)| column)
    }

    pub(super) fn kind(&self, column: u32) -> Option<Kind> {
        self.headings.get(&column).map(|heading| heading.kind)
    }

    /// `column "Due"`, or `column F` if it has no heading.
    pub(crate) fn column_name(&self, column: u32) -> String {
        match self.headings.get(&column) {
            Some(heading) if !heading.title.is_empty() => format!("column {}", quoted(&heading.title)),
            _ => format!("column {}", self.sheet.letters(column)),
        }
    }

    /// A cell's place, with its column's heading.
    pub(crate) fn place(&self, row: u32, column: u32) -> String {
        let place = self.sheet.place(row, column);
        if self.headings.contains_key(&column) && Some(row) != self.header {
            format!("{place} ({})", self.column_name(column))
        } else {
            place
        }
    }

    /// The place of a column's heading, or of its first cell.
    pub(crate) fn top_of(&self, column: u32) -> String {
        let first = || self.body.iter().find(|row| row.get(column).is_some()).map_or(0, |row| row.index);
        self.sheet.place(self.header.filter(|_| self.headings.contains_key(&column)).unwrap_or_else(first), column)
    }

    /// `A18 "Total"`: a row, by its first cell.
    pub(crate) fn row_name(&self, row: Row<'_>) -> String {
        let (column, cell) = row.first();
        format!("the row at {} {}", self.sheet.address(row.index, column), quoted(&cell.shown()))
    }
}

/// The header of a list in a language that is not known: its first row with several cells, if they are all words.
fn first_of_words(rows: &[Row<'_>]) -> Option<usize> {
    let widest = rows.iter().take(SEARCHED_ROWS / 10).map(|row| row.cells().len()).max()?;
    let is_word = |cell: Cell<'_>| cell.text().is_some_and(|text| !text.starts_with(|c: char| c.is_ascii_digit()));
    let first = rows.iter().position(|row| 2 * row.cells().len() > widest)?;
    rows[first].cells().all(|(_, cell)| is_word(cell)).then_some(first)
}

/// A job's row that was typed with another separator, and so lies in one cell.
fn is_unsplit(row: Row<'_>) -> bool {
    let text = row.first().1.text().filter(|text| row.cells().len() == 1 && !text.starts_with('#')).unwrap_or_default();
    let pieces = || text.split([' ', ',', ';', '\t']).filter(|piece| !piece.is_empty());
    let times = pieces().filter(|piece| cell::is_time(Cell::Text(piece))).count();
    times > 1 && 2 * times >= pieces().count()
}
