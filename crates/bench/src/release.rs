//! An earlier release as a peer. It is compiled from this repository's history, with `release/timer.rs` as its program.

use std::{fs, path::Path, process::Command};

use anyhow::{Context, Result};
use flyset::{Method, Metric, VecSets};
use serde_json::json;
use tempfile::TempDir;
use zerocopy::IntoBytes;

use crate::{
    build::Cost,
    corpus::Corpus,
    worker::{Worker, run},
};

pub const VERSION: &str = "0.2.0";
const COMMIT: &str = "a157a81";
const WORKSPACE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
const TIMER: &str = include_str!("../release/timer.rs");
const TIMER_MANIFEST: &str = r#"
[package]
name = "timer"
edition.workspace = true

[dependencies]
flyset.workspace = true
rayon.workspace = true
serde.workspace = true
serde_json.workspace = true
"#;

/// What a search is asked for.
#[derive(Clone)]
pub struct Work {
    pub metric: Metric,
    pub method: Method,
    pub k: usize,
    pub only: Option<Vec<String>>,
}

/// That release, with its own index of one corpus.
pub struct Release {
    timer: Worker,
    pub cost: Cost,
    _dir: TempDir,
}

impl Release {
    /// Compiles it under `work`, unless that was done before, and has it build.
    pub fn build(corpus: &Corpus, seed: u64, work: &Path) -> Result<Self> {
        let checkout = work.join(COMMIT);
        compile(&checkout).with_context(|| format!("cannot compile commit {COMMIT}"))?;
        let timer = Worker::start("the earlier release", &mut Command::new(checkout.join("target/release/timer")))?;

        let dir = tempfile::tempdir_in(work)?;
        let vectors = dir.path().join("vectors");
        fs::write(&vectors, corpus.values().as_bytes())?;
        let lengths: Vec<usize> = corpus.sets().map(|set| set.len()).collect();
        let folder = dir.path().join("index");
        let build =
            json!({ "folder": folder, "vectors": vectors, "lengths": lengths, "dim": corpus.dim(), "seed": seed });
        let (seconds, bytes) = timer.ask(&json!({ "build": build }))?;
        fs::remove_file(vectors)?;
        Ok(Self { timer, cost: Cost { seconds, bytes, peak_bytes: None }, _dir: dir })
    }

    /// The seconds that these queries take on one thread, one after another.
    pub fn time(&self, queries: &VecSets, Work { metric, method, k, only }: &Work) -> Result<f64> {
        let queries: Vec<&[f32]> = queries.iter().map(|query| query.values()).collect();
        let search =
            json!({ "queries": queries, "metric": metric.to_string(), "method": method.name(), "k": k, "only": only });
        self.timer.ask(&json!({ "search": search }))
    }
}

fn compile(checkout: &Path) -> Result<()> {
    let source = checkout.join("crates/timer/src/main.rs");
    if !source.exists() {
        eprintln!("compiling release {VERSION}");
        fs::create_dir_all(checkout.join("crates/timer/src"))?;
        let archive = std::path::absolute(checkout.join("source.tar"))?;
        run(Command::new("git").current_dir(WORKSPACE).args(["archive", COMMIT, "--output"]).arg(&archive))?;
        run(Command::new("tar").current_dir(checkout).arg("-xf").arg(&archive))?;
        fs::write(checkout.join("crates/timer/Cargo.toml"), TIMER_MANIFEST)?;
    }
    if fs::read_to_string(&source).ok().as_deref() != Some(TIMER) {
        fs::write(source, TIMER)?;
    }
    let build = ["build", "--quiet", "--release", "--package", "timer", "--target-dir", "target"];
    run(Command::new(env!("CARGO")).current_dir(checkout).args(build))
}
