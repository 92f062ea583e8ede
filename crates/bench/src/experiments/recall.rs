use flyset::Found;

/// The mean share of the true hits that were found. A set that ties with the last true one counts.
pub fn recall_against(found: &[Found], truth: &[Found]) -> f64 {
    let share_of = |(found, truth): (&Found, &Found)| {
        let limit = truth.hits.last().map_or(f64::INFINITY, |hit| hit.distance);
        found.hits.iter().filter(|hit| hit.distance <= limit).count() as f64 / truth.hits.len() as f64
    };
    found.iter().zip(truth).map(share_of).sum::<f64>() / truth.len() as f64
}
