// What release 1.2 added to the Rust interface. This only has to compile.

use std::fmt::Debug;

use dynhuff::*;

fn is_shared<T: Clone + Debug + Send + Sync + Unpin>() {}
fn is_comparable<T: Eq>() {}

fn constants() {
    let _: [usize; 2] = [MAX_EXPANSION, MIN_MEMORY];
}

fn errors() {
    use Error::*;
    let _ = [RepeatsOption, Memory, MemoryLimit(0), DictionaryRequired(0u32), DictionaryMismatch(0u32)];
}

fn options() {
    let _: fn(&mut Options, bool) -> &mut Options = Options::repeats;
    let _: fn(&mut Options, usize) -> &mut Options = Options::memory;
    let _: for<'a> fn(&'a mut Options, &Dictionary) -> &'a mut Options = Options::dictionary;
}

fn dictionaries() {
    is_shared::<Dictionary>();
    let _: fn(&[u8]) -> Result<Dictionary> = Dictionary::new;
    let _: fn(&Dictionary) -> u32 = Dictionary::id;
}

fn coders() {
    let _: fn(&[u8]) -> Result<u32> = Coder::saved_alphabet_size;
}

fn models() {
    is_comparable::<Model>();
    let _: Result<Model> = Model::train_with_repeats(&["text"], 0usize);
    let _: fn(&Model) -> bool = Model::has_repeats;
    let _: fn(&Model) -> u32 = Model::id;
    let _: fn(&Model, &[u8], usize) -> Result<Vec<u8>> = Model::decompress_at_most;
}
