use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{
    error::{Error, whole_rows},
    placement,
    window::{ROUNDING, Window},
};

/// One landmark in this many is a direction, beyond the axes. Where sets lie on top of one another, pivots tell more.
const LANDMARKS_PER_DIRECTION: usize = 4;
/// Landmarks that are worked out together, in arrays that the compiler turns into vectors.
const LANES: usize = 4;

/// The distance that a [`Window`] bounds from below.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// The farthest that a point of either set is from the other set.
    Hausdorff,
    /// The farthest that a point of the query is from the set.
    Forward,
    /// The farthest that a point of the set is from the query.
    Backward,
    /// The distance between the two nearest points.
    Gap,
}

/// Directions and pivots, by which a set of points is described in a few numbers: its features.
///
/// The first `dim` features are the least coordinates of the set, and the next `dim` are minus its greatest.
#[derive(Clone, Debug)]
pub struct Landmarks {
    dim: usize,
    directions: Family,
    pivots: Family,
}

/// Landmarks of one kind.
#[derive(Clone, Debug)]
struct Family {
    len: usize,
    /// In groups of [`LANES`], padded with zeros: the first coordinate of each, then the second, and so on.
    groups: Vec<[f64; LANES]>,
}

#[allow(clippy::len_without_is_empty, reason = "the axes are always among them")]
impl Landmarks {
    /// Places `count` landmarks, or two for each axis if that is more, to suit the points that lie end to end in
    /// `sample`. They give valid bounds for any other points too.
    pub fn fit(sample: &[f64], dim: usize, count: usize, seed: u64) -> Result<Self, Error> {
        whole_rows(sample, dim)?;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let further = count.saturating_sub(2 * dim);
        // A line has no other directions than its axis.
        let further_directions = if dim == 1 { 0 } else { further / LANDMARKS_PER_DIRECTION };
        let directions = placement::directions(dim, 2 * dim + further_directions, &mut rng);
        let pivots = placement::pivots(sample, dim, further - further_directions, &mut rng);
        Ok(Self { dim, directions: Family::new(&directions, dim), pivots: Family::new(&pivots, dim) })
    }

    /// All that [`from_values`](Self::from_values) needs: the number of directions, then those, then the pivots.
    pub fn to_values(&self) -> Vec<f64> {
        let points = self.directions.points(self.dim).chain(self.pivots.points(self.dim));
        [self.directions.len as f64].into_iter().chain(points).collect()
    }

    /// Restores landmarks.
    pub fn from_values(dim: usize, values: &[f64]) -> Result<Self, Error> {
        let malformed = Error::Malformed { what: "the landmarks" };
        let (&direction_count, points) = values.split_first().ok_or(malformed.clone())?;
        let direction_count = direction_count as usize;
        if !(2 * dim..=whole_rows(points, dim)?).contains(&direction_count) {
            return Err(malformed);
        }
        let (directions, pivots) = points.split_at(direction_count * dim);
        Ok(Self { dim, directions: Family::new(directions, dim), pivots: Family::new(pivots, dim) })
    }

    /// The number of features of a set.
    pub fn len(&self) -> usize {
        self.directions.len + self.pivots.len
    }

    /// Appends the features of the set whose points lie end to end in `points`.
    pub fn describe(&self, points: &[f64], features: &mut Vec<f64>) -> Result<(), Error> {
        whole_rows(points, self.dim)?;
        self.fold(points, features, |a, b| if a < b { a } else { b });
        Ok(())
    }

    /// Prepares the query whose points lie end to end in `points`.
    pub fn window(&self, points: &[f64], bound: Bound) -> Result<Window, Error> {
        let mut own = Vec::with_capacity(self.len());
        if bound == Bound::Gap {
            whole_rows(points, self.dim)?;
            self.fold(points, &mut own, |a, b| if a > b { a } else { b });
        } else {
            self.describe(points, &mut own)?;
        }
        // The rounding of a position along a direction grows with the size of the point, and that of a distance from a
        // pivot with the distance. A set's point that matters is within the distance of one of the query's.
        let size = points.iter().fold(0.0, |size, value| value.abs().max(size));
        let slack = |value: f64| ROUNDING * (size + value.abs()) + f64::MIN_POSITIVE.sqrt();
        let mut floors: Vec<f64> = own.iter().map(|&value| value - slack(value)).collect();
        let mut ceilings: Vec<f64> = own.iter().map(|&value| value + slack(value)).collect();
        match bound {
            Bound::Hausdorff => {}
            Bound::Forward | Bound::Gap => floors.fill(f64::NEG_INFINITY),
            Bound::Backward => ceilings.fill(f64::INFINITY),
        }
        Ok(Window::new(floors, ceilings))
    }

    /// Appends, for each landmark, the one of its values at `points` that `pick` keeps.
    #[inline(always)]
    fn fold(&self, points: &[f64], values: &mut Vec<f64>, pick: impl Fn(f64, f64) -> f64 + Copy) {
        // The plane and space get copies of the loops in which the dimension is a constant.
        match self.dim {
            2 => self.fold_in(2, points, values, pick),
            3 => self.fold_in(3, points, values, pick),
            dim => self.fold_in(dim, points, values, pick),
        }
    }

    #[inline(always)]
    fn fold_in(&self, dim: usize, points: &[f64], values: &mut Vec<f64>, pick: impl Fn(f64, f64) -> f64 + Copy) {
        self.directions.fold(dim, points, values, pick, |direction, value| direction * value);
        let first_pivot = values.len();
        self.pivots.fold(dim, points, values, pick, |pivot, value| (pivot - value) * (pivot - value));
        values[first_pivot..].iter_mut().for_each(|squared| *squared = squared.sqrt());
    }
}

impl Family {
    fn new(points: &[f64], dim: usize) -> Self {
        let len = points.len() / dim;
        let mut groups = vec![[0.0; LANES]; len.div_ceil(LANES) * dim];
        for (at, &value) in points.iter().enumerate() {
            let number = at / dim;
            let axis = at % dim;
            groups[number / LANES * dim + axis][number % LANES] = value;
        }
        Self { len, groups }
    }

    /// Their coordinates, landmark by landmark.
    fn points(&self, dim: usize) -> impl Iterator<Item = f64> {
        let numbers = 0..self.len;
        numbers
            .flat_map(move |number| (0..dim).map(move |axis| self.groups[number / LANES * dim + axis][number % LANES]))
    }

    /// A landmark's value at a point is the sum of `term` over their coordinates.
    #[inline(always)]
    fn fold(
        &self,
        dim: usize,
        points: &[f64],
        values: &mut Vec<f64>,
        pick: impl Fn(f64, f64) -> f64,
        term: impl Fn(f64, f64) -> f64,
    ) {
        let end = values.len() + self.len;
        for group in self.groups.chunks_exact(dim) {
            let values_at = |point: &[f64]| {
                let mut sums = [0.0; LANES];
                for axis in 0..dim {
                    sums = std::array::from_fn(|lane| sums[lane] + term(group[axis][lane], point[axis]));
                }
                sums
            };
            let mut kept = values_at(points);
            for point in points.chunks_exact(dim) {
                let next = values_at(point);
                kept = std::array::from_fn(|lane| pick(kept[lane], next[lane]));
            }
            values.extend(kept);
        }
        values.truncate(end);
    }
}
