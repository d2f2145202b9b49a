//! Restarts, checked messages, several dictionaries, and appending.

use std::fs;
use std::io::Write;

use dynhuff::io::{Repair, Writer, append};
use dynhuff::{
    Algorithm, Decoder, Dictionary, Encoder, Error, Format, Options, Status, compress,
    compress_bound, decompress,
};

use crate::drive::{Cuts, flushed_frame, flushed_packets};
use crate::recovery::{coders, whole_packets};
use crate::support::data::{lines, log, noise};
use crate::support::options;

/// The content of each frame.
fn frames(mut file: &[u8]) -> Vec<Vec<u8>> {
    let (mut contents, mut decoder) = (Vec::new(), Decoder::new(&Options::new()).unwrap());
    while !file.is_empty() {
        decoder.reset();
        let mut cuts = Cuts::new(4096, 0);
        assert_eq!(cuts.drain(|room| decoder.decode(&mut file, room)), Ok(Status::Done));
        contents.push(cuts.output);
    }
    contents
}

#[test]
fn a_frame_ends_at_the_first_line_feed_after_the_size_or_at_twice_that() {
    let text = [log(2000, 1), vec![b'x'; 90_000], noise(9000, 1)].concat();
    for (mut options, size) in coders().into_iter().zip([100, 1, 40_000, 4096]) {
        let (mut expected, mut rest) = (Vec::new(), &text[..]);
        while !rest.is_empty() {
            let ends_frame =
                |&count: &usize| count >= size && (rest[count - 1] == b'\n' || count == 2 * size);
            let length = (1..rest.len()).find(ends_frame).unwrap_or(rest.len());
            expected.push(rest.split_off(..length).unwrap());
        }
        let file = compress(&text, options.restart(size as u64)).unwrap();
        assert!(frames(&file) == expected, "{options:?}");
        assert!(file.len() <= compress_bound(text.len(), &options).unwrap());
        assert!(
            Cuts::new(99, 1).encode(&mut Encoder::new(&options).unwrap(), &text).unwrap() == file
        );
    }
}

#[test]
fn a_flush_after_the_size_ends_the_frame() {
    let options = options(|options| options.repeats(true).restart(10));
    assert_eq!(frames(&flushed_frame([&b"123456"[..]; 4], &options)), [b"123456123456"; 2]);
    assert_eq!(frames(&compress(b"", &options).unwrap()), [b""]);
    assert_eq!(
        compress(b"", Options::new().restart(10).format(Format::Raw)),
        Err(Error::NeedsFrame)
    );
}

#[test]
fn restarts_and_parts_go_together() {
    let text = log(200_000, 1);
    let mut options = coders()[3].clone();
    let file = compress(&text, options.threads(2).restart(5 << 20)).unwrap();
    assert!(frames(&file).iter().map(|content| content.len() >> 20).eq([5, 5, 1]));
    assert!(decompress(&file, &options).unwrap() == text);

    let mut damaged = file.clone();
    damaged[file.len() / 2] ^= 1;
    let [one, several] = [1, 2].map(|threads| {
        let mut decoder = Decoder::new(Options::new().threads(threads)).unwrap();
        dynhuff::io::decompress(&mut decoder, &damaged[..], std::io::sink()).unwrap_err();
        (decoder.error_offset().unwrap(), decoder.total_verified())
    });
    assert!(one == several && (1..40_000).contains(&(file.len() as u64 / 2 - one.0)));
}

