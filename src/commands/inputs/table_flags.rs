//! The flags that settle a file which could be read in two ways.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mombo_notation::{Colon, DateOrder, Decimal, Rows, Unit};
use mombo_sheets::{Options, Range, separator};

#[derive(Args)]
#[command(next_help_heading = "Reading the file (an error names the flag when one is needed)")]
pub(super) struct TableFlags {
    /// The unit of the results, and of numbers for which the file states none: ms, s, min, h or d
    #[arg(long)]
    unit: Option<Unit>,
    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// One of several instances in a text file, by name or number
    #[arg(long, value_name = "NAME")]
    pick: Option<String>,
    /// What each row stands for
    #[arg(long, value_parser = either(("jobs", Rows::Jobs), ("machines", Rows::Machines)))]
    rows: Option<Rows>,
    /// The cells that hold the table with its header, such as C5:H40
    #[arg(long, value_name = "CELLS", hide_short_help = true)]
    range: Option<Range>,
    /// The machines in line order, by heading or column letter: Mix,Bake,Pack or C:H
    #[arg(long, value_name = "COLUMNS", hide_short_help = true)]
    machines: Option<String>,
    /// Columns that are not machines, written in the same way
    #[arg(long, value_name = "COLUMNS", hide_short_help = true)]
    ignore: Option<String>,
    /// The column that names the jobs
    #[arg(long, value_name = "COLUMN", hide_short_help = true)]
    job_column: Option<String>,
    /// The column that counts each job's sublots
    #[arg(long, value_name = "COLUMN", hide_short_help = true)]
    sublots_column: Option<String>,
    /// The decimal mark in a number such as 1,200
    #[arg(long, value_name = "MARK", hide_short_help = true)]
    #[arg(value_parser = either(("point", Decimal::Point), ("comma", Decimal::Comma)))]
    decimal: Option<Decimal>,
    /// What a time such as 12:30 means
    #[arg(long, value_name = "FORM", hide_short_help = true)]
    #[arg(value_parser = either(("h:mm", Colon::HoursMinutes), ("m:ss", Colon::MinutesSeconds)))]
    clock: Option<Colon>,
    /// Whether a date such as 01/03/2027 has the day or the month first
    #[arg(long, value_name = "ORDER", hide_short_help = true)]
    #[arg(value_parser = either(("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst)))]
    dates: Option<DateOrder>,
    /// The character between the cells of a text table, or `tab`
    #[arg(long, value_name = "CHARACTER", hide_short_help = true, value_parser = separator)]
    separator: Option<char>,
    /// The encoding of a text file, such as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    encoding: Option<String>,
}

impl TableFlags {
    pub(super) fn options(&self) -> Options {
        let mut options = Options::default();
        options.pick = self.pick.clone();
        options.sheet = self.sheet.clone();
        options.range = self.range;
        options.rows = self.rows;
        options.machines = self.machines.clone();
        options.ignore = self.ignore.clone();
        options.job_column = self.job_column.clone();
        options.sublots_column = self.sublots_column.clone();
        options.unit = self.unit;
        options.decimal = self.decimal;
        options.clock = self.clock;
        options.dates = self.dates;
        options.separator = self.separator;
        options.encoding = self.encoding.clone();
        options
    }
}

fn either<T: Copy + Send + Sync + 'static>(
    one: (&'static str, T),
    other: (&'static str, T),
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new([one.0, other.0]).map(move |name| if name == one.0 { one.1 } else { other.1 })
}
