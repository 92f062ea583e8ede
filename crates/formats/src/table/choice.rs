//! Which columns of a table are read, and as what.

use flyset_vecset::AxisOrder;

use super::{
    columns::{Column, Columns, Kind},
    coordinates,
    joins::Guess,
    kept_columns, place_columns, rivals,
    row::Id,
    value_columns,
};
use crate::{Problem, ReadOptions, Setting, attributes::Kept, options::Purpose, places::taken_as_flat};

/// The column in which an export has its texts.
const EXPORTED_TEXTS: &str = "texts";
/// What pandas calls an index without a name when it stores one.
pub(super) const UNNAMED_INDEX: &str = "__index_level_0__";

/// What messages call that index.
pub(super) const ROW_LABELS: &str = "the rows' labels";

/// How a row holds its values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// One column has a vector, or a list of them.
    List,
    /// There is a column for each coordinate.
    Coordinates,
    /// One column has a geometry.
    Geometry,
}

/// What a table has beside its sets, and may not mean as their ids. They are not, if they repeat or merely count the rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Labels {
    Pandas,
    /// R counts from 1.
    OfAnyTool,
}

/// What is known before a file's columns are looked at.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub options: &'a ReadOptions,
    /// The names that the coordinates have in the index or in an earlier file, or none.
    pub coordinates: &'a [String],
    pub kept: &'a Kept,
    /// The columns of ids that the user named, now or at the build, without any that the file's path stands for.
    pub id_names: &'a [&'a str],
    /// Likewise for the vectors and the texts.
    pub vector_column: Option<&'a str>,
    pub text_column: Option<&'a str>,
    /// Whether the file's path gives the ids, and no column a part of them.
    pub has_outer_id: bool,
    /// Whether the file may be one of many that each hold a set.
    pub may_be_one_set: bool,
}

impl Request<'_> {
    /// The names of all columns that the user has given a use.
    fn named(&self) -> Vec<&str> {
        let lists = self.vector_column.into_iter().flat_map(|names| names.split(',').chain([names]));
        self.id_names.iter().copied().chain(lists).chain(self.text_column).collect()
    }
}

/// Positions among the columns.
pub(super) struct Choice {
    pub id: Option<usize>,
    /// All columns of the ids, if they have several parts. `id` is then the first.
    pub key: Vec<usize>,
    pub values: Vec<usize>,
    pub layout: Layout,
    /// The order of latitude and longitude, if the values' names or their format tell it.
    pub order: Option<AxisOrder>,
    pub text: Option<usize>,
    /// For each kept column, and then for any column of times whose order is watched.
    pub kept: Vec<Option<usize>>,
    pub labels: Option<Labels>,
    /// These two are set if the ids were guessed. The second is the warning to give should every set have one vector.
    pub guess: Option<Guess>,
    pub if_all_single: Option<String>,
}

impl Choice {
    fn new(all: &Columns<'_>, id: Option<usize>, values: Vec<usize>, text: Option<usize>) -> Self {
        let layout = match values[..] {
            [only] if all.0[only].kind == Kind::Geometry => Layout::Geometry,
            [only] if !all.0[only].kind.is_number() => Layout::List,
            _ => Layout::Coordinates,
        };
        let order =
            if layout == Layout::Geometry { Some(AxisOrder::LonLat) } else { place_columns::order(all, &values) };
        Self {
            id,
            key: Vec::new(),
            order,
            values,
            layout,
            text,
            kept: Vec::new(),
            labels: None,
            guess: None,
            if_all_single: None,
        }
    }

    /// For features, whose geometry is in no column.
    pub fn of_features(id: Option<usize>) -> Self {
        Self { layout: Layout::Geometry, ..Self::new(&Columns(&[]), id, Vec::new(), None) }
    }

    pub fn id_columns(&self) -> Vec<usize> {
        if self.key.is_empty() { self.id.into_iter().collect() } else { self.key.clone() }
    }

