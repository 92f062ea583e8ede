//! Rows in any order, checked, and gathered into sets by way of a temporary file.

use std::{borrow::Cow, fmt::Display, sync::Arc};

use flyset_vecset::AxisOrder;
use zerocopy::IntoBytes;

use super::{
    choice::{self, Choice, Labels, Layout, Request},
    columns::{Column, Columns},
    doubts,
    gathered::Gathered,
    outer_id::OuterId,
    row::{Id, IdRows, Row, RowKind},
    spool::Spool,
};
use crate::{
    Error, Flaw, Place, Problem, ReadOptions,
    attributes::{Cell, Form, append_row},
    error::At,
    file::{InputFile, Key},
    limits::require_columns,
    notes::Notes,
    options::Purpose,
    places::Places,
    values::{Buffer, Values, checked_set, keeps_f64},
};

pub(crate) struct Gatherer<'a> {
    pub options: &'a ReadOptions,
    pub notes: &'a mut Notes,
    spool: Spool,
    file: Current,
    ragged: u64,
    /// The values and the ids of the row that was last checked.
    buffer: Buffer,
    ids: Vec<Arc<str>>,
    /// Its cells, as bytes. There are none if no column is kept.
    cells: Vec<u8>,
    /// All rows, if only their ids and cells are read.
    id_rows: IdRows,
    /// If the ids are a frame's row labels, which.
    labels: Option<Labels>,
    /// If the column of ids was guessed, what to say should every set have one vector.
    if_all_single: Option<String>,
}

/// The sets that a row goes into.
#[derive(Clone, Copy)]
enum Destination {
    /// The one set of its file, which has this number.
    Cloud(usize),
    /// A new set, which no other row joins.
    OwnSet,
    /// For each of its ids, the set of all rows that have it.
    SharedSets,
}

/// What holds for the file that was last begun.
struct Current {
    input: InputFile,
    places: Option<Places>,
    /// If it is a cloud, the number of the one set that its rows make.
    cloud: Option<usize>,
    /// The id of all its rows, and that of those which are vectors and have none.
    outer_id: Option<OuterId>,
    spare_id: Option<OuterId>,
    /// Whether its texts are kept without being asked for, so that a flaw in them is no error.
    has_spare_texts: bool,
    /// Those in the names of its folders, which may be kept as columns are.
    keys: Vec<Key>,
}

impl Current {
    fn new(input: &InputFile) -> Self {
        let spare_id = OuterId::last_resort(input);
        Self {
            input: input.clone(),
            places: None,
            cloud: None,
            outer_id: None,
            spare_id,
            has_spare_texts: false,
            keys: input.keys(),
        }
    }

    fn key(&self, name: &str) -> Option<&Key> {
        self.keys.iter().find(|key| key.name.eq_ignore_ascii_case(name))
    }
}

impl<'a> Gatherer<'a> {
    pub fn new(options: &'a ReadOptions, notes: &'a mut Notes) -> Result<Self, Error> {
        let folder = options.scratch_folder();
        if !options.coordinates.is_empty() {
            notes.metadata.coordinates.clone_from(&options.coordinates);
        }
        Ok(Self {
            options,
            notes,
            spool: Spool::new(&folder).at(&folder)?,
            file: Current::new(&InputFile::new(Default::default())),
            ragged: 0,
            buffer: Buffer::default(),
            ids: Vec::new(),
            cells: Vec::new(),
            id_rows: IdRows::default(),
            labels: None,
            if_all_single: None,
        })
    }

    pub fn begin(&mut self, file: &InputFile) {
        self.spool.contents.files.push(file.name.clone());
        self.file = Current::new(file);
    }

    /// The file that was last begun.
    pub fn file(&self) -> &InputFile {
        &self.file.input
    }

    pub fn remark(&mut self, remark: impl Display) {
        self.notes.warn(&self.file.input.name, remark);
    }

    /// For what may hold of each of a thousand files in a folder.
    pub(super) fn remark_once(&mut self, remark: &str) {
        self.notes.warn_once(&self.file.input.name, remark);
    }

    /// Takes in what an export says of itself.
    pub(super) fn learn(&mut self, json: &str) {
        self.notes.learn(&self.file.input.name, json);
    }

    /// Whether rows with this id would join a set.
    pub(super) fn has_set(&self, id: &str) -> bool {
        self.spool.open.contains_key(&Some(id.into()))
    }

    /// Whether a row without an id is flawed.
    pub(super) fn needs_ids(&self) -> bool {
        self.options.id_column.is_some() && self.file.outer_id.is_none()
    }

