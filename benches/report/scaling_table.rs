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
    let mut coder = Coder::new(letters.len() as u32, &Options::new()).unwrap();
    let letters = Vec::from_iter(letters.iter().map(|letter| letter % coder.alphabet_size()));
    coder.encode_letters(&letters, &mut vec![0; 8 * letters.len()], &mut 0).unwrap();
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
    row("`--fast`, both ways", &round_trip(Options::new().algorithm(Algorithm::Periodic)));
    row("`--best`, both ways", &round_trip(Options::new().best()));
    row("training a model", &|input| drop(black_box(train(input))));
    let model = train(&text[..400_000]);
    row("one message with a model, both ways", &|input| {
        black_box(model.decompress(&model.compress(input).unwrap()).unwrap());
    });

    let letters = growth(&skewed_letters(1_000_000, 1_000_000, 1, 1), code_and_restore);
    let name = "a million letters of an alphabet as large: coding, saving and restoring";
    table.row(name, [String::new(), letters, String::new()]);
    table.0
}
