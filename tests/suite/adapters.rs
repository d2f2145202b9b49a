//! `Read` and `Write`.

use std::io::{self, BufRead, ErrorKind, Read, Write};

use dynhuff::io::{Reader, Writer};
use dynhuff::{Error, Format, Options, compress};

use crate::support::data::{log, skewed};
use crate::support::options;

/// Moves a few bytes at a time, and would block or is interrupted in between.
struct Reluctant<T> {
    inner: T,
    calls: usize,
}

impl<T> Reluctant<T> {
    fn allowance(&mut self, wanted: usize) -> io::Result<usize> {
        self.calls += 1;
        match self.calls % 3 {
            0 => Err(ErrorKind::WouldBlock.into()),
            1 => Err(ErrorKind::Interrupted.into()),
            _ => Ok(wanted.min(500)),
        }
    }
}

impl<T: Write> Write for Reluctant<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.inner.write(&bytes[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<T: Read> Read for Reluctant<T> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.inner.read(&mut bytes[..count])
    }
}

fn retry<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            result => return result,
        }
    }
}

#[test]
fn nothing_is_lost_when_the_other_side_would_block() {
    let input = skewed(300_000, 1);
    let mut writer =
        Writer::new(Reluctant { inner: Vec::new(), calls: 0 }, &Options::new()).unwrap();
    let mut rest = &input[..];
    while !rest.is_empty() {
        rest = &rest[retry(|| writer.write(rest)).unwrap()..];
    }
    retry(|| writer.flush()).unwrap();

    let unfinished = Reluctant { inner: &writer.get_ref().inner[..], calls: 0 };
    let (mut reader, mut output) = (Reader::new(unfinished, &Options::new()).unwrap(), Vec::new());
    let failure = retry(|| reader.read_to_end(&mut output)).unwrap_err();
    assert_eq!(
        (failure.kind(), Error::from_io(&failure)),
        (ErrorKind::UnexpectedEof, Some(Error::Truncated))
    );
    assert!(output == input);

    retry(|| writer.try_finish()).unwrap();
    assert!(dynhuff::decompress(&writer.get_ref().inner, &Options::new()).unwrap() == input);
}

#[test]
fn the_adapters_agree_with_the_one_shot_calls() {
    let input = skewed(100_000, 2);
    let mut writer = Writer::new(Vec::new(), &Options::new()).unwrap();
    writer.write_all(&input).unwrap();
    let frame = writer.finish().unwrap();
    assert!(frame == compress(&input, &Options::new()).unwrap());

    let mut output = Vec::new();
    Reader::new(frame.chain(&frame[..]), &Options::new())
        .unwrap()
        .read_to_end(&mut output)
        .unwrap();
    assert!(output == input.repeat(2));
}

#[test]
fn an_auto_finish_writer_finishes_when_dropped_but_not_in_a_panic() {
    let write = |frame: &mut Vec<u8>, panics: bool| {
        let mut writer = Writer::new(frame, &Options::new()).unwrap().auto_finish();
        writer.write_all(b"text").unwrap();
        if panics {
            std::panic::resume_unwind(Box::new(()));
        }
    };
    let (mut whole, mut cut) = (Vec::new(), Vec::new());
    write(&mut whole, false);
    assert_eq!(dynhuff::decompress(&whole, &Options::new()).unwrap(), b"text");
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| write(&mut cut, true))).unwrap_err();
    assert_eq!(dynhuff::decompress(&cut, &Options::new()), Err(Error::Truncated));
}

#[test]
fn the_underlying_ends_can_be_reached_and_everything_can_be_debugged() {
    let mut writer = Writer::new(Vec::new(), &Options::new()).unwrap();
    writer.write_all(b"live").unwrap();
    writer.flush().unwrap();
    let sent = std::mem::take(writer.get_mut());

    let mut reader = Reader::new(&[][..], &Options::new()).unwrap();
    *reader.get_mut() = &sent;
    let mut received = [0; 4];
    reader.read_exact(&mut received).unwrap();
    assert!(&received == b"live" && reader.get_ref().is_empty());

    let text = format!("{writer:?} {reader:?} {:?}", dynhuff::Coder::new(26, &Options::new()));
    for part in ["Writer", "Encoder", "Reader", "Decoder", "alphabet_size: 26"] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn zeros_after_the_data_are_ignored() {
    let padded = [compress(b"text", &Options::new()).unwrap(), vec![0; 99_999]].concat();
    let mut output = Vec::new();
    Reader::new(&padded[..], &Options::new()).unwrap().read_to_end(&mut output).unwrap();
    let mut decoder = dynhuff::Decoder::new(&Options::new()).unwrap();
    dynhuff::io::decompress(&mut decoder, &padded[..], &mut output).unwrap();
    assert_eq!(output, b"texttext");
}

#[test]
fn a_writer_cannot_patch_a_v_file() {
    assert_eq!(
        Writer::new(Vec::new(), Options::new().format(Format::V)).err(),
        Some(Error::NotSeekable)
    );
}

#[test]
fn lines_and_plain_reads_can_be_mixed_and_are_counted() {
    let (text, options) = (log(2000, 1), options(|options| options.repeats(true)));
    let mut writer = Writer::new(Vec::new(), &options).unwrap();
    writer.write_all(&text).unwrap();
    writer.try_finish().unwrap();
    let frame = writer.get_ref();
    assert_eq!((writer.total_in(), writer.total_out()), (text.len() as u64, frame.len() as u64));

    let (mut reader, mut read) = (Reader::new(&frame[..], &options).unwrap(), Vec::new());
    while reader.read_until(b'\n', &mut read).unwrap() > 0 {
        reader.by_ref().take(7).read_to_end(&mut read).unwrap();
        assert_eq!(reader.total_out(), read.len() as u64);
    }
    assert!(read == text);
    assert_eq!(reader.total_in(), frame.len() as u64);
}

#[test]
fn a_single_frame_leaves_what_follows_unread() {
    let text = log(2000, 1);
    for options in [Options::new(), options(|options| options.repeats(true))] {
        let frame = compress(&text, &options).unwrap();
        let (two_frames, mut read) = (frame.repeat(2), Vec::new());
        let mut reader = Reader::new(&two_frames[..], &options).unwrap().single_frame();
        reader.read_to_end(&mut read).unwrap();
        assert!(read == text && reader.into_inner() == frame);
    }
}
