//! The examples for LZHUF and Quake III, against what the original programs wrote.

use sha2::{Digest, Sha256};

use crate::corpus;
use crate::toolchain::{Language, Program, source};

fn example(name: &str) -> Program {
    Program::build(&format!("examples/{name}.c"), Language::C99, &["-pedantic"])
}

fn vector(name: &str) -> Vec<u8> {
    let read = |folder| std::fs::read(source("tests/vectors").join(folder).join(name));
    read("deployed").or_else(|_| read("legacy")).unwrap()
}

fn assert_refused(result: Result<Vec<u8>, String>, cause: &str) {
    let message = result.map(drop).unwrap_err();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn lzhuf_reads_the_originals_files_and_refuses_cut_ones() {
    let lzhuf = example("lzhuf");
    // "long" crosses a halving.
    for name in ["run", "text", "long"] {
        let file = vector(&format!("{name}.lzhuf"));
        assert!(lzhuf.filter(&[], &file).unwrap() == vector(&format!("{name}.in")), "{name}");
        for size in [0, 3, 4, file.len() / 2, file.len() - 1] {
            assert_refused(lzhuf.filter(&[], &file[..size]), "ends too early");
        }
    }
    assert_eq!(lzhuf.filter(&[], &[0; 4]), Ok(Vec::new()));

    let mut shortened = vector("run.lzhuf");
    shortened[..4].copy_from_slice(&[5, 0, 0, 0]);
    assert_refused(lzhuf.filter(&[], &shortened), "past the stated length");
}

#[test]
fn lzhuf_reads_winlink_messages_and_checks_their_crc() {
    let lzhuf = example("lzhuf");
    for (name, expected) in [
        ("gettysburg.txt.lzh", "40878db5ff73f384fc64e02bac26a80371fb4fe83acac5ebe390a54280582aee"),
        ("e.txt.lzh", "b2fdec07c4f495548588e2c178bb9d1dbdb76ba8190ea633dc96722cac77cb2c"),
    ] {
        let Some(mut file) = corpus::sample("the Winlink test", name) else { return };
        let digest = Sha256::digest(lzhuf.filter(&["-w"], &file).unwrap());
        assert_eq!(digest.iter().map(|byte| format!("{byte:02x}")).collect::<String>(), expected);
        assert_refused(lzhuf.filter(&["-w"], &file[..file.len() - 1]), "ends too early");
        file[1] ^= 0x10;
        assert_refused(lzhuf.filter(&["-w"], &file), "wrong CRC");
    }
}

#[test]
fn quake3_writes_and_reads_the_originals_packets() {
    let quake3 = example("quake3");
    for name in ["run", "text", "skewed"] {
        let (message, packet) = (vector(&format!("{name}.in")), vector(&format!("{name}.q3")));
        assert!(quake3.filter(&[], &message).unwrap() == packet, "{name}");
        assert!(quake3.filter(&["-d"], &packet).unwrap() == message, "{name}");
        for size in [0, 1, 2, packet.len() - 1] {
            assert_refused(quake3.filter(&["-d"], &packet[..size]), "ends too early");
        }
        assert_refused(quake3.filter(&["-d"], &[packet, vec![0]].concat()), "other bytes follow");
    }
    assert_refused(quake3.filter(&[], &[0; 1 << 16]), "at most 65535 bytes");
}

#[test]
fn quake3_writes_a_last_byte_without_bits_as_zero_and_reads_anything_there() {
    let quake3 = example("quake3");
    assert_eq!(quake3.filter(&[], b"a"), Ok(vec![0, 1, b'a'.reverse_bits(), 0]));
    assert_eq!(quake3.filter(&["-d"], &[0, 1, b'a'.reverse_bits(), 0xFF]), Ok(b"a".to_vec()));
}
