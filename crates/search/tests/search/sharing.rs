//! Vectors that are in several sets.

use rand::RngExt;

use super::*;

const DIM: usize = 64;

/// Teams of authors who draw their papers from those of one field. Each paper is in about five sets.
pub fn authors(count: usize, seed: u64) -> VecSets {
    sets_of(seed, (count, DIM), 1..=9, |own, rng| {
        let field = own.random_range(0..40);
        let paper = 1000 + field * 1000 + rng.random_range(0..count.max(4000) as u64 / 40);
        mix(&word(field, DIM), &word(paper, DIM), 1.5)
    })
}

fn bytes_of_vectors(dir: &Path) -> usize {
    let files = contents(dir).into_iter().filter(|(name, _)| name.to_str().unwrap().ends_with("-vectors.flyset"));
    files.map(|(_, bytes)| bytes.len()).sum()
}

#[test]
fn they_are_stored_once_and_come_back_whole_through_a_merge() {
    let sets = authors(4000, 0);
    let (dir, index) = build(&sets, &BuildOptions::new());
    assert!(bytes_of_vectors(dir.path()) < size_of_val(sets.values()) / 4);
    let mut expected: BTreeMap<_, _> =
        (0..).zip(sets.iter()).map(|(id, set)| (format!("{id}"), set.values().to_vec())).collect();
    assert_eq!(state(&index), expected);

    let mut writer = IndexWriter::open(dir.path()).unwrap();
    writer.delete("0").unwrap();
    writer.add_with_id("new", set(&word(7, DIM), DIM)).unwrap();
    writer.compact();
    expected.remove("0");
    expected.insert("new".into(), word(7, DIM));
    assert_eq!(state(&writer.commit().unwrap()), expected);
    assert!(bytes_of_vectors(dir.path()) < size_of_val(sets.values()) / 4);
    Index::verify(dir.path()).unwrap();

    let (_dir, halves) = build(&sets, &BuildOptions::new().storage(Storage::F16));
    let rounded: Vec<f32> = sets.set(9).values().iter().map(|&value| half::f16::from_f32(value).to_f32()).collect();
    assert_eq!(halves.get("9").unwrap().values(), rounded);
}

#[test]
fn exact_is_the_oracle_and_auto_meets_its_recall_in_few_visits() {
    let sets = authors(5000, 0);
    let (_dir, mut index) = build(&sets, &BuildOptions::new());
    let queries = authors(300, 1);
    for (&metric, query) in Metric::ALL.iter().zip(queries.iter()) {
        let params = Search::new(10).metric(&metric);
        let found = index.search(query, &params.method(Method::Exact)).unwrap();
        assert_eq!(found, index.search(query, &params.method(Method::Scan)).unwrap());
        let least = sets.iter().map(|set| oracle(metric, query, set)).fold(f64::INFINITY, f64::min);
        assert!((found.hits[0].distance - least).abs() <= 1e-5 * least.abs(), "{metric}");
    }
    let even = index.only((0..5000).step_by(2).map(|id| id.to_string()));
    for metric in [Metric::MeanMin, Metric::Chamfer] {
        index.calibrate(&metric).unwrap();
        let params = Search::new(10).metric(&metric);
        assert!(recall(&index, &queries, params) >= 0.99, "{metric}");
        assert!(recall(&index, &queries, params.filter(&even)) >= 0.98, "{metric}");
        assert!(visits(&index, &queries, params) < 1000, "{metric}");
    }
}
