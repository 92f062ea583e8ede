//! GeoJSON: a collection, a feature or a geometry, or one of these on each line.

use std::{
    cell::Cell,
    collections::BTreeMap,
    io::{self, Read},
    ops::ControlFlow,
};

use ::geojson::{Geometry, GeometryValue, Position};
use flyset_vecset::{AxisOrder, PartKind};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::{
    detect::{Object, is_feature, is_geometry, names_other_columns, text},
    features::Features,
    json_walk::{Part, walk},
    vertices::Vertices,
};
use crate::{
    Flaw, Place, Problem,
    attributes::{json_cells, json_fields, json_member},
    crs::StatedCrs,
    limits::require_row,
    table::{
        Gatherer, Id,
        choice::Choice,
        choosing::OWN_ID,
        columns::{Column, Columns, Kind},
        json::{self, include_new_keys},
        stream::{Decoder, Lines, Stream},
    },
};

/// The features from whose properties the ids are chosen.
const SAMPLE_FEATURES: usize = 100;
/// Of the parser's reason, which may quote the input.
const LONGEST_REASON: usize = 100;

pub(crate) fn read(stream: Stream, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    if names_other_columns(gatherer.options) {
        return Err(Problem::OnlyGeometry);
    }
    gatherer.expect_order(Some(AxisOrder::LonLat))?;
    let features = Features::new(gatherer);
    let mut reader = Reader { gatherer, features, waiting: Vec::new(), chosen: None, last_crs: String::new() };
    if has_a_feature_a_line(&stream.sample) {
        read_lines(stream, &mut reader)?;
    } else {
        read_documents(stream, &mut reader)?;
    }
    reader.finish()
}

fn has_a_feature_a_line(sample: &[u8]) -> bool {
    let sample = String::from_utf8_lossy(sample);
    let mut lines = sample.split(['\n', '\r']).filter(|line| !line.trim().is_empty());
    let first = lines.next().unwrap_or_default();
    if serde_json::from_str(first).is_ok_and(|it| is_feature(&it)) {
        return true;
    }
    // The first line may be the bad one. In a list, too, the last feature can be a whole line.
    let is_list = first.trim_start().starts_with('[') || sample.contains("\"features\"");
    let is_whole_feature = |line| serde_json::from_str(line).is_ok_and(|it: Object| it.contains_key("geometry"));
    !is_list && lines.take(SAMPLE_FEATURES).any(is_whole_feature)
}

/// Line by line, reading can go on after a line that is not JSON.
fn read_lines(stream: Stream, reader: &mut Reader<'_, '_>) -> Result<(), Problem> {
    let mut decoder = Decoder::default();
    let mut lines = Lines::new(stream.bytes);
    while let Some((place, line)) = lines.next_line()? {
        let parsed = |line: &str| serde_json::from_str(line).map_err(|error| Flaw::Json { column: error.column() });
        let object = decoder.decode(line).and_then(|line| parsed(&line));
        reader.add(place, object)?;
    }
    decoder.remark().into_iter().for_each(|remark| reader.gatherer.remark(remark));
    Ok(())
}

fn read_documents(stream: Stream, reader: &mut Reader<'_, '_>) -> Result<(), Problem> {
    let mut members = Object::new();
    let mut count = 0;
    let mut take = |part| {
        let object = match part {
            Part::Member(key, value) => {
                if key == "crs" {
                    reader.set_crs(&value)?;
                }
                members.insert(key, value);
                return Ok(());
            }
            Part::End { is_collection: true } => {
                members.clear();
                return Ok(());
            }
            Part::End { is_collection: false } => Ok(std::mem::take(&mut members)),
            Part::Feature(item) => serde_json::from_str(item.get()).map_err(|_| Flaw::NotAFeature),
        };
        count += 1;
        reader.add(Place::Feature(count - 1), object)
    };
    let mut outcome = Ok(());
    let part_len = Cell::new(0);
    let walked = walk(Limited { bytes: stream.bytes, part_len: &part_len, line: 1 }, &mut |part| {
        part_len.set(0);
        outcome = take(part);
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    outcome?;
    walked.map_err(|error| {
        let line = error.line();
        match reason(&error) {
            _ if error.is_io() => Problem::Io(error.into()),
            _ if error.is_eof() => Problem::Damaged { reason: format!("it ends on line {line}, at feature {count}") },
            reason if reason.contains("unicode") => Problem::Encoding { line },
            reason => Problem::NotJson { feature: count, line, column: error.column(), reason },
        }
    })
}

/// Bytes that fail once one part of them is longer than a row may be.
struct Limited<'a, R> {
    bytes: R,
    part_len: &'a Cell<usize>,
    line: u64,
}

impl<R: Read> Read for Limited<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.bytes.read(buffer)?;
        self.line += buffer[..len].iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.part_len.set(self.part_len.get() + len);
        require_row(self.part_len.get(), self.line).map_err(Problem::into_io)?;
        Ok(len)
    }
}

