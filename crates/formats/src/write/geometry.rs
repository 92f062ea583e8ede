//! A set as a geometry, in GeoJSON and in WKB.

use flyset_vecset::{AxisOrder, Part, PartKind, VecSet};
use serde_json::{Value, json};

use crate::Problem;

/// The numbers of the types in WKB. A multiple one is 3 more, and one with heights 1,000 more.
const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const MULTIPLE: u32 = 3;
const COLLECTION: u32 = 7;
const WITH_HEIGHTS: u32 = 1000;
const LITTLE_ENDIAN: u8 = 1;
/// With fewer vertices a ring has no inside, and the formats refuse it.
const LEAST_RING: usize = 3;

type Position = Vec<f64>;

/// The points, lines and polygons that the parts of a set make up. Unstable: for flyset's own crates.
pub struct Geometry {
    pieces: Vec<Piece>,
    dim: usize,
}

enum Piece {
    Point(Position),
    Line(Vec<Position>),
    /// Each ring ends with its first position.
    Polygon(Vec<Vec<Position>>),
}

impl Geometry {
    /// A set without parts is one line. `order` is that of the set, if it has places.
    pub fn new(set: VecSet<'_>, order: Option<AxisOrder>) -> Result<Self, Problem> {
        let dim = set.dim();
        if !(2..=3).contains(&dim) {
            return Err(Problem::NoGeometry { dim });
        }
        let mut positions: Vec<Position> = set.to_f64().chunks_exact(dim).map(Vec::from).collect();
        if order == Some(AxisOrder::LatLon) {
            positions.iter_mut().for_each(|position| position.reverse());
        }
        let mut pieces = Vec::new();
        for (kind, span) in Part::spans(set.parts(), set.len()) {
            let part = &positions[span];
            let closed = || [part, &part[..1]].concat();
            match (kind, pieces.last_mut()) {
                _ if kind == PartKind::Points || part.len() == 1 => {
                    pieces.extend(part.iter().cloned().map(Piece::Point))
                }
                _ if !kind.is_closed() || part.len() < LEAST_RING => pieces.push(Piece::Line(part.to_vec())),
                (PartKind::Hole, Some(Piece::Polygon(rings))) => rings.push(closed()),
                _ => pieces.push(Piece::Polygon(vec![closed()])),
            }
        }
        Ok(Self { pieces, dim })
    }

    /// As a GeoJSON geometry.
    pub fn to_geojson(&self) -> Value {
        let single = |piece: &Piece| json!({ "type": piece.name(), "coordinates": piece.coordinates() });
        match &self.pieces[..] {
            [only] => single(only),
            all if self.is_of_one_type() => {
                let coordinates: Vec<Value> = all.iter().map(Piece::coordinates).collect();
                json!({ "type": format!("Multi{}", all[0].name()), "coordinates": coordinates })
            }
            all => json!({ "type": "GeometryCollection", "geometries": all.iter().map(single).collect::<Vec<_>>() }),
        }
    }

    /// As well-known binary.
    pub fn to_wkb(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        if self.pieces.len() > 1 {
            self.begin(if self.is_of_one_type() { self.pieces[0].number() + MULTIPLE } else { COLLECTION }, &mut bytes);
            bytes.extend((self.pieces.len() as u32).to_le_bytes());
        }
        let line = |positions: &Vec<Position>, bytes: &mut Vec<u8>| {
            bytes.extend((positions.len() as u32).to_le_bytes());
            bytes.extend(positions.iter().flatten().flat_map(|value| value.to_le_bytes()));
        };
        for piece in &self.pieces {
            self.begin(piece.number(), &mut bytes);
            match piece {
                Piece::Point(position) => bytes.extend(position.iter().flat_map(|value| value.to_le_bytes())),
                Piece::Line(positions) => line(positions, &mut bytes),
                Piece::Polygon(rings) => {
                    bytes.extend((rings.len() as u32).to_le_bytes());
                    rings.iter().for_each(|ring| line(ring, &mut bytes));
                }
            }
        }
        bytes
    }

    fn begin(&self, number: u32, bytes: &mut Vec<u8>) {
        bytes.push(LITTLE_ENDIAN);
        bytes.extend((if self.dim == 3 { number + WITH_HEIGHTS } else { number }).to_le_bytes());
    }

    fn is_of_one_type(&self) -> bool {
        self.pieces.iter().all(|piece| piece.number() == self.pieces[0].number())
    }

    /// The start of a GeoJSON collection, up to its first feature, with these other members.
    pub fn collection_start(crs: Option<&crate::Crs>, metadata: Option<String>) -> String {
        let code = crs.and_then(|crs| crs.code.as_ref()).filter(|code| *code != "EPSG:4326");
        let name = |code: &String| json!({ "type": "name", "properties": { "name": format!("urn:ogc:def:crs:{}", code.replace(':', "::")) } });
        let crs = code.map(|code| format!("\"crs\":{},", name(code))).unwrap_or_default();
        let metadata = metadata.map(|json| format!("\"{}\":{json},", crate::metadata::KEY)).unwrap_or_default();
        format!("{{\"type\":\"FeatureCollection\",{crs}{metadata}\"features\":[")
    }
}

impl Piece {
    fn number(&self) -> u32 {
        match self {
            Self::Point(_) => POINT,
            Self::Line(_) => LINE,
            Self::Polygon(_) => POLYGON,
        }
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Point(_) => "Point",
            Self::Line(_) => "LineString",
            Self::Polygon(_) => "Polygon",
        }
    }

    fn coordinates(&self) -> Value {
        match self {
            Self::Point(position) => json!(position),
            Self::Line(positions) => json!(positions),
            Self::Polygon(rings) => json!(rings),
        }
    }
}
