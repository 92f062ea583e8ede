//! Features of any format, handed to the gatherer as rows.

use super::{
    crs::Crs,
    vertices::{Heights, Vertices},
};
use crate::{
    Flaw, Place, Problem, Setting,
    attributes::Cell,
    places::{self, taken_as_flat},
    table::{Gatherer, Row, RowKind},
    values::Values,
};

/// The features of one file.
pub(super) struct Features {
    vertices: Vertices,
    crs: Crs,
    /// Whether every vertex so far could be a longitude and a latitude.
    fits_the_globe: bool,
    /// The column of ids, if the user did not choose it.
    guessed_id: Option<String>,
    /// The features that went into the set of an earlier one.
    joined: u64,
    named: u64,
    unnamed: u64,
}

impl Features {
    pub fn new(id_column: Option<&str>, gatherer: &mut Gatherer<'_>) -> Self {
        gatherer.expect_geometry();
        let heights = if gatherer.options.geo.is_some() { Heights::Drop } else { Heights::Keep };
        Self {
            vertices: Vertices::new(heights),
            crs: Crs::Degrees,
            fits_the_globe: true,
            guessed_id: id_column.filter(|_| gatherer.options.id_column.is_none()).map(String::from),
            joined: 0,
            named: 0,
            unnamed: 0,
        }
    }

    pub fn set_crs(&mut self, crs: Crs, gatherer: &Gatherer<'_>) -> Result<(), Problem> {
        match crs {
            Crs::Other(crs) if gatherer.options.geo.is_some() => return Err(Problem::Projected { crs }),
            _ => self.crs = crs,
        }
        Ok(())
    }

    /// Adds the feature whose vertices `read` gives. Without an id it is a set of its own.
    pub fn add(
        &mut self,
        place: Place,
        id: Option<&str>,
        cells: Result<Vec<Cell>, Flaw>,
        read: impl FnOnce(&mut Vertices) -> Result<(), Flaw>,
        gatherer: &mut Gatherer<'_>,
    ) -> Result<(), Problem> {
        let id = id.filter(|id| !id.trim().is_empty());
        self.vertices.clear();
        let mut outcome = read(&mut self.vertices).and(cells);
        if id.is_none() && gatherer.needs_ids() {
            outcome = outcome.and(Err(Flaw::NoId));
        }
        let Vertices { values, dim, parts, .. } = &self.vertices;
        if outcome.is_ok() && !values.is_empty() {
            self.fits_the_globe &=
                values.chunks_exact(*dim).all(|vertex| places::could_be_degrees(vertex[0], vertex[1]));
            self.joined += u64::from(id.is_some_and(|id| gatherer.has_set(id)));
            self.named += u64::from(id.is_some());
            self.unnamed += u64::from(id.is_none());
        }
        let kind = if id.is_some() { RowKind::Piece } else { RowKind::Set };
        let row = |cells| Row { parts, cells, ..Row::new(id.into(), Values::F64(values), *dim, kind) };
        gatherer.add(place, outcome.as_deref().map(row).map_err(Flaw::clone), kind)
    }

    pub fn finish(self, gatherer: &mut Gatherer<'_>) {
        if let Some(warning) = self.vertices.warning() {
            gatherer.remark_once(&warning);
        }
        let has_features = self.named + self.unnamed > 0;
        if gatherer.options.geo.is_none() && self.crs == Crs::Degrees && self.fits_the_globe && has_features {
            gatherer.remark_once(&format!("the coordinates are longitudes and latitudes, and {}", taken_as_flat()));
        }
        if let Some(name) = self.guessed_id.filter(|_| self.joined > 0) {
            gatherer.remark(format_args!(
                "took {name:?} for the ids, which joins {} of the features to an earlier one; choose with {}",
                self.joined,
                Setting::IdColumn
            ));
        }
        if self.named > 0 && self.unnamed > 0 {
            gatherer.remark(format_args!("there is no id for {} of the features, so each is numbered", self.unnamed));
        }
    }
}
