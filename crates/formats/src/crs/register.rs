//! What the number of a reference system says of it.

/// Each line is an authority, a unit, and the runs of numbers that have it.
const UNITS: &str = include_str!("units.txt");
pub(super) const DEGREE: &str = "degree";
pub(super) const DEGREE_OFF_EARTH: &str = "degree, off the Earth";
pub(super) const WGS84: &str = "EPSG:4326";

/// Codes for the same longitudes and latitudes as another, in another order or with heights.
const ALIASES: &[(&str, &str)] = &[
    ("OGC:CRS84", WGS84),
    ("OGC:CRS84H", WGS84),
    ("CRS:84", WGS84),
    ("EPSG:4979", WGS84),
    ("OGC:CRS83", "EPSG:4269"),
    ("OGC:CRS27", "EPSG:4267"),
    ("EPSG:900913", "EPSG:3857"),
    ("ESRI:102100", "EPSG:3857"),
];

/// The one code for a system, from an authority and a number in any letter case.
pub(super) fn code(authority: &str, number: &str) -> String {
    let code = format!("{authority}:{number}").to_uppercase();
    ALIASES.iter().find(|(alias, _)| *alias == code).map_or(code, |(_, usual)| (*usual).to_owned())
}

pub(super) fn unit(code: &str) -> Option<&'static str> {
    let (authority, number) = code.split_once(':')?;
    let number: u32 = number.parse().ok()?;
    let holds = |run: &str| {
        let (first, last) = run.split_once('-').unwrap_or((run, run));
        first.parse().is_ok_and(|first| number >= first) && last.parse().is_ok_and(|last| number <= last)
    };
    let lines = UNITS.lines().filter_map(|line| line.strip_prefix(authority)?.strip_prefix(':')?.split_once(':'));
    lines.into_iter().find(|(_, runs)| runs.split(' ').any(holds)).map(|(unit, _)| unit)
}
