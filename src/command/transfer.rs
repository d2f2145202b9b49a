//! One source to one output. Pipes work with every format, through a temporary file if need be.

use std::io::{self, Seek};
use std::os::unix::fs::FileExt;

use super::output::Output;
use super::problem::{About, Outcome, Problem, printable};
use super::source::Source;
use crate::io::{Failure, compress_with, decompress_with, spawn_scoped};
use crate::{Decoder, Encoder, Error, Format};

fn blame(failure: Result<(), Failure>, input: &str, output: &str) -> Outcome {
    match failure {
        Ok(()) => Ok(()),
        Err(Failure::Read(error)) => Err(error).about(input),
        Err(Failure::Write(error)) => Err(error).about(output),
        Err(Failure::Coding(Error::LengthMismatch)) => {
            Err(Problem::new(input, "changed size while it was read"))
        }
        Err(Failure::Coding(error @ Error::TrailingData)) => {
            Err(Problem::Warning(format!("{input}: {error} were ignored")))
        }
        Err(Failure::Coding(error)) => Err(error).about(input),
    }
}

pub(super) fn compress(encoder: &mut Encoder, source: &mut Source, output: &mut Output) -> Outcome {
    encoder.reset();
    if encoder.needs_length() {
        // One byte more than fits is enough to refuse.
        let limit = if matches!(encoder.format(), Format::Fgk32 | Format::Vtr32) {
            1 << 32
        } else {
            u64::MAX
        };
        let length = source.size().map_or_else(|| source.spool(limit), Ok)?;
        encoder.set_length(length).about(&source.name)?;
    }
    if encoder.format() == Format::V && output.own_file().is_none() {
        return compress_through_spool(encoder, source, output);
    }
    blame(compress_with(encoder, source, output, spawn_scoped), &source.name, &output.name)?;
    match (encoder.first_byte(), output.own_file()) {
        (Some(byte), Some(file)) => file.write_all_at(&[byte], 0).about(&output.name),
        _ => Ok(()),
    }
}

/// For an output whose first byte cannot be patched.
fn compress_through_spool(
    encoder: &mut Encoder,
    source: &mut Source,
    output: &mut Output,
) -> Outcome {
    let name = format!("a temporary file in {}", printable(&std::env::temp_dir()));
    let mut spool = tempfile::tempfile().about(&name)?;
    blame(compress_with(encoder, source, &mut spool, spawn_scoped), &source.name, &name)?;
    spool
        .write_all_at(encoder.first_byte().as_slice(), 0)
        .and_then(|()| spool.rewind())
        .about(&name)?;
    io::copy(&mut spool, output).map(drop).about(&output.name)
}

/// Fails, or gives the outcome to report once the output, which is whole, has been kept.
pub(super) fn decompress(
    decoder: &mut Decoder,
    source: &mut Source,
    output: &mut Output,
) -> Outcome<Outcome> {
    source.size().map_or(Ok(()), |size| decoder.set_input_size(size))?;
    match blame(decompress_with(decoder, source, output, spawn_scoped), &source.name, &output.name)
    {
        warning @ Err(Problem::Warning(_)) => Ok(warning),
        outcome => outcome.map(Ok),
    }
}
