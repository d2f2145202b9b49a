//! How large compressed data can be.

use super::bare::LONG_STAMP;
use super::dh::framing_bound;
use crate::options::{BYTE_ALPHABET, Rules};
use crate::{Algorithm, Error, Format, Options, Result};

/// No input of `length` bytes compresses to more than this, unless it is flushed.
///
/// That is about 9/8 of the length for plain Λ, and about the length for the periodic coder.
pub fn compress_bound(length: usize, options: &Options) -> Result<usize> {
    let rules = options.encoding_rules()?;
    let length = length as u128;
    let primed_weight = options
        .weights
        .as_ref()
        .map(|weights| weights.iter().map(|&weight| u128::from(weight)).sum());
    let bits_per_letter = match (rules.algorithm, rules.is_plain() && primed_weight.is_none()) {
        (Algorithm::Periodic, _) => 8,
        // Vitter (1987): for t letters that two passes code in S ≤ 8t bits, Λ's paths take fewer
        // than S + t bits and FGK's fewer than 2S + t.
        (Algorithm::Vitter, true) => 9,
        (Algorithm::Fgk, true) => 17,
        (_, false) => {
            longest_path(&rules, primed_weight.unwrap_or(0), length)
                * u128::from(rules.arity.ilog2())
        }
    };
    // Two bytes spell any new letter, and cover its 0-node's extra level.
    let payload = (length * bits_per_letter).div_ceil(8) + 2 * length.min(BYTE_ALPHABET.into());
    let framing = match options.format.unwrap_or(Format::Dh) {
        Format::Dh => framing_bound(length, payload),
        _ => LONG_STAMP as u128,
    };
    usize::try_from(payload + framing).map_err(|_| Error::OutOfMemory)
}

/// Along a path of a Huffman tree, weights grow at least as the Fibonacci numbers do.
fn longest_path(rules: &Rules, primed_weight: u128, length: u128) -> u128 {
    let heaviest_root =
        (primed_weight + length).min(primed_weight.max(rules.halving_limit().into()));
    let (mut digits, mut lightest_root, mut next) = (1, 1, 2);
    while next <= heaviest_root {
        (digits, lightest_root, next) = (digits + 1, next, lightest_root + next);
    }
    digits.min(u128::from(BYTE_ALPHABET.div_ceil(rules.arity - 1)))
}
