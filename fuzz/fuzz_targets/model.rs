//! A model with any body and the right checksum is refused, or codes any message.

#![no_main]

use dynhuff::Model;

libfuzzer_sys::fuzz_target!(|case: (&[u8], &[u8])| {
    let (message, body) = case;
    let mut file = [b"\x89DHM\x01", &(body.len() as u32 + 13).to_le_bytes()[..], body].concat();
    file.extend(crc32fast::hash(&file).to_le_bytes());
    let Ok(model) = Model::load(&file) else { return };

    let packet = model.compress(message).unwrap();
    assert!(packet.len() <= message.len() + 1);
    assert!(model.decompress(&packet).unwrap() == message);
    // Any bytes are a packet.
    assert!(model.decompress(message).unwrap().len() <= 8 * message.len());
});
