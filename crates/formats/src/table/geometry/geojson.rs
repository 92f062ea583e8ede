//! GeoJSON: a collection, a feature or a geometry, or one of these on each line.

use std::{
    cell::Cell,
    io::{self, Read},
    ops::ControlFlow,
};

use ::geojson::{Geometry, GeometryValue, Position};
use flyset_vecset::PartKind;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::{
    detect::{Object, is_feature, is_geometry, text},
    json_walk::{Part, walk},
    layer::{Feature, Layer, SAMPLE_FEATURES, Shape, as_id},
    vertices::Vertices,
};
use crate::{
    Flaw, Place, Problem,
    crs::StatedCrs,
    limits::require_row,
    metadata,
    table::{
        Gatherer,
        stream::{Decoder, Lines, Stream},
    },
};

/// Of the parser's reason, which may quote the input.
const LONGEST_REASON: usize = 100;

pub(crate) fn read(stream: Stream, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let mut reader = Reader { layer: Layer::new(gatherer)?, last_crs: String::new() };
    if has_a_feature_a_line(&stream.sample) {
        read_lines(stream, &mut reader)?;
    } else {
        read_documents(stream, &mut reader)?;
    }
    reader.layer.finish()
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
    decoder.remark().into_iter().for_each(|remark| reader.layer.gatherer.remark(remark));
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
                if key == metadata::KEY {
                    reader.layer.gatherer.learn(value.get())?;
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

fn feature(mut object: Object) -> Result<Feature, Flaw> {
    let id = object.get("id").and_then(|id| as_id(id.get()));
    if is_geometry(&object) {
        let geometry = serde_json::value::to_raw_value(&object).ok();
        object.retain(|key, _| !["type", "coordinates", "geometries"].contains(&&**key));
        return Ok(Feature { id, ..Feature::new(object, shape(geometry)) });
    }
    if !object.contains_key("geometry") && text(&object, "type").is_none_or(|it| it != "Feature") {
        return Err(Flaw::NotAFeature);
    }
    let properties = object.get("properties").and_then(|it| serde_json::from_str(it.get()).ok());
    let geometry = object.remove("geometry").filter(|it| it.get() != "null");
    Ok(Feature { id, ..Feature::new(properties.unwrap_or_default(), shape(geometry)) })
}

fn shape(geometry: Option<Box<RawValue>>) -> Shape {
    Box::new(|vertices| {
        read_geometry(&mut serde_json::Deserializer::from_str(geometry.ok_or(Flaw::NoGeometry)?.get()), vertices)
    })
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
    rings.iter().enumerate().try_for_each(|(number, ring)| {
        vertices.ring(number, |vertices| ring.iter().try_for_each(|position| vertices.push(position.as_slice())))
    })
}

fn part(positions: &[Position], kind: PartKind, vertices: &mut Vertices) -> Result<(), Flaw> {
    vertices.part(kind, |vertices| positions.iter().try_for_each(|position| vertices.push(position.as_slice())))
}

struct Reader<'a, 'b> {
    layer: Layer<'a, 'b>,
    /// As JSON, since each feature may repeat it.
    last_crs: String,
}

impl Reader<'_, '_> {
    fn set_crs(&mut self, crs: &RawValue) -> Result<(), Problem> {
        if crs.get() == self.last_crs {
            return Ok(());
        }
        self.last_crs = crs.get().to_owned();
        self.layer.state_crs(StatedCrs::of_json(&serde_json::from_str(crs.get()).unwrap_or_default()).as_ref())
    }

    fn add(&mut self, place: Place, object: Result<Object, Flaw>) -> Result<(), Problem> {
        if let Some(crs) = object.as_ref().ok().and_then(|object| object.get("crs")) {
            self.set_crs(crs)?;
        }
        self.layer.add(place, object.and_then(feature))
    }
}
