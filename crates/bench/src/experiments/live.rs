//! An index that takes one set at a time, measured through the Python package by `python/live_index.py`.

use anyhow::{Result, anyhow};
use flyset::{Metric, Storage};
use serde_json::{Value, json};

use crate::{
    lab::Lab,
    numbers::{figure, share, times},
    report::{Section, Table, row},
};

const SINGLE_ADDS: usize = 5000;
/// A smaller corpus adds this share of its sets one by one.
const SETS_PER_SINGLE_ADD: usize = 6;
const BATCHES: usize = 100;

pub fn run(lab: &Lab<'_>) -> Result<Section> {
    let corpus = lab.corpus;
    let is_long = corpus.has_long_sets();
    let metric = if is_long { Metric::MaxSim } else { Metric::Hausdorff };
    let storages = if is_long { &[Storage::F32, Storage::FourBit][..] } else { &[Storage::F32] };
    let adds = SINGLE_ADDS.min(corpus.len() / SETS_PER_SINGLE_ADD);

    let python = lab.setup.python_for("flyset").map_err(|reason| anyhow!("live needs Python, but {reason}"))?;
    python.install_flyset()?;
    let mut section = Section::default();
    for storage in storages {
        let options = json!({ "metric": metric.to_string(), "storage": storage.name(), "seed": lab.setup.seed });
        let arguments = json!({ "corpus": corpus.dir, "work": lab.setup.work, "adds": adds, "batches": BATCHES, "options": options });
        let figures = python.run_alone("live_index.py", &arguments)?;
        let note = format!("From Python, by {metric}, with {storage} storage.");
        section.tables.extend([single_adds(&note, adds, &figures), the_rest(&note, &figures)]);
    }
    Ok(section)
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

fn single_adds(note: &str, adds: usize, figures: &Value) -> Table {
    let mut table = Table::new(
        format!("{note} {adds} adds of one set, each a commit. SQLite (WAL, synchronous=FULL) inserts the same bytes."),
        "added to | mean ms | SQLite ms | over SQLite | with close | p99 over median | auto over built at once | recall",
    );
    for (name, key) in [("an empty index", "from_empty"), ("the rest of the corpus", "onto_built")] {
        let figure_of = |field: &str| number(&figures[key][field]);
        let mean_ms = figure_of("mean_ms");
        let sqlite_ms = figure_of("sqlite_ms");
        let closing_ms = 1e3 * figure_of("close_s") / adds as f64;
        table.push(row![
            name,
            figure(mean_ms),
            figure(sqlite_ms),
            times(mean_ms / sqlite_ms),
            times((mean_ms + closing_ms) / sqlite_ms),
            times(figure_of("p99_over_median")),
            times(figure_of("auto_ratio")),
            share(figure_of("recall"))
        ]);
    }
    table
}

fn the_rest(note: &str, figures: &Value) -> Table {
    let mut table = Table::new(note, "what | measured");
    let batched = &figures["batched"];
    let beside = &figures["beside_adds"];
    let opening = &figures["opening"];
    table.push(row!["syncs for one add", figures["syncs"].as_f64().map_or("needs strace".into(), figure)]);
    table.push(row![
        format!("the corpus in {BATCHES} adds and a close, in CPU time over one build"),
        times(number(&batched["cpu_ratio"]))
    ]);
    table.push(row![
        "auto after them, over built at once",
        format!("{}, at recall {}", times(number(&batched["auto_ratio"])), share(number(&batched["recall"])))
    ]);
    table.push(row![
        format!("auto's p99 while another thread adds {} sets, over that when idle", beside["added"]),
        times(number(&beside["p99_ratio"]))
    ]);
    table.push(row![
        format!("ms more to open with a full log, of {} sets", opening["logged"]),
        figure(number(&opening["extra_ms"]))
    ]);
    table
}
