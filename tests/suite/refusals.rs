//! Each value out of range, and each combination that cannot work, gets its own error.

use dynhuff::{
    Algorithm, Coder, Decoder, Encoder, Error, Escape, Format, MAX_ALPHABET_SIZE, MAX_TOTAL_WEIGHT,
    Options,
};

#[test]
fn options_for_letters() {
    let refusal = |size, options: &Options| Coder::new(size, options).err();
    let new = Options::new;
    assert_eq!(refusal(0, &new()), Some(Error::AlphabetSize));
    assert_eq!(refusal(MAX_ALPHABET_SIZE + 1, &new()), Some(Error::AlphabetSize));
    assert_eq!(refusal(9, new().update_every(0)), Some(Error::UpdateEvery));
    assert_eq!(refusal(9, new().arity(1)), Some(Error::Arity));
    assert_eq!(refusal(9, new().arity(257)), Some(Error::Arity));
    assert_eq!(refusal(9, new().arity(3)), None);
    assert_eq!(refusal(9, new().arity(3).algorithm(Algorithm::Vitter)), Some(Error::VitterArity));
    assert_eq!(refusal(9, new().halve_at(17)), Some(Error::HalveAt));
    assert_eq!(refusal(9, new().halve_at(18)), None);
    assert_eq!(refusal(2, new().weights([1])), Some(Error::WeightCount));
    assert_eq!(refusal(2, new().weights([MAX_TOTAL_WEIGHT, 1])), Some(Error::WeightTotal));
    assert_eq!(refusal(2, new().weights([u64::MAX, 2])), Some(Error::WeightTotal));
    assert_eq!(refusal(256, new().algorithm(Algorithm::Periodic)), Some(Error::PeriodicOption));

    let pack = |options: &Options| {
        Coder::new(9, options).unwrap().encode_letters(&[1], &mut [0; 9], &mut 0)
    };
    assert_eq!(pack(new().arity(3)), Err(Error::PackedArity));
    assert_eq!(pack(new().escape(Escape::Caller)), Err(Error::CallerEscape));
}

#[test]
fn options_for_bytes() {
    let refusal = |options: &Options| {
        let error = Encoder::new(options).err();
        assert_eq!(Decoder::new(options).err(), error);
        assert_eq!(dynhuff::compress_bound(1, options).err(), error);
        error
    };
    let new = Options::new;
    assert_eq!(refusal(new().arity(3)), Some(Error::PackedArity));
    assert_eq!(refusal(new().escape(Escape::Caller)), Some(Error::CallerEscape));
    assert_eq!(refusal(new().halve_at(511)), Some(Error::HalveAt));
    assert_eq!(refusal(new().threads(0)), Some(Error::Threads));
    assert_eq!(refusal(new().threads(257)), Some(Error::Threads));
    assert_eq!(
        refusal(new().algorithm(Algorithm::Periodic).format(Format::Raw)),
        Some(Error::PeriodicOption)
    );
    assert_eq!(
        refusal(new().algorithm(Algorithm::Periodic).update_every(2)),
        Some(Error::PeriodicOption)
    );
    assert_eq!(
        refusal(new().algorithm(Algorithm::Periodic).weights([1; 256])),
        Some(Error::PeriodicOption)
    );
    assert_eq!(
        refusal(new().format(Format::Fgk).algorithm(Algorithm::Vitter)),
        Some(Error::LegacyOption)
    );
    assert_eq!(
        refusal(new().format(Format::V).escape(Escape::Shrinking)),
        Some(Error::LegacyOption)
    );
    assert_eq!(refusal(new().format(Format::Vtr).halve_at(4096)), Some(Error::LegacyOption));
    assert_eq!(
        refusal(new().format(Format::Fgk).algorithm(Algorithm::Fgk).escape(Escape::Fixed)),
        None
    );
}

#[test]
fn only_frames_flush_or_have_parts() {
    assert_eq!(
        Encoder::new(Options::new().format(Format::Raw).threads(2)).err(),
        Some(Error::NeedsFrame)
    );
    let mut encoder = Encoder::new(Options::new().format(Format::Raw)).unwrap();
    assert_eq!(encoder.flush(&mut &mut [0; 9][..]), Err(Error::NeedsFrame));
}
