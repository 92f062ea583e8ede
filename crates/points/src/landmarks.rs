use flyset_simd::lanes::{max, min};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{
    edges::Edges,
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
    /// The distance between the two farthest points.
    Span,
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
        self.fold(points, features, min);
        Ok(())
    }

    /// Prepares the query whose points lie end to end in `points`.
    pub fn window(&self, points: &[f64], bound: Bound) -> Result<Window, Error> {
        whole_rows(points, self.dim)?;
        let least = || self.extremes(points, min);
        let greatest = || self.extremes(points, max);
        let (floors, ceilings) = match bound {
            Bound::Hausdorff => {
                let least = least();
                (least.clone(), least)
            }
            Bound::Forward => (vec![f64::NEG_INFINITY; self.len()], least()),
            Bound::Backward => (least(), vec![f64::INFINITY; self.len()]),
            Bound::Gap => (vec![f64::NEG_INFINITY; self.len()], greatest()),
            Bound::Span => (greatest(), least()),
        };
        Ok(widened(floors, ceilings, points))
    }

    /// Makes a window hold for the distances from vertices to edges. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn allow_for(&self, edges: Edges, window: &mut Window) {
        edges.widen(window, self.directions.len);
    }

    /// One whose ceilings are the means of the landmarks over `points`.
    pub(crate) fn mean_window(&self, points: &[f64]) -> Result<Window, Error> {
        let count = whole_rows(points, self.dim)?;
        let mut means = Vec::with_capacity(self.len());
        // A pivot gives the root of the mean square, which is no less than the mean distance.
        let add = |sum, value| sum + value;
        self.fold(points, &mut means, add);
        let (directions, pivots) = means.split_at_mut(self.directions.len);
        directions.iter_mut().for_each(|sum| *sum /= count as f64);
        pivots.iter_mut().for_each(|root| *root /= (count as f64).sqrt());
        // The rounding of a sum grows with its terms.
        let size = points.iter().fold(0.0, |size, value| value.abs().max(size));
        means.iter_mut().for_each(|mean| *mean += f64::EPSILON * (count * self.dim) as f64 * (size + mean.abs()));
        Ok(widened(vec![f64::NEG_INFINITY; self.len()], means, points))
    }

    fn extremes(&self, points: &[f64], pick: impl Fn(f64, f64) -> f64 + Copy) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.len());
        self.fold(points, &mut values, pick);
        values
    }

    /// Appends, for each landmark, what `pick` makes of its values at `points`, two at a time.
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

/// The window of `points`, with room for rounding.
fn widened(mut floors: Vec<f64>, mut ceilings: Vec<f64>, points: &[f64]) -> Window {
    // The rounding of a position along a direction grows with the size of the point, and that of a distance from a
    // pivot with the distance. A set's point that matters is within the distance of one of the query's.
    let size = points.iter().fold(0.0, |size, value| value.abs().max(size));
    let slack = |value: f64| ROUNDING * (size + value.abs()) + f64::MIN_POSITIVE.sqrt();
    floors.iter_mut().for_each(|floor| *floor -= slack(*floor));
    ceilings.iter_mut().for_each(|ceiling| *ceiling += slack(*ceiling));
    Window::new(floors, ceilings)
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
            for point in points[dim..].chunks_exact(dim) {
                let next = values_at(point);
                kept = std::array::from_fn(|lane| pick(kept[lane], next[lane]));
            }
            values.extend(kept);
        }
        values.truncate(end);
    }
}
