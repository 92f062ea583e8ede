//! A shapefile: its shapes, with the table, the reference system and the encoding in the files beside them.

use std::{
    fs::{self, File},
    io::{BufReader, Cursor},
};

use ::shapefile::{PolygonRing, Shape, ShapeReader, record::traits::HasXY};
use flyset_vecset::PartKind;

use super::{
    dbase,
    outline::{EMPTY_FEATURES, Outline, Position},
};
use crate::{
    Flaw, Place, Problem,
    crs::StatedCrs,
    file::InputFile,
    format::shapefile_side,
    table::{
        Gatherer,
        geometry::layer::{Feature, Layer},
    },
};

const DELETED: &str = "records that are marked as deleted";

pub(super) fn read_beside(file: &InputFile, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let side = |ending: &str| Ok(shapefile_side(&file.name, ending).map(fs::read).transpose()?);
    read(file.stored.open()?, side, gatherer)
}

/// `side` gives the bytes of the file with another ending, if there is one.
pub(super) fn read(
    shapes: File,
    mut side: impl FnMut(&str) -> Result<Option<Vec<u8>>, Problem>,
    gatherer: &mut Gatherer<'_>,
) -> Result<(), Problem> {
    let as_text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned();
    let code_page = side("cpg")?.map(as_text);
    let records = side("dbf")?.map(|table| dbase::read(table, code_page.as_deref(), gatherer)).transpose()?;
    if records.is_none() {
        gatherer.remark("there is no .dbf file beside it, so its features have no properties");
    }
    let shapes = BufReader::new(shapes);
    let reader = match side("shx")? {
        Some(offsets) => ShapeReader::with_shx(shapes, Cursor::new(offsets)),
        None => ShapeReader::new(shapes),
    };
    let mut reader = reader.map_err(|_| Problem::damaged("the header of its .shp or .shx file is malformed"))?;

    let path = gatherer.file().name.clone();
    let mut layer = Layer::new(gatherer)?;
    layer.state_crs(side("prj")?.and_then(|bytes| StatedCrs::parse(&as_text(bytes))).as_ref())?;
    let mut records = records.map(Vec::into_iter);
    let uneven = || Problem::damaged("its .shp and its .dbf file have different numbers of records");
    for (number, shape) in (0..).zip(reader.iter_shapes()) {
        let shape = shape.map_err(|_| Problem::Damaged { reason: format!("shape {number} is malformed") })?;
        let properties = records.as_mut().map_or(Some(Some(Default::default())), Iterator::next).ok_or_else(uneven)?;
        match (outline(shape), properties) {
            (_, None) => layer.gatherer.notes.pass_over(&path, DELETED, 1),
            (Ok(outline), _) if outline.len() == 0 => layer.gatherer.notes.pass_over(&path, EMPTY_FEATURES, 1),
            (outline, Some(properties)) => {
                layer.add(Place::Feature(number), outline.map(|it| Feature::new(properties, it.into_shape())))?;
            }
        }
    }
    if records.is_some_and(|rest| rest.len() > 0) {
        return Err(uneven());
    }
    layer.finish()
}

/// A measure is dropped.
fn outline(shape: Shape) -> Result<Outline, Flaw> {
    fn flat<P: HasXY>(point: &P) -> Position {
        Position { x: point.x(), y: point.y(), z: None }
    }
    let raised = |point: &::shapefile::PointZ| Position { z: Some(point.z), ..flat(point) };
    Ok(match shape {
        Shape::NullShape => Outline::default(),
        Shape::Point(it) => parts(PartKind::Points, &[[it]], flat),
        Shape::PointM(it) => parts(PartKind::Points, &[[it]], flat),
        Shape::PointZ(it) => parts(PartKind::Points, &[[it]], raised),
        Shape::Multipoint(it) => parts(PartKind::Points, &[it.points()], flat),
        Shape::MultipointM(it) => parts(PartKind::Points, &[it.points()], flat),
        Shape::MultipointZ(it) => parts(PartKind::Points, &[it.points()], raised),
        Shape::Polyline(it) => parts(PartKind::Line, it.parts(), flat),
        Shape::PolylineM(it) => parts(PartKind::Line, it.parts(), flat),
        Shape::PolylineZ(it) => parts(PartKind::Line, it.parts(), raised),
        Shape::Polygon(it) => polygons(it.rings(), flat),
        Shape::PolygonM(it) => polygons(it.rings(), flat),
        Shape::PolygonZ(it) => polygons(it.rings(), raised),
        Shape::Multipatch(_) => return Err(Flaw::geometry("it is a multipatch, which is a mesh")),
    })
}

fn parts<P>(kind: PartKind, parts: &[impl AsRef<[P]>], position: impl Fn(&P) -> Position) -> Outline {
    Outline(parts.iter().map(|part| (kind, part.as_ref().iter().map(&position).collect())).collect())
}

/// The file tells a hole by its direction, and has it anywhere. Each goes after the innermost ring around it, and one
/// that no ring is around is a ring itself.
fn polygons<P>(rings: &[PolygonRing<P>], position: impl Fn(&P) -> Position) -> Outline {
    let positions = |ring: &PolygonRing<P>| ring.points().iter().map(&position).collect::<Vec<_>>();
    let (shells, holes): (Vec<_>, Vec<_>) = rings.iter().partition(|ring| matches!(ring, PolygonRing::Outer(_)));
    let mut polygons: Vec<Vec<Vec<Position>>> = shells.into_iter().map(|shell| vec![positions(shell)]).collect();
    let shell_count = polygons.len();
    for hole in holes.into_iter().map(positions) {
        // A hole may touch its ring, but not at two vertices in a row.
        let is_around = |&at: &usize| shell_count == 1 || hole.iter().take(2).any(|&it| encloses(&polygons[at][0], it));
        let right_end = |at: usize| polygons[at][0].iter().map(|it| it.x).fold(f64::MIN, f64::max);
        match (0..shell_count).filter(is_around).min_by(|&a, &b| right_end(a).total_cmp(&right_end(b))) {
            Some(at) => polygons[at].push(hole),
            None => polygons.push(vec![hole]),
        }
    }
    let kinds = || [PartKind::Ring].into_iter().chain(std::iter::repeat(PartKind::Hole));
    Outline(polygons.into_iter().flat_map(|rings| kinds().zip(rings)).collect())
}

/// By the edges that a ray to the right crosses.
fn encloses(ring: &[Position], point: Position) -> bool {
    let crosses = |edge: &&[Position]| {
        let [a, b] = [edge[0], edge[1]];
        (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    ring.windows(2).filter(crosses).count() % 2 == 1
}
