//! The modes that read data and print something about it. They take all the inputs as one message.

mod compare;
mod dot;
mod message;
mod trace;

use std::io::{BufWriter, Write};

use super::alphabet::Alphabet;
use super::arguments::{Analysis, Arguments};
use super::error::{CommandError, Context, Result};
use super::names::label;
use super::output::{OutputFile, ProtectedFiles};
use super::report::Reporter;
use super::walk::{self, Choice};
use super::weights;
use crate::method::BYTE_ALPHABET;
use crate::{Coder, Options};
use message::Message;

pub(super) fn run(
    analysis: Analysis,
    arguments: &Arguments,
    options: &Options,
    reporter: &Reporter,
) -> Result<()> {
    let alphabet = arguments.alphabet.as_ref();
    let mut coder = match alphabet {
        Some(alphabet) => Coder::new(alphabet.size(), &options_for(alphabet, options)?)?,
        None => Coder::new(BYTE_ALPHABET, options)?,
    };
    let paths =
        walk::inputs(arguments, reporter, |_| Choice::Take).into_iter().collect::<Result<_>>()?;
    let message = Message { paths, side_files: arguments.side_files(), alphabet };
    let protected = ProtectedFiles::of_paths(&message.paths, message.side_files.clone());
    let mut output =
        OutputFile::file_or_standard(arguments.output_file(), &protected, arguments.force)?;
    let name = output.name.clone();

    let mut text = BufWriter::new(&mut output);
    let printed = match analysis {
        Analysis::Trace => {
            trace::print_heading(&mut text).context(&name)?;
            message.for_each_run_of_letters(|letters| {
                trace::print(&mut coder, letters, &message, &mut text).context(&name)
            })?;
            trace::print_totals(&coder, &mut text)
        }
        Analysis::Tree => {
            message.for_each_run_of_letters(|letters| {
                for &letter in letters {
                    coder.update(letter)?;
                }
                Ok(())
            })?;
            dot::print_tree(&coder, &message, &mut text)
        }
        Analysis::TreeAfterEachStep => {
            dot::print_start_of_steps(&mut text).context(&name)?;
            message.for_each_run_of_letters(|letters| {
                dot::print_steps(&mut coder, letters, &message, &mut text).context(&name)
            })?;
            dot::print_end(&mut text)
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

/// A table's file gives weights to bytes. Each goes to the ASCII character with that code.
fn options_for(alphabet: &Alphabet, options: &Options) -> Result<Options> {
    let mut options = options.clone();
    let Some(by_byte) = options.weights.take() else { return Ok(options) };
    let mut by_letter = vec![0; alphabet.characters.len()];
    for (byte, weight) in (0..=u8::MAX).zip(by_byte) {
        match alphabet.letter_of(byte.into()) {
            Some(letter) if byte.is_ascii() => by_letter[letter as usize] = weight,
            _ if weight == 0 => {}
            _ => {
                return Err(CommandError::usage(format!(
                    "the table gives a weight to the byte {}, which is not in the alphabet",
                    label(byte)
                )));
            }
        }
    }
    options.weights(by_letter);
    Ok(options)
}
