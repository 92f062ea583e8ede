//! How relevant the hits of each metric are.

use std::{collections::HashMap, fs};

use anyhow::{Result, ensure};
use flyset::{BuildOptions, Index, Quality, Search, VecSet, VecSets};
use rand::{SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use zerocopy::IntoBytes;

use super::K;
use crate::{
    build::Built,
    lab::Lab,
    numbers::share,
    report::{Section, Table, row},
};

/// The papers that are held out, unless that is more than one in so many.
const NEW_PAPERS: usize = 1000;
const PAPERS_PER_NEW_ONE: usize = 10;

/// By id.
type Grades = HashMap<String, f64>;

pub fn run(lab: &Lab<'_>) -> Result<Section> {
    let labels = lab.corpus.dir.join("relevant.json");
    if !labels.exists() {
        return reviewers(lab);
    }
    let relevant: Vec<Vec<String>> = serde_json::from_slice(&fs::read(labels)?)?;
    ensure!(relevant.len() == lab.corpus.queries.len(), "relevant.json needs a list of ids for each query");
    let ids = fs::read_to_string(lab.corpus.dir.join("base.ids.txt"))?;
    let rows: HashMap<&str, usize> = ids.lines().zip(0..).collect();
    let grades = relevant.iter().map(|ids| as_relevant(ids.iter().filter_map(|id| rows.get(id.as_str()).copied())));
    rank(lab, &lab.built()?.index, &lab.corpus.queries, &grades.collect::<Vec<_>>(), "by the corpus's own labels")
}

/// Some papers are taken from all their authors. Each is then a query, to which those authors are relevant.
fn reviewers(lab: &Lab<'_>) -> Result<Section> {
    let dim = lab.corpus.dim();
    let mut authors: HashMap<&[u8], Vec<usize>> = HashMap::new();
    let mut papers = Vec::new();
    for (row, set) in lab.corpus.sets().enumerate() {
        for paper in set.iter() {
            let own = authors.entry(paper.as_bytes()).or_default();
            papers.extend(own.is_empty().then_some(paper));
            own.push(row);
        }
    }
    papers.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(lab.setup.seed));
    papers.truncate(NEW_PAPERS.min(papers.len() / PAPERS_PER_NEW_ONE));

    let mut queries = VecSets::new(dim)?;
    let mut grades = Vec::new();
    for &paper in &papers {
        queries.push(VecSet::new(paper, dim)?)?;
        grades.push(as_relevant(authors.remove(paper.as_bytes()).into_iter().flatten()));
    }
    let built = Built::with(&BuildOptions::new().seed(lab.setup.seed), &lab.setup.work, |builder| {
        for (row, set) in lab.corpus.sets().enumerate() {
            let earlier: Vec<f32> =
                set.iter().filter(|it| authors.contains_key(it.as_bytes())).flatten().copied().collect();
            if !earlier.is_empty() {
                builder.add_with_id(&row.to_string(), VecSet::new(&earlier, dim)?)?;
            }
        }
        Ok(())
    })?;
    rank(lab, &built.index, &queries, &grades, "each a held-out paper, whose authors are relevant")
}

fn as_relevant(rows: impl Iterator<Item = usize>) -> Grades {
    rows.map(|row| (row.to_string(), 1.0)).collect()
}

fn rank(lab: &Lab<'_>, index: &Index, queries: &VecSets, grades: &[Grades], source: &str) -> Result<Section> {
    let mut ranked = Vec::new();
    for metric in &lab.setup.metrics {
        let mut quality = Quality::default();
        for (found, grades) in index.search_batch(queries, &Search::new(K).metric(metric))?.iter().zip(grades) {
            quality.add(&found.hits, grades, K);
        }
        ranked.push((metric, quality));
    }
    ranked.sort_by(|a, b| b.1.ndcg.total_cmp(&a.1.ndcg));
    let mut table =
        Table::new(format!("`auto`, k = {K}, {} queries, {source}.", queries.len()), "metric | nDCG | MRR | hit rate");
    for (metric, Quality { ndcg, mrr, hit_rate, .. }) in ranked {
        table.push(row![metric, share(ndcg), share(mrr), share(hit_rate)]);
    }
    Ok(table.into())
}
