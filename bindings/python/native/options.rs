//! Keyword arguments as the core's options.

use dynhuff::{Algorithm, Error, Escape, Format, Halving, Options, internal};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyMapping, PyString, PyTuple};

use crate::dictionary::Dictionary;
use crate::errors::{OrRaise, coding_error, usage_error};
use crate::numbers::unsigned;
use crate::python_code;

pub type Keywords<'a, 'py> = Option<&'a Bound<'py, PyDict>>;

const ALGORITHMS: [(&str, Algorithm); 3] =
    [("vitter", Algorithm::Vitter), ("fgk", Algorithm::Fgk), ("periodic", Algorithm::Periodic)];
const ESCAPES: [(&str, Escape); 3] =
    [("shrinking", Escape::Shrinking), ("fixed", Escape::Fixed), ("caller", Escape::Caller)];
const HALVINGS: [(&str, Halving); 2] = [("default", Halving::Default), ("lzhuf", Halving::Lzhuf)];
const FORMATS: [(&str, Option<Format>); 8] = [
    ("auto", None),
    ("dh", Some(Format::Dh)),
    ("raw", Some(Format::Raw)),
    ("fgk", Some(Format::Fgk)),
    ("fgk32", Some(Format::Fgk32)),
    ("vtr", Some(Format::Vtr)),
    ("vtr32", Some(Format::Vtr32)),
    ("v", Some(Format::V)),
];

const TREE_KEYWORDS: [&str; 8] =
    ["algorithm", "escape", "update_every", "arity", "halve_at", "halving", "best", "weights"];
const BYTE_KEYWORDS: [&str; 11] = [
    "restart",
    "check_every",
    "recover",
    "order",
    "repeats",
    "dictionary",
    "memory",
    "format",
    "threads",
    "max_output",
    "max_frames",
];

pub fn format_name(format: Option<Format>) -> &'static str {
    FORMATS.iter().find(|(_, named)| *named == format).expect("every format is listed").0
}

pub fn for_letters(keywords: Keywords<'_, '_>) -> PyResult<Options> {
    parse(keywords, &[])
}

pub fn for_bytes(keywords: Keywords<'_, '_>) -> PyResult<Options> {
    parse(keywords, &BYTE_KEYWORDS)
}

fn parse(keywords: Keywords<'_, '_>, other_keywords: &[&str]) -> PyResult<Options> {
    let mut options = Options::new();
    let Some(keywords) = keywords else { return Ok(options) };
    // This comes first, so that the other keywords refine it.
    if let Some(best) = keywords.get_item("best")?
        && best.is_truthy()?
    {
        options.best();
    }
    for (name, value) in keywords {
        let name = name.cast::<PyString>()?.to_str()?;
        if !TREE_KEYWORDS.contains(&name) && !other_keywords.contains(&name) {
            return Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'")));
        }
        if !value.is_none() {
            set(&mut options, name, &value)?;
        }
    }
    Ok(options)
}

fn set(options: &mut Options, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
    match name {
        "algorithm" => _ = options.algorithm(choice(name, value, &ALGORITHMS)?),
        "escape" => _ = options.escape(choice(name, value, &ESCAPES)?),
        "halving" => _ = options.halving(choice(name, value, &HALVINGS)?),
        "update_every" => _ = options.update_every(unsigned(name, value)?),
        "arity" => _ = options.arity(unsigned(name, value)?),
        "halve_at" => _ = options.halve_at(unsigned(name, value)?),
        "order" => _ = options.order(unsigned(name, value)?),
        "repeats" => _ = options.repeats(value.is_truthy()?),
        "dictionary" if value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>() => {
            for source in python_code::items(value)? {
                options.add_dictionary(&Dictionary::new(&source?)?.dictionary);
            }
        }
        "restart" => _ = options.restart(unsigned(name, value)?),
        "check_every" => _ = options.check_every(unsigned(name, value)?),
        "recover" => _ = options.recover(value.is_truthy()?),
        "dictionary" => _ = options.dictionary(&Dictionary::new(value)?.dictionary),
        "memory" => _ = options.memory(unsigned(name, value)?),
        "threads" => _ = options.threads(unsigned(name, value)?),
        "max_output" => _ = options.max_output(unsigned(name, value)?),
        "max_frames" => _ = options.max_frames(unsigned(name, value)?),
        "weights" => _ = options.weights(weights(value)?),
        "format" => options.format = choice(name, value, &FORMATS)?,
        _ => {}
    }
    Ok(())
}

fn choice<T: Copy>(name: &str, value: &Bound<'_, PyAny>, choices: &[(&str, T)]) -> PyResult<T> {
    let given = value.extract::<&str>().unwrap_or_default();
    if let Some(&(_, chosen)) = choices.iter().find(|(choice, _)| *choice == given) {
        return Ok(chosen);
    }
    let names = Vec::from_iter(choices.iter().map(|(choice, _)| *choice)).join(", ");
    Err(usage_error(value.py(), &format!("{name} must be one of {names}, not {value:?}")))
}

fn weights(table: &Bound<'_, PyAny>) -> PyResult<Vec<u64>> {
    if table.cast::<PyMapping>().is_ok() {
        let message = "weights must be a sequence with one weight for each letter";
        return Err(PyTypeError::new_err(message));
    }
    let mut weights = Vec::new();
    for weight in python_code::items(table)? {
        if weights.len() == dynhuff::MAX_ALPHABET_SIZE as usize {
            return Err(coding_error(table.py(), Error::WeightCount));
        }
        internal::push(&mut weights, unsigned("a weight", &weight?)?).or_raise(table.py())?;
    }
    Ok(weights)
}
