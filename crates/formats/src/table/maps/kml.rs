//! KML. A placemark is a feature, whose properties are its name, its description, its data and its folder.

use flyset_vecset::PartKind;
use serde_json::Value;

use super::{
    outline::{EMPTY_FEATURES, Outline, Position, file_id, number, set_property, untyped},
    xml::{Document, Element},
};
use crate::{
    Flaw, Place, Problem,
    crs::{Source, StatedCrs},
    table::{
        Gatherer,
        columns::list_names,
        geometry::{
            detect::Object,
            layer::{Feature, Layer},
        },
    },
};

const LINKS: &str = "links to other files, which are never fetched, and overlays";
const OTHER_FOLDERS: &str = "placemarks in other folders";

pub(super) fn read(mut document: Document, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let mut layer = Layer::new(gatherer)?;
    layer.own_ids = "the files' names for their only placemarks";
    layer.state_crs(Some(&StatedCrs::wgs84(Source::Stated)))?;
    let mut reader = Reader { layer, open: Vec::new(), folders: Vec::new(), first: None, count: 0 };
    reader.read_container(&mut document)?;
    document.finish()?;
    let Reader { mut layer, folders, first, count, .. } = reader;
    if let Some(name) = layer.gatherer.options.layer.as_ref().filter(|name| !folders.contains(name)) {
        let names = list_names(&folders.iter().map(String::as_str).collect::<Vec<_>>());
        return Err(Problem::NoLayer {
            name: name.clone(),
            layers: if folders.is_empty() { "no folders".into() } else { names },
        });
    }
    if count == 0 {
        return Err(Problem::NoRows);
    }
    if let Some((place, feature)) = first {
        let is_unnamed = feature.as_ref().is_ok_and(|it| !it.properties.contains_key("name"));
        let id = (is_unnamed || layer.gatherer.file().is_part).then(|| file_id(layer.gatherer));
        layer.add(place, feature.map(|feature| Feature { id, ..feature }))?;
    }
    layer.finish()
}

struct Reader<'a, 'b> {
    layer: Layer<'a, 'b>,
    /// The names of the documents and folders that are open, and of all so far.
    open: Vec<String>,
    folders: Vec<String>,
    /// It waits until another shows that it is not the only one.
    first: Option<(Place, Result<Feature, Flaw>)>,
    count: usize,
}

impl Reader<'_, '_> {
    fn read_container(&mut self, document: &mut Document) -> Result<(), Problem> {
        let depth = self.open.len();
        while let Some(child) = document.next_child()? {
            if matches!(&*child.name, "Document" | "Folder") {
                self.read_container(document)?;
                continue;
            }
            let child = document.whole(child)?;
            match &*child.name {
                "name" => {
                    self.open.push(child.text().to_owned());
                    self.folders.push(child.text().to_owned());
                }
                "Placemark" => self.add(&child)?,
                "NetworkLink" | "GroundOverlay" | "PhotoOverlay" => self.pass_over(LINKS),
                _ => {}
            }
        }
        self.open.truncate(depth);
        Ok(())
    }

    fn pass_over(&mut self, what: &'static str) {
        let gatherer = &mut *self.layer.gatherer;
        gatherer.notes.pass_over(&gatherer.file.input.name, what, 1);
    }

    fn add(&mut self, placemark: &Element) -> Result<(), Problem> {
        let wanted = self.layer.gatherer.options.layer.as_ref();
        if wanted.is_some_and(|name| !self.open.contains(name)) {
            self.pass_over(OTHER_FOLDERS);
            return Ok(());
        }
        wanted.into_iter().for_each(|name| self.layer.gatherer.notes.take_layer(name));
        let mut drawing = Drawing::default();
        let drawn = placemark.children.iter().try_for_each(|child| drawing.add(child));
        if drawn.is_ok() && drawing.outline.len() == 0 {
            self.pass_over(EMPTY_FEATURES);
            return Ok(());
        }
        let feature = drawn.map(|()| drawing.into_feature(properties(placemark, self.open.last())));
        let place = Place::Line(placemark.line);
        self.count += 1;
        if self.count == 1 {
            self.first = Some((place, feature));
            return Ok(());
        }
        self.first.take().into_iter().try_for_each(|(place, first)| self.layer.add(place, first))?;
        self.layer.add(place, feature)
    }
}

