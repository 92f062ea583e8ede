//! The routes that read, change and delete stored sets.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use axum::{extract::State, response::Response};
use flyset::{Index, IndexWriter};
use flyset_ingest::NamedValues;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use utoipa::{IntoParams, ToSchema};

use crate::{
    app::{App, MayWrite},
    error::{At, Result, invalid},
    extract::{Body, Names, Options},
    values::{Id, Params, attributes, condition},
    vectors::Vectors,
};

const USUAL_PAGE: usize = 1000;
const LARGEST_PAGE: usize = 100_000;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct Page {
    /// The most ids to give. The default is 1,000.
    #[param(minimum = 1, maximum = 100000)]
    limit: Option<usize>,
    /// The ids to pass over. They are in the order in which their sets were added.
    offset: Option<usize>,
    /// Give the ids that follow this one in the order of their bytes instead, which no write can shift. It may be empty.
    after: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct IdList {
    ids: Vec<String>,
    /// The sets in the whole index.
    total: usize,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct Form {
    /// Give the vectors packed.
    packed: Option<bool>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct StoredSet {
    id: String,
    /// Places are in the order that the index gives as `geo`.
    vectors: Vectors,
    /// One for each vector, or none.
    texts: Vec<String>,
    /// One that differs within the set is a list.
    #[schema(value_type = Object)]
    attributes: NamedValues,
    /// The type of each of those.
    types: BTreeMap<String, String>,
    /// In GeoJSON, if the set has two or three dimensions and is not packed.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    geometry: Option<Json>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct SetChange {
    /// A list has a value for each vector, and null clears a value. Other attributes stay as they are.
    attributes: BTreeMap<String, Json>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Changed {
    id: String,
}

/// It has one of `ids`, `where` and `where_rows`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct DeleteRequest {
    /// If one is unknown, nothing is deleted.
    ids: Option<Vec<Id>>,
    /// Delete each set with a row of which this SQL condition is true.
    #[serde(rename = "where")]
    condition: Option<String>,
    /// Delete the rows of which this is true, and each set that has no other.
    where_rows: Option<String>,
    params: Option<Params>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Deleted {
    /// Sets, or with `where_rows` rows.
    deleted: usize,
}

pub(crate) fn types(index: &Index) -> BTreeMap<String, String> {
    index.attributes().iter().map(|attribute| (attribute.name.clone(), attribute.kind.to_string())).collect()
}

/// Lists ids, a page at a time.
#[utoipa::path(
    get, path = "/indexes/{name}/sets", tag = "sets", params(("name" = String, Path), Page),
    responses((status = 200, description = "The last page has fewer than its limit", body = IdList))
)]
pub(crate) async fn list_sets(
    State(app): State<Arc<App>>,
    Names(name): Names<String>,
    Options(page): Options<Page>,
) -> Result<Response> {
    app.read(move |catalog, _| {
        let (_, index) = catalog.get(&name)?;
        let limit = page.limit.unwrap_or(USUAL_PAGE);
        if !(1..=LARGEST_PAGE).contains(&limit) {
            return Err(invalid(format!("it must be from 1 to {LARGEST_PAGE}"))).at("limit");
        }
        let ids = match (page.offset, page.after) {
            (offset, None) => index.ids().skip(offset.unwrap_or(0)).take(limit).map(String::from).collect(),
            (None, Some(after)) => {
                let mut least = BTreeSet::new();
                for id in index.ids().filter(|id| **id > *after) {
                    if least.len() < limit || least.last().is_some_and(|last| id < *last) {
                        least.insert(id);
                    }
                    if least.len() > limit {
                        least.pop_last();
                    }
                }
                least.into_iter().map(String::from).collect()
            }
            _ => return Err(invalid("give one of offset and after")).at("after"),
        };
        Ok(IdList { ids, total: index.len() })
    })
    .await
}

/// Gives one set.
#[utoipa::path(
    get, path = "/indexes/{name}/sets/{id}", tag = "sets", params(("name" = String, Path), ("id" = String, Path), Form),
    responses((status = 200, description = "All that is stored of it", body = StoredSet))
)]
pub(crate) async fn get_set(
    State(app): State<Arc<App>>,
    Names((name, id)): Names<(String, String)>,
    Options(form): Options<Form>,
) -> Result<Response> {
    app.read(move |catalog, _| {
        let (_, index) = catalog.get(&name)?;
        let is_packed = form.packed == Some(true);
        let names: Vec<String> = index.attributes().iter().map(|attribute| attribute.name.clone()).collect();
        Ok(StoredSet {
            vectors: Vectors::of(index.get(&id)?.set(0), is_packed),
            texts: index.texts(&id)?,
            attributes: NamedValues::of(&index, &id, &names)?,
            types: types(&index),
            geometry: (!is_packed)
                .then(|| flyset_ingest::geometry(&index, &id).ok())
                .flatten()
                .map(|it| it.to_geojson()),
            id,
        })
    })
    .await
}

