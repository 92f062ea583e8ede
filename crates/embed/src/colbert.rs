//! What ColBERT does to a text's tokens, as the files of Stanford's layout or of PyLate's say.

use std::collections::HashSet;

use serde_json::Value;
use tokenizers::Tokenizer;

use crate::{
    Error, Prepared, Role,
    recipe::{Get, PROMPTS, TOKENIZER_CONFIG, json},
};

const STANFORD_SETTINGS: &str = "artifact.metadata";
const USUAL_QUERY_LEN: u64 = 32;
const USUAL_DOCUMENT_LEN: u64 = 180;
/// Room for the markers and a word, and no more than any network has.
const LIKELY_LENS: std::ops::RangeInclusive<u64> = 4..=1 << 17;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    Stanford,
    PyLate,
}

/// As the files spell them.
pub(crate) struct Settings {
    pub layout: Layout,
    /// An empty one is left out.
    query_marker: String,
    document_marker: String,
    query_len: usize,
    pub document_len: usize,
    /// Whether a query is filled up with masks, and whether those are attended to.
    expands: bool,
    attends_to_masks: bool,
    skipped_words: Vec<String>,
    tokenizer: Value,
}

impl Settings {
    pub fn read(name: &str, get: Get<'_>, layout: Layout) -> Result<Self, Error> {
        let (file, keys, usual_markers) = match layout {
            Layout::Stanford => (
                STANFORD_SETTINGS,
                ["query_token_id", "doc_token_id", "query_maxlen", "doc_maxlen", "attend_to_mask_tokens"],
                ["[unused0]", "[unused1]"],
            ),
            Layout::PyLate => (
                PROMPTS,
                ["query_prefix", "document_prefix", "query_length", "document_length", "attend_to_expansion_tokens"],
                ["[Q] ", "[D] "],
            ),
        };
        let config = json(name, get, file)?.unwrap_or_default();
        let [query_marker, document_marker, query_len, document_len, attends] = keys.map(|key| &config[key]);
        let len = |stated: &Value, usual| match stated.as_u64().unwrap_or(usual) {
            len if LIKELY_LENS.contains(&len) => Ok(len as usize),
            len => Err(Error::model(name, format!("its {file} gives a length of {len} tokens"))),
        };
        let skipped_words = match config["skiplist_words"].as_array() {
            Some(words) => words.iter().filter_map(Value::as_str).map(String::from).collect(),
            None if config["mask_punctuation"] == false => Vec::new(),
            None => ('!'..='~').filter(char::is_ascii_punctuation).map(String::from).collect(),
        };
        Ok(Self {
            layout,
            query_marker: query_marker.as_str().unwrap_or(usual_markers[0]).into(),
            document_marker: document_marker.as_str().unwrap_or(usual_markers[1]).into(),
            query_len: len(query_len, USUAL_QUERY_LEN)?,
            document_len: len(document_len, USUAL_DOCUMENT_LEN)?,
            expands: config["do_query_expansion"] != false,
            attends_to_masks: *attends == true,
            skipped_words,
            tokenizer: json(name, get, TOKENIZER_CONFIG)?.unwrap_or_default(),
        })
    }

    pub fn checksum(&self) -> String {
        let Self { query_marker, document_marker, query_len, expands, attends_to_masks, skipped_words, .. } = self;
        let all = format!("{query_marker}\0{document_marker}\0{query_len} {expands} {attends_to_masks} ");
        format!("{:08x}", crc32fast::hash((all + &skipped_words.join("\0")).as_bytes()))
    }

    /// In the numbers that `tokenizer` has for its tokens.
    pub fn resolve(self, tokenizer: &Tokenizer) -> Result<Colbert, String> {
        let special = |key: &str, usual: &str| {
            let stated = &self.tokenizer[key];
            tokenizer.token_to_id(stated.as_str().or(stated["content"].as_str()).unwrap_or(usual))
        };
        let marker = |marker: &str| match tokenizer.token_to_id(marker) {
            None if !marker.is_empty() => Err(format!("its tokenizer lacks the marker {marker:?}")),
            id => Ok(id),
        };
        let mask =
            || special("mask_token", "[MASK]").or(special("eos_token", "</s>")).ok_or("its tokenizer has no mask");
        // The reference skips unknown tokens too, if a word to skip is itself unknown.
        let skipped = |word: &String| tokenizer.token_to_id(word).or(special("unk_token", "[UNK]"));
        Ok(Colbert {
            query_marker: marker(&self.query_marker)?,
            document_marker: marker(&self.document_marker)?,
            query_len: self.query_len,
            mask: self.expands.then(mask).transpose()?,
            attends_to_masks: self.attends_to_masks,
            skipped: self.skipped_words.iter().filter_map(skipped).collect(),
        })
    }
}

pub(crate) struct Colbert {
    query_marker: Option<u32>,
    document_marker: Option<u32>,
    pub query_len: usize,
    mask: Option<u32>,
    attends_to_masks: bool,
    skipped: HashSet<u32>,
}

impl Colbert {
    pub fn marker(&self, role: Role) -> Option<u32> {
        if role == Role::Query { self.query_marker } else { self.document_marker }
    }

    /// Takes a text that has at least one token, and a word for each.
    pub fn complete(&self, text: &mut Prepared, role: Role) {
        if let Some(marker) = self.marker(role) {
            text.ids.insert(1, marker);
            text.words.insert(1, String::new());
        }
        text.attended = text.ids.len();
        if let Some(mask) = self.mask.filter(|_| role == Role::Query) {
            text.ids.resize(self.query_len.max(text.attended), mask);
            text.words.resize(text.ids.len(), String::new());
        }
        if self.attends_to_masks {
            text.attended = text.ids.len();
        }
        let is_kept = |&at: &usize| at == 0 || role == Role::Query || !self.skipped.contains(&text.ids[at]);
        text.kept = (0..text.ids.len()).filter(is_kept).collect();
        text.words = text.kept.iter().map(|&at| std::mem::take(&mut text.words[at])).collect();
    }
}
