//! `--repeats`, `--memory` and `-D`.

use dynhuff::{Dictionary, Options, compress};

use crate::sandbox::Sandbox;
use crate::support::data::log;

fn with_logs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("old", &log(500, 1));
    sandbox.write("log", &log(200, 2));
    sandbox
}

#[test]
fn the_flags_are_the_librarys_options_and_are_listed() {
    let sandbox = with_logs();
    sandbox.ok("dynhuff --repeats --memory 256K log; dynhuff -dc log.dh | cmp - log");
    let expected = compress(&log(200, 2), Options::new().repeats(true).memory(256 << 10));
    assert!(sandbox.read("log.dh") == expected.unwrap());
    assert!(sandbox.ok("dynhuff -lv log.dh").contains("--order 1 --repeats --memory 262144"));
    sandbox.ok("dynhuff --repeats --best --flush -T2 < log | dynhuff -d | cmp - log");
    assert!(sandbox.ok("dynhuff --compare log").contains("--best --repeats"));
}

#[test]
fn a_frame_that_needs_more_memory_is_refused() {
    let sandbox = with_logs();
    sandbox.ok("dynhuff --repeats --memory 1MiB log; dynhuff -t --memory 1m log.dh");
    sandbox.refuses(
        "dynhuff -t --memory 1023K log.dh",
        "more memory than the limit allows (it needs 1048576 bytes); raise --memory, or compress",
    );
    for size in ["0", "31K"] {
        sandbox.refuses(&format!("dynhuff -c --memory {size} log"), "at least 32 KiB");
    }
    sandbox.refuses("dynhuff -c --memory 1.5M log", "whole number");
    sandbox.refuses("dynhuff -c --repeats --fast log", "cannot be used with --repeats");
    sandbox.refuses("dynhuff -c --repeats --halve-at 999 log", "repeats and dictionaries");
}

#[test]
fn a_dictionary_is_named_when_it_is_missing_and_is_never_lost() {
    let sandbox = with_logs();
    sandbox.ok("dynhuff -D old log; dynhuff -dc --dictionary old log.dh | cmp - log");
    let id = format!("ID {:08x}", crc32fast::hash(&log(500, 1)));
    sandbox.refuses(
        "dynhuff -t log.dh",
        &format!("none was given (it needs the one with {id}); give it with -D"),
    );
    sandbox.refuses(
        "dynhuff -t -D log log.dh",
        &format!("different dictionary (it needs the one with {id})"),
    );
    sandbox.refuses("dynhuff -f -D old -o old log", "the dictionary");
    sandbox.run("dynhuff --rm -D old old");
    assert!(sandbox.read("old") == log(500, 1));
}

#[test]
fn a_model_with_repeats_serves_for_packets_and_as_a_dictionary() {
    let sandbox = with_logs();
    sandbox.exits(0, "dynhuff --train-model --repeats --lines -o model old", "with repeats");
    sandbox.ok("dynhuff --model model log; dynhuff -dc --model model log.dhp | cmp - log");
    sandbox.refuses("dynhuff -dc --model model --max-output 1K log.dhp", "output limit");
    for flags in ["-d", "-dc", "-t"] {
        sandbox.refuses(&format!("dynhuff {flags} log.dhp"), "a packet needs --model");
    }
    sandbox.ok("dynhuff -D model < log | dynhuff -d -D model | cmp - log");
    sandbox.exits(0, "head -c 99 model > cut; dynhuff -D cut -o out log", "poor dictionary");
}

#[test]
fn each_side_file_is_protected_when_there_are_several() {
    let sandbox = with_logs();
    sandbox.ok("dynhuff --train -o table log; cp table kept; dynhuff -c -D old log > table.dh");
    sandbox.refuses("dynhuff -df -D old --weights table table.dh", "is the table of weights");
    sandbox.refuses("dynhuff -df -D old --weights table -o old table.dh", "is the dictionary");
    sandbox.ok("cmp table kept");
}

#[test]
fn a_large_dictionary_takes_little_memory_and_has_the_librarys_id() {
    let sandbox = with_logs();
    sandbox.ok("truncate -s 200M large; cat old >> large");
    sandbox.ok("ulimit -v 100000; dynhuff -D large --memory 32K log");
    let dictionary = Dictionary::new(&sandbox.read("large")).unwrap();
    let expected = compress(&log(200, 2), Options::new().dictionary(&dictionary).memory(32 << 10));
    assert!(sandbox.read("log.dh") == expected.unwrap());
    sandbox.refuses("cat log.dh log.dh | dynhuff -t -D large --max-frames 1", "more frames");
}
