//! Calibrating a metric after the build.

use std::{ops::ControlFlow, sync::Arc, time::Duration};

use flyset_store::{NextLog, Transaction};

use super::{calibrations::write_sample, folder::Folder, rewrite::next_manifest};
use crate::{
    Error, Index, Metric, Monotone, Progress, Stage, VecSets,
    calibration::{FEWEST_QUERIES, Request},
    format::AskedCalibration,
    progress::Reporter,
    query::Prepared,
};

impl Index {
    /// Finds how soon [`Method::Auto`](crate::Method::Auto) may stop by `metric`, and stores that as one atomic commit.
    /// This index then moves on to that commit.
    ///
    /// It is for a metric of your own, which needs a [`Monotone::calibration_name`], and for a built-in one that the
    /// build's budget did not reach. It takes about as long as 1,600 exact searches.
    ///
    /// The index remembers it. A built-in metric is calibrated again in each later merge. One of your own cannot be, so
    /// a merged segment takes over what was found in the largest of its parts.
    pub fn calibrate(&mut self, metric: &dyn Monotone) -> Result<(), Error> {
        self.calibrate_with(metric, None, |_| ControlFlow::Continue(()))
    }

    /// The same for queries that are unlike the stored sets, from a sample of 30 or more. A few hundred let `auto` stop
    /// sooner. An index of long sets is calibrated only in this way. The index keeps the sample, for its merges.
    pub fn calibrate_on(&mut self, metric: &dyn Monotone, queries: &VecSets) -> Result<(), Error> {
        self.calibrate_with(metric, Some(queries), |_| ControlFlow::Continue(()))
    }

    /// As [`calibrate`](Self::calibrate), or with `queries` as [`calibrate_on`](Self::calibrate_on). It calls
    /// `on_progress` now and then, which may break to cancel the work.
    pub fn calibrate_with(
        &mut self,
        metric: &dyn Monotone,
        queries: Option<&VecSets>,
        mut on_progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let folder = Folder::new(self.clone());
        *self = calibrate(&folder, Duration::ZERO, metric, queries, &mut Reporter(&mut on_progress))?;
        Ok(())
    }
}

pub(crate) fn calibrate(
    folder: &Arc<Folder>,
    wait: Duration,
    metric: &dyn Monotone,
    queries: Option<&VecSets>,
    reporter: &mut Reporter<'_>,
) -> Result<Index, Error> {
    let name = metric.calibration_key().ok_or(Error::UnnamedMetric)?;
    let mut on_wait =
        || reporter.report(Stage::Calibrating, 0, 0).map_or(ControlFlow::Break(()), ControlFlow::Continue);
    let turn = folder.take_turn(wait, &mut on_wait)?;
    let latest = turn.head().clone();
    let queries = queries.map(|queries| prepare_sample(&latest, queries)).transpose()?;
    let request = Request { metric, queries: queries.as_ref(), seed: latest.schema.settings.seed };

    if metric.coupling().is_some() {
        // A search by it is always exact.
        return Ok(latest);
    }

    let mut transaction = Transaction::unlocked(&latest.stored.snapshot);
    let mut manifest = next_manifest(&latest);
    for (segment, files) in latest.segments.iter().zip(&mut manifest.segments) {
        if let Some(engine) = segment.engine.calibrate(&transaction, &segment.content.sets, request, reporter)? {
            files.engine = engine;
        }
    }
    // A merge has no use for the sample of a metric that it cannot try.
    let kept_queries = queries.as_ref().filter(|_| name.parse::<Metric>().is_ok());
    let sample = kept_queries.map(|queries| write_sample(&transaction, queries)).transpose()?;
    manifest.calibrations.retain(|asked| asked.metric != name);
    manifest.calibrations.push(AskedCalibration { metric: name, queries: sample });

    reporter.report(Stage::Saving, 0, 1)?;
    let frames = latest.stored.snapshot.read_log(Default::default())?.unwrap_or_default();
    turn.swap(&mut transaction, &manifest, NextLog::New(&frames.bodies().collect::<Vec<_>>()))
}

/// The queries as a search would take them.
fn prepare_sample(index: &Index, queries: &VecSets) -> Result<VecSets, Error> {
    if queries.len() < FEWEST_QUERIES {
        let needs = format!("at least {FEWEST_QUERIES} for a calibration");
        return Err(Error::parameter("the number of queries", queries.len(), needs));
    }
    let mut sample = VecSets::new(index.schema.known_dimension().ok_or(Error::NoSets)?)?;
    for query in queries.iter() {
        sample.push(Prepared::new(query, &index.schema)?.set()?.rounded())?;
    }
    Ok(sample)
}
