//! How the loops of a search notice that it must stop.
//!
//! A check may read the clock, so loops check by the work that they have done, and not at every set. What cannot be
//! interrupted is one call of a kernel, such as the distance between two sets.

use std::cell::{Cell, OnceCell};

use rayon::prelude::*;

use super::params::Search;
use crate::Error;

/// Products of two coordinates between two checks. They take from ten to a few hundred microseconds, and reading the
/// clock takes a few dozen nanoseconds.
pub(super) const PRODUCTS_PER_CHECK: usize = 1 << 19;

/// The search whose flag and deadline some work obeys, if any.
#[derive(Clone, Copy)]
pub(crate) struct Cancellation<'a>(Option<&'a Search<'a>>);

impl<'a> Cancellation<'a> {
    /// For work that belongs to no search.
    pub const NEVER: Self = Self(None);

    pub fn of(params: &'a Search<'a>) -> Self {
        Self(Some(params))
    }

    pub fn check(self) -> Result<(), Error> {
        self.0.map_or(Ok(()), Search::check_stop)
    }

    /// Does `work` on `rows`, in tasks of `task_len` that threads share, with a check before each. Gives all their
    /// results in order.
    pub fn in_tasks<T: Copy + Send>(
        self,
        rows: &[u32],
        task_len: usize,
        work: impl Fn(&[u32]) -> Result<Vec<T>, Error> + Sync + Send,
    ) -> Result<Vec<T>, Error> {
        let run = |rows: &[u32]| {
            self.check()?;
            work(rows)
        };
        let has_one_thread = rayon::current_num_threads() == 1;
        let has_use_for_tasks = self.0.is_some() || !has_one_thread;
        if rows.len() < 2 * task_len || !has_use_for_tasks {
            return run(rows);
        }
        let parts: Result<Vec<Vec<T>>, Error> = if has_one_thread {
            rows.chunks(task_len).map(run).collect()
        } else {
            rows.par_chunks(task_len).map(run).collect()
        };
        Ok(parts?.concat())
    }
}

/// Counts one thread's work, and checks whenever there has been enough. It starts with a check.
pub(crate) struct WorkMeter<'a> {
    cancellation: Cancellation<'a>,
    products_until_check: Cell<usize>,
    /// What [`allows`](Self::allows) could not return.
    failure: OnceCell<Error>,
}

impl<'a> WorkMeter<'a> {
    pub fn new(cancellation: Cancellation<'a>) -> Self {
        Self { cancellation, products_until_check: Cell::new(0), failure: OnceCell::new() }
    }

    /// Comes before work that costs about as much as these `products`.
    #[inline]
    pub fn spend(&self, products: usize) -> Result<(), Error> {
        let left = self.products_until_check.get();
        if products < left {
            self.products_until_check.set(left - products);
            return Ok(());
        }
        self.check_before(products)
    }

    /// The same for a callback that cannot fail. Once it has said no, it always does, and [`finish`](Self::finish) fails.
    #[inline]
    pub fn allows(&self, products: usize) -> bool {
        if self.failure.get().is_some() {
            return false;
        }
        let Err(error) = self.spend(products) else { return true };
        self.failure.get_or_init(|| error);
        false
    }

    /// Fails if any work was not allowed.
    pub fn finish(self) -> Result<(), Error> {
        self.failure.into_inner().map_or(Ok(()), Err)
    }

    #[cold]
    fn check_before(&self, products: usize) -> Result<(), Error> {
        self.products_until_check.set(PRODUCTS_PER_CHECK.saturating_sub(products));
        self.cancellation.check()
    }
}
