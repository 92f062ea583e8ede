//! The engines that `auto` and `exact` search by, and the choice between them. A new engine is a new arm of each match.

use flyset_hausdorff::MAX_POINT_DIMENSION;
use flyset_store::{Snapshot, Transaction};

use crate::{
    Error, VecSet,
    calibration::Request,
    centroids::{self, CentroidsEngine},
    content::Sets,
    cost::Cost,
    format::EngineFiles,
    points::{self, PointsEngine},
    progress::Reporter,
    quantized::{self, QuantizedEngine},
    query::{Group, SegmentQuery, TopK},
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Quantized,
    Points,
    Centroids,
}

/// How much a build spends on making searches quick.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    Full,
    /// For a segment that is so small that a search goes through all of it anyway.
    Slight,
}

/// Sets are long from this many vectors on average. A build then affords few calibration queries, which codes need.
const LONG_SET: usize = 16;

/// The engine that suits some sets, and why.
struct Choice {
    kind: Kind,
    reason: &'static str,
}

/// The choice rests on the shape of the sets alone.
fn choose(sets: &Sets) -> Choice {
    if sets.dim() <= MAX_POINT_DIMENSION {
        Choice { kind: Kind::Points, reason: "a tree suits points in few dimensions" }
    } else if sets.codes().is_some() {
        Choice { kind: Kind::Centroids, reason: "compact storage already has them" }
    } else if sets.vector_count() / sets.len() >= LONG_SET {
        Choice { kind: Kind::Centroids, reason: "centroids suit long sets" }
    } else {
        Choice { kind: Kind::Quantized, reason: "codes suit vectors in many dimensions" }
    }
}

/// The structures of one segment, open.
#[allow(clippy::large_enum_variant, reason = "an index has one for each of its few segments")]
pub(crate) enum Engine {
    Quantized(QuantizedEngine),
    Points(PointsEngine),
    Centroids(CentroidsEngine),
    /// For the sets in the log, which have no structures.
    Scan,
}

impl Engine {
    /// Builds the engine that suits `sets`. `spent` is what the earlier stages of the segment's build have cost.
    pub fn build(
        transaction: &Transaction,
        sets: &Sets,
        seed: u64,
        effort: Effort,
        spent: Cost,
        reporter: &mut Reporter<'_>,
    ) -> Result<EngineFiles, Error> {
        match choose(sets).kind {
            Kind::Quantized if effort == Effort::Slight => {
                quantized::build_codes(transaction, sets, seed, reporter).map(EngineFiles::Quantized)
            }
            Kind::Quantized => quantized::build(transaction, sets, seed, spent, reporter).map(EngineFiles::Quantized),
            Kind::Points => points::build(transaction, sets, seed, reporter).map(EngineFiles::Points),
            Kind::Centroids => centroids::build(transaction, sets, seed, reporter).map(EngineFiles::Centroids),
        }
    }

    pub fn open(snapshot: &Snapshot, files: &EngineFiles, sets: &Sets) -> Result<Self, Error> {
        match files {
            EngineFiles::Quantized(files) => QuantizedEngine::open(snapshot, files, sets).map(Self::Quantized),
            EngineFiles::Points(files) => PointsEngine::open(snapshot, files, sets).map(Self::Points),
            EngineFiles::Centroids(files) => CentroidsEngine::open(snapshot, files, sets).map(Self::Centroids),
        }
    }

