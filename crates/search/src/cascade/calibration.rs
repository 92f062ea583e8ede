//! How much patience buys how much recall in one segment. This is a stored form.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Metric;

/// Goes up with any change to the order of a tour or to the stopping rule. Other revisions vouch for nothing, so their
/// segments are swept until they are merged or compacted.
pub(super) const REVISION: u32 = 1;

/// A range of k that shares a calibration.
pub(super) struct Depth {
    pub k: usize,
    /// The best sets that an exploration watches. With fewer, their mean rank would be noisy.
    pub watched: usize,
}

pub(super) const DEPTHS: [Depth; 3] =
    [Depth { k: 10, watched: 16 }, Depth { k: 32, watched: 32 }, Depth { k: 100, watched: 100 }];

pub(super) const RUNGS: usize = 112;

pub(super) fn patience_at(rung: usize) -> f64 {
    1.06_f64.powi(rung as i32) * 0.1
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Calibration {
    pub(super) revision: u32,
    pub(super) groups: Vec<Group>,
}

/// What holds for queries of some sizes.
#[derive(Serialize, Deserialize)]
pub(super) struct Group {
    /// The least and the greatest.
    pub sizes: (usize, usize),
    /// By metric, depth and rung: the recall that is vouched for, in ten-thousandths. Rungs that add nothing are cut off.
    pub recalls: BTreeMap<String, Vec<Vec<u16>>>,
}

impl Calibration {
    pub fn is_current(&self) -> bool {
        self.revision == REVISION
    }

    /// The least patience that meets `recall`, or why there is none.
    pub(super) fn patience(&self, metric: Metric, class: usize, size: usize, recall: f64) -> Result<f64, &'static str> {
        if !self.is_current() {
            return Err("another release calibrated the segment");
        }
        let group = self.groups.iter().find(|group| (group.sizes.0..=group.sizes.1).contains(&size));
        let ladders = group.ok_or("few stored sets have the query's size")?.recalls.get(&metric.to_string());
        let ladder = ladders.and_then(|ladders| ladders.get(class)).ok_or("the metric is not calibrated")?;
        let rung = ladder.iter().position(|&vouched| f64::from(vouched) >= recall * 1e4);
        rung.map(patience_at).ok_or("the recall is past what was calibrated")
    }
}
