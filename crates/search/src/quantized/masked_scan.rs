//! Bounding sets by only those of their codes that a filter on rows admits.

use std::ops::Range;

use flyset_quant::Side;

use super::code_scan::CodeScan;
use crate::{Monotone, Summary, content::VectorMask, query::Survivor};

/// One query and one metric against the admitted codes of one segment.
pub(super) struct MaskedScan<'a> {
    pub scan: &'a CodeScan<'a>,
    pub metric: &'a dyn Monotone,
    pub mask: &'a VectorMask,
}

/// The bounds on the entries of the runs of one set so far.
#[derive(Default)]
struct Joined {
    forward: Vec<f64>,
    backward: Vec<f64>,
    greatest: f64,
    total: f64,
}

impl MaskedScan<'_> {
    /// Those of `rows` that may be within `kth_best`.
    pub fn survivors(&self, rows: &[u32], kth_best: f64) -> Vec<Survivor> {
        let (unbounded, rows): (Vec<u32>, Vec<u32>) = rows.iter().partition(|&&row| !self.can_bound(row));
        let mut survivors: Vec<_> = unbounded.into_iter().map(|row| Survivor::new(row, f64::NEG_INFINITY)).collect();
        self.bound(&rows, Side::Lower, |at, lower| {
            survivors.extend(Some(Survivor::new(rows[at], lower)).filter(|survivor| survivor.lower <= kth_best));
        });
        survivors
    }

    /// The same, with their upper bounds.
    pub fn with_both_bounds(&self, rows: &[u32], kth_best: f64) -> Vec<Survivor> {
        let mut survivors = self.survivors(rows, kth_best);
        let start = survivors.partition_point(|survivor| !self.can_bound(survivor.row));
        let rows: Vec<u32> = survivors[start..].iter().map(|survivor| survivor.row).collect();
        self.bound(&rows, Side::Upper, |at, upper| survivors[start + at].set_upper(upper));
        survivors
    }

    /// A set's codes are in another order than its vectors, which not every segment and set records.
    fn can_bound(&self, row: u32) -> bool {
        self.scan.positions_of(row).is_some() || !self.mask.partial.contains(row)
    }

    /// Calls `each` with the position of each set, and one side's bound on its metric.
    fn bound(&self, rows: &[u32], side: Side, mut each: impl FnMut(usize, f64)) {
        let mut runs = Vec::new();
        let mut owners = Vec::new();
        for (at, &row) in rows.iter().enumerate() {
            self.add_runs(row, &mut runs);
            owners.resize(runs.len(), at);
        }
        let mut joined = Joined::default();
        let mut summary = Summary::default();
        self.scan.bounder.bound(self.scan.codes, &runs, side, f64::INFINITY, |run, bounds| {
            if joined.forward.is_empty() {
                joined.forward.extend(bounds.forward());
                (joined.greatest, joined.total) = (bounds.greatest(), bounds.total());
            } else {
                joined.forward.iter_mut().zip(bounds.forward()).for_each(|(least, entry)| *least = least.min(entry));
                joined.greatest = joined.greatest.max(bounds.greatest());
                joined.total += bounds.total();
            }
            joined.backward.extend(bounds.backward());
            if owners.get(run + 1) != Some(&owners[run]) {
                summary.assign(joined.forward.drain(..), joined.backward.drain(..), joined.greatest, joined.total);
                each(owners[run], self.metric.reduce(&mut summary));
            }
        });
    }

    /// The runs of a set's admitted codes.
    fn add_runs(&self, row: u32, runs: &mut Vec<Range<usize>>) {
        let span = self.scan.sets.span(row);
        let Some(positions) = self.scan.positions_of(row).filter(|_| self.mask.partial.contains(row)) else {
            return runs.push(span);
        };
        let earlier = runs.len();
        for (code, &position) in span.clone().zip(positions) {
            // A damaged file may have any position.
            if self.mask.contains((span.start + usize::from(position)).min(span.end - 1)) {
                match runs[earlier..].last_mut().filter(|run| run.end == code) {
                    Some(run) => run.end += 1,
                    None => runs.push(code..code + 1),
                }
            }
        }
    }
}
