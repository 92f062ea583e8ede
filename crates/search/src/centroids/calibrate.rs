//! Finding the stop threshold that a sample of the user's queries needs.
//!
//! Stored sets cannot stand in for those: passages are not questions. So a build calibrates nothing here, and searches
//! keep a cautious threshold until the user gives a sample.

use flyset_hausdorff::Kernel;
use flyset_store::Transaction;
use rayon::prelude::*;

use super::{
    centroid_query::CentroidQuery,
    code_scan::CodeScan,
    engine::{Calibration, CentroidsEngine, Structures},
    probe::{Goal, Probe},
    stored_threshold::convergence_at,
};
use crate::{
    Backend, Error, Monotone, Stage, VecSet,
    calibration::{DEPTHS, Miss, Outcome, Request, groups_of},
    content::Sets,
    format::CentroidsFiles,
    progress::Reporter,
    query::{Cancellation, RISK, RowFilter, TopK, Trace},
};

/// The queries between two reports of progress.
const QUERIES_PER_STEP: usize = 16;

impl CentroidsEngine {
    /// Its files, with a calibration on the request's queries among them.
    pub fn calibrate(
        &self,
        transaction: &Transaction,
        sets: &Sets,
        Request { metric, queries, .. }: Request<'_>,
        reporter: &mut Reporter<'_>,
    ) -> Result<CentroidsFiles, Error> {
        let mut files = self.files.clone();
        let (Some(queries), Some(key)) = (queries, metric.calibration_key()) else { return Ok(files) };
        let structures = self.structures(sets)?;
        let mut samples: Vec<Vec<Outcome>> = DEPTHS.iter().map(|_| Vec::new()).collect();
        reporter.in_steps(Stage::Calibrating, queries.len(), QUERIES_PER_STEP, |step| {
            let trials = step.into_par_iter().with_max_len(1).map(|at| try_query(structures, queries.set(at), metric));
            for by_depth in trials.collect::<Result<Vec<_>, _>>()? {
                samples.iter_mut().zip(by_depth).for_each(|(sample, outcome)| sample.push(outcome));
            }
            Ok(())
        })?;
        let fresh = Calibration::new(groups_of(&key, &samples));
        files.calibration = Some(self.calibration.updated_by(fresh).write(transaction)?);
        Ok(files)
    }

    /// Its files, with what `other` has found for `metric` among them.
    pub fn adopt_calibration(
        &self,
        transaction: &Transaction,
        other: &Self,
        metric: &str,
    ) -> Result<CentroidsFiles, Error> {
        let calibration = self.calibration.updated_by(other.calibration.of(metric));
        Ok(CentroidsFiles { calibration: Some(calibration.write(transaction)?), ..self.files.clone() })
    }
}

/// Its outcome at each depth, or none if a search for it would measure every set.
fn try_query(structures: Structures<'_>, query: VecSet<'_>, metric: &dyn Monotone) -> Result<Vec<Outcome>, Error> {
    let backend = Backend::active()?;
    let Some(prepared) = CentroidQuery::new(structures, backend, query, metric)? else { return Ok(Vec::new()) };
    let scan = CodeScan { query: &prepared, risk: RISK, trace: &Trace::default(), cancellation: Cancellation::NEVER };
    let truth = true_neighbours(&scan, backend, query)?;
    let all = RowFilter::new(structures.sets.len(), None, None);
    let mut outcomes = Vec::new();
    for depth in &DEPTHS {
        let goal = Goal { watched: depth.k, kth_best: f64::INFINITY, is_range: false };
        let mut probe = Probe::new(scan, &all, goal)?;
        let mut missing = truth[..depth.k.min(truth.len())].to_vec();
        let mut stops = Vec::new();
        while !missing.is_empty() {
            let seen_before = probe.visited.len();
            probe.advance()?;
            let convergence = convergence_at(probe.missing_share());
            missing.retain(|&row| probe.visited[seen_before..].iter().all(|set| set.row != row));
            let share = missing.len() as f32 / depth.k as f32;
            stops.push((convergence, Miss { share, includes_nearest: missing.first() == truth.first() }));
        }
        let mut outcome = Outcome::new(query.len(), stops.into_iter());
        outcome.contrast = Some(probe.contrast());
        outcomes.push(outcome);
    }
    Ok(outcomes)
}

/// The rows of as many as the deepest search wants, the nearest first.
fn true_neighbours(scan: &CodeScan<'_>, backend: Backend, query: VecSet<'_>) -> Result<Vec<u32>, Error> {
    let sets = scan.query.structures.sets;
    let mut bounded = scan.survivors(&(0..sets.len() as u32).collect::<Vec<_>>(), f64::INFINITY)?;
    bounded.sort_by(|a, b| a.lower.total_cmp(&b.lower));
    let count = DEPTHS[DEPTHS.len() - 1].k;
    let mut kernel = Kernel::new(backend);
    let mut buffer = Vec::new();
    let mut top_k = TopK::new(count, None);
    let mut measured = Vec::new();
    for set in bounded {
        if set.lower > top_k.kth_best() {
            break;
        }
        let distance = kernel.monotone_distance(scan.query.metric, query, sets.get(set.row, &mut buffer)?)?;
        top_k.offer(distance, || &[]);
        measured.push((distance, set.row));
    }
    measured.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(measured.into_iter().take(count).map(|(_, row)| row).collect())
}
