//! Noticing that the rows of a set are not in the order of their times.

use std::cmp::Ordering;

use flyset_attributes::{AttributeType, Value};

use crate::attributes::Cell;

/// A time, with its day as it is spelled if that is not ISO 8601. Such times compare only within a day.
type Moment = (String, Value);

#[derive(Default)]
pub(super) struct TimeOrder {
    /// For each set.
    latest: Vec<Option<Moment>>,
    has_gone_back: bool,
}

impl TimeOrder {
    /// Takes the time of a set's next row. It is true only of the first that is earlier than the one before.
    pub fn goes_back(&mut self, set: usize, cell: &Cell) -> bool {
        let Some(moment) = cell.values.first().filter(|_| !self.has_gone_back).and_then(moment) else { return false };
        self.latest.resize(self.latest.len().max(set + 1), None);
        let is_earlier = |latest: &Moment| latest.0 == moment.0 && moment.1.compare(&latest.1) == Some(Ordering::Less);
        self.has_gone_back = self.latest[set].as_ref().is_some_and(is_earlier);
        self.latest[set] = Some(moment);
        self.has_gone_back
    }
}

fn moment(value: &Value) -> Option<Moment> {
    use AttributeType::{Float, Time, Timestamp, TimestampTz};

    let Value::Text(text) = value else { return (!value.is_null()).then(|| (String::new(), value.clone())) };
    let text = text.trim();
    if let Some(whole) = [Float, TimestampTz, Timestamp, Time].into_iter().find_map(|kind| Value::parse(kind, text)) {
        return Some((String::new(), whole));
    }
    let (day, time) = text.rsplit_once(' ')?;
    Some((day.to_owned(), Value::parse(Time, time)?))
}
