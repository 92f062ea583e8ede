//! Bounds against naive float64 distances, on every backend.

use std::{array::from_fn, cell::Cell, ops::Range};

use flyset_quant::{Backend, Bounder, Bounds, Cells, Codes, Entries, JointBounder, Quantizer, Side, Sketcher, VecSet};
use proptest::{prelude::*, test_runner::RngSeed};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

fn entry(entries: Entries, a: &[f32], b: &[f32]) -> f64 {
    let pairs = a.iter().zip(b).map(|(&a, &b)| (f64::from(a), f64::from(b)));
    match entries {
        Entries::Distances => pairs.map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt(),
        _ => -pairs.map(|(a, b)| a * b).sum::<f64>(),
    }
}

fn normal(rng: &mut Rng, len: usize) -> Vec<f32> {
    (0..len).map(|_| rng.sample(StandardNormal)).collect()
}

fn encode(quantizer: &Quantizer, vectors: VecSet<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    quantizer.encode(vectors, &mut bytes).unwrap();
    [&bytes, Codes::PADDING].concat()
}

/// Repeats, near-repeats, zeros, spikes and wild lengths, around `centre`.
fn hostile(rng: &mut Rng, count: usize, dim: usize, centre: f32, scale: f32) -> Vec<f32> {
    let mut vectors: Vec<Vec<f32>> = vec![vec![centre; dim]];
    while vectors.len() < count {
        let (earlier, spike) = (vectors[rng.random_range(0..vectors.len())].clone(), rng.random_range(0..dim));
        let stretch = 10_f32.powi(rng.random_range(-30..30));
        let vector: Vec<f32> = match rng.random_range(0..10) {
            0 => earlier,
            1 => earlier.iter().map(|value| value.next_up()).collect(),
            2 => vec![0.0; dim],
            3 => (0..dim).map(|at| centre + if at == spike { scale } else { 0.0 }).collect(),
            4 => normal(rng, dim).iter().map(|value| centre + value * stretch).collect(),
            _ => normal(rng, dim).iter().map(|value| centre + value * scale).collect(),
        };
        vectors.push(vector.iter().map(|value| value.clamp(-3e38, 3e38)).collect());
    }
    vectors.concat()
}

#[test]
fn safe_bounds_hold_on_hostile_data() {
    let config = ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
    let cases = config.cases;
    // A query that is too far out gets no bounder, and its case checks nothing.
    let bounded = Cell::new(0);
    proptest!(config, |(
        seed: u64,
        dim in prop::sample::select(vec![1, 2, 3, 9, 64, 127, 128, 129, 384, 1000]),
        (centre, scale) in prop::sample::select(vec![(0.0, 1.0), (1e6, 1.0), (0.0, 1e-40), (0.0, 1e37), (-1.0, 1e-6)]),
        query_len in 1_usize..11,
        entries in prop::sample::select(vec![Entries::Distances, Entries::NegatedDots]),
    )| {
        let values = hostile(&mut Rng::seed_from_u64(seed), 40, dim, centre, scale);
        let stored = VecSet::new(&values, dim).unwrap();
        let query = VecSet::new(&values[(40 - query_len) * dim..], dim).unwrap();
        let quantizer = Quantizer::fit(stored).unwrap();
        let (bytes, sets) = (encode(&quantizer, stored), [0..1, 1..4, 4..15, 15..40]);
        let codes = Codes::new(&bytes, dim).unwrap();
        let mut by_backend = Vec::new();
        for backend in Backend::available() {
            let Some(bounder) = quantizer.bounder(backend, query, entries, 0.0).unwrap() else { continue };
            let mut all = Vec::new();
            for (side, sign) in [(Side::Lower, 1.0), (Side::Upper, -1.0)] {
                bounder.bound(codes, &sets, side, f64::INFINITY, |at, bounds| {
                    let row = |a| sets[at].clone().map(|b| entry(entries, a, stored.vector(b))).collect::<Vec<_>>();
                    let matrix: Vec<_> = query.iter().map(row).collect();
                    let forward = matrix.iter().map(|row| row.iter().copied().fold(f64::INFINITY, f64::min));
                    let backward = (0..sets[at].len()).map(|b| matrix.iter().map(|row| row[b]).fold(f64::INFINITY, f64::min));
                    let whole = [matrix.concat().into_iter().fold(f64::MIN, f64::max), matrix.concat().iter().sum()];
                    let found = bounds.forward().chain(bounds.backward()).chain([bounds.greatest(), bounds.total()]);
                    for (bound, truth) in found.zip(forward.chain(backward).chain(whole)) {
                        assert!(sign * bound <= sign * truth, "{side:?} {bound} against {truth}");
                        all.push(bound);
                    }
                });
            }
            for code in 0..40 {
                let least = query.iter().map(|a| entry(entries, a, stored.vector(code))).fold(f64::INFINITY, f64::min);
                prop_assert_eq!(bounder.near(codes, &[code], least), [true]);
            }
            prop_assert_eq!(all.len(), 2 * (4 * (query_len + 2) + 40));
            by_backend.push(all);
        }
        prop_assert!(by_backend.windows(2).all(|pair| pair[0] == pair[1]));
        if !by_backend.is_empty() {
            prop_assert_eq!(by_backend.len(), Backend::available().count());
            bounded.set(bounded.get() + 1);
        }
    });
    assert!(bounded.get() > cases / 2, "only {} of {cases} cases had bounds", bounded.get());
}

