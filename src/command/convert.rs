//! Compressing, decompressing, testing and listing each input.

use std::path::{Path, PathBuf};

use super::arguments::{Action, Arguments};
use super::decoding::{Coded, Content, Decoding, starts_as_text};
use super::error::{CommandError, Context, Result};
use super::input::InputFile;
use super::interrupt;
use super::model::{self, PACKET_NEEDS_MODEL, is_packet};
use super::names::{format_by_suffix, with_suffix, without_suffix};
use super::os::files::{FileIdentity, FileKind};
use super::output::{CreateOptions, OutputFile, ProtectedFiles};
use super::report::{Reporter, print_to_standard_error};
use super::transfer::{self, Tail};
use super::walk::{self, Choice};
use super::{list, logs};
use crate::{Decoder, Encoder, Format, Model, Options};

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
        if arguments.files.is_empty() && !arguments.dictionary.is_empty() && has_no_standard_input()
        {
            return list::print_dictionaries(&arguments.dictionary, options);
        }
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

impl Job<'_> {
    fn format(&self) -> Format {
        self.arguments.format.unwrap_or(Format::Dh)
    }

    fn check_flags(&self, input_count: usize) -> Result<()> {
        let is_compressing = self.action == Action::Compress;
        let is_joining =
            is_compressing && input_count > 1 && self.arguments.wants_standard_output();
        let needs_length = !is_compressing && self.format() == Format::Raw;
        let message = if input_count > 1
            && self.arguments.output_file().is_some()
            && !self.arguments.append
        {
            "-o takes one input; use -c to join several"
        } else if input_count > 1 && self.arguments.follow {
            "--follow takes one input"
        } else if self.arguments.append && self.format() != Format::Dh {
            "--append needs the dh format: no other format can be joined"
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
        if self.arguments.follow
            && let Some(path) = path
        {
            logs::wait_for_file(path, reporter)?;
        }
        let mut input = InputFile::open(path)?;
        // It may not have existed when the command began.
        self.protected.inputs.extend(input.identity());
        let mut output = self.open_output(&input, reporter)?;
        self.check_ends(&input, &output, reporter)?;

        // A progress bar would garble what the user types, or what we or a later command print.
        let shares_terminal = input.is_terminal() || output.is_terminal() || output.is_pipe();
        let is_live =
            self.arguments.flush || self.arguments.follow || self.arguments.tail.is_some();
        if !self.arguments.quiet && !is_live && !shares_terminal {
            input.show_progress();
        }
        let coded = match self.action {
            _ if let Some(model) = &self.model => {
                self.code_message(model, &mut input, &mut output)?
            }
            Action::Compress => self.compress(&mut input, &mut output)?,
            _ if self.arguments.recover || self.arguments.tail.is_some() => {
                let tail =
                    logs::decode(self.arguments, self.options, &mut input, &mut output, reporter)?;
                Coded { tail, ..Coded::default() }
            }
            _ => {
                let copies_plain_data = self.action == Action::Decompress
                    && self.arguments.force
                    && self.writes_to_standard_output(&input);
                let Self { action, arguments, options, .. } = *self;
                Decoding { action, arguments, options, copies_plain_data }
                    .run(&mut input, &mut output)?
            }
        };
        input.hide_progress();

        let summary = self.summary(&input, &output);
        let bytes_written = output.bytes_written;
        let removes_input = self.arguments.rm && (output.is_temporary() || self.arguments.append);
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
        self.report_tail(coded.tail, &input, reporter);
        // With any other tail, the input holds bytes that the output does not, so it stays.
        if removes_input
            && coded.tail == Tail::Nothing
            && let Some(path) = path
        {
            self.remove_input(&input, path, reporter)?;
        }
        Ok(())
    }

    fn report_tail(&self, tail: Tail, input: &InputFile, reporter: &mut Reporter) {
        let is_tail = self.arguments.tail.is_some();
        match tail {
            Tail::Unfinished { is_torn } if is_tail && (!is_torn || input.has_writer()) => {}
            Tail::Unfinished { .. } if input.has_writer() => {
                let message = format_args!("{}: is still being written", input.name);
                if self.action == Action::List {
                    reporter.note(message)
                } else {
                    reporter.warn(message)
                }
            }
            _ if let Some(warning) = tail.warning(&input.name) => reporter.warn(warning),
            _ => {}
        }
    }

    fn open_output(&self, input: &InputFile, reporter: &Reporter) -> Result<OutputFile> {
        if matches!(self.action, Action::Test | Action::List) {
            return Ok(OutputFile::discarding());
        }
        let Some(path) = self.output_path(input)? else {
            return OutputFile::standard(&self.protected);
        };
        if self.arguments.append {
            return OutputFile::append(&path, &self.protected, self.options, reporter);
        }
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

/// It is closed, a terminal or the null device.
fn has_no_standard_input() -> bool {
    let Ok(input) = InputFile::open(None) else { return true };
    input.status.kind == FileKind::Other
}
