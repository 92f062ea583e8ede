//! Makes this thread's changes to the file system fail, to test what a full disk or a kill leaves behind.

use std::{cell::Cell, io, ops::RangeInclusive};

thread_local! {
    static STEPS: Cell<usize> = const { Cell::new(0) };
    static FAILING: Cell<Option<(usize, usize)>> = const { Cell::new(None) };
}

/// Runs `work`, in which the `failing` steps fail, counted from 0. Also returns the number of steps that it tried.
///
/// Each creation, write, sync, rename and removal is a step. A kill is a failure of one step and all that follow.
pub fn with_failures<T>(failing: RangeInclusive<usize>, work: impl FnOnce() -> T) -> (T, usize) {
    STEPS.set(0);
    FAILING.set(Some(failing.into_inner()));
    let result = work();
    FAILING.set(None);
    (result, STEPS.get())
}

pub(crate) fn inject() -> io::Result<()> {
    let step = STEPS.replace(STEPS.get() + 1);
    match FAILING.get() {
        Some((first, last)) if (first..=last).contains(&step) => Err(io::ErrorKind::StorageFull.into()),
        _ => Ok(()),
    }
}
