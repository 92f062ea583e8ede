//! What an export says of its index, so that a build from it has the same meaning.

use flyset::{Index, Model, Provenance};
use flyset_formats::Metadata;

use crate::medium::Contents;

pub(crate) fn of(index: &Index) -> Metadata {
    let mut metadata = Metadata::default();
    metadata.coordinates = index.coordinate_names().to_vec();
    metadata.crs = index.crs().cloned();
    if let Some(model) = index.model().cloned() {
        let fields = [
            ("name", Some(model.name)),
            ("pooling", Some(model.pooling)),
            ("checksum", Some(model.checksum)),
            ("token_limit", model.token_limit.map(|limit| limit.to_string())),
            ("revision", model.revision),
        ];
        metadata.model = fields.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect();
    }
    metadata
}

pub(crate) fn model(metadata: &Metadata) -> Option<Model> {
    let get = |key: &str| metadata.model.get(key);
    let mut model = Model::new(get("name")?, get("pooling")?, get("checksum")?);
    model.token_limit = get("token_limit").and_then(|limit| limit.parse().ok());
    model.revision = get("revision").cloned();
    Some(model)
}

/// What an index records of an input that says this of itself, and whose vectors are from `model`.
pub(crate) fn provenance(metadata: &Metadata, model: Option<Model>) -> Provenance {
    let Metadata { coordinates, crs, reading, .. } = metadata.clone();
    let metric = Contents::new(&reading, model.as_ref()).metric().map(|metric| metric.to_string());
    Provenance { model, coordinates, crs, reading, metric }
}
