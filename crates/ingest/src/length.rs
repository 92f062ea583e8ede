//! A distance as a user writes it, perhaps with a unit.

use std::str::FromStr;

use flyset::Index;

use crate::Error;

/// Each unit's symbol, its name in a reference system, and its metres.
const UNITS: &[(&str, &str, f64)] = &[
    ("m", "metre", 1.0),
    ("km", "kilometre", 1000.0),
    ("cm", "centimetre", 0.01),
    ("ft", "foot", 0.3048),
    ("mi", "mile", 1609.344),
    ("nmi", "nautical mile", 1852.0),
    ("ftUS", "US survey foot", 1200.0 / 3937.0),
];

/// Such as `0.25`, `40m` or `1.5 km`. Unstable: for flyset's own crates.
#[derive(Clone, Copy, Debug)]
pub struct Length {
    number: f64,
    /// Its symbol, and its metres.
    unit: Option<(&'static str, f64)>,
}

impl From<f64> for Length {
    fn from(number: f64) -> Self {
        Self { number, unit: None }
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let with_unit = |&(symbol, _, metres): &(&'static str, &str, f64)| {
            let number = text.trim().strip_suffix(symbol)?.trim_end().parse().ok()?;
            Some(Self { number, unit: Some((symbol, metres)) })
        };
        let length = text.trim().parse::<f64>().ok().map(Self::from).or_else(|| UNITS.iter().find_map(with_unit));
        length.ok_or_else(|| {
            Error::input(format!("{text:?} is not a distance; give a number, perhaps with m, km, cm, ft, mi or nmi"))
        })
    }
}

impl Length {
    /// In the unit of the index's distances. A bare number is in that already.
    pub fn in_units_of(self, index: &Index) -> Result<f64, Error> {
        let Some((symbol, metres)) = self.unit else { return Ok(self.number) };
        let own = if index.geo().is_some() { Some("metre") } else { index.crs().and_then(|crs| crs.unit.as_deref()) };
        let is_own = |(_, name, _): &&(&str, &str, f64)| own.is_some_and(|own| own.eq_ignore_ascii_case(name));
        let (.., own_metres) = UNITS.iter().find(is_own).ok_or_else(|| {
            let unit = own.unwrap_or("not known");
            Error::input(format!(
                "a distance in {symbol} cannot be converted, as the index's unit is {unit}; give a bare number"
            ))
        })?;
        Ok(self.number * metres / own_metres)
    }
}
