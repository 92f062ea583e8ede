//! Finding the documents or the pictures under folders.

use std::{
    collections::HashSet,
    fs, io,
    path::{Path, PathBuf},
    time::UNIX_EPOCH,
};

use flyset_documents::Markup;
use flyset_formats::Medium;
use ignore::WalkBuilder;

use crate::{
    Error, Kind, Watch,
    listing::{ListedFile, Listing},
    report,
};

const IMAGE_ENDINGS: [&str; 5] = ["jpg", "jpeg", "jfif", "png", "webp"];

/// With `names_folders`, each id starts with the name of the folder that it is under. A folder that cannot be read is an error.
pub(crate) fn list(roots: &[PathBuf], medium: Medium, names_folders: bool, watch: Watch<'_>) -> Result<Listing, Error> {
    let mut listing = Listing::default();
    let mut prefixes = HashSet::new();
    for root in roots {
        let whole = fs::canonicalize(root).map_err(failure(root))?;
        let name = PathBuf::from(root.file_name().or(whole.file_name()).unwrap_or_default());
        if !prefixes.insert(name.clone()) {
            return Err(Error::input(format!(
                "{}: an earlier input has the same name; give the folder above both",
                root.display()
            )));
        }
        let is_folder = whole.is_dir();
        let files = if is_folder { files_under(root, &whole, &mut listing, watch)? } else { vec![root.clone()] };
        for path in files {
            let inner = if is_folder { path.strip_prefix(root).unwrap_or(&path) } else { &name };
            let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
            let is_wanted = match medium {
                Medium::Documents => Markup::of_ending(&ending).is_some(),
                Medium::Images => IMAGE_ENDINGS.contains(&&*ending) || !is_folder,
            };
            if !is_wanted {
                listing.pass_over(&if ending.is_empty() { "without an ending".into() } else { format!(".{ending}") });
                continue;
            }
            let own = if names_folders && is_folder { name.join(inner) } else { inner.to_owned() };
            let is_at_top = inner.components().count() == 1;
            let set = own.parent().filter(|_| medium == Medium::Images && !is_at_top).unwrap_or(&own);
            let label = if names_folders { std::path::absolute(&path).map_err(failure(&path))? } else { own.clone() };
            let (Some(id), Some(label)) = (with_slashes(set), with_slashes(&label)) else {
                listing.pass_over("whose names are not UTF-8");
                continue;
            };
            let metadata = path.metadata().map_err(failure(&path))?;
            let since_1970 = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
            let modified = since_1970.and_then(|time| time.as_micros().try_into().ok());
            listing.sets.entry(id).or_default().push(ListedFile { path, label, modified, len: metadata.len() });
        }
    }
    Ok(listing)
}

/// In order, without those that are hidden or ignored. `whole` is the same folder without links.
fn files_under(root: &Path, whole: &Path, listing: &mut Listing, watch: Watch<'_>) -> Result<Vec<PathBuf>, Error> {
    // The rules of folders above hold only within a repository, as for git.
    let is_in_repository = whole.ancestors().any(|folder| folder.join(".git").exists());
    let mut walk = WalkBuilder::new(root);
    walk.git_global(false).require_git(is_in_repository).parents(is_in_repository).sort_by_file_name(Ord::cmp);
    let mut files = Vec::new();
    let mut unvisited = HashSet::new();
    for entry in walk.build() {
        report(watch, "reading", 0, 0)?;
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => match error.io_error() {
                Some(cause) => return Err(Error { kind: Kind::Io(cause.kind()), message: error.to_string() }),
                // Git passes over a rule that it cannot parse, too.
                None => continue,
            },
        };
        let path = entry.path();
        unvisited.remove(path);
        if entry.depth() == 0 || entry.file_type().is_some_and(|kind| kind.is_dir()) {
            for child in fs::read_dir(path).map_err(failure(path))? {
                unvisited.insert(child.map_err(failure(path))?.path());
            }
        } else if path.is_file() {
            files.push(path.to_owned());
        } else {
            listing.pass_over(if entry.path_is_symlink() { "links to folders or to nothing" } else { "special" });
        }
    }
    for path in unvisited {
        let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        listing.pass_over(if is_hidden { "hidden" } else { "ignored" });
    }
    Ok(files)
}

fn with_slashes(path: &Path) -> Option<String> {
    Some(path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/"))
}

fn failure(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error { kind: Kind::Io(error.kind()), message: format!("{}: {error}", path.display()) }
}