    pub(super) fn expect_geometry(&mut self) {
        self.spool.contents.has_geometry = true;
    }

    /// Says in which order the file has any places, if its names or its format tell.
    pub fn expect_order(&mut self, named: Option<AxisOrder>) -> Result<(), Problem> {
        self.file.places = Places::new(self.options, named)?;
        Ok(())
    }

    /// Names the file's one set after it, if it may be a file for one set.
    pub(super) fn expect_one_set(&mut self) {
        if let Some(name) = self.file.input.set_name.as_deref().filter(|_| !self.options.single_set) {
            self.file.outer_id.get_or_insert(OuterId::of_name(name));
        }
    }

    /// Chooses among the file's columns.
    pub(super) fn choose(&mut self, columns: &[Column]) -> Result<Choice, Problem> {
        let choice = self.with_remarks(columns, choice::choose)?;
        let all = Columns(columns);
        let is_spare = self.file.outer_id.is_none() && choice.id.is_none() && !choice.has_set_rows(&all);
        let outer_id = self.file.outer_id.as_ref().or(self.file.spare_id.as_ref().filter(|_| is_spare));
        self.notes.describe(choice.describe(&all, outer_id.map(|it| &*it.source)));
        self.file.has_spare_texts = choice.text.is_some() && self.options.text_column.is_none();
        self.labels = self.labels.or(choice.labels);
        self.if_all_single = self.if_all_single.take().or_else(|| choice.if_all_single.clone());
        self.remember_names(&all, &choice);
        self.expect_order(choice.order)?;
        Ok(choice)
    }

    /// Remembers them for a message.
    pub(super) fn note_columns(&mut self, columns: &[Column]) {
        self.notes.first_table.get_or_insert_with(|| (self.file.input.name.clone(), Columns(columns).list_all()));
    }

    /// Fails at once, and not after the last row, if the only input lacks a column that is to be kept.
    pub(super) fn require_kept(&self, columns: &[Column], choice: &Choice) -> Result<(), Problem> {
        let is_absent = |&(at, name): &(usize, &str)| choice.kept[at].is_none() && self.file.key(name).is_none();
        match self.notes.kept.missing().find(is_absent).filter(|_| !self.file.input.is_part) {
            Some((_, name)) => Err(Problem::nothing_to_keep(name, Columns(columns).list_all())),
            None => Ok(()),
        }
    }

    /// Which of these properties holds the features' ids.
    pub(super) fn feature_id(&mut self, columns: &[Column]) -> Result<Option<usize>, Problem> {
        let id = self.with_remarks(columns, choice::feature_id)?;
        let ids = id.map(|at| format!("the property {:?} for the ids, ", columns[at].name)).unwrap_or_default();
        self.notes.describe(format!("{ids}the features' vertices for the vectors"));
        Ok(id)
    }

    /// Makes the file's rows one new set, and says which columns are read.
    pub(super) fn begin_cloud(&mut self, columns: &[Column]) -> Result<Choice, Problem> {
        let choice = self.with_remarks(columns, choice::cloud)?;
        self.notes.describe(choice.describe(&Columns(columns), Some("the files' names")));
        self.file.outer_id = None;
        self.expect_order(choice.order)?;
        self.expect_geometry();
        self.file.cloud = Some(self.spool.contents.origins.len());
        Ok(choice)
    }

    /// Fails, or leaves out the whole cloud: the first part of a scan is not a shape that the user has.
    pub(super) fn refuse_cloud(&mut self, problem: Problem) -> Result<(), Problem> {
        let contents = &mut self.spool.contents;
        match self.file.cloud.filter(|&set| set < contents.origins.len()) {
            Some(_) => contents.forget_last_set(),
            None => contents.positions += 1,
        }
        self.skip(problem)
    }

    fn with_remarks<T>(
        &mut self,
        columns: &[Column],
        choose: impl FnOnce(&Columns<'_>, Request<'_>, &mut Vec<String>) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        require_columns(columns.len())?;
        let all = Columns(columns);
        self.note_columns(columns);
        let mut remarks = Vec::new();
        self.file.outer_id = OuterId::preferred(&self.file.input, &all, self.options, &mut remarks);
        let request = Request {
            options: self.options,
            coordinates: &self.notes.metadata.coordinates,
            kept: &self.notes.kept,
            has_outer_id: self.file.outer_id.is_some(),
            may_be_one_set: self.file.input.is_part && self.file.spare_id.is_some(),
        };
        let chosen = choose(&all, request, &mut remarks)?;
        remarks.iter().for_each(|remark| self.remark_once(remark));
        Ok(chosen)
    }

