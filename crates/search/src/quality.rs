//! How good answers are, by the user's own judgments. The measures are those of `trec_eval`, cut at k.

use std::collections::HashMap;

use serde::Serialize;

use crate::Hit;

/// Means over some queries. Each is from 0 to 1, and higher is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Quality {
    /// The number of queries.
    pub queries: usize,
    /// The sum of each hit's grade over log₂(1 + its rank), as a share of the best that k hits could have.
    pub ndcg: f64,
    /// One over the rank of the first relevant hit, or 0 without one.
    pub mrr: f64,
    /// The share of queries that have a relevant hit.
    pub hit_rate: f64,
}

impl Quality {
    /// Counts the first `k` hits of one more query. A set is relevant if its id has a grade above 0.
    pub fn add(&mut self, hits: &[Hit], grades: &HashMap<String, f64>, k: usize) {
        let grade_of = |hit: &Hit| grades.get(&hit.id).map_or(0.0, |grade| grade.max(0.0));
        let found: Vec<f64> = hits.iter().take(k).map(grade_of).collect();
        let mut best: Vec<f64> = grades.values().copied().filter(|&grade| grade > 0.0).collect();
        best.sort_unstable_by(|a, b| b.total_cmp(a));
        best.truncate(k);

        let ndcg = if best.is_empty() { 0.0 } else { discounted_sum(&found) / discounted_sum(&best) };
        let first = found.iter().position(|&grade| grade > 0.0);
        self.queries += 1;
        let weight = (self.queries as f64).recip();
        self.ndcg += weight * (ndcg - self.ndcg);
        self.mrr += weight * (first.map_or(0.0, |at| (at as f64 + 1.0).recip()) - self.mrr);
        self.hit_rate += weight * (f64::from(first.is_some()) - self.hit_rate);
    }
}

fn discounted_sum(grades: &[f64]) -> f64 {
    grades.iter().zip(1..).map(|(grade, rank)| grade / f64::from(1 + rank).log2()).sum()
}
