//! Building the structures of one segment: directions and pivots, every set's projections, and the tree over those.

use std::ops::Range;

use flyset_points::{Landmarks, TreeParts};
use flyset_store::{Array, Transaction};
use rayon::prelude::*;

use crate::{
    Error, Stage,
    content::{Sets, choose, write_array},
    format::PointsFiles,
    progress::Reporter,
};

/// The points among which pivots are placed: some dozens for each.
const PIVOT_SAMPLE: usize = 4096;
/// A projection takes a byte and a half for each set, so one for every this many float32 bytes of an average set keeps
/// the tree to a quarter of the vectors.
const BYTES_PER_PROJECTION: usize = 6;
/// Beyond this, reading more projections takes longer than measuring the sets that they would rule out.
const MOST_PROJECTIONS: usize = 64;
/// The points that one step describes, and one thread at a time, unless one set has more.
const POINTS_PER_STEP: usize = 1 << 20;
const POINTS_PER_TASK: usize = 1 << 13;

pub(crate) fn build(
    transaction: &Transaction,
    sets: &Sets,
    seed: u64,
    reporter: &mut Reporter<'_>,
) -> Result<PointsFiles, Error> {
    reporter.report(Stage::Sketching, 0, sets.len())?;
    let landmarks = fit_landmarks(sets, seed)?;

    // The projections wait in a file, which is never committed, so that they need no memory.
    let mut spool = transaction.new_file("spool")?;
    for step in sets.runs(0..sets.len(), POINTS_PER_STEP) {
        reporter.report(Stage::Sketching, step.start, sets.len())?;
        let tasks = sets.runs(step, POINTS_PER_TASK).into_par_iter().map(|rows| project(sets, rows, &landmarks));
        for projections in tasks.collect::<Result<Vec<_>, _>>()? {
            spool.write_slice(&projections)?;
        }
    }
    let (_, projections) = spool.finish()?;
    let projections: Array<f64> = projections.cast()?;

    reporter.report(Stage::Grouping, 0, 1)?;
    let tree = TreeParts::build(&projections, landmarks.len())?;
    Ok(PointsFiles {
        landmarks: write_array(transaction, "landmarks", &landmarks.to_values())?.0,
        nodes: write_array(transaction, "tree-nodes", &tree.nodes)?.0,
        codes: write_array(transaction, "tree-codes", &tree.codes)?.0,
        rows: write_array(transaction, "tree-rows", &tree.rows)?.0,
    })
}

fn fit_landmarks(sets: &Sets, seed: u64) -> Result<Landmarks, Error> {
    let mut sample = Vec::new();
    let mut buffer = Vec::new();
    for point in choose(PIVOT_SAMPLE, sets.vector_count(), seed) {
        sample.extend_from_slice(sets.coordinates(point..point + 1, &mut buffer));
    }
    let set_bytes = sets.vector_count() * sets.dim() * size_of::<f32>() / sets.len();
    let count = (set_bytes / BYTES_PER_PROJECTION).min(MOST_PROJECTIONS);
    let space = sets.space();
    Ok(Landmarks::fit(space.embed(&sample, &mut buffer), space.euclidean_dim(sets.dim()), count, seed)?)
}

/// The projections of these sets, end to end.
fn project(sets: &Sets, rows: Range<usize>, landmarks: &Landmarks) -> Result<Vec<f64>, Error> {
    let mut projections = Vec::with_capacity(rows.len() * landmarks.len());
    let mut widened = Vec::new();
    let mut embedded = Vec::new();
    for row in rows {
        let points = sets.coordinates(sets.span(row as u32), &mut widened);
        landmarks.describe(sets.space().embed(points, &mut embedded), &mut projections)?;
    }
    Ok(projections)
}
