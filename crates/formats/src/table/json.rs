//! JSON and JSON Lines: an object, or a bare list of vectors, for each row.

use std::collections::{BTreeMap, HashMap};

use serde_json::value::RawValue;

use super::{
    Gatherer, Id, Row, RowKind,
    choice::{Choice, Layout},
    columns::{Column, Kind},
    geometry::{Features, is_geometry_text},
    json_rows::JsonRows,
    numbers,
    stream::{Decoder, Stream},
};
use crate::{
    Flaw, Place, Problem,
    attributes::{Cell, Kept, PREFIX, is_json_cell, json_cell, json_cells, json_fields, json_items, json_member},
    format::extension,
    limits::require_columns,
    metadata,
    values::Values,
};

/// The keys are chosen from so many rows, or from fewer once they have so many bytes.
const SAMPLE_ROWS: usize = 100;
const SAMPLE_BYTES: usize = 1 << 21;

type Object<'a> = BTreeMap<String, &'a RawValue>;

struct Keys {
    choice: Choice,
    ids: Vec<String>,
    /// One key for a list, or one for each coordinate.
    values: Vec<String>,
    is_list: bool,
    texts: Option<String>,
    /// Whether the texts were not asked for, so that a row can do without.
    has_spare_texts: bool,
    /// All that have a use, and the one that an export describes itself by.
    used: Vec<String>,
    /// That of the times whose order is watched.
    time: Option<String>,
}

/// One row after another, in the same buffers.
#[derive(Default)]
struct Parser {
    decoder: Decoder,
    ids: Vec<String>,
    values: Vec<f64>,
    texts: Vec<String>,
    cells: Vec<Cell>,
    last_kind: RowKind,
    /// If a key spells geometries, their reader and the last one.
    features: Option<Features>,
    geometry: String,
}

pub(crate) fn read(stream: Stream, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let mut rows = JsonRows::new(stream);
    let mut sample = Vec::new();
    let mut sample_bytes = 0;
    while (sample.len() < 2 || (sample.len() < SAMPLE_ROWS && sample_bytes < SAMPLE_BYTES))
        && let Some((place, row)) = rows.next_row()?
    {
        sample_bytes += row.len();
        sample.push((place, row.to_vec()));
    }
    let texts: Vec<_> = sample.iter().map(|(_, row)| String::from_utf8_lossy(row)).collect();
    let objects: Vec<Object<'_>> = texts.iter().filter_map(|text| serde_json::from_str(text).ok()).collect();
    let mut columns = columns(&objects, gatherer)?;
    gatherer.promote_spelled(&mut columns);
    let mut parser = Parser::default();
    match (&sample[..], &objects[..]) {
        ([], _) => return Err(Problem::NoRows),
        ([(place, row)], [object]) => {
            if has_set_for_each_key(&columns, gatherer) {
                return parser.add_each_key(*place, row, gatherer);
            }
            require_rows(object, &columns, gatherer)?;
        }
        _ => {}
    }
    let keys = choose(&columns, gatherer)?;
    parser.features =
        keys.as_ref().filter(|keys| keys.choice.layout == Layout::Geometry).map(|_| Features::in_cells(gatherer));
    let is_one_document = sample.len() == 1 && extension(&gatherer.file().name) == "json";
    if is_one_document && keys.as_ref().is_none_or(|keys| keys.ids.is_empty()) {
        gatherer.expect_one_set();
    }
    for (place, row) in &sample {
        parser.add(*place, row, keys.as_ref(), gatherer)?;
    }
    while let Some((place, row)) = rows.next_row()? {
        parser.add(place, row, keys.as_ref(), gatherer)?;
    }
    parser.decoder.remark().into_iter().for_each(|remark| gatherer.remark(remark));
    parser.features.map_or(Ok(()), |features| features.finish(gatherer))
}

fn kind(value: &str) -> Kind {
    let first_item = value.strip_prefix('[').map(str::trim_start);
    match value {
        _ if value.starts_with('"') => {
            let printed = serde_json::from_str::<String>(value).ok().and_then(|text| numbers::list_kind(&text));
            if printed.is_some() { Kind::Printed } else { Kind::Text }
        }
        _ if first_item.is_some_and(|item| item.starts_with('"')) => Kind::Texts,
        _ if first_item.is_some() => numbers::list_kind(value).unwrap_or(Kind::Other),
        _ if value.parse::<i128>().is_ok() => Kind::Integer,
        _ if value.parse::<f64>().is_ok() => Kind::Real,
        _ => Kind::Other,
    }
}

