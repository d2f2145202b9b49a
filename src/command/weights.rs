//! The text form of a table of weights: a byte and its weight on each line.

use std::io::{self, Read, Write};
use std::path::Path;

use super::problem::{About, Outcome, Problem};
use super::source::Source;
use super::study::label;

/// Far more than 256 lines and their comments need.
const MAX_SIZE: u64 = 1 << 20;

pub(super) fn write(weights: &[u64; 256], output: &mut impl Write) -> io::Result<()> {
    writeln!(output, "# byte weight")?;
    let mut present = (0..=u8::MAX).zip(weights).filter(|&(_, &weight)| weight > 0);
    present.try_for_each(|(byte, weight)| writeln!(output, "{byte} {weight} # {}", label(byte)))
}

pub(super) fn read(path: &Path) -> Outcome<Vec<u64>> {
    let (mut source, mut bytes) = (Source::open(Some(path))?, Vec::new());
    source.by_ref().take(MAX_SIZE + 1).read_to_end(&mut bytes).about(&source.name)?;
    if bytes.len() as u64 > MAX_SIZE {
        return Err(Problem::new(source.name, "too large for a table of weights (over 1 MiB)"));
    }
    parse(&text_of(&bytes)).map_err(|cause| Problem::new(source.name, cause))
}

/// Follows a byte-order mark. Only comments can hold anything but ASCII, so no code page matters.
fn text_of(bytes: &[u8]) -> String {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8_lossy(rest).into(),
    }
}

fn parse(text: &str) -> Result<Vec<u64>, String> {
    let mut weights = [None; 256];
    for (number, line) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
        let content = line.split('#').next().unwrap_or_default();
        let is_separator =
            |letter: char| letter.is_whitespace() || matches!(letter, ',' | ';' | '"' | '\x1A');
        let fields: Vec<_> =
            content.split(is_separator).filter(|field| !field.is_empty()).collect();
        let wrong = |what: &str| {
            format!(
                "line {number}: {what}: {:?}",
                content.trim().chars().take(40).collect::<String>()
            )
        };
        let (byte, weight) = match fields[..] {
            [] => continue,
            [first, second]
                if first.eq_ignore_ascii_case("byte") && second.eq_ignore_ascii_case("weight") =>
            {
                continue;
            }
            [byte, weight] => (byte, weight),
            _ => return Err(wrong("expected a byte and a weight, as two plain numbers")),
        };
        let byte = byte
            .strip_prefix("0x")
            .map_or_else(|| byte.parse(), |digits| u8::from_str_radix(digits, 16));
        let byte = byte.map_err(|_| wrong("the byte must be 0 to 255, or 0x00 to 0xff"))?;
        let weight =
            weight.parse().map_err(|_| wrong("the weight must be a whole number below 2^64"))?;
        if weights[usize::from(byte)].replace(weight).is_some() {
            return Err(wrong("this byte has a weight already"));
        }
    }
    if weights.iter().all(Option::is_none) {
        return Err("holds no weights (dynhuff --train makes a table)".into());
    }
    Ok(weights.map(|weight| weight.unwrap_or(0)).into())
}
