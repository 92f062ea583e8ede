//! Places on the globe: checked, and put in the order that was asked for.

use flyset_vecset::AxisOrder;

use crate::{Flaw, Problem, ReadOptions, Setting};

/// In degrees.
const POLE: f64 = 90.0;
/// Longitudes may run from 0 to 360, and a track that crosses the date line may go on past 180.
const FULL_CIRCLE: f64 = 360.0;

pub(crate) fn taken_as_flat() -> String {
    format!("degrees are being taken as flat; build with {} for distances in metres", Setting::Geo)
}

pub(crate) fn dropped_heights() -> String {
    format!("left out the z coordinates, as {} measures along the surface", Setting::Geo)
}

pub(crate) fn could_be_degrees(longitude: f64, latitude: f64) -> bool {
    longitude.abs() <= FULL_CIRCLE && latitude.abs() <= POLE
}

/// How the places of one input become those that the reader gives.
#[derive(Clone, Copy)]
pub(crate) struct Places {
    input: AxisOrder,
    output: AxisOrder,
    /// Whether the input says its own order.
    is_named: bool,
}

impl Places {
    /// For an input whose names or format say that it is in the order `named`. Gives `None` unless places are read.
    pub fn new(options: &ReadOptions, named: Option<AxisOrder>) -> Result<Option<Self>, Problem> {
        let Some(output) = options.geo else { return Ok(None) };
        let input = named.or(options.array_order).ok_or(Problem::NoAxisOrder)?;
        Ok(Some(Self { input, output, is_named: named.is_some() }))
    }

    /// The first of `points` that is no place, and its flaw.
    pub fn find_flaw(self, points: &[f64]) -> Option<(usize, Flaw)> {
        let stated = (!self.is_named).then_some(self.input);
        let flaw = |point: &[f64]| {
            let latitude = point[self.input.latitude_at()];
            let longitude = point[1 - self.input.latitude_at()];
            if latitude.abs() > POLE {
                return Some(Flaw::Latitude { value: latitude, stated });
            }
            (longitude.abs() > FULL_CIRCLE).then_some(Flaw::Longitude { value: longitude })
        };
        points.chunks_exact(2).enumerate().find_map(|(at, point)| Some((at, flaw(point)?)))
    }

    pub fn reorder<T>(self, points: &mut [T]) {
        if self.input != self.output {
            points.chunks_exact_mut(2).for_each(<[T]>::reverse);
        }
    }

    /// Where the coordinate that is given at `column` stands in the input.
    pub fn input_column(self, column: usize) -> usize {
        if self.input == self.output { column } else { 1 - column }
    }
}
