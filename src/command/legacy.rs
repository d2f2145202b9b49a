//! `fgkc`, `fgkd`, `fgkz`, `vitc`, `vitd` and `vitter`, with the originals' arguments.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::error::{CommandError, Context, Result};
use super::input::InputFile;
use super::names::{printable, suffix_of, with_suffix, without_suffix};
use super::os::descriptors::NamedDescriptor;
use super::os::files::{self, Access};
use super::output::{CreateOptions, OutputFile, ProtectedFiles};
use super::report::Reporter;
use super::transfer::{self, Tail};
use crate::internal::Input;
use crate::{Decoder, Encoder, Format, Options};

#[derive(Clone, Copy)]
enum Action {
    Compress(Format),
    /// With `None`, the format is recognised from the header.
    Decompress(Option<Format>),
}

/// What a command line asks for.
struct Request {
    action: Action,
    input: PathBuf,
    output: PathBuf,
}

// The originals write the length as a C `long`, which has 32 bits on Windows.
const FGKC_FORMAT: Format = if cfg!(windows) { Format::Fgk32 } else { Format::Fgk };
const VITC_FORMAT: Format = if cfg!(windows) { Format::Vtr32 } else { Format::Vtr };

/// Runs the legacy command of this name, if there is one.
pub fn legacy(name: &str) -> Option<ExitCode> {
    Some(match name {
        "fgkc" => run_with_in_and_out("fgkc", Action::Compress(FGKC_FORMAT)),
        "fgkd" => run_with_in_and_out("fgkd", Action::Decompress(None)),
        "vitc" => run_with_in_and_out("vitc", Action::Compress(VITC_FORMAT)),
        "vitd" => run_with_in_and_out("vitd", Action::Decompress(None)),
        "fgkz" => fgkz(),
        "vitter" => vitter(),
        _ => return None,
    })
}

/// Runs a legacy command if the program was started through a link that has its name. A user's own
/// link, under any name, may lead to that one.
pub(super) fn run_if_linked() -> Option<ExitCode> {
    let mut program = PathBuf::from(std::env::args_os().next()?);
    if program.components().count() == 1 {
        let name = program.to_str()?;
        if name == "dynhuff" {
            return None;
        }
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let mut candidates = std::env::split_paths(&folders).map(|folder| folder.join(name));
        program = candidates.find(|path| path.is_file()).unwrap_or(program);
    }
    files::link_chain(&program).iter().rev().find_map(|link| legacy(link.file_name()?.to_str()?))
}

/// `fgkz c|d IN OUT`
fn fgkz() -> ExitCode {
    let usage = || CommandError::usage("usage: fgkz c|d IN OUT");
    run("fgkz", |arguments| {
        let [mode, input, output] = arguments.try_into().map_err(|_| usage())?;
        let action = match mode.as_os_str().as_encoded_bytes().first() {
            Some(b'c' | b'C') => Action::Compress(Format::Fgk),
            Some(b'd' | b'D') => Action::Decompress(None),
            _ => return Err(usage()),
        };
        Ok(Request { action, input: only_match(&input)?, output })
    })
}

/// `vitter -c FILE` or `vitter -d FILE.v`
fn vitter() -> ExitCode {
    let usage = || CommandError::usage("usage: vitter -c FILE | -d FILE.v");
    run("vitter", |arguments| {
        let [mode, input] = arguments.try_into().map_err(|_| usage())?;
        let input = only_match(&input)?;
        let (action, output) = match mode.to_str() {
            Some("-c") => (Action::Compress(Format::V), with_suffix(&input, &suffix_of(Format::V))),
            Some("-d") => (Action::Decompress(Some(Format::V)), restored_name(&input)?),
            _ => return Err(usage()),
        };
        Ok(Request { action, input, output })
    })
}

/// `DIR/NAME.v` becomes `DIR/deVitter_NAME`.
fn restored_name(input: &Path) -> Result<PathBuf> {
    let Some(original) = without_suffix(input, &suffix_of(Format::V)) else {
        return Err(CommandError::new(printable(input), "the name does not end in .v"));
    };
    let mut name = OsString::from("deVitter_");
    name.push(original.file_name().unwrap_or_default());
    Ok(input.with_file_name(name))
}

fn run_with_in_and_out(program: &'static str, action: Action) -> ExitCode {
    run(program, |arguments| match <[PathBuf; 2]>::try_from(arguments) {
        Ok([input, output]) => Ok(Request { action, input: only_match(&input)?, output }),
        Err(_) => Err(CommandError::usage(format!("usage: {program} IN OUT"))),
    })
}

/// Only IN may have wildcards, so that a second match is never taken for OUT.
fn only_match(pattern: &Path) -> Result<PathBuf> {
    let name = printable(pattern);
    match <[PathBuf; 1]>::try_from(files::expand_wildcards(pattern).context(&name)?) {
        Ok([path]) => Ok(path),
        Err(_) => Err(CommandError::new(name, "matches more than one file")),
    }
}

fn run(program: &'static str, parse: impl FnOnce(Vec<PathBuf>) -> Result<Request>) -> ExitCode {
    let arguments = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let mut reporter = Reporter::new(program);
    let result = parse(arguments).and_then(|request| convert(&request, &mut reporter));
    reporter.record(result);
    reporter.exit_code()
}

fn convert(request: &Request, reporter: &mut Reporter) -> Result<()> {
    let mut input = InputFile::open(Some(&request.input))?;
    let mut output = open_output(&request.output, &input)?;
    let mut options = Options::new();
    let tail = match request.action {
        Action::Compress(format) => {
            transfer::compress(
                &mut Encoder::new(options.format(format))?,
                &mut input,
                &mut output,
            )?;
            Tail::Nothing
        }
        Action::Decompress(format) => {
            options.format = format;
            let mut decoder = Decoder::new(&options)?;
            transfer::decompress(&mut decoder, &mut Input::new(&mut input), &mut output)
                .map_err(|error| CommandError::of_stream(error, &input.name, &output.name))?
        }
    };
    output.copy_access(|| Access::of_path(&request.output));
    output.finish(false)?;
    if let Some(warning) = tail.warning(&input.name) {
        reporter.warn(warning);
    }
    Ok(())
}

/// The originals write into OUT. We replace it, so that an error leaves it intact, but otherwise
/// act as they do: a symbolic link is followed, and a read-only file is refused.
fn open_output(path: &Path, input: &InputFile) -> Result<OutputFile> {
    let protected =
        ProtectedFiles { inputs: input.identity().into_iter().collect(), ..Default::default() };
    let mut options = CreateOptions { overwrites: true, ..CreateOptions::default() };
    if NamedDescriptor::of(path).is_some() {
        return OutputFile::create(path, &protected, options);
    }
    match files::check_writable(path) {
        Ok(()) => options.is_private = true,
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {}
        Err(error) => return Err(error).context(printable(path)),
    }
    let target = files::link_chain(path).pop().expect("it starts with the path");
    OutputFile::create(&target, &protected, options)
}
