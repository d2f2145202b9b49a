//! dynhuff against its peers, file by file.

use std::path::Path;
use std::process::Command;

use dynhuff::{Algorithm, Options};

use crate::peers::{Huff0, Programs, Zlib, build_c};
use crate::race::{Entrant, geometric_mean, race, race_codecs, race_with_originals, total};
use crate::support::options;
use crate::table::{Table, pair};
use crate::{Corpus, generated};

const LARGE: usize = 100_000;

/// FGK.C's net time on less than this is lost in the noise of starting it.
const TIMEABLE: usize = 1000;

fn counts_for_the_mean(name: &str, input: &[u8]) -> bool {
    input.len() >= LARGE && !name.starts_with("artificial") && !name.starts_with("generated")
}

fn with_generated(corpus: &Corpus) -> Vec<(String, Vec<u8>)> {
    let mut files = corpus.0.clone();
    files.extend(generated::all(corpus));
    files.retain(|(_, input)| input.len() >= TIMEABLE);
    files
}

pub fn exact(corpus: &Corpus) -> String {
    let mut table =
        Table::new(&["file", "Λ MB/s", "FGK MB/s", "FGK.C MB/s", "Λ × FGK.C", "FGK × FGK.C"]);
    let mut ratios = [Vec::new(), Vec::new()];
    for (name, input) in with_generated(corpus) {
        let (scores, original) = race_with_originals(
            &[&Options::new(), &options(|options| options.algorithm(Algorithm::Fgk))],
            &input,
        );
        let mut cells: Vec<_> = scores
            .iter()
            .chain(&original)
            .map(|score| pair(score.speeds(input.len()), 0))
            .collect();
        for (score, ratios) in scores.iter().zip(&mut ratios) {
            let ratio = original.map(|original| score.against(&original));
            cells.extend(ratio.map(|ratio| pair(ratio, 1)));
            ratios.extend(ratio.filter(|_| counts_for_the_mean(&name, &input)));
        }
        table.row(&name, cells);
    }
    if !ratios[0].is_empty() {
        let means = ratios.map(|ratios| pair(geometric_mean(&ratios), 1));
        table.row(
            "**geometric mean, real files of 100 KB or more**",
            vec![String::new(); 3].into_iter().chain(means),
        );
    }
    table.0
}

pub fn arity(corpus: &Corpus) -> String {
    let mut table = Table::new(&["m", "Calgary MB/s", "× FGK.C", "geometric mean", "lowest"]);
    let calgary = corpus.calgary();
    for arity in [2, 4, 16, 256] {
        let options = options(|options| options.algorithm(Algorithm::Fgk).arity(arity));
        let races = calgary.iter().map(|input| race_with_originals(&[&options], input));
        let (ours, originals): (Vec<_>, Vec<_>) = races.map(|race| (race.0[0], race.1)).unzip();
        let bytes = calgary.iter().map(|input| input.len()).sum();
        let mut cells = vec![pair(total(&ours).speeds(bytes), 0)];
        if let Some(originals) = originals.into_iter().collect::<Option<Vec<_>>>() {
            let ratios: Vec<_> =
                ours.iter().zip(&originals).map(|(ours, theirs)| ours.against(theirs)).collect();
            let lowest =
                [0, 1].map(|way| ratios.iter().map(|ratio| ratio[way]).fold(f64::MAX, f64::min));
            let whole = total(&ours).against(&total(&originals));
            cells.extend([whole, geometric_mean(&ratios), lowest].map(|ratio| pair(ratio, 1)));
        }
        table.row(&arity.to_string(), cells);
    }
    table.0
}

pub fn periodic(corpus: &Corpus) -> String {
    let mut table = Table::new(&[
        "file",
        "periodic MB/s",
        "huff0 MB/s",
        "zlib MB/s",
        "× huff0",
        "× zlib",
        "size ÷ zlib",
    ]);
    let mut ratios = [Vec::new(), Vec::new()];
    for (name, input) in
        with_generated(corpus).into_iter().filter(|(_, input)| input.len() >= LARGE)
    {
        let scores = race_codecs(
            &[
                &options(|options| options.algorithm(Algorithm::Periodic)),
                &Huff0,
                &Zlib::HUFFMAN_ONLY,
            ],
            &[&input],
        );
        let mut cells: Vec<_> =
            scores.iter().map(|score| pair(score.speeds(input.len()), 0)).collect();
        for (peer, ratios) in scores[1..].iter().zip(&mut ratios) {
            cells.push(pair(scores[0].against(peer), 2));
            ratios.extend(counts_for_the_mean(&name, &input).then(|| scores[0].against(peer)));
        }
        cells.push(format!("{:.4}", scores[0].size as f64 / scores[2].size as f64));
        table.row(&name, cells);
    }
    let means = ratios.map(|ratios| pair(geometric_mean(&ratios), 2));
    table.row(
        "**geometric mean, real files**",
        vec![String::new(); 3].into_iter().chain(means).chain([String::new()]),
    );
    table.0
}

/// The one-shot calls in a C program that does nothing else, with and without an allocator that
/// keeps all its memory.
pub fn fresh_process(corpus: &Corpus) -> String {
    let folder = tempfile::tempdir().unwrap();
    let (program, file) =
        (build_c("one_shot_loop", &[], folder.path()), folder.path().join("input"));

    let mut table = Table::new(&["file", "MB/s", "× a warm allocator", "page faults"]);
    for (name, input) in generated::all(corpus) {
        std::fs::write(&file, &input).unwrap();
        let run = |tunables: &str| -> Vec<f64> {
            let output = Command::new(&program).arg(&file).env("GLIBC_TUNABLES", tunables).output();
            let figures = String::from_utf8(output.unwrap().stdout).unwrap();
            figures.split_whitespace().map(|figure| figure.parse().unwrap()).collect()
        };
        let keep_all = "glibc.malloc.trim_threshold=99999999:glibc.malloc.mmap_threshold=9999999";
        let rounds: Vec<_> = (0..15).map(|_| [run(""), run(keep_all)]).collect();
        let best = |entrant: usize, figure: usize| {
            rounds.iter().map(|round| round[entrant][figure]).fold(f64::MAX, f64::min)
        };
        let speeds = [0, 1].map(|way| input.len() as f64 / best(0, way) / 1e6);
        let ratios = [0, 1].map(|way| best(1, way) / best(0, way));
        table.row(&name, [pair(speeds, 0), pair(ratios, 2), best(0, 2).to_string()]);
    }
    table.0
}

/// Whole processes, start-up and files included.
pub fn commands(corpus: &Corpus) -> String {
    let input = corpus.file("large/bible.txt");
    let ours = Programs::new(Path::new(env!("CARGO_BIN_EXE_fgkc")).parent().unwrap(), input);
    let originals = Programs::originals(input);
    let scores = race([&ours].into_iter().chain(&originals).map(Entrant::programs).collect());
    let mut table = Table::new(&["`fgkc` / `fgkd` on bible.txt", "milliseconds", "× FGK.C"]);
    for (name, score) in ["dynhuff's", "FGK.C's"].into_iter().zip(&scores) {
        let ratio =
            scores.get(1).map_or(String::new(), |original| pair(score.against(original), 1));
        table.row(name, [pair(score.seconds.map(|seconds| seconds * 1e3), 1), ratio]);
    }
    table.0
}
