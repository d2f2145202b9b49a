//! The `dynhuff` command and the legacy commands.

mod arguments;
mod files;
mod legacy;
mod output;
mod problem;
mod progress;
mod signals;
mod source;
mod study;
mod transfer;
mod weights;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Mode};
pub use legacy::{fgkc, fgkd, fgkz, vitc, vitd, vitter};
use problem::{About, Outcome, Verdict};

/// The `dynhuff` command.
pub fn dynhuff() -> ExitCode {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) => {
            // Not clap's own status, which is the 2 that here means a warning.
            let is_printed = error.print().is_ok();
            return if error.use_stderr() || !is_printed {
                ExitCode::FAILURE
            } else {
                ExitCode::SUCCESS
            };
        }
    };
    let mut verdict = Verdict::new("dynhuff", arguments.quiet);
    let outcome = run(&arguments, &mut verdict);
    verdict.record(outcome);
    verdict.into()
}

fn run(arguments: &Arguments, verdict: &mut Verdict) -> Outcome {
    if let Some(shell) = arguments.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Arguments::command(), "dynhuff", &mut script);
        return std::io::stdout().write_all(&script).about("standard output");
    }
    let options = arguments.options()?;
    match arguments.mode() {
        Mode::Study(study) => study::run(study, arguments, &options),
        Mode::Convert(action) => files::run(action, arguments, &options, verdict),
    }
}
