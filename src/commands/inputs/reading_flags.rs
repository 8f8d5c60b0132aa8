//! The flags that say how to read an instance, and what to make of it.

use clap::{Arg, ArgAction};
use mombo_model::Measure;

use crate::commands::options::{FlagList, file_flag, flag, under};

pub(super) const SCENARIOS: &str = "Scenarios";
const PLANT: &str = "The plant (each in the place of the workbook's sheet of that name)";
const TABLE: &str = "Reading the file (an error names the flag when one is needed)";

fn goal_help() -> String {
    let measures = Measure::ALL.map(|measure| format!("  {:<14} {}", measure.name(), measure.words("job")));
    format!(
        "What to minimise. Two criteria give a front, and one gives one order.

  steady         mean:makespan,std:makespan; the default, unless the file has a goal
  on-time        mean:tardiness,mean:makespan

A criterion is STATISTIC:MEASURE. The statistics are mean, std, and p95 or cvar95 with any whole percentage. The \
measures are:

{}",
        measures.join("\n")
    )
}

pub(super) struct ReadingFlags;

impl FlagList for ReadingFlags {
    fn flags() -> Vec<Arg> {
        let rare = rare_table_flags().map(|flag| flag.hide_short_help(true));
        let table = under(TABLE, table_flags().into_iter().chain(rare));
        let flags = line_flags().into_iter().chain(under(SCENARIOS, scenario_flags()));
        flags.chain(under(PLANT, plant_flags())).chain(table).collect()
    }
}

#[rustfmt::skip]
fn line_flags() -> [Arg; 5] {
    [
        flag("goal", "GOAL", "What to minimise: steady, on-time, or one or two of STATISTIC:MEASURE [default: the file's, or steady]").long_help(goal_help()),
        flag("buffers", "N|unlimited", "The places behind every machine that states none: a number, or unlimited [default: 0]"),
        flag("crew", "N", "How many changeovers the crew can make at once; on a workbook without a column Crew, it makes all [default: the file's, or 1]"),
        flag("batch-size", "SIZES", "The size to take where Batch size is a range: 800 for all, or Rye=800,Bun=1000 [default: a search chooses, and other commands take the largest]").allow_hyphen_values(true),
        flag("first", "A,B", "Jobs that are already running, by name; every order begins with them").allow_hyphen_values(true),
    ]
}

#[rustfmt::skip]
fn scenario_flags() -> [Arg; 9] {
    [
        flag("draw", "job|sublot", "Whether the sublots of a job share one draw of a time that has a distribution, or each has its own [default: the file's, or job]"),
        flag("spread", "SHARE", "Take each fixed time as an estimate that may be off by up to this share: 0.2 or 20% is ±20 %"),
        flag("spread-draw", "job|sublot", "Whether the sublots of a job share one draw of the spread, or each has its own [default: job]").hide_short_help(true),
        flag("bad-day", "SHARE", "The deviation of one factor on all times of a scenario: 0.1 for days that differ by about 10 %"),
        flag("order-variation", "SHARE", "The deviation of one factor for each job, on all machines: 0.1 for orders that differ by about 10 %"),
        file_flag("history", "LOG.csv", "Draw the times from a log of measured ones, with the columns job, machine and duration"),
        flag("scenarios", "S", "How many scenarios to search [default: those that the file lists, or mombo's choice]"),
        flag("scenario-seed", "K", "Which scenarios are drawn; --seed never changes them [default: 1, or the file's]"),
        flag("holdout", "S", "Keep the last S of a file's listed scenarios from the search, to validate the front on"),
    ]
}

#[rustfmt::skip]
fn plant_flags() -> [Arg; 6] {
    [
        file_flag("products", "FILE", "Each product's times, family and batch size"),
        file_flag("line", "FILE", "The machines, with their stages, capacities, buffers and failures"),
        file_flag("changeovers", "FILE", "The time between two families: a matrix, or the columns Machine, From, To and Time"),
        file_flag("shifts", "FILE", "When the line works: Days, From, To, Break from, Break to"),
        file_flag("stops", "FILE", "Holidays and maintenance: From, To, Machine"),
        file_flag("breakdowns", "FILE", "A log of failures: Date, Machine, Duration"),
    ]
}

#[rustfmt::skip]
fn table_flags() -> [Arg; 5] {
    [
        flag("column", "ANSWER", "What a column, a sheet or a word is: 'Panels=sublots', 'Shifts!Enabled=ignore', 'Cut=machine (min/100 pcs)', 'Tabelle2!=shifts', 'Status:Stopped=hold'; may be repeated").action(ArgAction::Append).allow_hyphen_values(true),
        flag("unit", "UNIT", "The unit of the results, and of numbers for which the file states none: ms, s, min, h or d"),
        flag("sheet", "NAME", "The sheet of a workbook, by name or number"),
        flag("pick", "NAME", "One of several instances in a text file, by name or number"),
        flag("rows", "ROWS", "What each row stands for").value_parser(["jobs", "machines"]),
    ]
}

#[rustfmt::skip]
fn rare_table_flags() -> [Arg; 12] {
    [
        flag("range", "CELLS", "The cells that hold the table with its header, such as C5:H40"),
        flag("machines", "COLUMNS", "The machines in line order, by heading or column letter: Mix,Bake,Pack or C:H"),
        flag("ignore", "COLUMNS", "Columns to leave out, written in the same way"),
        flag("job-column", "COLUMN", "The column that names the jobs"),
        flag("sublots-column", "COLUMN", "The column that counts each job's sublots"),
        flag("hidden-rows", "WHAT", "Whether hidden and filtered rows count").value_parser(["read", "skip"]),
        flag("decimal", "MARK", "The decimal mark in a number such as 1,200").value_parser(["point", "comma"]),
        flag("clock", "FORM", "What a time such as 12:30 means").value_parser(["h:mm", "m:ss"]),
        flag("dates", "ORDER", "Whether a date such as 01/03/2027 has the day or the month first").value_parser(["dmy", "mdy"]),
        flag("time-zone", "ZONE", "Where the plant is, such as Europe/Berlin, for summer time and for dates with an offset [default: the workbook's Time zone, or this computer's]"),
        flag("separator", "CHARACTER", "The character between the cells of a text table, or `tab`"),
        flag("encoding", "NAME", "The encoding of a text file, such as windows-1250 or shift_jis"),
    ]
}
