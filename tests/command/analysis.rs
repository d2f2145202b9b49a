//! Traces, drawings, comparisons and tables of weights.

use dynhuff::{Format, Options, compress};

use crate::sandbox::{Sandbox, data};
use crate::support::source;

#[test]
fn a_trace_gives_each_codeword() {
    let expected = "offset\tbyte\tweight\tpath\tescape\n\
        0\ta\t0\t-\t01100001\n\
        1\tb\t0\t0\t01100010\n\
        2\tb\t1\t11\t-\n\
        # 3 letters, 3 path digits, 16 escape digits\n";
    assert_eq!(Sandbox::new().ok("printf abb | dynhuff --trace"), expected);
}

/// The path and the escape of each line of a trace.
fn codewords(trace: &str) -> Vec<String> {
    let lines = trace.lines().skip(1).filter(|line| !line.starts_with('#'));
    lines.map(|line| line.split('\t').skip(3).collect::<String>().replace('-', "")).collect()
}

#[test]
fn an_alphabet_gives_the_textbooks_bits() {
    let table = std::fs::read_to_string(source("tests/vectors/codewords.tsv")).unwrap();
    let row = table.lines().find(|row| row.ends_with("textbook")).unwrap();
    let expected = Vec::from_iter(row.rsplit('\t').nth(1).unwrap().split(','));
    let sandbox = Sandbox::new();
    for list in ["a-z", "a-c,d,e,f-z", "abcd-z"] {
        let trace = sandbox.ok(&format!(
            "printf aardvark | dynhuff --trace --alphabet {list} --algorithm fgk --escape fixed"
        ));
        assert!(trace.starts_with("offset\tbyte\tweight\tpath\tescape\n0\ta\t0\t-\t00000\n"));
        assert_eq!(codewords(&trace), expected);
    }
}

#[test]
fn an_alphabet_may_have_any_characters_in_any_order() {
    let sandbox = Sandbox::new();
    let first = |text: &str, list: &str| {
        let trace =
            sandbox.ok(&format!("printf -- '{text}' | dynhuff --trace --alphabet '{list}'"));
        trace.lines().nth(1).unwrap().to_owned()
    };
    assert_eq!(first("γ", "α-δ"), "0\tγ\t0\t-\t10");
    assert_eq!(first("a", "b,a"), "0\ta\t0\t-\t1");
    assert_eq!(first("-", r"\,,\n, -"), "0\t-\t0\t-\t11");
    assert_eq!(first(r"\n", r"-,\n"), "0\t0x0a\t0\t-\t1");

    // A character may be cut by the end of a read.
    sandbox.write("long", format!("a{}", "é".repeat(200_000)).as_bytes());
    assert!(sandbox.ok("dynhuff --tree --alphabet aé long").contains(r"é\n200000"));
    sandbox.ok("printf abb | dynhuff --train > table");
    assert!(
        sandbox.ok("printf b | dynhuff --trace --alphabet a-c --weights table").contains("b\t2")
    );
    sandbox.refuses("dynhuff --tree --alphabet a --weights table long", "the byte b, which is not");
}

#[test]
fn a_bad_character_or_alphabet_is_named() {
    let sandbox = Sandbox::new();
    for (command, message) in [
        ("printf abXc | dynhuff --tree --alphabet a-z", "'X' at offset 2 is not in the alphabet"),
        ("printf ééè | dynhuff --tree --alphabet é", "'è' at offset 2"),
        ("echo ab | dynhuff --trace -o out --alphabet a-z", r"'\n' at offset 2"),
        (r"printf 'a\xe9b' | dynhuff --tree --alphabet a-z", "0xe9 at offset 1 is not UTF-8"),
        (r"printf 'a\xc3' | dynhuff --tree --alphabet a-z", "0xc3 at offset 1 is not UTF-8"),
        ("dynhuff --tree --alphabet z-a", "runs backwards"),
        ("dynhuff --tree --alphabet a-z,e", "'e' is listed twice"),
        ("dynhuff --tree --alphabet ,", "empty"),
        (r"dynhuff --tree --alphabet 'a\'", "backslash"),
        ("dynhuff --alphabet a-z data", "only with --trace and --tree"),
        ("dynhuff --trace --steps data", "only with --tree"),
    ] {
        sandbox.refuses(command, message);
    }
}

#[test]
fn each_step_is_drawn_as_its_own_prefix_would_be() {
    let sandbox = Sandbox::new();
    let steps = sandbox.ok("printf aardv | dynhuff --tree --steps --alphabet a-z");
    assert!(steps.contains("3: r is sent as 010001") && steps.matches("subgraph").count() == 5);
    for length in 1..=5 {
        let tree = sandbox.ok(&format!("printf %.{length}s aardv | dynhuff --tree --alphabet a-z"));
        let nodes = &tree[tree.find("  n0 ").unwrap()..tree.len() - 2];
        assert!(steps.replace(&format!("s{length}n"), "n").contains(nodes));
    }
}

