//! Ranking metrics by the user's own judgments.

use std::collections::HashMap;

use flyset::{Index, Metric, Quality, Search, VecSets};
use flyset_formats::Judgments;

use crate::{Error, Watch, report, warn};

/// Queries between two reports of progress.
const STEP: usize = 256;

/// What is asked.
pub struct Trial<'a> {
    /// The queries with their names. Without them, each judged query is the id of a stored set.
    pub queries: Option<(&'a [String], &'a VecSets)>,
    /// Which sets are relevant to each.
    pub judgments: &'a Judgments,
    /// The ids that each may not return.
    pub except: Option<&'a Judgments>,
    /// The most queries to use.
    pub sample: usize,
    /// The hits that count.
    pub k: usize,
}

/// The built-in metrics that can measure the sets of `index`. The order counts only for points.
pub fn metrics_for(index: &Index, params: &Search<'_>) -> Vec<Metric> {
    let ordered = Metric::ORDERED.iter().filter(|_| index.dim() <= flyset::MAX_POINT_DIMENSION);
    Metric::ALL
        .iter()
        .chain(ordered)
        .copied()
        .filter(|metric| (index.geo().is_none() || !metric.is_score()) && params.suits(metric))
        .collect()
}

/// For each query that has one of these `names`, the ids that are paired with it.
pub fn paired_ids(pairs: &Judgments, names: &[impl AsRef<str>]) -> Vec<Vec<String>> {
    let ids_of =
        |name: &str| pairs.grades(name).into_iter().flatten().filter(|it| *it.1 > 0.0).map(|it| it.0.clone()).collect();
    names.iter().map(|name| ids_of(name.as_ref())).collect()
}

/// The quality of `params` with each of `metrics`, the best by nDCG first.
pub fn judge(
    index: &Index,
    trial: &Trial<'_>,
    params: &Search<'_>,
    metrics: &[Metric],
    watch: Watch<'_>,
) -> Result<Vec<(Metric, Quality)>, Error> {
    let judged = judged_queries(index, trial, watch)?;
    let mut qualities: Vec<_> = metrics.iter().map(|&metric| (metric, Quality::default())).collect();
    for (step, chunk) in judged.chunks(STEP).enumerate() {
        let names: Vec<&str> = chunk.iter().map(|query| query.name).collect();
        let except = trial.except.map(|pairs| paired_ids(pairs, &names));
        let params = except.as_deref().into_iter().fold(*params, Search::except_each);
        let sets = trial.queries.map(|(_, all)| sets_of(chunk, all)).transpose()?;
        for (number, (metric, quality)) in qualities.iter_mut().enumerate() {
            let done = step * STEP * metrics.len() + number * chunk.len();
            report(watch, "evaluating", done as u64, (judged.len() * metrics.len()) as u64)?;
            let answers = match &sets {
                Some(sets) => index.search_batch(sets, &params.metric(metric))?,
                None => index.search_batch_like(&names, &params.metric(metric))?,
            };
            chunk.iter().zip(answers).for_each(|(query, found)| quality.add(&found.hits, query.grades, trial.k));
        }
    }
    qualities.sort_by(|a, b| b.1.ndcg.total_cmp(&a.1.ndcg));
    Ok(qualities)
}

struct Judged<'a> {
    name: &'a str,
    /// Among all queries.
    position: usize,
    grades: &'a HashMap<String, f64>,
}

/// It tells of all that the queries, the judgments and the index do not have in common.
fn judged_queries<'a>(index: &Index, trial: &Trial<'a>, watch: Watch<'_>) -> Result<Vec<Judged<'a>>, Error> {
    let Trial { queries, judgments, .. } = *trial;
    let (names, source): (Vec<&str>, _) = match queries {
        Some((names, _)) => (names.iter().map(String::as_str).collect(), "the queries"),
        None => (judgments.queries().filter(|id| index.contains(id)).collect(), "the stored sets"),
    };
    let positions: HashMap<&str, usize> = names.iter().copied().zip(0..).collect();
    let absent: Vec<&str> = judgments.queries().filter(|name| !positions.contains_key(name)).collect();
    let with_grades =
        |(position, &name): (usize, &&'a str)| Some(Judged { name, position, grades: judgments.grades(name)? });
    let mut judged: Vec<_> = names.iter().enumerate().filter_map(with_grades).collect();
    if judged.is_empty() {
        let example = absent.first().map(|name| format!(", such as {name:?},")).unwrap_or_default();
        let other = names.first().map(|name| format!(", of which the first is {name:?}")).unwrap_or_default();
        return Err(Error::input(format!("no judged query{example} is among {source}{other}")));
    }
    if let Some(name) = absent.first() {
        warn(
            watch,
            &format!("judged queries that are not among {source} are left out: {}, such as {name:?}", absent.len()),
        );
    }
    if let Some(name) = names.iter().find(|name| judgments.grades(name).is_none()) {
        warn(
            watch,
            &format!("queries without judgments are left out: {}, such as {name:?}", names.len() - judged.len()),
        );
    }
    judged.truncate(trial.sample);
    let relevant = judged.iter().flat_map(|query| query.grades).filter(|(_, grade)| **grade > 0.0);
    let unknown: Vec<&String> = relevant.map(|(id, _)| id).filter(|id| !index.contains(id)).collect();
    if let Some(id) = unknown.iter().min() {
        warn(watch, &format!("relevant ids that the index lacks count as missed: {}, such as {id:?}", unknown.len()));
    }
    Ok(judged)
}

fn sets_of(queries: &[Judged<'_>], all: &VecSets) -> Result<VecSets, flyset::Error> {
    let mut sets = VecSets::new(all.dim())?;
    queries.iter().try_for_each(|query| sets.push(all.set(query.position)))?;
    Ok(sets)
}
