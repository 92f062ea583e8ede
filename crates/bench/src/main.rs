//! What `cargo xtask gen` and `cargo xtask bench` run. `docs/benchmarks.md` gives the method.

mod boxes;
mod build;
mod cache;
mod corpus;
mod experiments;
mod generate;
mod lab;
mod labels;
mod machine;
mod measure;
mod methods;
mod numbers;
mod papers;
mod plot;
mod python;
mod release;
mod report;
mod run;
mod tiles;
mod truth;
mod walks;
mod worker;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Write a synthetic corpus in the shape of one of the paper's data sets
    Gen(generate::Args),
    /// Measure flyset and its peers, and write a report
    Bench(run::Args),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Gen(args) => args.run(),
        Command::Bench(args) => args.run(),
    };
    outcome.map_err(|error| eprintln!("error: {error:#}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