fn columns(objects: &[Object<'_>], gatherer: &mut Gatherer<'_>) -> Result<Vec<Column>, Problem> {
    let mut columns: Vec<Column> = Vec::new();
    let mut positions = HashMap::new();
    let mut fields = Vec::new();
    for (name, value) in objects.iter().flatten() {
        if name == metadata::KEY && value.get().starts_with('{') {
            gatherer.learn(value.get())?;
            continue;
        }
        let nested = json_fields(name, value.get()).into_iter().filter(|(field, _)| field != name);
        fields.extend(nested.map(|(field, json)| Column { is_nested: true, ..column(&field, json) }));
        // An empty list says nothing of what its column holds.
        let is_empty = value.get().strip_prefix('[').is_some_and(|rest| rest.trim_start() == "]");
        let kind = kind(value.get());
        let (at, was_empty) = positions.entry(name.to_ascii_lowercase()).or_insert((columns.len(), is_empty));
        match columns.get_mut(*at) {
            None => columns.push(column(name, value.get())),
            Some(_) if kind == Kind::Other || is_empty => {}
            Some(column) => {
                if *was_empty || column.kind == Kind::Other || (column.kind, kind) == (Kind::Integer, Kind::Real) {
                    *column = self::column(&column.name, value.get());
                }
                *was_empty = false;
            }
        }
        require_columns(columns.len())?;
    }
    // An export has an empty list for each set without texts.
    if let Some(&(at, is_always_empty)) = positions.get("texts")
        && is_always_empty
    {
        columns[at].kind = Kind::Texts;
    }
    for field in fields {
        if positions.insert(field.name.to_ascii_lowercase(), (columns.len(), false)).is_none() {
            columns.push(field);
        }
    }
    Ok(columns)
}

/// By one of its values. A list of numbers is more likely a vector than an attribute.
pub(super) fn column(name: &str, json: &str) -> Column {
    let kind = kind(json);
    let spells_geometries = kind == Kind::Text && is_geometry_text(json.trim_matches('"'));
    Column { is_keepable: !kind.is_list() && is_json_cell(json), spells_geometries, ..Column::new(name, kind) }
}

/// Keeps those of a later row's members that were asked for by `*`, or by the object that they are in.
pub(super) fn include_new_keys<'a>(
    members: impl Iterator<Item = (&'a str, &'a str)>,
    used: &[String],
    kept: &mut Kept,
) {
    let is_free = |name: &str| !used.iter().any(|it| it.eq_ignore_ascii_case(name));
    for (name, json) in members.filter(|(name, _)| is_free(name)).flat_map(|(name, json)| json_fields(name, json)) {
        if is_free(&name) && !name.starts_with(PREFIX) && kept.wants(&name) && column(&name, json).is_keepable {
            kept.include(&name);
        }
    }
}

/// Whether the file's one object is a dictionary of sets by id.
fn has_set_for_each_key(columns: &[Column], gatherer: &Gatherer<'_>) -> bool {
    let options = gatherer.options;
    let names_any = options.id_column.is_some() || options.vector_column.is_some() || options.text_column.is_some();
    columns.len() > 1 && !names_any && columns.iter().all(|it| it.kind == Kind::Set && !it.has_vector_name())
}

/// Fails if the file's one object is a whole table.
fn require_rows(object: &Object<'_>, columns: &[Column], gatherer: &Gatherer<'_>) -> Result<(), Problem> {
    let starts = |value: &RawValue, marks: &[u8]| {
        value.get().bytes().filter(|byte| !byte.is_ascii_whitespace()).take(marks.len()).eq(marks.iter().copied())
    };
    let has = |test: &dyn Fn(&Column) -> bool| columns.iter().filter(|it| !it.is_nested).any(test);
    let holds_objects = !object.is_empty() && object.values().all(|value| starts(value, b"{"));
    let wraps_rows = object.values().any(|value| starts(value, b"[{")) && !has(&|it| it.kind.is_list());
    let lists_ids = has(&|it| ["id", "ids"].contains(&&*it.key) && matches!(it.kind, Kind::Texts | Kind::Vector));
    let is_split = object.contains_key("columns") && object.contains_key("data");
    let is_table = holds_objects
        || wraps_rows
        || is_split
        || (lists_ids && has(&|it| it.kind == Kind::Set) && !gatherer.options.single_set);
    if is_table && gatherer.options.reads_vectors() { Err(Problem::NotJsonLines) } else { Ok(()) }
}

/// Gives `None` if the rows are bare lists, or none of the first can be read.
fn choose(columns: &[Column], gatherer: &mut Gatherer<'_>) -> Result<Option<Keys>, Problem> {
    if columns.is_empty() {
        gatherer.expect_order(None)?;
        return Ok(None);
    }
    let choice = gatherer.choose(columns)?;
    let name = |at: usize| columns[at].name.clone();
    let unkept = (0..columns.len()).filter(|&at| !choice.kept.contains(&Some(at)) && columns[at].kind != Kind::Other);
    Ok(Some(Keys {
        used: choice.used().chain(unkept).map(name).chain([metadata::KEY.to_owned()]).collect(),
        ids: choice.id_columns().into_iter().map(name).collect(),
        values: choice.values.iter().copied().map(name).collect(),
        is_list: choice.layout == Layout::List,
        texts: choice.text.map(name),
        time: gatherer.file.time_column.clone(),
        has_spare_texts: gatherer.options.text_column.is_none(),
        choice,
    }))
}

