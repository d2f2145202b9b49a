//! Messages, and the exit status: 0 for success, 1 for an error and 2 for a warning, as in gzip.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

use super::descriptor::Descriptor;
use super::error::{CommandError, Context, Result};
use super::os::signals::Signal;
use super::os::{descriptors, files};
use crate::internal::Sink;

/// Prints errors and warnings, and remembers the worst for the exit status.
pub(super) struct Reporter {
    program: &'static str,
    pub is_quiet: bool,
    has_error: bool,
    has_warning: bool,
}

impl Reporter {
    pub fn new(program: &'static str) -> Self {
        Self { program, is_quiet: false, has_error: false, has_warning: false }
    }

    pub fn record(&mut self, result: Result<()>) {
        match result {
            Ok(()) => {}
            // There is no point in going on with other inputs.
            Err(CommandError::ClosedPipe(message)) => match Signal::of_broken_pipe() {
                Some(signal) => signal.end_process(),
                None => {
                    print_to_standard_error(format_args!("{}: {message}", self.program));
                    std::process::exit(1)
                }
            },
            Err(CommandError::Message(message)) => {
                self.has_error = true;
                print_to_standard_error(format_args!("{}: {message}", self.program));
            }
        }
    }

    /// For something that went wrong, although the output is complete.
    pub fn warn(&mut self, message: impl Display) {
        self.has_warning = true;
        self.note(format_args!("warning: {message}"));
    }

    /// For something that the user may not have meant. The exit status does not change.
    pub fn note(&self, message: impl Display) {
        if !self.is_quiet {
            print_to_standard_error(format_args!("{}: {message}", self.program));
        }
    }

    pub fn exit_code(&self) -> ExitCode {
        if self.has_error {
            ExitCode::FAILURE
        } else if self.has_warning {
            ExitCode::from(2)
        } else {
            ExitCode::SUCCESS
        }
    }
}

/// Prints a line. If that fails, there is nowhere left to say so.
pub(super) fn print_to_standard_error(line: impl Display) {
    let line = format!("{line}\n");
    match descriptors::standard_error() {
        Ok(file) if !is_windows_console(&file) => _ = write_and_close(file, line.as_bytes()),
        // There may be no descriptor left to make a copy with.
        _ => _ = io::Write::write_all(&mut io::stderr(), line.as_bytes()),
    }
}

/// Writes to standard output.
pub(super) fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let file = descriptors::standard_output().context("standard output")?;
    if is_windows_console(&file) {
        return io::Write::write_all(&mut io::stdout(), text.as_ref()).context("standard output");
    }
    write_and_close(file, text.as_ref()).context("standard output")
}

/// It shows any character only if it is given UTF-16, which the standard library's streams do.
fn is_windows_console(file: &File) -> bool {
    cfg!(windows) && file.is_terminal()
}

fn write_and_close(file: File, mut bytes: &[u8]) -> io::Result<()> {
    let mut descriptor = Descriptor(file);
    descriptor.write_all(&mut bytes)?;
    files::close(descriptor.0)
}
