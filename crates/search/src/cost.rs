//! What the stages of a build cost, so that calibration can keep to a budget.
//!
//! The costs are modelled from counts of work and never timed, because the same sets and seed must give the same
//! files. The constants were fitted to one core of an AMD Zen 5 with the AVX2 backend, at dimensions from 16 to 1,024.

/// About a nanosecond of one core.
pub(crate) type Cost = f64;

/// Checking one value of the input, and writing it to disk.
const COPYING_PER_VALUE: Cost = 6.0;
/// Encoding and sketching one vector, and each of its coordinates.
const ENCODING_PER_VECTOR: Cost = 300.0;
const ENCODING_PER_VALUE: Cost = 11.0;
/// Learning a sketcher, for each sampled value and each principal component.
const LEARNING_PER_PRODUCT: Cost = 0.3;
/// A sketch has about this many coordinates, or the dimension if that is less.
const SKETCH_WIDTH: usize = 127;
/// Assigning one entry to its cell, and each product of a sketch's coordinate with a centre's.
const GROUPING_PER_ENTRY: Cost = 400.0;
const GROUPING_PER_PRODUCT: Cost = 0.012;
/// The entries that k-means assigns while it learns, for each cell.
const TRAINING_ENTRIES_PER_CELL: usize = 240;
/// One vector's activation of one bit of a hash code, and each of the products in that.
const HASHING_PER_BIT: Cost = 1.0;
const HASHING_PER_PRODUCT: Cost = 0.018;

/// Setting up one calibration query and reading off its outcomes, and preparing each of its values.
const PREPARING_PER_QUERY: Cost = 15_000.0;
const PREPARING_PER_VALUE: Cost = 35.0;
/// Scoring one sketch, and handing out one set.
const SCORING_PER_SKETCH: Cost = 3.0;
const STREAMING_PER_SET: Cost = 25.0;
/// One code against up to four query vectors, and each of its bytes.
const BOUNDING_PER_TILE: Cost = 7.0;
const BOUNDING_PER_BYTE: Cost = 0.02;
/// Summarising one set, and reducing it by each metric.
const SUMMARY_PER_SET: Cost = 45.0;
const REDUCTION_PER_SET: Cost = 7.0;
/// In a joint pass: one code against one query vector, and each of its bytes.
const JOINT_PER_PAIR: Cost = 0.25;
const JOINT_PER_BYTE: Cost = 0.012;
/// One query's part in unpacking one byte of a code for its round, and its floors for one set.
const UNPACKING_PER_BYTE: Cost = 0.008;
const FLOORS_PER_SET: Cost = 8.0;
/// Offering one set to one candidate pool.
const POOLING_PER_SET: Cost = 15.0;

pub(crate) fn copying(vectors: usize, dim: usize) -> Cost {
    COPYING_PER_VALUE * vectors as f64 * dim as f64
}

pub(crate) fn encoding(vectors: usize, dim: usize) -> Cost {
    vectors as f64 * (ENCODING_PER_VECTOR + ENCODING_PER_VALUE * dim as f64)
}

pub(crate) fn learning_sketches(samples: usize, dim: usize) -> Cost {
    LEARNING_PER_PRODUCT * samples as f64 * (dim * dim.min(SKETCH_WIDTH)) as f64
}

pub(crate) fn grouping(entries: usize, cells: usize, dim: usize) -> Cost {
    let assigned = entries + TRAINING_ENTRIES_PER_CELL * cells;
    assigned as f64 * (GROUPING_PER_ENTRY + GROUPING_PER_PRODUCT * (cells * dim.min(SKETCH_WIDTH)) as f64)
}

/// Training on a vector costs about as much as hashing it.
pub(crate) fn hashing(vectors: usize, bits: usize, dim: usize) -> Cost {
    vectors as f64 * bits as f64 * (HASHING_PER_BIT + HASHING_PER_PRODUCT * dim as f64)
}

pub(crate) fn preparing(query_len: usize, dim: usize) -> Cost {
    PREPARING_PER_QUERY + PREPARING_PER_VALUE * (query_len * dim) as f64
}

pub(crate) fn selecting(sketches: usize, sets: usize) -> Cost {
    SCORING_PER_SKETCH * sketches as f64 + STREAMING_PER_SET * sets as f64
}

pub(crate) fn bounding(codes: usize, code_len: usize, query_len: usize) -> Cost {
    codes as f64 * query_len.div_ceil(4) as f64 * (BOUNDING_PER_TILE + BOUNDING_PER_BYTE * code_len as f64)
}

pub(crate) fn passing_jointly(sets: usize, codes: usize, code_len: usize, query_len: usize) -> Cost {
    let multiplying = query_len as f64 * (JOINT_PER_PAIR + JOINT_PER_BYTE * code_len as f64);
    let unpacking = UNPACKING_PER_BYTE * code_len as f64;
    codes as f64 * (multiplying + unpacking) + FLOORS_PER_SET * sets as f64
}

pub(crate) fn reducing(sets: usize, metrics: usize) -> Cost {
    sets as f64 * (SUMMARY_PER_SET + REDUCTION_PER_SET * metrics as f64)
}

pub(crate) fn pooling(sets: usize, pools: usize) -> Cost {
    POOLING_PER_SET * sets as f64 * pools as f64
}
