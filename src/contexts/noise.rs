//! Noise: data that is compressed or encrypted already. Contexts are slow to fail on it, and it fills
//! them with junk, so the encoder sends it without learning it. But only what has been learned can be
//! repeated. So the encoder remembers a sample of the noise, and learns a block that comes again.
//!
//! All of this is the encoder's choice, and no part of the format.

use core::mem::replace;

use crate::memory::try_clone_fields;

/// The strings that start with this byte are the sample, so every copy has the same ones, however
/// it is cut into blocks.
const SAMPLED_BYTE: u8 = 0x9D;

/// With one fingerprint for 256 bytes, this covers as much noise as the table of positions can find
/// again. To learn noise from further back would be slow, and gain nothing.
const FINGERPRINTS: usize = 384;

/// A block has come before if one in this many of its fingerprints has.
const SHARE_THAT_IS_KNOWN: usize = 6;

/// Guesses that each byte is the one that last followed the same one or two bytes. On noise, each
/// guess is right once in 256 times. Out of line, its tables are on the stack only while it runs.
#[inline(never)]
pub(super) fn looks_like_noise(bytes: &[u8]) -> bool {
    let (mut after_one, mut after_two) = ([0; 256], [0; 1 << 14]);
    let mut right_guesses = 0;
    for &[second_last, last, byte] in bytes.array_windows() {
        let pair = usize::from(second_last) << 6 ^ usize::from(last);
        right_guesses += usize::from(replace(&mut after_one[usize::from(last)], byte) == byte);
        right_guesses += usize::from(replace(&mut after_two[pair], byte) == byte);
        if right_guesses > bytes.len() / 50 {
            return false;
        }
    }
    true
}

/// A hash table of fingerprints, in which a new one replaces an old one.
pub(super) struct RecentNoise {
    fingerprints: [u16; FINGERPRINTS],
}

try_clone_fields!(RecentNoise);

impl RecentNoise {
    pub const EMPTY: Self = Self { fingerprints: [0; FINGERPRINTS] };

    /// Remembers these bytes, and returns whether they have come before.
    pub fn insert(&mut self, bytes: &[u8]) -> bool {
        let (mut sampled, mut known) = (0, 0);
        for &string in bytes.array_windows().filter(|string| string[0] == SAMPLED_BYTE) {
            let hash = u64::from_le_bytes(string).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let (slot, fingerprint) = ((hash >> 48) as usize % FINGERPRINTS, (hash >> 32) as u16);
            sampled += 1;
            known += usize::from(replace(&mut self.fingerprints[slot], fingerprint) == fingerprint);
        }
        known > 0 && known * SHARE_THAT_IS_KNOWN >= sampled
    }
}
