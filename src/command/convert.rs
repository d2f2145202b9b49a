//! Compressing, decompressing, testing and listing each input.

use std::path::{Path, PathBuf};

use super::arguments::{Action, Arguments};
use super::error::{CommandError, Context, Result};
use super::input::InputFile;
use super::interrupt;
use super::list::{self, HeaderScanner};
use super::model::{self, PACKET_NEEDS_MODEL, PACKET_SUFFIX};
use super::names::{format_by_suffix, with_suffix, without_suffix};
use super::os::files::FileIdentity;
use super::output::{CreateOptions, OutputFile, ProtectedFiles};
use super::report::{Reporter, print_to_standard_error};
use super::transfer::{self, Tail};
use super::walk::{self, Choice};
use crate::coder::STATE_ENVELOPE;
use crate::format::{Header, LEGACY_MAGIC_NUMBERS, MAGIC};
use crate::internal::{Input, StreamError, copy_unchanged};
use crate::model::MODEL_ENVELOPE;
use crate::{Decoder, Encoder, Error, Format, Model, Options};

pub(super) fn run(
    action: Action,
    arguments: &Arguments,
    options: &Options,
    reporter: &mut Reporter,
) -> Result<()> {
    let model = arguments.model.as_deref().map(model::read).transpose()?;
    let protected = ProtectedFiles { side_files: arguments.side_files(), ..Default::default() };
    let mut job = Job { action, arguments, options, protected, model, encoder: None };
    let inputs = walk::inputs(arguments, reporter, |path| job.choose_in_directory(path));
    job.protected = ProtectedFiles::of_paths(inputs.iter().flatten(), arguments.side_files());
    job.check_flags(inputs.len())?;
    // Bad options are reported once, and not for each file.
    if action == Action::Compress {
        job.encoder = Some(Encoder::new(options)?);
    } else {
        Decoder::new(options)?;
    }

    let shares_standard_output = action != Action::Test && arguments.wants_standard_output();
    if shares_standard_output || action == Action::List {
        OutputFile::check_standard(&job.protected)?;
    }

    if action == Action::List {
        list::print_heading()?;
    }
    for path in inputs {
        let result = path.and_then(|path| job.convert(path.as_deref(), reporter));
        reporter.record(result);
        interrupt::end_live_stream();
    }
    Ok(())
}

struct Job<'a> {
    action: Action,
    arguments: &'a Arguments,
    options: &'a Options,
    protected: ProtectedFiles,
    model: Option<Model>,
    /// Present when compressing.
    encoder: Option<Encoder>,
}

/// What was learned by coding one input.
#[derive(Default)]
struct Coded {
    /// What the input was found to be, if it had to be recognised.
    content: Option<Content>,
    tail: Tail,
    /// The different headers of its frames, for `-lv`.
    headers: Vec<Header>,
}

enum Content {
    Compressed(Format),
    Model(Box<Model>),
}

