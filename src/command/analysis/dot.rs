//! A coder's tree in Graphviz's DOT language.

use std::io::{self, Write};

use crate::command::names::label;
use crate::{Coder, Node};

pub(super) fn print(coder: &Coder, output: &mut impl Write) -> io::Result<()> {
    writeln!(output, "digraph tree {{")?;
    writeln!(output, "  graph [ordering=out, nodesep=0.3, ranksep=0.25];")?;
    writeln!(
        output,
        "  node [fontname=\"sans-serif\", shape=box, style=filled, fillcolor=\"#dce9f7\"];"
    )?;
    writeln!(output, "  edge [fontname=\"sans-serif\", arrowhead=none];")?;
    for (place, (node, weight)) in coder.nodes().enumerate() {
        let attributes = match node {
            Node::Internal { .. } => format!("label=\"{weight}\", shape=circle, fillcolor=white"),
            Node::Letter(letter) => format!("label=\"{}\\n{weight}\"", quoted(letter as u8)),
            Node::ZeroNode => "label=\"0-node\", style=dashed".into(),
            Node::Spare => "label=\"spare\", style=dotted".into(),
        };
        writeln!(output, "  n{place} [{attributes}];")?;
        if let Node::Internal { last_child } = node {
            for digit in 0..coder.arity() as usize {
                writeln!(output, "  n{place} -> n{} [label=\" {digit}\"];", last_child - digit)?;
            }
        }
    }
    writeln!(output, "}}")
}

fn quoted(byte: u8) -> String {
    match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b'&' => "&amp;".into(),
        _ => label(byte),
    }
}
