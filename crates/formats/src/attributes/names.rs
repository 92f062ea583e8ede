//! What an export calls the column of an attribute.

/// It stands before a name that would be taken for something else. A reader looks for this form first.
pub(crate) const PREFIX: &str = "attributes.";
const OWN_COLUMNS: &[&str] = &["id", "vectors", "texts", "lat", "lon", crate::metadata::KEY];

/// `coordinates` are the names of the columns that hold those, if each has one.
pub(crate) fn column_name(attribute: &str, coordinates: &[String]) -> String {
    let lower = attribute.to_lowercase();
    let is_taken = OWN_COLUMNS.contains(&&*lower) || coordinates.iter().any(|name| name.to_lowercase() == lower);
    // A header that has a number is taken for data, and a spreadsheet would run one that starts with a sign.
    let is_word = lower.starts_with(char::is_alphabetic) && lower.parse::<f64>().is_err();
    if is_word && !is_taken && !lower.starts_with(PREFIX) {
        attribute.to_owned()
    } else {
        format!("{PREFIX}{attribute}")
    }
}
