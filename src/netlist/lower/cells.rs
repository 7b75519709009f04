//! Yosys's combinational cells, as its cell library defines them.

use super::flat::Source;
use super::{Lowering, Result, operators, words};
use crate::engine::aig::{Edge, Node};
use crate::yosys::rtlil::{Bit, Cell};

impl Lowering<'_> {
    /// Bitwise cells are built bit by bit, so that a vector may feed its own higher bits.
    pub fn cell_bit(&mut self, id: usize, bit: usize) -> Result<Edge> {
        let (index, cell) = self.flat.cells[id];
        let instance = &self.flat.instances[index];
        let pin = |port: &str| instance.pin(cell, port, bit);
        let operand = |port: &str| instance.global(extended_bit(cell, port, bit));
        let width = cell.port("Y").len();
        match cell.kind.as_str() {
            "$pos" if cell.port("A").len() == width => self.bit(operand("A")),
            "$pos" | "$buf" | "$_BUF_" if operand("A") == Bit::Const(false) => {
                let mut widened = instance.globals(cell.port("A"));
                widened.resize(width.max(bit + 1), Bit::Const(false));
                self.source(self.flat.sources(&widened)[bit])
            }
            "$pos" | "$buf" | "$_BUF_" => self.bit(operand("A")),
            "$not" | "$_NOT_" => Ok(!self.bit(operand("A"))?),
            "$and" | "$or" | "$xor" | "$xnor" | "$_AND_" | "$_OR_" | "$_XOR_" | "$_XNOR_" => {
                let a = self.bit(operand("A"))?;
                let b = self.bit(operand("B"))?;
                let result = match cell.kind.as_str() {
                    "$and" | "$_AND_" => self.aig.and(a, b),
                    "$or" | "$_OR_" => self.aig.or(a, b),
                    "$xor" | "$_XOR_" => self.aig.xor(a, b),
                    _ => !self.aig.xor(a, b),
                };
                Ok(self.instrument_operator(id, &[a, b], width, result))
            }
            "$mux" | "$_MUX_" => {
                let select = self.shared_bit(id, 0)?;
                let source = |port: &str| match pin(port) {
                    Bit::Const(false) if matches!(cell.port(port)[0], Bit::Wire(_)) => {
                        self.flat.sources(&instance.globals(cell.port(port)))[bit]
                    }
                    other => Source::Bit(other),
                };
                self.choose_source(select, source("B"), source("A"))
            }
            "$pmux" => self.parallel_mux_bit(id, bit),
            "$bwmux" => {
                let select = self.bit(pin("S"))?;
                self.choose(select, pin("B"), pin("A"))
            }
            "$tribuf" => {
                let enable = self.bit(instance.pin(cell, "EN", 0))?;
                self.choose(enable, pin("A"), Bit::Unknown)
            }
            "$memrd" | "$memrd_v2" => match self.bit_of_row(id, bit)? {
                Some(value) => Ok(value),
                None => self.shared_bit(id, bit),
            },
            _ => self.shared_bit(id, bit),
        }
    }

    fn shared_bit(&mut self, id: usize, bit: usize) -> Result<Edge> {
        let word = self.shared_word(id)?;
        Ok(word.get(bit).copied().unwrap_or(Edge::FALSE))
    }

    /// The cell does not record the order of its `case` items, so any that is selected may win.
    fn parallel_mux_bit(&mut self, id: usize, bit: usize) -> Result<Edge> {
        let (index, cell) = self.flat.cells[id];
        let instance = &self.flat.instances[index];
        let width = cell.port("Y").len();
        let selects = self.cell_word(id)?;
        let mut some_zero = Edge::FALSE;
        let mut some_one = Edge::FALSE;
        for (item, &select) in selects.iter().enumerate() {
            let value = self.bit(instance.pin(cell, "B", item * width + bit))?;
            let gives_zero = self.aig.and(select, !value);
            let gives_one = self.aig.and(select, value);
            some_zero = self.aig.or(some_zero, gives_zero);
            some_one = self.aig.or(some_one, gives_one);
        }
        let one_wins = self.aig.add_input();
        let zero_wins = self.aig.and(some_zero, !one_wins);
        let chosen = self.aig.and(some_one, !zero_wins);
        let is_selected = self.aig.any(selects);
        let default = self.bit(instance.pin(cell, "A", bit))?;
        Ok(self.aig.mux(is_selected, chosen, default))
    }

    pub(super) fn build_cell_word(&mut self, id: usize) -> Result<Vec<Edge>> {
        let (_, cell) = self.flat.cells[id];
        match cell.kind.as_str() {
            "$mux" | "$pmux" | "$_MUX_" => {
                let selects = self.bits(&self.flat.port(id, "S"))?;
                let instrument = |select| self.instrument_select(id, select);
                Ok(selects.into_iter().map(instrument).collect())
            }
            "$memrd" | "$memrd_v2" | "$mem" | "$mem_v2" => self.memory_reads(id),
            "$bmux" => match self.flat.element_read(id) {
                Some((row, column)) => self.read_port(row, 0, Some(&column)),
                None => self.operator(id),
            },
            "$demux" => self.write_mask(id),
            _ => self.operator(id),
        }
    }

    /// The bits that `table[index].field = ...` writes. Blame may change the index. If it could change each bit,
    /// the circuit would need a multiplexer and an `x` for every other field of every row.
    fn write_mask(&mut self, id: usize) -> Result<Vec<Edge>> {
        let width = self.flat.cells[id].1.port("Y").len();
        let field = self.bits(&self.flat.port(id, "A"))?;
        let mut index = self.bits(&self.flat.port(id, "S"))?;
        for bit in &mut index {
            *bit = self.instrument_operator(id, &[], width, *bit);
        }
        Ok(words::spread(&mut self.aig, &field, &index, width))
    }

    fn operator(&mut self, id: usize) -> Result<Vec<Edge>> {
        let (_, cell) = self.flat.cells[id];
        let a = self.bits(&self.flat.port(id, "A"))?;
        let b = self.bits(&self.flat.port(id, "B"))?;
        let select = self.bits(&self.flat.port(id, "S"))?;
        let mut word = match operators::apply(&mut self.aig, cell, &a, &b, &select) {
            Some(word) => word,
            None => self.unmodelled(id),
        };
        if operators::is_wide_product(cell, &a, &b) {
            let mut gates = word.clone();
            gates.retain(|&bit| matches!(self.aig.node(bit), Node::And(..)));
            let probes = self.probe_all(&gates);
            self.map.storage.products.extend(probes);
        }
        let operands = [a, b].concat();
        let width = word.len();
        for bit in &mut word {
            *bit = self.instrument_operator(id, &operands, width, *bit);
        }
        Ok(word)
    }

    fn unmodelled(&mut self, id: usize) -> Vec<Edge> {
        let (index, cell) = self.flat.cells[id];
        let is_free_by_design = matches!(
            cell.kind.as_str(),
            "$anyseq" | "$anyconst" | "$allseq" | "$allconst" | "$initstate"
        );
        if !is_free_by_design {
            let place = self.flat.instances[index].text.place(&cell.attributes);
            self.notes.insert(format!(
                "the `{}` at {}:{} can give any result",
                cell.kind.trim_matches(['$', '_']),
                place.file,
                place.line
            ));
        }
        self.free_word(cell.port("Y").len().max(cell.port("Q").len()))
    }
}

/// One bit of an operand, which is extended as far as needed.
fn extended_bit(cell: &Cell, port: &str, bit: usize) -> Bit {
    let bits = cell.port(port);
    if let Some(&inside) = bits.get(bit) {
        return inside;
    }
    match bits.last() {
        Some(&sign) if cell.parameters.flag(&format!("{port}_SIGNED")) => sign,
        _ => Bit::Const(false),
    }
}
