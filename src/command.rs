//! The `mombo` command as a function, for the program and for the Python package that brings it too.

use std::ffi::OsString;

use clap::Parser;

use crate::commands::{Cli, with_app_for_a_file};

/// Runs the command, and gives its exit status. The first of `arguments` is the program's name.
///
/// It takes over the process's signals and log, so it is for a process that does nothing else.
pub fn run(arguments: Vec<OsString>) -> u8 {
    match Cli::parse_from(with_app_for_a_file(arguments)).run() {
        Ok(()) => 0,
        Err(failure) => failure.report(),
    }
}
