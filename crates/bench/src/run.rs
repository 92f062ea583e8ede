//! One run of `cargo xtask bench`.

use std::{fs, path::PathBuf};

use anyhow::{Context, Result, ensure};
use flyset::{Backend, Metric};
use flyset_synth::Shape;

use crate::{
    corpus::Corpus,
    experiments::Experiment,
    generate::Recipe,
    lab::{Lab, Setup},
    machine,
    measure::Stopwatch,
    python::Python,
    report::Report,
};

#[derive(clap::Args)]
pub struct Args {
    /// Experiments to run [default: those before medicine]
    #[arg(value_enum)]
    experiments: Vec<Experiment>,
    /// A small corpus and short sweeps: a few minutes
    #[arg(long)]
    quick: bool,
    /// A folder with base.npy and queries.npy, each with its lengths [default: a synthetic corpus]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// For encoders and answers: SciFact in BEIR's layout, with corpus.jsonl, queries.jsonl and qrels/test.tsv
    #[arg(long, value_name = "DIR")]
    texts: Option<PathBuf>,
    /// For the same: photos under train and test, with a folder for each product
    #[arg(long, value_name = "DIR")]
    photos: Option<PathBuf>,
    /// Say in the report that --data is not real data
    #[arg(long, requires = "data")]
    synthetic: bool,
    /// Sets in the synthetic corpus [default: 100,000, or 5,000 with --quick]
    #[arg(long, value_name = "N", conflicts_with = "data", value_parser = clap::value_parser!(u32).range(100..))]
    sets: Option<u32>,
    /// Where the report goes [default: report in --work]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Where indexes, caches and the peers' Python environment go
    #[arg(long, value_name = "DIR", default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/../../target/bench"), hide_default_value = true)]
    work: PathBuf,
    /// Seconds for each setting, beyond which it gets fewer queries [default: 10, or 0.2 with --quick]
    #[arg(long, value_name = "SECONDS")]
    budget: Option<f64>,
    /// Leave out the peers that need Python
    #[arg(long)]
    no_python: bool,
    /// Leave out the peers whose names contain this; may be repeated
    #[arg(long, value_name = "TEXT")]
    skip: Vec<String>,
    /// The metrics of the table by metric [default: all]
    #[arg(long, value_name = "METRIC", value_delimiter = ',')]
    metrics: Vec<Metric>,
    /// For the synthetic data and for every index
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let budget = self.budget.unwrap_or(if self.quick { 0.2 } else { 10.0 });
        ensure!(budget.is_finite() && budget >= 0.0, "--budget is {budget}, but must be a number of seconds");
        let out = self.out.clone().unwrap_or_else(|| self.work.join("report"));
        for dir in [&self.work, &out] {
            fs::create_dir_all(dir).with_context(|| format!("{}: cannot make the folder", dir.display()))?;
        }
        let corpus = self.data.as_ref().map(|dir| Corpus::open(dir, self.synthetic)).transpose()?;
        let python = match self.no_python {
            true => Err("--no-python was given".to_owned()),
            false => Python::start(&self.work.join("venv")).map_err(|error| format!("{error:#}")),
        };
        let metrics = if self.metrics.is_empty() { Metric::ALL.to_vec() } else { self.metrics.clone() };
        let stopwatch = Stopwatch::new(budget)?;
        let setup = Setup {
            work: self.work.clone(),
            seed: self.seed,
            quick: self.quick,
            stopwatch,
            python,
            skipped: self.skip.clone(),
            metrics,
            texts: self.texts.clone(),
            photos: self.photos.clone(),
        };

        let run = |lab: &Lab<'_>| {
            let mut report = Report::new(lab.corpus.label(), self.facts(&setup)?);
            let chosen = if self.experiments.is_empty() { Experiment::usual() } else { &self.experiments };
            for experiment in chosen {
                eprintln!("== {}", experiment.name());
                report.add(experiment.name(), experiment.run(lab)?);
                // Written as it grows, so that a long run that is stopped keeps its results.
                report.write(&out)?;
            }
            println!("{}", out.join("report.md").display());
            Ok(())
        };
        match &corpus {
            Some(corpus) => run(&Lab::new(&setup, corpus, &self.work)?),
            None => {
                let (sets, queries) = if self.quick { (5_000, 100) } else { (100_000, 300) };
                let sets = self.sets.map_or(sets, |sets| sets as usize);
                setup.with_synthetic(
                    Recipe { shape: Shape::Cs, sets, dim: Shape::Cs.dim(), queries, seed: self.seed },
                    run,
                )
            }
        }
    }

    fn facts(&self, setup: &Setup) -> Result<Vec<(&'static str, String)>> {
        let unknown = || "unknown".to_owned();
        let peers = setup.python.as_ref().map_or_else(|reason| format!("not run: {reason}"), Python::versions);
        Ok(vec![
            ("CPU", machine::cpu()),
            ("cores", rayon::current_num_threads().to_string()),
            ("backend", Backend::active()?.to_string()),
            ("seed", self.seed.to_string()),
            ("commit", machine::output("git", &["describe", "--always", "--dirty"]).unwrap_or_else(unknown)),
            (
                "flyset",
                format!("{}{}", env!("CARGO_PKG_VERSION"), if cfg!(debug_assertions) { ", debug build" } else { "" }),
            ),
            ("compiler", machine::output("rustc", &["--version"]).unwrap_or_else(unknown)),
            ("peers", peers),
        ])
    }
}
