//! The forms in which files state a reference system.

use std::ops::RangeInclusive;

use flyset_record::Crs;
use serde_json::Value;

use super::register::{self, DEGREE, DEGREE_OFF_EARTH};

/// In metres: the equatorial radius of every model of the Earth.
const EARTH_RADII: RangeInclusive<f64> = 6.35e6..=6.40e6;
/// Of a name, in characters.
const LONGEST_NAME: usize = 80;
/// In bytes. Real ones have a few thousand.
const LONGEST_DEFINITION: usize = 1 << 15;

/// From PROJJSON, the `crs` member of the GeoJSON of 2008, WKT, a string for PROJ, or a code such as `EPSG:4326`. Gives
/// `None` if it says that the system is not known.
pub(super) fn of_json(json: &Value) -> Option<Crs> {
    match json {
        Value::String(text) => return of_text(text),
        Value::Number(number) => return of_text(&format!("EPSG:{number}")),
        _ => {}
    }
    match json["type"].as_str() {
        // As an index has it.
        None => serde_json::from_value(json.clone()).ok(),
        Some("link") => None,
        Some("CompoundCRS") => of_json(&json["components"][0]),
        Some("BoundCRS") => of_json(&json["source_crs"]),
        Some("name") => of_json(&json["properties"]["name"]),
        Some("EPSG") => of_json(&json["properties"]["code"]),
        Some(kind) => Some(with_definition(of_projjson(json, kind), &json.to_string())),
    }
}

pub(super) fn of_text(text: &str) -> Option<Crs> {
    let text = text.trim();
    match serde_json::from_str(text) {
        _ if text.is_empty() => None,
        Ok(json) => of_json(&json),
        Err(_) if text.contains('[') => Some(with_definition(of_wkt(text), text)),
        Err(_) if text.contains("+proj=") => Some(with_definition(of_proj(text), text)),
        Err(_) => Some(of_name(text)),
    }
}

/// `definition` tells it from others if it has no code.
fn new(name: &str, code: Option<String>, unit: Option<&str>, definition: &str) -> Crs {
    let mut crs = Crs::new(name.chars().take(LONGEST_NAME).collect::<String>());
    crs.unit = unit.or_else(|| register::unit(code.as_ref()?)).map(String::from);
    crs.checksum =
        (code.is_none() && !definition.is_empty()).then(|| format!("{:08x}", crc32fast::hash(definition.as_bytes())));
    crs.code = code;
    crs
}

/// Such as `EPSG:4326`, `urn:ogc:def:crs:EPSG::4326` or `http://www.opengis.net/def/crs/EPSG/0/4326`.
fn of_name(name: &str) -> Crs {
    let words: Vec<String> = name.split([':', '/', '#', '.']).map(str::to_uppercase).collect();
    let is_authority =
        |word: &&String| ["EPSG", "ESRI", "OGC", "SRID"].contains(&word.as_str()) || word.starts_with("IAU");
    let authority = words.iter().rfind(is_authority).or(words.first().filter(|_| words.len() == 2));
    let authority = authority.map(|it| if it == "SRID" { "EPSG" } else { it });
    let code = authority.zip(words.last()).map(|(authority, number)| register::code(authority, number));
    new(code.clone().as_deref().unwrap_or(name), code, None, "")
}

/// Without a code, only this can tell another program what the system is.
fn with_definition(mut crs: Crs, text: &str) -> Crs {
    crs.definition = (crs.code.is_none() && text.len() <= LONGEST_DEFINITION).then(|| text.to_owned());
    crs
}

fn of_projjson(json: &Value, kind: &str) -> Crs {
    let id = if json["id"].is_object() { &json["id"] } else { &json["ids"][0] };
    let code = id["authority"].as_str().map(|it| register::code(it, id["code"].to_string().trim_matches('"')));
    let unit = &json["coordinate_system"]["axis"][0]["unit"];
    let unit = unit.as_str().or(unit["name"].as_str());
    let base = json.get("base_crs").unwrap_or(json);
    let ellipsoid = &base.get("datum").unwrap_or(&base["datum_ensemble"])["ellipsoid"];
    let radius = ellipsoid.get("semi_major_axis").unwrap_or(&ellipsoid["radius"]).as_f64();
    // A rotated pole has degrees too, but they are no latitudes.
    let unit = unit.map(|unit| checked_unit(unit, radius)).filter(|&it| it != DEGREE || !kind.starts_with("Derived"));
    let parameters = json["conversion"]["parameters"].as_array().into_iter().flatten();
    let mut definition: Vec<String> = parameters.map(|it| format!("{:?}", it["value"].as_f64())).collect();
    definition.extend([json["conversion"]["method"]["name"].to_string(), format!("{radius:?} {unit:?}")]);
    definition.push(base["datum"]["name"].to_string());
    new(json["name"].as_str().unwrap_or(kind), code, unit, &definition.concat())
}

fn of_wkt(wkt: &str) -> Crs {
    let upper = wkt.to_ascii_uppercase();
    // The arguments of the last element with one of these keywords.
    let last = |keywords: &[&str]| {
        let start = keywords.iter().filter_map(|it| Some(upper.rfind(&format!("{it}["))? + it.len() + 1)).max()?;
        let arguments = wkt[start..].split([']', '[']).next()?;
        Some((start, arguments.split(',').map(|it| it.trim().trim_matches('"')).collect::<Vec<_>>()))
    };
    // The system's own code comes last, with nothing but closing brackets after it.
    let is_own = |start: usize| wkt[start..].matches(']').count() == wkt[start..].matches('[').count() + 2;
    let id = last(&["AUTHORITY", "ID"]).filter(|(start, _)| is_own(*start));
    let code = id.and_then(|(_, id)| Some(register::code(id.first()?, id.get(1)?)));
    let radius = last(&["SPHEROID", "ELLIPSOID"]).and_then(|(_, it)| it.get(1)?.parse().ok());
    let is_projected = upper.contains("PROJCS[") || upper.contains("PROJCRS[");
    let unit = if is_projected || !upper.contains("ANGLEUNIT[") { last(&["UNIT"]) } else { last(&["ANGLEUNIT"]) };
    let unit = unit.and_then(|(_, it)| it.first().copied()).map(|unit| checked_unit(unit, radius));
    let unit = code.as_deref().and_then(register::unit).or(unit);
    new(wkt.split('"').nth(1).unwrap_or(wkt), code, unit, &wkt.split_whitespace().collect::<String>())
}

fn of_proj(text: &str) -> Crs {
    let value =
        |key: &str| text.split_whitespace().find_map(|it| it.strip_prefix('+')?.strip_prefix(key)?.strip_prefix('='));
    let radius = value("a").or(value("R")).and_then(|radius| radius.parse().ok());
    let unit = match (value("proj"), value("units")) {
        (Some("longlat" | "latlong"), _) => checked_unit(DEGREE, radius),
        (_, Some("m") | None) => "metre",
        (_, Some(other)) => other,
    };
    new(text, None, Some(unit), text)
}

/// The usual name of a unit, on a body with this radius.
fn checked_unit(unit: &str, radius: Option<f64>) -> &str {
    let lower = unit.to_lowercase();
    if lower.starts_with(DEGREE) {
        return if radius.is_none_or(|radius| EARTH_RADII.contains(&radius)) { DEGREE } else { DEGREE_OFF_EARTH };
    }
    if lower == "meter" { "metre" } else { unit }
}
