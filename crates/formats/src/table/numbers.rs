//! Numbers, and lists of them, as text.

use super::{columns::Kind, row::RowKind, wrappers};
use crate::{Flaw, attributes::Marks, limits::MOST_COORDINATES};

/// The decimal mark of a file, which its first fraction settles.
#[derive(Default)]
pub(super) struct Decimals(Option<char>);

impl Decimals {
    pub fn has_commas(&self) -> bool {
        self.0 == Some(',')
    }

    /// Gives `None` until a fraction has shown them.
    pub fn marks(&self) -> Option<Marks> {
        self.0.map(|_| if self.has_commas() { Marks::Comma } else { Marks::Point })
    }

    pub fn parse(&mut self, cell: &str) -> Result<f64, Flaw> {
        let cell = cell.trim();
        match cell.chars().find(|c| matches!(c, '.' | ',')) {
            Some(mark) => {
                let value = if mark == ',' {
                    number(&cell.replacen(',', ".", 1)).map_err(|_| not_a_number(cell))
                } else {
                    number(cell)
                }?;
                if *self.0.get_or_insert(mark) == mark {
                    Ok(value)
                } else {
                    Err(Flaw::MixedDecimals { text: excerpt(cell) })
                }
            }
            None => number(cell),
        }
    }
}

pub(super) fn number(text: &str) -> Result<f64, Flaw> {
    match text.parse::<f64>().or_else(|_| text.replace('\u{2212}', "-").parse()) {
        Ok(value) => Ok(value),
        Err(_) if ["", "null", "none", "na", "n/a", "#n/a"].contains(&&*text.to_lowercase()) => Err(Flaw::Null),
        Err(_) => Err(not_a_number(text)),
    }
}

fn not_a_number(text: &str) -> Flaw {
    Flaw::NotANumber { text: excerpt(text) }
}

/// As much of a cell as a message repeats.
fn excerpt(text: &str) -> String {
    const LETTERS: usize = 40;
    text.lines().next().unwrap_or_default().chars().take(LETTERS).collect()
}

/// The kind of a cell that looks like a list of numbers.
pub(super) fn list_kind(cell: &str) -> Option<Kind> {
    if is_list(cell) {
        let is_nested = unwrap(cell).is_some_and(|inner| inner.starts_with(['[', '(', '{']));
        return Some(if is_nested { Kind::Set } else { Kind::Vector });
    }
    let is_printed = cell.trim_end().ends_with([']', ')', '}']) && wrappers::strip(cell).is_some_and(|it| is_list(&it));
    is_printed.then_some(Kind::Printed)
}

/// Whether a cell starts like a list of numbers.
fn is_list(cell: &str) -> bool {
    let inside = cell.trim_start_matches(['[', '(', '{', ' ', '\n', '\r', '\t']);
    let cell = cell.trim();
    let first = inside.split([',', ' ', ']', ')', '}', '\n']).next().unwrap_or_default();
    cell.starts_with(['[', '(', '{'])
        && cell.ends_with([']', ')', '}'])
        && !matches!(number(first), Err(Flaw::NotANumber { .. }))
}

/// Reads a vector or a list of them, however it was printed. Returns the dimension, and which of the two it is.
pub(super) fn list(text: &str, values: &mut Vec<f64>) -> Result<(usize, RowKind), Flaw> {
    plain_list(text, values).or_else(|flaw| match (flaw != Flaw::LongVector).then(|| wrappers::strip(text)).flatten() {
        Some(plain) if plain != text && unwrap(&plain).is_some() => plain_list(&plain, values),
        _ => Err(flaw),
    })
}

/// The same for `[1, 2]`, `[[1, 2], [3, 4]]` or NumPy's `[1 2]`.
fn plain_list(text: &str, values: &mut Vec<f64>) -> Result<(usize, RowKind), Flaw> {
    values.clear();
    let Some(inner) = unwrap(text) else { return Err(number(text.trim()).err().unwrap_or(Flaw::NotAList)) };
    if !inner.starts_with(['[', '(', '{']) {
        return vector(inner, values).map(|dim| (dim, RowKind::Piece));
    }
    let mut dim = None;
    for part in inner.split_inclusive([']', ')', '}']) {
        let part = part.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
        let flaw = if part.contains("null") { Flaw::Null } else { Flaw::NotAList };
        let found = vector(unwrap(part).ok_or(flaw)?, values)?;
        if *dim.get_or_insert(found) != found {
            return Err(Flaw::Ragged { found, expected: dim.unwrap_or(0) });
        }
    }
    Ok((dim.unwrap_or(0), RowKind::Set))
}

fn unwrap(text: &str) -> Option<&str> {
    Some(text.trim().strip_prefix(['[', '(', '{'])?.strip_suffix([']', ')', '}'])?.trim())
}

fn vector(text: &str, values: &mut Vec<f64>) -> Result<usize, Flaw> {
    if text.contains("...") {
        return Err(Flaw::Abridged);
    }
    let start = values.len();
    let mut push = |text: &str| {
        if values.len() - start == MOST_COORDINATES {
            return Err(Flaw::LongVector);
        }
        number(text.trim()).map(|value| values.push(value))
    };
    if text.contains(',') {
        text.split(',').try_for_each(&mut push)
    } else {
        text.split_whitespace().try_for_each(&mut push)
    }?;
    Ok(values.len() - start)
}
