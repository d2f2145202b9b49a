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

fn logs(decoder: &mut Decoder) -> std::io::Result<()> {
    let _ = [Error::UnfinishedFrame, Error::DataSkipped, Error::Locked];
    let _ = [Error::BuiltWithoutTree, Error::BuiltWithoutPeriodic, Error::BuiltWithoutContexts, Error::BuiltWithoutModels];
    let _: [fn(&mut Options, u64) -> &mut Options; 2] = [Options::restart, Options::check_every];
    let _: fn(&mut Options, bool) -> &mut Options = Options::recover;
    let _: for<'a> fn(&'a mut Options, &Dictionary) -> &'a mut Options = Options::add_dictionary;
    let _: (u64, Option<u32>, Option<u64>) = (decoder.total_verified(), decoder.dictionary_id(), decoder.error_offset());
    let _: Option<(u64, u64, Error)> = decoder.take_skipped().map(|range| (range.start, range.end, range.cause));
    let (_, repair): (std::fs::File, io::Repair) = io::append("path", &Options::new())?;
    let _: (bool, u64, Option<Skipped>) = (repair.was_unfinished, repair.dropped, repair.damage);
    Ok(())
}
