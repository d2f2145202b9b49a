//! Codewords to a message.
//!
//! The codes of all the contexts form one graph, in which each codeword leads to the root of the
//! next code. A table says where the next few bits lead from one node, and which bytes they yield.

use alloc::vec::Vec;

use super::file::Contexts;
use super::records::{ESCAPE, ROOT, START};
use crate::bits::{BitReader, WORD_BITS};
use crate::cpu::{Cpu, run_on};
use crate::{Result, memory};

/// A table for more bits yields more bytes at each step, as long as all the tables fit the CPU's
/// cache. So a model with many codewords gets small tables.
fn table_bits(graph: &Graph) -> u32 {
    if graph.edges.len() <= 4096 { 6 } else { 4 }
}

/// The most bytes that one step yields.
const MAX_BYTES: usize = 4;

/// Where one bit leads.
#[derive(Clone, Copy, Default)]
struct Edge {
    /// 0 while the graph is being built and this edge is not yet there.
    node: u32,
    ends_codeword: bool,
    byte: Option<u8>,
}

struct Graph {
    /// By node, and then by bit. Node 0 is the root of the code that spells a byte in 8 bits.
    edges: Vec<[Edge; 2]>,
    start: u32,
}

impl Graph {
    fn new(contexts: &Contexts) -> Result<Self> {
        let mut graph = Self { edges: Vec::new(), start: 0 };
        let spelling = graph.add_node()?;
        let mut roots = memory::reserved(contexts.count())?;
        for context in 0..contexts.count() {
            roots.push(match contexts.entries(context) {
                // A context with only an escape takes no bits.
                [_] if context == ROOT => spelling,
                [escape] => roots[escape.next],
                _ => graph.add_node()?,
            });
        }
        for byte in 0..=u8::MAX {
            let last = Edge { node: roots[ROOT], ends_codeword: true, byte: Some(byte) };
            graph.add_codeword(spelling, byte.into(), 8, last)?;
        }
        for (context, &root) in roots.iter().enumerate() {
            for entry in contexts.entries(context).iter().filter(|entry| entry.length > 0) {
                let is_last_escape = context == ROOT && entry.symbol == ESCAPE;
                let node = if is_last_escape { spelling } else { roots[entry.next] };
                let last = Edge { node, ends_codeword: true, byte: entry.symbol.try_into().ok() };
                graph.add_codeword(root, entry.codeword, entry.length, last)?;
            }
        }
        graph.start = roots[START];
        Ok(graph)
    }

    fn add_node(&mut self) -> Result<u32> {
        memory::push(&mut self.edges, Default::default())?;
        Ok(self.edges.len() as u32 - 1)
    }

    fn add_codeword(&mut self, root: u32, codeword: u16, length: u8, last: Edge) -> Result<()> {
        let mut node = root as usize;
        for shift in (1..length).rev() {
            let bit = usize::from(codeword >> shift & 1);
            if self.edges[node][bit].node == 0 {
                self.edges[node][bit].node = self.add_node()?;
            }
            node = self.edges[node][bit].node as usize;
        }
        self.edges[node][usize::from(codeword & 1)] = last;
        Ok(())
    }

    /// Follows `count` bits to the end of their last whole codeword, or all of them if there
    /// is none. Stopping there means that few nodes but the roots need a table.
    fn follow(&self, mut node: u32, bits: usize, count: u32) -> Walk {
        let mut walk = Walk::default();
        for taken in 1..=count {
            let edge = self.edges[node as usize][bits >> (count - taken) & 1];
            node = edge.node;
            if edge.ends_codeword || (taken == count && walk.length == 0) {
                walk.node = node;
                walk.length = taken;
            }
            if let Some(byte) = edge.byte {
                walk.bytes[walk.byte_ends.count_ones() as usize] = byte;
                walk.byte_ends |= 1 << (taken - 1);
                if walk.byte_ends.count_ones() as usize == MAX_BYTES {
                    break;
                }
            }
        }
        walk
    }
}

