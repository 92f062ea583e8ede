//! Which stop threshold buys how much recall in one segment. This is a stored form.

use std::collections::{BTreeMap, BTreeSet};

use flyset_store::{FileId, Snapshot, Transaction};
use serde::{Deserialize, Serialize};

use super::usual::Usual;
use crate::{Error, Monotone};

/// A range of k that shares a calibration.
pub struct Depth {
    /// The greatest k of the range.
    pub k: usize,
    /// The best sets that a probe watches. With fewer than 16, their mean rank would be noisy.
    pub watched: usize,
}

pub const DEPTHS: [Depth; 3] =
    [Depth { k: 10, watched: 16 }, Depth { k: 32, watched: 32 }, Depth { k: 100, watched: 100 }];

/// Recall is recorded at this many stop thresholds, from 0.1 to 64, which no useful search passes.
pub const THRESHOLDS: usize = 112;
const FIRST_THRESHOLD: f64 = 0.1;
/// Rounding up to a threshold costs a search at most this factor.
pub(super) const THRESHOLD_RATIO: f64 = 1.06;
/// Recalls are stored as whole ten-thousandths.
pub(super) const RECALL_SCALE: f64 = 1e4;

pub fn threshold(index: usize) -> f64 {
    THRESHOLD_RATIO.powi(index as i32) * FIRST_THRESHOLD
}

/// The recall that is promised at each threshold. It never falls, and thresholds that add nothing are cut off.
pub(super) type RecallCurve = Vec<u16>;

/// `REVISION` names an engine's order of candidates and its stopping rule, with the depths and thresholds above. A
/// stored calibration of another revision says nothing.
#[derive(Clone, Serialize, Deserialize)]
pub struct Calibration<const REVISION: u32> {
    pub revision: u32,
    pub groups: Vec<SizeGroup>,
}

/// What holds for queries of some sizes. Groups that name the same metric do not overlap.
#[derive(Clone, Serialize, Deserialize)]
pub struct SizeGroup {
    /// The least and the greatest.
    pub sizes: (usize, usize),
    /// By metric, and then by depth.
    pub recalls: BTreeMap<String, Vec<RecallCurve>>,
    /// Likewise. Formats 1 and 2 lack it, and take every query for a usual one.
    #[serde(default)]
    pub usual: BTreeMap<String, Vec<Option<Usual>>>,
}

/// When a probe may stop.
#[derive(Clone, Copy)]
pub struct StopRule {
    /// That of a query like those that calibration saw.
    pub threshold: f64,
    pub usual: Option<Usual>,
}

impl<const REVISION: u32> Default for Calibration<REVISION> {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl<const REVISION: u32> Calibration<REVISION> {
    pub fn new(groups: Vec<SizeGroup>) -> Self {
        Self { revision: REVISION, groups }
    }

    pub fn read(snapshot: &Snapshot, file: &FileId) -> Result<Self, Error> {
        let json = snapshot.blob(file)?;
        serde_json::from_slice(json.as_ref()).map_err(|error| Error::damaged(json.path(), error))
    }

    pub fn write(&self, transaction: &Transaction) -> Result<FileId, Error> {
        let mut file = transaction.new_file("calibration")?;
        file.write_with(|file| Ok(serde_json::to_writer(file, self)?))?;
        let (id, _) = file.finish()?;
        Ok(id)
    }

    pub fn is_current(&self) -> bool {
        self.revision == REVISION
    }

    /// The metrics that it is in force for.
    pub fn metrics(&self) -> Vec<String> {
        let names: BTreeSet<&String> = self.groups_in_force().iter().flat_map(|group| group.recalls.keys()).collect();
        names.into_iter().cloned().collect()
    }

    /// What is in force for one metric.
    pub fn of(&self, metric: &str) -> Self {
        Self::new(self.groups_of_metrics(|name| name == metric))
    }

    /// All of `fresh`, and what is still in force here for other metrics.
    pub fn updated_by(&self, mut fresh: Self) -> Self {
        let replaced = fresh.metrics();
        fresh.groups.extend(self.groups_of_metrics(|name| !replaced.contains(name)));
        fresh
    }

    fn groups_of_metrics(&self, is_wanted: impl Fn(&String) -> bool) -> Vec<SizeGroup> {
        let mut groups = self.groups_in_force().to_vec();
        for group in &mut groups {
            group.recalls.retain(|metric, _| is_wanted(metric));
            group.usual.retain(|metric, _| is_wanted(metric));
        }
        groups.retain(|group| !group.recalls.is_empty());
        groups
    }

    /// The rule with the least threshold that meets `recall` for a query of `size` vectors, or why there is none.
    pub fn stop_rule(
        &self,
        metric: &dyn Monotone,
        depth: usize,
        size: usize,
        recall: f64,
    ) -> Result<StopRule, &'static str> {
        const UNCALIBRATED: &str = "the metric is not calibrated";
        if !self.is_current() {
            return Err("another release calibrated the segment");
        }
        let key = metric.calibration_key().ok_or(UNCALIBRATED)?;
        let mut of_metric = self.groups.iter().filter_map(|it| Some((it, it.recalls.get(&key)?))).peekable();
        if of_metric.peek().is_none() {
            return Err(UNCALIBRATED);
        }
        let group = of_metric.find(|(group, _)| (group.sizes.0..=group.sizes.1).contains(&size));
        let (group, curves) = group.ok_or("few calibration queries had the query's size")?;
        let curve = curves.get(depth).ok_or("k is past what was calibrated")?;
        let index = curve.iter().position(|&promised| f64::from(promised) >= recall * RECALL_SCALE);
        let threshold = index.map(threshold).ok_or("the recall is past what was calibrated")?;
        let usual = group.usual.get(&key).and_then(|by_depth| *by_depth.get(depth)?);
        Ok(StopRule { threshold, usual })
    }

    fn groups_in_force(&self) -> &[SizeGroup] {
        if self.is_current() { &self.groups } else { &[] }
    }
}
