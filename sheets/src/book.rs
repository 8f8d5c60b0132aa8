//! The sheets of a plant: those of a workbook or a text file, and those that files of their own stand for.

use std::rc::Rc;

use mombo_formats::NamedFile;
use mombo_model::message::{Result, counted, quoted, some_of};
use mombo_model::{Error, option, printable};
use mombo_notation::DateOrder;
use mombo_notation::date::WrittenTime;
use mombo_notation::names::{Names, key};

use crate::inquiry::Inquiry;
use crate::sheet::{Sheet, Visitor, delimited, workbook};
use crate::source::Source;
use crate::table::{Glance, Likeness};
use crate::{Ground, Options, Part, SheetSurvey, Summary, sorting};

/// The most cells of a workbook that are held.
const MAX_CELLS: usize = 16_000_000;

/// A sheet, and the part that it plays.
pub(crate) struct Tab {
    pub(crate) sheet: Sheet,
    pub(crate) part: Part,
    /// As an answer names it.
    pub(crate) name: String,
}

/// A file's cells, before any answer has had its say.
#[derive(Clone)]
pub(crate) enum Loaded {
    Text(Sheet),
    /// The names of all its sheets, and those sheets that may be wanted, each with whether it is hidden.
    Workbook {
        format: &'static str,
        names: Vec<(String, bool)>,
        sheets: Vec<(Sheet, bool)>,
    },
}

impl Loaded {
    pub(crate) fn text(text: &str, options: &Options) -> Result<Self> {
        if options.sheet.is_some() {
            return Err(Error::new("a text file has no sheets", format!("leave {} out", option("sheet"))));
        }
        delimited::read(text, options.separator).map(Self::Text)
    }

    pub(crate) fn cells(&self) -> usize {
        match self {
            Self::Text(sheet) => sheet.filled(),
            Self::Workbook { sheets, .. } => sheets.iter().map(|(sheet, _)| sheet.filled()).sum(),
        }
    }

    pub(crate) fn workbook(bytes: &[u8], options: &Options) -> Result<Self> {
        let mut loader = Loader { wanted: options.sheet.as_deref(), takes_hidden: true, ..Loader::default() };
        let format = workbook::visit(bytes, &mut loader)?;
        Ok(Self::Workbook { format, names: loader.names, sheets: loader.sheets })
    }
}

pub(crate) struct Book {
    pub(crate) orders: Tab,
    pub(crate) others: Vec<Tab>,
    /// The visible sheets that are not read, or have nothing under their headings.
    unread: Vec<Sheet>,
}

impl Book {
    fn of_table(sheet: Sheet, name: &str, ground: Ground, inquiry: &Inquiry) -> Self {
        enter(inquiry, name, false, Some(Part::Orders), ground);
        Self { orders: Tab { sheet, part: Part::Orders, name: name.into() }, others: Vec::new(), unread: Vec::new() }
    }

    pub(crate) fn of(loaded: Loaded, options: &Options, inquiry: &mut Inquiry, summary: &mut Summary) -> Result<Self> {
        match loaded {
            Loaded::Text(sheet) => {
                summary.layout.insert(0, sheet.origin.to_string());
                let name = if files(options).next().is_some() { "Orders" } else { "" };
                Ok(Self::of_table(sheet, name, Ground::Cells, inquiry))
            }
            Loaded::Workbook { format, names, sheets } => {
                summary.layout.push(format.to_owned());
                Self::of_workbook(&names, sheets, options, inquiry, summary)
            }
        }
    }

    /// The sheet that is asked for, or else every sheet that plays a part.
    fn of_workbook(
        names: &[(String, bool)],
        mut sheets: Vec<(Sheet, bool)>,
        options: &Options,
        inquiry: &mut Inquiry,
        summary: &mut Summary,
    ) -> Result<Self> {
        inquiry.titles = names.iter().map(|(name, _)| key(name)).collect();
        let visible = || names.iter().filter(|(_, is_hidden)| !is_hidden).map(|(name, _)| name);
        sorting::take_answers(&mut sheets, options.sheet.as_deref(), inquiry)?;
        let book = match &options.sheet {
            Some(wanted) => {
                // A sheet that is called 2 comes before the second one.
                let place = sheets.iter().position(|(sheet, _)| key(sheet.title()) == key(wanted));
                let numbered = wanted.parse::<usize>().ok().and_then(|number| names.get(number.checked_sub(1)?));
                let by_number =
                    || sheets.iter().position(|(sheet, _)| numbered.is_some_and(|it| it.0 == sheet.title()));
                let Some(place) = place.or_else(by_number) else {
                    let cause = format!("there is no sheet {}", quoted(wanted));
                    return Err(Error::new(cause, Names::new(visible()).advice(wanted, "sheets")));
                };
                let sheet = sheets.swap_remove(place).0;
                let name = sheet.title().to_owned();
                for (other, is_hidden) in names.iter().filter(|(other, _)| *other != name) {
                    enter(inquiry, other, *is_hidden, None, Ground::Answer);
                    inquiry.about_sheet(other);
                }
                inquiry.about_sheet(&name);
                Self::of_table(sheet, &name, Ground::Answer, inquiry)
            }
            None => Self::of_sheets(sheets, options, inquiry)?,
        };
        let used: Vec<&str> = book.tabs().map(|tab| tab.sheet.title()).collect();
        let listed = some_of(used.iter().map(|name| quoted(name)), 12);
        summary.layout.push(format!("{} {listed}", if used.len() > 1 { "sheets" } else { "sheet" }));
        let is_unused = |name: &str| !used.contains(&name) && Part::named(name) != Some(Part::Columns);
        summary.ignored.extend(visible().filter(|name| is_unused(name)).map(|name| format!("sheet {}", quoted(name))));
        let hidden = names.iter().filter(|(name, is_hidden)| *is_hidden && is_unused(name)).count();
        summary.ignored.extend((hidden > 0).then(|| counted(hidden, "hidden sheet")));
        Ok(book)
    }

