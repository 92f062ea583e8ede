//! Flags and value parsers that several commands share.

use std::{error::Error, num::IntErrorKind, str::FromStr};

use anyhow::{Result, anyhow};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use flyset::Metric;

/// More than any machine's cores, and few enough for the system to start.
const MAX_THREADS: usize = 1024;

/// How a command prints its one result.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Layout {
    Table,
    Json,
}

#[derive(clap::Args)]
pub struct Threads {
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = up_to(MAX_THREADS))]
    threads: Option<usize>,
}

impl Threads {
    /// Runs `work`, and all that it does in parallel, on a pool of its own.
    pub fn install(&self, work: impl FnOnce() -> Result<()> + Send) -> Result<()> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0)).build();
        pool.map_err(|error| anyhow!("cannot start the threads ({error}); ask for fewer with --threads"))?.install(work)
    }
}

/// A whole number from 1 to `max`.
pub fn up_to(max: usize) -> impl TypedValueParser<Value = usize> {
    move |text: &str| match text.parse::<usize>() {
        Ok(number) if (1..=max).contains(&number) => Ok(number),
        Err(error) if *error.kind() != IntErrorKind::PosOverflow => Err("use a whole number of at least 1".to_owned()),
        Ok(0) => Err("use a whole number of at least 1".to_owned()),
        _ => Err(format!("use a number of at most {max}")),
    }
}

/// A whole number of at least 1.
pub fn positive() -> impl TypedValueParser<Value = usize> {
    up_to(usize::MAX)
}

/// One of a library enum's values, whose names the help lists.
pub fn one_of<T>(all: &[T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T> + use<T>
where
    T: Copy + FromStr<Err: Into<Box<dyn Error + Send + Sync>>> + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(|name| name.parse::<T>())
}

/// The names that `--metric` takes.
pub fn metric_help() -> String {
    let name = |metric: &Metric| match metric {
        Metric::PercentileHausdorff(at) => metric.to_string().replace(&at.get().to_string(), "NN"),
        _ => metric.to_string(),
    };
    let mut names: Vec<String> = Metric::ALL.iter().chain(Metric::ORDERED).map(name).collect();
    let last = names.pop().unwrap_or_default();
    format!("{} or {last}", names.join(", "))
}

/// Passes `value` to a consuming builder's `set` if its flag was given, so that defaults live in the library alone.
pub fn given<B, T>(builder: B, value: Option<T>, set: impl FnOnce(B, T) -> B) -> B {
    match value {
        Some(value) => set(builder, value),
        None => builder,
    }
}
