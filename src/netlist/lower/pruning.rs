//! Which instances to leave out of a very large hierarchy.
//!
//! Each parent is lowered with all that is below it, so the top of a processor would repeat the work of every part.
//! Small children tell most about their parent's logic, and stay whole. Large ones share what is left of an allowance.

use rustc_hash::FxHashMap;

use super::LowerOptions;
use super::memory::WHOLE_BITS;
use super::operators::WIDEST_FACTOR;
use crate::yosys::rtlil::{Cell, Design, Module};

pub const UNLIMITED: usize = usize::MAX;
/// A child of up to this share of the allowance is small.
const SHARE_OF_SMALL_CHILD: usize = 16;
const GATES_PER_STORED_BIT: usize = 6;
/// Times the square of its width. Its operands are mostly half as wide.
const GATES_OF_PRODUCT: usize = 2;
/// That of two factors of the largest size that gets gates.
const WIDEST_PRODUCT: usize = 2 * WIDEST_FACTOR;

/// Rough numbers of gates, by the name of the module.
pub struct Sizes<'d> {
    design: &'d Design,
    options: &'d LowerOptions,
    known: FxHashMap<&'d str, Size>,
}

#[derive(Clone, Copy, Default)]
struct Size {
    own: usize,
    with_children: usize,
}

/// What becomes of a child.
#[derive(Clone, Copy)]
pub enum Share {
    /// Its own children may have so many gates.
    Open(usize),
    /// Only its ports are there.
    LeftOut,
}

impl<'d> Sizes<'d> {
    pub fn new(design: &'d Design, options: &'d LowerOptions) -> Sizes<'d> {
        Sizes {
            design,
            options,
            known: FxHashMap::default(),
        }
    }

    /// The shares of the children of `module` that do not fit into `allowance` whole, by the names of their cells.
    pub fn share_out(&mut self, module: &'d Module, allowance: usize) -> FxHashMap<&'d str, Share> {
        let mut shares = FxHashMap::default();
        if allowance == UNLIMITED {
            return shares;
        }
        let size = self.of(module);
        if size.with_children - size.own <= allowance {
            return shares;
        }
        let mut children = self.children(module);
        children.sort_by_key(|(_, size)| size.with_children);
        let mut left = allowance;
        for (done, (cell, size)) in children.iter().enumerate() {
            let fair = left / (children.len() - done);
            let most = fair.max(left.min(allowance / SHARE_OF_SMALL_CHILD));
            if size.own > most {
                shares.insert(&cell.name[..], Share::LeftOut);
                continue;
            }
            if size.with_children > most {
                shares.insert(&cell.name[..], Share::Open(most - size.own));
            }
            left -= size.with_children.min(most);
        }
        shares
    }

    fn of(&mut self, module: &'d Module) -> Size {
        if let Some(&size) = self.known.get(&module.name[..]) {
            return size;
        }
        // A module that instantiates itself ends here.
        self.known.insert(&module.name, Size::default());
        let own = own_gates(module);
        let children = self.children(module).into_iter();
        let add = |sum: usize, (_, size): (_, Size)| sum.saturating_add(size.with_children);
        let with_children = children.fold(own, add);
        self.known.insert(&module.name, Size { own, with_children });
        Size { own, with_children }
    }

    fn children(&mut self, module: &'d Module) -> Vec<(&'d Cell, Size)> {
        let (design, options) = (self.design, self.options);
        let sized = |cell: &'d Cell| Some((cell, self.of(options.opened(design, cell)?)));
        module.cells.iter().filter_map(sized).collect()
    }
}

fn own_gates(module: &Module) -> usize {
    let memories = module.memories.iter();
    let stored = memories.map(|it| it.size.saturating_mul(it.width).min(WHOLE_BITS));
    let is_quadratic = |cell: &&Cell| matches!(&cell.kind[..], "$mul" | "$div" | "$mod");
    let products = module.cells.iter().filter(is_quadratic);
    let products = products.map(|cell| cell.port("Y").len().min(WIDEST_PRODUCT).pow(2));
    module.bit_count() as usize
        + GATES_PER_STORED_BIT * stored.sum::<usize>()
        + GATES_OF_PRODUCT * products.sum::<usize>()
}