#[test]
fn with_a_checksum_at_every_flush_no_bad_message_is_verified() {
    let text = log(12, 1);
    for mut options in coders() {
        let packets = flushed_packets(lines(&text), options.check_every(0));
        let (mut receiver, mut cuts) = (Decoder::new(&options).unwrap(), Cuts::new(999, 0));
        for (index, packet) in packets[..11].iter().enumerate() {
            let flipped = (0..8 * packet.len()).map(|bit| {
                let mut packet = packet.clone();
                packet[bit / 8] ^= 1 << (bit % 8);
                packet
            });
            for wrong in flipped.chain([packets[index + 1].clone()]) {
                let (mut copy, mut output) = (receiver.try_clone().unwrap(), Cuts::new(999, 0));
                _ = output.feed(&wrong, |input, room| copy.decode(input, room));
                // Two codewords can stand for the same bytes.
                let is_right = output.output == lines(&text)[index];
                assert!(is_right || copy.total_verified() == receiver.total_verified());
            }
            cuts.feed(packet, |input, room| receiver.decode(input, room)).unwrap();
            assert_eq!(receiver.total_verified(), lines(&text)[..=index].concat().len() as u64);
        }
    }
}

#[test]
fn each_frame_picks_its_dictionary() {
    let [old, new] = [1, 2].map(|seed| Dictionary::new(&log(20, seed)).unwrap());
    let (only_old, both) = (
        options(|options| options.dictionary(&old)),
        options(|options| options.add_dictionary(&old).add_dictionary(&new)),
    );
    let file =
        [&only_old, &both, &only_old].map(|options| compress(b"line\n", options).unwrap()).concat();
    assert_eq!(decompress(&file, &both).unwrap(), b"line\n".repeat(3));

    let mut decoder = Decoder::new(&only_old).unwrap();
    assert_eq!(
        Cuts::new(9, 0).decode(&mut decoder, &file),
        Err(Error::DictionaryMismatch(new.id()))
    );
    assert_eq!(decoder.dictionary_id(), Some(new.id()));
}

/// Appends a line to a file with these bytes, and returns what it then holds.
fn append_to(bytes: &[u8], options: &Options) -> std::io::Result<(Vec<u8>, Repair)> {
    let path = tempfile::NamedTempFile::new()?.into_temp_path();
    fs::write(&path, bytes)?;
    let (file, repair) =
        append(&path, options).inspect_err(|_| assert!(fs::read(&path).unwrap() == bytes))?;
    let mut writer = Writer::new(file, options)?;
    writer.write_all(b"more\n")?;
    writer.finish()?;
    Ok((fs::read(&path)?, repair))
}

#[test]
fn appending_to_a_file_that_is_cut_anywhere_keeps_all_that_could_be_decoded() {
    let text = log(14, 1);
    for mut options in coders() {
        let packets = flushed_packets(lines(&text), options.restart(300).check_every(100));
        let file = packets.concat();
        for length in 0..=file.len() {
            let mut cuts = Cuts::new(4096, 0);
            let decodable = cuts
                .decode(&mut Decoder::new(&options).unwrap(), &file[..length])
                .unwrap_or(cuts.output);
            let (appended, repair) = append_to(&file[..length], &options).unwrap();
            assert!(
                decompress(&appended, &options).unwrap() == [&decodable, &b"more\n"[..]].concat()
            );
            assert!(
                repair.damage.is_none()
                    && repair.dropped <= (length - whole_packets(&packets, length).1) as u64
            );
            assert!(appended.starts_with(&file[..length - repair.dropped as usize]));
        }
    }
}

#[test]
fn zeros_at_the_end_are_dropped() {
    let (text, mut options) = (log(14, 1), options(|options| options.repeats(true)));
    let packets = flushed_packets(lines(&text), options.restart(300).check_every(100));
    let file = packets.concat();
    for (length, zeros) in
        (0..=file.len()).flat_map(|length| [1, 2, 5, 600].map(|zeros| (length, zeros)))
    {
        let (appended, repair) =
            append_to(&[&file[..length], &vec![0; zeros]].concat(), &options).unwrap();
        assert_eq!(repair.damage, None, "{length} {zeros}");
        let content = decompress(&appended, &options).unwrap();
        let old = content.strip_suffix(b"more\n").unwrap();
        let count = whole_packets(&packets, length).0.min(14);
        assert!(old.starts_with(&lines(&text)[..count].concat()), "{length} {zeros}");
        // A stored block that the zeros happen to fill is a valid one.
        assert!(text.starts_with(old) || old.ends_with(&[0]), "{length} {zeros}");
    }
}

