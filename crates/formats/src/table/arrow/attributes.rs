//! A kept column, with one value in each row or a list of them.

use arrow_array::{
    Array, ArrayRef,
    cast::AsArray,
    types::{Float32Type, Float64Type, Int64Type},
};
use arrow_schema::{DataType, Field, TimeUnit};
use flyset_attributes::Value;

use super::{
    ids::Strings,
    kinds::{UUID, decoded, extension, holds_objects, item, wrong_type},
    lists::Lists,
};
use crate::{
    Flaw, Problem,
    attributes::{Cell, Form},
};

const NEEDED: &str = "numbers, text, booleans, dates or times";
const MILLIS_PER_DAY: i64 = 86_400_000;
const NANOS_PER_MICRO: i64 = 1000;

/// The cells of one batch.
pub(super) struct Attributes {
    name: String,
    lists: Option<Lists>,
    first_item: usize,
    /// `None` where a value cannot be held.
    values: Vec<Option<Value>>,
    /// Whether a time had digits past the microsecond.
    pub has_lost_digits: bool,
}

impl Attributes {
    pub fn new(field: &Field, column: &ArrayRef) -> Result<Self, Problem> {
        let (lists, items) = Lists::of(column).map_or((None, column.clone()), |(lists, items)| (Some(lists), items));
        // A batch that was sliced from a table still has the items of all of it.
        let used = lists.as_ref().map_or(0..items.len(), Lists::used);
        let items = items.slice(used.start, used.len());
        let item_field = item(field.data_type()).unwrap_or(field);
        let items = arrow_cast::cast(&items, decoded(items.data_type())).map_err(|_| wrong_type(field, NEEDED))?;
        let values = match items.data_type() {
            _ if holds_objects(field) => None,
            of if of.is_string() || extension(item_field) == Some(UUID) => {
                Some(Strings::new(item_field, &items)?.all().map(Value::from).collect())
            }
            _ => values(&items),
        };
        let is_null = items.logical_nulls();
        let is_null = |at: usize| is_null.as_ref().is_some_and(|nulls| nulls.is_null(at));
        // A cast gives null for what it cannot convert.
        let held = |(at, value): (usize, Value)| (value != Value::Null || is_null(at)).then_some(value);
        let values = values.ok_or_else(|| wrong_type(field, NEEDED))?.into_iter().enumerate().map(held).collect();
        Ok(Self {
            name: field.name().clone(),
            lists,
            first_item: used.start,
            values,
            has_lost_digits: has_nanoseconds(&items),
        })
    }

    pub fn read(&self, row: usize) -> Result<Cell, Flaw> {
        let span = self.lists.as_ref().map_or(row..row + 1, |lists| lists.span(row).unwrap_or_default());
        let values = span.map(|at| self.values[at - self.first_item].clone()).collect::<Option<_>>();
        let flaw = || Flaw::AttributeValue { name: self.name.clone(), found: "a whole number past 64 bits".into() };
        Ok(Cell::new(values.ok_or_else(flaw)?, Form::Typed))
    }
}

/// Gives `None` for a type that no attribute has.
fn values(items: &ArrayRef) -> Option<Vec<Value>> {
    let whole = |make: &dyn Fn(i64) -> Value| {
        Some(integers(items)?.into_iter().map(|number| number.map_or(Value::Null, make)).collect())
    };
    let day = |days: i64| Value::Date(days.clamp(i32::MIN.into(), i32::MAX.into()) as i32);
    match items.data_type() {
        DataType::Null => Some(vec![Value::Null; items.len()]),
        DataType::Boolean => Some(items.as_boolean().iter().map(Value::from).collect()),
        DataType::Date32 => whole(&day),
        DataType::Date64 => whole(&|millis| day(millis.div_euclid(MILLIS_PER_DAY))),
        DataType::Time32(unit) | DataType::Time64(unit) => whole(&|count| Value::Time(micros(count, unit))),
        DataType::Timestamp(unit, None) => whole(&|count| Value::Timestamp(micros(count, unit))),
        DataType::Timestamp(unit, Some(_)) => whole(&|count| Value::TimestampTz(micros(count, unit))),
        DataType::Decimal32(_, 0) | DataType::Decimal64(_, 0) | DataType::Decimal128(_, 0) => whole(&Value::Integer),
        of if of.is_integer() => whole(&Value::Integer),
        // By way of its digits, so that 0.1 stays 0.1.
        DataType::Float32 => {
            let widened = |number: Option<f32>| number?.to_string().parse::<f64>().ok();
            Some(items.as_primitive::<Float32Type>().iter().map(|number| widened(number).into()).collect())
        }
        of if of.is_numeric() => {
            let floats = arrow_cast::cast(items, &DataType::Float64).ok()?;
            Some(floats.as_primitive::<Float64Type>().iter().map(Value::from).collect())
        }
        _ => None,
    }
}

/// Whole numbers, or the counts that dates and times are stored as.
fn integers(items: &ArrayRef) -> Option<Vec<Option<i64>>> {
    let is_narrow = matches!(items.data_type(), DataType::Date32 | DataType::Time32(_));
    let items = if is_narrow { arrow_cast::cast(items, &DataType::Int32).ok()? } else { items.clone() };
    Some(arrow_cast::cast(&items, &DataType::Int64).ok()?.as_primitive::<Int64Type>().iter().collect())
}

fn micros(count: i64, unit: &TimeUnit) -> i64 {
    match unit {
        TimeUnit::Second => count.saturating_mul(1_000_000),
        TimeUnit::Millisecond => count.saturating_mul(1000),
        TimeUnit::Microsecond => count,
        TimeUnit::Nanosecond => count.div_euclid(NANOS_PER_MICRO),
    }
}

fn has_nanoseconds(items: &ArrayRef) -> bool {
    matches!(items.data_type(), DataType::Timestamp(TimeUnit::Nanosecond, _) | DataType::Time64(TimeUnit::Nanosecond))
        && integers(items).into_iter().flatten().flatten().any(|nanos| nanos % NANOS_PER_MICRO != 0)
}
