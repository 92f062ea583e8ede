//! Dates and times as people write them. Each is put into the form of ISO 8601, and read as that.

use chrono::{
    Month, NaiveTime, Weekday,
    format::{Parsed, StrftimeItems},
};
use flyset_attributes::{AttributeType, Value};

const TIME_TYPES: [AttributeType; 4] =
    [AttributeType::Date, AttributeType::Time, AttributeType::Timestamp, AttributeType::TimestampTz];
/// In bytes. `Wednesday, September 30, 2020 11:59:59.123456789 PM +02:00` has 58.
const LONGEST: usize = 64;
/// A year of two digits is in the 1900s from here on, as POSIX has it.
const FIRST_OF_LAST_CENTURY: u32 = 69;

/// The order of the numbers in a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(clippy::enum_variant_names, reason = "a day alone would not say what it stands for")]
pub(super) enum Order {
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// Whether a year may have two digits. Nothing in a date such as `10/11/12` shows its order or its century.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Years {
    Whole,
    AlsoShort,
}

pub(super) fn iso(text: &str) -> Option<Value> {
    let starts_with_digit = text.starts_with(|letter: char| letter.is_ascii_digit());
    TIME_TYPES.into_iter().filter(|_| starts_with_digit).find_map(|kind| Value::parse(kind, text))
}

/// A date, a time or both. `order` counts only where neither a month's name nor a first year of four digits shows it.
pub(super) fn written(text: &str, order: Order, years: Years) -> Option<Value> {
    if text.len() > LONGEST || !text.contains(|letter: char| letter.is_ascii_digit()) {
        return None;
    }
    let Some(colon) = text.find(':') else { return iso(&iso_date(text, order, years)?) };
    let (date, time) = text.split_at(text[..colon].trim_end_matches(|it: char| it.is_ascii_digit()).len());
    let date = date.trim_end_matches([' ', ',', 'T']);
    if date.is_empty() {
        // 3:45 is as likely the length of a song.
        return iso(&iso_time(time).filter(|_| time.len() > "3:45".len())?);
    }
    iso(&format!("{} {}", iso_date(date, order, years)?, iso_time(time)?))
}

/// Whether it could be a date or a time in any order.
pub(super) fn resembles(text: &str) -> bool {
    [Order::DayFirst, Order::MonthFirst].iter().any(|&order| written(text, order, Years::AlsoShort).is_some())
}

/// By a pattern of `strftime`.
pub(super) fn by_pattern(text: &str, pattern: &str) -> Option<Value> {
    let mut parsed = Parsed::new();
    chrono::format::parse(&mut parsed, text, StrftimeItems::new(pattern)).ok()?;
    if let Ok(moment) = parsed.to_datetime() {
        return Some(Value::TimestampTz(moment.timestamp_micros()));
    }
    if let Ok(moment) = parsed.to_naive_datetime_with_offset(0) {
        return Some(Value::Timestamp(moment.and_utc().timestamp_micros()));
    }
    if let Ok(time) = parsed.to_naive_time() {
        return iso(&time.to_string());
    }
    // A year or a month alone stands for its first day. One that was read is not overwritten.
    if parsed.to_naive_date().is_err() {
        _ = parsed.set_month(1);
        _ = parsed.set_day(1);
    }
    iso(&parsed.to_naive_date().ok()?.to_string())
}

fn iso_date(text: &str, order: Order, years: Years) -> Option<String> {
    let mut fields: Vec<&str> = text.split(['-', '/', '.', ',', ' ']).filter(|field| !field.is_empty()).collect();
    if fields.first()?.parse::<Weekday>().is_ok() {
        fields.remove(0);
    }
    let [first, second, third] = fields[..] else { return None };
    let is_named = |field: &str| field.parse::<Month>().is_ok();
    let has_one_separator = ['-', '/', '.'].iter().any(|&separator| text.matches(separator).count() == 2);
    let (year, month, day) = match order {
        _ if is_named(first) => (third, first, second),
        _ if !is_named(second) && !has_one_separator => return None,
        _ if first.len() == "2020".len() => (first, second, third),
        Order::YearFirst => (first, second, third),
        Order::MonthFirst if !is_named(second) => (third, first, second),
        _ => (third, second, first),
    };
    let year = match (year.len(), year.parse::<u32>().ok()?) {
        (4, year) => year,
        (2, year @ FIRST_OF_LAST_CENTURY..) if years == Years::AlsoShort => 1900 + year,
        (2, year) if years == Years::AlsoShort => 2000 + year,
        _ => return None,
    };
    let small = |field: &str| field.parse::<u32>().ok().filter(|_| field.len() <= 2);
    let month = month.parse().ok().map(|name: Month| name.number_from_month()).or_else(|| small(month))?;
    let day = small(["st", "nd", "rd", "th"].iter().find_map(|ending| day.strip_suffix(ending)).unwrap_or(day))?;
    Some(format!("{year:04}-{month:02}-{day:02}"))
}

/// With any zone after it.
fn iso_time(text: &str) -> Option<String> {
    let patterns = ["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];
    let (time, zone) = patterns.iter().find_map(|pattern| NaiveTime::parse_and_remainder(text, pattern).ok())?;
    let has_two_digit_minutes = text.split(':').nth(1)?.bytes().take_while(u8::is_ascii_digit).count() == 2;
    has_two_digit_minutes
        .then(|| format!("{time}{}", zone.replace("GMT", "UTC").replace("UTC+", "+").replace("UTC-", "-")))
}
