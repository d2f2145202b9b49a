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

pub(crate) use part_coder::PartCoder;
pub(crate) use workers::Feeder;

use crate::Error;
use crate::format::{InMemory, PART_SIZE};
use crate::os::with_threads;
use ordered::{OrderedOutput, SharedOutput};
use workers::Workers;

/// WebAssembly has no threads, so its module can do without this code.
const HAS_THREADS: bool = !cfg!(target_family = "wasm");

/// Room for a part, compressed or not, unless it grows by more than an eighth. A part that does
/// not fit is still coded, but other threads may have to wait for it.
const PART_BUFFER_SIZE: usize = PART_SIZE + PART_SIZE / 8;

/// Why a thread stops early.
enum Stop {
    Failed(Error),
    /// The stream has failed elsewhere, and that is where the cause is kept.
    Abandoned,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Codes all that `feed` gives, and leaves `coder` as if it had done so alone. The stream may start
/// and end anywhere, and it is for the caller to finish it. After an error, the caller must end it.
///
/// Returns `false`, without calling `feed`, if threads cannot help or cannot be started.
pub(crate) fn run<C: PartCoder, E: From<Error> + Send>(
    coder: &mut C,
    first_bytes: &[u8],
    output: &mut SharedOutput<'_, E>,
    feed: &mut dyn FnMut(&mut Feeder<'_, C>) -> Result<(), E>,
) -> Result<bool, E> {
    let threads = coder.threads();
    if !HAS_THREADS || threads == 1 {
        return Ok(false);
    }
    let Some(position) = coder.position(first_bytes) else { return Ok(false) };
    let output = OrderedOutput::new(output, coder.output_left(), threads)?;
    let workers = Workers::new(&*coder, threads)?;
    let mut fed = None;
    with_threads(threads, &|| workers.work(&output), &mut |started| {
        let mut feeder = Feeder::new(&workers, position);
        if started > 0 {
            fed = Some(feed(&mut feeder).and_then(|()| Ok(feeder.finish()?)));
        }
    });
    let Some(fed) = fed else { return Ok(false) };

    let (output_left, error) = output.finish();
    let written = coder.output_left() - output_left;
    if let Some(last_coder) = workers.into_last_coder() {
        coder.take_over(last_coder, written);
    }
    // The workers' error comes first, since it lies earlier in the stream than the feeder's.
    match error {
        Some(error) => Err(error),
        None => fed.map(|()| true),
    }
}

/// Codes all of `input`, on threads if it has more than one part.
pub fn code_in_memory<C: PartCoder>(
    coder: &mut C,
    input: &[u8],
    output: &mut InMemory<'_>,
) -> Result<(), Error> {
    if coder.threads() > 1 && coder.has_several_parts(input) {
        let result = run(coder, input, output, &mut |feeder| {
            feeder.push(input);
            Ok(())
        });
        if result.inspect_err(|&error| coder.end_stream(Some(error)))? {
            return Ok(());
        }
    }
    coder.code(input, output)
}
