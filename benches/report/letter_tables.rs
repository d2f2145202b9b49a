//! The letter API, and short messages.

use std::hint::black_box;

use dynhuff::{Algorithm, Coder, Decoder, Encoder, Format, Options, Received, Status};

use crate::Corpus;
use crate::peers::{Codec, Zlib};
use crate::race::{Entrant, race, race_codecs};
use crate::support::options;
use crate::table::{Table, pair, thousands};

/// Codes bytes with a callback for each digit. Its size is in digits.
fn digit_by_digit<'a>(options: &'a Options, input: &'a [u8]) -> Entrant<'a> {
    let encode = move |digits: &mut Vec<u8>| {
        let mut coder = Coder::new(256, options).unwrap();
        digits.clear();
        let transmit: &mut dyn FnMut(u8) -> bool = &mut |digit| {
            digits.push(digit);
            true
        };
        let transmit = black_box(transmit);
        for &byte in input {
            coder
                .encode_and_transmit(byte.into(), &mut *transmit)
                .and_then(|_| coder.update(byte.into()))
                .unwrap();
        }
    };
    let (mut digits, mut scratch) = (Vec::new(), Vec::new());
    encode(&mut digits);
    let size = digits.len();
    let decode = move || {
        let (mut coder, mut digits) = (Coder::new(256, options).unwrap(), digits.iter().copied());
        let receive: &mut dyn FnMut() -> Option<u8> = &mut || digits.next();
        let receive = black_box(receive);
        while let Ok(Received::Letter(letter)) = coder.receive_and_decode(&mut *receive) {
            coder.update(letter).unwrap();
        }
        assert_eq!(coder.totals().letters, input.len() as u64);
    };
    Entrant::new(size, move || encode(&mut scratch), decode)
}

pub fn arity(corpus: &Corpus) -> String {
    let input = corpus.file("calgary/book1");
    let arities = [2, 3, 4, 8, 16, 32, 64, 256];
    // Without `simd`, the binary tree is of the same kind as the others.
    let all = arities
        .map(|arity| options(|options| options.algorithm(Algorithm::Fgk).arity(arity).simd(false)));
    let scores = race(all.iter().map(|options| digit_by_digit(options, input)).collect());
    let mut table = Table::new(&[
        "m",
        "digits a letter",
        "bits a letter",
        "letter API, MB/s",
        "× binary",
        "Calgary bytes",
    ]);
    for ((arity, options), score) in arities.into_iter().zip(&all).zip(&scores) {
        let digits = score.size as f64 / input.len() as f64;
        let packed = || {
            thousands(corpus.calgary().iter().map(|input| options.compressed(input).len()).sum())
        };
        let cells = [
            format!("{digits:.2}"),
            format!("{:.2}", digits * f64::from(arity).log2()),
            pair(score.speeds(input.len()), 0),
            pair(score.against(&scores[0]), 1),
            if arity.is_power_of_two() { packed() } else { String::new() },
        ];
        table.row(&arity.to_string(), cells);
    }
    table.0
}

/// Keeps its handles, and resets them for each message.
struct Reused(std::cell::RefCell<(Encoder, Decoder)>);

impl Codec for Reused {
    fn encode(&self, mut input: &[u8], mut output: &mut [u8]) -> usize {
        let (encoder, capacity) = (&mut self.0.borrow_mut().0, output.len());
        encoder.reset();
        assert_eq!(
            encoder.encode(&mut input, &mut output).and_then(|_| encoder.finish(&mut output)),
            Ok(Status::Done)
        );
        capacity - output.len()
    }

    fn decode(&self, mut input: &[u8], mut output: &mut [u8]) -> usize {
        let (decoder, capacity) = (&mut self.0.borrow_mut().1, output.len());
        decoder.reset();
        decoder.set_length(capacity as u64).unwrap();
        assert_eq!(decoder.decode(&mut input, &mut output), Ok(Status::Done));
        capacity - output.len()
    }
}

pub fn short_messages(corpus: &Corpus) -> String {
    let messages: Vec<_> = corpus.file("canterbury/alice29.txt").chunks_exact(100).collect();
    // The table is from another book, and scaled down so that a message can still move it.
    let mut weights = [0; 256];
    corpus.file("canterbury/lcet10.txt").iter().for_each(|&byte| weights[usize::from(byte)] += 1);
    let weights = weights.map(|count: u64| count.div_ceil(16));

    let raw = options(|options| options.format(Format::Raw));
    let primed = options(|options| options.format(Format::Raw).weights(weights));
    let reused =
        |options| Reused((Encoder::new(options).unwrap(), Decoder::new(options).unwrap()).into());
    let codecs: [(&str, &dyn Codec); 7] = [
        ("zlib Huffman-only, raw deflate", &Zlib::HUFFMAN_ONLY),
        ("`dh`", &Options::new()),
        ("`dh`, primed", &options(|options| options.weights(weights))),
        ("`raw`", &raw),
        ("`raw`, primed", &primed),
        ("`raw`, handle reset", &reused(&raw)),
        ("`raw`, primed, handle reset", &reused(&primed)),
    ];
    let scores = race_codecs(&codecs.map(|(_, codec)| codec), &messages);
    let mut table = Table::new(&["a 100-byte message", "bytes", "microseconds", "× zlib"]);
    let count = messages.len() as f64;
    for ((name, _), score) in codecs.into_iter().zip(&scores) {
        let microseconds = pair(score.seconds.map(|seconds| seconds * 1e6 / count), 2);
        table.row(
            name,
            [
                format!("{:.1}", score.size as f64 / count),
                microseconds,
                pair(score.against(&scores[0]), 2),
            ],
        );
    }
    table.0
}
