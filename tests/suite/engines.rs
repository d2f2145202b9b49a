//! The byte engines give the coder's bits.

use dynhuff::{Algorithm, Escape, Format};
use proptest::prelude::*;

use crate::drive::{pack, restore};
use crate::reference::Reference;
use crate::settings::{Settings, byte_settings, seeded};
use crate::support::data::{patchwork, skewed};

/// Long enough for the tree to have its cache.
const REFERENCE_LENGTH: usize = 2500;

/// On a long input, the coder's steps for one letter stand in for the slow reference model.
pub fn assert_engines_equal_coder(settings: &Settings, input: &[u8]) {
    let (expected, _) = pack(settings.plain_coder(), input);
    let start = &input[..input.len().min(REFERENCE_LENGTH)];
    let reference = Reference::new(settings).pack(start.iter().map(|&byte| byte.into()));
    assert!(pack(settings.coder(), start) == reference);
    for simd in [true, false] {
        let mut options = settings.options();
        options.format(Format::Raw).simd(simd);
        assert!(dynhuff::compress(input, &options).unwrap() == expected, "encoding, simd {simd}");
        assert!(
            restore(&expected, input.len(), &options).unwrap() == input,
            "decoding, simd {simd}"
        );
        assert!(expected.len() <= dynhuff::compress_bound(input.len(), &options).unwrap());
    }
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn engine_equals_coder(settings in byte_settings(), length in prop_oneof![0..3000usize, 3000..60_000usize], seed: u64) {
        assert_engines_equal_coder(&settings, &patchwork(length, seed));
    }
}

/// A gap that has outgrown its lane must come back from the excess, exactly.
#[test]
fn a_large_gap_closes_again() {
    let mut input = skewed(20_000, 1);
    for (letter, count) in [(b'a', 100_000), (b'b', 130_000), (b'c', 400_000)] {
        input.extend(std::iter::repeat_n(letter, count));
    }
    for algorithm in [Algorithm::Vitter, Algorithm::Fgk] {
        assert_engines_equal_coder(&Settings::plain(256, algorithm, Escape::Shrinking), &input);
    }
}
