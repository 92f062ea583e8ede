//! Bringing an index up to date with the folders that it was built from.

use std::{collections::HashSet, path::PathBuf};

use flyset::{Index, Value};
use flyset_formats::{Medium, Setting};
use rayon::prelude::*;

use crate::{
    Error, Input, InputOptions, Target, Watch,
    embedding::Pieces,
    folder::{Folder, times},
    listing::ListedFile,
    medium::{CHECKSUM, Contents, MODIFIED, NAMES_FOLDERS},
    piece::{checksum, read_file},
    report,
};

/// Sets that are compared between two reports of progress.
const STEP: usize = 256;

/// What a sync did. Unstable: for flyset's own crates.
#[derive(Clone, Debug, Default)]
pub struct Synced {
    /// What was found, and what was passed over.
    pub description: String,
    /// Sets that are new.
    pub added: usize,
    /// Sets whose files have other content now.
    pub updated: usize,
    /// Sets whose files are gone, or have no text left.
    pub deleted: usize,
    /// The passages or pictures that went through the model.
    pub embedded: u64,
}

/// Makes the change that `target` must be, and leaves its commit to the caller. Files are compared by their content. Sets that
/// came from no file stay, and so does the earlier state of a file that is skipped. Unstable: for flyset's own crates.
pub fn sync(target: &mut Target, roots: &[PathBuf], options: &InputOptions, watch: Watch<'_>) -> Result<Synced, Error> {
    let Target::Change(writer, replaces) = target else {
        return Err(Error::input("a sync needs an index that exists"));
    };
    *replaces = true;
    let index = writer.index().clone();
    let mut folder = open(&index, roots, options, watch)?;
    let mut synced = Synced { description: folder.description.clone(), ..Synced::default() };
    let listed: HashSet<String> = folder.sets.iter().map(|(id, _)| id.clone()).collect();
    let mut gone: Vec<String> = sets_from_files(&index, roots).filter(|id| !listed.contains(id)).collect();

    let sets = std::mem::take(&mut folder.sets);
    for (step, chunk) in sets.chunks(STEP).enumerate() {
        report(watch, "comparing", (step * STEP) as u64, sets.len() as u64)?;
        let are_same: Vec<bool> =
            chunk.par_iter().map(|(id, files)| is_stored(&index, id, files, folder.medium)).collect();
        for ((id, files), is_same) in chunk.iter().zip(are_same) {
            if !is_same {
                folder.sets.push((id.clone(), files.clone()));
            } else if !has_values(&index, id, MODIFIED, &times(files)) {
                writer.set_attributes(id, [(MODIFIED, times(files))])?;
            }
        }
    }

    if !folder.sets.is_empty() {
        let changed: Vec<String> = folder.sets.iter().map(|(id, _)| id.clone()).collect();
        let mut input = Input::embedding(Pieces::Folder(folder.into()), options, Some(&index), watch)?;
        // A passage may have moved to another file, and a file may have a new name.
        input.embedded().map(|sets| sets.encoder.reuse(gone.iter().chain(&changed).map(String::as_str))).transpose()?;
        let written = target.read_all(&mut input, watch)?;
        synced.updated = written.iter().filter(|(id, _)| index.contains(id)).count();
        synced.added = written.len() - synced.updated;
        if let Some(sets) = input.embedded() {
            synced.embedded = sets.encoder.embedded;
            if let Pieces::Folder(folder) = &sets.pieces {
                gone.extend(folder.blank.iter().filter(|id| index.contains(id)).cloned());
            }
        }
    }
    synced.deleted = gone.len();
    if synced.deleted > 0 && synced.deleted == index.len() + synced.added {
        return Err(Error::input(
            "no file has anything to index, so a sync would empty the index; nothing was changed",
        ));
    }
    if let Target::Change(writer, _) = target {
        gone.iter().try_for_each(|id| writer.delete(id))?;
    }
    Ok(synced)
}

fn open(index: &Index, roots: &[PathBuf], options: &InputOptions, watch: Watch<'_>) -> Result<Folder, Error> {
    let dir = index.dir().display();
    let (own, stated) = (Contents::of(index).medium, options.read.given_medium());
    if !index.is_new() && (own.is_none() || stated.is_some_and(|stated| Some(stated) != own)) {
        return Err(Error::input(format!("{dir} was not built from such files, so it cannot be synced with them")));
    }
    if let Some(file) = roots.iter().find(|root| root.is_file()) {
        return Err(Error::input(format!("{}: a sync takes the whole folder, and not one file", file.display())));
    }
    let folder = options.folder(roots, Some(index), watch);
    let folder = folder.map_err(|error| Error { message: format!("{error}; nothing was changed"), ..error })?;
    folder.ok_or_else(|| match own {
        Some(_) => Error::input(format!("{dir} was built from a table, so it cannot be synced with a folder")),
        None => Error::input(format!("{dir} has no sets yet; add {} or {}", Setting::Documents, Setting::Images)),
    })
}

/// The ids of those that came from these folders.
fn sets_from_files(index: &Index, roots: &[PathBuf]) -> impl Iterator<Item = String> {
    let name = |root: &PathBuf| {
        let whole = root.canonicalize().unwrap_or_default();
        format!("{}/", root.file_name().or(whole.file_name()).unwrap_or_default().to_string_lossy())
    };
    let names_folders = index.reading().contains_key(NAMES_FOLDERS);
    let prefixes: Vec<String> = if names_folders { roots.iter().map(name).collect() } else { vec![String::new()] };
    let has_file = |id: &str| index.attribute(id, MODIFIED).is_ok_and(|times| times.iter().any(|time| !time.is_null()));
    index.ids().filter(move |id| prefixes.iter().any(|prefix| id.starts_with(prefix)) && has_file(id)).map(String::from)
}

/// Whether the set `id` has just what `files` have. One that cannot be read counts as changed, and is reported later.
fn is_stored(index: &Index, id: &str, files: &[ListedFile], medium: Medium) -> bool {
    let has_paths = || index.texts(id).is_ok_and(|paths| paths.iter().eq(files.iter().map(|file| &file.label)));
    if !index.contains(id) || (medium == Medium::Images && !has_paths()) {
        return false;
    }
    let checksums: Result<Vec<_>, _> =
        files.iter().map(|file| read_file(&file.path).map(|it| Value::Text(checksum(&it)))).collect();
    checksums.is_ok_and(|checksums| has_values(index, id, CHECKSUM, &checksums))
}

/// An index has a single value where all rows have the same.
fn has_values(index: &Index, id: &str, name: &str, values: &[Value]) -> bool {
    match index.attribute(id, name).as_deref() {
        Ok([single]) => values.iter().all(|value| value == single),
        Ok(stored) => stored == values,
        Err(_) => false,
    }
}
