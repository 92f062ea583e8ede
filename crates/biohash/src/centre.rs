//! The point from which BioHash measures directions.

use crate::grid;

/// How far the centre may lie from the sample's median, in median distances of a vector from that median.
///
/// Seen from the origin, data far from it all points one way and gets one code, so the centre must follow the data.
/// But text embeddings, which lie around the origin, lose recall when they are centred fully.
const SLACK: f64 = 0.5;

/// The point between the origin and the median of `vectors` that is as near the origin as [`SLACK`] allows.
/// Medians keep outliers from moving it.
pub(crate) fn centre(vectors: &[&[f32]]) -> Vec<f32> {
    let column = |coordinate: usize| vectors.iter().map(move |vector| f64::from(vector[coordinate]));
    let middle: Vec<f64> = (0..vectors[0].len()).map(|coordinate| median(column(coordinate))).collect();
    let distance = |vector: &&[f32]| vector.iter().zip(&middle).map(|(&x, m)| (f64::from(x) - m).powi(2)).sum::<f64>();
    let slack = SLACK * median(vectors.iter().map(distance)).sqrt();
    let length = grid::length(&middle);
    let share = if length > slack { 1.0 - slack / length } else { 0.0 };
    middle.iter().map(|m| (m * share) as f32).collect()
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}
