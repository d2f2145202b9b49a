//! Allocation that reports failure. `Vec` and `Box` would abort the caller's process.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

use crate::{Error, Result};

/// An empty vector that can grow to `capacity` without allocating again.
#[inline(never)]
pub fn reserved<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity).map_err(|_| Error::OutOfMemory)?;
    Ok(vector)
}

#[inline(never)]
pub(crate) fn filled<T: Clone>(value: T, length: usize) -> Result<Vec<T>> {
    let mut vector = reserved(length)?;
    vector.resize(length, value);
    Ok(vector)
}

/// As `to_vec`.
#[inline(never)]
pub fn copied<T: Clone>(items: &[T]) -> Result<Vec<T>> {
    let mut vector = reserved(items.len())?;
    vector.extend_from_slice(items);
    Ok(vector)
}

/// Makes room for `more` items. The capacity grows by doubling.
#[inline(always)]
pub(crate) fn reserve<T>(vector: &mut Vec<T>, more: usize) -> Result<()> {
    vector.try_reserve(more).map_err(|_| Error::OutOfMemory)
}

/// Makes the capacity at least `length`, and at most `limit`. A small vector grows by an eighth, since a
/// server has thousands. A large one doubles, in steps that end exactly at `limit`.
#[inline(always)]
pub(crate) fn reserve_within<T>(vector: &mut Vec<T>, length: usize, limit: usize) -> Result<()> {
    const SMALL_BYTES: usize = 256 << 10;
    if length <= vector.capacity() {
        return Ok(());
    }
    let capacity = match length * size_of::<T>() {
        ..SMALL_BYTES => limit.min(length + length / 8),
        _ => limit >> (limit / length).ilog2(),
    };
    vector.try_reserve_exact(capacity - vector.len()).map_err(|_| Error::OutOfMemory)
}

/// As `Vec::push`.
pub fn push<T>(vector: &mut Vec<T>, item: T) -> Result<()> {
    reserve(vector, 1)?;
    vector.push(item);
    Ok(())
}

/// Makes `bytes` at least `length` long.
#[inline(never)]
pub(crate) fn grow_to(bytes: &mut Vec<u8>, length: usize) -> Result<()> {
    if length > bytes.len() {
        reserve(bytes, length - bytes.len())?;
        bytes.resize(length, 0);
    }
    Ok(())
}

/// Any new bytes are zeros.
pub(crate) fn set_length(bytes: &mut Vec<u8>, length: usize) -> Result<()> {
    bytes.truncate(length);
    grow_to(bytes, length)
}

/// As `extend_from_slice`.
#[inline(never)]
pub fn append(bytes: &mut Vec<u8>, more: &[u8]) -> Result<()> {
    reserve(bytes, more.len())?;
    bytes.extend_from_slice(more);
    Ok(())
}

/// A `Box` whose allocation may fail. Stable Rust can allocate fallibly only through a `Vec`, and a
/// `Vec` of one item converts to a boxed array.
pub(crate) struct Boxed<T>(Box<[T; 1]>);

impl<T> Boxed<T> {
    /// The memory is allocated before `make` is called, so that a large value is made in place.
    #[inline(always)]
    pub fn new(make: impl FnOnce() -> T) -> Result<Self> {
        let mut one = reserved(1)?;
        one.extend(core::iter::once_with(make));
        one.try_into().map(Self).map_err(|_| Error::OutOfMemory)
    }

    pub fn of(value: T) -> Result<Self> {
        Self::new(|| value)
    }
}

impl<T> Deref for Boxed<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0[0]
    }
}

impl<T> DerefMut for Boxed<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0[0]
    }
}

cfg_select! {
    target_has_atomic = "ptr" => {
        // Unlike the standard `Arc`, this one can report that its allocation has failed.
        pub(crate) use triomphe::Arc as Shared;

        pub(crate) fn share<T>(value: T) -> Result<Shared<T>> {
            Shared::try_new(value).map_err(|_| Error::OutOfMemory)
        }
    }
    _ => {
        pub(crate) use alloc::rc::Rc as Shared;

        pub(crate) fn share<T>(value: T) -> Result<Shared<T>> {
            Ok(Shared::new(value))
        }
    }
}

/// Like `Clone`, but a failed allocation is an error.
pub trait TryClone: Sized {
    fn try_clone(&self) -> Result<Self>;
}

/// The copy keeps the capacity too, so that a cloned tree grows without allocating.
impl<T: Copy> TryClone for Vec<T> {
    #[inline(never)]
    fn try_clone(&self) -> Result<Self> {
        let mut copy = reserved(self.capacity())?;
        copy.extend_from_slice(self);
        Ok(copy)
    }
}

impl<T: TryClone> TryClone for Boxed<T> {
    #[inline(never)]
    fn try_clone(&self) -> Result<Self> {
        Self::of(T::try_clone(self)?)
    }
}

impl<T: Copy, const N: usize> TryClone for [T; N] {
    fn try_clone(&self) -> Result<Self> {
        Ok(*self)
    }
}

impl<T: TryClone> TryClone for Option<T> {
    fn try_clone(&self) -> Result<Self> {
        self.as_ref().map(T::try_clone).transpose()
    }
}

/// Implements [`TryClone`] for a struct, given the fields that are not `Copy`.
macro_rules! try_clone_fields {
    ($name:ty $(: $($field:ident),+)?) => {
        impl $crate::memory::TryClone for $name {
            #[allow(clippy::needless_update)]
            fn try_clone(&self) -> $crate::Result<Self> {
                Ok(Self { $($($field: $crate::memory::TryClone::try_clone(&self.$field)?,)+)? ..*self })
            }
        }
    };
}
pub(crate) use try_clone_fields;
