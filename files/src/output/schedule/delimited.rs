//! The timetable as CSV.

use std::io::{self, Write};

use mombo_model::Order;

use super::{Schedule, tidy};

pub(super) fn write(schedule: &Schedule, order: &Order, out: &mut dyn Write) -> io::Result<()> {
    let Schedule { instance, clock, .. } = schedule;
    let [jobs, machines]: [Vec<_>; 2] =
        [instance.job_names(), instance.machine_names()].map(|names| names.iter().map(|name| as_text(name)).collect());
    let basis =
        clock.symbol().map_or(schedule.basis().into(), |unit| as_text(&format!("{} in {unit}", schedule.basis())));
    // Excel takes a file with no byte order mark for its local code page.
    if !jobs.iter().chain(&machines).chain([&basis]).all(|text| text.is_ascii()) {
        out.write_all("\u{feff}".as_bytes())?;
    }

    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(schedule.columns().chain(["basis"]))?;
    for (position, visit) in schedule.visits(order) {
        let times = [visit.start, visit.finish, visit.leave];
        csv.write_field(position.to_string())?;
        csv.write_field(&jobs[usize::from(visit.job)])?;
        csv.write_field((visit.sublot + 1).to_string())?;
        csv.write_field(&machines[visit.machine])?;
        times.iter().try_for_each(|&time| csv.write_field(tidy(time).to_string()))?;
        times.iter().filter_map(|&time| clock.after(time, 1.0)).try_for_each(|at| csv.write_field(at.stamp()))?;
        csv.write_record([&basis])?;
    }
    csv.flush()
}

/// A spreadsheet runs a cell that begins like a formula, unless an apostrophe comes first.
///
/// Where it splits lines at semicolons or tabs, the text after one of those begins a cell too.
fn as_text(name: &str) -> String {
    let is_padding = |c: char| c.is_whitespace() || c == '"';
    let guard =
        |part: &str| if part.trim_start_matches(is_padding).starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    name.split_inclusive([';', '\t', '\r', '\n']).flat_map(|part| [guard(part), part]).collect()
}
