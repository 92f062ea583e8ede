//! One module for each subcommand, with its flags and its work.

mod build;
mod demo;
mod eval;
mod info;
mod search;

use anyhow::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Build and search a synthetic corpus; needs no files
    Demo(demo::Args),
    /// Build an index from files of vector sets
    Build(build::Args),
    /// Find the sets nearest to each query
    Search(search::Args),
    /// Measure recall and latency on your own index
    Eval(eval::Args),
    /// Describe an index
    Info(info::Args),
}

impl Command {
    pub fn run(&self) -> Result<()> {
        // A wrong FLYSET_SIMD is reported before any input is read.
        flyset::Backend::active()?;
        match self {
            Self::Demo(args) => args.threads.install(|| args.run()),
            Self::Build(args) => args.threads.install(|| args.run()),
            Self::Search(args) => args.threads.install(|| args.run()),
            Self::Eval(args) => args.threads.install(|| args.run()),
            Self::Info(args) => args.run(),
        }
    }
}