#[test]
fn without_total_loosens_the_total_and_nothing_else() {
    const DIM: usize = 20;
    let values = normal(&mut Rng::seed_from_u64(4), 40 * DIM);
    let stored = VecSet::new(&values, DIM).unwrap();
    let query = VecSet::new(&values[..6 * DIM], DIM).unwrap();
    let quantizer = Quantizer::fit(stored).unwrap();
    let bytes = encode(&quantizer, stored);
    let codes = Codes::new(&bytes, DIM).unwrap();
    let scan = |bounder: &Bounder, side| {
        let mut others = Vec::new();
        let mut totals = Vec::new();
        bounder.bound(codes, &[0..1, 1..15, 15..40], side, f64::INFINITY, |_, bounds| {
            others.extend(bounds.forward().chain(bounds.backward()).chain([bounds.greatest()]));
            totals.push(bounds.total());
        });
        (others, totals)
    };
    let cases = [
        (Entries::Distances, Side::Lower, 0.0),
        (Entries::Distances, Side::Upper, f64::INFINITY),
        (Entries::NegatedDots, Side::Lower, f64::NEG_INFINITY),
        (Entries::NegatedDots, Side::Upper, f64::INFINITY),
    ];
    for backend in Backend::available() {
        for (entries, side, loosest) in cases {
            let bounder = quantizer.bounder(backend, query, entries, 0.0).unwrap().unwrap();
            let (others, _) = scan(&bounder, side);
            assert_eq!(scan(&bounder.without_total(), side), (others, vec![loosest; 3]));
        }
    }
}

#[test]
fn likely_bounds_are_tight_and_fail_less_often_than_their_risk() {
    const DIM: usize = 200;
    let mut rng = Rng::seed_from_u64(2);
    let dense = normal(&mut rng, 2000 * DIM);
    let sparse: Vec<f32> = dense.iter().map(|&value| if rng.random_bool(0.02) { value * 7.0 } else { 0.0 }).collect();
    for values in [dense, sparse] {
        let stored = VecSet::new(&values, DIM).unwrap();
        let quantizer = Quantizer::fit(stored).unwrap();
        let (bytes, sets): (_, Vec<_>) = (encode(&quantizer, stored), (0..2000).map(|at| at..at + 1).collect());
        let query = VecSet::new(&values[..10 * DIM], DIM).unwrap();
        let bounder = quantizer.bounder(Backend::active().unwrap(), query, Entries::Distances, 0.01).unwrap().unwrap();
        let (mut failures, mut bounded, mut total) = (0, 0.0, 0.0);
        bounder.bound(Codes::new(&bytes, DIM).unwrap(), &sets, Side::Lower, f64::INFINITY, |at, bounds| {
            for (bound, vector) in bounds.forward().zip(query.iter()) {
                let truth = entry(Entries::Distances, vector, stored.vector(at));
                (failures, bounded, total) = (failures + usize::from(bound > truth), bounded + bound, total + truth);
            }
        });
        // Elsewhere `near` is only ever expected to say yes. Hardly any other vector is within 1 of the query.
        let others: Vec<_> = (10..2000).collect();
        let near = bounder.near(Codes::new(&bytes, DIM).unwrap(), &others, 1.0);
        assert!(near.iter().filter(|&&is_near| is_near).count() < others.len() / 10);
        assert!(failures < 200 && bounded > 0.98 * total, "{failures} failures, {bounded} of {total}");
    }
}

