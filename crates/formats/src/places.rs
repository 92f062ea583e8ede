//! Places on the globe: checked, and put in the order that was asked for.

use flyset_vecset::AxisOrder;

use crate::{Flaw, Problem, ReadOptions, Setting};

/// In degrees.
const POLE: f64 = 90.0;

pub(crate) fn taken_as_flat() -> String {
    format!("degrees are being taken as flat; build with {} for distances in metres", Setting::Geo)
}

pub(crate) fn dropped_heights() -> String {
    format!("left out the z coordinates, as {} measures along the surface", Setting::Geo)
}

/// Longitudes may run from 0 to 360.
pub(crate) fn could_be_degrees(longitude: f64, latitude: f64) -> bool {
    longitude.abs() <= 360.0 && latitude.abs() <= POLE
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

    /// The first of `points` that lies past a pole, and its flaw.
    pub fn find_flaw(self, points: &[f64]) -> Option<(usize, Flaw)> {
        let latitudes = points.iter().copied().skip(self.input.latitude_at()).step_by(2);
        let (point, value) = latitudes.enumerate().find(|(_, value)| value.abs() > POLE)?;
        let stated = (!self.is_named).then_some(self.input);
        Some((point, Flaw::Latitude { value, stated }))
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