    fn of_sheets(mut sheets: Vec<(Sheet, bool)>, options: &Options, inquiry: &mut Inquiry) -> Result<Self> {
        for (sheet, _) in &mut sheets {
            if Part::named(sheet.title()).is_none() && inquiry.about_sheet(sheet.title()).is_none() {
                options.range.into_iter().for_each(|range| sheet.crop(range));
            }
        }
        sheets.retain(|(sheet, _)| sheet.filled() > 0);
        let parts = sorting::parts(&sheets, inquiry)?;
        let (mut orders, mut others, mut unread) = (None, Vec::new(), Vec::new());
        for ((sheet, is_hidden), part) in sheets.into_iter().zip(parts) {
            let name = sheet.title().to_owned();
            match part {
                Some(part @ Part::Orders) => orders = Some(Tab { sheet, part, name }),
                Some(part) if says_anything(part, &sheet) => others.push(Tab { sheet, part, name }),
                _ if is_hidden => {}
                _ => unread.push(sheet),
            }
        }
        Ok(Self { orders: orders.expect("one sheet is the orders"), others, unread })
    }

    pub(crate) fn part(&self, wanted: Part) -> Option<&Tab> {
        self.others.iter().find(|tab| tab.part == wanted)
    }

    fn tabs(&self) -> impl Iterator<Item = &Tab> {
        std::iter::once(&self.orders).chain(&self.others)
    }

    /// Names the file that the sheets so far are in, and adds the files that stand for sheets.
    pub(crate) fn with_files(
        mut self,
        file: &str,
        options: &Options,
        inquiry: &mut Inquiry,
        summary: &mut Summary,
    ) -> Result<Self> {
        self.others.iter_mut().chain([&mut self.orders]).for_each(|tab| tab.sheet.file = file.to_owned());
        for (part, _, file) in files(options) {
            let replaced = self.others.extract_if(.., |tab| tab.part == part);
            summary.ignored.extend(replaced.map(|tab| format!("{}, for {}", tab.sheet.name(), printable(file.name()))));
            inquiry.sheets.borrow_mut().iter_mut().for_each(|sheet| sheet.part = sheet.part.filter(|&own| own != part));
            let tab = side_tab(part, file, options, inquiry, summary)?;
            if part == Part::Log || says_anything(part, &tab.sheet) {
                self.others.push(tab);
            } else {
                summary.ignored.push(format!("{}, which has no rows", printable(file.name())));
            }
        }
        self.others.sort_by_key(|tab| tab.part != Part::Products);
        let last = |sheet: &Sheet| sheet.rows().take(200).filter_map(|row| Some(row.cells().last()?.0)).max();
        inquiry.widths = self.tabs().map(|tab| (tab.name.clone(), last(&tab.sheet).unwrap_or(0))).collect();
        for tab in self.tabs().filter(|_| !self.others.is_empty()) {
            if tab.part.has_times() {
                inquiry.names.extend(Glance::at(&tab.sheet).timed_headings());
            } else if tab.part == Part::Changeovers {
                let cells = tab.sheet.rows().take(10_000).flat_map(|row| row.cells().take(4));
                inquiry.names.extend(cells.filter_map(|(_, cell)| cell.text()).map(key));
            }
        }
        Ok(self)
    }

    /// Enters every sheet's columns in the survey, as yet without roles.
    pub(crate) fn record(&self, inquiry: &Rc<Inquiry>) {
        self.unread
            .iter()
            .take(sorting::MOST_SHEETS)
            .for_each(|sheet| Glance::at(sheet).record(sheet.title(), inquiry));
        self.tabs().for_each(|tab| Glance::at(&tab.sheet).record(&tab.name, inquiry));
    }

