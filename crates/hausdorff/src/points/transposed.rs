//! Points laid out for one backend's lanes, and running a loop on that backend.

use flyset_simd::{
    Backend,
    lanes::{Floats, Simd, Task, dispatch},
};

/// Points in groups that fill a vector: the first coordinate of each, then the second, and so on. The last group
/// repeats the last point, which no minimum or maximum notices.
#[derive(Clone, Debug)]
pub(super) struct Transposed {
    backend: Backend,
    pub dim: usize,
    pub len: usize,
    /// The points in a group.
    pub width: usize,
    pub values: Vec<f64>,
}

impl Transposed {
    pub fn in_order(backend: Backend, points: &[f64], dim: usize) -> Self {
        Self::new(backend, points, dim, 0..points.len() / dim)
    }

    /// In an order in which any few points that follow one another come from all over the set.
    pub fn scattered(backend: Backend, points: &[f64], dim: usize) -> Self {
        Self::new(backend, points, dim, scattered(points.len() / dim))
    }

    fn new(backend: Backend, points: &[f64], dim: usize, mut order: impl Iterator<Item = usize>) -> Self {
        let width = dispatch(backend, CountLanes);
        let len = points.len() / dim;
        let mut values = vec![0.0; len.next_multiple_of(width) * dim];
        let mut point = 0;
        for group in values.chunks_exact_mut(width * dim) {
            for lane in 0..width {
                point = order.next().unwrap_or(point);
                for (axis, &value) in points[point * dim..][..dim].iter().enumerate() {
                    group[axis * width + lane] = value;
                }
            }
        }
        Self { backend, dim, len, width, values }
    }

    /// Runs `task` with the lanes that these points were laid out for.
    #[inline]
    pub fn dispatch<T: Task>(&self, task: T) -> T::Output {
        dispatch(self.backend, task)
    }
}

/// Asks a backend how many points fill one of its vectors.
struct CountLanes;

impl Task for CountLanes {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> usize {
        S::F64s::LANES
    }
}

/// Every number under `len` once, in steps of the golden ratio, which leave no large gap at any time.
#[inline]
pub(super) fn scattered(len: usize) -> impl Iterator<Item = usize> {
    const GOLDEN_SHARE: f64 = 0.618_033_988_749_895;
    let mut step = (len as f64 * GOLDEN_SHARE) as usize;
    while greatest_common_divisor(len, step) > 1 {
        step += 1;
    }
    let next = move |&at: &usize| Some(if at + step >= len { at + step - len } else { at + step });
    std::iter::successors(Some(0), next).take(len)
}

fn greatest_common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
