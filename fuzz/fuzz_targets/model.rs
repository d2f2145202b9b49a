//! A model with any body and the right checksum is refused, or codes any message.

#![no_main]

use dynhuff::{Error, Model};
use dynhuff_fuzz::models::ModelFile;

libfuzzer_sys::fuzz_target!(|case: (&[u8], ModelFile<'_>)| {
    let (message, file) = (case.0, case.1.bytes());
    let Ok(model) = Model::load(&file) else { return };

    let packet = model.compress(message).unwrap();
    assert!(packet.len() <= message.len() + 1);
    assert!(model.decompress(&packet).unwrap() == message);
    // Any bytes are a packet, except for a repeat from outside the samples.
    let decoded = model.decompress(message);
    let factor = if model.has_repeats() { dynhuff::MAX_EXPANSION } else { 8 };
    match &decoded {
        Ok(decoded) => assert!(decoded.len() <= factor * message.len()),
        Err(error) => assert!(*error == Error::Corrupt && model.has_repeats()),
    }

    // SAFETY: the file outlives the model, which is dropped first.
    let in_place = Model::load_in_place(unsafe { &*std::ptr::from_ref(&file[..]) }).unwrap();
    assert!(in_place.compress(message).unwrap() == packet);
    assert!(in_place.decompress(message) == decoded);
});
