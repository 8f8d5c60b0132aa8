//! The timetable as a workbook: every visit, a line for each job, and what the times rest on.

use std::io::Write;

use mombo_model::Order;
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::{Schedule, tidy, varies};
use crate::output::clock::DAY;
use crate::output::{Clock, LEFT_OUT};

/// The most characters that a cell holds.
const CELL: usize = 32_767;
/// The day number of 1 January 1970 in a spreadsheet.
const EPOCH_DAY: f64 = 25_569.0;

enum Cell<'a> {
    Count(u32),
    Name(&'a str),
    Time(f64),
    /// A time by the clock; no cell at all if the start is unknown.
    At(f64),
}

pub(super) fn write(schedule: &Schedule, order: &Order, out: &mut (dyn Write + Send)) -> Result<(), XlsxError> {
    let Schedule { instance, clock, .. } = schedule;
    let makespan = schedule.times.makespans(order)[0];
    let style = Style {
        clock,
        count: Format::new().set_align(FormatAlign::Center),
        time: Format::new().set_num_format(if (10.0..1e9).contains(&makespan) { "0.00" } else { "General" }),
        date: Format::new().set_num_format("yyyy-mm-dd hh:mm:ss").set_align(FormatAlign::Right),
    };
    let job_name = |job| Cell::Name(&instance.job_names()[usize::from(job)]);
    let mut workbook = Workbook::new();

    #[cfg(feature = "disk")]
    let sheet = workbook.add_worksheet_with_low_memory()?.set_name("Timetable")?;
    #[cfg(not(feature = "disk"))]
    let sheet = workbook.add_worksheet().set_name("Timetable")?;
    head(sheet, schedule, schedule.columns())?;
    let mut spans = vec![[0.0; 2]; order.len()];
    let mut row = 0;
    for (position, visit) in schedule.visits(order) {
        let machine = Cell::Name(&instance.machine_names()[visit.machine]);
        let times = [visit.start, visit.finish, visit.leave];
        let cells = [Cell::Count(position), job_name(visit.job), Cell::Count(visit.sublot + 1), machine];
        row += 1;
        style.write(sheet, row, cells.into_iter().chain(times.map(Cell::Time)).chain(times.map(Cell::At)))?;
        let [start, end] = &mut spans[position as usize - 1];
        *start = if visit.sublot == 0 && visit.machine == 0 { visit.start } else { *start };
        *end = visit.leave;
    }
    sheet.autofilter(0, 0, row, schedule.columns().count() as u16 - 1)?;

    let sheet = workbook.add_worksheet().set_name("Order")?;
    let columns = ["position", "job", "sublots", "start", "finish", "start_at", "finish_at"];
    head(sheet, schedule, columns.into_iter().take(if clock.start().is_some() { 7 } else { 5 }))?;
    for ((position, &job), span) in (1..).zip(order.iter()).zip(spans) {
        let cells = [Cell::Count(position), job_name(job), Cell::Count(instance.shop().sublots()[usize::from(job)])];
        style.write(sheet, position, cells.into_iter().chain(span.map(Cell::Time)).chain(span.map(Cell::At)))?;
    }

    about(workbook.add_worksheet().set_name("About")?, schedule, makespan)?;
    workbook.save_to_writer(out)
}

/// A header that stays in view, and a printed page that states its basis.
fn head<'a>(sheet: &mut Worksheet, schedule: &Schedule, names: impl Iterator<Item = &'a str>) -> Result<(), XlsxError> {
    let bold = Format::new().set_bold().set_background_color("#E9F2FA").set_border_bottom(FormatBorder::Thin);
    let widest = |names: &[String]| names.iter().map(|name| name.len()).max().unwrap_or(0).clamp(10, 40) + 2;
    for (column, name) in (0..).zip(names) {
        let (width, align) = match name {
            "job" => (widest(schedule.instance.job_names()), FormatAlign::Left),
            "machine" => (widest(schedule.instance.machine_names()), FormatAlign::Left),
            "position" | "sublot" | "sublots" => (11, FormatAlign::Center),
            _ => (if name.ends_with("_at") { 20 } else { 11 }, FormatAlign::Right),
        };
        sheet.set_column_width(column, width as f64)?;
        sheet.write_string_with_format(0, column, name, &bold.clone().set_align(align))?;
    }
    sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.set_print_fit_to_pages(1, 0);
    sheet.set_landscape().set_footer(format!("&LBuilt on {}&RPage &P of &N", schedule.basis()));
    Ok(())
}

struct Style<'a> {
    clock: &'a Clock,
    count: Format,
    time: Format,
    date: Format,
}

impl Style<'_> {
    fn write<'a>(
        &self,
        sheet: &mut Worksheet,
        row: u32,
        cells: impl Iterator<Item = Cell<'a>>,
    ) -> Result<(), XlsxError> {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Count(count) => sheet.write_number_with_format(row, column, count, &self.count)?,
                Cell::Name(name) => sheet.write_string(row, column, clipped(name))?,
                Cell::Time(time) => sheet.write_number_with_format(row, column, tidy(time), &self.time)?,
                Cell::At(time) => match self.clock.after(time, 1.0) {
                    Some(at) if at.is_dated() => {
                        sheet.write_number_with_format(row, column, EPOCH_DAY + at.seconds() / DAY, &self.date)?
                    }
                    Some(at) => sheet.write_string_with_format(row, column, at.stamp(), &self.date)?,
                    None => sheet,
                },
            };
        }
        Ok(())
    }
}

fn about(sheet: &mut Worksheet, schedule: &Schedule, makespan: f64) -> Result<(), XlsxError> {
    let basis = match varies(schedule.instance) {
        true => "mean times. A real run tends to take longer, since a late sublot holds up those behind it.",
        false => "fixed times, as given.",
    };
    let lines = [
        ("instance", schedule.instance.name()),
        ("built on", basis),
        ("unit", schedule.clock.symbol().unwrap_or("not stated")),
        ("start", "Work on the sublot begins."),
        ("finish", "Work on the sublot ends."),
        ("leave", "The next machine takes the sublot. Until then it blocks this one."),
        ("left out", LEFT_OUT),
    ];
    let label = Format::new().set_bold().set_align(FormatAlign::Top);
    let text = Format::new().set_text_wrap().set_align(FormatAlign::Left).set_align(FormatAlign::Top);
    sheet.set_column_width(0, 12)?.set_column_width(1, 90)?.set_print_fit_to_pages(1, 0);
    sheet.write_string_with_format(0, 0, "makespan", &label)?.write_number_with_format(0, 1, tidy(makespan), &text)?;
    for (row, (name, words)) in (1..).zip(lines) {
        sheet.write_string_with_format(row, 0, name, &label)?.write_string_with_format(
            row,
            1,
            clipped(words),
            &text,
        )?;
    }
    sheet.set_row_height(lines.len() as u32, 48)?;
    Ok(())
}

fn clipped(text: &str) -> &str {
    text.char_indices().nth(CELL).map_or(text, |(end, _)| &text[..end])
}
