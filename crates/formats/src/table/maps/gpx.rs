//! GPX. A track or a route is a set, which is named after its file, and a segment of a track is a part.

use std::collections::{BTreeMap, HashSet};

use flyset_vecset::PartKind;
use serde_json::Value;

use super::{
    outline::{Outline, Position, file_id, number, set_property, untyped},
    xml::{Document, Element},
};
use crate::{
    Flaw, Place, Problem,
    crs::{Source, StatedCrs},
    table::{
        Gatherer,
        geometry::{
            detect::Object,
            layer::{Feature, Layer},
        },
    },
};

/// One kind of element under the root.
struct Kind {
    element: &'static str,
    layer: &'static str,
    /// What a warning calls those that are not read, and those without a point.
    unread: &'static str,
    empty: &'static str,
}

const KINDS: [Kind; 3] = [
    Kind { element: "trk", layer: "tracks", unread: "tracks", empty: "empty tracks" },
    Kind { element: "rte", layer: "routes", unread: "routes", empty: "empty routes" },
    Kind { element: "wpt", layer: WAYPOINTS, unread: "waypoints, which are a layer of their own", empty: "" },
];
const WAYPOINTS: &str = "waypoints";
/// What a point has that is text, whatever it looks like.
const TEXTS: &[&str] = &["name", "cmt", "desc", "sym", "type", "src"];

pub(super) fn read(mut document: Document, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let wanted = gatherer.options.layer.as_deref();
    if let Some(name) = wanted.filter(|name| KINDS.iter().all(|kind| kind.layer != *name)) {
        return Err(Problem::NoLayer { name: name.to_owned(), layers: "\"tracks\", \"routes\", \"waypoints\"".into() });
    }
    let path = gatherer.file().name.clone();
    let mut tracks = Vec::new();
    let mut waypoints = Track::default();
    let mut unread = None;
    while let Some(element) = document.next_child()? {
        let element = document.whole(element)?;
        let Some(kind) = KINDS.iter().find(|kind| kind.element == element.name) else { continue };
        if wanted.map_or(kind.layer == WAYPOINTS, |wanted| wanted != kind.layer) {
            gatherer.notes.pass_over(&path, kind.unread, 1);
            unread = Some(kind.layer);
            continue;
        }
        if kind.layer == WAYPOINTS {
            waypoints.line.get_or_insert(element.line);
            waypoints.add_part(PartKind::Points, [&element].into_iter());
        } else if let Some(track) = Track::of(&element) {
            tracks.push(track);
        } else {
            gatherer.notes.pass_over(&path, kind.empty, 1);
            continue;
        }
        gatherer.notes.take_layer(kind.layer);
    }
    document.finish()?;
    tracks.extend(waypoints.line.is_some().then_some(waypoints));
    if tracks.is_empty() {
        let other = unread.filter(|_| !gatherer.file().is_part);
        return Err(other.map_or(Problem::NoRows, |found| Problem::OtherLayer { found: found.to_owned() }));
    }

    let ids = ids_of(&tracks, file_id(gatherer));
    let mut layer = Layer::new(gatherer)?;
    layer.own_ids = "the files' names for the tracks' ids";
    layer.state_crs(Some(&StatedCrs::wgs84(Source::Stated)))?;
    for (track, id) in tracks.into_iter().zip(ids) {
        let (line, feature) = track.into_feature(id);
        layer.add(Place::Line(line), feature)?;
    }
    layer.finish()
}

/// A file's only track has its name. Others have that, and then their own if those tell them apart, or else a number.
fn ids_of(tracks: &[Track], file: String) -> Vec<String> {
    if tracks.len() == 1 {
        return vec![file];
    }
    let names: HashSet<&String> = tracks.iter().filter_map(|track| track.name.as_ref()).collect();
    let id = |(number, track): (usize, &Track)| match &track.name {
        Some(name) if names.len() == tracks.len() => format!("{file}/{name}"),
        _ => format!("{file}/{number}"),
    };
    (1..).zip(tracks).map(id).collect()
}

#[derive(Default)]
struct Track {
    line: Option<u64>,
    name: Option<String>,
    properties: Object,
    outline: Outline,
    len: usize,
    /// What its points have, such as `time`, `ele` or `hr`, up to the last point that has it.
    readings: BTreeMap<String, Vec<Value>>,
    /// The first, with its line.
    flaw: Option<(u64, Flaw)>,
}

impl Track {
    /// Gives `None` if it has no points.
    fn of(element: &Element) -> Option<Self> {
        let mut this = Self { line: Some(element.line), ..Self::default() };
        for child in element.children.iter().filter(|child| !child.text().is_empty() && child.children.is_empty()) {
            let value = if child.name == "number" { untyped(child.text()) } else { child.text().into() };
            set_property(&mut this.properties, &child.name, &value);
        }
        this.name = element.all("name").map(Element::text).find(|name| !name.is_empty()).map(String::from);
        element.all("trkseg").for_each(|segment| this.add_part(PartKind::Line, segment.all("trkpt")));
        this.add_part(PartKind::Line, element.all("rtept"));
        (this.len > 0).then_some(this)
    }

    fn add_part<'a>(&mut self, kind: PartKind, points: impl Iterator<Item = &'a Element>) {
        let mut positions = Vec::new();
        for point in points {
            let degrees = |name| number(point.attribute(name).ok_or(Flaw::Null)?);
            match degrees("lon").and_then(|x| Ok(Position { x, y: degrees("lat")?, z: None })) {
                Ok(position) => positions.push(position),
                Err(flaw) => _ = self.flaw.get_or_insert((point.line, flaw)),
            }
            for leaf in point.children.iter().filter(|child| child.name != "link").flat_map(Element::leaves) {
                let values = self.readings.entry(leaf.name.clone()).or_default();
                values.resize(self.len, Value::Null);
                values.push(if TEXTS.contains(&&*leaf.name) { leaf.text().into() } else { untyped(leaf.text()) });
            }
            self.len += 1;
        }
        self.outline.0.push((kind, positions));
    }

    /// With the line that a message should name. A reading that the track has a property of too is `point_NAME`.
    fn into_feature(mut self, id: String) -> (u64, Result<Feature, Flaw>) {
        if let Some((line, flaw)) = self.flaw {
            return (line, Err(flaw));
        }
        let are_waypoints = self.outline.0.iter().any(|(kind, _)| *kind == PartKind::Points);
        let mut of_vertices = Vec::new();
        for (name, mut values) in self.readings {
            let is_taken = self.properties.contains_key(&name) || (!are_waypoints && TEXTS.contains(&&*name));
            let name = if is_taken { format!("point_{name}") } else { name };
            values.resize(self.len, Value::Null);
            set_property(&mut self.properties, &name, &values);
            of_vertices.push(name);
        }
        let feature = Feature { id: Some(id), of_vertices, ..Feature::new(self.properties, self.outline.into_shape()) };
        (self.line.unwrap_or(1), Ok(feature))
    }
}
