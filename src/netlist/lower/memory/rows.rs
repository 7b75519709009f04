//! `read_slang` makes a memory of `data [WAYS][SETS]` whose words are whole rows, and picks the
//! element with a decoder or a multiplexer. Holding even a few such rows of a cache would take
//! gigabytes. So where every write fits that pattern, the memory becomes one of elements, numbered
//! as `read_verilog` numbers them: from 0, with the last index running fastest.

use crate::netlist::lower::flat::{Column, Contents, Driver, Flat, FlatMemory, Rows, WritePort};
use crate::netlist::lower::words;
use crate::verilog::syntax::INTEGER_WIDTH;
use crate::yosys::rtlil::{self, Bit, Cell, Sig};

/// Narrower rows are cheap enough as they are.
const MIN_ROW_WIDTH: usize = 1_024;
const MIN_COLUMNS: usize = 8;

/// The bits of a cell's output that a signal consists of.
struct Slice<'d> {
    id: usize,
    cell: &'d Cell,
    start: usize,
}

impl<'d> Flat<'d> {
    pub fn split_rows(&mut self) {
        for id in 0..self.memories.len() {
            if let Some(split) = self.by_elements(&self.memories[id]) {
                self.memories[id] = split;
            }
        }
    }

    /// If a `$bmux` picks an element from a row of a split memory: the cell that reads the row, and
    /// the column.
    pub fn element_read(&self, id: usize) -> Option<(usize, Column)> {
        let (_, cell) = self.cells[id];
        let choices = self.port(id, "A");
        let start = choices.iter().position(|&bit| bit != Bit::Unknown)?;
        let end = choices.iter().rposition(|&bit| bit != Bit::Unknown)? + 1;
        let row = self.slice(&choices[start..end])?;
        let memory = &self.memories[self.memory_of(self.cells[row.id].0, row.cell)?];
        let fits = cell.port("Y").len() == memory.width
            && end - start == memory.rows?.columns * memory.width
            && start.is_multiple_of(memory.width);
        let column = Column {
            select: self.port(id, "S"),
            first: start / memory.width,
        };
        fits.then_some((row.id, column))
    }

    fn by_elements(&self, memory: &FlatMemory<'d>) -> Option<FlatMemory<'d>> {
        if memory.width < MIN_ROW_WIDTH || memory.size == 0 {
            return None;
        }
        let ports: Vec<WritePort> = memory
            .writes
            .iter()
            .map(|port| self.unmasked(port))
            .collect();
        let decoder = ports.iter().find_map(|port| self.decoder(port))?;
        let width = decoder.cell.port("A").len();
        let rows = Rows {
            count: memory.size,
            offset: memory.offset,
            columns: memory.width.checked_div(width)?,
            is_reversed: self.is_reversed(*self.port(decoder.id, "S").first()?)?,
        };
        if rows.columns < MIN_COLUMNS || rows.columns * width != memory.width {
            return None;
        }
        let mut split = FlatMemory {
            width,
            size: rows.count * rows.columns,
            offset: 0,
            rows: Some(rows),
            writes: Vec::new(),
            contents: Vec::new(),
            ..*memory
        };
        for port in &ports {
            split.writes.push(self.element_write(port, width)?);
        }
        for contents in &memory.contents {
            split.contents.extend(split_contents(contents, rows, width));
        }
        Some(split)
    }

    /// The same port, with each `condition ? enable : 0` in front of it as a condition.
    fn unmasked(&self, port: &WritePort) -> WritePort {
        let mut port = port.clone();
        while let Some(mux) = self.slice(&port.enable)
            && mux.cell.kind == "$mux"
            && mux
                .cell
                .port("A")
                .iter()
                .all(|&bit| bit == Bit::Const(false))
            && let [select] = self.port(mux.id, "S")[..]
            && !port.blockers.contains(&(select, false))
        {
            port.blockers.push((select, false));
            port.enable = self.port(mux.id, "B")[mux.start..][..port.enable.len()].to_vec();
        }
        port
    }

    fn decoder(&self, port: &WritePort) -> Option<Slice<'d>> {
        let slice = self.slice(&port.enable)?;
        (slice.cell.kind == "$demux").then_some(slice)
    }

    fn element_write(&self, port: &WritePort, width: usize) -> Option<WritePort> {
        let mut element = port.clone();
        if let Some(decoder) = self.decoder(port) {
            element.enable = self.port(decoder.id, "A");
            element.data.truncate(width);
            element.column = Some(Column {
                select: self.port(decoder.id, "S"),
                first: decoder.start / width,
            });
            let fits = element.enable.len() == width
                && decoder.start.is_multiple_of(width)
                && port.data.chunks(width).all(|copy| copy == element.data);
            return fits.then_some(element);
        }
        let may_write = |bit: &Bit| *bit != Bit::Const(false);
        let column = port.enable.iter().position(may_write)? / width;
        if port.enable.iter().rposition(may_write)? / width != column {
            return None;
        }
        element.enable = port.enable.chunks(width).nth(column)?.to_vec();
        element.data = port.data.chunks(width).nth(column)?.to_vec();
        element.column = Some(Column {
            select: words::integer_bits(column as i64),
            first: 0,
        });
        Some(element)
    }

    /// Whether the lowest index is at the top of a row. The front end then inverts the index, with
    /// its sign. `None` if the inversion could be the designer's.
    fn is_reversed(&self, select: Bit) -> Option<bool> {
        let Some(inverter) = self
            .slice(&[select])
            .filter(|slice| slice.cell.kind == "$not")
        else {
            return Some(false);
        };
        let index = inverter.cell.port("A");
        let has_sign = index.last() == Some(&Bit::Const(false)) || index.len() == INTEGER_WIDTH;
        has_sign.then_some(true)
    }

    fn slice(&self, bits: &[Bit]) -> Option<Slice<'d>> {
        let output_of = |bit: Bit| match self.driver(bit) {
            Some(&Driver::Cell { cell, bit }) => Some((cell, bit)),
            _ => None,
        };
        let (id, start) = output_of(*bits.first()?)?;
        let mut in_order = bits.iter().zip(start..);
        let is_whole = in_order.all(|(&bit, position)| output_of(bit) == Some((id, position)));
        is_whole.then_some(Slice {
            id,
            cell: self.cells[id].1,
            start,
        })
    }
}

fn split_contents(contents: &Contents, rows: Rows, width: usize) -> Vec<Contents> {
    let Some(first) = rtlil::number(&contents.first_address) else {
        // At an unknown address, they make every word free.
        return vec![Contents {
            first_address: vec![Bit::Unknown],
            data: Sig::new(),
            mask: Sig::new(),
            ..*contents
        }];
    };
    let first_row = i64::from(first as i32) - rows.offset;
    let mut split = Vec::new();
    for (index, data) in contents.data.chunks(width).enumerate() {
        let row = first_row + (index / rows.columns) as i64;
        let column = index % rows.columns;
        let inner = if rows.is_reversed {
            rows.columns - 1 - column
        } else {
            column
        };
        let mask = contents.mask.chunks(width).nth(column);
        split.push(Contents {
            first_address: words::integer_bits(row * rows.columns as i64 + inner as i64),
            data: data.to_vec(),
            mask: mask.unwrap_or_default().to_vec(),
            ..*contents
        });
    }
    split
}
