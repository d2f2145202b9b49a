//! How often each byte follows each context that is common enough to consider.

use alloc::vec::Vec;

use crate::model::records::{ROOT, START};
use crate::{Result, memory};

/// A context must occur this often.
const LEAST_COUNT: u32 = 8;

/// If more contexts of one order occur that often, the count is raised. This bounds the memory.
const MAX_CONTEXTS_PER_ORDER: usize = 8192;

#[derive(Clone, Copy)]
pub(super) struct Context {
    pub order: u32,
    /// The longest context that this one ends with.
    pub shorter: usize,
    /// The context that this one extends, and by which byte. The first two contexts have none.
    pub extends: Option<(usize, u8)>,
}

pub(super) struct Counts {
    /// In the order of a model's file.
    pub contexts: Vec<Context>,
    /// By context, and then by byte.
    pub counts: Vec<[u32; 256]>,
}

impl Counts {
    /// Each order takes one pass over the samples.
    pub fn new(samples: &[&[u8]], max_order: u32) -> Result<Self> {
        let first_two = [0, 1].map(|order| Context { order, shorter: ROOT, extends: None });
        let mut all = Self { contexts: memory::copied(&first_two)?, counts: Vec::new() };
        for order in 0..max_order {
            let transitions = all.count(samples)?;
            all.extend_contexts(order, &transitions)?;
        }
        all.count(samples)?;
        Ok(all)
    }

    /// By context and byte: the longest context that follows.
    fn transitions(&self) -> Result<Vec<[u16; 256]>> {
        let mut transitions = memory::filled([ROOT as u16; 256], self.contexts.len())?;
        let mut extensions = self.contexts.iter().enumerate().skip(START + 1).peekable();
        for (index, context) in self.contexts.iter().enumerate() {
            transitions[index] = transitions[context.shorter];
            while let Some(&(longer, &Context { extends: Some((prefix, byte)), .. })) =
                extensions.peek()
                && prefix == index
            {
                transitions[index][usize::from(byte)] = longer as u16;
                extensions.next();
            }
        }
        Ok(transitions)
    }

    /// Counts each byte under its longest context, and then adds each context's counts to those of
    /// its shorter one. Returns the transitions.
    fn count(&mut self, samples: &[&[u8]]) -> Result<Vec<[u16; 256]>> {
        let transitions = self.transitions()?;
        self.counts = Vec::new();
        self.counts = memory::filled([0; 256], self.contexts.len())?;
        for sample in samples {
            let mut context = START;
            for &byte in *sample {
                self.counts[context][usize::from(byte)] += 1;
                context = transitions[context][usize::from(byte)].into();
            }
        }
        for (index, context) in self.contexts.iter().enumerate().skip(START).rev() {
            let counts = self.counts[index];
            add(&mut self.counts[context.shorter], &counts);
        }
        Ok(transitions)
    }

    /// Extends the contexts of this order by the bytes that often follow them.
    fn extend_contexts(&mut self, order: u32, transitions: &[[u16; 256]]) -> Result<()> {
        let first = self.contexts.partition_point(|context| context.order < order);
        let end = self.contexts.partition_point(|context| context.order <= order);
        let counts = self.counts[first..end].as_flattened();
        let mut least_count = LEAST_COUNT;
        while counts.iter().filter(|&&count| count >= least_count).count() > MAX_CONTEXTS_PER_ORDER
        {
            least_count += least_count / 2;
        }
        for prefix in first..end {
            for (byte, count) in (0..=u8::MAX).zip(self.counts[prefix]) {
                if count >= least_count {
                    let shorter =
                        transitions[self.contexts[prefix].shorter][usize::from(byte)].into();
                    let extends = Some((prefix, byte));
                    memory::push(
                        &mut self.contexts,
                        Context { order: order + 1, shorter, extends },
                    )?;
                }
            }
        }
        Ok(())
    }
}

pub(super) fn add(sums: &mut [u32; 256], counts: &[u32; 256]) {
    for (sum, count) in sums.iter_mut().zip(counts) {
        *sum += count;
    }
}
