//! Whatever goes wrong, the input stays and no partial file has the final name.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::sandbox::{Sandbox, data};

#[test]
fn damaged_input_leaves_no_output() {
    let sandbox = Sandbox::new();
    sandbox.ok("dynhuff data; head -c -1 data.dh > cut.dh; cp data foreign.dh");
    let mut flipped = sandbox.read("data.dh");
    flipped[150_000] ^= 4;
    sandbox.write("flipped.dh", &flipped);
    for (name, cause) in
        [("cut", "truncated"), ("foreign", "unknown format"), ("flipped", "corrupt")]
    {
        for flags in ["-d --rm", "-d -T2", "-t"] {
            sandbox.refuses(&format!("dynhuff {flags} {name}.dh"), &format!("{name}.dh: {cause}"));
        }
    }
    sandbox.refuses("dynhuff -df -o data cut.dh", "truncated");
    sandbox.refuses("dynhuff -df -o data cut.dh", "-dc writes all that is there");
    sandbox.refuses("dynhuff -d cut.dh", "-dc writes all that is there");
    sandbox.refuses("cat cut.dh | dynhuff -d -o out", "--flush with a new file, keeps all");
    assert!(sandbox.read("data") == data());
    sandbox.refuses("dynhuff -d data", "unknown suffix");
}

#[test]
fn trailing_bytes_are_a_warning_and_keep_the_input() {
    let sandbox = Sandbox::new();
    sandbox.exits(
        2,
        "(dynhuff < data; echo more) > long.dh; dynhuff -d --rm long.dh",
        "trailing bytes",
    );
    assert!(sandbox.names() == ["data", "long", "long.dh"] && sandbox.read("long") == data());
}

#[test]
fn a_full_disk() {
    let sandbox = Sandbox::new();
    sandbox.refuses("dynhuff -c --rm data > /dev/full", "No space left on device");
    sandbox.refuses("dynhuff -o /dev/full --rm data", "No space left on device");
    for command in ["dynhuff --rm data", "dynhuff -T2 --rm data", "fgkc data out", "vitter -c data"]
    {
        sandbox.refuses(&format!("ulimit -f 100; {command}"), "File too large");
    }
}

#[test]
fn a_closed_standard_stream_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.ok("dynhuff data; dynhuff -c /dev/null > empty.dh");
    for command in [
        "dynhuff -c data >&-",
        "dynhuff -dc empty.dh >&-",
        "dynhuff -l data.dh >&-",
        "dynhuff --train data >&-",
        "dynhuff --version >&-",
        "dynhuff --completions bash >&-",
        "dynhuff -o /dev/stdout data >&-",
        "fgkc data /dev/fd/1 >&-",
        "dynhuff -o /dev/fd/4 data 4>&-",
        "dynhuff -o out <&-",
        "dynhuff -o out /dev/stdin <&-",
    ] {
        sandbox.refuses(command, "Bad file descriptor");
    }
    sandbox.ok("dynhuff -vf data <&- >&- 2>&-; dynhuff -dc data.dh | cmp - data");
}

#[test]
fn only_a_descriptors_own_name_is_written_through() {
    let sandbox = Sandbox::new();
    sandbox.ok("dynhuff data; echo kept > data");
    sandbox.refuses("dynhuff -d /proc/self/cwd/data.dh", "already exists");
    sandbox.refuses("dynhuff -d /dev/fd/3/data.dh 3< .", "already exists");
    assert_eq!(sandbox.read("data"), b"kept\n");
    for name in ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "/proc/thread-self/fd/1"] {
        sandbox.ok(&format!("(echo a; dynhuff -do {name} data.dh; echo z) > out"));
        assert!(sandbox.read("out") == [b"a\n", &data()[..], b"z\n"].concat(), "{name}");
    }
}

#[test]
fn v_is_patched_where_it_starts_in_a_redirected_output() {
    let sandbox = Sandbox::new();
    sandbox.ok("dynhuff --format v data; (echo a; cat data.v; echo z) > expected");
    for redirection in [">", ">>"] {
        sandbox.ok(&format!(
            ": > out; (echo a; dynhuff -c --format v data; echo z) {redirection} out; cmp out expected"
        ));
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let status = Sandbox::new().ok("dynhuff < /dev/urandom | head -c 1 > /dev/null || echo $?");
    assert_eq!(status, format!("{}\n", 128 + libc::SIGPIPE));
}

#[test]
fn a_closed_pipe_is_an_error_if_the_parent_has_turned_its_signal_off() {
    for flag in ["--ignore-signal=PIPE", "--block-signal=PIPE"] {
        let script = format!("env {flag} dynhuff < /dev/urandom | head -c 1 > /dev/null");
        Sandbox::new().exits(1, &script, "standard output: Broken pipe");
    }
}

/// Signals the command while it is writing `out`, and returns the names that it leaves.
fn left_after(signal: i32) -> Vec<String> {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("env");
    command.args(["--default-signal", "prlimit", "--core=0", "dynhuff", "-o", "out"]);
    command.stdin(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // More than the pipe and the command's buffer hold, so output has been written.
    let mut input = child.stdin.take().unwrap();
    input.write_all(&data().repeat(4)).unwrap();
    sandbox.ok(&format!("kill -{signal} {}", child.id()));
    assert_eq!(child.wait().unwrap().signal(), Some(signal));
    sandbox.names()
}

#[test]
fn a_signal_in_mid_write() {
    use libc::*;
    let requests = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGRTMIN(), SIGRTMAX()];
    let others = [SIGALRM, SIGVTALRM, SIGPROF, SIGXCPU, SIGIO, SIGPWR, SIGABRT, SIGSEGV, SIGSYS];
    for signal in requests.into_iter().chain(others) {
        assert_eq!(left_after(signal), ["data"]);
    }
    assert!(!left_after(libc::SIGKILL).contains(&"out".into()));
}

#[test]
fn inputs_that_cannot_be_read() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir folder; ln -s nowhere dangling");
    sandbox.refuses("dynhuff folder", "folder: is a directory");
    sandbox.refuses("dynhuff dangling", "dangling: No such file");
    // This opens, but not even root can read its start.
    sandbox.refuses("dynhuff -o out /proc/self/mem", "/proc/self/mem: Input/output error");
    sandbox.refuses("dynhuff -fo folder data", "folder: is a directory");
    sandbox.refuses("dynhuff -o missing/out data", "missing/out: No such file");
}

