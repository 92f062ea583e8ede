//! What the engines that stop early share: from what a sample of queries missed, to the stop threshold that meets a
//! recall.

mod outcome;
mod recall_curve;
mod stored;
mod usual;

pub(crate) use outcome::{Miss, Outcome};
pub(crate) use recall_curve::{FEWEST_QUERIES, groups_of};
pub(crate) use stored::{Calibration, DEPTHS, Depth, StopRule};
#[cfg(test)]
pub(crate) use stored::{THRESHOLDS, threshold};
pub(crate) use usual::{Contrast, Usual, ordinary_rows, scale_of, typical_of};

use crate::{Monotone, VecSets};

/// What a user asks to have calibrated.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub metric: &'a dyn Monotone,
    /// A sample of the user's queries, in the index's geometry. Without one, stored sets stand in, where they can.
    pub queries: Option<&'a VecSets>,
    pub seed: u64,
}
