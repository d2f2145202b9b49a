//! Streaming encoders and decoders, in every format.

use dynhuff::{Decoder, Encoder, Error, Format, Options, Status};
use proptest::prelude::*;
use proptest::sample::select;

use crate::drive::{Cuts, restore};
use crate::settings::{byte_options, frame_options, seeded};
use crate::support::data::{Random, patchwork};
use crate::support::options;

fn handles(options: &Options, length: usize) -> (Encoder, Decoder) {
    let (mut encoder, mut decoder) =
        (Encoder::new(options).unwrap(), Decoder::new(options).unwrap());
    encoder.set_length(length as u64).unwrap();
    decoder.set_length(length as u64).unwrap();
    (encoder, decoder)
}

fn input() -> impl Strategy<Value = Vec<u8>> {
    let length = prop_oneof![4 => 0..40usize, 8 => 40..6000usize, 1 => 130_000..200_000usize];
    (length, any::<u64>()).prop_map(|(length, seed)| patchwork(length, seed))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn bytes_do_not_depend_on_how_buffers_are_cut(options in byte_options(), input in input(), largest in select(vec![1, 1, 7, 300, 70_000]), seed: u64) {
        let whole = dynhuff::compress(&input, &options)?;
        prop_assert!(whole.len() <= dynhuff::compress_bound(input.len(), &options)?);
        let (mut encoder, mut decoder) = handles(&options, input.len());
        let mut cuts = Cuts::new(largest, seed);
        prop_assert!(cuts.encode(&mut encoder, &input)? == whole);
        prop_assert!(cuts.decode(&mut decoder, &whole)? == input);
    }

    #[test]
    fn after_a_flush_the_receiver_has_everything(options in frame_options(), input in input(), seed: u64) {
        let (mut encoder, mut decoder) = handles(&options, input.len());
        let (mut wire, mut received, mut random) = (Cuts::new(50, seed), Cuts::new(50, !seed), Random(seed));
        let mut sent = 0;
        while sent < input.len() {
            let longest = [2, 100, 5000][random.below(3) as usize];
            let message = &input[sent..input.len().min(sent + random.below(longest) as usize)];
            sent += message.len();
            wire.feed(message, |input, room| encoder.encode(input, room))?;
            prop_assert_eq!(wire.drain(|room| encoder.flush(room))?, Status::Done);
            received.feed(&std::mem::take(&mut wire.output), |input, room| decoder.decode(input, room))?;
            prop_assert_eq!(received.output.len(), sent);
        }
        prop_assert!(received.decode(&mut decoder, &wire.encode(&mut encoder, &[])?)? == input);
    }

    #[test]
    fn clones_go_on_alone_and_resets_start_over(options in byte_options(), input in input()) {
        let whole = dynhuff::compress(&input, &options)?;
        let (mut encoder, mut decoder) = handles(&options, input.len());
        let (mut written, mut read) = (Cuts::new(999, 1), Cuts::new(999, 2));
        let (plain, compressed) = (input.split_at(input.len() / 2), whole.split_at(whole.len() / 2));
        written.feed(plain.0, |input, room| encoder.encode(input, room))?;
        read.feed(compressed.0, |input, room| decoder.decode(input, room))?;
        let (mut encoder_clone, mut decoder_clone) = (encoder.try_clone()?, decoder.try_clone()?);
        encoder.reset();
        decoder.reset();
        prop_assert!(written.encode(&mut encoder_clone, plain.1)? == whole);
        prop_assert!(read.decode(&mut decoder_clone, compressed.1)? == input);

        encoder.set_length(input.len() as u64)?;
        decoder.set_length(input.len() as u64)?;
        prop_assert!(written.encode(&mut encoder, &input)? == whole);
        prop_assert!(read.decode(&mut decoder, &whole)? == input);
    }

    #[test]
    fn the_output_cap_and_buffer_size_are_exact(mut options in byte_options(), input in input()) {
        prop_assume!(!input.is_empty());
        let whole = dynhuff::compress(&input, &options)?;
        prop_assert_eq!(dynhuff::compress_into(&input, &mut vec![0; whole.len()], &options), Ok(whole.len()));
        prop_assert_eq!(dynhuff::compress_into(&input, &mut vec![0; whole.len() - 1], &options), Err(Error::OutputTooSmall));
        prop_assert!(restore(&whole, input.len(), options.max_output(input.len() as u64))? == input);

        let (_, mut decoder) = handles(options.max_output(input.len() as u64 - 1), input.len());
        let mut cuts = Cuts::new(5000, 0);
        prop_assert_eq!(cuts.decode(&mut decoder, &whole), Err(Error::OutputLimit));
        prop_assert!(cuts.output == input[..input.len() - 1]);
    }
}

