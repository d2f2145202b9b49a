//! Memory, and inputs at and beyond the stated limits.

use std::io::{Read, Write};
use std::process::{Child, Stdio};

use crate::sandbox::{Sandbox, data};

fn peak_kibibytes(child: &Child) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let line = status.lines().find(|line| line.starts_with("VmHWM")).unwrap();
    line.split_whitespace().nth(1).unwrap().parse().unwrap()
}

/// Pipes at least so many bytes through both directions, and checks them and both peaks.
fn stream_in_little_memory(flags: &[&str], bytes: u64) {
    let (sandbox, block) = (Sandbox::new(), data());
    let start = |mode: &str, input: Stdio| {
        sandbox
            .command("dynhuff")
            .arg(mode)
            .args(flags)
            .stdin(input)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap()
    };
    let mut encoder = start("-z", Stdio::piped());
    let mut decoder = start("-d", encoder.stdout.take().unwrap().into());
    let (mut input, mut output) = (encoder.stdin.take().unwrap(), decoder.stdout.take().unwrap());
    let blocks = bytes.div_ceil(block.len() as u64);
    let peaks = std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut restored = vec![0; block.len()];
            for _ in 0..blocks {
                output.read_exact(&mut restored).unwrap();
                assert!(restored == block);
            }
            assert_eq!(output.read(&mut restored).unwrap(), 0);
        });
        (0..blocks).for_each(|_| input.write_all(&block).unwrap());
        let peaks = [&encoder, &decoder].map(peak_kibibytes);
        drop(input);
        peaks
    });
    assert!(encoder.wait().unwrap().success() && decoder.wait().unwrap().success());
    let mebibytes = if flags.contains(&"-T2") { 28 } else { 16 };
    assert!(peaks.iter().all(|&peak| peak < mebibytes << 10), "{flags:?}: {peaks:?} KiB");
}

#[test]
fn memory_does_not_grow_with_the_input() {
    for flags in [&[][..], &["--fast"], &["--fast", "-T2"], &["--format=fgk"], &["--format=v"]] {
        stream_in_little_memory(flags, 30_000_000);
    }
}

#[test]
#[ignore = "slow"]
fn more_than_4_gibibytes_through_a_pipe() {
    for flags in [&[][..], &["--fast", "-T2"], &["--flush", "--repeats"]] {
        stream_in_little_memory(flags, (4 << 30) + (8 << 20));
    }
}

#[test]
fn limits_are_refused_at_once_under_a_memory_cap() {
    let sandbox = Sandbox::new();
    sandbox.ok("dynhuff data; truncate -s 4G sparse; echo 0 4611686018427387905 > heavy");
    sandbox.ok("truncate -s 512M half; seq 200 | dynhuff -q --train-model --lines -o model");
    sandbox.write(
        "claims.fgk",
        &[&b"FGK\0\0\0\0\0"[..], &(1u64 << 55).to_le_bytes(), b"a\xFF"].concat(),
    );
    // These frames give 4 GB.
    sandbox.ok("head -c 40M /dev/zero | dynhuff --repeats -T2 > frame; cat $(printf 'frame %.0s' {1..100}) > frames.dh");
    sandbox.write("claims.dh", b"\x89DHF\x01\x01\x01\x02\x80\x57\x7F\x7F\xF8");
    for (command, message) in [
        ("dynhuff --format fgk32 sparse", "too long for a 32-bit header"),
        ("dynhuff -d claims.fgk", "truncated"),
        ("dynhuff -d claims.dh", "truncated"),
        ("dynhuff -d --max-output 299999 -o out data.dh", "output limit"),
        ("dynhuff -d --format raw --length 18446744073709551615 -o out /dev/null", "truncated"),
        ("dynhuff --weights heavy -o out data", "2^62"),
        ("dynhuff --weights sparse -o out data", "too large"),
        ("dynhuff --train-model -o out sparse", "at most 1 GiB"),
        ("dynhuff --train-model -o out < sparse", "at most 1 GiB"),
        ("dynhuff --train-model -o out half half half", "at most 1 GiB"),
        ("dynhuff --model sparse -o out data", "not a model"),
        ("dynhuff --model model -o out sparse", "out of memory"),
        ("dynhuff --order 4 -o out data", "0 to 3"),
        ("dynhuff -d --max-output 1M -o out frames.dh", "output limit"),
        ("dynhuff -d --max-output 1M -T2 -o out frames.dh", "output limit"),
        ("dynhuff -d --memory 1M -o out frames.dh", "memory"),
        ("dynhuff --memory 32767 -o out data", "32 KiB"),
        ("dynhuff -D sparse -o out data", "at most 1 GiB"),
        ("dynhuff -T257 -o out data", "1 to 256"),
    ] {
        sandbox.refuses(&format!("ulimit -v 100000; ulimit -t 2; {command}"), message);
    }
}
