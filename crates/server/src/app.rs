//! What all requests share.

use std::{sync::Arc, thread};

use axum::response::Response;
use serde::Serialize;
use tokio::sync::Semaphore;

use crate::{
    Config, StartError,
    catalog::Catalog,
    error::{Code, Failure, Result, json},
    metrics::Metrics,
    pool::{self, Pool, Staff, Task},
};

/// Writers mostly wait for the disk, and those that wait together share a sync.
const WRITERS: usize = 32;
/// A write may have to embed its sets, and so gets so many times the limit of a search.
pub(crate) const WRITE_TIMEOUTS: u32 = 10;
/// The largest bodies that may be in memory at once.
const MOST_BODIES: usize = 8;

pub(crate) struct App {
    pub config: Config,
    pub metrics: Metrics,
    /// A permit for each KiB of bodies.
    pub body_room: Arc<Semaphore>,
    readers: Pool,
    writers: Pool,
    catalog: Arc<Catalog>,
}

/// Shows that a request may write. Only the guard makes one.
#[derive(Clone, Copy)]
pub(crate) struct MayWrite;

impl App {
    pub fn new(config: Config) -> std::result::Result<Self, StartError> {
        let cannot_start = || StartError::io("cannot start threads");
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let readers = Staff { threads: config.threads, eager: cores };
        let writers = Staff { threads: WRITERS, eager: WRITERS };
        Ok(Self {
            catalog: Catalog::new(&config.folder, !config.is_read_only)?.into(),
            readers: Pool::new(readers, config.timeout, pool::work_alone).map_err(cannot_start())?,
            writers: Pool::new(writers, config.timeout * WRITE_TIMEOUTS, pool::give_way).map_err(cannot_start())?,
            body_room: Semaphore::new(MOST_BODIES * config.most_body_bytes.div_ceil(1024)).into(),
            metrics: Metrics::new(),
            config,
        })
    }

    /// Replies with the JSON of what `work` gives.
    pub async fn read<T: Serialize>(
        &self,
        work: impl FnOnce(&Catalog, &Task) -> Result<T> + Send + 'static,
    ) -> Result<Response> {
        self.run(&self.readers, work).await
    }

    pub async fn write<T: Serialize>(
        &self,
        _: MayWrite,
        work: impl FnOnce(&Catalog, &Task) -> Result<T> + Send + 'static,
    ) -> Result<Response> {
        self.run(&self.writers, work).await
    }

    async fn run<T: Serialize>(
        &self,
        pool: &Pool,
        work: impl FnOnce(&Catalog, &Task) -> Result<T> + Send + 'static,
    ) -> Result<Response> {
        let catalog = self.catalog.clone();
        let reply = move |task: &Task| {
            serde_json::to_vec(&work(&catalog, task)?).map_err(|error| Code::Internal.because(error))
        };
        pool.run(reply).await.map(json).map_err(|failure| {
            // These speak of the server's own files alone.
            if matches!(failure.code, Code::Internal | Code::DiskFull) {
                (self.config.log)(&format!("error: {}", failure.message));
            }
            Failure { message: self.catalog.conceal(&failure.message), ..failure }
        })
    }
}
