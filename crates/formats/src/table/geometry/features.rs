//! Features of any format, handed to the gatherer as rows.

use super::{
    cell::Spelled,
    vertices::{Heights, Vertices},
};
use crate::{
    Flaw, Place, Problem, Setting,
    attributes::Cell,
    crs::{Source, StatedCrs},
    places,
    table::{Gatherer, Id, Row, RowKind},
    values::Values,
};

/// The features of one file.
pub(in crate::table) struct Features {
    vertices: Vertices,
    /// Whether the format's default holds, which is longitude and latitude, and every vertex so far could be that.
    has_default_crs: bool,
    named: u64,
    unnamed: u64,
    are_all_points: bool,
    /// The last that a row stated.
    last_srid: Option<u32>,
}

impl Features {
    pub fn new(gatherer: &mut Gatherer<'_>) -> Self {
        gatherer.expect_geometry();
        let heights = if gatherer.options.geo.is_some() { Heights::Drop } else { Heights::Keep };
        Self {
            vertices: Vertices::new(heights),
            has_default_crs: true,
            named: 0,
            unnamed: 0,
            are_all_points: true,
            last_srid: None,
        }
    }

    /// Takes what the file states in place of the format's default. `None` says that the system is not known.
    pub fn state_crs(&mut self, crs: Option<&StatedCrs>, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
        self.has_default_crs = false;
        crs.map_or(Ok(()), |crs| gatherer.state_crs(crs))
    }

    /// For a column of WKT or WKB, which has no default system.
    pub fn in_cells(gatherer: &mut Gatherer<'_>) -> Self {
        Self { has_default_crs: false, ..Self::new(gatherer) }
    }

    /// Takes the number of the system that one row states.
    pub fn state_srid(&mut self, srid: Option<u32>, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
        let Some(srid) = srid.filter(|&srid| Some(srid) != self.last_srid) else { return Ok(()) };
        self.last_srid = Some(srid);
        self.state_crs(StatedCrs::of_json(&srid.into()).as_ref(), gatherer)
    }

    /// Adds the feature whose geometry is spelled in `text`.
    pub fn add_spelled(
        &mut self,
        place: Place,
        id: Id<'_>,
        cells: Result<Vec<Cell>, Flaw>,
        text: &str,
        gatherer: &mut Gatherer<'_>,
    ) -> Result<(), Problem> {
        let (geometry, srid) = Spelled::new(text);
        self.state_srid(srid, gatherer)?;
        let flaw = cells.as_ref().err().cloned();
        self.add(place, id, cells, |vertices| flaw.map_or_else(|| geometry.read(vertices), Err), gatherer)
    }

    /// Adds the feature whose vertices `read` gives. Without an id it is a set of its own.
    pub(super) fn add(
        &mut self,
        place: Place,
        id: Id<'_>,
        cells: Result<Vec<Cell>, Flaw>,
        read: impl FnOnce(&mut Vertices) -> Result<(), Flaw>,
        gatherer: &mut Gatherer<'_>,
    ) -> Result<(), Problem> {
        let id = if id.single().is_some_and(|id| id.trim().is_empty()) { Id::None } else { id };
        let has_id = !matches!(id, Id::None);
        self.vertices.clear();
        let outcome = read(&mut self.vertices).and(cells);
        let Vertices { values, dim, parts, .. } = &mut self.vertices;
        let is_point = values.len() == *dim;
        if outcome.is_ok() && !values.is_empty() {
            gatherer.fit_heights(values, dim);
            self.has_default_crs &=
                values.chunks_exact(*dim).all(|vertex| places::could_be_degrees(vertex[0], vertex[1]));
            self.named += u64::from(has_id);
            self.unnamed += u64::from(!has_id);
            self.are_all_points &= is_point;
        }
        let kind = if is_point && has_id && gatherer.joins_points() { RowKind::Piece } else { RowKind::Feature };
        let row = |cells| Row { parts, cells, ..Row::new(id, Values::F64(values), *dim, kind) };
        gatherer.add(place, outcome.as_deref().map(row).map_err(Flaw::clone), kind)
    }

    pub fn finish(self, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
        if let Some(warning) = self.vertices.warning() {
            gatherer.remark_once(&warning);
        }
        if self.named > 0 && self.unnamed > 0 {
            gatherer.remark(format_args!("there is no id for {} of the features, so each is numbered", self.unnamed));
        }
        if self.are_all_points && self.named == 0 && self.unnamed > 1 && !gatherer.has_outer_id() {
            gatherer.remark_once(&format!(
                "every set has one vector, as each point is one; if a column says which make a set, name it with {}",
                Setting::IdColumn
            ));
        }
        if self.has_default_crs && self.named + self.unnamed > 0 {
            gatherer.state_crs(&StatedCrs::wgs84(Source::Default))?;
        }
        Ok(())
    }
}
