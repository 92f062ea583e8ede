//! One kept column, whose type all of its cells decide together.
//!
//! ```text
//! for each of the two readings, follow the narrowest type that holds every cell so far
//! one reading holds them all    ->  take it
//! both do, and they differ      ->  ask, unless the file's own decimal mark decides
//! neither does                  ->  keep the text as it is, and say so
//! ```

use flyset_attributes::{AttributeType, Value};

use super::{
    cell::{Cell, Form, Marks},
    dates,
    spelling::{Reading, Spelled, resembles_value, spell},
    stated::StatedType,
};
use crate::{Flaw, Problem, Setting};

const READINGS: [Reading; 2] = [Reading::Usual, Reading::Swapped];

/// Gives the place of the row, for a message.
pub(super) type Locate<'a> = &'a dyn Fn() -> String;

#[derive(Clone)]
pub(super) struct KeptColumn {
    pub name: String,
    /// Whether an input must have it, and whether one has.
    pub is_required: bool,
    pub is_found: bool,
    /// Whether it turned out to be an object, whose fields are kept in its place.
    pub is_object: bool,
    /// The type that the user, an index or an export gives it. Null if none does.
    declared: AttributeType,
    /// Whether that may widen, as all but the user's own may.
    may_widen: bool,
    stated: Option<StatedType>,
    /// For each reading, what holds the cells so far. It is `None` once nothing but text does.
    fits: [Option<Fit>; 2],
    /// The cell that left no reading, and the first that the two read differently.
    misfit: Option<String>,
    doubt: Option<Doubt>,
    tally: Tally,
}

#[derive(Clone, Default)]
struct Fit {
    kind: AttributeType,
    currency: String,
    has_large_integer: bool,
}

#[derive(Clone)]
struct Doubt {
    cell: String,
    readings: [Value; 2],
    /// The decimal mark of the first.
    has_commas: bool,
}

#[derive(Clone, Default)]
struct Tally {
    /// The values that are not null, and those of them that are or resemble something else than text.
    values: u64,
    not_text: u64,
    /// Whether some cell is anything else than what its format calls text.
    has_other_type: bool,
    /// Whether some text is a price or a date that is not in ISO 8601, and so would be compared wrongly as text.
    has_local_spelling: bool,
    has_null_word_as_text: bool,
    /// Whether some list of texts does not have one for each vector.
    has_tags: bool,
    /// The first text with spaces around it, and the first whose accents are characters of their own.
    padded: Option<String>,
    decomposed: Option<String>,
}

