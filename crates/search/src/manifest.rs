//! What an index records about itself. These types are the stored format: a field is never renamed or dropped.

use flyset_biohash::Shape;
use flyset_store::{FileId, Snapshot};
use serde::{Deserialize, Serialize};

use crate::{Error, HasherKind, Model, Storage};

pub(crate) const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub format_version: u32,
    pub dimension: usize,
    pub settings: Settings,
    pub model: Option<Model>,
    /// Above every id that a set has ever had and that is a number.
    pub next_id: u64,
    pub segments: Vec<SegmentFiles>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub normalize: bool,
    pub storage: Storage,
    pub hasher: HasherKind,
    pub bits: usize,
    pub winners: usize,
    pub seed: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SegmentFiles {
    pub sets: SetFiles,
    pub ids: IdFiles,
    pub texts: Option<TextFiles>,
    pub paper: PaperFiles,
    pub compact: CompactFiles,
    pub deleted: Option<FileId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SetFiles {
    pub vectors: FileId,
    pub offsets: FileId,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct IdFiles {
    pub text: FileId,
    pub offsets: FileId,
    pub order: FileId,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TextFiles {
    pub text: FileId,
    pub offsets: FileId,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PaperFiles {
    pub hasher: FileId,
    pub codes: FileId,
    pub lists: FileId,
    pub sketches: FileId,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct CompactFiles {
    pub quantizer: FileId,
    pub codes: FileId,
    pub leads: FileId,
    pub guide: Option<GuideFiles>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct GuideFiles {
    pub sets: MapFiles,
    pub vectors: MapFiles,
    pub calibration: FileId,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MapFiles {
    pub sketcher: FileId,
    pub cells: FileId,
}

impl Manifest {
    pub fn read(snapshot: &Snapshot) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Version {
            format_version: u32,
        }
        let found = snapshot.payload::<Version>()?.format_version;
        if found > FORMAT_VERSION {
            let path = snapshot.dir().into();
            return Err(flyset_store::Error::NewerVersion { path, found, supported: FORMAT_VERSION }.into());
        }
        Ok(snapshot.payload()?)
    }

    pub fn files(&self) -> Vec<FileId> {
        self.segments.iter().flat_map(SegmentFiles::all).cloned().collect()
    }
}

impl Settings {
    pub fn shape(&self) -> Result<Shape, Error> {
        Ok(Shape::new(self.bits, self.winners)?)
    }
}

impl SegmentFiles {
    /// The files that cannot be made again from the others.
    pub fn content(&self) -> Vec<&FileId> {
        let Self { sets, ids, texts, deleted, .. } = self;
        let texts = texts.iter().flat_map(|files| [&files.text, &files.offsets]);
        [&sets.vectors, &sets.offsets, &ids.text, &ids.offsets].into_iter().chain(texts).chain(deleted).collect()
    }

    fn all(&self) -> Vec<&FileId> {
        let (Self { ids, paper, compact, .. }, mut all) = (self, self.content());
        all.push(&ids.order);
        all.extend([&paper.hasher, &paper.codes, &paper.lists, &paper.sketches]);
        all.extend([&compact.quantizer, &compact.codes, &compact.leads]);
        if let Some(GuideFiles { sets, vectors, calibration }) = &compact.guide {
            all.extend([&sets.sketcher, &sets.cells, &vectors.sketcher, &vectors.cells, calibration]);
        }
        all
    }
}
