//! Flushed messages of every algorithm reach the receiver whole, through clones and small buffers.

#![no_main]

use dynhuff::{Decoder, Encoder};
use dynhuff_fuzz::{FrameOptions, Repeats, drain, frame_options};

libfuzzer_sys::fuzz_target!(|case: (FrameOptions, bool, u8, Vec<Repeats<'_>>)| {
    let (choice, simd, room, messages) = case;
    let (mut options, room) = (frame_options(choice), 1 + usize::from(room));
    let mut encoder = Encoder::new(options.simd(simd)).unwrap();
    let mut decoder = Decoder::new(options.simd(!simd)).unwrap();

    for message in messages.iter().take(3).map(|message| message.bytes(700)) {
        let (mut unsent, mut packet, mut received) = (&message[..], Vec::new(), Vec::new());
        drain(&mut packet, room, |room| encoder.encode(&mut unsent, room)).unwrap();
        (encoder, decoder) = (encoder.try_clone().unwrap(), decoder.try_clone().unwrap());
        drain(&mut packet, room, |room| encoder.flush(room)).unwrap();
        let mut unread = &packet[..];
        drain(&mut received, room, |room| decoder.decode(&mut unread, room)).unwrap();
        assert!(received == message);
    }
    let mut end = Vec::new();
    drain(&mut end, room, |room| encoder.finish(room)).unwrap();
    assert_eq!(decoder.decode(&mut &end[..], &mut &mut [][..]), Ok(dynhuff::Status::Done));
});