#[test]
fn an_order_hands_out_every_set_once_and_near_ones_first() {
    for dim in [1, 20, 300] {
        let values = normal(&mut Rng::seed_from_u64(3), 3000 * dim);
        let vectors = VecSet::new(&values, dim).unwrap();
        let quantizer = Quantizer::fit(vectors).unwrap();
        let pooled_directions: Vec<_> =
            vectors.iter().map(|it| quantizer.pooled_direction(VecSet::new(it, dim).unwrap()).unwrap()).collect();
        let sketcher = Sketcher::fit(VecSet::new(&pooled_directions.concat(), dim).unwrap(), &[1; 3000]).unwrap();
        let (sketcher, mut sketches) = (Sketcher::from_values(dim, &sketcher.to_values()).unwrap(), Vec::new());
        sketcher.sketch(VecSet::new(&pooled_directions.concat(), dim).unwrap(), &[1; 3000], &mut sketches).unwrap();
        let bytes = Cells::build(Backend::PORTABLE, &sketcher, &sketches, &(0..3000).collect::<Vec<_>>(), 30).unwrap();
        assert!(Cells::open(&sketcher, &bytes[..bytes.len() - 4]).is_err());
        let batches = |backend| {
            let mut order =
                Cells::open(&sketcher, &bytes).unwrap().order(backend, &pooled_directions[7], 0.0, 10).unwrap();
            std::iter::repeat_with(|| order.next_batch(50)).take_while(|batch| !batch.is_empty()).collect::<Vec<_>>()
        };
        let portable = batches(Backend::PORTABLE);
        assert!(Backend::available().all(|backend| batches(backend) == portable));
        assert!(portable[0].contains(&7) && portable.len() > 1);
        let mut rows = portable.concat();
        rows.sort_unstable();
        assert_eq!(rows, (0..3000).collect::<Vec<_>>());
    }
}

/// All that one side's bounds say of a set.
fn parts(bounds: Bounds<'_>) -> Vec<f64> {
    bounds.forward().chain(bounds.backward()).chain([bounds.greatest(), bounds.total()]).collect()
}

fn parts_of_each(bounder: &Bounder, codes: Codes<'_>, sets: &[Range<usize>], side: Side) -> Vec<Vec<f64>> {
    let mut all = Vec::new();
    bounder.bound(codes, sets, side, f64::INFINITY, |_, bounds| all.push(parts(bounds)));
    all
}

#[test]
fn both_sides_at_once_equal_each_side_alone() {
    for dim in [1, 9, 129, 384] {
        let values = hostile(&mut Rng::seed_from_u64(7), 40, dim, 0.0, 1.0);
        let stored = VecSet::new(&values, dim).unwrap();
        let quantizer = Quantizer::fit(stored).unwrap();
        let bytes = encode(&quantizer, stored);
        let codes = Codes::new(&bytes, dim).unwrap();
        let sets = [15..40, 0..1, 1..4, 4..15];
        for query_len in 1..10 {
            let query = normal(&mut Rng::seed_from_u64(8), query_len * dim);
            let query = VecSet::new(&query, dim).unwrap();
            for backend in Backend::available() {
                for entries in [Entries::Distances, Entries::NegatedDots] {
                    let bounder = quantizer.bounder(backend, query, entries, 0.0).unwrap().unwrap();
                    let mut found = [Vec::new(), Vec::new()];
                    bounder.bound_both_sides(codes, &sets, |_, lower, upper| {
                        found[0].push(parts(lower));
                        found[1].push(parts(upper));
                    });
                    assert_eq!(
                        found,
                        [Side::Lower, Side::Upper].map(|side| parts_of_each(&bounder, codes, &sets, side))
                    );
                }
            }
        }
    }
}

