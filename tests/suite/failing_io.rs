//! Fails each read, write and flush under the `io` module in turn. Every run must end in the right
//! output, or in the error that was injected.

use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::sync::atomic::{AtomicIsize, Ordering};

use dynhuff::io::{Reader, Writer};
use dynhuff::{Algorithm, Decoder, Encoder, Options, compress};

use crate::support::data::skewed;
use crate::support::options;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    Error(ErrorKind),
    OneByte,
}

/// The call that takes the countdown to 0 has the fault.
struct Plan {
    countdown: AtomicIsize,
    fault: Fault,
}

struct Faulty<'a, T>(&'a Plan, T);

impl<T> Faulty<'_, T> {
    fn allowance(&self, wanted: usize) -> io::Result<usize> {
        match (self.0.countdown.fetch_sub(1, Ordering::Relaxed), self.0.fault) {
            (1, Fault::Error(kind)) => Err(kind.into()),
            (1, Fault::OneByte) => Ok(wanted.min(1)),
            _ => Ok(wanted),
        }
    }
}

impl<T: Read> Read for Faulty<'_, T> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.1.read(&mut bytes[..count])
    }
}

impl<T: Write> Write for Faulty<'_, T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.1.write(&bytes[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allowance(0).map(drop)
    }
}

/// `run` writes to the vector. With `recovers`, it must succeed whatever the fault.
fn fail_each_call(
    expected: &[u8],
    recovers: bool,
    run: impl Fn(&Plan, &mut Vec<u8>) -> io::Result<()>,
) {
    let kinds = [ErrorKind::StorageFull, ErrorKind::Interrupted, ErrorKind::WouldBlock];
    for fault in kinds.map(Fault::Error).into_iter().chain([Fault::OneByte]) {
        for turn in 1.. {
            let (plan, mut output) = (Plan { countdown: turn.into(), fault }, Vec::new());
            let result = run(&plan, &mut output);
            let was_injected = plan.countdown.into_inner() <= 0;
            let is_harmless =
                matches!(fault, Fault::OneByte | Fault::Error(ErrorKind::Interrupted));
            if was_injected && !is_harmless && !recovers {
                assert_eq!(Fault::Error(result.unwrap_err().kind()), fault, "call {turn}");
                assert!(expected.starts_with(&output), "{fault:?} at call {turn}");
            } else {
                assert!(result.is_ok() && output == expected, "{fault:?} at call {turn}");
            }
            if !was_injected {
                assert!(turn > 3);
                break;
            }
        }
    }
}

#[test]
fn whole_streams() {
    let plain = skewed(300_000, 1);
    for threads in [1, 2] {
        let options = options(|options| options.algorithm(Algorithm::Periodic).threads(threads));
        let frame = compress(&plain, &options).unwrap();
        // A `BufWriter` that is dropped would swallow the error of its last write.
        fail_each_call(&frame, false, |plan, output| {
            let output = BufWriter::new(Faulty(plan, output));
            dynhuff::io::compress(&mut Encoder::new(&options)?, Faulty(plan, &plain[..]), output)
        });
        fail_each_call(&plain, false, |plan, output| {
            let output = BufWriter::with_capacity(200_000, Faulty(plan, output));
            dynhuff::io::decompress(&mut Decoder::new(&options)?, Faulty(plan, &frame[..]), output)
        });
    }
}

#[test]
fn a_failed_write_outranks_trailing_data() {
    let frame = [compress(b"text", &Options::new()).unwrap(), b"junk".to_vec()].concat();
    for threads in [1, 2] {
        let mut decoder = Decoder::new(Options::new().threads(threads)).unwrap();
        let mut room = [0; 3];
        let result =
            dynhuff::io::decompress(&mut decoder, &frame[..], BufWriter::new(&mut room[..]));
        assert_eq!(result.unwrap_err().kind(), ErrorKind::WriteZero);
    }
}

/// There is one fault in a run, so one more try is enough.
fn with_a_retry<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    call().or_else(|_| call())
}

#[test]
fn the_adapters_can_go_on_after_any_error() {
    let plain = skewed(150_000, 2);
    let frame = compress(&plain, &Options::new()).unwrap();
    let write = |plan: &Plan, output: &mut Vec<u8>, retries: bool| {
        let mut writer = Writer::new(BufWriter::new(Faulty(plan, output)), &Options::new())?;
        if !retries {
            writer.write_all(&plain)?;
            return writer.finish().map(drop);
        }
        let mut rest = &plain[..];
        while !rest.is_empty() {
            rest = &rest[with_a_retry(|| writer.write(rest))?..];
        }
        with_a_retry(|| writer.try_finish())
    };
    for retries in [false, true] {
        fail_each_call(&frame, retries, |plan, output| write(plan, output, retries));
    }
    fail_each_call(&plain, true, |plan, output| {
        let mut reader = Reader::new(Faulty(plan, &frame[..]), &Options::new())?;
        with_a_retry(|| reader.read_to_end(output)).map(drop)
    });
}
