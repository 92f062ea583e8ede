//! Lists of ids, one to a line.

use std::{
    fs,
    path::{Path, PathBuf},
};

use crate::{Error, Problem, error::At, text};

/// Id `i` is on line `i + 1`.
pub(crate) struct IdList {
    path: PathBuf,
    text: String,
    /// Where each line starts, and where one more would.
    starts: Vec<usize>,
}

impl IdList {
    pub fn read(path: &Path, warnings: &mut Vec<String>) -> Result<Self, Error> {
        let text = text::decode(&fs::read(path).at(path)?).at(path)?;
        let last = text.content.trim_end().len();
        let mut starts = vec![0];
        let (mut padded, mut accented) = (None, None);
        for (id, line) in text.content.split('\n').zip(1..) {
            let start = starts[line - 1];
            if start >= last {
                break;
            }
            if id.trim().is_empty() {
                return Err(Problem::BlankId { line }.at(path));
            }
            padded = padded.or((id.trim() != id).then_some((line, id)));
            accented = accented.or((text.is_legacy && !id.is_ascii()).then_some((line, id)));
            starts.push(start + id.len() + 1);
        }
        let file = path.display();
        if let Some((line, id)) = accented {
            warnings.push(format!("{file}: not UTF-8, so read as Windows-1252, in which line {line} is {id:?}"));
        }
        if let Some((line, id)) = padded {
            warnings.push(format!("{file}: spaces around an id are part of it, as in {id:?} on line {line}"));
        }
        Ok(Self { path: path.to_owned(), text: text.content, starts })
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn id(&self, index: usize) -> &str {
        &self.text[self.starts[index]..self.starts[index + 1] - 1]
    }

    pub fn place(&self, index: usize) -> String {
        format!("line {} of {}", index + 1, self.path.display())
    }
}

/// Whether `id` is read back as it is from a line of its own.
pub(crate) fn fits_a_line(id: &str) -> bool {
    !id.trim().is_empty() && !id.contains(['\n', '\r', '\0']) && !id.starts_with('\u{feff}')
}
