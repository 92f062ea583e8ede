//! The space that points lie in: flat, or the globe.

use flyset_vecset::{AxisOrder, VecSet};
use wide::f64x4;

use crate::Error;

/// The mean radius of the WGS 84 ellipsoid, in metres.
pub const EARTH_RADIUS: f64 = 6_371_008.8;

const POLE: f64 = 90.0;
const HALF_TURN: f64 = 180.0;

/// How points become Euclidean coordinates, and how a straight line between those becomes a distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Space {
    /// The coordinates are taken as they are.
    Flat,
    /// A latitude and a longitude in degrees become a unit vector. The chord between two of those grows with the great
    /// circle, so the nearest by one is the nearest by the other, across the date line and at the poles too.
    Globe(AxisOrder),
}

impl Space {
    /// Fails unless `set` lies in this space.
    pub fn check(self, set: VecSet<'_>) -> Result<(), Error> {
        let Self::Globe(order) = self else { return Ok(()) };
        if set.dim() != 2 {
            return Err(Error::NotPlaces { dim: set.dim() });
        }
        let values = set.to_f64();
        let latitudes = values.iter().skip(order.latitude_at()).step_by(2);
        match latitudes.enumerate().find(|(_, latitude)| latitude.abs() > POLE) {
            Some((point, latitude)) => Err(Error::Latitude { point, found: latitude.to_string(), order }),
            None => Ok(()),
        }
    }

    /// The number of Euclidean coordinates of a point that is given by `dim`.
    pub fn euclidean_dim(self, dim: usize) -> usize {
        match self {
            Self::Flat => dim,
            Self::Globe(_) => 3,
        }
    }

    /// The Euclidean coordinates of these points. They are made in `buffer` if they differ.
    #[inline]
    pub fn embed<'a>(self, points: &'a [f64], buffer: &'a mut Vec<f64>) -> &'a [f64] {
        match self {
            Self::Flat => points,
            Self::Globe(order) => {
                to_unit_vectors(points, order, buffer);
                buffer
            }
        }
    }

    /// The distance between two points whose Euclidean coordinates are `length` apart. It never falls as that grows.
    #[inline]
    pub fn distance(self, length: f64) -> f64 {
        match self {
            Self::Flat => length,
            Self::Globe(_) => 2.0 * EARTH_RADIUS * (length / 2.0).min(1.0).asin(),
        }
    }

    /// The distance that a Euclidean length of 1 stands for, at least. A great circle is no shorter than its chord.
    #[inline]
    pub fn unit(self) -> f64 {
        if self == Self::Flat { 1.0 } else { EARTH_RADIUS }
    }

    /// A Euclidean length past which every pair of points is farther than `distance`.
    #[inline]
    pub fn reach(self, distance: f64) -> f64 {
        /// Far above the rounding of a square, a root, a sine and an arcsine.
        const MARGIN: f64 = 1.0 + 1e-12;
        match self {
            Self::Flat => distance * MARGIN,
            Self::Globe(_) if distance >= EARTH_RADIUS * std::f64::consts::PI => f64::INFINITY,
            Self::Globe(_) => 2.0 * (distance / (2.0 * EARTH_RADIUS)).sin() * MARGIN,
        }
    }
}

fn to_unit_vectors(places: &[f64], order: AxisOrder, vectors: &mut Vec<f64>) {
    let latitude = |place: &[f64; 2]| place[order.latitude_at()];
    let longitude = |place: &[f64; 2]| within_one_turn(place[1 - order.latitude_at()]);
    vectors.clear();
    // Two places fill the four lanes.
    for pair in places.as_chunks::<2>().0.chunks(2) {
        let first = &pair[0];
        let last = &pair[pair.len() - 1];
        let degrees = [latitude(first), longitude(first), latitude(last), longitude(last)];
        let (sines, cosines) = f64x4::from(degrees).to_radians().sin_cos();
        let sines = sines.to_array();
        let cosines = cosines.to_array();
        for at in (0..2 * pair.len()).step_by(2) {
            // All longitudes of a pole are one place.
            let from_axis = if degrees[at].abs() == POLE { 0.0 } else { cosines[at] };
            vectors.extend([from_axis * cosines[at + 1], from_axis * sines[at + 1], sines[at]]);
        }
    }
}

/// The same meridian, above -180 and at most 180.
fn within_one_turn(longitude: f64) -> f64 {
    if longitude > -HALF_TURN && longitude <= HALF_TURN {
        return longitude;
    }
    let eastward = longitude.rem_euclid(2.0 * HALF_TURN);
    if eastward > HALF_TURN { eastward - 2.0 * HALF_TURN } else { eastward }
}
