//! The timetable as a workbook: every visit, a line for each job, what the times rest on, and the dispatch list.

use std::io::Write;

use mombo_notation::times::DAY;
use mombo_plan::JobOutlook;
use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};

use super::dispatch;
use super::rows::{Cell, Rows, basis, tidy};
use super::style::{clipped, heading, long_sheet, width};
use crate::{assumptions, varies};

/// The day number of 1 January 1970 in a spreadsheet.
const EPOCH_DAY: f64 = 25_569.0;
/// What the columns mean whose names do not say so.
const MEANINGS: [(&str, &str); 14] = [
    ("start", "Work on the sublot begins."),
    ("finish", "Work on the sublot ends."),
    ("leave", "The sublot goes on to the next machine, or to the buffer. Until then it blocks this one."),
    (
        "place",
        "Which of the machine's parallel places the sublot takes. In a pool, which machine: the one that is free first.",
    ),
    ("changeover_start", "The changeover and setup before the job begin. It stands in the first sublot's row."),
    ("stopped", "How long the work pauses, between start and finish, for a break, a night or another stop."),
    ("in_buffer", "How long the sublot then waits in the buffer for the next machine."),
    ("due", "When the job is due."),
    ("late_by", "How long after that the job ends, in this timetable."),
    ("turn", "The job's place in the machine's list, which the machine keeps to."),
    ("from_machine", "The machine that the job comes from. Empty at its first."),
    ("to_machine", "The machine that the job goes to. Empty at its last."),
    ("crew_turn", "The changeover's place in the crew's list."),
    ("crew_member", "Which of the crew makes it: the one who is free first."),
];

pub(super) fn write(rows: &Rows, out: &mut (dyn Write + Send)) -> Result<(), XlsxError> {
    let makespan = rows.makespan;
    let writer = CellWriter {
        rows,
        count: Format::new().set_align(FormatAlign::Center),
        time: Format::new().set_num_format(if (10.0..1e9).contains(&makespan) { "0.00" } else { "General" }),
        date: Format::new().set_num_format("yyyy-mm-dd hh:mm:ss").set_align(FormatAlign::Right),
        share: Format::new().set_num_format("0.0%"),
    };
    let mut workbook = Workbook::new();

    let (sheet, columns) =
        (long_sheet(&mut workbook, "Timetable")?, [rows.common_columns(), rows.rule_columns()].concat());
    writer.head(sheet, columns.iter().map(|column| column.0))?;
    let mut last = 0;
    for row in rows.iter() {
        last += 1;
        writer.write(sheet, last, columns.iter().map(|(_, cell)| cell(rows, &row)))?;
    }
    sheet.autofilter(0, 0, last, columns.len() as u16 - 1)?;

    let sheet = workbook.add_worksheet().set_name("Order")?;
    for (position, outlook) in (1..).zip(&rows.solution.jobs) {
        let cells = job_cells(rows, position, outlook);
        if position == 1 {
            writer.head(sheet, cells.iter().map(|cell| cell.0))?;
        }
        writer.write(sheet, position, cells.into_iter().map(|cell| cell.1))?;
    }

    let meanings = MEANINGS.into_iter().filter(|(name, _)| columns.iter().any(|column| column.0 == *name));
    about(workbook.add_worksheet().set_name("About")?, rows, makespan, meanings.collect())?;
    dispatch::write(rows, &mut workbook)?;
    workbook.save_to_writer(out)
}

/// A job's row, with each cell's heading.
fn job_cells<'a>(rows: &Rows<'a>, position: u32, outlook: &JobOutlook) -> Vec<(&'a str, Cell<'a>)> {
    let (instance, job, [start, finish]) = (rows.instance, usize::from(outlook.job), rows.spans[position as usize - 1]);
    let (has_clock, is_due) = (rows.clock.start().is_some(), instance.shop().rules().has_due_dates());
    let moment = if has_clock { Cell::At } else { Cell::Time };
    let cells = [
        (true, "position", Cell::Count(position)),
        (true, "job", Cell::Text(&instance.job_names()[job])),
        (true, "sublots", Cell::Count(instance.shop().sublots()[job])),
        (true, "start", Cell::Time(start)),
        (true, "finish", Cell::Time(finish)),
        (has_clock, "start_at", Cell::At(start)),
        (has_clock, "finish_at", Cell::At(finish)),
        (varies(instance), if has_clock { "expected_at" } else { "expected" }, moment(outlook.median)),
        (rows.solution.current.safe_time().is_some(), if has_clock { "p95_at" } else { "p95" }, moment(outlook.p95)),
        (is_due, if has_clock { "due_at" } else { "due" }, outlook.due.map_or(Cell::Empty, moment)),
        (is_due, "on_time", outlook.due.map_or(Cell::Empty, |_| Cell::Share(outlook.on_time))),
    ];
    let own = cells.into_iter().filter(|cell| cell.0).map(|(_, name, cell)| (name, cell));
    own.chain(instance.labels().columns.iter().map(|(name, texts)| (&name[..], Cell::Text(&texts[job])))).collect()
}

