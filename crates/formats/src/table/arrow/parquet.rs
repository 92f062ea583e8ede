//! Parquet.

use std::{
    fs::File,
    io::{BufReader, Read, Seek, SeekFrom},
    ops::Range,
    sync::Arc,
};

use arrow_schema::{DataType, Field, FieldRef, Schema, TimeUnit};
use parquet::{
    arrow::{
        ProjectionMask,
        arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder},
    },
    basic::{LogicalType, Type as PhysicalType},
    file::metadata::{ParquetMetaData, RowGroupMetaData},
};

use super::{
    batches::Table,
    errors::of_decoder,
    kinds::{EXTENSION_NAME, UUID},
};
use crate::{
    Problem,
    table::{Gatherer, geometry::geoarrow::EXTENSION_METADATA},
};

/// The bytes that are decoded at a time, and the most rows.
const BATCH_BYTES: i64 = 1 << 23;
const MOST_BATCH_ROWS: i64 = 4096;
/// One file's last magic number, and the next one's first.
const SEAM: &[u8] = b"PAR1PAR1";

type Builder = ParquetRecordBatchReaderBuilder<File>;

/// Reads the row groups that start among the bytes of `share`.
pub(super) fn read(file: File, share: Range<u64>, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let builder = with_wide_timestamps(open(&file)?, &file)?;
    let metadata = builder.metadata().clone();
    require_no_seam(&file, &metadata)?;
    let groups = metadata.row_groups();
    let total_rows = groups.iter().map(|group| group.num_rows() as u64).sum();
    if total_rows == 0 && gatherer.file().is_part {
        return Err(Problem::NoRows);
    }
    let mut table = Table::new(&with_logical_types(&builder), Some(total_rows), gatherer)?;
    let mask = ProjectionMask::roots(builder.parquet_schema(), table.project());

    let own: Vec<usize> = (0..groups.len()).filter(|&at| share.contains(&start(&groups[at]))).collect();
    let first_row = groups[..own.first().copied().unwrap_or(0)].iter().map(|group| group.num_rows() as u64).sum();
    let widest = groups.iter().map(|group| group.total_byte_size() / group.num_rows().max(1)).max();
    let rows = (BATCH_BYTES / widest.unwrap_or(1).max(1)).clamp(1, MOST_BATCH_ROWS) as usize;
    let batches =
        builder.with_row_groups(own).with_projection(mask).with_batch_size(rows).build().map_err(of_decoder)?;
    table.read(batches.map(|batch| batch.map_err(of_decoder)), first_row, gatherer).map(drop)
}

fn open(file: &File) -> Result<Builder, Problem> {
    Builder::try_new(file.try_clone()?).map_err(|error| {
        let plain = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        if file.try_clone().is_ok_and(|file| Builder::try_new_with_options(file, plain).is_ok()) {
            let format = "Parquet with unusual Arrow types, such as the pickled tensors of Ray 2.49 to 2.54";
            return Problem::Unread { format, advice: "read it with its writer, and give that to flyset.Index.build" };
        }
        of_decoder(error)
    })
}

fn start(group: &RowGroupMetaData) -> u64 {
    group.columns().first().map_or(0, |column| column.byte_range().0)
}

/// Spark's timestamps are read as nanoseconds by default, which wrap outside the years 1677 to 2262.
fn with_wide_timestamps(builder: Builder, file: &File) -> Result<Builder, Problem> {
    fn widened(field: &FieldRef) -> FieldRef {
        let of = match field.data_type() {
            DataType::Timestamp(TimeUnit::Nanosecond, zone) => DataType::Timestamp(TimeUnit::Microsecond, zone.clone()),
            DataType::List(item) => DataType::List(widened(item)),
            DataType::Struct(fields) => DataType::Struct(fields.iter().map(widened).collect()),
            other => other.clone(),
        };
        Arc::new(Field::clone(field).with_data_type(of))
    }
    let stored = builder.parquet_schema();
    let leaves = (0..stored.num_columns()).filter(|&leaf| stored.column(leaf).physical_type() == PhysicalType::INT96);
    let roots: Vec<usize> = leaves.map(|leaf| stored.get_column_root_idx(leaf)).collect();
    if roots.is_empty() {
        return Ok(builder);
    }
    let fields = builder.schema().fields().iter().enumerate();
    let fields: Vec<_> =
        fields.map(|(at, field)| if roots.contains(&at) { widened(field) } else { field.clone() }).collect();
    let schema = Schema::new_with_metadata(fields, builder.schema().metadata().clone());
    Builder::try_new_with_options(file.try_clone()?, ArrowReaderOptions::new().with_schema(schema.into()))
        .map_err(of_decoder)
}

/// Its schema, in which Parquet's own UUIDs and geometries are marked as Arrow's are.
fn with_logical_types(builder: &Builder) -> Schema {
    let metadata = builder.schema().metadata();
    let geometry = |crs: &Option<String>| {
        // The definition may stand in the file's metadata, under a key that this names.
        let crs = crs.as_deref().unwrap_or("OGC:CRS84");
        let crs = crs.strip_prefix("projjson:").and_then(|key| metadata.get(key)).map_or(crs, String::as_str);
        vec![
            (EXTENSION_NAME, "geoarrow.wkb".to_owned()),
            (EXTENSION_METADATA, serde_json::json!({ "crs": crs }).to_string()),
        ]
    };
    let stored = builder.parquet_schema().root_schema().get_fields();
    let fields = builder.schema().fields().iter().zip(stored).map(|(field, stored)| {
        let marks = match stored.get_basic_info().logical_type_ref() {
            Some(LogicalType::Uuid) => vec![(EXTENSION_NAME, UUID.to_owned())],
            Some(LogicalType::Geometry(own)) => geometry(&own.crs),
            Some(LogicalType::Geography(own)) => geometry(&own.crs),
            _ => Vec::new(),
        };
        let mut field = Field::clone(field);
        for (key, value) in marks {
            field.metadata_mut().insert(key.to_owned(), value);
        }
        field
    });
    Schema::new_with_metadata(fields.collect::<Vec<_>>(), metadata.clone())
}

/// The footer of a second file would be taken to describe the pages of the first.
fn require_no_seam(mut file: &File, metadata: &ParquetMetaData) -> Result<(), Problem> {
    let chunks = metadata.row_groups().iter().flat_map(|group| group.columns());
    let end = chunks.map(|chunk| chunk.byte_range()).map(|(start, len)| start.saturating_add(len)).max();
    file.seek(SeekFrom::Start(end.unwrap_or(0).min(file.metadata()?.len())))?;
    let mut rest = BufReader::new(file);
    let mut window = Vec::new();
    while rest.by_ref().take(BATCH_BYTES as u64).read_to_end(&mut window)? > 0 {
        if memchr::memmem::find(&window, SEAM).is_some() {
            return Err(Problem::Joined);
        }
        window.drain(..window.len().saturating_sub(SEAM.len()));
    }
    Ok(())
}
