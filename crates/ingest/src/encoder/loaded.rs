//! The models that this process has loaded, so that each is loaded once.

use std::{
    fs,
    path::Path,
    process,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU32, Ordering::SeqCst},
    },
    thread,
    time::Duration,
};

use flyset_embed::{Embedder, Error, ModelOptions};

use crate::{Event, Watch};

/// Each may take gigabytes. Past so many, the one that was used longest ago is let go.
const MOST_MODELS: usize = 4;
/// How often a thread looks whether another has finished loading.
const TICK: Duration = Duration::from_millis(10);

/// Each with the ways in which it has been asked for. The last was used last.
static LOADED: Mutex<Vec<(Vec<String>, Arc<Embedder>)>> = Mutex::new(Vec::new());
/// The process in which a thread is loading one, or 0. A lock would stay held in a child that was forked meanwhile.
static LOADER: AtomicU32 = AtomicU32::new(0);

struct Turn;

impl Drop for Turn {
    fn drop(&mut self) {
        LOADER.store(0, SeqCst);
    }
}

/// What tells one loaded model from another. `runs_graph` is as [`ModelOptions::as_graph`] takes it.
pub(super) fn identity(name: &str, checksum: &str, pooling: &str, token_limit: usize, runs_graph: bool) -> String {
    format!("{name:?} {checksum} {pooling} {token_limit} {runs_graph}")
}

/// The model that `options` name `name`. If an index has recorded its `identity`, no file is looked at again.
pub(super) fn load(
    options: &ModelOptions,
    name: &str,
    recorded: Option<String>,
    runs_graph: bool,
    watch: Watch<'_>,
) -> Result<Arc<Embedder>, Error> {
    if let Some(embedder) = recorded.and_then(|identity| find(&identity)) {
        return Ok(embedder);
    }
    let request = format!("{options:?} {:?} {}", std::path::absolute(name).ok(), state_of(Path::new(name), 2));
    let _turn = loop {
        if let Some(embedder) = find(&request) {
            return Ok(embedder);
        }
        if LOADER.swap(process::id(), SeqCst) != process::id() {
            break Turn;
        }
        if watch(Event::Progress("waiting", 0, 0)).is_break() {
            return Err(Error::Cancelled);
        }
        thread::sleep(TICK);
    };
    let embedder = Embedder::load_with(options, |done, total| watch(Event::Progress("downloading", done, total)))?;
    let pooling = embedder.pooling().to_string();
    let own = identity(embedder.name(), embedder.checksum(), &pooling, embedder.token_limit(), runs_graph);
    let embedder = Arc::new(embedder);
    let mut loaded = all();
    loaded.retain(|(keys, _)| !keys.contains(&own));
    loaded.push((vec![request, own], embedder.clone()));
    if loaded.len() > MOST_MODELS {
        loaded.remove(0);
    }
    Ok(embedder)
}

fn all() -> MutexGuard<'static, Vec<(Vec<String>, Arc<Embedder>)>> {
    LOADED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn find(key: &String) -> Option<Arc<Embedder>> {
    let mut loaded = all();
    let at = loaded.iter().position(|(keys, _)| keys.contains(key))?;
    loaded[at..].rotate_left(1);
    loaded.last().map(|(_, embedder)| embedder.clone())
}

/// The names, sizes and times of the files down to this `depth`, which show that a model's folder has changed.
fn state_of(folder: &Path, depth: usize) -> String {
    let describe = |entry: fs::DirEntry| {
        let facts = entry.path().metadata().map(|it| (it.len(), it.modified().ok())).ok();
        format!("{:?} {facts:?} {}", entry.file_name(), state_of(&entry.path(), depth - 1))
    };
    if depth == 0 {
        String::new()
    } else {
        fs::read_dir(folder).into_iter().flatten().flatten().map(describe).collect()
    }
}
