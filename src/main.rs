//! The `mombo` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    mombo::command::run(std::env::args_os().collect()).into()
}
