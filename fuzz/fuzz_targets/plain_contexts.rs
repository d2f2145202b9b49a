//! The context coder writes the bits of the plain model, also as its contexts move and are forgotten.

#![no_main]
#![allow(dead_code)]

#[path = "../../tests/suite/plain_contexts.rs"]
mod plain_contexts;
#[path = "../../tests/suite/plain_huffman.rs"]
mod plain_huffman;

use dynhuff::{Decoder, Encoder, MIN_MEMORY, Options};
use dynhuff_fuzz::{Repeats, drain};
use plain_contexts::PlainContexts;

libfuzzer_sys::fuzz_target!(|case: (u8, bool, Option<u8>, Vec<Repeats<'_>>)| {
    let (order, has_repeats, memory, messages) = case;
    let order = (order % 4).max((!has_repeats).into());
    let memory = memory.map(|more| MIN_MEMORY + 64 * usize::from(more));
    let mut options = Options::new();
    options.order(order.into()).repeats(has_repeats).memory(memory.unwrap_or(0)).check_every(0);
    let (mut encoder, mut decoder) =
        (Encoder::new(&options).unwrap(), Decoder::new(&options).unwrap());
    let mut model = PlainContexts::new(order.into(), has_repeats, memory);

    let mut header = Vec::new();
    drain(&mut header, 99, |room| encoder.flush(room)).unwrap();
    drain(&mut Vec::new(), 1, |room| decoder.decode(&mut &header[..], room)).unwrap();
    for message in messages
        .iter()
        .take(2)
        .map(|message| message.bytes(120))
        .filter(|message| !message.is_empty())
    {
        let (mut chunk, mut received) = (Vec::new(), Vec::new());
        drain(&mut chunk, 999, |room| encoder.encode(&mut &message[..], room)).unwrap();
        drain(&mut chunk, 999, |room| encoder.flush(room)).unwrap();
        drain(&mut received, 999, |room| decoder.decode(&mut &chunk[..], room)).unwrap();
        assert_eq!(received, message);

        let (payload, codewords) = (&chunk[4..chunk.len() - 4], model.code(&message));
        let bits = if has_repeats { codewords + "1" } else { format!("1{codewords}") };
        if bits.len() > 8 * (1 + message.len() + usize::from(has_repeats)) {
            assert_eq!(payload[1..][..message.len()], message);
        } else {
            let byte = |bits: &[u8]| {
                (0..).zip(bits).map(|(index, bit)| (bit & 1) << (7 - index)).sum::<u8>()
            };
            assert!(bits.as_bytes().chunks(8).map(byte).eq(payload.iter().copied()));
        }
    }
});
