//! Keyword arguments as the library's options. One that is None keeps its default.

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use flyset::{AxisOrder, BuildOptions, Filter, Index, Metric, Search};
use flyset_formats::{Medium, Padding};
use flyset_ingest::{InputOptions, Length, ModelChoice};
use pyo3::{
    exceptions::{PyOverflowError, PyTypeError},
    prelude::*,
    types::PyDict,
};

use crate::{
    cancel::CancelToken,
    error::{invalid, raise},
    value::{Declared, attribute},
};

/// Folds the given arguments into `start`. `set` returns `None` for a name that it does not know.
fn fold<'py, T>(
    start: T,
    given: &Bound<'py, PyDict>,
    mut set: impl FnMut(T, &str, &Bound<'py, PyAny>) -> PyResult<Option<T>>,
) -> PyResult<T> {
    given.iter().filter(|(_, value)| !value.is_none()).try_fold(start, |options, (name, value)| {
        let (py, name) = (given.py(), name.extract::<&str>()?);
        let options = set(options, name, &value).map_err(|error| match error {
            _ if error.is_instance_of::<PyOverflowError>(py) => {
                invalid(format!("{name} is {value}, which is out of range"))
            }
            _ if error.is_instance_of::<PyTypeError>(py) => {
                PyTypeError::new_err(format!("{name}: {}", error.value(py)))
            }
            _ => error,
        })?;
        options.ok_or_else(|| PyTypeError::new_err(format!("unexpected keyword argument '{name}'")))
    })
}

/// A search, apart from the metric, the filter and the token, which it must borrow.
pub struct Searching {
    pub metric: Metric,
    pub has_matches: bool,
    pub edges: bool,
    pub token: Option<CancelToken>,
    params: Search<'static>,
}

impl Searching {
    pub fn new(index: &Index, k: usize, given: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut metric = Metric::default();
        let mut token = None;
        let mut has_matches = false;
        let mut edges = false;
        // Python's `sys.maxsize` stands for all.
        let k = if k == isize::MAX as usize { usize::MAX } else { k };
        let params = fold(Search::new(k), given, |params, name, value| {
            Ok(Some(match name {
                "metric" => {
                    value.extract::<&str>()?.parse().map(|parsed| metric = parsed).map(|()| params).map_err(invalid)?
                }
                "method" => params.method(value.extract::<&str>()?.parse().map_err(invalid)?),
                "offset" => params.offset(value.extract()?),
                "except_shared" => params.except_shared(value.is_truthy()?),
                "matches" => {
                    has_matches = value.is_truthy()?;
                    params.matches(has_matches)
                }
                "edges" => {
                    edges = value.is_truthy()?;
                    params.edges(edges)
                }
                "recall" => params.recall(value.extract()?),
                "within" => params.within(length(value)?.in_units_of(index).map_err(raise)?),
                "timeout" => deadline(value.extract()?)?.into_iter().fold(params, Search::deadline),
                "cancel" => {
                    token = Some(value.cast::<CancelToken>()?.get().clone());
                    params
                }
                "candidates" => params.candidates(value.extract()?),
                "lists" => params.lists(value.extract()?),
                "min_count" => params.min_count(value.extract()?),
                _ => return Ok(None),
            }))
        })?;
        Ok(Self { metric, has_matches, edges, token, params })
    }

    pub fn params<'a>(&'a self, filter: Option<&'a Filter>) -> Search<'a> {
        let params = filter.into_iter().fold(self.params.metric(&self.metric), Search::filter);
        self.token.iter().map(CancelToken::flag).fold(params, Search::stop_on)
    }
}

/// A number, or text with a unit.
fn length(value: &Bound<'_, PyAny>) -> PyResult<Length> {
    value
        .extract::<&str>()
        .map_or_else(|_| value.extract::<f64>().map(Length::from), |text| text.parse().map_err(raise))
}

/// There is none if it is too far off for the clock.
fn deadline(timeout: f64) -> PyResult<Option<Instant>> {
    if timeout.is_nan() || timeout < 0.0 {
        return Err(invalid(format!("timeout is {timeout}, but must be 0 or more seconds")));
    }
    Ok(Duration::try_from_secs_f64(timeout).ok().and_then(|timeout| Instant::now().checked_add(timeout)))
}

pub fn axis_order(name: &str) -> PyResult<AxisOrder> {
    let order = AxisOrder::ALL.iter().find(|order| order.name() == name);
    order.copied().ok_or_else(|| invalid(format!("{name:?} is not an order of axes")))
}

/// From text, the number of an EPSG code, or pyproj's object.
fn crs_text(crs: &Bound<'_, PyAny>) -> PyResult<String> {
    if crs.hasattr("to_json")? { crs.call_method0("to_json")?.extract() } else { Ok(crs.str()?.to_string()) }
}

