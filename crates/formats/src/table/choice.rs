//! Which columns of a table are read, and as what.

use flyset_vecset::AxisOrder;

use super::{
    columns::{Column, Columns, Kind},
    coordinates, kept_columns, place_columns, rivals, value_columns,
};
use crate::{Problem, ReadOptions, Setting, attributes::Kept, options::Purpose, places::taken_as_flat};

/// The column in which an export has its texts.
const EXPORTED_TEXTS: &str = "texts";
/// What pandas calls an index without a name when it stores one.
pub(super) const UNNAMED_INDEX: &str = "__index_level_0__";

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

/// Whole numbers that a frame had beside its rows. They are ids, unless they merely count the rows.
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
    /// Whether the file's path gives the ids.
    pub has_outer_id: bool,
    /// Whether the file may be one of many that each hold a set.
    pub may_be_one_set: bool,
}

/// Positions among the columns.
pub(super) struct Choice {
    pub id: Option<usize>,
    pub values: Vec<usize>,
    pub layout: Layout,
    /// The order of latitude and longitude, if the values' names or their format tell it.
    pub order: Option<AxisOrder>,
    pub text: Option<usize>,
    /// For each kept column.
    pub kept: Vec<Option<usize>>,
    pub labels: Option<Labels>,
    /// If the ids were guessed, the warning to give should every set have one vector.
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
        Self { id, order, values, layout, text, kept: Vec::new(), labels: None, if_all_single: None }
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
            Some(_) if self.labels.is_some() => "the rows' labels".to_owned(),
            Some(at) => all.list(&[at]),
            None => outer_id.unwrap_or("the sets' positions").to_owned(),
        };
        let mut parts = vec![format!("{ids} for the ids")];
        if !self.values.is_empty() {
            parts.push(format!("{} for the vectors", all.list(&self.values)));
        }
        parts.extend(self.text.map(|at| format!("{} for the texts", all.list(&[at]))));
        let kept: Vec<usize> = self.kept.iter().flatten().copied().collect();
        parts.extend((!kept.is_empty()).then(|| format!("{} for the attributes", all.list(&kept))));
        parts.join(", ")
    }

    /// A choice among some columns, in terms of the table in which those have these `positions`.
    fn widened(self, positions: &[usize]) -> Self {
        let widen = |at: usize| positions[at];
        let values = self.values.iter().copied().map(widen).collect();
        Self { id: self.id.map(widen), text: self.text.map(widen), values, ..self }
    }

    fn free(&self, all: &Columns<'_>) -> Vec<bool> {
        all.free(self.values.iter().copied().chain(self.id).chain(self.text))
    }
}

/// A kept column is taken for the ids or the vectors only if the table cannot be read otherwise.
pub(super) fn choose(all: &Columns<'_>, request: Request<'_>, remarks: &mut Vec<String>) -> Result<Choice, Problem> {
    let kept = kept_columns::positions(all, request.kept);
    let (others, positions) = kept_columns::others(all, &kept, request.options);
    let others = Columns(&others);
    let remarks_before = remarks.len();
    let choice = choose_among(&others, request, remarks);
    let needs_no_id = request.has_outer_id || request.may_be_one_set || request.options.single_set;
    let is_whole = |choice: &Choice| choice.id.is_some() || needs_no_id || choice.has_set_rows(&others);
    let choice = if positions.len() == all.0.len() || choice.as_ref().is_ok_and(is_whole) {
        choice?.widened(&positions)
    } else {
        remarks.truncate(remarks_before);
        choose_among(all, request, remarks)?
    };
    Ok(Choice { kept, ..choice })
}