/// Gives one set other values of some attributes.
#[utoipa::path(
    patch, path = "/indexes/{name}/sets/{id}", tag = "sets", params(("name" = String, Path), ("id" = String, Path)),
    request_body = SetChange, responses((status = 200, description = "It has them", body = Changed))
)]
pub(crate) async fn update_set(
    State(app): State<Arc<App>>,
    may_write: MayWrite,
    Names((name, id)): Names<(String, String)>,
    body: Body,
) -> Result<Response> {
    change(&app, may_write, name, move |writer| {
        let values = attributes(body.parse::<SetChange>()?.attributes, writer.index())?;
        writer.set_attributes(&id, values.iter().map(|(name, values)| (&**name, values.iter().cloned())))?;
        Ok(Changed { id })
    })
    .await
}

/// Deletes one set.
#[utoipa::path(
    delete, path = "/indexes/{name}/sets/{id}", tag = "sets", params(("name" = String, Path), ("id" = String, Path)),
    responses((status = 200, description = "It is gone", body = Deleted))
)]
pub(crate) async fn delete_set(
    State(app): State<Arc<App>>,
    may_write: MayWrite,
    Names((name, id)): Names<(String, String)>,
) -> Result<Response> {
    change(&app, may_write, name, move |writer| Ok(writer.delete(&id).map(|()| Deleted { deleted: 1 })?)).await
}

/// Deletes sets by their ids or by a condition, or deletes rows, as one commit.
#[utoipa::path(
    post, path = "/indexes/{name}/delete", tag = "sets", params(("name" = String, Path)), request_body = DeleteRequest,
    responses((status = 200, description = "They are gone", body = Deleted))
)]
pub(crate) async fn delete_sets(
    State(app): State<Arc<App>>,
    may_write: MayWrite,
    Names(name): Names<String>,
    body: Body,
) -> Result<Response> {
    change(&app, may_write, name, move |writer| {
        let request: DeleteRequest = body.parse()?;
        let field = if request.where_rows.is_some() { "where_rows" } else { "where" };
        let sql = request.where_rows.as_deref().or(request.condition.as_deref());
        let has_both = request.where_rows.is_some() && request.condition.is_some();
        let deleted = match (request.ids, condition(sql, request.params.as_ref(), [field, "params"])?) {
            (Some(ids), None) => {
                let ids: BTreeSet<String> = ids.into_iter().map(String::from).collect();
                ids.iter().try_for_each(|id| writer.delete(id)).at("ids")?;
                ids.len()
            }
            (None, Some(condition)) if request.where_rows.is_none() => writer.delete_matching(&condition).at(field)?,
            (None, Some(condition)) if !has_both => writer.delete_rows(&condition).at(field)?.rows,
            _ => return Err(invalid("give one of ids, where and where_rows")),
        };
        Ok(Deleted { deleted })
    })
    .await
}

/// One commit.
async fn change<T: Serialize>(
    app: &App,
    may_write: MayWrite,
    name: String,
    work: impl FnOnce(&mut IndexWriter) -> Result<T> + Send + 'static,
) -> Result<Response> {
    app.write(may_write, move |catalog, task| {
        catalog.get(&name)?.0.write(task, |mut writer| {
            let reply = work(&mut writer)?;
            writer.commit_with(|_| task.goes_on())?;
            Ok(reply)
        })
    })
    .await
}
