//! What the readers of maps share: a geometry as its parts, properties as JSON, and the choice of a layer.

use flyset_vecset::PartKind;
use serde::Serialize;

use crate::{
    Flaw, Problem, Setting,
    format::stem,
    table::{
        Gatherer,
        columns::list_names,
        geometry::{detect::Object, layer::Shape},
    },
};

pub(super) const EMPTY_FEATURES: &str = "features that have no geometry, or an empty one";

/// A vertex, with any height.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub x: f64,
    pub y: f64,
    pub z: Option<f64>,
}

/// The parts of one geometry.
#[derive(Default)]
pub(super) struct Outline(pub Vec<(PartKind, Vec<Position>)>);

impl Outline {
    pub fn len(&self) -> usize {
        self.0.iter().map(|(_, positions)| positions.len()).sum()
    }

    /// Where only some vertices have a height, the others are at 0, as GDAL has them.
    pub fn into_shape(self) -> Shape {
        Box::new(move |vertices| {
            let has_heights = self.0.iter().flat_map(|(_, positions)| positions).any(|position| position.z.is_some());
            let dim = if has_heights { 3 } else { 2 };
            self.0.iter().try_for_each(|(kind, positions)| {
                vertices.part(*kind, |vertices| {
                    positions.iter().try_for_each(|it| vertices.push(&[it.x, it.y, it.z.unwrap_or(0.0)][..dim]))
                })
            })
        })
    }
}

pub(super) fn number(text: &str) -> Result<f64, Flaw> {
    text.trim().parse().map_err(|_| Flaw::NotANumber { text: text.to_owned() })
}

pub(super) fn set_property(properties: &mut Object, name: &str, value: &impl Serialize) {
    properties.extend(serde_json::value::to_raw_value(value).ok().map(|json| (name.to_owned(), json)));
}

/// Text of a format that has no types, as a number if it is one and loses no leading zero by that.
pub(super) fn untyped(text: &str) -> serde_json::Value {
    serde_json::from_str::<serde_json::Number>(text)
        .ok()
        .filter(|it| it.is_i64() || text.contains('.'))
        .map_or_else(|| text.into(), Into::into)
}

/// The id that a file gives its features.
pub(super) fn file_id(gatherer: &Gatherer<'_>) -> String {
    let file = gatherer.file();
    file.set_name.clone().unwrap_or_else(|| stem(&file.name))
}

/// The position of the layer that the user named, or else of the first. It tells which was taken.
pub(super) fn choose_layer(names: &[String], gatherer: &mut Gatherer<'_>) -> Result<usize, Problem> {
    let mut names: Vec<&str> = names.iter().map(String::as_str).collect();
    let chosen = match &gatherer.options.layer {
        _ if names.is_empty() => return Err(Problem::NoRows),
        None => 0,
        Some(wanted) => {
            let alike = || names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
            let found = names.iter().position(|name| name == wanted).or_else(alike);
            found.ok_or_else(|| Problem::NoLayer { name: wanted.clone(), layers: list_names(&names) })?
        }
    };
    let name = names.remove(chosen);
    gatherer.notes.take_layer(name);
    if gatherer.options.layer.is_none() && !names.is_empty() {
        let others = list_names(&names);
        gatherer
            .remark_once(&format!("took the layer {name:?}, and passed over {others}; choose with {}", Setting::Layer));
    }
    Ok(chosen)
}
