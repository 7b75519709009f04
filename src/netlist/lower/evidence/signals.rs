//! The named signals of the source map: ports, registers and memory words.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::words::{self, DeclaredWord};
use crate::netlist::lower::flat::Driver;
use crate::netlist::lower::{Lowering, Result};
use crate::netlist::map::{FlatName, FreeAddress, NameId, Signal, SignalId, SignalKind};
use crate::verilog::syntax::{
    Assignment, AssignmentKind, Expr, ExprKind, Layout, Selection, Shape, SymbolId,
};
use crate::yosys::rtlil::{Bit, Direction, Values, Wire, plain};

/// The signals that a wire has become, each with its bits of the wire.
pub type Pieces = Vec<(Range<usize>, SignalId)>;

#[derive(Default)]
pub struct SignalTable {
    /// By the wire's first bit in the flat design.
    pub of_wire: BTreeMap<u32, Pieces>,
    /// The register that each variable is, or gives the next value of.
    pub registers: FxHashMap<SymbolId, SignalId>,
}

/// A name as Verilog wants it: `a+b` is escaped, and a path such as `lane[0].q` is not.
fn verilog_name(name: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_$.[]".contains(c);
    let is_negative_index = name.contains("[-") && name.replace("[-", "[").chars().all(is_plain);
    if (name.chars().all(is_plain) || is_negative_index)
        && !name.starts_with(|c: char| c.is_ascii_digit())
    {
        name.into()
    } else {
        format!("\\{name} ")
    }
}

