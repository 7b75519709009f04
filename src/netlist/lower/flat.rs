//! The flattened design: every bit of every instance has one number, and one driver.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::netlist::text::ModuleText;
use crate::yosys::rtlil::{Bit, Cell, Module, Sig, Switch, Values, Wire, plain};

/// Bounds a walk along wires, which may form a ring.
const MAX_WIRES_IN_A_ROW: usize = 1_000;

#[derive(Default)]
pub struct Flat<'d> {
    /// The module itself comes first, and `base` rises.
    pub instances: Vec<Instance<'d>>,
    pub drivers: Vec<Driver>,
    pub cells: Vec<(usize, &'d Cell)>,
    pub arms: Vec<Arm<'d>>,
    pub memories: Vec<FlatMemory<'d>>,
    /// A bit may be given several, in an order that the RTLIL does not keep.
    pub initial_values: FxHashMap<u32, Vec<Bit>>,
    /// The bits that a black box is connected to, other than by a port that is known to be an input.
    pub box_pins: FxHashMap<u32, BoxPin>,
    pub has_black_boxes: bool,
    /// The instances that did not fit.
    pub left_out: Vec<usize>,
    /// Named bits that are wired to a constant.
    pub tied: Vec<u32>,
    pub notes: BTreeSet<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BoxPin {
    /// The direction of the port is not known.
    Unknown,
    Output,
}

#[derive(Clone)]
pub struct Instance<'d> {
    pub module: &'d Module,
    /// Empty, or such as `core.alu.`.
    pub path: String,
    /// 0 for the module itself.
    pub depth: usize,
    pub base: u32,
    pub text: Rc<ModuleText<'d>>,
}

#[derive(Clone, Debug)]
pub enum Driver {
    Free,
    /// An input port of the module itself, or an `inout` at any level.
    Outside,
    Several,
    Copy(Source),
    Cell {
        cell: usize,
        bit: usize,
    },
    /// The last write whose arm is taken wins.
    Process(Vec<Write>),
    Flop(Box<Flop>),
    /// A level-sensitive latch cell.
    Latch {
        enable: Level,
        data: Bit,
    },
    /// An unclocked `always` that sometimes keeps its value; see [`Source::Held`].
    InferredLatch(Source),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Bit(Bit),
    /// What this bit of an inferred latch was a moment ago.
    Held(u32),
    /// A zero that widens the wire which owns this bit.
    Padding(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Write {
    /// `None` outside all switches.
    pub arm: Option<usize>,

    pub source: Source,
}

/// A signal and its active value, or a clock and whether it is the rising edge.
pub type Level = (Bit, bool);

#[derive(Clone, Debug)]
pub struct Flop {
    /// `None` may step at any time.
    pub clock: Option<Level>,
    pub data: Bit,
    /// Applied to `data` in order: under the level, this value instead.
    pub overrides: Vec<(Level, Bit)>,
    /// Asynchronous, under the level. A load of the flip-flop's own output holds it.
    pub loads: Vec<(Level, Bit)>,
}

/// One case of one switch.
pub struct Arm<'d> {
    pub instance: usize,
    pub switch: &'d Switch,
    pub index: usize,
    pub parent: Option<usize>,
    pub previous: Option<usize>,
    /// Whether its label shows that no earlier case matches when it does.
    pub is_exclusive: bool,
}

pub struct FlatMemory<'d> {
    pub instance: usize,
    /// As in the RTLIL.
    pub name: &'d str,
    pub attributes: &'d Values,
    pub width: usize,
    pub size: usize,
    pub offset: i64,
    /// Set if the words of the RTLIL are rows, which have been split into these.
    pub rows: Option<Rows>,
    pub writes: Vec<WritePort>,
    pub contents: Vec<Contents>,
}

#[derive(Clone, Copy)]
pub struct Rows {
    pub count: usize,
    /// The address of the first.
    pub offset: i64,
    pub columns: usize,
    /// Whether the element with the lowest index is at the top of its row.
    pub is_reversed: bool,
}

/// One element of a row.
#[derive(Clone)]
pub struct Column {
    pub select: Sig,
    /// The value of `select` for the element at the bottom.
    pub first: usize,
}

/// Initial values for one word of a memory, or for several in a row.
pub struct Contents {
    /// The highest wins.
    pub priority: u64,
    /// Whether `priority` is true. `read_verilog` puts a `$readmemh` first, wherever it stands.
    pub is_ordered: bool,
    pub first_address: Sig,
    pub data: Sig,
    /// The bits of each word that are set; empty for all.
    pub mask: Sig,
}

#[derive(Clone)]
pub struct WritePort {
    pub clock: Option<Level>,
    /// Within a group a later port wins; between groups either may.
    pub group: usize,
    pub address: Sig,
    pub data: Sig,
    pub enable: Sig,
    /// Under each of these it writes nothing, as under an asynchronous reset of its block.
    pub blockers: Vec<Level>,
    /// Set if `address` is that of a row.
    pub column: Option<Column>,
}

impl Flop {
    /// A register that every reset branch leaves alone only stops while a reset is held.
    pub fn simplify_holds(&mut self, output: Bit) {
        if self.loads.iter().all(|&(_, value)| value == output) {
            self.overrides.append(&mut self.loads);
        }
    }
}