#[test]
fn fifos_are_read_and_written_but_never_replaced_or_removed() {
    let sandbox = Sandbox::new();
    sandbox.exits(2, "mkfifo fifo; cat data > fifo & dynhuff --rm fifo", "not a regular file");
    sandbox.ok("dynhuff -d --rm fifo.dh & cmp fifo data; wait $!; test -p fifo");
    assert_eq!(sandbox.names(), ["data", "fifo", "fifo.dh"]);
}

#[test]
fn symbolic_links_are_followed_for_reading_only() {
    let sandbox = Sandbox::new();
    sandbox.exits(2, "ln -s data link; dynhuff --rm link", "not a regular file");
    sandbox.ok("dynhuff -dc link.dh | cmp - data; echo kept > target; ln -s target data.dh");
    sandbox.refuses("dynhuff data", "already exists");
    sandbox.ok("dynhuff -f data; cmp data.dh link.dh");
    assert_eq!(sandbox.read("target"), b"kept\n");
}

#[test]
fn an_output_that_is_the_input() {
    let sandbox = Sandbox::new();
    sandbox.ok("ln data hard; ln -s data soft");
    for command in [
        "dynhuff -f --rm -o data data",
        "dynhuff -f -o hard data",
        "dynhuff -f -o soft data",
        "dynhuff -f -o data < data",
        "dynhuff -c data >> data",
        "dynhuff -c /dev/null data >> data",
        "dynhuff -l data >> data",
        "dynhuff --trace -f -o data /dev/null data",
        "fgkc data data",
        "vitd data soft",
        "fgkz c hard data",
    ] {
        sandbox.refuses(command, "same file as the input");
        assert!(sandbox.read("data") == data(), "{command}");
    }
}

#[test]
fn an_output_that_is_another_input() {
    let sandbox = Sandbox::new();
    for (command, kept) in [
        ("echo other > data.dh; dynhuff -f data data.dh", "dynhuff -dc data.dh.dh"),
        ("dynhuff -f data.dh data", "cat data.dh"),
        ("dynhuff -f data - < data.dh > /dev/null", "cat data.dh"),
        (
            "dynhuff -c data.dh > a.dh; dynhuff -c a.dh data.dh > a.dh.dh; dynhuff -df a.dh.dh a.dh",
            "cat a",
        ),
    ] {
        sandbox.exits(1, command, "same file as the input");
        assert_eq!(sandbox.ok(kept), "other\n", "{command}");
    }
}

#[test]
fn an_output_that_is_the_only_copy_of_a_removed_input() {
    let sandbox = Sandbox::new();
    sandbox.ok("echo one | dynhuff > a.dh; echo two | dynhuff --format fgk > a.fgk");
    sandbox.exits(1, "dynhuff -df --rm a.dh a.fgk", "a: is the output of an input that has been");
    assert_eq!(sandbox.ok("cat a; dynhuff -dc a.fgk"), "one\ntwo\n");
}

#[test]
fn no_one_gains_a_right() {
    let sandbox = Sandbox::new();
    if !sandbox.run("chmod 600 data; setfacl -m u:1234:r data").status.success() {
        assert!(std::env::var_os("CI").is_none(), "this needs setfacl, and a file system for it");
        return eprintln!("skipped: there is no setfacl, or the file system has no access lists");
    }
    let rights = |name: &str| sandbox.ok(&format!("getfacl -cn {name}"));
    sandbox.ok("dynhuff data; dynhuff -do back data.dh; fgkc data back");
    assert_eq!([rights("data.dh"), rights("back")], [rights("data"), rights("data")]);

    // A new file inherits the folder's default list, and the mode would bring that into force.
    sandbox.ok("mkdir folder; echo > folder/a; chmod 640 folder/a; setfacl -dm u:1234:r folder");
    sandbox.ok("dynhuff folder/a");
    assert_eq!(rights("folder/a.dh"), rights("folder/a"));

    // Only root can make a file that belongs to a group of which its owner is no member.
    if sandbox.run("echo > shut; chown 65534:1234 shut; chmod 604 shut").status.success() {
        let script = format!("chmod 777 .; {} dynhuff shut", Sandbox::AS_ORDINARY_USER);
        assert_eq!(sandbox.ok(&format!("{script}; stat -c %a shut.dh")), "600\n");
    }
}
