//! Has the loader call [`dynhuff::command::before_main`] before Rust's runtime starts. Each command
//! includes this. If it were in the library, it would run in other people's programs too.

#![allow(unsafe_code)]

#[used]
// SAFETY: the loader calls each function in this section once, and ours needs no runtime.
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = dynhuff::command::before_main;
