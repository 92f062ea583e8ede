use crate::*;

#[test]
fn winners_are_the_most_active_neurons_in_float64() {
    for (dim, bits, count) in [(3, 7, 3), (37, 131, 13), (384, 1024, 64)] {
        let vectors = gaussian(40 * dim, 2);
        // Rounding the input moves each of two activations by at most √dim / 2 grid units.
        let slack = (dim as f64).sqrt() / 4000.0;
        for hasher in both(&around(&[1.0], 300 * dim, 1.0, 3), dim, shape(bits, count)) {
            let stored = hasher.to_values();
            let mut exact = 0;
            for (vector, won) in vectors.chunks(dim).zip(winners(&hasher, &vectors)) {
                let activations = activations(&stored, vector);
                let weakest = won.iter().map(|&bit| activations[bit]).fold(f64::MAX, f64::min);
                let losers = (0..bits).filter(|bit| !won.contains(bit));
                let rival = losers.map(|bit| activations[bit]).fold(f64::MIN, f64::max);
                assert!(rival <= weakest + slack, "{hasher:?}: {rival} lost to {weakest}");
                exact += usize::from(rival <= weakest);
            }
            assert!(exact >= 30, "{hasher:?}: {exact} of 40 codes are exact");
        }
    }
}

#[test]
fn every_code_has_exactly_its_winners() {
    for (bits, count) in [(1, 1), (63, 1), (64, 64), (65, 33), (129, 128), (1001, 17)] {
        // In one dimension nearly all activations tie.
        for dim in [1, 2, 19] {
            let vectors = gaussian(50 * dim, 4);
            for hasher in both(&vectors, dim, shape(bits, count)) {
                let codes = winners(&hasher, &vectors);
                assert_eq!(codes.len(), 50);
                assert!(codes.iter().all(|won| won.len() == count && won[count - 1] < bits), "{hasher:?}");
            }
        }
    }
}

#[test]
fn fly_neurons_read_different_tenths_of_the_coordinates() {
    let stored = Hasher::fly(200, shape(256, 16), 5).unwrap().to_values();
    let mut readers = [0; 200];
    for neuron in stored[200..].chunks(200) {
        // A tiny weight may round to 0.
        assert!((18..=20).contains(&neuron.iter().filter(|&&weight| weight != 0.0).count()));
        readers.iter_mut().zip(neuron).for_each(|(count, &weight)| *count += usize::from(weight != 0.0));
    }
    assert!(readers.iter().all(|count| (8..=50).contains(count)), "{readers:?}");
}

#[test]
fn nearer_vectors_share_more_fly_winners() {
    let hasher = Hasher::fly(64, shape(1024, 32), 6).unwrap();
    let vectors = gaussian(100 * 64, 7);
    let shares = [0.05, 0.3, 1.0, 100.0].map(|noise| overlap(&hasher, &vectors, &around(&vectors, 6400, noise, 8)));
    assert!(shares[0] > 0.9 && shares[3] < 0.06, "{shares:?}");
    assert!(shares.is_sorted_by(|near, far| *near > far + 0.1), "{shares:?}");
}

#[test]
fn threads_change_neither_hashers_nor_codes() {
    let vectors = gaussian(900 * 24, 9);
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| both(&vectors, 24, shape(100, 9)).map(|hasher| (hasher.to_values(), encode(&hasher, &vectors))))
    };
    assert_eq!(run(1), run(3));
}

#[test]
fn batch_splits_do_not_change_codes() {
    let vectors = gaussian(600 * 45, 10);
    for hasher in both(&vectors, 45, shape(200, 21)) {
        let whole = encode(&hasher, &vectors);
        for size in [1, 16, 17, 257] {
            let split: Vec<u64> = vectors.chunks(size * 45).flat_map(|batch| encode(&hasher, batch)).collect();
            assert_eq!(split, whole, "batches of {size}");
        }
    }
}

#[test]
fn the_seed_matters() {
    let (sample, shape) = (gaussian(800, 11), shape(16, 2));
    let fly = |seed| Hasher::fly(8, shape, seed).unwrap().to_values();
    let bio = |seed| train(&sample, 8, shape, &Training::new(seed)).to_values();
    assert_ne!(fly(1), fly(2));
    assert_ne!(bio(1), bio(2));
}

#[test]
fn stored_values_restore_the_hasher() {
    let vectors = around(&[2.0], 80 * 21, 1.0, 12);
    for hasher in both(&vectors, 21, shape(77, 5)) {
        let restored = Hasher::from_values(21, hasher.shape(), &hasher.to_values()).unwrap();
        assert_eq!(restored.to_values(), hasher.to_values());
        assert_eq!(encode(&restored, &vectors), encode(&hasher, &vectors));
    }
}
