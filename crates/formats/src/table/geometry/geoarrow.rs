//! A column of geometries, as GeoParquet's or GeoArrow's metadata describes it.

use arrow_array::{ArrayRef, cast::AsArray};
use arrow_schema::{DataType, Field, Schema};
use serde_json::Value;

#[cfg(feature = "geo")]
use super::wkb::read as read_wkb;
use super::{crs::Crs, features::Features};
use crate::{Flaw, Place, Problem, ReadOptions, attributes::Cell, table::Gatherer};

const EXTENSION_NAME: &str = "ARROW:extension:name";
const EXTENSION_METADATA: &str = "ARROW:extension:metadata";
/// What a column of WKB is called where no metadata marks it.
const USUAL_NAMES: &[&str] = &["geometry", "geom", "wkb", "wkb_geometry"];

fn json(text: Option<&String>) -> Value {
    text.and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default()
}

fn is_binary(field: &Field) -> bool {
    matches!(field.data_type(), DataType::Binary | DataType::LargeBinary | DataType::BinaryView)
}

/// The columns that could be the table's geometry.
pub(in crate::table) fn columns(schema: &Schema, options: &ReadOptions) -> Vec<usize> {
    let geo = json(schema.metadata().get("geo"));
    let is_chosen =
        |it: &Field| options.vector_column.as_ref().is_some_and(|name| it.name().eq_ignore_ascii_case(name));
    let is_extension = |name: &String| name.starts_with("geoarrow.") || name == "ogc.wkb";
    let tests: [&dyn Fn(&Field) -> bool; 4] = [
        &|it| is_chosen(it) && is_binary(it),
        &|it| geo["primary_column"] == **it.name(),
        &|it| it.metadata().get(EXTENSION_NAME).is_some_and(is_extension),
        &|it| is_binary(it) && USUAL_NAMES.contains(&&*it.name().to_lowercase()),
    ];
    let matching = |test: &dyn Fn(&Field) -> bool| -> Vec<_> {
        (0..schema.fields().len()).filter(|&at| test(schema.field(at))).collect()
    };
    tests.into_iter().map(matching).find(|found| !found.is_empty()).unwrap_or_default()
}

fn crs(schema: &Schema, field: &Field) -> Crs {
    let geo = json(schema.metadata().get("geo"));
    match geo["columns"].get(field.name()) {
        // GeoParquet's default is longitude and latitude, and GeoArrow has none.
        Some(column) => column.get("crs").map_or(Crs::Degrees, Crs::of),
        None => Crs::of(&json(field.metadata().get(EXTENSION_METADATA))["crs"]),
    }
}

/// Reads the batches of one table.
pub(in crate::table) struct Reader {
    features: Features,
}

impl Reader {
    pub fn new(
        schema: &Schema,
        field: &Field,
        id_name: Option<&str>,
        gatherer: &mut Gatherer<'_>,
    ) -> Result<Self, Problem> {
        if cfg!(not(feature = "geo")) {
            return Err(Problem::MissingFeature { format: "a column of geometries", feature: "geo" });
        }
        if !is_binary(field) {
            return Err(Problem::NotWkb { name: field.name().clone() });
        }
        let mut features = Features::new(id_name, gatherer);
        features.set_crs(crs(schema, field), gatherer)?;
        Ok(Self { features })
    }

    /// Reads one batch, of which `id` gives each row's id, and `cells` its kept cells.
    pub fn read(
        &mut self,
        geometries: &ArrayRef,
        first_row: u64,
        mut id: impl FnMut(usize) -> Option<String>,
        cells: impl Fn(usize) -> Result<Vec<Cell>, Flaw>,
        gatherer: &mut Gatherer<'_>,
    ) -> Result<(), Problem> {
        let geometries = arrow_cast::cast(geometries, &DataType::LargeBinary).map_err(|_| Problem::misfit())?;
        for (row, bytes) in geometries.as_binary::<i64>().iter().enumerate() {
            let read = |vertices: &mut _| read_wkb(bytes.ok_or(Flaw::NoGeometry)?, vertices);
            self.features.add(Place::Row(first_row + row as u64), id(row).as_deref(), cells(row), read, gatherer)?;
        }
        Ok(())
    }

    pub fn finish(self, gatherer: &mut Gatherer<'_>) {
        self.features.finish(gatherer);
    }
}

/// Without the feature, no [`Reader`] is ever made.
#[cfg(not(feature = "geo"))]
fn read_wkb(_: &[u8], _: &mut super::vertices::Vertices) -> Result<(), Flaw> {
    Err(Flaw::NoGeometry)
}
