//! From drafts to vectors. No piece is embedded that the index or the journal has.

use std::collections::HashMap;

use flyset::Value;
use flyset_embed::{Item, Prepared, Role, pool_tokens, pooled_count};
use flyset_formats::Setting;
use rayon::prelude::*;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

use super::handle::Encoder;
use crate::{Draft, EncodedSet, Error, Event, Piece, Watch, journal::Key, piece::checksum, report, warn};

/// The vectors of a piece, and a text for each.
type Rows = (Vec<f32>, Vec<String>);

/// The pieces that are left out with a warning of their own.
const MOST_NAMED: u64 = 20;

/// One piece of a draft.
struct Slot<'a> {
    piece: &'a Piece,
    /// Its key, and the text or the picture's checksum that this is made from. Or else why it cannot be read.
    identity: Result<(Key, String), Error>,
    /// Its vectors, if the index has them all.
    stored_count: Option<usize>,
}

/// What became of the pieces that went to the model. The vectors are here only if there is no journal.
type Outcomes = HashMap<Key, Result<Vec<f32>, Error>>;

impl Encoder {
    /// The vectors of each text, end to end. Unless the model is ColBERT, a text has one. It warns of texts that were cut, or if
    /// it remembers, [`finish`](Self::finish) does.
    pub fn encode(&mut self, texts: &[String], watch: Watch<'_>) -> Result<Vec<f32>, Error> {
        Ok(self.encode_one(texts.iter().cloned().map(Piece::Text).collect(), watch)?.vectors)
    }

