//! A segment: some sets, and all that was learned from them.

use std::{
    ops::Deref,
    sync::{Arc, OnceLock},
};

use flyset_store::{Array, FileId, Snapshot, Transaction};

use crate::{
    Error, VecSet,
    content::{Content, Holders, RowSet},
    cost,
    engine::{Effort, Engine},
    format::{FORMAT_VERSION, Schema, SegmentFiles},
    paper::{self, PaperSlot},
    progress::Reporter,
    serial::Serial,
    settings::Settings,
};

/// Segments of earlier formats lack structures that searches gain from.
const OLDEST_CURRENT_FORMAT: u32 = 2;

/// A segment in one state of an index. A clone is cheap.
#[derive(Clone)]
pub(crate) struct Segment {
    structures: Arc<Structures>,
    /// The rows that are not deleted. Without it, none is.
    live: Option<Arc<RowSet>>,
    live_vectors: usize,
    /// The rows that the manifest lists as deleted. The log may have deleted more.
    stored_deletes: usize,
}

/// What never changes. All states of an index that have the segment share it.
pub(crate) struct Structures {
    pub serial: Serial,
    pub content: Content,
    pub engine: Engine,
    pub paper: PaperSlot,
    /// That of the release that built it.
    pub format_version: u32,
    /// Made at its first use.
    holders: OnceLock<Holders>,
}

impl Structures {
    /// The rows of the sets that have a vector of `query`, deleted or not.
    pub fn sharing(&self, query: VecSet<'_>) -> Result<Vec<u32>, Error> {
        let sets = &self.content.sets;
        self.holders.get_or_init(|| Holders::new(sets)).of(sets, query)
    }
}

impl Deref for Segment {
    type Target = Structures;

    fn deref(&self) -> &Structures {
        &self.structures
    }
}

/// What a new segment gets.
#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    pub effort: Effort,
    pub stores_paper: bool,
}

impl Recipe {
    /// That of a build, and of a compaction.
    pub fn whole(schema: &Schema) -> Self {
        Self { effort: Effort::Full, stores_paper: paper::choose(&schema.settings, schema.dimension).is_stored }
    }
}

impl Segment {
    /// Builds the structures that suit `content`.
    pub fn build(
        transaction: &Transaction,
        content: &Content,
        settings: &Settings,
        recipe: Recipe,
        reporter: &mut Reporter<'_>,
    ) -> Result<SegmentFiles, Error> {
        let sets = &content.sets;
        let paper = recipe.stores_paper.then(|| paper::build(transaction, sets, settings, reporter)).transpose()?;
        // Calibration gets the budget that it has in a build, so a merged segment is as quick to search as a built one.
        let mut spent = cost::copying(sets.vector_count(), sets.dim());
        if paper::choose(settings, sets.dim()).is_stored {
            spent += paper::build_cost(sets, settings);
        }
        let engine = Engine::build(transaction, sets, settings.seed, recipe.effort, spent, reporter)?;
        Ok(SegmentFiles {
            format_version: FORMAT_VERSION,
            content: content.files.clone(),
            deleted: None,
            engine,
            paper,
        })
    }

    pub fn open(snapshot: &Snapshot, schema: &Schema, files: &SegmentFiles) -> Result<Self, Error> {
        let content = Content::open(snapshot, schema, &files.content)?;
        let paper = PaperSlot::open(snapshot, files.paper.as_ref(), &content.sets, &schema.settings)?;
        let engine = Engine::open(snapshot, &files.engine, &content.sets)?;
        let structures = Structures {
            serial: Serial::next(),
            content,
            engine,
            paper,
            format_version: files.format_version,
            holders: OnceLock::new(),
        };
        Self::whole(structures.into()).without(snapshot, files.deleted.as_ref())
    }

    /// The same structures in another commit, which lists these `deleted` rows.
    pub fn reopen(&self, snapshot: &Snapshot, deleted: Option<&FileId>) -> Result<Self, Error> {
        Self::whole(self.structures.clone()).without(snapshot, deleted)
    }

    /// One that no manifest lists, and that has no structures.
    pub fn unindexed(content: Content, settings: &Settings) -> Self {
        let structures = Structures {
            serial: Serial::next(),
            content,
            engine: Engine::Scan,
            paper: PaperSlot::empty(settings),
            format_version: FORMAT_VERSION,
            holders: OnceLock::new(),
        };
        Self::whole(structures.into())
    }

    fn whole(structures: Arc<Structures>) -> Self {
        Self { live: None, live_vectors: structures.content.sets.vector_count(), stored_deletes: 0, structures }
    }

    fn without(mut self, snapshot: &Snapshot, deleted: Option<&FileId>) -> Result<Self, Error> {
        let Some(file) = deleted else { return Ok(self) };
        let blob = snapshot.blob(file)?;
        // It is small, and a writer builds on it.
        blob.verify()?;
        let deleted: Array<u32> = blob.cast()?;
        if deleted.iter().any(|&row| row as usize >= self.len()) {
            return Err(Error::damaged(deleted.path(), "it names a set that does not exist"));
        }
        self.delete(&deleted);
        self.stored_deletes = self.deleted_len();
        Ok(self)
    }

    /// Other states keep the rows.
    pub fn delete(&mut self, rows: &[u32]) {
        let sets = &self.structures.content.sets;
        let live = Arc::make_mut(self.live.get_or_insert_with(|| RowSet::all(sets.len()).into()));
        for &row in rows {
            if live.remove(row) {
                self.live_vectors -= sets.span(row).len();
            }
        }
    }

    /// Whether a compaction would leave it as it is.
    pub fn is_compact(&self, schema: &Schema) -> bool {
        let is_current = self.format_version >= OLDEST_CURRENT_FORMAT && self.engine.is_current(&self.content.sets);
        is_current && self.deleted_len() == 0 && self.paper.is_stored() == Recipe::whole(schema).stores_paper
    }

    /// Its rows, deleted or not.
    pub fn len(&self) -> usize {
        self.content.sets.len()
    }

    pub fn live_len(&self) -> usize {
        self.live().map_or(self.len(), RowSet::len)
    }

    pub fn deleted_len(&self) -> usize {
        self.len() - self.live_len()
    }

    /// Whether it has lost rows that the manifest does not list.
    pub fn has_new_deletes(&self) -> bool {
        self.deleted_len() > self.stored_deletes
    }

    pub fn live_vectors(&self) -> usize {
        self.live_vectors
    }

    /// Without one, all rows are.
    pub fn live(&self) -> Option<&RowSet> {
        self.live.as_deref()
    }

    pub fn is_live(&self, row: u32) -> bool {
        self.live().is_none_or(|live| live.contains(row))
    }

    /// Ascending.
    pub fn live_rows(&self) -> impl Iterator<Item = u32> {
        (0..self.len() as u32).filter(|&row| self.is_live(row))
    }

    /// Ascending.
    pub fn deleted_rows(&self) -> Vec<u32> {
        self.live().map(|live| live.others(self.len())).unwrap_or_default()
    }
}
