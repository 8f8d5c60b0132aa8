//! The choices between two ways of writing a table.

use std::str::FromStr;

/// What the rows of a matrix stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rows {
    /// A row for each job.
    Jobs,
    /// A row for each machine.
    Machines,
}

/// A decimal mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// `1,200.5`
    Point,
    /// `1.200,5`
    Comma,
}

/// The meaning of a time in two parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Colon {
    /// `h:mm`
    HoursMinutes,
    /// `m:ss`
    MinutesSeconds,
}

/// The order of the numbers in a date such as `01/03/2027`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 1 March.
    DayFirst,
    /// 3 January.
    MonthFirst,
}

macro_rules! one_of_two {
    ($($choice:ident: $one:literal $first:ident, $other:literal $second:ident;)*) => {$(
        impl FromStr for $choice {
            type Err = &'static str;

            fn from_str(word: &str) -> Result<Self, Self::Err> {
                match word.trim().to_lowercase().as_str() {
                    $one => Ok(Self::$first),
                    $other => Ok(Self::$second),
                    _ => Err(concat!("write ", $one, " or ", $other)),
                }
            }
        }
    )*};
}
one_of_two! {
    Rows: "jobs" Jobs, "machines" Machines;
    Decimal: "point" Point, "comma" Comma;
    Colon: "h:mm" HoursMinutes, "m:ss" MinutesSeconds;
    DateOrder: "dmy" DayFirst, "mdy" MonthFirst;
}
