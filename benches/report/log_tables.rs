//! Real logs: as streams that are flushed at each line, whole, and as packets.

use dynhuff::{Model, Options};

use crate::Corpus;
use crate::peers::{Brotli, Codec, Flushed, Flushing, Zlib, Zstd, ZstdWithDictionary};
use crate::plot::{self, Axes, OURS, PEERS, Point};
use crate::race::{Score, geometric_mean, race_codecs};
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

/// Returns the table and the plot.
pub fn streams() -> Option<(String, String)> {
    const FIRST_PEER: usize = 5;
    let repeats = || options(|options| options.repeats(true));
    let coders: [(&str, &dyn Flushing); 9] = [
        ("--repeats", &repeats()),
        ("--repeats --memory 256K", &repeats().memory(256 << 10).clone()),
        ("--repeats --memory 32K", &repeats().memory(32 << 10).clone()),
        ("--repeats --best", &repeats().best().clone()),
        ("--best", &options(Options::best)),
        ("zlib -6", &Zlib::LEVEL_6),
        ("zstd -3", &Zstd { level: 3 }),
        ("zstd -19", &Zstd { level: 19 }),
        ("brotli -5", &Brotli { quality: 5 }),
    ];
    let (mut ratios, mut flushed_speeds, mut whole_speeds) = (Vec::new(), Vec::new(), Vec::new());
    for (_, log) in corpus::logs("the report")? {
        let lines = lines(&log);
        let flushed = coders.map(|(_, codec)| Flushed { codec, pieces: &lines });
        let mut scores = race_codecs(&flushed.each_ref().map(|codec| codec as &dyn Codec), &[&log]);
        scores[FIRST_PEER].size -= IMPLIED_BY_WEBSOCKET * lines.len();
        let best = scores[FIRST_PEER..].iter().map(|score| score.size).min()?;
        ratios.push(Vec::from_iter(scores.iter().map(|score| score.size as f64 / best as f64)));

        let speeds =
            |scores: &[Score]| Vec::from_iter(scores.iter().map(|score| score.speeds(log.len())));
        flushed_speeds.push(speeds(&scores));
        whole_speeds
            .push(speeds(&race_codecs(&coders.map(|(_, codec)| codec as &dyn Codec), &[&log])));
    }

    let mut table =
        Table::new(&["the 8 logs", "flushed, size ÷ best peer", "flushed, MB/s", "whole, MB/s"]);
    let mut points = Vec::new();
    for (index, (name, _)) in coders.into_iter().enumerate() {
        let mean = |by_log: &[Vec<[f64; 2]>]| {
            geometric_mean(&Vec::from_iter(by_log.iter().map(|log| log[index])))
        };
        let ratios = Vec::from_iter(ratios.iter().map(|log| log[index]));
        let speeds = mean(&flushed_speeds);
        table.row(name, [with_worst(&ratios), pair(speeds, 0), pair(mean(&whole_speeds), 0)]);
        let colour = if index < FIRST_PEER { OURS } else { PEERS };
        if !name.contains("256K") {
            points.push(Point { name, colour, size: 100.0 * mean_and_worst(&ratios)[0], speeds });
        }
    }
    let axes = Axes {
        title: "Flushed logs, size (% of the best peer's; lower is better)",
        sizes: [50.0, 80.0, 110.0, 140.0, 170.0, 200.0],
        speeds: [1.0, 4.0, 16.0, 64.0, 256.0, 1024.0],
    };
    Some((table.0, plot::draw(&points, &axes)))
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