    /// What a row says, by its `cells` in those columns.
    pub fn id_of<'a>(&self, cells: &'a [String]) -> Id<'a> {
        if self.key.is_empty() { cells.first().map(|id| &**id).into() } else { Id::Key(cells) }
    }

    /// Those that hold the ids, the vectors or the texts.
    pub fn used(&self) -> impl Iterator<Item = usize> {
        self.values.iter().copied().chain(self.id_columns()).chain(self.text)
    }

    pub fn has_set_rows(&self, all: &Columns<'_>) -> bool {
        match self.values[..] {
            [] => self.text.is_some_and(|at| all.0[at].kind == Kind::Texts),
            [only] => matches!(all.0[only].kind, Kind::Set | Kind::Geometry),
            _ => false,
        }
    }

    /// What was taken for what. `outer_id` is what gives the ids if no column does.
    pub fn describe(&self, all: &Columns<'_>, outer_id: Option<&str>) -> String {
        let ids = match self.id {
            Some(at) if all.0[at].is_row_number() && self.labels.is_some() => ROW_LABELS.to_owned(),
            Some(_) => all.list(&self.id_columns()),
            None => outer_id.unwrap_or("the sets' positions").to_owned(),
        };
        let mut parts = vec![format!("{ids} for the ids")];
        if !self.values.is_empty() {
            parts.push(format!("{} for the vectors", all.list(&self.values)));
        } else if self.layout == Layout::Geometry {
            parts.push("the features' vertices for the vectors".to_owned());
        }
        parts.extend(self.text.map(|at| format!("{} for the texts", all.list(&[at]))));
        parts.join(", ")
    }

    /// A choice among some columns, in terms of the table in which those have these `positions`.
    fn widened(self, positions: &[usize]) -> Self {
        let widen = |at: usize| positions[at];
        let values = self.values.iter().copied().map(widen).collect();
        let key = self.key.iter().copied().map(widen).collect();
        Self { id: self.id.map(widen), key, text: self.text.map(widen), values, ..self }
    }

    fn free(&self, all: &Columns<'_>) -> Vec<bool> {
        all.free(self.used())
    }
}

/// A kept column is taken for the ids or the vectors only if the table cannot be read otherwise.
pub(super) fn choose(all: &Columns<'_>, request: Request<'_>, remarks: &mut Vec<String>) -> Result<Choice, Problem> {
    let remarks_before = remarks.len();
    let kept = kept_columns::positions(all, request.kept);
    let (others, positions) = kept_columns::others(all, &kept, &request.named());
    let others = Columns(&others);
    let choice = choose_among(&others, request, remarks);
    let needs_no_id = request.has_outer_id || request.may_be_one_set || request.options.single_set;
    let is_whole = |choice: &Choice| choice.id.is_some() || needs_no_id || choice.has_set_rows(&others);
    if kept.iter().all(Option::is_none) || choice.as_ref().is_ok_and(is_whole) {
        return Ok(with_partner(all, choice?.widened(&positions)));
    }
    remarks.truncate(remarks_before);
    let (columns, positions) = kept_columns::others(all, &[], &request.named());
    Ok(with_partner(all, choose_among(&Columns(&columns), request, remarks)?.widened(&positions)))
}

/// Even a kept column may be a part of the key.
fn with_partner(all: &Columns<'_>, mut choice: Choice) -> Choice {
    let is_free = choice.free(all);
    if let Some(guess) = &mut choice.guess {
        guess.partner = rivals::partner(all, &is_free);
    }
    choice
}

