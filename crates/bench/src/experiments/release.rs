//! This checkout beside the last release and beside its own scan, by every metric.

use anyhow::Result;
use flyset::{Found, Index, Method, Metric, Search, VecSets};

use super::{K, recall::recall_against};
use crate::{
    lab::Lab,
    measure::{median, spread_by_size, timed},
    numbers::{figure, megabytes, share, times},
    release::{Release, VERSION, Work},
    report::{Section, Table, row},
    walks::Walks,
};

/// The machine's speed drifts, so the two take turns, and a ratio is the median over this many rounds.
const ROUNDS: usize = 3;
const FEWEST_QUERIES: usize = 5;
/// Those that show how many more the budget allows.
const TRIAL_QUERIES: usize = 3;
/// The sets that a reranker is given.
const GIVEN_SETS: usize = 100;
const LARGE_KS: [usize; 2] = [100, 1000];
const WALKS: Walks = Walks { dim: 3, sizes: 2..=1000, room: 20.0, reach: 1.0, is_whole: false };
const WALK_COUNT: usize = 10_000;

pub fn run(lab: &Lab<'_>) -> Result<Section> {
    let mut works: Vec<Work> = lab.setup.metrics.iter().map(|&metric| auto(metric)).collect();
    if lab.corpus.has_long_sets() {
        let by_maxsim = auto(Metric::MaxSim);
        works.extend([Method::Exact, Method::Scan].map(|method| Work { method, ..by_maxsim.clone() }));
        works.extend(LARGE_KS.map(|k| Work { k, ..by_maxsim.clone() }));
        let given = (0..GIVEN_SETS).map(|at| (at * lab.corpus.len() / GIVEN_SETS).to_string());
        works.push(Work { k: GIVEN_SETS, only: Some(given.collect()), ..by_maxsim });
    }
    compare(lab, &works)
}

pub fn on_walks(lab: &Lab<'_>) -> Result<Section> {
    let works = [auto(Metric::Hausdorff), auto(Metric::Chamfer)];
    lab.setup.with_walks("3-D walks of 2 to 1,000 points", &WALKS, WALK_COUNT, |lab| compare(lab, &works))
}

fn auto(metric: Metric) -> Work {
    Work { metric, method: Method::Auto, k: K, only: None }
}

fn compare(lab: &Lab<'_>, works: &[Work]) -> Result<Section> {
    let release = Release::build(lab.corpus, lab.setup.seed, &lab.setup.work)?;
    let built = lab.built()?;
    let mut builds = Table::new(lab.corpus.label(), "version | build s | size MB | size over the vectors'");
    for (version, cost) in [(VERSION, release.cost), ("this", built.cost)] {
        let over_vectors = cost.bytes as f64 / size_of_val(lab.corpus.values()) as f64;
        builds.push(row![version, figure(cost.seconds), megabytes(cost.bytes), times(over_vectors)]);
    }

    let mut searches = Table::new(
        "Held-out queries, evenly spread by size, one at a time on one thread. Recall is against `exact`.",
        &format!("metric | method | k | queries | recall | mean ms | {VERSION} ms | over {VERSION} | over own scan"),
    );
    for work in works {
        searches.push(measure(lab, &built.index, &release, work)?);
    }
    Ok(Section { tables: vec![builds, searches], ..Section::default() })
}

fn measure(lab: &Lab<'_>, index: &Index, release: &Release, work: &Work) -> Result<Vec<String>> {
    eprintln!("{} by {}, k = {}", work.method.name(), work.metric, work.k);
    let own = |queries: &VecSets, method| lab.setup.stopwatch.on_one_thread(|| answer(index, queries, work, method));
    let affordable = |time: &dyn Fn(&VecSets) -> Result<f64>| {
        let seconds = time(&some_queries(lab, TRIAL_QUERIES)?)? / TRIAL_QUERIES as f64;
        some_queries(lab, lab.setup.stopwatch.affordable_count(seconds).max(FEWEST_QUERIES))
    };

    let queries = affordable(&|queries| release.time(queries, work))?;
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        rounds.push((own(&queries, work.method)?.1, release.time(&queries, work)?));
    }
    let recall = recall_against(&own(&queries, work.method)?.0, &answer(index, &queries, work, Method::Exact)?.0);
    let scanned = affordable(&|queries| Ok(own(queries, Method::Scan)?.1))?;
    let over_scan = own(&scanned, Method::Scan)?.1 / own(&scanned, work.method)?.1;

    let ms = |seconds: f64| figure(1e3 * seconds / queries.len() as f64);
    let method = if work.only.is_some() { "given ids" } else { work.method.name() };
    Ok(row![
        work.metric,
        method,
        work.k,
        queries.len(),
        share(recall),
        ms(median(rounds.iter().map(|&(own, _)| own))),
        ms(median(rounds.iter().map(|&(_, earlier)| earlier))),
        times(median(rounds.iter().map(|&(own, earlier)| earlier / own))),
        times(over_scan)
    ])
}

fn some_queries(lab: &Lab<'_>, count: usize) -> Result<VecSets> {
    let all = &lab.corpus.queries;
    let mut queries = VecSets::new(all.dim())?;
    spread_by_size(all, count).into_iter().try_for_each(|query| queries.push(all.set(query)))?;
    Ok(queries)
}

/// The answers, and their seconds.
fn answer(index: &Index, queries: &VecSets, work: &Work, method: Method) -> Result<(Vec<Found>, f64)> {
    let filter = work.only.as_ref().map(|ids| index.only(ids));
    let params = Search::new(work.k).metric(&work.metric).method(method);
    let params = filter.as_ref().map_or(params, |filter| params.filter(filter));
    timed(|| Ok(queries.iter().map(|query| index.search(query, &params)).collect::<Result<_, _>>()?))
}