/// Without its position.
fn reason(error: &serde_json::Error) -> String {
    error.to_string().split(" at line ").next().unwrap_or_default().chars().take(LONGEST_REASON).collect()
}

struct Feature {
    id: Option<String>,
    properties: Object,
    geometry: Option<Box<RawValue>>,
}

impl Feature {
    fn new(mut object: Object) -> Result<Self, Flaw> {
        let id = object.get("id").and_then(|id| as_id(id.get()));
        if is_geometry(&object) {
            let geometry = serde_json::value::to_raw_value(&object).ok();
            object.retain(|key, _| !["type", "coordinates", "geometries"].contains(&&**key));
            return Ok(Self { id, properties: object, geometry });
        }
        if !object.contains_key("geometry") && text(&object, "type").is_none_or(|it| it != "Feature") {
            return Err(Flaw::NotAFeature);
        }
        let properties = object.get("properties").and_then(|it| serde_json::from_str(it.get()).ok());
        let geometry = object.remove("geometry").filter(|it| it.get() != "null");
        Ok(Self { id, properties: properties.unwrap_or_default(), geometry })
    }

    /// As JSON.
    fn property(&self, name: &str) -> Option<&str> {
        let alike = || self.properties.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value);
        Some(self.properties.get(name).or_else(alike)?.get())
    }

    fn read(&self, vertices: &mut Vertices) -> Result<(), Flaw> {
        let text = self.geometry.as_ref().ok_or(Flaw::NoGeometry)?.get();
        read_geometry(&mut serde_json::Deserializer::from_str(text), vertices)
    }
}

/// A string, or a number as it is written.
fn as_id(text: &str) -> Option<String> {
    if text.parse::<f64>().is_ok() { Some(text.to_owned()) } else { serde_json::from_str(text).ok() }
}

pub(super) fn read_geometry<'de>(
    source: impl Deserializer<'de, Error = serde_json::Error>,
    vertices: &mut Vertices,
) -> Result<(), Flaw> {
    let whole = Geometry::deserialize(source).map_err(|error| Flaw::Geometry { reason: reason(&error) })?;
    geometry(&whole, vertices)
}

fn geometry(whole: &Geometry, vertices: &mut Vertices) -> Result<(), Flaw> {
    match &whole.value {
        GeometryValue::Point { coordinates } => part(std::slice::from_ref(coordinates), PartKind::Points, vertices),
        GeometryValue::MultiPoint { coordinates } => part(coordinates, PartKind::Points, vertices),
        GeometryValue::LineString { coordinates } => part(coordinates, PartKind::Line, vertices),
        GeometryValue::MultiLineString { coordinates } => {
            coordinates.iter().try_for_each(|it| part(it, PartKind::Line, vertices))
        }
        GeometryValue::Polygon { coordinates } => polygon(coordinates, vertices),
        GeometryValue::MultiPolygon { coordinates } => coordinates.iter().try_for_each(|it| polygon(it, vertices)),
        GeometryValue::GeometryCollection { geometries } => geometries.iter().try_for_each(|it| geometry(it, vertices)),
    }
}

fn polygon(rings: &[Vec<Position>], vertices: &mut Vertices) -> Result<(), Flaw> {
    rings.iter().try_for_each(|ring| part(ring, PartKind::Ring, vertices))
}

fn part(positions: &[Position], kind: PartKind, vertices: &mut Vertices) -> Result<(), Flaw> {
    vertices.part(kind, |vertices| positions.iter().try_for_each(|position| vertices.push(position.as_slice())))
}

/// Holds back the first features, until their properties show where the ids are.
struct Reader<'a, 'b> {
    gatherer: &'a mut Gatherer<'b>,
    waiting: Vec<(Place, Result<Feature, Flaw>)>,
    features: Features,
    chosen: Option<Chosen>,
    /// As JSON, since each feature may repeat it.
    last_crs: String,
}

