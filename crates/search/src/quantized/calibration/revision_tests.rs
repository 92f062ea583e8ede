//! Stored calibrations hold for one order of candidates and one stopping rule, which [`REVISION`] names.

use std::path::Path;

use flyset_store::Transaction;

use super::calibrator::{Calibration, REVISION};
use crate::{
    Backend, BuildOptions, Index, IndexBuilder, IndexWriter, Method, Metric, Monotone, Search, VecSet,
    calibration::{DEPTHS, THRESHOLDS, threshold},
    engine::Engine,
    format::EngineFiles,
    quantized::{
        candidate_pool::CandidatePool,
        candidate_stream::{CandidateStream, Route},
        code_scan::CodeScan,
        pruner::Pruner,
    },
    query::{RISK, RowFilter, Trace},
};

/// What each revision does on the stored structures of the format 1 fixture. Never edit a line: add one.
const FINGERPRINTS: &[(u32, u64)] = &[(1, 8_458_337_470_659_483_128)];

/// FNV-1a, over whole numbers.
fn mix(hash: &mut u64, value: u64) {
    *hash = (*hash ^ value).wrapping_mul(0x100_0000_01b3);
}

/// Every batch of some probes, and the convergence after it.
fn fingerprint(index: &Index, backend: Backend) -> u64 {
    let sets = &index.segments[0].content.sets;
    let Engine::Quantized(engine) = &index.segments[0].engine else { panic!("another engine") };
    let coarse = engine.coarse.as_ref().unwrap();
    let (all, trace) = (RowFilter::new(sets.len(), None, None), Trace::default());
    let mut hash = 0xcbf2_9ce4_8422_2325;
    (0..THRESHOLDS).for_each(|index| mix(&mut hash, (threshold(index) * 1e3) as u64));
    let mut buffer = Vec::new();
    for (metric, len) in Metric::ALL.iter().flat_map(|metric| [1, 3, 70].map(|len| (metric, len))) {
        let query = sets.vectors(100..100 + len, &mut buffer).unwrap();
        let scan = CodeScan::new(sets, &engine.store, backend, query, metric.entries(), RISK).unwrap().unwrap();
        let pruner = Pruner::new(scan, metric);
        for depth in &DEPTHS {
            mix(&mut hash, depth.k as u64);
            let route = Route::of(metric, coarse);
            let mut stream = CandidateStream::new(sets, &engine.store, coarse, backend, query, route).unwrap();
            let mut pool = CandidatePool::new(depth.watched);
            while let Some(mut batch) = stream.next_batch(&all, &trace).unwrap() {
                batch.rows.sort_unstable();
                batch.rows.iter().for_each(|&row| mix(&mut hash, row.into()));
                pool.add(pruner.survivors(&batch.rows, pool.kth_best(), &trace).unwrap(), &batch);
                mix(&mut hash, (pool.convergence(&batch) * 100.0) as u64);
                mix(&mut hash, pool.is_crowded().into());
            }
        }
    }
    hash
}

#[test]
fn the_order_of_candidates_is_that_of_the_revision() {
    let index = Index::open(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1")).unwrap();
    for backend in Backend::available() {
        assert_eq!(
            FINGERPRINTS.last(),
            Some(&(REVISION, fingerprint(&index, backend))),
            "the order or the stopping rule has changed, so stored calibrations no longer hold: raise REVISION"
        );
    }
    assert!(FINGERPRINTS.is_sorted_by(|a, b| a.0 < b.0));
}

/// Commits `calibration` in place of that of the only segment.
fn store(dir: &Path, calibration: &Calibration) -> Index {
    let mut manifest = Index::open(dir).unwrap().stored.manifest.clone();
    let (transaction, _) = Transaction::update(dir).unwrap();
    let EngineFiles::Quantized(files) = &mut manifest.segments[0].engine else { panic!("another engine") };
    files.calibration = Some(calibration.write(&transaction).unwrap());
    Index::load(transaction.commit(&manifest.files(), &manifest).unwrap(), None).unwrap()
}

#[test]
fn a_stale_calibration_is_ignored_until_a_compaction_renews_it() {
    let generator = flyset_synth::Generator::with_dim(flyset_synth::Shape::Cs, 96, 1).unwrap();
    let dir = tempfile::tempdir().unwrap();
    let mut builder = IndexBuilder::create(dir.path(), &BuildOptions::new()).unwrap();
    generator.sets(0..6000).iter().for_each(|set| builder.add(set).unwrap());
    let built = builder.finish().unwrap();
    let queries = generator.queries(100);
    let plan = |index: &Index, query: VecSet<'_>| {
        index.search(query, &Search::new(10).explain(true)).unwrap().explanation.unwrap().plans.remove(0)
    };
    let recall = |index: &Index| index.evaluate(&queries, &Search::new(10).method(Method::Auto)).unwrap().recall;

    // A calibration that promises everything at once, as one made for a better order might.
    let Engine::Quantized(engine) = &built.segments[0].engine else { panic!("another engine") };
    let mut reckless = engine.calibration.clone();
    reckless.groups.iter_mut().flat_map(|group| group.recalls.values_mut()).for_each(|it| it[0] = vec![10_000]);
    assert!(recall(&store(dir.path(), &reckless)) < 0.9);

    reckless.revision = REVISION + 1;
    let stale = store(dir.path(), &reckless);
    assert!(plan(&stale, queries.set(0)).ends_with("another release calibrated the segment"));
    assert!(stale.info().structures[0].calibrated.is_empty());
    assert!(recall(&stale) >= 0.99);

    let mut writer = IndexWriter::open(dir.path()).unwrap();
    writer.compact();
    assert_eq!(plan(&writer.commit().unwrap(), queries.set(0)), plan(&built, queries.set(0)));
}
