//! Each letter with its codeword, in tab-separated columns.

use std::io::{self, Write};

use super::message::Message;
use crate::Coder;

pub(super) fn print_heading(output: &mut impl Write) -> io::Result<()> {
    writeln!(output, "offset\tbyte\tweight\tpath\tescape")
}

/// A digit that can pass 9 needs a dot after it.
pub(super) fn spell(digits: &[u8], arity: u32) -> String {
    if digits.is_empty() {
        return "-".into();
    }
    Vec::from_iter(digits.iter().map(u8::to_string)).join(if arity > 10 { "." } else { "" })
}

pub(super) fn print(
    coder: &mut Coder,
    letters: &[u32],
    message: &Message<'_>,
    output: &mut impl Write,
) -> io::Result<()> {
    for &letter in letters {
        let (codeword, weight) = (coder.codeword(letter)?, coder.weight(letter)?);
        writeln!(
            output,
            "{}\t{}\t{weight}\t{}\t{}",
            coder.totals().letters,
            message.label(letter),
            spell(codeword.path(), coder.arity()),
            spell(codeword.escape(), coder.arity())
        )?;
        // The digits go nowhere. They are sent only so that the coder counts them.
        _ = coder.encode_and_transmit(letter, |_| true)?;
        coder.update(letter)?;
    }
    output.flush()
}

pub(super) fn print_totals(coder: &Coder, output: &mut impl Write) -> io::Result<()> {
    let totals = coder.totals();
    writeln!(
        output,
        "# {} letters, {} path digits, {} escape digits",
        totals.letters, totals.path_digits, totals.escape_digits
    )
}
