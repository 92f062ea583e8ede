//! The routes that search.

use std::{
    collections::BTreeMap,
    sync::Arc,
    time::{Duration, Instant},
};

use axum::{extract::State, response::Response};
use flyset::{Explanation, Filter, Index, Method, Metric, Search, VecSets};
use flyset_ingest::{Draft, HitEntry, HitFormat, Length};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use utoipa::ToSchema;

use crate::{
    adding::MOST_PIECES,
    app::App,
    content::{Embedding, GivenPart, Order, from_geometry, from_vectors},
    error::{At, Code, Result, invalid},
    extract::{Body, Names},
    pool::Task,
    sets::types,
    values::{Id, Params, Strings, condition, named},
    vectors::Vectors,
};

const USUAL_HITS: usize = 10;
/// Of one search, with those that it passes over, and of one batch.
const MOST_HITS: usize = 10_000;
const MOST_HITS_OF_BATCH: usize = 100_000;
const MOST_SEARCHES: usize = 1000;
/// The matches and partners in one reply. Each hit has one for each vector of its query.
const MOST_PAIRS: usize = 1_000_000;

/// The query is one of `vectors`, `geometry`, `text`, `image` and `like`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct SearchRequest {
    vectors: Option<Vectors>,
    /// The lines and rings that `vectors` make up. Without them they are one line.
    parts: Option<Vec<GivenPart>>,
    /// That of places in `vectors`.
    axis_order: Option<Order>,
    /// A GeoJSON geometry.
    #[schema(value_type = Option<Object>)]
    geometry: Option<Json>,
    text: Option<Strings>,
    /// The base64 of JPEG, PNG or WebP files, perhaps as `data:` URIs.
    image: Option<Strings>,
    /// A stored set, which is left out of its own hits.
    like: Option<Id>,

    /// The hits to give. The default is 10, or all with `within`.
    #[schema(minimum = 1, maximum = 10000)]
    k: Option<usize>,
    /// The hits to pass over.
    #[schema(maximum = 10000)]
    offset: Option<usize>,
    /// The default is the index's.
    #[schema(example = "chamfer")]
    metric: Option<String>,
    /// `auto`, `exact`, `scan`, `biovss` or `biovss++`.
    method: Option<String>,
    /// The share of the true nearest sets that `auto` finds, on average. The default is 0.99.
    recall: Option<f64>,
    within: Option<Distance>,
    /// Join consecutive vertices.
    edges: Option<bool>,
    /// Search only the sets with a row of which this SQL condition is true.
    #[serde(rename = "where")]
    condition: Option<String>,
    params: Option<Params>,
    /// Measure each set by only its rows of which this is true.
    where_rows: Option<String>,
    /// Without them and without `where`, `params` serve it.
    row_params: Option<Params>,
    /// Search only these sets, and so rank them.
    only: Option<Vec<Id>>,
    /// Leave out these.
    exclude: Option<Vec<Id>>,
    /// Leave out the sets that have a vector of the query.
    except_shared: Option<bool>,
    /// The attributes to give with each hit, or `*` for all.
    show: Option<Strings>,
    /// Give the row of each hit that matched each vector of the query.
    matches: Option<bool>,
    /// Give the plan, and why each hit matched.
    explain: Option<bool>,
    /// Give distances with all the digits of a float64.
    float64: Option<bool>,
    /// In seconds. It cannot lengthen the server's own limit.
    #[schema(minimum = 0)]
    timeout: Option<f64>,
    /// The three knobs of `biovss` and `biovss++`.
    candidates: Option<usize>,
    lists: Option<usize>,
    min_count: Option<u32>,
}

/// Find every set that is at most this far. On a map it may have a unit, as `1.5km` has.
#[derive(Deserialize, ToSchema)]
#[serde(untagged, expecting = "a distance is a number, or a string with a unit")]
enum Distance {
    Number(f64),
    WithUnit(String),
}

