//! `--explain` for people.

use flyset::{Explanation, Matching, Metric};
use indicatif::{DecimalBytes, HumanCount};

use crate::results::Value;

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

pub fn matching(matching: &Matching, metric: Metric) -> Vec<String> {
    let describe = |pair: &flyset::Pair| {
        format!("query vector {} and set vector {}: {}", pair.query, pair.set, Value::new(metric, pair.distance))
    };
    let decisive = matching.decisive.iter().map(|pair| format!("decided by {}", describe(pair)));
    decisive.chain(matching.partners.iter().map(describe)).collect()
}
