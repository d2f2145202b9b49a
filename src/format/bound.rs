//! How large compressed data can be.

use super::dh::framing_bound;
use super::unframed::LONG_HEADER_SIZE;
use crate::method::{BYTE_ALPHABET, Method, TreeAlgorithm, TreeParameters};
use crate::{Error, Format, Options, Result};

/// No input of `length` bytes compresses to more than this, unless it is flushed.
///
/// That is about 9/8 of the length for plain Λ, and about the length for the periodic coder and
/// for contexts.
pub fn compress_bound(length: usize, options: &Options) -> Result<usize> {
    let method = options.encoding_method()?;
    let length = length as u128;
    let bits_per_letter = match method {
        Method::Tree(parameters) => bits_per_letter(&parameters, options, length),
        Method::Periodic { .. } | Method::Contexts(_) => 8,
    };
    let frames = 1 + options.restart.map_or(0, |restart| length / u128::from(restart.get()));
    // Two bytes for each new letter pay for its spelling, and for the level that the 0-node adds.
    let payload =
        (length * bits_per_letter).div_ceil(8) + 2 * length.min(frames * u128::from(BYTE_ALPHABET));
    let framing = match options.format.unwrap_or(Format::Dh) {
        Format::Dh => framing_bound(method, options, frames, length, payload),
        _ => LONG_HEADER_SIZE as u128,
    };
    usize::try_from(payload + framing).map_err(|_| Error::OutOfMemory)
}

fn bits_per_letter(parameters: &TreeParameters, options: &Options, length: u128) -> u128 {
    let table = options.weights.as_deref().unwrap_or_default();
    if parameters.is_as_published() && table.is_empty() {
        // Vitter (1987): if two passes code t letters in S ≤ 8t bits, then Λ's paths take fewer
        // than S + t bits, and FGK's fewer than 2S + t.
        return if parameters.algorithm == TreeAlgorithm::Vitter { 9 } else { 17 };
    }
    let table_weight = table.iter().map(|&weight| u128::from(weight)).sum();
    longest_path(parameters, table_weight, length) * u128::from(parameters.arity.ilog2())
}

/// The most digits in a path. On the way up from a leaf of a Huffman tree, the weights grow at
/// least as fast as the Fibonacci numbers, so the root's weight limits the depth.
fn longest_path(parameters: &TreeParameters, table_weight: u128, length: u128) -> u128 {
    let heaviest_before_halving = table_weight.max(parameters.halving_limit().into());
    let heaviest_root = (table_weight + length).min(heaviest_before_halving);
    let mut digits = 1;
    let (mut fibonacci, mut next_fibonacci) = (1, 2);
    while next_fibonacci <= heaviest_root {
        digits += 1;
        (fibonacci, next_fibonacci) = (next_fibonacci, fibonacci + next_fibonacci);
    }
    let most_internal_nodes = BYTE_ALPHABET.div_ceil(parameters.arity - 1);
    digits.min(most_internal_nodes.into())
}
