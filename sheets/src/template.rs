//! A plant's workbook to fill in, and the simplest table.

use std::io::{self, Write};

use rust_xlsxwriter::{Color, Format, FormatBorder, IgnoreError, Workbook, XlsxError};

/// A line for each row, with `|` between its cells.
const TABLE: &str = "Job|Sublots|Mix (min)|Bake (min)|Pack (min)|Notes
Rye|2|4.5|12|3|Replace these rows with your own jobs
Bagel|1|3..4..7|10 ± 1|2|
Brioche|3|6..8|0:14:30|lognormal(2, 0.5)|";

/// The sheets that are there to be filled in hold their headings alone, and so count for nothing until they are.
const SHEETS: [(&str, &str); 10] = [
    (
        "Orders",
        "Order|Product|Qty|Due|Release|Weight|Status|Done|Customer
101|Rye|80|2027-03-01 09:00|||||Replace these rows with your own
102|Bagel|150|2027-03-01 08:00||2|||
103|Brioche|100|2027-03-01|2027-03-01 06:30||||",
    ),
    (
        "Products",
        "Product|Family|Batch size|Mix (min)|Bake (min)|Pack (s/pc)|Mix setup (min)
Rye|dark|40|4.5|12|4|2
Bagel|light|60|3..4..7|10 ± 1|2|0
Brioche|light|30|6..8|0:14:30|lognormal(4, 1)|5",
    ),
    (
        "Line",
        "Machine|Capacity|Buffer|Changeover|Set for|Down until|MTBF (h)|MTTR (min)
Mix|1|1|yes|light|||
Bake|2|2|no||||
Pack|1|0|no|||20|10",
    ),
    ("Changeovers", "From \\ To (min)|light|dark\nlight|0|5\ndark|15|0"),
    ("Shifts", "Days|From|To|Break from|Break to|Machine\nMon-Fri|06:00|14:00|10:00|10:30|"),
    ("Stops", "From|To|Machine"),
    ("Breakdowns", "Date|Machine|Duration (min)"),
    ("Log", "Order|Product|Machine|Start|End"),
    ("Settings", "Setting|Value\nStart|2027-03-01 06:00\nDeadline|\nGoal|\nSpread|"),
    (
        "How to fill it in",
        "The sheets|
Needed|Only the orders, and a time for each on each machine. Delete any other sheet or column that you have no use for.
Orders|One row for each, in the sequence that you would run them today. Write Sublots, or Qty with a Batch size.
Products|A column of times for each machine, with its unit in the heading: (s), (min), (h), (s/pc) or (pcs/h).
Line|The machines in line order. Capacity: sublots at once. Buffer: places behind it, or unlimited.
Changeovers|The time from the family in the row to the family in the column, on machines with Changeover yes.
Shifts, Stops|When the line works, and its holidays and maintenance. No machine means the whole line.
Breakdowns, Log|Past failures, in the place of MTBF and MTTR; and measured times of single sublots.
Planning again|Set Status to running or done, Done to the pieces that have left the line, and Start to now.
The time of one sublot on one machine|
Always the same|Write 12, or 90 s, or 0:12:30.
Low, likely, high|Write 10..12..18.
Anywhere in a range|Write 10..18.
Mean and deviation|Write 12 ± 2, or 12 +- 2.
With a long tail|Write lognormal(12, 2) or gamma(12, 2), each by mean and deviation; or exponential(12).
Only passes through|Write 0.
Then|
Check it, and solve it|Run mombo check FILE, and mombo solve FILE --report plan.html.",
    ),
];

/// Writes a plant's workbook. Its cells are formatted as text, so that `3/4/7` does not turn into a date.
pub fn write_template_xlsx(out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&workbook().map_err(io::Error::other)?)
}

/// Writes a table of jobs alone as CSV, with the byte order mark by which Excel knows UTF-8.
pub fn write_template_csv(out: &mut dyn Write) -> io::Result<()> {
    out.write_all("\u{feff}".as_bytes())?;
    let mut csv = csv::Writer::from_writer(out);
    TABLE.lines().try_for_each(|row| csv.write_record(row.split('|')))?;
    csv.flush()
}

fn workbook() -> Result<Vec<u8>, XlsxError> {
    let text = Format::new().set_num_format("@");
    let heading =
        text.clone().set_bold().set_background_color(Color::RGB(0xdde6f0)).set_border_bottom(FormatBorder::Thin);
    let mut book = Workbook::new();
    for (place, (name, rows)) in SHEETS.into_iter().enumerate() {
        let (sheet, is_guide) = (book.add_worksheet().set_name(name)?, place + 1 == SHEETS.len());
        sheet.set_column_range_format(0, 255, &text)?.set_column_range_width(0, 255, 18)?;
        sheet.ignore_error_range(1, 0, 10_000, 255, IgnoreError::NumberStoredAsText)?;
        for (row, cells) in (0..).zip(rows.lines()) {
            let is_heading = row == 0 || is_guide && cells.ends_with('|');
            sheet.write_row_with_format(row, 0, cells.split('|'), if is_heading { &heading } else { &text })?;
        }
        if is_guide {
            sheet.set_column_width(0, 38)?.set_column_width(1, 110)?
        } else {
            sheet.set_freeze_panes(1, 1)?
        };
    }
    book.save_to_buffer()
}
