//! The modes that read data and print something about it. They take all the inputs as one message.

mod compare;
mod dot;
mod trace;

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use super::arguments::{Analysis, Arguments};
use super::error::{Context, Result};
use super::input::{InputFile, SideFile};
use super::output::{OutputFile, ProtectedFiles};
use super::{walk, weights};

use crate::{Coder, Options};

pub(super) fn run(analysis: Analysis, arguments: &Arguments, options: &Options) -> Result<()> {
    let mut coder = Coder::new(256, options)?;
    let paths = walk::inputs(arguments, |_| true).into_iter().collect::<Result<_>>()?;
    let message = Message { paths, side_file: arguments.side_file() };
    let protected = ProtectedFiles::of_paths(&message.paths, message.side_file);
    let mut output =
        OutputFile::file_or_standard(arguments.output_file(), &protected, arguments.force)?;
    let name = output.name.clone();

    let mut text = BufWriter::new(&mut output);
    let printed = match analysis {
        Analysis::Trace => {
            trace::print_heading(&mut text).context(&name)?;
            message.for_each_piece(|bytes| {
                trace::print(&mut coder, bytes, &mut text).context(&name)
            })?;
            trace::print_totals(&coder, &mut text)
        }
        Analysis::Tree => {
            message.for_each_piece(|bytes| {
                for &byte in bytes {
                    coder.update(byte.into())?;
                }
                Ok(())
            })?;
            dot::print(&coder, &mut text)
        }
        Analysis::Compare => {
            let mut comparison = compare::Comparison::new()?;
            message.for_each_piece(|bytes| Ok(comparison.add(bytes)?))?;
            comparison.finish()?;
            comparison.print(&mut text)
        }
        Analysis::Train => {
            let mut counts = [0; 256];
            message.for_each_piece(|bytes| {
                weights::count(bytes, &mut counts);
                Ok(())
            })?;
            weights::write(&counts, &mut text)
        }
    };
    printed.context(&name)?;
    text.flush().context(&name)?;
    drop(text);
    output.finish(false)
}

struct Message {
    /// `None` is standard input.
    paths: Vec<Option<PathBuf>>,
    side_file: Option<SideFile>,
}

impl Message {
    fn for_each_piece(&self, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        for path in &self.paths {
            let mut input = InputFile::open(path.as_deref())?;
            input.check_is_not_used_up_by(self.side_file)?;
            input.for_each_piece(&mut visit)?;
        }
        Ok(())
    }
}
