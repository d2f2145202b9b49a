//! `--train-model`: reading samples, and writing the model that they train.

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::arguments::Arguments;
use super::error::{CommandError, Context, Result};
use super::input::InputFile;
use super::output::{OutputFile, ProtectedFiles};
use super::report::Reporter;
use super::text;
use super::walk::{self, Choice};
use crate::model::MAX_SAMPLE_BYTES;
use crate::{Error, Model, memory};

/// With fewer samples than this, both the model and the estimate for it are poor.
const ENOUGH_SAMPLES: usize = 100;

pub(super) fn run(arguments: &Arguments, reporter: &Reporter) -> Result<()> {
    let paths = walk::inputs(arguments, reporter, |_| Choice::Take)
        .into_iter()
        .collect::<Result<Vec<_>>>()?;
    let mut output = open_output(arguments, &paths)?;
    let sizes = paths.iter().flatten().filter_map(|path| Some(path.metadata().ok()?.len()));
    if sizes.fold(0, u64::saturating_add) > MAX_SAMPLE_BYTES as u64 {
        return Err(Error::TooManySamples.into());
    }
    let mut all = Samples::default();
    for path in &paths {
        all.read(path.as_deref(), arguments.lines)?;
    }
    let mut samples = memory::reserved(all.ranges.len())?;
    samples.extend(all.ranges.iter().map(|range| &all.bytes[range.clone()]));

    let max_size = arguments.max_size.unwrap_or(0).try_into().unwrap_or(usize::MAX);
    let train = if arguments.repeats { Model::train_with_repeats } else { Model::train };
    let model = train(&samples, max_size).map_err(|error| match error {
        Error::TooFewSamples => {
            let hint = if arguments.lines { "" } else { "; with --lines, each line is a sample" };
            CommandError::usage(format!("{error}, and found {}{hint}", samples.len()))
        }
        _ => error.into(),
    })?;
    let name = output.name.clone();
    output.write_all(model.save()).context(&name)?;
    output.finish(false)?;

    let mean =
        samples.iter().map(|sample| sample.len()).sum::<usize>() as f64 / samples.len() as f64;
    reporter.note(format_args!(
        "{name}: a model of order {}{} in {} bytes, from {} samples; \
         expect a message of {mean:.1} bytes to become {:.1} ({:.1}%)",
        model.order(),
        if model.has_repeats() { " with repeats" } else { "" },
        model.save().len(),
        samples.len(),
        mean * model.expected_ratio(),
        100.0 * model.expected_ratio(),
    ));
    if samples.len() < ENOUGH_SAMPLES {
        reporter.note("these are too few samples for a good model or estimate; try a few hundred");
    }
    Ok(())
}

fn open_output(arguments: &Arguments, paths: &[Option<PathBuf>]) -> Result<OutputFile> {
    let (path, protected) =
        (arguments.output_file(), ProtectedFiles::of_paths(paths, arguments.side_files()));
    let output = OutputFile::file_or_standard(path, &protected, arguments.force)?;
    let is_on_terminal = output.is_terminal() && !arguments.force;
    if path.is_none() && (!arguments.wants_standard_output() || is_on_terminal) {
        return Err(CommandError::usage("--train-model needs a file for the model: use -o MODEL"));
    }
    Ok(output)
}

#[derive(Default)]
struct Samples {
    bytes: Vec<u8>,
    /// None is empty.
    ranges: Vec<Range<usize>>,
}

impl Samples {
    fn read(&mut self, path: Option<&Path>, has_lines: bool) -> Result<()> {
        let start = self.bytes.len();
        if !InputFile::open(path)?.read_to_end(&mut self.bytes, MAX_SAMPLE_BYTES)? {
            return Err(Error::TooManySamples.into());
        }
        if has_lines {
            self.add_lines(start)?;
        } else if self.bytes.len() > start {
            memory::push(&mut self.ranges, start..self.bytes.len())?;
        }
        Ok(())
    }

    /// Adds each line from `start` on that is not blank, without its ending. Text in UTF-16 becomes
    /// UTF-8, and any other encoding stays as it is.
    fn add_lines(&mut self, mut start: usize) -> Result<()> {
        if let [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] = self.bytes[start..] {
            let text = text::decode(&self.bytes[start..]);
            self.bytes.truncate(start);
            memory::append(&mut self.bytes, text.as_bytes())?;
        }
        for line in self.bytes[start..].split(|&byte| byte == b'\n' || byte == b'\r') {
            let end = start + line.len();
            // Files that were joined may have a byte-order mark at the start of any line.
            let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line);
            if !line.trim_ascii().is_empty() {
                memory::push(&mut self.ranges, end - line.len()..end)?;
            }
            start = end + 1;
        }
        Ok(())
    }
}
