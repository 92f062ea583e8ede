//! Selecting candidates: the order in which a search visits sets.
//!
//! The numbers here shape the order, and so the speed. Recall rests on the calibration, which holds for this order
//! alone: a change here needs a new `REVISION` in `calibration/calibrator.rs`, or a test fails.

use flyset_quant::Order;

use super::{
    coarse::{CoarseIndex, Ivf},
    coverage::Coverage,
    owners::Owners,
    selectivity::Selectivity,
    store::QuantizedStore,
};
use crate::{
    Backend, Decider, Entries, Error, Favours, Monotone, VecSet,
    content::{RowSet, Sets},
    query::{Cancellation, Flow, RowFilter, Step, Trace},
};

/// The sets in each of the first two batches. The next are twice as large, until [`GROWTH_DIVISOR`] gives more.
const FIRST_BATCH: usize = 64;
/// A batch is the sets visited so far over this, so a search runs at most a third past its stopping point.
const GROWTH_DIVISOR: usize = 3;
/// The most vectors of a query that look for close pairs, since each has an order of its own to pay for.
const MOST_ORDERS: usize = 64;
/// The sketches that are scored for each entry that is handed out. A sketch costs about a tenth of what a visit does.
const SET_OVERSAMPLING: usize = 10;
const VECTOR_OVERSAMPLING: usize = 20;
/// The size bias for each e-fold by which the query is larger than [`NEUTRAL_SIZE_RATIO`] typical sets. It was tuned on
/// the author corpora, as were the next two.
const SIMILAR_SIZE_BIAS: f64 = 0.4;
const NEUTRAL_SIZE_RATIO: f64 = 2.0;
const SMALL_SIZE_BIAS: f64 = -0.8;
/// The entries of single vectors all have one size.
const NO_SIZE_BIAS: f64 = 0.0;
/// Past these quarters of an IVF's entries, a full pass in the order of the files is the quicker way on. Vectors get
/// fewer, as they name each set many times.
const SET_QUARTERS: usize = 3;
const VECTOR_QUARTERS: usize = 1;

/// The order that suits a metric in one segment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    /// By the sketches of whole sets.
    SimilarSets,
    SmallSets,
    /// Each query vector goes through the stored vectors, and a set is visited when its first one comes up.
    ClosePairs,
    /// The same, but sets are visited by all that has come up of them. That takes shared vectors.
    Coverage(Entries),
}

impl Route {
    pub fn of(metric: &dyn Monotone, coarse: &CoarseIndex) -> Self {
        let properties = metric.properties();
        // Where one vector can rule a set out, visiting it costs less than a better order would.
        let is_sifted = metric.covers_forward() || properties.decided_by == Some(Decider::LeastEntry);
        let needs_cover = !properties.reads_backward && !is_sifted;
        match properties.favours {
            Favours::ClosePairs if needs_cover && coarse.owners.is_some() => Self::Coverage(metric.entries()),
            Favours::ClosePairs => Self::ClosePairs,
            Favours::SmallSets => Self::SmallSets,
            _ => Self::SimilarSets,
        }
    }
}

/// How the entries of the orders become rows.
enum Naming<'a> {
    Rows,
    /// Each stands for about so many.
    Shared(&'a Owners, usize),
    Covering(Box<Coverage<'a>>),
}

/// Hands out the admitted sets of a segment in batches, the most promising first, until a full pass would be quicker.
pub(super) struct CandidateStream<'a> {
    orders: Vec<Order<'a>>,
    naming: Naming<'a>,
    sketch_len: usize,
    /// Kept only if the orders can name a set more than once.
    unvisited: Option<RowSet>,
    visited: usize,
    /// How many more entries the orders may hand out.
    allowance: usize,
    total: usize,
    /// The entries that the orders have handed out, and those of them that name an admitted set.
    drawn: usize,
    passed: usize,
    /// The ratio of those two after the first batch.
    first_pass_rate: Option<f64>,
    cancellation: Cancellation<'a>,
}

/// Some sets that come next in the order.
pub(super) struct Batch {
    pub rows: Vec<u32>,
    /// The sets in this batch and all before it.
    pub visited: usize,
    /// The sets in the segment.
    pub total: usize,
    /// Whether the stream ends here. A search that has come this far goes on to a full pass.
    pub is_last: bool,
}

