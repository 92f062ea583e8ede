//! A kept column, with one value in each row or a list of them.

use arrow_array::{
    Array, ArrayRef,
    cast::AsArray,
    types::{Float16Type, Float32Type, Float64Type, Int64Type},
};
use arrow_schema::{DataType, Field, TimeUnit};
use flyset_attributes::Value;
use half::f16;

use super::{
    ids::Strings,
    kinds::{PLAIN_EXTENSIONS, UUID, decoded, extension, holds_objects, item, wrong_type},
    lists::Lists,
};
use crate::{
    Problem,
    attributes::{Cell, Form},
};

const NEEDED: &str = "numbers, text, booleans, dates or times";
const MILLIS_PER_DAY: i64 = 86_400_000;
const NANOS_PER_MICRO: i64 = 1000;
const MICROS_PER_SECOND: f64 = 1e6;
const BOOL8: &str = "arrow.bool8";
/// It counts years, months or other spans from 1970.
const PERIOD: &str = "pandas.period";
/// A decimal of no more digits comes back from a float as it was.
const SAFE_DIGITS: usize = 15;

/// The cells of one batch.
pub(super) struct Attributes {
    lists: Option<Lists>,
    first_item: usize,
    values: Vec<Value>,
    form: Form,
    /// What was changed, if anything.
    pub remark: Option<String>,
}

impl Attributes {
    pub fn new(field: &Field, column: &ArrayRef) -> Result<Self, Problem> {
        let (lists, items) = Lists::of(column).map_or((None, column.clone()), |(lists, items)| (Some(lists), items));
        // A batch that was sliced from a table still has the items of all of it.
        let used = lists.as_ref().map_or(0..items.len(), Lists::used);
        let items = items.slice(used.start, used.len());
        let item_field = item(field.data_type()).unwrap_or(field);
        let stored_type =
            if extension(item_field) == Some(BOOL8) { &DataType::Boolean } else { decoded(items.data_type()) };
        let items = arrow_cast::cast(&items, stored_type).map_err(|_| wrong_type(field, NEEDED))?;
        let of = items.data_type();
        // Numbers that may be past 64 bits stay as their digits, until their column has a type.
        let has_digits = of.is_numeric() && !of.is_floating() && (!of.is_integer() || of == &DataType::UInt64);
        let values = if holds_objects(field) {
            None
        } else if of.is_string() || has_digits || extension(item_field) == Some(UUID) {
            Some(Strings::new(item_field, &items)?.all().map(Value::from).collect())
        } else if item(of).is_some_and(|tag| decoded(tag.data_type()).is_string()) {
            Some(tags(&Strings::new(item_field, &items)?, &items))
        } else {
            values(&items)
        };
        let values: Vec<Value> = values.ok_or_else(|| wrong_type(field, NEEDED))?;
        let remark = remark(field.name(), item_field, &items, &values)?;
        Ok(Self {
            lists,
            first_item: used.start,
            values,
            form: if has_digits { Form::Plain } else { Form::Typed },
            remark,
        })
    }

    pub fn read(&self, row: usize) -> Cell {
        let value = |at: usize| self.values[at - self.first_item].clone();
        match self.lists.as_ref().map(|lists| lists.span(row)) {
            None => Cell::one(value(row), self.form),
            Some(Ok(span)) => Cell::list(span.map(value).collect(), self.form),
            Some(Err(_)) => Cell::one(Value::Null, self.form),
        }
    }
}

/// A list within a list is the tags of one vector.
fn tags(strings: &Strings, lists: &ArrayRef) -> Vec<Value> {
    let mut own = Vec::new();
    let mut tags = |at| strings.read(at, &mut own).ok().map(|()| Value::Tags(own.iter().collect()));
    (0..lists.len()).map(|at| tags(at).unwrap_or_default()).collect()
}

/// What the user should know of how the `items` of the column `name` became these `values`.
fn remark(name: &str, item: &Field, items: &ArrayRef, values: &[Value]) -> Result<Option<String>, Problem> {
    let is_known = |it: &&str| [UUID, BOOL8].contains(it) || PLAIN_EXTENSIONS.iter().any(|start| it.starts_with(start));
    let is_long_decimal = |value: &Value| {
        let Value::Text(digits) = value else { return false };
        digits.contains('.') && digits.trim_matches(['-', '0', '.']).len() > SAFE_DIGITS + ".".len()
    };
    Ok(match extension(item).filter(|it| !is_known(it)) {
        Some(PERIOD) => {
            let reason = "which no attribute has; convert it with to_timestamp()";
            return Err(Problem::Extension { name: name.to_owned(), extension: PERIOD.to_owned(), reason });
        }
        Some(other) => Some(format!("kept {name:?} as it is stored, since its type {other:?} is not known")),
        None if matches!(items.data_type(), DataType::Duration(_)) => {
            Some(format!("kept the durations in {name:?} as seconds"))
        }
        None if has_nanoseconds(items) => {
            Some("its times are kept to the microsecond, and some had further digits".into())
        }
        None if items.data_type().is_numeric() && values.iter().any(is_long_decimal) => {
            Some(format!("rounded {name:?} to floats, which have about 16 digits"))
        }
        None => None,
    })
}

/// The number of the fewest digits that rounds to it.
fn shortest(half: f16) -> f64 {
    let rounded = |digits: usize| format!("{:.digits$e}", f64::from(half)).parse().ok();
    (0..f32::DIGITS as usize).filter_map(rounded).find(|&it| f16::from_f64(it) == half).unwrap_or(half.into())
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
        DataType::Duration(unit) => whole(&|count| Value::Float(micros(count, unit) as f64 / MICROS_PER_SECOND)),
        of if of.is_integer() => whole(&Value::Integer),
        // By way of its digits, so that 0.1 stays 0.1.
        DataType::Float32 => {
            let widened = |number: Option<f32>| number?.to_string().parse::<f64>().ok();
            Some(items.as_primitive::<Float32Type>().iter().map(|number| widened(number).into()).collect())
        }
        DataType::Float16 => {
            Some(items.as_primitive::<Float16Type>().iter().map(|it| it.map(shortest).into()).collect())
        }
        DataType::Float64 => Some(items.as_primitive::<Float64Type>().iter().map(Value::from).collect()),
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
