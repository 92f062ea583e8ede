//! Makes this thread's changes to the file system fail, to test what a full disk or a kill leaves behind.

use std::{
    cell::{Cell, RefCell},
    io,
    ops::RangeInclusive,
};

thread_local! {
    static STEPS: Cell<usize> = const { Cell::new(0) };
    static ACTIONS: RefCell<Option<Vec<&'static str>>> = const { RefCell::new(None) };
    static FAILING: Cell<Option<(usize, usize)>> = const { Cell::new(None) };
}

/// Runs `work`, in which the `failing` steps fail, counted from 0. Also returns the number of steps that it tried.
///
/// Each creation, write, truncation, sync, rename and removal is a step. A kill is a failure of one step and all that follow.
pub fn with_failures<T>(failing: RangeInclusive<usize>, work: impl FnOnce() -> T) -> (T, usize) {
    STEPS.set(0);
    FAILING.set(Some(failing.into_inner()));
    let result = work();
    FAILING.set(None);
    (result, STEPS.get())
}

/// Runs `work`, and also returns what each of its steps did. Unstable: for flyset's own crates.
#[doc(hidden)]
pub fn with_actions<T>(work: impl FnOnce() -> T) -> (T, Vec<&'static str>) {
    ACTIONS.set(Some(Vec::new()));
    let result = work();
    (result, ACTIONS.take().unwrap_or_default())
}

pub(crate) fn inject(action: &'static str) -> io::Result<()> {
    ACTIONS.with_borrow_mut(|actions| actions.iter_mut().for_each(|actions| actions.push(action)));
    let step = STEPS.replace(STEPS.get() + 1);
    match FAILING.get() {
        Some((first, last)) if (first..=last).contains(&step) => Err(io::ErrorKind::StorageFull.into()),
        _ => Ok(()),
    }
}
