//! Which sheet is which: the one table of a file, or the parts of a plant in a workbook and in files of their own.

use mombo_formats::NamedFile;
use mombo_model::message::{Result, quoted, some_of};
use mombo_model::{Error, option, option_as, printable};
use mombo_notation::DateOrder;
use mombo_notation::date::WrittenTime;
use mombo_notation::names::{Names, key};
use mombo_notation::words::{Phrases, words};

use crate::settings::SheetSettings;
use crate::sheet::{Sheet, Visitor, delimited, workbook};
use crate::source::Source;
use crate::table::{self, Heading, Likeness};
use crate::{Options, Summary};

/// The most cells of a workbook that are held.
const MAX_CELLS: usize = 16_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Orders,
    Products,
    Line,
    Changeovers,
    Shifts,
    Stops,
    Breakdowns,
    Log,
    Settings,
}

const NAMES: [(Part, Phrases); 9] = [
    (
        Part::Orders,
        Phrases(
            "orders, order, jobs, job, work orders, production orders, open orders, order book, order list, \
             job list, auftrage, commandes, pedidos",
        ),
    ),
    (
        Part::Products,
        Phrases(
            "products, product, routing, routings, routes, parts, items, articles, recipes, times, process times, \
             processing times, cycle times, produkte, artikel, arbeitsplan",
        ),
    ),
    (
        Part::Line,
        Phrases("line, machines, stations, resources, equipment, work centers, work centres, linie, maschinen"),
    ),
    (
        Part::Changeovers,
        Phrases(
            "changeovers, changeover, change overs, change over, setups, setup matrix, setup times, set ups, \
             colour changes, color changes, rustzeiten, rustmatrix",
        ),
    ),
    (
        Part::Shifts,
        Phrases(
            "shifts, shift, shift plan, shift pattern, shift patterns, shift calendar, calendar, working hours, \
             working times, schichten",
        ),
    ),
    (
        Part::Stops,
        Phrases(
            "stops, planned stops, holidays, maintenance, planned maintenance, planned downtime, shutdowns, \
             closures, feiertage, wartung",
        ),
    ),
    (
        Part::Breakdowns,
        Phrases(
            "breakdowns, breakdown, breakdown log, failures, failure log, faults, fault log, downtime, downtimes, \
             downtime log, storungen",
        ),
    ),
    (
        Part::Log,
        Phrases("log, logs, history, time log, production log, measurements, measured times, actuals, time study"),
    ),
    (Part::Settings, Phrases("settings, options, parameters, config, configuration, einstellungen")),
];

impl Part {
    /// The part that a workbook's sheet is named as. A sheet of changeovers may have its machine in its name too.
    fn of(sheet: &Sheet) -> Option<Self> {
        let name = Heading::new(sheet.title()).label;
        let named = NAMES.iter().find(|(_, phrases)| phrases.rank(&name).is_some()).map(|&(part, _)| part);
        let has_changeovers =
            || words(&name).iter().any(|word| matches!(word.as_str(), "changeover" | "changeovers" | "setups"));
        // Workbooks have long had a log of their changes, and settings of their own.
        named.or_else(|| has_changeovers().then_some(Self::Changeovers)).filter(|part| match part {
            Self::Log => {
                table::likeness_as_log(sheet) == Likeness::Table
                    || sheet.rows().nth(1).is_none()
                    || table::likeness(sheet) == Likeness::Table
            }
            Self::Settings => SheetSettings::are_on(sheet),
            _ => true,
        })
    }
}

pub(crate) struct Book {
    pub(crate) jobs: Sheet,
    pub(crate) products: Option<Sheet>,
    pub(crate) parts: Vec<(Part, Sheet)>,
    /// There is more than a table and its log.
    pub(crate) is_plant: bool,
}

impl Book {
    fn of_table(jobs: Sheet) -> Self {
        Self { jobs, products: None, parts: Vec::new(), is_plant: false }
    }

    pub(crate) fn of_text(text: &str, options: &Options, summary: &mut Summary) -> Result<Self> {
        if options.sheet.is_some() {
            return Err(Error::new("a text file has no sheets", format!("leave {} out", option("sheet"))));
        }
        let sheet = delimited::read(text, options.separator)?;
        summary.layout.insert(0, sheet.origin.to_string());
        Ok(Self::of_table(sheet))
    }

