//! Workbooks of stored results and studies, which release 0.1.0 may have read in another way.
//!
//! It left some columns out, dropped units that it did not know, and asked about nothing.

use mombo_model::message::{Result, quoted};
use mombo_model::{Question, Shop, option_as};
use mombo_notation::Unit;
use mombo_plan::StoredSolution;

use crate::{Answer, ColumnSurvey, Options, Part, Reading, Role, SheetSurvey, Survey, survey};

/// An answer may bring a sheet in, which then has questions of its own.
const MOST_ROUNDS: usize = 3;

/// All that it read of a table alone. It took these as they are taken today.
const OF_A_TABLE: [Role; 12] = {
    use Role::{Deviation, High, Ignore, Job, Low, Machine, MachineName, Note, Product, Step, Sublots, Time};
    [Ignore, Note, Job, Product, Sublots, Machine, Low, High, Deviation, MachineName, Step, Time]
};

/// The roles that it had on no sheet.
const UNKNOWN: [Role; 15] = {
    use Role::{ActualEnd, Unit, ValidFrom, ValidTo, Week};
    use Role::{BaseQuantity, Cleanup, Efficiency, Enabled, FixedTime, Monday, Period, Priority, Remaining, Repeat};
    [
        BaseQuantity,
        Unit,
        Remaining,
        ActualEnd,
        FixedTime,
        Efficiency,
        Cleanup,
        Priority,
        ValidFrom,
        ValidTo,
        Enabled,
        Period,
        Week,
        Repeat,
        Monday,
    ]
};

/// What is read by other rules today, for a plant that has one of these sheets or columns.
const OTHER_RULES: [(&[Part], &[Role], &str); 5] = [
    (&[Part::Shifts, Part::Overtime, Part::Stops], &[], "shifts and stops are read by new rules"),
    (&[], &[Role::Due, Role::Release, Role::DownUntil], "a date means what it shows, in the plant's time zone"),
    (&[Part::Log, Part::Breakdowns], &[], "a log's quantities, time zones and overlaps count"),
    (&[Part::Changeovers], &[Role::Setup], "changeovers and setups are read by new rules"),
    (&[], &[Role::Quantity, Role::Status, Role::Done, Role::Weight], "quantities and states are read by new rules"),
];

/// What a file holds that the release may have read in another way, the likeliest first.
pub(crate) fn reading_changes(survey: &Survey, shop: &Shop) -> Vec<String> {
    let sheets = || survey.sheets.iter().filter(|sheet| sheet.part.is_some());
    let columns = || sheets().flat_map(|sheet| &sheet.columns);
    let is_alone = sheets().count() == 1;
    let mut changes = Vec::new();
    if shop.has_lists() && sheets().next().is_some() {
        changes.push("a choice of machines, a crew and orders that wait for others are planned".into());
    }
    changes.extend(survey.sheets.iter().filter_map(sheet_change));
    changes.extend(columns().filter_map(|column| column_change(column, is_alone)));
    for (parts, roles, change) in OTHER_RULES.into_iter().filter(|_| !is_alone) {
        let has_part = sheets().any(|sheet| sheet.part.is_some_and(|part| parts.contains(&part)));
        if has_part || columns().any(|column| column.role.is_some_and(|role| roles.contains(&role))) {
            changes.push(change.into());
        }
    }
    changes
}

fn sheet_change(sheet: &SheetSurvey) -> Option<String> {
    let part = sheet.part?;
    // A file that an option gives has the name of its part.
    let was_unknown = sheet.ground.is_answer() && !sheet.name.eq_ignore_ascii_case(part.name());
    (was_unknown || sheet.is_hidden || matches!(part, Part::Overtime | Part::Factors))
        .then(|| format!("the sheet {} is read as {}", quoted(&sheet.name), part.name()))
}

