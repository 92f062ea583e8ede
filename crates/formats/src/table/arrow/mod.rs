//! Parquet, Arrow IPC, and Arrow batches in memory.

mod attributes;
mod batches;
mod errors;
mod fields;
mod ids;
mod images;
mod ipc;
mod kinds;
pub(super) mod lists;
mod pandas;
mod parquet;
mod tensor;
mod vectors;

use std::path::Path;

use arrow_array::RecordBatchReader;

use super::{Gathered, Gatherer};
use crate::{Error, Problem, error::At, file::InputFile, format::Container, panics};

pub(super) fn read(file: &InputFile, container: Container, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let bytes = file.stored.open()?;
    panics::catching(|| match container {
        Container::Parquet => parquet::read(bytes, file.share.clone(), gatherer),
        Container::File => ipc::read_file(bytes, gatherer),
        Container::Stream => ipc::read_streams(bytes, gatherer),
    })
}

/// Reads batches that come from no file.
pub(crate) fn gather(
    name: &Path,
    source: &mut dyn RecordBatchReader,
    mut gatherer: Gatherer<'_>,
) -> Result<Gathered, Error> {
    gatherer.begin(&InputFile::new(name.to_owned()));
    let schema = source.schema();
    let batches = source.map(|batch| batch.map_err(errors::of_source));
    batches::Table::new(&schema, None, &mut gatherer)
        .and_then(|table| table.read(batches, 0, &mut gatherer))
        .at(name)?;
    gatherer.finish()
}