    /// The sheet that is asked for; else a plant, if the sheets are named so; else the one sheet with a table.
    pub(crate) fn of_workbook(bytes: &[u8], options: &Options, summary: &mut Summary) -> Result<Self> {
        let mut loader = Loader { wanted: options.sheet.as_deref(), ..Loader::default() };
        let format = workbook::visit(bytes, &mut loader)?;
        let Loader { names, mut sheets, .. } = loader;
        let book = match &options.sheet {
            // A sheet that is called 2 comes before the second one.
            Some(wanted) => {
                match sheets.iter().position(|sheet| key(sheet.title()) == key(wanted)).or(sheets.first().map(|_| 0)) {
                    Some(place) => Self::of_table(sheets.swap_remove(place)),
                    None => {
                        return Err(Error::new(
                            format!("there is no sheet {}", quoted(wanted)),
                            Names::new(&names).advice(wanted, "sheets"),
                        ));
                    }
                }
            }
            None => {
                sheets
                    .iter_mut()
                    .filter(|sheet| Part::of(sheet).is_none())
                    .for_each(|sheet| options.range.into_iter().for_each(|range| sheet.crop(range)));
                Self::of_sheets(sheets)?
            }
        };
        let used: Vec<&str> = book.sheets().map(Sheet::title).collect();
        let listed = some_of(used.iter().map(|name| quoted(name)), 12);
        summary
            .layout
            .extend([format.to_owned(), format!("{} {listed}", if used.len() > 1 { "sheets" } else { "sheet" })]);
        for name in names.iter().filter(|name| !used.contains(&name.as_str())) {
            summary.ignored.push(format!("sheet {}", quoted(name)));
            let known = NAMES.iter().filter_map(|(_, phrases)| phrases.0.split(", ").next());
            let near = known.filter(|_| options.sheet.is_none()).find(|known| {
                known.len() > 4
                    && (1..=2).contains(&strsim::osa_distance(known, &key(name)))
                    && !known.starts_with(&key(name))
            });
            summary.notes.extend(
                near.map(|near| format!("sheet {} is left out; if it holds the {near}, name it so", quoted(name))),
            );
        }
        Ok(book)
    }

    fn of_sheets(mut sheets: Vec<Sheet>) -> Result<Self> {
        sheets.retain(|sheet| sheet.filled() > 0);
        let parts: Vec<Option<Part>> = sheets.iter().map(Part::of).collect();
        let named = |part| parts.iter().position(|found| *found == Some(part));
        let others: Vec<usize> = (0..sheets.len()).filter(|&place| parts[place].is_none()).collect();
        let unnamed_table = || {
            best(&sheets, &others, table::likeness)
                .ok()
                .filter(|&place| table::likeness(&sheets[place]) == Likeness::Table)
        };
        let describes_line = |part: &Part| !matches!(part, Part::Orders | Part::Products | Part::Log);
        let jobs = named(Part::Orders).or_else(|| {
            parts.iter().flatten().any(describes_line).then(|| unnamed_table().or(named(Part::Products)))?
        });
        let Some(jobs) = jobs.filter(|&jobs| (0..sheets.len()).any(|place| place != jobs && parts[place].is_some()))
        else {
            let place = best(&sheets, &Vec::from_iter(0..sheets.len()), table::likeness)?;
            return Ok(Self::of_table(sheets.swap_remove(place)));
        };
        let mut named: Vec<(Option<Part>, Sheet)> = parts.into_iter().zip(sheets).collect();
        let mut book = Self { is_plant: true, ..Self::of_table(named.remove(jobs).1) };
        for (part, sheet) in named.into_iter().filter_map(|(part, sheet)| Some((part?, sheet))) {
            let earlier = if part == Part::Orders { Some(&book.jobs) } else { book.part(part) };
            if let Some(earlier) = earlier.filter(|_| !matches!(part, Part::Changeovers | Part::Stops)) {
                let cause = format!(
                    "the sheets {} and {} are named as the same part of a plant",
                    quoted(earlier.title()),
                    quoted(sheet.title())
                );
                return Err(Error::new(
                    cause,
                    format!("rename or hide one, or read a sheet alone with {}", option("sheet")),
                ));
            }
            book.add(part, sheet);
        }
        Ok(book)
    }

    /// A sheet with nothing under its headings says nothing.
    fn add(&mut self, part: Part, sheet: Sheet) {
        match part {
            _ if part != Part::Settings && sheet.rows().nth(1).is_none() => {}
            Part::Products => self.products = Some(sheet),
            _ => self.parts.push((part, sheet)),
        }
    }

    pub(crate) fn part(&self, wanted: Part) -> Option<&Sheet> {
        let products = self.products.as_ref().filter(|_| wanted == Part::Products);
        products.or(self.parts.iter().find(|(part, _)| *part == wanted).map(|(_, sheet)| sheet))
    }

    fn sheets(&self) -> impl Iterator<Item = &Sheet> {
        std::iter::once(&self.jobs).chain(&self.products).chain(self.parts.iter().map(|(_, sheet)| sheet))
    }

    /// Names the file that the sheets so far are in, and adds the files that stand for sheets.
    pub(crate) fn with_files(mut self, file: &str, options: &Options, summary: &mut Summary) -> Result<Self> {
        let others = self.products.iter_mut().chain(self.parts.iter_mut().map(|(_, sheet)| sheet));
        others.chain([&mut self.jobs]).for_each(|sheet| sheet.file = file.to_owned());
        for (part, _, file) in files(options) {
            let sheet = side_sheet(part, file, options, summary)?;
            summary
                .ignored
                .extend(self.part(part).map(|replaced| format!("{}, for {}", replaced.name(), printable(file.name()))));
            self.parts.retain(|(other, _)| *other != part);
            if part != Part::Log && sheet.rows().nth(1).is_none() {
                summary.ignored.push(format!("{}, which has no rows", printable(file.name())));
            }
            self.is_plant |= part != Part::Log;
            if part == Part::Log { self.parts.push((part, sheet)) } else { self.add(part, sheet) }
        }
        Ok(self)
    }

