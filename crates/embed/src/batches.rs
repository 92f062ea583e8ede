//! Sharing texts between threads, in batches of like length.

use std::{
    sync::{Arc, Mutex, mpsc},
    thread,
};

use rten::ThreadPool;

use crate::{Watch, network::Network};

/// The tokens in a batch: enough to make good use of each weight, and few enough for the cache.
const TOKENS: usize = 512;

/// A vector for each text, or `None` if `watch` cancelled.
pub(crate) fn run(network: &Network, texts: &[Vec<u32>], watch: Watch<'_>) -> Result<Option<Vec<Vec<f32>>>, String> {
    let mut order: Vec<usize> = (0..texts.len()).collect();
    order.sort_by_key(|&at| std::cmp::Reverse(texts[at].len()));
    let mut batches = Vec::new();
    let mut rest = &order[..];
    while let Some(&longest) = rest.first() {
        let batch_size = (TOKENS / texts[longest].len()).clamp(1, rest.len());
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
                    let tokens: Vec<_> = batch.iter().map(|&at| &texts[at][..]).collect();
                    if sender.send((batch, network.run(&tokens, &pool))).is_err() {
                        break;
                    }
                }
            });
        }
        let mut vectors = vec![Vec::new(); texts.len()];
        let mut done = 0;
        for (batch, result) in results {
            batch.iter().zip(result?).for_each(|(&at, vector)| vectors[at] = vector);
            done += batch.len() as u64;
            if watch(done, texts.len() as u64).is_break() {
                return Ok(None);
            }
        }
        Ok(Some(vectors))
    })
}
