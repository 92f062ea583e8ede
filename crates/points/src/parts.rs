//! Cutting a query into compact parts.

use flyset_simd::lanes::{max, min};

/// Appends `count` parts of nearly equal size. Each cut is across the widest axis, so `count` is a power of two.
/// Parts are empty if the points are too few.
pub(crate) fn split<'a, T, P>(points: &'a mut [P], count: usize, parts: &mut Vec<&'a [P]>)
where
    T: Copy + Into<f64>,
    P: AsRef<[T]>,
{
    if count == 1 {
        return parts.push(points);
    }
    let along = |point: &P, axis: usize| -> f64 { point.as_ref()[axis].into() };
    let width = |axis: usize| {
        let values = points.iter().map(|point| along(point, axis));
        values.clone().fold(f64::NEG_INFINITY, max) - values.fold(f64::INFINITY, min)
    };
    let axes = points.first().map_or(0, |point| point.as_ref().len());
    let widest = (0..axes).max_by(|&a, &b| width(a).total_cmp(&width(b))).unwrap_or(0);
    let half = points.len().div_ceil(2);
    if half < points.len() {
        points.select_nth_unstable_by(half, |a, b| along(a, widest).total_cmp(&along(b, widest)));
    }
    let (low, high) = points.split_at_mut(half);
    split(low, count / 2, parts);
    split(high, count / 2, parts);
}
