//! Prepares a query for scans over codes.

use flyset_simd::{
    Backend,
    lanes::{LINE, TILE},
};
use flyset_vecset::{Entries, VecSet};

use crate::{
    codes::body_len,
    error::{Error, require_dim},
    math,
    quantizer::{MAX_LENGTH, Quantizer},
    tile::{Formula, Kind, Row, Tile},
};

/// Bounds the entries between one query set and any [`Codes`](crate::Codes) of the same quantizer.
#[derive(Clone, Debug)]
pub struct Bounder {
    pub(crate) backend: Backend,
    pub(crate) kind: Kind,
    /// The size of an entry of 1.
    pub(crate) unit: f64,
    /// Where each query vector is among the rows of the tiles, which have the most unusual first.
    pub(crate) places: Vec<usize>,
    pub(crate) tiles: Vec<Tile>,
    /// Whether scans add up the entries.
    pub(crate) sums_total: bool,
}

impl Bounder {
    /// A quicker bounder for metrics that do not read [`Bounds::total`](crate::Bounds::total): it skips a square root
    /// and a float64 sum for each entry. The total is then the loosest bound for the side, and all else is the same.
    #[doc(hidden)]
    #[must_use]
    pub fn without_total(self) -> Bounder {
        Self { sums_total: false, ..self }
    }
}

impl Quantizer {
    /// Prepares `query`. Each bound fails with a chance of at most about `risk`, and with 0 it never does.
    ///
    /// Gives `None` if the query is over 10^15 times as far out as typical data, where codes can say nothing, or
    /// if they cannot bound this kind of `entries`.
    pub fn bounder(
        &self,
        backend: Backend,
        query: VecSet<'_>,
        entries: Entries,
        risk: f64,
    ) -> Result<Option<Bounder>, Error> {
        require_dim(self.dim(), query.dim())?;
        let kind = match entries {
            Entries::Distances => Kind::Distances,
            Entries::NegatedDots => Kind::NegatedDots,
            _ => return Ok(None),
        };
        let order = self.most_unusual_first(query);
        let rows: Vec<Row> = order.iter().map(|&position| self.row(query.vector(position))).collect();
        let mut places = vec![0; order.len()];
        for (place, &position) in order.iter().enumerate() {
            places[position] = place;
        }

        let centre_length = match kind {
            Kind::Distances => 0.0,
            Kind::NegatedDots => math::length(&self.centre) / self.unit,
        };
        let is_in_range = rows.iter().all(|row| row.length + centre_length <= MAX_LENGTH);
        if !is_in_range {
            return Ok(None);
        }

        let formula = Formula { kind, centre_length, max_cosine: max_cosine(self.dim(), risk) };
        let tiles = rows.chunks(TILE).map(|rows| Tile::new(rows, formula)).collect();
        let unit = match kind {
            Kind::Distances => self.unit,
            Kind::NegatedDots => self.unit * self.unit,
        };
        Ok(Some(Bounder { backend, kind, unit, places, tiles, sums_total: true }))
    }

    fn row(&self, vector: &[f32]) -> Row {
        let mut direction = vec![0.0; self.dim()];
        let length = self.place(vector, &mut direction);

        let nibbles = 2 * body_len(self.dim()).next_multiple_of(LINE);
        let mut weights = vec![0; nibbles];
        let step = math::to_bytes(&direction, &mut weights);
        let decoded: Vec<f32> = weights[..self.dim()].iter().map(|&weight| f32::from(weight) * step).collect();
        let relative_error = math::distance(&decoded, &direction);

        let centre_dot = math::dot(&self.centre, vector) / (self.unit * self.unit);
        Row { weights, length, step: step.into(), relative_error, centre_dot }
    }
}

/// The cosine between a fixed direction and a random one exceeds √(2 ln(1 / risk) / (dim − 1)) with a chance of at most
/// `risk`. No cosine exceeds 1, which is what a risk of 0 or a dimension of 1 gives.
fn max_cosine(dim: usize, risk: f64) -> f64 {
    let log_risk = risk.clamp(0.0, 1.0).ln();
    let squared = -2.0 * log_risk / (dim - 1) as f64;
    squared.sqrt().min(1.0)
}
