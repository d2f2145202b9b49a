//! A whole stream, from a reader to a writer.

use std::io::Read;

use super::{BUFFER_SIZE, Failure, Input, Outcome, Output, Spawn, parallel, pump, read_some};
use crate::{Decoder, Encoder, memory};

pub(crate) fn compress_with(
    encoder: &mut Encoder,
    input: Input<'_>,
    output: Output<'_>,
    spawn: Spawn,
) -> Outcome {
    if encoder.usable_threads() > 1 {
        return parallel::compress(encoder, input, output, spawn);
    }
    let (mut incoming, mut outgoing) =
        (memory::filled(0, BUFFER_SIZE)?, memory::filled(0, BUFFER_SIZE)?);
    let mut send = |bytes: &[u8]| output.write_all(bytes).map_err(Failure::Write);
    while let count @ 1.. = read_some(input, &mut incoming)? {
        let mut bytes = &incoming[..count];
        pump(&mut outgoing, |room| encoder.encode(&mut bytes, room), &mut send)?;
    }
    pump(&mut outgoing, |room| encoder.finish(room), send)
}

pub(crate) fn decompress_with(
    decoder: &mut Decoder,
    input: Input<'_>,
    output: Output<'_>,
    spawn: Spawn,
) -> Outcome {
    let mut incoming = memory::filled(0, BUFFER_SIZE)?;
    let mut count = read_some(input, &mut incoming)?;
    let threads = decoder.usable_threads(&incoming[..count]);
    if threads > 1 && count > 0 {
        return parallel::decompress(
            decoder,
            threads,
            &mut incoming[..count].chain(input),
            output,
            spawn,
        );
    }
    let mut outgoing = memory::filled(0, BUFFER_SIZE)?;
    let mut send = |bytes: &[u8]| output.write_all(bytes).map_err(Failure::Write);
    while count > 0 {
        let mut bytes = &incoming[..count];
        while !bytes.is_empty() {
            pump(&mut outgoing, |room| decoder.decode(&mut bytes, room), &mut send)?;
        }
        count = read_some(input, &mut incoming)?;
    }
    pump(&mut outgoing, |room| decoder.finish(room), send)
}
