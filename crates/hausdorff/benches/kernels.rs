//! Each kernel on each backend, over sets that fit in the cache.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use flyset_hausdorff::{Backend, CodeQuery, Kernel, Metric, VecSet};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

const DIM: usize = 384;
const WORDS: usize = 16;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut rng = Rng::seed_from_u64(0);
    for len in [4, 32] {
        let values: Vec<f32> = (0..2 * len * DIM).map(|_| rng.random()).collect();
        let [a, b] = [0, len].map(|start| VecSet::new(&values[start * DIM..][..len * DIM], DIM).unwrap());
        let codes: Vec<u64> = (0..2 * len * WORDS).map(|_| rng.random()).collect();
        let (query, set) = codes.split_at(len * WORDS);

        let mut group = criterion.benchmark_group(format!("pairs of vectors/{len}x{len}"));
        group.throughput(Throughput::Elements((len * len) as u64));
        for backend in Backend::available() {
            let mut kernel = Kernel::new(backend);
            group.bench_function(format!("floats/{backend}"), |bencher| {
                bencher.iter(|| kernel.distance(&Metric::Hausdorff, a, black_box(b)).unwrap());
            });
            let mut query = CodeQuery::new(backend, WORDS, query).unwrap();
            group.bench_function(format!("codes/{backend}"), |bencher| {
                bencher.iter(|| query.distance(black_box(set)).unwrap());
            });
        }
    }
    criterion.final_summary();
}
