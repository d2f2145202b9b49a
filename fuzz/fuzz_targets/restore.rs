//! A state that is changed and given the right checksum is refused, or makes a coder that works.

#![no_main]

use dynhuff::Coder;
use dynhuff_fuzz::{Repeats, TreeOptions};

/// Changes to the first bytes could ask for an alphabet that takes a gigabyte.
const FIRST_CHANGED: usize = 11;

libfuzzer_sys::fuzz_target!(|case: (TreeOptions, [(u16, u8); 3], Repeats<'_>, Repeats<'_>)| {
    let (tree, changes, before, after) = case;
    let mut coder = Coder::new(256, &tree.options()).unwrap();
    before.bytes().into_iter().for_each(|byte| coder.update(byte.into()).unwrap());

    let mut state = coder.save().unwrap();
    let (checked, checksum) = state.split_last_chunk_mut().unwrap();
    for (at, flips) in changes {
        checked[FIRST_CHANGED + usize::from(at) % (checked.len() - FIRST_CHANGED)] ^= flips;
    }
    *checksum = crc32fast::hash(checked).to_le_bytes();
    let Ok(mut sender) = Coder::restore(&state) else { return };
    assert!(sender.save().unwrap() == state);

    let mut receiver = sender.try_clone().unwrap();
    let letters: Vec<u32> = after.bytes().into_iter().map(u32::from).collect();
    let (mut packed, mut bits) = (vec![0; 32 * letters.len()], 0);
    // A codeword may be pending, or the options may not allow packing.
    if sender.encode_letters(&letters, &mut packed, &mut bits).is_ok() {
        let mut decoded = vec![0; letters.len()];
        receiver.decode_letters(&packed, bits, &mut 0, &mut decoded).unwrap();
        assert!(decoded == letters);
        Coder::restore(&sender.save().unwrap()).unwrap();
    }
});
