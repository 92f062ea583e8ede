//! Sets as curves, beside the tools that their users have. Every peer's distances must be ours.

use anyhow::{Result, ensure};
use flyset::{Backend, Index, Method, Metric, Search, VecSet, VecSets};
use flyset_hausdorff::Kernel;
use serde_json::json;

use super::K;
use crate::{
    lab::Lab,
    measure::{median, spread_by_size, timed},
    numbers::{figure, times},
    python::pinned,
    report::{Section, Table, row},
    tiles::{TILES, with_tiles},
    walks::Walks,
};

/// The machine's speed drifts, so two methods take turns so many times, and the median ratio is kept.
const ROUNDS: usize = 5;
const SHORT_PASS_SECONDS: f64 = 1.0;
/// The queries of a peer that has an index, and of one that measures every set.
const QUERIES: usize = 100;
const SCAN_QUERIES: usize = 4;
/// In the corpus's unit, which for `trips` is kilometres.
const STRETCH_LENGTH: f64 = 0.6;
const STRETCH_RANGE: f64 = 0.04;
/// The fixes in each of two long tracks.
const LONG_TRACK: usize = 100_000;
const QUICK_LONG_TRACK: usize = 1000;

/// The distances of each query's hits, and the seconds that all took.
type Answers = (Vec<Vec<f64>>, f64);

struct Peer {
    name: &'static str,
    requirements: &'static str,
    function: &'static str,
    queries: usize,
}

const CURVE_FILTER: Peer = Peer {
    name: "curve filter, NumPy and Numba",
    requirements: "curves",
    function: "curves.by_filter",
    queries: QUERIES,
};
const TRAJ_DIST: Peer = Peer {
    name: "traj-dist-rs, every set",
    requirements: "curves",
    function: "curves.by_traj_dist",
    queries: SCAN_QUERIES,
};
const SHAPELY: Peer = Peer {
    name: "Shapely STRtree and hausdorff_distance",
    requirements: "shapely",
    function: "shapely_tree.along_edges",
    queries: QUERIES,
};

pub fn run(lab: &Lab<'_>) -> Result<Section> {
    if lab.corpus.dim() != 2 {
        let mut table = Table::new("Skipped: this needs --data of dimension 2.", "corpus | dimension");
        table.push(row![lab.corpus.label(), lab.corpus.dim()]);
        return Ok(table.into());
    }
    Ok(Section {
        tables: vec![beside_peers(lab)?, with_edges(lab)?, tiled(lab)?, long_tracks(lab)?],
        ..Section::default()
    })
}

fn search(lab: &Lab<'_>, index: &Index, queries: &[VecSet<'_>], params: Search<'_>) -> Result<Answers> {
    let distances = |&query| Ok(index.search(query, &params)?.hits.iter().map(|hit| hit.distance).collect());
    lab.setup.stopwatch.on_one_thread(|| timed(|| queries.iter().map(distances).collect()))
}

/// The other method has emptied the caches, which a short pass would be charged for. So that is run again.
fn warm(method: &dyn Fn() -> Result<Answers>) -> Result<Answers> {
    let first = method()?;
    if first.1 < SHORT_PASS_SECONDS { method() } else { Ok(first) }
}

/// The cells for the milliseconds a query of each, and for the second's time over the first's.
fn in_turns(lab: &Lab<'_>, methods: [&dyn Fn() -> Result<Answers>; 2], must_agree: bool) -> Result<Vec<String>> {
    let mut rounds = Vec::new();
    for _ in 0..if lab.setup.quick { 1 } else { ROUNDS } {
        let (ours, our_seconds) = warm(methods[0])?;
        let (theirs, their_seconds) = warm(methods[1])?;
        let are_same = |(a, b): (&Vec<f64>, &Vec<f64>)| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-5 * a)
        };
        ensure!(!must_agree || ours.iter().zip(&theirs).all(are_same), "two methods give different distances");
        rounds.push([our_seconds, their_seconds].map(|seconds| seconds * 1e3 / ours.len() as f64));
    }
    let [first, second] = [0, 1].map(|method| figure(median(rounds.iter().map(|round| round[method]))));
    Ok(row![first, second, times(median(rounds.iter().map(|[first, second]| second / first)))])
}

fn some_queries<'a>(lab: &Lab<'a>, count: usize) -> Vec<VecSet<'a>> {
    spread_by_size(&lab.corpus.queries, count).into_iter().map(|at| lab.corpus.queries.set(at)).collect()
}

