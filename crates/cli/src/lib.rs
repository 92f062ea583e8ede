#![doc = include_str!("../README.md")]

mod advice;
mod building;
mod commands;
mod exclusions;
mod explain;
mod features;
mod flags;
mod grid;
mod input;
mod interrupt;
mod matches;
mod pair_results;
mod progress;
mod queries;
mod results;
mod shown;
mod terminal;
mod tuning;
mod waiting;

use std::{ffi::OsString, io::IsTerminal};

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::{commands::Command, interrupt::Interrupted, terminal::ClosedPipe};

/// Finds the sets of vectors that are nearest to a query set
#[derive(Parser)]
#[command(name = "flyset", bin_name = "flyset", version, after_help = "To see it work, run: flyset demo")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// Runs one command line, whose first word is the program's name, and returns the exit code: 0 for success, 1 for a
/// failure, 2 for wrong usage, and 128 plus the signal's number for an interruption.
///
/// It acts as the process's main function. It writes to standard output and standard error, and makes the libraries'
/// messages name its flags. A command that writes an index installs handlers for SIGINT and SIGTERM, which end the
/// process once that command is over.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    flyset_formats::quiet_caught_panics();
    flyset_formats::Setting::use_names(advice::flag);
    let outcome = match grammar().try_get_matches_from(args).and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli.command.run(grammar).map_err(advice::advised),
        Err(usage) => {
            // If this fails, there is nowhere left to say so.
            let _ = usage.print();
            return if usage.use_stderr() { 2 } else { 0 };
        }
    };
    match outcome {
        Ok(()) => 0,
        Err(error) if error.is::<ClosedPipe>() => 0,
        Err(error) => {
            terminal::tell(format_args!("error: {error}"));
            error.downcast_ref().map_or(1, Interrupted::exit_code)
        }
    }
}

/// Help wraps to the terminal, or to `COLUMNS`. In a pipe each flag keeps to one line, so that it can be searched for.
fn grammar() -> clap::Command {
    const UNLIMITED: usize = 0;
    let has_width = std::io::stdout().is_terminal() || std::env::var_os("COLUMNS").is_some();
    if has_width { Cli::command() } else { Cli::command().term_width(UNLIMITED) }
}
