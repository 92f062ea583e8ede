//! Ruling sets out by the true distances of one vector.
//!
//! Safe bounds leave many sets that are in truth too far. The vector with the greatest bound, the *witness*, most
//! likely shows that. Its codes say which few pairs could prove it near, so only one or two vectors of a set are read.

use std::ops::Range;

use flyset_hausdorff::Kernel;

use super::code_scan::CodeScan;
use crate::{Entries, Error, Metric, Monotone, Summary, VecSet, query::Query};

/// The stored vectors between the one that is measured and the one that starts to load.
const VECTORS_AHEAD: usize = 2;

/// A vector that the metric is never nearer than, by its position.
#[derive(Clone, Copy)]
pub(super) enum Witness {
    OfQuery(usize),
    /// Among the set's codes.
    OfSet(usize),
}

impl Witness {
    /// It comes with its bound. `summary` must be in its first order.
    pub fn choose(summary: &Summary, metric: &dyn Monotone) -> Option<(Self, f64)> {
        if metric.entries() != Entries::Distances {
            return None;
        }
        let (forward, backward) = summary.nearest();
        let of_query = greatest(forward).filter(|_| metric.covers_forward());
        let of_set = greatest(backward).filter(|_| metric.covers_backward());
        match (of_query, of_set) {
            (Some((position, bound)), _) if of_set.is_none_or(|(_, other)| bound > other) => {
                Some((Self::OfQuery(position), bound))
            }
            _ => of_set.map(|(position, bound)| (Self::OfSet(position), bound)),
        }
    }
}

fn greatest(values: &[f64]) -> Option<(usize, f64)> {
    // Distances are never negative, so their bits are in their order, and integers compare without a branch.
    values.iter().copied().enumerate().max_by_key(|(_, value)| value.to_bits())
}

/// A stored vector to measure, on behalf of one suspect.
struct Probe {
    suspect: usize,
    vector: usize,
}

/// Says of each suspect, which is a set's codes and its witness, whether that witness is within `limit` of the other
/// side. `positions` has each code's position among the vectors of its set.
pub(super) fn examine(
    scan: &CodeScan<'_>,
    positions: &[u16],
    query: Query<'_>,
    suspects: &[(Range<usize>, Witness)],
    limit: f64,
) -> Result<Vec<bool>, Error> {
    let mut probes = Vec::with_capacity(2 * suspects.len());
    let mut add = |suspect: usize, code: usize| {
        let set = &suspects[suspect].0;
        // A damaged file may have any position.
        probes.push(Probe { suspect, vector: (set.start + usize::from(positions[code])).min(set.end - 1) });
    };
    let mut of_query = Vec::new();
    for (suspect, (set, witness)) in suspects.iter().enumerate() {
        match *witness {
            Witness::OfSet(position) => add(suspect, set.start + position),
            Witness::OfQuery(position) => of_query.push((suspect, position)),
        }
    }
    let wanted = of_query.iter().map(|&(suspect, position)| (position, suspects[suspect].0.clone()));
    scan.bounder.partners(scan.codes, wanted, limit, |number, code| add(of_query[number].0, code));

    let mut is_near = vec![false; suspects.len()];
    let mut kernel = Kernel::new(query.backend);
    let mut buffer = Vec::new();
    for (at, probe) in probes.iter().enumerate() {
        if let Some(later) = probes.get(at + VECTORS_AHEAD) {
            flyset_simd::prefetch(scan.sets.bytes(later.vector..later.vector + 1));
        }
        if is_near[probe.suspect] {
            continue;
        }
        let own = match suspects[probe.suspect].1 {
            Witness::OfSet(_) => query.set,
            Witness::OfQuery(position) => VecSet::from_finite(query.set.vector(position), query.set.dim())?,
        };
        let stored = scan.sets.vectors(probe.vector..probe.vector + 1, &mut buffer)?;
        is_near[probe.suspect] = kernel.distance(&Metric::Min, own, stored)? <= limit;
    }
    Ok(is_near)
}
