//! The table of a shapefile.

use std::io::Cursor;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use serde_json::{Number, Value};
use shapefile::dbase::{
    FieldValue, ReaderBuilder, Record,
    encoding::{DynEncoding, EncodingRs},
};

use super::outline::set_property;
use crate::{
    Problem,
    table::{Gatherer, geometry::detect::Object},
    text::looks_western,
};

/// The bytes of the header's start and of each field's description, and where those have what is needed here.
const BLOCK: usize = 32;
const HEADER_LEN_AT: usize = 8;
const RECORD_LEN_AT: usize = 10;
const CODE_PAGE_AT: usize = 29;
const FIELD_TYPE_AT: usize = 11;
const END_OF_FIELDS: u8 = 0x0d;
const DELETED: u8 = b'*';

/// The properties of each record, or `None` if it is marked as deleted. `code_page` is what a `.cpg` file says.
pub(super) fn read(
    mut bytes: Vec<u8>,
    code_page: Option<&str>,
    gatherer: &mut Gatherer<'_>,
) -> Result<Vec<Option<Object>>, Problem> {
    let damaged = || Problem::damaged("its .dbf file is cut short or malformed");
    let word = |at: usize| Some(usize::from(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?)));
    let header_len = word(HEADER_LEN_AT).filter(|len| (BLOCK..=bytes.len()).contains(len)).ok_or_else(damaged)?;
    let record_len = word(RECORD_LEN_AT).filter(|&len| len > 0).ok_or_else(damaged)?;
    let encoding = encoding(&bytes, header_len, code_page, gatherer)?;

    // The library would round numbers, and skip deleted records without a word, which shifts the rest among the shapes.
    // So it is shown numbers as text, and no record as deleted.
    let mut are_numbers = Vec::new();
    for field in bytes[BLOCK..header_len].chunks_exact_mut(BLOCK).take_while(|field| field[0] != END_OF_FIELDS) {
        are_numbers.push(b"NF".contains(&field[FIELD_TYPE_AT]));
        if b"NFM".contains(&field[FIELD_TYPE_AT]) {
            field[FIELD_TYPE_AT] = b'C';
        }
    }
    let flags = bytes[header_len..].iter_mut().step_by(record_len);
    let are_deleted: Vec<bool> = flags.map(|flag| std::mem::replace(flag, b' ') == DELETED).collect();

    let builder = encoding.into_iter().fold(ReaderBuilder::new(), ReaderBuilder::with_encoding);
    let mut reader = builder.build(Cursor::new(bytes)).map_err(|_| damaged())?;
    let names: Vec<String> = reader.fields().iter().map(|field| field.name().to_owned()).collect();
    let mut records = Vec::new();
    for (number, (record, is_deleted)) in reader.iter_records().zip(are_deleted).enumerate() {
        let record = record.map_err(|_| Problem::Damaged {
            reason: format!(
                "record {number} of its .dbf file is malformed, or is in another encoding than a .cpg file says"
            ),
        })?;
        records.push((!is_deleted).then(|| properties(record, &names, &are_numbers)));
    }
    Ok(records)
}

/// Gives `None` where the file's own mark of a code page holds.
fn encoding(
    bytes: &[u8],
    header_len: usize,
    code_page: Option<&str>,
    gatherer: &mut Gatherer<'_>,
) -> Result<Option<DynEncoding>, Problem> {
    let of = |encoding: &'static Encoding| Some(EncodingRs::from(encoding).into());
    let text = &bytes[header_len..];
    if let Some(name) = code_page.map(str::trim).filter(|name| !name.is_empty()) {
        let number = name.trim_start_matches(|letter: char| !letter.is_ascii_digit());
        let iso = number.strip_prefix("8859").map(|part| format!("iso-8859-{}", part.trim_start_matches(['-', '_'])));
        let labels = [name.to_owned(), format!("windows-{number}"), iso.unwrap_or_default()];
        let known = labels.iter().find_map(|label| Encoding::for_label(label.as_bytes())).and_then(of);
        let unknown = Problem::Unread {
            format: "a shapefile whose .cpg file names an unknown encoding",
            advice: "save it as UTF-8",
        };
        return known
            .or_else(|| DynEncoding::from_name(name))
            .or_else(|| of(UTF_8).filter(|_| text.is_ascii()))
            .map(Some)
            .ok_or(unknown);
    }
    if str::from_utf8(text).is_ok() {
        return Ok(of(UTF_8));
    }
    if bytes[CODE_PAGE_AT] != 0 && !looks_western(text) {
        return Ok(None);
    }
    gatherer.remark_once("its table is not UTF-8 and no .cpg file names its encoding, so it was read as Windows-1252");
    Ok(of(WINDOWS_1252))
}

fn properties(mut record: Record, names: &[String], are_numbers: &[bool]) -> Object {
    let mut properties = Object::new();
    for (name, &is_number) in names.iter().zip(are_numbers) {
        let value: Value = match record.remove(name) {
            Some(FieldValue::Character(Some(digits))) if is_number => {
                let whole = digits.parse::<i64>().ok().map(Number::from);
                whole.or_else(|| Number::from_f64(digits.parse().ok()?)).into()
            }
            Some(FieldValue::Character(text)) => text.into(),
            Some(FieldValue::Logical(truth)) => truth.into(),
            Some(FieldValue::Date(date)) => date
                .filter(|it| it.month() > 0)
                .map(|it| format!("{:04}-{:02}-{:02}", it.year(), it.month(), it.day()))
                .into(),
            Some(FieldValue::Integer(number)) => number.into(),
            Some(FieldValue::Double(number) | FieldValue::Currency(number)) => number.into(),
            _ => Value::Null,
        };
        set_property(&mut properties, name, &value);
    }
    properties
}
