//! Codes a frame's parts on several threads.
//!
//! Each thread in turn locks the input, reads one part and unlocks it. It then codes the part
//! while the next thread reads, and passes the result to the [`OrderedOutput`]. Memory is about
//! two and a half part buffers for each thread, whatever the input's length.
//!
//! A part is usually read in one piece. If the input pauses, or the part is too large for the
//! buffer, the thread keeps the input locked and codes the part piece by piece.

mod compress;
mod decompress;
mod ordered;

use std::sync::{Mutex, MutexGuard};

pub(super) use compress::compress;
pub(super) use decompress::decompress;

use super::endpoints::SharedSink;
use super::error::StreamError;
use super::input::Input;
use crate::os::{lock, run_on_threads};
use ordered::{OrderedOutput, PartOutput};

/// Why a piece of input stops where it does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PieceEnd {
    EndOfPart,
    EndOfInput,
    BufferFull,
    ReadError,
    /// A live input has paused, so all that it has given must be written now.
    Pause,
}

/// What differs between compressing and decompressing. Each thread has a worker of its own.
trait Worker {
    /// Follows the input to find where parts end. The threads share one.
    type Splitter: Send;

    fn start_part(&mut self, number: u64, splitter: &Self::Splitter) -> crate::Result<()>;

    /// Replaces the worker's piece with the next one. After an error, the piece has the bytes that
    /// were read before it.
    fn read_piece(
        &mut self,
        input: &mut Input<'_>,
        splitter: &mut Self::Splitter,
    ) -> Result<PieceEnd, StreamError>;

    fn code_piece(
        &mut self,
        end: PieceEnd,
        output: &mut PartOutput<'_, '_>,
    ) -> Result<(), StreamError>;
}

struct SharedInput<'r, 'a, S> {
    input: &'r mut Input<'a>,
    splitter: S,
    next_part: u64,
    /// Cleared while a part is being read, so that it stays clear if the reading fails.
    has_more: bool,
}

/// Runs the whole stream, writes at most `output_limit` bytes, and flushes the sink.
fn run<W: Worker>(
    threads: u32,
    new_worker: impl Fn() -> W + Sync,
    splitter: W::Splitter,
    input: &mut Input<'_>,
    sink: &mut SharedSink<'_>,
    output_limit: u64,
) -> Result<(), StreamError> {
    let shared_input = Mutex::new(SharedInput { input, splitter, next_part: 0, has_more: true });
    let ordered = OrderedOutput::new(sink, output_limit, threads)?;
    run_on_threads(threads, &|| {
        let _guard = ordered.stop_on_panic();
        let mut worker = new_worker();
        let mut buffer = Vec::new();
        while !ordered.has_failed() {
            let mut input = lock(&shared_input);
            if !input.has_more {
                return;
            }
            input.has_more = false;
            let number = input.next_part;
            input.next_part += 1;

            let mut output = ordered.start_part(number, &mut buffer);
            let result = code_part(&mut worker, number, input, &mut output);
            output.finish(result);
        }
    });
    ordered.finish()
}

#[cold]
fn code_part<W: Worker>(
    worker: &mut W,
    number: u64,
    mut guard: MutexGuard<'_, SharedInput<'_, '_, W::Splitter>>,
    output: &mut PartOutput<'_, '_>,
) -> Result<(), StreamError> {
    worker.start_part(number, &guard.splitter)?;
    loop {
        let shared = &mut *guard;
        match worker.read_piece(shared.input, &mut shared.splitter) {
            Ok(end @ (PieceEnd::EndOfPart | PieceEnd::EndOfInput)) => {
                shared.has_more = end == PieceEnd::EndOfPart;
                drop(guard);
                return worker.code_piece(end, output);
            }

            Ok(PieceEnd::Pause) => {
                worker.code_piece(PieceEnd::Pause, output)?;
                output.flush()?;
            }
            Ok(end) => worker.code_piece(end, output)?,
            Err(error) => {
                // As on one thread, the output gets what came before the error.
                worker.code_piece(PieceEnd::ReadError, output)?;
                return Err(error);
            }
        }
    }
}
