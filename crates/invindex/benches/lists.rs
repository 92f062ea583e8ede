//! Throughput of building and of the union, on synthetic counts.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use flyset_invindex::{InvertedLists, ListsBuilder};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

/// About `density` of the lists have a count, and each count is half as likely as the one below.
fn random_sets(sets: usize, lists: usize, density: f64) -> Vec<Vec<(usize, u32)>> {
    let mut rng = Rng::seed_from_u64(0);
    let mut count = |list| rng.random_bool(density).then(|| (list, 1 + rng.random::<u32>().trailing_zeros()));
    (0..sets).map(|_| (0..lists).filter_map(&mut count).collect()).collect()
}

fn build(sets: &[Vec<(usize, u32)>], lists: usize) -> Vec<u8> {
    let mut builder = ListsBuilder::new(lists);
    (0..).zip(sets).for_each(|(set, counts)| builder.push(set, counts.iter().copied()).unwrap());
    let mut bytes = Vec::new();
    builder.write_to(&mut bytes).unwrap();
    bytes
}

fn building(criterion: &mut Criterion) {
    let sets = random_sets(1 << 16, 1024, 1.0 / 6.0);
    let mut group = criterion.benchmark_group("build");
    group.sample_size(10).throughput(Throughput::Elements(sets.len() as u64));
    group.bench_function("1024_lists", |bencher| bencher.iter(|| build(black_box(&sets), 1024)));
}

fn union(criterion: &mut Criterion) {
    let sets = random_sets(1_200_000, 3, 0.27);
    let lists = InvertedLists::open(build(&sets, 3)).unwrap();
    let mut group = criterion.benchmark_group("union_rows");
    group.throughput(Throughput::Elements(sets.len() as u64));
    for min_count in [1, 2] {
        let union = || lists.union_rows(black_box(&[0, 1, 2]), min_count).unwrap();
        assert_eq!(union().len(), sets.iter().filter(|set| set.iter().any(|&(_, count)| count >= min_count)).count());
        group.bench_function(format!("min_count_{min_count}"), |bencher| bencher.iter(union));
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    building(&mut criterion);
    union(&mut criterion);
    criterion.final_summary();
}