struct Chosen {
    choice: Choice,
    /// The properties that hold the ids. A feature's own id comes first, unless the user named those.
    id_properties: Vec<String>,
    is_stated: bool,
}

impl Chosen {
    fn ids(&self, feature: &Feature) -> Option<Vec<String>> {
        if self.id_properties.is_empty() || (!self.is_stated && feature.id.is_some()) {
            return feature.id.clone().map(|id| vec![id]);
        }
        let id = |name: &String| match json_member(name, &|key| feature.property(key)) {
            None if name == OWN_ID => feature.id.clone(),
            json => as_id(json?),
        };
        self.id_properties.iter().map(id).collect()
    }
}

impl Reader<'_, '_> {
    fn set_crs(&mut self, crs: &RawValue) -> Result<(), Problem> {
        if crs.get() == self.last_crs {
            return Ok(());
        }
        self.last_crs = crs.get().to_owned();
        let crs = StatedCrs::of_json(&serde_json::from_str(crs.get()).unwrap_or_default());
        self.features.state_crs(crs.as_ref(), self.gatherer)
    }

    fn add(&mut self, place: Place, object: Result<Object, Flaw>) -> Result<(), Problem> {
        if let Some(crs) = object.as_ref().ok().and_then(|object| object.get("crs")) {
            self.set_crs(crs)?;
        }
        self.waiting.push((place, object.and_then(Feature::new)));
        if self.chosen.is_some() || self.waiting.len() == SAMPLE_FEATURES { self.pass_on() } else { Ok(()) }
    }

    fn pass_on(&mut self) -> Result<(), Problem> {
        let chosen = match self.chosen.take() {
            Some(chosen) => chosen,
            None => self.choose()?,
        };
        for (place, feature) in self.waiting.drain(..) {
            let own = feature.as_ref().ok();
            let kept = &mut self.gatherer.notes.kept;
            if let Some(own) = own.filter(|_| kept.is_open()) {
                include_new_keys(
                    own.properties.iter().map(|(name, it)| (&**name, it.get())),
                    &chosen.id_properties,
                    kept,
                );
            }
            let cells = json_cells(kept, |name| own?.property(name));
            let ids = own.and_then(|own| chosen.ids(own));
            let id = ids.as_ref().map_or(Id::None, |ids| chosen.choice.id_of(ids));
            self.features.add(place, id, cells, |vertices| feature?.read(vertices), self.gatherer)?;
        }
        self.chosen = Some(chosen);
        Ok(())
    }

    fn choose(&mut self) -> Result<Chosen, Problem> {
        let sample: Vec<&Feature> = self.waiting.iter().filter_map(|(_, feature)| feature.as_ref().ok()).collect();
        let mut columns = properties(&sample);
        let has_own_ids = sample.iter().any(|feature| feature.id.is_some());
        let stated = self.gatherer.stated_ids(&Columns(&columns));
        let names_own_ids = stated.as_ref().is_some_and(|names| names.split(',').any(|name| name.trim() == OWN_ID));
        if has_own_ids && names_own_ids && Columns(&columns).find(OWN_ID).is_empty() {
            columns.push(Column::new(OWN_ID, Kind::Text));
        }
        let choice = if sample.is_empty() || (has_own_ids && stated.is_none()) {
            self.gatherer.take_own_ids(&columns)
        } else {
            self.gatherer.choose_properties(&columns)?
        };
        let id_properties = choice.id_columns().into_iter().map(|at| columns[at].name.clone()).collect();
        Ok(Chosen { choice, id_properties, is_stated: stated.is_some() })
    }

    fn finish(mut self) -> Result<(), Problem> {
        self.pass_on()?;
        self.features.finish(self.gatherer)
    }
}

/// As columns, with the fields of those that are objects.
fn properties(features: &[&Feature]) -> Vec<Column> {
    let mut columns = BTreeMap::<String, Column>::new();
    for (name, value) in features.iter().flat_map(|feature| &feature.properties) {
        for (field, json) in json_fields(name, value.get()) {
            let mut found = Column { is_nested: field != *name, ..json::column(&field, json) };
            if !matches!(found.kind, Kind::Text | Kind::Integer | Kind::Real) {
                found.kind = Kind::Other;
            }
            let kind = found.kind;
            let column = columns.entry(field).or_insert(found);
            if kind == Kind::Text || column.kind == Kind::Other || (column.kind, kind) == (Kind::Integer, Kind::Real) {
                column.kind = kind;
            }
        }
    }
    columns.into_values().collect()
}
