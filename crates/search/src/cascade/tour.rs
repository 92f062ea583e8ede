//! The order in which an exploration visits sets. Stored calibrations hold for this order alone: see `REVISION`.

use flyset_quant::{Order, Quantizer};

use crate::{
    Backend, Error, Metric, Monotone, VecSet,
    compact::Guide,
    query::{Admitted, Step, Trace},
};

const FIRST_BAND: usize = 64;

/// Metrics that like the same sets, and so share an order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// A set's own stray vectors count against it, so sets near the query's size do best.
    Balanced,
    /// Only the query's vectors need partners, so large sets do best.
    Covering,
}

impl Family {
    pub fn of(metric: &dyn Monotone) -> Self {
        match metric.as_built_in() {
            Some(Metric::DirectedHausdorff | Metric::MeanMin | Metric::Min | Metric::MaxSim) => Self::Covering,
            _ => Self::Balanced,
        }
    }
}

pub(super) struct Tour<'a> {
    order: Order<'a>,
    sketch_len: usize,
    visited: usize,
    /// How much more patience this query needs than one of a single vector.
    caution: f64,
}

/// Some sets that come next in the order.
pub(super) struct Band {
    pub rows: Vec<u32>,
    /// The sets in this band and all before it.
    pub visited: usize,
    pub caution: f64,
    /// Whether so much has been visited that a sweep is the quicker way on.
    pub is_late: bool,
}

impl<'a> Tour<'a> {
    pub fn new(
        guide: &'a Guide,
        quantizer: &Quantizer,
        backend: Backend,
        query: VecSet<'_>,
        family: Family,
    ) -> Result<Self, Error> {
        let size = query.len() as f64;
        // These shape the order and so the speed. Recall rests on the calibration.
        let (tilt, caution) = match family {
            Family::Balanced => (0.4 * (size / 2.0 / guide.sketcher.typical_size()).ln(), size.powf(0.15)),
            Family::Covering => (0.7, 1.0),
        };
        let order = guide.cells()?.order(backend, &quantizer.heading(query)?, tilt)?;
        Ok(Self { order, sketch_len: guide.sketcher.sketch_len(), visited: 0, caution })
    }

    pub fn next_band(&mut self, admitted: &Admitted<'_>, trace: &Trace) -> Option<Band> {
        let (watch, opened) = (trace.start(), self.order.opened());
        let mut rows = Vec::new();
        while rows.is_empty() {
            rows = self.order.next_band((self.visited / 3).max(self.visited.clamp(FIRST_BAND, 2 * FIRST_BAND)));
            if rows.is_empty() {
                return None;
            }
            admitted.retain(&mut rows);
        }
        let opened = self.order.opened() - opened;
        trace.record(Step::SKETCHES, watch, (opened, rows.len()), || opened * self.sketch_len);
        self.visited += rows.len();
        let is_late = self.visited > admitted.len() / 4 * 3;
        Some(Band { rows, visited: self.visited, caution: self.caution, is_late })
    }
}