impl Instance<'_> {
    pub fn global(&self, bit: Bit) -> Bit {
        match bit {
            Bit::Wire(local) => Bit::Wire(self.base + local),
            constant => constant,
        }
    }

    pub fn globals(&self, bits: &[Bit]) -> Sig {
        bits.iter().map(|&bit| self.global(bit)).collect()
    }

    /// One bit of a cell's port; `x` if it is missing.
    pub fn pin(&self, cell: &Cell, port: &str, index: usize) -> Bit {
        cell.port(port)
            .get(index)
            .map_or(Bit::Unknown, |&bit| self.global(bit))
    }

    pub fn level(&self, cell: &Cell, port: &str, index: usize) -> Level {
        (
            self.pin(cell, port, index),
            cell.parameters.flag(&format!("{port}_POLARITY")),
        )
    }
}

impl<'d> Flat<'d> {
    pub fn top(&self) -> &Instance<'d> {
        &self.instances[0]
    }

    /// The instance and the wire that a bit belongs to.
    pub fn owner(&self, bit: u32) -> (usize, &'d Wire) {
        let index = self
            .instances
            .partition_point(|instance| instance.base <= bit)
            - 1;
        let instance = &self.instances[index];
        (index, instance.module.wire_of(bit - instance.base))
    }

    pub fn name_of(&self, bit: u32) -> String {
        let (instance, wire) = self.owner(bit);
        format!("{}{}", self.instances[instance].path, plain(&wire.name))
    }

    pub fn driver(&self, bit: Bit) -> Option<&Driver> {
        match bit {
            Bit::Wire(bit) => Some(&self.drivers[bit as usize]),
            _ => None,
        }
    }

    /// What a port of a cell is connected to.
    pub fn port(&self, id: usize, name: &str) -> Sig {
        let (instance, cell) = self.cells[id];
        self.instances[instance].globals(cell.port(name))
    }

    /// Whether something in the flattened design drives the bit.
    pub fn is_driven_inside(&self, bit: u32) -> bool {
        !matches!(self.drivers[bit as usize], Driver::Free | Driver::Outside)
    }

    pub fn drive(&mut self, target: Bit, driver: Driver) {
        let Bit::Wire(bit) = target else { return };
        let slot = &mut self.drivers[bit as usize];
        *slot = match slot {
            Driver::Free => driver,
            Driver::Outside => Driver::Outside,
            _ => Driver::Several,
        };
    }

    /// Marks the zeros that widen a whole named wire.
    pub fn sources(&self, values: &[Bit]) -> Vec<Source> {
        let mut sources: Vec<Source> = values.iter().copied().map(Source::Bit).collect();
        let top = values.iter().rposition(|&bit| bit != Bit::Const(false));
        let width = top.map_or(0, |top| top + 1);
        if let Some(&Bit::Wire(first)) = values.first()
            && width < values.len()
        {
            let (_, wire) = self.owner(first);
            let whole = (first..first + wire.width).map(Bit::Wire);
            if wire.is_named() && whole.eq(values[..width].iter().copied()) {
                sources[width..].fill(Source::Padding(first));
            }
        }
        sources
    }

    /// The constant that a bit is wired to.
    pub fn constant(&self, bit: Bit) -> Option<bool> {
        let (origin, is_plain) = self.origin((bit, true));
        match (origin, self.driver(origin)) {
            (Bit::Const(value), _) | (_, Some(&Driver::Copy(Source::Bit(Bit::Const(value))))) => {
                Some(value == is_plain)
            }
            _ => None,
        }
    }

    /// Whether a bit is the top one of a signed wire or of a signed operator's result, or a copy.
    pub fn may_be_sign(&self, mut bit: Bit) -> bool {
        for _ in 0..MAX_WIRES_IN_A_ROW {
            let Bit::Wire(index) = bit else { break };
            let (instance, wire) = self.owner(index);
            let is_top = index + 1 == self.instances[instance].base + wire.bits().end;
            bit = match &self.drivers[index as usize] {
                _ if wire.is_named() => return is_top && wire.signed,
                &Driver::Copy(Source::Bit(from)) => from,
                // `read_verilog` gives an index to a temporary, and `x` on the other paths.
                Driver::Process(writes) => {
                    let mut copied = writes.iter().filter_map(|write| match write.source {
                        Source::Bit(from @ Bit::Wire(_)) => Some(from),
                        _ => None,
                    });
                    copied.next_back().unwrap_or(Bit::Unknown)
                }
                &Driver::Cell { cell, .. } => {
                    let parameters = &self.cells[cell].1.parameters;
                    return is_top && (wire.signed || parameters.flag("A_SIGNED"));
                }
                _ => break,
            };
        }
        false
    }

    /// Whether a signal comes straight from a port of the module, inverted or not.
    pub fn is_port(&self, bit: Bit) -> bool {
        let (origin, _) = self.origin((bit, true));
        matches!(self.driver(origin), Some(Driver::Outside))
    }

    /// Follows wires and inverters back to where a signal is made.
    pub fn origin(&self, mut level: Level) -> Level {
        for _ in 0..MAX_WIRES_IN_A_ROW {
            level = match self.driver(level.0) {
                Some(&Driver::Copy(Source::Bit(from @ Bit::Wire(_)))) => (from, level.1),
                Some(&Driver::Cell { cell, bit: 0 }) => {
                    let (instance, cell) = self.cells[cell];
                    let input = self.instances[instance].pin(cell, "A", 0);
                    match cell.kind.as_str() {
                        "$not" | "$logic_not" if cell.port("A").len() == 1 => (input, !level.1),
                        "$buf" | "$pos" => (input, level.1),
                        _ => break,
                    }
                }
                _ => break,
            };
        }
        level
    }
}
