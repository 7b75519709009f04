//! Nets that have no driver, several, or a black box among them.

use rustc_hash::FxHashMap;

use super::Lowering;
use super::flat::BoxPin;
use crate::base::source::Location;
use crate::engine::aig::Edge;
use crate::netlist::map::Undriven;
use crate::yosys::SET_ONCE;
use crate::yosys::rtlil::{Direction, Wire, local_name, plain};

/// The position in the map's list of each undriven wire, by its first bit.
pub type UndrivenWires = FxHashMap<u32, usize>;

impl Lowering<'_> {
    pub(super) fn undriven(&mut self, bit: u32) -> Edge {
        let input = self.aig.add_input();
        let (instance, wire) = self.flat.owner(bit);
        if !wire.is_named() || self.flat.box_pins.contains_key(&bit) {
            return input;
        }
        let first = self.flat.instances[instance].base + wire.first_bit;
        let known = self.map.storage.undriven.len();
        let index = *self.undriven_wires.entry(first).or_insert(known);
        if index == known {
            let mut set_once = wire
                .attributes
                .text(SET_ONCE)
                .unwrap_or_default()
                .split(' ');
            let entry = Undriven {
                name: self.flat.name_of(bit),
                location: self.place_of_bit(bit).unwrap_or_default(),
                is_own: instance == 0,
                width: wire.width as usize,
                bits: Default::default(),
                is_set_once: set_once.any(|name| name == local_name(&wire.name)),
                is_switched_off: instance == 0 && self.has_only_idle_assignments(wire),
                idle_connection: (instance == 0)
                    .then(|| self.idle_connection(wire))
                    .flatten(),
                left_open_by: self.place_of_open_input(instance, wire),
                misspelling: None,
            };
            self.map.storage.undriven.push(entry);
        }
        let probe = self.probe(input);
        let position = (bit - first) as usize;
        self.map.storage.undriven[index]
            .bits
            .push((position, probe));
        input
    }

    fn place_of_open_input(&self, instance: usize, wire: &Wire) -> Option<Location> {
        let (top, child) = (self.flat.top(), &self.flat.instances[instance]);
        if child.depth != 1 || wire.port?.1 != Direction::Input {
            return None;
        }
        let name = child.path.strip_suffix('.')?;
        let cell = top.module.cells.iter().find(|it| plain(&it.name) == name)?;
        let is_open = cell.connected_to(wire).is_empty();
        is_open.then(|| top.text.place(&cell.attributes))
    }

    fn has_only_idle_assignments(&self, wire: &Wire) -> bool {
        let source = self.flat.top().text.source();
        let Some(symbol) = source.symbol(&wire.name, &wire.attributes) else {
            return false;
        };
        let arms = Vec::from_iter(source.assignments_to(symbol).map(|it| it.surroundings.arm));
        !arms.is_empty() && arms.iter().all(|&arm| !source.is_live(arm))
    }

    fn idle_connection(&self, wire: &Wire) -> Option<Location> {
        let source = self.flat.top().text.source();
        let symbol = source.symbol(&wire.name, &wire.attributes)?;
        let mut first = None;
        for instance in &source.syntax().instances {
            for (_, value) in &instance.connections {
                if source.syntax().root_of(value) != Some(symbol) {
                    continue;
                }
                if source.is_live(instance.surroundings.arm) {
                    return None;
                }
                first.get_or_insert(&value.extent);
            }
        }
        Some(source.locate(first?))
    }

    pub(super) fn contended(&mut self, bit: u32) -> Edge {
        let name = self.flat.name_of(bit);
        self.notes
            .insert(format!("`{name}` has several drivers: it can be anything"));
        self.aig.add_input()
    }

    /// What a net carries, if its drivers outside the black boxes give it `value`.
    pub(super) fn with_black_boxes(&mut self, bit: u32, value: Edge) -> Edge {
        let Some(&pin) = self.flat.box_pins.get(&bit) else {
            return value;
        };
        if !self.flat.is_driven_inside(bit) {
            return value;
        }
        let (_, wire) = self.flat.owner(bit);
        let boxed = self.aig.add_input();
        if wire.attributes.flag("wor") {
            self.aig.or(value, boxed)
        } else if wire.attributes.flag("wand") {
            self.aig.and(value, boxed)
        } else if pin == BoxPin::Output {
            boxed
        } else {
            // A plain net that has a driver already can only be read by the box.
            value
        }
    }
}