#[test]
fn every_byte_is_a_safe_label_in_a_drawing() {
    let sandbox = Sandbox::new();
    sandbox.write("bytes", &Vec::from_iter(0..=u8::MAX));
    let drawing = sandbox.ok("dynhuff --tree bytes");
    assert_eq!(drawing.matches(" -> ").count(), 2 * 255);
    for line in drawing.lines() {
        assert!(line.bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic()));
        let unescaped = line.replace("\\\\", "").replace("\\\"", "");
        assert!(matches!(unescaped.matches('"').count(), 0 | 2 | 4), "{line}");
    }
    assert_eq!(sandbox.ok("printf a | dynhuff --tree --arity 3").matches("spare").count(), 1);
}

#[test]
fn a_comparison_has_true_sizes_and_both_references() {
    let table = Sandbox::new().ok("dynhuff --compare data");
    let size = compress(&data(), &Options::new()).unwrap().len().to_string();
    assert!(table.split_whitespace().any(|word| word == size), "{table}");
    assert!(table.contains("entropy") && table.contains("two-pass"), "{table}");
}

#[test]
fn a_trained_table_primes_both_ends() {
    let sandbox = Sandbox::new();
    sandbox.ok("dynhuff --train data -o table; dynhuff --weights table data");
    sandbox.ok("dynhuff -dc --weights table data.dh | cmp - data; echo 1 1 > other");
    sandbox.refuses("dynhuff -t data.dh", "table of weights, and none was given (use --weights)");
    sandbox.refuses("dynhuff -t --weights other data.dh", "different table");
}

#[test]
fn the_table_is_neither_removed_nor_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.ok("dynhuff --train data > table");
    for output in
        ["-fo table", "--trace -fo table", "--tree -fo table", "-c >> table", "--train >> table"]
    {
        sandbox
            .refuses(&format!("dynhuff --weights table data {output}"), "is the table of weights");
    }
    sandbox.refuses("cat table | dynhuff --weights /dev/stdin", "was read to its end as the table");
    sandbox.exits(2, "dynhuff --weights table --rm data table", "table: not removed");
    assert_eq!(sandbox.names(), ["data.dh", "table", "table.dh"]);
}

#[test]
fn a_table_is_read_as_people_write_it_or_refused_by_line() {
    let sandbox = Sandbox::new();
    let mut weights = [0; 256];
    (weights[97], weights[98]) = (5, 2);
    let expected = compress(b"abc", Options::new().format(Format::Raw).weights(weights)).unwrap();
    let texts = [
        "97 5\n98 2\n",
        "\u{FEFF}byte,weight\r\n\"97\",\"5\"\r\n0x62;2",
        "# a\r98\t2 # b\r97  5",
        "letter,count\n97,5\n98,2",
        "Byte (dec),Count\n97,5\n98,2",
        "Byte (hex);Frequency\n61;5\n62;2",
        "count,byte\n5,97\n2,98",
        "count byte\n      5 97\n      2 98",
        "Byte (0-255),Count of bytes\n97,5\n98,2",
        "Frequency of characters\n\nbyte,value\n97,5\n98,2",
    ];
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| texts[0].encode_utf16().flat_map(to_bytes).collect();
    let tables = texts.map(Vec::from).into_iter();
    for table in tables.chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]) {
        sandbox.write("table", &table);
        assert_eq!(
            sandbox.run("printf abc | dynhuff --format raw --weights table").stdout,
            expected
        );
    }
    for (table, message) in [
        ("97 5\n256 1", "line 2: the byte must be"),
        ("97 1,000", "line 1: expected"),
        ("97 -1", "line 1: the weight"),
        ("97 1\n0x61 1", "line 2: this byte has a weight already"),
        ("", "holds no weights"),
        ("Frequency table\n97 5", "a heading must name the two columns"),
        ("    500 97\n      2 98\n", "the count comes first, as in the output of uniq -c"),
        ("      5 a\n      2 b\n", "the count comes first, as in the output of uniq -c"),
        ("It was the best of times,\nit was the worst", "--train"),
    ] {
        sandbox.write("table", table.as_bytes());
        sandbox.refuses("dynhuff --weights table data", message);
    }
    sandbox.refuses("dynhuff --weights data -c data", "--train");
    // This one is valid either way round.
    sandbox.write("table", b"      5 97\n      2 98\n");
    sandbox.exits(0, "dynhuff --weights table data", "uniq -c");
    sandbox.write("table", b"97,5\n#N/A,2\n");
    sandbox.exits(0, "dynhuff -f --weights table data", "line 2 starts with #N/A");
}
