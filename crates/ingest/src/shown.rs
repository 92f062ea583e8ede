use flyset::{Attribute, Index};

use crate::Error;

/// The attributes that a user means by `names`, as the index spells them and without repeats. `*` stands for all.
#[doc(hidden)]
pub fn shown_attributes(index: &Index, names: &[String]) -> Result<Vec<String>, Error> {
    let all = index.attributes();
    let mut shown = Vec::new();
    for name in names {
        let positions = match Attribute::find(all, name).or_else(|_| Attribute::find(all, name.trim())) {
            Ok(at) => at..at + 1,
            Err(_) if name == "*" => 0..all.len(),
            Err(error) => return Err(flyset::Error::from(error).into()),
        };
        for attribute in &all[positions] {
            if !shown.contains(&attribute.name) {
                shown.push(attribute.name.clone());
            }
        }
    }
    Ok(shown)
}
