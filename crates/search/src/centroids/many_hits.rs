//! `auto` for a large k, by a metric that sums the forward entries.
//!
//! ```text
//! skim sets in the order of their approximate scores, until few more come among the k best skims
//! measure sets in the order of their skims, until few more come among the k best
//! ```
//!
//! A bound costs over half of what measuring does, and the hits must be measured anyway. A skim costs far less, but
//! proves nothing. So both steps go by what they see: with so many hits, a few late ones foretell the rest. If an order
//! says nothing, good sets keep coming, and that step goes on to the end.

use flyset_residual::SkimTable;

use super::{
    approximate_scores::approximate_scores,
    centroid_query::reduce,
    code_scan::CodeScan,
    ranking::{ApproximateScore, Ranking},
};
use crate::{
    Error, Summary,
    query::{Flow, SegmentQuery, Step, TopK},
};

/// With fewer hits, the late ones are too few to go by.
pub(super) const FEWEST_HITS: usize = 50;
/// Each step may miss this share of what the recall allows. The rest is a margin.
const SHARE_OF_MISSES: f64 = 0.4;
/// While more hits than this share still turn up, they have not begun to thin out, and foretell nothing.
const GREATEST_MISSING_SHARE: f64 = 0.02;
/// Each batch makes the sets so far more by one in this many.
const GROWTH_DIVISOR: usize = 8;
const LEAST_BATCH: usize = 12;
/// The sets that are skimmed for each hit before that step may stop.
const LEAST_SKIMS_PER_HIT: usize = 2;
/// Fewer late hits may be fewer by chance, so they are counted over a longer part of the way.
const FEWEST_TELLING_HITS: f64 = 2.0;
/// One of the best skims, made at a share of the way so far, foretells that share to this power of so many more. That is
/// right if they thin out with the cube of the rank.
const LATENESS_POWER: i32 = 6;
const LATENESS_WEIGHT: f64 = 2.0;
/// The vectors of skims that repay handing them to another thread.
const VECTORS_PER_TASK: usize = 1 << 14;

/// Offers to `top_k`, which is empty, the sets of one segment that belong there.
pub(super) fn search<'a>(scan: CodeScan<'_>, task: &SegmentQuery<'a>, top_k: &mut TopK<'a>) -> Result<(), Error> {
    let params = task.query.params;
    let allowed_misses = (SHARE_OF_MISSES * (1.0 - params.recall)).min(GREATEST_MISSING_SHARE) * params.k as f64;
    let mut skims = skim_until(scan, task, allowed_misses)?;
    skims.sort_unstable_by(ApproximateScore::order);
    measure_until(task, &skims, allowed_misses, top_k)
}

/// The skims, in the order in which they were made.
fn skim_until(
    scan: CodeScan<'_>,
    task: &SegmentQuery<'_>,
    allowed_misses: f64,
) -> Result<Vec<ApproximateScore>, Error> {
    let k = task.query.params.k;
    let table = SkimTable::new(&scan.query.table, scan.query.structures.lists)?;
    let mut ranking = Ranking::new(approximate_scores(&scan, &task.admitted)?);
    let total = ranking.len();
    let mut skims = Vec::new();
    let mut end = LEAST_SKIMS_PER_HIT * k;
    loop {
        end = end.min(total);
        let rows: Vec<u32> = ranking.sorted_up_to(end)[skims.len()..end].iter().map(|score| score.row).collect();
        skims.extend(skim(scan, &table, &rows)?);
        if end == total || expected_later(&skims, k, total) <= allowed_misses {
            return Ok(skims);
        }
        end += end / GROWTH_DIVISOR;
    }
}

/// How many of the k best skims are still to come.
fn expected_later(skims: &[ApproximateScore], k: usize, total: usize) -> f64 {
    let mut ranks: Vec<usize> = (0..skims.len()).collect();
    ranks.select_nth_unstable_by(k, |&a, &b| skims[a].order(&skims[b]));
    let visited = skims.len() as f64;
    let foretold: f64 = ranks[..k].iter().map(|&rank| (rank as f64 / visited).powi(LATENESS_POWER)).sum();
    // Few sets that are left can hold few.
    foretold * LATENESS_WEIGHT.min(f64::from(LATENESS_POWER + 1) * (total as f64 - visited) / visited)
}

fn skim(scan: CodeScan<'_>, table: &SkimTable<'_>, rows: &[u32]) -> Result<Vec<ApproximateScore>, Error> {
    let CodeScan { query, trace, cancellation, .. } = scan;
    let started = trace.start();
    let sets = query.structures.sets;
    let task_len = VECTORS_PER_TASK.div_ceil(sets.vector_count().div_ceil(sets.len()));
    let skims = cancellation.in_tasks(rows, task_len, |rows| {
        let mut skimmer = table.skimmer();
        let mut summary = Summary::default();
        let mut skims = Vec::with_capacity(rows.len());
        for (at, &row) in rows.iter().enumerate() {
            if let Some(&next) = rows.get(at + 1) {
                flyset_simd::prefetch(query.structures.codes_of(next).heads());
            }
            let entries = skimmer.skim(query.structures.codes_of(row))?;
            skims.push(ApproximateScore::new(row, reduce(query.metric, entries, &mut summary)));
        }
        Ok(skims)
    })?;
    let bytes = || rows.iter().map(|&row| query.structures.codes_of(row).bytes()).sum();
    trace.record(Step::CODES, started, Flow { sets: rows.len(), survivors: rows.len() }, bytes);
    Ok(skims)
}

/// Measures the k best `skims`, and then at least half as many again, until the last half or two thirds of those others have
/// brought few enough hits.
fn measure_until<'a>(
    task: &SegmentQuery<'a>,
    skims: &[ApproximateScore],
    allowed_misses: f64,
    top_k: &mut TopK<'a>,
) -> Result<(), Error> {
    let k = task.query.params.k;
    // After each batch, the sets that had been measured beyond k, and all that had entered `top_k`.
    let mut history: Vec<(usize, usize)> = Vec::new();
    let divisor = if allowed_misses < FEWEST_TELLING_HITS { 3 } else { 2 };
    let mut start = 0;
    let mut extra = 0;
    while start < skims.len() {
        let end = skims.len().min(k + extra);
        let mut rows: Vec<u32> = skims[start..end].iter().map(|skim| skim.row).collect();
        rows.sort_unstable();
        task.measure(&rows, top_k)?;
        start = end;
        history.push((extra, top_k.entrants()));
        let before_last_part =
            history.iter().rfind(|&&(earlier, _)| earlier <= extra / divisor).map_or(0, |&(_, entrants)| entrants);
        if extra >= k / 2 && (top_k.entrants() - before_last_part) as f64 <= allowed_misses {
            break;
        }
        extra += (extra / GROWTH_DIVISOR).max(LEAST_BATCH);
    }
    Ok(())
}