impl Lowering<'_> {
    pub(super) fn add_ports(&mut self, table: &mut SignalTable) -> Result<()> {
        let wires = self.flat.top().module.wires.iter();
        let mut ports: Vec<&Wire> = wires
            .filter(|wire| wire.port.is_some() && wire.width > 0)
            .collect();
        // The numbers that `read_slang` gives ports depend on what else was in its run.
        let source = self.module_source();
        ports.sort_by_cached_key(|wire| {
            let place = source.extent(&wire.attributes).map(|it| it.start);
            (place, &wire.name)
        });
        for wire in ports {
            self.add_wire(0, wire, table)?;
        }
        Ok(())
    }

    /// A loop variable or a blocking temporary is stored too, but nothing reads what is stored.
    pub(super) fn add_registers(&mut self, table: &mut SignalTable) -> Result<()> {
        let source = self.module_source();
        let is_declared = |wire: &&Wire| {
            let Some(symbol) = source.symbol(&wire.name, &wire.attributes) else {
                return false;
            };
            let mut assignments = source.influences.assignments_to(symbol).iter();
            assignments
                .any(|&id| source.syntax().assignments[id].kind == AssignmentKind::NonBlocking)
        };
        let registers = source
            .module
            .wires
            .iter()
            .filter(|wire| wire.is_named() && self.is_register(0, wire));
        let (declared, blocking): (Vec<&Wire>, Vec<&Wire>) = registers.partition(is_declared);
        for wire in declared {
            self.add_wire(0, wire, table)?;
        }
        for memory in 0..self.flat.memories.len() {
            if self.flat.memories[memory].instance == 0 {
                self.add_memory(memory)?;
            }
        }
        self.finish_storage()?;
        for wire in blocking {
            if wire
                .bits()
                .any(|bit| self.storage.states.contains_key(&bit))
            {
                self.add_wire(0, wire, table)?;
            }
        }
        Ok(())
    }

    /// Only those that the circuit holds already.
    pub(super) fn add_child_registers(&mut self, table: &mut SignalTable) -> Result<()> {
        for (index, instance) in self.flat.instances.iter().enumerate().skip(1) {
            for wire in instance.module.wires.iter().filter(|wire| wire.is_named()) {
                let is_held = wire
                    .bits()
                    .all(|bit| self.storage.states.contains_key(&(instance.base + bit)));
                if is_held && self.is_register(index, wire) {
                    self.add_wire(index, wire, table)?;
                }
            }
        }
        for memory in 0..self.flat.memories.len() {
            if self.flat.memories[memory].instance > 0 && self.words[memory].is_some() {
                self.add_memory(memory)?;
            }
        }
        Ok(())
    }

    pub(super) fn is_register(&self, instance: usize, wire: &Wire) -> bool {
        let base = self.flat.instances[instance].base;
        wire.bits()
            .any(|bit| matches!(self.flat.drivers[(base + bit) as usize], Driver::Flop(_)))
    }

    /// For a wire of the module itself.
    fn shows_register(&self, wire: &Wire) -> bool {
        wire.bits().all(|bit| {
            let (origin, is_upright) = self.flat.origin((Bit::Wire(bit), true));
            is_upright && matches!(self.flat.driver(origin), Some(Driver::Flop(_)))
        })
    }

    pub(super) fn add_wire(
        &mut self,
        index: usize,
        wire: &Wire,
        table: &mut SignalTable,
    ) -> Result<Pieces> {
        let instance = &self.flat.instances[index];
        if let Some(pieces) = table.of_wire.get(&(instance.base + wire.first_bit)) {
            return Ok(pieces.clone());
        }
        let mut bits = Vec::new();
        for bit in wire.bits().map(|bit| instance.base + bit) {
            let visible = self.bit(Bit::Wire(bit))?;
            let is_stored = matches!(self.flat.drivers[bit as usize], Driver::Flop(_));
            bits.push(if is_stored { self.state(bit) } else { visible });
        }
        let direction = if index == 0 {
            wire.port.map(|(_, direction)| direction)
        } else {
            None
        };
        let mut signal = Signal {
            name: format!("{}{}", instance.path, verilog_name(plain(&wire.name))),
            kind: match direction {
                Some(Direction::Input | Direction::InOut) => SignalKind::Input,
                _ if self.is_register(index, wire) => SignalKind::Register,
                _ => SignalKind::Wire,
            },
            bits: self.probe_all(&bits),
            lowest_index: wire.offset
                + if wire.ascending {
                    i64::from(wire.width) - 1
                } else {
                    0
                },
            is_ascending: wire.ascending,
            is_signed: wire.signed,
            is_output: direction == Some(Direction::Output),
            shows_register: direction == Some(Direction::Output) && self.shows_register(wire),
            ..self.declared(index, &wire.name, &wire.attributes)
        };
        // Yosys turns some memories into one register for each word.
        let word = signal
            .name
            .strip_suffix(']')
            .and_then(|name| name.rsplit_once('['));
        let word = word
            .and_then(|(memory, address)| Some((memory.to_owned(), address.parse::<i64>().ok()?)));
        let pieces = match word {
            Some((memory, address)) => {
                signal.memory = Some(memory);
                self.add_memory_word(signal, address, None)
            }
            None => {
                let layout = self.declared_layout(&signal, Some(bits.len()));
                self.add_pieces(signal, layout)
            }
        };
        table
            .of_wire
            .insert(instance.base + wire.first_bit, pieces.clone());
        Ok(pieces)
    }

    fn declared_layout(&self, signal: &Signal, width: Option<usize>) -> Option<Layout> {
        self.module_source()
            .constants
            .layout_of_symbol(SymbolId(signal.declared_as?.0), width)
    }

    fn add_memory(&mut self, id: usize) -> Result<()> {
        let memory = &self.flat.memories[id];
        if memory.writes.is_empty() || memory.width == 0 || !memory.name.starts_with('\\') {
            return Ok(());
        }
        let name = format!(
            "{}{}",
            self.flat.instances[memory.instance].path,
            verilog_name(plain(memory.name))
        );
        let declared = self.declared(memory.instance, memory.name, memory.attributes);
        for word in self.memory_words(id)? {
            let signal = Signal {
                name: format!("{name}[{}]", word.address),
                bits: self.probe_all(&word.bits),
                memory: Some(name.clone()),
                ..declared.clone()
            };
            self.add_memory_word(signal, word.address, memory.size.checked_mul(memory.width));
        }
        if let Some(word) = self.symbolic_word(id)? {
            let range = memory.offset..memory.offset + memory.size as i64;
            let signal = Signal {
                name: format!("{name}[any]"),
                bits: self.probe_all(&word.bits),
                address: Some(FreeAddress {
                    bits: self.probe_all(&word.position),
                    range,
                }),
                memory: Some(name),
                ..declared
            };
            let layout = self.declared_layout(&signal, memory.size.checked_mul(memory.width));
            let addressed =
                layout.and_then(|layout| words::addressed(&layout, memory.offset, memory.width));
            self.add_pieces(signal, addressed.map(|(_, layout)| layout));
        }
        Ok(())
    }

    fn add_memory_word(
        &mut self,
        mut signal: Signal,
        address: i64,
        memory_bits: Option<usize>,
    ) -> Pieces {
        self.drop_assignments_to_other_words(&mut signal, address);
        let layout = self.declared_layout(&signal, memory_bits);
        let Some((suffix, layout)) =
            layout.and_then(|layout| words::addressed(&layout, address, signal.bits.len()))
        else {
            return self.add_pieces(signal, None);
        };
        let name = format!("{}{suffix}", signal.memory.as_deref().unwrap_or_default());
        signal.flat = Some(FlatName {
            name: std::mem::replace(&mut signal.name, name),
            offset: 0,
            width: layout.width,
        });
        self.add_pieces(signal, Some(layout))
    }

    /// If no other is left, they still show where the word was forgotten.
    fn drop_assignments_to_other_words(&self, word: &mut Signal, address: i64) {
        let source = self.module_source();
        let Some(memory) = word.declared_as.map(|it| SymbolId(it.0)) else {
            return;
        };
        if source.syntax().symbols[memory].unpacked.len() != 1 {
            return;
        }
        let may_write_it = |assignment: &&Assignment| {
            let index = first_index(&assignment.target).and_then(|it| source.constants.value(it));
            source.is_live(assignment.surroundings.arm)
                && index.is_none_or(|index| index == address.into())
        };
        let own = source.assignments_to(memory).filter(may_write_it);
        let places = Vec::from_iter(own.map(|it| source.locate(&it.extent)));
        if !places.is_empty() {
            word.assignments = places;
        }
    }

    /// A register that is an array of words becomes a signal for each, like a memory.
    fn add_pieces(&mut self, signal: Signal, layout: Option<Layout>) -> Pieces {
        let first = self.map.signals.len();
        let width = signal.bits.len();
        let Some(layout) = layout else {
            self.map.signals.push(signal);
            return vec![(0..width, SignalId(first))];
        };
        let words = if signal.kind == SignalKind::Register {
            words::words(&layout, self.is_indexed_at_run_time(&signal))
        } else {
            vec![DeclaredWord {
                suffix: String::new(),
                bits: 0..width,
                layout,
            }]
        };
        for word in &words {
            let mut piece = Signal {
                name: format!("{}{}", signal.name, word.suffix),
                bits: signal.bits[word.bits.clone()].to_vec(),
                fields: words::fields(&word.layout),
                is_signed: word.layout.is_signed || signal.is_signed && word.suffix.is_empty(),
                ..signal.clone()
            };
            if let Shape::Bits(bounds) = word.layout.shape {
                piece.lowest_index = bounds.right;
                piece.is_ascending = bounds.is_ascending();
            }
            if !word.suffix.is_empty() {
                let name = signal
                    .flat
                    .as_ref()
                    .map_or(&signal.name, |flat| &flat.name)
                    .clone();
                piece.flat = Some(FlatName {
                    name,
                    offset: word.bits.start,
                    width,
                });
                piece.memory.get_or_insert_with(|| signal.name.clone());
            }
            self.map.signals.push(piece);
        }
        words
            .into_iter()
            .map(|word| word.bits)
            .zip((first..).map(SignalId))
            .collect()
    }

    fn is_indexed_at_run_time(&self, signal: &Signal) -> bool {
        let source = self.module_source();
        source.selections.iter().any(|(expression, _)| {
            let ExprKind::Select(base, selection) = &expression.kind else {
                return false;
            };
            let ExprKind::Name(name) = &base.kind else {
                return false;
            };
            source.syntax().resolve(name).map(|symbol| NameId(symbol.0)) == signal.declared_as
                && selection
                    .operands()
                    .iter()
                    .any(|index| !source.is_constant(index))
        })
    }

    /// A register with its places in the source, but no name or bits yet.
    fn declared(&self, instance: usize, name: &str, attributes: &Values) -> Signal {
        let text = &self.flat.instances[instance].text;
        let mut signal = Signal {
            is_own: instance == 0,
            depth: self.flat.instances[instance].depth,
            declaration: text.locate_or_module(text.declaration(name, attributes)),
            ..Signal::default()
        };
        let source = self.module_source();
        if instance == 0
            && let Some(symbol) = source.symbol(name, attributes)
        {
            signal.declared_as = Some(NameId(symbol.0));
            let assignments = source.assignments_to(symbol);
            let live = assignments.filter(|assignment| source.is_live(assignment.surroundings.arm));
            signal.assignments = live
                .map(|assignment| source.locate(&assignment.extent))
                .collect();
        } else if instance == 0 {
            let mut own = source.assignments_to_member(plain(name));
            signal.sources = source.sources_of(&own);
            // Its declaration is in the interface, which many modules share.
            if let Some(interface) = source.interface_of(name, attributes) {
                own.retain(|it| source.is_live(it.surroundings.arm));
                let mut places = Vec::from_iter(own.iter().map(|it| &it.extent));
                if places.is_empty() {
                    places.push(&interface);
                }
                signal.assignments = places.into_iter().map(|it| source.locate(it)).collect();
            }
        }
        signal
    }
}

/// `i` in `memory[i][3:0]`.
fn first_index(target: &Expr) -> Option<&Expr> {
    let ExprKind::Select(base, selection) = &target.kind else {
        return None;
    };
    match (&base.kind, &**selection) {
        (ExprKind::Name(_), Selection::Index(index)) => Some(index),
        _ => first_index(base),
    }
}
