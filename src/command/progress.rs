//! A progress bar on a terminal, for work that turns out to be long.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

/// Work that takes less time than this shows no bar.
const DELAY: Duration = Duration::from_millis(500);

pub(super) struct Progress {
    started: Instant,
    bar: ProgressBar,
}

impl Progress {
    /// `None` unless standard error is a terminal.
    pub fn new(name: &str, size: Option<u64>) -> Option<Self> {
        if !std::io::stderr().is_terminal() {
            return None;
        }
        let template = match size {
            Some(_) => "{msg} [{wide_bar}] {percent:>3}% {decimal_bytes_per_sec:>12} {eta:>4}",
            None => "{msg} {decimal_bytes} {decimal_bytes_per_sec}",
        };
        let bar = ProgressBar::with_draw_target(size, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).ok()?.progress_chars("=> "))
            .with_message(name.to_owned())
            .with_finish(ProgressFinish::AndClear);
        Some(Self { started: Instant::now(), bar })
    }

    pub fn advance(&self, bytes: u64) {
        if self.bar.is_hidden() && self.started.elapsed() > DELAY {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(bytes);
    }
}
