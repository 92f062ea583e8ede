//! `--explain` for people.

use flyset::{Explanation, Metric, Pair};
use flyset_ingest::Nearness;
use indicatif::{DecimalBytes, HumanCount};

use crate::grid::quoted;

pub fn plan(explanation: &Explanation) -> Vec<String> {
    let mut lines: Vec<_> = explanation.plans.iter().map(|plan| format!("plan: {plan}")).collect();
    lines.push(format!("{:8}  {:>11}  {:>11}  {:>11}  {:>9}", "stage", "sets", "survivors", "bytes", "ms"));
    for step in &explanation.steps {
        let [sets, survivors] = [step.sets, step.survivors].map(|count| HumanCount(count as u64).to_string());
        let (bytes, ms) = (DecimalBytes(step.bytes as u64).to_string(), step.seconds * 1e3);
        lines.push(format!("{:8}  {sets:>11}  {survivors:>11}  {bytes:>11}  {ms:9.3}", step.name));
    }
    lines.push(format!("{:.3} ms in all, with the {} backend", explanation.seconds * 1e3, explanation.backend));
    lines
}

/// The texts of a query or of a set that have not been printed yet.
pub struct Unprinted(Vec<Option<String>>);

impl Unprinted {
    pub fn new(texts: Vec<String>) -> Self {
        Self(texts.into_iter().map(|text| Some(text).filter(|text| !text.is_empty())).collect())
    }

    pub fn take(&mut self, position: usize) -> Option<String> {
        self.0.get_mut(position)?.take()
    }
}

/// A line of at most `width` columns. A vector's text stands where it is first named.
pub fn pair(lead: &str, pair: &Pair, metric: Metric, [query, set]: [&mut Unprinted; 2], width: usize) -> String {
    let value = Nearness::new(metric, pair.distance);
    let line = |[of_query, of_set]: [String; 2]| {
        format!("{lead}query vector {}{of_query} and set vector {}{of_set}: {value}", pair.query, pair.set)
    };
    let texts = [query.take(pair.query), set.take(pair.set)];
    let room = width.saturating_sub(line(Default::default()).len()) / texts.iter().flatten().count().max(1);
    line(texts.map(|text| text.map(|text| format!(" {}", quoted(&text, room.saturating_sub(1)))).unwrap_or_default()))
}
