//! The sheet Settings: options by name, for those that the user does not give.

use mombo_model::Error;
use mombo_model::message::{Result, quoted};
use mombo_notation::cell::Cell;
use mombo_notation::names::Names;
use mombo_notation::words::words;

use crate::option_table::{OPTIONS, OptionSpec};
use crate::sheet::{Row, Sheet};
use crate::{Options, Summary};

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
    /// Each one's name, value and place.
    entries: Vec<(&'static str, String, String)>,
}

impl SheetSettings {
    /// Whether any row of a sheet is a setting.
    pub(crate) fn are_on(sheet: &Sheet) -> bool {
        sheet.rows().take(200).any(|row| names().chain(FORBIDDEN).any(|known| known == name_of(row.first().1)))
    }

    pub(crate) fn read(sheet: &Sheet, summary: &mut Summary) -> Result<Self> {
        let mut settings = Self { file: sheet.file.clone(), entries: Vec::new() };
        let is_name = |cell: Cell<'_>| names().any(|known| known == name_of(cell));
        let rows: Vec<Row> = sheet.rows().take(1000).collect();
        // The names run down the first column, or along a row with the values under them.
        let pairs: Vec<_> =
            match rows.iter().position(|row| row.cells().len() > 1 && row.cells().all(|(_, cell)| is_name(cell))) {
                Some(top) => rows[top]
                    .cells()
                    .map(|(column, name)| {
                        (
                            name,
                            rows.get(top + 1).and_then(|row| Some((row.index, column, row.get(column)?))),
                            (rows[top].index, column),
                        )
                    })
                    .collect(),
                None => rows
                    .iter()
                    .map(|row| {
                        (
                            row.first().1,
                            row.get(row.first().0 + 1).map(|value| (row.index, row.first().0 + 1, value)),
                            (row.index, row.first().0),
                        )
                    })
                    .collect(),
            };
        for (written, value, (row, column)) in pairs {
            let refuse = |cause: &str, help: String| {
                Err(sheet.locate(
                    Error::new(format!("{} {cause}", quoted(&written.shown())), help).at(sheet.place(row, column)),
                ))
            };
            let (name, Some((row, column, value))) = (name_of(written), value) else { continue };
            let nearest = Names::new(names())
                .nearest(&name)
                .filter(|nearest| strsim::osa_distance(nearest, &name) <= 1 + name.len() / 7);
            match (names().find(|known| *known == name), nearest) {
                (Some(name), _) if settings.text(name).is_some() => return refuse("is set twice", "keep one".into()),
                (Some(name), _) => {
                    let text = match value {
                        Cell::Date { at, shows_time: true } if name == "start" => {
                            at.strftime("%Y-%m-%d %H:%M:%S").to_string()
                        }
                        _ => value.shown().into(),
                    };
                    settings.entries.push((name, text, sheet.place(row, column)));
                }
                _ if FORBIDDEN.contains(&name.as_str()) => {
                    return refuse(
                        "cannot be a setting, since it names a file or a server",
                        "delete the row, and give it with the command".into(),
                    );
                }
                (_, Some(nearest)) => return refuse("is not a setting", format!("did you mean {}?", quoted(nearest))),
                _ if name_of(value) == "value" => {}
                _ => summary.ignored.push(format!("the setting {}", quoted(&written.shown()))),
            }
        }
        let said: Vec<String> =
            settings.entries.iter().map(|(name, value, _)| format!("{name} {}", quoted(value))).collect();
        summary.notes.extend(
            (!said.is_empty())
                .then(|| format!("{} has {}, unless the options say otherwise", sheet.name(), said.join(", "))),
        );
        Ok(settings)
    }

    /// A setting as it is written.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.entries.iter().find(|entry| entry.0 == name).map(|entry| entry.1.as_str())
    }

    /// A setting as `read` understands it. An error names its cell.
    pub(crate) fn read_as<T>(&self, name: &str, read: impl FnOnce(&str) -> Result<T, Error>) -> Result<Option<T>> {
        let Some((_, value, place)) = self.entries.iter().find(|entry| entry.0 == name) else { return Ok(None) };
        read(value).map(Some).map_err(|error| error.at(place).in_file(&self.file))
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

fn names() -> impl Iterator<Item = &'static str> {
    OPTIONS.iter().filter(|spec| spec.is_setting()).map(|spec| spec.name)
}

/// `scenario-seed` for `Scenario seed:` and for `--scenario-seed`.
fn name_of(cell: Cell<'_>) -> String {
    match words(cell.text().unwrap_or_default()).join("-") {
        name if matches!(name.as_str(), "start-time" | "start-date" | "plan-start") => "start".into(),
        name => name,
    }
}
