//! Codes one input to one output. Pipes work with every format: where a format has to seek, the
//! data waits in a temporary file.

use std::io::SeekFrom;

use super::descriptor::Descriptor;
use super::error::{CommandError, Context, RECOVER_HINT, Result};
use super::input::InputFile;
use super::names::printable;
use super::output::OutputFile;
use crate::internal::{self, Input, Sink, StreamError};
use crate::{Decoder, Encoder, Error, Format};

/// A temporary file without a name.
struct Spool {
    descriptor: Descriptor,
    name: String,
}

impl Spool {
    fn new() -> Result<Self> {
        let name = format!("a temporary file in {}", printable(&std::env::temp_dir()));
        let file = crate::os::retry_interrupted(tempfile::tempfile).context(&name)?;
        Ok(Self { descriptor: Descriptor(file), name })
    }

    fn rewind(&mut self) -> Result<()> {
        self.descriptor.seek(SeekFrom::Start(0)).context(&self.name)?;
        Ok(())
    }
}

/// A copy of an input that cannot seek.
pub(super) fn spool(file: &mut InputFile) -> Result<Descriptor> {
    let (mut spool, name) = (Spool::new()?, file.name.clone());
    internal::copy_unchanged(&mut Input::new(file), &mut spool.descriptor, u64::MAX)
        .map_err(|error| CommandError::of_stream(error, &name, &spool.name))?;
    Ok(spool.descriptor)
}

pub(super) fn compress(
    encoder: &mut Encoder,
    file: &mut InputFile,
    output: &mut OutputFile,
) -> Result<()> {
    encoder.reset();
    let input_name = file.name.clone();
    let output_name = output.name.clone();
    let name_error = |error| CommandError::of_stream(error, &input_name, &output_name);
    let mut input = Input::new(file);

    if encoder.needs_length() && input.remaining_length().map_err(name_error)?.is_none() {
        return compress_with_spooled_input(encoder, &mut input, &input_name, output);
    }
    if encoder.format() == Format::V
        && internal::patch_position(output).map_err(name_error)?.is_none()
    {
        return compress_with_spooled_output(encoder, &mut input, &input_name, output);
    }
    internal::compress_file(encoder, &mut input, output).map_err(name_error)
}

/// For a header that needs the length of an input that cannot be measured.
fn compress_with_spooled_input(
    encoder: &mut Encoder,
    input: &mut Input<'_>,
    input_name: &str,
    output: &mut OutputFile,
) -> Result<()> {
    // One byte more than a 32-bit header can count is enough to refuse the input.
    let is_32_bit = matches!(encoder.format(), Format::Fgk32 | Format::Vtr32);
    let limit = if is_32_bit { 1 << 32 } else { u64::MAX };
    let mut spool = Spool::new()?;
    internal::copy_unchanged(input, &mut spool.descriptor, limit)
        .map_err(|error| CommandError::of_stream(error, input_name, &spool.name))?;
    spool.rewind()?;
    let result = internal::compress_file(encoder, &mut Input::new(&mut spool.descriptor), output);
    result.map_err(|error| match error {
        StreamError::Read(_) => CommandError::of_stream(error, &spool.name, &output.name),
        _ => CommandError::of_stream(error, input_name, &output.name),
    })
}

/// For an output whose first byte cannot be patched.
fn compress_with_spooled_output(
    encoder: &mut Encoder,
    input: &mut Input<'_>,
    input_name: &str,
    output: &mut OutputFile,
) -> Result<()> {
    let mut spool = Spool::new()?;
    internal::compress_file(encoder, input, &mut spool.descriptor)
        .map_err(|error| CommandError::of_stream(error, input_name, &spool.name))?;
    spool.rewind()?;
    internal::copy_unchanged(&mut Input::new(&mut spool.descriptor), output, u64::MAX)
        .map_err(|error| CommandError::of_stream(error, &spool.name, &output.name))
}

/// How the compressed data has ended. In each case the output has all that could be read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Tail {
    #[default]
    Nothing,
    /// After frames, their offset is known.
    OtherBytes(Option<u64>),
    Unfinished {
        is_torn: bool,
    },
    /// Recovery has reported what it skipped.
    Skipped,
}

impl Tail {
    /// `Some` if the decoder has stopped because the input ends inside a frame.
    pub fn if_unfinished(decoder: &Decoder) -> Option<Self> {
        let offset =
            decoder.error_offset().filter(|_| decoder.error() == Some(Error::Truncated))?;
        Some(Self::Unfinished { is_torn: offset < decoder.total_in() })
    }

    pub fn warning(self, input_name: &str) -> Option<String> {
        let trailing =
            format!("{input_name}: trailing bytes after the compressed data were ignored");
        match self {
            Self::Nothing | Self::Skipped => None,
            Self::OtherBytes(None) => Some(trailing),
            Self::OtherBytes(Some(offset)) => {
                Some(format!("{trailing}, from offset {offset} ({RECOVER_HINT})"))
            }
            Self::Unfinished { .. } => Some(format!(
                "{input_name}: its last frame is unfinished: it is still being written, or has been truncated"
            )),
        }
    }
}

pub(super) fn decompress(
    decoder: &mut Decoder,
    input: &mut Input<'_>,
    output: &mut OutputFile,
) -> std::result::Result<Tail, StreamError> {
    decoder.skip_zero_tail();
    match internal::decompress_stream(decoder, input, output) {
        Ok(()) => Ok(Tail::Nothing),
        Err(StreamError::Coding(Error::TrailingData)) => {
            Ok(Tail::OtherBytes(decoder.error_offset()))
        }
        Err(error) => Err(error),
    }
}
