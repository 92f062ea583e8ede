//! The gatherer's first step for each file: choosing its columns, and noting what follows from that.

use super::{
    choice::{self, Choice, Layout, ROW_LABELS, Request},
    columns::{Column, Columns, Kind},
    gather::Gatherer,
    joins::Guess,
    kept_columns, key, names,
    outer_id::OuterId,
    place_columns, value_columns,
};
use crate::{Problem, limits::require_columns};

type Chooser = fn(&Columns<'_>, Request<'_>, &mut Vec<String>) -> Result<Choice, Problem>;

/// The name by which a user means the ids that GeoJSON has beside a feature's properties.
pub(super) const OWN_ID: &str = "id";

impl Gatherer<'_> {
    /// Takes columns of WKT or WKB for geometries, if the user named one or the table has no other coordinates.
    pub(super) fn promote_spelled(&self, columns: &mut [Column]) {
        let all = Columns(columns);
        let has_axes = all.matching(|_, it| it.kind.is_number() && it.is_coordinate()).len() >= 2;
        let has_values =
            has_axes || !place_columns::pairs(&all).is_empty() || columns.iter().any(|it| it.kind.is_list());
        let promoted = match self.options.vector_column.as_ref().or(self.options.recalled.vector_column.as_ref()) {
            _ if !self.options.reads_vectors() => Vec::new(),
            Some(name) if !all.find(name).is_empty() => all.find(name),
            _ => all.matching(|_, _| !has_values),
        };
        for at in promoted {
            if columns[at].spells_geometries {
                columns[at].kind = Kind::Geometry;
            }
        }
    }

    /// Chooses among the file's columns.
    pub(super) fn choose(&mut self, columns: &[Column]) -> Result<Choice, Problem> {
        let choice = self.choose_by(columns, choice::choose)?;
        let all = Columns(columns);
        self.describe(&all, &choice);
        self.file.has_spare_texts = choice.text.is_some() && self.options.text_column.is_none();
        self.remember_names(&all, &choice);
        self.expect_order(choice.order)?;
        Ok(choice)
    }

    /// Chooses among the properties of features.
    pub(super) fn choose_properties(&mut self, columns: &[Column]) -> Result<Choice, Problem> {
        let choice = self.choose_by(columns, choice::features)?;
        self.describe(&Columns(columns), &choice);
        Ok(choice)
    }

    /// For features that have ids of their own, which no property then gives.
    pub(super) fn take_own_ids(&mut self, columns: &[Column], own_ids: &str) -> Choice {
        self.note_columns(columns);
        self.file.guess = Some(Guess { name: OWN_ID.into(), is_by_name: true, partner: None });
        self.notes.describe(format!("{own_ids}, and their vertices for the vectors"));
        self.with_kept(&Columns(columns), Choice::of_features(None))
    }

    /// Makes the file's rows one new set, and says which columns are read.
    pub(super) fn begin_cloud(&mut self, columns: &[Column]) -> Result<Choice, Problem> {
        let choice = self.choose_by(columns, choice::cloud)?;
        self.notes.describe(choice.describe(&Columns(columns), Some("the files' names")));
        self.file.outer_ids.clear();
        self.expect_order(choice.order)?;
        self.expect_cloud();
        Ok(choice)
    }

    /// Fails at once, and not after the last row, if the only input lacks a column that is to be kept.
    pub(super) fn require_kept(&self, columns: &[Column], choice: &Choice) -> Result<(), Problem> {
        let is_absent = |&(at, name): &(usize, &str)| choice.kept[at].is_none() && self.file.key(name).is_none();
        match self.notes.kept.missing().find(is_absent).filter(|_| !self.file.input.is_part) {
            Some((_, name)) => Err(Problem::nothing_to_keep(name, Columns(columns).list_all())),
            None => Ok(()),
        }
    }

    /// Remembers them for a message.
    pub(super) fn note_columns(&mut self, columns: &[Column]) {
        self.notes.first_table.get_or_insert_with(|| (self.file.input.name.clone(), Columns(columns).list_all()));
    }

    /// The columns of ids that the user has named: now, or at the build if this file has them too.
    pub(super) fn stated_ids(&self, all: &Columns<'_>) -> Option<String> {
        let has = |name: &&str| !all.find(name).is_empty() || OuterId::named(&self.file.input, name).is_some();
        let recalled = self.options.recalled.id_column.as_ref().filter(|names| key::names(names, all).iter().all(has));
        self.options.id_column.as_ref().or(recalled).cloned()
    }

    fn choose_by(&mut self, columns: &[Column], choose: Chooser) -> Result<Choice, Problem> {
        require_columns(columns.len())?;
        let all = Columns(columns);
        let options = self.options;
        self.note_columns(columns);
        let mut remarks = Vec::new();
        let input = &self.file.input;
        let stated = self.stated_ids(&all);
        let mut id_names = stated.as_ref().map(|stated| key::names(stated, &all)).unwrap_or_default();
        id_names.retain(|name| !all.find(name).is_empty() || OuterId::named(input, name).is_none());
        let outer_ids = match &stated {
            Some(stated) => OuterId::stated(input, &all, stated),
            None => OuterId::guessed(input, &all, &mut remarks).into_iter().collect(),
        };
        let recalled_vectors =
            options.recalled.vector_column.as_deref().filter(|it| value_columns::named(&all, it).is_ok());
        let recalled_texts = options.recalled.text_column.as_deref().filter(|it| !all.find(it).is_empty());
        let request = Request {
            options,
            coordinates: &self.notes.metadata.coordinates,
            kept: &self.notes.kept,
            id_names: &id_names,
            vector_column: options.vector_column.as_deref().or(recalled_vectors),
            text_column: options.text_column.as_deref().or(recalled_texts.filter(|_| recalled_vectors.is_some())),
            has_outer_id: !outer_ids.is_empty() && id_names.is_empty(),
            may_be_one_set: input.is_part && self.file.spare_id.is_some(),
        };
        let choice = choose(&all, request, &mut remarks)?;
        remarks.iter().for_each(|remark| self.remark_once(remark));
        self.file.outer_ids = outer_ids;
        self.file.is_id_stated = !id_names.is_empty();
        self.file.guess = choice.guess.clone();
        self.settle_separator(choice.id.map(|at| &*columns[at].name));
        Ok(self.with_kept(&all, choice))
    }

    /// A separator belongs to its column, so a build records the two together, and an add uses it only there.
    fn settle_separator(&mut self, id_name: Option<&str>) {
        let recalled = &self.options.recalled;
        let is_recalled_column =
            id_name.zip(recalled.id_column.as_ref()).is_some_and(|(own, it)| own.eq_ignore_ascii_case(it));
        if self.file.separator.is_none() && is_recalled_column {
            self.file.separator.clone_from(&recalled.id_separator);
        }
        if self.options.id_separator.is_some() && self.notes.to_recall.id_column.is_none() {
            self.notes.to_recall.id_column = id_name.map(String::from);
        }
    }

    fn with_kept(&mut self, all: &Columns<'_>, choice: Choice) -> Choice {
        if self.notes.kept.is_open() {
            let remark = kept_columns::include_wanted(all, &all.free(choice.used()), &mut self.notes.kept);
            remark.into_iter().for_each(|remark| self.remark_once(&remark));
            for key in self.file.keys.iter().filter(|_| self.file.outer_ids.is_empty()) {
                if self.notes.kept.wants(&key.name) {
                    self.notes.kept.include(&key.name);
                }
            }
        }
        let mut kept = kept_columns::positions(all, &self.notes.kept);
        let is_time = |it: &Column| it.is_keepable && !it.kind.is_list() && names::is_time(&it.name);
        let has_points = self.options.reads_vectors() && choice.values.len() <= flyset_vecset::MAX_F64_DIMENSION;
        let is_free = all.free(choice.used());
        let time = all.matching(|at, it| is_free[at] && is_time(it)).first().copied();
        let time = time.filter(|_| has_points && self.options.order_column().is_none());
        self.file.time_column = time.map(|at| all.0[at].name.clone());
        kept.extend(time.map(Some));
        Choice { kept, ..choice }
    }

    fn describe(&mut self, all: &Columns<'_>, choice: &Choice) {
        let is_spare = choice.id.is_none() && choice.layout != Layout::Geometry && !choice.has_set_rows(all);
        let outer_id = self.file.outer_ids.first().or(self.file.spare_id.as_ref().filter(|_| is_spare));
        self.notes.describe(choice.describe(all, outer_id.map(|it| &*it.source)));
        let name_of = |at: usize| if all.0[at].is_row_number() { ROW_LABELS.to_owned() } else { all.list(&[at]) };
        self.file.labels = choice.labels.zip(choice.id.map(name_of));
        self.if_all_single = self.if_all_single.take().or_else(|| choice.if_all_single.clone());
    }

    /// Later files must match the first that names its coordinates. Places have an order of their own.
    fn remember_names(&mut self, all: &Columns<'_>, choice: &Choice) {
        let columns = choice.values.iter().map(|&at| &all.0[at]);
        let are_named = choice.layout == Layout::Coordinates && columns.clone().all(|it| !it.is_unnamed);
        if are_named && self.options.geo.is_none() && self.notes.metadata.coordinates.is_empty() {
            self.notes.metadata.coordinates = columns.map(|it| it.name.clone()).collect();
        }
    }
}
