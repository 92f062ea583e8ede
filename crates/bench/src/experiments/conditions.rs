//! Searches under a condition on attributes, and what it costs to work a condition out.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use flyset::{BuildOptions, Condition, Filter, Index, Parameters, Search};

use super::K;
use crate::{
    lab::Lab,
    measure::{median, timed},
    numbers::{figure, share, times},
    papers::Papers,
    report::{Section, Table, row},
};

/// The machine's speed drifts, so searches take turns, and each ratio is the median over this many rounds.
const ROUNDS: usize = 5;

pub fn run(lab: &Lab<'_>) -> Result<Section> {
    let papers = Papers::of(lab.corpus, lab.setup.seed)?;
    let built = papers.build(lab, BuildOptions::new())?;
    let index = &built.index;
    let source = if papers.are_real { "The attributes are real." } else { "The attributes are synthetic." };
    let (searches, plain_ms) = searches(lab, index, &papers, source)?;
    Ok(Section { tables: vec![searches, costs(lab, index, plain_ms)?], ..Section::default() })
}

/// Also gives the milliseconds of a query without a filter.
fn searches(lab: &Lab<'_>, index: &Index, papers: &Papers, source: &str) -> Result<(Table, f64)> {
    let mut table = Table::new(
        format!("`auto`, Hausdorff, k = {K}, one thread, one query at a time. Recall is against `exact`. {source}"),
        "condition | share admitted | recall | ms | over no filter",
    );
    let queries = &lab.corpus.queries;
    let watch = &lab.setup.stopwatch;
    let mean_ms = |params: Search<'_>| -> Result<f64> {
        let search_all = || Ok(queries.iter().try_for_each(|query| index.search(query, &params).map(drop))?);
        Ok(watch.on_one_thread(|| timed(search_all))?.1 * 1e3 / queries.len() as f64)
    };
    let mut plain_times = Vec::new();
    for (text, filter) in halves(index, papers)? {
        let params = Search::new(K).filter(&filter);
        let recall = index.evaluate(queries, &params)?.recall;
        let mut rounds = Vec::new();
        for _ in 0..if lab.setup.quick { 1 } else { ROUNDS } {
            rounds.push((mean_ms(Search::new(K))?, mean_ms(params)?));
        }
        plain_times.extend(rounds.iter().map(|round| round.0));
        let ms = median(rounds.iter().map(|round| round.1));
        let ratio = median(rounds.iter().map(|(plain, filtered)| filtered / plain));
        let admitted = filter.admitted() as f64 / index.len() as f64;
        table.push(row![text, share(admitted), share(recall), figure(ms), times(ratio)]);
    }
    Ok((table, median(plain_times)))
}

/// Conditions that admit about half of the sets. A venue goes with a topic, so it may favour sets far from the query.
fn halves(index: &Index, papers: &Papers) -> Result<Vec<(String, Filter)>> {
    let mut years = papers.years.clone();
    years.sort_unstable();
    years.dedup();
    let mut counts = BTreeMap::new();
    papers.venues.iter().for_each(|venue| *counts.entry(venue.replace('\'', "''")).or_insert(0) += 1);
    let mut venues: Vec<String> = counts.keys().cloned().collect();
    venues.sort_by_key(|venue| std::cmp::Reverse(counts[venue]));
    // The venues of computer vision come first.
    venues.sort_by_key(|venue| !["cvpr", "iccv", "eccv", "wacv"].iter().any(|vision| venue.starts_with(vision)));
    let families: [Vec<String>; 3] = [
        years.iter().map(|year| format!("year >= {year}")).collect(),
        years.iter().map(|year| format!("year < {year}")).collect(),
        (1..=venues.len()).map(|count| format!("venue IN ('{}')", venues[..count].join("', '"))).collect(),
    ];
    let nearest_to_half = |texts: Vec<String>| {
        let with_filter = |text: String| Ok((index.matching(&Condition::parse(&text)?)?, text));
        let filters: Vec<(Filter, String)> = texts.into_iter().map(with_filter).collect::<Result<_>>()?;
        let nearest = filters.into_iter().min_by_key(|(filter, _)| filter.admitted().abs_diff(index.len() / 2));
        nearest.map(|(filter, text)| (text, filter)).context("there are no attributes")
    };
    families.into_iter().map(nearest_to_half).collect()
}

fn costs(lab: &Lab<'_>, index: &Index, query_ms: f64) -> Result<Table> {
    let mut table = Table::new(
        format!(
            "A new condition, parsed and worked out on one thread. One `auto` query takes {} ms.",
            figure(query_ms)
        ),
        "condition | ms | in queries",
    );
    let title = index.attribute("0", "title")?.swap_remove(0);
    let parameters = Parameters::new().value(title).named("title");
    for text in [
        "year >= 2020",
        "year < 2005 OR year BETWEEN 2015 AND 2020",
        "venue IN ('cvpr', 'iclr', 'icml')",
        "venue LIKE '%cv%'",
        "title > :title",
        "title NOT IN (:title, 'None')",
        "title LIKE 'Deep%'",
        "title LIKE '%Graph%'",
        "year >= 2020 AND venue = 'iclr'",
    ] {
        let work_out = || timed(|| Ok(index.matching(&Condition::parse_with(text, &parameters)?)?));
        let rounds = (0..ROUNDS).map(|_| Ok(lab.setup.stopwatch.on_one_thread(work_out)?.1 * 1e3));
        let ms = median(rounds.collect::<Result<Vec<_>>>()?);
        table.push(row![text, figure(ms), figure(ms / query_ms)]);
    }
    Ok(table)
}
