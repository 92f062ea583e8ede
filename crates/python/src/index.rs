//! One state of an index.

use std::path::PathBuf;

use flyset::{AxisOrder, Found, Pair, Provenance, Quality, Search, Stage, VecSets};
use flyset_formats::Medium;
use flyset_ingest::{Contents, Error, Event, Trial, pictures_folder};
use flyset_plot::{ContactSheet, Plot};
use pyo3::{
    prelude::*,
    types::{PyBytes, PyDict, PyList},
};

use crate::{
    array::{Array, NewArray},
    error::{invalid, raise},
    hit::Hit,
    judgments::Judgments,
    options::{self, Searching},
    provenance,
    row_match::Match,
    value::{Declared, SetAttributes, Where, attribute, declared},
    work::{Job, Pool},
};

/// Queries for each thread between two reports of progress.
const STEP: usize = 256;

#[pyclass(frozen)]
pub struct Index(pub flyset::Index);

#[pyclass(frozen)]
pub struct Filter(flyset::Filter);

#[pymethods]
impl Filter {
    #[getter]
    fn unknown(&self) -> usize {
        self.0.unknown()
    }
}

/// What to look for: k, the other options, a filter, and the attributes to show.
#[derive(FromPyObject)]
struct Wanted<'py>(usize, Bound<'py, PyDict>, Option<Bound<'py, Filter>>, Vec<String>);

impl Wanted<'_> {
    fn parts(&self, index: &flyset::Index) -> PyResult<(Searching, Option<&flyset::Filter>)> {
        Ok((Searching::new(index, self.0, &self.1)?, self.2.as_ref().map(|filter| &filter.get().0)))
    }
}

/// The queries' names and sets, what is relevant to each and what it leaves out, the most to use, and whether to try all
/// metrics.
#[derive(FromPyObject)]
struct Judging<'py>(
    Vec<String>,
    Option<Vec<Array<'py>>>,
    Bound<'py, Judgments>,
    Option<Bound<'py, Judgments>>,
    Option<usize>,
    bool,
);

type Link = (usize, usize, f64);
/// A hit, its partners, and its decisive pair.
type Explained = (Hit, Vec<Link>, Option<Link>);

impl Index {
    /// `query` is a set, or the id of a stored one.
    fn find(
        &self,
        query: &Bound<'_, PyAny>,
        wanted: &Wanted<'_>,
        threads: Option<usize>,
        explains: bool,
    ) -> PyResult<(Found, Searching)> {
        let py = query.py();
        let (searching, filter) = wanted.parts(&self.0)?;
        let pool = Pool::for_one_search(threads)?;
        let params = searching.params(filter).explain(explains);
        let found = if query.is_instance_of::<pyo3::types::PyString>() {
            let id: &str = query.extract()?;
            py.detach(|| {
                pool.install(|| self.0.search_like(id, &params)).map_err(|error| Error::suggesting(error, &self.0))
            })
        } else {
            let array: Array<'_> = query.extract()?;
            let set = array.view()?;
            py.detach(|| pool.install(|| self.0.search(set, &params))).map_err(Error::from)
        };
        if let (Err(_), Some(token)) = (&found, &searching.token) {
            token.check()?;
        }
        Ok((found.map_err(raise)?, searching))
    }

    fn hit(&self, hit: flyset::Hit, searching: &Searching, wanted: &Wanted<'_>, texts: &[String]) -> PyResult<Hit> {
        let attributes = SetAttributes::stored(&self.0, &hit.id, &wanted.3).map_err(raise)?;
        let matches = if searching.has_matches { self.0.matches(&hit).map_err(raise)? } else { Vec::new() };
        let matches = matches.into_iter().map(|found| Match::of(found, searching.metric, self.0.attributes(), texts));
        Ok(Hit::of(hit, searching.metric, attributes, matches.collect()))
    }

    /// `texts` are those of the query, if they are known.
    fn hits(&self, found: Found, searching: &Searching, wanted: &Wanted<'_>, texts: &[String]) -> PyResult<Vec<Hit>> {
        found.hits.into_iter().map(|hit| self.hit(hit, searching, wanted, texts)).collect()
    }

    pub fn collect(&self, py: Python<'_>, queries: &[Array<'_>], first: usize) -> PyResult<VecSets> {
        // An index that has no dimension yet takes queries of any.
        let first_dim = || queries.first().and_then(|query| query.view().ok()).map_or(1, |set| set.dim());
        let mut sets = VecSets::new(if self.0.dim() == 0 { first_dim() } else { self.0.dim() }).map_err(invalid)?;
        for (at, query) in (first..).zip(queries) {
            let pushed = query.view().and_then(|set| sets.push(set).map_err(invalid));
            pushed.map_err(|error| invalid(format!("query {at}: {}", error.value(py))))?;
        }
        Ok(sets)
    }
}

