//! What each option costs and buys.

use dynhuff::{Algorithm, Options};

use crate::Corpus;
use crate::peers::Codec;
use crate::race::{Entrant, Score, race_by_medians, race_codecs};
use crate::support::options;
use crate::table::{Table, pair, thousands};

fn race_options(all: &[Options], inputs: &[&[u8]]) -> Vec<Score> {
    race_codecs(&all.iter().map(|options| options as &dyn Codec).collect::<Vec<_>>(), inputs)
}

/// One row for each value of an option; the first is the baseline of the ratios on `files`.
fn sweep<T: Copy + ToString>(
    corpus: &Corpus,
    heading: &str,
    values: &[T],
    files: &[&str],
    set: fn(&mut Options, T) -> &mut Options,
) -> String {
    let all: Vec<_> = values.iter().map(|&value| options(|options| set(options, value))).collect();
    let calgary = corpus.calgary();
    let bytes = calgary.iter().map(|input| input.len()).sum();
    let totals = race_options(&all, &calgary);
    let singles: Vec<_> =
        files.iter().map(|name| race_options(&all, &[corpus.file(name)])).collect();

    let ratio_headings: Vec<_> = files.iter().map(|name| format!("{name}, × first row")).collect();
    let mut headings = vec![heading, "Calgary bytes", "Calgary MB/s"];
    headings.extend(ratio_headings.iter().map(String::as_str));
    let mut table = Table::new(&headings);
    for (index, value) in values.iter().enumerate() {
        let ratios = singles.iter().map(|scores| pair(scores[index].against(&scores[0]), 1));
        table.row(
            &value.to_string(),
            [thousands(totals[index].size), pair(totals[index].speeds(bytes), 0)]
                .into_iter()
                .chain(ratios),
        );
    }
    table.0
}

pub fn buffering(corpus: &Corpus) -> String {
    sweep(
        corpus,
        "B",
        &[1, 2, 4, 8, 16, 32, 64, 256],
        &["calgary/obj2", "calgary/geo", "large/bible.txt"],
        Options::update_every,
    )
}

pub fn halving(corpus: &Corpus) -> String {
    sweep(
        corpus,
        "W (0: never)",
        &[0, 1024, 2048, 3072, 4096, 6144, 8192, 16_384, 65_536],
        &[],
        Options::halve_at,
    )
}

pub fn portable(corpus: &Corpus) -> String {
    sweep(corpus, "AVX2", &[true, false], &["large/bible.txt"], Options::simd)
}

pub fn threads(corpus: &Corpus) -> String {
    let whole: Vec<u8> = corpus.0.iter().flat_map(|(_, input)| input).copied().collect();
    let mut table = Table::new(&[
        "100 MB of",
        "algorithm",
        "one thread, MB/s",
        "two, MB/s",
        "ratio",
        "size ratio",
    ]);
    for (name, source) in
        [("bible.txt, repeated", corpus.file("large/bible.txt")), ("all files, repeated", &whole)]
    {
        let input: Vec<u8> = source.iter().copied().cycle().take(100_000_000).collect();
        for (label, algorithm) in [("Λ", Algorithm::Vitter), ("periodic", Algorithm::Periodic)] {
            let both =
                [1, 2].map(|count| options(|options| options.algorithm(algorithm).threads(count)));
            let inputs = [&input[..]];
            let scores = race_by_medians(
                both.iter().map(|options| Entrant::codec(options, &inputs)).collect(),
            );
            let speeds = scores.iter().map(|score| pair(score.speeds(input.len()), 0));
            let ratios = [
                pair(scores[1].against(&scores[0]), 2),
                format!("{:.3}", scores[1].size as f64 / scores[0].size as f64),
            ];
            table.row(name, [label.to_string()].into_iter().chain(speeds).chain(ratios));
        }
    }
    table.0
}
