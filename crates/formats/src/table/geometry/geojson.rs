//! GeoJSON: a collection, a feature or a geometry, or one of these on each line.

use std::{collections::BTreeMap, ops::ControlFlow};

use ::geojson::{Geometry, GeometryValue, Position};
use flyset_vecset::{AxisOrder, PartKind};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::{
    crs::Crs,
    detect::{Object, RECORD_SEPARATOR, is_feature, is_geometry, names_other_columns, text},
    features::Features,
    json_walk::{Part, walk},
    vertices::Vertices,
};
use crate::{
    Flaw, Place, Problem,
    attributes::json_cells,
    table::{
        Gatherer,
        columns::{Column, Kind},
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
    let mut reader = Reader { gatherer, waiting: Vec::new(), chosen: None, crs: Crs::Degrees };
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
    if first.starts_with(RECORD_SEPARATOR) || serde_json::from_str(first).is_ok_and(|it| is_feature(&it)) {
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
        let object = decoder.decode(line).and_then(|line| {
            let line = line.trim_start_matches(RECORD_SEPARATOR);
            serde_json::from_str(line).map_err(|error| Flaw::Json { column: error.column() })
        });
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
    let walked = walk(stream.bytes, &mut |part| {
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
    chosen: Option<Chosen>,
    crs: Crs,
}

struct Chosen {
    id_property: Option<String>,
    features: Features,
}

impl Reader<'_, '_> {
    fn set_crs(&mut self, crs: &RawValue) -> Result<(), Problem> {
        self.crs = Crs::of(&serde_json::from_str(crs.get()).unwrap_or_default());
        let Some(chosen) = &mut self.chosen else { return Ok(()) };
        chosen.features.set_crs(self.crs.clone(), self.gatherer)
    }

    fn add(&mut self, place: Place, object: Result<Object, Flaw>) -> Result<(), Problem> {
        if let Some(crs) = object.as_ref().ok().and_then(|object| object.get("crs")) {
            self.set_crs(crs)?;
        }
        self.waiting.push((place, object.and_then(Feature::new)));
        if self.chosen.is_some() || self.waiting.len() == SAMPLE_FEATURES { self.pass_on() } else { Ok(()) }
    }

    fn pass_on(&mut self) -> Result<(), Problem> {
        let mut chosen = match self.chosen.take() {
            Some(chosen) => chosen,
            None => self.choose()?,
        };
        for (place, feature) in self.waiting.drain(..) {
            let id = feature.as_ref().ok().and_then(|feature| match &chosen.id_property {
                Some(name) if self.gatherer.options.id_column.is_some() => as_id(feature.property(name)?),
                name => feature.id.clone().or_else(|| as_id(feature.property(name.as_ref()?)?)),
            });
            let cells = json_cells(self.gatherer.notes.kept.names(), |name| feature.as_ref().ok()?.property(name));
            chosen.features.add(place, id.as_deref(), cells, |vertices| feature?.read(vertices), self.gatherer)?;
        }
        self.chosen = Some(chosen);
        Ok(())
    }

    fn choose(&mut self) -> Result<Chosen, Problem> {
        let sample = || self.waiting.iter().filter_map(|(_, feature)| feature.as_ref().ok());
        let mut kinds = BTreeMap::new();
        for (name, value) in sample().flat_map(|feature| &feature.properties) {
            let kind = kinds.entry(name).or_insert(Kind::Other);
            match value.get() {
                text if text.starts_with('"') => *kind = Kind::Text,
                text if *kind == Kind::Other && text.parse::<i128>().is_ok() => *kind = Kind::Integer,
                text if *kind != Kind::Text && text.contains('.') && text.parse::<f64>().is_ok() => *kind = Kind::Real,
                _ => {}
            }
        }
        let columns: Vec<_> = kinds.into_iter().map(|(name, kind)| Column::new(name, kind)).collect();
        self.gatherer.note_columns(&columns);
        let has_own_ids = sample().any(|feature| feature.id.is_some());
        let means_own_ids =
            |name: &String| name == "id" && !columns.iter().any(|it| it.name.eq_ignore_ascii_case(name));
        let uses_own_ids = has_own_ids && self.gatherer.options.id_column.as_ref().is_none_or(means_own_ids);
        let id = if uses_own_ids || sample().next().is_none() { None } else { self.gatherer.feature_id(&columns)? };
        let id_property = id.map(|at| columns[at].name.clone());
        let mut features = Features::new(id_property.as_deref(), self.gatherer);
        features.set_crs(self.crs.clone(), self.gatherer)?;
        Ok(Chosen { id_property, features })
    }

    fn finish(mut self) -> Result<(), Problem> {
        self.pass_on()?;
        self.chosen.into_iter().for_each(|chosen| chosen.features.finish(self.gatherer));
        Ok(())
    }
}