impl KeptColumn {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            is_required: false,
            is_found: false,
            is_object: false,
            declared: AttributeType::Null,
            may_widen: true,
            stated: None,
            fits: [Some(Fit::default()), Some(Fit::default())],
            misfit: None,
            doubt: None,
            tally: Tally::default(),
        }
    }

    /// Gives it the type that an index or an export has, unless it has one.
    pub fn declare(&mut self, kind: AttributeType) {
        if self.declared == AttributeType::Null && self.tally.values == 0 {
            self.declared = kind;
            self.fits.iter_mut().flatten().for_each(|fit| fit.kind = kind);
        }
    }

    /// Gives it the user's type, in place of any other.
    pub fn state(&mut self, stated: &StatedType) {
        self.declared = AttributeType::Null;
        self.declare(stated.kind);
        self.may_widen = false;
        self.stated = Some(stated.clone());
    }

    /// Reads its cells as the user said to at the build. Its type may have widened since.
    pub fn recall(&mut self, stated: &StatedType) {
        self.stated.get_or_insert_with(|| stated.clone());
    }

    /// Takes in the cell of a row of so many `vectors`, if that is known.
    pub fn observe(&mut self, cell: &Cell, vectors: Option<usize>, locate: Locate<'_>) -> Result<(), Flaw> {
        self.is_found |= !cell.is_absent();
        if self.declared == AttributeType::Tags {
            return self.tags(cell).map(drop).ok_or_else(|| self.conflict(&cell.values[0]));
        }
        let found = cell.values.len();
        if let Some(vectors) = vectors.filter(|&vectors| cell.is_list && found > 1 && found != vectors) {
            let are_texts = cell.form != Form::Plain && cell.values.iter().all(|it| matches!(it, Value::Text(_)));
            if !are_texts || self.declared != AttributeType::Null {
                return Err(Flaw::AttributeCount { name: self.name.clone(), found, vectors });
            }
            self.tally.has_tags = true;
        }
        cell.values.iter().try_for_each(|value| self.observe_value(value, cell.form, locate))
    }

    fn observe_value(&mut self, value: &Value, form: Form, locate: Locate<'_>) -> Result<(), Flaw> {
        if value.is_null() {
            return Ok(());
        }
        let cell = || format!("{} has {:?}", locate(), value.to_string());
        if matches!(value, Value::Text(text) if text.trim() != text && matches!(form, Form::Bare(_))) {
            self.tally.padded.get_or_insert_with(cell);
        }
        if matches!(value, Value::Text(text) if !text.is_ascii() && !unicode_normalization::is_nfc(text)) {
            self.tally.decomposed.get_or_insert_with(cell);
        }
        if self.declared == AttributeType::Text {
            return Ok(());
        }
        let spelled = READINGS.map(|reading| self.spelled(value, form, reading));
        let fits = [0, 1].map(|at| self.with(self.fits[at].as_ref()?, spelled[at].as_ref()?));
        if fits.iter().all(Option::is_none) {
            if self.declared != AttributeType::Null {
                return Err(self.conflict(value));
            }
            self.misfit.get_or_insert_with(cell);
        }
        if let [Some(usual), Some(swapped)] = &spelled
            && self.doubt.is_none()
            && is_in_doubt(usual, swapped, form)
        {
            let readings = [usual.value.clone(), swapped.value.clone()];
            self.doubt = Some(Doubt { cell: cell(), readings, has_commas: form.has_commas() });
        }
        self.fits = fits;
        self.tally.count(value, form, spelled.iter().flatten().next());
        Ok(())
    }

    /// `fit` with one more value, if some type holds them all.
    fn with(&self, fit: &Fit, Spelled { value, currency }: &Spelled) -> Option<Fit> {
        let is_held = self.declared != AttributeType::Null && value.clone().converted(fit.kind).is_some();
        let kind = if is_held { fit.kind } else { fit.kind.common(value.kind()).filter(|_| self.may_widen)? };
        value.clone().converted(kind)?;
        let has_large_integer = fit.has_large_integer || (kind == AttributeType::Integer && value.is_large_integer());
        let has_two_currencies = !fit.currency.is_empty() && !currency.is_empty() && fit.currency != *currency;
        if has_two_currencies || (has_large_integer && kind == AttributeType::Float) {
            return None;
        }
        Some(Fit { kind, currency: fit.currency.clone().max(currency.clone()), has_large_integer })
    }

    fn spelled(&self, value: &Value, form: Form, reading: Reading) -> Option<Spelled> {
        match value {
            Value::Text(text) => spell(text, form, reading, self.stated.as_ref()),
            // Such as 1 for true, or 20231001 for a date.
            Value::Integer(_) if self.stated.is_some() => {
                spell(&value.to_string(), Form::Plain, reading, self.stated.as_ref())
            }
            _ => Some(value.clone().into()),
        }
    }

    fn conflict(&self, value: &Value) -> Flaw {
        let kind = self.fits.iter().flatten().next().map_or(self.declared, |fit| fit.kind);
        Flaw::AttributeConflict { name: self.name.clone(), kind, found: value.described() }
    }

    /// The reading that holds every cell, and their type. There is none if they are kept as text.
    fn outcome(&self) -> Option<(Reading, AttributeType)> {
        let has_text = self.tally.values > 0 || self.tally.has_null_word_as_text;
        let is_text_by_format = has_text && !self.tally.has_other_type && self.declared == AttributeType::Null;
        let (reading, fit) = READINGS.into_iter().zip(&self.fits).find_map(|(it, fit)| Some((it, fit.as_ref()?)))?;
        (!is_text_by_format && fit.kind != AttributeType::Text).then_some((reading, fit.kind))
    }

    pub fn kind(&self) -> AttributeType {
        if self.tally.has_tags {
            return AttributeType::Tags;
        }
        self.outcome().map_or(AttributeType::Text, |(_, kind)| kind)
    }

    /// The order of day and month, if the cells allow only one and the user has stated none.
    pub fn shown_format(&self) -> Option<StatedType> {
        let (reading, kind) =
            self.outcome().filter(|_| self.stated.is_none() && self.fits.iter().any(Option::is_none))?;
        let order = if reading == Reading::Usual { "mdy" } else { "dmy" };
        let has_date = matches!(kind, AttributeType::Date | AttributeType::Timestamp | AttributeType::TimestampTz);
        format!("{kind}:{order}").parse().ok().filter(|_| has_date && self.tally.has_local_spelling)
    }

    /// Fails if the user must say how it is read. Otherwise it gives anything that they should know.
    pub fn settle(&self) -> Result<Option<String>, Problem> {
        let name = &self.name;
        let Tally { values, not_text, has_local_spelling, padded, decomposed, .. } = &self.tally;
        let advice = || format!("state its type with {}", Setting::stating(name, "TYPE"));
        Ok(match (self.outcome(), &self.misfit) {
            _ if self.tally.has_tags => None,
            (Some((_, kind)), _) if self.fits.iter().all(Option::is_some) => return self.require_no_doubt(kind),
            (Some((Reading::Swapped, AttributeType::Integer | AttributeType::Float)), _) => Some(format!(
                "read {name:?} as numbers with another decimal mark than the file's; if not, {}",
                advice()
            )),
            (Some(_), _) => None,
            (None, Some(misfit)) if 2 * not_text >= *values && self.is_worth_a_remark() => {
                Some(format!("kept {name:?} as text, which is compared letter by letter, since {misfit}; {}", advice()))
            }
            (None, None) if *has_local_spelling => {
                Some(format!("kept {name:?} as text, as its file has it; to compare its dates or prices, {}", advice()))
            }
            (None, _) => match (padded, decomposed) {
                (Some(cell), _) => Some(format!("spaces around text are part of it, and in {name:?} {cell}")),
                (_, Some(cell)) => Some(format!(
                    "in {name:?} {cell}, which is not in Unicode's usual form (NFC), and so does not equal that text as typed"
                )),
                _ => None,
            },
        })
    }

    /// Digits in a format that has types are text because their writer meant that.
    fn is_worth_a_remark(&self) -> bool {
        self.tally.has_other_type || self.tally.has_local_spelling
    }

    fn require_no_doubt(&self, kind: AttributeType) -> Result<Option<String>, Problem> {
        let Some(Doubt { cell, readings, has_commas }) = &self.doubt else { return Ok(None) };
        let types = match kind {
            AttributeType::Integer | AttributeType::Float => {
                if *has_commas { [',', '.'] } else { ['.', ','] }.map(|mark| format!("float:{mark}"))
            }
            _ => ["mdy", "dmy"].map(|order| format!("{kind}:{order}")),
        };
        let [first, second] =
            [0, 1].map(|at| format!("{} ({})", readings[at], Setting::stating(&self.name, &types[at])).into());
        Err(Problem::TwoReadings { name: self.name.as_str().into(), cell: cell.as_str().into(), first, second })
    }

    /// The values of a cell: one for its whole row, or one for each vector.
    pub fn values(&self, cell: &Cell) -> Vec<Value> {
        if self.tally.has_tags || self.declared == AttributeType::Tags {
            return self.tags(cell).unwrap_or_default();
        }
        let outcome = self.outcome();
        let read = |value: &Value| match outcome {
            _ if value.is_null() => Value::Null,
            Some((reading, kind)) => {
                self.spelled(value, cell.form, reading).and_then(|it| it.value.converted(kind)).unwrap_or_default()
            }
            None => value.to_string().into(),
        };
        cell.values.iter().map(read).collect()
    }

    /// A list is the tags of its whole row, unless it holds those of each vector.
    fn tags(&self, cell: &Cell) -> Option<Vec<Value>> {
        let are_tags = cell.values.iter().all(|value| value.is_null() || value.kind() == AttributeType::Tags);
        match &cell.values[..] {
            [] if !cell.is_list => Some(Vec::new()),
            [_, ..] if are_tags => Some(cell.values.clone()),
            [Value::Text(text)] if !cell.is_list => {
                let spelled = spell(text, cell.form, Reading::Usual, self.stated.as_ref()).map(|it| it.value);
                let tags = spelled.filter(|value| value.is_null() || value.kind() == AttributeType::Tags);
                Some(vec![tags.or_else(|| Value::tags_of(&cell.values))?])
            }
            values => Some(vec![Value::tags_of(values)?]),
        }
    }
}