struct CellWriter<'a> {
    rows: &'a Rows<'a>,
    count: Format,
    time: Format,
    date: Format,
    share: Format,
}

impl CellWriter<'_> {
    /// A header that stays in view, and a printed page that states its basis.
    fn head<'a>(&self, sheet: &mut Worksheet, names: impl Iterator<Item = &'a str>) -> Result<(), XlsxError> {
        let instance = self.rows.instance;
        let widest = |names: &[String]| width(names.iter().map(String::as_str), 40).max(12);
        for (column, name) in (0..).zip(names) {
            let carried = instance.labels().columns.iter().find(|column| column.0 == name);
            let (least, align) = match name {
                "job" => (widest(instance.job_names()), FormatAlign::Left),
                "stage" | "from_family" | "to_family" => (16, FormatAlign::Left),
                "machine" | "from_machine" | "to_machine" => (widest(instance.machine_names()), FormatAlign::Left),
                "position" | "sublot" | "sublots" | "place" | "turn" | "crew_turn" | "crew_member" => {
                    (11, FormatAlign::Center)
                }
                _ if name.ends_with("_at") => (20, FormatAlign::Right),
                _ => carried.map_or((11, FormatAlign::Right), |(_, texts)| (widest(texts), FormatAlign::Left)),
            };
            sheet.set_column_width(column, least.max(width([name], 40) + 2) as f64)?;
            sheet.write_string_with_format(0, column, clipped(name), &heading().set_align(align))?;
        }
        sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.set_print_fit_to_pages(1, 0);
        sheet.set_landscape().set_footer(format!("&LBuilt on {}&RPage &P of &N", basis(instance)));
        Ok(())
    }

    fn write<'a>(
        &self,
        sheet: &mut Worksheet,
        row: u32,
        cells: impl Iterator<Item = Cell<'a>>,
    ) -> Result<(), XlsxError> {
        let clock = self.rows.clock;
        let is_dated = clock.start().is_some_and(|start| start.is_dated());
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Empty | Cell::Text("") => continue,
                Cell::Count(count) => sheet.write_number_with_format(row, column, count, &self.count)?,
                Cell::Text(text) => sheet.write_string(row, column, clipped(text))?,
                Cell::Time(time) => sheet.write_number_with_format(row, column, tidy(time), &self.time)?,
                Cell::Share(share) => sheet.write_number_with_format(row, column, share, &self.share)?,
                Cell::At(time) => match clock.reading(time, 1.0).filter(|_| is_dated) {
                    Some((at, _)) => sheet.write_number_with_format(row, column, EPOCH_DAY + at / DAY, &self.date)?,
                    None => sheet.write_with_format(row, column, clock.stamp(time).unwrap_or_default(), &self.date)?,
                },
            };
        }
        Ok(())
    }
}

fn about(sheet: &mut Worksheet, rows: &Rows, makespan: f64, meanings: Vec<(&str, &str)>) -> Result<(), XlsxError> {
    let basis = match varies(rows.instance) {
        true => "mean times. A real run tends to take longer, since a late sublot holds up those behind it.",
        false => "fixed times, as given.",
    };
    let assumptions = assumptions(rows.instance).join(" ");
    let lines = [
        ("instance", rows.instance.name()),
        ("built on", basis),
        ("unit", rows.clock.symbol().unwrap_or("not stated")),
    ];
    let label = Format::new().set_bold().set_align(FormatAlign::Top);
    let text = Format::new().set_text_wrap().set_align(FormatAlign::Left).set_align(FormatAlign::Top);
    sheet.set_column_width(0, 18)?.set_column_width(1, 100)?.set_print_fit_to_pages(1, 0);
    sheet.write_string_with_format(0, 0, "makespan", &label)?.write_number_with_format(0, 1, tidy(makespan), &text)?;
    for (row, (name, words)) in (1..).zip(lines.into_iter().chain(meanings).chain([("left out", &assumptions[..])])) {
        sheet.write_string_with_format(row, 0, name, &label)?;
        sheet.write_string_with_format(row, 1, clipped(words), &text)?;
        sheet.set_row_height(row, 15 * words.len().div_ceil(100).clamp(1, 20) as u32)?;
    }
    Ok(())
}
