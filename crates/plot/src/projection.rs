//! Laying two sets out in one plane.

use flyset::{AxisOrder, VecSet};

/// In metres: that of the sphere on which geographic indexes measure.
const EARTH_RADIUS: f64 = 6_371_008.8;
/// A sum of unit vectors that is shorter than this has no direction to speak of.
const NO_DIRECTION: f64 = 1e-9;

/// To the right, then up or down.
pub type Point = [f64; 2];
type Vector = [f64; 3];

/// In radians.
#[derive(Clone, Copy)]
pub struct Place {
    pub latitude: f64,
    pub longitude: f64,
}

/// The vertices of a query and a hit in their order, in the units of distances. The second coordinate points up.
pub struct Scene {
    pub query: Vec<Point>,
    pub hit: Vec<Point>,
    /// The place at the origin, if this is a map.
    pub centre: Option<Place>,
}

impl Scene {
    /// Both sets have dimension 2.
    pub fn new(query: VecSet<'_>, hit: VecSet<'_>, geo: Option<AxisOrder>) -> Self {
        let query = points(query);
        let hit = points(hit);
        match geo {
            Some(order) => Self::map(&on_sphere(&query, order), &on_sphere(&hit, order)),
            None => Self { query, hit, centre: None },
        }
    }

    /// The azimuthal equidistant projection about the middle of the two sets. It works on unit vectors, to which the
    /// date line and the poles are places like any other.
    fn map(query: &[Vector], hit: &[Vector]) -> Self {
        let [of_query, of_hit] = [query, hit].map(mean);
        let middle = mean(&[of_query, of_hit]);
        let has_direction = dot(middle, middle).sqrt() > NO_DIRECTION;
        let centre = Place::towards(if has_direction { middle } else { query[0] });
        let compass = Compass::at(centre);
        let project = |vectors: &[Vector]| vectors.iter().map(|&vector| compass.project(vector)).collect();
        Self { query: project(query), hit: project(hit), centre: Some(centre) }
    }
}

impl Place {
    fn towards([x, y, z]: Vector) -> Self {
        Self { latitude: z.atan2(x.hypot(y)), longitude: y.atan2(x) }
    }

    fn unit_vector(self) -> Vector {
        let from_axis = self.latitude.cos();
        [from_axis * self.longitude.cos(), from_axis * self.longitude.sin(), self.latitude.sin()]
    }
}

/// The three directions at a place.
struct Compass {
    east: Vector,
    north: Vector,
    up: Vector,
}

impl Compass {
    fn at(place: Place) -> Self {
        let quarter_turn = std::f64::consts::FRAC_PI_2;
        let east = Place { latitude: 0.0, longitude: place.longitude + quarter_turn };
        let north = Place { latitude: place.latitude + quarter_turn, ..place };
        Self { east: east.unit_vector(), north: north.unit_vector(), up: place.unit_vector() }
    }

    /// Keeps a place's bearing from here, and its distance in metres.
    fn project(&self, vector: Vector) -> Point {
        let east = dot(vector, self.east);
        let north = dot(vector, self.north);
        let metres = EARTH_RADIUS * east.hypot(north).atan2(dot(vector, self.up));
        let bearing = east.atan2(north);
        [metres * bearing.sin(), metres * bearing.cos()]
    }
}

fn points(set: VecSet<'_>) -> Vec<Point> {
    set.to_f64().as_chunks().0.to_vec()
}

fn on_sphere(degrees: &[Point], order: AxisOrder) -> Vec<Vector> {
    let latitude_at = order.latitude_at();
    let place = |point: &Point| Place {
        latitude: point[latitude_at].to_radians(),
        longitude: point[1 - latitude_at].to_radians(),
    };
    degrees.iter().map(|point| place(point).unit_vector()).collect()
}

fn mean(vectors: &[Vector]) -> Vector {
    std::array::from_fn(|axis| vectors.iter().map(|vector| vector[axis]).sum::<f64>() / vectors.len() as f64)
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