fn choose_among(all: &Columns<'_>, request: Request<'_>, remarks: &mut Vec<String>) -> Result<Choice, Problem> {
    let options = request.options;
    if let Some(geometry) = geometry(all, request, remarks)? {
        let id = feature_id_among(all, request, remarks)?;
        return settle_ids(all, request, Choice::new(all, id, vec![geometry], None), remarks);
    }
    let text = request.text_column.map(|name| all.named(name, "texts", Setting::TextColumn)).transpose()?;
    let text = text.or_else(|| exported_texts(all, request));
    let choice =
        if options.geo.is_some() { places(all, request, text, remarks)? } else { flat(all, request, text, remarks)? };
    if request.vector_column.is_none() && options.geo.is_none() {
        remarks.extend(rivals::of_values(all, &choice.values, &choice.free(all)));
    }
    if choice.order.is_some() {
        remarks.extend(rivals::hemispheres(all, &choice.free(all)));
    }
    settle_ids(all, request, choice, remarks)
}

/// Completes a key of several columns, or notes that the ids are a guess.
fn settle_ids(
    all: &Columns<'_>,
    request: Request<'_>,
    mut choice: Choice,
    remarks: &mut Vec<String>,
) -> Result<Choice, Problem> {
    if request.id_names.len() > 1 {
        choice.key =
            request.id_names.iter().map(|name| all.named(name, "ids", Setting::IdColumn)).collect::<Result<_, _>>()?;
    }
    let Some(id) = choice.id.filter(|_| request.id_names.is_empty() && choice.labels.is_none()) else {
        return Ok(choice);
    };
    let column = &all.0[id];
    let is_free = choice.free(all);
    let is_by_name = column.is_named_like_id() || column.is_unnamed;
    choice.guess = Some(Guess { name: column.name.clone(), is_by_name, partner: None });
    let is_embedded = request.text_column.is_some();
    choice.if_all_single = (!request.options.single_set).then(|| rivals::if_all_single(all, id, &is_free, is_embedded));
    if choice.layout == Layout::Geometry {
        let is_named_index = column.is_index && column.name != UNNAMED_INDEX;
        choice.labels = (!column.is_id_like() && !is_named_index).then_some(Labels::Pandas);
        return Ok(choice);
    }
    remarks.extend(rivals::of_id(all, id, &is_free));
    if !is_by_name
        && !column.is_index
        && (request.may_be_one_set || request.options.single_set)
        && !choice.has_set_rows(all)
    {
        remarks.push(format!(
            "took {:?} for the ids; if each file is one set, add {}",
            column.name,
            Setting::IdsFromFileNames
        ));
    }
    // A row may as well hold a batch: a list of ids, and a vector for each.
    if column.kind == Kind::Texts && choice.has_set_rows(all) {
        let reason = format!("{} holds lists, which would put each row in several sets", all.list(&[id]));
        return Err(all.fail(reason, Setting::IdColumn));
    }
    Ok(choice)
}

/// The coordinates among the columns of a cloud, whose points have no ids.
pub(super) fn cloud(all: &Columns<'_>, request: Request<'_>, remarks: &mut Vec<String>) -> Result<Choice, Problem> {
    let options = request.options;
    if request.text_column.is_some() {
        return Err(Problem::OnlyGeometry);
    }
    let mut axes = all.matching(|_, it| matches!(it.axis(), Some(..3)));
    axes.sort_by_key(|&at| all.0[at].axis());
    let values = match request.vector_column {
        Some(name) => value_columns::named(all, name)?,
        None if options.geo.is_some() => place_columns::usual(all, None, remarks)?,
        None if axes.len() >= 2 && all.0[axes[0]].axis() == Some(0) => axes,
        None => {
            let first: Vec<_> = (0..all.0.len().min(3)).collect();
            remarks.push(format!("took {} for the coordinates", all.list(&first)));
            first
        }
    };
    if options.geo.is_none() {
        remarks.extend(flat_degrees(all, &values));
    }
    Ok(Choice::new(all, None, coordinates::align(all, values, request.coordinates, remarks)?, None))
}

