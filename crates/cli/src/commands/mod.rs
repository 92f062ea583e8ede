//! One module for each subcommand, with its flags and its work.

mod build;
mod calibrate;
mod completions;
mod create;
mod demo;
mod eval;
mod export;
mod info;
mod pairs;
mod search;
#[cfg(feature = "serve")]
mod serve;
mod set_metric;
mod sync;
mod update;
mod verify;

use anyhow::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Build and search a synthetic corpus; needs no files
    Demo(demo::Args),
    /// Build an index from files of vector sets, texts or pictures
    Build(build::Args),
    /// Make an index without sets, to add to
    Create(create::Args),
    /// Find the sets nearest to each query
    Search(search::Args),
    /// Find the pairs of stored sets that are near one another
    Pairs(pairs::Args),
    /// Measure recall and latency, or how relevant the hits are
    Eval(eval::Args),
    /// Add sets or rows to an index
    Add(update::Add),
    /// Bring an index up to date with its folder of documents or pictures
    Sync(sync::Args),
    /// Delete sets or rows from an index
    Delete(update::Delete),
    /// Free the space of deleted sets, and make searches as quick as after a build
    Compact(update::Compact),
    /// Choose the metric of every search that names none, and calibrate it
    SetMetric(set_metric::Args),
    /// Let auto stop early by a metric that the build did not calibrate
    Calibrate(calibrate::Args),
    /// Serve the indexes in a folder, or one index, over HTTP
    #[cfg(feature = "serve")]
    Serve(serve::Args),
    /// Describe an index
    Info(info::Args),
    /// Check every byte of an index against its checksum
    Verify(verify::Args),
    /// Write an index's sets, ids and attributes to a file that build reads
    Export(export::Args),
    /// Print a script that completes flyset's commands and flags in a shell
    Completions(completions::Args),
}

impl Command {
    /// `grammar` describes the whole command line.
    pub fn run(&self, grammar: fn() -> clap::Command) -> Result<()> {
        // A wrong FLYSET_SIMD is reported before any input is read.
        flyset::Backend::active()?;
        match self {
            Self::Demo(args) => args.threads.install(|| args.run()),
            Self::Build(args) => args.building.threads.install(|| args.run()),
            Self::Create(args) => args.building.threads.install(|| args.run()),
            Self::Search(args) => args.threads.install(|| args.run()),
            Self::Pairs(args) => args.threads.install(|| args.run()),
            Self::Eval(args) => args.threads.install(|| args.run()),
            Self::Add(args) => args.threads.install(|| args.run()),
            Self::Sync(args) => args.threads.install(|| args.run()),
            Self::Delete(args) => args.threads.install(|| args.run()),
            Self::Compact(args) => args.threads.install(|| args.run()),
            Self::SetMetric(args) => args.threads.install(|| args.run()),
            Self::Calibrate(args) => args.threads.install(|| args.run()),
            #[cfg(feature = "serve")]
            Self::Serve(args) => args.run(),
            Self::Info(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Export(args) => args.run(),
            Self::Completions(args) => args.run(&mut grammar()),
        }
    }
}
