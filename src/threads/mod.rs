//! Codes a frame's parts on several threads. Every call that uses threads comes here.
//!
//! The caller's thread cuts the input into parts, and sends each part to an idle worker, piece by
//! piece. The worker codes the pieces as they come, and its output goes through the
//! [`OrderedOutput`]. A worker that runs out of input writes what it has, so a live stream does not
//! wait for a whole part. Memory is about two and a half parts for each worker.

mod channel;
mod ordered;
mod part_coder;
mod workers;

pub(crate) use ordered::Destination;
pub(crate) use part_coder::PartCoder;
pub(crate) use workers::Feeder;

use crate::Result;
use crate::format::{MemoryBuffer, PART_SIZE};
use crate::os::with_threads;
use ordered::OrderedOutput;
use workers::Workers;

/// WebAssembly has no threads, so its module can do without this code.
const HAS_THREADS: bool = !cfg!(target_family = "wasm");

/// Room for a part, compressed or not, unless it grows by more than an eighth. A part that does
/// not fit is still coded, but other threads may have to wait for it.
const PART_BUFFER_SIZE: usize = PART_SIZE + PART_SIZE / 8;

/// Codes all that `feed` gives, and leaves `coder` as if it had done so alone. The stream may start
/// and end anywhere, and it is for the caller to finish it.
///
/// Returns `false`, without calling `feed`, if threads cannot help or cannot be started.
pub(crate) fn run<C: PartCoder>(
    coder: &mut C,
    first_bytes: &[u8],
    destination: &mut dyn Destination,
    feed: &mut dyn FnMut(&mut Feeder<'_, C>) -> Result<()>,
) -> Result<bool> {
    let threads = coder.threads();
    if !HAS_THREADS || threads == 1 {
        return Ok(false);
    }
    let Some(position) = coder.position(first_bytes) else { return Ok(false) };
    let output = OrderedOutput::new(destination, coder.output_left(), threads)?;
    let workers = Workers::new(&*coder, threads)?;
    let mut fed = None;
    with_threads(threads, &|| workers.work(&output), &mut |started| {
        let mut feeder = Feeder::new(&workers, position);
        if started > 0 {
            fed = Some(feed(&mut feeder));
        }
    });
    let Some(fed) = fed else { return Ok(false) };

    let last_coder = workers.into_last_coder();
    // The workers' error comes first, since it lies earlier in the stream than the feeder's.
    match output.finish().and_then(|output_left| fed.map(|()| output_left)) {
        Ok(output_left) => {
            if let Some(last_coder) = last_coder {
                *coder = last_coder;
                coder.set_output_left(output_left);
            }
            Ok(true)
        }
        Err(error) => {
            coder.fail(error);
            Err(error)
        }
    }
}

/// Codes all of `input`, on threads if it has more than one part.
pub(crate) fn code_in_memory<C: PartCoder>(
    coder: &mut C,
    input: &[u8],
    mut output: &mut dyn MemoryBuffer,
) -> Result<()> {
    let has_several_parts = coder.threads() > 1 && coder.has_several_parts(input);
    if has_several_parts && run(coder, input, &mut output, &mut |feeder| feeder.push(input))? {
        return Ok(());
    }
    coder.code(input, output)
}

impl Destination for &mut dyn MemoryBuffer {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.append(bytes)
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}
