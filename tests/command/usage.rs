//! What a user of gzip or zstd expects.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use dynhuff::{Algorithm, Escape, Format, Options, compress};

use crate::sandbox::{Sandbox, data};
use crate::support::{options, source};

#[test]
fn a_file_is_compressed_beside_itself_and_restored_with_its_mode_and_time() {
    let sandbox = Sandbox::new();
    sandbox.ok("chmod 640 data; touch -d @1000000000.5 data; dynhuff data; mv data original");
    assert!(sandbox.read("data.dh") == compress(&data(), &Options::new()).unwrap());
    let facts = sandbox.ok("dynhuff -d data.dh; cmp data original; stat -c '%a %.1Y' data.dh data");
    assert_eq!(facts, "640 1000000000.5\n".repeat(2));
    assert_eq!(sandbox.names(), ["data", "data.dh", "original"]);
}

#[test]
fn each_flag_sets_its_option() {
    let sandbox = Sandbox::new();
    for (flags, options) in [
        ("--fast", options(|options| options.algorithm(Algorithm::Periodic))),
        ("--best", options(Options::best)),
        ("--order 0", Options::new()),
        ("--order 2", options(|options| options.order(2))),
        ("--order 1 --best -T2", options(|options| options.order(1).threads(2))),
        ("--algorithm fgk", options(|options| options.algorithm(Algorithm::Fgk))),
        ("--escape fixed", options(|options| options.escape(Escape::Fixed))),
        ("--update-every 16", options(|options| options.update_every(16))),
        ("--arity 4", options(|options| options.arity(4))),
        ("--halve-at 512", options(|options| options.halve_at(512))),
        ("-T 3", options(|options| options.threads(2))),
    ] {
        sandbox.ok(&format!("cat data | dynhuff {flags} | tee out | dynhuff -d -T0 | cmp - data"));
        assert!(sandbox.read("out") == compress(&data(), &options).unwrap(), "{flags}");
    }
    sandbox.ok(
        "dynhuff --format raw data; dynhuff -dc --format raw --length 300000 data.raw | cmp - data",
    );
    assert!(
        sandbox.read("data.raw") == compress(&data(), Options::new().format(Format::Raw)).unwrap()
    );
}

#[test]
fn bad_options_are_refused_by_name() {
    let sandbox = Sandbox::new();
    for (flags, message) in [
        ("--update-every 0", "update-every must be at least 1"),
        ("--arity 3", "power of two"),
        ("--arity 512", "arity must be 2 to 256"),
        ("--arity 4 --algorithm vitter", "needs fgk"),
        ("--halve-at 511", "halve-at must be at least"),
        ("--halve-at 0", "halve-at must be at least"),
        ("--fast --halve-at 512", "periodic"),
        ("--order 4", "order must be 0 to 3"),
        ("--order 1 --fast", "--fast"),
        ("--order 2 --arity 4", "arity"),
        ("--order 2 --format raw", "only on bytes in the dh format"),
        ("--order 2 --trace", "an order above 0"),
        ("--format fgk --arity 4", "legacy format"),
        ("--format raw -T2", "only the dh format"),
        ("-T 257", "threads must be 1 to 256"),
        ("-d --format raw", "--length"),
        ("--no-such-flag", "--no-such-flag"),
        ("-o out data", "-o takes one input"),
    ] {
        sandbox.refuses(&format!("dynhuff {flags} data"), message);
    }
}

#[test]
fn nothing_is_overwritten_without_force() {
    let sandbox = Sandbox::new();
    sandbox.write("data.dh", b"precious");
    sandbox.refuses("dynhuff --rm data", "data.dh: already exists");
    assert_eq!(sandbox.read("data.dh"), b"precious");
    sandbox.ok("dynhuff -f --rm data");
    assert_eq!(sandbox.names(), ["data.dh"]);
    sandbox.ok("dynhuff -d --rm data.dh");
    assert!(sandbox.names() == ["data"] && sandbox.read("data") == data());
}

#[test]
fn several_files_go_on_after_one_fails_and_can_be_joined() {
    let sandbox = Sandbox::new();
    sandbox.exits(1, "touch empty; dynhuff data missing empty", "missing: No such file");
    assert_eq!(sandbox.names(), ["data", "data.dh", "empty", "empty.dh"]);
    sandbox.ok(
        "dynhuff -c data empty - data <<< text | dynhuff -d | cmp - <(cat data - data <<< text)",
    );
}

#[test]
fn any_file_name_works() {
    let sandbox = Sandbox::new();
    for name in
        [&b"-d"[..], b"two\nlines", b"\xFF\xFE", b".hidden", b"dots..", b"a.dh", &[b'n'; 252]]
    {
        let (name, packed) = (OsStr::from_bytes(name), [name, b".dh"].concat());
        sandbox.write(name, b"content");
        for (flags, name) in [("-z", name), ("-d", OsStr::from_bytes(&packed))] {
            assert!(
                sandbox
                    .command("dynhuff")
                    .args([flags, "--rm", "--"])
                    .arg(name)
                    .status()
                    .unwrap()
                    .success()
            );
        }
        assert_eq!(sandbox.read(name), b"content");
    }
    sandbox.ok("cp data $(printf %0255d 0)");
    sandbox.refuses("dynhuff 000*", "File name too long");
}

#[test]
fn test_list_and_verbose_report_the_sizes() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "dynhuff -v data", "data: 300000 to ");
    assert_eq!(sandbox.ok("dynhuff -t data.dh"), "");
    let (listing, size) = (sandbox.ok("dynhuff -l data.dh"), sandbox.read("data.dh").len());
    let row: Vec<_> = listing.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!([row[0], row[1], row[3], row[4]], [&size.to_string(), "300000", "dh", "data.dh"]);
    assert_eq!(sandbox.ok("dynhuff -V"), format!("dynhuff {}\n", env!("CARGO_PKG_VERSION")));
}

/// So a flag cannot be added without its manual, nor dropped without notice.
#[test]
fn the_help_and_the_manual_page_have_the_same_flags() {
    let flags = |text: &str| -> std::collections::BTreeSet<String> {
        let words = text.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
        words.filter(|word| word.starts_with("--") && word.len() > 2).map(String::from).collect()
    };
    let manual = std::fs::read_to_string(source("docs/dynhuff.1")).unwrap().replace("\\-", "-");
    assert_eq!(flags(&Sandbox::new().ok("dynhuff --help")), flags(&manual));
}

#[test]
fn a_terminal_gets_a_progress_bar_and_no_compressed_data() {
    let sandbox = Sandbox::new();
    let on_terminal =
        |script: &str| sandbox.ok(&format!("TERM=xterm script -qc '{script}' /dev/null"));
    assert!(on_terminal("dynhuff -c data").contains("not for a terminal"));
    let slow = "(cat data; sleep 1; cat data; sleep 0.2) | dynhuff -fo out";
    assert!(on_terminal(slow).contains("B/s"));
    assert_eq!(on_terminal(&format!("{slow} -q")), "");
    assert_eq!(on_terminal(&slow.replace("-fo out", "| cat > out")), "");
}

#[test]
fn every_released_command_line_still_works() {
    for release in std::fs::read_dir(crate::support::source("tests/frozen/commands")).unwrap() {
        for line in std::fs::read_to_string(release.unwrap().path()).unwrap().lines() {
            Sandbox::new().ok(line);
        }
    }
}
