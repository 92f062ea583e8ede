//! Determinism, set sizes and dimensions.

use std::collections::HashSet;

use flyset_synth::{Error, Generator, Shape};

#[test]
fn a_set_is_the_same_whatever_the_range_or_thread_count() {
    let on_threads = |threads, range| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Generator::new(Shape::Cs, 3).sets(range))
    };
    let whole = on_threads(1, 0..200);
    let parts = [on_threads(4, 0..77), on_threads(2, 77..77), on_threads(3, 77..200)];
    assert!(whole.iter().eq(parts.iter().flat_map(|part| part.iter())));

    let generator = Generator::new(Shape::Cs, 3);
    assert!(whole.iter().map(|set| set.len()).eq((0..200).map(|index| generator.set_len(index))));
    assert!(generator.queries(5).iter().eq(generator.queries(9).iter().take(5)));
}

#[test]
fn no_vector_recurs_among_sets_queries_or_seeds() {
    let mut seen = HashSet::new();
    for seed in 0..3 {
        let generator = Generator::with_dim(Shape::Cs, 16, seed).unwrap();
        for sets in [generator.sets(0..1_000), generator.queries(1_000)] {
            for vector in sets.values().chunks(16) {
                assert!(seen.insert(vector.iter().map(|x| x.to_bits()).collect::<Vec<_>>()));
            }
        }
    }
}

#[test]
fn sizes_at_full_scale_match_the_paper() {
    for &shape in Shape::ALL {
        let generator = Generator::new(shape, 1);
        let sizes: Vec<_> = (0..shape.sets()).map(|index| generator.set_len(index)).collect();
        let total: usize = sizes.iter().sum();
        assert!(total.abs_diff(shape.vectors()) < shape.vectors() / 100, "{shape}: {total} vectors");
        assert!(sizes.iter().all(|size| shape.sizes().contains(size)), "{shape}");
        let largest = sizes.iter().max().unwrap();
        assert!(largest * 10 > shape.sizes().end() * 9, "{shape}: the largest set has {largest}");
    }
}

#[test]
fn vectors_have_unit_length_in_any_dimension() {
    for dim in [1, 2, 3, 17, 384, 511, 512, 4_099] {
        let generator = Generator::with_dim(Shape::Picture, dim, 5).unwrap();
        let sets = generator.sets(0..30);
        assert_eq!((generator.dim(), sets.dim(), sets.len()), (dim, dim, 30));
        for vector in sets.values().chunks(dim) {
            let square: f64 = vector.iter().map(|&x| f64::from(x).powi(2)).sum();
            assert!((square - 1.0).abs() < 1e-6, "dimension {dim}: {square}");
        }
    }
}

#[test]
fn no_coordinate_stands_out() {
    for dim in [384, 511, 512] {
        let sets = Generator::with_dim(Shape::Cs, dim, 2).unwrap().sets(0..1_000);
        let count = sets.vector_count() as f32;
        for coordinate in 0..dim {
            let values = sets.values()[coordinate..].iter().step_by(dim);
            let variance = values.clone().map(|x| x * x).sum::<f32>() / count - (values.sum::<f32>() / count).powi(2);
            assert!((0.4..1.6).contains(&(variance * dim as f32)), "coordinate {coordinate} of {dim}: {variance}");
        }
    }
}

#[test]
fn shapes_are_read_from_their_names() {
    assert_eq!(Shape::ALL.iter().map(Shape::to_string).collect::<Vec<_>>(), ["cs", "medicine", "picture"]);
    assert!(Shape::ALL.iter().all(|&shape| shape.to_string().to_uppercase().parse() == Ok(shape)));
    assert_eq!("law".parse::<Shape>(), Err(Error::UnknownShape { name: "law".into() }));
}

#[test]
fn impossible_dimensions_are_refused() {
    for dim in [0, usize::MAX] {
        assert_eq!(Generator::with_dim(Shape::Cs, dim, 0).unwrap_err(), Error::Dimension { dim, max: 65_536 });
    }
}
