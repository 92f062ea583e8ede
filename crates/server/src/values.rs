//! Ids, attributes and conditions in JSON.

use std::{collections::BTreeMap, fmt::Display, str::FromStr};

use flyset::{AttributeType, Condition, Index, Parameters, Value};
use serde::Deserialize;
use serde_json::Value as Json;
use utoipa::ToSchema;

use crate::error::{At, Result, invalid};

/// An integer stands for its digits.
#[derive(Deserialize, ToSchema)]
#[serde(untagged, expecting = "an id is a string or an integer")]
pub(crate) enum Id {
    Text(String),
    Number(i64),
}

impl From<Id> for String {
    fn from(id: Id) -> Self {
        match id {
            Id::Text(text) => text,
            Id::Number(number) => number.to_string(),
        }
    }
}

/// One string, or several.
#[derive(Deserialize, ToSchema)]
#[serde(untagged, expecting = "it must be a string, or a list of strings")]
pub(crate) enum Strings {
    One(String),
    Several(Vec<String>),
}

impl From<Strings> for Vec<String> {
    fn from(strings: Strings) -> Self {
        match strings {
            Strings::One(one) => vec![one],
            Strings::Several(several) => several,
        }
    }
}

/// The values for a condition's placeholders: a list for `?`, or an object for `:name`. A list among them may stand after IN.
#[derive(Deserialize, ToSchema)]
#[serde(untagged, expecting = "it must be a list of values, or an object of them by name")]
pub(crate) enum Params {
    InOrder(Vec<Json>),
    ByName(BTreeMap<String, Json>),
}

/// One of the library's names, such as that of a metric.
pub(crate) fn named<T: FromStr<Err: Display>>(name: Option<&str>, field: &str) -> Result<Option<T>> {
    name.map(|name| name.parse().map_err(invalid)).transpose().at(field)
}

pub(crate) fn attribute_type(name: &str) -> Result<AttributeType> {
    AttributeType::ALL.iter().copied().find(|kind| kind.name() == name).ok_or_else(|| {
        let names: Vec<&str> = AttributeType::ALL.iter().map(|kind| kind.name()).collect();
        invalid(format!("{name:?} is not a type; use {}", names.join(", ")))
    })
}

/// `sql` is in the field `field`, and its parameters in `params_field`.
pub(crate) fn condition(
    sql: Option<&str>,
    params: Option<&Params>,
    [field, params_field]: [&str; 2],
) -> Result<Option<Condition>> {
    let Some(sql) = sql else {
        return params
            .map_or(Ok(None), |_| Err(invalid(format!("it is for the placeholders of {field}"))).at(params_field));
    };
    let given: Vec<(Option<&String>, &Json)> = match params {
        Some(Params::InOrder(values)) => values.iter().map(|value| (None, value)).collect(),
        Some(Params::ByName(values)) => values.iter().map(|(name, value)| (Some(name), value)).collect(),
        None => Vec::new(),
    };
    let mut parameters = Parameters::new();
    for (name, json) in given {
        parameters = match json {
            Json::Array(list) => {
                parameters.list(list.iter().map(|it| value(it, None)).collect::<Result<Vec<_>>>().at(params_field)?)
            }
            _ => parameters.value(value(json, None).at(params_field)?),
        };
        parameters = name.into_iter().fold(parameters, Parameters::named);
    }
    Condition::parse_with(sql, &parameters).map(Some).map_err(invalid).at(field)
}

/// Each name with one value, or with one for each row. Strings are read by the type that `index` has for the name.
pub(crate) fn attributes(given: BTreeMap<String, Json>, index: &Index) -> Result<Vec<(String, Vec<Value>)>> {
    let read = |(name, json): (String, Json)| {
        let kind = index.attributes().iter().find(|it| it.name == name).map(|it| it.kind);
        let values = match &json {
            Json::Array(rows) if kind != Some(AttributeType::Tags) || !rows.iter().all(Json::is_string) => {
                rows.iter().map(|row| value(row, kind)).collect()
            }
            _ => value(&json, kind).map(|value| vec![value]),
        };
        Ok((name.clone(), values.at(name)?))
    };
    given.into_iter().map(read).collect::<Result<_>>().at("attributes")
}

/// A list is tags, and `{"type": "date", "value": "2024-05-01"}` states a type that JSON lacks.
fn value(json: &Json, kind: Option<AttributeType>) -> Result<Value> {
    use AttributeType::{Date, Float, Time, Timestamp, TimestampTz};
    match json {
        Json::Null => Ok(Value::Null),
        Json::Bool(truth) => Ok(Value::Boolean(*truth)),
        Json::Number(number) if number.is_f64() => Ok(number.as_f64().into()),
        Json::Number(number) => {
            number.as_i64().map(Value::Integer).ok_or_else(|| invalid(format!("{number} is past 64 bits")))
        }
        Json::String(text) => {
            let kinds = match kind {
                // A later value may widen a date.
                Some(Date) => vec![Date, Timestamp],
                Some(kind @ (Float | Time | Timestamp | TimestampTz)) => vec![kind],
                _ => Vec::new(),
            };
            Ok(kinds.into_iter().find_map(|kind| Value::parse(kind, text)).unwrap_or_else(|| text.clone().into()))
        }
        Json::Array(tags) => {
            let tags: Option<Vec<String>> = tags.iter().map(|tag| tag.as_str().map(String::from)).collect();
            Ok(Value::Tags(tags.ok_or_else(|| invalid("tags must be strings"))?.into_iter().collect()))
        }
        Json::Object(fields) => match (fields.get("type").and_then(Json::as_str), fields.get("value")) {
            (Some(name), Some(inner)) if fields.len() == 2 && !inner.is_object() => {
                let stated = attribute_type(name)?;
                value(inner, Some(stated))?.converted(stated).ok_or_else(|| invalid(format!("{inner} is no {stated}")))
            }
            _ => Err(invalid("an object here must have a type and a value, and nothing else")),
        },
    }
}
