//! The sheet Settings: options by name, for those that the user does not give.

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, Question};
use mombo_notation::cell::Cell;
use mombo_notation::date::WrittenTime;
use mombo_notation::names::{Names, key};
use mombo_notation::words::words;

use crate::book::Tab;
use crate::inquiry::Inquiry;
use crate::option_table::{OPTIONS, OptionSpec};
use crate::sheet::{Row, Sheet};
use crate::table::Heading;
use crate::{Answer, HiddenRows, Options, Part, Summary, vocabulary};

/// A workbook that is passed around must not choose what is read from, written to or spoken to.
const FORBIDDEN: [&str; 16] = [
    "output",
    "report",
    "schedule",
    "dispatch",
    "save-instance",
    "from",
    "history",
    "products",
    "changeovers",
    "shifts",
    "stops",
    "breakdowns",
    "coordinator",
    "token",
    "token-file",
    "state",
];

/// What a workbook's sheet Settings says. The reader has applied those about the instance.
#[derive(Debug, Clone, Default)]
pub struct SheetSettings {
    file: String,
    /// The name of the sheet, if there is one.
    sheet: Option<String>,
    entries: Vec<Setting>,
}

#[derive(Debug, Clone)]
struct Setting {
    name: &'static str,
    text: String,
    /// The cell of its value: in words, and by its row and column.
    place: String,
    at: (u32, u32),
}

impl SheetSettings {
    /// Whether any row of a sheet is a setting.
    pub(crate) fn are_on(sheet: &Sheet) -> bool {
        sheet.rows().take(200).any(|row| names().chain(FORBIDDEN).any(|known| known == name_of(row.first().1)))
    }

    pub(crate) fn read(tab: &Tab, inquiry: &Inquiry, summary: &mut Summary) -> Result<Self> {
        let sheet = &tab.sheet;
        let mut settings = Self { file: sheet.file.clone(), sheet: Some(sheet.title().into()), entries: Vec::new() };
        let answered = |cell: Cell<'_>| {
            let about = inquiry.about(&tab.name, Part::Settings).filter(|stated| !stated.is_weak);
            let about = about
                .filter(|stated| stated.answer.word.as_deref().is_some_and(|word| key(word) == key(&cell.shown())));
            about.inspect(|stated| stated.is_used.set(true)).last().map(|stated| stated.answer.meaning.as_str())
        };
        let pairs = pairs(sheet);
        for (place, &Pair { name: written, name_at, value, value_at }) in pairs.iter().enumerate() {
            let name = name_of(answered(written).map_or(written, Cell::Text));
            let is_left_out = answered(written).is_some() && matches!(&*name, "ignore" | "note");
            let refuse = |cause: &str, help: &str| {
                let error = Error::new(format!("{} {cause}", quoted(&written.shown())), help);
                Err(sheet.locate(error.at(sheet.place(name_at.0, name_at.1))))
            };
            let is_hidden = sheet.hidden_rows.contains(value_at.0) || sheet.hidden_columns.contains(value_at.1);
            let is_header = place == 0 && value.text().is_some_and(|text| !text.contains(|c: char| c.is_ascii_digit()));
            match names().find(|known| *known == name && !is_left_out) {
                Some(_) if is_hidden && inquiry.hidden_rows != Some(HiddenRows::Read) => {
                    inquiry.ask_about_hidden_rows(sheet, value_at, "a hidden setting may or may not count".into());
                }
                Some(name) if settings.text(name).is_some() => return refuse("is set twice", "keep one"),
                Some(name) => {
                    let text = match (answered(value), value) {
                        (Some(word), _) => word.into(),
                        (_, Cell::Date { at, shows_time: true }) => at.strftime("%Y-%m-%d %H:%M:%S").to_string(),
                        _ => value.shown().into(),
                    };
                    let place = sheet.place(value_at.0, value_at.1);
                    settings.entries.push(Setting { name, text, place, at: value_at });
                }
                None if FORBIDDEN.contains(&name.as_str()) => {
                    let cause = "cannot be a setting, since it names a file or a server";
                    return refuse(cause, "delete the row, and give it with the command");
                }
                None if is_hidden || is_header && nearest(&name).is_none() => {}
                None if is_left_out || vocabulary::is_note(Part::Settings, &Heading::new(&written.shown())) => {
                    summary.ignored.push(format!("the setting {}", quoted(&written.shown())));
                }
                None => ask(tab, inquiry, &pairs[place], &name),
            }
        }
        let said: Vec<String> =
            settings.entries.iter().map(|Setting { name, text, .. }| format!("{name} {}", quoted(text))).collect();
        summary.notes.extend(
            (!said.is_empty())
                .then(|| format!("{} has {}, unless the options say otherwise", sheet.name(), said.join(", "))),
        );
        Ok(settings)
    }

    /// A setting as it is written.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.named(name).map(|setting| setting.text.as_str())
    }

    fn named(&self, name: &str) -> Option<&Setting> {
        self.entries.iter().find(|setting| setting.name == name)
    }

    pub(crate) fn sheet(&self) -> Option<&str> {
        self.sheet.as_deref()
    }

    /// Writes a setting into the `sheet` that these were read from: in its own cell, or else behind the others.
    pub(crate) fn write(&self, sheet: &mut Sheet, name: &str, value: Cell<'_>) -> Result<()> {
        if let Some(setting) = self.named(name) {
            return sheet.put([(setting.at, value)]);
        }
        let last = pairs(sheet).last().map(|pair| (pair.name_at, pair.value_at));
        let (name_at, value_at) = match last {
            Some(((top, column), (below, _))) if top != below => {
                sheet.insert_column(column + 1);
                ((top, column + 1), (below, column + 1))
            }
            _ => {
                let (row, column) = last.map_or((0, 0), |((row, column), _)| (row + 1, column));
                sheet.insert_row(row);
                ((row, column), (row, column + 1))
            }
        };
        let (initial, rest) = name.split_at(1);
        sheet.put([(name_at, Cell::Text(&(initial.to_uppercase() + &rest.replace('-', " ")))), (value_at, value)])
    }

    /// A setting as `read` understands it. An error names its cell.
    pub(crate) fn read_as<T>(&self, name: &str, read: impl FnOnce(&str) -> Result<T, Error>) -> Result<Option<T>> {
        let Some(Setting { text, place, .. }) = self.named(name) else { return Ok(None) };
        read(text).map(Some).map_err(|error| error.at(place).in_file(&self.file))
    }

    /// `options`, with those settings that `counts` picks where it has none of its own.
    pub(crate) fn behind(&self, options: &Options, counts: impl Fn(&OptionSpec) -> bool) -> Result<Options> {
        let mut options = options.clone();
        for spec in OPTIONS.iter().filter(|spec| counts(spec)) {
            if !(spec.is_set)(&options) {
                self.read_as(spec.name, |text| (spec.set)(&mut options, text))?;
            }
        }
        Ok(options)
    }
}

