//! The bounds against simulations of the paper's model, with sets of two vectors.

use flyset_biohash::bounds::{lower_tail, required_winners, upper_tail};
use rand_distr::Binomial;

use crate::*;

/// The estimated similarity of two sets in which every pair of vectors has this `similarity`.
fn estimate(rng: &mut Rng, similarity: f64, winners: usize) -> f64 {
    let agreements = Binomial::new(winners as u64, similarity).unwrap();
    let [a, b, c, d] = [(); 4].map(|()| rng.sample(agreements));
    a.max(b).min(c.max(d)).min(a.max(c)).min(b.max(d)) as f64 / winners as f64
}

fn frequency(trials: usize, mut event: impl FnMut(&mut Rng) -> bool) -> f64 {
    let mut rng = Rng::seed_from_u64(0);
    (0..trials).filter(|_| event(&mut rng)).count() as f64 / trials as f64
}

#[test]
fn tails_equal_the_formula_of_the_lemmas() {
    let formula = |s: f64, t: f64| 6.0 * ((s * (1.0 - t) / (t * (1.0 - s))).powf(t) * (1.0 - s) / (1.0 - t)).powi(40);
    assert!((upper_tail(0.3, 0.6, 6, 40).unwrap() / formula(0.3, 0.6) - 1.0).abs() < 1e-10);
    assert!((lower_tail(0.8, 0.45, 6, 40).unwrap() / formula(0.8, 0.45) - 1.0).abs() < 1e-10);
    assert_eq!(upper_tail(0.0, 0.5, 6, 40), Ok(0.0));
    assert_eq!(lower_tail(1.0, 0.5, 6, 40), Ok(0.0));
    assert_eq!(upper_tail(0.5, 0.51, 6, 1), Ok(1.0));
}

#[test]
fn tails_bound_simulated_sets() {
    for (similarity, high, low, winners) in [(0.5, 0.75, 0.25, 16), (0.3, 0.45, 0.15, 40), (0.7, 0.82, 0.58, 50)] {
        let above = frequency(40_000, |rng| estimate(rng, similarity, winners) >= high);
        let below = frequency(40_000, |rng| estimate(rng, similarity, winners) <= low);
        for (seen, bound) in
            [(above, upper_tail(similarity, high, 4, winners)), (below, lower_tail(similarity, low, 4, winners))]
        {
            let bound = bound.unwrap();
            assert!(0.0 < seen && seen <= bound && bound < 1.0, "saw {seen}, bound {bound}");
        }
    }
}

#[test]
fn the_bound_for_one_pair_is_nearly_tight() {
    let agreements = Binomial::new(32, 0.5).unwrap();
    let seen = frequency(100_000, |rng| rng.sample(agreements) >= 22);
    let bound = upper_tail(0.5, 22.0 / 32.0, 1, 32).unwrap();
    assert!(seen <= bound && bound < 5.0 * seen, "saw {seen}, bound {bound}");
}

#[test]
fn the_required_winners_find_the_nearest_sets() {
    let failures = |winners| {
        frequency(500, |rng| {
            let weakest = (0..3).map(|_| estimate(rng, 0.7, winners)).fold(1.0, f64::min);
            (3..50).any(|_| estimate(rng, 0.3, winners) >= weakest)
        })
    };
    let required = required_winners(0.7, 0.3, 50, 3, 4, 0.05).unwrap();
    assert!(failures(required) <= 0.05);
    assert!(failures(required / 50) > 0.05);

    // It is the least L at which each tail takes at most half of the failure probability.
    let worst = |l| (47.0 * upper_tail(0.3, 0.4, 4, l).unwrap()).max(3.0 * lower_tail(0.7, 0.6, 4, l).unwrap());
    assert!(worst(required) <= 0.025 && worst(required - 1) > 0.025);
}

#[test]
fn bad_arguments_are_named() {
    for (error, start) in [
        (upper_tail(0.6, 0.5, 1, 1).err(), "the threshold is 0.5"),
        (lower_tail(1.5, 0.5, 1, 1).err(), "a similarity is 1.5"),
        (lower_tail(0.6, 0.5, 0, 1).err(), "pairs is 0"),
        (lower_tail(0.6, 0.5, 1, 0).err(), "winners is 0"),
        (required_winners(0.3, 0.7, 9, 1, 1, 0.1).err(), "the far similarity is 0.7"),
        (required_winners(0.7, 0.3, 9, 10, 1, 0.1).err(), "k is 10"),
        (required_winners(0.7, 0.3, 9, 1, 1, f64::NAN).err(), "the failure probability is NaN"),
    ] {
        assert!(error.unwrap().to_string().starts_with(start), "{start}");
    }
}
