//! Any file is a dictionary, or is a damaged model that is refused. A frame made with one comes back.

#![no_main]

use arbitrary::Arbitrary;
use dynhuff::{Dictionary, Error};
use dynhuff_fuzz::models::ModelFile;
use dynhuff_fuzz::{ContextOptions, Repeats};

#[derive(Arbitrary, Debug)]
enum File<'a> {
    Any(Repeats<'a>),
    Model(ModelFile<'a>),
}

libfuzzer_sys::fuzz_target!(|case: (ContextOptions, &[u8], File<'_>)| {
    let (contexts, message, file) = case;
    let file = match file {
        File::Any(content) => content.bytes(200),
        File::Model(model) => model.bytes(),
    };
    let dictionary = match Dictionary::new(&file) {
        Ok(dictionary) => dictionary,
        Err(_) => return assert!(file.starts_with(b"\x89DHM")),
    };
    let mut options = contexts.options();
    let frame = dynhuff::compress(message, options.dictionary(&dictionary)).unwrap();
    assert!(dynhuff::decompress(&frame, &options).unwrap() == message);
    let error = dynhuff::decompress(&frame, &dynhuff::Options::new());
    assert_eq!(error, Err(Error::DictionaryRequired(dictionary.id())));
});