#[derive(Default)]
struct Walk {
    node: u32,
    length: u32,
    bytes: [u8; MAX_BYTES],
    /// Bit k is set if a byte is complete after k + 1 bits.
    byte_ends: u32,
}

/// A [`Walk`] as a table holds it.
#[derive(Clone, Copy)]
struct Step {
    bytes: [u8; MAX_BYTES],
    /// From the high bits down: the next table (20 bits), `byte_ends` (6), and `length` (6).
    fields: u32,
}

impl Step {
    fn new(walk: &Walk, next_table: usize) -> Self {
        Self {
            bytes: walk.bytes,
            fields: (next_table as u32) << 12 | walk.byte_ends << 6 | walk.length,
        }
    }

    #[inline(always)]
    fn next_table(self) -> usize {
        self.fields as usize >> 12
    }

    #[inline(always)]
    fn length(self) -> u32 {
        self.fields & 63
    }

    /// How many bytes are complete within the first `bits` bits.
    #[inline(always)]
    fn bytes_within(self, bits: u32) -> usize {
        (self.fields >> 6 & ((1 << bits) - 1)).count_ones() as usize
    }
}

pub(super) struct DecodingTable {
    /// One table after another. The first is for the start of a message.
    steps: Vec<Step>,
    bits: u32,
}

impl DecodingTable {
    pub fn new(contexts: &Contexts) -> Result<Self> {
        let graph = Graph::new(contexts)?;
        let (mut steps, bits) = (Vec::new(), table_bits(&graph));
        let mut table_of_node = memory::filled(None, graph.edges.len())?;
        let mut node_of_table = memory::reserved(graph.edges.len())?;
        table_of_node[graph.start as usize] = Some(0);
        node_of_table.push(graph.start);
        while let Some(&node) = node_of_table.get(steps.len() >> bits) {
            for index in 0..1 << bits {
                let walk = graph.follow(node, index, bits);
                let next_table = table_of_node[walk.node as usize].get_or_insert_with(|| {
                    node_of_table.push(walk.node);
                    node_of_table.len() - 1
                });
                memory::push(&mut steps, Step::new(&walk, *next_table))?;
            }
        }
        Ok(Self { steps, bits })
    }

    /// Returns the number of bytes, or `None` if they do not fit.
    pub fn decode(&self, codewords: &[u8], message: &mut [u8], cpu: Cpu) -> Option<usize> {
        run_on!(cpu, self.follow_steps(codewords, message))
    }
}

impl DecodingTable {
    #[inline(always)]
    fn follow_steps(&self, mut codewords: &[u8], message: &mut [u8]) -> Option<usize> {
        let (steps, bits) = (&self.steps[..], self.bits);
        let (mut table, mut size, mut bits_used) = (0, 0, 0);
        loop {
            let is_last_word = codewords.len() <= WORD_BITS as usize / 8;
            let bits_in_word = 8 * codewords.len().min(8) as u32;
            let mut window = BitReader { bytes: codewords, position: bits_used, end: 0 }.peek();
            let mut bits_left = bits_in_word - bits_used as u32;
            while bits_left >= bits || (is_last_word && bits_left > 0) {
                let step = steps[table << bits | (window >> (64 - bits)) as usize];
                let count = step.bytes_within(bits_left.min(bits));
                match message.get_mut(size..size + MAX_BYTES) {
                    Some(room) => room.copy_from_slice(&step.bytes),
                    None => copy_near_the_end(step.bytes, count, message.get_mut(size..)?)?,
                }
                size += count;
                table = step.next_table();
                window <<= step.length();
                bits_left = bits_left.saturating_sub(step.length());
            }
            if is_last_word {
                return Some(size);
            }
            bits_used = (bits_in_word - bits_left) as usize;
            codewords = &codewords[bits_used / 8..];
            bits_used %= 8;
        }
    }
}

#[inline(always)]
fn copy_near_the_end(bytes: [u8; MAX_BYTES], count: usize, room: &mut [u8]) -> Option<()> {
    for (slot, byte) in room.iter_mut().zip(bytes) {
        *slot = byte;
    }
    (count <= room.len()).then_some(())
}
