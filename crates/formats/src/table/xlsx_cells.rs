//! The cells of a workbook, as text that loses nothing.

use calamine::{Data, DataRef, ExcelDateTime};
use chrono::{NaiveDate, NaiveTime, TimeDelta};

use crate::attributes::Form;

const MILLIS_PER_DAY: f64 = 86_400_000.0;
const MILLIS_PER_SECOND: f64 = 1000.0;
/// Excel counts a 29 February 1900, which there was not, as its day 60.
const DAYS_BEFORE_FALSE_LEAP_DAY: std::ops::Range<f64> = 1.0..60.0;

/// One cell.
#[derive(Clone, Default)]
pub(super) struct Written {
    pub text: String,
    pub form: Form,
    /// Whether it is a duration, which is given in seconds.
    pub is_duration: bool,
}

impl Written {
    /// A date is stored as a number, and must not pass for a coordinate.
    pub fn new(cell: &DataRef<'_>, counts_from_1904: bool) -> Self {
        let plain = |text| Self { text, form: Form::Plain, is_duration: false };
        match Data::from(cell.clone()) {
            Data::DateTime(span) if span.is_duration() => {
                Self { is_duration: true, ..plain((millis(span.as_f64()) / MILLIS_PER_SECOND).to_string()) }
            }
            Data::DateTime(moment) => plain(iso(moment, counts_from_1904).unwrap_or_else(|| moment.to_string())),
            Data::String(text) => Self { text, form: Form::Quoted, is_duration: false },
            value => plain(value.to_string()),
        }
    }
}

/// Excel keeps no less.
fn millis(days: f64) -> f64 {
    (days * MILLIS_PER_DAY).round()
}

/// A moment within the first day is a time of day. Other programs write a date before 1900 as a negative number.
fn iso(moment: ExcelDateTime, counts_from_1904: bool) -> Option<String> {
    let days = moment.as_f64();
    let (year, month, day) = if counts_from_1904 {
        (1904, 1, 1)
    } else if DAYS_BEFORE_FALSE_LEAP_DAY.contains(&days) {
        (1899, 12, 31)
    } else {
        (1899, 12, 30)
    };
    let start = NaiveDate::from_ymd_opt(year, month, day)?.and_time(NaiveTime::MIN);
    let moment = start.checked_add_signed(TimeDelta::try_milliseconds(millis(days) as i64)?)?;
    Some(if (0.0..1.0).contains(&days) {
        moment.time().to_string()
    } else if moment.time() == NaiveTime::MIN {
        moment.date().to_string()
    } else {
        moment.to_string()
    })
}
