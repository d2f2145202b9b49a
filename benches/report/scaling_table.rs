//! How the time grows with the input.

use std::hint::black_box;

use dynhuff::{Algorithm, Coder, Model, Options};

use crate::Corpus;
use crate::race::{Entrant, race};
use crate::support::data::{noise, skewed_letters};
use crate::table::Table;

/// The time for all of the input, divided by the time for its first tenth.
fn growth<T>(input: &[T], work: impl Fn(&[T])) -> String {
    let tenth = &input[..input.len() / 10];
    let scores = race(vec![Entrant::new(0, || work(tenth), || work(input))]);
    format!("{:.1}", scores[0].seconds[1] / scores[0].seconds[0])
}

fn round_trip(options: &Options) -> impl Fn(&[u8]) {
    |input| {
        let frame = dynhuff::compress(input, options).unwrap();
        black_box(dynhuff::decompress(&frame, options).unwrap());
    }
}

fn train(input: &[u8]) -> Model {
    Model::train(&Vec::from_iter(input.chunks(100)), Model::DEFAULT_MAX_SIZE).unwrap()
}

fn code_and_restore(letters: &[u32]) {
    let mut coder = Coder::new(65_536, &Options::new()).unwrap();
    coder.encode_letters(letters, &mut vec![0; 4 * letters.len()], &mut 0).unwrap();
    black_box(Coder::restore(&coder.save().unwrap()).unwrap());
}

pub fn scaling(corpus: &Corpus) -> String {
    let text = corpus.file("large/bible.txt");
    let inputs = [text.to_vec(), noise(text.len(), 1), vec![b'a'; text.len()]];
    let mut table = Table::new(&["work", "text", "noise", "one byte repeated"]);
    let mut row = |name: &str, work: &dyn Fn(&[u8])| {
        table.row(name, inputs.iter().map(|input| growth(input, work)));
    };
    row("Λ, both ways", &round_trip(&Options::new()));
    row("FGK with arity 4, both ways", &round_trip(Options::new().arity(4)));
    row("`--best`, both ways", &round_trip(Options::new().best()));
    row("training a model", &|input| drop(black_box(train(input))));
    let model = train(&text[..400_000]);
    row("one message with a model, both ways", &|input| {
        black_box(model.decompress(&model.compress(input).unwrap()).unwrap());
    });

    // On a small input, this coder is fast enough to show which of the CPU's caches it fits.
    let fast = Options::new().algorithm(Algorithm::Periodic).clone();
    let cells = inputs.iter().map(|input| growth(&input.repeat(100), round_trip(&fast)));
    table.row("`--fast`, both ways, on 400 MB", cells);

    let letters = growth(&skewed_letters(10_000_000, 65_536, 1, 1), code_and_restore);
    let name = "10 million of 65,536 letters: coding, saving and restoring";
    table.row(name, [String::new(), letters, String::new()]);
    table.0
}
