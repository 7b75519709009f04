//! Flip-flops, level latches and clock domains.
//!
//! Each domain steps under an input of its own; the model ties that to 1 where one clock explains
//! everything. A latch's next state is built later than its output, which is what ends the recursion.

use rustc_hash::FxHashMap;

use super::flat::{Driver, Flop, Instance, Level};
use super::{Lowering, Result};
use crate::engine::aig::Edge;
use crate::netlist::map::Clock;
use crate::yosys::rtlil::{Bit, Cell};

#[derive(Default)]
pub struct Storage {
    /// The latch of each stored bit.
    pub states: FxHashMap<u32, Edge>,
    pub unfinished: Vec<Unfinished>,
    steps: FxHashMap<Level, Edge>,
}

pub enum Unfinished {
    Bit(u32),
    Memory(usize),
    /// The signal of the clock at this position in the map, which is no port.
    Clock(usize, Bit),
}

/// The driver for one bit of a flip-flop or latch cell.
pub fn cell_driver(instance: &Instance, cell: &Cell, bit: usize) -> Option<Driver> {
    let pin = |port: &str| instance.pin(cell, port, bit);
    let level = |port: &str| instance.level(cell, port, 0);
    let value = |name: &str| {
        cell.parameters
            .bits(name)
            .get(bit)
            .copied()
            .unwrap_or(Bit::Unknown)
    };
    let kind = cell.kind.as_str();
    let loads = match kind {
        "$dlatch" => {
            return Some(Driver::Latch {
                enable: level("EN"),
                data: pin("D"),
            });
        }
        "$ff" | "$dff" | "$dffe" | "$sdff" | "$sdffe" | "$sdffce" => Vec::new(),
        "$adff" | "$adffe" => vec![(level("ARST"), value("ARST_VALUE"))],
        "$aldff" | "$aldffe" => vec![(level("ALOAD"), pin("AD"))],
        "$dffsr" | "$dffsre" => {
            vec![
                (instance.level(cell, "SET", bit), Bit::Const(true)),
                (instance.level(cell, "CLR", bit), Bit::Const(false)),
            ]
        }
        _ => return None,
    };
    let mut overrides = Vec::new();
    if !cell.port("EN").is_empty() {
        let (enable, is_high) = level("EN");
        overrides.push(((enable, !is_high), pin("Q")));
    }
    if !cell.port("SRST").is_empty() {
        // Only in this cell does the enable rule over the reset.
        let position = if kind == "$sdffce" {
            0
        } else {
            overrides.len()
        };
        overrides.insert(position, (level("SRST"), value("SRST_VALUE")));
    }
    let mut flop = Flop {
        clock: if kind == "$ff" {
            None
        } else {
            Some(level("CLK"))
        },
        data: pin("D"),
        overrides,
        loads,
    };
    flop.simplify_holds(pin("Q"));
    Some(Driver::Flop(Box::new(flop)))
}

