//! The indexes that are served, by name.

use std::{
    collections::HashMap,
    fs, io,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock},
    time::Duration,
};

use flyset::{Index, IndexWriter, LiveIndex, LiveOptions};

use crate::{
    StartError,
    error::{Code, Failure, Result, invalid},
    pool::Task,
};

/// Every file of an index ends so, and the name of its folder may.
const ENDING: &str = ".flyset";
const MANIFEST: &str = "manifest.flyset";
const LONGEST_NAME: usize = 128;
/// How long a write waits while another process has the index.
const LOCK_WAIT: Duration = Duration::from_secs(5);

pub(crate) struct Catalog {
    root: PathBuf,
    /// The name of the one index that is served, if it is not all of the folder.
    only: Option<String>,
    open: Mutex<HashMap<String, Arc<Served>>>,
    /// Held while an index is made or removed.
    changing: Mutex<()>,
}

pub(crate) struct Served {
    pub name: String,
    live: LiveIndex,
    /// Each write holds it for reading, so that none lands in a later index of the same name.
    is_removed: RwLock<bool>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn unknown(name: &str) -> Failure {
    Code::UnknownIndex.because(format!("there is no index {name:?}"))
}

fn failed(action: &'static str) -> impl Fn(io::Error) -> Failure {
    move |error| Code::Internal.because(format!("cannot {action}: {error}"))
}

/// Whether it names something in the folder itself, which is not hidden.
fn stays_in_folder(name: &str) -> bool {
    let is_plain = |letter: char| !letter.is_control() && !"/\\:".contains(letter);
    (1..=LONGEST_NAME).contains(&name.len()) && !name.starts_with('.') && name.chars().all(is_plain)
}

impl Served {
    /// Runs `change`, which is given the writer once it has its turn.
    pub fn write<T>(&self, task: &Task, change: impl FnOnce(IndexWriter) -> Result<T>) -> Result<T> {
        let is_removed = self.is_removed.read().unwrap_or_else(PoisonError::into_inner);
        if *is_removed {
            return Err(unknown(&self.name));
        }
        change(self.live.writer_with(|| task.goes_on())?)
    }
}

impl Catalog {
    pub fn new(folder: &Path, may_make: bool) -> std::result::Result<Self, StartError> {
        if may_make {
            fs::create_dir_all(folder).map_err(StartError::io(folder.display()))?;
        }
        let whole = folder.canonicalize().map_err(StartError::io(folder.display()))?;
        fs::read_dir(&whole).map_err(StartError::io(folder.display()))?;
        let (root, only) = match (whole.parent(), whole.file_name().and_then(|name| name.to_str())) {
            _ if !whole.join(MANIFEST).exists() => (whole.clone(), None),
            (Some(parent), Some(name)) if stays_in_folder(name) => (parent.to_owned(), Some(name.to_owned())),
            _ => {
                return Err(StartError(format!(
                    "{}: this name cannot stand in an address; rename it",
                    whole.display()
                )));
            }
        };
        Ok(Self { root, only, open: Mutex::default(), changing: Mutex::default() })
    }

    /// `message` without the path of the folder, which is no client's affair.
    pub fn conceal(&self, message: &str) -> String {
        message.replace(&*self.root.join("").to_string_lossy(), "")
    }

    /// In order.
    pub fn names(&self) -> Result<Vec<String>> {
        if let Some(name) = &self.only {
            return Ok(vec![name.clone()]);
        }
        let entries = fs::read_dir(&self.root).map_err(failed("list the indexes"))?.flatten();
        let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        names.retain(|name| self.has(name));
        names.sort();
        Ok(names)
    }

    fn has(&self, name: &str) -> bool {
        stays_in_folder(name)
            && self.only.as_ref().is_none_or(|only| only == name)
            && self.root.join(name).join(MANIFEST).exists()
    }

    /// The name of its folder, which may have the usual ending as well.
    fn resolve(&self, name: &str) -> Result<String> {
        let names = [name.to_owned(), format!("{name}{ENDING}")];
        names.into_iter().find(|own| stays_in_folder(name) && self.has(own)).ok_or_else(|| unknown(name))
    }

    /// With its latest state. One that fails is opened anew by the next request.
    pub fn get(&self, name: &str) -> Result<(Arc<Served>, Index)> {
        let known = lock(&self.open).get(name).cloned();
        if let Some(served) = known {
            match served.live.snapshot() {
                Ok(index) => return Ok((served, index)),
                Err(_) => _ = lock(&self.open).remove(name),
            }
        }
        let own = self.resolve(name)?;
        if own != name {
            return self.get(&own);
        }
        let index = Index::open(self.root.join(name))?;
        let live = LiveIndex::new(index.clone(), &LiveOptions::new().wait(LOCK_WAIT));
        let new = Arc::new(Served { name: own.clone(), live, is_removed: false.into() });
        Ok((lock(&self.open).entry(own).or_insert(new).clone(), index))
    }

    /// `make` is given the folder for it.
    pub fn create(&self, name: &str, make: impl FnOnce(&Path) -> Result<Index>) -> Result<Index> {
        self.require_folder()?;
        let is_simple = |letter: char| letter.is_ascii_alphanumeric() || "-_.".contains(letter);
        if !stays_in_folder(name) || !name.chars().all(is_simple) || name.starts_with(['-', '_']) {
            return Err(invalid(format!(
                "the name {name:?} must be up to {LONGEST_NAME} ASCII letters, digits, '-', '_' and '.', and start with a letter or a digit"
            )));
        }
        let _changing = lock(&self.changing);
        let dir = self.root.join(name);
        if self.resolve(name).is_ok() || dir.symlink_metadata().is_ok() {
            return Err(Code::IndexExists.because(format!("the name {name:?} is taken")));
        }
        lock(&self.open).remove(name);
        make(&dir)
    }

    /// A damaged one can be removed too.
    pub fn remove(&self, name: &str, task: &Task) -> Result<()> {
        self.require_folder()?;
        let _changing = lock(&self.changing);
        let name = self.resolve(name)?;
        let dir = self.root.join(&name);
        let mut entries = fs::read_dir(&dir).map_err(failed("read the index"))?.flatten();
        if let Some(entry) = entries.find(|entry| !entry.file_name().to_string_lossy().contains(ENDING)) {
            return Err(invalid(format!("the folder of {name:?} also holds {:?}, so it stays", entry.file_name())));
        }
        let served = self.get(&name).ok().map(|(served, _)| served);
        let mut is_removed = served.as_ref().map(|it| it.is_removed.write().unwrap_or_else(PoisonError::into_inner));
        // No other process is in the middle of a commit while this writer lasts.
        let writer = served.as_ref().map(|it| it.live.writer_with(|| task.goes_on())).transpose()?;
        let bin =
            tempfile::Builder::new().prefix(".removed-").tempdir_in(&self.root).map_err(failed("remove the index"))?;
        fs::rename(&dir, bin.path().join(&name)).map_err(failed("remove the index"))?;
        is_removed.iter_mut().for_each(|is_removed| **is_removed = true);
        drop(writer);
        served.iter().for_each(|served| served.live.stop_background());
        lock(&self.open).remove(&name);
        flyset_ingest::sync_folder(&self.root).map_err(failed("remove the index"))
    }

    fn require_folder(&self) -> Result<()> {
        match self.only {
            Some(_) => Err(Code::ReadOnly.because("this server has one index; serve a folder to make and remove them")),
            None => Ok(()),
        }
    }
}
