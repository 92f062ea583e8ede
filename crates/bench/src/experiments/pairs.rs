//! All near pairs, against a loop of searches.

use std::collections::HashSet;

use anyhow::{Result, ensure};
use flyset::{Index, Method, Search};
use rayon::prelude::*;

use crate::{
    lab::Lab,
    measure::timed,
    numbers::{figure, times},
    report::{Section, Table, row},
};

/// The stored sets whose neighbours show the distance, and the neighbours of each.
const SAMPLE: usize = 2000;
const SAMPLE_NEIGHBOURS: usize = 200;
/// From groups that hardly chain to one that holds most sets.
const PAIRS_PER_SET: [usize; 3] = [1, 4, 16];

type PairSet = HashSet<[String; 2]>;

pub fn run(lab: &Lab<'_>) -> Result<Section> {
    let index = &lab.built()?.index;
    let ids: Vec<String> = index.ids().map(String::from).collect();
    let within = distance_for_pairs(index, &ids, 1)?;
    let mut table = Table::new(
        format!(
            "Hausdorff, on all cores, within {}: about one pair for each of the {} sets.",
            figure(within),
            ids.len()
        ),
        "method | pairs | missed | s | speed-up",
    );
    let params = Search::new(usize::MAX).within(within);
    let search = |id: &String| index.search_like(id, &params.method(Method::Exact));
    let (answers, loop_seconds) = timed(|| Ok(ids.par_iter().map(search).collect::<Result<Vec<_>, _>>()?))?;
    let hits =
        ids.iter().zip(answers).flat_map(|(id, found)| found.hits.into_iter().map(|hit| sorted(id.clone(), hit.id)));
    let truth: PairSet = hits.collect();
    table.push(row!["a loop of exact searches", truth.len(), 0, figure(loop_seconds), times(1.0)]);
    for method in [Method::Exact, Method::Auto] {
        let (batches, seconds) = timed(|| Ok(index.pairs(&params.method(method))?.collect::<Result<Vec<_>, _>>()?))?;
        let count: usize = batches.iter().map(Vec::len).sum();
        let found: PairSet = batches.into_iter().flatten().map(|pair| sorted(pair.a, pair.b)).collect();
        ensure!(found.len() == count && found.is_subset(&truth), "pairs by {method} has a repeated or a false pair");
        let missed = truth.len() - count;
        table.push(row![format!("pairs by {method}"), count, missed, figure(seconds), times(loop_seconds / seconds)]);
    }
    Ok(table.into())
}

pub fn clusters(lab: &Lab<'_>) -> Result<Section> {
    let index = &lab.built()?.index;
    let ids: Vec<String> = index.ids().map(String::from).collect();
    let mut table = Table::new(
        "Hausdorff, on all cores.",
        "within | largest group | groups s | clusters | largest cluster | clusters s | over groups",
    );
    for pairs_per_set in PAIRS_PER_SET {
        let within = distance_for_pairs(index, &ids, pairs_per_set)?;
        let params = Search::new(usize::MAX).within(within);
        let (groups, group_seconds) = timed(|| Ok(index.pairs(&params)?.groups()?))?;
        let (clusters, seconds) = timed(|| Ok(index.pairs(&params)?.clusters()?))?;
        let largest = |all: &[Vec<String>]| all.iter().map(Vec::len).max().unwrap_or(0);
        table.push(row![
            figure(within),
            largest(&groups),
            figure(group_seconds),
            clusters.len(),
            largest(&clusters),
            figure(seconds),
            times(seconds / group_seconds)
        ]);
    }
    Ok(table.into())
}

/// Each pair has two sets, so each set then has twice so many others within it, on average.
fn distance_for_pairs(index: &Index, ids: &[String], pairs_per_set: usize) -> Result<f64> {
    let sample: Vec<&String> = ids.iter().step_by(ids.len().div_ceil(SAMPLE)).collect();
    let answers = index.search_batch_like(&sample, &Search::new(SAMPLE_NEIGHBOURS).method(Method::Exact))?;
    let mut distances: Vec<f64> = answers.iter().flat_map(|found| &found.hits).map(|hit| hit.distance).collect();
    distances.sort_by(f64::total_cmp);
    // Midway between two, so that rounding decides no pair.
    let at = 2 * pairs_per_set * sample.len();
    Ok(distances[at].midpoint(distances[at..].iter().copied().find(|&next| next > distances[at]).unwrap_or(f64::MAX)))
}

fn sorted(a: String, b: String) -> [String; 2] {
    if a < b { [a, b] } else { [b, a] }
}
