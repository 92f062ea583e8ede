//! Float32 coordinates around an origin, in which no two points are farther apart than they truly are.

use std::f64::consts::PI;

/// The most axes of a chart. In more, a grid of useful cells would not fit in the cache.
pub const AXES: usize = 3;
/// Covers the rounding of coordinates, as a share of the side of a cell, of which a grid has a few hundred along an axis.
pub(super) const SLACK: f32 = 2e-3;
const TURN: f64 = 360.0;

/// How points are given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Geometry {
    /// By so many flat coordinates.
    Flat {
        /// Their number.
        dim: usize,
    },
    /// By a latitude and a longitude in degrees. Distances are then chords of the unit sphere.
    Globe {
        /// 0 if the latitude comes first, and otherwise 1.
        latitude_at: usize,
    },
}

/// The coordinates of some points, end to end.
#[derive(Clone, Copy, Debug)]
pub enum Values<'a> {
    /// As float32.
    Single(&'a [f32]),
    /// As float64.
    Double(&'a [f64]),
}

/// Some sets, end to end.
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a> {
    /// All their points.
    pub values: Values<'a>,
    /// For each set, the number of points in it and in all before it.
    pub ends: &'a [usize],
}

/// Points end to end. A value less `origin`, and then less `remainder`, is a coordinate in the chart.
#[derive(Clone, Copy)]
pub(super) struct Charted<'a> {
    pub values: &'a [f32],
    pub origin: [f32; AXES],
    pub remainder: [f32; AXES],
}

/// Flat points are moved. Places are projected straight down onto the plane that touches the globe at the origin, which
/// holds at the date line and the poles too.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chart {
    geometry: Geometry,
    origin: [f64; AXES],
}

impl Chart {
    /// Gives `None` in too many dimensions.
    pub fn around(query: &[f64], geometry: Geometry) -> Option<Self> {
        let mut chart = Self { geometry, origin: [0.0; AXES] };
        let axes = chart.axes();
        chart.origin.get_mut(..axes)?.copy_from_slice(query.get(..axes)?);
        (axes > 0).then_some(chart)
    }

    pub fn axes(&self) -> usize {
        match self.geometry {
            Geometry::Flat { dim } => dim,
            Geometry::Globe { .. } => 2,
        }
    }

    /// Each coordinate is off by at most a millionth of the point's distance from the origin. Flat points in float32 stay
    /// where they are, and others are made in `buffer`.
    #[inline(always)]
    pub fn place<'a>(&self, values: Values<'a>, buffer: &'a mut Vec<f32>) -> Charted<'a> {
        match (self.geometry, values) {
            (Geometry::Flat { .. }, Values::Single(values)) => {
                let origin = self.origin.map(|exact| exact as f32);
                let remainder = std::array::from_fn(|axis| (self.origin[axis] - f64::from(origin[axis])) as f32);
                return Charted { values, origin, remainder };
            }
            (Geometry::Flat { dim: 1 }, Values::Double(values)) => self.subtract::<1, _>(values, buffer, narrow),
            (Geometry::Flat { dim: 2 }, Values::Double(values)) => self.subtract::<2, _>(values, buffer, narrow),
            (Geometry::Flat { .. }, Values::Double(values)) => self.subtract::<3, _>(values, buffer, narrow),
            (Geometry::Globe { .. }, Values::Single(values)) => self.subtract::<2, _>(values, buffer, half_angle),
            (Geometry::Globe { .. }, Values::Double(values)) => self.subtract::<2, _>(values, buffer, half_angle),
        }
        match self.geometry {
            Geometry::Flat { .. } => {}
            Geometry::Globe { latitude_at: 0 } => project::<0>(self.origin[0], buffer),
            Geometry::Globe { .. } => project::<1>(self.origin[1], buffer),
        }
        Charted { values: buffer, origin: [0.0; AXES], remainder: [0.0; AXES] }
    }

    /// Writes what `convert` makes of each value less the origin's.
    #[inline(always)]
    fn subtract<const DIM: usize, T: Copy + Into<f64>>(
        &self,
        values: &[T],
        differences: &mut Vec<f32>,
        convert: impl Fn(f64) -> f32,
    ) {
        differences.resize(values.len(), 0.0);
        for (difference, point) in differences.as_chunks_mut::<DIM>().0.iter_mut().zip(values.as_chunks::<DIM>().0) {
            for axis in 0..DIM {
                difference[axis] = convert(point[axis].into() - self.origin[axis]);
            }
        }
    }
}

#[inline(always)]
fn narrow(value: f64) -> f32 {
    value as f32
}

/// Half of an angle in degrees, in radians from −π/2 to π/2.
#[inline(always)]
fn half_angle(degrees: f64) -> f32 {
    /// At 1.5 x 2^52 the last place of a float64 is 1. Unlike `round`, adding and subtracting it vectorises.
    const SHIFT: f64 = 6_755_399_441_055_744.0;
    let turns = (degrees * TURN.recip() + SHIFT) - SHIFT;
    ((degrees - TURN * turns) * (PI / TURN)) as f32
}

/// Turns half the differences from the origin's latitude and longitude into coordinates in its tangent plane.
#[inline(always)]
fn project<const LATITUDE_AT: usize>(origin_latitude: f64, places: &mut [f32]) {
    let origin_sine = origin_latitude.to_radians().sin() as f32;
    let origin_cosine = origin_latitude.to_radians().cos() as f32;
    for place in places.as_chunks_mut::<2>().0 {
        let (north_sine, north_versine) = sine_and_versine(place[LATITUDE_AT]);
        let (east_sine, east_versine) = sine_and_versine(place[1 - LATITUDE_AT]);
        let from_axis = origin_cosine * (1.0 - north_versine) - origin_sine * north_sine;
        *place = [from_axis * east_sine, north_sine + from_axis * origin_sine * east_versine];
    }
}

/// The sine and 1 less the cosine of twice `half`. Their Taylor series keep the digits of a small angle, and vectorise.
#[inline(always)]
fn sine_and_versine(half: f32) -> (f32, f32) {
    let square = half * half;
    let mut sine = 1.0;
    let mut cosine = 1.0;
    for power in [12.0_f32, 10.0, 8.0, 6.0, 4.0, 2.0] {
        sine = 1.0 - sine * square * (power * (power + 1.0)).recip();
        cosine = 1.0 - cosine * square * (power * (power - 1.0)).recip();
    }
    sine *= half;
    (2.0 * sine * cosine, 2.0 * sine * sine)
}
