//! A frame's parts on several threads. Each thread reads a part, codes it, and hands it to the relay,
//! so memory is two buffers and a half for each thread, whatever the input.

use std::ops::Range;
use std::sync::Mutex;

use super::relay::{PART_BUFFER, Relay, lock};
use super::{BUFFER_SIZE, Input, Outcome, Output, Spawn, read_some};
use crate::format::{PART_SIZE, Parser};
use crate::options::require;
use crate::{Decoder, Encoder, Error, memory};

struct Source<'a, S> {
    input: Input<'a>,
    next_part: u64,
    has_ended: bool,
    state: S,
}

impl<'a, S> Source<'a, S> {
    fn shared(input: Input<'a>, state: S) -> Mutex<Self> {
        Mutex::new(Self { input, next_part: 0, has_ended: false, state })
    }

    /// The source counts as ended until the taker finds otherwise, so that a failure ends it.
    fn take_part(&mut self) -> Option<u64> {
        self.next_part += 1;
        (!std::mem::replace(&mut self.has_ended, true)).then(|| self.next_part - 1)
    }
}

/// What a thread keeps from part to part.
struct Worker<C> {
    coder: Option<C>,
    incoming: Vec<u8>,
    outgoing: Vec<u8>,
}

impl<C> Worker<C> {
    const IDLE: Self = Self { coder: None, incoming: Vec::new(), outgoing: Vec::new() };
}

fn made<C>(coder: &mut Option<C>, make: impl FnOnce() -> crate::Result<C>) -> Outcome<&mut C> {
    Ok(match coder {
        Some(coder) => coder,
        None => coder.insert(make()?),
    })
}

pub(super) fn compress(
    encoder: &Encoder,
    input: Input<'_>,
    output: Output<'_>,
    spawn: Spawn,
) -> Outcome {
    let (source, relay) =
        (Source::shared(input, ()), Relay::new(output, u64::MAX, encoder.threads())?);
    spawn(encoder.threads(), &|| {
        let Worker { mut coder, mut incoming, mut outgoing } = Worker::IDLE;
        loop {
            let mut source = lock(&source);
            let Some(part) = source.take_part() else { return };
            let goes_on = relay.run_part(part, &mut outgoing, |output| {
                let count = read_part(source.input, &mut incoming)?;
                let is_last = count < PART_SIZE;
                let total = part * PART_SIZE as u64 + count as u64;
                let fits = encoder
                    .length()
                    .is_none_or(|length| total == length || total < length && !is_last);
                require(fits, Error::LengthMismatch)?;
                source.has_ended = is_last;
                drop(source);

                let coder = made(&mut coder, || encoder.try_clone())?;
                coder.restart_at_part(part);
                let mut bytes = &incoming[..count];
                output.fill(&mut |room| coder.encode(&mut bytes, room))?;
                if is_last { output.fill(&mut |room| coder.finish(room)) } else { Ok(()) }
            });
            if !goes_on {
                return;
            }
        }
    });
    relay.into_outcome()
}

/// Reads a whole part unless the input ends. The buffer grows only as far as the input goes.
fn read_part(input: Input<'_>, buffer: &mut Vec<u8>) -> Outcome<usize> {
    let mut filled = 0;
    while filled < PART_SIZE {
        memory::grow_to(buffer, if filled < BUFFER_SIZE { BUFFER_SIZE } else { PART_SIZE })?;
        match read_some(input, &mut buffer[filled..])? {
            0 => break,
            count => filled += count,
        }
    }
    Ok(filled)
}

/// Finds where parts end, by their chunk headers alone.
struct Splitter {
    parser: Parser,
    buffer: Vec<u8>,
    unread: Range<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum PieceEnd {
    Part,
    /// The input's end, or a fault that the decoder will find too.
    Input,
    Buffer,
}

impl Splitter {
    fn read_piece(&mut self, input: Input<'_>, piece: &mut Vec<u8>) -> Outcome<PieceEnd> {
        piece.clear();
        while piece.len() + BUFFER_SIZE <= PART_BUFFER {
            if self.unread.is_empty() {
                self.unread = 0..read_some(input, &mut self.buffer)?;
            }
            let bytes = &self.buffer[self.unread.clone()];
            let mut rest = bytes;
            let skipped = self.parser.skip_part(&mut rest);
            memory::append(piece, &bytes[..bytes.len() - rest.len()])?;
            self.unread.start = self.unread.end - rest.len();
            match skipped {
                Ok(true) => return Ok(PieceEnd::Part),
                Ok(false) if !bytes.is_empty() => {}
                _ => return Ok(PieceEnd::Input),
            }
        }
        Ok(PieceEnd::Buffer)
    }
}

pub(super) fn decompress(
    decoder: &mut Decoder,
    threads: u32,
    input: Input<'_>,
    output: Output<'_>,
    spawn: Spawn,
) -> Outcome {
    let splitter =
        Splitter { parser: Parser::START, buffer: memory::filled(0, BUFFER_SIZE)?, unread: 0..0 };
    let (source, relay) =
        (Source::shared(input, splitter), Relay::new(output, decoder.output_left(), threads)?);
    decoder.restart_at(Parser::START);
    spawn(threads, &|| {
        let Worker { mut coder, mut incoming, mut outgoing } = Worker::IDLE;
        loop {
            let mut source = lock(&source);
            let Some(part) = source.take_part() else { return };
            let goes_on = relay.run_part(part, &mut outgoing, |output| {
                let coder = made(&mut coder, || decoder.try_clone())?;
                coder.restart_at(source.state.parser);
                let mut held = Some(source);
                while let Some(Source { input, state, has_ended, .. }) = held.as_deref_mut() {
                    let end = state.read_piece(*input, &mut incoming)?;
                    *has_ended = end != PieceEnd::Part;
                    // Others may read on once the part is whole. An oversized one keeps the source.
                    held = held.filter(|_| end == PieceEnd::Buffer);

                    let mut bytes = &incoming[..];
                    output.fill(&mut |room| coder.decode(&mut bytes, room))?;
                    if end == PieceEnd::Input {
                        output.fill(&mut |room| coder.finish(room))?;
                    }
                }
                Ok(())
            });
            if !goes_on {
                return;
            }
        }
    });
    relay.into_outcome()
}
