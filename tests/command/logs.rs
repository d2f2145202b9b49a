//! `--log`, `--append`, `--recover`, `--tail` and `--follow`, with real processes.

use std::fs::{self, File};
use std::io::Write;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use dynhuff::{Decoder, Dictionary, Options};

use crate::sandbox::Sandbox;
use crate::support::data::{Random, lines, log};

/// It is killed when this is dropped.
struct Process(Child);

impl Process {
    fn start(sandbox: &Sandbox, flags: &str, output: Stdio) -> Self {
        let mut command = sandbox.command("dynhuff");
        command.args(flags.split(' ')).stdin(Stdio::piped()).stdout(output).stderr(Stdio::null());
        Self(command.spawn().unwrap())
    }

    fn writer(sandbox: &Sandbox, flags: &str) -> Self {
        Self::start(sandbox, flags, Stdio::null())
    }

    /// Its output goes to the file `seen`.
    fn follower(sandbox: &Sandbox, flags: &str) -> Self {
        Self::start(sandbox, flags, File::create(sandbox.path("seen")).unwrap().into())
    }

    fn send(&mut self, bytes: &[u8]) {
        self.0.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

#[track_caller]
fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "it never came");
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// All that can be decoded from the file now.
fn content(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    let (file, mut content) = (fs::read(sandbox.path(name)).unwrap_or_default(), Vec::new());
    _ = dynhuff::io::decompress(
        &mut Decoder::new(&Options::new()).unwrap(),
        &file[..],
        &mut content,
    );
    content
}

/// Logs some text, and kills the writer.
fn log_and_crash(sandbox: &Sandbox, flags: &str, text: &[u8]) {
    let mut writer = Process::writer(sandbox, flags);
    writer.send(text);
    wait_until(|| content(sandbox, "log.dh").ends_with(text));
}

#[test]
fn three_hundred_kills_lose_no_line_that_was_flushed() {
    let (sandbox, mut random, mut flushed) = (Sandbox::new(), Random(1), Vec::new());
    let _follower = Process::follower(&sandbox, "-dc --follow log.dh");
    for run in 0..300 {
        let mut writer = Process::writer(&sandbox, "--log log.dh --restart 4K");
        for line in 0..random.below(6) {
            writer.send(format!("run {run} line {line}\n").as_bytes());
            std::thread::sleep(Duration::from_micros(random.below(5000)));
        }
        if run % 10 == 0 {
            writer.send(format!("run {run} is flushed\n").as_bytes());
            wait_until(|| {
                content(&sandbox, "log.dh").ends_with(format!("{run} is flushed\n").as_bytes())
            });
        }
        drop(writer);
        let now = content(&sandbox, "log.dh");
        assert!(now.starts_with(&flushed), "run {run}");
        flushed = now;
        // A kill seldom tears a write, so some are torn here: a chunk of 16 bytes has only 2.
        let is_in_frame = dynhuff::decompress(
            &fs::read(sandbox.path("log.dh")).unwrap_or_default(),
            &Options::new(),
        )
        .is_err();
        if run % 20 == 0 && is_in_frame {
            File::options()
                .append(true)
                .open(sandbox.path("log.dh"))
                .unwrap()
                .write_all(b"\x10ab")
                .unwrap();
        }
    }
    sandbox.ok("echo last | dynhuff -q --log log.dh");
    flushed.extend(b"last\n");
    assert!(sandbox.ok("dynhuff -dc log.dh").as_bytes() == flushed);
    wait_until(|| sandbox.read("seen").ends_with(b"last\n"));
    assert!(sandbox.read("seen") == flushed);
}

#[test]
fn a_follower_goes_on_after_a_shell_appends_a_rotation_and_a_truncation() {
    let sandbox = Sandbox::new();
    log_and_crash(&sandbox, "--log log.dh", b"1\n2\n3\n");
    let _follower = Process::follower(&sandbox, "-dc --tail 2 --follow log.dh");
    let sees = |text: &str| wait_until(|| sandbox.read("seen") == text.as_bytes());
    sees("2\n3\n");
    sandbox.ok("echo 4 | dynhuff --repeats >> log.dh");
    sees("2\n3\n4\n");
    sandbox.ok("mv log.dh old.dh; echo 5 | dynhuff -q --log old.dh; echo 6 | dynhuff --log log.dh");
    sees("2\n3\n4\n5\n6\n");
    sandbox.ok("echo 7 | dynhuff > log.dh");
    sees("2\n3\n4\n5\n6\n7\n");
}

#[test]
fn a_log_is_locked_at_once_and_readers_know_that_it_is_live() {
    let sandbox = Sandbox::new();
    let mut writer = Process::writer(&sandbox, "--log log.dh");
    wait_until(|| {
        File::open(sandbox.path("log.dh")).is_ok_and(|file| file.try_lock_shared().is_err())
    });
    sandbox.refuses("echo x | dynhuff --log log.dh", "log.dh: another writer is appending");
    sandbox.exits(0, "dynhuff -l log.dh", "is still being written");
    assert_eq!(sandbox.ok("dynhuff -dc --tail 1 log.dh"), "");

    writer.send(b"first\nsecond\n");
    wait_until(|| !content(&sandbox, "log.dh").is_empty());
    sandbox.exits(
        0,
        "dynhuff -lv log.dh | grep -A1 ' 13 ' | grep -e --repeats",
        "is still being written",
    );
    sandbox.exits(2, "dynhuff -dc log.dh", "is still being written");
    sandbox.refuses("dynhuff -d --rm log.dh", "truncated");
    assert_eq!(
        sandbox.ok("dynhuff -dc --tail 1 log.dh; dynhuff -dc --recover log.dh"),
        "second\nfirst\nsecond\n"
    );

    drop(writer);
    assert_eq!(sandbox.ok("dynhuff -dc --tail 1 log.dh"), "second\n");
    sandbox.exits(1, "dynhuff -dc log.dh", "truncated");
    sandbox.exits(2, "dynhuff -l log.dh", "its last frame is unfinished");
    sandbox.exits(2, "dynhuff -dc --recover log.dh", "a frame stops unfinished at offset");
}

#[test]
fn the_last_lines_are_those_of_tail() {
    let sandbox = Sandbox::new();
    let text = [log(300, 1), vec![b'x'; 5000], log(3, 2)].concat();
    for text in [&text[..], &text[..text.len() - 1], b"\n\n", b""] {
        sandbox.write("text", text);
        sandbox.ok("for flags in '--repeats --restart 1K' '--restart 1' '--format fgk'; do
            dynhuff $flags < text > packed
            for count in 0 1 2 3 4 50 303 304; do
                dynhuff -dc --tail $count packed | cmp - <(tail -n $count text)
            done
            cat packed | dynhuff -d --tail 5 | cmp - <(tail -n 5 text)
        done");
    }
}

#[test]
fn damage_names_its_offset_and_the_flag_and_does_not_stop_tail_or_append() {
    let (sandbox, text) = (Sandbox::new(), log(3000, 1));
    sandbox.write("text", &text);
    sandbox.ok("dynhuff --log log.dh --restart 10K < text");
    let mut file = sandbox.read("log.dh");
    file[100..150].fill(0);
    sandbox.write("log.dh", &file);
    sandbox.exits(1, "dynhuff -t log.dh", "at offset 12 (--recover");
    sandbox.exits(2, "dynhuff -d --recover --rm log.dh", "skipped offsets 0 to ");
    assert!(
        text.ends_with(&sandbox.read("log")) && sandbox.read("log").len() > text.len() - 11_000
    );
    assert!(sandbox.ok("dynhuff -dc --tail 1 log.dh").as_bytes() == lines(&text)[2999]);

    file[12] = 0;
    sandbox.write("log.dh", &file);
    sandbox.exits(0, "echo more | dynhuff --log log.dh", "log.dh: is damaged");
    assert_eq!(sandbox.ok("dynhuff -dc --tail 1 log.dh"), "more\n");
}

#[test]
fn a_full_disk_loses_nothing_that_was_written() {
    let sandbox = Sandbox::new();
    let write = "trap '' XFSZ; ulimit -f 20; dynhuff --append -o log.dh < data";
    sandbox.exits(1, write, "log.dh: File too large");
    let (torn, written) = (sandbox.read("log.dh"), content(&sandbox, "log.dh"));
    assert!(written.len() > 20_000);
    sandbox.exits(1, write, "log.dh: File too large");
    assert!(sandbox.read("log.dh") == torn);
    sandbox.exits(0, "echo more | dynhuff --log log.dh", "dropped a torn end");
    sandbox.ok("dynhuff -t log.dh");
    assert!(content(&sandbox, "log.dh") == [&written[..], b"more\n"].concat());
}

#[test]
fn dictionaries_change_over_a_log_s_life() {
    let sandbox = Sandbox::new();
    sandbox.ok("echo old > old; echo new > new; echo 1 | dynhuff --log log.dh -D old; truncate -s -2 log.dh");
    sandbox.exits(0, "echo 2 | dynhuff --log log.dh -D old -D new", "finished its last frame");
    assert_eq!(sandbox.ok("dynhuff -dc -D new -D old log.dh"), "1\n2\n");
    let id = format!("{:08x}", Dictionary::new(b"new\n").unwrap().id());
    sandbox.exits(1, "dynhuff -dc -D old log.dh", &id);
    sandbox.exits(1, "dynhuff -l new", &id);
    assert!(sandbox.ok("dynhuff -l -D new").contains(&id));

    sandbox.ok("truncate -s -2 log.dh");
    sandbox.exits(1, "dynhuff -t -D old -D new log.dh", "--append finishes it");
    let advice =
        format!("needs the dictionary with ID {id}; read the file with that and --recover");
    sandbox.exits(0, "echo 3 | dynhuff --log log.dh -D old", &advice);
}

#[test]
fn wrong_uses_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.ok("echo some words > words; dynhuff -dc --follow words 2> said &
        for _ in $(seq 600); do grep -q 'does not start with a frame' said && break; sleep 0.05; done
        kill $!; grep -q 'does not start with a frame' said");
    sandbox.refuses("echo x | dynhuff --log data", "data: is not a .dh file");
    sandbox.refuses("dynhuff --append data", "--append needs a file");
    sandbox.refuses("dynhuff --append --format fgk -o x data", "--append needs the dh format");
    sandbox.refuses("dynhuff --append -o data data", "is the same file as the input");
    sandbox.refuses("dynhuff --tail 1 data", "are for reading");
    sandbox.refuses("dynhuff -d --follow data data", "--follow takes one input");
    sandbox.refuses("dynhuff -dc --recover data", "unknown format");
    assert!(sandbox.read("data") == crate::sandbox::data());
}
