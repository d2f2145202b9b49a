//! `--train-model` and `--model`.

use dynhuff::Model;

use crate::sandbox::Sandbox;

fn lines() -> Vec<String> {
    (0..300)
        .map(|step| format!("id={},état={}", step * step % 97, ["ok", "bas"][step % 7 / 6]))
        .collect()
}

/// It has `samples`, and the `model` that they train.
fn trained() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("samples", (lines().join("\n") + "\n").as_bytes());
    sandbox.exits(
        0,
        "dynhuff --train-model --lines -o model samples",
        "300 samples; expect a message of",
    );
    sandbox
}

#[test]
fn a_message_is_coded_as_the_library_codes_it() {
    let sandbox = trained();
    let model = Model::train(&lines(), Model::DEFAULT_MAX_SIZE).unwrap();
    assert!(sandbox.read("model") == model.save());
    sandbox.ok("printf id=16,état=ok > one; : > empty; dynhuff --model model one empty data");
    assert_eq!(sandbox.read("one.dhp"), model.compress(&sandbox.read("one")).unwrap());
    assert_eq!(sandbox.read("empty.dhp"), []);
    sandbox.ok("for name in one empty data; do
                    mv $name old; dynhuff -d --model model $name.dhp; cmp $name old
                    dynhuff --model model < old | dynhuff -d --model model | cmp - old
                done");
}

#[test]
fn line_endings_marks_and_blank_lines_do_not_change_the_model() {
    let sandbox = trained();
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{}", lines().join("\r\n")).encode_utf16().flat_map(to_bytes).collect()
    };
    for text in [
        lines().join("\r\n").into_bytes(),
        lines().join("\r").into_bytes(),
        format!("\u{FEFF}\n{}\n\n", lines().join("\n \t\r\n\n\u{FEFF}")).into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        sandbox.write("variant", &text);
        sandbox.ok("dynhuff -q --train-model --lines -c < variant | cmp - model");
    }
}

#[test]
fn each_file_is_a_sample_and_few_get_a_note() {
    let sandbox = trained();
    sandbox.ok("mkdir pieces; split -l 20 samples pieces/");
    sandbox.exits(
        0,
        "dynhuff --train-model -r --max-size 1024 -o small pieces",
        "too few samples for a good",
    );
    assert!(Model::load(&sandbox.read("small")).unwrap().save().len() <= 1024);
}

#[test]
fn mistakes_are_refused_by_name() {
    let sandbox = trained();
    sandbox.ok("dynhuff data; head -c 100 model > cut; dynhuff --model model samples");
    for (flags, message) in [
        (
            "--train-model -o new samples",
            "at least 10 that are not empty, and found 1; with --lines",
        ),
        ("--train-model --lines samples", "use -o MODEL"),
        ("--train-model --lines -o model samples", "already exists"),
        ("--train-model --lines -fo samples samples", "is the same file as the input"),
        ("--train-model --lines --max-size 100 -o new samples", "at least 1024"),
        ("--train-model --lines --order 2 -o new samples", "--order"),
        ("--lines samples", "are for --train-model"),
        ("--model samples data", "samples: not a model"),
        ("--model /dev/zero data", "not a model"),
        ("--model cut data", "cut: truncated"),
        ("--model model --best data", "--best"),
        ("--model model -t samples.dhp", "--test"),
        ("--model model -c data samples", "cannot be joined"),
        ("--model model -fo model data", "is the model"),
        ("--model model -dc data.dh", "looks like a .dh file"),
        ("--model model -df --rm samples.dhp", "no checksum"),
        ("--model model -d --max-output 9 -o new samples.dhp", "output limit"),
    ] {
        sandbox.refuses(&format!("dynhuff {flags}"), message);
    }
}

#[test]
fn a_model_is_listed_and_is_not_taken_for_compressed_data() {
    let sandbox = trained();
    let model = Model::load(&sandbox.read("model")).unwrap();
    let expected = format!(
        "{} - - model model order {}, ID {:08x}",
        model.save().len(),
        model.order(),
        model.id()
    );
    assert_eq!(
        sandbox.ok("dynhuff -t model; dynhuff -l model | tail -n +2 | xargs").trim(),
        expected
    );
    sandbox.refuses("dynhuff -do out model", "model: is a model, not compressed data");
    sandbox.refuses("head -c -1 model | dynhuff -l", "truncated");
    sandbox.refuses(r"printf '\x89DHM\x03....' | dynhuff -l", "unsupported model version 3");
    sandbox.refuses(r"printf '\x89DHF\x02....' | dynhuff -l", "unsupported frame version 2");
    sandbox.refuses(r"printf '\x89DHC\x01....' | dynhuff -l", "is a saved coder");
    sandbox.ok("dynhuff -q --train-model --lines --max-size 0 -c samples | cmp - model");
}