    /// Later files must match the first that names its coordinates. Places have an order of their own.
    fn remember_names(&mut self, all: &Columns<'_>, choice: &Choice) {
        let columns = choice.values.iter().map(|&at| &all.0[at]);
        let are_named = choice.layout == Layout::Coordinates && columns.clone().all(|it| !it.is_unnamed);
        if are_named && self.options.geo.is_none() && self.notes.metadata.coordinates.is_empty() {
            self.notes.metadata.coordinates = columns.map(|it| it.name.clone()).collect();
        }
    }

    /// Takes a row of the file. `kind` is what a flawed one would have been.
    pub fn add(&mut self, place: Place, row: Result<Row<'_>, Flaw>, kind: RowKind) -> Result<(), Problem> {
        if self.options.is_stopped() {
            return Err(Problem::Cancelled);
        }
        if let Ok(Row { dim: dim @ (1 | 3..), .. }) = row
            && self.file.places.is_some()
            && self.spool.contents.dim.is_none()
        {
            return Err(Problem::NotPlaces { dim });
        }
        match row.and_then(|row| self.check(row)).and_then(|row| self.check_cells(place, row)) {
            Ok(row) if self.ids.is_empty() && row.kind == RowKind::Piece && !self.options.single_set => {
                Err(Problem::NoIds)
            }
            Ok(_) if self.options.purpose == Purpose::Ids => {
                self.id_rows.ids.push(self.ids.iter().map(|id| id.to_string()).collect());
                self.id_rows.cells.extend((!self.cells.is_empty()).then(|| self.cells[..].into()));
                Ok(())
            }
            Ok(row) => self
                .keep(place, &row)
                .map_err(|error| Problem::Scratch { folder: self.options.scratch_folder(), error }),
            Err(flaw) => {
                if kind == RowKind::Set {
                    self.spool.contents.positions += 1;
                }
                if matches!(flaw, Flaw::Ragged { .. }) {
                    self.ragged += 1;
                }
                self.skip(Problem::Row { place, flaw })
            }
        }
    }

    fn skip(&mut self, problem: Problem) -> Result<(), Problem> {
        if !self.options.skip_invalid {
            return Err(problem);
        }
        self.notes.skip(problem.at(&self.file.input.name));
        Ok(())
    }

