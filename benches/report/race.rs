//! Timing on a noisy machine: the entrants take turns, and each keeps its best time.

use std::time::{Duration, Instant};

use crate::peers::{Codec, Programs, room_for};

const MIN_ROUNDS: u32 = 7;
const MIN_TIME: Duration = Duration::from_millis(400);

/// A size, and the seconds to encode and to decode.
#[derive(Clone, Copy, Default)]
pub struct Score {
    pub size: usize,
    pub seconds: [f64; 2],
}

impl Score {
    /// MB/s each way, for so many original bytes.
    pub fn speeds(&self, bytes: usize) -> [f64; 2] {
        self.seconds.map(|seconds| bytes as f64 / seconds / 1e6)
    }

    /// How many times as fast as `other`, each way.
    pub fn against(&self, other: &Self) -> [f64; 2] {
        [0, 1].map(|way| other.seconds[way] / self.seconds[way])
    }

    fn add(&mut self, other: &Self) {
        self.size += other.size;
        self.seconds = [0, 1].map(|way| self.seconds[way] + other.seconds[way]);
    }
}

pub struct Entrant<'a> {
    size: usize,
    ways: [Box<dyn FnMut() + 'a>; 2],
}

impl<'a> Entrant<'a> {
    pub fn new(size: usize, encode: impl FnMut() + 'a, decode: impl FnMut() + 'a) -> Self {
        Self { size, ways: [Box::new(encode), Box::new(decode)] }
    }

    /// Codes each of the inputs by itself.
    pub fn codec(codec: &'a dyn Codec, inputs: &'a [&'a [u8]]) -> Self {
        let compressed: Vec<_> = inputs.iter().map(|input| codec.compressed(input)).collect();
        let mut room = room_for(inputs.iter().max_by_key(|input| input.len()).unwrap());
        let mut restored = room.clone();
        Self::new(
            compressed.iter().map(Vec::len).sum(),
            move || inputs.iter().for_each(|input| _ = codec.encode(input, &mut room)),
            move || {
                for (bytes, input) in compressed.iter().zip(inputs) {
                    codec.decode(bytes, &mut restored[..input.len()]);
                }
            },
        )
    }

    pub fn programs(programs: &'a Programs) -> Self {
        Self::new(programs.compressed_size(), || programs.encode(), || programs.decode())
    }
}

pub fn race(entrants: Vec<Entrant<'_>>) -> Vec<Score> {
    race_for(entrants, MIN_ROUNDS, |sorted| sorted[0])
}

/// For threads. A best time would favour one thread, which needs only one core to be quiet.
pub fn race_by_medians(entrants: Vec<Entrant<'_>>) -> Vec<Score> {
    race_for(entrants, 3 * MIN_ROUNDS, |sorted| sorted[sorted.len() / 2])
}

fn race_for(
    mut entrants: Vec<Entrant<'_>>,
    min_rounds: u32,
    pick: fn(&[f64]) -> f64,
) -> Vec<Score> {
    let mut times = vec![[Vec::new(), Vec::new()]; entrants.len()];
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < min_rounds || start.elapsed() < MIN_TIME {
        for (entrant, times) in entrants.iter_mut().zip(&mut times) {
            for (run, times) in entrant.ways.iter_mut().zip(times) {
                let start = Instant::now();
                run();
                times.push(start.elapsed().as_secs_f64());
            }
        }
        rounds += 1;
    }
    times.iter_mut().flatten().for_each(|times| times.sort_by(f64::total_cmp));
    let score = |(entrant, times): (&Entrant<'_>, [Vec<f64>; 2])| Score {
        size: entrant.size,
        seconds: times.map(|times| pick(&times)),
    };
    entrants.iter().zip(times).map(score).collect()
}

pub fn race_codecs(codecs: &[&dyn Codec], inputs: &[&[u8]]) -> Vec<Score> {
    race(codecs.iter().map(|&codec| Entrant::codec(codec, inputs)).collect())
}

/// The codecs' scores, and FGK.C's if it is at hand. Its time on an empty file is taken off, so
/// that starting a process does not count against it.
pub fn race_with_originals(codecs: &[&dyn Codec], input: &[u8]) -> (Vec<Score>, Option<Score>) {
    let originals: Vec<_> = [input, &[]].into_iter().filter_map(Programs::originals).collect();
    let inputs = [input];
    let entrants = codecs.iter().map(|&codec| Entrant::codec(codec, &inputs));
    let mut scores = race(entrants.chain(originals.iter().map(Entrant::programs)).collect());
    let net = match scores.split_off(codecs.len())[..] {
        [whole, idle] => Some(Score {
            seconds: [0, 1].map(|way| whole.seconds[way] - idle.seconds[way]),
            ..whole
        }),
        _ => None,
    };
    (scores, net)
}

pub fn total<'a>(scores: impl IntoIterator<Item = &'a Score>) -> Score {
    let mut total = Score::default();
    scores.into_iter().for_each(|score| total.add(score));
    total
}

pub fn geometric_mean(pairs: &[[f64; 2]]) -> [f64; 2] {
    [0, 1].map(|way| {
        (pairs.iter().map(|pair| pair[way].ln()).sum::<f64>() / pairs.len() as f64).exp()
    })
}
