//! Throughput of the sketch scan and the count filter, on synthetic codes.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use flyset_bloom::{Backend, BinaryFilter, CountFilter, Sketches};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

const BITS: usize = 1024;
const WORDS: usize = BITS / 64;

/// Each bit is set with probability `2^-halvings`.
fn random_words(rng: &mut Rng, len: usize, halvings: u32) -> Vec<u64> {
    (0..len).map(|_| (0..halvings).fold(u64::MAX, |word, _| word & rng.random::<u64>())).collect()
}

fn sketch_scan(criterion: &mut Criterion, rng: &mut Rng) {
    const SETS: usize = 1_200_000;
    const CANDIDATES: usize = 20_000;
    let words = random_words(rng, SETS * WORDS + 8, 3);
    // Start on a cache line, as a mapped file does.
    let sketches = Sketches::new(BITS, &words[words.as_ptr().align_offset(64)..][..SETS * WORDS]).unwrap();
    let query = BinaryFilter::from_codes(BITS, &random_words(rng, WORDS, 3)).unwrap();
    let rows: Vec<u32> = (0..SETS as u32).filter(|_| rng.random_bool(0.6)).collect();
    let expected = sketches.nearest(Backend::PORTABLE, &query, &rows, CANDIDATES).unwrap();

    let mut group = criterion.benchmark_group("nearest");
    group.throughput(Throughput::Bytes((rows.len() * BITS / 8) as u64));
    for backend in Backend::available() {
        let nearest = || sketches.nearest(backend, black_box(&query), &rows, CANDIDATES).unwrap();
        assert_eq!(nearest(), expected);
        group.bench_function(backend.name(), |bencher| bencher.iter(nearest));
    }
}

fn count_filter(criterion: &mut Criterion, rng: &mut Rng) {
    const SETS: usize = 10_000;
    const SET_WORDS: usize = 4 * WORDS;
    let codes = random_words(rng, SETS * SET_WORDS, 4);
    let mut filter = CountFilter::new(BITS).unwrap();
    let mut total = || -> u32 {
        let sets = black_box(&codes).chunks(SET_WORDS).map(|set| {
            filter.clear();
            filter.insert(set).unwrap();
            filter.nonzero().map(|(_, count)| count).sum::<u32>()
        });
        sets.sum()
    };
    assert_eq!(total(), codes.iter().map(|word| word.count_ones()).sum::<u32>());

    let mut group = criterion.benchmark_group("count_filter");
    group.throughput(Throughput::Elements(SETS as u64));
    group.bench_function("sets_of_4", |bencher| bencher.iter(&mut total));
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut rng = Rng::seed_from_u64(0);
    sketch_scan(&mut criterion, &mut rng);
    count_filter(&mut criterion, &mut rng);
    criterion.final_summary();
}
