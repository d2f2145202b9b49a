//! Files of models, with any body and the right size and checksum.

use std::sync::LazyLock;

use arbitrary::Arbitrary;
use dynhuff::Model;

use crate::{Changes, apply, in_envelope};

const VERSION_1: &[u8] = include_bytes!("../../tests/frozen/models/1.1/records.model");

/// It has few samples, so that it loads quickly.
static VERSION_2: LazyLock<Model> = LazyLock::new(|| {
    let samples = Vec::from_iter((0..12).map(|number| format!("GET /api/v1/items/{number} 200")));
    Model::train_with_repeats(&samples, Model::DEFAULT_MAX_SIZE).unwrap()
});

#[derive(Arbitrary, Debug)]
pub enum ModelFile<'a> {
    Any {
        version: u8,
        body: &'a [u8],
    },
    /// A trained model, with some bytes changed.
    Changed {
        has_samples: bool,
        changes: Changes,
    },
    /// Version 2, with the sizes of its fields right.
    Samples {
        order: u8,
        codes: Option<&'a [u8]>,
        blocks: Vec<&'a [u8]>,
    },
}

impl ModelFile<'_> {
    pub fn bytes(&self) -> Vec<u8> {
        let (version, body) = match self {
            Self::Any { version, body } => (1 + version % 3, body.to_vec()),
            Self::Changed { has_samples, changes } => {
                let file = if *has_samples { VERSION_2.save() } else { VERSION_1 };
                let mut body = file[9..file.len() - 4].to_vec();
                apply(changes, &mut body);
                (file[4], body)
            }
            Self::Samples { order, codes, blocks } => {
                let codes = codes.map_or(Vec::new(), |body| in_envelope(b"\x89DHM", 1, body));
                let mut body =
                    [&[0, 0, order % 5], &(codes.len() as u32).to_le_bytes()[..], &codes].concat();
                for block in blocks {
                    body.extend((block.len() as u16).to_le_bytes().iter().chain(*block));
                }
                (2, body)
            }
        };
        in_envelope(b"\x89DHM", version, &body)
    }
}
