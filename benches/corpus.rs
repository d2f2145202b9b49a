//! Criterion benchmarks of every corpus file: `cargo bench --bench corpus -- bible`.
//!
//! With `DYNHUFF_ORIGINALS` naming a folder that holds FGK.C's `fgkc` and `fgkd`, they run too.
//! Their times here include starting a process; the report takes that off.

mod peers;
#[path = "../tests/support/mod.rs"]
mod support;

use std::time::Duration;

use criterion::{Criterion, Throughput};
use dynhuff::{Algorithm, Options};
use peers::{Codec, Huff0, Programs, Zlib, room_for};
use support::{corpus, options};

fn main() {
    let Some(files) = corpus::files("the benchmarks", &corpus::ALL) else { return };
    let codecs: [(&str, &dyn Codec); 7] = [
        ("vitter", &Options::new()),
        ("vitter-portable", &options(|options| options.simd(false))),
        ("vitter-every-16", &options(|options| options.update_every(16))),
        ("fgk", &options(|options| options.algorithm(Algorithm::Fgk))),
        ("periodic", &options(|options| options.algorithm(Algorithm::Periodic))),
        ("zlib-huffman-only", &Zlib::HUFFMAN_ONLY),
        ("huff0", &Huff0),
    ];
    let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100));
    let mut criterion = brief.measurement_time(Duration::from_millis(500)).configure_from_args();
    for (name, input) in &files {
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::BytesDecimal(input.len() as u64));
        let mut room = room_for(input);
        for (codec_name, codec) in codecs {
            let compressed = codec.compressed(input);
            group.bench_function(format!("{codec_name}/encode"), |bencher| {
                bencher.iter(|| codec.encode(input, &mut room))
            });
            let restored = &mut room[..input.len()];
            group.bench_function(format!("{codec_name}/decode"), |bencher| {
                bencher.iter(|| codec.decode(&compressed, restored))
            });
        }
        if let Some(originals) = Programs::originals(input) {
            group.bench_function("FGK.C/encode", |bencher| bencher.iter(|| originals.encode()));
            group.bench_function("FGK.C/decode", |bencher| bencher.iter(|| originals.decode()));
        }
    }
    criterion.final_summary();
}
