//! The vertices of a geometry in well-known text.

use std::str::FromStr;

use ::wkt::{Wkt, types::Point};
use flyset_vecset::PartKind;

use super::{
    vertices::Vertices,
    wkb::{line, polygon, vertex},
};
use crate::Flaw;

/// The parser calls itself for each bracket.
const DEEPEST: usize = 32;

pub(super) fn read(text: &str, vertices: &mut Vertices) -> Result<(), Flaw> {
    let mut depth = 0_usize;
    let mut end = text.len();
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' if depth == DEEPEST => return Err(Flaw::geometry("its WKT is nested too deeply")),
            b'(' => depth += 1,
            b')' if depth <= 1 => {
                end = at + 1;
                break;
            }
            b')' => depth -= 1,
            _ => {}
        }
    }
    if end < text.len() {
        return Err(Flaw::geometry("its WKT goes on after its last bracket"));
    }
    let whole = Wkt::from_str(text).or_else(|error| with_height(text).ok_or(error));
    geometry(&whole.map_err(|_| Flaw::geometry("its WKT is cut short or malformed, or holds curves"))?, vertices)
}

/// PostGIS writes a third number with no Z to announce it.
fn with_height(text: &str) -> Option<Wkt<f64>> {
    let (name, rest) = text.split_once('(')?;
    Wkt::from_str(&format!("{name} Z ({rest}")).ok()
}

fn geometry(whole: &Wkt<f64>, vertices: &mut Vertices) -> Result<(), Flaw> {
    match whole {
        Wkt::Point(it) => points(std::slice::from_ref(it), vertices),
        Wkt::MultiPoint(it) => points(it.points(), vertices),
        Wkt::LineString(it) => line(it, PartKind::Line, vertices),
        Wkt::MultiLineString(it) => it.line_strings().iter().try_for_each(|it| line(it, PartKind::Line, vertices)),
        Wkt::Polygon(it) => polygon(it, vertices),
        Wkt::MultiPolygon(it) => it.polygons().iter().try_for_each(|it| polygon(it, vertices)),
        Wkt::GeometryCollection(it) => it.geometries().iter().try_for_each(|it| geometry(it, vertices)),
    }
}

fn points(points: &[Point<f64>], vertices: &mut Vertices) -> Result<(), Flaw> {
    vertices.part(PartKind::Points, |vertices| {
        points.iter().filter_map(Point::coord).try_for_each(|it| vertex(it, vertices))
    })
}
