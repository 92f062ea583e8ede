use std::{io, path::Path, sync::Arc};

use arrow_array::{
    ArrayRef, RecordBatch,
    builder::{Float32Builder, LargeListBuilder, LargeStringBuilder, ListBuilder},
};
use flyset_vecset::VecSet;
use parquet::{arrow::ArrowWriter, file::properties::WriterProperties};

use super::draft::Draft;
use crate::{Error, error::At};

/// Values in a row group, which is held in memory.
const GROUP: usize = 1 << 23;

/// A row for each set: `id`, `vectors` as a list of lists, and perhaps `texts`.
pub(super) struct Writer {
    file: ArrowWriter<Draft>,
    rows: Rows,
    pending: usize,
}

#[derive(Default)]
struct Rows(LargeStringBuilder, LargeListBuilder<ListBuilder<Float32Builder>>, Option<ListBuilder<LargeStringBuilder>>);

impl Rows {
    fn take(&mut self) -> io::Result<RecordBatch> {
        let columns: [(_, ArrayRef, _); 2] =
            [("id", Arc::new(self.0.finish()), false), ("vectors", Arc::new(self.1.finish()), false)];
        let texts = self.2.as_mut().map(|texts| ("texts", Arc::new(texts.finish()) as ArrayRef, false));
        RecordBatch::try_from_iter_with_nullable(columns.into_iter().chain(texts)).map_err(io::Error::other)
    }
}

impl Writer {
    pub fn create(path: &Path, has_texts: bool) -> Result<Self, Error> {
        let (mut rows, properties) =
            (Rows::default(), WriterProperties::builder().set_dictionary_enabled(false).build());
        rows.2 = has_texts.then(Default::default);
        let file =
            ArrowWriter::try_new(Draft::create(path.to_owned())?, rows.take().at(path)?.schema(), Some(properties));
        Ok(Self { file: file.map_err(io::Error::other).at(path)?, rows, pending: 0 })
    }

    pub fn append(&mut self, id: &str, set: VecSet<'_>, texts: &[String]) -> io::Result<()> {
        self.rows.0.append_value(id);
        for vector in set.iter() {
            self.rows.1.values().values().append_slice(vector);
            self.rows.1.values().append(true);
        }
        self.rows.1.append(true);
        if let Some(column) = &mut self.rows.2 {
            column.append_value(texts.iter().map(Some));
        }
        self.pending += set.values().len();
        if self.pending >= GROUP { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pending = 0;
        self.file.write(&self.rows.take()?).and_then(|()| self.file.flush()).map_err(io::Error::other)
    }

    pub fn finish(mut self) -> io::Result<Draft> {
        self.flush()?;
        self.file.into_inner().map_err(io::Error::other)
    }
}
