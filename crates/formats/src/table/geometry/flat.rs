//! One geometry in memory, flattened and checked as a file's feature is.

use flyset_vecset::PartKind;
use serde::Deserializer;

use super::{
    geojson,
    vertices::{Heights, Vertices},
    wkb,
};
use crate::{
    Flaw,
    parts::Parts,
    values::{Buffer, Values, checked_set},
};

/// The vertices and parts of a geometry. It is for flyset's front ends, and is unstable.
#[derive(Debug)]
pub struct FlatGeometry {
    /// The x, y and any z of each vertex, end to end.
    pub values: Vec<f64>,
    /// 2 or 3.
    pub dim: usize,
    /// As [`Record::parts`](crate::Record::parts).
    pub parts: Vec<u32>,
    /// One for each of `parts`.
    pub part_kinds: Vec<PartKind>,
    /// What the user should know about it.
    pub warning: Option<String>,
}

impl FlatGeometry {
    /// From well-known binary.
    pub fn from_wkb(bytes: &[u8], heights: Heights) -> Result<Self, Flaw> {
        let mut vertices = Vertices::new(heights);
        wkb::read(bytes, &mut vertices)?;
        Self::checked(vertices)
    }

    /// From the positions of its only part, end to end, with `dim` numbers each.
    pub fn from_part(kind: PartKind, positions: &[f64], dim: usize, heights: Heights) -> Result<Self, Flaw> {
        let mut vertices = Vertices::new(heights);
        vertices.values.reserve(positions.len());
        vertices.part(kind, |vertices| positions.chunks(dim.max(1)).try_for_each(|it| vertices.push(it)))?;
        Self::checked(vertices)
    }

    /// From anything that has the structure of a GeoJSON geometry.
    pub fn from_geojson<'de>(
        source: impl Deserializer<'de, Error = serde_json::Error>,
        heights: Heights,
    ) -> Result<Self, Flaw> {
        let mut vertices = Vertices::new(heights);
        geojson::read_geometry(source, &mut vertices)?;
        Self::checked(vertices)
    }

    fn checked(vertices: Vertices) -> Result<Self, Flaw> {
        let warning = vertices.warning();
        let Vertices { values, dim, parts, .. } = vertices;
        let len = checked_set(Buffer::default().load(Values::F64(&values), dim), dim)?.len();
        let Parts { starts, kinds } = Parts::of_set(&parts, len);
        Ok(Self { values, dim, parts: starts, part_kinds: kinds, warning })
    }
}
