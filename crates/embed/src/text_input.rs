//! From a text to its tokens.

use tokenizers::{Encoding, PostProcessor, Tokenizer, TruncationDirection};

use crate::{
    Prepared, Role,
    colbert::{Colbert, Settings},
    recipe::Recipe,
};

/// In bytes. A longer word is a run of a script without spaces, and there a token stands for itself.
const LONGEST_WORD: usize = 40;

pub(crate) struct TextInput {
    tokenizer: Tokenizer,
    limit: usize,
    colbert: Option<Colbert>,
    /// sentence-transformers drops the spaces around a text. Earlier releases kept them, and so ONNX models do.
    trims: bool,
}

impl TextInput {
    pub fn new(tokenizer: &[u8], limit: usize, colbert: Option<Settings>, trims: bool) -> Result<Self, String> {
        let invalid = |error| format!("its tokenizer.json is not valid ({error})");
        let mut tokenizer = Tokenizer::from_bytes(tokenizer).map_err(invalid)?;
        tokenizer.with_padding(None).with_truncation(None).map_err(invalid)?;
        let colbert = colbert.map(|settings| settings.resolve(&tokenizer)).transpose()?;
        Ok(Self { tokenizer, limit, colbert, trims })
    }

    pub fn limit(&self, role: Role) -> usize {
        self.colbert.as_ref().filter(|_| role == Role::Query).map_or(self.limit, |colbert| colbert.query_len)
    }

    /// The tokens of `text` before any cut, with those that the model adds.
    pub fn count(&self, recipe: &Recipe, text: &str, role: Role) -> usize {
        let tokens = self.tokenizer.encode_fast(self.prompted(recipe, text, role), false);
        tokens.map_or(0, |tokens| tokens.len()) + self.added(role)
    }

    pub fn prepare(&self, recipe: &Recipe, text: &str, role: Role) -> Result<Prepared, String> {
        let prompted = self.prompted(recipe, text, role);
        let encoded = match self.colbert {
            Some(_) => self.tokenizer.encode(&*prompted, false),
            None => self.tokenizer.encode_fast(&*prompted, false),
        };
        let mut tokens = encoded.map_err(|error| error.to_string())?;
        let room = self.limit(role).saturating_sub(self.added(role));
        let was_cut = tokens.len() > room;
        tokens.truncate(
            room,
            0,
            if recipe.cuts_start { TruncationDirection::Left } else { TruncationDirection::Right },
        );
        tokens.take_overflowing();
        let mut words = if self.colbert.is_some() { words(&tokens, &prompted) } else { Vec::new() }.into_iter();

        let tokens = self.tokenizer.post_process(tokens, None, true).map_err(|error| error.to_string())?;
        if tokens.is_empty() {
            return Err(format!("it finds no tokens in {text:?}"));
        }
        let mut prepared =
            Prepared { ids: tokens.get_ids().to_vec(), attended: tokens.len(), was_cut, ..Prepared::default() };
        if let Some(colbert) = &self.colbert {
            let word = |&is_added: &u32| if is_added == 1 { String::new() } else { words.next().unwrap_or_default() };
            prepared.words = tokens.get_special_tokens_mask().iter().map(word).collect();
            colbert.complete(&mut prepared, role);
        }
        Ok(prepared)
    }

    fn prompted(&self, recipe: &Recipe, text: &str, role: Role) -> String {
        let prompted = recipe.prepare(text, role);
        if self.trims { prompted.trim().to_owned() } else { prompted }
    }

    fn added(&self, role: Role) -> usize {
        let markers = self.colbert.iter().filter_map(|colbert| colbert.marker(role)).count();
        markers + self.tokenizer.get_post_processor().map_or(0, |processor| processor.added_tokens(false))
    }
}

/// The word that each token is in, as `text` spells it.
fn words(tokens: &Encoding, text: &str) -> Vec<String> {
    let spans: Vec<_> = tokens.get_word_ids().iter().zip(tokens.get_offsets()).collect();
    let spelled = |start: usize, end: usize| text.get(start..end).unwrap_or_default().trim();
    let mut words = Vec::new();
    for of_one_word in spans.chunk_by(|a, b| a.0 == b.0) {
        let word = spelled(of_one_word[0].1.0, of_one_word[of_one_word.len() - 1].1.1);
        let own = |&(_, &(start, end)): &(_, &(usize, usize))| {
            if word.len() > LONGEST_WORD { spelled(start, end) } else { word }
        };
        words.extend(of_one_word.iter().map(own).map(String::from));
    }
    words
}
