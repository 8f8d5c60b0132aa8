//! The dispatch list for the floor: a printed page for each machine and shift, and a row for each job.

use mombo_model::{Family, Passage, passages};
use mombo_notation::times::Days;
use mombo_plan::{JobOutlook, Risk};
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::rows::{Rows, basis};
use super::shifts::{Shift, shifts};
use super::style::{clipped, heading, long_sheet, width};
use crate::{Terms, capitalised, carried_columns, listed, varies};

/// A sheet holds 1,023 page breaks.
const PAGES_OF_A_SHEET: usize = 1_000;
/// What fits a page of A4 or Letter on its side, at full size: characters across, and rows of jobs.
const PAGE: (usize, usize) = (128, 19);
/// Of the input's own columns, so many are printed.
const MOST_CARRIED: usize = 6;
/// The widest column, in characters. Longer text is set smaller.
const WIDEST: usize = 32;

/// One machine's work in one shift.
struct Page {
    machine: usize,
    shift: Shift,
    /// Of the jobs, from 0.
    positions: Vec<usize>,
}

struct List<'a> {
    rows: &'a Rows<'a>,
    terms: Terms<'a>,
    /// By position and machine.
    passages: Vec<Vec<Passage>>,
    /// Headings, with a text for each job.
    carried: Vec<(String, Vec<String>)>,
}

/// Adds the list to `workbook`, as the sheet that it opens on.
pub(super) fn write(rows: &Rows, workbook: &mut Workbook) -> Result<(), XlsxError> {
    let terms = Terms::new(rows.instance, rows.clock);
    let list = List { rows, terms, passages: passages(rows.times, rows.order).collect(), carried: carried(rows) };
    let pages: Vec<_> = (0..rows.instance.shop().machines()).flat_map(|machine| list.pages(machine)).collect();
    let Some(first) = pages.first() else { return Ok(()) };
    let headings: Vec<_> = list.cells(first, first.positions[0]).into_iter().map(|cell| cell.0).collect();
    let mut widths: Vec<_> = headings.iter().map(|heading| width([&heading[..]], WIDEST)).collect();
    for (page, &position) in pages.iter().flat_map(|page| page.positions.iter().map(move |position| (page, position))) {
        let cells = widths.iter_mut().zip(list.cells(page, position));
        cells.for_each(|(widest, (_, text))| *widest = width([&text[..]], WIDEST).max(*widest));
    }
    // Narrow columns share the spare width; wide ones make the print smaller.
    let spare = PAGE.0.saturating_sub(widths.iter().sum()) / widths.len();
    let scale = (100 * PAGE.0 / widths.iter().sum::<usize>()).clamp(40, 100);
    let parts = pages.iter().flat_map(|page| page.positions.chunks(PAGE.1 * 100 / scale).map(move |part| (page, part)));

    for (number, parts) in (1..).zip(parts.collect::<Vec<_>>().chunks(PAGES_OF_A_SHEET)) {
        let sheet = long_sheet(workbook, &if number == 1 { "Dispatch".into() } else { format!("Dispatch {number}") })?;
        sheet.set_active(number == 1).set_screen_gridlines(false).set_landscape().set_print_fit_to_pages(1, 0);
        sheet.set_margins(0.4, 0.4, 0.5, 0.6, 0.3, 0.3);
        sheet.set_footer(format!("&LTimes are a guide, built on {}&RPage &P of &N", basis(rows.instance)));
        for (column, width) in (0..).zip(&widths) {
            sheet.set_column_width(column, (width + spare) as f64)?;
        }
        let mut tops = vec![0];
        for (page, positions) in parts {
            tops.push(list.write(sheet, tops[tops.len() - 1], page, positions, &headings)?);
        }
        sheet.set_print_area(0, 0, tops[tops.len() - 1] - 2, widths.len() as u16 - 1)?;
        sheet.set_page_breaks(&tops[1..tops.len() - 1])?;
    }
    Ok(())
}

/// The input's own columns, and the families' names unless one of those has them.
fn carried(rows: &Rows) -> Vec<(String, Vec<String>)> {
    let (instance, rules) = (rows.instance, rows.instance.shop().rules());
    let mut columns: Vec<_> = carried_columns(instance, false).take(MOST_CARRIED).cloned().collect();
    let families: Vec<_> = rules.families.iter().map(|&family| family_name(rows, family)).collect();
    if !families.is_empty() && columns.iter().all(|column| column.1 != families) {
        columns.push(("Family".into(), families));
    }
    columns
}

fn family_name(rows: &Rows, family: Family) -> String {
    let names = &rows.instance.shop().rules().family_names;
    names.get(usize::from(family)).cloned().unwrap_or_else(|| format!("family {}", u32::from(family) + 1))
}

