//! The file that a picture goes to. It may replace another picture, and nothing else.

use std::{
    fs::{self, File},
    io::{self, BufReader, Read, Write},
    path::Path,
};

use quick_xml::{Reader, events::Event};
use tempfile::NamedTempFile;

use crate::Error;

/// How far into a file its root element is looked for. Only declarations and comments can come before that.
const PROLOGUE_BYTES: u64 = 1 << 16;

/// Fails if [`write()`] would, as far as that can be known beforehand.
pub fn check(path: &Path) -> Result<(), Error> {
    let is_named_svg = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    if !is_named_svg {
        return Err(Error::Ending { path: path.into() });
    }
    let is_free = !path.exists() || is_svg(path).map_err(|error| cannot_write(path, error))?;
    if !is_free {
        return Err(Error::Occupied { path: path.into() });
    }
    draft_beside(path).map_err(|error| cannot_write(path, error))?;
    Ok(())
}

/// Writes the whole picture, or leaves the file as it was.
pub fn write(path: &Path, svg: &str) -> Result<(), Error> {
    check(path)?;
    replace(path, svg).map_err(|error| cannot_write(path, error))
}

fn replace(path: &Path, svg: &str) -> io::Result<()> {
    // A link stays, and the file behind it is replaced.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let mut draft = draft_beside(&target)?;
    draft.write_all(svg.as_bytes())?;
    draft.persist(target)?;
    Ok(())
}

fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(Path::new("."));
    // tempfile's own files are private to their owner; this gets the usual permissions.
    tempfile::Builder::new().make_in(folder, |name| File::create_new(name))
}

fn is_svg(path: &Path) -> io::Result<bool> {
    // Opening a pipe could wait for ever.
    if !path.is_file() {
        return Ok(false);
    }
    let mut reader = Reader::from_reader(BufReader::new(File::open(path)?.take(PROLOGUE_BYTES)));
    let mut buffer = Vec::new();
    loop {
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(root) | Event::Empty(root)) => return Ok(root.local_name().as_ref() == "svg"),
            Ok(Event::Decl(_) | Event::DocType(_) | Event::Comment(_) | Event::PI(_)) => {}
            Ok(Event::Text(text)) if text.trim_ascii().is_empty() => {}
            _ => return Ok(false),
        }
    }
}

fn cannot_write(path: &Path, error: io::Error) -> Error {
    Error::Io { path: path.into(), error }
}
