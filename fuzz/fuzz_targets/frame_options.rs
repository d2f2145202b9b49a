//! Any options in a frame's header, under the right checksums.

#![no_main]

use arbitrary::Arbitrary;
use dynhuff::Options;
use dynhuff_fuzz::DICTIONARY;
use dynhuff_fuzz::frames::{Chunks, check_frame_with_header, sealed, septets};

#[derive(Arbitrary, Debug)]
enum Value {
    Small(u8),
    Memory(u16),
    DictionaryId,
    Any(u64, u8),
}

libfuzzer_sys::fuzz_target!(|case: (Option<u16>, bool, u8, Vec<(u8, Value)>, Chunks<'_>)| {
    let (memory, has_dictionary, cut, entries, chunks) = case;
    let mut header = b"\x89DHF\x01".to_vec();
    for (number, value) in entries.into_iter().take(5) {
        let (value, count) = match value {
            Value::Small(value) => (u64::from(value % 4), 1),
            Value::Memory(value) => (32_000 + 8 * u64::from(value), 3),
            Value::DictionaryId => (DICTIONARY.id().into(), 5),
            Value::Any(value, count) => (value, count % 12),
        };
        header.extend([1 + number % 12, count].map(sealed));
        header.extend(septets(value, count.into()));
    }
    header.push(sealed(0));

    let mut options = Options::new();
    options.memory(memory.map_or(0, |more| dynhuff::MIN_MEMORY + 8 * usize::from(more)));
    if has_dictionary {
        options.dictionary(&DICTIONARY);
    }
    check_frame_with_header(Some(header), options, &chunks, cut, 40);
});
