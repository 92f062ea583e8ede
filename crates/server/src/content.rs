//! What a set or a query is given as: vectors, a geometry, texts or pictures.

use flyset::{AxisOrder, Index, Part, PartKind, VecSets};
use flyset_formats::{FlatGeometry, Heights};
use flyset_ingest::{EncodedSet, Encoder, Event, ModelChoice, Piece};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    error::{At, Result, invalid},
    pool::Task,
    vectors::{Vectors, one_set},
};

/// One line, ring or group of separate points of a set.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Part)]
pub(crate) struct GivenPart {
    /// The position of its first vector.
    start: u32,
    kind: Kind,
}

#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[schema(as = PartKind)]
enum Kind {
    Points,
    Line,
    Ring,
    Hole,
}

/// Which coordinate of a place comes first.
#[derive(Clone, Copy, Deserialize, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[schema(as = AxisOrder)]
pub(crate) enum Order {
    Latlon,
    Lonlat,
}

impl From<Order> for AxisOrder {
    fn from(order: Order) -> Self {
        match order {
            Order::Latlon => Self::LatLon,
            Order::Lonlat => Self::LonLat,
        }
    }
}

impl From<AxisOrder> for Order {
    fn from(order: AxisOrder) -> Self {
        if order == AxisOrder::LatLon { Self::Latlon } else { Self::Lonlat }
    }
}

/// One set with its parts, and any places in the order of `index`.
pub(crate) fn from_vectors(
    vectors: Vectors,
    parts: Option<Vec<GivenPart>>,
    order: Option<Order>,
    index: &Index,
) -> Result<VecSets> {
    if order.is_some() && index.geo().is_none() {
        return Err(invalid("it is only for an index of places")).at("axis_order");
    }
    let part = |GivenPart { start, kind }| {
        let kind = match kind {
            Kind::Points => PartKind::Points,
            Kind::Line => PartKind::Line,
            Kind::Ring => PartKind::Ring,
            Kind::Hole => PartKind::Hole,
        };
        Part::new(start, kind)
    };
    let order = order.map(AxisOrder::from).or(index.stated_axis_order());
    let sets = vectors.into_set().and_then(|sets| as_stored(sets, order, index)).at("vectors")?;
    with_parts(sets, &parts.into_iter().flatten().map(part).collect::<Vec<_>>()).at("parts")
}

/// The same from GeoJSON. Any warning joins `warnings`.
pub(crate) fn from_geometry(geometry: serde_json::Value, index: &Index, warnings: &mut Vec<String>) -> Result<VecSets> {
    let heights = if index.geo().is_some() { Heights::Drop } else { Heights::Keep };
    let read = || {
        let flat = FlatGeometry::from_geojson(geometry, heights).map_err(|flaw| invalid(format!("it {flaw}")))?;
        warnings.extend(flat.warning.filter(|warning| !warnings.contains(warning)));
        let parts: Vec<Part> =
            flat.parts.into_iter().zip(flat.part_kinds).map(|(start, kind)| Part::new(start, kind)).collect();
        with_parts(as_stored(one_set(flat.values, flat.dim)?, Some(AxisOrder::LonLat), index)?, &parts)
    };
    read().at("geometry")
}

fn with_parts(sets: VecSets, parts: &[Part]) -> Result<VecSets> {
    if parts.is_empty() { Ok(sets) } else { Ok(sets.set(0).with_parts(parts).map_err(invalid)?.into()) }
}

fn as_stored(sets: VecSets, order: Option<AxisOrder>, index: &Index) -> Result<VecSets> {
    if ![0, sets.dim()].contains(&index.dim()) {
        return Err(flyset::Error::Dimension { expected: index.dim(), found: sets.dim() }.into());
    }
    match (index.geo(), order) {
        (Some(_), None) => {
            Err(invalid("nothing says which coordinate is the latitude; add axis_order, or give a geometry"))
        }
        (Some(stored), Some(order)) if stored != order && sets.dim() == 2 => {
            one_set(sets.set(0).to_f64().as_chunks().0.iter().flat_map(|&[first, second]| [second, first]).collect(), 2)
        }
        _ => Ok(sets),
    }
}

/// Embeds the sets of one request.
pub(crate) struct Embedding<'a> {
    pub encoder: Encoder,
    task: &'a Task,
    has_images: bool,
}

impl<'a> Embedding<'a> {
    /// By the model that `index` has recorded, or if it is new by the default. No request has a say in that.
    pub fn new(index: &Index, has_images: bool, task: &'a Task) -> Result<Self> {
        let encoder = Encoder::load_for(has_images, &ModelChoice::default(), Some(index), &mut |_| task.goes_on())?;
        Ok(Self { encoder, task, has_images })
    }

    pub fn for_queries(self) -> Self {
        Self { encoder: self.encoder.for_queries(), ..self }
    }

    /// A picture is always its own bytes, and never a path or an address.
    pub fn pieces(&self, given: Vec<String>) -> Result<Vec<Piece>> {
        if let Some(at) = given.iter().position(|it| it.trim().is_empty()) {
            return Err(invalid(format!("item {at} is blank")));
        }
        if given.is_empty() {
            return Err(invalid("the list is empty"));
        }
        Ok(given.into_iter().map(if self.has_images { Piece::ImageData } else { Piece::Text }).collect())
    }

    pub fn encode(&mut self, drafts: &[flyset_ingest::Draft], warnings: &mut Vec<String>) -> Result<Vec<EncodedSet>> {
        Ok(self.encoder.encode_sets(drafts, false, &mut |event| {
            if let Event::Warning(warning) = event {
                warnings.push(warning.to_owned());
            }
            self.task.goes_on()
        })?)
    }
}
