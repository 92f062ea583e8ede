//! The order in which an exploration visits sets. Stored calibrations hold for this order alone: see `REVISION`.
//!
//! The numbers here shape the order, and so the speed. Recall rests on the calibration.

use flyset_quant::Order;

use crate::{
    Backend, Error, Metric, Monotone, VecSet,
    compact::{Compact, Guide},
    query::{Admitted, Step, Trace},
    segment::{RowSet, Sets},
};

const FIRST_BAND: usize = 64;
/// The most vectors of a query that look for partners.
const SEEKERS: usize = 64;

/// Metrics that like the same sets, and so share an order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// All of a good set lies near the query, so sets are ordered by their headings, and by a size like its own.
    Whole,
    /// The same, but every pair counts, so small sets do best whatever the query.
    Tight,
    /// A few close pairs make a good set, so sets come in the order of their vectors' nearness to each query vector.
    Partners,
}

impl Family {
    pub fn of(metric: &dyn Monotone) -> Self {
        use Metric::{Chamfer, DirectedHausdorff, Max, MaxSim, Mean, MeanMin, Min};
        match metric.as_built_in() {
            Some(DirectedHausdorff | MeanMin | Chamfer | Min | MaxSim) => Self::Partners,
            Some(Max | Mean) => Self::Tight,
            _ => Self::Whole,
        }
    }
}

pub(super) struct Tour<'a> {
    orders: Vec<Order<'a>>,
    sketch_len: usize,
    /// Kept only if the orders can name a set more than once.
    unvisited: Option<RowSet>,
    visited: usize,
    /// How many more rows the orders may name before a sweep is the quicker way on.
    allowance: usize,
    total: usize,
    is_hollow: bool,
}

/// Some sets that come next in the order.
pub(super) struct Band {
    pub rows: Vec<u32>,
    /// The sets in this band and all before it.
    pub visited: usize,
    /// The sets in the segment.
    pub total: usize,
    /// Whether so much has been visited that a sweep is the quicker way on.
    pub is_late: bool,
}

impl<'a> Tour<'a> {
    pub fn new(
        (sets, compact, guide): (&Sets, &Compact, &'a Guide),
        backend: Backend,
        query: VecSet<'_>,
        family: Family,
    ) -> Result<Self, Error> {
        let (quantizer, size, mut orders) = (&compact.quantizer, query.len() as f64, Vec::new());
        let (map, unvisited, allowance) = match family {
            Family::Whole | Family::Tight => {
                let like_the_query = 0.4 * (size / 2.0 / guide.sets.sketcher.typical_size()).ln();
                let tilt = if family == Family::Tight { -0.8 } else { like_the_query };
                orders.push(guide.sets.cells()?.order(backend, &quantizer.heading(query)?, tilt, 10)?);
                (&guide.sets, None, sets.len() / 4 * 3)
            }
            Family::Partners => {
                let cells = guide.vectors.cells()?;
                for vector in query.iter().take(SEEKERS) {
                    let heading = quantizer.heading(VecSet::from_finite(vector, query.dim())?)?;
                    orders.push(cells.order(backend, &heading, 0.0, 20)?);
                }
                (&guide.vectors, Some(RowSet::all(sets.len())), sets.vector_count() / 4)
            }
        };
        let sketch_len = map.sketcher.sketch_len();
        Ok(Self { orders, sketch_len, unvisited, visited: 0, allowance, total: sets.len(), is_hollow: false })
    }

    /// Whether a filter or deletes took most of the query's neighbourhood, which calibration never saw.
    pub fn is_hollow(&self) -> bool {
        self.is_hollow
    }

    pub fn next_band(&mut self, admitted: &Admitted<'_>, trace: &Trace) -> Option<Band> {
        let (watch, opened) = (trace.start(), self.opened());
        let mut rows = Vec::new();
        while rows.is_empty() {
            rows = self.draw(admitted)?;
        }
        let opened = self.opened() - opened;
        trace.record(Step::SKETCHES, watch, (opened, rows.len()), || opened * self.sketch_len);
        self.visited += rows.len();
        Some(Band { rows, visited: self.visited, total: self.total, is_late: self.allowance == 0 })
    }

    /// New rows, which may be none, or `None` at the end.
    fn draw(&mut self, admitted: &Admitted<'_>) -> Option<Vec<u32>> {
        let count = (self.visited / 3).max(self.visited.clamp(FIRST_BAND, 2 * FIRST_BAND)).div_ceil(self.orders.len());
        let mut rows: Vec<u32> = match self.unvisited {
            // To go on by vectors would name each set many times.
            Some(_) if self.allowance == 0 => admitted.rows(),
            _ => self.orders.iter_mut().map(|order| order.next_band(count)).collect::<Vec<_>>().concat(),
        };
        let (is_spent, is_rest) = (rows.is_empty(), self.unvisited.is_some() && self.allowance == 0);
        self.allowance = self.allowance.saturating_sub(rows.len());
        let drawn = rows.len();
        admitted.retain(&mut rows);
        self.is_hollow |= self.visited == 0 && 2 * rows.len() * self.total < drawn * admitted.len();
        if let Some(unvisited) = &mut self.unvisited {
            rows.retain(|&row| unvisited.remove(row));
        }
        (!(is_spent || (is_rest && rows.is_empty()))).then_some(rows)
    }

    fn opened(&self) -> usize {
        self.orders.iter().map(Order::opened).sum()
    }
}
