//! Rows in any order, checked, and gathered into sets by way of a temporary file.

use std::{borrow::Cow, fmt::Display, sync::Arc};

use flyset_vecset::{AxisOrder, PartKind};
use zerocopy::IntoBytes;

use super::{
    choice::{Labels, ROW_LABELS},
    doubts,
    gathered::Gathered,
    heights::{RAISED, SeenHeights},
    joins::{Guess, Join, Joins},
    key,
    outer_id::OuterId,
    row::{Id, IdRows, Row, RowKind},
    spool::Spool,
    time_order::TimeOrder,
};
use crate::{
    Error, Flaw, Place, Problem, ReadOptions, Setting,
    attributes::{Cell, Form, Marks, append_row},
    crs::StatedCrs,
    error::At,
    file::{InputFile, Key},
    format::stem,
    limits::MOST_COORDINATES,
    notes::Notes,
    options::Purpose,
    parts::Part,
    places::Places,
    values::{Buffer, Values, checked_set, keeps_f64},
};

pub(crate) struct Gatherer<'a> {
    pub options: &'a ReadOptions,
    pub notes: &'a mut Notes,
    spool: Spool,
    pub(super) file: Current,
    joins: Joins,
    heights: SeenHeights,
    time_order: TimeOrder,
    ragged: u64,
    /// The values and the ids of the row that was last checked.
    buffer: Buffer,
    ids: Vec<Arc<str>>,
    /// Its cells, as bytes. There are none if no column is kept.
    cells: Vec<u8>,
    /// All rows, if only their ids and cells are read.
    id_rows: IdRows,
    /// If some sets have only labels for ids, which, and what to call those.
    labels: Option<(Labels, String)>,
    /// If the column of ids was guessed, what to say should every set have one vector.
    pub(super) if_all_single: Option<String>,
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
pub(super) struct Current {
    pub input: InputFile,
    places: Option<Places>,
    /// If it is a cloud, the number of the one set that its rows make.
    cloud: Option<usize>,
    /// What its path gives of the id of all its rows, and the id of those which are vectors and have none.
    pub outer_ids: Vec<OuterId>,
    pub spare_id: Option<OuterId>,
    /// Whether the user named a column of ids that it has. Otherwise the column may be a guess, or only have labels.
    pub is_id_stated: bool,
    pub guess: Option<Guess>,
    pub labels: Option<(Labels, String)>,
    /// What stands between several ids in one cell.
    pub separator: Option<String>,
    /// Whether its texts are kept without being asked for, so that a flaw in them is no error.
    pub has_spare_texts: bool,
    /// Those in the names of its folders, which may be kept as columns are.
    pub keys: Vec<Key>,
    /// A column of times, whose cell comes after the kept ones of each row.
    pub time_column: Option<String>,
}

impl Current {
    fn new(input: &InputFile, options: &ReadOptions) -> Self {
        Self {
            input: input.clone(),
            places: None,
            cloud: None,
            outer_ids: Vec::new(),
            spare_id: OuterId::last_resort(input),
            is_id_stated: false,
            guess: None,
            labels: None,
            separator: options.id_separator.clone(),
            has_spare_texts: false,
            keys: input.keys(),
            time_column: None,
        }
    }

