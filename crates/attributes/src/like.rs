//! The patterns of SQL's `LIKE`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Piece {
    Letter(char),
    /// `_`
    AnyLetter,
    /// `%`
    AnyText,
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pieces: Vec<Piece>,
    ignores_case: bool,
    /// The longest run of letters, which every match holds. Looking for it first is far quicker than matching.
    needle: String,
    /// Whether holding that is enough, as for `%word%`.
    is_needle_alone: bool,
}

impl Pattern {
    /// Gives `None` if it ends in its `escape`.
    pub fn new(text: &str, escape: Option<char>, ignores_case: bool) -> Option<Self> {
        let mut pieces = Vec::new();
        let mut letters = text.chars();
        let literal = |letter| Piece::Letter(if ignores_case { lower(letter) } else { letter });
        while let Some(letter) = letters.next() {
            pieces.push(match letter {
                _ if Some(letter) == escape => literal(letters.next()?),
                '_' => Piece::AnyLetter,
                '%' => Piece::AnyText,
                _ => literal(letter),
            });
        }
        let runs = pieces.split(|piece| !matches!(piece, Piece::Letter(_)));
        let needle = leading_letters(runs.max_by_key(|run| run.len()).unwrap_or_default());
        let is_open = matches!(pieces[..], [Piece::AnyText, .., Piece::AnyText]);
        let is_needle_alone = is_open && pieces.len() == needle.chars().count() + 2;
        Some(Self { pieces, ignores_case, needle, is_needle_alone })
    }

    /// What every match starts with.
    pub fn prefix(&self) -> String {
        if self.ignores_case { String::new() } else { leading_letters(&self.pieces) }
    }

    /// Whether every text that starts with the [`prefix`](Self::prefix) matches.
    pub fn is_prefix_alone(&self) -> bool {
        self.pieces[self.prefix().chars().count()..] == [Piece::AnyText]
    }

    /// What every match holds, byte for byte.
    pub fn needle(&self) -> &str {
        if self.ignores_case { "" } else { &self.needle }
    }

    pub fn matches(&self, text: &str) -> bool {
        if self.ignores_case {
            self.matches_exactly(&text.chars().map(lower).collect::<String>())
        } else {
            self.matches_exactly(text)
        }
    }

    /// On a mismatch the last `%` takes one more letter. An earlier one never needs to.
    fn matches_exactly(&self, text: &str) -> bool {
        if !text.contains(&self.needle) {
            return false;
        }
        if self.is_needle_alone {
            return true;
        }
        let mut pieces = &self.pieces[..];
        let mut letters = text.chars();
        let mut after_wildcard = None;
        loop {
            if let [Piece::AnyText, rest @ ..] = pieces {
                pieces = rest;
                after_wildcard = Some((pieces, letters.clone()));
                continue;
            }
            match (pieces, letters.next()) {
                (_, None) => return pieces.is_empty(),
                ([piece, rest @ ..], Some(letter)) if [Piece::AnyLetter, Piece::Letter(letter)].contains(piece) => {
                    pieces = rest;
                }
                _ => {
                    let Some((later_pieces, later_letters)) = &mut after_wildcard else { return false };
                    later_letters.next();
                    pieces = later_pieces;
                    letters = later_letters.clone();
                }
            }
        }
    }
}

fn leading_letters(pieces: &[Piece]) -> String {
    pieces.iter().map_while(|&piece| if let Piece::Letter(letter) = piece { Some(letter) } else { None }).collect()
}

/// One letter stays one, so that `_` still matches it.
fn lower(letter: char) -> char {
    letter.to_lowercase().next().unwrap_or(letter)
}
