//! Starting the context coder from a dictionary.

use alloc::boxed::Box;
use core::any::Any;

use super::Contexts;
use crate::memory::{self, Boxed, TryClone};
use crate::options::ContextParameters;
use crate::{Dictionary, Result};

/// How many sets of parameters a dictionary stays learned for. A decoder's come from the frames, so
/// there must be a limit.
const MAX_LEARNED: usize = 4;

/// Contexts that have learned the dictionary, and nothing else.
struct Learned {
    key: (ContextParameters, bool),
    contexts: Contexts,
}

/// The first stream with these parameters learns the dictionary. Later ones copy the result.
pub(super) fn start_from(
    dictionary: &Dictionary,
    parameters: ContextParameters,
    simd: bool,
) -> Result<Contexts> {
    let key = (parameters, simd);
    if let Some(cache) = dictionary.cache() {
        let mut entries = cache.iter().filter_map(|entry| entry.downcast_ref::<[Learned; 1]>());
        if let Some([learned]) = entries.find(|[learned]| learned.key == key) {
            return learned.contexts.try_clone();
        }
    }
    // The cache is not locked meanwhile, so other streams need not wait.
    let mut contexts = Contexts::new(parameters, simd)?;
    contexts.learn_dictionary(dictionary.content())?;
    if let Some(mut cache) = dictionary.cache() {
        let copy = contexts.try_clone()?;
        let entry: Box<dyn Any + Send> = Boxed::new(|| Learned { key, contexts: copy })?.into_box();
        if cache.len() == MAX_LEARNED {
            cache.remove(0);
        }
        memory::push(&mut cache, entry)?;
    }
    Ok(contexts)
}