fn column_change(column: &ColumnSurvey, is_alone: bool) -> Option<String> {
    let heading = quoted(&column.heading);
    let has_new_unit = column.unit.as_ref().is_some_and(|unit| Unit::named(unit).is_none());
    match column.role {
        None | Some(Role::Ignore | Role::Note) if column.is_hidden => Some("a hidden column is left out".into()),
        // A column of numbers among the times was a machine.
        None | Some(Role::Ignore | Role::Note) => {
            column.ground.is_answer().then(|| format!("the column {heading} is left out"))
        }
        Some(role) if column.ground.is_answer() => Some(format!("the column {heading} is read as {}", role.name())),
        Some(role) if UNKNOWN.contains(&role) || is_alone && !OF_A_TABLE.contains(&role) => {
            Some(format!("the column {heading} counts"))
        }
        Some(_) => has_new_unit.then(|| format!("the column {heading} is read in its unit")),
    }
}

/// Reads the file of a `stored` result with `read`, by the result's clock unless `options` give another.
///
/// A result of release 0.1.0 has no answers to today's questions, so the likely ones are taken, and a note names them.
pub fn read_as_solved(
    stored: &StoredSolution,
    options: &Options,
    read: impl Fn(&Options) -> Result<Reading>,
) -> Result<Reading> {
    let mut options = options.clone();
    // A result that names no zone was made by a clock that never changes, wherever it is opened.
    options.local_zone = None;
    options.time_zone = options.time_zone.or_else(|| stored.time_zone.as_ref()?.parse().ok());
    options.start = options.start.or_else(|| stored.start.as_ref()?.parse().ok());
    options.earlier_batch_sizes.clone_from(&stored.batch_sizes);
    // The reader needs these two before the result gives its shape.
    let (own, recorded) = (&mut options.shape.applied, stored.shape.applied);
    (own.buffers, own.crew) = (own.buffers.or(recorded.buffers), own.crew.or(recorded.crew));
    if stored.is_of_first_release() { read_answering(options, None, read) } else { read(&options) }
}

/// The ways in which release 0.1.0 may have read a file, as far as today's reader can be told to.
pub fn readings_of_first_release(name: &str, bytes: &[u8], options: &Options) -> impl Iterator<Item = Reading> {
    let (found, _) = survey(name, bytes, options);
    let is_left_out = |column: &&ColumnSurvey| column.role.is_some_and(|role| !OF_A_TABLE.contains(&role));
    let left_out = found.sheets.iter().flat_map(|sheet| &sheet.columns).filter(is_left_out);
    let mut as_a_table = options.clone();
    as_a_table.columns.extend(left_out.map(|column| Answer {
        sheet: None,
        column: Some(column.name.clone()),
        word: None,
        meaning: Role::Ignore.name().into(),
    }));
    [options.clone(), as_a_table].into_iter().flat_map(move |options| {
        let read = move |options: &Options| crate::read(name, bytes, options);
        [Some(Role::Ignore), Some(Role::Machine), None]
            .into_iter()
            .filter_map(move |preferred| read_answering(options.clone(), preferred, read).ok())
    })
}

/// Gives each question the `preferred` answer if it is offered, and otherwise the likely one.
fn read_answering(
    mut options: Options,
    preferred: Option<Role>,
    read: impl Fn(&Options) -> Result<Reading>,
) -> Result<Reading> {
    let answer = |question: &Question| {
        // That release left no room where none was stated.
        if question.option == "buffers" {
            return "0".to_owned();
        }
        let offered = question.choices.iter().position(|choice| Some(choice.as_str()) == preferred.map(Role::name));
        offered.map_or(question.likely(), |place| &question.answers[place]).to_owned()
    };
    let (mut reading, mut taken) = (read(&options), Vec::new());
    for _ in 0..MOST_ROUNDS {
        let Some(error) = reading.as_ref().err().filter(|error| !error.questions().is_empty()) else { break };
        for question in error.questions() {
            options.set(question.option, &answer(question))?;
            taken.push(option_as(question.option, format!("'{}'", answer(question))));
        }
        reading = read(&options);
    }
    let mut reading = reading?;
    if !taken.is_empty() {
        let answers = taken.join(" ");
        reading.summary.notes.push(format!("the file now raises questions, and these answers are taken: {answers}"));
    }
    Ok(reading)
}
