//! Live streams: `--flush`, and decoding as the data arrives.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStdin, ChildStdout, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use dynhuff::{Options, compress, decompress};

use crate::sandbox::{Sandbox, data};

/// `dynhuff --flush | dynhuff -d`
struct Pipeline {
    sender: Child,
    receiver: Child,
    input: ChildStdin,
    output: ChildStdout,
    /// Dropping this calls off the watchdog.
    _is_done: mpsc::Sender<()>,
}

fn start(sandbox: &Sandbox, flags: &str, input: Stdio) -> Child {
    let mut command = sandbox.command("env");
    command.args(["--default-signal", "dynhuff"]).args(flags.split_whitespace());
    command.stdin(input).stdout(Stdio::piped()).spawn().unwrap()
}

impl Pipeline {
    fn new(sandbox: &Sandbox, sender_flags: &str, receiver_flags: &str) -> Self {
        let mut sender = start(sandbox, &format!("--flush {sender_flags}"), Stdio::piped());
        let wire = sender.stdout.take().unwrap();
        let mut receiver = start(sandbox, &format!("-d {receiver_flags}"), wire.into());

        // A message that is held back would hang the test, so this makes it fail instead.
        let (is_done, watchdog) = mpsc::channel();
        let receiver_id = receiver.id().to_string();
        std::thread::spawn(move || {
            if watchdog.recv_timeout(Duration::from_secs(120))
                == Err(mpsc::RecvTimeoutError::Timeout)
            {
                _ = std::process::Command::new("kill").args(["-9", &receiver_id]).status();
            }
        });
        let (input, output) = (sender.stdin.take().unwrap(), receiver.stdout.take().unwrap());
        Self { sender, receiver, input, output, _is_done: is_done }
    }

    /// Sends a message, and waits for it to arrive while the input stays open.
    fn pass(&mut self, message: &[u8]) {
        let mut received = vec![0; message.len()];
        std::thread::scope(|scope| {
            scope.spawn(|| self.input.write_all(message).unwrap());
            self.output.read_exact(&mut received).unwrap();
        });
        assert!(received == message);
    }
}

#[test]
fn each_message_arrives_before_the_next_is_sent() {
    let sandbox = Sandbox::new();
    let more_than_a_part = data().repeat(15);
    for (sender_flags, receiver_flags) in
        [("", ""), ("--fast", "-T2"), ("--fast -T2", "-cf"), ("-T3", "-T0"), ("--best", "")]
    {
        let mut pipeline = Pipeline::new(&sandbox, sender_flags, receiver_flags);
        for message in [&b"x"[..], b"one line\n", &more_than_a_part, b"the last line\n"] {
            pipeline.pass(message);
        }
        drop(pipeline.input);
        assert_eq!(pipeline.output.read(&mut [0]).unwrap(), 0);
        assert!(pipeline.sender.wait().unwrap().success());
        assert!(pipeline.receiver.wait().unwrap().success());
    }
}

#[test]
fn a_signal_finishes_the_frame() {
    let sandbox = Sandbox::new();
    for (signal, flags) in [(libc::SIGINT, ""), (libc::SIGTERM, "--fast"), (libc::SIGTERM, "-T2")] {
        let mut pipeline = Pipeline::new(&sandbox, flags, "");
        pipeline.pass(b"first\n");
        pipeline.input.write_all(b"sent just before the signal\n").unwrap();
        // As `timeout` does, send it twice.
        sandbox.ok(&format!("kill -{signal} {0} {0}", pipeline.sender.id()));

        let mut rest = String::new();
        pipeline.output.read_to_string(&mut rest).unwrap();
        assert_eq!(rest, "sent just before the signal\n");
        assert_eq!(pipeline.sender.wait().unwrap().signal(), Some(signal));
        assert!(pipeline.receiver.wait().unwrap().success());
    }
}

#[test]
fn a_signal_also_ends_an_input_that_never_pauses() {
    let sandbox = Sandbox::new();
    let zeros = std::fs::File::open("/dev/zero").unwrap();
    let mut sender = start(&sandbox, "--flush", zeros.into());
    let mut output = sender.stdout.take().unwrap();
    let mut frame = vec![0];
    output.read_exact(&mut frame).unwrap();
    sandbox.ok(&format!("kill -TERM {}", sender.id()));
    output.read_to_end(&mut frame).unwrap();
    assert_eq!(sender.wait().unwrap().signal(), Some(libc::SIGTERM));
    assert!(decompress(&frame, &Options::new()).unwrap().iter().all(|&byte| byte == 0));
}

#[test]
fn a_named_output_can_be_read_as_it_grows_and_is_kept_after_a_signal() {
    let script = "mkfifo fifo; exec 3<> fifo; echo line >&3
        dynhuff --flush -o out < fifo &
        until [ \"$(dynhuff -dc out 2> /dev/null)\" = line ]; do sleep 0.01; ((SECONDS < 120)); done
        kill $!; wait $! || echo $?; dynhuff -dc out";
    assert_eq!(Sandbox::new().ok(script), "143\nline\n");
}

#[test]
fn an_input_that_never_pauses_is_never_flushed() {
    let sandbox = Sandbox::new();
    sandbox.ok("dynhuff --flush data");
    assert!(sandbox.read("data.dh") == compress(&data(), &Options::new()).unwrap());
}

#[test]
fn a_format_that_cannot_flush_is_refused() {
    for format in ["raw", "fgk", "vtr32", "v"] {
        Sandbox::new()
            .refuses(&format!("dynhuff --flush --format {format} data"), "--flush needs the dh");
    }
}

#[test]
fn a_profilers_signal_and_calls_that_macos_refuses_do_no_harm() {
    let sandbox = Sandbox::new();
    sandbox.build_shim("other_systems");
    let script = "mkfifo fifo; exec 3<> fifo; echo line >&3
        LD_PRELOAD=./shim.so dynhuff --flush -o out < fifo 3>&- &
        until [ \"$(dynhuff -dc out 2> /dev/null)\" = line ]; do sleep 0.01; ((SECONDS < 60)); done
        kill -PROF $!; echo more >&3; exec 3>&-; wait $!; dynhuff -dc out";
    assert_eq!(sandbox.ok(script), "line\nmore\n");
    sandbox.ok("LD_PRELOAD=./shim.so dynhuff --rm data; test ! -e data");
}
