//! The two kinds of bounds.

use super::params::Search;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Safety {
    /// They never fail.
    Safe,
    /// They are far tighter, and each fails with a small chance.
    Likely,
}

impl Safety {
    /// The kind that is enough for the recall asked for.
    pub fn needed_by(params: &Search<'_>) -> Self {
        if params.must_be_exact() { Self::Safe } else { Self::Likely }
    }

    /// The chance with which the bound on one pair of vectors may fail.
    pub fn risk(self, params: &Search<'_>) -> f64 {
        match self {
            Self::Safe => 0.0,
            Self::Likely => params.risk(),
        }
    }

    /// The plan of a full pass with these bounds, in an explanation's words.
    pub fn describe_full_pass(self, reason: &str) -> String {
        let kind = match self {
            Self::Safe => "safe",
            Self::Likely => "likely",
        };
        format!("make a full pass with {kind} bounds, as {reason}")
    }
}
