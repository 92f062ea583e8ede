//! Lists of ids, one to a line.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use crate::{Error, Problem, error::At, limits::NeverLongBlank, text};

/// A text file of ids, one to a line, in any usual encoding.
#[derive(Clone, Debug)]
pub struct IdList {
    path: PathBuf,
    text: String,
    /// Where each line starts, and where one more would.
    starts: Vec<usize>,
    warnings: Vec<String>,
}

/// What to do at a blank line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Blanks {
    PassOver,
    Refuse,
}

impl IdList {
    /// Reads a list in which order does not matter, so blank lines are passed over.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::parse(path.as_ref(), Blanks::PassOver)
    }

    /// The ids, as written.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.id(index)).filter(|id| !id.trim().is_empty())
    }

    /// What the user should know about how the file was read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Reads a list in which id `i` is on line `i + 1`.
    pub(crate) fn read(path: &Path, warnings: &mut Vec<String>) -> Result<Self, Error> {
        Self::parse(path, Blanks::Refuse).inspect(|list| warnings.extend_from_slice(&list.warnings))
    }

    fn parse(path: &Path, blanks: Blanks) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        NeverLongBlank::new(File::open(path).at(path)?).read_to_end(&mut bytes).at(path)?;
        let text = text::decode(&bytes).at(path)?;
        let last = text.content.trim_end().len();
        let mut starts = vec![0];
        let mut padded = None;
        let mut accented = None;
        for (id, line) in text.content.split('\n').zip(1..) {
            let start = starts[line - 1];
            if start >= last {
                break;
            }
            let is_blank = id.trim().is_empty();
            if is_blank && blanks == Blanks::Refuse {
                return Err(Problem::BlankId { line }.at(path));
            }
            padded = padded.or((id.trim() != id && !is_blank).then_some((line, id)));
            accented = accented.or((text.is_legacy && !id.is_ascii()).then_some((line, id)));
            starts.push(start + id.len() + 1);
        }
        let file = path.display();
        let mut warnings = Vec::new();
        if let Some((line, id)) = accented {
            warnings.push(format!("{file}: not UTF-8, so read as Windows-1252, in which line {line} is {id:?}"));
        }
        if let Some((line, id)) = padded {
            warnings.push(format!("{file}: spaces around an id are part of it, as in {id:?} on line {line}"));
        }
        Ok(Self { path: path.to_owned(), text: text.content, starts, warnings })
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn id(&self, index: usize) -> &str {
        &self.text[self.starts[index]..self.starts[index + 1] - 1]
    }

    pub(crate) fn place(&self, index: usize) -> String {
        format!("line {} of {}", index + 1, self.path.display())
    }
}

/// Whether `id` is read back as it is from a line of its own.
pub(crate) fn fits_a_line(id: &str) -> bool {
    !id.trim().is_empty() && !id.contains(['\n', '\r', '\0']) && !id.starts_with('\u{feff}')
}
