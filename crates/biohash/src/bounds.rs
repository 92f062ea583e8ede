//! The paper's tail bounds (Lemmas 2 and 3) and the code size that they call for (Theorem 4).
//!
//! The paper's model: two vectors of similarity s agree on each of L hash functions independently, with probability s,
//! and the share that agree is their estimated similarity. The similarity of two sets is the worst, over the vectors
//! of both, of a vector's best similarity in the other set. The bits of a real winner-take-all code are not
//! independent, so the bounds describe the model and promise no recall.
//!
//! Throughout, `pairs` is the product of the two sets' sizes, and `winners` is L.
//!
//! ```
//! use flyset_biohash::bounds::{required_winners, upper_tail};
//!
//! assert!(upper_tail(0.3, 0.6, 4 * 4, 64)? < 1e-4);
//! // The 10 nearest of a million sets of 4 vectors, with a 1% chance of failure.
//! assert_eq!(required_winners(0.9, 0.1, 1_000_000, 10, 4 * 4, 0.01)?, 143);
//! # Ok::<(), flyset_biohash::Error>(())
//! ```

use crate::{Error, error::require};

/// Lemma 2: a bound on the probability that two sets are estimated at `threshold` or above, when no pair of their
/// vectors is more similar than `highest`. Needs `0 <= highest < threshold < 1`. The result is at most 1.
pub fn upper_tail(highest: f64, threshold: f64, pairs: usize, winners: usize) -> Result<f64, Error> {
    require(highest < threshold, "the threshold", threshold, "above the highest similarity")?;
    tail(highest, threshold, pairs, winners)
}

/// Lemma 3: a bound on the probability that two sets are estimated at `threshold` or below, when no pair of their
/// vectors is less similar than `lowest`. Needs `0 < threshold < lowest <= 1`. The result is at most 1.
pub fn lower_tail(lowest: f64, threshold: f64, pairs: usize, winners: usize) -> Result<f64, Error> {
    require(threshold < lowest, "the threshold", threshold, "below the lowest similarity")?;
    tail(lowest, threshold, pairs, winners)
}

/// Theorem 4: an L at which the `k` nearest of `sets` sets all outrank the rest, except with probability `failure`.
///
/// Every vector of the k nearest sets has a similarity of at least `near` to every query vector, and no vector of
/// another set has more than `far`. The theorem lets the two errors Δ₁ and Δ₂ add up to half of the gap between them;
/// here each is a quarter. The result saturates at `usize::MAX`.
pub fn required_winners(
    near: f64,
    far: f64,
    sets: usize,
    k: usize,
    pairs: usize,
    failure: f64,
) -> Result<usize, Error> {
    check(near, pairs)?;
    check(far, pairs)?;
    require(far < near, "the far similarity", far, "below the near similarity")?;
    require((1..=sets).contains(&k), "k", k, "from 1 to the number of sets")?;
    require(failure > 0.0 && failure < 1.0, "the failure probability", failure, "above 0 and below 1")?;
    let margin = (near - far) / 4.0;
    let needed = |count: usize, similarity: f64, threshold: f64| {
        ((2.0 * count as f64 * pairs as f64).ln() - failure.ln()) / divergence(threshold, similarity)
    };
    let winners = needed(sets - k, far, far + margin).max(needed(k, near, near - margin));
    Ok((winners.ceil() as usize).max(1))
}

fn tail(similarity: f64, threshold: f64, pairs: usize, winners: usize) -> Result<f64, Error> {
    check(similarity, pairs)?;
    require(threshold > 0.0 && threshold < 1.0, "the threshold", threshold, "above 0 and below 1")?;
    require(winners >= 1, "winners", winners, "at least 1")?;
    Ok((pairs as f64 * (-divergence(threshold, similarity) * winners as f64).exp()).min(1.0))
}

fn check(similarity: f64, pairs: usize) -> Result<(), Error> {
    require((0.0..=1.0).contains(&similarity), "a similarity", similarity, "from 0 to 1")?;
    require(pairs >= 1, "pairs", pairs, "at least 1")
}

/// The Kullback-Leibler divergence of a coin of bias `t` from one of bias `s`: ln(1/γ) in Lemma 2, ln(1/ξ) in Lemma 3.
/// Rounding must not make it negative.
fn divergence(t: f64, s: f64) -> f64 {
    (t * (t / s).ln() + (1.0 - t) * ((1.0 - t) / (1.0 - s)).ln()).max(0.0)
}