/// Checks the joint bounds of some queries against those of each alone and against the truth, and returns them.
fn checked_joint_bounds(backend: Backend, stored: VecSet<'_>, queries: &[VecSet<'_>]) -> Vec<f64> {
    let quantizer = Quantizer::fit(stored).unwrap();
    let bytes = encode(&quantizer, stored);
    let codes = Codes::new(&bytes, stored.dim()).unwrap();
    let blocks: [[Range<usize>; JointBounder::BLOCK]; 2] =
        [from_fn(|lane| lane..lane + 1 + lane % 7), from_fn(|lane| stored.len() - lane - 2..stored.len() - lane)];
    let bounder_of = |&query| quantizer.bounder(backend, query, Entries::Distances, 0.0).unwrap().unwrap();
    let bounders: Vec<Bounder> = queries.iter().map(bounder_of).collect();

    let mut all = Vec::new();
    let joint = JointBounder::new(&bounders.iter().collect::<Vec<_>>(), stored.dim());
    joint.bound(codes, &blocks, |block, query, bounds| {
        let alone = parts_of_each(&bounders[query], codes, &blocks[block], Side::Lower);
        for (lane, set) in blocks[block].iter().enumerate() {
            let in_lane = |values: &[f32; JointBounder::BLOCK]| f64::from(values[lane]) * quantizer.unit();
            let (backward, filling) = bounds.backward.split_at(set.len());
            let total = in_lane(&bounds.mean) * (bounds.forward.len() * set.len()) as f64;
            let found = bounds.forward.iter().chain(backward).chain([&bounds.greatest]).map(in_lane).chain([total]);
            for (found, &alone) in found.zip(&alone[lane]) {
                assert!((0.999 * alone..=alone).contains(&found), "{found} against {alone}");
                all.push(found);
            }
            let least = bounds.forward.iter().map(in_lane).fold(f64::INFINITY, f64::min);
            assert!(filling.iter().all(|values| in_lane(values) == least));
            for (vector, forward) in queries[query].iter().zip(bounds.forward) {
                let mut distances = set.clone().map(|code| entry(Entries::Distances, vector, stored.vector(code)));
                assert!(distances.all(|distance| in_lane(forward) <= distance));
            }
        }
    });
    all
}

#[test]
fn joint_bounds_are_just_below_those_of_each_query_on_every_backend() {
    for dim in [1, 9, 32, 33, 129, 384, 1000] {
        let mut rng = Rng::seed_from_u64(9);
        let values = hostile(&mut rng, 40, dim, 0.0, 1.0);
        let stored = VecSet::new(&values, dim).unwrap();
        let queries = [1, 6, 2, 9, 1].map(|len| normal(&mut rng, len * dim));
        let queries: Vec<_> = queries.iter().map(|values| VecSet::new(values, dim).unwrap()).collect();
        let by_backend: Vec<_> =
            Backend::available().map(|backend| checked_joint_bounds(backend, stored, &queries)).collect();
        assert!(!by_backend[0].is_empty());
        assert!(by_backend.windows(2).all(|pair| pair[0] == pair[1]));
    }
}

#[test]
fn tests_of_single_vectors_keep_all_that_is_near_and_little_else() {
    let (dim, limit, slack) = (40, 8.6, 2.0);
    let values = normal(&mut Rng::seed_from_u64(3), 900 * dim);
    let stored = VecSet::new(&values, dim).unwrap();
    let quantizer = Quantizer::fit(stored).unwrap();
    let bytes = encode(&quantizer, stored);
    let codes = Codes::new(&bytes, dim).unwrap();
    let sets: Vec<Range<usize>> = (0..800).map(|start| start..start + 1 + start % 7).collect();
    for (backend, query_len) in Backend::available().flat_map(|backend| (1..=4).map(move |len| (backend, len))) {
        let query = VecSet::new(&values[(900 - query_len) * dim..], dim).unwrap();
        let distance = |own: usize, code: usize| entry(Entries::Distances, query.vector(own), stored.vector(code));
        let bounder = quantizer.bounder(backend, query, Entries::Distances, 0.0).unwrap().unwrap();
        let mut outcomes = [0; 2];
        for (set, passes) in sets.iter().zip(bounder.sift(codes, &sets, limit, true)) {
            let least = |entries: &mut dyn Iterator<Item = f64>| entries.fold(f64::INFINITY, f64::min);
            let forward = (0..query_len).map(|own| least(&mut set.clone().map(|code| distance(own, code))));
            let backward = set.clone().map(|code| least(&mut (0..query_len).map(|own| distance(own, code))));
            let hausdorff = forward.chain(backward).fold(0.0, f64::max);
            assert!(if passes { hausdorff < limit + slack } else { hausdorff > limit }, "{set:?} is at {hausdorff}");
            outcomes[usize::from(passes)] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 0), "{outcomes:?}");

        let mut partners = vec![Vec::new(); query_len];
        bounder.partners(codes, (0..query_len).map(|own| (own, 0..800)), limit, |own, code| partners[own].push(code));
        for (own, partners) in partners.iter().enumerate() {
            assert!((0..800).all(|code| distance(own, code) > limit || partners.contains(&code)));
            assert!(partners.iter().all(|&code| distance(own, code) < limit + slack));
        }
    }
}
