//! A table of features in a GeoPackage.

use std::io;

use rusqlite::{Connection, OpenFlags, Row, config::DbConfig, types::ValueRef};
use serde_json::Value;

use super::outline::{EMPTY_FEATURES, choose_layer, set_property};
use crate::{
    Flaw, Place, Problem,
    crs::StatedCrs,
    file::{InputFile, Stored},
    table::{
        Gatherer,
        geometry::{
            detect::Object,
            layer::{Feature, Layer, Shape},
            wkb,
        },
    },
};

/// The tables of features, in the order in which they were added, each with its geometry and its reference system.
const LAYERS: &str = "SELECT g.table_name, g.column_name, s.organization, s.organization_coordsys_id, s.definition \
    FROM gpkg_geometry_columns g LEFT JOIN gpkg_spatial_ref_sys s ON s.srs_id = g.srs_id ORDER BY g.rowid";
/// The bytes before a geometry's envelope, and those of the envelope by its kind.
const HEADER_LEN: usize = 8;
const ENVELOPE_LENS: [usize; 5] = [0, 32, 48, 48, 64];
const FLAGS_AT: usize = 3;
const IS_EMPTY: u8 = 0x10;

struct Table {
    name: String,
    geometry: String,
    crs: Option<StatedCrs>,
}

struct Field {
    name: String,
    is_boolean: bool,
    is_key: bool,
}

pub(super) fn read(file: &InputFile, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    // SQLite opens only what has a name.
    let mut copy = None;
    let path = match &file.stored {
        Stored::At(path) => std::path::absolute(path)?,
        stored => {
            let copy = copy.insert(tempfile::NamedTempFile::new_in(gatherer.options.scratch_folder())?);
            io::copy(&mut stored.open()?, copy)?;
            copy.path().to_owned()
        }
    };
    let database = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).map_err(problem)?;
    // A view could run any query, for any time.
    for switch in [DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA] {
        database.set_db_config(switch, false).map_err(problem)?;
    }
    let mut tables = tables(&database).map_err(problem)?;
    let names: Vec<String> = tables.iter().map(|table| table.name.clone()).collect();
    let table = tables.swap_remove(choose_layer(&names, gatherer)?);

    let options = gatherer.options;
    let is_named = |name: &str| {
        let ids = options.id_column.iter().chain(&options.recalled.id_column).flat_map(|names| names.split(','));
        let kept = options.keep.iter().chain(options.attributes.iter().map(|it| &it.name)).map(String::as_str);
        ids.chain(kept).any(|own| own.eq_ignore_ascii_case(name))
    };
    // The key only numbers the rows.
    let mut fields = fields(&database, &table.name).map_err(problem)?;
    fields
        .retain(|field| !field.name.eq_ignore_ascii_case(&table.geometry) && (!field.is_key || is_named(&field.name)));
    let columns: Vec<String> =
        [&table.geometry].into_iter().chain(fields.iter().map(|it| &it.name)).map(|it| quoted(it)).collect();
    let mut statement =
        database.prepare(&format!("SELECT {} FROM {}", columns.join(", "), quoted(&table.name))).map_err(problem)?;
    let mut rows = statement.query([]).map_err(problem)?;

    let mut layer = Layer::new(gatherer)?;
    layer.state_crs(table.crs.as_ref())?;
    for number in 0.. {
        let Some(row) = rows.next().map_err(problem)? else { break };
        match shape(row.get_ref(0).map_err(problem)?).transpose() {
            Some(shape) => layer
                .add(Place::Feature(number), shape.and_then(|it| Ok(Feature::new(properties(row, &fields)?, it))))?,
            None => layer.gatherer.notes.pass_over(&file.name, EMPTY_FEATURES, 1),
        }
    }
    layer.finish()
}

fn problem(error: rusqlite::Error) -> Problem {
    let reason = error.to_string();
    if reason.contains("access to view") {
        return Problem::Unread { format: "a layer that is a view", advice: "save it as a table" };
    }
    if reason.contains("no such table: gpkg_geometry_columns") {
        return Problem::NoRows;
    }
    Problem::Damaged { reason }
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn tables(database: &Connection) -> rusqlite::Result<Vec<Table>> {
    let table = |row: &Row<'_>| {
        let authority: Option<String> = row.get(2)?;
        let code: Option<i64> = row.get(3)?;
        let definition: Option<String> = row.get(4)?;
        let crs = match authority.zip(code) {
            Some((_, ..=0)) => None,
            Some((authority, code)) if authority.eq_ignore_ascii_case("EPSG") => Some(format!("EPSG:{code}")),
            _ => definition.filter(|wkt| wkt.contains('[') && !wkt.contains("\"Undefined")),
        };
        Ok(Table { name: row.get(0)?, geometry: row.get(1)?, crs: crs.and_then(|text| StatedCrs::parse(&text)) })
    };
    database.prepare(LAYERS)?.query_map([], table)?.collect()
}

fn fields(database: &Connection, table: &str) -> rusqlite::Result<Vec<Field>> {
    let field = |row: &Row<'_>| {
        let is_boolean = row.get::<_, String>("type")?.eq_ignore_ascii_case("BOOLEAN");
        Ok(Field { name: row.get("name")?, is_boolean, is_key: row.get("pk")? })
    };
    database.prepare(&format!("PRAGMA table_info({})", quoted(table)))?.query_map([], field)?.collect()
}

/// Gives `None` if it is null or empty.
fn shape(cell: ValueRef<'_>) -> Result<Option<Shape>, Flaw> {
    let malformed = || Flaw::geometry("it is not in GeoPackage's binary form");
    let Some(blob) = cell.as_blob_or_null().map_err(|_| malformed())? else { return Ok(None) };
    let flags = *blob.get(FLAGS_AT).filter(|_| blob.starts_with(b"GP")).ok_or_else(malformed)?;
    let envelope_len = ENVELOPE_LENS.get(usize::from(flags >> 1 & 7)).ok_or_else(malformed)?;
    let bytes = blob.get(HEADER_LEN + envelope_len..).ok_or_else(malformed)?.to_vec();
    Ok((flags & IS_EMPTY == 0).then(|| -> Shape { Box::new(move |vertices| wkb::read(&bytes, vertices)) }))
}

/// No attribute holds bytes, so those are null.
fn properties(row: &Row<'_>, fields: &[Field]) -> Result<Object, Flaw> {
    let mut properties = Object::new();
    for (at, field) in (1..).zip(fields) {
        let value: Value = match row.get_ref(at).unwrap_or(ValueRef::Null) {
            ValueRef::Integer(number) if field.is_boolean => (number != 0).into(),
            ValueRef::Integer(number) => number.into(),
            ValueRef::Real(number) => number.into(),
            ValueRef::Text(bytes) => str::from_utf8(bytes).map_err(|_| Flaw::Encoding)?.into(),
            ValueRef::Null | ValueRef::Blob(_) => Value::Null,
        };
        set_property(&mut properties, &field.name, &value);
    }
    Ok(properties)
}
