//! From a file's bytes to an instance, by the reader that suits them.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::rc::Rc;

use mombo_formats::{stem, unreadable};
use mombo_model::message::Result;
use mombo_model::{Error, Instance, option};
use mombo_notation::names::jobs_named;
use mombo_notation::{Clock, Unit, WallTime};
use mombo_plan::{Asked, Remarks, Request};

use crate::book::{self, Book, Loaded};
use crate::comparison::AsPlanned;
use crate::first_release::reading_changes;
use crate::history::History;
use crate::inquiry::Inquiry;
use crate::opened::{Content, Tables, no_table};
use crate::settings::SheetSettings;
use crate::source::Source;
use crate::table::{self, Context};
use crate::{Batches, Entries, Options, Part, Scope, Summary, Survey, plant, public};

/// An instance, and how its file was understood.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reading {
    /// The instance, in the shape that the options and a workbook's settings give it.
    pub instance: Instance,
    /// What to tell the user.
    pub summary: Summary,
    /// A workbook's settings, of which some are about the search and the questions.
    pub settings: SheetSettings,
    /// A table's orders and products, as a form shows them.
    pub entries: Entries,
    /// The batch sizes that are ranges.
    pub batches: Batches,
}

impl Reading {
    /// The search that `given` asks for, with the workbook's settings where it says nothing.
    #[doc(hidden)]
    pub fn request(&self, given: &Options) -> Result<Request> {
        let mut request = self.settings.behind(given, |spec| spec.scope == Scope::Search)?.request;
        request.asked = self.asked(given)?;
        let Summary { file, ignored, notes, .. } = self.summary.clone();
        request.remarks = Remarks { file, ignored, notes };
        Ok(request)
    }

    /// The questions that `given` asks, with the workbook's settings where it says nothing.
    #[doc(hidden)]
    pub fn asked(&self, given: &Options) -> Result<Asked> {
        let asked = self
            .settings
            .behind(given, |spec| matches!(spec.name, "current" | "deadline" | "quote" | "expedite"))?
            .request
            .asked;
        // A time of day alone may have got its date from the workbook, so the instance knows the start best.
        Ok(Asked { start: Clock::of(&self.instance, None)?.start(), ..asked })
    }
}

/// Reads an instance in any format. `name` stands for the file in messages, and its stem names the instance.
///
/// Where something could change the plan and is not understood, the error has [questions](Error::questions).
pub fn read(name: &str, content: impl Read, options: &Options) -> Result<Reading> {
    survey(name, content, options).1
}

/// As [`read`], with what each sheet and column was taken for, even if the file cannot be read.
pub fn survey(name: &str, mut content: impl Read, options: &Options) -> (Survey, Result<Reading>) {
    let mut survey = Survey::default();
    let reading = read_any(name, &mut content, options, &mut survey);
    let reading = reading.map(|reading| {
        let changes = reading_changes(&survey, reading.instance.shop());
        Reading { instance: reading.instance.with_reading_changes(changes), ..reading }
    });
    (survey, reading.map_err(|error| error.in_file(name)))
}

/// Reads the instance at `path`.
pub fn read_path(path: &Path, options: &Options) -> Result<Reading> {
    let name = path.to_string_lossy();
    read(&name, File::open(path).map_err(|error| unreadable(error).in_file(&name))?, options)
}

/// Applies `options` to an instance that is in memory, as if it had been read from JSON.
pub fn reshaped(instance: Instance, options: &Options) -> Result<Reading> {
    let summary = Summary { layout: vec!["in memory".into()], ..Summary::of(instance.name()) };
    of_instance(instance, false, options, summary)
}

fn read_any(file: &str, content: &mut dyn Read, options: &Options, survey: &mut Survey) -> Result<Reading> {
    let (name, mut summary) = (stem(file), Summary::of(file));
    let content = match Source::open(content, options, &mut summary)? {
        Source::Json(mut reader) => {
            summary.layout.insert(0, "JSON".into());
            let instance = mombo_formats::instance::parse(&mut reader, &name, &mut summary.ignored)?;
            return of_instance(instance, false, options, summary);
        }
        Source::Text(text) if public::recognises(&text) && options.separator.is_none() => {
            return of_instance(public::read(&text, &name, options, &mut summary)?, true, options, summary);
        }
        Source::Text(text) => Content::Text(text),
        Source::Workbook(bytes) => Content::Workbook(bytes),
    };
    Tables { content, summary }.read(options, survey)
}

