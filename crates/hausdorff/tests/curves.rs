//! The metrics that follow the order, and edges, against their definitions.

use flyset_hausdorff::{
    AxisOrder, Backend, CurveSieve, EARTH_RADIUS, Kernel, Metric, Monotone, Part, PartKind, SetMetric, Space, VecSet,
};
use flyset_vecset::VecSets;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

type Point = Vec<f64>;

#[derive(Clone)]
struct Curve {
    points: Vec<Point>,
    parts: Vec<Part>,
}

impl Curve {
    fn walk(rng: &mut Rng, dim: usize, most: usize, is_whole: bool) -> Self {
        let mut point: Point = (0..dim).map(|_| rng.random_range(-1.0..1.0)).collect();
        let len = rng.random_range(1..=most);
        let step = |_| {
            point.iter_mut().for_each(|value| *value += rng.random_range(-1.0..1.0));
            point.iter().map(|value| if is_whole { value.round() } else { *value }).collect()
        };
        Self { points: (0..len).map(step).collect(), parts: Vec::new() }
    }

    fn in_parts(mut self, rng: &mut Rng) -> Self {
        for start in 0..self.points.len() as u32 {
            if start == 0 || rng.random_range(0..4) == 0 {
                self.parts
                    .push(Part::new(start, [PartKind::Line, PartKind::Ring, PartKind::Points][rng.random_range(0..3)]));
            }
        }
        self
    }

    /// As latitudes and longitudes, across the date line.
    fn on_globe(mut self, degrees: f64) -> Self {
        for point in &mut self.points {
            *point = vec![(50.0 + point[0] * degrees).clamp(-90.0, 90.0), (point[1] * degrees + 720.0) % 360.0 - 180.0];
        }
        self
    }

    fn sets(&self) -> VecSets {
        VecSets::from_f64(self.points.concat(), self.points[0].len(), &[self.points.len()]).unwrap()
    }

