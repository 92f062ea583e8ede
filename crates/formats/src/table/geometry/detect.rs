//! Telling GeoJSON from other JSON.

use std::{collections::BTreeMap, ops::ControlFlow, path::Path};

use serde_json::value::RawValue;

use super::json_walk::{Part, walk};
use crate::{Problem, ReadOptions, format::extension, table::stream::Stream};

pub(crate) const EXTENSIONS: &[&str] = &["geojson", "geojsonl", "geojsons"];
const TYPES: &[&str] =
    &["Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection"];

pub(in crate::table) type Object = BTreeMap<String, Box<RawValue>>;

pub(super) fn text(object: &Object, key: &str) -> Option<String> {
    serde_json::from_str(object.get(key)?.get()).ok()
}

pub(super) fn is_geometry(object: &Object) -> bool {
    text(object, "type").is_some_and(|it| TYPES.contains(&&*it))
        && (object.contains_key("coordinates") || object.contains_key("geometries"))
}

pub(super) fn is_feature(object: &Object) -> bool {
    is_geometry(object) || (text(object, "type").is_some_and(|it| it == "Feature") && object.contains_key("geometry"))
}

pub(super) fn names_other_columns(options: &ReadOptions) -> bool {
    options.text_column.is_some() || options.vector_column.as_ref().is_some_and(|name| name != "geometry")
}

/// By its first document, or else by its name. Features on lines are also JSON Lines, whose keys the user may name.
pub(crate) fn is_geojson(path: &Path, stream: &mut Stream, options: &ReadOptions) -> Result<bool, Problem> {
    let mut members = Object::new();
    let mut holds_features = false;
    loop {
        // The walk is stopped, or the sample ends, before it could succeed.
        let walked = walk(&stream.sample[..], &mut |part| {
            match part {
                Part::Member(key, value) => {
                    members.insert(key, value);
                    return ControlFlow::Continue(());
                }
                Part::Feature(item) => {
                    holds_features = serde_json::from_str(item.get()).is_ok_and(|it| is_feature(&it))
                }
                Part::End { .. } => {}
            }
            ControlFlow::Break(())
        });
        // The first feature may be longer than the sample.
        let may_be_feature = || memchr::memmem::find(&stream.sample, b"\"coordinates\"").is_some();
        let has_run_out = walked.is_err_and(|error| error.is_eof() || error.column() >= stream.sample.len());
        if !has_run_out || !may_be_feature() || !stream.grow_sample()? {
            break;
        }
    }
    let is_collection = holds_features || text(&members, "type").is_some_and(|it| it == "FeatureCollection");
    let is_sequence = is_feature(&members);
    Ok(is_collection || ((is_sequence || EXTENSIONS.contains(&&*extension(path))) && !names_other_columns(options)))
}