    /// The order of day and month that all dates with a full year show, if any does.
    pub(crate) fn date_order(&self) -> Option<DateOrder> {
        let cells = self.sheets().flat_map(|sheet| sheet.rows().take(20_000)).flat_map(|row| row.cells());
        let texts = cells
            .filter_map(|(_, cell)| cell.text())
            .filter(|text| text.len() > 7 && (text.contains("/20") || text.contains("-20")));
        let has_year = |text: &&str| text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() == 4);
        let mut shown = texts.filter(has_year).filter_map(|text| WrittenTime::parse(text)?.order_shown());
        shown.next().filter(|&order| shown.all(|other| other == order))
    }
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
pub(crate) fn side_sheet(part: Part, file: &NamedFile, options: &Options, summary: &mut Summary) -> Result<Sheet> {
    let mut own = Summary::default();
    let mut read = || match Source::open(file.bytes(), options, &mut own)? {
        Source::Json(_) => Err(Error::new("this must be a table, not JSON", "save it as CSV or XLSX")),
        Source::Text(text) => delimited::read(&text, None),
        Source::Workbook(bytes) => {
            let mut sheets = visible_sheets(&bytes)?;
            sheets.retain(|sheet| sheet.filled() > 0);
            let likeness = if part == Part::Log { table::likeness_as_log } else { table::likeness };
            let place = sheets
                .iter()
                .position(|sheet| Part::of(sheet) == Some(part))
                .map_or_else(|| best(&sheets, &Vec::from_iter(0..sheets.len()), likeness), Ok);
            let unclear =
                |_| Error::new("it is unclear which sheet is meant", format!("name it {part:?}, or save it alone"));
            Ok(sheets.swap_remove(place.map_err(unclear)?))
        }
    };
    let mut sheet = read().map_err(|error| error.in_file(file.name()))?;
    sheet.file = file.name().into();
    summary.notes.extend(own.notes.into_iter().map(|note| format!("{} is {note}", printable(file.name()))));
    Ok(sheet)
}

/// The place of the only one among `places` that is most like what is sought.
fn best(sheets: &[Sheet], places: &[usize], likeness: fn(&Sheet) -> Likeness) -> Result<usize> {
    let rated: Vec<Likeness> =
        places.iter().map(|&place| if places.len() > 1 { likeness(&sheets[place]) } else { Likeness::Table }).collect();
    let most = rated.iter().max();
    let rivals: Vec<usize> =
        places.iter().zip(&rated).filter(|(_, rating)| Some(*rating) == most).map(|(&place, _)| place).collect();
    let listed = some_of(rivals.iter().map(|&place| quoted(sheets[place].title())), 12);
    let cause = match rivals[..] {
        [only] => return Ok(only),
        [] => {
            return Err(Error::new(
                "every visible sheet is empty",
                format!("fill in a row for each job, or name a hidden sheet with {}", option("sheet")),
            ));
        }
        _ if most > Some(&Likeness::Prose) => format!("the sheets {listed} each hold a table"),
        _ => format!("none of the sheets {listed} holds a table of times"),
    };
    Err(Error::new(cause, format!("choose one, as in {}", option_as("sheet", quoted(sheets[rivals[0]].title())))))
}

/// Every visible sheet of a workbook.
pub(crate) fn visible_sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut loader = Loader::default();
    workbook::visit(bytes, &mut loader)?;
    Ok(loader.sheets)
}

/// Loads the visible sheets, or the one that is wanted.
#[derive(Default)]
struct Loader<'a> {
    wanted: Option<&'a str>,
    names: Vec<String>,
    sheets: Vec<Sheet>,
    cells: usize,
}

impl Visitor for Loader<'_> {
    fn wants(&mut self, name: &str, hidden: bool) -> bool {
        self.names.push(name.to_owned());
        self.wanted.map_or(!hidden, |wanted| key(wanted) == key(name) || wanted.parse() == Ok(self.names.len()))
    }

    fn take(&mut self, sheet: Sheet) -> Result<()> {
        // Text weighs too, at the size of a cell for each so many bytes.
        self.cells += sheet.filled() + sheet.text_bytes() / 64;
        if self.cells > MAX_CELLS {
            let cause = format!("the sheets together are past the limit of {} million cells", MAX_CELLS / 1_000_000);
            return Err(Error::new(cause, format!("name the one to read with {}", option("sheet"))));
        }
        self.sheets.push(sheet);
        Ok(())
    }
}
