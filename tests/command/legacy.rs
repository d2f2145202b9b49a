//! The legacy commands, and the legacy formats through `dynhuff`.

use crate::sandbox::Sandbox;
use crate::support::source;

fn with_vectors() -> Sandbox {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(source("tests/vectors/legacy"), sandbox.path("vectors")).unwrap();
    sandbox
}

#[test]
fn the_commands_read_and_write_what_the_originals_did() {
    let script = r#"
        for input in vectors/*.in; do
            stem=${input%.in}
            fgkc $input out; cmp out $stem.fgk
            fgkz Compress $input out; cmp out $stem.fgk
            vitc $input out; cmp out $stem.vtr
            for width in "" 32; do
                fgkd $stem.fgk$width out; cmp out $input
                fgkz d $stem.fgk$width out; cmp out $input
                vitd $stem.vtr$width out; cmp out $input
            done
            mkdir -p folder; cp $input folder/name; vitter -c folder/name; vitter -d folder/name.v
            cmp folder/deVitter_name $input
            if [ -s $input ]; then cmp folder/name.v $stem.v; fi
        done"#;
    assert_eq!(with_vectors().ok(script), "");
}

#[test]
fn every_format_goes_from_a_pipe_to_a_pipe_and_is_recognised() {
    let script = r#"
        for format in fgk fgk32 vtr vtr32 v; do
            cat vectors/text.in | dynhuff --format $format | cmp - vectors/text.$format
            cat vectors/text.$format | dynhuff -d --format $format | cmp - vectors/text.in
            cp vectors/text.$format .; dynhuff -d --rm text.$format; cmp text vectors/text.in; rm text
        done
        dynhuff data -o frame.v; dynhuff -dc frame.v | cmp - data
        cat vectors/text.vtr32 | dynhuff -d | cmp - vectors/text.in
        dynhuff -dc vectors/ambiguous-long.fgk32 | cmp - vectors/ambiguous-long.in"#;
    assert_eq!(with_vectors().ok(script), "");
}

#[test]
fn bad_files_leave_no_output() {
    let sandbox = with_vectors();
    for entry in std::fs::read_dir(sandbox.path("vectors/refuse")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        sandbox.refuses(&format!("dynhuff -d -o out vectors/refuse/{name}"), &name);
        sandbox.refuses(&format!("fgkd vectors/refuse/{name} out"), &name);
    }
    sandbox.refuses("cat vectors/ambiguous-long.fgk32 | dynhuff -d -o out", "--format");
}

#[test]
fn failures_are_not_silent() {
    let sandbox = with_vectors();
    for command in ["fgkc data", "fgkd", "fgkz x data out", "vitc a b c", "vitter data"] {
        sandbox.refuses(command, "usage");
    }
    sandbox.refuses("vitc missing out", "missing: No such file");
    sandbox.refuses("vitter -d data", "does not end in .v");
    sandbox.exits(2, "fgkd vectors/text.trailing-bytes.fgk32 out", "trailing bytes");
    assert!(sandbox.read("out") == sandbox.read("vectors/text.in"));
}

#[test]
fn a_read_only_out_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.ok("cp $(which fgkc vitter) .; echo kept > data.v; chmod 444 data.v; chmod 777 .");
    for command in ["./fgkc data data.v", "./vitter -c data"] {
        sandbox.refuses(
            &format!("{} {command}", Sandbox::AS_ORDINARY_USER),
            "data.v: Permission denied",
        );
    }
    assert_eq!(sandbox.read("data.v"), b"kept\n");
}

#[test]
fn a_file_that_misstates_its_size_is_read_whole() {
    Sandbox::new()
        .ok("fgkc /proc/version out; fgkd out restored; cat /proc/version | cmp - restored");
}

#[test]
fn out_is_overwritten_through_a_link_and_keeps_its_mode() {
    let script = "touch old; chmod 604 old; ln -s old out; fgkc vectors/abb.in out
        cmp old vectors/abb.fgk; fgkd old /dev/stdout; stat -c ' %a' old";
    assert_eq!(with_vectors().ok(script), "abb 604\n");
}