    pub fn key(&self, name: &str) -> Option<&Key> {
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
            file: Current::new(&InputFile::new(Default::default()), options),
            joins: Joins::default(),
            heights: SeenHeights::default(),
            time_order: TimeOrder::default(),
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
        self.file = Current::new(file, self.options);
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
    pub(super) fn learn(&mut self, json: &str) -> Result<(), Problem> {
        self.notes.learn(&self.file.input.name, json, self.options)
    }

    pub(super) fn state_crs(&mut self, crs: &StatedCrs) -> Result<(), Problem> {
        self.notes.state_crs(&self.file.input.name, crs, self.options)
    }

    /// Whether points with one id make a set. Those with the same label of a frame do not.
    pub(super) fn joins_points(&self) -> bool {
        self.file.labels.as_ref().is_none_or(|(_, name)| name != ROW_LABELS)
    }

    pub(super) fn has_outer_id(&self) -> bool {
        !self.file.outer_ids.is_empty()
    }

    /// Gives the vertices of a feature the dimension of those before, if only a z of 0 makes the difference.
    pub(super) fn fit_heights(&mut self, values: &mut Vec<f64>, dim: &mut usize) {
        self.heights.fit(values, dim, self.spool.contents.dim);
    }

    /// Names the sets of this file by their positions after all.
    pub(super) fn forget_ids(&mut self) {
        let file = self.spool.contents.files.len() - 1;
        self.spool.contents.origins.iter_mut().filter(|it| it.file == file).for_each(|origin| origin.id = None);
    }

    /// Makes the file's rows one new set.
    pub(super) fn expect_cloud(&mut self) {
        self.expect_geometry();
        self.file.cloud = Some(self.spool.contents.origins.len());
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
        if let Some(name) = self.file.input.set_name.as_deref().filter(|_| self.file.outer_ids.is_empty()) {
            self.file.outer_ids.push(OuterId::of_name(name));
        }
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
                if kind != RowKind::Piece {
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
        let mut cells = Cow::from(&row.cells[..row.cells.len().saturating_sub(self.file.time_column.iter().count())]);
        for (at, key) in kept.names().enumerate().filter_map(|(at, name)| Some((at, self.file.key(name)?))) {
            if cells.get(at).is_none_or(Cell::is_absent) {
                let cells = cells.to_mut();
                cells.resize(cells.len().max(at + 1), Cell::default());
                cells[at] = Cell::text(key.value.as_deref().unwrap_or_default(), Form::Bare(Marks::Point));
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
        let Current { outer_ids, spare_id, is_id_stated, separator, .. } = &self.file;
        let spare_id = spare_id.as_ref().filter(|_| row.kind == RowKind::Piece && matches!(row.id, Id::None));
        let outer_ids = outer_ids.iter().chain(spare_id.filter(|_| outer_ids.is_empty()));
        let mut parts: Vec<&str> =
            outer_ids.map(|it| it.value.as_deref().ok_or(Flaw::NoId)).collect::<Result<_, _>>()?;
        match (row.id, separator) {
            _ if !parts.is_empty() && !is_id_stated => {}
            (Id::None, _) if *is_id_stated => return Err(Flaw::NoId),
            (Id::None, _) => return Ok(()),
            (Id::Key(cells), _) => parts.extend(cells.iter().map(String::as_str)),
            (Id::One(id), _) if !parts.is_empty() || separator.is_none() => parts.push(id),
            (Id::One(cell), separator) => {
                let ids = cell.split(separator.as_deref().unwrap_or_default()).map(str::trim);
                self.ids.extend(ids.filter(|id| !id.is_empty()).map(Arc::from));
            }
            (Id::Several(ids), _) if parts.is_empty() => self.ids.extend(ids.iter().map(|id| Arc::from(&**id))),
            (Id::Several(_), _) => return Err(Flaw::NoId),
        }
        match parts[..] {
            [] => {}
            _ if parts.iter().any(|part| part.trim().is_empty()) => return Err(Flaw::NoId),
            [id] => self.ids.push(id.into()),
            _ => self.ids.push(key::join(parts)),
        }
        if self.ids.len() > 1 {
            let mut seen = std::collections::HashSet::new();
            self.ids.retain(|id| seen.insert(id.clone()));
        }
        if self.ids.is_empty() || self.ids.iter().any(|id| id.trim().is_empty()) { Err(Flaw::NoId) } else { Ok(()) }
    }

    /// Fills `self.buffer`, and counts the vectors.
    fn check_vectors(&mut self, row: &Row<'_>) -> Result<usize, Flaw> {
        if row.dim > MOST_COORDINATES {
            return Err(Flaw::LongVector);
        }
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
        let may_have_several_ids = matches!(row.id, Id::Several(_)) || self.file.separator.is_some();
        match row.kind {
            RowKind::Piece => Destination::SharedSets,
            _ if self.ids.is_empty() => Destination::OwnSet,
            _ if may_have_several_ids => Destination::SharedSets,
            RowKind::Feature if self.file.labels.is_none() => Destination::SharedSets,
            RowKind::Feature | RowKind::Set => Destination::OwnSet,
        }
    }

    /// The id of the set that a row joins. By a guess, a whole feature joins none from an earlier file.
    fn check_join(&mut self, id: Arc<str>, place: Place, kind: RowKind) -> Arc<str> {
        let Some(guess) = &self.file.guess else { return id };
        self.joins.rows += 1;
        let Some(&set) = self.spool.open.get(&Some(id.clone())) else { return id };
        let contents = &self.spool.contents;
        let input = &self.file.input;
        let first_file = contents.origins[set].file;
        let is_from_this_file = first_file + 1 == contents.files.len();
        if kind == RowKind::Feature && !is_from_this_file {
            let file_name = input.set_name.clone().unwrap_or_else(|| stem(&input.name));
            let remark = format!(
                "its features have ids that an earlier file has too, so those get the file's name before them; to join \
                 them, name the column with {}",
                Setting::IdColumn
            );
            self.notes.warn_once(&input.name, &remark);
            return self.check_join(format!("{file_name}/{id}").into(), place, kind);
        }
        let follows = is_from_this_file && contents.runs.last().is_some_and(|run| run.set == set);
        let join = match kind {
            RowKind::Feature => Join::Whole,
            _ if follows || self.file.separator.is_some() => Join::Adjacent,
            _ => Join::Apart,
        };
        if self.joins.doubt.is_none() {
            self.joins.doubt = guess.doubt(&id, place, join).map(|doubt| (input.name.clone(), doubt));
        }
        id
    }

    /// Stores the row that was last checked.
    fn keep(&mut self, place: Place, row: &Row<'_>) -> std::io::Result<()> {
        let values = match row.values {
            _ if keeps_f64(row.dim) => self.buffer.exact.as_bytes(),
            Values::F32(values) => values.as_bytes(),
            Values::F64(values) => self.buffer.rounded[..values.len()].as_bytes(),
        };
        let destination = self.destination(row);
        let point = [Part::new(1, PartKind::Points)];
        let parts = if matches!(destination, Destination::Cloud(_)) { &point } else { row.parts };
        let spans = self.spool.write(values, parts.as_bytes(), row.texts, &self.cells)?;
        let unnamed = self.ids.is_empty().then_some(None);
        for mut id in self.ids.clone().into_iter().map(Some).chain(unnamed) {
            let set = match destination {
                Destination::Cloud(set) => set,
                Destination::OwnSet => {
                    self.labels = self.labels.take().or_else(|| self.file.labels.clone());
                    self.spool.contents.origins.len()
                }
                Destination::SharedSets => {
                    // A list of ids says in so many words which sets the row is in.
                    let is_listed = matches!(row.id, Id::Several(_));
                    id = id.map(|id| if is_listed { id } else { self.check_join(id, place, row.kind) });
                    self.spool.joined(id.clone())
                }
            };
            if let Some(id) = id.as_deref().filter(|id| id.trim() != *id) {
                self.notes.padded_id(&self.file.input.name, place, id);
            }
            if row.kind == RowKind::Piece && keeps_f64(row.dim) {
                self.watch_time(set, place, row);
            }
            self.spool.assign(set, id, place, spans, row.len() as u64);
        }
        self.spool.contents.dim = Some(row.dim);
        Ok(())
    }

    fn watch_time(&mut self, set: usize, place: Place, row: &Row<'_>) {
        if let Some((name, cell)) = self.file.time_column.as_ref().zip(row.cells.last())
            && self.time_order.goes_back(set, cell)
        {
            self.remark(format!(
                "{name:?} goes back in time within a set, first on {place}; rows stay in the file's order, which frechet, \
                 dtw and edges follow, unless you sort them with {}",
                Setting::OrderBy
            ));
        }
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
        if self.heights.are_mixed() {
            if self.heights.has_height() {
                return Err(Problem::MixedHeights.at(&contents.files[0]));
            }
            contents.drops_z = contents.dim == Some(RAISED);
            self.notes
                .warn(&contents.files[0], "left out the z coordinates, as some features have none and the rest 0");
        }
        let joined: Vec<usize> = self.spool.open.values().copied().collect();
        self.notes.joins_rows |= !joined.is_empty();
        if self.joins.rows > joined.len() as u64 {
            self.notes.joined = Some((self.joins.rows, joined.len()));
        }
        if let Some((file, doubt)) = self.joins.doubt {
            self.notes.warn(&file, doubt);
        }
        if let Some((labels, name)) = self.labels.filter(|_| joined.is_empty()) {
            doubts::settle_labels(contents, labels, &name, self.notes);
        }
        let are_all_single = contents.origins.len() > 1 && contents.items == contents.origins.len() as u64;
        if let Some(remark) =
            self.if_all_single.filter(|_| are_all_single && (contents.has_geometry || !joined.is_empty()))
        {
            self.notes.warn(&contents.files[0], remark);
        }
        doubts::name_the_unnamed(contents);
        doubts::report_fractions(contents, self.notes);
        doubts::report(contents, joined, self.notes);
        self.spool.finish().at(&self.options.scratch_folder())
    }
}
