//! Walks the hierarchy, and records what drives each bit.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::flat::{BoxPin, Driver, Flat, Instance};
use super::pruning::{Share, Sizes, UNLIMITED};
use super::{LowerError, LowerOptions, Result, storage};
use crate::base::source::Sources;
use crate::netlist::text::ModuleText;
use crate::yosys::rtlil::{Bit, Cell, Design, Direction, Module, Wire, plain};

const MAX_BITS: usize = 20_000_000;
const MAX_INSTANCES: usize = 200_000;
const MAX_DEPTH: usize = 200;
/// A wire this wide with a value of its own is a named constant rather than a tie-off.
pub const MIN_CONSTANT_WIDTH: usize = 8;

pub fn flatten<'d>(
    design: &'d Design,
    top: &'d Module,
    sources: &'d Sources,
    options: &'d LowerOptions,
) -> Result<Flat<'d>> {
    let mut flattener = Flattener {
        design,
        sources,
        options,
        texts: FxHashMap::default(),
        sizes: Sizes::new(design, options),
        flat: Flat::default(),
    };
    let allowance = options.most_gates_of_children.unwrap_or(UNLIMITED);
    flattener.instantiate(top, String::new(), 0, Share::Open(allowance))?;
    flattener.flat.split_rows();
    Ok(flattener.flat)
}

impl LowerOptions {
    /// The module that a cell instantiates, unless that is a black box.
    pub(super) fn opened<'d>(&self, design: &'d Design, cell: &Cell) -> Option<&'d Module> {
        // An instance that still has parameters was not elaborated with them.
        if !cell.parameters.is_empty() {
            return None;
        }
        let module = design.module(&cell.kind)?;
        let is_listed = self.black_boxes.iter().any(|it| it == module.source_name());
        (!is_listed && !module.attributes.flag("blackbox")).then_some(module)
    }
}

struct Flattener<'d> {
    design: &'d Design,
    sources: &'d Sources,
    options: &'d LowerOptions,
    texts: FxHashMap<&'d str, Rc<ModuleText<'d>>>,
    sizes: Sizes<'d>,
    flat: Flat<'d>,
}

impl<'d> Flattener<'d> {
    fn instantiate(
        &mut self,
        module: &'d Module,
        path: String,
        depth: usize,
        share: Share,
    ) -> Result<Instance<'d>> {
        let index = self.flat.instances.len();
        let base = self.flat.drivers.len();
        let end = base + module.bit_count() as usize;
        if end > MAX_BITS || index > MAX_INSTANCES || depth > MAX_DEPTH {
            let limits = format!(
                "the limits are {MAX_BITS} signal bits, {MAX_INSTANCES} instances and {MAX_DEPTH} levels"
            );
            return Err(LowerError::TooLarge(limits));
        }
        let text = self
            .texts
            .entry(&module.name)
            .or_insert_with(|| Rc::new(ModuleText::new(module, self.sources)));
        let instance = Instance {
            module,
            path,
            depth,
            base: base as u32,
            text: Rc::clone(text),
        };
        self.flat.instances.push(instance.clone());
        self.flat.drivers.resize(end, Driver::Free);

