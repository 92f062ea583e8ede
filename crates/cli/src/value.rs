//! A distance or a score, as it is printed.

use std::fmt;

use flyset::Metric;
use serde::Serialize;

/// How near two sets or vectors are, in the metric's own terms.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Value {
    Distance(Number),
    Score(Number),
}

impl Value {
    /// What a column of them is called.
    pub fn heading(metric: Metric) -> &'static str {
        if metric.is_score() { "score" } else { "distance" }
    }

    pub fn new(metric: Metric, distance: f64) -> Self {
        if metric.is_score() { Self::Score(Number::new(0.0 - distance)) } else { Self::Distance(Number::new(distance)) }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Distance(number) | Self::Score(number)) = self;
        number.fmt(f)
    }
}

/// Vectors are float32, so further digits are noise; but the distance between them can leave float32's range.
#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
pub enum Number {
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