impl Job<'_> {
    fn format(&self) -> Format {
        self.arguments.format.unwrap_or(Format::Dh)
    }

    fn check_flags(&self, input_count: usize) -> Result<()> {
        let is_compressing = self.action == Action::Compress;
        let is_joining =
            is_compressing && input_count > 1 && self.arguments.wants_standard_output();
        let needs_length = !is_compressing && self.format() == Format::Raw;
        let message = if input_count > 1 && self.arguments.output_file().is_some() {
            "-o takes one input; use -c to join several"
        } else if is_joining && self.model.is_some() {
            "a message's packet has no length, so several cannot be joined in one stream"
        } else if !is_compressing && self.model.is_some() && self.arguments.rm {
            "--rm cannot be used with -d --model: a packet has no checksum to show that it was decoded well"
        } else if is_joining && self.format() != Format::Dh {
            "only the dh format can join several inputs in one stream"
        } else if is_compressing && self.arguments.flush && self.format() != Format::Dh {
            "--flush needs the dh format: no other format can flush"
        } else if self.arguments.length.is_some() != needs_length {
            "--length N is for decoding --format raw, which needs it"
        } else {
            return Ok(());
        };
        Err(CommandError::usage(message))
    }

    fn has_our_suffix(&self, path: &Path) -> bool {
        without_suffix(path, &self.arguments.suffix()).is_some()
    }

    /// Which of a directory's files `-r` takes.
    fn choose_in_directory(&self, path: &Path) -> Choice {
        let format = format_by_suffix(path);
        if self.action == Action::Compress {
            let is_compressed = self.has_our_suffix(path) || format == Some(Format::Dh);
            let side_file = self.protected.side_files.describe(FileIdentity::of_path(path));
            return if is_compressed || side_file.is_some() {
                Choice::Ignore
            } else {
                Choice::Take
            };
        }
        match format {
            _ if self.has_our_suffix(path) => Choice::Take,
            None if is_packet(path) => Choice::Skip(PACKET_NEEDS_MODEL),
            None => Choice::Ignore,
            // Other programs' files end in .raw and .v too, and no magic number tells ours apart.
            Some(Format::Raw) => Choice::Skip("if it is compressed, use --format raw"),
            Some(Format::V) if starts_as_text(path) => Choice::Ignore,
            Some(Format::V) => Choice::Skip("if it is compressed, use --format v"),
            Some(_) if self.arguments.format.is_some() || self.model.is_some() => {
                Choice::Skip("its suffix is that of another format")
            }
            Some(_) => Choice::Take,
        }
    }

    fn convert(&mut self, path: Option<&Path>, reporter: &mut Reporter) -> Result<()> {
        let mut input = InputFile::open(path)?;
        // It may not have existed when the command began.
        self.protected.inputs.extend(input.identity());
        let mut output = self.open_output(&input)?;
        self.check_ends(&input, &output, reporter)?;

        // A progress bar would garble what the user types, or what we or a later command print.
        let shares_terminal = input.is_terminal() || output.is_terminal() || output.is_pipe();
        if !self.arguments.quiet && !self.arguments.flush && !shares_terminal {
            input.show_progress();
        }
        let coded = match self.action {
            _ if let Some(model) = &self.model => {
                self.code_message(model, &mut input, &mut output)?
            }
            Action::Compress => self.compress(&mut input, &mut output)?,
            _ => self.decompress(&mut input, &mut output)?,
        };
        input.hide_progress();

        let summary = self.summary(&input, &output);
        let bytes_written = output.bytes_written;
        let removes_input = self.arguments.rm && output.is_temporary();
        if input.is_named_regular_file() {
            output.copy_times(&input.status);
            output.copy_access(|| input.access());
        }
        output.finish(removes_input)?;

        match coded.content {
            Some(Content::Model(model)) if self.action == Action::List => {
                list::print_model(&input, &model)?;
            }
            Some(Content::Compressed(format)) if self.action == Action::List => {
                list::print_row(&input, bytes_written, format)?;
                if self.arguments.verbose {
                    list::print_options(format, &coded.headers)?;
                }
            }
            _ if self.arguments.verbose => print_to_standard_error(summary),
            _ => {}
        }
        if let Some(warning) = coded.tail.warning(&input.name) {
            // The input holds bytes that the output does not, so it stays.
            reporter.warn(warning);
        } else if removes_input && let Some(path) = path {
            self.remove_input(&input, path, reporter)?;
        }
        Ok(())
    }

    fn open_output(&self, input: &InputFile) -> Result<OutputFile> {
        if matches!(self.action, Action::Test | Action::List) {
            return Ok(OutputFile::discarding());
        }
        let Some(path) = self.output_path(input)? else {
            return OutputFile::standard(&self.protected);
        };
        let options = CreateOptions {
            overwrites: self.arguments.force,
            is_private: input.is_named_regular_file(),
            is_live: self.arguments.flush && !input.status.is_regular(),
        };
        OutputFile::create(&path, &self.protected, options)
    }

    fn writes_to_standard_output(&self, input: &InputFile) -> bool {
        let is_filter = input.path.is_none() && self.arguments.output_file().is_none();
        is_filter || self.arguments.wants_standard_output()
    }

    /// Returns `None` for standard output.
    fn output_path(&self, input: &InputFile) -> Result<Option<PathBuf>> {
        if let Some(path) = self.arguments.output_file() {
            return Ok(Some(path.into()));
        }
        let path = match &input.path {
            Some(path) if !self.writes_to_standard_output(input) => path,
            _ => return Ok(None),
        };
        let suffix = self.arguments.suffix();
        if self.action == Action::Compress {
            Ok(Some(with_suffix(path, &suffix)))
        } else if let Some(original) = without_suffix(path, &suffix) {
            Ok(Some(original))
        } else if format_by_suffix(path).is_some() {
            Ok(Some(path.with_extension("")))
        } else if is_packet(path) && self.model.is_none() {
            Err(CommandError::new(&input.name, PACKET_NEEDS_MODEL))
        } else {
            Err(CommandError::new(&input.name, "unknown suffix (use -o to name the output, or -c)"))
        }
    }

    fn check_ends(
        &self,
        input: &InputFile,
        output: &OutputFile,
        reporter: &Reporter,
    ) -> Result<()> {
        let is_compressing = self.action == Action::Compress;
        let is_on_terminal =
            if is_compressing { output.is_terminal() } else { input.is_terminal() };
        if is_on_terminal && !self.arguments.force {
            return Err(CommandError::usage(
                "compressed data is not for a terminal (use -f to insist, or -h for help)",
            ));
        }
        input.check_is_not_used_up_by(&self.protected.side_files)?;
        let looks_compressed = input.path.as_deref().is_some_and(|path| self.has_our_suffix(path));
        if is_compressing && looks_compressed && !self.writes_to_standard_output(input) {
            reporter.note(format_args!(
                "{}: is compressed already, by its suffix; compressing it again",
                input.name
            ));
        }
        Ok(())
    }

    fn code_message(
        &self,
        model: &Model,
        input: &mut InputFile,
        output: &mut OutputFile,
    ) -> Result<Coded> {
        if self.action == Action::Compress {
            model::compress(model, input, output)?;
        } else {
            model::decompress(model, input, output, self.options.max_output, self.arguments.force)?;
        }
        Ok(Coded::default())
    }

    fn compress(&mut self, input: &mut InputFile, output: &mut OutputFile) -> Result<Coded> {
        if self.arguments.flush {
            input.report_pauses();
            // A file can be compressed again, so a part of it must not take the output's name.
            let is_file_to_file = input.status.is_regular() && output.is_temporary();
            if !is_file_to_file {
                input.end_on_stop_request()?;
            }
        }
        let encoder = self.encoder.as_mut().expect("made for this action");
        transfer::compress(encoder, input, output)?;
        Ok(Coded::default())
    }

    fn decompress(&self, file: &mut InputFile, output: &mut OutputFile) -> Result<Coded> {
        file.report_pauses();
        let has_v_suffix = file.path.as_deref().and_then(format_by_suffix) == Some(Format::V);
        let has_packet_suffix = file.path.as_deref().is_some_and(is_packet);
        let copies_plain_data = self.action == Action::Decompress
            && self.arguments.force
            && self.writes_to_standard_output(file);
        let lists_options = self.action == Action::List && self.arguments.verbose;

        let name = file.name.clone();
        let advice_if_truncated = if file.status.is_regular() {
            "-dc writes all that is there"
        } else {
            "-dc, or --flush with a new file, keeps all that arrives"
        };
        let mut scanner = HeaderScanner::new(file, lists_options);
        let mut input = Input::new(&mut scanner);
        let output_name = output.name.clone();
        let name_error = |error| CommandError::of_stream(error, &name, &output_name);
        if self.arguments.format.is_none() && !copies_plain_data {
            let is_model = starts_with(&mut input, &MODEL_ENVELOPE.magic).map_err(name_error)?;
            if is_model && self.action == Action::Decompress {
                return Err(CommandError::new(
                    name,
                    "is a model, not compressed data (see --model)",
                ));
            } else if is_model {
                let content = Some(Content::Model(model::read_from(&mut input, &name)?.into()));
                return Ok(Coded { content, ..Coded::default() });
            } else if starts_with(&mut input, &STATE_ENVELOPE.magic).map_err(name_error)? {
                return Err(CommandError::new(name, "is a saved coder, not compressed data"));
            }
        }
        let decoded = self.decode(&mut input, output, has_v_suffix, copies_plain_data);
        let (format, tail) = decoded.map_err(|error| match error {
            StreamError::Coding(Error::UnknownFormat) if has_packet_suffix => {
                CommandError::new(&name, PACKET_NEEDS_MODEL)
            }
            StreamError::Coding(cause @ Error::Truncated) if output.is_temporary() => {
                CommandError::new(&name, format_args!("{cause} ({advice_if_truncated})"))
            }
            _ => name_error(error),
        })?;
        Ok(Coded { content: format.map(Content::Compressed), tail, headers: scanner.headers })
    }

    fn decode(
        &self,
        input: &mut Input<'_>,
        output: &mut OutputFile,
        has_v_suffix: bool,
        copies_plain_data: bool,
    ) -> std::result::Result<(Option<Format>, Tail), StreamError> {
        let mut options = self.options.clone();
        if self.arguments.format.is_none() {
            let is_plain_text = copies_plain_data && is_text(input.peek(1)?);
            if has_v_suffix && !is_plain_text && !starts_with(input, &MAGIC)? {
                options.format(Format::V);
            } else if copies_plain_data && !has_magic_number(input)? {
                copy_unchanged(input, output, options.max_output)?;
                if !input.peek(1)?.is_empty() {
                    return Err(Error::OutputLimit.into());
                }
                return Ok((None, Tail::Nothing));
            }
        }
        let mut decoder = Decoder::new(&options)?;
        if let Some(length) = self.arguments.length {
            decoder.set_length(length)?;
        }
        let tail = transfer::decompress(&mut decoder, input, output)?;
        Ok((decoder.format(), tail))
    }

    fn summary(&self, input: &InputFile, output: &OutputFile) -> String {
        let (name, read, written) = (&input.name, input.bytes_read, output.bytes_written);
        if self.action == Action::Test {
            return format!("{name}: OK, {written} bytes");
        }
        let ratio = list::percentage(written, read);
        format!("{name}: {read} to {written} bytes ({ratio}), {}", output.name)
    }

    fn remove_input(
        &mut self,
        input: &InputFile,
        path: &Path,
        reporter: &mut Reporter,
    ) -> Result<()> {
        let reason_to_keep = match self.protected.side_files.describe(input.identity()) {
            Some(description) => Some(format!("it is {description}")),
            None => input.reason_to_keep(path)?.map(String::from),
        };
        if let Some(reason) = reason_to_keep {
            reporter.warn(format_args!("{}: not removed: {reason}", input.name));
            return Ok(());
        }
        std::fs::remove_file(path).context(&input.name)?;
        if let Some(output) = self.output_path(input)? {
            self.protected.only_copies.extend(FileIdentity::of_path(&output));
        }
        Ok(())
    }
}

fn is_packet(path: &Path) -> bool {
    without_suffix(path, PACKET_SUFFIX.as_ref()).is_some()
}

/// Verilog files end in .v too, but no text starts with a padding count.
fn is_text(first_bytes: &[u8]) -> bool {
    matches!(first_bytes, [b'\t'..=b'~', ..])
}

fn starts_as_text(path: &Path) -> bool {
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
