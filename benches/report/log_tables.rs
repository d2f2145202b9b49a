//! Real logs and feeds: as streams that are flushed at each record, whole, and as packets.

use std::sync::OnceLock;

use dynhuff::{Model, Options};

use crate::Corpus;
use crate::peers::{Brotli, Codec, Flushed, Flushing, Zlib, Zstd, ZstdWithDictionary};
use crate::plot::{self, Axes, OURS, PEERS, Point};
use crate::race::{Score, geometric_mean, race_codecs};
use crate::support::corpus::Stream;
use crate::support::data::lines;
use crate::support::{corpus, options};
use crate::table::{Table, pair};

/// WebSocket leaves out the end of each of zlib's flushes.
const IMPLIED_BY_WEBSOCKET: usize = 4;

/// Of each log's lines, this many are the samples for a model, and the rest are the messages.
const SAMPLES: usize = 1500;

fn mean_and_worst(ratios: &[f64]) -> [f64; 2] {
    let [mean, _] = geometric_mean(&Vec::from_iter(ratios.iter().map(|&ratio| [ratio; 2])));
    [mean, ratios.iter().copied().fold(0.0, f64::max)]
}

fn with_worst(ratios: &[f64]) -> String {
    let [mean, worst] = mean_and_worst(ratios);
    format!("{mean:.2} ({worst:.2})")
}

const FIRST_PEER: usize = 5;
const SMALL_ZLIB: usize = FIRST_PEER + 1;

fn coders() -> [(&'static str, Box<dyn Flushing>); 10] {
    let repeats = || options(|options| options.repeats(true));
    [
        ("--repeats", Box::new(repeats())),
        ("--repeats --memory 256K", Box::new(repeats().memory(256 << 10).clone())),
        ("--repeats --memory 32K", Box::new(repeats().memory(32 << 10).clone())),
        ("--repeats --best", Box::new(repeats().best().clone())),
        ("--best", Box::new(options(Options::best))),
        ("zlib -6", Box::new(Zlib::LEVEL_6)),
        ("zlib -6, 4 KiB window", Box::new(Zlib::SMALL_WINDOW)),
        ("zstd -3", Box::new(Zstd { level: 3 })),
        ("zstd -19", Box::new(Zstd { level: 19 })),
        ("brotli -5", Box::new(Brotli { quality: 5 })),
    ]
}

/// What each coder does on one stream.
struct Results {
    name: &'static str,
    /// Flushed, and divided by the smallest of the peers'.
    sizes: Vec<f64>,
    flushed_speeds: Vec<[f64; 2]>,
    whole_speeds: Vec<[f64; 2]>,
}

fn measure(stream: &Stream) -> Results {
    let (coders, records) = (coders(), stream.records());
    let whole = records.concat();
    let flushed = coders.each_ref().map(|(_, codec)| Flushed { codec: &**codec, pieces: &records });
    let mut scores = race_codecs(&flushed.each_ref().map(|codec| codec as &dyn Codec), &[&whole]);
    for zlib in &mut scores[FIRST_PEER..=SMALL_ZLIB] {
        zlib.size -= IMPLIED_BY_WEBSOCKET * records.len();
    }
    let best = scores[FIRST_PEER..].iter().map(|score| score.size).min().unwrap();
    let speeds = |scores: &[Score]| scores.iter().map(|score| score.speeds(whole.len())).collect();
    let unflushed = coders.each_ref().map(|(_, codec)| &**codec as &dyn Codec);
    Results {
        name: stream.name,
        sizes: scores.iter().map(|score| score.size as f64 / best as f64).collect(),
        flushed_speeds: speeds(&scores),
        whole_speeds: speeds(&race_codecs(&unflushed, &[&whole])),
    }
}

/// Two tables and a plot come from one run.
fn results() -> &'static [Results] {
    static RESULTS: OnceLock<Vec<Results>> = OnceLock::new();
    RESULTS.get_or_init(|| {
        corpus::streams("the report").expect("the logs and feeds").iter().map(measure).collect()
    })
}

/// Returns the table and the plot.
pub fn streams() -> (String, String) {
    let mut table = Table::new(&[
        "the 13 streams",
        "flushed, size ÷ best peer",
        "flushed, MB/s",
        "whole, MB/s",
    ]);
    let mut points = Vec::new();
    for (index, (name, _)) in coders().into_iter().enumerate() {
        let mean = |speeds_of: fn(&Results) -> &[[f64; 2]]| {
            geometric_mean(&Vec::from_iter(results().iter().map(|each| speeds_of(each)[index])))
        };
        let sizes = Vec::from_iter(results().iter().map(|each| each.sizes[index]));
        let (speeds, whole) = (mean(|each| &each.flushed_speeds), mean(|each| &each.whole_speeds));
        table.row(name, [with_worst(&sizes), pair(speeds, 0), pair(whole, 0)]);
        let colour = if index < FIRST_PEER { OURS } else { PEERS };
        if !name.contains("256K") {
            points.push(Point { name, colour, size: 100.0 * mean_and_worst(&sizes)[0], speeds });
        }
    }
    let axes = Axes {
        title: "Flushed streams, size (% of the best peer's; lower is better)",
        sizes: [50.0, 70.0, 90.0, 110.0, 130.0, 150.0],
        speeds: [1.0, 4.0, 16.0, 64.0, 256.0, 1024.0],
    };
    (table.0, plot::draw(&points, &axes))
}