#[derive(Serialize, ToSchema)]
pub(crate) struct SearchReply {
    /// Best first.
    hits: Vec<HitEntry>,
    /// That by which they were found.
    metric: String,
    /// The type of each attribute, if hits have any.
    #[serde(skip_serializing_if = "Option::is_none")]
    types: Option<BTreeMap<String, String>>,
    /// For people. Its content may change.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    explain: Option<Explanation>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    warnings: Vec<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct BatchRequest {
    #[schema(max_items = 1000)]
    searches: Vec<SearchRequest>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct BatchReply {
    /// One for each search.
    results: Vec<SearchReply>,
}

enum Query {
    Stored(String),
    /// With any texts.
    Given(VecSets, Vec<String>),
}

/// What one reply may still hold.
struct Room {
    hits: usize,
    pairs: usize,
}

impl Room {
    const WHOLE: Self = Self { hits: MOST_HITS_OF_BATCH, pairs: MOST_PAIRS };
}

impl SearchRequest {
    fn answer(mut self, index: &Index, task: &Task, room: &mut Room) -> Result<SearchReply> {
        let mut warnings = Vec::new();
        let metric: Metric = named(self.metric.as_deref(), "metric")?.unwrap_or(index.metric());
        let shown =
            flyset_ingest::shown_attributes(index, &self.show.take().map(Vec::from).unwrap_or_default()).at("show")?;
        let is_on = |flag: Option<bool>| flag == Some(true);
        let format = HitFormat {
            index,
            metric,
            shown: &shown,
            has_matches: is_on(self.matches),
            is_in_full: is_on(self.float64),
        };
        let filter = self.filter(index, &mut warnings)?;
        let query = self.query(index, task, &mut warnings)?;
        let (params, k) = self.tuning(index, task)?;
        let has_pairs = format.has_matches || format.has_lines() || is_on(self.explain);
        let params =
            params.metric(&metric).matches(format.has_matches || format.has_lines()).stop_on(&task.is_abandoned);
        let params = filter.iter().fold(params, Search::filter);

        if has_pairs {
            let vectors = match &query {
                Query::Stored(id) => index.get(id).at("like")?.vector_count(),
                Query::Given(sets, _) => sets.vector_count(),
            };
            let too_many =
                || Code::TooLarge.because(format!("a reply may have {MOST_PAIRS} matches; ask for fewer hits"));
            room.pairs = room.pairs.checked_sub(k.min(index.len()) * vectors).ok_or_else(too_many).at("k")?;
        }
        let (found, texts) = match query {
            Query::Stored(id) => {
                (index.search_like(&id, &params)?, if has_pairs { index.texts(&id)? } else { Vec::new() })
            }
            Query::Given(sets, texts) => (index.search(sets.set(0), &params)?, texts),
        };
        if found.hits.len() > MOST_HITS {
            return Err(Code::TooLarge.because(format!("more than {MOST_HITS} sets are so near; give k as well")))
                .at("within");
        }
        let too_many = || Code::TooLarge.because(format!("a batch may have {MOST_HITS_OF_BATCH} hits in all"));
        room.hits = room.hits.checked_sub(found.hits.len()).ok_or_else(too_many).at("k")?;
        Ok(SearchReply {
            hits: format.entries(&found, &texts)?,
            metric: metric.to_string(),
            types: (format.has_matches || !shown.is_empty()).then(|| types(index)),
            explain: found.explanation,
            warnings,
        })
    }

    fn query(&mut self, index: &Index, task: &Task, warnings: &mut Vec<String>) -> Result<Query> {
        let mut embed = |given: Strings, are_images: bool| -> Result<Query> {
            let mut embedding = Embedding::new(index, are_images, task)?.for_queries();
            let pieces = embedding.pieces(given.into())?;
            if pieces.len() > MOST_PIECES {
                return Err(Code::TooLarge.because(format!("a query may have {MOST_PIECES} items")));
            }
            let set = embedding.encode(&[Draft { pieces, ..Draft::default() }], warnings)?.pop().unwrap_or_default();
            Ok(Query::Given(set.set()?.into(), set.texts))
        };
        let as_vectors = (self.vectors.take(), self.parts.take());
        match (
            as_vectors,
            self.geometry.take(),
            self.text.take(),
            self.image.take(),
            self.like.take().map(String::from),
        ) {
            ((Some(vectors), parts), None, None, None, None) => {
                Ok(Query::Given(from_vectors(vectors, parts, self.axis_order, index)?, Vec::new()))
            }
            ((None, None), Some(geometry), None, None, None) => {
                Ok(Query::Given(from_geometry(geometry, index, warnings)?, Vec::new()))
            }
            ((None, None), None, Some(text), None, None) => embed(text, false).at("text"),
            ((None, None), None, None, Some(image), None) => embed(image, true).at("image"),
            ((None, None), None, None, None, Some(id)) if index.contains(&id) => Ok(Query::Stored(id)),
            ((None, None), None, None, None, Some(id)) => Err(flyset::Error::UnknownId { id }).at("like"),
            _ => Err(invalid("give one of vectors, geometry, text, image and like")),
        }
    }

