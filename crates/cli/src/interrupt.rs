//! Turns Ctrl-C and SIGTERM into an error, so that destructors remove what was half written.

use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
};

use anyhow::{Result, anyhow};
use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag,
};

#[derive(Debug, thiserror::Error)]
#[error("interrupted; no index was changed")]
pub struct Interrupted {
    signal: usize,
}

impl Interrupted {
    /// What a shell reports for a process that the signal killed.
    pub fn exit_code(&self) -> u8 {
        128 + self.signal as u8
    }
}

/// Shared with the handlers, which cannot be removed again without leaving the signals ignored.
struct Flags {
    /// While this is set, a signal ends the process as if it had no handler.
    is_fatal: Arc<AtomicBool>,
    /// The last signal, or 0.
    caught: Arc<AtomicUsize>,
}

impl Flags {
    fn install() -> std::io::Result<Self> {
        let flags = Self { is_fatal: Arc::new(true.into()), caught: Arc::default() };
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, flags.is_fatal.clone())?;
            flag::register_usize(signal, flags.caught.clone(), signal as usize)?;
        }
        Ok(flags)
    }
}

/// While this lives, a signal is only noted. Make it before anything that needs cleaning up, so that it is dropped last.
pub struct Signals(&'static Flags);

impl Signals {
    pub fn defer() -> Result<Self> {
        static FLAGS: OnceLock<std::io::Result<Flags>> = OnceLock::new();
        let flags =
            FLAGS.get_or_init(Flags::install).as_ref().map_err(|error| anyhow!("cannot catch Ctrl-C: {error}"))?;
        flags.caught.store(0, SeqCst);
        flags.is_fatal.store(false, SeqCst);
        Ok(Self(flags))
    }

    pub fn check(&self) -> Result<(), Interrupted> {
        match self.0.caught.load(SeqCst) {
            0 => Ok(()),
            signal => Err(Interrupted { signal }),
        }
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        self.0.is_fatal.store(true, SeqCst);
    }
}
