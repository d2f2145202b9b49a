//! A state with any body and the right checksum is refused, or makes a coder that works.

#![no_main]

use arbitrary::Arbitrary;
use dynhuff::{Coder, Halving};
use dynhuff_fuzz::{Changes, TreeOptions, apply, in_envelope};

#[derive(Arbitrary, Debug)]
enum Body<'a> {
    Any(&'a [u8]),
    /// A true state, after these letters and with these digits pending, with some bytes changed.
    Changed {
        tree: TreeOptions,
        is_lzhuf: bool,
        letters: &'a [u8],
        digits: &'a [u8],
        changes: Changes,
    },
}

libfuzzer_sys::fuzz_target!(|case: (&[u8], Body<'_>)| {
    let (message, body) = case;
    let body = match body {
        Body::Any(bytes) => bytes.to_vec(),
        Body::Changed { tree, is_lzhuf, letters, digits, changes } => {
            let halving = if is_lzhuf { Halving::Lzhuf } else { Halving::Default };
            let mut coder = Coder::new(256, tree.options().halving(halving).simd(false)).unwrap();
            letters.iter().for_each(|&letter| coder.update(letter.into()).unwrap());
            let mut digits = digits.iter().map(|digit| digit % 4);
            _ = coder.receive_and_decode(|| digits.next());
            let state = coder.save().unwrap();
            let mut body = state[9..state.len() - 4].to_vec();
            apply(&changes, &mut body);
            body
        }
    };
    // The first number is the alphabet size. One of 16,384 or more would only make this slow.
    if matches!(body[..], [0x80..=0xFF, 0x80..=0xFF, ..]) {
        return;
    }
    let state = in_envelope(b"\x89DHC", 1, &body);
    let Ok(mut sender) = Coder::restore(&state) else { return };
    assert!(sender.save().unwrap() == state);

    // This completes a codeword that is being received, or is refused.
    if sender.is_pending() {
        _ = sender.receive_and_decode(|| Some(1));
    }
    let mut receiver = sender.try_clone().unwrap();
    let letters =
        Vec::from_iter(message.iter().map(|&byte| u32::from(byte) % sender.alphabet_size()));
    let (mut packed, mut bits) = (vec![0; 128 * letters.len()], 0);
    // A codeword may still be pending, or the options may not allow packing.
    if sender.encode_letters(&letters, &mut packed, &mut bits).is_ok() {
        let mut decoded = vec![0; letters.len()];
        receiver.decode_letters(&packed, bits, &mut 0, &mut decoded).unwrap();
        assert!(decoded == letters);
    } else {
        letters.iter().for_each(|&letter| _ = sender.update(letter));
    }
    Coder::restore(&sender.save().unwrap()).unwrap();
});
