use flyset_biohash::Update;

use crate::*;

fn updates(sample: &[f32], dim: usize, training: &Training) -> Vec<Update> {
    let mut updates = Vec::new();
    Hasher::bio(VecSet::new(sample, dim).unwrap(), shape(32, 2), training, |update| updates.push(update)).unwrap();
    updates
}

#[test]
fn without_repulsion_neurons_turn_towards_the_clusters() {
    const DIM: usize = 48;
    let clusters = gaussian(8 * DIM, 1);
    let sample = around(&clusters, 2000 * DIM, 1.0, 2);
    let fit = |batches| {
        let stored = train(&sample, DIM, shape(24, 2), &Training::new(3).batches(batches).batch_size(500).delta(0.0))
            .to_values();
        let best = |cluster| activations(&stored, cluster).into_iter().fold(f64::MIN, f64::max);
        clusters.chunks(DIM).map(best).sum::<f64>() / 8.0
    };
    let (untrained, trained) = (fit(0), fit(60));
    assert!(trained > untrained + 0.08, "{untrained} became {trained}");
}

#[test]
fn biohash_keeps_held_out_clusters_together_better_than_flyhash() {
    const DIM: usize = 64;
    let clusters = gaussian(32 * DIM, 4);
    let [sample, a, b] = [5, 6, 7].map(|seed| around(&clusters, 1600 * DIM, 1.0, seed));
    let bio = train(&sample, DIM, shape(128, 4), &Training::new(8).batches(40).batch_size(400));
    let (bio, fly) = (overlap(&bio, &a, &b), overlap(&Hasher::fly(DIM, shape(128, 4), 8).unwrap(), &a, &b));
    assert!(bio > fly + 0.2, "BioHash {bio}, FlyHash {fly}");
}

#[test]
fn applied_is_the_falling_rate() {
    let updates = updates(&gaussian(4000, 9), 10, &Training::new(0).batches(4).rate(0.2));
    assert_eq!(updates.iter().map(|update| update.batch).collect::<Vec<_>>(), [0, 1, 2, 3]);
    for (update, rate) in updates.iter().zip([0.2, 0.15, 0.1, 0.05]) {
        assert!((update.applied - rate).abs() < 1e-6, "{update:?}");
    }
}

#[test]
fn raw_is_the_largest_entry_of_the_rule_in_float64() {
    const DIM: usize = 10;
    let sample = gaussian(48 * DIM, 10);
    let start = train(&sample, DIM, shape(32, 2), &Training::new(0).batches(0)).to_values();
    let (centre, weights) = start.split_at(DIM);
    let mut sums = [0.0; 32 * DIM];
    for vector in sample.chunks(DIM) {
        let mut input: Vec<f32> = vector.iter().zip(centre).map(|(x, c)| x - c).collect();
        flyset_vecset::normalize(&mut input);
        let mut ranked: Vec<_> = activations(&start, vector).into_iter().enumerate().collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        for ((neuron, activation), g) in [(ranked[0], 1.0), (ranked[2], -0.3)] {
            for (place, &x) in (neuron * DIM..).zip(&input) {
                sums[place] += g * (f64::from(x) - activation * f64::from(weights[place]) / 4096.0);
            }
        }
    }
    let expected = sums.iter().fold(0.0, |largest, sum| sum.abs().max(largest));
    let raw = updates(&sample, DIM, &Training::new(0).batches(1).delta(0.3).rank(3))[0].raw;
    assert!((f64::from(raw) / expected - 1.0).abs() < 0.01, "{raw}, not {expected}");
}

#[test]
fn nothing_is_applied_when_there_is_nothing_to_learn() {
    let updates = updates(&[0.0; 40], 4, &Training::new(0).batches(2));
    assert_eq!(updates.iter().map(|update| (update.applied, update.raw)).collect::<Vec<_>>(), [(0.0, 0.0); 2]);
}

#[test]
fn the_announced_batches_run() {
    let training = Training::new(0).batch_size(30);
    for (vectors, batches) in [(1, 1), (100, 27), (1000, 150)] {
        assert_eq!(training.batch_count_for(vectors), batches);
        assert_eq!(updates(&gaussian(vectors * 4, 11), 4, &training).len(), batches);
    }
}
