//! Stored calibrations hold for one order of candidates and one stopping rule, which [`REVISION`] names.

use super::{
    centroid_query::CentroidQuery,
    code_scan::CodeScan,
    engine::REVISION,
    probe::{Goal, Probe},
    stored_threshold::convergence_at,
};
use crate::{
    Backend, BuildOptions, Index, IndexBuilder, Metric, VecSet,
    engine::Engine,
    query::{Cancellation, RISK, RowFilter, Trace},
};

/// What each revision does on the index below. A change to the build alone may replace the last line.
const FINGERPRINTS: &[(u32, u64)] = &[(1, 14_769_084_152_845_162_916)];
const DIM: usize = 16;

fn mix(hash: u64, value: u64) -> u64 {
    (hash.rotate_left(29) ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Noisy words, from whole numbers alone, so that they are the same on every platform.
fn words(set: u32, len: u32) -> Vec<f32> {
    let hash = |a: u32, b: u32| (mix(mix(mix(1, a.into()), b.into()), 0) >> 56) as u32;
    let vector = |at: u32| {
        let word = hash(set, at);
        (0..DIM as u32).map(move |axis| (hash(word, axis + 1000) + hash(set * 100 + at, axis) / 4) as f32)
    };
    (0..len).flat_map(vector).collect()
}

/// Every visit of some probes, and the expected misses after each batch.
fn fingerprint(index: &Index, backend: Backend) -> u64 {
    let sets = &index.segments[0].content.sets;
    let Engine::Centroids(engine) = &index.segments[0].engine else { panic!("another engine") };
    let all = RowFilter::new(sets.len(), None, None);
    let values = words(9999, 8);
    let mut hash = 0;
    for metric in Metric::ALL {
        let query = VecSet::new(&values, DIM).unwrap();
        let query = CentroidQuery::new(engine.structures(sets).unwrap(), backend, query, metric).unwrap().unwrap();
        let scan = CodeScan { query: &query, risk: RISK, trace: &Trace::default(), cancellation: Cancellation::NEVER };
        let goal = Goal { watched: 10, kth_best: f64::INFINITY, is_range: false };
        let mut probe = Probe::new(scan, &all, goal).unwrap();
        for _ in 0..8 {
            probe.advance().unwrap();
            hash = mix(hash, (convergence_at(probe.missing_share()).min(100.0) * 10.0) as u64);
        }
        hash = probe.visited.iter().fold(hash, |hash, set| mix(hash, set.row.into()));
    }
    hash
}

#[test]
fn the_order_of_candidates_is_that_of_the_revision() {
    let dir = tempfile::tempdir().unwrap();
    let mut builder = IndexBuilder::create(dir.path(), &BuildOptions::new()).unwrap();
    (0..600).for_each(|set| builder.add(VecSet::new(&words(set, 20), DIM).unwrap()).unwrap());
    let index = builder.finish().unwrap();
    for backend in Backend::available() {
        assert_eq!(
            FINGERPRINTS.last(),
            Some(&(REVISION, fingerprint(&index, backend))),
            "the order or the stopping rule has changed, so stored calibrations no longer hold: raise REVISION"
        );
    }
}
