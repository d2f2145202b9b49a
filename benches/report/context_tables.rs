//! Contexts in streams, and trained models for messages.

use dynhuff::{Model, Options};

use crate::Corpus;
use crate::peers::{Codec, Flushed, Flushing, Zlib, ZstdWithDictionary};
use crate::race::{geometric_mean, race_codecs, total};
use crate::support::data::lines;
use crate::support::{corpus, options};
use crate::table::{Table, pair, thousands};

pub fn streams(corpus: &Corpus) -> String {
    let orders = [1, 2, 3].map(|order| options(|options| options.order(order)));
    let (files, repeats) = (corpus.calgary(), options(|options| options.best().repeats(true)));
    let codecs: [&dyn Codec; 5] = [&orders[0], &orders[1], &orders[2], &repeats, &Zlib::LEVEL_6];
    let races: Vec<_> = files.iter().map(|input| race_codecs(&codecs, &[input])).collect();
    let score = |index: usize| total(races.iter().map(|race| &race[index]));

    let bytes = files.iter().map(|input| input.len()).sum();
    let mut table = Table::new(&["the 18 Calgary files", "bytes", "MB/s", "× zlib"]);
    let names = ["order 1", "order 2", "order 3 (`--best`)", "`--best --repeats`", "zlib level 6"];
    for (index, name) in names.into_iter().enumerate() {
        let (size, speeds) = (thousands(score(index).size), pair(score(index).speeds(bytes), 0));
        table.row(name, [size, speeds, pair(score(index).against(&score(4)), 2)]);
    }
    table.0
}

pub fn sizes(corpus: &Corpus) -> String {
    let repeats = options(|options| options.repeats(true));
    let codecs: [&dyn Flushing; 5] = [
        &Options::new(),
        &options(Options::best),
        &repeats,
        &repeats.clone().best().clone(),
        &Zlib::LEVEL_6,
    ];
    let mut table = Table::new(&["bytes", "Λ", "`--best`", "`--repeats`", "both", "zlib level 6"]);
    for name in ["canterbury/alice29.txt", "large/bible.txt", "calgary/news"] {
        let (file, pieces) = (corpus.file(name), &lines(corpus.file(name)));
        let sizes = codecs.map(|codec| Flushed { codec, pieces }.compressed(file).len());
        table.row(&format!("{name}, flushed at each line"), sizes.map(thousands));
    }
    for name in ["large/world192.txt", "canterbury/cp.html", "calgary/pic", "artificial/random.txt"]
    {
        let sizes = codecs.map(|codec| codec.compressed(corpus.file(name)).len());
        table.row(&format!("{name}, whole"), sizes.map(thousands));
    }
    table.0
}

pub fn messages(_: &Corpus) -> String {
    let headings = [
        "set",
        "plain",
        "dynhuff",
        "with `--repeats`",
        "zstd -3",
        "order",
        "model's bytes",
        "MB/s",
        "× zstd -3",
    ];
    let (mut table, mut ratios) = (Table::new(&headings), Vec::new());
    for name in corpus::MESSAGE_SETS {
        let Some([samples, messages]) = corpus::messages("the report", name) else { continue };
        let [samples, messages] =
            [&samples, &messages].map(|set| Vec::from_iter(set.iter().map(Vec::as_slice)));
        let model = Model::train(&samples, Model::DEFAULT_MAX_SIZE).unwrap();
        let scores = race_codecs(&[&model, &ZstdWithDictionary::train(&samples, 3)], &messages);

        let bytes = messages.iter().map(|message| message.len()).sum();
        let mean = |size: usize| size as f64 / messages.len() as f64;
        let with_repeats = Model::train_with_repeats(&samples, Model::DEFAULT_MAX_SIZE).unwrap();
        let with_repeats =
            messages.iter().map(|message| with_repeats.compressed(message).len()).sum();
        let zstd = scores[1].size - ZstdWithDictionary::MAGIC_SIZE * messages.len();
        let means = [bytes, scores[0].size, with_repeats, zstd].map(mean);
        let ratio = scores[0].against(&scores[1]);
        let others = [
            model.order().to_string(),
            thousands(model.save().len()),
            pair(scores[0].speeds(bytes), 0),
            pair(ratio, 2),
        ];
        table.row(name, means.map(|mean| format!("{mean:.1}")).into_iter().chain(others));
        ratios.push(ratio);
    }
    let blanks = std::iter::repeat_n(String::new(), headings.len() - 2);
    table.row("**geometric mean**", blanks.chain([pair(geometric_mean(&ratios), 2)]));
    table.0
}