    /// Gives the row as it is to be kept.
    fn check<'r>(&mut self, mut row: Row<'r>) -> Result<Row<'r>, Flaw> {
        self.find_ids(&row)?;
        match self.options.purpose {
            Purpose::Ids => return Ok(row),
            Purpose::Texts if row.texts.is_empty() || row.texts.iter().any(|text| text.trim().is_empty()) => {
                return Err(Flaw::NoText);
            }
            Purpose::Texts => return Ok(row),
            Purpose::Vectors => {}
        }
        let vectors = self.check_vectors(&row)?;
        if ![0, vectors].contains(&row.texts.len()) {
            if !self.file.has_spare_texts {
                return Err(Flaw::Texts { found: row.texts.len(), vectors });
            }
            self.remark_once("did not keep the \"texts\" of rows that have not one for each vector");
            row.texts = &[];
        }
        Ok(row)
    }

    /// Fills `self.cells`.
    fn check_cells<'r>(&mut self, place: Place, row: Row<'r>) -> Result<Row<'r>, Flaw> {
        self.cells.clear();
        let kept = &mut self.notes.kept;
        if kept.names().len() == 0 {
            return Ok(row);
        }
        let mut cells = Cow::from(row.cells);
        for (at, key) in kept.names().enumerate().filter_map(|(at, name)| Some((at, self.file.key(name)?))) {
            if cells.get(at).is_none_or(|cell| cell.values.is_empty()) {
                let cells = cells.to_mut();
                cells.resize(cells.len().max(at + 1), Cell::default());
                cells[at] = Cell::bare(key.value.as_deref().unwrap_or_default(), Form::Bare);
            }
        }
        let vectors = (self.options.purpose != Purpose::Ids).then(|| row.len());
        kept.observe(&cells, vectors, &|| format!("{place} of {}", self.file.input.name.display()))?;
        // The row of a table of ids may stand for any number of vectors.
        append_row(vectors.unwrap_or(0), &cells, &mut self.cells);
        Ok(row)
    }

    /// Fills `self.ids`, without repeats.
    fn find_ids(&mut self, row: &Row<'_>) -> Result<(), Flaw> {
        self.ids.clear();
        let spare_id = self.file.spare_id.as_ref().filter(|_| row.kind == RowKind::Piece && matches!(row.id, Id::None));
        if let Some(outer) = self.file.outer_id.as_ref().or(spare_id) {
            self.ids.push(outer.value.clone().ok_or(Flaw::NoId)?);
        } else {
            match (row.id, &self.options.id_separator) {
                (Id::None, _) => return Ok(()),
                (Id::One(id), None) => self.ids.push(id.into()),
                (Id::One(cell), Some(separator)) => {
                    self.ids.extend(cell.split(separator).map(str::trim).filter(|id| !id.is_empty()).map(Arc::from));
                }
                (Id::Several(ids), _) => self.ids.extend(ids.iter().map(|id| Arc::from(&**id))),
            }
        }
        if self.ids.len() > 1 {
            let mut seen = std::collections::HashSet::new();
            self.ids.retain(|id| seen.insert(id.clone()));
        }
        if self.ids.is_empty() || self.ids.iter().any(|id| id.trim().is_empty()) { Err(Flaw::NoId) } else { Ok(()) }
    }

    /// Fills `self.buffer`, and counts the vectors.
    fn check_vectors(&mut self, row: &Row<'_>) -> Result<usize, Flaw> {
        let vectors = checked_set(self.buffer.load(row.values, row.dim), row.dim)?.len();
        if let Some(expected) = self.spool.contents.dim.filter(|&dim| dim != row.dim) {
            return Err(Flaw::Ragged { found: row.dim, expected });
        }
        if let Some(places) = self.file.places {
            if let Some((_, flaw)) = places.find_flaw(&self.buffer.exact) {
                return Err(flaw);
            }
            places.reorder(&mut self.buffer.exact);
        }
        Ok(vectors)
    }

    /// Of the row that was last checked. Even a whole set joins others if rows can have several ids.
    fn destination(&self, row: &Row<'_>) -> Destination {
        if let Some(set) = self.file.cloud {
            return Destination::Cloud(set);
        }
        let may_have_several_ids = matches!(row.id, Id::Several(_)) || self.options.id_separator.is_some();
        match row.kind {
            RowKind::Piece => Destination::SharedSets,
            RowKind::Set if may_have_several_ids && !self.ids.is_empty() => Destination::SharedSets,
            RowKind::Set => Destination::OwnSet,
        }
    }

    /// Stores the row that was last checked.
    fn keep(&mut self, place: Place, row: &Row<'_>) -> std::io::Result<()> {
        let values = match row.values {
            _ if keeps_f64(row.dim) => self.buffer.exact.as_bytes(),
            Values::F32(values) => values.as_bytes(),
            Values::F64(values) => self.buffer.rounded[..values.len()].as_bytes(),
        };
        let spans = self.spool.write(values, row.parts.as_bytes(), row.texts, &self.cells)?;
        let destination = self.destination(row);
        let unnamed = self.ids.is_empty().then_some(None);
        for id in self.ids.iter().cloned().map(Some).chain(unnamed) {
            let set = match destination {
                Destination::Cloud(set) => set,
                Destination::OwnSet => self.spool.contents.origins.len(),
                Destination::SharedSets => self.spool.joined(id.clone()),
            };
            if let Some(id) = id.as_deref().filter(|id| id.trim() != *id) {
                self.notes.padded_id(&self.file.input.name, place, id);
            }
            self.spool.assign(set, id, place, spans, row.len() as u64);
        }
        self.spool.contents.dim = Some(row.dim);
        Ok(())
    }

    /// The ids and cells of each row, if nothing else was read.
    pub fn into_ids(self) -> IdRows {
        self.id_rows
    }

    pub fn finish(mut self) -> Result<Gathered, Error> {
        let contents = &mut self.spool.contents;
        if self.ragged > contents.items && contents.items > 0 {
            return Err(Problem::MostlyRagged { dim: contents.dim.unwrap_or(0) }.at(&contents.files[0]));
        }
        let joined: Vec<usize> = self.spool.open.values().copied().collect();
        self.notes.joins_rows |= !joined.is_empty();
        if let Some(labels) = self.labels.filter(|_| joined.is_empty()) {
            doubts::settle_labels(contents, labels, self.notes);
        }
        if let Some(remark) = self.if_all_single.filter(|_| joined.len() > 1 && contents.items == joined.len() as u64) {
            self.notes.warn(&contents.files[0], remark);
        }
        doubts::report(contents, joined, self.notes);
        self.spool.finish().at(&self.options.scratch_folder())
    }
}
