//! Every vector operation against a scalar version, on every backend.

use std::{array::from_fn, fmt::Debug};

use flyset_simd::{
    Backend,
    lanes::{
        BLOCK, DOT_LANES, Floats, LINE, Line, MAX_LANES, Mask, STRIP, Scalar, Simd, StripWeights, TILE, Task, WORD,
        Words, dispatch,
    },
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

/// Enough for a wrong order of additions to show in the last bit.
const ROUNDS: usize = 50;
const MAX_LEVEL: u8 = 15;

fn to_vec<S, V: Floats<S>>(vector: V) -> Vec<V::Scalar> {
    let mut values = vec![V::Scalar::default(); V::LANES];
    vector.store(&mut values);
    values
}

fn sum_by_halves<T: Scalar>(values: &[T]) -> T {
    if let [only] = values {
        return *only;
    }
    let (low, high) = values.split_at(values.len() / 2);
    sum_by_halves(&low.iter().zip(high).map(|(&low, &high)| low + high).collect::<Vec<_>>())
}

/// Of many sizes, so that sums round in float64 too.
fn random_floats<T: From<f32>>(rng: &mut Rng, len: usize) -> Vec<T> {
    let mut value = || rng.random_range(-1.0..1.0) * 2_f32.powi(rng.random_range(-25..25));
    (0..len).map(|_| value().into()).collect()
}

fn check_arithmetic<S: Simd, V: Floats<S, Scalar: Debug + From<f32>>>(simd: S, rng: &mut Rng) {
    let a = random_floats(rng, V::LANES);
    let b = random_floats(rng, V::LANES);
    let left = V::load(simd, &a);
    let right = V::load(simd, &b);
    let by_lane = |join: fn(V::Scalar, V::Scalar) -> V::Scalar| -> Vec<_> {
        a.iter().zip(&b).map(|(&a, &b)| join(a, b)).collect()
    };
    let lesser = |a, b| if a < b { a } else { b };
    let greater = |a, b| if a < b { b } else { a };

    assert_eq!(to_vec(V::splat(simd, a[0])), vec![a[0]; V::LANES]);
    assert_eq!(to_vec(left + right), by_lane(|a, b| a + b));
    assert_eq!(to_vec(left - right), by_lane(|a, b| a - b));
    assert_eq!(to_vec(left * right), by_lane(|a, b| a * b));
    assert_eq!(to_vec(left.abs().sqrt()), by_lane(|a, _| a.abs().sqrt()));
    assert_eq!(to_vec(left.min(right)), by_lane(lesser));
    assert_eq!(to_vec(left.max(right)), by_lane(greater));
    assert_eq!(to_vec(V::select(left.less_than(right), left, right)), by_lane(lesser));
    // A doubling is exact, so it does not matter whether the two steps are fused.
    assert_eq!(to_vec(left.mul_add(V::splat(simd, 2.0.into()), right)), by_lane(|a, b| a + a + b));
    assert_eq!(Some(left.reduce_min()), a.iter().copied().reduce(lesser));
    assert_eq!(Some(left.reduce_max()), a.iter().copied().reduce(greater));
    assert_eq!(left.reduce_sum(), sum_by_halves(&a));
}

fn check_padded_loads<S: Simd, V: Floats<S, Scalar: Debug + From<f32>>>(simd: S, rng: &mut Rng) {
    let values = random_floats(rng, MAX_LANES + 1);
    for len in 0..=values.len() {
        for start in 0..=len + 1 {
            let mut expected: Vec<_> = values[..len].iter().copied().skip(start).collect();
            expected.resize(V::LANES, 0.0.into());
            assert_eq!(to_vec(V::load_padded(simd, &values[..len], start)), expected);
        }
    }
}

fn check_masks<S: Simd, V: Floats<S, Scalar: From<f32>>>(simd: S) {
    let zeros = V::splat(simd, 0.0.into());
    let ones = V::splat(simd, 1.0.into());
    assert!(zeros.less_than(ones).all());
    assert!(!ones.less_than(ones).any());
    assert!(!V::splat(simd, f32::NAN.into()).less_than(ones).any());
    for lane in 0..V::LANES {
        let one_hot = V::load(simd, &from_fn::<_, MAX_LANES, _>(|at| f32::from(at == lane).into()));
        let this_lane = zeros.less_than(one_hot);
        let other_lanes = one_hot.less_than(ones);
        assert!(this_lane.any());
        assert!(!other_lanes.all());
        assert!(!this_lane.and(other_lanes).any());
    }
}

fn check_floats<S: Simd, V: Floats<S, Scalar: Debug + From<f32>>>(simd: S) {
    let mut rng = Rng::seed_from_u64(1);
    (0..ROUNDS).for_each(|_| check_arithmetic::<S, V>(simd, &mut rng));
    check_padded_loads::<S, V>(simd, &mut rng);
    check_masks::<S, V>(simd);
}

#[test]
fn floats_match_scalars() {
    struct Check;

    impl Task for Check {
        type Output = ();

        fn run<S: Simd>(self, simd: S) {
            check_floats::<S, S::F32s>(simd);
            check_floats::<S, S::F64s>(simd);
            check_floats::<S, S::F32x8>(simd);
        }
    }

    Backend::available().for_each(|backend| dispatch(backend, Check));
}

/// The bytes to multiply: random ones, or the greatest levels with one weight, which fill a 16-bit sum soonest.
enum Bytes {
    Random(Rng),
    Extreme { weight: i8 },
}

impl Bytes {
    fn codes<const N: usize>(&mut self) -> [u8; N] {
        match self {
            Self::Random(rng) => from_fn(|_| rng.random()),
            Self::Extreme { .. } => [u8::MAX; N],
        }
    }

    fn levels<const N: usize>(&mut self) -> [u8; N] {
        self.codes().map(|byte| byte & MAX_LEVEL)
    }

    fn weights<const N: usize>(&mut self) -> [i8; N] {
        match self {
            Self::Random(rng) => from_fn(|_| rng.random()),
            Self::Extreme { weight } => [*weight; N],
        }
    }
}

fn dot(levels: impl IntoIterator<Item = u8>, weights: &[i8]) -> i32 {
    levels.into_iter().zip(weights).map(|(level, &weight)| i32::from(level) * i32::from(weight)).sum()
}

fn dot_of_nibbles(code: &[u8], low: &[i8], high: &[i8]) -> i32 {
    dot(code.iter().map(|byte| byte & MAX_LEVEL), low) + dot(code.iter().map(|byte| byte >> 4), high)
}

fn check_dots<const ROWS: usize>(simd: impl Simd, bytes: &mut Bytes) {
    const LINES: usize = 3;
    let code: [[u8; LINE]; LINES] = from_fn(|_| bytes.codes());
    let weights: [[[Line; 2]; ROWS]; LINES] = from_fn(|_| from_fn(|_| from_fn(|_| Line(bytes.weights()))));
    let of_row = |row: usize| -> i32 {
        code.iter().zip(&weights).map(|(line, rows)| dot_of_nibbles(line, &rows[row][0].0, &rows[row][1].0)).sum()
    };
    assert_eq!(simd.dots(&code, &weights, std::ptr::null()), from_fn(|lane| of_row(lane.min(ROWS - 1))));
}

fn check_block_dots(simd: impl Simd, bytes: &mut Bytes) {
    const LINES: usize = 16;
    let block: [[u8; LINE]; LINES] = from_fn(|_| bytes.codes());
    let weights: [[[i8; WORD]; 2]; LINES] = from_fn(|_| from_fn(|_| bytes.weights()));
    let of_lane = |lane: usize| -> i32 {
        let words = block.iter().map(|line| &line[lane * WORD..][..WORD]);
        words.zip(&weights).map(|(word, [low, high])| dot_of_nibbles(word, low, high)).sum()
    };
    assert_eq!(simd.block_dots(&block, &weights), from_fn(of_lane));
}

fn check_column_dots(simd: impl Simd, bytes: &mut Bytes) {
    const STRIPS: usize = 3;
    let levels: [[Line; STRIP]; STRIPS] = from_fn(|_| from_fn(|_| Line(bytes.levels().map(u8::cast_signed))));
    let weights: [StripWeights; STRIPS] = from_fn(|_| from_fn(|_| from_fn(|_| bytes.weights())));
    let of_code = |row: usize, lane: usize| -> i32 {
        let words = levels.as_flattened().iter().map(|line| line.0.as_chunks::<WORD>().0[lane].map(i8::cast_unsigned));
        words.zip(weights.as_flattened()).map(|(word, rows)| dot(word, &rows[row])).sum()
    };
    assert_eq!(simd.column_dots(&levels, &weights), from_fn(|row| from_fn(|lane| of_code(row, lane))));
}

fn check_pair_dots<S: Simd, const BLOCKS: usize>(simd: S, bytes: &mut Bytes) {
    /// As many as fit 16 bits, whatever the weights.
    const WORDS: usize = 4;
    let levels: [[[u8; WORD]; WORDS]; 2] = from_fn(|_| from_fn(|_| bytes.levels()));
    let weights: [[Words; BLOCKS]; WORDS] = from_fn(|_| from_fn(|_| Words(from_fn(|_| bytes.weights()))));
    for (dots, levels) in simd.pair_dots(&weights, [&levels[0], &levels[1]]).into_iter().zip(levels) {
        for (block, dots) in dots.into_iter().enumerate() {
            let of_lane = |lane: usize| (0..WORDS).map(|at| dot(levels[at], &weights[at][block].0[lane]) as f32).sum();
            assert_eq!(to_vec(dots), (0..DOT_LANES).map(of_lane).collect::<Vec<f32>>());
        }
    }
}

fn check_above(simd: impl Simd, bytes: &mut Bytes) {
    let scores = bytes.weights::<BLOCK>().map(i16::from);
    for floor in scores {
        let lanes_above = (0..BLOCK).filter(|&lane| scores[lane] > floor);
        assert_eq!(simd.above(&scores, floor), lanes_above.map(|lane| 1 << lane).sum());
    }
}

#[test]
fn products_match_scalars() {
    struct Check(Bytes);

    impl Task for Check {
        type Output = ();

        fn run<S: Simd>(self, simd: S) {
            let Self(mut bytes) = self;
            check_dots::<1>(simd, &mut bytes);
            check_dots::<3>(simd, &mut bytes);
            check_dots::<TILE>(simd, &mut bytes);
            check_block_dots(simd, &mut bytes);
            check_column_dots(simd, &mut bytes);
            check_pair_dots::<S, 1>(simd, &mut bytes);
            check_pair_dots::<S, 2>(simd, &mut bytes);
            check_pair_dots::<S, 3>(simd, &mut bytes);
            check_pair_dots::<S, 4>(simd, &mut bytes);
            check_above(simd, &mut bytes);
        }
    }

    for backend in Backend::available() {
        dispatch(backend, Check(Bytes::Random(Rng::seed_from_u64(1))));
        dispatch(backend, Check(Bytes::Extreme { weight: i8::MAX }));
        dispatch(backend, Check(Bytes::Extreme { weight: i8::MIN }));
    }
}
