//! Features with properties, from any format. The first are held back, until their properties show where the ids are.

use std::collections::BTreeMap;

use flyset_vecset::AxisOrder;

use super::{
    detect::{Object, names_other_columns},
    features::Features,
    vertices::Vertices,
};
use crate::{
    Flaw, Place, Problem,
    attributes::{json_cell, json_cells, json_fields, json_member},
    crs::StatedCrs,
    table::{
        Gatherer, Id,
        choice::Choice,
        choosing::OWN_ID,
        columns::{Column, Columns, Kind},
        json::{self, include_new_keys},
    },
};

/// The features from whose properties the ids are chosen.
pub(super) const SAMPLE_FEATURES: usize = 100;

/// Gives the vertices of a geometry.
pub(in crate::table) type Shape = Box<dyn FnOnce(&mut Vertices) -> Result<(), Flaw>>;

pub(in crate::table) struct Feature {
    /// Its own, which comes before any property that the user has not named.
    pub id: Option<String>,
    pub properties: Object,
    /// The properties that are lists with a value for each vertex.
    pub of_vertices: Vec<String>,
    pub shape: Shape,
}

impl Feature {
    pub fn new(properties: Object, shape: Shape) -> Self {
        Self { id: None, properties, of_vertices: Vec::new(), shape }
    }
}

/// As JSON.
fn property<'a>(properties: &'a Object, name: &str) -> Option<&'a str> {
    let alike = || properties.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value);
    Some(properties.get(name).or_else(alike)?.get())
}

/// A string, or a number as it is written.
pub(super) fn as_id(text: &str) -> Option<String> {
    if text.parse::<f64>().is_ok() { Some(text.to_owned()) } else { serde_json::from_str(text).ok() }
}

pub(in crate::table) struct Layer<'a, 'b> {
    pub gatherer: &'a mut Gatherer<'b>,
    /// What messages call the features' own ids.
    pub own_ids: &'static str,
    waiting: Vec<(Place, Result<Feature, Flaw>)>,
    features: Features,
    chosen: Option<Chosen>,
}

struct Chosen {
    choice: Choice,
    /// The properties that hold the ids. A feature's own id comes first, unless the user named those.
    id_properties: Vec<String>,
    is_stated: bool,
}

impl Chosen {
    fn ids(&self, feature: &Feature) -> Option<Vec<String>> {
        if self.id_properties.is_empty() || (!self.is_stated && feature.id.is_some()) {
            return feature.id.clone().map(|id| vec![id]);
        }
        let id = |name: &String| match json_member(name, &|key| property(&feature.properties, key)) {
            None if name == OWN_ID => feature.id.clone(),
            json => as_id(json?),
        };
        self.id_properties.iter().map(id).collect()
    }
}

impl<'a, 'b> Layer<'a, 'b> {
    pub fn new(gatherer: &'a mut Gatherer<'b>) -> Result<Self, Problem> {
        if names_other_columns(gatherer.options) {
            return Err(Problem::OnlyGeometry);
        }
        gatherer.expect_order(Some(AxisOrder::LonLat))?;
        let features = Features::new(gatherer);
        Ok(Self { gatherer, own_ids: "the features' own ids", features, waiting: Vec::new(), chosen: None })
    }

    /// `None` says that the system is not known.
    pub fn state_crs(&mut self, crs: Option<&StatedCrs>) -> Result<(), Problem> {
        self.features.state_crs(crs, self.gatherer)
    }

    pub fn add(&mut self, place: Place, feature: Result<Feature, Flaw>) -> Result<(), Problem> {
        self.waiting.push((place, feature));
        if self.chosen.is_some() || self.waiting.len() == SAMPLE_FEATURES { self.pass_on() } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<(), Problem> {
        self.pass_on()?;
        self.features.finish(self.gatherer)
    }

    fn pass_on(&mut self) -> Result<(), Problem> {
        let chosen = match self.chosen.take() {
            Some(chosen) => chosen,
            None => self.choose()?,
        };
        for (place, feature) in self.waiting.drain(..) {
            let own = feature.as_ref().ok();
            let kept = &mut self.gatherer.notes.kept;
            if let Some(own) = own.filter(|_| kept.is_open()) {
                let members = own.properties.iter().map(|(name, it)| (&**name, it.get()));
                include_new_keys(members, &chosen.id_properties, kept);
                for name in &own.of_vertices {
                    if kept.wants(name) {
                        kept.include(name);
                    }
                }
            }
            let get = |name: &str| property(&own?.properties, name);
            let time = self.gatherer.file.time_column.as_ref().map(|name| json_cell(name, get(name)));
            let cells = json_cells(kept, get).map(|cells| cells.into_iter().chain(time).collect());
            let ids = own.and_then(|own| chosen.ids(own));
            let id = ids.as_ref().map_or(Id::None, |ids| chosen.choice.id_of(ids));
            self.features.add(place, id, cells, |vertices| (feature?.shape)(vertices), self.gatherer)?;
        }
        self.chosen = Some(chosen);
        Ok(())
    }

    fn choose(&mut self) -> Result<Chosen, Problem> {
        let sample: Vec<&Feature> = self.waiting.iter().filter_map(|(_, feature)| feature.as_ref().ok()).collect();
        let mut columns = properties(&sample);
        let has_own_ids = sample.iter().any(|feature| feature.id.is_some());
        let stated = self.gatherer.stated_ids(&Columns(&columns));
        let names_own_ids = stated.as_ref().is_some_and(|names| names.split(',').any(|name| name.trim() == OWN_ID));
        if has_own_ids && names_own_ids && Columns(&columns).find(OWN_ID).is_empty() {
            columns.push(Column::new(OWN_ID, Kind::Text));
        }
        let choice = if sample.is_empty() || (has_own_ids && stated.is_none()) {
            self.gatherer.take_own_ids(&columns, self.own_ids)
        } else {
            self.gatherer.choose_properties(&columns)?
        };
        let id_properties = choice.id_columns().into_iter().map(|at| columns[at].name.clone()).collect();
        Ok(Chosen { choice, id_properties, is_stated: stated.is_some() })
    }
}

/// As columns, with the fields of those that are objects.
fn properties(features: &[&Feature]) -> Vec<Column> {
    let mut columns = BTreeMap::<String, Column>::new();
    for (name, value) in features.iter().flat_map(|feature| &feature.properties) {
        for (field, json) in json_fields(name, value.get()) {
            let mut found = Column { is_nested: field != *name, ..json::column(&field, json) };
            if !matches!(found.kind, Kind::Text | Kind::Integer | Kind::Real) {
                found.kind = Kind::Other;
            }
            let kind = found.kind;
            let column = columns.entry(field).or_insert(found);
            if kind == Kind::Text || column.kind == Kind::Other || (column.kind, kind) == (Kind::Integer, Kind::Real) {
                column.kind = kind;
            }
        }
    }
    columns.into_values().collect()
}
