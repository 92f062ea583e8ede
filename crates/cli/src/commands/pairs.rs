use std::{
    io::{self, IsTerminal},
    ops::ControlFlow,
    path::PathBuf,
    time::Instant,
};

use anyhow::Result;
use flyset::{Index, Pairs, Progress};
use indicatif::ProgressBar;

use crate::{
    flags::Threads,
    grid::Format,
    pair_results::{Grouping, PairPrinter},
    progress,
    shown::Show,
    terminal::{self, count},
    tuning::Tuning,
};

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    group = clap::ArgGroup::new("nearness").args(["within", "k"]).required(true).multiple(true),
    mut_arg("k", |arg| arg.help("Pair each set with so many of its nearest")),
    mut_arg("within", |arg| arg.help("Find every pair that is at most this far; by a symmetric metric, each once")),
)]
pub struct Args {
    /// The index
    dir: PathBuf,
    #[command(flatten)]
    tuning: Tuning,
    /// Print the groups that the pairs connect, and not the pairs
    #[arg(long)]
    groups: bool,
    /// Print clusters, in each of which every set is --within a representative; the largest first, and lone sets too
    #[arg(long, requires = "within", conflicts_with_all = ["groups", "k"])]
    clusters: bool,
    #[command(flatten)]
    show: Show,
    /// How pairs are printed
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    #[command(flatten)]
    pub threads: Threads,
    /// Report the time taken, even if standard error is not a terminal
    #[arg(long)]
    timing: bool,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let index = Index::open(&self.dir)?;
        let mut printer = PairPrinter::new(self.format, self.tuning.metric(&index)?, &index, self.show.of(&index)?)?;
        let filter = self.tuning.filter(&index)?;
        let started = Instant::now();
        let pairs = index.pairs(&self.tuning.params(&index, filter.as_ref())?)?;
        let sets = count(pairs.total() as u64, "set", "sets");
        let bar = progress::bar("pairing", Some(pairs.total() as u64));
        let found = if self.groups {
            let groups = pairs.groups_with(|progress| show(&bar, progress))?;
            bar.suspend(|| printer.groups(&groups, Grouping::Connected))?;
            count(groups.len() as u64, "group", "groups")
        } else if self.clusters {
            let clusters = pairs.clusters_with(|progress| show(&bar, progress))?;
            bar.suspend(|| printer.groups(&clusters, Grouping::Clusters))?;
            count(clusters.len() as u64, "cluster", "clusters")
        } else {
            printer.make_room(&index)?;
            count(print_pairs(pairs, &mut printer, &bar)? as u64, "pair", "pairs")
        };
        drop(bar);
        printer.finish()?;
        if self.timing || io::stderr().is_terminal() {
            terminal::tell(format_args!("{found} among {sets} in {:.3} s", started.elapsed().as_secs_f64()));
        }
        Ok(())
    }
}

/// Says how many there were.
fn print_pairs(mut pairs: Pairs<'_>, printer: &mut PairPrinter<'_>, bar: &ProgressBar) -> Result<usize> {
    let mut found = 0;
    while let Some(batch) = pairs.next().transpose()? {
        if !batch.is_empty() {
            bar.suspend(|| printer.pairs(&batch))?;
        }
        found += batch.len();
        bar.set_position(pairs.done() as u64);
    }
    // Without any pair, the headings have yet to be printed.
    bar.suspend(|| printer.pairs(&[]))?;
    Ok(found)
}

fn show(bar: &ProgressBar, progress: Progress) -> ControlFlow<()> {
    bar.set_position(progress.done);
    ControlFlow::Continue(())
}
