//! What it costs to work with the rows of sets, each beside the nearest thing that works with whole sets.

use anyhow::Result;
use flyset::{BuildOptions, Condition, Index, LiveIndex, LiveOptions, Metric, Record, Search, VecSet};

use super::K;
use crate::{
    lab::Lab,
    measure::{median, timed},
    numbers::{figure, share, times},
    papers::Papers,
    report::{Section, Table, row},
};

/// The machine's speed drifts, so searches take turns, and each ratio is the median over this many rounds.
const ROUNDS: usize = 3;
const CONDITIONS: [&str; 3] = ["year >= 2021", "year < 2015", "venue = 'cvpr'"];
/// The stored sets that are the queries for `--except-shared`.
const STORED_QUERIES: usize = 300;
/// The rows of a set that is appended to, and the commits of each kind.
const LONG_SET: usize = 30;
const COMMITS: usize = 100;

pub fn run(lab: &Lab<'_>) -> Result<Section> {
    let papers = Papers::of(lab.corpus, lab.setup.seed)?;
    let built = papers.build(lab, BuildOptions::new().metric(Metric::MeanMin))?;
    let source = if papers.are_real { "real" } else { "synthetic" };
    let mut table = Table::new(
        format!("`auto`, `mean-min`, k = {K}, one thread. Recall is against `exact`. The attributes are {source}."),
        "work | beside | recall | ms | its ms | ratio",
    );
    searches(lab, &built.index, &mut table)?;
    let [append_ms, add_ms] = commits(lab, &built.index, &papers)?;
    let work = format!("appending a row to a set of {LONG_SET}");
    table.push(row![work, "adding a set of one", "", figure(append_ms), figure(add_ms), times(append_ms / add_ms)]);
    Ok(table.into())
}

fn searches(lab: &Lab<'_>, index: &Index, table: &mut Table) -> Result<()> {
    let queries = &lab.corpus.queries;
    let stored: Vec<String> = index.ids().step_by(index.len().div_ceil(STORED_QUERIES)).map(String::from).collect();
    let held_out = |params: &Search<'_>| {
        for query in queries.iter() {
            index.search(query, params)?.hits.iter().try_for_each(|hit| index.matches(hit).map(drop))?;
        }
        Ok(queries.len())
    };
    let like = |params: &Search<'_>| {
        stored.iter().try_for_each(|id| index.search_like(id, params).map(drop))?;
        Ok(stored.len())
    };
    let mut compare =
        |work: &str, beside: &str, recall: f64, search: Searches<'_>, both: [Search<'_>; 2]| -> Result<()> {
            let mean_ms = |params: &Search<'_>| -> Result<f64> {
                let (count, seconds) = timed(|| search(params))?;
                Ok(seconds * 1e3 / count as f64)
            };
            let rounds = (0..ROUNDS).map(|_| Ok((mean_ms(&both[0])?, mean_ms(&both[1])?)));
            let rounds: Vec<(f64, f64)> = rounds.collect::<Result<_>>()?;
            let [ms, other_ms] = [median(rounds.iter().map(|it| it.0)), median(rounds.iter().map(|it| it.1))];
            let ratio = median(rounds.iter().map(|(own, other)| own / other));
            table.push(row![work, beside, share(recall), figure(ms), figure(other_ms), times(ratio)]);
            Ok(())
        };

    let plain = Search::new(K);
    let recall = |params: &Search<'_>| index.evaluate(queries, params).map(|it| it.recall);
    lab.setup.stopwatch.on_one_thread(|| {
        compare("--matches", "none", recall(&plain)?, &held_out, [plain.matches(true), plain])?;
        for text in CONDITIONS {
            let condition = Condition::parse(text)?;
            let (rows, sets) = (index.matching_rows(&condition)?, index.matching(&condition)?);
            let both = [plain.filter(&rows), plain.filter(&sets)];
            compare(&format!("--where-rows \"{text}\""), "--where", recall(&both[0])?, &held_out, both)?;
        }
        let apart = plain.except_shared(true);
        let recall = index.evaluate_stored(STORED_QUERIES, &apart)?.recall;
        compare("--except-shared, of stored sets", "none", recall, &like, [apart, plain])
    })
}

/// Runs all queries, and says how many they are.
type Searches<'a> = &'a dyn Fn(&Search<'_>) -> Result<usize>;

/// The median milliseconds of a commit that appends a row, and of one that adds a set of that row.
fn commits(lab: &Lab<'_>, index: &Index, papers: &Papers) -> Result<[f64; 2]> {
    let dim = lab.corpus.dim();
    let rows = |start: usize, len: usize| -> Result<Record<'_>> {
        let set = VecSet::new(&lab.corpus.values()[start * dim..][..len * dim], dim)?;
        Ok(papers.describe(Record::new(set), start..start + len))
    };
    let live = LiveIndex::new(index.clone(), &LiveOptions::new());
    let mut writer = live.writer()?;
    for number in 0..COMMITS {
        writer.add_record(&rows(number, LONG_SET)?.with_id(format!("long {number}")))?;
    }
    writer.flush();
    writer.commit()?;

    let mut times = [Vec::new(), Vec::new()];
    for number in 0..COMMITS {
        for (kind, times) in ["long", "new"].into_iter().zip(&mut times) {
            let record = rows(number + LONG_SET, 1)?.with_id(format!("{kind} {number}"));
            let commit = || {
                let mut writer = live.writer()?;
                writer.append_record(&record)?;
                Ok(writer.commit()?)
            };
            times.push(timed(commit)?.1 * 1e3);
        }
    }
    Ok(times.map(median))
}
