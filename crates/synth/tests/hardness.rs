//! The measure against a naive version, and the generator against real data's figures.

use flyset_synth::{Error, Generator, Hardness, Shape};
use flyset_vecset::{VecSet, VecSets};

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

fn cosine(a: &[f32], b: &[f32]) -> f64 {
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(&x, &y)| f64::from(x) * f64::from(y)).sum::<f64>();
    dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()
}

fn directed(from: VecSet<'_>, to: VecSet<'_>) -> f64 {
    from.iter().map(|a| to.iter().map(|b| cosine(a, b)).fold(-1.0, f64::max)).fold(1.0, f64::min)
}

fn sum(set: VecSet<'_>) -> Vec<f32> {
    (0..set.dim()).map(|coordinate| set.iter().map(|vector| vector[coordinate]).sum()).collect()
}

fn ranked(base: &VecSets, score: impl Fn(VecSet<'_>) -> f64) -> Vec<(usize, f64)> {
    let mut scores: Vec<_> = base.iter().map(score).enumerate().collect();
    scores.sort_by(|a, b| b.1.total_cmp(&a.1));
    scores
}

#[test]
fn the_cs_shape_is_as_hard_as_real_data() {
    let generator = Generator::new(Shape::Cs, 1);
    let found = Hardness::measure(&generator.sets(0..Hardness::SETS), &generator.queries(80)).unwrap();
    let real = Hardness::REAL;
    // The first three are means over few queries, and their tolerances allow for that.
    assert_near(found.median_similarity, real.median_similarity, 0.02);
    assert_near(found.tenth_similarity, real.tenth_similarity, 0.03);
    assert_near(found.centroid_recall, real.centroid_recall, 0.07);
    assert_near(found.mean_length, real.mean_length, 0.015);
    found.variance.into_iter().zip(real.variance).for_each(|(found, real)| assert_near(found, real, 0.015));
}

#[test]
fn similarities_and_recall_match_a_naive_search() {
    let generator = Generator::with_dim(Shape::Picture, 12, 4).unwrap();
    let (base, queries) = (generator.sets(0..2_000), generator.queries(70));
    let (mut median, mut tenth, mut hits) = (0.0, 0.0, 0);
    for query in queries.iter() {
        let exact = ranked(&base, |set| directed(query, set).min(directed(set, query)));
        let rough = ranked(&base, |set| cosine(&sum(query), &sum(set)));
        median += exact[1_000].1;
        tenth += exact[9].1;
        hits += exact[..10].iter().filter(|a| rough[..20].iter().any(|b| a.0 == b.0)).count();
    }
    let found = Hardness::measure(&base, &queries).unwrap();
    assert_near(found.median_similarity, median / 70.0, 1e-5);
    assert_near(found.tenth_similarity, tenth / 70.0, 1e-5);
    assert_near(found.centroid_recall, hits as f64 / 700.0, 0.002);
}

#[test]
fn equal_axes_share_the_variance_equally() {
    // Centred, 257 axes span 256 components of equal variance.
    let values = (0..257 * 257).map(|at| if at % 258 == 0 { 3.0 } else { 0.0 }).collect();
    let axes = VecSets::from_lengths(values, 257, &[1; 257]).unwrap();
    let found = Hardness::measure(&axes, &axes.set(0).into()).unwrap();
    assert_near(found.mean_length, 257_f64.sqrt().recip(), 1e-6);
    found.variance.into_iter().zip([0.25, 0.5, 0.75]).for_each(|(found, share)| assert_near(found, share, 1e-4));
}

#[test]
fn one_vector_can_be_measured_but_nothing_cannot() {
    let one = VecSets::from_lengths(vec![0.0, 2.0], 2, &[1]).unwrap();
    let found = Hardness::measure(&one, &one).unwrap();
    assert_eq!((found.tenth_similarity, found.centroid_recall, found.variance), (1.0, 1.0, [1.0; 3]));

    let (none, wider) = (VecSets::new(2).unwrap(), VecSets::from_lengths(vec![1.0; 3], 3, &[1]).unwrap());
    assert_eq!(Hardness::measure(&none, &one), Err(Error::NothingToMeasure { sets: 0, queries: 1 }));
    assert_eq!(Hardness::measure(&one, &none), Err(Error::NothingToMeasure { sets: 1, queries: 0 }));
    assert_eq!(Hardness::measure(&one, &wider), Err(Error::QueryDimension { base: 2, queries: 3 }));
}
