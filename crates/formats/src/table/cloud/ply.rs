//! PLY, as text or binary. Only the vertices are taken. Other elements are read to check the header's counts.

use std::io::{BufRead, ErrorKind, Read};

use ply_rs_bw::{
    parser::Parser,
    ply::{ElementDef, Encoding, Header, Property, PropertyAccess, PropertyAccessResult, PropertyType, ScalarType},
};

use super::points::Points;
use crate::{
    Flaw, Place, Problem,
    table::{
        Gatherer,
        columns::{Column, Kind},
        numbers,
        stream::{Lines, Stream},
    },
};

const VERTEX: &str = "vertex";
/// In bytes. Real headers have a few thousand.
const LONGEST_HEADER: usize = 1 << 20;

pub(crate) fn read(stream: Stream, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let mut lines = Lines::new(stream.bytes);
    let header = read_header(&mut lines)?;
    let Some(vertices) = header.elements.get(VERTEX).filter(|it| it.count > 0) else {
        return gatherer.refuse_cloud(Problem::NoPoints);
    };
    let columns: Vec<_> = vertices.properties.keys().map(|name| Column::new(name, Kind::Real)).collect();
    let is_binary = header.encoding != Encoding::Ascii;
    let is_single =
        vertices.properties.values().map(|it| is_binary && it.data_type == PropertyType::Scalar(ScalarType::Float));
    let mut points = Points::begin(&columns, gatherer)?.with_singles(is_single.collect());
    let outcome = match header.encoding {
        Encoding::Ascii => read_text(lines, &header, &mut points, gatherer),
        _ => read_binary(lines.into_rest()?, &header, &mut points, gatherer),
    };
    match outcome {
        Err(problem @ (Problem::FewerItems { .. } | Problem::MoreItems)) => gatherer.refuse_cloud(problem),
        outcome => outcome,
    }
}

fn read_header(lines: &mut Lines) -> Result<Header, Problem> {
    let damaged = |reason: String| Problem::PlyHeader { reason };
    let parser = Parser::<Element>::new();
    let mut text = String::new();
    while !text.ends_with("end_header\n") {
        let line = lines.next_line()?.filter(|_| text.len() < LONGEST_HEADER);
        let (place, line) = line.ok_or_else(|| damaged("it has no end_header".into()))?;
        // Comments come in any encoding.
        let line = String::from_utf8_lossy(line.trim_ascii());
        if line.starts_with("comment") || line.starts_with("obj_info") {
            continue;
        }
        let line = with_plain_name(&line);
        parser.read_header_line(&line).map_err(|_| damaged(format!("{place} is not understood")))?;
        text.push_str(&line);
        text.push('\n');
    }
    let header = parser.read_ply_header(&mut text.as_bytes());
    header.map_err(|_| damaged("it needs one format, and each property after an element".into()))
}

/// The library takes only identifiers for names, but scanners' tools write such as `scalar_Angle_(°)`.
fn with_plain_name(line: &str) -> String {
    let Some((start, name)) = line.rsplit_once([' ', '\t']).filter(|_| line.starts_with("property")) else {
        return line.to_owned();
    };
    let mut plain = format!("{start} ");
    for (at, letter) in name.char_indices() {
        if letter.is_ascii_alphabetic() || letter == '_' || (at > 0 && letter.is_ascii_digit()) {
            plain.push(letter);
        } else {
            plain.push_str(&format!("_{:x}", u32::from(letter)));
        }
    }
    plain
}

/// An element without properties takes no room, whatever its count.
fn elements(header: &Header) -> impl Iterator<Item = &ElementDef> {
    header.elements.values().filter(|element| !element.properties.is_empty())
}

fn fewer(element: &ElementDef, found: usize) -> Problem {
    Problem::FewerItems { item: element.name.clone(), found: found as u64, promised: element.count as u64 }
}

/// The library would round the digits of a `float` to float32, so the lines are split here.
fn read_text(
    mut lines: Lines,
    header: &Header,
    points: &mut Points,
    gatherer: &mut Gatherer<'_>,
) -> Result<(), Problem> {
    for element in elements(header) {
        for found in 0..element.count {
            let (place, line) = lines.next_line()?.ok_or_else(|| fewer(element, found))?;
            if element.name == VERTEX {
                let line = String::from_utf8_lossy(line);
                let cells = cells(&line, element);
                points.add(place, |at| numbers::number(cells.as_ref().map_err(Flaw::clone)?[at]), gatherer)?;
            }
        }
    }
    if lines.next_line()?.is_some() { Err(Problem::MoreItems) } else { Ok(()) }
}

/// One for each property. That of a list is blank.
fn cells<'a>(line: &'a str, element: &ElementDef) -> Result<Vec<&'a str>, Flaw> {
    let words: Vec<_> = line.split_whitespace().collect();
    let mut cells = Vec::with_capacity(element.properties.len());
    let mut expected: usize = 0;
    for property in element.properties.values() {
        let word = words.get(expected).copied().unwrap_or_default();
        let is_list = matches!(property.data_type, PropertyType::List(..));
        let items = if is_list { word.parse().unwrap_or(0) } else { 0 };
        cells.push(if is_list { "" } else { word });
        expected = expected.saturating_add(items).saturating_add(1);
    }
    if words.len() == expected { Ok(cells) } else { Err(Flaw::Cells { found: words.len(), expected }) }
}

fn read_binary(
    mut bytes: impl BufRead,
    header: &Header,
    points: &mut Points,
    gatherer: &mut Gatherer<'_>,
) -> Result<(), Problem> {
    let parser = Parser::<Element>::new();
    for element in elements(header) {
        for found in 0..element.count {
            let values = match header.encoding {
                Encoding::BinaryBigEndian => parser.read_big_endian_element(&mut bytes, element),
                _ => parser.read_little_endian_element(&mut bytes, element),
            };
            let Element(values) = match values {
                Ok(values) => values,
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Err(fewer(element, found)),
                Err(_) => return Err(Problem::Damaged { reason: format!("{} {found} cannot be read", element.name) }),
            };
            if element.name == VERTEX {
                points.add(Place::Row(found as u64), |at| values[at].ok_or(Flaw::Null), gatherer)?;
            }
        }
    }
    // Some writers end the file with a line break.
    let mut rest = Vec::new();
    bytes.take(3).read_to_end(&mut rest)?;
    if matches!(&rest[..], b"" | b"\n" | b"\r\n") { Ok(()) } else { Err(Problem::MoreItems) }
}

/// The value of each property that is not a list.
struct Element(Vec<Option<f64>>);

impl PropertyAccess for Element {
    fn new() -> Self {
        Self(Vec::new())
    }

    fn set_property(&mut self, _name: &str, property: Property) -> PropertyAccessResult {
        self.0.push(match property {
            Property::Char(value) => Some(value.into()),
            Property::UChar(value) => Some(value.into()),
            Property::Short(value) => Some(value.into()),
            Property::UShort(value) => Some(value.into()),
            Property::Int(value) => Some(value.into()),
            Property::UInt(value) => Some(value.into()),
            Property::Float(value) => Some(value.into()),
            Property::Double(value) => Some(value),
            _ => None,
        });
        PropertyAccessResult::Set
    }
}