pub fn each_stream(_: &Corpus) -> String {
    let mut table = Table::new(&[
        "`--repeats`, flushed",
        "size ÷ best peer",
        "at 256K",
        "at 32K, ÷ zlib with 4 KiB",
        "MB/s",
        "zlib -6, MB/s",
        "zstd -3, MB/s",
        "brotli -5, MB/s",
    ]);
    for Results { name, sizes, flushed_speeds, .. } in results() {
        let sizes =
            [sizes[0], sizes[1], sizes[2] / sizes[SMALL_ZLIB]].map(|size| format!("{size:.2}"));
        let speeds =
            [0, FIRST_PEER, FIRST_PEER + 2, FIRST_PEER + 4].map(|index| flushed_speeds[index]);
        table.row(name, sizes.into_iter().chain(speeds.map(|speeds| pair(speeds, 0))));
    }
    table.0
}

/// Sizes in a file, so zlib's flushes are whole.
pub fn cost_of_log(_: &Corpus) -> String {
    let log = || options(|options| options.repeats(true).restart(1 << 20));
    let coders: [(&str, Box<dyn Flushing>); 6] = [
        ("`--log`", Box::new(log())),
        ("`--log --restart 64K`", Box::new(log().restart(64 << 10).clone())),
        ("`--log --check-every 0`", Box::new(log().check_every(0).clone())),
        ("zlib -6", Box::new(Zlib::LEVEL_6)),
        ("zstd -3", Box::new(Zstd { level: 3 })),
        ("zstd -19", Box::new(Zstd { level: 19 })),
    ];
    let mut ratios = vec![Vec::new(); coders.len()];
    for stream in corpus::streams("the report").unwrap_or_default() {
        let records = stream.records();
        let flushed =
            coders.each_ref().map(|(_, codec)| Flushed { codec: &**codec, pieces: &records });
        let whole = records.concat();
        let scores = race_codecs(&flushed.each_ref().map(|codec| codec as &dyn Codec), &[&whole]);
        for (ratios, score) in ratios.iter_mut().zip(scores) {
            ratios.push(100.0 * score.size as f64 / whole.len() as f64);
        }
    }
    let mut table = Table::new(&["% of the original size", "the 8 logs", "the 5 feeds"]);
    for ((name, _), ratios) in coders.iter().zip(&ratios) {
        let (logs, feeds) = ratios.split_at(8);
        table.row(name, [logs, feeds].map(|ratios| format!("{:.1}", mean_and_worst(ratios)[0])));
    }
    table.0
}

pub fn packets(_: &Corpus) -> String {
    let (mut ratios, mut speeds) = (Vec::new(), Vec::new());
    for (_, log) in corpus::logs("the report").unwrap_or_default() {
        let lines = Vec::from_iter(lines(&log).into_iter().map(<[u8]>::trim_ascii_end));
        let (samples, messages) = lines.split_at(SAMPLES);
        let codecs: [&dyn Codec; 3] = [
            &Model::train_with_repeats(samples, 0).unwrap(),
            &Model::train(samples, 0).unwrap(),
            &ZstdWithDictionary::train(samples, 3),
        ];
        let mut scores = race_codecs(&codecs, messages);
        scores[2].size -= ZstdWithDictionary::MAGIC_SIZE * messages.len();
        let dictionary = samples.concat();
        let deflated: usize =
            messages.iter().map(|message| Zlib::LEVEL_6.size_after(&dictionary, message)).sum();
        let bytes = messages.iter().map(|message| message.len()).sum();
        ratios.push(Vec::from_iter(scores.iter().map(|score| score.size as f64 / deflated as f64)));
        speeds.push(Vec::from_iter(scores.iter().map(|score| score.speeds(bytes))));
    }
    let mut table = Table::new(&["each line alone", "size ÷ deflate", "MB/s"]);
    for (index, name) in
        ["a model with repeats", "a model without", "zstd -3"].into_iter().enumerate()
    {
        let speeds = geometric_mean(&Vec::from_iter(speeds.iter().map(|log| log[index])));
        table.row(
            name,
            [with_worst(&Vec::from_iter(ratios.iter().map(|log| log[index]))), pair(speeds, 0)],
        );
    }
    table.0
}
