//! The text form of a table of weights: a byte and its weight on each line.

mod heading;
mod parse;

use std::io::{self, Write};
use std::path::Path;

use super::error::{CommandError, Result};
use super::input::InputFile;
use super::names::label;
use super::report::Reporter;
use super::text;

/// Far more than 256 lines and their comments need.
const MAX_SIZE: usize = 1 << 20;

const TRAIN_HINT: &str = "if this is a sample, dynhuff --train makes a table from it";

pub(super) fn count(bytes: &[u8], counts: &mut [u64; 256]) {
    for &byte in bytes {
        counts[usize::from(byte)] += 1;
    }
}

pub(super) fn write(weights: &[u64; 256], output: &mut impl Write) -> io::Result<()> {
    writeln!(output, "# byte weight")?;
    for (byte, &weight) in (0..=u8::MAX).zip(weights) {
        if weight > 0 {
            writeln!(output, "{byte} {weight} # {}", label(byte))?;
        }
    }
    Ok(())
}

pub(super) fn read(path: &Path, reporter: &Reporter) -> Result<[u64; 256]> {
    let mut file = InputFile::open(Some(path))?;
    let name = file.name.clone();
    let mut bytes = Vec::new();
    if !file.read_to_end(&mut bytes, MAX_SIZE)? {
        let cause = format!("too large for a table of weights (over 1 MiB); {TRAIN_HINT}");
        return Err(CommandError::new(&name, cause));
    }

    let table = parse::parse(&text::decode(&bytes)).map_err(|error| {
        let hint = if error.may_be_a_sample { format!("; {TRAIN_HINT}") } else { String::new() };
        CommandError::new(&name, error.message + &hint)
    })?;
    if let Some(doubt) = table.doubt {
        reporter.note(format_args!("{name}: {doubt}"));
    }
    Ok(table.weights)
}
