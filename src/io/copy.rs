//! A whole stream, from a reader to a writer.

use std::io::Read;

use super::{BUFFER_SIZE, Failure, Input, Outcome, Output, Spawn, parallel, pump, read_some};
use crate::{Decoder, Encoder, Error, memory};

pub(crate) fn compress_with(
    encoder: &mut Encoder,
    input: Input<'_>,
    output: Output<'_>,
    spawn: Spawn,
) -> Outcome {
    encoder.check_fresh()?;
    let outcome = match encoder.threads() {
        1 => compress_alone(encoder, input, output),
        _ => parallel::compress(encoder, input, output, spawn),
    };
    encoder.conclude(lasting_error(&outcome));
    outcome
}

pub(crate) fn decompress_with(
    decoder: &mut Decoder,
    input: Input<'_>,
    output: Output<'_>,
    spawn: Spawn,
) -> Outcome {
    decoder.check_fresh()?;
    let outcome = decompress(decoder, input, output, spawn);
    decoder.conclude(lasting_error(&outcome));
    outcome
}

/// A failed read or write has lost bytes, so the stream cannot go on.
fn lasting_error(outcome: &Outcome) -> Option<Error> {
    match outcome {
        Ok(()) => None,
        Err(Failure::Coding(error)) => Some(*error),
        Err(Failure::Read(_) | Failure::Write(_)) => Some(Error::OutOfOrder),
    }
}

fn compress_alone(encoder: &mut Encoder, input: Input<'_>, output: Output<'_>) -> Outcome {
    let (mut incoming, mut outgoing) =
        (memory::filled(0, BUFFER_SIZE)?, memory::filled(0, BUFFER_SIZE)?);
    let mut send = |bytes: &[u8]| output.write_all(bytes).map_err(Failure::Write);
    while let count @ 1.. = read_some(input, &mut incoming)? {
        let mut bytes = &incoming[..count];
        pump(&mut outgoing, |room| encoder.encode(&mut bytes, room), &mut send)?;
    }
    pump(&mut outgoing, |room| encoder.finish(room), send)
}

fn decompress(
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
