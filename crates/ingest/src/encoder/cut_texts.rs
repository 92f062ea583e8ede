//! The warning about texts that were longer than a model's limit.

use crate::{Watch, warn};

/// The texts that it names, and the letters that it quotes of each.
const MOST_NAMED: usize = 3;
const QUOTED_LETTERS: usize = 30;

/// Those that have not been reported.
#[derive(Default)]
pub(super) struct CutTexts {
    pub count: usize,
    names: Vec<String>,
}

impl CutTexts {
    /// Names some more if they are needed. Each of `cut` is a text, and the id of its set.
    pub fn name<'a>(&mut self, cut: impl Iterator<Item = (&'a str, Option<String>)>) {
        let unnamed = self.count.min(MOST_NAMED).saturating_sub(self.names.len());
        self.names.extend(cut.take(unnamed).map(|(text, set)| {
            let start: String = text.chars().take(QUOTED_LETTERS).chain(['…']).collect();
            set.map_or_else(|| format!("{start:?}"), |id| format!("{start:?} in the set {id:?}"))
        }));
    }

    pub fn report(&mut self, limit: usize, watch: Watch<'_>) {
        let Self { count, names } = std::mem::take(self);
        let texts = match count {
            0 => return,
            1 => "1 text was".to_owned(),
            count => format!("{count} texts were"),
        };
        let (first, advice) = (names.join(", "), "split long texts to search all of them");
        warn(watch, &format!("{texts} cut at the model's limit of {limit} tokens, beginning with {first}; {advice}"));
    }
}
