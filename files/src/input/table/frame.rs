//! Finds the table on a sheet: its header among the titles, and its body among the footnotes.

use std::collections::BTreeMap;

use mombo_model::{Error, option_as};

use super::heading::{Heading, Measure, unit_in_caption};
use super::parts::Part;
use super::words::Kind;
use crate::input::Unit;
use crate::input::cell::{self, Marks};
use crate::input::message::{Result, quoted};
use crate::input::sheet::{Cell, Row, Sheet};

/// The header is looked for in this many filled rows.
const SEARCHED_ROWS: usize = 200;

/// A table, before it is known what its columns stand for.
pub(super) struct Frame<'a> {
    pub(super) sheet: &'a Sheet,
    /// The row of the headings, if there is one.
    pub(super) header: Option<u32>,
    /// By column.
    pub(super) headings: BTreeMap<u32, Heading>,
    pub(super) body: Vec<Row<'a>>,
    /// Titles and footnotes.
    pub(super) margins: Vec<Row<'a>>,
    /// The unit that a title or a footnote states.
    pub(super) unit: Option<Unit>,
}

impl<'a> Frame<'a> {
    /// With `at_top`, the first row is known to be the header.
    pub(super) fn find(sheet: &'a Sheet, at_top: bool) -> Self {
        let mut rows: Vec<Row> = sheet.rows().collect();
        let timed = Timed::survey(&rows[..rows.len().min(SEARCHED_ROWS)]);
        let header =
            if at_top && !rows.is_empty() { Some(0) } else { timed.header(&rows[..rows.len().min(SEARCHED_ROWS)]) };
        let mut frame =
            Self { sheet, header: None, headings: BTreeMap::new(), body: Vec::new(), margins: Vec::new(), unit: None };
        let body_start = match header {
            Some(header) => frame.read_header(&rows, header, &timed),
            None => rows.iter().position(|&row| row.cells().len() > 1).unwrap_or(0),
        };
        frame.body = rows.split_off(body_start);
        frame.set_footnotes_aside(&timed);
        frame.margins.extend(rows.iter().filter(|_| header.is_none()));
        frame.unit = frame.caption_unit();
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
    fn set_footnotes_aside(&mut self, timed: &Timed) {
        let last_column = self.headings.keys().next_back().copied().unwrap_or(u32::MAX);
        let is_beside = |row: Row| row.first().0 > last_column;
        let has_time = |row: Row| {
            is_unsplit(row) || row.cells().any(|(column, cell)| column <= last_column && cell::is_time(cell))
        };
        let last_timed =
            self.body.iter().rposition(|&row| has_time(row) || timed.is_covered(row)).unwrap_or(self.body.len());
        let gap = (last_timed + 1..self.body.len()).find(|&at| self.body[at].index > self.body[at - 1].index + 1);
        self.margins.extend(self.body.split_off(gap.unwrap_or(self.body.len())));
        let is_remark = |row: Row| {
            let text = row.first().1.text().unwrap_or_default();
            let is_sentence = text.starts_with(['#', '*']) || text.contains(": ") || text.split(' ').count() > 3;
            is_sentence && (row.cells().len() == 1 || text.starts_with("# ")) && !has_time(row)
        };
        self.margins.extend(self.body.extract_if(.., |row| is_beside(*row) || is_remark(*row)));
    }

    fn caption_unit(&self) -> Option<Unit> {
        let joined = |row: &Row| row.cells().take(8).map(|(_, cell)| cell.shown()).collect::<Vec<_>>().join(" ");
        let captions = self.margins.iter().take(SEARCHED_ROWS).filter_map(|row| unit_in_caption(&joined(row)));
        let corner = self.headings.values().filter(|heading| heading.kind.names_jobs()).filter_map(Heading::unit);
        let mut units = captions.chain(corner);
        let unit = units.next()?;
        units.all(|other| other == unit).then_some(unit)
    }

    /// Refuses a second table with the same header.
    pub(super) fn check_single(&self) -> Result<()> {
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
    pub(super) fn column_name(&self, column: u32) -> String {
        match self.headings.get(&column) {
            Some(heading) => format!("column {}", quoted(&heading.title)),
            None => format!("column {}", self.sheet.letters(column)),
        }
    }

    /// A cell's place, with its column's heading.
    pub(super) fn place(&self, row: u32, column: u32) -> String {
        let place = self.sheet.place(row, column);
        if self.headings.contains_key(&column) && Some(row) != self.header {
            format!("{place} ({})", self.column_name(column))
        } else {
            place
        }
    }

    /// The place of a column's heading, or of its first cell.
    pub(super) fn top_of(&self, column: u32) -> String {
        let first = || self.body.iter().find(|row| row.get(column).is_some()).map_or(0, |row| row.index);
        self.sheet.place(self.header.filter(|_| self.headings.contains_key(&column)).unwrap_or_else(first), column)
    }

    /// `A18 "Total"`: a row, by its first cell.
    pub(super) fn row_name(&self, row: Row<'_>) -> String {
        let (column, cell) = row.first();
        format!("the row at {} {}", self.sheet.address(row.index, column), quoted(&cell.shown()))
    }
}

/// A job's row that was typed with another separator, and so lies in one cell.
fn is_unsplit(row: Row<'_>) -> bool {
    let text = row.first().1.text().filter(|text| row.cells().len() == 1 && !text.starts_with('#')).unwrap_or_default();
    let pieces = || text.split([' ', ',', ';', '\t']).filter(|piece| !piece.is_empty());
    let times = pieces().filter(|piece| cell::is_time(Cell::Text(piece))).count();
    times > 1 && 2 * times >= pieces().count()
}

/// A row such as `low, likely, high, low, likely, high` under the machines' names.
fn is_parts(row: Row<'_>) -> bool {
    let parts: Vec<Part> = row.cells().filter_map(|(_, cell)| Part::named(cell.text()?)).collect();
    let repeats = parts.iter().skip(1).any(|part| *part == parts[0]);
    parts.iter().any(|part| *part != parts[0]) && (repeats || parts.len() == row.cells().len())
}

/// The columns that hold most of the times, by which rows are told apart.
struct Timed(Vec<u32>);

impl Timed {
    fn survey(rows: &[Row<'_>]) -> Self {
        let mut counts = BTreeMap::<u32, usize>::new();
        let cells = rows.iter().filter(|row| row.cells().len() > 1).flat_map(|row| row.cells());
        cells.filter(|&(_, cell)| cell::is_time(cell)).for_each(|(column, _)| *counts.entry(column).or_default() += 1);
        let most = counts.values().copied().max().unwrap_or(0);
        Self(counts.into_iter().filter(|&(_, count)| 2 * count > most).map(|(column, _)| column).collect())
    }

    fn count(&self, row: Row<'_>, fits: impl Fn(Cell<'_>) -> bool) -> usize {
        self.0.iter().filter(|&&column| row.get(column).is_some_and(&fits)).count()
    }

    fn is_covered(&self, row: Row<'_>) -> bool {
        2 * self.count(row, |_| true) > self.0.len()
    }

    fn is_data(&self, row: Row<'_>) -> bool {
        2 * self.count(row, cell::is_time) > self.0.len()
    }

    fn is_units(&self, row: Row<'_>) -> bool {
        let measure = |cell: Cell| cell.text().and_then(Measure::stated);
        let is_number = |cell: Cell| cell.text().is_none_or(|text| text.contains(|c: char| c.is_ascii_digit()));
        let is_dashes =
            row.cells().all(|(_, cell)| cell.text().is_some_and(|text| text.chars().all(|c| "-–—=".contains(c))));
        is_dashes || self.count(row, |cell| measure(cell).is_some()) > 0 && self.count(row, is_number) == 0
    }

    /// The header's place among `rows`.
    fn header(&self, rows: &[Row<'_>]) -> Option<usize> {
        self.header_by_keyword(rows).or_else(|| {
            let Some(data) = rows.iter().position(|&row| self.is_data(row) && row.cells().len() > 1) else {
                return rows.iter().position(|row| row.cells().len() > 1).filter(|_| self.0.is_empty());
            };
            let is_under_empty_corner = data > 0
                && rows[data - 1].first().0 > rows[data].first().0
                && self.count(rows[data - 1], |_| true) == self.0.len();
            if !is_under_empty_corner && numbers_machines(rows[data], rows.get(data + 1).copied()) {
                return Some(data);
            }
            // Of the block of text that ends nearest the data, the first row that is widest.
            let Some(last) = rows[..data].iter().rposition(|&row| self.is_covered(row)) else {
                // Every row is longer than the header, which is for the reader of the rows to say.
                return data.checked_sub(1).filter(|&above| rows[above].cells().len() > 1 && has_keyword(rows[above]));
            };
            let block = (0..=last).rev().take_while(|&at| rows[last].index - rows[at].index == (last - at) as u32);
            block.max_by_key(|&at| self.count(rows[at], |_| true))
        })
    }

    /// A row with a word such as `job` over the times: the widest, and the lowest of those, before the data begin.
    fn header_by_keyword(&self, rows: &[Row<'_>]) -> Option<usize> {
        let (mut found, mut full_rows): (Option<usize>, _) = (None, 0);
        for (at, &row) in rows.iter().enumerate() {
            if self.is_data(row) {
                // A lone row of numbers may be a detail such as `Line, 3, Week, 12`.
                full_rows += usize::from(row.cells().len() > 2);
                if found.is_some() || full_rows == 2 {
                    break;
                }
            } else if row.cells().len() > 1
                && has_keyword(row)
                && (self.is_covered(row) || self.0.is_empty())
                && found.is_none_or(|found| {
                    !self.0.is_empty() && self.count(rows[found], |_| true) <= self.count(row, |_| true)
                })
                && !(found.is_some() && self.is_units(row))
            {
                found = Some(at);
            }
        }
        found
    }
}

fn has_keyword(row: Row<'_>) -> bool {
    let mut kinds = row.cells().take(64).filter_map(|(_, cell)| cell.text()).map(|text| Heading::new(text).kind);
    kinds.any(|kind| kind.names_jobs() || matches!(kind, Kind::Machine | Kind::Sublots))
}

/// A header such as `job, 10, 20, 30`, or `1, 2, 3` beside an empty corner.
fn numbers_machines(row: Row<'_>, next: Option<Row<'_>>) -> bool {
    let numbers: Vec<f64> = row.cells().filter_map(|(_, cell)| cell::whole(cell, Marks::default())).collect();
    let has_empty_corner = next.is_some_and(|next| next.first().0 < row.first().0);
    let counts =
        numbers.first().is_some_and(|&first| first <= 1.0) && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
    let named = row.first().1.text().is_some_and(|text| Kind::of(text).names_jobs() || Kind::of(text) == Kind::Machine);
    named && !numbers.is_empty() || has_empty_corner && counts
}