        for wire in &module.wires {
            let direction = wire.port.map(|(_, direction)| direction);
            if direction == Some(Direction::InOut)
                || depth == 0 && direction == Some(Direction::Input)
            {
                for bit in wire.bits() {
                    self.flat.drivers[base + bit as usize] = Driver::Outside;
                }
            }
        }
        let Share::Open(allowance) = share else {
            self.flat.leave_out(index);
            return Ok(instance);
        };
        let shares = self.sizes.share_out(module, allowance);
        self.flat.add_memories(index);
        for connection in &module.connections {
            self.flat.connect(
                &instance.globals(&connection.target),
                &instance.globals(&connection.value),
            );
        }
        for process in &module.processes {
            self.flat.add_process(index, process);
        }
        self.flat.release_own_defaults(&instance);
        let mut cells: Vec<&Cell> = module.cells.iter().collect();
        // The priorities of a memory's write ports refer to their numbers.
        cells.sort_by_key(|cell| cell.parameters.number("PORTID"));
        for cell in cells {
            if cell.kind.starts_with('$') && self.design.module(&cell.kind).is_none() {
                self.add_builtin(index, cell);
            } else {
                let share = shares.get(&cell.name[..]).copied();
                self.add_child(&instance, cell, share.unwrap_or(Share::Open(UNLIMITED)))?;
            }
        }
        self.add_initial_attributes(&instance);
        Ok(instance)
    }

    fn add_child(&mut self, parent: &Instance<'d>, cell: &'d Cell, share: Share) -> Result<()> {
        let Some(module) = self.options.opened(self.design, cell) else {
            let found = self.design.module(&cell.kind);
            let name = found.map_or(plain(&cell.kind), Module::source_name);
            self.flat.notes.insert(format!(
                "`{name}` is a black box: its outputs can do anything"
            ));
            self.flat.add_black_box(parent, cell, found);
            return Ok(());
        };
        let child = self.instantiate(
            module,
            format!("{}{}.", parent.path, plain(&cell.name)),
            parent.depth + 1,
            share,
        )?;
        for wire in &module.wires {
            let Some((_, direction)) = wire.port else {
                continue;
            };
            let outer = parent.globals(cell.connected_to(wire));
            let inner: Vec<Bit> = wire.bits().map(|bit| Bit::Wire(child.base + bit)).collect();
            match direction {
                Direction::Input => self.flat.connect(&inner, &outer),
                Direction::Output => self.flat.connect(&outer, &inner),
                Direction::InOut => {
                    for &bit in &outer {
                        self.flat.drive(bit, Driver::Outside);
                    }
                }
            }
        }
        Ok(())
    }

    fn add_builtin(&mut self, index: usize, cell: &'d Cell) {
        let instance = self.flat.instances[index].clone();
        let id = self.flat.cells.len();
        self.flat.cells.push((index, cell));
        self.flat.add_memory_cell(index, cell);
        let output = match cell.kind.as_str() {
            "$memrd" | "$memrd_v2" => "DATA",
            "$mem" | "$mem_v2" => "RD_DATA",
            _ if cell.port("Q").is_empty() => "Y",
            _ => "Q",
        };
        for (bit, &target) in cell.port(output).iter().enumerate() {
            let driver = storage::cell_driver(&instance, cell, bit)
                .unwrap_or(Driver::Cell { cell: id, bit });
            self.flat.drive(instance.global(target), driver);
        }
    }

    /// After `proc`, an initial value is an attribute of the register or of another name for it.
    fn add_initial_attributes(&mut self, instance: &Instance) {
        for wire in &instance.module.wires {
            for (bit, &value) in wire.bits().zip(wire.attributes.bits("init")) {
                if matches!(value, Bit::Const(_))
                    && let (Bit::Wire(origin), true) =
                        self.flat.origin((Bit::Wire(instance.base + bit), true))
                {
                    let values = self.flat.initial_values.entry(origin).or_default();
                    values.push(value);
                }
            }
        }
    }
}

impl Flat<'_> {
    fn connect(&mut self, targets: &[Bit], values: &[Bit]) {
        let is_constant = values.iter().all(|bit| matches!(bit, Bit::Const(_)));
        let is_plain = values.len() < MIN_CONSTANT_WIDTH || !values.contains(&Bit::Const(true));
        for (&target, source) in targets.iter().zip(self.sources(values)) {
            self.drive(target, Driver::Copy(source));
            if is_constant && let Bit::Wire(bit) = target {
                let (_, wire) = self.owner(bit);
                if wire.is_named() && (is_plain || wire.port.is_some()) {
                    self.tied.push(bit);
                }
            }
        }
    }

    /// It keeps its ports, so that what is known of its connections still holds.
    fn leave_out(&mut self, index: usize) {
        self.has_black_boxes = true;
        self.left_out.push(index);
        let instance = &self.instances[index];
        let outputs = instance.module.ports(Direction::Output);
        for bit in outputs.flat_map(Wire::bits) {
            self.box_pins.insert(instance.base + bit, BoxPin::Output);
        }
    }

    /// `declaration` is the box's module, if its ports are known.
    fn add_black_box(&mut self, parent: &Instance, cell: &Cell, declaration: Option<&Module>) {
        self.has_black_boxes = true;
        for (port, bits) in &cell.ports {
            let pin = match declaration.and_then(|module| direction_of(module, port)) {
                Some(Direction::Input) => continue,
                Some(Direction::Output | Direction::InOut) => BoxPin::Output,
                None => BoxPin::Unknown,
            };
            for &bit in bits {
                if let Bit::Wire(bit) = parent.global(bit) {
                    let strongest = self.box_pins.entry(bit).or_insert(pin);
                    *strongest = pin.max(*strongest);
                }
            }
        }
    }
}

/// `port` is a name, or a position such as `$2`.
fn direction_of(module: &Module, port: &str) -> Option<Direction> {
    module.wires.iter().find_map(|wire| {
        let (position, direction) = wire.port?;
        let is_meant = plain(&wire.name) == port || format!("${position}") == port;
        is_meant.then_some(direction)
    })
}
