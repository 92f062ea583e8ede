//! Sets of points in the plane or in space, beside the tools that their users have.

use anyhow::Result;
use flyset::{Method, Metric};
use serde_json::json;

use super::K;
use crate::{
    lab::Lab,
    measure::Point,
    methods::Scripted,
    numbers::{figure, megabytes, share, times},
    python::pinned,
    report::{Section, Table, row},
    tiles::{TILES, with_tiles},
    truth::Task,
    walks::Walks,
};

/// The queries of the table by metric, each of which may cost a scan to find its truth.
const QUERIES_BY_METRIC: usize = 60;
/// The extent filter on the corpus gets the whole budget, as the targets are stated in it. The five other runs of a
/// peer get this share each, and the ten of `scan` get less.
const PEER_SHARE: f64 = 0.25;
const SCAN_SHARE: f64 = 0.1;
const ROUNDS: usize = 5;

/// A peer in Python.
struct Peer {
    name: &'static str,
    requirements: &'static str,
    function: &'static str,
}

const EXTENT_FILTER: Peer =
    Peer { name: "extent filter, NumPy and SciPy", requirements: "scipy", function: "extent_filter.search" };
const SCIPY_LOOP: Peer =
    Peer { name: "SciPy directed_hausdorff, every set", requirements: "scipy", function: "scipy_loop.search" };
const SHAPELY: Peer =
    Peer { name: "Shapely STRtree and hausdorff_distance", requirements: "shapely", function: "shapely_tree.search" };

/// A measurement, or why there is none.
type Outcome = Result<Point, String>;

impl Peer {
    /// Measures it for about `budget_share` of the budget. Only a peer that is absent is no failure.
    fn measure(&self, lab: &Lab<'_>, task: &Task<'_>, budget_share: f64) -> Result<Outcome> {
        let python = match lab.setup.python_with(self.name, self.requirements) {
            Ok(python) => python,
            Err(reason) => return Ok(Err(format!("not run: {reason}"))),
        };
        let method = Scripted { python, function: self.function, extra: json!({}) };
        lab.setup.stopwatch.sampled_point(task, &method, K, self.name, budget_share).map(Ok)
    }
}

pub fn run(lab: &Lab<'_>) -> Result<Section> {
    let dim = lab.corpus.dim();
    if !(2..=3).contains(&dim) {
        let mut table = Table::new("Skipped: this needs --data of dimension 2 or 3.", "corpus | dimension");
        table.push(row![lab.corpus.label(), dim]);
        return Ok(table.into());
    }
    // The build comes first, as memory that other work has freed would hide some of its own.
    lab.built()?;
    let task = lab.held_out(Metric::Hausdorff)?;
    let (auto, filter) = beside_the_filter(lab, &task)?;
    let tables = vec![
        beside_peers(lab, &task, &auto, &filter)?,
        cost(lab, &filter)?,
        by_metric(lab)?,
        tiled(lab, &task)?,
        generated(lab)?,
    ];
    Ok(Section { tables, ..Section::default() })
}

/// The machine's speed drifts, so the two take turns, and the round with the median ratio is kept.
fn beside_the_filter(lab: &Lab<'_>, task: &Task<'_>) -> Result<(Point, Outcome)> {
    let mut rounds = Vec::new();
    for _ in 0..if lab.setup.quick { 1 } else { ROUNDS } {
        rounds.push((lab.on_all_queries(task, Method::Auto, K)?, EXTENT_FILTER.measure(lab, task, 1.0)?));
    }
    let ratio = |(auto, filter): &(Point, Outcome)| filter.as_ref().map_or(0.0, |filter| auto.speed_up_over(filter));
    rounds.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
    Ok(rounds.swap_remove(rounds.len() / 2))
}

fn beside_peers(lab: &Lab<'_>, task: &Task<'_>, auto: &Point, filter: &Outcome) -> Result<Table> {
    let exact = lab.on_all_queries(task, Method::Exact, K)?;
    let scan = lab.on_some_queries(task, Method::Scan, K, SCAN_SHARE)?;
    let scipy = SCIPY_LOOP.measure(lab, task, PEER_SHARE)?;
    let shapely = if lab.corpus.dim() == 2 {
        SHAPELY.measure(lab, task, PEER_SHARE)?
    } else {
        Err("skipped: it measures in the plane alone".to_owned())
    };
    let mut table = Table::new(
        format!(
            "Hausdorff, k = {K}, one thread, one query at a time. A slow method gets fewer queries, evenly spread by \
             size, and `auto`'s speed-up over it is on those queries. {}, {}.",
            pinned(EXTENT_FILTER.requirements)?,
            pinned(SHAPELY.requirements)?
        ),
        "method | queries | recall | mean ms | median ms | p99 ms | auto's speed-up over it",
    );
    for (name, outcome) in [
        ("flyset auto", &Ok(auto.clone())),
        ("flyset exact", &Ok(exact)),
        ("flyset scan", &Ok(scan)),
        (EXTENT_FILTER.name, filter),
        (SCIPY_LOOP.name, &scipy),
        (SHAPELY.name, &shapely),
    ] {
        table.push(match outcome {
            Ok(point) => {
                let [mean, median, p99] = [point.mean_ms, point.median_ms, point.p99_ms].map(figure);
                row![name, point.queries, share(point.recall()), mean, median, p99, times(auto.speed_up_over(point))]
            }
            Err(reason) => row![name, reason],
        });
    }
    Ok(table)
}