impl Lowering<'_> {
    /// The latch that stores `bit`.
    pub fn state(&mut self, bit: u32) -> Edge {
        if let Some(&state) = self.storage.states.get(&bit) {
            return state;
        }
        let state = self.aig.add_latch(Some(false));
        self.storage.states.insert(bit, state);
        self.storage.unfinished.push(Unfinished::Bit(bit));
        state
    }

    /// A reset shows at once. It is applied here only if no logic can lie on that path; any other
    /// asynchronous load takes one cycle, in which every clock is free to stand still.
    pub fn flop_output(&mut self, bit: u32, flop: &Flop) -> Result<Edge> {
        let state = self.state(bit);
        if let [(level, value)] = flop.loads[..]
            && let Some(value) = self.flat.constant(value)
            && self.flat.is_port(level.0)
        {
            let is_reset = self.is_active(level)?;
            return Ok(self.aig.mux(is_reset, Edge::constant(value), state));
        }
        self.map.storage.is_asynchronous |= !flop.loads.is_empty();
        Ok(state)
    }

    /// Whether the domain of `clock` steps in this cycle.
    pub fn step(&mut self, clock: Option<Level>) -> Edge {
        self.map.storage.is_asynchronous |= clock.is_none();
        let Some(origin) = clock.map(|clock| self.flat.origin(clock)) else {
            return self.aig.add_input();
        };
        if let Some(&step) = self.storage.steps.get(&origin) {
            return step;
        }
        let step = self.aig.add_input();
        self.storage.steps.insert(origin, step);
        let name = if let Bit::Wire(bit) = origin.0 {
            self.flat.name_of(bit)
        } else {
            "a constant".into()
        };
        if !self.flat.is_port(origin.0) {
            let position = self.map.storage.clocks.len();
            self.storage
                .unfinished
                .push(Unfinished::Clock(position, origin.0));
        }
        let clock = Clock {
            name,
            is_rising: origin.1,
            step: self.probe(step),
            derived: None,
        };
        self.map.storage.clocks.push(clock);
        step
    }

    /// `None` stands for any value.
    pub fn set_initial(&mut self, state: Edge, value: Option<bool>) {
        if let Some(latch) = self.aig.latch_index(state) {
            self.aig.set_init(latch, value);
            let probe = self.probe(state);
            self.map.storage.initialised.push(probe);
        }
    }

    /// The value of a bit in an `initial` block, if it is a constant whatever the overrides do.
    pub fn initial_constant(&mut self, bit: Bit) -> Result<Option<bool>> {
        if let Some(value) = self.flat.constant(bit) {
            return Ok(Some(value));
        }
        let value = self.bit(bit)?;
        if value.as_constant().is_some() {
            return Ok(value.as_constant());
        }
        Ok(self.without_overrides(&[value])[0].as_constant())
    }

    pub fn set_next(&mut self, state: Edge, next: Edge) {
        if let Some(latch) = self.aig.latch_index(state) {
            self.aig.set_next(latch, next);
        }
    }

    /// Builds the next state of every latch so far, and of those that this brings in.
    pub fn finish_storage(&mut self) -> Result<()> {
        while let Some(unfinished) = self.storage.unfinished.pop() {
            match unfinished {
                Unfinished::Bit(bit) => self.finish_bit(bit)?,
                Unfinished::Memory(memory) => self.finish_memory(memory)?,
                Unfinished::Clock(position, bit) => {
                    let signal = self.bit(bit)?;
                    self.map.storage.clocks[position].derived = Some(self.probe(signal));
                }
            }
        }
        Ok(())
    }

    fn finish_bit(&mut self, bit: u32) -> Result<()> {
        let state = self.state(bit);
        if let Some(sources) = self.flat.initial_values.get(&bit) {
            let mut values = Vec::new();
            for &source in sources {
                values.push(self.initial_constant(source)?);
            }
            values.dedup();
            self.set_initial(state, if values.len() == 1 { values[0] } else { None });
        }
        let next = match &self.flat.drivers[bit as usize] {
            Driver::Flop(flop) => self.flop_next(bit, flop, state)?,
            _ => {
                let probe = self.probe(state);
                self.map.storage.level_latches.push(probe);
                self.bit(Bit::Wire(bit))?
            }
        };
        self.set_next(state, next);
        Ok(())
    }

    fn flop_next(&mut self, bit: u32, flop: &Flop, state: Edge) -> Result<Edge> {
        let mut data = self.bit(flop.data)?;
        for &(level, value) in &flop.overrides {
            let is_active = self.is_active(level)?;
            let value = self.bit(value)?;
            data = self.aig.mux(is_active, value, data);
        }
        let data = self.instrument_stored(bit, data);
        let step = self.step(flop.clock);
        let clocked = self.aig.mux(step, data, state);
        let Some((is_loaded, loaded)) = self.asynchronous_load(flop)? else {
            return Ok(clocked);
        };
        let constant = |load: &(Level, Bit)| self.flat.constant(load.1);
        let first = constant(&flop.loads[0]);
        if first.is_some() && flop.loads.iter().all(|load| constant(load) == first) {
            return Ok(self.aig.mux(is_loaded, loaded, clocked));
        }
        // Hardware follows a load at all times, but a simulator only at the edges in the block's
        // event list: not when the loaded value changes, nor when one of two resets ends.
        let follows = self.aig.add_input();
        let acts = self.aig.or(step, follows);
        let loaded = self.aig.mux(acts, loaded, state);
        Ok(self.aig.mux(is_loaded, loaded, clocked))
    }

    /// Whether any load is active, and its value. The RTLIL does not record the priority between
    /// two, so either may win.
    fn asynchronous_load(&mut self, flop: &Flop) -> Result<Option<(Edge, Edge)>> {
        let mut so_far: Option<(Edge, Edge)> = None;
        for &(level, value) in &flop.loads {
            let is_active = self.is_active(level)?;
            let value = self.bit(value)?;
            let probe = self.probe(is_active);
            if !self.map.storage.async_resets.contains(&probe) {
                self.map.storage.async_resets.push(probe);
            }
            let Some((is_earlier_active, earlier)) = so_far else {
                so_far = Some((is_active, value));
                continue;
            };
            let yields = self.aig.add_input();
            let loses = self.aig.and(is_earlier_active, yields);
            let wins = self.aig.and(is_active, !loses);
            let is_either_active = self.aig.or(is_earlier_active, is_active);
            so_far = Some((is_either_active, self.aig.mux(wins, value, earlier)));
        }
        Ok(so_far)
    }
}