#[test]
fn a_declared_length_is_enforced_and_nothing_is_lost() {
    let options = options(|options| options.format(Format::Fgk));
    let (mut encoder, mut cuts) = (Encoder::new(&options).unwrap(), Cuts::new(9, 0));
    assert_eq!(cuts.encode(&mut encoder, b"abc"), Err(Error::LengthRequired));
    encoder.set_length(3).unwrap();
    assert_eq!(
        encoder.encode(&mut &b"abcd"[..], &mut &mut [0; 99][..]),
        Err(Error::LengthMismatch)
    );
    assert_eq!(cuts.encode(&mut encoder, b"ab"), Err(Error::LengthMismatch));
    assert_eq!(encoder.set_length(2), Err(Error::OutOfOrder));
    assert_eq!(cuts.encode(&mut encoder, b"c"), dynhuff::compress(b"abc", &options));
    assert_eq!(cuts.encode(&mut encoder, b"d"), Err(Error::OutOfOrder));
}

#[test]
fn raw_needs_its_length() {
    let options = options(|options| options.format(Format::Raw));
    let raw = dynhuff::compress(b"abracadabra", &options).unwrap();
    assert_eq!(dynhuff::decompress(&raw, &options), Err(Error::LengthRequired));
    assert_eq!(restore(&raw, 50, &options), Err(Error::Truncated));
    assert_eq!(restore(&raw, 2, &options), Err(Error::TrailingData));
}

#[test]
fn an_error_in_the_data_stays_until_a_reset() {
    let frame = dynhuff::compress(b"abc", &Options::new()).unwrap();
    let (mut decoder, mut cuts) = (Decoder::new(&Options::new()).unwrap(), Cuts::new(9, 0));
    assert_eq!(cuts.decode(&mut decoder, b"PK\x03\x04"), Err(Error::UnknownFormat));
    assert_eq!(cuts.decode(&mut decoder, &frame), Err(Error::UnknownFormat));
    decoder.reset();
    assert_eq!(cuts.decode(&mut decoder, &frame).unwrap(), b"abc");
}

#[test]
fn finishing_with_input_still_unread_is_truncation_in_every_format() {
    let input = crate::support::data::skewed(20_000, 1);
    for format in [Format::Dh, Format::Raw, Format::Fgk, Format::Vtr32, Format::V] {
        let options = Options::new().format(format).clone();
        let compressed = dynhuff::compress(&input, &options).unwrap();
        for room in (1..40).chain(9000..9040) {
            let (mut decoder, mut cuts) = (Decoder::new(&options).unwrap(), Cuts::new(99, 0));
            decoder.set_length(input.len() as u64).unwrap();
            assert_eq!(
                decoder.decode(&mut &compressed[..], &mut &mut vec![0; room][..]),
                Ok(Status::NeedOutput)
            );
            assert_eq!(cuts.drain(|room| decoder.finish(room)), Err(Error::Truncated));
            assert!(input[room..].starts_with(&cuts.output));
        }
    }
}

#[test]
fn input_is_refused_once_the_finish_has_begun() {
    for room in 0..14 {
        let mut encoder = Encoder::new(&Options::new()).unwrap();
        assert_eq!(encoder.finish(&mut &mut vec![0; room][..]), Ok(Status::NeedOutput));
        assert_eq!(
            encoder.encode(&mut &b"late"[..], &mut &mut [0; 99][..]),
            Err(Error::OutOfOrder)
        );
    }
}
