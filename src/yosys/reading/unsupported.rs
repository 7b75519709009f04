//! What `read_slang` stops at without naming a place.

use std::ops::Range;

use super::items::Item;

#[derive(Clone, Debug)]
pub struct Unsupported {
    pub bytes: Range<usize>,
    pub what: &'static str,
    pub help: &'static str,
}

/// The first that a unit has.
pub fn find(root: Item) -> Option<Unsupported> {
    let found = |item: Option<Item>, what, help| {
        let bytes = item?.bytes();
        Some(Unsupported { bytes, what, help })
    };
    let renamed = root
        .all("modport_simple_port")
        .find(|port| port.has(&["("]));
    // A function may use anything to work out a constant.
    let mut variables = root
        .all("data_declaration")
        .filter(|it| it.within(&["function_declaration"]).is_none());
    let growing = [
        "queue_dimension",
        "associative_dimension",
        "unsized_dimension",
    ];
    let not_bits = variables.find(|it| it.has(&["non_integer_type"]) || it.has(&growing));
    [
        found(
            renamed,
            "a modport that renames or computes a member",
            "give the interface a signal for it, and list that",
        ),
        found(
            root.first("net_alias"),
            "an `alias`",
            "use one name, or an `assign`",
        ),
        found(
            not_bits,
            "a variable that is not made of a fixed number of bits, such as a `real` or a queue",
            "if it is only for simulation, put it and its uses under `ifndef SYNTHESIS",
        ),
    ]
    .into_iter()
    .flatten()
    .next()
}
