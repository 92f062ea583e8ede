//! Resampling as Pillow does it: first along rows, then along columns, and to 8 bits after each.
//!
//! Only the window that is wanted is worked out, so a thin strip never becomes a huge picture on its way to a crop.

/// How pixels are mixed. When a picture shrinks, the filter widens with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// A triangle.
    Bilinear,
    /// The Catmull-Rom spline.
    Bicubic,
}

impl Filter {
    fn radius(self) -> f64 {
        match self {
            Self::Bilinear => 1.0,
            Self::Bicubic => 2.0,
        }
    }

    fn weight(self, distance: f64) -> f64 {
        match self {
            _ if distance >= self.radius() => 0.0,
            Self::Bilinear => 1.0 - distance,
            Self::Bicubic if distance < 1.0 => (1.5 * distance - 2.5) * distance * distance + 1.0,
            Self::Bicubic => -0.5 * (((distance - 5.0) * distance + 8.0) * distance - 4.0),
        }
    }
}

/// The run of old pixels that makes one new pixel.
struct Taps {
    first: usize,
    weights: Vec<f32>,
}

/// Those for the middle `kept` of `new` pixels, which are made from `old`.
fn taps(old: usize, new: usize, kept: usize, filter: Filter) -> Vec<Taps> {
    let scale = old as f64 / new as f64;
    let widening = scale.max(1.0);
    let reach = filter.radius() * widening;
    let of_pixel = |at: usize| {
        let centre = (at as f64 + 0.5) * scale;
        let first = (centre - reach + 0.5) as usize;
        let end = old.min((centre + reach + 0.5) as usize);
        let weights = (first..end).map(|tap| filter.weight((tap as f64 + 0.5 - centre).abs() / widening));
        let total: f64 = weights.clone().sum();
        Taps { first, weights: weights.map(|weight| (weight / total) as f32).collect() }
    };
    ((new - kept) / 2..).take(kept).map(of_pixel).collect()
}

/// No size is 0, and `kept` is within `new`.
pub(crate) fn resample(pixels: &[u8], old: [usize; 2], new: [usize; 2], kept: [usize; 2], filter: Filter) -> Vec<u8> {
    let [along_rows, along_columns] = [0, 1].map(|axis| taps(old[axis], new[axis], kept[axis], filter));
    let rounded = |sum: f32| (sum + 0.5) as u8;
    let top = along_columns[0].first;
    let bottom = along_columns.last().map_or(top, |last| last.first + last.weights.len());

    let mut narrowed = Vec::with_capacity(3 * kept[0] * (bottom - top));
    for row in pixels.as_chunks::<3>().0.chunks_exact(old[0]).take(bottom).skip(top) {
        for Taps { first, weights } in &along_rows {
            let mut sums = [0.0; 3];
            for (pixel, weight) in row[*first..].iter().zip(weights) {
                sums = [0, 1, 2].map(|channel| sums[channel] + weight * f32::from(pixel[channel]));
            }
            narrowed.extend(sums.map(rounded));
        }
    }

    let mut result = Vec::with_capacity(3 * kept[0] * kept[1]);
    for Taps { first, weights } in &along_columns {
        let mut sums = vec![0.0; 3 * kept[0]];
        for (row, weight) in narrowed.chunks_exact(sums.len()).skip(first - top).zip(weights) {
            sums.iter_mut().zip(row).for_each(|(sum, &sample)| *sum += weight * f32::from(sample));
        }
        result.extend(sums.into_iter().map(rounded));
    }
    result
}
