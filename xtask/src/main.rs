//! The workspace's chores: `cargo xtask --help`.

mod commands;
mod corpus;
mod promises;
mod python;
mod testing;

use std::ffi::OsString;

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the Rust and Python tests, and set up what they need
    Test(testing::Args),
    /// Check that nothing that a release made public is gone or changed
    Promises(promises::Args),
    /// Write a synthetic corpus in the shape of one of the paper's data sets
    #[command(disable_help_flag = true)]
    Gen(Forwarded),
    /// Make one of the real corpora from its public source, with held-out queries
    Corpus(corpus::Args),
    /// Measure flyset and its peers, and write a report
    #[command(disable_help_flag = true)]
    Bench(Forwarded),
    /// Run the tests, and rewrite the snapshots that differ
    Snapshot {
        /// Fail where a snapshot differs, and change nothing
        #[arg(long)]
        check: bool,
    },
}

/// Arguments for the benchmark crate, which is built apart so that it is always optimised.
#[derive(clap::Args)]
struct Forwarded {
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    args: Vec<OsString>,
}

fn main() -> Result<()> {
    let mut cargo = commands::cargo();
    let bench = ["run", "--release", "--package", "flyset-bench", "--"];
    match Task::parse() {
        Task::Test(args) => return args.run(),
        Task::Promises(args) => return args.run(),
        Task::Corpus(args) => return args.run(),
        Task::Gen(Forwarded { args }) => cargo.args(bench).arg("gen").args(args),
        Task::Bench(Forwarded { args }) => cargo.args(bench).arg("bench").args(args),
        Task::Snapshot { check } => {
            cargo.args(["test", "--workspace"]).env("INSTA_UPDATE", if check { "no" } else { "always" })
        }
    };
    commands::run(&mut cargo)
}
