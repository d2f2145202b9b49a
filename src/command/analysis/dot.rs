//! A coder's tree in Graphviz's DOT language.

use std::io::{self, Write};

use super::message::Message;
use super::trace::spell;
use crate::{Coder, Node};

pub(super) fn print_tree(
    coder: &Coder,
    message: &Message<'_>,
    output: &mut impl Write,
) -> io::Result<()> {
    print_start(output)?;
    print_nodes(coder, "n", message, output)?;
    print_end(output)
}

/// The trees of all steps are one graph, so that Graphviz makes one picture of them.
pub(super) fn print_start_of_steps(output: &mut impl Write) -> io::Result<()> {
    print_start(output)?;
    // They stay in one row. Graphviz can pack them into several, but it then drops the edges' labels.
    writeln!(output, "  graph [fontname=\"sans-serif\"];")
}

/// Draws the tree after each letter, under the codeword that the letter was sent as.
pub(super) fn print_steps(
    coder: &mut Coder,
    letters: &[u32],
    message: &Message<'_>,
    output: &mut impl Write,
) -> io::Result<()> {
    for &letter in letters {
        let codeword = spell(coder.codeword(letter)?.digits(), coder.arity());
        coder.update(letter)?;
        let (step, label) = (coder.totals().letters, quoted(&message.label(letter)));
        writeln!(output, "  subgraph cluster_{step} {{")?;
        writeln!(output, "  graph [color=gray, label=\"{step}: {label} is sent as {codeword}\"];")?;
        print_nodes(coder, &format!("s{step}n"), message, output)?;
        writeln!(output, "  }}")?;
    }
    Ok(())
}

fn print_start(output: &mut impl Write) -> io::Result<()> {
    writeln!(output, "digraph tree {{")?;
    writeln!(output, "  graph [ordering=out, nodesep=0.3, ranksep=0.25];")?;
    writeln!(
        output,
        "  node [fontname=\"sans-serif\", shape=box, style=filled, fillcolor=\"#dce9f7\"];"
    )?;
    writeln!(output, "  edge [fontname=\"sans-serif\", arrowhead=none];")
}

pub(super) fn print_end(output: &mut impl Write) -> io::Result<()> {
    writeln!(output, "}}")
}

/// Each node's name is `prefix` and its place.
fn print_nodes(
    coder: &Coder,
    prefix: &str,
    message: &Message<'_>,
    output: &mut impl Write,
) -> io::Result<()> {
    for (place, (node, weight)) in coder.nodes().enumerate() {
        let attributes = match node {
            Node::Internal { .. } => format!("label=\"{weight}\", shape=circle, fillcolor=white"),
            Node::Letter(letter) => {
                format!("label=\"{}\\n{weight}\"", quoted(&message.label(letter)))
            }
            Node::ZeroNode => "label=\"0-node\", style=dashed".into(),
            Node::Spare => "label=\"spare\", style=dotted".into(),
        };
        writeln!(output, "  {prefix}{place} [{attributes}];")?;
        if let Node::Internal { last_child } = node {
            for digit in 0..coder.arity() as usize {
                let child = last_child - digit;
                writeln!(output, "  {prefix}{place} -> {prefix}{child} [label=\" {digit}\"];")?;
            }
        }
    }
    Ok(())
}

fn quoted(label: &str) -> String {
    label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