/// The description and the folder are fields of `kml`, so that no guess takes them for the ids.
fn properties(placemark: &Element, folder: Option<&String>) -> Object {
    let mut properties = Object::new();
    let mut own = serde_json::Map::new();
    own.extend(folder.map(|name| ("folder".to_owned(), name.clone().into())));
    own.extend(placemark.attribute("id").map(|id| ("id".to_owned(), id.into())));
    for child in &placemark.children {
        let leaves = child.leaves();
        match &*child.name {
            "name" if !child.text().is_empty() => set_property(&mut properties, "name", &child.text()),
            "description" | "address" => own.extend(leaves.iter().map(|leaf| (child.name.clone(), leaf.text().into()))),
            "TimeStamp" => leaves.iter().for_each(|leaf| set_property(&mut properties, "time", &leaf.text())),
            "TimeSpan" => own.extend(leaves.iter().map(|leaf| (leaf.name.clone(), leaf.text().into()))),
            "ExtendedData" => {
                let values = child.all("Data").flat_map(|data| data.all("value").map(move |value| (data, value)));
                let simple =
                    child.all("SchemaData").flat_map(|schema| schema.all("SimpleData")).map(|data| (data, data));
                for (data, value) in values.chain(simple).filter(|(_, value)| !value.text().is_empty()) {
                    data.attribute("name")
                        .into_iter()
                        .for_each(|name| set_property(&mut properties, name, &untyped(value.text())));
                }
            }
            _ => {}
        }
    }
    if !own.is_empty() {
        set_property(&mut properties, "kml", &own);
    }
    properties
}

/// The geometries of one placemark.
#[derive(Default)]
struct Drawing {
    outline: Outline,
    /// What its tracks have for each point, such as `time`, up to the last track that has it.
    readings: std::collections::BTreeMap<String, Vec<Value>>,
}

impl Drawing {
    fn add(&mut self, geometry: &Element) -> Result<(), Flaw> {
        match &*geometry.name {
            "Point" => self.add_part(PartKind::Points, geometry),
            "LineString" => self.add_part(PartKind::Line, geometry),
            "LinearRing" => self.add_part(PartKind::Ring, geometry),
            "Polygon" => [("outerBoundaryIs", PartKind::Ring), ("innerBoundaryIs", PartKind::Hole)]
                .into_iter()
                .try_for_each(|(name, kind)| {
                    geometry
                        .all(name)
                        .flat_map(|boundary| boundary.all("LinearRing"))
                        .try_for_each(|ring| self.add_part(kind, ring))
                }),
            "Track" => self.add_track(geometry),
            "MultiGeometry" | "MultiTrack" => geometry.children.iter().try_for_each(|child| self.add(child)),
            _ => Ok(()),
        }
    }

    fn add_part(&mut self, kind: PartKind, geometry: &Element) -> Result<(), Flaw> {
        // Many files have spaces around the commas within a position.
        let text: String = geometry.all("coordinates").map(Element::text).collect::<Vec<_>>().join(" ");
        let text = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
        let positions = text.split_whitespace().map(|tuple| position(tuple.trim_end_matches(',').split(',')));
        self.outline.0.push((kind, positions.collect::<Result<_, _>>()?));
        Ok(())
    }

    /// An empty position stands for a time without a fix.
    fn add_track(&mut self, track: &Element) -> Result<(), Flaw> {
        let has_fix: Vec<bool> = track.all("coord").map(|coord| !coord.text().is_empty()).collect();
        let arrays =
            track.all("ExtendedData").flat_map(|data| data.all("SchemaData")).flat_map(|it| it.all("SimpleArrayData"));
        let arrays =
            arrays.filter_map(|array| Some((array.attribute("name")?, array.all("value").collect::<Vec<_>>())));
        for (name, cells) in
            arrays.chain([("time", track.all("when").collect())]).filter(|(_, cells)| cells.len() == has_fix.len())
        {
            let values = self.readings.entry(name.to_owned()).or_default();
            values.resize(self.outline.len(), Value::Null);
            let texts = cells.iter().zip(&has_fix).filter(|(_, has_fix)| **has_fix).map(|(cell, _)| cell.text());
            values.extend(texts.map(|text| if text.is_empty() { Value::Null } else { untyped(text) }));
        }
        let fixes = track.all("coord").map(Element::text).filter(|text| !text.is_empty());
        let positions = fixes.map(|text| position(text.split([' ', '\t', '\n', ',']).filter(|it| !it.is_empty())));
        self.outline.0.push((PartKind::Line, positions.collect::<Result<_, _>>()?));
        Ok(())
    }

    fn into_feature(self, mut properties: Object) -> Feature {
        // A ring loses its last position, which would shift the readings after it.
        let has_rings = self.outline.0.iter().any(|(kind, _)| kind.is_closed());
        let mut of_vertices = Vec::new();
        for (name, mut values) in self.readings.into_iter().filter(|_| !has_rings) {
            values.resize(self.outline.len(), Value::Null);
            set_property(&mut properties, &name, &values);
            of_vertices.push(name);
        }
        Feature { of_vertices, ..Feature::new(properties, self.outline.into_shape()) }
    }
}

fn position<'a>(numbers: impl Iterator<Item = &'a str>) -> Result<Position, Flaw> {
    match numbers.map(number).collect::<Result<Vec<f64>, _>>()?[..] {
        [x, y] => Ok(Position { x, y, z: None }),
        [x, y, z] => Ok(Position { x, y, z: Some(z) }),
        _ => Err(Flaw::geometry("a position needs a longitude, a latitude and perhaps a height")),
    }
}
