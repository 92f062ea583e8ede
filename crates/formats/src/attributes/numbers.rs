//! Numbers as people write them: with groups of thousands, a decimal comma, or a currency.

use flyset_attributes::{AttributeType, Value};

const CURRENCY_SIGNS: &[char] = &['$', '€', '£', '¥', '₹', '₩', '₽', '₺', '₪', '₫', '฿', '₱', '₴'];
const CURRENCY_CODES: &[&str] = &["USD", "EUR", "GBP", "CHF", "JPY", "CNY", "INR", "CAD", "AUD", "SEK", "NOK", "DKK"];
/// The letters that may stand before a sign, as in `R$` and `US$`.
const MOST_COUNTRY_LETTERS: usize = 2;
/// What may stand between thousands, beside the mark that is not the decimal one.
const GROUP_MARKS: &[char] = &['\'', '’', '\u{a0}', '\u{202f}', ' '];
const GROUP_DIGITS: usize = 3;

/// A number as a program writes it. A postcode such as 01067, a telephone number or a serial number past 64 bits would
/// not survive as one.
pub(super) fn plain(text: &str) -> Option<Value> {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    if matches!(digits, [b'+', ..] | [b'0', b'0'..=b'9', ..]) {
        return None;
    }
    let is_whole = digits.iter().all(u8::is_ascii_digit);
    Value::parse(if is_whole { AttributeType::Integer } else { AttributeType::Float }, text)
}

/// The number that `text` spells with this decimal mark, and its currency or nothing.
pub(super) fn written(text: &str, decimal: char) -> Option<(Value, &str)> {
    if let Some(value) = plain(text).filter(|_| decimal == '.' || !text.contains('.')) {
        return Some((value, ""));
    }
    // Accounts have a debt in brackets.
    let in_brackets = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let (minus_before, rest) = split_minus(in_brackets.unwrap_or(text));
    let (currency, rest) = split_currency(rest);
    let (minus_after, digits) = split_minus(rest.trim());
    let minuses = [in_brackets.is_some(), minus_before, minus_after].into_iter().filter(|&is_there| is_there).count();
    let (whole, fraction) = digits.split_once(decimal).map_or((digits, None), |(whole, rest)| (whole, Some(rest)));
    // Without a currency or a fraction, brackets mark a footnote and spaces part a telephone number.
    let is_amount = !currency.is_empty() || fraction.is_some();
    if minuses > 1 || (!is_amount && (in_brackets.is_some() || whole.contains(' '))) {
        return None;
    }
    let sign = if minuses == 1 { "-" } else { "" };
    let whole = ungrouped(whole, if decimal == '.' { ',' } else { '.' })?;
    let fraction = fraction.map(|digits| format!(".{digits}")).unwrap_or_default();
    Some((plain(&format!("{sign}{whole}{fraction}"))?, currency))
}

fn split_minus(text: &str) -> (bool, &str) {
    text.strip_prefix(['-', '\u{2212}']).map_or((false, text), |rest| (true, rest))
}

/// The currency before or after a number, and the rest.
fn split_currency(text: &str) -> (&str, &str) {
    let is_in_number = |letter: char| letter.is_ascii_digit() || letter.is_whitespace() || "-\u{2212}".contains(letter);
    let is_currency = |word: &str| {
        let is_country = |it: &str| it.len() <= MOST_COUNTRY_LETTERS && it.bytes().all(|it| it.is_ascii_uppercase());
        CURRENCY_CODES.contains(&word) || word.strip_suffix(CURRENCY_SIGNS).is_some_and(is_country)
    };
    let first = text.split(is_in_number).next().unwrap_or_default();
    let last = text.rsplit(is_in_number).next().unwrap_or_default();
    if is_currency(first) {
        (first, &text[first.len()..])
    } else if is_currency(last) {
        (last, &text[..text.len() - last.len()])
    } else {
        ("", text)
    }
}

/// The digits of a whole number, if any marks in it stand between groups of three.
fn ungrouped(whole: &str, group_mark: char) -> Option<String> {
    let groups: Vec<&str> = whole.split(|letter| letter == group_mark || GROUP_MARKS.contains(&letter)).collect();
    let (first, others) = groups.split_first()?;
    let leads = others.is_empty() || ((1..=GROUP_DIGITS).contains(&first.len()) && !first.starts_with('0'));
    let digits = groups.concat();
    let are_digits = digits.bytes().all(|byte| byte.is_ascii_digit());
    (leads && are_digits && others.iter().all(|group| group.len() == GROUP_DIGITS)).then_some(digits)
}
