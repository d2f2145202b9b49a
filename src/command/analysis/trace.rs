//! Each byte with its codeword, in tab-separated columns.

use std::io::{self, Write};

use crate::Coder;
use crate::command::names::label;

pub(super) fn print_heading(output: &mut impl Write) -> io::Result<()> {
    writeln!(output, "offset\tbyte\tweight\tpath\tescape")
}

pub(super) fn print(coder: &mut Coder, bytes: &[u8], output: &mut impl Write) -> io::Result<()> {
    let separator = if coder.arity() > 10 { "." } else { "" };
    let spell = |digits: &[u8]| match digits {
        [] => "-".into(),
        _ => digits.iter().map(u8::to_string).collect::<Vec<_>>().join(separator),
    };
    for &byte in bytes {
        let (offset, letter) = (coder.totals().letters, byte.into());
        let (codeword, weight) = (coder.codeword(letter)?, coder.weight(letter)?);
        writeln!(
            output,
            "{offset}\t{}\t{weight}\t{}\t{}",
            label(byte),
            spell(codeword.path()),
            spell(codeword.escape())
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