impl Tally {
    fn count(&mut self, value: &Value, form: Form, spelled: Option<&Spelled>) {
        let text = if let Value::Text(text) = value { Some(text.trim()) } else { None };
        let is_called_text = text.is_some() && matches!(form, Form::Typed | Form::Quoted);
        if spelled.is_some_and(|it| it.value.is_null()) {
            self.has_null_word_as_text |= is_called_text;
            return;
        }
        let is_price = spelled.is_some_and(|it| !it.currency.is_empty());
        let is_moment = spelled.is_some_and(|it| is_moment(&it.value));
        let is_local_date = text.is_some_and(|text| dates::iso(text).is_none() && dates::resembles(text));
        self.values += 1;
        self.not_text += u64::from(spelled.is_some() || text.is_some_and(resembles_value));
        self.has_other_type |= !is_called_text || (form == Form::Quoted && (is_price || is_moment));
        self.has_local_spelling |= is_price || is_local_date;
    }
}

fn is_moment(value: &Value) -> bool {
    matches!(value, Value::Date(_) | Value::Time(_) | Value::Timestamp(_) | Value::TimestampTz(_))
}

/// A file's own decimal mark decides between two numbers, but a price seldom has three decimals.
fn is_in_doubt(usual: &Spelled, swapped: &Spelled, form: Form) -> bool {
    let is_odd_price = !usual.currency.is_empty() && usual.value.kind() == AttributeType::Float;
    usual != swapped && (is_moment(&usual.value) || form == Form::Bare(Marks::Unsure) || is_odd_price)
}
