//! Describing an index.

use serde::Serialize;

use crate::{Attribute, AxisOrder, HasherKind, Index, Model, Storage, paper, segment::Segment};

/// What an index holds, and how it was built.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The number of sets.
    pub sets: usize,
    /// The number of vectors in all sets together.
    pub vectors: usize,
    /// The number of coordinates in each vector.
    pub dimension: usize,
    /// Their names, or none if the build recorded none.
    pub coordinates: Vec<String>,
    /// The columns that are kept beside the sets.
    pub attributes: Vec<Attribute>,
    /// The sets that are deleted but still take up space.
    pub deleted: usize,
    /// The number of segments, each of which a search goes through.
    pub segments: usize,
    /// How vectors are stored.
    pub storage: Storage,
    /// Whether some are stored as float64 instead, as coordinates in low dimensions are if float32 would round them.
    pub float64: bool,
    /// The version of its files.
    pub format_version: u32,
    /// Whether vectors and queries are scaled to length 1.
    pub normalize: bool,
    /// For places on the globe, the order of their coordinates: `latlon` or `lonlat`.
    pub geo: Option<&'static str>,
    /// How vectors were hashed.
    pub hasher: HasherKind,
    /// The bits in a hash code.
    pub bits: usize,
    /// The bits that are set in each hash code.
    pub winners: usize,
    /// The seed of the build.
    pub seed: u64,
    /// The model that made the vectors from text, if one was recorded.
    pub model: Option<Model>,
    /// Its size on disk.
    pub bytes: u64,
    /// The instruction set that this process searches with.
    pub backend: &'static str,
    /// What each segment has to search by, oldest first.
    pub structures: Vec<SegmentInfo>,
}

/// The structures of one segment, and why it has them. The reasons are for people, and may change in any release.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SegmentInfo {
    /// Its sets that are not deleted.
    pub sets: usize,
    /// What `auto` and `exact` search it by.
    pub engine: &'static str,
    /// Why.
    pub engine_reason: &'static str,
    /// The metrics by which `auto` may stop early. The name of one of your own follows `user:`.
    pub calibrated: Vec<String>,
    /// Whether it stores the structures of the paper's methods. Otherwise they are computed at their first use.
    pub paper: bool,
    /// Why.
    pub paper_reason: &'static str,
}

impl Index {
    /// Describes the index.
    pub fn info(&self) -> Info {
        let settings = &self.manifest.settings;
        Info {
            sets: self.len(),
            vectors: self.segments.iter().map(|it| it.content.live_vector_count(it.live.as_ref())).sum(),
            dimension: self.dim(),
            deleted: self.segments.iter().map(|segment| segment.len() - segment.live_len()).sum(),
            segments: self.segments.len(),
            storage: settings.storage,
            float64: self.segments.iter().any(|segment| segment.content.sets.is_f64()),
            format_version: self.manifest.format_version,
            normalize: settings.normalize,
            geo: self.geo().map(AxisOrder::name),
            hasher: settings.hasher,
            bits: settings.bits,
            winners: settings.winners,
            seed: settings.seed,
            coordinates: self.coordinate_names().to_vec(),
            attributes: self.attributes().to_vec(),
            model: self.model().cloned(),
            bytes: self.snapshot.size_in_bytes(),
            backend: self.backend.name(),
            structures: self.segments.iter().map(|segment| self.describe(segment)).collect(),
        }
    }

    /// Whether every segment stores the structures of the paper's methods: see
    /// [`BuildOptions::paper`](crate::BuildOptions::paper).
    #[doc(hidden)]
    pub fn stores_paper(&self) -> bool {
        self.segments.iter().all(|segment| segment.paper.is_stored())
    }

    fn describe(&self, segment: &Segment) -> SegmentInfo {
        let choice = paper::choose(&self.manifest.settings, self.dim());
        let is_as_chosen = choice.is_stored == segment.paper.is_stored();
        SegmentInfo {
            sets: segment.live_len(),
            engine: segment.engine.name(),
            engine_reason: segment.engine.reason(&segment.content.sets),
            calibrated: segment.engine.calibrated_metrics(),
            paper: segment.paper.is_stored(),
            paper_reason: if is_as_chosen { choice.reason } else { "an earlier release built it" },
        }
    }
}