    /// Each edge in so many steps, with the position of each point. Also gives the longest step.
    fn densified(&self, steps: usize, ground: Ground) -> (Vec<(f64, Point)>, f64) {
        let mut dense = Vec::new();
        let mut longest = 0.0_f64;
        for (kind, span) in Part::spans(&self.parts, self.points.len()) {
            for at in span.clone() {
                dense.push((at as f64, self.points[at].clone()));
                let next = match kind {
                    PartKind::Line | PartKind::Ring if at + 1 < span.end => &self.points[at + 1],
                    PartKind::Ring => &self.points[span.start],
                    _ => continue,
                };
                longest = longest.max(ground.distance(&self.points[at], next) / steps as f64);
                for share in (1..=steps).map(|step| step as f64 / steps as f64) {
                    dense.push((at as f64 + share, ground.between(&self.points[at], next, share)));
                }
            }
        }
        (dense, longest)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Ground {
    Flat,
    Globe,
}

impl Ground {
    fn distance(self, a: &[f64], b: &[f64]) -> f64 {
        if self == Self::Flat {
            return a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
        }
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let sum = haversine(a[0] - b[0]) + a[0].to_radians().cos() * b[0].to_radians().cos() * haversine(a[1] - b[1]);
        2.0 * EARTH_RADIUS * sum.sqrt().min(1.0).asin()
    }

    fn between(self, a: &[f64], b: &[f64], share: f64) -> Point {
        let angle = self.distance(a, b) / EARTH_RADIUS;
        if self == Self::Flat || angle == 0.0 {
            return a.iter().zip(b).map(|(a, b)| a + share * (b - a)).collect();
        }
        let unit = |place: &[f64]| {
            let [latitude, longitude] = [place[0].to_radians(), place[1].to_radians()];
            [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
        };
        let [x, y, z] =
            [0, 1, 2].map(|axis| ((1.0 - share) * angle).sin() * unit(a)[axis] + (share * angle).sin() * unit(b)[axis]);
        vec![z.atan2(x.hypot(y)).to_degrees(), y.atan2(x).to_degrees()]
    }

    fn kernel(self, backend: Backend) -> Kernel {
        if self == Self::Flat { Kernel::new(backend) } else { Kernel::new(backend).on_globe(AxisOrder::LatLon) }
    }
}

fn by_table(metric: Metric, query: &[Point], set: &[Point], ground: Ground) -> f64 {
    let is_free = metric == Metric::SubFrechet;
    let mut table = vec![vec![f64::INFINITY; set.len() + 1]; query.len() + 1];
    table[0][..if is_free { set.len() } else { 1 }].fill(0.0);
    for (i, a) in query.iter().enumerate() {
        for (j, b) in set.iter().enumerate() {
            let before = table[i][j].min(table[i][j + 1]).min(table[i + 1][j]);
            let distance = ground.distance(a, b);
            table[i + 1][j + 1] = if metric == Metric::Dtw { before + distance } else { before.max(distance) };
        }
    }
    let last = &table[query.len()];
    if is_free { last.iter().copied().fold(f64::INFINITY, f64::min) } else { last[set.len()] }
}

/// Alt and Godau's decision, for two plain lines, with all of its table.
fn can_walk(p: &[Point], q: &[Point], leash: f64) -> bool {
    let free = |point: &Point, a: &Point, b: &Point| {
        let dot = |u: [&Point; 2], v: [&Point; 2]| {
            (0..a.len()).map(|i| (u[1][i] - u[0][i]) * (v[1][i] - v[0][i])).sum::<f64>()
        };
        let (square, linear) = (dot([a, b], [a, b]), dot([a, b], [a, point]));
        let root = (linear * linear - square * (dot([a, point], [a, point]) - leash * leash)).sqrt();
        let (from, to) = ((linear - root) / square, (linear + root) / square);
        (from <= 1.0 && to >= 0.0).then(|| (from.max(0.0), to.min(1.0)))
    };
    let border = |point: &Point, line: &[Point]| {
        let mut is_open = true;
        let side = |edge: &[Point]| {
            let side = free(point, &edge[0], &edge[1]).filter(|side| is_open && side.0 == 0.0);
            is_open = side.is_some_and(|side| side.1 == 1.0);
            side
        };
        line.windows(2).map(side).collect::<Vec<_>>()
    };
    let (mut left, mut bottom) = (border(&q[0], p), border(&p[0], q));
    let reach = |free: Option<(f64, f64)>, opposite: Option<(f64, f64)>, adjacent: Option<(f64, f64)>| {
        let (from, to) = free?;
        let from = if adjacent.is_some() { from } else { from.max(opposite?.0) };
        (from <= to).then_some((from, to))
    };
    for i in 0..p.len() - 1 {
        for j in 0..q.len() - 1 {
            let right = reach(free(&q[j + 1], &p[i], &p[i + 1]), left[i], bottom[j]);
            bottom[j] = reach(free(&p[i + 1], &q[j], &q[j + 1]), bottom[j], left[i]);
            left[i] = right;
        }
    }
    bottom[q.len() - 2].is_some_and(|side| side.1 == 1.0)
}

fn with_sets<T>(a: &Curve, b: &Curve, work: impl FnOnce(VecSet<'_>, VecSet<'_>) -> T) -> T {
    let (first, second) = (a.sets(), b.sets());
    work(first.set(0).with_parts(&a.parts).unwrap(), second.set(0).with_parts(&b.parts).unwrap())
}

/// The distance, after checking that no limit changes it.
#[track_caller]
fn measured(kernel: &mut Kernel, metric: &Metric, query: VecSet<'_>, set: VecSet<'_>) -> f64 {
    let distance = kernel.distance(metric, query, set).unwrap();
    for share in [1.0, 1.001, 3.0] {
        assert_eq!(kernel.distance_or_above(metric, query, set, share * distance).unwrap(), distance, "{metric}");
    }
    assert!(kernel.distance_or_above(metric, query, set, 0.9 * distance).unwrap() >= distance);
    distance
}

fn pair_for(rng: &mut Rng, round: usize, dim: usize, most: usize) -> (Curve, Curve, Ground) {
    let ground = if round % 3 == 2 { Ground::Globe } else { Ground::Flat };
    let mut curve = || {
        let walk = Curve::walk(rng, if ground == Ground::Flat { dim } else { 2 }, most, round % 4 == 1);
        if ground == Ground::Flat { walk } else { walk.on_globe([1e-3, 0.3, 12.0][round / 3 % 3]) }
    };
    (curve(), curve(), ground)
}

#[test]
fn discrete_metrics_are_their_tables_and_never_below_their_bounds() {
    let rng = &mut Rng::seed_from_u64(1);
    for round in 0..300 {
        let (a, b, ground) = pair_for(rng, round, [1, 2, 3, 5, 8][round % 5], if round % 7 == 0 { 200 } else { 20 });
        with_sets(&a, &b, |query, set| {
            for metric in Metric::ORDERED {
                let expected = by_table(*metric, &a.points, &b.points, ground);
                let found: Vec<f64> =
                    Backend::available().map(|it| measured(&mut ground.kernel(it), metric, query, set)).collect();
                assert!((found[0] - expected).abs() <= 1e-8 * expected + 1e-7, "{metric}: {found:?}, not {expected}");
                assert!(found.iter().all(|&other| other == found[0]));

                let kernel = &mut ground.kernel(Backend::PORTABLE);
                assert!(kernel.monotone_distance(metric.lower_bound().unwrap(), query, set).unwrap() <= found[0]);
                let matching = kernel.matching(metric, query, set).unwrap();
                assert_eq!(matching.decisive.is_none(), *metric == Metric::Dtw);
                if let Some(pair) = matching.decisive {
                    assert!(
                        (ground.distance(&a.points[pair.query], &b.points[pair.set]) - expected).abs()
                            <= 1e-8 * expected + 1e-7
                    );
                }
                assert_eq!(matching.stretch.is_some(), *metric == Metric::SubFrechet);
                if let Some(stretch) = matching.stretch {
                    let piece = &b.points[stretch.start as usize..=stretch.end as usize];
                    assert!(
                        (by_table(Metric::Frechet, &a.points, piece, ground) - expected).abs()
                            <= 1e-8 * expected + 1e-7
                    );
                }
            }
        });
    }
}

#[test]
fn the_sieve_is_just_below_the_distance_and_keeps_all_within_its_limit() {
    let rng = &mut Rng::seed_from_u64(2);
    for (round, metric) in (0..36).flat_map(|round| [(round, Metric::Dtw), (round, Metric::Frechet)]) {
        let dim = 1 + round / 3 % 3;
        let (query, _, ground) = pair_for(rng, round, dim, 30);
        let sets: Vec<Curve> = (0..50).map(|_| pair_for(rng, round, dim, 30).0).collect();
        let distances: Vec<f64> = sets.iter().map(|set| by_table(metric, &query.points, &set.points, ground)).collect();
        let space = if ground == Ground::Flat { Space::Flat } else { Space::Globe(AxisOrder::LatLon) };
        let points: Vec<f64> = sets.iter().flat_map(|set| set.points.concat()).collect();
        let curves: Vec<_> =
            sets.iter().scan(0, |end, set| Some(std::mem::replace(end, *end + set.points.len())..*end)).collect();
        let query = query.sets();
        for backend in Backend::available() {
            let sieve = CurveSieve {
                backend,
                coupling: metric.coupling().unwrap(),
                space,
                query: query.set(0),
                limit: distances[0],
            };
            let singles = || sieve.plain_bounds(&points.iter().map(|&value| value as f32).collect::<Vec<_>>(), &curves);
            for bounds in [sieve.bounds(&points, &curves)].into_iter().chain(sieve.takes_plain().then(singles)) {
                for (bound, &distance) in bounds.into_iter().zip(&distances) {
                    assert!(bound <= distance || distance > distances[0], "{bound} is above {distance}");
                    assert!(
                        ground == Ground::Globe || bound >= 0.999 * distance - 0.01,
                        "{bound} is far below {distance}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_continuous_distance_is_the_shortest_leash() {
    let rng = &mut Rng::seed_from_u64(3);
    let kernel = &mut Kernel::new(Backend::PORTABLE).edges(true);
    for round in 0..300 {
        let (dim, most) = ([1, 2, 3, 6][round % 4], if round % 50 == 1 { 900 } else { 30 });
        let a = Curve::walk(rng, dim, most, false);
        let mut b = Curve::walk(rng, dim, most, false);
        b.points.insert(0, a.points[0].clone());
        b.points.extend(a.points.last().cloned());
        if a.points.len() > 1 {
            let found = with_sets(&a, &b, |query, set| measured(kernel, &Metric::Frechet, query, set));
            assert!(can_walk(&a.points, &b.points, found * (1.0 + 1e-5) + 1e-7), "{found} is too short");
            assert!(found < 1e-7 || !can_walk(&a.points, &b.points, found * (1.0 - 1e-5)), "{found} is too long");
        }
        assert!(with_sets(&b, &b, |query, set| measured(kernel, &Metric::Frechet, query, set)) < 1e-12);
    }
}

#[test]
fn edges_agree_with_densified_parts_on_any_ground() {
    const STEPS: usize = 60;
    let rng = &mut Rng::seed_from_u64(4);
    for round in 0..150 {
        let (mut a, mut b, ground) = pair_for(rng, round, 2 + round % 2, 7);
        let has_gaps = round % 5 > 1;
        if has_gaps {
            (a, b) = (a.in_parts(rng), b.in_parts(rng));
        }
        let ((dense_a, step_a), (dense_b, step_b)) = (a.densified(STEPS, ground), b.densified(STEPS, ground));
        let points = |dense: &[(f64, Point)]| dense.iter().map(|it| it.1.clone()).collect::<Vec<_>>();
        let slack = step_a + step_b + 1e-7;
        let nearest = |from: &Curve, to: &[(f64, Point)]| -> Vec<f64> {
            from.points
                .iter()
                .map(|it| to.iter().map(|other| ground.distance(it, &other.1)).fold(f64::MAX, f64::min))
                .collect()
        };
        let (forward, backward) = (nearest(&a, &dense_b), nearest(&b, &dense_a));
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let both = || forward.iter().chain(&backward).copied();
        let kernel = &mut ground.kernel(Backend::PORTABLE).edges(true);
        with_sets(&a, &b, |query, set| {
            for (metric, dense) in [
                (Metric::Hausdorff, both().fold(0.0, f64::max)),
                (Metric::Min, both().fold(f64::MAX, f64::min)),
                (Metric::Chamfer, mean(&forward) + mean(&backward)),
                (Metric::Frechet, by_table(Metric::Frechet, &points(&dense_a), &points(&dense_b), ground)),
                (Metric::SubFrechet, by_table(Metric::SubFrechet, &points(&dense_a), &points(&dense_b), ground)),
            ] {
                let found = measured(kernel, &metric, query, set);
                // A discrete walk may take a step while the other jumps a gap, and a continuous one may not.
                let lead = if has_gaps && metric.coupling().is_some() { slack } else { 1e-7 };
                assert!(
                    found <= dense * (1.0 + 1e-5) + lead && found >= dense - slack,
                    "{round} {metric}: {found}, not {dense}"
                );
                let matching = kernel.matching(&metric, query, set).unwrap();
                assert_eq!(matching.partners.len(), a.points.len());
                let around = |dense: &[(f64, Point)], from: f64, to: f64| -> Vec<Point> {
                    let margin = 0.51 / STEPS as f64;
                    dense
                        .iter()
                        .filter(|it| it.0 > from - margin && it.0 < to + margin)
                        .map(|it| it.1.clone())
                        .collect()
                };
                assert_eq!(matching.decisive.is_some(), metric != Metric::Chamfer, "{round} {metric}");
                if let Some([of_query, of_set]) = matching.decisive_positions {
                    let (these, those) = (around(&dense_a, of_query, of_query), around(&dense_b, of_set, of_set));
                    let is_it = |distance: f64| (distance - found).abs() <= slack + 1e-5 * found;
                    assert!(
                        these.iter().any(|a| those.iter().any(|b| is_it(ground.distance(a, b)))),
                        "{round} {metric}"
                    );
                }
                if let Some(stretch) = matching.stretch {
                    let whole = if b.parts.is_empty() { Metric::Frechet } else { Metric::SubFrechet };
                    let again =
                        by_table(whole, &points(&dense_a), &around(&dense_b, stretch.start, stretch.end), ground);
                    assert!(
                        (again - found).abs() <= slack + 1e-5 * found,
                        "{round}: {stretch:?} is at {again}, not {found}"
                    );
                }
            }
        });
    }
}

#[test]
fn other_metrics_refuse_edges_and_long_vectors_have_an_order() {
    let (query, set) = (VecSet::new(&[0.0; 18], 9).unwrap(), VecSet::new(&[1.0; 27], 9).unwrap());
    assert_eq!(Metric::Dtw.distance(query, set), 9.0);
    assert!(Metric::Dtw.as_monotone().is_none() && Metric::Dtw.properties().is_symmetric);
    let kernel = &mut Kernel::new(Backend::PORTABLE).edges(true);
    assert!(kernel.distance(&Metric::Frechet, query, set).unwrap_err().to_string().contains("up to 8 dimensions"));
    for metric in [Metric::Dtw, Metric::Max, Metric::Mean, Metric::MaxSim] {
        assert!(kernel.distance(&metric, query, set).unwrap_err().to_string().contains("use frechet"));
    }
}
