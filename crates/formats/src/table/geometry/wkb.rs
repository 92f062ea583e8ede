//! The vertices of a geometry in well-known binary.

use ::wkb::reader::{MultiPoint, Wkb, read_wkb};
use flyset_vecset::PartKind;
use geo_traits::{
    CoordTrait, Dimensions, GeometryCollectionTrait, GeometryTrait, GeometryType, LineStringTrait,
    MultiLineStringTrait, MultiPointTrait, MultiPolygonTrait, PointTrait, PolygonTrait,
};

use super::vertices::Vertices;
use crate::Flaw;

pub(in crate::table) fn read(bytes: &[u8], vertices: &mut Vertices) -> Result<(), Flaw> {
    geometry(&parse(bytes)?, vertices)
}

fn parse(bytes: &[u8]) -> Result<Wkb<'_>, Flaw> {
    let whole = read_wkb(bytes).map_err(|_| Flaw::geometry("its WKB is cut short or damaged, or holds curves"))?;
    if whole.buf().len() < bytes.len() {
        return Err(Flaw::geometry("its WKB holds more than its counts say"));
    }
    Ok(whole)
}

fn geometry(whole: &Wkb<'_>, vertices: &mut Vertices) -> Result<(), Flaw> {
    match whole.as_type() {
        GeometryType::Point(_) => vertices.part(PartKind::Points, |vertices| point(whole, vertices)),
        GeometryType::LineString(it) => line(it, PartKind::Line, vertices),
        GeometryType::Polygon(it) => polygon(it, vertices),
        GeometryType::MultiPoint(it) => vertices.part(PartKind::Points, |vertices| points(it, vertices)),
        GeometryType::MultiLineString(it) => it.line_strings().try_for_each(|it| line(&it, PartKind::Line, vertices)),
        GeometryType::MultiPolygon(it) => it.polygons().try_for_each(|it| polygon(&it, vertices)),
        GeometryType::GeometryCollection(it) => it.geometries().try_for_each(|it| geometry(it, vertices)),
        _ => Err(Flaw::geometry("its type is not known")),
    }
}

/// The library does not check these points' own headers, and can panic on a damaged one. So each is parsed apart.
fn points(points: &MultiPoint<'_>, vertices: &mut Vertices) -> Result<(), Flaw> {
    for at in 0..points.num_points() as u64 {
        let bytes = &points.buf()[points.point_offset(at) as usize..points.point_offset(at + 1) as usize];
        point(&parse(bytes)?, vertices)?;
    }
    Ok(())
}

fn point(whole: &Wkb<'_>, vertices: &mut Vertices) -> Result<(), Flaw> {
    match whole.as_type() {
        GeometryType::Point(it) => it.coord().map_or(Ok(()), |it| vertex(it, vertices)),
        _ => Err(Flaw::geometry("its WKB has a multipoint with something other than points")),
    }
}

pub(super) fn polygon(polygon: &impl PolygonTrait<T = f64>, vertices: &mut Vertices) -> Result<(), Flaw> {
    polygon.exterior().into_iter().try_for_each(|ring| line(&ring, PartKind::Ring, vertices))?;
    polygon.interiors().try_for_each(|ring| line(&ring, PartKind::Hole, vertices))
}

pub(super) fn line(line: &impl LineStringTrait<T = f64>, kind: PartKind, vertices: &mut Vertices) -> Result<(), Flaw> {
    vertices.part(kind, |vertices| line.coords().try_for_each(|it| vertex(it, vertices)))
}

pub(super) fn vertex(vertex: impl CoordTrait<T = f64>, vertices: &mut Vertices) -> Result<(), Flaw> {
    match vertex.dim() {
        Dimensions::Xyz | Dimensions::Xyzm => vertices.push(&[vertex.x(), vertex.y(), vertex.nth_or_panic(2)]),
        _ => vertices.push(&[vertex.x(), vertex.y()]),
    }
}
