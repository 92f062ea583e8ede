//! Several ids, tags or texts in one cell, as JSON, Python or PostgreSQL print a list.

use crate::limits::MOST_LIST_ITEMS;

/// Whether a column with these cells holds such lists. One id may be in brackets too, as a GUID is.
pub(crate) fn are_lists<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let cells = cells.map(str::trim).filter(|cell| !cell.is_empty());
    cells.clone().all(|cell| parse(cell).is_some()) && cells.clone().any(|cell| cell.contains([',', '"', '\'']))
}

/// The items of a list that is empty or has them in quotes, which no other text is likely to look like.
pub(crate) fn of_texts(cell: &str) -> Option<Vec<String>> {
    let inside = cell.trim().strip_prefix('[')?.trim_start();
    inside.starts_with(['"', '\'', ']']).then(|| parse(cell)).flatten()
}

/// Gives `None` if `cell` is no such list.
pub(crate) fn parse(cell: &str) -> Option<Vec<String>> {
    let cell = cell.trim();
    if cell.matches([',', ' ']).nth(2 * MOST_LIST_ITEMS).is_some() {
        return None;
    }
    let inside = |open, close| cell.strip_prefix(open)?.strip_suffix(close);
    if let Ok(ids) = serde_json::from_str(cell) {
        return Some(ids);
    }
    let mut rest = inside('[', ']').or_else(|| inside('{', '}'))?.trim_start();
    let mut ids = Vec::new();
    while let Some(first) = rest.chars().next() {
        let (id, after) = match first {
            '"' | '\'' => quoted(&rest[1..], first)?,
            _ => {
                let (id, after) = rest.split_at(rest.find(',').unwrap_or(rest.len()));
                (id.trim_end().to_owned(), after)
            }
        };
        ids.push(id);
        // NumPy prints no commas.
        let after = after.trim_start();
        rest = after
            .strip_prefix(',')
            .or_else(|| (after.is_empty() || after.starts_with(['"', '\''])).then_some(after))?;
        rest = rest.trim_start();
    }
    Some(ids)
}

/// The text up to the closing `quote`, and what follows that.
fn quoted(text: &str, quote: char) -> Option<(String, &str)> {
    let mut id = String::new();
    let mut letters = text.char_indices();
    while let Some((at, letter)) = letters.next() {
        match letter {
            '\\' => id.push(unescaped(&mut letters.by_ref().map(|(_, letter)| letter))?),
            _ if letter == quote => return Some((id, &text[at + 1..])),
            _ => id.push(letter),
        }
    }
    None
}

/// The letter that Python means by what follows a backslash.
fn unescaped(letters: &mut impl Iterator<Item = char>) -> Option<char> {
    let digits = match letters.next()? {
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        'x' => 2,
        'u' => 4,
        'U' => 8,
        other => return Some(other).filter(|letter| !letter.is_ascii_alphanumeric()),
    };
    char::from_u32(u32::from_str_radix(&letters.take(digits).collect::<String>(), 16).ok()?)
}