#[pymethods]
impl Index {
    #[new]
    fn new(py: Python<'_>, dir: PathBuf) -> PyResult<Self> {
        py.detach(|| flyset::Index::open(dir)).map(Self).map_err(raise)
    }

    /// One without sets. `model` has the options that choose one.
    #[staticmethod]
    fn create(
        dir: PathBuf,
        given: &Bound<'_, PyDict>,
        model: &Bound<'_, PyDict>,
        attributes: Vec<Declared>,
        job: Job,
    ) -> PyResult<Self> {
        let building = options::building(given)?;
        let model = options::reading(model)?.model;
        let attributes: Vec<_> = attributes.into_iter().map(attribute).collect::<PyResult<_>>()?;
        job.run(given.py(), |watch, _| flyset_ingest::create(&dir, building, &model, &attributes, watch)).map(Self)
    }

    #[staticmethod]
    fn verify(py: Python<'_>, dir: PathBuf) -> PyResult<()> {
        py.detach(|| flyset::Index::verify(dir)).map_err(raise)
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __contains__(&self, id: &str) -> bool {
        self.0.contains(id)
    }

    /// None until it is known.
    #[getter]
    fn dim(&self) -> Option<usize> {
        Some(self.0.dim()).filter(|&dim| dim > 0)
    }

    #[getter]
    fn provenance(&self) -> PyResult<String> {
        provenance::to_json(&Provenance {
            model: self.0.model().cloned(),
            coordinates: self.coordinates(),
            crs: self.0.crs().cloned(),
            reading: self.0.reading().clone(),
            metric: self.0.has_metric().then(|| self.metric()),
        })
    }

    /// As JSON.
    #[getter]
    fn crs(&self) -> Option<String> {
        serde_json::to_string(self.0.crs()?).ok()
    }

    #[getter]
    fn has_images(&self) -> bool {
        Contents::of(&self.0).medium == Some(Medium::Images)
    }

    /// Whether it was created empty, and has never had a set.
    #[getter]
    fn is_new(&self) -> bool {
        self.0.is_new()
    }

    /// A filter that it has made serves every index that has the same.
    #[getter]
    fn folder(&self) -> std::borrow::Cow<'_, str> {
        self.0.identity().to_string_lossy()
    }

    fn coordinates(&self) -> Vec<String> {
        self.0.coordinate_names().to_vec()
    }

    /// The order in which it takes places, and that order again if the user stated it.
    fn axes(&self) -> (Option<&str>, Option<&str>) {
        (self.0.geo().map(AxisOrder::name), self.0.stated_axis_order().map(AxisOrder::name))
    }

    fn info(&self) -> PyResult<String> {
        serde_json::to_string(&self.0.info()).map_err(invalid)
    }

