//! Frames in parts.

use dynhuff::{Algorithm, Decoder, Encoder, Error, Options, compress, decompress};

use crate::drive::{Cuts, restore};
use crate::support::data::{noise, patchwork, skewed};
use crate::support::options;

const PART: usize = 4 << 20;

fn threads(count: u32) -> Options {
    options(|options| options.threads(count))
}

#[test]
fn the_output_is_one_for_any_number_of_threads_and_any_decoder_reads_it() {
    let data = patchwork(3 * PART + 999, 5);
    for (algorithm, length) in [
        (Algorithm::Vitter, data.len()),
        (Algorithm::Periodic, 2 * PART),
        (Algorithm::Periodic, PART + 1),
    ] {
        let (input, with) = (&data[..length], |count| threads(count).algorithm(algorithm).clone());
        let frame = compress(input, &with(2)).unwrap();
        assert!(frame.len() <= dynhuff::compress_bound(length, &with(2)).unwrap());
        assert!(frame != compress(input, &with(1)).unwrap());
        assert!(frame == compress(input, &with(5)).unwrap());
        assert!(
            frame
                == Cuts::new(100_000, 0)
                    .encode(&mut Encoder::new(&with(3)).unwrap(), input)
                    .unwrap()
        );
        for count in [1, 2, 5] {
            assert!(restore(&frame, length, &threads(count)).unwrap() == input);
        }
    }
}

#[test]
fn threads_also_read_frames_without_parts_and_frames_in_a_row() {
    let fast = options(|options| options.algorithm(Algorithm::Periodic));
    let inputs = [noise(2 * PART, 1), Vec::new(), vec![b'x'; 3 * PART], skewed(1000, 2)];
    let joined: Vec<u8> = inputs.iter().flat_map(|input| compress(input, &fast).unwrap()).collect();
    assert!(decompress(&joined, &threads(3)).unwrap() == inputs.concat());
}

#[test]
fn threads_report_what_one_thread_would() {
    let input = skewed(2 * PART + 5000, 3);
    let frame = compress(&input, threads(2).algorithm(Algorithm::Periodic)).unwrap();
    // The header, the first part, and the 8 bytes of an empty last part.
    let first_part_end =
        compress(&input[..PART], threads(2).algorithm(Algorithm::Periodic)).unwrap().len() - 8;
    let mut flipped = frame.clone();
    flipped[first_part_end - 1] ^= 1;
    let cases = [
        (frame[..first_part_end].to_vec(), u64::MAX, Error::Truncated),
        (frame[..frame.len() - 1].to_vec(), u64::MAX, Error::Truncated),
        ([&frame[..9], &frame[first_part_end..]].concat(), u64::MAX, Error::Checksum),
        (flipped, u64::MAX, Error::Checksum),
        ([&frame, &b"junk"[..]].concat(), u64::MAX, Error::TrailingData),
        (frame.clone(), PART as u64 + 7, Error::OutputLimit),
    ];
    for (damaged, cap, error) in cases {
        let [alone, together] = [1, 3].map(|count| {
            let (mut decoder, mut output) =
                (Decoder::new(threads(count).max_output(cap)).unwrap(), Vec::new());
            let failure =
                dynhuff::io::decompress(&mut decoder, &damaged[..], &mut output).unwrap_err();
            assert_eq!(Error::from_io(&failure), Some(error));
            output
        });
        assert!(alone == together, "{error}");
    }
    assert_eq!(restore(&frame, input.len() - 1, &threads(2)), Err(Error::OutputTooSmall));
}

#[test]
fn threads_enforce_a_declared_length() {
    for (declared, actual) in [(5, 4), (5, 6), (PART, PART + 1), (PART + 1, PART)] {
        let mut encoder = Encoder::new(threads(2).algorithm(Algorithm::Periodic)).unwrap();
        encoder.set_length(declared as u64).unwrap();
        let failure =
            dynhuff::io::compress(&mut encoder, &vec![0; actual][..], Vec::new()).unwrap_err();
        assert_eq!(Error::from_io(&failure), Some(Error::LengthMismatch));
    }
}

#[test]
fn a_whole_stream_uses_its_handle_up_with_any_number_of_threads() {
    let is_refused = |outcome: std::io::Result<()>| {
        Error::from_io(&outcome.unwrap_err()) == Some(Error::OutOfOrder)
    };
    for options in [threads(1), threads(2)] {
        let (mut encoder, mut frame) = (Encoder::new(&options).unwrap(), Vec::new());
        dynhuff::io::compress(&mut encoder, &b"text"[..], &mut [0; 9][..]).unwrap_err();
        assert!(is_refused(dynhuff::io::compress(&mut encoder, &b"text"[..], &mut frame)));
        assert_eq!(encoder.finish(&mut &mut [0; 99][..]), Err(Error::OutOfOrder));
        encoder.reset();
        dynhuff::io::compress(&mut encoder, &b"text"[..], &mut frame).unwrap();
        assert_eq!(encoder.finish(&mut &mut [][..]), Ok(dynhuff::Status::Done));
        assert!(is_refused(dynhuff::io::compress(&mut encoder, &b"text"[..], Vec::new())));

        let mut decoder = Decoder::new(&options).unwrap();
        dynhuff::io::decompress(&mut decoder, &frame[..], Vec::new()).unwrap();
        assert_eq!(decoder.finish(&mut &mut [][..]), Ok(dynhuff::Status::Done));
        assert!(is_refused(dynhuff::io::decompress(&mut decoder, &frame[..], Vec::new())));
    }
}

#[test]
fn a_panic_in_the_writer_reaches_the_caller_and_leaves_no_thread_waiting() {
    struct Panicky;

    impl std::io::Write for Panicky {
        fn write(&mut self, _: &[u8]) -> std::io::Result<usize> {
            std::panic::resume_unwind(Box::new(()))
        }

        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let run = || {
        let mut encoder = Encoder::new(threads(4).algorithm(Algorithm::Periodic)).unwrap();
        dynhuff::io::compress(&mut encoder, std::io::repeat(7), Panicky)
    };
    assert!(std::panic::catch_unwind(run).is_err());
}

#[test]
fn a_live_stream_does_not_wait_for_a_whole_part() {
    use std::io::{BufWriter, Read, Write, pipe};

    let long = skewed(PART + 5, 1);
    for count in [1, 3] {
        let ((compressed, sender), (mut received, output)) = (pipe().unwrap(), pipe().unwrap());
        let mut decoder = Decoder::new(&threads(count)).unwrap();
        let mut writer = dynhuff::io::Writer::new(sender, &threads(2)).unwrap();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                dynhuff::io::decompress(&mut decoder, compressed, BufWriter::new(output)).unwrap()
            });
            for message in [&b"first"[..], &long, b"last"] {
                let mut decoded = vec![0; message.len()];
                std::thread::scope(|scope| {
                    scope.spawn(|| received.read_exact(&mut decoded).unwrap());
                    writer.write_all(message).and_then(|()| writer.flush()).unwrap();
                });
                assert!(decoded == message);
            }
            drop(writer.finish().unwrap());
        });
    }
}
