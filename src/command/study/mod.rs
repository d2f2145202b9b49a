//! The modes that read data and print something about it.

mod compare;
mod dot;
mod trace;

use std::io::{self, BufWriter, Write};

use super::arguments::{Arguments, Study};
use super::output::Output;
use super::problem::{About, Outcome};
use super::source::Source;
use super::weights;
use crate::{Coder, Options};

/// All the inputs, as one message.
struct Message<'a> {
    arguments: &'a Arguments,
    first: Source,
}

impl Message<'_> {
    fn for_each_piece(mut self, mut visit: impl FnMut(&[u8]) -> Outcome) -> Outcome {
        self.first.for_each_piece(&mut visit)?;
        self.arguments.inputs()[1..]
            .iter()
            .try_for_each(|&path| Source::open(path)?.for_each_piece(&mut visit))
    }
}

pub(super) fn run(study: Study, arguments: &Arguments, options: &Options) -> Outcome {
    let mut coder = Coder::new(256, options)?;
    let open_output = |source: &Source| match arguments.output_file() {
        Some(path) => Output::create(path, source, arguments.force, false),
        None => Output::standard(source),
    };
    let inputs = arguments.inputs();
    // The output must be none of the inputs. A FIFO cannot be opened twice, and cannot be lost.
    for &path in inputs[1..].iter().filter(|path| path.is_some_and(|path| path.is_file())) {
        open_output(&Source::open(path)?)?;
    }
    let first = Source::open(inputs[0])?;
    let mut output = open_output(&first)?;
    let (message, name) = (Message { arguments, first }, output.name.clone());

    let mut text = BufWriter::new(&mut output);
    let printed: io::Result<()> = match study {
        Study::Trace => {
            trace::begin(&mut text).about(&name)?;
            message
                .for_each_piece(|bytes| trace::print(&mut coder, bytes, &mut text).about(&name))?;
            trace::end(&coder, &mut text)
        }
        Study::Tree => {
            message.for_each_piece(|bytes| {
                Ok(bytes.iter().try_for_each(|&byte| coder.update(byte.into()))?)
            })?;
            dot::print(&coder, &mut text)
        }
        Study::Compare => {
            let mut comparison = compare::Comparison::new()?;
            message.for_each_piece(|bytes| comparison.take(bytes))?;
            comparison.finish()?;
            comparison.print(&mut text)
        }
        Study::Train => {
            let mut counts = [0; 256];
            message.for_each_piece(|bytes| {
                count(bytes, &mut counts);
                Ok(())
            })?;
            weights::write(&counts, &mut text)
        }
    };
    printed.and_then(|()| text.flush()).about(&name)?;
    drop(text);
    output.commit(false)
}

fn count(bytes: &[u8], counts: &mut [u64; 256]) {
    bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
}

/// A byte in printable ASCII without spaces.
pub(super) fn label(byte: u8) -> String {
    if byte.is_ascii_graphic() { char::from(byte).into() } else { format!("0x{byte:02x}") }
}
