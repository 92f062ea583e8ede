//! The route that adds sets.

use std::{collections::BTreeMap, sync::Arc};

use axum::{extract::State, response::Response};
use flyset::{Index, IndexWriter, Provenance, Record, Value, VecSets};
use flyset_ingest::{Draft, EncodedSet};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use utoipa::ToSchema;

use crate::{
    app::{App, MayWrite},
    content::{Embedding, GivenPart, Order, from_geometry, from_vectors},
    error::{At, Code, Result, invalid},
    extract::{Body, Names},
    pool::Task,
    values::{Id, Strings, attributes},
    vectors::Vectors,
};

const MOST_SETS: usize = 10_000;
/// The texts or pictures that one request may have embedded.
pub(crate) const MOST_PIECES: usize = 2048;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct AddRequest {
    #[schema(max_items = 10000)]
    sets: Vec<NewSet>,
    /// A set whose id the index has discards all its rows, and gets these.
    replace: Option<bool>,
    /// A set whose id the index has keeps its rows, and gets these too.
    append: Option<bool>,
    /// That of places in `vectors`.
    axis_order: Option<Order>,
}

/// It has one of `vectors`, `geometry`, `texts` and `images`. Texts beside vectors are only kept.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewSet {
    /// Without one, it gets a number that the index has never used.
    id: Option<Id>,
    vectors: Option<Vectors>,
    /// The lines and rings that `vectors` make up. Without them they are one line.
    parts: Option<Vec<GivenPart>>,
    /// A GeoJSON geometry.
    #[schema(value_type = Option<Object>)]
    geometry: Option<Json>,
    texts: Option<Strings>,
    /// The base64 of JPEG, PNG or WebP files, perhaps as `data:` URIs.
    images: Option<Strings>,
    /// A list has a value for each vector, text or picture, unless the attribute has the type `tags`.
    attributes: Option<BTreeMap<String, Json>>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Added {
    /// That of each set.
    ids: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    warnings: Vec<String>,
}

/// A set that has been checked.
struct Checked {
    id: Option<String>,
    rows: Rows,
    attributes: Vec<(String, Vec<Value>)>,
}

enum Rows {
    Given { sets: VecSets, texts: Vec<String> },
    ToEmbed { pieces: Vec<String>, are_images: bool },
    Embedded(EncodedSet),
}

impl NewSet {
    fn check(self, order: Option<Order>, index: &Index, warnings: &mut Vec<String>) -> Result<Checked> {
        let kept = |texts: Option<Strings>| texts.map(Vec::from).unwrap_or_default();
        let rows = match (self.vectors, self.parts, self.geometry, self.texts, self.images) {
            (Some(vectors), parts, None, texts, None) => {
                Rows::Given { sets: from_vectors(vectors, parts, order, index)?, texts: kept(texts) }
            }
            (None, None, Some(geometry), None, None) => {
                Rows::Given { sets: from_geometry(geometry, index, warnings)?, texts: Vec::new() }
            }
            (None, None, None, Some(texts), None) => Rows::ToEmbed { pieces: texts.into(), are_images: false },
            (None, None, None, None, Some(images)) => Rows::ToEmbed { pieces: images.into(), are_images: true },
            _ => return Err(invalid("a set has one of vectors, geometry, texts and images")),
        };
        Ok(Checked {
            id: self.id.map(String::from),
            rows,
            attributes: attributes(self.attributes.unwrap_or_default(), index)?,
        })
    }
}

impl Checked {
    fn record(&self) -> Result<Record<'_>> {
        let mut record = match &self.rows {
            Rows::Given { sets, texts } => Record::new(sets.set(0)).with_texts(texts),
            Rows::Embedded(set) => set.record()?,
            Rows::ToEmbed { .. } => {
                return Err(invalid("one request may have texts or pictures to embed, and not both"));
            }
        };
        record.id = self.id.as_deref().map(Into::into);
        record.attributes.extend(self.attributes.iter().map(|(name, values)| (name.into(), values.into())));
        Ok(record)
    }
}