/// Which properties hold the ids of features.
pub(super) fn features(all: &Columns<'_>, request: Request<'_>, remarks: &mut Vec<String>) -> Result<Choice, Problem> {
    let (others, positions) = kept_columns::others(all, &kept_columns::positions(all, request.kept), &request.named());
    let others = Columns(&others);
    let choice = Choice::of_features(feature_id_among(&others, request, remarks)?);
    Ok(with_partner(all, settle_ids(&others, request, choice, remarks)?.widened(&positions)))
}

/// A frame's index comes first, unless it only numbers the rows. Features can do without ids, so where several columns
/// fit, none is taken.
fn feature_id_among(
    all: &Columns<'_>,
    request: Request<'_>,
    remarks: &mut Vec<String>,
) -> Result<Option<usize>, Problem> {
    let stated = stated_id(all, request)?;
    if stated.is_some() || request.has_outer_id {
        return Ok(stated);
    }
    let index = all.matching(|_, it| it.is_index && matches!(it.kind, Kind::Text | Kind::Integer));
    let index = index.first().copied().filter(|_| all.matching(|_, it| it.is_index).len() == 1);
    if index.is_some_and(|at| !all.0[at].is_row_number()) {
        return Ok(index);
    }
    match place_columns::id(all, &all.matching(|_, it| it.kind == Kind::Geometry), None) {
        Err(Problem::Column { reason, .. }) => {
            remarks.push(format!("{reason}, so the features are numbered; choose with {}", Setting::IdColumn));
            Ok(index)
        }
        outcome => Ok(outcome?.or(index)),
    }
}

fn stated_id(all: &Columns<'_>, request: Request<'_>) -> Result<Option<usize>, Problem> {
    match (request.id_names.first(), &request.options.preferred_id) {
        _ if request.has_outer_id => Ok(None),
        (Some(name), _) => all.named(name, "ids", Setting::IdColumn).map(Some),
        (None, Some(name)) => Ok(all.find(name).first().copied()),
        (None, None) => Ok(None),
    }
}

/// The texts of an export are kept without being asked for.
fn exported_texts(all: &Columns<'_>, request: Request<'_>) -> Option<usize> {
    let is_taken = request.named().contains(&EXPORTED_TEXTS);
    let found = all.0.iter().position(|it| it.name == EXPORTED_TEXTS && matches!(it.kind, Kind::Text | Kind::Texts));
    found.filter(|_| request.options.reads_vectors() && !is_taken && all.0.iter().any(|it| it.name == "id"))
}

/// A geometry comes before all but a column that the user names and, off the globe, a list or named coordinates.
fn geometry(all: &Columns<'_>, request: Request<'_>, remarks: &mut Vec<String>) -> Result<Option<usize>, Problem> {
    let options = request.options;
    let coordinates = all.matching(|_, it| it.kind.is_number() && it.is_coordinate());
    let has_values = coordinates.len() >= 2 || all.0.iter().any(|it| it.kind.is_list());
    let mut geometries = all.matching(|_, it| it.kind == Kind::Geometry);
    match request.vector_column {
        _ if !options.reads_vectors() => geometries.clear(),
        Some(name) => geometries.retain(|at| all.find(name).contains(at)),
        None if options.geo.is_none() && all.0.iter().any(Column::is_usual_list) => geometries.clear(),
        None if options.geo.is_none() && has_values && !geometries.is_empty() => {
            let names = all.list(&geometries);
            remarks.push(format!("passed over the geometry in {names}; choose it with {}", Setting::VectorColumn));
            geometries.clear();
        }
        None => {}
    }
    if !geometries.is_empty() && request.text_column.is_some() {
        return Err(Problem::OnlyGeometry);
    }
    all.only(geometries, "geometries", Setting::VectorColumn)
}

