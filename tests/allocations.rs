//! Fails each allocation of the `io` module in turn. An abort would end this whole program.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicIsize, Ordering};

use dynhuff::io::{Reader, Writer};
use dynhuff::{Algorithm, Decoder, Encoder, Error, Options};

/// Once this has counted down to 0, every allocation fails.
static ALLOWED: AtomicIsize = AtomicIsize::new(isize::MAX);

struct Scarce;

// SAFETY: every call goes to the system's allocator, or fails.
unsafe impl GlobalAlloc for Scarce {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if ALLOWED.fetch_sub(1, Ordering::Relaxed) <= 0 {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's promise is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the memory came from `System`.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Scarce = Scarce;

fn fail_each_allocation(mut run: impl FnMut() -> io::Result<()>) {
    for allowed in 0.. {
        ALLOWED.store(allowed, Ordering::Relaxed);
        let result = run();
        ALLOWED.store(isize::MAX, Ordering::Relaxed);
        match result {
            Ok(()) => return assert!(allowed > 0),
            Err(error) => assert_eq!(Error::from_io(&error), Some(Error::OutOfMemory)),
        }
    }
}

/// There is no test harness, because its own threads would allocate.
fn main() {
    let plain = vec![7; 5 << 20];
    for threads in [1, 3] {
        let options = Options::new().algorithm(Algorithm::Periodic).threads(threads).clone();
        let frame = dynhuff::compress(&plain, &options).unwrap();
        fail_each_allocation(|| {
            dynhuff::io::compress(&mut Encoder::new(&options)?, &plain[..], io::sink())
        });
        fail_each_allocation(|| {
            dynhuff::io::decompress(&mut Decoder::new(&options)?, &frame[..], io::sink())
        });
        fail_each_allocation(|| Ok(dynhuff::decompress(&frame, &options).map(drop)?));
        fail_each_allocation(|| Writer::new(io::sink(), &options)?.write_all(&plain));
        fail_each_allocation(|| Reader::new(&frame[..], &options)?.read_exact(&mut [0; 99]));
    }
}