pub(crate) fn of_sheets(
    loaded: Loaded,
    file: &str,
    options: &Options,
    shared: &mut Rc<Inquiry>,
    mut summary: Summary,
) -> Result<Reading> {
    let inquiry = Rc::get_mut(shared).expect("no table has it yet");
    let book = Book::of(loaded, options, inquiry, &mut summary)?;
    if options.pick.is_some() {
        let help = format!("leave {} out; {} chooses a workbook's sheet", option("pick"), option("sheet"));
        return Err(Error::new("a table holds one instance", help));
    }
    let mut book = book.with_files(file, options, inquiry, &mut summary)?;
    let settings = book.part(Part::Settings).map(|tab| SheetSettings::read(tab, inquiry, &mut summary));
    let settings = settings.transpose()?.unwrap_or_default();
    // The start is read below, once the workbook has shown whether its dates have the day or the month first.
    let is_of_today = |name| options.as_planned.is_some() && matches!(name, "first" | "batch-size");
    let mut options = settings
        .behind(options, |spec| spec.scope != Scope::Search && spec.name != "start" && !is_of_today(spec.name))?;
    options.range.into_iter().for_each(|range| book.orders.sheet.crop(range));
    inquiry.add_short_forms(&options);
    if settings.text("unit").is_some() {
        inquiry.forget_units_of_time();
    }
    book.record(shared);
    let order = options.dates.or_else(|| book.date_order());
    let stated = settings.read_as("start", |text| WallTime::read(text, order, options.present()));
    if let Some(AsPlanned { now, .. }) = &mut options.as_planned {
        let stated = stated.clone().ok().flatten();
        *now = now.map(|now| now.or_on_day_of(stated)).or(stated);
    }
    options.start = match options.start {
        // A time of day alone is on the day that the settings give.
        Some(start) => Some(start.or_on_day_of(stated.ok().flatten())),
        None => stated?,
    };
    options.start = options.start.map(|start| start.in_zone(&options.zone()));
    let (instance, entries, batches) = plant::read(book, &stem(file), &options, order, shared, &mut summary)?;
    summary.notes.extend(batches.note());
    Ok(Reading { entries, batches, ..shaped(instance, &options, Some(settings), summary)? })
}

/// An instance that came from no table. `is_matrix` says that it came from a text file of the literature.
fn of_instance(instance: Instance, is_matrix: bool, options: &Options, mut summary: Summary) -> Result<Reading> {
    if !options.changes.is_empty() {
        return Err(no_table());
    }
    let for_tables = [
        ("sheet", options.sheet.is_some()),
        ("batch-size", options.batch_sizes.is_some()),
        ("range", options.range.is_some()),
        ("column", !options.columns.is_empty() && options.history.is_none()),
        ("machines", options.machines.is_some()),
        ("ignore", options.ignore.is_some()),
        ("job-column", options.job_column.is_some()),
        ("sublots-column", options.sublots_column.is_some()),
        ("rows", options.rows.is_some() && !is_matrix),
        ("pick", options.pick.is_some() && !is_matrix),
    ];
    let parts = book::files(options).map(|(part, name, _)| (name, part != Part::Log));
    if let Some((name, _)) = for_tables.into_iter().chain(parts).find(|&(_, given)| given) {
        let name = option(name);
        return Err(Error::new(format!("{name} does not apply to a file of this kind"), format!("leave {name} out")));
    }
    let mut instance = in_unit(instance, options.unit)?;
    if let Some(file) = &options.history {
        let inquiry = Rc::new(Inquiry::new(options, &[]));
        let tab = book::side_tab(Part::Log, file, options, &inquiry, &mut summary)?;
        let notation = options.for_notation(options.dates);
        let resample = || {
            let frame = table::list(&tab, &inquiry, Context::new(options))?;
            inquiry.check_answers()?;
            History::read(&frame, &notation, &mut summary)?.apply(instance, &mut summary.notes)
        };
        instance = inquiry.settle(resample())?;
    }
    shaped(instance, options, None, summary)
}

/// Gives a unit to an instance that states none.
fn in_unit(instance: Instance, unit: Option<Unit>) -> Result<Instance> {
    match (Unit::of(&instance), unit) {
        (Some(stated), Some(unit)) if stated != unit => {
            let cause = format!("the file says that its times are in {}", stated.plural());
            Err(Error::new(cause, format!("leave {} out", option("unit"))))
        }
        (None, Some(unit)) => Ok(instance.with_unit(Some(unit.to_string()))),
        _ => Ok(instance),
    }
}

/// A table has settings, even if they are empty.
fn shaped(
    instance: Instance,
    options: &Options,
    settings: Option<SheetSettings>,
    mut summary: Summary,
) -> Result<Reading> {
    let (is_table, settings) = (settings.is_some(), settings.unwrap_or_default());
    let mut shape = options.shape.clone();
    if let Some(names) = &options.first {
        // Those that the sheet says are running come before any that the user adds.
        let named = jobs_named(&instance, names).map_err(|error| error.at(option("first")))?;
        let running = instance.first().iter().filter(|job| is_table && !named.contains(job));
        shape.first = Some(running.copied().chain(named.iter().copied()).collect());
    }
    let labels = options.with_clock(instance.labels());
    let instance = shape.apply(instance.with_labels(labels)?, &mut summary.notes)?;
    Ok(Reading { instance, summary, settings, entries: Entries::default(), batches: Batches::default() })
}
