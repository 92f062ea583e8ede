//! Sharing items between threads, in batches of like length.

use std::{
    sync::{Arc, Mutex, mpsc},
    thread,
};

use rten::ThreadPool;

use crate::{Prepared, Watch, network::Network};

/// The tokens in a batch: enough to make good use of each weight, and few enough for the cache.
const TOKENS: usize = 512;

/// Makes an item's vectors from those of its tokens.
pub(crate) type Finish<'a> = &'a (dyn Fn(&Prepared, &[f32]) -> Result<Vec<f32>, String> + Sync);

/// The vectors of each item, or `None` if `watch` cancelled.
pub(crate) fn run(
    network: &Network,
    items: &[Prepared],
    finish: Finish<'_>,
    watch: Watch<'_>,
) -> Result<Option<Vec<Vec<f32>>>, String> {
    let run_batch = &|batch: &[usize], pool: &Arc<ThreadPool>| -> Result<Vec<Vec<f32>>, String> {
        let own: Vec<_> = batch.iter().map(|&at| &items[at]).collect();
        network.run(&own, pool)?.iter().zip(own).map(|(states, item)| finish(item, states)).collect()
    };
    let mut order: Vec<usize> = (0..items.len()).collect();
    order.sort_by_key(|&at| std::cmp::Reverse(network.tokens(&items[at])));
    let mut batches = Vec::new();
    let mut rest = &order[..];
    while let Some(&longest) = rest.first() {
        let batch_size = (TOKENS / network.tokens(&items[longest])).clamp(1, rest.len());
        batches.extend(rest.split_off(..batch_size));
    }
    // A thread with a batch of its own never waits for another. Only spare threads share one.
    let threads = rayon::current_num_threads();
    let workers = threads.min(batches.len());
    let queue = &Mutex::new(batches.into_iter());
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for sender in vec![sender; workers] {
            scope.spawn(move || {
                let pool = Arc::new(ThreadPool::with_num_threads(threads / workers));
                while let Some(batch) = queue.lock().ok().and_then(|mut queue| queue.next()) {
                    if sender.send((batch, run_batch(batch, &pool))).is_err() {
                        break;
                    }
                }
            });
        }
        let mut vectors = vec![Vec::new(); items.len()];
        let mut done = 0;
        for (batch, result) in results {
            batch.iter().zip(result?).for_each(|(&at, vector)| vectors[at] = vector);
            done += batch.len() as u64;
            if watch(done, items.len() as u64).is_break() {
                return Ok(None);
            }
        }
        Ok(Some(vectors))
    })
}
