//! Copies of a corpus of points, side by side.

use anyhow::Result;
use flyset::{VecSet, VecSets};

use crate::{boxes::BoundingBox, lab::Lab};

/// The copies, and how many of them make a row.
pub const TILES: usize = 10;
const TILES_IN_ROW: usize = 5;
/// From one tile to the next, in widths of the corpus, so that tiles do not touch.
const TILE_PITCH: f64 = 1.05;

/// Makes that synthetic corpus, which lasts while `work` runs. The queries are dealt out among the copies.
pub fn with_tiles<T>(lab: &Lab<'_>, work: impl FnOnce(&Lab<'_>) -> Result<T>) -> Result<T> {
    let corpus = lab.corpus;
    let whole = &BoundingBox::new(VecSet::from_finite(corpus.values(), corpus.dim())?);
    let mut queries = VecSets::new(corpus.dim())?;
    for (at, query) in corpus.queries.iter().enumerate() {
        queries.push(onto_tile(query, at % TILES, whole)?.set(0))?;
    }
    let sets = (0..TILES).flat_map(|tile| corpus.sets().map(move |set| onto_tile(set, tile, whole)));
    lab.setup.with_sets("tiled", sets, &queries, work)
}

/// A copy of `set` on that tile. `whole` is the box of the corpus.
fn onto_tile(set: VecSet<'_>, tile: usize, whole: &BoundingBox) -> Result<VecSets> {
    let right = (tile % TILES_IN_ROW) as f64 * TILE_PITCH * whole.width(0);
    let up = (tile / TILES_IN_ROW) as f64 * TILE_PITCH * whole.width(1);
    let mut values = set.values().to_vec();
    for point in values.chunks_exact_mut(set.dim()) {
        point[0] += right as f32;
        point[1] += up as f32;
    }
    Ok(VecSets::from_lengths(values, set.dim(), &[set.len()])?)
}