    /// Also gives the most hits that it may find.
    fn tuning(&self, index: &Index, task: &Task) -> Result<(Search<'static>, usize)> {
        let offset = self.offset.unwrap_or(0);
        if self.k == Some(0) || self.k.unwrap_or(1).saturating_add(offset) > MOST_HITS {
            return Err(invalid(format!("it must be at least 1, and with the offset at most {MOST_HITS}"))).at("k");
        }
        // One more shows that `within` found too many.
        let k = self.k.unwrap_or(if self.within.is_some() { MOST_HITS + 1 } else { USUAL_HITS });
        let within = self.within.as_ref().map(|within| match within {
            Distance::Number(number) => Ok(*number),
            Distance::WithUnit(text) => text.parse::<Length>().and_then(|length| length.in_units_of(index)),
        });
        if self.timeout.is_some_and(|seconds| seconds < 0.0) {
            return Err(invalid("it must be 0 or more seconds")).at("timeout");
        }
        let deadline = self.timeout.and_then(|it| Instant::now().checked_add(Duration::try_from_secs_f64(it).ok()?));

        let mut params =
            Search::new(k).offset(offset).deadline(deadline.map_or(task.deadline, |own| own.min(task.deadline)));
        params = params.edges(self.edges == Some(true)).except_shared(self.except_shared == Some(true));
        params = params.explain(self.explain == Some(true));
        params = named::<Method>(self.method.as_deref(), "method")?.into_iter().fold(params, Search::method);
        params = within.transpose().at("within")?.into_iter().fold(params, Search::within);
        params = self.recall.into_iter().fold(params, Search::recall);
        params = self.candidates.into_iter().fold(params, Search::candidates);
        params = self.lists.into_iter().fold(params, Search::lists);
        Ok((self.min_count.into_iter().fold(params, Search::min_count), k))
    }

    fn filter(&mut self, index: &Index, warnings: &mut Vec<String>) -> Result<Option<Filter>> {
        if self.condition.is_none() && self.where_rows.is_some() && self.row_params.is_none() {
            self.row_params = self.params.take();
        }
        let mut filters = Vec::new();
        if let Some(condition) = condition(self.condition.as_deref(), self.params.as_ref(), ["where", "params"])? {
            filters.push(index.matching(&condition).at("where")?);
        }
        if let Some(condition) =
            condition(self.where_rows.as_deref(), self.row_params.as_ref(), ["where_rows", "row_params"])?
        {
            filters.push(index.matching_rows(&condition).at("where_rows")?);
        }
        filters.extend(self.only.take().map(|ids| index.only(ids.into_iter().map(String::from))));
        filters.extend(self.exclude.take().map(|ids| index.except(ids.into_iter().map(String::from))));
        if let unknown @ 1.. = filters.iter().map(Filter::unknown).sum::<usize>() {
            warnings.push(format!("ignored {unknown} of the filter's ids, which the index does not have"));
        }
        Ok(filters.pop().map(|last| filters.iter().try_fold(last, Filter::and)).transpose()?)
    }
}

/// Finds the sets that are nearest to a query.
#[utoipa::path(
    post, path = "/indexes/{name}/search", tag = "search", params(("name" = String, Path)), request_body = SearchRequest,
    responses((status = 200, description = "The hits", body = SearchReply))
)]
pub(crate) async fn search(State(app): State<Arc<App>>, Names(name): Names<String>, body: Body) -> Result<Response> {
    app.read(move |catalog, task| {
        let (_, index) = catalog.get(&name)?;
        let mut room = Room::WHOLE;
        body.parse::<SearchRequest>()?.answer(&index, task, &mut room)
    })
    .await
}

/// Answers several searches in turn, from one state of the index.
#[utoipa::path(
    post, path = "/indexes/{name}/search/batch", tag = "search", params(("name" = String, Path)), request_body = BatchRequest,
    responses((status = 200, description = "The hits of each", body = BatchReply))
)]
pub(crate) async fn search_batch(
    State(app): State<Arc<App>>,
    Names(name): Names<String>,
    body: Body,
) -> Result<Response> {
    app.read(move |catalog, task| {
        let (_, index) = catalog.get(&name)?;
        let BatchRequest { searches } = body.parse()?;
        if searches.len() > MOST_SEARCHES {
            return Err(Code::TooLarge.because(format!("a batch may have {MOST_SEARCHES} searches"))).at("searches");
        }
        let mut room = Room::WHOLE;
        let answer = |(at, search): (usize, SearchRequest)| {
            task.check()?;
            search.answer(&index, task, &mut room).at(format_args!("searches[{at}]"))
        };
        Ok(BatchReply { results: searches.into_iter().enumerate().map(answer).collect::<Result<_>>()? })
    })
    .await
}
