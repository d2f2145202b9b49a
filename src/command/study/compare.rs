//! Every algorithm on the user's own data, in one pass and in bounded memory.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use super::count;
use crate::command::problem::Outcome;
use crate::{Algorithm, Coder, Decoder, Encoder, Escape, Node, Options, Result, Status};

pub(super) struct Comparison {
    entrants: Vec<Entrant>,
    counts: [u64; 256],
    buffers: [Vec<u8>; 2],
}

struct Entrant {
    flags: &'static str,
    encoder: Encoder,
    /// It checks the encoder's work too, by the frame's checksums.
    decoder: Decoder,
    size: u64,
    times: [Duration; 2],
}

impl Comparison {
    pub fn new() -> Result<Self> {
        let entrant = |flags, options: &mut Options| {
            let (encoder, decoder) = (Encoder::new(options)?, Decoder::new(options)?);
            Ok(Entrant { flags, encoder, decoder, size: 0, times: [Duration::ZERO; 2] })
        };
        let entrants = [
            entrant("--algorithm vitter", &mut Options::new()),
            entrant("--algorithm fgk", Options::new().algorithm(Algorithm::Fgk)),
            entrant("--update-every 16", Options::new().update_every(16)),
            entrant("--arity 4", Options::new().arity(4)),
            entrant("--best", Options::new().best()),
            entrant("--fast", Options::new().algorithm(Algorithm::Periodic)),
        ];
        let entrants = entrants.into_iter().collect::<Result<_>>()?;
        Ok(Self { entrants, counts: [0; 256], buffers: [vec![1; 1 << 18], vec![1; 1 << 18]] })
    }

    pub fn take(&mut self, bytes: &[u8]) -> Outcome {
        count(bytes, &mut self.counts);
        for entrant in &mut self.entrants {
            let mut rest = bytes;
            entrant.run(&mut self.buffers, |encoder, room| encoder.encode(&mut rest, room))?;
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<()> {
        self.entrants
            .iter_mut()
            .try_for_each(|entrant| entrant.run(&mut self.buffers, Encoder::finish))
    }

    pub fn print(&self, output: &mut impl Write) -> io::Result<()> {
        let length = self.counts.iter().sum::<u64>() as f64;
        let mut row = |name: &str, cells: [String; 4]| {
            let [bytes, bits, encode, decode] = cells;
            writeln!(
                output,
                "{}",
                format!("{name:<28} {bytes:>13} {bits:>10} {encode:>12} {decode:>12}").trim_end()
            )
        };
        let cells = |bits: f64, times: Option<[Duration; 2]>| {
            let per_byte = if length > 0.0 { format!("{:.3}", bits / length) } else { "-".into() };
            let speed = |way: usize| {
                times.map_or(String::new(), |times| {
                    format!("{:.0}", length / 1e6 / times[way].as_secs_f64())
                })
            };
            [format!("{:.0}", (bits / 8.0).ceil()), per_byte, speed(0), speed(1)]
        };
        row("method", ["bytes", "bits/byte", "encode MB/s", "decode MB/s"].map(String::from))?;
        row("original", cells(8.0 * length, None))?;
        row("entropy (order 0)", cells(self.entropy(length), None))?;
        row("two-pass Huffman (no table)", cells(self.two_pass_bits()? as f64, None))?;
        self.entrants.iter().try_for_each(|entrant| {
            row(entrant.flags, cells(8.0 * entrant.size as f64, Some(entrant.times)))
        })
    }

    fn entropy(&self, length: f64) -> f64 {
        let present = self.counts.iter().filter(|&&count| count > 0).map(|&count| count as f64);
        present.fold(0.0, |bits, count| bits + count * (length / count).log2())
    }

    /// A coder that starts from the final counts has Huffman's tree for them.
    fn two_pass_bits(&self) -> Result<u64> {
        let present: Vec<_> = self.counts.into_iter().filter(|&count| count > 0).collect();
        if present.len() < 2 {
            return Ok(present.iter().sum());
        }
        let coder = Coder::new(
            present.len() as u32,
            Options::new().escape(Escape::Shrinking).weights(present),
        )?;
        Ok(coder
            .nodes()
            .filter(|(node, _)| matches!(node, Node::Internal { .. }))
            .map(|(_, weight)| weight)
            .sum())
    }
}

impl Entrant {
    /// Repeats an encoder call until it is done, and decodes what it writes.
    fn run(
        &mut self,
        [compressed, restored]: &mut [Vec<u8>; 2],
        mut call: impl FnMut(&mut Encoder, &mut &mut [u8]) -> Result<Status>,
    ) -> Result<()> {
        loop {
            let (started, mut room) = (Instant::now(), &mut compressed[..]);
            let status = call(&mut self.encoder, &mut room)?;
            let (encoded, unused) = (Instant::now(), room.len());
            let mut bytes = &compressed[..compressed.len() - unused];
            self.size += bytes.len() as u64;
            while self.decoder.decode(&mut bytes, &mut &mut restored[..])? == Status::NeedOutput {}
            self.times[0] += encoded - started;
            self.times[1] += encoded.elapsed();
            if status == Status::Done {
                return Ok(());
            }
        }
    }
}
