//! Compressing, decompressing, testing and listing each named file.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::arguments::{Action, Arguments, FORMATS};
use super::output::Output;
use super::problem::{About, Outcome, Problem, Verdict, printable, say};
use super::source::Source;
use super::transfer;
use crate::{Decoder, Encoder, Format, Options};

pub(super) fn run(
    action: Action,
    arguments: &Arguments,
    options: &Options,
    verdict: &mut Verdict,
) -> Outcome {
    let inputs = arguments.inputs();
    let format = arguments.format.unwrap_or(Format::Dh);
    let refuse = |reason: &str| Err(Problem::Error(reason.into()));
    if inputs.len() > 1 && arguments.output_file().is_some() {
        return refuse("-o takes one input; use -c to join several");
    }
    if inputs.len() > 1
        && action == Action::Compress
        && wants_stdout(arguments)
        && format != Format::Dh
    {
        return refuse("only the dh format can join several inputs in one stream");
    }
    if arguments.length.is_some() != (action != Action::Compress && format == Format::Raw) {
        return refuse("--length N is for decoding --format raw, which needs it");
    }
    // Bad options are reported once, not for each file.
    let mut encoder = (action == Action::Compress).then(|| Encoder::new(options)).transpose()?;
    Decoder::new(options)?;

    if action == Action::List {
        print_row(&["compressed", "uncompressed", "ratio", "format", "name"].map(String::from))?;
    }
    let job = Job { action, arguments, options };
    for input in inputs {
        verdict.record(
            Source::open(input).and_then(|mut source| job.convert(&mut source, encoder.as_mut())),
        );
    }
    Ok(())
}

fn wants_stdout(arguments: &Arguments) -> bool {
    arguments.stdout || arguments.output.is_some() && arguments.output_file().is_none()
}

struct Job<'a> {
    action: Action,
    arguments: &'a Arguments,
    options: &'a Options,
}

impl Job<'_> {
    fn convert(&self, source: &mut Source, encoder: Option<&mut Encoder>) -> Outcome {
        let Arguments { force, quiet, verbose, rm, .. } = *self.arguments;
        let mut output = self.open_output(source)?;
        if !force && if encoder.is_some() { output.is_terminal() } else { source.is_terminal() } {
            return Err(Problem::Error(
                "compressed data is not for a terminal (use -f to insist, or -h for help)".into(),
            ));
        }
        if !quiet && !output.is_terminal() {
            source.show_progress();
        }
        let (format, warning) = match encoder {
            Some(encoder) => {
                (Some(encoder.format()), Ok(transfer::compress(encoder, source, &mut output)?))
            }
            None => {
                let mut decoder = self.decoder_for(source)?;
                let warning = transfer::decompress(&mut decoder, source, &mut output)?;
                (decoder.format(), warning)
            }
        };
        source.hide_progress();

        let (read, written, name) = (source.bytes_read, output.bytes_written, &source.name);
        let summary = match self.action {
            Action::Test | Action::List => format!("{name}: OK, {written} bytes"),
            _ => format!(
                "{name}: {read} to {written} bytes ({}), {}",
                percentage(written, read),
                output.name
            ),
        };
        let is_file = output.own_file().is_some();
        if is_plain_file(source) {
            output.take_after(&source.metadata, true);
        }
        output.commit(rm)?;
        if self.action == Action::List {
            let format = format.map_or("", name_of).into();
            print_row(&[
                read.to_string(),
                written.to_string(),
                percentage(read, written),
                format,
                name.clone(),
            ])?;
        } else if verbose {
            say(summary);
        }
        // After a warning the input holds bytes that the output does not, so it stays.
        warning?;
        if !(rm && is_file) {
            return Ok(());
        }
        if source.path.as_deref().is_some_and(|path| self.arguments.is_table(path)) {
            return Err(source.kept("it is the table of weights"));
        }
        source.remove()
    }

    fn open_output(&self, source: &Source) -> Outcome<Output> {
        let path = match (self.action, self.arguments.output_file(), &source.path) {
            (Action::Test | Action::List, ..) => return Ok(Output::nowhere()),
            (_, Some(path), _) => path.into(),
            (_, None, None) => return Output::standard(source),
            _ if wants_stdout(self.arguments) => return Output::standard(source),
            (Action::Compress, None, Some(input)) => {
                with_suffix(input, self.arguments.format.unwrap_or(Format::Dh))
            }
            (Action::Decompress, None, Some(input)) if format_by_suffix(input).is_some() => {
                input.with_extension("")
            }
            _ => {
                return Err(Problem::new(
                    &source.name,
                    "unknown suffix (use -o to name the output, or -c)",
                ));
            }
        };
        if self.arguments.is_table(&path) {
            return Err(Problem::new(printable(&path), "is the table of weights"));
        }
        Output::create(&path, source, self.arguments.force, is_plain_file(source))
    }

    fn decoder_for(&self, source: &Source) -> Outcome<Decoder> {
        let mut options = self.options.clone();
        if self.arguments.format.is_none()
            && source.path.as_deref().and_then(format_by_suffix) == Some(Format::V)
            && !source.starts_with(&crate::format::MAGIC)
        {
            options.format(Format::V);
        }
        let mut decoder = Decoder::new(&options).about(&source.name)?;
        self.arguments.length.map_or(Ok(()), |length| decoder.set_length(length))?;
        Ok(decoder)
    }
}

/// Whether the output takes the input's mode and times.
fn is_plain_file(source: &Source) -> bool {
    source.path.is_some() && source.metadata.is_file()
}

fn name_of(format: Format) -> &'static str {
    FORMATS.iter().find(|entry| entry.1 == format).expect("every format has a name").0
}

pub(super) fn with_suffix(path: &Path, format: Format) -> PathBuf {
    path.with_added_extension(name_of(format))
}

pub(super) fn format_by_suffix(path: &Path) -> Option<Format> {
    let suffix = path.extension()?;
    FORMATS.iter().find(|entry| suffix.eq_ignore_ascii_case(entry.0)).map(|entry| entry.1)
}

fn percentage(part: u64, whole: u64) -> String {
    if whole == 0 { "-".into() } else { format!("{:.1}%", 100.0 * part as f64 / whole as f64) }
}

fn print_row([compressed, uncompressed, ratio, format, name]: &[String; 5]) -> Outcome {
    writeln!(
        std::io::stdout(),
        "{compressed:>12} {uncompressed:>13} {ratio:>7}  {format:<6}  {name}"
    )
    .about("standard output")
}
