//! The bounds of the distance fields against naive distances, on every backend.

use flyset_points::{
    Backend,
    field::{AllPairsField, Average, Batch, Geometry, NearestField, Scratch, Values},
};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

/// `None` stands for the mean of all pairs.
const AVERAGES: [Option<Average>; 7] = [
    None,
    Some(Average::Forward),
    Some(Average::Sum),
    Some(Average::Greater),
    Some(Average::Quantile(0.0)),
    Some(Average::Quantile(0.9)),
    Some(Average::Quantile(1.0)),
];

fn points(values: &[f64], geometry: Geometry) -> Vec<Vec<f64>> {
    match geometry {
        Geometry::Flat { dim } => values.chunks(dim).map(Vec::from).collect(),
        Geometry::Globe { latitude_at } => {
            let on_sphere = |place: &[f64]| {
                let (north, east) = (place[latitude_at].to_radians(), place[1 - latitude_at].to_radians());
                vec![north.cos() * east.cos(), north.cos() * east.sin(), north.sin()]
            };
            values.chunks(2).map(on_sphere).collect()
        }
    }
}

fn truth(average: Option<Average>, query: &[f64], set: &[f64], geometry: Geometry) -> f64 {
    let (query, set) = (points(query, geometry), points(set, geometry));
    let between = |a: &Vec<f64>, b: &Vec<f64>| a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
    let nearest = |from: &[Vec<f64>], to: &[Vec<f64>]| -> Vec<f64> {
        from.iter().map(|a| to.iter().map(|b| between(a, b)).fold(f64::INFINITY, f64::min)).collect()
    };
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
    let quantile = |mut values: Vec<f64>, share: f64| {
        values.sort_by(f64::total_cmp);
        values[(share * (values.len() - 1) as f64) as usize]
    };
    let (forward, backward) = (nearest(&query, &set), nearest(&set, &query));
    match average {
        None => mean(query.iter().flat_map(|a| set.iter().map(move |b| between(a, b))).collect()),
        Some(Average::Forward) => mean(forward),
        Some(Average::Sum) => mean(forward) + mean(backward),
        Some(Average::Greater) => mean(forward).max(mean(backward)),
        Some(Average::Quantile(share)) => quantile(forward, share).max(quantile(backward, share)),
    }
}

/// Those of the field for each set, and then any refined ones.
fn bounds(
    (backend, geometry): (Backend, Geometry),
    average: Option<Average>,
    query: &[f64],
    sets: &[Vec<f64>],
    limit: f64,
) -> Option<Vec<f64>> {
    let ends: Vec<usize> = (1..=sets.len()).map(|count| points(&sets[..count].concat(), geometry).len()).collect();
    let exact = sets.concat();
    let rounded: Vec<f32> = exact.iter().map(|&value| value as f32).collect();
    let is_single = rounded.iter().zip(&exact).all(|(&rounded, &exact)| f64::from(rounded) == exact);
    let batch =
        Batch { values: if is_single { Values::Single(&rounded) } else { Values::Double(&exact) }, ends: &ends };
    let scratch = &mut Scratch::default();
    let mut bounds = Vec::new();
    match average {
        None => AllPairsField::new(backend, query, geometry, limit)?.bound(batch, scratch, &mut bounds),
        Some(average) => {
            let field = NearestField::new(backend, query, geometry, average, limit)?;
            field.bound(batch, limit, scratch, &mut bounds);
            bounds.extend(sets.iter().map(|set| field.refine(Values::Double(set), limit, scratch)));
        }
    }
    Some(bounds)
}

/// Points around `centre`. Some sets lie on a lattice, and some reach far out.
fn scatter(rng: &mut Rng, geometry: Geometry, centre: [f64; 3], scale: f64) -> Vec<f64> {
    let kind = rng.random_range(0..4);
    let stretch = if kind == 0 { 10_f64.powi(rng.random_range(-3..9)) } else { 1.0 };
    let len = [1, 2, 20, 70, 150][rng.random_range(0..5)];
    let mut near = |centre: f64| match kind {
        1 => centre + scale * f64::from(rng.random_range(-2..3)),
        _ => centre + scale * stretch * rng.random_range(-1.0..1.0),
    };
    let mut values = Vec::new();
    for _ in 0..len {
        match geometry {
            Geometry::Flat { dim } => values.extend(centre[..dim].iter().map(|&centre| near(centre))),
            Geometry::Globe { latitude_at } => {
                let mut place = [near(centre[0]).clamp(-90.0, 90.0), near(centre[1]) % 1000.0];
                place.rotate_left(latitude_at);
                values.extend(place);
            }
        }
    }
    values
}

const GEOMETRIES: [Geometry; 5] = [
    Geometry::Flat { dim: 1 },
    Geometry::Flat { dim: 2 },
    Geometry::Flat { dim: 3 },
    Geometry::Globe { latitude_at: 0 },
    Geometry::Globe { latitude_at: 1 },
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 120, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_bound_passes_the_distance(
        seed: u64,
        is_single: bool,
        geometry in select(&GEOMETRIES[..]),
        centre in select(vec![[0.0; 3], [41.1, 180.0, 5.4e6], [89.999, -8.6, 1.0], [-90.0, 0.0, 1e9]]),
        scale in select(vec![1e-7, 1e-3, 1.0, 60.0, 1e11, 1e28]),
    ) {
        let mut rng = Rng::seed_from_u64(seed);
        let query = scatter(&mut rng, geometry, centre, scale);
        let mut sets: Vec<_> = (0..8).map(|_| scatter(&mut rng, geometry, centre, scale)).collect();
        sets.push(query.clone());
        if is_single {
            sets.iter_mut().flatten().for_each(|value| *value = f64::from(*value as f32));
        }
        for average in AVERAGES {
            let distances: Vec<f64> = sets.iter().map(|set| truth(average, &query, set, geometry)).collect();
            let limit = distances[rng.random_range(0..sets.len())];
            for backend in Backend::available() {
                let bounds = bounds((backend, geometry), average, &query, &sets, limit).unwrap_or_default();
                for (bound, distance) in bounds.iter().zip(distances.iter().cycle()) {
                    prop_assert!(bound <= distance, "{:?} on {}: {} > {}", average, backend, bound, distance);
                }
            }
        }
    }
}

#[test]
fn bounds_are_tight_in_every_geometry() {
    for geometry in &GEOMETRIES[1..] {
        let ring = |radius: f64| -> Vec<f64> {
            let point = |step: i32| [60.0 + radius * f64::from(step).sin(), 60.0 + radius * f64::from(step).cos(), 0.0];
            let dim = if let Geometry::Flat { dim } = geometry { *dim } else { 2 };
            (0..100).flat_map(|step| point(step).into_iter().take(dim)).collect()
        };
        let (query, set) = (ring(0.01), ring(0.016));
        for average in AVERAGES {
            let distance = truth(average, &query, &set, *geometry);
            let setting = (Backend::active().unwrap(), *geometry);
            let bound = bounds(setting, average, &query, std::slice::from_ref(&set), distance).unwrap()[0];
            assert!(bound > 0.6 * distance, "{average:?} in {geometry:?}: {bound} of {distance}");
        }
    }
}
