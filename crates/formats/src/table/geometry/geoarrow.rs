//! A column of geometries, as GeoParquet's or GeoArrow's metadata describes it.

use arrow_array::{ArrayRef, cast::AsArray, new_empty_array};
use arrow_schema::{DataType, Field, Schema};
use serde_json::Value;

#[cfg(feature = "geo")]
use super::wkb::read as read_wkb;
use super::{cell::srid, features::Features, native::Native};
use crate::{
    Flaw, Place, Problem, ReadOptions,
    attributes::Cell,
    crs::{Source, StatedCrs},
    table::{Gatherer, choice::Choice},
};

const EXTENSION_NAME: &str = "ARROW:extension:name";
pub(in crate::table) const EXTENSION_METADATA: &str = "ARROW:extension:metadata";
/// What a column of WKB is called where no metadata marks it.
const USUAL_NAMES: &[&str] = &["geometry", "geom", "wkb", "wkb_geometry", "the_geom"];

fn json(text: Option<&String>) -> Value {
    text.and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default()
}

fn is_binary(field: &Field) -> bool {
    matches!(field.data_type(), DataType::Binary | DataType::LargeBinary | DataType::BinaryView)
}

fn is_text(field: &Field) -> bool {
    matches!(field.data_type(), DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View)
}

/// Whether a column of text may hold WKT or WKB, which a schema cannot tell.
pub(in crate::table) fn may_be_spelled(field: &Field, options: &ReadOptions) -> bool {
    let name = field.name().to_lowercase();
    let is_named = options.vector_column.as_ref().is_some_and(|own| own.to_lowercase() == name);
    is_text(field) && (is_named || USUAL_NAMES.contains(&&*name) || name.contains("wkt"))
}

/// The columns that could be the table's geometry.
pub(in crate::table) fn columns(schema: &Schema, options: &ReadOptions) -> Vec<usize> {
    let geo = json(schema.metadata().get("geo"));
    let is_chosen =
        |it: &Field| options.vector_column.as_ref().is_some_and(|name| it.name().eq_ignore_ascii_case(name));
    let is_extension = |name: &String| name.starts_with("geoarrow.") || name == "ogc.wkb";
    let tests: [&dyn Fn(&Field) -> bool; 4] = [
        &|it| is_chosen(it) && (is_binary(it) || geo["columns"].get(it.name()).is_some()),
        &|it| geo["primary_column"] == **it.name(),
        &|it| it.metadata().get(EXTENSION_NAME).is_some_and(is_extension),
        &|it| is_binary(it) && USUAL_NAMES.contains(&&*it.name().to_lowercase()),
    ];
    let matching = |test: &dyn Fn(&Field) -> bool| -> Vec<_> {
        (0..schema.fields().len()).filter(|&at| test(schema.field(at))).collect()
    };
    tests.into_iter().map(matching).find(|found| !found.is_empty()).unwrap_or_default()
}

/// Gives `None` if nothing says.
fn crs(schema: &Schema, field: &Field) -> Option<StatedCrs> {
    match json(schema.metadata().get("geo"))["columns"].get(field.name()) {
        // GeoParquet's default is longitude and latitude, and GeoArrow has none.
        Some(column) => column.get("crs").map_or(Some(StatedCrs::wgs84(Source::Stated)), StatedCrs::of_json),
        None => StatedCrs::of_json(&json(field.metadata().get(EXTENSION_METADATA))["crs"]),
    }
}

/// The type of all its geometries, unless it has WKB.
fn native_encoding(schema: &Schema, field: &Field) -> Option<String> {
    let geo = json(schema.metadata().get("geo"));
    let by_extension = field.metadata().get(EXTENSION_NAME).and_then(|name| name.strip_prefix("geoarrow."));
    let encoding = geo["columns"][field.name()]["encoding"].as_str().or(by_extension)?;
    Native::new(encoding, &new_empty_array(field.data_type())).map(|_| encoding.to_owned())
}

/// Whether the column is WKB or text, or in GeoArrow's own encoding.
pub(in crate::table) fn is_readable(schema: &Schema, field: &Field) -> bool {
    is_binary(field) || is_text(field) || native_encoding(schema, field).is_some()
}

/// Reads the batches of one table.
pub(in crate::table) struct Reader {
    features: Features,
    native_encoding: Option<String>,
    /// Whether the table states its reference system, which its rows then need not.
    has_crs: bool,
    is_text: bool,
}

impl Reader {
    pub fn new(schema: &Schema, field: &Field, gatherer: &mut Gatherer<'_>) -> Result<Self, Problem> {
        if cfg!(not(feature = "geo")) {
            return Err(Problem::MissingFeature { format: "a column of geometries", feature: "geo" });
        }
        if !is_readable(schema, field) {
            return Err(Problem::NotWkb { name: field.name().clone() });
        }
        let mut features = Features::new(gatherer);
        let crs = crs(schema, field);
        features.state_crs(crs.as_ref(), gatherer)?;
        Ok(Self {
            features,
            native_encoding: native_encoding(schema, field),
            has_crs: crs.is_some(),
            is_text: is_text(field),
        })
    }

    /// Reads one batch, of which `ids` gives each row's cells in the columns of ids, and `cells` its kept cells.
    pub fn read(
        &mut self,
        geometries: &ArrayRef,
        first_row: u64,
        choice: &Choice,
        ids: impl Fn(usize) -> Option<Vec<String>>,
        cells: impl Fn(usize) -> Vec<Cell>,
        gatherer: &mut Gatherer<'_>,
    ) -> Result<(), Problem> {
        let native = self.native_encoding.as_ref().and_then(|encoding| Native::new(encoding, geometries));
        let binary = native.is_none().then(|| arrow_cast::cast(geometries, &DataType::LargeBinary));
        let binary = binary.transpose().map_err(|_| Problem::misfit())?;
        for row in 0..geometries.len() {
            let wkb = binary.as_ref().filter(|it| it.is_valid(row)).map(|it| it.as_binary::<i64>().value(row));
            let ids = ids(row);
            let id = ids.as_ref().map_or(None.into(), |ids| choice.id_of(ids));
            let place = Place::Row(first_row + row as u64);
            if self.is_text {
                let text = String::from_utf8_lossy(wkb.unwrap_or_default());
                self.features.add_spelled(place, id, Ok(cells(row)), &text, gatherer)?;
                continue;
            }
            self.features.state_srid(wkb.and_then(srid).filter(|_| !self.has_crs), gatherer)?;
            let read = |vertices: &mut _| match &native {
                Some(native) => native.read(row, vertices),
                None => read_wkb(wkb.ok_or(Flaw::NoGeometry)?, vertices),
            };
            self.features.add(place, id, Ok(cells(row)), read, gatherer)?;
        }
        Ok(())
    }

    pub fn finish(self, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
        self.features.finish(gatherer)
    }
}

/// Without the feature, no [`Reader`] is ever made.
#[cfg(not(feature = "geo"))]
fn read_wkb(_: &[u8], _: &mut super::vertices::Vertices) -> Result<(), Flaw> {
    Err(Flaw::NoGeometry)
}
