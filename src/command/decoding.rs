//! Recognises what an input is, and decodes it.

use std::path::Path;

use super::arguments::{Action, Arguments};
use super::error::{CommandError, Result};
use super::input::InputFile;
use super::list::HeaderScanner;
use super::model::{self, PACKET_NEEDS_MODEL, is_packet};
use super::names::format_by_suffix;
use super::output::OutputFile;
use super::report::Reporter;
use super::transfer::{self, Tail};
use crate::coder::STATE_ENVELOPE;
use crate::format::{Header, LEGACY_MAGIC_NUMBERS, MAGIC};
use crate::internal::{Input, StreamError, copy_unchanged};
use crate::model::MODEL_ENVELOPE;
use crate::{Decoder, Error, Format, Model, Options};

/// What was learned by coding one input.
#[derive(Default)]
pub(super) struct Coded {
    /// What the input was found to be, if it had to be recognised.
    pub content: Option<Content>,
    pub tail: Tail,
    /// The different headers of its frames, for `-lv`.
    pub headers: Vec<Header>,
}

pub(super) enum Content {
    Compressed(Format),
    Model(Box<Model>),
}

pub(super) struct Decoding<'a> {
    pub action: Action,
    pub arguments: &'a Arguments,
    pub options: &'a Options,
    pub copies_plain_data: bool,
}

impl Decoding<'_> {
    pub fn run(&self, file: &mut InputFile, output: &mut OutputFile) -> Result<Coded> {
        file.report_pauses();
        let has_v_suffix = file.path.as_deref().and_then(format_by_suffix) == Some(Format::V);
        let has_writer = file.has_writer();
        let may_be_unfinished =
            self.action == Action::List || (has_writer && !output.is_temporary());
        let is_just_made = file.status.length == 0 && has_writer;
        if is_just_made && may_be_unfinished {
            let (content, tail) =
                (Some(Content::Compressed(Format::Dh)), Tail::Unfinished { is_torn: false });
            return Ok(Coded { content, tail, headers: Vec::new() });
        }
        let (name, output_name) = (file.name.clone(), output.name.clone());
        let name_error = |error| CommandError::of_stream(error, &name, &output_name);
        let mut scanner =
            HeaderScanner::new(file, self.action == Action::List && self.arguments.verbose);
        let mut input = Input::new(&mut scanner);

        let mut options = self.options.clone();
        if self.arguments.format.is_none() {
            if let Some(model) = self.read_if_model(&mut input, &name)? {
                return Ok(Coded {
                    content: Some(Content::Model(model.into())),
                    ..Coded::default()
                });
            }
            let is_plain_text =
                self.copies_plain_data && is_text(input.peek(1).map_err(name_error)?);
            if has_v_suffix
                && !is_plain_text
                && !starts_with(&mut input, &MAGIC).map_err(name_error)?
            {
                options.format(Format::V);
            } else if self.copies_plain_data && !has_magic_number(&mut input).map_err(name_error)? {
                copy_plain_data(&mut input, output, options.max_output).map_err(name_error)?;
                return Ok(Coded::default());
            }
        }
        let mut decoder = Decoder::new(&options)?;
        if let Some(length) = self.arguments.length {
            decoder.set_length(length)?;
        }
        let result = transfer::decompress(&mut decoder, &mut input, output);
        let headers = scanner.headers;
        let tail = match (result, Tail::if_unfinished(&decoder)) {
            (Ok(tail), _) => tail,
            (Err(StreamError::Coding(_)), Some(tail)) if may_be_unfinished => tail,
            (Err(error), _) => return Err(self.explain(error, &decoder, file, output)),
        };
        Ok(Coded { content: decoder.format().map(Content::Compressed), tail, headers })
    }

    /// A model can be tested and listed. A saved coder cannot.
    fn read_if_model(&self, input: &mut Input<'_>, name: &str) -> Result<Option<Model>> {
        let mut is = |magic| {
            starts_with(input, magic).map_err(|error| CommandError::of_stream(error, name, name))
        };
        if self.copies_plain_data {
            Ok(None)
        } else if is(&STATE_ENVELOPE.magic)? {
            Err(CommandError::new(name, "is a saved coder, not compressed data"))
        } else if !is(&MODEL_ENVELOPE.magic)? {
            Ok(None)
        } else if self.action == Action::Decompress {
            Err(CommandError::new(name, "is a model, not compressed data (see --model)"))
        } else {
            model::read_from(input, name).map(Some)
        }
    }

    fn explain(
        &self,
        error: StreamError,
        decoder: &Decoder,
        file: &InputFile,
        output: &OutputFile,
    ) -> CommandError {
        let (name, path) = (&file.name, file.path.as_deref());
        match error {
            StreamError::Coding(Error::UnknownFormat) if path.is_some_and(is_packet) => {
                CommandError::new(name, PACKET_NEEDS_MODEL)
            }
            StreamError::Coding(cause @ Error::UnknownFormat)
                if self.action == Action::List
                    && let Some(path) = path.filter(|_| file.status.is_regular())
                    && let Ok(dictionary) =
                        model::read_dictionary(path, &Reporter::new("dynhuff")) =>
            {
                CommandError::new(
                    name,
                    format_args!("{cause} (as a dictionary, its ID is {:08x})", dictionary.id()),
                )
            }
            StreamError::Coding(cause @ Error::Truncated) if output.is_temporary() => {
                let advice = match file.status.is_regular() {
                    true if file.has_writer() => {
                        "it is still being written; -dc writes all that is there"
                    }
                    true => "-dc writes all that is there",
                    false => "-dc, or --flush with a new file, keeps all that arrives",
                };
                CommandError::new(name, format_args!("{cause} ({advice})"))
            }
            StreamError::Coding(cause @ Error::Truncated)
                if path.is_some() && Tail::if_unfinished(decoder).is_some() =>
            {
                let advice = "if its writer was killed, --append finishes it";
                CommandError::new(name, format_args!("{cause} ({advice})"))
            }
            _ => CommandError::of_decoding(error, decoder, name, &output.name),
        }
    }
}

fn copy_plain_data(
    input: &mut Input<'_>,
    output: &mut OutputFile,
    limit: u64,
) -> std::result::Result<(), StreamError> {
    copy_unchanged(input, output, limit)?;
    if input.peek(1)?.is_empty() { Ok(()) } else { Err(Error::OutputLimit.into()) }
}

/// Verilog files end in .v too, but no text starts with a padding count.
fn is_text(first_bytes: &[u8]) -> bool {
    matches!(first_bytes, [b'\t'..=b'~', ..])
}

pub(super) fn starts_as_text(path: &Path) -> bool {
    let Ok(mut file) = InputFile::open(Some(path)) else { return false };
    Input::new(&mut file).peek(1).is_ok_and(is_text)
}

fn has_magic_number(input: &mut Input<'_>) -> std::result::Result<bool, StreamError> {
    for magic in [MAGIC].iter().chain(&LEGACY_MAGIC_NUMBERS) {
        if starts_with(input, magic)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Looks at one byte at a time, so that a live input is not waited for longer than it must be.
fn starts_with(input: &mut Input<'_>, magic: &[u8]) -> std::result::Result<bool, StreamError> {
    for (index, expected) in magic.iter().enumerate() {
        if input.peek(index + 1)?.get(index) != Some(expected) {
            return Ok(false);
        }
    }
    Ok(true)
}
