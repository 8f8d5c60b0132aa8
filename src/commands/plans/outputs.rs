//! Where a plan goes. Paths are checked before any work is done, and written after it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use mombo::{Instance, Wording};
use mombo_formats::disk::{check_writable, same_file, write_atomically};
use mombo_model::{Error, printable};
use mombo_notation::Clock;
use mombo_plan::{Solution, Subject};
use mombo_present::{Schedule, Terms, summary};

use crate::commands::inputs::InstanceFlags;
use crate::failure::{Failure, print};

#[derive(Args)]
#[command(next_help_heading = "Outputs")]
pub(crate) struct OutputFlags {
    /// Write a page with the figures and their charts, to read offline or to print
    #[arg(long, value_name = "REPORT.html")]
    pub(crate) report: Option<PathBuf>,

    /// Write the timetable of every sublot on every machine, as .xlsx or .csv
    #[arg(long, value_name = "PLAN.xlsx")]
    pub(crate) schedule: Option<PathBuf>,

    /// Print JSON instead of the table
    #[arg(long)]
    pub(crate) json: bool,
}

/// Outputs that can be written, and that overwrite neither an input nor each other.
pub(super) struct Outputs<'a> {
    flags: &'a OutputFlags,
    source: &'a InstanceFlags,
    result: Option<&'a Path>,
}

impl OutputFlags {
    /// Asks for a report at `path`, if nothing else is asked for.
    pub(super) fn or_report(&mut self, path: PathBuf) {
        if self.schedule.is_none() && !self.json {
            self.report.get_or_insert(path);
        }
    }

    /// Checks these outputs and `result`, against the instance's files and `other_input`.
    pub(super) fn beside<'a>(
        &'a self,
        source: &'a InstanceFlags,
        result: Option<&'a Path>,
        other_input: Option<&Path>,
    ) -> Result<Outputs<'a>, Failure> {
        let inputs: Vec<&Path> = source.inputs().into_iter().chain(other_input).collect();
        self.check_paths([result, source.save_path()], &inputs)?;
        Ok(Outputs { flags: self, source, result })
    }

    /// Checks that these outputs and `others` can be written, and overwrite neither `inputs` nor each other.
    pub(crate) fn check_paths(&self, others: [Option<&Path>; 2], inputs: &[&Path]) -> Result<(), Failure> {
        let paths = [others[0], self.report.as_deref(), self.schedule.as_deref(), others[1]];
        let paths: Vec<&Path> = paths.into_iter().flatten().collect();
        for (place, path) in paths.iter().enumerate() {
            let refuse = |cause| Err(Error::new(cause, "choose another name for it").in_file(path.display()).into());
            if inputs.iter().any(|input| same_file(input, path)) {
                return refuse("this output would overwrite an input");
            }
            if paths[..place].iter().any(|earlier| same_file(earlier, path)) {
                return refuse("two outputs would go to this one file");
            }
            check_writable(path)?;
        }
        Ok(())
    }
}

impl Outputs<'_> {
    /// Refuses a timetable that its file cannot hold.
    pub(super) fn check_fit(&self, instance: &Instance, clock: &Clock) -> Result<(), Failure> {
        if let Some(path) = &self.flags.schedule {
            Schedule::new(&path.to_string_lossy(), instance, clock)?;
        }
        Ok(())
    }

    /// Writes every file and prints the result, which `json` words as JSON.
    ///
    /// One output that fails costs none of the others, so a long search is not lost to a full disk.
    pub(super) fn deliver(
        &self,
        solution: &Solution,
        clock: &Clock,
        json: fn(&Solution) -> String,
    ) -> Result<(), Failure> {
        let instance = &solution.instance;
        let json = if self.result.is_some() || self.flags.json { json(solution) } else { String::new() };
        let result = self.result.map(|path| {
            write_atomically(path, |out| out.write_all(json.as_bytes()))?;
            Ok(format!("Wrote the result to {}.", path.display()))
        });
        let report = self.flags.report.as_deref().map(|path| {
            write_atomically(path, |out| {
                mombo_web::write_report(solution, clock, self.source.summary(), Wording::Flags, out)
            })?;
            Ok(format!("Wrote the report to {}.", path.display()))
        });
        let schedule = self.flags.schedule.as_deref().map(|path| {
            let (schedule, order) = (Schedule::new(&path.to_string_lossy(), instance, clock)?, &solution.shown().order);
            write_atomically(path, |out| schedule.write(solution, out))?;
            let (basis, plan) = (schedule.describe(order), Terms::new(instance, clock).plan);
            let whose = match solution.subject {
                Subject::Current => format!(" of the current {plan}"),
                Subject::Front(place) if solution.verdict.front.len() > 1 => format!(" of {plan} {}", place + 1),
                Subject::Front(_) => String::new(),
            };
            Ok(format!("Wrote the timetable{whose} to {}: {basis}.", path.display()))
        });
        let saved = self.source.save(instance);
        let printed = print(if self.flags.json { json } else { summary(solution, clock, Wording::Flags) });

        let written: Vec<Result<String, Error>> = [result, report, schedule].into_iter().flatten().collect();
        for note in written.iter().flatten() {
            let _ = writeln!(io::stderr(), "{}", printable(note));
        }
        match written.into_iter().find_map(Result::err) {
            Some(error) => Err(error.into()),
            None => saved.and(printed),
        }
    }
}
