use flyset::SetMetric;

use super::*;

#[test]
fn every_method_with_every_set_as_a_candidate_matches_the_oracle() {
    let generator = generator(37);
    let sets = generator.sets(0..5000);
    let (_dir, index) = build(&sets, &quick());
    for query in generator.queries(6).iter() {
        let mut truth: Vec<_> =
            sets.iter().enumerate().map(|(row, set)| (oracle(Metric::Hausdorff, query, set), row)).collect();
        truth.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &method in Method::ALL {
            let found =
                index.search(query, &Search::new(7).method(method).recall(1.0).candidates(5000).min_count(0)).unwrap();
            assert_eq!(ids(&found), truth[..7].iter().map(|(_, row)| row.to_string()).collect::<Vec<_>>(), "{method}");
            assert!(found.hits.iter().zip(&truth).all(|(hit, truth)| (hit.distance / truth.0 - 1.0).abs() < 1e-5));
        }
    }
}

#[test]
fn hashing_beats_chance_and_learning_beats_random_hashing() {
    let generator = generator(128);
    let (sets, queries) = (generator.sets(0..5000), generator.queries(100));
    let recalls = |hasher| {
        let (_dir, index) = build(&sets, &BuildOptions::new().bits(512).winners(32).hasher(hasher));
        [Method::BioVss, Method::BioVssPlus]
            .map(|method| recall(&index, &queries, Search::new(10).method(method).candidates(250)))
    };
    // Chance is 0.05.
    for (bio, fly) in recalls(HasherKind::Bio).into_iter().zip(recalls(HasherKind::Fly)) {
        assert!(fly > 0.3 && bio > fly + 0.03, "{bio} {fly}");
    }
}

#[test]
fn biofilter_returns_what_biovss_plus_measures() {
    let generator = generator(32);
    let (_dir, index) = build(&generator.sets(0..2000), &quick());
    let (queries, params) = (generator.queries(1), Search::new(40).candidates(40).method(Method::BioVssPlus));
    let mut candidates = index.biofilter(queries.set(0), &params).unwrap();
    let found = index.search(queries.set(0), &params).unwrap();
    let mut hits = ids(&found);
    candidates.sort();
    hits.sort();
    assert_eq!((candidates.len(), hits), (40, candidates.iter().map(String::as_str).collect()));
}

#[test]
fn ties_go_by_id_and_a_huge_k_gives_every_set() {
    let (_dir, index) = build(&VecSets::from_lengths(vec![1.0; 12], 1, &[1; 12]).unwrap(), &quick());
    for &method in Method::ALL {
        let search = |k| Search::new(k).method(method).min_count(9);
        let all = index.search(set(&[3.0], 1), &search(1 << 40)).unwrap();
        assert_eq!(ids(&all), ["0", "1", "10", "11", "2", "3", "4", "5", "6", "7", "8", "9"]);
        assert_eq!(ids(&index.search_like("1", &search(3)).unwrap()), ["0", "10", "11"]);
    }
}

#[test]
fn normalizing_applies_to_queries_too() {
    let (_dir, index) =
        build(&VecSets::from_lengths(vec![9., 0., 0., 0.1], 2, &[1, 1]).unwrap(), &quick().normalize(true));
    let found = index.search(set(&[0.0, 50.0], 2), &Search::new(1)).unwrap();
    assert_eq!((ids(&found), found.hits[0].distance), (vec!["1"], 0.0));
}

#[test]
fn a_metric_needs_only_a_distance_and_nan_ranks_last() {
    struct Size;
    impl SetMetric for Size {
        fn distance(&self, _: VecSet<'_>, set: VecSet<'_>) -> f64 {
            if set.len() == 1 { -f64::NAN } else { -(set.len() as f64) }
        }
    }
    let (_dir, index) = build(&VecSets::from_lengths(vec![0.0; 6], 1, &[1, 2, 3]).unwrap(), &quick());
    for k in 1..=3 {
        assert_eq!(ids(&index.search(set(&[0.0], 1), &Search::new(k).metric(&Size)).unwrap()), ["2", "1", "0"][..k]);
    }
}

#[test]
fn bad_queries_are_refused() {
    let (_dir, index) = build(&VecSets::from(set(&[1.0, 2.0], 2)), &quick());
    let (query, params) = (set(&[0.0, 0.0], 2), Search::new(1));
    let refusals = [
        index.search(set(&[0.0], 1), &params),
        index.search(VecSet::from_finite(&[0.0, f32::INFINITY], 2).unwrap(), &params),
        index.search(query, &Search::new(0)),
        index.search(query, &params.candidates(0)),
        index.search(query, &params.lists(129)),
        index.search_like("1", &params),
        index.search(query, &params.recall(0.0)),
        index.search(query, &params.recall(f64::NAN)),
        index.search(query, &params.within(-1.0)),
        index.search(query, &params.within(1.0).metric(&Metric::MaxSim)),
    ];
    insta::assert_snapshot!(refusals.map(|refusal| refusal.unwrap_err().to_string()).join("\n"), @r#"
    the vectors have dimension 1, but those of the index have 2
    vector 0 has inf at coordinate 1; every value must be finite
    k is 0, but must be at least 1
    candidates is 0, but must be at least 1
    lists is 129, but must be at most the index's number of bits, 128
    the index has no set with the id "1"
    recall is 0, but must be above 0 and at most 1
    recall is NaN, but must be above 0 and at most 1
    within is -1, but must be a distance of 0 or more
    within is 1, but must be left out for maxsim, which is a score, not a distance
    "#);
}
