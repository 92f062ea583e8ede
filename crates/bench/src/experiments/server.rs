//! `flyset serve` under load from wrk, by `python/server_load.py`, in turns with the library.

use anyhow::{Result, anyhow};
use flyset::Search;
use serde_json::{Value, json};

use super::K;
use crate::{
    lab::Lab,
    measure::{median, timed},
    numbers::{figure, times},
    python::Python,
    report::{Section, Table, row},
};

const ROUNDS: usize = 5;
/// Of mixed load. The memory is read after a tenth of them, and after all.
const SOAK_SECONDS: usize = 600;
const QUICK_SOAK_SECONDS: usize = 20;

pub fn run(lab: &Lab<'_>) -> Result<Section> {
    let python = lab.setup.python_for("flyset").map_err(|reason| anyhow!("server needs Python, but {reason}"))?;
    python.install_flyset()?;
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        let (mean_ms, median_ms) = library_ms(lab)?;
        let served = load(lab, python, "searches", 0)?;
        rounds.push([
            mean_ms / number(&served["packed_cpu_ms"]),
            mean_ms / number(&served["lists_cpu_ms"]),
            number(&served["median_ms"]) - median_ms,
            median_ms,
        ]);
    }
    let [packed, lists, added_ms, library_ms] = [0, 1, 2, 3].map(|at| median(rounds.iter().map(|round| round[at])));
    // Each round has a server of its own, or it would meet the merges of the round before.
    let writes: Vec<Value> = (0..ROUNDS).map(|_| load(lab, python, "writes", 0)).collect::<Result<_>>()?;
    let seconds = if lab.setup.quick { QUICK_SOAK_SECONDS } else { SOAK_SECONDS };
    let soak = [load(lab, python, "soak", seconds)?];

    let mut table = Table::new(
        format!("Over loopback, with k = {K}. The load generator's CPU time is left out."),
        "what | measured",
    );
    let pair = |rounds: &[Value], first: &str, second: &str| {
        let [first, second] = [first, second].map(|key| median(rounds.iter().map(|figures| number(&figures[key]))));
        format!("{} and {}: {}", figure(first), figure(second), times(second / first))
    };
    table.push(row!["searches for each CPU second over the library's, with packed vectors", times(packed)]);
    table.push(row!["the same with lists", times(lists)]);
    table.push(row![
        format!("ms more than the library's median of {}, for one client", figure(library_ms)),
        figure(added_ms)
    ]);
    table
        .push(row!["p99 of searches in ms, idle and beside four writers", pair(&writes, "idle_p99_ms", "busy_p99_ms")]);
    table.push(row!["single adds a second, from one client and from 16", pair(&writes, "adds_by_1", "adds_by_16")]);
    table.push(row![
        format!("MB in memory beside mapped files, after {} s and {seconds} s", seconds / 10),
        pair(&soak, "early_mb", "late_mb")
    ]);
    Ok(table.into())
}

/// The mean and the median of a warm pass on one thread.
fn library_ms(lab: &Lab<'_>) -> Result<(f64, f64)> {
    let (index, queries) = (&lab.built()?.index, &lab.corpus.queries);
    let pass =
        || queries.iter().map(|query| Ok(1e3 * timed(|| Ok(index.search(query, &Search::new(K))?))?.1)).collect();
    let ms: Result<Vec<f64>> = lab.setup.stopwatch.on_one_thread(|| Result::and(pass(), pass()));
    let ms = ms?;
    Ok((ms.iter().sum::<f64>() / ms.len() as f64, median(ms)))
}

fn load(lab: &Lab<'_>, python: &Python, stage: &str, seconds: usize) -> Result<Value> {
    let index = lab.built()?.index.dir();
    let arguments =
        json!({ "stage": stage, "index": index, "corpus": lab.corpus.dir, "work": lab.setup.work, "seconds": seconds });
    python.run_alone("server_load.py", &arguments)
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}