fn padding(name: &str) -> PyResult<Padding> {
    match name {
        "left" => Ok(Padding::Left),
        "right" => Ok(Padding::Right),
        _ => Err(invalid(format!("padding is {name:?}, but must be \"left\" or \"right\""))),
    }
}

/// `geo` is the order that the user stated for places, or "named" if their input says it.
pub fn building(given: &Bound<'_, PyDict>) -> PyResult<BuildOptions> {
    fold(BuildOptions::new(), given, |options, name, value| {
        Ok(Some(match name {
            "normalize" => options.normalize(value.is_truthy()?),
            "overwrite" => options.replace(value.is_truthy()?),
            "storage" => options.storage(value.extract::<&str>()?.parse::<flyset::Storage>().map_err(raise)?),
            "hasher" => options.hasher(value.extract::<&str>()?.parse::<flyset::HasherKind>().map_err(raise)?),
            "geo" => match value.extract()? {
                "named" => options.geo_by_name(),
                stated => options.geo(axis_order(stated)?),
            },
            "metric" => options.metric(value.extract::<&str>()?.parse().map_err(invalid)?),
            "dimension" => options.dimension(value.extract()?),
            "paper" => options.paper(value.extract()?),
            "bits" => options.bits(value.extract()?),
            "winners" => options.winners(value.extract()?),
            "seed" => options.seed(value.extract()?),
            _ => return Ok(None),
        }))
    })
}

/// `geo` is the order in which places are wanted.
pub fn reading(given: &Bound<'_, PyDict>) -> PyResult<InputOptions> {
    fold(InputOptions::default(), given, |mut options, name, value| {
        match name {
            "ids" => options.read = options.read.ids(value.extract::<PathBuf>()?),
            "lengths" => options.read = options.read.lengths(value.extract::<PathBuf>()?),
            "id_column" => {
                let names = value
                    .extract::<String>()
                    .or_else(|error| value.extract::<Vec<String>>().map(|it| it.join(",")).or(Err(error)))?;
                options.read = options.read.id_column(names);
            }
            "id_separator" => options.read = options.read.id_separator(value.extract::<&str>()?),
            "sheet" => options.read = options.read.sheet(value.extract::<&str>()?),
            "layer" => options.read = options.read.layer(value.extract::<&str>()?),
            "order_by" => options.read = options.read.order_by(value.extract::<&str>()?),
            "padding" => options.read = options.read.padding(padding(value.extract()?)?),
            "coordinates" => options.read = options.read.coordinate_names(value.extract::<Vec<String>>()?),
            "keep" => options.read = options.read.keep(value.extract::<Vec<String>>()?),
            "types" => {
                for (name, stated) in value.cast::<PyDict>()? {
                    let stated = stated.extract::<&str>()?.parse().map_err(invalid)?;
                    options.read = options.read.column_type(name.extract::<&str>()?, stated);
                }
            }
            "crs" => options.read = options.read.crs(crs_text(value)?),
            "known_crs" => {
                options.read = options.read.known_crs(serde_json::from_str(value.extract()?).map_err(invalid)?)
            }
            "recalled" => options.read = options.read.recalling(&value.extract()?),
            "known_attributes" => {
                let known: PyResult<Vec<_>> = value.extract::<Vec<Declared>>()?.into_iter().map(attribute).collect();
                options.read = options.read.known_attributes(&known?);
            }
            "preferred_id" => options.read = options.read.preferred_id(value.extract::<&str>()?),
            "share" => {
                let (number, count) = value.extract()?;
                options.read = options.read.share(number, count);
            }
            "skip_invalid" => options.read = options.read.skip_invalid(value.is_truthy()?),
            "geo" => options.read = options.read.geo(axis_order(value.extract()?)?),
            "axis_order" => options.read = options.read.array_order(axis_order(value.extract()?)?),
            "vector_column" => options.vector_column = value.extract()?,
            "text_column" => options.text_column = value.extract()?,
            "model" => options.model.name = Some(value.extract::<PathBuf>()?.to_string_lossy().into()),
            "pooling" | "token_pooling" if options.model.pooling.is_some() => {
                return Err(PyTypeError::new_err("give one of pooling= and token_pooling="));
            }
            "pooling" => options.model.pooling = value.extract()?,
            "token_pooling" => options.model.pooling = Some(ModelChoice::pooling_tokens_by(value.extract()?)),
            "documents" | "images" if !value.is_truthy()? => {}
            "documents" | "images" | "image_column" => {
                let medium = if name == "documents" { Medium::Documents } else { Medium::Images };
                if options.read.given_medium().is_some_and(|other| other != medium) {
                    return Err(PyTypeError::new_err("an input has documents or pictures, and not both"));
                }
                options.read = options.read.medium(medium);
                options.text_column =
                    (name == "image_column").then(|| value.extract()).transpose()?.or(options.text_column);
            }
            _ => return Ok(None),
        }
        Ok(Some(options))
    })
}
