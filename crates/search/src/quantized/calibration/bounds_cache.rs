//! One calibration query's bounds on the sets of a segment, by several metrics. Each set's codes are read once.

use flyset_quant::Bounds;

use crate::{
    Error, Metric, Monotone, Summary,
    quantized::{
        code_scan::CodeScan,
        pruner::{Pruner, Survivor},
    },
    query::{Flow, Step, Trace},
};

/// The slot of a set that has not been bounded.
const UNSEEN: u32 = u32::MAX;
/// The slot of a set that was past every metric's k-th best. Those only fall, so it never matters again.
const FAR: u32 = u32::MAX - 1;

pub(super) struct BoundsCache<'a> {
    bounder: SetBounder<'a>,
    /// For each row, its place in `near`, or one of the marks above.
    slots: Vec<u32>,
    near: NearSets,
}

/// The sets that may matter to any metric.
#[derive(Default)]
struct NearSets {
    rows: Vec<u32>,
    /// For each of them, by each metric.
    lowers: Vec<f64>,
    uppers: Vec<f64>,
}

pub(super) enum SetBounder<'a> {
    /// One metric can rule a set out by part of its codes.
    Single(Pruner<'a>),
    Shared(SharedScan<'a>),
}

/// Reduces each summary by several built-in metrics, none of which minds that another has reordered it.
pub(super) struct SharedScan<'a> {
    /// It bounds distances.
    pub scan: CodeScan<'a>,
    /// The metrics of distances, which are numbered first.
    pub own_metrics: &'a [Metric],
    /// The metrics of dot products, which follow from distances if all vectors have one length.
    pub derived_metrics: &'a [Metric],
    pub squared_length: Option<f64>,
}

impl<'a> BoundsCache<'a> {
    /// If the query is a stored set, its `own_row` is left out.
    pub fn new(bounder: SetBounder<'a>, rows: usize, own_row: Option<u32>) -> Self {
        let mut slots = vec![UNSEEN; rows];
        if let Some(row) = own_row {
            slots[row as usize] = FAR;
        }
        Self { bounder, slots, near: NearSets::default() }
    }

    /// The sets in the segment.
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// Bounds those of `rows` that it has not seen, and keeps each that may be within some metric's k-th best.
    pub fn fill(&mut self, rows: &[u32], kth_bests: &[f64], trace: &Trace) -> Result<(), Error> {
        let mut fresh = rows.to_vec();
        fresh.retain(|&row| self.slots[row as usize] == UNSEEN);
        let old_len = self.near.rows.len();
        match &self.bounder {
            SetBounder::Single(pruner) => {
                for survivor in pruner.survivors(&fresh, kth_bests[0], trace)? {
                    self.near.rows.push(survivor.row);
                    self.near.lowers.push(survivor.lower);
                    self.near.uppers.push(survivor.upper);
                }
            }
            SetBounder::Shared(shared) => shared.append_near(&mut fresh, kth_bests, &mut self.near, trace),
        }
        for &row in &fresh {
            self.slots[row as usize] = FAR;
        }
        for (slot, &row) in self.near.rows.iter().enumerate().skip(old_len) {
            self.slots[row as usize] = slot as u32;
        }
        Ok(())
    }

    /// Takes every set that it has not seen to be past every metric's k-th best.
    pub fn close(&mut self) {
        for slot in &mut self.slots {
            *slot = (*slot).min(FAR);
        }
    }