    /// `query` as it is measured here. The codes bound the distances between float32 vectors alone.
    pub fn accept<'a>(&self, query: VecSet<'a>) -> VecSet<'a> {
        match self {
            Self::Quantized(_) | Self::Centroids(_) => query.rounded(),
            Self::Points(_) | Self::Scan => query,
        }
    }

    /// Offers to `top_k` the sets of the segment that belong there. It has this `share` of all admitted sets.
    pub fn search<'a>(&'a self, task: &SegmentQuery<'a>, share: f64, top_k: &mut TopK<'a>) -> Result<(), Error> {
        match self {
            Self::Quantized(engine) => quantized::search(engine, task, top_k),
            Self::Points(engine) => points::search(engine, task, top_k),
            Self::Centroids(engine) => centroids::search(engine, task, share, top_k),
            Self::Scan => task.scan("they are few", top_k),
        }
    }

    /// Does the same for a whole group at once, if it can, and says whether it has.
    pub fn search_jointly<'a>(&'a self, group: &Group<'a>, top_ks: &mut [TopK<'a>]) -> Result<bool, Error> {
        match self {
            Self::Quantized(engine) => quantized::search_jointly(engine, group, top_ks),
            Self::Points(engine) => points::search_jointly(engine, group, top_ks),
            Self::Centroids(_) | Self::Scan => Ok(false),
        }
    }

    /// Whether exact searches gain from going through it in groups.
    pub fn shares_full_passes(&self) -> bool {
        self.kind() == Some(Kind::Quantized)
    }

    /// All rows, in an order that makes it quick to search from each for those after it, and from neighbours
    /// in that order together.
    pub fn pairing_order(&self, sets: &Sets) -> Vec<u32> {
        if let Self::Points(engine) = self {
            return engine.rows_in_tree_order().to_vec();
        }
        // The shorter set of a pair is the cheaper query, and is likelier to be far from one vector of the longer.
        let mut rows: Vec<u32> = (0..sets.len() as u32).collect();
        rows.sort_by_key(|&row| sets.span(row).len());
        rows
    }

    /// Its files, with a new calibration among them, if it has a use for one.
    pub fn calibrate(
        &self,
        transaction: &Transaction,
        sets: &Sets,
        request: Request<'_>,
        reporter: &mut Reporter<'_>,
    ) -> Result<Option<EngineFiles>, Error> {
        Ok(match self {
            Self::Quantized(it) => Some(EngineFiles::Quantized(it.calibrate(transaction, sets, request, reporter)?)),
            Self::Centroids(it) => Some(EngineFiles::Centroids(it.calibrate(transaction, sets, request, reporter)?)),
            Self::Points(_) | Self::Scan => None,
        })
    }

    /// Its files, with the calibration that `other` has for `metric` among them, if the two are of one kind.
    pub fn adopt_calibration(
        &self,
        transaction: &Transaction,
        other: &Self,
        metric: &str,
    ) -> Result<Option<EngineFiles>, Error> {
        Ok(match (self, other) {
            (Self::Quantized(own), Self::Quantized(other)) => {
                Some(EngineFiles::Quantized(own.adopt_calibration(transaction, other, metric)?))
            }
            (Self::Centroids(own), Self::Centroids(other)) => {
                Some(EngineFiles::Centroids(own.adopt_calibration(transaction, other, metric)?))
            }
            _ => None,
        })
    }

    /// The metrics by which `auto` may stop early.
    pub fn calibrated_metrics(&self) -> Vec<String> {
        match self {
            Self::Quantized(engine) => engine.calibrated_metrics(),
            Self::Points(_) | Self::Scan => Vec::new(),
            Self::Centroids(engine) => engine.calibrated_metrics(),
        }
    }

    /// Whether this release would build it as it is.
    pub fn is_current(&self, sets: &Sets) -> bool {
        let is_sound = match self {
            Self::Quantized(engine) => engine.is_current(),
            Self::Points(_) | Self::Centroids(_) | Self::Scan => true,
        };
        is_sound && self.kind() == Some(choose(sets).kind)
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Quantized(_) => "quantized",
            Self::Points(_) => "points",
            Self::Centroids(_) => "centroids",
            Self::Scan => "scan",
        }
    }

    /// Why the segment has this engine.
    pub fn reason(&self, sets: &Sets) -> &'static str {
        let choice = choose(sets);
        match self.kind() {
            None => "these sets are in the log",
            Some(kind) if kind == choice.kind => choice.reason,
            Some(_) => "an earlier release built it; compact to upgrade it",
        }
    }

    /// That of its structures.
    fn kind(&self) -> Option<Kind> {
        match self {
            Self::Quantized(_) => Some(Kind::Quantized),
            Self::Points(_) => Some(Kind::Points),
            Self::Centroids(_) => Some(Kind::Centroids),
            Self::Scan => None,
        }
    }
}
