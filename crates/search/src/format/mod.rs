//! The stored format: today's manifest and log, and a file for each older manifest that has other keys.

mod log;
mod manifest;
mod parts;
mod read;
mod schema;
mod v1;

pub(crate) use log::{CommitEncoder, LoggedCommit, LoggedRecord, VectorBuffer};
pub(crate) use manifest::{
    AskedCalibration, ByteFiles, CentroidsFiles, CoarseFiles, CompactFiles, ContentFiles, EngineFiles, FORMAT_VERSION,
    IdFiles, IvfFiles, Manifest, OwnerFiles, PaperFiles, PointsFiles, QuantizedFiles, ResidualFiles, SampleFiles,
    SegmentFiles, SetFiles,
};
pub(crate) use parts::{PARTS_FIELD, decode_parts, encode_parts};
pub(crate) use read::read_manifest;
pub(crate) use schema::Schema;
