//! The command line: a file for each verb, grouped by whom it serves.

mod app;
mod cluster;
mod inputs;
mod options;
mod plans;
mod search_flags;
mod study;

use std::path::PathBuf;

use clap::{CommandFactory, Parser, Subcommand};

pub(crate) use self::app::with_app_for_a_file;
use crate::failure::{Failure, print};

/// Finds the best sequence in which to run jobs down a line of machines, with random times, changeovers, buffers, shifts
/// and due dates
#[derive(Parser)]
#[command(name = "mombo", version = mombo_formats::release::NAME, max_term_width = 110)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "one is parsed in a process's life")]
enum Command {
    App(app::App),
    #[command(flatten)]
    Plans(plans::Command),
    #[command(flatten)]
    Inputs(inputs::Command),
    Study(study::StudyFlags),
    #[command(flatten)]
    Cluster(cluster::Command),
    /// Print a completion script for your shell
    #[command(after_help = "Example:\n  mombo completions bash > ~/.local/share/bash-completion/completions/mombo")]
    Completions {
        shell: clap_complete::Shell,
    },
    /// Write the man pages into a directory
    #[command(hide = true)]
    Manual {
        directory: PathBuf,
    },
}

impl Cli {
    pub(crate) fn run(self) -> Result<(), Failure> {
        match self.command {
            Command::App(command) => command.run(),
            Command::Plans(command) => command.run(),
            Command::Inputs(command) => command.run(),
            Command::Study(command) => command.run(),
            Command::Cluster(command) => command.run(),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "mombo", &mut script);
                print(String::from_utf8_lossy(&script))
            }
            Command::Manual { directory } => std::fs::create_dir_all(&directory)
                .and_then(|()| clap_mangen::generate_to(Self::command(), &directory))
                .map_err(|error| {
                    Failure::input(
                        format!("{}: {error}", directory.display()),
                        "choose a directory that you may write to",
                    )
                }),
        }
    }
}
