//! Ids, numbers and places as the text of an SVG file.

use quick_xml::escape::escape;
use unicode_width::UnicodeWidthChar;

use super::{
    projection::Place,
    style::{COLUMN_WIDTH, MONOSPACE},
};

/// The most columns of an id that its tooltip shows.
const TOOLTIP_COLUMNS: usize = 1_000;
/// The digits of a distance, all of which flyset promises.
const SIGNIFICANT_DIGITS: usize = 5;
/// Numbers outside this range get an exponent.
const PLAIN_NUMBERS: std::ops::Range<f64> = 1e-4..1e9;

/// An id that starts at (`x`, `y`) and is at most `width` pixels wide. If it has to be cut, a tooltip has the rest.
pub fn id(id: &str, x: f64, y: f64, width: f64) -> String {
    let whole: String = id.chars().map(printable).collect();
    let shown = shorten(&whole, (width / COLUMN_WIDTH) as usize);
    let text =
        format!(r#"<text class="id" x="{x}" y="{y}" {MONOSPACE} xml:space="preserve">{}</text>"#, escape(&shown));
    if shown == whole {
        return text;
    }
    format!("<g><title>{}</title>{text}</g>", escape(shorten(&whole, TOOLTIP_COLUMNS)))
}

/// Spells out a character that XML cannot hold, or that would break or reorder a line.
fn printable(character: char) -> String {
    let is_special = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
    if character.is_control() || is_special { format!("\\u{:04x}", u32::from(character)) } else { character.into() }
}

/// Cuts out the middle, as ids that are alike tend to differ at one end.
fn shorten(text: &str, columns: usize) -> String {
    if text.chars().map(columns_of).sum::<usize>() <= columns {
        return text.to_owned();
    }
    let each_end = columns.saturating_sub(1) / 2;
    let start: String = leading(text.chars(), each_end).into_iter().collect();
    let end: String = leading(text.chars().rev(), each_end).into_iter().rev().collect();
    format!("{start}…{end}")
}

fn leading(characters: impl Iterator<Item = char>, columns: usize) -> Vec<char> {
    let mut taken = Vec::new();
    let mut used = 0;
    for character in characters {
        used += columns_of(character);
        if used > columns {
            break;
        }
        taken.push(character);
    }
    taken
}

/// Even a combining mark counts, so that a pile of them is cut too.
fn columns_of(character: char) -> usize {
    character.width().unwrap_or(1).max(1)
}

/// Five significant digits, and every digit before the point.
pub fn number(value: f64) -> String {
    let magnitude = value.abs();
    let sign = if value < 0.0 { "-" } else { "" };
    let rounded = format!("{magnitude:.*e}", SIGNIFICANT_DIGITS - 1).parse().unwrap_or(magnitude);
    if rounded != 0.0 && !PLAIN_NUMBERS.contains(&rounded) {
        return format!("{sign}{rounded:e}");
    }
    let has_only_whole_digits = rounded >= 10_f64.powi(SIGNIFICANT_DIGITS as i32 - 1);
    if has_only_whole_digits {
        return format!("{sign}{}", grouped(magnitude.round() as u64));
    }
    let digits = rounded.to_string();
    let fraction = digits.find('.').map_or("", |point| &digits[point..]);
    format!("{sign}{}{fraction}", grouped(rounded as u64))
}

/// In kilometres from 1,000 on.
pub fn metres(metres: f64) -> String {
    const KILOMETRE: f64 = 1000.0;
    if metres < KILOMETRE - 0.005 {
        format!("{} m", number(metres))
    } else {
        format!("{} km", number(metres / KILOMETRE))
    }
}

/// `109065` as `109,065`.
pub fn grouped(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

/// Such as `48.86°N 2.35°E`.
pub fn place(place: Place) -> String {
    let north_or_south = if place.latitude < 0.0 { 'S' } else { 'N' };
    let east_or_west = if place.longitude < 0.0 { 'W' } else { 'E' };
    let latitude = place.latitude.to_degrees().abs();
    let longitude = place.longitude.to_degrees().abs();
    format!("{latitude:.2}°{north_or_south} {longitude:.2}°{east_or_west}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_at_any_size() {
        for (value, text) in [
            (-0.0, "0"),
            (0.1 + 0.2, "0.3"),
            (-2_f64.sqrt(), "-1.4142"),
            (9_999.99, "10,000"),
            (1_234_567.8, "1,234,568"),
            (6e38, "6e38"),
            (1.234_567e-44, "1.2346e-44"),
        ] {
            assert_eq!(number(value), text);
        }
        assert_eq!([2e6, 1500.0, 999.999, 40.0].map(metres), ["2,000 km", "1.5 km", "1 km", "40 m"]);
    }
}
