//! The fast engines write the plain coder's bits, and read any bits as it does.

#![no_main]

use dynhuff::{Coder, Format};
use dynhuff_fuzz::{Repeats, TreeOptions, decode};

libfuzzer_sys::fuzz_target!(|case: (TreeOptions, bool, &[u8], Repeats<'_>)| {
    let (tree, simd, tail, message) = case;
    let (mut options, message) = (tree.options(), message.bytes(1500));
    options.format(Format::Raw).simd(simd);

    let mut coder = Coder::new(256, options.clone().simd(false)).unwrap();
    let mut letters: Vec<u32> = message.iter().map(|&byte| byte.into()).collect();
    let (mut packed, mut bits) =
        (vec![0; dynhuff::compress_bound(message.len(), &options).unwrap()], 0);
    assert_eq!(coder.encode_letters(&letters, &mut packed, &mut bits), Ok(letters.len()));
    packed.truncate(bits.div_ceil(8) as usize);
    assert!(dynhuff::compress(&message, &options).unwrap() == packed);

    packed.extend(tail);
    letters.resize(letters.len() + 8 * (tail.len() + 1), 0);
    coder.reset();
    let count =
        coder.decode_letters(&packed, 8 * packed.len() as u64, &mut 0, &mut letters).unwrap_or(0);
    let (decoded, _) = decode(&packed, &options, u64::MAX, letters.len());
    assert!(decoded.starts_with(&message));
    assert!(decoded.iter().map(|&byte| u32::from(byte)).eq(letters[..count].iter().copied()));
});