    fn ids(&self) -> Vec<std::borrow::Cow<'_, str>> {
        self.0.ids().collect()
    }

    fn get(&self, id: &str) -> PyResult<NewArray> {
        let sets = self.0.get(id).map_err(|error| raise(Error::suggesting(error, &self.0)))?;
        Ok(sets.set(0).into())
    }

    fn texts(&self, id: &str) -> PyResult<Vec<String>> {
        self.0.texts(id).map_err(raise)
    }

    /// Those that `names` mean, with their types.
    fn shown(&self, names: Vec<String>) -> PyResult<Vec<Declared>> {
        let names = flyset_ingest::shown_attributes(&self.0, &names).map_err(raise)?;
        let all = declared(self.0.attributes());
        Ok(names.iter().filter_map(|name| all.iter().find(|(own, _)| own == name).cloned()).collect())
    }

    fn attributes(&self, id: &str, names: Vec<String>) -> PyResult<SetAttributes> {
        if !self.0.contains(id) {
            return Err(raise(Error::suggesting(flyset::Error::UnknownId { id: id.to_owned() }, &self.0)));
        }
        SetAttributes::stored(&self.0, id, &names).map_err(raise)
    }

    fn filter(
        &self,
        py: Python<'_>,
        only: Option<Vec<String>>,
        except: Vec<String>,
        conditions: Vec<Where<'_>>,
        row_conditions: Vec<Where<'_>>,
    ) -> PyResult<Filter> {
        let conditions: Vec<_> = conditions.iter().map(Where::parse).collect::<PyResult<_>>()?;
        let row_conditions: Vec<_> = row_conditions.iter().map(Where::parse).collect::<PyResult<_>>()?;
        let make = || {
            let by_ids =
                only.into_iter().try_fold(self.0.except(except), |filter, only| filter.and(&self.0.only(only)))?;
            let by_sets = conditions.iter().try_fold(by_ids, |filter, it| filter.and(&self.0.matching(it)?))?;
            row_conditions.iter().try_fold(by_sets, |filter, it| filter.and(&self.0.matching_rows(it)?))
        };
        py.detach(make).map(Filter).map_err(raise)
    }

    fn search(
        &self,
        query: &Bound<'_, PyAny>,
        texts: Vec<String>,
        wanted: Wanted<'_>,
        threads: Option<usize>,
    ) -> PyResult<Vec<Hit>> {
        let (found, searching) = self.find(query, &wanted, threads, false)?;
        self.hits(found, &searching, &wanted, &texts)
    }

    fn explain(
        &self,
        query: &Bound<'_, PyAny>,
        wanted: Wanted<'_>,
        threads: Option<usize>,
    ) -> PyResult<(String, Vec<Explained>)> {
        let (found, searching) = self.find(query, &wanted, threads, true)?;
        let link = |pair: &Pair| (pair.query, pair.set, pair.distance);
        let explained = found.hits.into_iter().map(|hit| {
            let matching = hit.matching.clone();
            let partners = matching.iter().flat_map(|it| &it.partners).map(link).collect();
            Ok((
                self.hit(hit, &searching, &wanted, &[])?,
                partners,
                matching.and_then(|it| it.decisive).as_ref().map(link),
            ))
        });
        Ok((serde_json::to_string(&found.explanation).map_err(invalid)?, explained.collect::<PyResult<_>>()?))
    }

    /// The picture of one search as SVG, which also goes to any `path`, and what it leaves out. `pictures` are those of
    /// the query, if it has any.
    fn plot(
        &self,
        query: &Bound<'_, PyAny>,
        pictures: Vec<String>,
        wanted: Wanted<'_>,
        path: Option<PathBuf>,
        threads: Option<usize>,
    ) -> PyResult<(String, Vec<String>)> {
        let (found, searching) = self.find(query, &wanted, threads, true)?;
        let like = query.extract::<&str>().ok();
        let name = like.unwrap_or("0");
        let picture = if self.has_images() {
            let thumbnail = |text: &str, side| flyset_ingest::thumbnail(text, pictures_folder(self.0.reading()), side);
            let mut sheet = ContactSheet::new(&self.0, searching.metric, &thumbnail);
            sheet.add(name, &pictures, &found).map_err(invalid)?;
            sheet.finish()
        } else {
            let mut plot = Plot::new(&self.0, searching.metric, searching.edges).map_err(invalid)?;
            let added = match like {
                Some(id) => plot.add(name, self.0.get(id).map_err(raise)?.set(0), &found),
                None => plot.add(name, query.extract::<Array<'_>>()?.view()?, &found),
            };
            added.map_err(invalid)?;
            plot.finish()
        };
        path.map(|path| flyset_plot::write(&path, &picture.svg)).transpose().map_err(|error| match &error {
            flyset_plot::Error::Io { error: cause, .. } => std::io::Error::new(cause.kind(), error.to_string()).into(),
            _ => invalid(error),
        })?;
        Ok((picture.svg, picture.omissions))
    }

    /// The WKB of each set, and any warning.
    fn geometries<'py>(&self, py: Python<'py>, ids: Vec<String>) -> PyResult<(Vec<Bound<'py, PyBytes>>, Option<&str>)> {
        let warning = flyset_ingest::check_geometries(&self.0).map_err(raise)?;
        let wkb = |id: &String| Ok(PyBytes::new(py, &flyset_ingest::geometry(&self.0, id).map_err(raise)?.to_wkb()));
        Ok((ids.iter().map(wkb).collect::<PyResult<_>>()?, warning))
    }

    /// `queries` are all sets, or all ids of stored ones. `excluded` has a list of ids for each.
    fn search_batch(
        &self,
        queries: &Bound<'_, PyList>,
        excluded: Option<Vec<Vec<String>>>,
        wanted: Wanted<'_>,
        job: Job,
    ) -> PyResult<Vec<Vec<Hit>>> {
        let py = queries.py();
        let (searching, filter) = wanted.parts(&self.0)?;
        let step = STEP * std::thread::available_parallelism().map_or(1, usize::from);
        let mut answers = Vec::new();
        for start in (0..queries.len()).step_by(step) {
            let chunk = queries.get_slice(start, start + step);
            let ids: Option<Vec<String>> = chunk.extract().ok();
            let arrays: Vec<Array<'_>> = if ids.is_some() { Vec::new() } else { chunk.extract()? };
            let sets = self.collect(py, &arrays, start)?;
            let progress = Event::Progress("searching", (start + chunk.len()) as u64, queries.len() as u64);
            let excluded = excluded.as_ref().and_then(|lists| lists.get(start..start + chunk.len()));
            let found = job.run_until(py, searching.token.as_ref(), |watch, stop| {
                let params = excluded.into_iter().fold(searching.params(filter).stop_on(stop), Search::except_each);
                let found = match &ids {
                    Some(ids) => self.0.search_batch_like(ids, &params),
                    None => self.0.search_batch(&sets, &params),
                };
                _ = watch(progress);
                found.map_err(|error| Error::suggesting(error, &self.0))
            })?;
            for found in found {
                answers.push(self.hits(found, &searching, &wanted, &[])?);
            }
        }
        Ok(answers)
    }

    fn pairs(&self, py: Python<'_>, wanted: Wanted<'_>, job: Job) -> PyResult<Vec<(String, String, f64)>> {
        let (searching, filter) = wanted.parts(&self.0)?;
        job.run_until(py, searching.token.as_ref(), |watch, stop| {
            let mut pairs = self.0.pairs(&searching.params(filter).stop_on(stop))?;
            let mut found = Vec::new();
            while let Some(batch) = pairs.next() {
                found.extend(batch?.into_iter().map(|pair| (pair.a, pair.b, pair.distance)));
                _ = watch(Event::Progress(Stage::Pairing.name(), pairs.done() as u64, pairs.total() as u64));
            }
            Ok(found)
        })
    }

    fn groups(&self, py: Python<'_>, as_clusters: bool, wanted: Wanted<'_>, job: Job) -> PyResult<Vec<Vec<String>>> {
        let (searching, filter) = wanted.parts(&self.0)?;
        job.run_until(py, searching.token.as_ref(), |watch, stop| {
            let pairs = self.0.pairs(&searching.params(filter).stop_on(stop))?;
            let on_progress = |progress| watch(Event::from(progress));
            Ok(if as_clusters { pairs.clusters_with(on_progress) } else { pairs.groups_with(on_progress) }?)
        })
    }

    fn evaluate(
        &self,
        py: Python<'_>,
        queries: Option<Vec<Array<'_>>>,
        sample: usize,
        wanted: Wanted<'_>,
        job: Job,
    ) -> PyResult<String> {
        let ((searching, filter), sets) =
            (wanted.parts(&self.0)?, queries.map(|queries| self.collect(py, &queries, 0)).transpose()?);
        let evaluation = job.run_until(py, searching.token.as_ref(), |watch, stop| {
            _ = watch(Event::Progress("evaluating", 0, 0));
            let params = searching.params(filter).stop_on(stop);
            Ok(sets.map_or_else(|| self.0.evaluate_stored(sample, &params), |sets| self.0.evaluate(&sets, &params))?)
        })?;
        serde_json::to_string(&evaluation).map_err(invalid)
    }

    /// The quality of the search's metric, or of all, as JSON.
    fn judge(&self, py: Python<'_>, trial: Judging<'_>, wanted: Wanted<'_>, job: Job) -> PyResult<String> {
        let Judging(names, queries, judgments, excluded, sample, is_ranking) = trial;
        let (searching, filter) = wanted.parts(&self.0)?;
        let sets = queries.map(|queries| self.collect(py, &queries, 0)).transpose()?;
        let trial = Trial {
            queries: sets.as_ref().map(|sets| (&names[..], sets)),
            judgments: &judgments.get().0,
            except: excluded.as_ref().map(|pairs| &pairs.get().0),
            sample: sample.unwrap_or(usize::MAX),
            k: wanted.0,
        };
        let metrics = if is_ranking {
            flyset_ingest::metrics_for(&self.0, &searching.params(None))
        } else {
            vec![searching.metric]
        };
        let ranked = job.run_until(py, searching.token.as_ref(), |watch, stop| {
            flyset_ingest::judge(&self.0, &trial, &searching.params(filter).stop_on(stop), &metrics, watch)
        })?;
        let named: Vec<(String, Quality)> = ranked.into_iter().map(|(metric, it)| (metric.to_string(), it)).collect();
        serde_json::to_string(&named).map_err(invalid)
    }

    #[getter]
    fn metric(&self) -> String {
        self.0.metric().to_string()
    }

    fn metric_advice(&self, query_len: f64) -> Option<String> {
        flyset_ingest::metric_advice(&self.0, query_len)
    }

    fn stores_paper(&self) -> bool {
        self.0.stores_paper()
    }

    fn export(&self, py: Python<'_>, out: PathBuf, overwrites: bool, job: Job) -> PyResult<()> {
        job.run(py, |watch, _| flyset_ingest::export(&self.0, &out, overwrites, watch))
    }
}
