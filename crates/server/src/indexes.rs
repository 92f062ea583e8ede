//! The routes for whole indexes.

use std::{collections::BTreeMap, sync::Arc};

use axum::{extract::State, http::StatusCode, response::Response};
use flyset::{Attribute, BuildOptions, Crs, Index};
use flyset_formats::StatedCrs;
use flyset_ingest::{InputOptions, ModelChoice};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use utoipa::ToSchema;

use crate::{
    app::{App, MayWrite},
    content::Order,
    error::{At, Code, Result, invalid},
    extract::{Body, Names},
    values::{Strings, attribute_type, named},
};

/// Those that an index takes if it names none, and which are therefore always allowed.
const DEFAULT_MODELS: [&str; 2] = ["Xenova/all-MiniLM-L6-v2", "facebook/dinov2-small"];
/// As in files.
const MOST_COORDINATES: usize = 65_536;

/// What kind of index is made. Its first sets fix whatever is not stated.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewIndex {
    /// That of every search which names none.
    #[schema(example = "mean-min")]
    metric: Option<String>,
    #[schema(minimum = 1, maximum = 65536)]
    dimension: Option<usize>,
    /// The vectors are places in degrees, and distances are great-circle metres.
    geo: Option<bool>,
    /// The order of places in `vectors`, unless a request states another.
    axis_order: Option<Order>,
    /// The reference system of the coordinates, such as `EPSG:25832`.
    crs: Option<String>,
    /// Scale every vector, and every query's, to length 1.
    normalize: Option<bool>,
    /// `f32`, `f16`, `int8`, `4bit` or `2bit`.
    storage: Option<String>,
    /// One that the operator has allowed.
    model: Option<String>,
    /// `mean`, `cls` or `last`.
    pooling: Option<String>,
    /// For ColBERT: keep one vector in so many.
    token_pooling: Option<usize>,
    /// Attributes that it has from the start.
    keep: Option<Strings>,
    /// The same with their types, such as `date` or `tags`.
    types: Option<BTreeMap<String, String>>,
    /// Store what `biovss` and `biovss++` search by.
    paper: Option<bool>,
    /// `bio` or `fly`.
    hasher: Option<String>,
    bits: Option<usize>,
    winners: Option<usize>,
    seed: Option<u64>,
}

/// An index. It also has the other keys of `flyset info`, in JSON.
#[derive(Serialize, ToSchema)]
pub(crate) struct IndexInfo {
    name: String,
    sets: usize,
    vectors: usize,
    /// 0 until it is known.
    dimension: usize,
    metric: String,
    /// That of places in `vectors`, if it was stated.
    axis_order: Option<Order>,
    #[serde(flatten)]
    rest: BTreeMap<String, Json>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct IndexList {
    indexes: Vec<ListedIndex>,
}

#[derive(Serialize, ToSchema)]
struct ListedIndex {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    sets: Option<usize>,
    /// Why it cannot be opened.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Removed {
    name: String,
}

impl IndexInfo {
    fn of(name: String, index: &Index) -> Result<Self> {
        let info = index.info();
        let as_map = serde_json::to_value(&info).and_then(serde_json::from_value);
        let mut rest: BTreeMap<String, Json> = as_map.map_err(|error| Code::Internal.because(error))?;
        rest.retain(|key, _| !["sets", "vectors", "dimension", "metric"].contains(&&**key));
        let flyset::Info { sets, vectors, dimension, metric, .. } = info;
        Ok(Self {
            name,
            sets,
            vectors,
            dimension,
            metric,
            axis_order: index.stated_axis_order().map(Order::from),
            rest,
        })
    }
}

impl NewIndex {
    fn options(&self) -> Result<BuildOptions> {
        let mut options = BuildOptions::new().normalize(self.normalize == Some(true));
        if self.dimension.is_some_and(|dimension| !(1..=MOST_COORDINATES).contains(&dimension)) {
            return Err(invalid(format!("it must be from 1 to {MOST_COORDINATES}"))).at("dimension");
        }
        options = self.dimension.into_iter().fold(options, BuildOptions::dimension);
        options = named(self.metric.as_deref(), "metric")?.into_iter().fold(options, BuildOptions::metric);
        options = named(self.storage.as_deref(), "storage")?.into_iter().fold(options, BuildOptions::storage);
        options = named(self.hasher.as_deref(), "hasher")?.into_iter().fold(options, BuildOptions::hasher);
        options = self.paper.into_iter().fold(options, BuildOptions::paper);
        options = self.bits.into_iter().fold(options, BuildOptions::bits);
        options = self.winners.into_iter().fold(options, BuildOptions::winners);
        options = self.seed.into_iter().fold(options, BuildOptions::seed);
        let reading = match (self.geo == Some(true), self.axis_order) {
            (true, order) => InputOptions::default().geo(order.map(Into::into)),
            (false, None) => InputOptions::default(),
            (false, Some(_)) => return Err(invalid("it is only for an index with geo")).at("axis_order"),
        };
        let crs = self.crs.as_deref().map(|text| checked_crs(text, &reading)).transpose().at("crs")?;
        Ok(reading.for_build(crs.into_iter().fold(options, BuildOptions::crs)))
    }

