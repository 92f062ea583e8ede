use std::{fmt, sync::Arc};

/// The characters of a condition that a message quotes.
const QUOTED_CHARACTERS: usize = 30;

/// Why a condition or a column cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    #[error("{place}: {problem}")]
    Condition { place: String, problem: String },
    #[error("there is no attribute {name:?}; {advice}")]
    Unknown { name: String, advice: String },
    #[error("this is not a column of attributes for these sets")]
    Malformed,
}

/// Where a part of a condition is in its text. One that was not parsed has no place.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place {
    pub text: Option<Arc<str>>,
    /// Both count from 1. A line of 0 stands for the end of the text.
    pub line: usize,
    pub character: usize,
}

impl Place {
    pub fn fail(&self, problem: impl ToString) -> Error {
        Error::Condition { place: self.to_string(), problem: problem.to_string() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(text) = &self.text else { return f.write_str("in the condition") };
        let Some(line) = self.line.checked_sub(1).and_then(|number| text.split('\n').nth(number)) else {
            return f.write_str("at the end of the condition");
        };
        f.write_str("at ")?;
        if text.trim_end().contains('\n') {
            write!(f, "line {}, ", self.line)?;
        }
        let rest: String = line.chars().skip(self.character.saturating_sub(1)).take(QUOTED_CHARACTERS).collect();
        write!(f, "character {} of the condition, near `{}`", self.character, rest.trim_end())
    }
}
