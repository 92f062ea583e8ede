//! An approximate score of one query's metric for every admitted set, from the centroids alone.

use flyset_residual::{Gains, Head, SETS_PER_BLOCK, SetEntries};

use super::{
    centroid_query::{CentroidQuery, reduce},
    code_scan::CodeScan,
    ranking::ApproximateScore,
};
use crate::{
    Error, Monotone, Summary,
    query::{Flow, RowFilter, Step, WorkMeter},
};

/// The sets, evenly spread over the segment, that show what an ordinary one is like.
const CEILING_SAMPLE: usize = 32;
/// About this share of the sets comes under each ceiling.
const SHARE_UNDER_CEILING: f64 = 0.5;
/// Looking up one vector's entry, and reducing it, takes about as long as this many products.
const PRODUCTS_PER_ENTRY: usize = 32;

pub(super) fn approximate_scores(
    scan: &CodeScan<'_>,
    admitted: &RowFilter<'_>,
) -> Result<Vec<ApproximateScore>, Error> {
    let CodeScan { query, trace, cancellation, .. } = *scan;
    let CentroidQuery { structures, metric, ref table, ref by_centroid, .. } = *query;
    let started = trace.start();
    let set_count = structures.sets.len();
    let heads_of = |row: u32| structures.codes_of(row).heads();
    let sample: Vec<&[Head]> =
        (0..CEILING_SAMPLE).map(|at| heads_of((at * set_count / CEILING_SAMPLE) as u32)).collect();
    let mut gains = Gains::new(table, structures.lists, &sample, SHARE_UNDER_CEILING)?;
    let line = Line::of(metric, gains.ceilings());

    let mut scores = Vec::with_capacity(admitted.len());
    let mut entries = SetEntries::default();
    let mut summary = Summary::default();
    let mut bytes = 0;
    let meter = WorkMeter::new(cancellation);
    for (block, start) in (0..set_count).step_by(SETS_PER_BLOCK).enumerate() {
        cancellation.check()?;
        bytes += gains.read_block(block);
        for row in admitted.among(start..set_count.min(start + SETS_PER_BLOCK), &[]) {
            let value = match &line {
                Some(line) => line.at_ceilings - line.slope * f64::from(gains.total(row as usize)),
                None => {
                    let heads = heads_of(row);
                    meter.spend(PRODUCTS_PER_ENTRY * (heads.len() + table.query_len()))?;
                    gains.forward(row as usize, &mut entries);
                    by_centroid.complete(heads, &mut entries);
                    reduce(metric, &entries, &mut summary)
                }
            };
            scores.push(ApproximateScore::new(row, value));
        }
    }
    trace.record(Step::LISTS, started, Flow { sets: set_count, survivors: scores.len() }, || bytes);
    Ok(scores)
}

/// A metric that sums the forward entries needs only the total of a set's gains.
struct Line {
    at_ceilings: f64,
    slope: f64,
}

impl Line {
    fn of(metric: &dyn Monotone, ceilings: &[f32]) -> Option<Self> {
        let value_at = |forward: Vec<f32>| {
            let mut entries = SetEntries::default();
            entries.forward = forward;
            reduce(metric, &entries, &mut Summary::default())
        };
        metric.properties().sums_forward.then(|| Self {
            at_ceilings: value_at(ceilings.to_vec()),
            slope: value_at(vec![1.0; ceilings.len()]) / ceilings.len() as f64,
        })
    }
}
