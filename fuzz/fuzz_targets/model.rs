//! A model with any body and the right checksum is refused, or codes any message.

#![no_main]

use dynhuff::Model;
use dynhuff_fuzz::{Changes, apply, in_envelope};

const TRAINED: &[u8] = include_bytes!("../../tests/frozen/models/1.1/records.model");

libfuzzer_sys::fuzz_target!(|case: (&[u8], Option<Changes>, &[u8])| {
    let (message, changes, any_body) = case;
    let mut body = any_body.to_vec();
    if let Some(changes) = changes {
        body = TRAINED[9..TRAINED.len() - 4].to_vec();
        apply(&changes, &mut body);
    }
    let file = in_envelope(b"\x89DHM", &body);
    let Ok(model) = Model::load(&file) else { return };

    let packet = model.compress(message).unwrap();
    assert!(packet.len() <= message.len() + 1);
    assert!(model.decompress(&packet).unwrap() == message);
    // Any bytes are a packet.
    let decoded = model.decompress(message).unwrap();
    assert!(
        decoded.len()
            <= if model.has_repeats() { dynhuff::MAX_EXPANSION } else { 8 } * message.len()
    );

    // SAFETY: the file outlives the model, which is dropped first.
    let in_place = Model::load_in_place(unsafe { &*std::ptr::from_ref(&file[..]) }).unwrap();
    assert!(in_place.compress(message).unwrap() == packet);
    assert!(in_place.decompress(message).unwrap() == decoded);
});
