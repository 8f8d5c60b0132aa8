//! The commands that make and check instances, and the flags of every command that reads one.

mod check;
mod flags;
mod generate;
mod memory;
mod reading_flags;
mod template;

use clap::Subcommand;

pub(crate) use self::flags::InstanceFlags;
use crate::failure::Failure;

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "one is parsed in a process's life")]
pub(crate) enum Command {
    Check(check::Check),
    Template(template::Template),
    Generate(generate::Generate),
}

impl Command {
    pub(crate) fn run(self) -> Result<(), Failure> {
        match self {
            Self::Check(check) => check.run(),
            Self::Template(template) => template.run(),
            Self::Generate(generate) => generate.run(),
        }
    }
}
