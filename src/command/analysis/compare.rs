//! Runs every algorithm on the user's own data, in one pass and in bounded memory.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use crate::command::weights;
use crate::format::OutputBuffer;
use crate::{Algorithm, Coder, Decoder, Encoder, Error, Escape, Node, Options, Result, Status};

const BUFFER_SIZE: usize = 1 << 18;

pub(super) struct Comparison {
    methods: Vec<Method>,
    counts: [u64; 256],
}

struct Method {
    flags: &'static str,
    encoder: Encoder,
    receiver: Receiver,
    /// The time to encode and to decode, together.
    total_time: Duration,
}

/// Takes an encoder's output and decodes it, which also checks it against the frame's checksums.
struct Receiver {
    decoder: Decoder,
    compressed: Vec<u8>,
    filled: usize,
    decoded: Vec<u8>,
    total_size: u64,
    decoding_time: Duration,
}

impl Comparison {
    pub fn new() -> Result<Self> {
        let methods = vec![
            Method::new("--algorithm vitter", &Options::new())?,
            Method::new("--algorithm fgk", Options::new().algorithm(Algorithm::Fgk))?,
            Method::new("--update-every 16", Options::new().update_every(16))?,
            Method::new("--arity 4", Options::new().arity(4))?,
            Method::new("--halve-at 3072", Options::new().halve_at(3072))?,
            Method::new("--order 1", Options::new().order(1))?,
            Method::new("--order 2", Options::new().order(2))?,
            Method::new("--best", Options::new().best())?,
            Method::new("--repeats", Options::new().repeats(true))?,
            Method::new("--best --repeats", Options::new().best().repeats(true))?,
            Method::new("--fast", Options::new().algorithm(Algorithm::Periodic))?,
        ];
        Ok(Self { methods, counts: [0; 256] })
    }

    pub fn add(&mut self, bytes: &[u8]) -> Result<()> {
        weights::count(bytes, &mut self.counts);
        for method in &mut self.methods {
            let mut rest = bytes;
            method.time(|encoder, room| encoder.encode(&mut rest, room))?;
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<()> {
        for method in &mut self.methods {
            method.time(Encoder::finish)?;
        }
        Ok(())
    }

    pub fn print(&self, output: &mut impl Write) -> io::Result<()> {
        let length = self.counts.iter().sum::<u64>() as f64;
        let mut print_row = |name: &str, bytes: &str, bits: &str, encode: &str, decode: &str| {
            let row = format!("{name:<28} {bytes:>13} {bits:>10} {encode:>12} {decode:>12}");
            writeln!(output, "{}", row.trim_end())
        };
        let in_bytes = |bits: f64| format!("{:.0}", (bits / 8.0).ceil());
        let per_byte =
            |bits: f64| if length > 0.0 { format!("{:.3}", bits / length) } else { "-".into() };
        let speed = |time: Duration| format!("{:.0}", length / 1e6 / time.as_secs_f64());

        print_row("method", "bytes", "bits/byte", "encode MB/s", "decode MB/s")?;
        for (name, bits) in [
            ("original", 8.0 * length),
            ("entropy (order 0)", self.entropy(length)),
            ("two-pass Huffman (no table)", self.two_pass_bits()? as f64),
        ] {
            print_row(name, &in_bytes(bits), &per_byte(bits), "", "")?;
        }
        for Method { flags, receiver, total_time, .. } in &self.methods {
            let bits = 8.0 * receiver.total_size as f64;
            let encode = speed(total_time.saturating_sub(receiver.decoding_time));
            let decode = speed(receiver.decoding_time);
            print_row(flags, &in_bytes(bits), &per_byte(bits), &encode, &decode)?;
        }
        Ok(())
    }

    fn entropy(&self, length: f64) -> f64 {
        let mut bits = 0.0;
        for &count in self.counts.iter().filter(|&&count| count > 0) {
            bits += count as f64 * (length / count as f64).log2();
        }
        bits
    }

    /// A coder that starts from the final counts has Huffman's tree for them. The message's cost
    /// in that tree is the sum of its internal nodes' weights.
    fn two_pass_bits(&self) -> Result<u64> {
        let counts: Vec<_> = self.counts.into_iter().filter(|&count| count > 0).collect();
        if counts.len() < 2 {
            return Ok(counts.iter().sum());
        }
        let alphabet_size = counts.len() as u32;
        let coder =
            Coder::new(alphabet_size, Options::new().escape(Escape::Shrinking).weights(counts))?;
        let internal = coder.nodes().filter(|(node, _)| matches!(node, Node::Internal { .. }));
        Ok(internal.map(|(_, weight)| weight).sum())
    }
}

impl Method {
    fn new(flags: &'static str, options: &Options) -> Result<Self> {
        let receiver = Receiver {
            decoder: Decoder::new(options)?,
            // These are filled with ones, so that their page faults are not timed.
            compressed: vec![1; BUFFER_SIZE],
            decoded: vec![1; BUFFER_SIZE],
            filled: 0,
            total_size: 0,
            decoding_time: Duration::ZERO,
        };
        Ok(Self { flags, encoder: Encoder::new(options)?, receiver, total_time: Duration::ZERO })
    }

    /// Repeats an encoder call until it is done, and decodes what it writes.
    fn time(
        &mut self,
        mut call: impl FnMut(&mut Encoder, &mut &mut [u8]) -> Result<Status>,
    ) -> Result<()> {
        let start = Instant::now();
        self.receiver.fill(&mut |room| call(&mut self.encoder, room))?;
        self.receiver.make_room()?;
        self.total_time += start.elapsed();
        Ok(())
    }
}

impl OutputBuffer for Receiver {
    type Error = Error;

    fn room(&mut self) -> &mut [u8] {
        &mut self.compressed[self.filled..]
    }

    fn advance(&mut self, count: usize) {
        self.filled += count;
        self.total_size += count as u64;
    }

    fn make_room(&mut self) -> Result<()> {
        let start = Instant::now();
        let mut bytes = &self.compressed[..self.filled];
        while self.decoder.decode(&mut bytes, &mut &mut self.decoded[..])? == Status::NeedOutput {}
        self.filled = 0;
        self.decoding_time += start.elapsed();
        Ok(())
    }
}
