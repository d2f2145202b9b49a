//! A plain model of the context coder, written from docs/contexts.md.

use std::collections::HashMap;

use crate::plain_huffman::{canonical_codewords, huffman_lengths};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Escape,
    Byte(u8),
    Repeat(usize),
    /// This stands before a message, and is never coded.
    Start,
}

#[derive(Clone)]
struct Entry {
    symbol: Symbol,
    count: usize,
    codeword: String,
}

#[derive(Clone)]
struct Context {
    entries: Vec<Entry>,
    budget: isize,
}

impl Context {
    fn new() -> Self {
        let escape = Entry { symbol: Symbol::Escape, count: 1, codeword: String::new() };
        Self { entries: vec![escape], budget: 150 }
    }

    fn entry(&mut self, symbol: Symbol) -> Option<&mut Entry> {
        self.entries.iter_mut().find(|entry| entry.symbol == symbol)
    }

    fn add(&mut self, symbol: Symbol) {
        self.entry(Symbol::Escape).unwrap().count += 2;
        let last = &mut self.entries.last_mut().unwrap().codeword;
        let codeword = format!("{last}1");
        last.push('0');
        self.budget = if codeword.len() == 15 { 0 } else { self.budget - 64 };
        self.entries.push(Entry { symbol, count: 3, codeword });
    }

    fn rebuild(&mut self, budget_per_entry: usize) {
        self.entries.sort_by_key(|entry| std::cmp::Reverse(entry.count));
        let (size, total) =
            (self.entries.len(), self.entries.iter().map(|entry| entry.count).sum::<usize>());
        let rising = self.entries.iter().rev().map(|entry| entry.count.max(total.div_ceil(1024)));
        let codewords = canonical_codewords(&huffman_lengths(&Vec::from_iter(rising)));
        for (entry, codeword) in self.entries.iter_mut().zip(codewords) {
            entry.codeword = codeword;
            if total > 16 * (size + 2) {
                entry.count = entry.count.div_ceil(2);
            }
        }
        self.budget = (size * (budget_per_entry + size / 4)).min(10_000) as isize;
    }
}

#[derive(Clone)]
pub struct PlainContexts {
    order: usize,
    repeats: bool,
    pub block: usize,
    window: usize,
    max_groups: usize,
    contexts: HashMap<Vec<Symbol>, Context>,
    groups: usize,
    pub restarts: usize,
    history: Vec<Symbol>,
    text: Vec<u8>,
    positions: Vec<usize>,
    last_distance: usize,
    /// For packets: the length of the text when it was frozen.
    frozen_at: Option<usize>,
}

impl PlainContexts {
    pub fn new(order: usize, repeats: bool, memory: Option<usize>) -> Self {
        let memory = memory.unwrap_or(1 << 30);
        let block = (memory / 32).min(32_768);
        let (window, slots) = ((memory / 4).min(1 << 20), (1 << (memory / 64).ilog2()).min(16_384));
        let for_repeats = if repeats { 2 * block + window + 4 * slots } else { 0 };
        Self {
            order,
            repeats,
            block,
            window,
            max_groups: ((memory - 12_288 - 2 * block - for_repeats) / 96).min(262_144) - 8,
            contexts: HashMap::from([(Vec::new(), Context::new())]),
            groups: 1,
            restarts: 0,
            history: Vec::new(),
            text: Vec::new(),
            positions: vec![0; slots],
            last_distance: 0,
            frozen_at: None,
        }
    }

    pub fn learn_dictionary(&mut self, content: &[u8]) {
        let end = &content[content.len().saturating_sub(self.window)..];
        for line in end.split_inclusive(|&byte| byte == b'\n') {
            line.chunks(self.block).for_each(|block| _ = self.code(block));
        }
    }

    pub fn start_message(&mut self) {
        self.text.extend([0; 4]);
        (self.history, self.last_distance) = (vec![Symbol::Start], 0);
        self.add_context(vec![Symbol::Start]);
    }

    pub fn freeze(&mut self) {
        self.start_message();
        let budget = self.budget_per_entry();
        let used = self.contexts.values_mut().filter(|context| context.entries.len() > 1);
        used.for_each(|context| context.rebuild(budget));
        self.frozen_at = Some(self.text.len());
    }

