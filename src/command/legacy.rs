//! `fgkc`, `fgkd`, `fgkz`, `vitc`, `vitd` and `vitter`, with the originals' arguments.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::files::{format_by_suffix, with_suffix};
use super::output::{Output, is_descriptor};
use super::problem::{Outcome, Problem, Verdict, printable};
use super::source::Source;
use super::transfer;
use crate::{Decoder, Encoder, Format, Options};

/// `fgkc IN OUT`
pub fn fgkc() -> ExitCode {
    in_and_out("fgkc", Way::Compress(Format::Fgk))
}

/// `fgkd IN OUT`
pub fn fgkd() -> ExitCode {
    in_and_out("fgkd", Way::Decompress(None))
}

/// `vitc IN OUT`
pub fn vitc() -> ExitCode {
    in_and_out("vitc", Way::Compress(Format::Vtr))
}

/// `vitd IN OUT`
pub fn vitd() -> ExitCode {
    in_and_out("vitd", Way::Decompress(None))
}

/// `fgkz c|d IN OUT`
pub fn fgkz() -> ExitCode {
    main("fgkz", "c|d IN OUT", |arguments| {
        let [mode, input, output] = arguments else { return None };
        let way = match mode.as_os_str().as_encoded_bytes().first()? {
            b'c' | b'C' => Way::Compress(Format::Fgk),
            b'd' | b'D' => Way::Decompress(None),
            _ => return None,
        };
        Some(convert(way, input, output))
    })
}

/// `vitter -c FILE` or `vitter -d FILE.v`
pub fn vitter() -> ExitCode {
    main("vitter", "-c FILE | -d FILE.v", |arguments| match arguments {
        [mode, input] if mode == "-c" => {
            Some(convert(Way::Compress(Format::V), input, &with_suffix(input, Format::V)))
        }
        [mode, input] if mode == "-d" => Some(
            restored_name(input)
                .and_then(|output| convert(Way::Decompress(Some(Format::V)), input, &output)),
        ),
        _ => None,
    })
}

/// `DIR/NAME.v` becomes `DIR/deVitter_NAME`.
fn restored_name(input: &Path) -> Outcome<PathBuf> {
    let stem = input.file_stem().filter(|_| format_by_suffix(input) == Some(Format::V));
    let mut name = OsString::from("deVitter_");
    name.push(stem.ok_or_else(|| Problem::new(printable(input), "the name does not end in .v"))?);
    Ok(input.with_file_name(name))
}

#[derive(Clone, Copy)]
enum Way {
    Compress(Format),
    /// With `None`, the format is recognised.
    Decompress(Option<Format>),
}

fn in_and_out(program: &'static str, way: Way) -> ExitCode {
    main(program, "IN OUT", |arguments| match arguments {
        [input, output] => Some(convert(way, input, output)),
        _ => None,
    })
}

/// `run` gives `None` for arguments that it does not understand.
fn main(
    program: &'static str,
    usage: &str,
    run: impl FnOnce(&[PathBuf]) -> Option<Outcome>,
) -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let mut verdict = Verdict::new(program, false);
    verdict.record(
        run(&arguments).unwrap_or_else(|| Err(Problem::Error(format!("usage: {program} {usage}")))),
    );
    verdict.into()
}

fn convert(way: Way, input: &Path, output: &Path) -> Outcome {
    let mut source = Source::open(Some(input))?;
    // The originals write into OUT: through a symbolic link, and keeping its owner and mode.
    let target =
        output.canonicalize().ok().filter(|_| output.is_symlink() && !is_descriptor(output));
    let existing = output.metadata().ok();
    let mut output =
        Output::create(target.as_deref().unwrap_or(output), &source, true, existing.is_some())?;

    let mut options = Options::new();
    let warning = match way {
        Way::Compress(format) => Ok(transfer::compress(
            &mut Encoder::new(options.format(format))?,
            &mut source,
            &mut output,
        )?),
        Way::Decompress(format) => {
            format.map(|format| options.format(format));
            transfer::decompress(&mut Decoder::new(&options)?, &mut source, &mut output)?
        }
    };
    existing.inspect(|existing| output.take_after(existing, false));
    output.commit(false)?;
    warning
}
