//! Registers behind a multiplier. To ask which values one can hold is to ask for factors.

use rustc_hash::FxHashSet;

use crate::netlist::lower::flat::{Driver, Flat, Source};
use crate::yosys::rtlil::Bit;

/// Whether a bit is a flip-flop that is given a product, and otherwise only constants or its own value.
pub fn stores_only_products(flat: &Flat, bit: u32) -> bool {
    let Driver::Flop(flop) = &flat.drivers[bit as usize] else {
        return false;
    };
    let mut has_product = false;
    let mut seen = FxHashSet::from_iter([bit]);
    let mut pending = vec![Source::Bit(flop.data)];
    while let Some(source) = pending.pop() {
        let Source::Bit(Bit::Wire(from)) = source else {
            continue;
        };
        if !seen.insert(from) {
            continue;
        }
        match &flat.drivers[from as usize] {
            Driver::Copy(source) => pending.push(*source),
            Driver::Process(writes) => pending.extend(writes.iter().map(|write| write.source)),
            Driver::Cell { cell, .. } if flat.cells[*cell].1.kind == "$mul" => has_product = true,
            _ => return false,
        }
    }
    has_product
}