/// A setting's name and its value, each with its row and column.
struct Pair<'a> {
    name: Cell<'a>,
    name_at: (u32, u32),
    value: Cell<'a>,
    value_at: (u32, u32),
}

/// The names run down the first column, or along a row with the values under them.
fn pairs(sheet: &Sheet) -> Vec<Pair<'_>> {
    let rows: Vec<Row> = sheet.rows().take(1000).collect();
    let is_name = |(_, cell)| names().any(|known| known == name_of(cell));
    match rows.windows(2).find(|pair| pair[0].cells().len() > 1 && pair[0].cells().all(is_name)) {
        Some(&[top, below]) => {
            let pair = |(column, name)| {
                Some(Pair {
                    name,
                    name_at: (top.index, column),
                    value: below.get(column)?,
                    value_at: (below.index, column),
                })
            };
            top.cells().filter_map(pair).collect()
        }
        _ => rows.into_iter().filter_map(pair_in_row).collect(),
    }
}

fn pair_in_row(row: Row<'_>) -> Option<Pair<'_>> {
    let (column, name) = row.first();
    Some(Pair { name, name_at: (row.index, column), value: row.get(column + 1)?, value_at: (row.index, column + 1) })
}

/// The setting that a name is a slip of the hand for.
fn nearest(name: &str) -> Option<&'static str> {
    Names::new(names()).nearest(name).filter(|nearest| strsim::osa_distance(nearest, name) <= 1 + name.len() / 7)
}

/// Asks about a setting that is not known. A date is likely the start, and a share the spread.
fn ask(tab: &Tab, inquiry: &Inquiry, pair: &Pair<'_>, name: &str) {
    let (word, (row, column)) = (pair.name.shown().into_owned(), pair.name_at);
    let is_share = crate::share(&pair.value.shown()).is_ok_and(|share| 0.0 < share && share < 1.0);
    let is_date = WrittenTime::of_cell(pair.value).is_some_and(|written| written.has_day());
    let usual = if is_date { Some("start") } else { is_share.then_some("spread") };
    let is_set = |setting: &&str| pairs(&tab.sheet).iter().any(|other| name_of(other.name) == *setting);
    let likely = nearest(name).or(usual.filter(|setting| !is_set(setting)));
    let (cause, letters) = (format!("{} is not a setting", quoted(&word)), tab.sheet.letters(column));
    let about = Answer {
        sheet: Some(tab.name.clone()),
        column: Some(letters.clone()),
        word: Some(word),
        meaning: String::new(),
    };
    let question = Question { column: letters, place: tab.sheet.place(row, column), cause, ..Question::default() };
    inquiry.ask_about(about, likely.into_iter().chain(["ignore"]).map(String::from).collect(), question);
}

fn names() -> impl Iterator<Item = &'static str> {
    OPTIONS.iter().filter(|spec| spec.is_setting()).map(|spec| spec.name)
}

/// `scenario-seed` for `Scenario seed:` and for `--scenario-seed`.
fn name_of(cell: Cell<'_>) -> String {
    match words(cell.text().unwrap_or_default()).join("-") {
        name if matches!(name.as_str(), "start-time" | "start-date" | "plan-start") => "start".into(),
        name if name.split('-').any(|word| matches!(word, "crew" | "crews")) && !name.ends_with("name") => {
            "crew".into()
        }
        name => name,
    }
}
