use std::io::{self, Write};

use super::{
    attributes::{Layout, value_at},
    entry::Entry,
    jsonl::digits,
    options::WriteOptions,
};
use crate::{
    Metadata,
    spreadsheet::{EXPORT_START, mark, write_attribute},
};

/// `id`, a column for each coordinate, perhaps `texts`, and the attributes, whose names alone are quoted.
pub(super) fn write_header(
    out: &mut impl Write,
    options: WriteOptions,
    dim: usize,
    metadata: &Metadata,
) -> io::Result<()> {
    // A name that needs quotes would make the header look like any other.
    let is_plain = |name: &String| {
        !name.is_empty() && !name.contains([',', '"', '\r', '\n']) && !["id", "texts"].contains(&&**name)
    };
    let mut names: Vec<String> = match options.place_names() {
        Some(names) => names.map(String::from).into(),
        None if metadata.coordinates.len() == dim && metadata.coordinates.iter().all(is_plain) => {
            metadata.coordinates.iter().map(|name| mark(name).into_owned()).collect()
        }
        None => (0..dim).map(|axis| format!("dim_{axis}")).collect(),
    };
    let attributes = Layout::all(metadata, &names);
    names.extend(options.has_texts.then(|| "texts".to_owned()));
    names.extend(attributes.iter().map(|layout| format!("\"{}\"", layout.name.replace('"', "\"\""))));
    writeln!(out, "{EXPORT_START}{}", names.join(","))
}

/// A row for each vector.
pub(super) fn append(
    out: &mut impl Write,
    options: WriteOptions,
    Entry { id, set, texts, attributes }: Entry<'_>,
) -> io::Result<()> {
    let mut rows = csv::Writer::from_writer(Vec::new());
    for (at, vector) in digits(set).chunks_exact(set.dim()).enumerate() {
        rows.write_field(&*mark(id))?;
        vector.iter().try_for_each(|value| rows.write_field(format!("{value:?}")))?;
        if options.has_texts {
            rows.write_field(&*mark(texts.get(at).map_or("", String::as_str)))?;
        }
        rows.write_record(attributes.iter().map(|values| write_attribute(value_at(values, at))))?;
    }
    out.write_all(&rows.into_inner().map_err(csv::IntoInnerError::into_error)?)
}
