//! A distance or a score, as it is printed. Unstable: for flyset's own crates.

use std::fmt;

use flyset::Metric;
use serde::Serialize;

/// How near two sets or vectors are, in the metric's own terms. It has one of the two.
#[derive(Clone, Copy, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Nearness {
    /// Smaller is nearer. With maxsim there is a score instead.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<f64>))]
    distance: Option<Number>,
    /// Higher is nearer.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<f64>))]
    score: Option<Number>,
}

impl Nearness {
    /// What a column of them is called.
    pub fn heading(metric: Metric) -> &'static str {
        if metric.is_score() { "score" } else { "distance" }
    }

    /// To the digits of a float32.
    pub fn new(metric: Metric, distance: f64) -> Self {
        Self::of(metric, distance, Number::new)
    }

    pub(crate) fn in_full(metric: Metric, distance: f64) -> Self {
        Self::of(metric, distance, Number::Double)
    }

    fn of(metric: Metric, distance: f64, number: fn(f64) -> Number) -> Self {
        let is_score = metric.is_score();
        Self { distance: (!is_score).then(|| number(distance)), score: is_score.then(|| number(0.0 - distance)) }
    }
}

impl fmt::Display for Nearness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.distance.or(self.score).map_or(Ok(()), |number| number.fmt(f))
    }
}

/// Vectors are float32, so further digits are noise; but the distance between them can leave float32's range.
#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
enum Number {
    Single(f32),
    Double(f64),
}

impl Number {
    fn new(distance: f64) -> Self {
        let single = distance as f32;
        if single.is_normal() { Self::Single(single) } else { Self::Double(distance) }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Unlike Display, Debug takes an exponent for very large and very small numbers.
        match self {
            Self::Single(distance) => fmt::Debug::fmt(distance, f),
            Self::Double(distance) => fmt::Debug::fmt(distance, f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_are_float32_unless_that_would_lose_them() {
        for (distance, text) in [(0.0, "0.0"), (2_f64.sqrt(), "1.4142135"), (6e38, "6e38"), (1.25e-44, "1.25e-44")] {
            assert_eq!(Number::new(distance).to_string(), text);
            let json = serde_json::to_string(&Number::new(distance)).unwrap();
            assert_eq!(json.parse::<f64>(), text.parse());
        }
    }
}
