use flyset_biohash::Error;

use crate::*;

#[test]
fn impossible_shapes_and_dimensions_are_refused() {
    for bits in [0, Shape::MAX_BITS + 1] {
        assert_eq!(Shape::new(bits, 1), Err(Error::Bits { bits }));
    }
    for winners in [0, 9] {
        assert_eq!(Shape::new(8, winners), Err(Error::Winners { winners, bits: 8 }));
    }
    assert_eq!(Hasher::fly(0, shape(8, 2), 0).unwrap_err(), Error::ZeroDimension);
    assert_eq!(Hasher::from_values(0, shape(8, 2), &[]).unwrap_err(), Error::ZeroDimension);
    assert!(matches!(Hasher::fly(usize::MAX, shape(8, 2), 0), Err(Error::TooLarge { .. })));
    let codes = Hasher::fly(3, shape(8, 2), 0).unwrap().encode(VecSet::new(&[1.0; 6], 2).unwrap());
    assert_eq!(codes, Err(Error::Dimension { expected: 3, found: 2 }));
}

#[test]
fn bad_settings_are_named() {
    let new = || Training::new(0);
    for (training, start) in [
        (new().batch_size(0), "the batch size is 0"),
        (new().rate(0.0), "the learning rate is 0"),
        (new().rate(f32::NAN), "the learning rate is NaN"),
        (new().delta(-0.5), "delta is -0.5"),
        (new().rank(1), "the repelled rank is 1"),
    ] {
        let error = Hasher::bio(VecSet::new(&[1.0], 1).unwrap(), shape(8, 2), &training, |_| {}).unwrap_err();
        assert!(error.to_string().starts_with(start), "{error}");
    }
}

#[test]
fn damaged_values_are_refused_with_their_place() {
    let stored = Hasher::fly(4, shape(8, 2), 0).unwrap().to_values();
    let restore = |values: &[f32]| Hasher::from_values(4, shape(8, 2), values).unwrap_err();
    assert_eq!(restore(&stored[1..]), Error::StoredLength { expected: 36, found: 35 });
    for (place, value, position) in
        [(2, f32::NAN, 2), (5, f32::INFINITY, 4), (9, f32::NAN, 8), (14, 0.5, 12), (16, 5000.0, 16), (35, 1e30, 32)]
    {
        let mut damaged = stored.clone();
        damaged[place] = value;
        assert_eq!(restore(&damaged), Error::StoredValue { position });
    }
}

#[test]
fn degenerate_samples_give_working_hashers() {
    let extremes = [f32::MAX, f32::MIN, 1e-45, 0.0, f32::MAX].repeat(12);
    for sample in [vec![0.0; 60], vec![7.0; 60], vec![1.0, -2.0, 3.0], extremes] {
        for hasher in both(&sample, 3, shape(70, 5)) {
            assert!(winners(&hasher, &sample).iter().all(|won| won.len() == 5));
            assert_ne!(encode(&hasher, &[f32::MAX, 0.0, f32::MIN]), encode(&hasher, &[f32::MIN, 0.0, f32::MAX]));
            Hasher::from_values(3, hasher.shape(), &hasher.to_values()).unwrap();
        }
    }
}

#[test]
fn the_zero_vector_takes_the_first_fly_bits() {
    assert_eq!(encode(&Hasher::fly(5, shape(70, 3), 0).unwrap(), &[0.0; 5]), [0b111, 0]);
}

#[test]
fn one_dimension_is_split_by_sign() {
    for hasher in both(&gaussian(100, 1), 1, shape(64, 4)) {
        assert_eq!(overlap(&hasher, &[5.0], &[9.0]), 1.0);
        assert_eq!(overlap(&hasher, &[5.0], &[-5.0]), 0.0);
    }
}

#[test]
fn biohash_tells_vectors_apart_far_from_the_origin() {
    let [sample, a, b] = [2, 3, 4].map(|seed| around(&[1e4], 1000 * 32, 1.0, seed));
    let hasher = train(&sample, 32, shape(256, 16), &Training::new(5).batch_size(200));
    let (near, far) = (overlap(&hasher, &a, &around(&a, a.len(), 0.1, 6)), overlap(&hasher, &a, &b));
    assert!(near > 0.75 && far < 0.3, "neighbours share {near}, strangers {far}");
}
