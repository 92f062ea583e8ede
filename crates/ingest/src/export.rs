use std::{io::ErrorKind, path::Path};

use flyset::{Index, PartKind};
use flyset_formats::{SetWriter, Setting, WriteOptions};

use crate::{
    Error, Kind, Watch,
    geometry::{check_geometries, known_parts},
    metadata, report, warn,
};

/// Writes the sets of `index`, with their ids, texts and attributes, in the format that `out` ends in.
pub fn export(index: &Index, out: &Path, overwrites: bool, watch: Watch<'_>) -> Result<(), Error> {
    let paths = SetWriter::paths(out)?;
    if let Some(path) = paths.iter().find(|path| !overwrites && path.exists()) {
        let message = format!(
            "{} already exists; choose another {}, or add {}",
            path.display(),
            Setting::Output,
            Setting::Overwrite
        );
        return Err(Error { kind: Kind::Io(ErrorKind::AlreadyExists), message });
    }
    if index.dim() == 0 {
        return Err(Error::input(format!(
            "{} has never had a set, so there is nothing to export",
            index.dir().display()
        )));
    }
    index.verify_sets()?;
    let has_texts = index.ids().any(|id| index.texts(&id).is_ok_and(|texts| !texts.is_empty()));
    let is_array = paths.len() > 1;
    let is_map = SetWriter::writes_geometries(out);
    let writes_texts = has_texts && !is_array && !is_map;
    if has_texts && !writes_texts {
        let file = if is_map { "a file of geometries" } else { "a .npy file" };
        warn(watch, &format!("{file} has no place for the texts; Parquet and JSON Lines keep them"));
    }
    if is_map {
        check_geometries(index)?.into_iter().for_each(|warning| warn(watch, warning));
    } else if has_shapes(index) {
        warn(
            watch,
            "this format has no place for rings and parts, which edges follow; .geojson and .geoparquet keep them",
        );
    }
    if let Some(crs) = index.crs().filter(|crs| is_map && crs.code.is_none()) {
        warn(watch, &format!("the CRS {crs} has no code, so other programs will not know it"));
    }
    if let Some(order) = index.geo().filter(|_| is_array) {
        let order = Setting::AxisOrderOf(order);
        warn(watch, &format!("a .npy file cannot name its columns; to build from it, add {} {order}", Setting::Geo));
    }
    let is_csv = out.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"));
    if let Some(model) = index.model().filter(|_| is_array || is_csv) {
        let advice = format!("to search its build by text, add {} {}", Setting::Model, model.name);
        warn(watch, &format!("this format cannot name the model; {advice}"));
    }
    if let Some(crs) = index.crs().filter(|_| (is_array || is_csv) && index.geo().is_none()) {
        warn(
            watch,
            &format!(
                "this format cannot name the CRS, which is {crs}; to build from it, state that with {}",
                Setting::Crs
            ),
        );
    }
    let options = WriteOptions::new().texts(writes_texts).float64(index.info().float64);
    let options = index.geo().into_iter().fold(options, WriteOptions::geo);
    let mut metadata = metadata::of(index);
    if !is_array {
        metadata.attributes = index.attributes().to_vec();
        metadata.attributes_by_vector = attributes_by_vector(index);
    } else if !index.attributes().is_empty() {
        warn(watch, "a .npy file has no place for the attributes; Parquet, JSON Lines and CSV keep them");
    }
    let mut writer = SetWriter::create_with_metadata(out, index.dim(), options, &metadata)?;
    let (mut done, total) = (0, index.len() as u64);
    index.for_each_set(|id, set| {
        report(watch, "writing", done, total)?;
        done += 1;
        let texts = if writes_texts { index.texts(id)? } else { Vec::new() };
        let attributes: Result<Vec<_>, _> =
            metadata.attributes.iter().map(|it| index.attribute(id, &it.name)).collect();
        let parts = known_parts(index, id)?;
        let set = set.with_parts(&parts).map_err(flyset::Error::from)?;
        writer.add_with_attributes(id, set, &texts, &attributes?).map_err(Error::from)
    })?;
    Ok(writer.finish()?)
}

/// Whether some set has several parts or a ring.
fn has_shapes(index: &Index) -> bool {
    let is_shape = |parts: Vec<flyset::Part>| parts.len() > 1 || parts.iter().any(|part| part.kind == PartKind::Ring);
    index.ids().any(|id| index.parts(&id).is_ok_and(is_shape))
}

/// The names of those that differ within some set.
fn attributes_by_vector(index: &Index) -> Vec<String> {
    let differs = |name: &String| index.ids().any(|id| index.attribute(&id, name).is_ok_and(|values| values.len() > 1));
    index.attributes().iter().map(|attribute| attribute.name.clone()).filter(differs).collect()
}