    /// A frozen model's codewords for a message, with their padding.
    pub fn packet(&mut self, message: &[u8]) -> String {
        let codewords = self.code(message);
        // No context has this symbol, so its codeword is all the escapes.
        let padded = format!("{codewords}{}0000000", self.code_symbol(Symbol::Start));
        self.text.truncate(self.frozen_at.unwrap());
        (self.history, self.last_distance) = (vec![Symbol::Start], 0);
        padded[..codewords.len().next_multiple_of(8)].into()
    }

    pub fn code(&mut self, block: &[u8]) -> String {
        let (mut bits, mut position) = (String::new(), self.text.len());
        self.text.extend(block);
        while position < self.text.len() {
            let (symbol, length) = self.choose_symbol(position);
            bits += &self.code_symbol(symbol);
            self.history.extend(self.text[position..][..length].iter().copied().map(Symbol::Byte));
            self.history.drain(..self.history.len().saturating_sub(self.order));
            position += length;
        }
        bits
    }

    fn choose_symbol(&mut self, position: usize) -> (Symbol, usize) {
        let byte = (Symbol::Byte(self.text[position]), 1);
        if !self.repeats {
            return byte;
        }
        let before =
            |back| position.checked_sub(back).map_or(0, |at: usize| u32::from(self.text[at]));
        let three_bytes = before(3) + 256 * before(2) + 65_536 * before(1);
        let slot = (three_bytes.wrapping_mul(0x9E37_79B1) >> 18) as usize % self.positions.len();
        let distances = [position - self.positions[slot], self.last_distance];
        if self.frozen_at.is_none() {
            self.positions[slot] = position;
        }
        let lengths = distances.map(|distance| {
            let reaches = distance > 0 && (self.frozen_at.is_some() || distance <= self.window);
            let repeats = |&at: &usize| {
                at - distance < self.frozen_at.unwrap_or(usize::MAX)
                    && self.text[at] == self.text[at - distance]
            };
            if reaches {
                (position..self.text.len()).take(67).take_while(repeats).count()
            } else {
                0
            }
        });
        let source = usize::from(lengths[1] > lengths[0]);
        if lengths[source] < 4 {
            return byte;
        }
        self.last_distance = distances[source];
        (Symbol::Repeat(64 * source + lengths[source] - 4), lengths[source])
    }

    fn code_symbol(&mut self, symbol: Symbol) -> String {
        let (mut bits, mut escaped_size, mut is_found) = (String::new(), 1, false);
        let (learns, budget, mut lacking) =
            (self.frozen_at.is_none(), self.budget_per_entry(), Vec::new());
        for start in 0..=self.history.len() {
            let Some(context) = self.contexts.get_mut(&self.history[start..]) else { continue };
            if let Some(entry) = context.entry(symbol) {
                bits += &entry.codeword;
                entry.count += 3;
                context.budget -= 1 + 12 * (entry.codeword.len() as isize - 1);
                is_found = true;
            } else {
                if context.entries.len() > escaped_size {
                    bits += &context.entry(Symbol::Escape).unwrap().codeword;
                    escaped_size = context.entries.len();
                }
                if learns {
                    self.groups += usize::from(context.entries.len().is_multiple_of(8));
                    context.add(symbol);
                    lacking.push(self.history[start..].to_vec());
                }
            }
            if learns && context.budget <= 0 {
                context.rebuild(budget);
            }
            if is_found {
                break;
            }
        }
        for context in lacking {
            if context.len() < self.order && matches!(symbol, Symbol::Byte(_)) {
                self.add_context([context, vec![symbol]].concat());
            }
        }
        if self.groups > self.max_groups {
            self.contexts = HashMap::from([(Vec::new(), Context::new())]);
            (self.groups, self.restarts) = (1, self.restarts + 1);
        }
        match symbol {
            Symbol::Byte(byte) if !is_found && self.repeats => format!("{bits}0{byte:08b}"),
            Symbol::Byte(byte) if !is_found => format!("{bits}{byte:08b}"),
            Symbol::Repeat(number) if !is_found => format!("{bits}1{number:07b}"),
            _ => bits,
        }
    }

    fn add_context(&mut self, context: Vec<Symbol>) {
        self.contexts.entry(context).or_insert_with(|| {
            self.groups += 1;
            Context::new()
        });
    }

    fn budget_per_entry(&self) -> usize {
        match (self.order, self.repeats) {
            (3, _) => 20,
            (0 | 1, true) => 200,
            _ => 32,
        }
    }
}
