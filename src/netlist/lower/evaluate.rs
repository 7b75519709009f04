//! The value of a bit, built when it is first asked for.

use super::arms::ArmValue;
use super::flat::{Driver, Flat, Level, Source};
use super::stack::with_stack;
use super::{LowerError, Lowering, Result};
use crate::engine::aig::Edge;
use crate::yosys::rtlil::Bit;

const MAX_GATES: usize = 20_000_000;
const MAX_PATH: usize = 50_000;

pub struct Values {
    bits: Vec<Progress<Edge>>,
    cells: Vec<Progress<Vec<Edge>>>,
    pub(super) arms: Vec<Option<ArmValue>>,
    /// The bits being evaluated, outermost first.
    pub(super) path: Vec<u32>,
}

#[derive(Clone)]
enum Progress<T> {
    New,
    /// Being evaluated, since the path had this length.
    Open(u32),
    Done(T),
}

impl Values {
    pub fn new(flat: &Flat) -> Values {
        Values {
            bits: vec![Progress::New; flat.drivers.len()],
            cells: vec![Progress::New; flat.cells.len()],
            arms: vec![None; flat.arms.len()],
            path: Vec::new(),
        }
    }
}

impl Lowering<'_> {
    pub fn bit(&mut self, bit: Bit) -> Result<Edge> {
        match bit {
            Bit::Const(value) => Ok(Edge::constant(value)),
            Bit::Unknown | Bit::Wildcard => Ok(self.unknown()),
            Bit::Wire(index) => self.wire_bit(index),
        }
    }

    pub fn bits(&mut self, bits: &[Bit]) -> Result<Vec<Edge>> {
        bits.iter().map(|&bit| self.bit(bit)).collect()
    }

    pub fn is_active(&mut self, (bit, active): Level) -> Result<Edge> {
        Ok(self.bit(bit)?.equals(active))
    }

    /// A multiplexer that does not look at an input which its select rules out.
    pub fn choose(&mut self, select: Edge, then: Bit, otherwise: Bit) -> Result<Edge> {
        self.choose_source(select, Source::Bit(then), Source::Bit(otherwise))
    }

    pub fn choose_source(&mut self, select: Edge, then: Source, otherwise: Source) -> Result<Edge> {
        if let Some(value) = select.as_constant() {
            return self.source(if value { then } else { otherwise });
        }
        let then = self.source(then)?;
        let otherwise = self.source(otherwise)?;
        Ok(self.aig.mux(select, then, otherwise))
    }

    pub fn source(&mut self, source: Source) -> Result<Edge> {
        match source {
            Source::Bit(bit) => self.bit(bit),
            Source::Held(bit) => Ok(self.state(bit)),
            Source::Padding(bit) => Ok(self.padding(bit)),
        }
    }

    /// What all bits of a cell share: its result, or for a multiplexer its selects.
    pub fn cell_word(&mut self, id: usize) -> Result<Vec<Edge>> {
        Ok(self.shared_word(id)?.to_vec())
    }

    pub(super) fn shared_word(&mut self, id: usize) -> Result<&[Edge]> {
        if matches!(self.values.cells[id], Progress::New) {
            let depth = self.values.path.len().saturating_sub(1);
            self.values.cells[id] = Progress::Open(depth as u32);
            self.values.cells[id] = Progress::Done(self.build_cell_word(id)?);
        }
        match &self.values.cells[id] {
            Progress::Done(word) => Ok(word),
            Progress::New | Progress::Open(_) => Ok(&[]),
        }
    }

    fn unknown(&mut self) -> Edge {
        let unknown = self.aig.add_input();
        let probe = self.probe(unknown);
        self.map.storage.unknowns.push(probe);
        unknown
    }

    fn wire_bit(&mut self, index: u32) -> Result<Edge> {
        match self.values.bits[index as usize] {
            Progress::Done(edge) => return Ok(edge),
            Progress::Open(depth) => return Ok(self.stand_in(index, depth as usize)),
            Progress::New => self.check_limits()?,
        }
        if let Driver::Cell { cell, .. } = self.flat.drivers[index as usize]
            && let Progress::Open(depth) = self.values.cells[cell]
        {
            return Ok(self.stand_in(index, depth as usize));
        }
        self.values.bits[index as usize] = Progress::Open(self.values.path.len() as u32);
        self.values.path.push(index);
        let edge = with_stack(|| self.driven(index))?;
        let edge = self.with_black_boxes(index, edge);
        self.values.path.pop();
        self.values.bits[index as usize] = Progress::Done(edge);
        Ok(edge)
    }

    fn driven(&mut self, index: u32) -> Result<Edge> {
        let value = match &self.flat.drivers[index as usize] {
            Driver::Free => self.undriven(index),
            Driver::Outside => return Ok(self.aig.add_input()),
            Driver::Several => self.contended(index),
            &Driver::Copy(source) | &Driver::InferredLatch(source) => self.source(source)?,
            &Driver::Cell { cell, bit } => self.cell_bit(cell, bit)?,
            Driver::Process(writes) => self.last_write(index, writes)?,
            Driver::Flop(flop) => return self.flop_output(index, flop),
            &Driver::Latch { enable, data } => {
                let enable = self.is_active(enable)?;
                let data = self.bit(data)?;
                let held = self.state(index);
                self.aig.mux(enable, data, held)
            }
        };
        Ok(self.instrument_bit(index, value))
    }

    pub fn check_limits(&self) -> Result<()> {
        if self.aig.nodes().len() > MAX_GATES || self.values.path.len() > MAX_PATH {
            return Err(LowerError::TooLarge(format!(
                "the limits are {MAX_GATES} gates, and {MAX_PATH} signals on one path"
            )));
        }
        if self.stop.is_requested() {
            return Err(LowerError::Stopped);
        }
        Ok(())
    }
}