    /// The order of day and month that all dates with a full year show, if any does.
    pub(crate) fn date_order(&self) -> Option<DateOrder> {
        let cells = self.tabs().flat_map(|tab| tab.sheet.rows().take(20_000)).flat_map(|row| row.cells());
        let texts = cells
            .filter_map(|(_, cell)| cell.text())
            .filter(|text| text.len() > 7 && (text.contains("/20") || text.contains("-20")));
        let has_year = |text: &&str| text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() == 4);
        let mut shown = texts.filter(has_year).filter_map(|text| WrittenTime::parse(text)?.order_shown());
        shown.next().filter(|&order| shown.all(|other| other == order))
    }
}

/// A sheet with nothing under its headings says nothing.
pub(crate) fn says_anything(part: Part, sheet: &Sheet) -> bool {
    part == Part::Settings || sheet.rows().nth(1).is_some()
}

/// Enters a sheet in the survey.
pub(crate) fn enter(inquiry: &Inquiry, name: &str, is_hidden: bool, part: Option<Part>, ground: Ground) {
    inquiry.sheets.borrow_mut().push(SheetSurvey { name: name.into(), is_hidden, part, ground, columns: Vec::new() });
}

/// The files that stand for sheets, each with its part and its option.
pub(crate) fn files(options: &Options) -> impl Iterator<Item = (Part, &'static str, &NamedFile)> {
    let files = [
        (Part::Products, "products", &options.products),
        (Part::Line, "line", &options.line),
        (Part::Changeovers, "changeovers", &options.changeovers),
        (Part::Shifts, "shifts", &options.shifts),
        (Part::Stops, "stops", &options.stops),
        (Part::Breakdowns, "breakdowns", &options.breakdowns),
        (Part::Log, "history", &options.history),
    ];
    files.into_iter().filter_map(|(part, name, file)| Some((part, name, file.as_ref()?)))
}

/// The sheet of a file that is given for one part: its only one, or the one that is named or looks like it.
pub(crate) fn side_tab(
    part: Part,
    file: &NamedFile,
    options: &Options,
    inquiry: &Inquiry,
    summary: &mut Summary,
) -> Result<Tab> {
    let mut own = Summary::default();
    let mut read = || match Source::open(file.bytes(), options, &mut own)? {
        Source::Json(_) => Err(Error::new("this must be a table, not JSON", "save it as CSV or XLSX")),
        Source::Text(text) => delimited::read(&text, None),
        Source::Workbook(bytes) => {
            let mut sheets = visible_sheets(&bytes)?;
            sheets.retain(|sheet| sheet.filled() > 0);
            let fit = |sheet: &Sheet| {
                let glance = Glance::at(sheet);
                let is_table = glance.likeness() == Likeness::Table;
                (Part::named(sheet.title()) == Some(part), part == Part::Log && glance.names_machines(), is_table)
            };
            let fits: Vec<_> = sheets.iter().map(fit).collect();
            match (0..sheets.len()).filter(|&place| Some(&fits[place]) == fits.iter().max()).collect::<Vec<_>>()[..] {
                [place] => Ok(sheets.swap_remove(place)),
                _ => {
                    Err(Error::new("it is unclear which sheet is meant", format!("name it {part:?}, or save it alone")))
                }
            }
        }
    };
    let mut sheet = read().map_err(|error| error.in_file(file.name()))?;
    sheet.file = file.name().into();
    summary.notes.extend(own.notes.into_iter().map(|note| format!("{} is {note}", printable(file.name()))));
    let name = format!("{part:?}");
    enter(inquiry, &name, false, Some(part), Ground::Answer);
    Ok(Tab { sheet, part, name })
}

/// Every visible sheet of a workbook.
pub(crate) fn visible_sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut loader = Loader::default();
    workbook::visit(bytes, &mut loader)?;
    Ok(loader.sheets.into_iter().map(|(sheet, _)| sheet).collect())
}

/// Loads a workbook's sheets, or the one that is wanted and the sheet Columns.
#[derive(Default)]
struct Loader<'a> {
    wanted: Option<&'a str>,
    takes_hidden: bool,
    /// Each with whether it is hidden.
    names: Vec<(String, bool)>,
    sheets: Vec<(Sheet, bool)>,
    cells: usize,
}

impl Visitor for Loader<'_> {
    fn wants(&mut self, name: &str, hidden: bool) -> bool {
        self.names.push((name.to_owned(), hidden));
        match self.wanted {
            Some(wanted) => {
                [key(wanted).as_str(), "columns"].contains(&&*key(name)) || wanted.parse() == Ok(self.names.len())
            }
            None => self.takes_hidden || !hidden,
        }
    }

    fn take(&mut self, sheet: Sheet) -> Result<()> {
        // Text weighs too, at the size of a cell for each so many bytes.
        self.cells += sheet.filled() + sheet.text_bytes() / 64;
        if self.cells > MAX_CELLS {
            let cause = format!("the sheets together are past the limit of {} million cells", MAX_CELLS / 1_000_000);
            return Err(Error::new(cause, format!("name the one to read with {}", option("sheet"))));
        }
        self.sheets.push((sheet, self.names.last().is_some_and(|&(_, is_hidden)| is_hidden)));
        Ok(())
    }
}
