use std::{io, path::Path, sync::Arc};

use arrow_array::{
    ArrayRef, Float32Array, Float64Array, RecordBatch,
    builder::{
        ArrayBuilder, Float32Builder, Float64Builder, LargeBinaryBuilder, LargeListBuilder, LargeStringBuilder,
        ListBuilder,
    },
};
use flyset_vecset::AxisOrder;
use parquet::{
    arrow::ArrowWriter,
    file::{metadata::KeyValue, properties::WriterProperties},
};

use super::{
    attributes::Layout, draft::Draft, entry::Entry, geometry::Geometry, options::WriteOptions, pending::Pending,
};
use crate::{Error, Metadata, Problem, error::At, metadata};

/// Values in a row group, which is held in memory.
const GROUP: usize = 1 << 23;
const GEOMETRY: &str = "geometry";

/// A row for each set: `id`, `vectors` as a list of lists, perhaps `texts`, and the attributes. For places, a row for
/// each of them. GeoParquet has `geometry` in place of `vectors`.
pub(super) struct Writer {
    file: ArrowWriter<Draft>,
    rows: Rows,
    pending: usize,
}

struct Rows {
    ids: LargeStringBuilder,
    vectors: Vectors,
    texts: Option<ListBuilder<LargeStringBuilder>>,
    attributes: Vec<Pending>,
}