    /// The one set that `pieces` make. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn encode_one(&mut self, pieces: Vec<Piece>, watch: Watch<'_>) -> Result<EncodedSet, Error> {
        Ok(self.encode_sets(&[Draft { pieces, ..Draft::default() }], false, watch)?.pop().unwrap_or_default())
    }

    /// A set for each draft. With `skips`, a picture that cannot be read is left out. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn encode_sets(&mut self, drafts: &[Draft], skips: bool, watch: Watch<'_>) -> Result<Vec<EncodedSet>, Error> {
        self.reuse(drafts.iter().filter_map(|draft| draft.id.as_deref()))?;
        let pieces: Vec<&Piece> = drafts.iter().flat_map(|draft| &draft.pieces).collect();
        if let Some(at) = pieces.iter().position(|piece| matches!(piece, Piece::Text(text) if text.trim().is_empty())) {
            return Err(Error::input(format!("text {at} is blank")));
        }
        let slots = self.slots(&pieces);
        let outcomes = self.embed_new(&slots, skips, watch)?;
        let mut slots = slots.into_iter();
        let mut sets = Vec::new();
        for draft in drafts {
            let own: Vec<Slot<'_>> = slots.by_ref().take(draft.pieces.len()).collect();
            sets.push(self.assemble(draft, own, &outcomes, skips, watch)?);
        }
        self.name_cut_texts(drafts);
        if self.journal.is_none() {
            self.finish(watch);
        }
        // Pieces that were all embedded before made no progress so far.
        report(watch, "embedding", pieces.len() as u64, pieces.len() as u64)?;
        Ok(sets)
    }

    /// Lets any later piece take its vectors from these sets of the index.
    pub(crate) fn reuse<'a>(&mut self, mut ids: impl Iterator<Item = &'a str>) -> Result<(), Error> {
        let key = self.keying();
        let Some(stored) = &mut self.stored else { return Ok(()) };
        ids.try_for_each(|id| stored.look_at(id, key))
    }

    /// A journal may be left by a run with another model.
    fn keying(&self) -> impl Fn(&str) -> Key + Copy + use<> {
        let model = &self.embedder;
        let facts = (model.checksum(), model.pooling(), model.token_limit(), self.role, model.dim());
        let seed = xxh3_64(format!("{facts:?}").as_bytes());
        move |identity| xxh3_128_with_seed(identity.as_bytes(), seed).to_le_bytes()
    }

    fn slots<'a>(&self, pieces: &[&'a Piece]) -> Vec<Slot<'a>> {
        let key = self.keying();
        let slot = |&piece: &&'a Piece| {
            let identity = match piece {
                Piece::Text(text) => Ok(text.clone()),
                _ => piece.bytes().map(|bytes| checksum(&bytes)),
            };
            let identity = identity.map(|identity| (key(&identity), identity));
            let stored_count = identity.as_ref().ok().and_then(|(key, _)| self.stored_count(piece, key));
            Slot { piece, identity, stored_count }
        };
        pieces.par_iter().map(slot).collect()
    }

    fn stored_count(&self, piece: &Piece, key: &Key) -> Option<usize> {
        let stored = self.stored.as_ref().filter(|stored| stored.may_have(key))?;
        let count = if self.has_tokens() {
            pooled_count(self.prepare(piece).ok()?.vector_count(), self.pool_factor)
        } else {
            1
        };
        stored.has(key, count).then_some(count)
    }

    fn prepare(&self, piece: &Piece) -> Result<Prepared, Error> {
        Ok(match piece {
            Piece::Text(text) => self.embedder.prepare(Item::Text(text), self.role)?,
            _ => self.embedder.prepare(Item::Image(&piece.bytes()?), self.role)?,
        })
    }

    /// A block at a time, with texts of like length together. Unless it `skips`, it stops after a block that has a bad piece.
    fn embed_new(&mut self, slots: &[Slot<'_>], skips: bool, watch: Watch<'_>) -> Result<Outcomes, Error> {
        let mut outcomes = Outcomes::new();
        if !skips && slots.iter().any(|slot| slot.identity.is_err()) {
            return Ok(outcomes);
        }
        let unstored = slots.iter().filter(|slot| slot.stored_count.is_none());
        let mut new: Vec<(Key, &Piece)> =
            unstored.filter_map(|slot| Some((slot.identity.as_ref().ok()?.0, slot.piece))).collect();
        new.retain(|(key, _)| self.journal.as_ref().is_none_or(|journal| !journal.contains(key)));
        new.sort_unstable_by_key(|&(key, piece)| (if let Piece::Text(text) = piece { text.len() } else { 0 }, key));
        new.dedup_by_key(|&mut (key, _)| key);

        let (all, mut earlier) = (slots.len() as u64, 0);
        for block in new.chunks(self.block_len()) {
            let prepared: Vec<_> = block.par_iter().map(|(_, piece)| self.prepare(piece)).collect();
            let (mut keys, mut items) = (Vec::new(), Vec::new());
            for (&(key, _), item) in block.iter().zip(prepared) {
                match item {
                    Ok(item) => {
                        keys.push(key);
                        items.push(item);
                    }
                    Err(error) => _ = outcomes.insert(key, Err(error)),
                }
            }
            if !skips && items.len() < block.len() {
                break;
            }
            let on_progress =
                |done, _| watch(Event::Progress("embedding", (earlier + done) * all / new.len() as u64, all));
            let vectors = self.embedder.run(&items, on_progress)?;
            let cut = items.iter().filter(|item| item.was_cut()).count();
            match &mut self.journal {
                Some(journal) => journal.append_each(&keys, &vectors, cut).map_err(Error::scratch)?,
                None => {
                    self.cut.count += cut;
                    outcomes.extend(keys.into_iter().zip(vectors.into_iter().map(Ok)));
                }
            }
            self.embedded += items.len() as u64;
            earlier += block.len() as u64;
        }
        Ok(outcomes)
    }

    fn assemble(
        &mut self,
        draft: &Draft,
        slots: Vec<Slot<'_>>,
        outcomes: &Outcomes,
        skips: bool,
        watch: Watch<'_>,
    ) -> Result<EncodedSet, Error> {
        let mut set = EncodedSet::default();
        let mut identities = vec![Value::Null; slots.len()];
        for (at, slot) in slots.into_iter().enumerate() {
            let failure = match &slot.identity {
                Ok((key, _)) => outcomes.get(key).and_then(|outcome| outcome.as_ref().err()),
                Err(error) => Some(error),
            };
            if let Some(Error { kind, message }) = failure {
                self.leave_out(
                    Error { kind: *kind, message: format!("{}: {message}", name(draft, at)) },
                    skips,
                    watch,
                )?;
                continue;
            }
            let (key, identity) = slot.identity?;
            let Some((vectors, texts)) = self.rows(slot.piece, &key, slot.stored_count, outcomes)? else { continue };
            set.origins.resize(set.origins.len() + texts.len(), at);
            set.vectors.extend(vectors);
            set.texts.extend(texts);
            identities[at] = Value::Text(identity);
        }
        set.identities = self.identified_by().map(|name| (name, set.spread(&identities)));
        Ok(set)
    }

    /// A piece has none if embedding stopped at a bad piece that is yet to be reported.
    fn rows(
        &mut self,
        piece: &Piece,
        key: &Key,
        stored_count: Option<usize>,
        outcomes: &Outcomes,
    ) -> Result<Option<Rows>, Error> {
        let label = || vec![piece.label().to_owned()];
        let has_tokens = self.has_tokens();
        if let Some((stored, count)) = self.stored.as_mut().zip(stored_count) {
            let (vectors, words) = stored.read(key, count)?;
            return Ok(Some((vectors, if has_tokens { words } else { label() })));
        }
        let vectors = match (self.journal.as_mut().filter(|journal| journal.contains(key)), outcomes.get(key)) {
            (Some(journal), _) => {
                let (vectors, cut) = journal.read(key).map_err(Error::scratch)?;
                self.cut.count += cut;
                vectors
            }
            (None, Some(Ok(vectors))) => vectors.clone(),
            (None, _) => return Ok(None),
        };
        if !has_tokens {
            return Ok(Some((vectors, label())));
        }
        let factor = if self.role == Role::Query { 1 } else { self.pool_factor };
        Ok(Some(pool_tokens(&vectors, self.prepare(piece)?.words(), factor)))
    }

    /// Fails with `error`, or if it `skips`, counts it and warns.
    pub(crate) fn leave_out(&mut self, error: Error, skips: bool, watch: Watch<'_>) -> Result<(), Error> {
        if !skips {
            let is_for_an_index = self.role == Role::Document && self.journal.is_some();
            let advice =
                if is_for_an_index { format!(" ({} leaves it out)", Setting::SkipInvalid) } else { String::new() };
            return Err(Error { message: error.message + &advice, ..error });
        }
        self.skipped += 1;
        if self.skipped <= MOST_NAMED {
            warn(watch, &format!("left out {error}"));
        }
        Ok(())
    }

    fn name_cut_texts(&mut self, drafts: &[Draft]) {
        let Self { embedder, role, cut, journal, .. } = self;
        let texts = drafts.iter().flat_map(|draft| draft.pieces.iter().map(move |piece| (piece.label(), draft)));
        let too_long = texts.filter(|(text, _)| embedder.count_tokens(text, *role) > embedder.token_limit_as(*role));
        // A single query, which has no journal, is no set that the user knows by a number.
        let set_of = |draft: &Draft| draft.id.clone().or_else(|| journal.as_ref().map(|_| draft.position.to_string()));
        cut.name(too_long.map(|(text, draft)| (text, set_of(draft))));
    }
}

/// What a message calls the piece at this position.
fn name(draft: &Draft, at: usize) -> String {
    let of_set = draft.id.as_ref().map(|id| format!(" of the set {id:?}")).unwrap_or_default();
    match &draft.pieces[at] {
        Piece::ImageFile { path, .. } => path.display().to_string(),
        Piece::ImageData(_) => format!("picture {at}{of_set}"),
        Piece::Text(_) => format!("text {at}{of_set}"),
    }
}