fn cost(lab: &Lab<'_>, filter: &Outcome) -> Result<Table> {
    let mut table = Table::new(
        "The index. CPU time is that of all threads together, and the vectors are float32.",
        "engine | build s | build CPU s | in queries of the extent filter | peak build MB | size over the vectors'",
    );
    let built = lab.built()?;
    let cpu_seconds = built.cpu.map(|cpu| cpu.seconds);
    let in_queries = cpu_seconds.zip(filter.as_ref().ok()).map(|(seconds, filter)| seconds * 1e3 / filter.mean_ms);
    let size = built.cost.bytes as f64 / size_of_val(lab.corpus.values()) as f64;
    table.push(row![
        built.engine(),
        figure(built.cost.seconds),
        cpu_seconds.map(figure).unwrap_or_default(),
        in_queries.map(figure).unwrap_or_default(),
        built.cost.peak_bytes.map(megabytes).unwrap_or_default(),
        times(size),
    ]);
    Ok(table)
}

fn by_metric(lab: &Lab<'_>) -> Result<Table> {
    let mut table = Table::new(
        format!("Every distance metric, on up to {QUERIES_BY_METRIC} queries. Speed-ups are on those that `scan` got."),
        "metric | auto recall | auto ms | scan queries | scan ms | speed-up",
    );
    for &metric in lab.setup.metrics.iter().filter(|metric| !metric.is_score()) {
        eprintln!("{metric}");
        let task = lab.some_held_out(metric, QUERIES_BY_METRIC)?;
        let auto = lab.on_all_queries(&task, Method::Auto, K)?;
        let scan = lab.on_some_queries(&task, Method::Scan, K, SCAN_SHARE)?;
        let speed_up = times(auto.speed_up_over(&scan));
        let [auto_ms, scan_ms] = [auto.mean_ms, scan.mean_ms].map(figure);
        table.push(row![metric, share(auto.recall()), auto_ms, scan.queries, scan_ms, speed_up]);
    }
    Ok(table)
}

fn tiled(lab: &Lab<'_>, task: &Task<'_>) -> Result<Table> {
    let mut table = Table::new(
        format!(
            "`auto` on the corpus, and on {TILES} copies of it side by side. Queries are dealt out among the copies."
        ),
        "corpus | sets | build s | recall | mean ms | time over the corpus's own",
    );
    with_tiles(lab, |tiled| {
        let tiled_task = tiled.held_out(Metric::Hausdorff)?;
        tiled.built()?;
        // The machine's speed drifts, so the corpus itself is measured again, next to its copies.
        let alone = lab.on_all_queries(task, Method::Auto, K)?;
        let among_copies = tiled.on_all_queries(&tiled_task, Method::Auto, K)?;
        for (lab, point) in [(lab, &alone), (tiled, &among_copies)] {
            let [build, mean] = [lab.built()?.cost.seconds, point.mean_ms].map(figure);
            let slowdown = times(point.mean_ms / alone.mean_ms);
            table.push(row![lab.corpus.label(), lab.corpus.len(), build, share(point.recall()), mean, slowdown]);
        }
        Ok(())
    })?;
    Ok(table)
}

fn generated(lab: &Lab<'_>) -> Result<Table> {
    let mut table = Table::new(
        "Random walks, by Hausdorff distance. Speed-ups are on the queries that the extent filter got.",
        "corpus | sets | engine | auto recall | auto ms | filter queries | filter recall | filter ms | speed-up",
    );
    // In each, a walk crosses many others.
    let in_space = Walks { dim: 3, sizes: 10..=200, room: 20.0, reach: 1.0, is_whole: false };
    let with_ties = Walks { dim: 2, sizes: 4..=64, room: 64.0, reach: 4.0, is_whole: true };
    let of_all_sizes = Walks { dim: 2, sizes: 2..=1000, room: 30.0, reach: 1.0, is_whole: false };
    for (name, walks, sets) in [
        ("3-D, 10 to 200 points", in_space, 30_000),
        ("whole numbers, 4 to 64 points", with_ties, 30_000),
        ("2 to 1,000 points", of_all_sizes, 10_000),
    ] {
        table.push(lab.setup.with_walks(name, &walks, sets, |lab| {
            let task = lab.held_out(Metric::Hausdorff)?;
            let auto = lab.on_all_queries(&task, Method::Auto, K)?;
            let engine = lab.built()?.engine();
            let mut cells =
                row![lab.corpus.label(), lab.corpus.len(), engine, share(auto.recall()), figure(auto.mean_ms)];
            cells.extend(match EXTENT_FILTER.measure(lab, &task, PEER_SHARE)? {
                Ok(filter) => {
                    let speed_up = times(auto.speed_up_over(&filter));
                    row![filter.queries, share(filter.recall()), figure(filter.mean_ms), speed_up]
                }
                Err(reason) => row![reason],
            });
            Ok(cells)
        })?);
    }
    Ok(table)
}
