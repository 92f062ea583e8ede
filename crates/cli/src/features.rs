//! `--format geojson`: results as one collection of features, which is printed as it grows.

use anyhow::Result;
use flyset::Index;
use flyset_formats::Geometry;
use serde::Serialize;
use serde_json::{Value, json};

use crate::{grid::json_line, terminal};

pub struct Features<'a> {
    index: &'a Index,
    is_begun: bool,
}

#[derive(Serialize)]
struct Feature<P> {
    r#type: &'static str,
    properties: P,
    geometry: Value,
}

impl<'a> Features<'a> {
    pub fn new(index: &'a Index) -> Result<Self> {
        flyset_ingest::check_geometries(index)?.into_iter().for_each(terminal::warn);
        Ok(Self { index, is_begun: false })
    }

    /// The text of one more feature, whose geometry is that of the sets with these `ids`.
    pub fn add(&mut self, properties: impl Serialize, ids: &[&str]) -> Result<String> {
        let geometry = |id: &&str| Ok(flyset_ingest::geometry(self.index, id)?.to_geojson());
        let mut geometries: Vec<Value> = ids.iter().map(geometry).collect::<Result<_>>()?;
        let geometry = match geometries.len() {
            0 | 1 => geometries.pop().unwrap_or_default(),
            _ => json!({ "type": "GeometryCollection", "geometries": geometries }),
        };
        let lead = if self.is_begun { ",".to_owned() } else { self.begin() };
        Ok(format!("{lead}\n{}", json_line(&Feature { r#type: "Feature", properties, geometry })?.trim_end()))
    }

    /// The text after the last feature.
    pub fn end(&mut self) -> String {
        format!("{}\n]}}\n", if self.is_begun { String::new() } else { self.begin() })
    }

    fn begin(&mut self) -> String {
        self.is_begun = true;
        Geometry::collection_start(self.index.crs(), None)
    }
}
