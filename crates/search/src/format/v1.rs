//! Format 1. Its files have today's bodies, so only the manifest is translated. These types keep its keys for ever.

use flyset_store::FileId;
use serde::Deserialize;

use super::{manifest as current, schema::Schema};
use crate::{HasherKind, Model, Storage, settings};

/// The hash codes of a format 1 build that named none.
const DEFAULT_HASH_CODES: (HasherKind, usize, usize) = (HasherKind::Bio, 1024, 64);

#[derive(Deserialize)]
pub(super) struct Manifest {
    dimension: usize,
    settings: Settings,
    model: Option<Model>,
    next_id: u64,
    segments: Vec<Segment>,
}

#[derive(Deserialize)]
struct Settings {
    normalize: bool,
    storage: Storage,
    hasher: HasherKind,
    bits: usize,
    winners: usize,
    seed: u64,
}

#[derive(Deserialize)]
struct Segment {
    sets: Sets,
    ids: current::IdFiles,
    texts: Option<current::ByteFiles>,
    paper: current::PaperFiles,
    compact: Compact,
    deleted: Option<FileId>,
}

#[derive(Deserialize)]
struct Sets {
    vectors: FileId,
    offsets: FileId,
}

#[derive(Deserialize)]
struct Compact {
    quantizer: FileId,
    codes: FileId,
    leads: FileId,
    guide: Option<Guide>,
}

#[derive(Deserialize)]
struct Guide {
    sets: current::IvfFiles,
    vectors: current::IvfFiles,
    calibration: FileId,
}

impl From<Manifest> for current::Manifest {
    fn from(old: Manifest) -> Self {
        let schema = Schema {
            dimension: old.dimension,
            settings: old.settings.into(),
            model: old.model,
            coordinates: Vec::new(),
            crs: None,
            metric: None,
            reading: Default::default(),
            attributes: Vec::new(),
            is_new: false,
            keeps_parts: false,
            unknown_keys: Default::default(),
        };
        Self { format_version: 1, ..Self::new(schema, old.next_id, old.segments.into_iter().map(Into::into).collect()) }
    }
}

impl From<Settings> for settings::Settings {
    fn from(Settings { normalize, storage, hasher, bits, winners, seed }: Settings) -> Self {
        // Format 1 always stored the paper's structures. Whoever chose their shape still wants them.
        let paper = ((hasher, bits, winners) != DEFAULT_HASH_CODES).then_some(true);
        Self { normalize, storage, hasher, bits, winners, seed, paper, geo: None }
    }
}

impl From<Segment> for current::SegmentFiles {
    fn from(old: Segment) -> Self {
        let sets = current::SetFiles {
            vectors: old.sets.vectors,
            offsets: old.sets.offsets,
            float64: false,
            compact: None,
            references: None,
        };
        Self {
            format_version: 1,
            content: current::ContentFiles {
                sets,
                ids: old.ids,
                texts: old.texts,
                attributes: Default::default(),
                fields: Default::default(),
            },
            deleted: old.deleted,
            engine: current::EngineFiles::Quantized(old.compact.into()),
            paper: Some(old.paper),
        }
    }
}

impl From<Compact> for current::QuantizedFiles {
    fn from(Compact { quantizer, codes, leads, guide }: Compact) -> Self {
        let split = |guide: Guide| {
            (current::CoarseFiles { sets: guide.sets, vectors: guide.vectors, owners: None }, guide.calibration)
        };
        let (coarse, calibration) = guide.map(split).unzip();
        Self { quantizer, codes, leads, positions: None, coarse, calibration }
    }
}
