// What release 1.3 added to the Rust interface. This only has to compile.

use dynhuff::*;

fn limits() {
    let _ = Error::FrameLimit;
    let _: fn(&mut Options, u64) -> &mut Options = Options::max_frames;
}

fn dictionaries() {
    let _: fn(&Dictionary) -> bool = Dictionary::is_from_model;
}

fn streams(encoder: &mut Encoder) {
    let _ = io::compress(encoder, std::io::stdin().lock(), std::io::stdout());
}
