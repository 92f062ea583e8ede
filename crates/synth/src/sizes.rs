use rand::{Rng, RngExt};

use crate::Shape;

/// A power law over a shape's set sizes: n has weight (n + 1)^-exponent.
/// The shift by 1 gives the shares of pairs and triples that real authors have.
#[derive(Clone)]
pub(crate) struct SizeLaw {
    smallest: usize,
    /// The chance of each size or a smaller one. The largest size has no entry: it takes what is left.
    cumulative: Vec<f64>,
}

impl SizeLaw {
    /// Finds the exponent that gives the shape's mean size by bisection, as the mean falls when the exponent grows.
    pub(crate) fn new(shape: Shape) -> Self {
        let weight = |size: usize, exponent: f64| (size as f64 + 1.0).powf(-exponent);
        let total = |exponent| shape.sizes().map(|size| weight(size, exponent)).sum::<f64>();
        let mean = |exponent| shape.sizes().map(|n| n as f64 * weight(n, exponent)).sum::<f64>() / total(exponent);

        let target = shape.vectors() as f64 / shape.sets() as f64;
        let (mut low, mut high) = (0.0, 16.0);
        for _ in 0..24 {
            let middle = f64::midpoint(low, high);
            if mean(middle) > target { low = middle } else { high = middle }
        }

        let (smallest, largest) = shape.sizes().into_inner();
        let total = total(low);
        let cumulative = (smallest..largest).scan(0.0, |sum, size| {
            *sum += weight(size, low) / total;
            Some(*sum)
        });
        Self { smallest, cumulative: cumulative.collect() }
    }

    pub(crate) fn draw(&self, rng: &mut impl Rng) -> usize {
        let chance: f64 = rng.random();
        self.smallest + self.cumulative.partition_point(|&sum| sum <= chance)
    }
}