enum Vectors {
    F32(LargeListBuilder<ListBuilder<Float32Builder>>),
    F64(LargeListBuilder<ListBuilder<Float64Builder>>),
    Places { names: [&'static str; 2], values: Vec<f64>, is_f64: bool },
    Geometries(LargeBinaryBuilder, Option<AxisOrder>),
}

impl Rows {
    fn new(vectors: Vectors, options: WriteOptions, metadata: &Metadata) -> Self {
        let has_set_rows = !matches!(vectors, Vectors::Places { .. });
        let taken = Vec::from_iter(matches!(vectors, Vectors::Geometries(..)).then(|| GEOMETRY.to_owned()));
        let pending = |layout: Layout| Pending::new(Layout { is_list: layout.is_list && has_set_rows, ..layout });
        let attributes = Layout::all(metadata, &taken).into_iter().map(pending).collect();
        Self { ids: LargeStringBuilder::new(), vectors, texts: options.has_texts.then(Default::default), attributes }
    }

    fn append(&mut self, Entry { id, set, texts, attributes }: Entry<'_>) -> Result<(), Problem> {
        let has_vector_rows = matches!(self.vectors, Vectors::Places { .. });
        for (column, values) in self.attributes.iter_mut().zip(attributes) {
            column.append(values, if column.layout.is_list || has_vector_rows { set.len() } else { 1 });
        }
        match &mut self.vectors {
            Vectors::F32(sets) => append_set(sets, set.iter(), Float32Builder::append_slice),
            Vectors::F64(sets) => append_set(sets, set.to_f64().chunks(set.dim()), Float64Builder::append_slice),
            Vectors::Places { values, .. } => {
                values.extend(set.to_f64());
                (0..set.len()).for_each(|at| self.label(id, texts.get(at..=at).unwrap_or_default()));
                return Ok(());
            }
            Vectors::Geometries(column, order) => column.append_value(Geometry::new(set, *order)?.to_wkb()),
        }
        self.label(id, texts);
        Ok(())
    }

    fn label(&mut self, id: &str, texts: &[String]) {
        self.ids.append_value(id);
        if let Some(column) = &mut self.texts {
            column.append_value(texts.iter().map(Some));
        }
    }

    fn take(&mut self) -> io::Result<RecordBatch> {
        let mut columns: Vec<(&str, ArrayRef)> = vec![("id", Arc::new(self.ids.finish()))];
        match &mut self.vectors {
            Vectors::F32(sets) => columns.push(("vectors", Arc::new(sets.finish()))),
            Vectors::F64(sets) => columns.push(("vectors", Arc::new(sets.finish()))),
            Vectors::Geometries(column, _) => columns.push((GEOMETRY, Arc::new(column.finish()))),
            Vectors::Places { names, values, is_f64 } => {
                for (axis, name) in names.iter().enumerate() {
                    let column = values.iter().copied().skip(axis).step_by(2);
                    if *is_f64 {
                        columns.push((name, Arc::new(Float64Array::from_iter_values(column))));
                    } else {
                        columns.push((name, Arc::new(Float32Array::from_iter_values(column.map(|it| it as f32)))));
                    }
                }
                values.clear();
            }
        }
        if let Some(texts) = &mut self.texts {
            columns.push(("texts", Arc::new(texts.finish())));
        }
        let not_nullable = columns.into_iter().map(|(name, column)| (name.to_owned(), column, false));
        let nullable = self.attributes.iter_mut().map(|column| (column.layout.name.clone(), column.take(), true));
        RecordBatch::try_from_iter_with_nullable(not_nullable.chain(nullable)).map_err(io::Error::other)
    }
}

fn append_set<'a, T: 'a, B: ArrayBuilder>(
    sets: &mut LargeListBuilder<ListBuilder<B>>,
    vectors: impl Iterator<Item = &'a [T]>,
    append: fn(&mut B, &[T]),
) {
    let is_valid = true;
    for vector in vectors {
        append(sets.values().values(), vector);
        sets.values().append(is_valid);
    }
    sets.append(is_valid);
}

impl Writer {
    pub fn create(path: &Path, options: WriteOptions, metadata: &Metadata) -> Result<Self, Error> {
        let vectors = match options.place_names() {
            Some(names) => Vectors::Places { names, values: Vec::new(), is_f64: options.is_f64 },
            None if options.is_f64 => Vectors::F64(Default::default()),
            None => Vectors::F32(Default::default()),
        };
        Self::new(path, Rows::new(vectors, options, metadata), metadata, None)
    }

    /// GeoParquet. An index keeps the code of its reference system and not the definition, so that is what is written.
    pub fn of_geometries(path: &Path, options: WriteOptions, metadata: &Metadata) -> Result<Self, Error> {
        let mut column = serde_json::json!({ "encoding": "WKB", "geometry_types": [] });
        let code = metadata.crs.as_ref().and_then(|crs| crs.code.as_deref());
        let is_default = code == Some("EPSG:4326") || (metadata.crs.is_none() && options.geo.is_some());
        if !is_default {
            column["crs"] = code.into();
        }
        let geo =
            serde_json::json!({ "version": "1.1.0", "primary_column": GEOMETRY, "columns": { GEOMETRY: column } });
        let rows = Rows::new(Vectors::Geometries(Default::default(), options.geo), options, metadata);
        Self::new(path, rows, metadata, Some(KeyValue::new("geo".to_owned(), geo.to_string())))
    }

    fn new(path: &Path, mut rows: Rows, metadata: &Metadata, geo: Option<KeyValue>) -> Result<Self, Error> {
        let own = metadata.to_json().map(|json| KeyValue::new(metadata::KEY.to_owned(), json));
        let pairs: Vec<KeyValue> = own.into_iter().chain(geo).collect();
        // Arrow's readers take the metadata from the stored schema.
        let in_schema = pairs.iter().filter_map(|pair| Some((pair.key.clone(), pair.value.clone()?)));
        let schema =
            (*rows.take().at(path)?.schema()).clone().with_metadata(std::collections::HashMap::from_iter(in_schema));
        let pairs = Some(pairs).filter(|pairs| !pairs.is_empty());
        let properties =
            WriterProperties::builder().set_dictionary_enabled(false).set_key_value_metadata(pairs).build();
        let file = ArrowWriter::try_new(Draft::create(path.to_owned())?, schema.into(), Some(properties));
        Ok(Self { file: file.map_err(io::Error::other).at(path)?, rows, pending: 0 })
    }

    pub fn append(&mut self, entry: Entry<'_>) -> Result<(), Problem> {
        self.rows.append(entry)?;
        self.pending += entry.set.values().len() + entry.attributes.len() * entry.set.len();
        if self.pending >= GROUP { Ok(self.flush()?) } else { Ok(()) }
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
