//! Fails each I/O call of a command in turn. Every run must end in the right output, or in an error
//! that names the cause, with the input and any older output intact.

use std::collections::BTreeSet;
use std::{fs, io};

use dynhuff::{Algorithm, Format, Options, compress};

use crate::sandbox::Sandbox;
use crate::support::data::skewed;

const SHORT_COUNT: i32 = 0;
const OLDER: &[u8] = b"an older output";

/// Runs `script`, which turns `in` into `out` with the command that follows `$FAILING`. Returns the
/// names of the calls that were failed.
fn fail_each_call(script: &str, input: &[u8], expected: &[u8]) -> BTreeSet<String> {
    let (tools, sandbox) = (Sandbox::new(), Sandbox::new());
    let (shim, log) = (tools.build_shim("failing_calls"), tools.path("log"));
    let replaces = !script.contains("rm out");
    let is_redirected = script.contains("> out");

    let mut failed_calls = BTreeSet::new();
    for errno in [libc::EDQUOT, libc::EINTR, libc::EAGAIN, SHORT_COUNT] {
        for turn in 1.. {
            sandbox.write("in", input);
            sandbox.write("out", OLDER);
            tools.write("log", b"");
            let run = sandbox.run(&format!(
                "FAILING='env LD_PRELOAD={} FAIL_LOG={} FAIL_CALL={turn} FAIL_ERRNO={errno}'; {script}",
                shim.display(),
                log.display(),
            ));
            let call = fs::read_to_string(&log).unwrap();
            let message = String::from_utf8_lossy(&run.stderr);
            let case = format!("{script}: call {turn} ({call}) with errno {errno}: {message}");
            let output = fs::read(sandbox.path("out")).ok();

            if run.status.success() {
                assert!(output.as_deref() == Some(expected), "{case}");
                assert_eq!(sandbox.path("in").exists(), !script.contains("--rm"), "{case}");
                assert!(
                    call != "close of an output"
                        || errno == SHORT_COUNT
                        || script.contains("--flush"),
                    "{case}"
                );
            } else {
                let cause = io::Error::from_raw_os_error(errno).to_string();
                assert_eq!(run.status.code(), Some(1), "{case}");
                assert!(message.contains(cause.split(" (os").next().unwrap()), "{case}");
                assert!(sandbox.read("in") == input, "{case}");
                // What fails after the rename leaves the new output, and then also the input.
                let is_intact = output.as_deref() == replaces.then_some(OLDER);
                let is_renamed = script.contains("--rm") && output.as_deref() == Some(expected);
                assert!(is_intact || is_renamed || is_redirected, "{case}");
                let is_transient = matches!(errno, libc::EINTR | libc::EAGAIN | SHORT_COUNT);
                assert!(!(is_transient && matches!(&call[..], "read" | "write")), "{case}");
            }
            assert!(!sandbox.names().iter().any(|name| name.starts_with('.')), "{case}");
            if call.is_empty() {
                break;
            }
            failed_calls.insert(call);
        }
    }
    failed_calls
}

fn plain() -> Vec<u8> {
    skewed(140_000, 3)
}

fn packed(options: &Options) -> Vec<u8> {
    compress(&plain(), options).unwrap()
}

#[test]
fn from_file_to_file() {
    let frame = packed(Options::new().algorithm(Algorithm::Periodic));
    let calls = fail_each_call("$FAILING dynhuff --fast -f --rm -o out in", &plain(), &frame);
    for call in ["open", "read", "write", "sync", "close of an output", "rename", "unlink"] {
        assert!(calls.contains(call), "{call} is not among {calls:?}");
    }
    fail_each_call("rm out; $FAILING dynhuff -d -o out in", &frame, &plain());
}

#[test]
fn on_threads() {
    let frame = packed(Options::new().threads(2));
    fail_each_call("$FAILING dynhuff -T2 -fo out in", &plain(), &frame);
    fail_each_call("$FAILING dynhuff -T2 -dfo out in", &frame, &plain());
}

#[test]
fn as_a_filter() {
    let frame = packed(&Options::new());
    fail_each_call("$FAILING dynhuff < in > out", &plain(), &frame);
    fail_each_call("$FAILING dynhuff --flush < in > out", &plain(), &frame);
    fail_each_call("$FAILING dynhuff -d -T2 < <(cat in) > out", &frame, &plain());
    fail_each_call("$FAILING dynhuff -dcf in > out", &plain(), &plain());
}

#[test]
fn in_the_formats_that_seek() {
    let [fgk, v] = [Format::Fgk, Format::V].map(|format| packed(Options::new().format(format)));
    assert!(fail_each_call("$FAILING fgkc in out", &plain(), &fgk).contains("seek"));
    assert!(fail_each_call("$FAILING fgkd in out", &fgk, &plain()).contains("seek"));
    assert!(
        fail_each_call("$FAILING dynhuff --format v -fo out in", &plain(), &v).contains("seek")
    );
}

#[test]
fn through_a_temporary_file() {
    let [fgk, v] = [Format::Fgk, Format::V].map(|format| packed(Options::new().format(format)));
    fail_each_call("$FAILING dynhuff --format fgk -fo out < <(cat in)", &plain(), &fgk);
    fail_each_call("$FAILING dynhuff --format v -c in | cat > out", &plain(), &v);
}

#[test]
fn in_the_modes_that_print() {
    let table = b"# byte weight\n97 2 # a\n";
    fail_each_call("$FAILING dynhuff --train -fo out in", b"aa", table);
    let frame = compress(b"aa", &Options::new()).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("in", &frame);
    fail_each_call(
        "$FAILING dynhuff -lv in > out",
        &frame,
        sandbox.ok("dynhuff -lv in").as_bytes(),
    );
}