fn beside_peers(lab: &Lab<'_>) -> Result<Table> {
    let mut table = Table::new(
        format!("k = {K}, one thread, one query at a time. {}, {}.", pinned("curves")?, pinned("shapely")?),
        "metric | peer | queries | flyset ms | peer ms | speed-up",
    );
    let index = &lab.built()?.index;
    for (metric, peer) in [
        (Metric::Frechet, CURVE_FILTER),
        (Metric::Frechet, TRAJ_DIST),
        (Metric::Dtw, CURVE_FILTER),
        (Metric::Dtw, TRAJ_DIST),
        (Metric::Hausdorff, SHAPELY),
    ] {
        let edges = metric == Metric::Hausdorff;
        let name = if edges { format!("{metric}, edges") } else { metric.to_string() };
        let python = match lab
            .setup
            .python_with(peer.name, peer.requirements)
            .and_then(|_| lab.setup.python_with(peer.name, "scipy"))
        {
            Ok(python) => python,
            Err(reason) => {
                table.push(row![name, peer.name, format!("not run: {reason}")]);
                continue;
            }
        };
        let positions = spread_by_size(&lab.corpus.queries, peer.queries);
        let queries = some_queries(lab, peer.queries);
        let arguments = json!({ "folder": lab.corpus.dir, "queries": positions, "k": K, "metric": metric.to_string() });
        let ours = || search(lab, index, &queries, Search::new(K).metric(&metric).edges(edges));
        let theirs = || lab.setup.stopwatch.on_one_thread(|| python.call(peer.function, arguments.clone()));
        table.push([row![name, peer.name, queries.len()], in_turns(lab, [&ours, &theirs], true)?].concat());
    }
    Ok(table)
}

fn with_edges(lab: &Lab<'_>) -> Result<Table> {
    let mut table = Table::new(
        format!(
            "Edges. A stretch is the middle {STRETCH_LENGTH} of a held-out query, and finds all within {STRETCH_RANGE}."
        ),
        "first | second | first ms | second ms | second over first",
    );
    let index = &lab.built()?.index;
    let queries = some_queries(lab, QUERIES);
    let frechet = Search::new(K).metric(&Metric::Frechet);
    let discrete = || search(lab, index, &queries, frechet);
    let continuous = || search(lab, index, &queries, frechet.edges(true));
    table.push([row!["frechet", "frechet, edges"], in_turns(lab, [&discrete, &continuous], false)?].concat());

    let stretches: Vec<VecSet<'_>> = queries.iter().filter_map(|&query| middle_stretch(query)).collect();
    let along = Search::new(usize::MAX).metric(&Metric::SubFrechet).edges(true).within(STRETCH_RANGE);
    let auto = || search(lab, index, &stretches, along);
    let scan = || search(lab, index, &stretches, along.method(Method::Scan));
    if !stretches.is_empty() {
        table.push([row!["sub-frechet, edges", "the same by scan"], in_turns(lab, [&auto, &scan], true)?].concat());
    }
    Ok(table)
}

/// From the middle vertex on, up to the first that is far enough along, if there is one.
fn middle_stretch(track: VecSet<'_>) -> Option<VecSet<'_>> {
    let start = track.len() / 2;
    let mut length = 0.0;
    let end = (start + 1..track.len()).find(|&at| {
        let [from, to] = [track.vector(at - 1), track.vector(at)];
        length += f64::from((to[0] - from[0]).hypot(to[1] - from[1]));
        length >= STRETCH_LENGTH
    })?;
    VecSet::new(&track.values()[2 * start..2 * (end + 1)], 2).ok()
}

fn tiled(lab: &Lab<'_>) -> Result<Table> {
    let mut table = Table::new(
        format!("The corpus, and {TILES} copies of it side by side, which are synthetic."),
        "metric | corpus ms | copies ms | copies over corpus",
    );
    with_tiles(lab, |tiled| {
        for (metric, edges) in
            [(Metric::Frechet, false), (Metric::Dtw, false), (Metric::SubFrechet, false), (Metric::Frechet, true)]
        {
            let params = Search::new(K).metric(&metric).edges(edges);
            let on = |lab: &Lab<'_>| search(lab, &lab.built()?.index, &some_queries(lab, QUERIES), params);
            let name = format!("{metric}{}", if edges { ", edges" } else { "" });
            table.push([row![name], in_turns(lab, [&|| on(lab), &|| on(tiled)], false)?].concat());
        }
        Ok(())
    })?;
    Ok(table)
}

fn long_tracks(lab: &Lab<'_>) -> Result<Table> {
    let len = if lab.setup.quick { QUICK_LONG_TRACK } else { LONG_TRACK };
    let mut table = Table::new(
        format!("One pair of synthetic random walks of {len} points each, in seconds."),
        "metric | one and its noisy copy | two that are unrelated",
    );
    let walks = Walks { dim: 2, sizes: len..=len, room: 0.0, reach: 1.0, is_whole: false }.sets(2, lab.setup.seed)?;
    let noise = walks.set(1).values().windows(3).map(|values| values[2] - values[0]).chain([0.0; 2]);
    let noisy = walks.set(0).values().iter().zip(noise).map(|(value, noise)| value + noise).collect();
    let noisy = VecSets::from_lengths(noisy, 2, &[walks.set(0).len()])?;
    let discrete = Metric::ORDERED.iter().map(|&metric| (metric, false));
    for (metric, edges) in
        discrete.chain([Metric::Hausdorff, Metric::Frechet, Metric::SubFrechet].map(|metric| (metric, true)))
    {
        let mut kernel = Kernel::new(Backend::active()?).edges(edges);
        let mut cells = row![format!("{metric}{}", if edges { ", edges" } else { "" })];
        for other in [noisy.set(0), walks.set(1)] {
            cells.push(figure(timed(|| Ok(kernel.distance(&metric, walks.set(0), other)?))?.1));
        }
        table.push(cells);
    }
    Ok(table)
}
