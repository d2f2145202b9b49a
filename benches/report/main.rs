//! Measures the tables of the performance page, and more detailed ones.
//!
//! `cargo bench --bench report -- [--write] [TABLE...]` prints the named tables, or all of them.
//! With `--write` it also rewrites those that the page has, and the plots.

#[path = "../peers/mod.rs"]
mod peers;
#[path = "../../tests/support/mod.rs"]
mod support;

mod alphabet_tables;
mod context_tables;
mod generated;
mod letter_tables;
mod log_tables;
mod option_tables;
mod peers_tables;
mod plot;
mod race;
mod scaling_table;
mod table;

use support::{corpus, source};

struct Corpus(Vec<(String, Vec<u8>)>);

impl Corpus {
    fn file(&self, name: &str) -> &[u8] {
        &self.0.iter().find(|file| file.0 == name).expect(name).1
    }

    fn calgary(&self) -> Vec<&[u8]> {
        self.0.iter().filter(|file| file.0.starts_with("calgary")).map(|file| &file.1[..]).collect()
    }
}

type Measure<'a> = &'a dyn Fn(&Corpus) -> String;

fn main() {
    let Some(corpus) = corpus::files("the report", &corpus::ALL).map(Corpus) else { return };
    let (flags, names): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|argument| argument.starts_with("--"));
    let writes = flags.iter().any(|flag| flag == "--write");
    let with_plot = |file: &str, (table, plot): (String, String)| {
        if writes {
            std::fs::write(source("docs").join(file), plot).unwrap();
        }
        table
    };
    let overview = |corpus: &Corpus| with_plot("size-against-speed.svg", plot::overview(corpus));
    let logs = |_: &Corpus| with_plot("logs.svg", log_tables::streams());
    let tables: [(&str, Measure<'_>); _] = [
        ("overview", &overview),
        ("exact", &peers_tables::exact),
        ("commands", &peers_tables::commands),
        ("portable", &option_tables::portable),
        ("periodic", &peers_tables::periodic),
        ("fresh-process", &peers_tables::fresh_process),
        ("logs", &logs),
        ("each-stream", &log_tables::each_stream),
        ("log-cost", &log_tables::cost_of_log),
        ("log-packets", &log_tables::packets),
        ("contexts", &context_tables::streams),
        ("context-sizes", &context_tables::sizes),
        ("messages", &context_tables::messages),
        ("threads", &option_tables::threads),
        ("short-messages", &letter_tables::short_messages),
        ("buffering", &option_tables::buffering),
        ("halving", &option_tables::halving),
        ("arity", &letter_tables::arity),
        ("arity-bytes", &peers_tables::arity),
        ("letters", &alphabet_tables::messages),
        ("alphabets", &alphabet_tables::sizes),
        ("scaling", &scaling_table::scaling),
    ];
    for (name, measure) in tables
        .into_iter()
        .filter(|(name, _)| names.is_empty() || names.iter().any(|wanted| wanted == name))
    {
        let table = measure(&corpus);
        println!("{name}\n\n{table}");
        if writes {
            for page in ["docs/performance.md", "docs/logs.md"] {
                replace_table(page, name, &table);
            }
        }
    }
}

/// Replaces the paragraph after `<!-- report: NAME -->`, if the page has that marker.
fn replace_table(page: &str, name: &str, table: &str) {
    let (path, marker) = (source(page), format!("<!-- report: {name} -->\n\n"));
    let page = std::fs::read_to_string(&path).unwrap();
    let Some((before, rest)) = page.split_once(&marker) else { return };
    let after = rest.find("\n\n").map_or("", |end| &rest[end + 1..]);
    std::fs::write(path, format!("{before}{marker}{table}{after}")).unwrap();
}
