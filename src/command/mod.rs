//! The `dynhuff` command and the legacy commands.

// Each module uses only those before it. First come the system, names and messages.
mod os;

mod names;

mod error;

mod descriptor;

mod report;
mod size;

// Inputs and outputs.
mod interrupt;

mod pause;
mod progress;

mod input;

mod temporary;

mod output;

mod tail;
mod transfer;

// The command line.
mod alphabet;
mod level;
mod text;

mod model;
mod weights;

mod arguments;

mod walk;

// The modes.
mod analysis;
mod legacy;
mod list;
mod logs;

mod decoding;
mod train_model;

mod convert;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Mode};
use error::{Context, Result};
pub use legacy::legacy;
use report::Reporter;

/// What every command does before Rust's runtime starts.
#[cfg(unix)]
pub extern "C" fn before_main() {
    os::descriptors::reserve_closed_standard_streams();
    os::signals::set_up();
}

/// The `dynhuff` command.
pub fn dynhuff() -> ExitCode {
    if let Some(status) = legacy::run_if_linked() {
        return status;
    }
    let mut reporter = Reporter::new("dynhuff");
    let result = match Arguments::try_parse() {
        Ok(arguments) => run(&arguments.with_implied_flags(), &mut reporter),
        Err(error) if error.use_stderr() => {
            _ = error.print();
            // clap's own status is 2, which here means a warning.
            return ExitCode::FAILURE;
        }
        Err(help) => print_help(&help),
    };
    reporter.record(result);
    reporter.exit_code()
}

/// Prints the help or the version. clap prints it only where it adds colour, since it would not
/// notice a closed output.
fn print_help(help: &clap::Error) -> Result<()> {
    if std::io::stdout().is_terminal() {
        return help.print().context("standard output");
    }
    report::print(help.to_string())
}

fn run(arguments: &Arguments, reporter: &mut Reporter) -> Result<()> {
    reporter.is_quiet = arguments.quiet;
    if let Some(shell) = arguments.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Arguments::command(), "dynhuff", &mut script);
        return report::print(script);
    }
    let mut options = arguments.options()?;
    if let Some(path) = &arguments.weights {
        options.weights(weights::read(path, reporter)?);
    }
    for path in &arguments.dictionary {
        options.add_dictionary(&model::read_dictionary(path, reporter)?);
    }
    match arguments.mode() {
        Mode::Analyse(analysis) => analysis::run(analysis, arguments, &options, reporter),
        Mode::TrainModel => train_model::run(arguments, reporter),
        Mode::Convert(action) => convert::run(action, arguments, &options, reporter),
    }
}
