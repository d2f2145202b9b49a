//! Tests of the Rust API.

#[path = "../support/mod.rs"]
mod support;

mod drive;
mod plain_contexts;
mod plain_huffman;
mod reference;
mod segments;
mod settings;

mod adapters;
mod contexts;
mod damage;
mod engines;
mod failing_io;
mod frame;
mod frozen;
mod known_results;
mod legacy;
mod letters;
mod logs;
mod models;
mod models_with_repeats;
mod periodic;
mod recovery;
mod refusals;
mod repeats;
mod state;
mod streams;
mod threads;
mod trees;
mod worst_trees;
