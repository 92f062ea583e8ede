//! Describing an index.

use serde::Serialize;

use crate::{Attribute, AxisOrder, Crs, HasherKind, Index, Model, Storage, paper, segment::Segment};

/// What an index holds, and how it was built.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The number of sets.
    pub sets: usize,
    /// The number of vectors in all sets together.
    pub vectors: usize,
    /// The number of coordinates in each vector, or 0 until that is known.
    pub dimension: usize,
    /// Their names, or none if the build recorded none.
    pub coordinates: Vec<String>,
    /// The name of the metric of a search that names none.
    pub metric: String,
    /// The columns that are kept beside the sets.
    pub attributes: Vec<Attribute>,
    /// The sets that are deleted but still take up space in a segment.
    pub deleted: usize,
    /// The number of segments, each of which a search goes through.
    pub segments: usize,
    /// The sets that are in the log, and in no segment yet.
    pub logged: usize,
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
    /// The reference system of the coordinates, if the input stated one.
    pub crs: Option<Crs>,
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
        let settings = &self.schema.settings;
        let (stored, logged) = self.segments.split_at(self.stored_len());
        let snapshot = &self.stored.snapshot;
        Info {
            sets: self.len(),
            vectors: self.vector_count(),
            metric: self.metric().to_string(),
            dimension: self.dim(),
            deleted: stored.iter().map(Segment::deleted_len).sum(),
            segments: stored.len(),
            logged: logged.iter().map(Segment::live_len).sum(),
            storage: settings.storage,
            float64: self.segments.iter().any(|segment| segment.content.sets.is_f64()),
            format_version: self.stored.manifest.format_version,
            normalize: settings.normalize,
            geo: self.geo().map(AxisOrder::name),
            crs: self.crs().cloned().map(|mut crs| {
                crs.definition = None;
                crs
            }),
            hasher: settings.hasher,
            bits: settings.bits,
            winners: settings.winners,
            seed: settings.seed,
            coordinates: self.coordinate_names().to_vec(),
            attributes: self.attributes().to_vec(),
            model: self.model().cloned(),
            bytes: snapshot.size_in_bytes() + snapshot.log_path().map_or(0, |_| self.log_end.offset()),
            backend: self.backend.name(),
            structures: stored.iter().map(|segment| self.describe(segment)).collect(),
        }
    }

    /// Whether the first segment, which has most sets, stores the structures of the paper's methods: see
    /// [`BuildOptions::paper`](crate::BuildOptions::paper).
    #[doc(hidden)]
    pub fn stores_paper(&self) -> bool {
        self.stored_segments().first().is_none_or(|segment| segment.paper.is_stored())
    }

    fn describe(&self, segment: &Segment) -> SegmentInfo {
        let choice = paper::choose(&self.schema.settings, self.dim());
        let paper_reason = match (segment.paper.is_stored(), choice.is_stored) {
            (true, false) => "an earlier release built it",
            (false, true) => "only a build or a compaction adds them",
            _ => choice.reason,
        };
        SegmentInfo {
            sets: segment.live_len(),
            engine: segment.engine.name(),
            engine_reason: segment.engine.reason(&segment.content.sets),
            calibrated: segment.engine.calibrated_metrics(),
            paper: segment.paper.is_stored(),
            paper_reason,
        }
    }
}
