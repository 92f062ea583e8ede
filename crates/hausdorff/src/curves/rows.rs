//! A small table of the discrete Fréchet distance with free ends, row by row. Where few cells of a row are within the limit, this is
//! quicker than diagonals, whose every step waits for the stores of the one before. The two give the same bits.

use flyset_simd::lanes::{max, min};

use super::wavefront::Cell;

/// The last cell of the best walk, unless its square is past `limit`. Of equally good ones it is the first.
#[inline]
pub(super) fn fill<const DIM: usize>(query: &[f64], set: &[f64], limit: f64, row: &mut Vec<f64>) -> Option<Cell> {
    let set = set.as_chunks::<DIM>().0;
    row.clear();
    row.resize(set.len(), 0.0);
    let row = &mut row[..set.len()];
    let mut live = 0..set.len();
    let mut corner = 0.0;
    for point in query.as_chunks::<DIM>().0 {
        let square = |other: &[f64; DIM]| {
            (0..DIM).fold(0.0, |sum, axis| sum + (point[axis] - other[axis]) * (point[axis] - other[axis]))
        };
        let mut left = f64::INFINITY;
        let mut end = set.len().min(live.end + 1);
        for (cell, other) in row[live.start..end].iter_mut().zip(&set[live.start..end]) {
            let above = min(*cell, corner);
            corner = *cell;
            left = max(min(above, left), square(other));
            *cell = left;
        }
        while left <= limit && end < set.len() {
            left = max(left, square(&set[end]));
            row[end] = left;
            end += 1;
        }
        let filled = &row[live.start..end];
        let first = filled.iter().position(|&value| value <= limit)?;
        let last = filled.iter().rposition(|&value| value <= limit)?;
        live = live.start + first..live.start + last + 1;
        corner = f64::INFINITY;
    }
    let cells = live.map(|column| Cell { query: query.len() / DIM - 1, set: column, value: row[column] });
    cells.min_by(|a, b| a.value.total_cmp(&b.value))
}
