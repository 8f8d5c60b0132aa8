//! A plant's workbook to fill in, and the simplest table.

use std::io::{self, Write};
use std::time::SystemTime;

use jiff::civil::{Date, Time, Weekday};
use jiff::tz::Offset;
use jiff::{Timestamp, ToSpan};
use rust_xlsxwriter::{Color, ExcelDateTime, Format, FormatBorder, IgnoreError, Workbook, Worksheet, XlsxError};

/// A line for each row, with `|` between its cells.
const TABLE: &str = "Job|Sublots|Mix (min)|Bake (min)|Pack (min)|Notes
Rye|2|4.5|12|3|Replace these rows with your own jobs
Bagel|1|3..4..7|10 ± 1|2|
Brioche|3|6..8|0:14:30|lognormal(2, 0.5)|";

/// Stands for the date of the next working day, so that the examples are never overdue when the template is made.
const DAY: &str = "DAY";

/// The sheets that are there to be filled in hold their headings alone, and so count for nothing until they are.
const SHEETS: [(&str, &str); 10] = [
    (
        "Orders",
        "Order|Product|Qty|Due|Release|Weight|Status|Done|Machine|After|Actual start|Actual end|Customer
101|Rye|80|DAY 09:00|||||||||Replace these rows with your own
102|Bagel|150|DAY 08:00||2|||||||
103|Brioche|100|DAY|DAY 06:30||||||||",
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
        "Machine|Capacity|Buffer|Changeover|Set for|Down until|MTBF (h)|MTTR (min)|Machines|Stage|Line|Feeds|Crew|Runs on
Mix|1|1|yes|light|||||||||
Bake|2|2|no||||||||||
Pack|1|0|no|||20|10||||||",
    ),
    ("Changeovers", "From \\ To (min)|light|dark\nlight|0|5\ndark|15|0"),
    ("Shifts", "Days|From|To|Break from|Break to|Machine\nMon-Fri|06:00|14:00|10:00|10:30|"),
    ("Stops", "From|To|Machine"),
    ("Breakdowns", "Date|Machine|Duration (min)"),
    ("Log", "Order|Product|Machine|Start|End"),
    ("Settings", "Setting|Value\nStart|now\nDeadline|\nGoal|\nSpread|\nBad day|\nOrder variation|\nCrew|"),
    (
        "How to fill it in",
        "The sheets|
Needed|Only the orders, and a time for each on each machine. Delete any other sheet or column that you have no use for.
Orders|One row for each, in the sequence that you would run them today. Write Sublots, or Qty with a Batch size.
Products|A column of times for each machine, with its unit in the heading: (s), (min), (h), (s/pc) or (pcs/h).
Line|The machines in line order. Capacity: sublots at once in one machine. Buffer: places behind it, or unlimited.
Changeovers|The time from the family in the row to the family in the column, on machines with Changeover yes.
Shifts, Stops|When the line works, and its holidays and maintenance. No machine means the whole line.
Breakdowns, Log|Past failures, in the place of MTBF and MTTR; and measured times of single sublots.
Settings|Start is now, or a date with a time. Spread 20% says that each plain time may be off by that much.
Due dates|One that shows no time of day means the end of that day. One that shows 00:00 means its beginning.
Planning again|Set Status to running or done, Done to the pieces that have left the line, and Machine to where it runs.
Did it come true?|Fill in Actual start and Actual end, and keep the rows of finished orders.
A choice of machines|
Stage|Give machines that are alternatives one Stage under Line. An order takes one machine of each stage.
Like machines|Write 2 under Machines. They are then called Mix 1 and Mix 2, and Stops or an order may name one.
Line, Feeds|Machines of one Line feed only each other, and those of none. Feeds lists the machines that may come next.
Machine|Under Orders, it ties the order to that machine or line.
After|Under Orders, the orders that must be complete first, such as 101, 102.
Crew|Write yes if the machine's changeovers wait for the crew. The setting Crew says how many it makes at once.
Runs on|Write yes if work that has begun runs through a break, as in an oven.
The time of one sublot on one machine|
Always the same|Write 12, or 90 s, or 0:12:30.
Low, likely, high|Write 10..12..18.
Anywhere in a range|Write 10..18.
Mean and deviation|Write 12 ± 2, or 12 +- 2.
With a long tail|Write lognormal(12, 2) or gamma(12, 2), each by mean and deviation; or exponential(12).
Only passes through|Write 0.
Does not go there|Write a dash.
Then|
In the app|Start it with mombo app, and drop this file on its page. It shows how each column is read.
In a terminal|Run mombo check FILE, and mombo solve FILE --report plan.html.",
    ),
];

