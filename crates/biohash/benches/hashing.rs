//! Throughput of encoding and training, in synthetic vectors a second.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use flyset_biohash::{Hasher, Shape, Training};
use flyset_vecset::VecSet;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

const DIM: usize = 384;
const BATCH: usize = 2000;

fn encode(criterion: &mut Criterion, sample: VecSet<'_>, shape: Shape) {
    let hasher = Hasher::bio(sample, shape, &Training::new(0), |_| {}).unwrap();
    let mut group = criterion.benchmark_group("encode");
    for (name, len) in [("query_of_4", 4), ("batch", sample.len())] {
        let vectors = VecSet::new(&sample.values()[..len * DIM], DIM).unwrap();
        let codes = || hasher.encode(black_box(vectors)).unwrap();
        assert_eq!(codes().iter().map(|word| word.count_ones() as usize).sum::<usize>(), len * shape.winners());
        group.throughput(Throughput::Elements(len as u64));
        group.bench_function(name, |bencher| bencher.iter(codes));
    }
}

fn train(criterion: &mut Criterion, sample: VecSet<'_>, shape: Shape) {
    let mut group = criterion.benchmark_group("train");
    group.throughput(Throughput::Elements(BATCH as u64));
    group.bench_function("one_batch", |bencher| {
        bencher.iter_custom(|batches| {
            // The clock starts after an extra first batch, which leaves out the learner's set-up.
            let training = Training::new(0).batch_size(BATCH).batches(batches as usize + 1);
            let mut start = None;
            Hasher::bio(sample, shape, &training, |_| _ = start.get_or_insert_with(std::time::Instant::now)).unwrap();
            start.unwrap().elapsed()
        });
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut rng = Rng::seed_from_u64(0);
    let values: Vec<f32> = (0..4 * BATCH * DIM).map(|_| rng.random_range(-1.0..1.0)).collect();
    let (sample, shape) = (VecSet::new(&values, DIM).unwrap(), Shape::new(1024, 64).unwrap());
    encode(&mut criterion, sample, shape);
    train(&mut criterion, sample, shape);
    criterion.final_summary();
}
