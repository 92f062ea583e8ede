//! What an index records about itself. These types are the stored format, which `docs/format.md` describes.

use std::collections::BTreeMap;

use flyset_store::FileId;
use serde::{Deserialize, Serialize};

use super::schema::Schema;

pub(crate) const FORMAT_VERSION: u32 = 3;

/// The state of an index before the commits in its log.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub format_version: u32,
    /// What a release must know, beyond the format, to open the index. This one knows nothing of the kind.
    #[serde(default)]
    pub requires: Vec<String>,
    #[serde(flatten)]
    pub schema: Schema,
    /// Above every id that a set has ever had and that is a number.
    pub next_id: u64,
    #[serde(default)]
    pub calibrations: Vec<AskedCalibration>,
    pub segments: Vec<SegmentFiles>,
}

/// A calibration that the user asked for, which every later segment gets too.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct AskedCalibration {
    pub metric: String,
    pub queries: Option<SampleFiles>,
}

/// The user's queries, as float32.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SampleFiles {
    pub vectors: FileId,
    pub lengths: FileId,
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
    pub texts: Option<ByteFiles>,
    /// By name. One that is null in all these sets has no file.
    #[serde(default)]
    pub attributes: BTreeMap<String, FileId>,
    /// The other fields of a record, by name. One that none of these sets has is left out.
    #[serde(default)]
    pub fields: BTreeMap<String, ByteFiles>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SetFiles {
    pub vectors: FileId,
    pub offsets: FileId,
    /// Whether the vectors are float64, whatever the index's storage says.
    pub float64: bool,
    /// With compact storage, `vectors` has the levels of the residuals, and these files have the rest.
    pub compact: Option<CompactFiles>,
    /// With these, `vectors` has each distinct vector once, and they give the number there of each vector of each set.
    #[serde(default)]
    pub references: Option<FileId>,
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
pub(crate) struct ByteFiles {
    #[serde(rename = "text")]
    pub bytes: FileId,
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
    /// With these, the entries of `vectors` are the distinct vectors, and name no set.
    #[serde(default)]
    pub owners: Option<OwnerFiles>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct OwnerFiles {
    pub starts: FileId,
    pub rows: FileId,
    pub codes: FileId,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct IvfFiles {
    pub sketcher: FileId,
    pub cells: FileId,
}

impl Manifest {
    pub fn new(schema: Schema, next_id: u64, segments: Vec<SegmentFiles>) -> Self {
        let format_version = FORMAT_VERSION;
        Self { format_version, requires: Vec::new(), schema, next_id, calibrations: Vec::new(), segments }
    }

    pub fn files(&self) -> Vec<FileId> {
        let samples = self.calibrations.iter().flat_map(|asked| &asked.queries);
        let sample_files = samples.flat_map(|sample| [&sample.vectors, &sample.lengths]);
        let segment_files = self.segments.iter().flat_map(|files| files.immutable().into_iter().chain(&files.deleted));
        segment_files.chain(sample_files).cloned().collect()
    }
}

impl SegmentFiles {
    /// The files that cannot be made again from the others.
    pub fn irreplaceable(&self) -> Vec<&FileId> {
        let mut files = self.content.irreplaceable();
        files.extend(&self.deleted);
        files
    }

    /// All but the list of deleted rows.
    pub fn immutable(&self) -> Vec<&FileId> {
        let mut files = self.content.irreplaceable();
        files.push(&self.content.ids.order);
        if let Some(paper) = &self.paper {
            files.extend([&paper.hasher, &paper.codes, &paper.lists, &paper.sketches]);
        }
        files.extend(self.engine.all());
        files
    }
}

impl ContentFiles {
    fn irreplaceable(&self) -> Vec<&FileId> {
        let Self { sets, ids, texts, attributes, fields } = self;
        let mut files = vec![&sets.vectors, &sets.offsets, &ids.text, &ids.offsets];
        files.extend(&sets.references);
        files.extend(sets.compact.iter().flat_map(|compact| [&compact.codebook, &compact.heads]));
        files.extend(texts.iter().chain(fields.values()).flat_map(|column| [&column.bytes, &column.offsets]));
        files.extend(attributes.values());
        files
    }
}

impl EngineFiles {
    fn all(&self) -> Vec<&FileId> {
        match self {
            Self::Quantized(QuantizedFiles { quantizer, codes, leads, positions, coarse, calibration }) => {
                let ivfs = coarse.iter().flat_map(|coarse| [&coarse.sets, &coarse.vectors]);
                let ivf_files = ivfs.flat_map(|ivf| [&ivf.sketcher, &ivf.cells]);
                let owners = coarse.iter().flat_map(|coarse| &coarse.owners);
                let coarse_files =
                    ivf_files.chain(owners.flat_map(|owners| [&owners.starts, &owners.rows, &owners.codes]));
                [quantizer, codes, leads].into_iter().chain(positions).chain(coarse_files).chain(calibration).collect()
            }
            Self::Points(PointsFiles { landmarks, nodes, codes, rows }) => vec![landmarks, nodes, codes, rows],
            Self::Centroids(CentroidsFiles { residuals, starts, postings, excesses, calibration }) => {
                let residuals = residuals.iter().flat_map(|files| [&files.codebook, &files.heads, &files.levels]);
                [starts, postings, excesses].into_iter().chain(residuals).chain(calibration).collect()
            }
        }
    }
}
