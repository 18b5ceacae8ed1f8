//! The progress bar and Ctrl-C.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::Context;

/// Work that takes less than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// The exit status that shells give for Ctrl-C.
const INTERRUPTED: i32 = 130;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A context whose work is shown on a terminal, and which Ctrl-C cancels. A second Ctrl-C ends the process.
pub struct Terminal {
    pub context: Arc<Context>,
    bar: ProgressBar,
}

impl Terminal {
    pub fn watching(mut context: Context) -> Self {
        let bar = ProgressBar::with_draw_target(Some(1000), ProgressDrawTarget::hidden());
        if std::io::stderr().is_terminal() {
            let bar = bar.clone().with_style(
                ProgressStyle::with_template("{bar:40} {percent}% {elapsed} {msg}")
                    .unwrap_or_else(|_| ProgressStyle::default_bar()),
            );
            context.set_progress(move |share| {
                if bar.is_hidden() && bar.elapsed() > PATIENCE {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                }
                bar.set_position((1000.0 * share) as u64);
                true
            });
        }
        let context = Arc::new(context);
        let watched = Arc::downgrade(&context);
        // Without the handler, Ctrl-C simply ends the process.
        let _ = ctrlc::set_handler(move || match watched.upgrade() {
            Some(context) if !IS_INTERRUPTED.swap(true, Ordering::Relaxed) => context.cancel(),
            _ => std::process::exit(INTERRUPTED),
        });
        Self { context, bar }
    }

    /// Names the stage that the bar shows from now on.
    pub fn begin(&self, stage: &'static str) {
        self.bar.set_position(0);
        self.bar.set_message(stage);
    }

    pub fn is_interrupted(&self) -> bool {
        is_interrupted()
    }
}

pub fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
