//! What the names of columns say in a table of places.

/// A column's role in a pair of coordinates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Axis {
    Latitude,
    Longitude,
}

/// The longer first, as a name may start with another.
const AXES: &[(&str, Axis)] = &[
    ("latitude", Axis::Latitude),
    ("lat", Axis::Latitude),
    ("longitude", Axis::Longitude),
    ("long", Axis::Longitude),
    ("lon", Axis::Longitude),
    ("lng", Axis::Longitude),
];
/// Words that only say that a coordinate is in degrees.
const UNITS: &[&str] = &["deg", "degree", "degrees", "dd", "dec", "decimal", "wgs", "wgs84", "n", "north", "e", "east"];
const RADIANS: &[&str] = &["rad", "radian", "radians"];

/// What moves, or the path that it takes. With or without `id`, these name a set.
const TRACKS: &[&str] =
    &["track", "trajectory", "traj", "trip", "route", "trace", "shape", "flight", "mmsi", "individuallocalidentifier"];
/// Who makes tracks, and may count their own from 1.
const OWNERS: &[&str] = &[
    "user",
    "person",
    "subject",
    "participant",
    "individual",
    "animal",
    "driver",
    "rider",
    "athlete",
    "device",
    "vehicle",
    "car",
    "taxi",
    "bus",
    "bike",
    "ship",
    "vessel",
];
/// What is recorded along a track, and so is not its id.
const READINGS: &[&str] = &[
    "time",
    "timestamp",
    "datetime",
    "date",
    "t",
    "ts",
    "utc",
    "epoch",
    "at",
    "ele",
    "elev",
    "elevation",
    "alt",
    "altitude",
    "height",
    "depth",
    "z",
    "speed",
    "heading",
    "course",
    "bearing",
    "accuracy",
    "satellites",
    "hr",
    "seq",
    "sequence",
    "order",
    "step",
    "frame",
    "point",
    "vertex",
];

/// In lower case. `decimalLatitude` and `Latitude (deg)` have two each.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_lower = false;
    for letter in name.chars() {
        if follows_lower && letter.is_uppercase() {
            spaced.push(' ');
        }
        follows_lower = letter.is_lowercase();
        spaced.extend(letter.to_lowercase());
    }
    spaced.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// The axis that `name` stands for, and the rest of the name, which its partner shares: `pickup` for `pickup_lat`.
pub(super) fn axis(name: &str) -> Option<(Axis, String)> {
    let mut found = None;
    let mut rest = String::new();
    for word in words(name) {
        if RADIANS.contains(&&*word) {
            return None;
        }
        // The short names also occur inside other words.
        let is_in_word = |(it, _): &&(&str, Axis)| word == *it || (it.ends_with("itude") && word.contains(it));
        let mut other = word.clone();
        if let Some((spelling, axis)) = AXES.iter().find(is_in_word) {
            found = Some(*axis);
            other = word.replacen(spelling, "", 1);
        }
        if !UNITS.contains(&&*other) {
            rest.push_str(&other);
        }
    }
    Some((found?, rest))
}

pub(super) fn is_track(name: &str) -> bool {
    is_among(name, TRACKS)
}

pub(super) fn is_owner(name: &str) -> bool {
    is_among(name, OWNERS)
}

/// With or without an ending such as `id`.
fn is_among(name: &str, stems: &[&str]) -> bool {
    let key = words(name).concat();
    let stem = ["id", "fid", "name", "no", "number"].iter().filter_map(|ending| key.strip_suffix(ending));
    stem.chain([&*key]).any(|stem| stems.contains(&stem))
}

/// Such as `vehicle_id`.
pub(super) fn ends_in_id(name: &str) -> bool {
    words(name).last().is_some_and(|word| word == "id")
}

pub(super) fn is_reading(name: &str) -> bool {
    words(name).iter().any(|word| READINGS.contains(&&**word))
}

/// Such as `time`, `BaseDateTime` or `recorded_at`, but not `time_zone`.
pub(super) fn is_time(name: &str) -> bool {
    const TIMES: &[&str] = &["time", "timestamp", "datetime", "date", "t", "ts", "utc", "epoch", "at", "when"];
    words(name).last().is_some_and(|word| TIMES.contains(&&**word))
}
