//! A geometry in a cell of text: WKT, or WKB in hexadecimal digits, each perhaps with PostGIS's SRID.

use super::vertices::Vertices;
use crate::Flaw;

const TYPES: &[&str] =
    &["POINT", "LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON", "GEOMETRYCOLLECTION"];
/// The digits of a point in the plane, which is the shortest WKB that has a vertex.
const FEWEST_DIGITS: usize = 42;
const SRID: &str = "SRID=";

/// By its start alone.
pub(in crate::table) fn is_geometry_text(cell: &str) -> bool {
    let text = split_srid(cell).1;
    let name_len = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let (name, rest) = text.split_at(name_len);
    let rest = rest.trim_start_matches([' ', 'Z', 'M', 'z', 'm']);
    let is_type = |known: &&str| name.trim_end_matches(['Z', 'M']).eq_ignore_ascii_case(known);
    let has_number =
        || rest.trim_start_matches(['(', ' ', '-', '+', '.']).starts_with(|it: char| it.is_ascii_alphanumeric());
    let is_wkt =
        TYPES.iter().any(is_type) && ((rest.starts_with('(') && has_number()) || rest.eq_ignore_ascii_case("EMPTY"));
    is_wkt || hexadecimal(text).is_some_and(|digits| digits.len() >= FEWEST_DIGITS && has_wkb_type(digits))
}

/// The byte order, and then one of the seven types, with any flags for a height, a measure or an SRID.
fn has_wkb_type(digits: &str) -> bool {
    const FLAGS: u32 = 0xe000_0000;
    let word = u32::from_str_radix(&digits[2..10], 16).unwrap_or(0);
    let kind = if digits.starts_with("01") { word.swap_bytes() } else { word } & !FLAGS;
    ["00", "01"].contains(&&digits[..2]) && kind < 4000 && (1..=7).contains(&(kind % 1000))
}

/// Without the `\x` of PostgreSQL, or the `0x` of others.
fn hexadecimal(text: &str) -> Option<&str> {
    let digits = text.strip_prefix("\\x").or_else(|| text.strip_prefix("0x")).unwrap_or(text);
    (digits.len().is_multiple_of(2) && digits.bytes().all(|digit| digit.is_ascii_hexdigit())).then_some(digits)
}

fn split_srid(cell: &str) -> (Option<u32>, &str) {
    let cell = cell.trim();
    let split = || {
        let (number, rest) = cell.strip_prefix(SRID)?.split_once(';')?;
        Some((Some(number.parse().ok()?).filter(|&srid| srid != 0), rest.trim_start()))
    };
    split().unwrap_or((None, cell))
}

pub(super) enum Spelled<'a> {
    Wkt(&'a str),
    Wkb(Vec<u8>),
}

impl<'a> Spelled<'a> {
    /// With the number of its reference system, if it has one.
    pub fn new(cell: &'a str) -> (Self, Option<u32>) {
        let (srid, text) = split_srid(cell);
        let Some(digits) = hexadecimal(text).filter(|digits| !digits.is_empty()) else {
            return (Self::Wkt(text), srid);
        };
        let byte = |at: usize| u8::from_str_radix(&digits[at..at + 2], 16).unwrap_or(0);
        let bytes: Vec<u8> = (0..digits.len()).step_by(2).map(byte).collect();
        let srid = self::srid(&bytes).or(srid);
        (Self::Wkb(bytes), srid)
    }

    #[cfg(feature = "geo")]
    pub fn read(&self, vertices: &mut Vertices) -> Result<(), Flaw> {
        match self {
            Self::Wkt("") => Err(Flaw::NoGeometry),
            Self::Wkt(text) => super::wkt::read(text, vertices),
            Self::Wkb(bytes) => super::wkb::read(bytes, vertices),
        }
    }

    #[cfg(not(feature = "geo"))]
    pub fn read(&self, _: &mut Vertices) -> Result<(), Flaw> {
        Err(Flaw::geometry("that needs the Cargo feature `geo`, which this build of flyset was made without"))
    }
}

/// The number of the reference system that PostGIS has put into its WKB, if it has.
pub(super) fn srid(wkb: &[u8]) -> Option<u32> {
    const HAS_SRID: u32 = 0x2000_0000;
    let (&is_little_endian, rest) = wkb.split_first()?;
    let word =
        |bytes: &[u8; 4]| if is_little_endian == 1 { u32::from_le_bytes(*bytes) } else { u32::from_be_bytes(*bytes) };
    let [kind, srid, ..] = rest.as_chunks().0 else { return None };
    Some(word(srid)).filter(|&srid| word(kind) & HAS_SRID != 0 && srid != 0)
}