    /// The scan, if several metrics share it.
    pub fn shared(&self) -> Option<&SharedScan<'a>> {
        match &self.bounder {
            SetBounder::Single(_) => None,
            SetBounder::Shared(shared) => Some(shared),
        }
    }

    /// The slots of those of `rows` that were kept.
    pub fn slots(&self, rows: &[u32]) -> Vec<usize> {
        let slots = rows.iter().map(|&row| self.slots[row as usize]);
        slots.filter(|&slot| slot < FAR).map(|slot| slot as usize).collect()
    }

    /// Those of `slots` that may be within `kth_best` by the metric with this number, by upper bound.
    pub fn survivors(&self, slots: &[usize], metric: usize, kth_best: f64) -> Vec<Survivor> {
        let metric_count = self.bounder.metric_count();
        let mut survivors = Vec::new();
        for &slot in slots {
            let mut survivor = Survivor::new(self.near.rows[slot], self.near.lowers[slot * metric_count + metric]);
            if survivor.lower <= kth_best {
                survivor.set_upper(self.near.uppers[slot * metric_count + metric]);
                survivors.push(survivor);
            }
        }
        // Each depth has a pool, which sorts what it is given. That is quick if it is in order.
        survivors.sort_unstable_by(|a, b| a.upper.total_cmp(&b.upper));
        survivors
    }

    /// The upper bounds by the metric with this number that are within `kth_best`.
    pub fn uppers(&self, metric: usize, kth_best: f64) -> Vec<f64> {
        let uppers = self.near.uppers.iter().skip(metric).step_by(self.bounder.metric_count());
        // As in a `Survivor`, a bound that is NaN counts as infinite.
        uppers.map(|upper| upper.min(f64::INFINITY)).filter(|&upper| upper <= kth_best).collect()
    }
}

impl SetBounder<'_> {
    fn metric_count(&self) -> usize {
        match self {
            Self::Single(_) => 1,
            Self::Shared(shared) => shared.own_metrics.len() + shared.derived_metrics.len(),
        }
    }
}

impl SharedScan<'_> {
    /// Appends every set that may be within the k-th best of any metric. It reorders `rows`.
    fn append_near(&self, rows: &mut [u32], kth_bests: &[f64], near: &mut NearSets, trace: &Trace) {
        let started = trace.start();
        let old_len = near.rows.len();
        let mut values = vec![0.0; kth_bests.len()];
        let mut summaries = [Summary::default(), Summary::default()];

        // Among sets of one size, the CPU can predict the loops over their vectors.
        rows.sort_by_cached_key(|&row| self.scan.sets.span(row).len());
        let spans = self.scan.spans(rows.iter().copied());
        self.scan.bounder.bound_both_sides(self.scan.codes, &spans, |at, lower, upper| {
            self.reduce(lower, &mut summaries, &mut values);
            let is_far = values.iter().zip(kth_bests).fold(true, |all, (lower, kth_best)| all & (lower > kth_best));
            if !is_far {
                near.rows.push(rows[at]);
                near.lowers.extend(&values);
                self.reduce(upper, &mut summaries, &mut values);
                near.uppers.extend(&values);
            }
        });

        let flow = Flow { sets: rows.len(), survivors: near.rows.len() - old_len };
        trace.record(Step::CODES, started, flow, || self.scan.sets.count_in(rows) * self.scan.code_len);
    }

    /// Writes the value of each metric. The summaries are only memory to work in.
    #[inline]
    fn reduce(&self, bounds: Bounds<'_>, [distances, dots]: &mut [Summary; 2], values: &mut [f64]) {
        distances.assign(bounds.forward(), bounds.backward(), bounds.greatest(), bounds.total());
        let (own, derived) = values.split_at_mut(self.own_metrics.len());
        for (value, metric) in own.iter_mut().zip(self.own_metrics) {
            *value = metric.reduce(distances);
        }
        if let Some(squared_length) = self.squared_length {
            to_negated_dots(distances, squared_length, dots);
            for (value, metric) in derived.iter_mut().zip(self.derived_metrics) {
                *value = metric.reduce(dots);
            }
        }
    }
}

/// Between vectors of one length l, d² = 2l² - 2x·y. That gives every part of the summary but its mean.
#[inline]
fn to_negated_dots(distances: &mut Summary, squared_length: f64, dots: &mut Summary) {
    let convert = |distance: f64| distance * distance / 2.0 - squared_length;
    let greatest = convert(distances.greatest());
    let (forward, backward) = distances.nearest();
    dots.assign(forward.iter().copied().map(convert), backward.iter().copied().map(convert), greatest, f64::NAN);
}