fn choose_among(all: &Columns<'_>, request: Request<'_>, remarks: &mut Vec<String>) -> Result<Choice, Problem> {
    let options = request.options;
    if let Some(geometry) = geometry(all, options, remarks)? {
        return Ok(Choice::new(all, feature_id_among(all, request, remarks)?, vec![geometry], None));
    }
    let text = options.text_column.as_ref().map(|name| all.named(name, "texts", Setting::TextColumn)).transpose()?;
    let text = text.or_else(|| exported_texts(all, options));
    let mut choice =
        if options.geo.is_some() { places(all, request, text, remarks)? } else { flat(all, request, text, remarks)? };

    let is_free = choice.free(all);
    if options.vector_column.is_none() && options.geo.is_none() {
        remarks.extend(rivals::of_values(all, &choice.values, &is_free));
    }
    let is_guessed = options.id_column.is_none() && choice.labels.is_none();
    if let Some(id) = choice.id.filter(|_| is_guessed) {
        remarks.extend(rivals::of_id(all, id, &is_free));
        if request.may_be_one_set && !all.0[id].is_id_like() && !all.0[id].has_usual_id_name() {
            let name = &all.0[id].name;
            remarks
                .push(format!("took {name:?} for the ids; if each file is one set, add {}", Setting::IdsFromFileNames));
        }
        choice.if_all_single = (!options.single_set).then(|| rivals::if_all_single(all, id, &is_free));
        // A row may as well hold a batch: a list of ids, and a vector for each.
        if all.0[id].kind == Kind::Texts && choice.has_set_rows(all) {
            let reason = format!("{} holds lists, which would put each row in several sets", all.list(&[id]));
            return Err(all.fail(reason, Setting::IdColumn));
        }
    }
    Ok(choice)
}

/// The coordinates among the columns of a cloud, whose points have no ids.
pub(super) fn cloud(all: &Columns<'_>, request: Request<'_>, remarks: &mut Vec<String>) -> Result<Choice, Problem> {
    let options = request.options;
    if options.text_column.is_some() {
        return Err(Problem::OnlyGeometry);
    }
    let mut axes = all.matching(|_, it| matches!(it.axis(), Some(..3)));
    axes.sort_by_key(|&at| all.0[at].axis());
    let values = match &options.vector_column {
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
    let choice = Choice::new(all, None, coordinates::align(all, values, request.coordinates, remarks)?, None);
    Ok(Choice { kept: kept_columns::positions(all, request.kept), ..choice })
}

/// Which property holds the ids of features.
pub(super) fn feature_id(
    all: &Columns<'_>,
    request: Request<'_>,
    remarks: &mut Vec<String>,
) -> Result<Option<usize>, Problem> {
    let (others, positions) = kept_columns::others(all, &kept_columns::positions(all, request.kept), request.options);
    Ok(feature_id_among(&Columns(&others), request, remarks)?.map(|at| positions[at]))
}

/// Features can do without ids, so where several columns fit, none is taken.
fn feature_id_among(
    all: &Columns<'_>,
    request: Request<'_>,
    remarks: &mut Vec<String>,
) -> Result<Option<usize>, Problem> {
    let stated = stated_id(all, request)?;
    if stated.is_some() || request.has_outer_id {
        return Ok(stated);
    }
    match place_columns::id(all, &all.matching(|_, it| it.kind == Kind::Geometry), None) {
        Err(Problem::Column { reason, .. }) => {
            remarks.push(format!("{reason}, so the features are numbered; choose with {}", Setting::IdColumn));
            Ok(None)
        }
        outcome => outcome,
    }
}

fn stated_id(all: &Columns<'_>, request: Request<'_>) -> Result<Option<usize>, Problem> {
    match (&request.options.id_column, &request.options.preferred_id) {
        _ if request.has_outer_id => Ok(None),
        (Some(name), _) => all.named(name, "ids", Setting::IdColumn).map(Some),
        (None, Some(name)) => Ok(all.find(name).first().copied()),
        (None, None) => Ok(None),
    }
}

/// The texts of an export are kept without being asked for.
fn exported_texts(all: &Columns<'_>, options: &ReadOptions) -> Option<usize> {
    let is_taken = [&options.id_column, &options.vector_column].iter().any(|it| it.as_deref() == Some(EXPORTED_TEXTS));
    let found = all.0.iter().position(|it| it.name == EXPORTED_TEXTS && matches!(it.kind, Kind::Text | Kind::Texts));
    found.filter(|_| options.reads_vectors() && !is_taken && all.0.iter().any(|it| it.name == "id"))
}

/// A geometry comes before all but a column that the user names and, off the globe, a list or named coordinates.
fn geometry(all: &Columns<'_>, options: &ReadOptions, remarks: &mut Vec<String>) -> Result<Option<usize>, Problem> {
    let coordinates = all.matching(|_, it| it.kind.is_number() && it.is_coordinate());
    let has_values = coordinates.len() >= 2 || all.0.iter().any(|it| it.kind.is_list());
    let mut geometries = all.matching(|_, it| it.kind == Kind::Geometry);
    match &options.vector_column {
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
    if !geometries.is_empty() && options.text_column.is_some() {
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
    let values = match &options.vector_column {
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
    let values = match &request.options.vector_column {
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
