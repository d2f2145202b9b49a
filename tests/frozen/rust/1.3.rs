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

fn totals(encoder: &Encoder, decoder: &Decoder, writer: &io::Writer<Vec<u8>>, reader: io::Reader<&[u8]>) {
    let _: [u64; 4] = [encoder.total_in(), encoder.total_out(), decoder.total_in(), decoder.total_out()];
    let _: [u64; 4] = [writer.total_in(), writer.total_out(), reader.total_in(), reader.total_out()];
    let _: &dyn std::io::BufRead = &reader.single_frame();
}

fn traits(error: io::StreamError) {
    fn is_plain<T: Copy + Default + Eq + std::hash::Hash + std::fmt::Debug>(_: T) {}
    let _: Box<dyn std::error::Error + Send + Sync> = error.into();
    is_plain((Algorithm::Fgk, Escape::Fixed, Halving::Lzhuf, Format::Dh));
}