/// Embeds the sets that need it, and are of the same kind as the first of those. It gives what an index records of the model.
fn embed(sets: &mut [Checked], index: &Index, task: &Task, warnings: &mut Vec<String>) -> Result<Option<Provenance>> {
    let kind = |set: &Checked| if let Rows::ToEmbed { are_images, .. } = set.rows { Some(are_images) } else { None };
    let Some(has_images) = sets.iter().find_map(kind) else { return Ok(None) };
    let mut embedding = Embedding::new(index, has_images, task).at("sets")?;
    let field = if has_images { "images" } else { "texts" };
    let mut drafts = Vec::new();
    for (position, set) in sets.iter_mut().enumerate().filter(|(_, set)| kind(set) == Some(has_images)) {
        let Rows::ToEmbed { pieces, .. } = &mut set.rows else { continue };
        if let Some((name, values)) =
            set.attributes.iter().find(|(_, values)| ![1, pieces.len()].contains(&values.len()))
        {
            let message = format!("it has {} values for {} {field}", values.len(), pieces.len());
            return Err(invalid(message)).at(format!("sets[{position}].attributes.{name}"));
        }
        let pieces = embedding.pieces(std::mem::take(pieces)).at(format!("sets[{position}].{field}"))?;
        drafts.push(Draft { id: set.id.clone(), position, pieces });
    }
    if drafts.iter().map(|draft| draft.pieces.len()).sum::<usize>() > MOST_PIECES {
        return Err(Code::TooLarge.because(format!("one request may have {MOST_PIECES} {field} embedded"))).at("sets");
    }
    for (draft, encoded) in drafts.iter().zip(embedding.encode(&drafts, warnings).at("sets")?) {
        let set = &mut sets[draft.position];
        set.attributes.iter_mut().for_each(|(_, values)| *values = encoded.spread(values));
        set.rows = Rows::Embedded(encoded);
    }
    Ok(Some(embedding.encoder.provenance()))
}

/// Another request may have given the index its first sets, and another model, since `seen`.
fn adopt(writer: &mut IndexWriter, seen: &Index, provenance: Provenance) -> Result<()> {
    let now = writer.index();
    if seen.model().is_none() && !now.is_new() && now.model() != provenance.model.as_ref() {
        return Err(invalid("the index has just been given sets of another kind")).at("sets");
    }
    writer.adopt(provenance);
    Ok(())
}

/// Adds, replaces or appends to sets, as one commit. They are safe and searchable when it returns.
#[utoipa::path(
    post, path = "/indexes/{name}/sets", tag = "sets", params(("name" = String, Path)), request_body = AddRequest,
    responses((status = 200, description = "They are in the index", body = Added))
)]
pub(crate) async fn add_sets(
    State(app): State<Arc<App>>,
    may_write: MayWrite,
    Names(name): Names<String>,
    body: Body,
) -> Result<Response> {
    app.write(may_write, move |catalog, task| {
        let (served, index) = catalog.get(&name)?;
        let AddRequest { sets, replace, append, axis_order } = body.parse()?;
        let [replaces, appends] = [replace, append].map(|flag| flag == Some(true));
        if replaces && appends {
            return Err(invalid("give one of replace and append")).at("append");
        }
        if sets.len() > MOST_SETS {
            return Err(Code::TooLarge.because(format!("one request may have {MOST_SETS} sets"))).at("sets");
        }
        let mut warnings = Vec::new();
        let check =
            |(at, set): (usize, NewSet)| set.check(axis_order, &index, &mut warnings).at(format_args!("sets[{at}]"));
        let mut sets: Vec<Checked> = sets.into_iter().enumerate().map(check).collect::<Result<_>>()?;
        let provenance = embed(&mut sets, &index, task, &mut warnings)?;

        served.write(task, |mut writer| {
            provenance.map(|provenance| adopt(&mut writer, &index, provenance)).transpose()?;
            writer.append_on_add(appends);
            let mut add = |set: &Checked| -> Result<String> {
                let record = set.record()?;
                Ok(if replaces { writer.replace_record(&record) } else { writer.add_record(&record) }?)
            };
            let ids = sets
                .iter()
                .enumerate()
                .map(|(at, set)| add(set).at(format_args!("sets[{at}]")))
                .collect::<Result<_>>()?;
            writer.commit_with(|_| task.goes_on())?;
            Ok(Added { ids, warnings })
        })
    })
    .await
}