impl Parser {
    fn add(
        &mut self,
        place: Place,
        row: &[u8],
        keys: Option<&Keys>,
        gatherer: &mut Gatherer<'_>,
    ) -> Result<(), Problem> {
        let text = self.decoder.decode(row);
        if text.as_ref().is_ok_and(|text| text.trim().is_empty()) {
            return Ok(());
        }
        if let Some((keys, mut features)) = keys.zip(self.features.take()) {
            let cells =
                text.and_then(|text| Ok(self.parse(text.trim(), Some(keys), &mut gatherer.notes.kept)?.cells.to_vec()));
            let added = features.add_spelled(place, keys.choice.id_of(&self.ids), cells, &self.geometry, gatherer);
            self.features = Some(features);
            return added;
        }
        let last_kind = self.last_kind;
        let row = text.and_then(|text| self.parse(text.trim(), keys, &mut gatherer.notes.kept));
        let kind = row.as_ref().map_or(last_kind, |row| row.kind);
        gatherer.add(place, row, kind)?;
        self.last_kind = kind;
        Ok(())
    }

    fn add_each_key(&mut self, place: Place, row: &[u8], gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
        gatherer.expect_order(None)?;
        gatherer.notes.describe("each key for the id of a set".into());
        let flawed = |flaw| Problem::Row { place, flaw };
        let text = self.decoder.decode(row).map_err(flawed)?;
        let mut members: Vec<_> = object(&text).map_err(flawed)?.into_iter().collect();
        members.sort_by_key(|(_, value)| value.get().as_ptr());
        for (number, (id, value)) in (0..).zip(members) {
            let parsed = numbers::list(value.get(), &mut self.values);
            let values = Values::F64(&self.values);
            let row = parsed.map(|(dim, _)| Row::new(Id::One(&id), values, dim, RowKind::Set));
            gatherer.add(Place::Row(number), row, RowKind::Set)?;
        }
        Ok(())
    }

    fn parse(&mut self, text: &str, keys: Option<&Keys>, kept: &mut Kept) -> Result<Row<'_>, Flaw> {
        if keys.is_none() && text.starts_with('[') {
            let (dim, kind) = numbers::list(text, &mut self.values)?;
            return Ok(Row::new(Id::None, Values::F64(&self.values), dim, kind));
        }
        let object = object(text)?;
        let keys = keys.ok_or(Flaw::Null)?;
        let member = |key: &str| {
            let alike = || object.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value);
            object.get(key).or_else(alike).map(|value| value.get())
        };
        let get = |key: &str| json_member(key, &member);
        let id_cells: Vec<&str> = keys.ids.iter().map(|key| get(key).ok_or(Flaw::NoId)).collect::<Result<_, _>>()?;
        let id_list = if let [only] = id_cells[..] { json_items(only)? } else { None };
        self.ids = id_list.as_ref().unwrap_or(&id_cells).iter().copied().map(id).collect::<Result<_, _>>()?;

        let texts = keys.texts.as_ref().map_or("[]", |key| get(key).unwrap_or("null"));
        let has_text_list = json_items(texts)?.is_some();
        let texts =
            if has_text_list { serde_json::from_str(texts) } else { serde_json::from_str(texts).map(|it| vec![it]) };
        self.texts = texts.or_else(|_| if keys.has_spare_texts { Ok(Vec::new()) } else { Err(Flaw::NoText) })?;

        let (dim, kind) = match &keys.values[..] {
            [] if has_text_list && keys.texts.is_some() => (0, RowKind::Set),
            [] => (0, RowKind::Piece),
            [key] if keys.choice.layout == Layout::Geometry => {
                self.geometry = get(key).and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default();
                (0, RowKind::Feature)
            }
            [key] if keys.is_list => {
                let cell = get(key).ok_or(Flaw::Null)?;
                numbers::list(serde_json::from_str::<String>(cell).as_deref().unwrap_or(cell), &mut self.values)?
            }
            coordinates => {
                self.values.clear();
                for key in coordinates {
                    self.values.push(numbers::number(get(key).ok_or(Flaw::Null)?.trim_matches('"').trim())?);
                }
                (coordinates.len(), RowKind::Piece)
            }
        };
        if kept.is_open() {
            include_new_keys(object.iter().map(|(name, value)| (&**name, value.get())), &keys.used, kept);
        }
        self.cells = json_cells(kept, member)?;
        self.cells.extend(keys.time.as_ref().map(|name| json_cell(name, get(name))));
        let id = if id_list.is_some() { Id::Several(&self.ids) } else { keys.choice.id_of(&self.ids) };
        Ok(Row { texts: &self.texts, cells: &self.cells, ..Row::new(id, Values::F64(&self.values), dim, kind) })
    }
}

/// A string, or a number as it is written.
fn id(value: &str) -> Result<String, Flaw> {
    match value {
        _ if value.starts_with('"') => serde_json::from_str(value).map_err(|_| Flaw::Encoding),
        _ if value.parse::<f64>().is_ok() => Ok(value.to_owned()),
        _ => Err(Flaw::NoId),
    }
}

fn object(text: &str) -> Result<Object<'_>, Flaw> {
    serde_json::from_str(text).map_err(|error| Flaw::Json { column: error.column() })
}