impl<'a> CandidateStream<'a> {
    pub fn new(
        sets: &'a Sets,
        store: &'a QuantizedStore,
        coarse: &'a CoarseIndex,
        backend: Backend,
        query: VecSet<'_>,
        route: Route,
    ) -> Result<Self, Error> {
        let quantizer = &store.quantizer;
        if matches!(route, Route::ClosePairs | Route::Coverage(_)) {
            let vectors = query.iter().take(MOST_ORDERS).map(|vector| VecSet::from_finite(vector, query.dim()));
            let vectors: Vec<VecSet<'_>> = vectors.collect::<Result<_, _>>()?;
            let cells = coarse.vectors.cells()?;
            let mut orders = Vec::new();
            for &vector in &vectors {
                orders.push(cells.order(
                    backend,
                    &quantizer.pooled_direction(vector)?,
                    NO_SIZE_BIAS,
                    VECTOR_OVERSAMPLING,
                )?);
            }
            if let (Route::Coverage(entries), Some(owners)) = (route, &coarse.owners) {
                let coverage = Coverage::new((sets, store, owners), backend, &vectors, entries)?;
                let stream = Self::of_orders(orders, &coarse.vectors, sets.len() / 4 * VECTOR_QUARTERS, sets.len());
                return Ok(Self { naming: Naming::Covering(coverage.into()), ..stream });
            }
            let copies = sets.vector_count() / sets.distinct_count();
            let naming = coarse.owners.as_ref().map_or(Naming::Rows, |owners| Naming::Shared(owners, copies));
            let stream =
                Self::of_orders(orders, &coarse.vectors, sets.vector_count() / 4 * VECTOR_QUARTERS, sets.len());
            return Ok(Self { naming, unvisited: Some(RowSet::all(sets.len())), ..stream });
        }
        let size_ratio = query.len() as f64 / NEUTRAL_SIZE_RATIO / coarse.sets.sketcher.typical_size();
        let size_bias = if route == Route::SmallSets { SMALL_SIZE_BIAS } else { SIMILAR_SIZE_BIAS * size_ratio.ln() };
        let direction = quantizer.pooled_direction(query)?;
        let order = coarse.sets.cells()?.order(backend, &direction, size_bias, SET_OVERSAMPLING)?;
        let allowance = sets.len() / 4 * SET_QUARTERS;
        Ok(Self::of_orders(vec![order], &coarse.sets, allowance, sets.len()))
    }

    fn of_orders(orders: Vec<Order<'a>>, ivf: &Ivf, allowance: usize, total: usize) -> Self {
        Self {
            orders,
            naming: Naming::Rows,
            sketch_len: ivf.sketcher.sketch_len(),
            unvisited: None,
            visited: 0,
            allowance,
            total,
            drawn: 0,
            passed: 0,
            first_pass_rate: None,
            cancellation: Cancellation::NEVER,
        }
    }

    /// One that ends with an error once a search must stop.
    pub fn obeying(self, cancellation: Cancellation<'a>) -> Self {
        Self { cancellation, ..self }
    }

    /// What a filter and deletes have left, as far as that has been seen.
    pub fn selectivity(&self, admitted: &RowFilter<'_>) -> Selectivity {
        Selectivity {
            overall: admitted.len() as f64 / self.total as f64,
            local: self.pass_rate(),
            nearest: self.first_pass_rate.unwrap_or(1.0),
        }
    }

    pub fn next_batch(&mut self, admitted: &RowFilter<'_>, trace: &Trace) -> Result<Option<Batch>, Error> {
        let started = trace.start();
        let scored_before = self.scored();
        let mut rows = Vec::new();
        while rows.is_empty() {
            rows = self.draw(admitted)?;
            if rows.is_empty() {
                return Ok(None);
            }
            self.keep_new_and_admitted(&mut rows, admitted);
        }
        if self.first_pass_rate.is_none() {
            self.first_pass_rate = Some(self.pass_rate());
        }
        let scored = self.scored() - scored_before;
        let flow = Flow { sets: scored, survivors: rows.len() };
        trace.record(Step::SKETCHES, started, flow, || scored * self.sketch_len);
        self.visited += rows.len();
        Ok(Some(Batch { rows, visited: self.visited, total: self.total, is_last: self.allowance == 0 }))
    }

    /// The rows that the orders name next, which are none at the end.
    fn draw(&mut self, admitted: &RowFilter<'_>) -> Result<Vec<u32>, Error> {
        if self.allowance == 0 {
            return Ok(Vec::new());
        }
        let early_len = self.visited.clamp(FIRST_BATCH, 2 * FIRST_BATCH);
        let wanted = early_len.max(self.visited / GROWTH_DIVISOR);
        let batch_len = wanted * self.total / admitted.len().max(1);
        let Self { orders, cancellation, .. } = self;
        let rows = match &mut self.naming {
            Naming::Rows => draw_evenly(orders, batch_len, *cancellation)?,
            Naming::Shared(owners, copies) => {
                owners.of_each(&draw_evenly(orders, batch_len.div_ceil((*copies).max(1)), *cancellation)?).concat()
            }
            Naming::Covering(coverage) => coverage.next_batch(orders, batch_len, *cancellation)?,
        };
        self.allowance = self.allowance.saturating_sub(rows.len());
        Ok(rows)
    }

    fn keep_new_and_admitted(&mut self, rows: &mut Vec<u32>, admitted: &RowFilter<'_>) {
        self.drawn += rows.len();
        admitted.retain(rows);
        self.passed += rows.len();
        if let Some(unvisited) = &mut self.unvisited {
            rows.retain(|&row| unvisited.remove(row));
        }
    }

    /// The share of the entries so far that name an admitted set.
    fn pass_rate(&self) -> f64 {
        self.passed as f64 / self.drawn as f64
    }

    /// The sketches that have been read.
    fn scored(&self) -> usize {
        self.orders.iter().map(Order::opened).sum()
    }
}

/// About `count` entries, and as many from each order.
fn draw_evenly(orders: &mut [Order<'_>], count: usize, cancellation: Cancellation<'_>) -> Result<Vec<u32>, Error> {
    let from_each = count.div_ceil(orders.len());
    let mut entries = Vec::new();
    for order in orders {
        cancellation.check()?;
        entries.extend(order.next_batch(from_each));
    }
    Ok(entries)
}
