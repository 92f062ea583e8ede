//! Dates and times as ISO 8601 text.

use std::ops::RangeInclusive;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Timelike};

const MICROS_PER_SECOND: i64 = 1_000_000;
pub(crate) const MICROS_PER_DAY: i64 = 86_400 * MICROS_PER_SECOND;
/// The years 1 to 9999, which ISO 8601 and Python have.
pub(crate) const DAYS: RangeInclusive<i64> = -719_162..=2_932_896;
const DATE_LEN: usize = "2020-01-31".len();
const MINUTES_LEN: usize = "23:59".len();

/// Days since 1970.
pub(crate) fn parse_date(text: &str) -> Option<i32> {
    // chrono would also take a year of two digits.
    let has_shape = text.len() == DATE_LEN && text.bytes().take(4).all(|byte| byte.is_ascii_digit());
    let date = NaiveDate::parse_from_str(text, "%Y-%m-%d").ok().filter(|_| has_shape)?;
    Some(date.to_epoch_days())
}

/// Microseconds since midnight. The seconds may be left out.
pub(crate) fn parse_time(text: &str) -> Option<i64> {
    let format = if text.len() == MINUTES_LEN { "%H:%M" } else { "%H:%M:%S%.f" };
    let time = NaiveTime::parse_from_str(text, format).ok().filter(|_| text.find(':') == Some(2))?;
    Some(i64::from(time.num_seconds_from_midnight()) * MICROS_PER_SECOND + i64::from(time.nanosecond() / 1000))
}

/// Microseconds since 1970, and whether the text has a zone. If it has, they are in UTC.
pub(crate) fn parse_timestamp(text: &str) -> Option<(i64, bool)> {
    let (date, rest) = text.split_at_checked(DATE_LEN)?;
    let midnight = i64::from(parse_date(date)?) * MICROS_PER_DAY;
    let rest = rest.strip_prefix(['T', ' '])?;
    let (time, zone) = rest.split_at(rest.find(['Z', 'U', '+', '-', ' ']).unwrap_or(rest.len()));
    let local = midnight + parse_time(time)?;
    match zone.trim_start() {
        "" => Some((local, false)),
        "Z" | "UTC" => Some((local, true)),
        offset => Some((local - parse_offset(offset)?, true)),
    }
}

/// `+02`, `+0200` or `+02:00`, in microseconds.
fn parse_offset(text: &str) -> Option<i64> {
    let (sign, digits) = text.split_at_checked(1)?;
    let (hours, minutes) = digits.split_at_checked(2)?;
    let minutes = if minutes.is_empty() { "00" } else { minutes.strip_prefix(':').unwrap_or(minutes) };
    let micros = parse_time(&format!("{hours}:{minutes}"))?;
    match sign {
        "+" => Some(micros),
        "-" => Some(-micros),
        _ => None,
    }
}

/// With as many digits of a second as it needs.
pub(crate) fn format(micros: i64, pattern: &str) -> String {
    let moment: Option<NaiveDateTime> = DateTime::from_timestamp_micros(micros).map(|moment| moment.naive_utc());
    moment.map_or_else(|| format!("{micros} microseconds after 1970"), |moment| moment.format(pattern).to_string())
}
