//! A dictionary, as the options hold it. `model/dictionary.rs` reads one from a file.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt;
use core::ops::DerefMut;

use crate::memory::TryClone;
use crate::{Error, Result};

cfg_select! {
    target_has_atomic = "ptr" => {
        // Unlike the standard `Arc`, this one can report that its allocation has failed.
        use triomphe::Arc as Shared;

        fn share(inner: Inner) -> Result<Shared<Inner>> {
            Shared::try_new(inner).map_err(|_| Error::OutOfMemory)
        }
    }
    _ => {
        use alloc::rc::Rc as Shared;

        fn share(inner: Inner) -> core::result::Result<Shared<Inner>, Error> {
            Ok(Shared::new(inner))
        }
    }
}

/// What the engines have learned from a dictionary. Its type is theirs to know.
type Cache = Vec<Box<dyn Any + Send>>;

/// Bytes that both sides of a stream start from, so that it is small from its first line.
///
/// A dictionary is learned when the first stream starts from it, and later streams copy the result.
/// Its clones share all of that, also between threads.
///
/// ```
/// use dynhuff::{Dictionary, Error, Options};
///
/// let dictionary = Dictionary::new(b"GET /index.html HTTP/1.1\nGET /logo.png HTTP/1.1\n")?;
/// let mut options = Options::new();
/// options.dictionary(&dictionary);
///
/// let frame = dynhuff::compress(b"GET /logo.png HTTP/1.1\n", &options)?;
/// assert_eq!(dynhuff::decompress(&frame, &options)?, b"GET /logo.png HTTP/1.1\n");
/// let without = dynhuff::decompress(&frame, &Options::new());
/// assert_eq!(without, Err(Error::DictionaryRequired(dictionary.id())));
/// # Ok::<(), dynhuff::Error>(())
/// ```
#[derive(Clone)]
pub struct Dictionary(Shared<Inner>);

struct Inner {
    id: u32,
    content: Vec<u8>,
    #[cfg(not(target_os = "none"))]
    cache: std::sync::Mutex<Cache>,
}

impl Dictionary {
    pub(crate) fn with_content(id: u32, content: Vec<u8>) -> Result<Self> {
        let inner = Inner {
            id,
            content,
            #[cfg(not(target_os = "none"))]
            cache: Default::default(),
        };
        share(inner).map(Self)
    }

    /// The number by which a frame names this dictionary. It is the CRC-32 of its file, or a
    /// model's [`id`](crate::Model::id).
    pub fn id(&self) -> u32 {
        self.0.id
    }

    pub(crate) fn content(&self) -> &[u8] {
        &self.0.content
    }

    /// Without an operating system there is no cache, since it would double a stream's memory.
    pub(crate) fn cache(&self) -> Option<impl DerefMut<Target = Cache>> {
        cfg_select! {
            target_os = "none" => None::<&mut Cache>,
            _ => self.0.cache.lock().ok(),
        }
    }
}

impl TryClone for Dictionary {
    fn try_clone(&self) -> Result<Self> {
        Ok(self.clone())
    }
}

impl PartialEq for Dictionary {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id() && self.content() == other.content()
    }
}

impl Eq for Dictionary {}

impl fmt::Debug for Dictionary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let id = format_args!("{:08x}", self.id());
        formatter.debug_struct("Dictionary").field("id", &id).finish_non_exhaustive()
    }
}