#[test]
fn nothing_is_cut_on_the_strength_of_a_stored_frame() {
    let options = options(|options| options.repeats(true));
    let inner = flushed_packets([&b"never logged\n"[..]], &options).swap_remove(0);
    let message = [&noise(60, 1), &inner[..], &noise(60, 2)].concat();
    let packets = flushed_packets([&message[..], b"after\n"], &options);
    let (appended, repair) = append_to(&packets[..2].concat(), &options).unwrap();
    assert_eq!((repair.was_unfinished, repair.dropped, repair.damage), (true, 0, None));
    assert!(decompress(&appended, &options).unwrap() == [&message[..], b"after\nmore\n"].concat());

    let mut damaged = packets[..2].concat();
    damaged[5] ^= 1;
    let (appended, repair) = append_to(&damaged, &options).unwrap();
    assert!(appended.starts_with(&damaged) && repair.damage.is_some());
}

/// The appended header fills the torn block, and what follows it passes for a torn chunk.
#[test]
fn a_frame_that_starts_in_a_torn_stored_block_is_not_cut() {
    let periodic = options(|options| options.algorithm(Algorithm::Periodic));
    let torn = flushed_packets([&b"one line"[..]], &periodic).swap_remove(0);
    for (options, lack) in
        coders().iter().flat_map(|options| (5..=8).map(move |lack| (options, lack)))
    {
        let packets = flushed_packets([&b"kept\n"[..]], options.clone().check_every(0));
        for end in [&packets[1][..3], &[&packets[1][..], &[0xFF; 7]].concat()] {
            let file = [&torn[..torn.len() - lack], &packets[0], end].concat();
            let (appended, _) = append_to(&file, options).unwrap();
            let mut cuts = Cuts::new(4096, 0);
            let result =
                cuts.decode(&mut Decoder::new(Options::new().recover(true)).unwrap(), &appended);
            assert_eq!((result, &cuts.output[..]), (Err(Error::DataSkipped), &b"kept\nmore\n"[..]));
        }
    }
}

#[test]
fn after_damage_elsewhere_the_end_is_still_repaired() {
    let (text, options) = (log(300, 1), options(|options| options.repeats(true).restart(2000)));
    let mut file = flushed_frame(lines(&text), &options);
    file.truncate(file.len() - 11);
    for start in [0, 500] {
        let mut damaged = file.clone();
        damaged[start..start + 100].fill(0);
        let (appended, repair) = append_to(&damaged, &options).unwrap();
        let damage = repair.damage.unwrap();
        assert!(repair.was_unfinished && damage.start <= start as u64 && damage.end < 1500);
        assert!(
            decompress(&appended[damage.end as usize..], &options).unwrap().ends_with(b"\nmore\n")
        );
    }
}

#[test]
fn a_frame_that_lacks_its_dictionary_is_left_alone() {
    let dictionary = Dictionary::new(b"words").unwrap();
    let unfinished =
        &flushed_packets([&b"line\n"[..]], &options(|options| options.dictionary(&dictionary)))[0];
    let (appended, repair) = append_to(unfinished, &Options::new()).unwrap();
    assert!(appended.starts_with(unfinished));
    assert_eq!(repair.damage.unwrap().cause, Error::DictionaryRequired(dictionary.id()));
}

#[test]
fn other_files_and_second_writers_are_refused() {
    let frame = compress(b"text", &Options::new()).unwrap();
    for bytes in
        [&b"plain text\n"[..], b"\x89PNG", b"\0\0\0\0\0\x01", &[b"tar", &frame[..]].concat()]
    {
        let error = append_to(bytes, &Options::new()).unwrap_err();
        assert_eq!(Error::from_io(&error), Some(Error::UnknownFormat));
    }
    let folder = tempfile::tempdir().unwrap();
    let open = || append(folder.path().join("log.dh"), &Options::new());
    let first = open().unwrap();
    assert_eq!(Error::from_io(&open().unwrap_err()), Some(Error::Locked));
    drop(first);
    open().unwrap();
}
