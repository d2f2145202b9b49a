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
    let decoded = model.decompress(message).unwrap();
    assert!(decoded.len() <= 8 * message.len());

    // SAFETY: the file outlives the model, which is dropped first.
    let in_place = Model::load_in_place(unsafe { &*std::ptr::from_ref(&file[..]) }).unwrap();
    assert!(in_place.compress(message).unwrap() == packet);
    assert!(in_place.decompress(message).unwrap() == decoded);
});
