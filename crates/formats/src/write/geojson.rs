use std::io::Write;

use serde_json::{Map, json};

use super::{
    attributes::{Layout, value_at},
    entry::Entry,
    geometry::Geometry,
    options::WriteOptions,
};
use crate::Problem;

/// A feature on a line of its own, after so many others.
pub(super) fn append(
    out: &mut impl Write,
    options: WriteOptions,
    layouts: &[Layout],
    entry: Entry<'_>,
    earlier: usize,
) -> Result<(), Problem> {
    let Entry { id, set, attributes, .. } = entry;
    let mut properties = Map::new();
    for (layout, values) in layouts.iter().zip(attributes) {
        let list = || (0..set.len()).map(|at| json!(value_at(values, at))).collect();
        properties.insert(layout.name.clone(), if layout.is_list { list() } else { json!(value_at(values, 0)) });
    }
    let geometry = Geometry::new(set, options.geo)?.to_geojson();
    let feature = json!({ "type": "Feature", "id": id, "properties": properties, "geometry": geometry });
    Ok(write!(out, "{}\n{feature}", if earlier > 0 { "," } else { "" })?)
}
