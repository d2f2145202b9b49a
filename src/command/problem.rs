//! Messages and exit statuses: 0 for success, 1 for an error, 2 for a warning, as in gzip.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use super::signals;
use crate::Error;

pub(super) type Outcome<T = ()> = Result<T, Problem>;

pub(super) enum Problem {
    Error(String),
    /// The output is whole, and is kept.
    Warning(String),
    /// Nobody is reading the output any more.
    ClosedPipe,
}

impl Problem {
    pub fn new(subject: impl Display, cause: impl Display) -> Self {
        Self::Error(format!("{subject}: {cause}"))
    }
}

/// The library's message, with the flag that would help.
fn explain(error: Error) -> String {
    let hint = match error {
        Error::LengthRequired => " (use --length)",
        Error::WeightsRequired => " (use --weights)",
        Error::UnknownFormat => " (raw and v data have none, and need --format)",
        _ => "",
    };
    format!("{error}{hint}")
}

/// An error in the options, which is about no file.
impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self::Error(explain(error))
    }
}

/// Names the file that an error is about.
pub(super) trait About<T> {
    fn about(self, subject: impl Display) -> Outcome<T>;
}

impl<T> About<T> for io::Result<T> {
    fn about(self, subject: impl Display) -> Outcome<T> {
        self.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Problem::ClosedPipe,
            _ => Problem::new(
                subject,
                error.to_string().split(" (os error").next().unwrap_or_default(),
            ),
        })
    }
}

impl<T> About<T> for crate::Result<T> {
    fn about(self, subject: impl Display) -> Outcome<T> {
        self.map_err(|error| Problem::new(subject, explain(error)))
    }
}

/// A file name that is safe to print: it cannot break a line or steer a terminal.
pub(super) fn printable(path: &Path) -> String {
    let escape = |letter: char| {
        if letter.is_control() { letter.escape_default().to_string() } else { letter.to_string() }
    };
    path.to_string_lossy().chars().map(escape).collect()
}

/// Reports problems, and remembers the worst.
pub(super) struct Verdict {
    program: &'static str,
    is_quiet: bool,
    has_error: bool,
    has_warning: bool,
}

impl Verdict {
    pub fn new(program: &'static str, is_quiet: bool) -> Self {
        Self { program, is_quiet, has_error: false, has_warning: false }
    }

    pub fn record(&mut self, outcome: Outcome) {
        match outcome {
            Ok(()) => {}
            Err(Problem::ClosedPipe) => signals::die_of(signal_hook::consts::SIGPIPE),
            Err(Problem::Error(message)) => {
                self.has_error = true;
                say(format_args!("{}: {message}", self.program));
            }
            Err(Problem::Warning(message)) => {
                self.has_warning = true;
                if !self.is_quiet {
                    say(format_args!("{}: warning: {message}", self.program));
                }
            }
        }
    }
}

impl From<Verdict> for ExitCode {
    fn from(verdict: Verdict) -> Self {
        Self::from(if verdict.has_error { 1 } else { 2 * u8::from(verdict.has_warning) })
    }
}

/// `eprintln!`, but a closed standard error is no reason to panic.
pub(super) fn say(line: impl Display) {
    _ = writeln!(io::stderr(), "{line}");
}
