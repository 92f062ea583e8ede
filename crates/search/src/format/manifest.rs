//! What an index records about itself. These types are the stored format, which `docs/format.md` describes.

use std::collections::BTreeMap;

use flyset_store::FileId;
use serde::{Deserialize, Serialize};

use crate::{Attribute, Model, settings::Settings};

pub(crate) const FORMAT_VERSION: u32 = 2;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub format_version: u32,
    pub dimension: usize,
    pub settings: Settings,
    pub model: Option<Model>,
    /// A name for each, or none.
    pub coordinates: Vec<String>,
    /// In the order in which they were first given.
    #[serde(default)]
    pub attributes: Vec<Attribute>,
    /// Above every id that a set has ever had and that is a number.
    pub next_id: u64,
    pub segments: Vec<SegmentFiles>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SegmentFiles {
    /// The format of the release that built it. An older segment is kept as it is until a merge or a compaction.
    pub format_version: u32,
    #[serde(flatten)]
    pub content: ContentFiles,
    pub deleted: Option<FileId>,
    pub engine: EngineFiles,
    pub paper: Option<PaperFiles>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ContentFiles {
    pub sets: SetFiles,
    pub ids: IdFiles,
    pub texts: Option<TextFiles>,
    /// By name. One that is null in all these sets has no file.
    #[serde(default)]
    pub attributes: BTreeMap<String, FileId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SetFiles {
    pub vectors: FileId,
    pub offsets: FileId,
    /// Whether the vectors are float64, whatever the index's storage says.
    pub float64: bool,
    /// With compact storage, `vectors` has the levels of the residuals, and these files have the rest.
    pub compact: Option<CompactFiles>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct CompactFiles {
    pub codebook: FileId,
    pub heads: FileId,
}

/// Vectors as centroids and residuals.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ResidualFiles {
    pub codebook: FileId,
    pub heads: FileId,
    pub levels: FileId,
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

/// The structures that `auto` and `exact` search by.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum EngineFiles {
    Quantized(QuantizedFiles),
    Points(PointsFiles),
    Centroids(CentroidsFiles),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct CentroidsFiles {
    /// Missing with compact storage, whose own residuals serve.
    pub residuals: Option<ResidualFiles>,
    pub starts: FileId,
    pub postings: FileId,
    pub excesses: FileId,
    pub calibration: Option<FileId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PointsFiles {
    pub landmarks: FileId,
    pub nodes: FileId,
    pub codes: FileId,
    pub rows: FileId,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct QuantizedFiles {
    pub quantizer: FileId,
    pub codes: FileId,
    pub leads: FileId,
    #[serde(default)]
    pub positions: Option<FileId>,
    pub coarse: Option<CoarseFiles>,
    pub calibration: Option<FileId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct CoarseFiles {
    pub sets: IvfFiles,
    pub vectors: IvfFiles,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct IvfFiles {
    pub sketcher: FileId,
    pub cells: FileId,
}

impl Manifest {
    pub fn files(&self) -> Vec<FileId> {
        self.segments.iter().flat_map(SegmentFiles::all).cloned().collect()
    }
}

impl SegmentFiles {
    /// The files that cannot be made again from the others.
    pub fn irreplaceable(&self) -> Vec<&FileId> {
        let ContentFiles { sets, ids, texts, attributes } = &self.content;
        let mut files = vec![&sets.vectors, &sets.offsets, &ids.text, &ids.offsets];
        files.extend(sets.compact.iter().flat_map(|compact| [&compact.codebook, &compact.heads]));
        files.extend(texts.iter().flat_map(|texts| [&texts.text, &texts.offsets]));
        files.extend(attributes.values());
        files.extend(&self.deleted);
        files
    }

    fn all(&self) -> Vec<&FileId> {
        let mut files = self.irreplaceable();
        files.push(&self.content.ids.order);
        if let Some(paper) = &self.paper {
            files.extend([&paper.hasher, &paper.codes, &paper.lists, &paper.sketches]);
        }
        files.extend(self.engine.all());
        files
    }
}

impl EngineFiles {
    fn all(&self) -> Vec<&FileId> {
        match self {
            Self::Quantized(QuantizedFiles { quantizer, codes, leads, positions, coarse, calibration }) => {
                let ivfs = coarse.iter().flat_map(|coarse| [&coarse.sets, &coarse.vectors]);
                let ivf_files = ivfs.flat_map(|ivf| [&ivf.sketcher, &ivf.cells]);
                [quantizer, codes, leads].into_iter().chain(positions).chain(ivf_files).chain(calibration).collect()
            }
            Self::Points(PointsFiles { landmarks, nodes, codes, rows }) => vec![landmarks, nodes, codes, rows],
            Self::Centroids(CentroidsFiles { residuals, starts, postings, excesses, calibration }) => {
                let residuals = residuals.iter().flat_map(|files| [&files.codebook, &files.heads, &files.levels]);
                [starts, postings, excesses].into_iter().chain(residuals).chain(calibration).collect()
            }
        }
    }
}