/// Any vectors, or else places that are taken as flat.
fn flat(
    all: &Columns<'_>,
    request: Request<'_>,
    text: Option<usize>,
    remarks: &mut Vec<String>,
) -> Result<Choice, Problem> {
    let remarks_before = remarks.len();
    let mut choice = vectors(all, request, text, remarks);
    if choice.is_err() && request.options.reads_vectors() && !place_columns::pairs(all).is_empty() {
        remarks.truncate(remarks_before);
        choice = places(all, request, text, remarks);
    }
    let mut choice = choice?;
    remarks.extend(flat_degrees(all, &choice.values));
    choice.values = coordinates::align(all, choice.values, request.coordinates, remarks)?;
    Ok(choice)
}

fn vectors(
    all: &Columns<'_>,
    request: Request<'_>,
    text: Option<usize>,
    remarks: &mut Vec<String>,
) -> Result<Choice, Problem> {
    let options = request.options;
    let mut id = stated_id(all, request)?;
    if id.is_none() && !request.has_outer_id {
        id = all.usual_id(text)?;
    }
    let values = match request.vector_column {
        _ if !options.reads_vectors() => Vec::new(),
        Some(name) => value_columns::named(all, name)?,
        None => match coordinates::find(all, request.coordinates) {
            Some(values) => values,
            None => value_columns::usual(all, id, remarks)?,
        },
    };
    let mut choice = Choice::new(all, id, values, text);
    if choice.id.is_none() && !request.has_outer_id {
        guess_id(all, options, &mut choice)?;
    }
    Ok(choice)
}

/// Finds ids that no usual name marks.
fn guess_id(all: &Columns<'_>, options: &ReadOptions, choice: &mut Choice) -> Result<(), Problem> {
    let is_free = choice.free(all);
    let has_set_rows = choice.has_set_rows(all);
    let only = |test: &dyn Fn(&Column) -> bool| {
        let fits = all.matching(|at, it| is_free[at] && test(it));
        (fits.len() == 1).then(|| fits[0])
    };
    let index = only(&|it| it.is_index).filter(|&at| matches!(all.0[at].kind, Kind::Text | Kind::Integer));
    let named_index = index.filter(|&at| !all.0[at].is_row_number());
    choice.id = match (all.id_by_kind(|at, _| is_free[at]), named_index) {
        // An index names rows. So it names sets where a row is one, and is otherwise a last resort.
        (_, Some(index)) if has_set_rows => Some(index),
        (Err(_), Some(index)) => Some(index),
        (found, _) => found?,
    };
    if choice.id.is_none() && !has_set_rows && !options.single_set {
        choice.id = only(&|it| it.kind == Kind::Texts);
    }
    let is_unnamed_index =
        |it: &Column| it.is_row_number() && (it.is_index || it.key.is_empty() || it.key == "unnamed0");
    if choice.id.is_none()
        && let Some(labels) = only(&is_unnamed_index)
        && (has_set_rows || (all.0[labels].is_index && !options.single_set && options.purpose != Purpose::Ids))
    {
        choice.id = Some(labels);
        choice.labels = has_set_rows.then_some(if all.0[labels].is_index { Labels::Pandas } else { Labels::OfAnyTool });
    }
    Ok(())
}

fn places(
    all: &Columns<'_>,
    request: Request<'_>,
    text: Option<usize>,
    remarks: &mut Vec<String>,
) -> Result<Choice, Problem> {
    let mut id = stated_id(all, request)?;
    let values = match request.vector_column {
        Some(name) => value_columns::named(all, name)?,
        None => place_columns::usual(all, id, remarks)?,
    };
    if id.is_none() && !request.has_outer_id {
        id = place_columns::id(all, &values, text)?;
    }
    Ok(Choice::new(all, id, values, text))
}

/// The warning for `values` that hold a latitude and a longitude, where places are not read.
fn flat_degrees(all: &Columns<'_>, values: &[usize]) -> Option<String> {
    let pair = place_columns::pairs(all).into_iter().find(|pair| pair.iter().all(|at| values.contains(at)))?;
    Some(format!("{} look like places, and {}", all.list(&pair), taken_as_flat()))
}
