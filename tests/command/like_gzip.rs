//! What gzip, xz or zstd can do, dynhuff can do too.

use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;

use dynhuff::{Options, compress};

use crate::sandbox::{Sandbox, data};

#[test]
fn zeros_after_the_data_are_ignored_but_hide_nothing() {
    let sandbox = Sandbox::new();
    for (format, flags) in [("dh", ""), ("dh", "-T2"), ("fgk", ""), ("vtr32", "")] {
        sandbox
            .ok(&format!("(dynhuff -c --format {format} data; head -c 300000 /dev/zero) > padded"));
        sandbox.ok(&format!("dynhuff -d {flags} < padded | cmp - data; echo >> padded"));
        sandbox.exits(2, &format!("dynhuff -t {flags} padded"), "trailing bytes");
    }
    sandbox
        .ok("tar -I dynhuff -cf - data | cat > archive; tar -I dynhuff -xOf archive | cmp - data");
    sandbox.exits(2, "(dynhuff < data; printf '\\x89\\0') | dynhuff -t", "trailing bytes");
    sandbox.exits(2, "printf 'FGK\\0\\0\\0\\0\\0\\0' | dynhuff -t", "trailing bytes");
    sandbox.refuses("head -c 100 /dev/zero | dynhuff -t", "unknown format");
}

#[test]
fn non_blocking_streams_are_waited_for() {
    let (sandbox, input) = (Sandbox::new(), data().repeat(8));
    let (mut to_command, command_input) = UnixStream::pair().unwrap();
    let (mut from_command, command_output) = UnixStream::pair().unwrap();
    let [stdin, stdout] = [command_input, command_output].map(|socket| {
        socket.set_nonblocking(true).unwrap();
        OwnedFd::from(socket)
    });
    let mut child = sandbox.command("dynhuff").stdin(stdin).stdout(stdout).spawn().unwrap();
    let mut frame = Vec::new();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            // Small steps let the command find its input empty.
            input.chunks(100).for_each(|piece| to_command.write_all(piece).unwrap());
            drop(to_command);
        });
        from_command.read_to_end(&mut frame).unwrap();
    });
    assert!(child.wait().unwrap().success());
    assert!(frame == compress(&input, &Options::new()).unwrap());
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let script = "mkfifo fifo; nohup dynhuff -o out < fifo 2> /dev/null &
        { cat data; kill -HUP $!; cat data; } > fifo; wait $!; dynhuff -dc out | cmp - <(cat data data)";
    Sandbox::new().ok(script);
}

#[test]
fn a_folder_works_although_its_parent_cannot_be_entered() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!(
        "mkdir -p locked/open; cp data $(which dynhuff fgkc) locked/open; ln -s old locked/open/link
        cd locked/open; chmod 777 .; chmod 0 ..
        {0} sh -c './dynhuff --rm data && ./dynhuff -d data.dh && ./fgkc data link' || echo failed >&2
        chmod 755 ..; cmp data ../../data; test -L link -a -s old",
        Sandbox::AS_ORDINARY_USER
    ));
}

#[test]
fn recursion_takes_the_files_that_need_it_and_follows_no_link() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir -p tree/sub; cp data tree/a; echo b > tree/sub/b.v; ln -s .. tree/up; mkfifo tree/fifo");
    let listing = "find tree -type f | sort | xargs";
    assert_eq!(
        sandbox.ok(&format!("dynhuff -r --rm tree; dynhuff -r tree; {listing}")),
        "tree/a.dh tree/sub/b.v.dh\n"
    );
    assert_eq!(sandbox.ok("dynhuff -rt tree; dynhuff -rl tree | wc -l"), "3\n");
    assert_eq!(
        sandbox.ok(&format!("dynhuff -dr --rm tree; dynhuff -dr tree; {listing}")),
        "tree/a tree/sub/b.v\n"
    );
    sandbox.ok("cmp tree/a data");
    sandbox.refuses("dynhuff -r -o out tree", "-o takes one input");
}

#[test]
fn recursion_names_what_it_skips() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir tree; for format in v raw fgk; do dynhuff --format $format -o tree/a.$format data; done
                dynhuff data; ln -s ../data.dh tree/link.dh; : > tree/b.dhp");
    for name in ["a.v", "a.raw", "b.dhp", "link.dh"] {
        sandbox.exits(0, "dynhuff -drf tree", &format!("tree/{name}: skipped"));
    }
    sandbox.exits(0, "dynhuff -drf --format v tree; cmp tree/a data", "tree/a.fgk: skipped");
    sandbox.ok("dynhuff -drfq tree");
}

#[test]
fn the_last_level_wins() {
    let sandbox = Sandbox::new();
    for (flags, same) in [
        ("-1", "--fast"),
        ("-9n", "--best"),
        ("-6", ""),
        ("--fast --best", "--best"),
        ("--best -9 --fast", "--fast"),
        ("--fast -5 --algorithm fgk", "--algorithm fgk"),
        ("--algorithm periodic", "--fast"),
        ("--fast --algorithm periodic", "--fast"),
    ] {
        sandbox.ok(&format!("cmp <(dynhuff -c {flags} data) <(dynhuff -c {same} data)"));
    }
    sandbox.ok("dynhuff -c data | dynhuff -9 --flush -d | cmp - data");
    sandbox.refuses("dynhuff -1 --algorithm fgk data", "cannot be used with");
}

#[test]
fn a_suffix_of_ones_own() {
    let sandbox = Sandbox::new();
    sandbox
        .ok("cp data copy; dynhuff --rm -S -z copy; test -f copy-z; dynhuff -d --suffix=-z copy-z");
    sandbox.ok("cmp copy data; dynhuff --rm copy; dynhuff -dS .x copy.dh; cmp copy data");
    for suffix in ["''", "/x"] {
        sandbox.refuses(&format!("dynhuff -f --rm -S {suffix} data"), "a suffix cannot be empty");
    }
}

#[test]
fn plain_data_is_copied_only_with_force_and_only_to_standard_output() {
    let sandbox = Sandbox::new();
    sandbox.ok("dynhuff data; printf FG > short; touch empty; head -c 99 data.dh > cut");
    sandbox.ok("dynhuff -dcf data data.dh short empty | cmp - <(cat data data short)");
    sandbox.ok("cat data | dynhuff -df | cmp - data");
    sandbox.refuses("dynhuff -dc data", "unknown format");
    sandbox.refuses("dynhuff -dfo out data", "unknown format");
    sandbox.refuses("dynhuff -dcf cut", "truncated");
    sandbox.refuses("dynhuff -dcf --max-output 9 data", "output limit");
}

#[test]
fn a_compressed_file_is_compressed_again_with_a_note() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "dynhuff data; dynhuff data.dh", "data.dh: is compressed already");
    assert_eq!(sandbox.names(), ["data", "data.dh", "data.dh.dh"]);
}

#[test]
fn a_verbose_listing_shows_each_frames_options() {
    let sandbox = Sandbox::new();
    let listing = sandbox.ok(
        "(dynhuff -c --arity 4 --halve-at 999 data; dynhuff -c --fast data data) | dynhuff -lv -T2",
    );
    let options: Vec<_> = listing.lines().skip(2).map(str::trim).collect();
    assert_eq!(
        options,
        ["--algorithm fgk --escape shrinking --arity 4 --halve-at 999", "--algorithm periodic"]
    );
    assert!(
        sandbox.ok("vitc data old; dynhuff -lv old").contains("--algorithm vitter --escape fixed")
    );
}
