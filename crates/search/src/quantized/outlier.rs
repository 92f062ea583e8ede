//! Ruling sets out by the true distances of one vector.
//!
//! Safe bounds leave many sets that are in truth too far. The vector with the greatest bound, the *outlier vector*,
//! most likely shows that. Its codes say which few pairs could prove it near, so only one or two vectors of a set are
//! read.

use std::ops::Range;

use flyset_hausdorff::Kernel;

use super::code_scan::CodeScan;
use crate::{Entries, Error, Metric, Monotone, Summary, VecSet, query::Query};

/// The stored vectors between the one that is measured and the one that starts to load.
const VECTORS_AHEAD: usize = 2;

/// A vector that the metric is never nearer than, by its position.
#[derive(Clone, Copy)]
pub(super) enum Outlier {
    OfQuery(usize),
    /// Among the set's codes.
    OfSet(usize),
}

impl Outlier {
    /// It comes with its bound. `summary` must be in its first order.
    pub fn choose(summary: &Summary, metric: &dyn Monotone) -> Option<(Self, f64)> {
        if metric.entries() != Entries::Distances {
            return None;
        }
        let (forward, backward) = summary.nearest();
        let of_query = greatest(forward).filter(|_| metric.covers_forward());
        let of_set = greatest(backward).filter(|_| metric.covers_backward());
        let of_query = of_query.map(|(position, bound)| (Self::OfQuery(position), bound));
        let of_set = of_set.map(|(position, bound)| (Self::OfSet(position), bound));
        match (of_query, of_set) {
            (Some((_, query_bound)), Some((_, set_bound))) if query_bound > set_bound => of_query,
            _ => of_set.or(of_query),
        }
    }
}

fn greatest(values: &[f64]) -> Option<(usize, f64)> {
    // Distances are never negative, so their bits are in their order, and integers compare without a branch.
    values.iter().copied().enumerate().max_by_key(|(_, value)| value.to_bits())
}

/// A stored vector to measure, on behalf of one candidate.
struct Check {
    candidate: usize,
    vector: usize,
}

/// Says of each candidate, which is a set's codes and its outlier vector, whether that vector is within `kth_best` of
/// the other side. `positions` has each code's position among the vectors of its set.
pub(super) fn examine(
    scan: &CodeScan<'_>,
    positions: &[u16],
    query: Query<'_>,
    candidates: &[(Range<usize>, Outlier)],
    kth_best: f64,
) -> Result<Vec<bool>, Error> {
    let mut checks = Vec::with_capacity(2 * candidates.len());
    let mut add = |candidate: usize, code: usize| {
        let set = &candidates[candidate].0;
        // A damaged file may have any position.
        checks.push(Check { candidate, vector: (set.start + usize::from(positions[code])).min(set.end - 1) });
    };
    let mut of_query = Vec::new();
    for (candidate, (set, outlier)) in candidates.iter().enumerate() {
        match *outlier {
            Outlier::OfSet(position) => add(candidate, set.start + position),
            Outlier::OfQuery(position) => of_query.push((candidate, position)),
        }
    }
    let wanted = of_query.iter().map(|&(candidate, position)| (position, candidates[candidate].0.clone()));
    scan.bounder.partners(scan.codes, wanted, kth_best, |number, code| add(of_query[number].0, code));

    let mut is_near = vec![false; candidates.len()];
    let mut kernel = Kernel::new(query.backend);
    let mut buffer = Vec::new();
    for (at, check) in checks.iter().enumerate() {
        if let Some(later) = checks.get(at + VECTORS_AHEAD) {
            flyset_simd::prefetch(scan.sets.vector_bytes(later.vector));
        }
        if is_near[check.candidate] {
            continue;
        }
        let own = match candidates[check.candidate].1 {
            Outlier::OfSet(_) => query.set,
            Outlier::OfQuery(position) => VecSet::from_finite(query.set.vector(position), query.set.dim())?,
        };
        let stored = scan.sets.vectors(check.vector..check.vector + 1, &mut buffer)?;
        is_near[check.candidate] = kernel.distance(&Metric::Min, own, stored)? <= kth_best;
    }
    Ok(is_near)
}