impl List<'_> {
    /// A job stands on the page of every shift in which the machine has to do with it.
    fn pages(&self, machine: usize) -> Vec<Page> {
        let passage = |position: usize| &self.passages[position][machine];
        let begin = |position| passage(position).changeover.map_or(passage(position).start, |[from, _]| from);
        let positions = (0..self.passages.len()).filter(|&at| passage(at).working + passage(at).changing > 0.0);
        let (positions, end): (Vec<_>, _) = (positions.collect(), passage(self.passages.len() - 1).leave);
        let page = |shift: Shift| {
            let [from, to] = shift.span;
            let ahead = &positions[positions.partition_point(|&at| passage(at).leave <= from)..];
            let is_in =
                |&at: &usize| passage(at).start < to || passage(at).changeover.is_some_and(|ends| ends[1] > from);
            let positions: Vec<_> = ahead.iter().copied().take_while(|&at| begin(at) < to).filter(is_in).collect();
            (!positions.is_empty()).then_some(Page { machine, shift, positions })
        };
        shifts(self.rows.instance, self.rows.clock, machine, end).into_iter().filter_map(page).collect()
    }

    /// A job's row on a page, with each cell's heading.
    fn cells(&self, page: &Page, position: usize) -> Vec<(String, String)> {
        let (instance, rules) = (self.rows.instance, self.rows.instance.shop().rules());
        let (passage, JobOutlook { job, due, on_time, .. }) =
            (self.passages[position][page.machine], self.rows.solution.jobs[position]);
        let (job, at) = (usize::from(job), |time| self.time_on(page, time));
        let mark = match Risk::of(on_time) {
            Risk::Safe => "",
            Risk::AtRisk => "At risk",
            Risk::Late if varies(instance) => "LIKELY LATE",
            Risk::Late => "LATE",
        };
        let mut cells = vec![
            ("Turn".into(), (position + 1).to_string()),
            (capitalised(self.terms.job), instance.job_names()[job].clone()),
        ];
        cells.extend(self.carried.iter().map(|(heading, texts)| (heading.clone(), texts[job].clone())));
        let own = [
            (true, "Sublots", instance.shop().sublots()[job].to_string()),
            (rules.has_changeovers() || !rules.setups.is_empty(), "Changeover before", self.changeover(page, position)),
            (true, "Start", at(passage.start)),
            (true, "End", at(passage.leave)),
            (rules.has_due_dates(), "Due", due.map_or(String::new(), |due| self.rows.clock.moment(due, Days::Always))),
            (rules.has_due_dates(), "Watch", mark.into()),
            (true, "Done", "☐".into()),
        ];
        cells.extend(own.into_iter().filter(|cell| cell.0).map(|(_, heading, text)| (heading.into(), text)));
        cells
    }

    /// `25 min at 07:10, from Red`
    fn changeover(&self, page: &Page, position: usize) -> String {
        let (rows, passage) = (self.rows, self.passages[position][page.machine]);
        let Some([from, _]) = passage.changeover else { return String::new() };
        let rules = rows.instance.shop().rules();
        let station = &rules.stations[page.machine];
        let before = position.checked_sub(1).map(|at| rules.family_of(rows.solution.jobs[at].job)).or(station.set_for);
        let before = before.filter(|_| station.changeovers.is_some() && !rules.families.is_empty());
        let before = before.map_or(String::new(), |family| format!(", from {}", family_name(rows, family)));
        format!("{} at {}{before}", rows.clock.span(passage.changing), self.time_on(page, from))
    }

    /// A time, with its day unless that is the one on which the shift begins.
    fn time_on(&self, page: &Page, time: f64) -> String {
        let day = |time| self.rows.clock.reading(time, 60.0).map(|(_, at)| at.date());
        self.rows.clock.moment(time, if day(time) == day(page.shift.span[0]) { Days::Never } else { Days::Always })
    }

    /// Writes some of a page's jobs from the row `top` on, and gives the row after them.
    fn write(
        &self,
        sheet: &mut Worksheet,
        top: u32,
        page: &Page,
        positions: &[usize],
        headings: &[String],
    ) -> Result<u32, XlsxError> {
        let (instance, Shift { span: [from, to], stops }) = (self.rows.instance, &page.shift);
        let continued = if positions[0] == page.positions[0] { "" } else { " (continued)" };
        let shift = format!("{} to {}", self.rows.clock.moment(*from, Days::Always), self.time_on(page, *to));
        let title = format!("{}: {shift}{continued}", instance.machine_names()[page.machine]);
        let stops = listed(stops.iter().map(|stop| stop.map(|time| self.time_on(page, time)).join(" to ")), 4);
        let stops = if stops.is_empty() { stops } else { format!(" Stops: {stops}.") };
        let note = format!("Dispatch list for {}.{stops}", instance.name());
        sheet.set_row_height(top, 28)?.set_row_height(top + 1, 24)?.set_row_height(top + 2, 21)?;
        sheet.write_string_with_format(top, 0, clipped(&title), &Format::new().set_bold().set_font_size(17))?;
        let soft = Format::new().set_font_color("#55626F").set_align(FormatAlign::Top);
        sheet.write_string_with_format(top + 1, 0, clipped(&note), &soft)?;
        let head = heading().set_align(FormatAlign::VerticalCenter).set_shrink();
        for (column, text) in (0..).zip(headings) {
            sheet.write_string_with_format(top + 2, column, clipped(text), &head)?;
        }

        let plain = Format::new().set_align(FormatAlign::VerticalCenter).set_shrink().set_num_format("@");
        let plain = plain.set_border_bottom(FormatBorder::Thin).set_border_bottom_color("#C5CCD3");
        let formats = [None, Some("#FDF3E4"), Some("#FADBD6")].map(|colour| {
            let format = colour.map_or(plain.clone(), |colour| plain.clone().set_background_color(colour));
            [format.clone(), format.set_bold()]
        });
        for (row, &position) in (top + 3..).zip(positions) {
            let formats = &formats[Risk::of(self.rows.solution.jobs[position].on_time) as usize];
            sheet.set_row_height(row, 21)?;
            for (column, (heading, text)) in (0..).zip(self.cells(page, position)) {
                let format = &formats[usize::from(column == 1 || heading == "Watch")];
                sheet.write_string_with_format(row, column, clipped(&text), format)?;
            }
        }
        Ok(top + 4 + positions.len() as u32)
    }
}
