//! The commands that make and check instances, and the flags of every command that reads one.

mod change;
mod check;
mod flags;
mod generate;
mod memory;
mod reading_flags;
mod template;

use clap::Subcommand;

pub(crate) use self::change::{check_workbook_path, write_changed};
pub(crate) use self::check::StartFlag;
pub(crate) use self::flags::{InstanceFlags, describe};
use crate::failure::Failure;

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "one is parsed in a process's life")]
pub(crate) enum Command {
    Check(check::Check),
    Change(change::Change),
    Template(template::Template),
    Generate(generate::Generate),
}

impl Command {
    pub(crate) fn run(self) -> Result<(), Failure> {
        match self {
            Self::Check(check) => check.run(),
            Self::Change(change) => change.run(),
            Self::Template(template) => template.run(),
            Self::Generate(generate) => generate.run(),
        }
    }
}
