//! Contexts in streams, and trained models for messages.

use dynhuff::{Encoder, Model, Options};

use crate::Corpus;
use crate::peers::{Codec, Zlib, ZstdWithDictionary, room_for};
use crate::race::{Score, geometric_mean, race_codecs, race_with_originals, total};
use crate::support::{corpus, options};
use crate::table::{Table, pair, thousands};

fn orders() -> [Options; 4] {
    [0, 1, 2, 3].map(|order| options(|options| options.order(order)))
}

pub fn streams(corpus: &Corpus) -> String {
    let (orders, files) = (orders(), corpus.calgary());
    let codecs: [&dyn Codec; 5] = [&orders[0], &orders[1], &orders[2], &orders[3], &Zlib::LEVEL_6];
    let races: Vec<_> = files.iter().map(|input| race_with_originals(&codecs, input)).collect();
    let score = |index: usize| total(races.iter().map(|race| &race.0[index]));
    let original = races[0].1.is_some().then(|| total(races.iter().flat_map(|race| &race.1)));

    let bytes = files.iter().map(|input| input.len()).sum();
    let mut table = Table::new(&["the 18 Calgary files", "bytes", "MB/s", "× zlib", "× FGK.C"]);
    let names = ["order 0", "order 1", "order 2", "order 3 (`--best`)", "zlib level 6"];
    for (index, name) in names.into_iter().enumerate() {
        let against = |peer: &Score| pair(score(index).against(peer), 2);
        let (size, speeds) = (thousands(score(index).size), pair(score(index).speeds(bytes), 0));
        table.row(
            name,
            [size, speeds, against(&score(4)), original.as_ref().map(against).unwrap_or_default()],
        );
    }
    table.0
}

fn flushed_size(lines: &[&[u8]], options: &Options) -> usize {
    let mut encoder = Encoder::new(options).unwrap();
    let mut buffer = room_for(&lines.concat());
    buffer.resize(buffer.len() + 8 * lines.len(), 0);
    let mut room = &mut buffer[..];
    for mut line in lines.iter().copied() {
        _ = encoder.encode(&mut line, &mut room).unwrap();
        _ = encoder.flush(&mut room).unwrap();
    }
    _ = encoder.finish(&mut room).unwrap();
    let unused = room.len();
    buffer.len() - unused
}

pub fn sizes(corpus: &Corpus) -> String {
    let mut table =
        Table::new(&["bytes", "order 0", "order 1", "order 2", "order 3", "zlib level 6"]);
    for name in ["canterbury/alice29.txt", "large/bible.txt", "calgary/news", "calgary/trans"] {
        let lines: Vec<_> = corpus.file(name).split_inclusive(|&byte| byte == b'\n').collect();
        let ours = orders().map(|options| flushed_size(&lines, &options));
        let sizes = ours.into_iter().chain([Zlib::LEVEL_6.flushed_size(&lines)]);
        table.row(&format!("{name}, flushed at each line"), sizes.map(thousands));
    }
    for name in ["large/world192.txt", "canterbury/cp.html", "calgary/pic", "artificial/random.txt"]
    {
        let ours = orders().map(|options| options.compressed(corpus.file(name)).len());
        let sizes = ours.into_iter().chain([Zlib::LEVEL_6.compressed(corpus.file(name)).len()]);
        table.row(&format!("{name}, whole"), sizes.map(thousands));
    }
    table.0
}

pub fn messages(_: &Corpus) -> String {
    const ZSTD_MAGIC_SIZE: f64 = 4.0;
    let headings =
        ["set", "plain", "dynhuff", "zstd -3", "order", "model's bytes", "MB/s", "× zstd -3"];
    let (mut table, mut ratios) = (Table::new(&headings), Vec::new());
    for name in corpus::MESSAGE_SETS {
        let Some([samples, messages]) = corpus::messages("the report", name) else { continue };
        let [samples, messages] =
            [&samples, &messages].map(|set| Vec::from_iter(set.iter().map(Vec::as_slice)));
        let model = Model::train(&samples, Model::DEFAULT_MAX_SIZE).unwrap();
        let scores = race_codecs(&[&model, &ZstdWithDictionary::train(&samples, 3)], &messages);

        let bytes = messages.iter().map(|message| message.len()).sum();
        let mean = |size: usize| size as f64 / messages.len() as f64;
        let means = [mean(bytes), mean(scores[0].size), mean(scores[1].size) - ZSTD_MAGIC_SIZE];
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