/// Writes a plant's workbook. Its examples are due on the first working day after `now`.
pub fn write_template_xlsx(now: SystemTime, out: &mut dyn Write) -> io::Result<()> {
    let today = Offset::UTC.to_datetime(Timestamp::try_from(now).map_err(io::Error::other)?).date();
    let is_working = |day: &Date| !matches!(day.weekday(), Weekday::Saturday | Weekday::Sunday);
    let day = today.series(1.day()).skip(1).find(is_working).unwrap_or(today);
    out.write_all(&workbook(day).map_err(io::Error::other)?)
}

/// Writes a table of jobs alone as CSV, with the byte order mark by which Excel knows UTF-8.
pub fn write_template_csv(out: &mut dyn Write) -> io::Result<()> {
    out.write_all("\u{feff}".as_bytes())?;
    let mut csv = csv::Writer::from_writer(out);
    TABLE.lines().try_for_each(|row| csv.write_record(row.split('|')))?;
    csv.flush()
}

fn workbook(day: Date) -> Result<Vec<u8>, XlsxError> {
    let heading =
        Format::new().set_bold().set_background_color(Color::RGB(0xdde6f0)).set_border_bottom(FormatBorder::Thin);
    let text = Format::new().set_num_format("@");
    let mut book = Workbook::new();
    for (place, (name, rows)) in SHEETS.into_iter().enumerate() {
        let (sheet, is_guide) = (book.add_worksheet().set_name(name)?, place + 1 == SHEETS.len());
        // An order's number is a name, whose leading zeros must stay.
        let has_order_names = rows.starts_with("Order|");
        if has_order_names {
            sheet.set_column_format(0, &text)?.ignore_error_range(1, 0, 10_000, 0, IgnoreError::NumberStoredAsText)?;
        }
        for (row, cells) in (0..).zip(rows.lines()) {
            let is_heading = row == 0 || is_guide && cells.ends_with('|');
            for (column, cell) in (0..).zip(cells.split('|')) {
                if is_heading {
                    sheet.write_with_format(row, column, cell, &heading)?;
                } else if has_order_names && column == 0 {
                    sheet.write_with_format(row, column, cell, &text)?;
                } else {
                    write_typed(sheet, (row, column), cell, day)?;
                }
            }
        }
        if is_guide {
            sheet.set_column_width(0, 38)?.set_column_width(1, 110)?
        } else {
            sheet.set_column_range_width(0, 19, 18)?.set_freeze_panes(1, 1)?
        };
    }
    book.save_to_buffer()
}

/// Writes a number, a date or a time as the kind of cell that a spreadsheet makes of it.
fn write_typed(sheet: &mut Worksheet, (row, column): (u32, u16), cell: &str, day: Date) -> Result<(), XlsxError> {
    let date = || ExcelDateTime::from_ymd(day.year() as u16, day.month() as u8, day.day() as u8);
    let parts = |time: Time| (time.hour() as u16, time.minute() as u8, time.second());
    let on_the_day = cell.strip_prefix(DAY);
    let clock = on_the_day.unwrap_or(cell).trim();
    let short = Time::strptime("%H:%M", clock).ok().map(parts);
    let long = Time::strptime("%H:%M:%S", clock).ok().map(parts);
    let (moment, format) = match (on_the_day, short, long) {
        (Some(_), Some((hour, minute, _)), _) => (date()?.and_hms(hour, minute, 0)?, "yyyy-mm-dd hh:mm"),
        (Some(_), None, _) => (date()?, "yyyy-mm-dd"),
        (None, Some((hour, minute, _)), _) => (ExcelDateTime::from_hms(hour, minute, 0)?, "hh:mm"),
        (None, None, Some((hour, minute, second))) => (ExcelDateTime::from_hms(hour, minute, second)?, "[h]:mm:ss"),
        (None, None, None) => {
            return match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).map(drop),
                Err(_) => sheet.write(row, column, cell).map(drop),
            };
        }
    };
    sheet.write_datetime_with_format(row, column, moment, &Format::new().set_num_format(format)).map(drop)
}