    fn model(&self, allowed: &[String]) -> Result<ModelChoice> {
        if let Some(name) =
            self.model.as_ref().filter(|name| !allowed.contains(name) && !DEFAULT_MODELS.contains(&name.as_str()))
        {
            return Err(Code::ModelNotAllowed.because(format!("the operator has not allowed the model {name:?}")))
                .at("model");
        }
        if self.pooling.is_some() && self.token_pooling.is_some() {
            return Err(invalid("give one of pooling and token_pooling")).at("token_pooling");
        }
        let pooling = self.token_pooling.map(ModelChoice::pooling_tokens_by).or(self.pooling.clone());
        Ok(ModelChoice { name: self.model.clone(), pooling })
    }

    fn attributes(self) -> Result<Vec<Attribute>> {
        let types = self.types.unwrap_or_default();
        let untyped = self.keep.map(Vec::from).into_iter().flatten().filter(|name| !types.contains_key(name));
        let all = untyped.map(|name| (name, "null".to_owned())).chain(types.clone());
        all.map(|(name, kind)| Ok(Attribute::new(&name, attribute_type(&kind).at(format!("types.{name}"))?))).collect()
    }
}

fn checked_crs(text: &str, reading: &InputOptions) -> Result<Crs> {
    let stated = StatedCrs::parse(text).ok_or_else(|| invalid("it is blank"))?;
    stated.check(&reading.read).map_err(invalid)?;
    Ok(stated.into_crs())
}

/// Lists the indexes.
#[utoipa::path(get, path = "/indexes", tag = "indexes", responses((status = 200, description = "In the order of their names", body = IndexList)))]
pub(crate) async fn list_indexes(State(app): State<Arc<App>>) -> Result<Response> {
    app.read(|catalog, _| {
        let listed = |name: String| match catalog.get(&name) {
            Ok((_, index)) => ListedIndex { name, sets: Some(index.len()), error: None },
            Err(failure) => ListedIndex { name, sets: None, error: Some(catalog.conceal(&failure.message)) },
        };
        Ok(IndexList { indexes: catalog.names()?.into_iter().map(listed).collect() })
    })
    .await
}

/// Makes an index without sets.
#[utoipa::path(
    put, path = "/indexes/{name}", tag = "indexes", params(("name" = String, Path)), request_body = NewIndex,
    responses((status = 201, description = "The new index", body = IndexInfo))
)]
pub(crate) async fn create_index(
    State(app): State<Arc<App>>,
    may_write: MayWrite,
    Names(name): Names<String>,
    body: Body,
) -> Result<(StatusCode, Response)> {
    let allowed = app.config.models.clone();
    let created = app.write(may_write, move |catalog, task| {
        let request: NewIndex = body.parse()?;
        let (options, model) = (request.options()?, request.model(&allowed)?);
        let attributes = request.attributes()?;
        let index = catalog.create(&name, |dir| {
            Ok(flyset_ingest::create(dir, options, &model, &attributes, &mut |_| task.goes_on())?)
        })?;
        IndexInfo::of(name, &index)
    });
    Ok((StatusCode::CREATED, created.await?))
}

/// Describes an index.
#[utoipa::path(
    get, path = "/indexes/{name}", tag = "indexes", params(("name" = String, Path)),
    responses((status = 200, description = "What it holds", body = IndexInfo))
)]
pub(crate) async fn get_index(State(app): State<Arc<App>>, Names(name): Names<String>) -> Result<Response> {
    app.read(move |catalog, _| {
        catalog.get(&name).and_then(|(served, index)| IndexInfo::of(served.name.clone(), &index))
    })
    .await
}

/// Removes an index, with all its sets.
#[utoipa::path(
    delete, path = "/indexes/{name}", tag = "indexes", params(("name" = String, Path)),
    responses((status = 200, description = "It is gone", body = Removed))
)]
pub(crate) async fn delete_index(
    State(app): State<Arc<App>>,
    may_write: MayWrite,
    Names(name): Names<String>,
) -> Result<Response> {
    app.write(may_write, move |catalog, task| catalog.remove(&name, task).map(|()| Removed { name })).await
}
