//! From the index of a port to a place in its memory.

use crate::engine::aig::{Aig, Edge};
use crate::netlist::lower::flat::{Column, FlatMemory, Rows};
use crate::netlist::lower::words;
use crate::netlist::lower::{Lowering, Result};
use crate::verilog::syntax::INTEGER_WIDTH;
use crate::yosys::rtlil::Bit;

pub struct Place {
    /// Counted from the lowest word.
    pub position: Vec<Edge>,
    pub is_inside: Edge,
}

impl Place {
    /// The place of a number among `count` that begin at `first`. Its top bit is its sign.
    fn among(aig: &mut Aig, number: &[Edge], first: i64, count: usize) -> Place {
        let mut distance = number.to_vec();
        if first != 0 {
            let width = number.len().max(INTEGER_WIDTH) + 2;
            let number = words::resized(number, width, true);
            distance = words::subtract(aig, &number, &words::constant(first, width));
        }
        let (&is_negative, magnitude) = distance.split_last().unwrap_or((&Edge::FALSE, &[]));
        let is_below_end = words::is_below(aig, magnitude, count);
        Place {
            is_inside: aig.and(!is_negative, is_below_end),
            position: words::resized(magnitude, words::index_width(count), false),
        }
    }

    pub fn is(&self, aig: &mut Aig, position: &[Edge]) -> Edge {
        let is_equal = aig.equal(&self.position, position);
        aig.and(self.is_inside, is_equal)
    }
}

impl Lowering<'_> {
    pub(super) fn place(
        &mut self,
        memory: &FlatMemory,
        index: &[Bit],
        column: Option<&Column>,
    ) -> Result<Place> {
        let (Some(rows), Some(column)) = (memory.rows, column) else {
            return self.place_of_index(memory, index, memory.offset, memory.size);
        };
        let row = self.place_of_index(memory, index, rows.offset, rows.count)?;
        let column = self.place_in_row(rows, column)?;
        let width = words::index_width(memory.size);
        let [outer, inner] =
            [&row, &column].map(|part| words::resized(&part.position, width, false));
        let columns = words::constant(rows.columns as i64, width);
        let start = words::multiply(&mut self.aig, &outer, &columns);
        Ok(Place {
            position: words::add(&mut self.aig, &start, &inner, Edge::FALSE),
            is_inside: self.aig.and(row.is_inside, column.is_inside),
        })
    }

    fn place_in_row(&mut self, rows: Rows, column: &Column) -> Result<Place> {
        let mut select = self.bits(&column.select)?;
        select.push(Edge::FALSE);
        let mut place = Place::among(&mut self.aig, &select, column.first as i64, rows.columns);
        if rows.is_reversed {
            let last = words::constant(rows.columns as i64 - 1, place.position.len());
            place.position = words::subtract(&mut self.aig, &last, &place.position);
        }
        Ok(place)
    }

    fn place_of_index(
        &mut self,
        memory: &FlatMemory,
        index: &[Bit],
        offset: i64,
        count: usize,
    ) -> Result<Place> {
        // An index that is too narrow is widened here, so that blame can find its declaration.
        let needed = words::index_width((offset + count as i64).max(0) as usize);
        let mut bits = index.to_vec();
        bits.resize(index.len().max(needed), Bit::Const(false));
        let mut address = Vec::new();
        for source in self.flat.sources(&bits) {
            address.push(self.source(source)?);
        }
        let is_negative = self.is_negative(memory, offset, index, &address);
        address.push(Edge::FALSE);
        for bit in &mut address[index.len()..] {
            *bit = self.aig.or(*bit, is_negative);
        }
        Ok(Place::among(&mut self.aig, &address, offset, count))
    }

    /// The RTLIL does not say whether an index is signed, nor how a narrow one is extended to reach
    /// words below zero. Wherever that matters, both readings are allowed.
    fn is_negative(
        &mut self,
        memory: &FlatMemory,
        offset: i64,
        index: &[Bit],
        address: &[Edge],
    ) -> Edge {
        let Some(&top) = index.last() else {
            return Edge::FALSE;
        };
        let sign = address[index.len() - 1];
        if index.len() >= INTEGER_WIDTH {
            return if offset < 0 { sign } else { Edge::FALSE };
        }
        if offset < 0 {
            return self.aig.add_input();
        }
        let text = &self.flat.instances[memory.instance].text;
        let may_be_signed = self.flat.may_be_sign(top) || text.may_sign_an_index_of(memory.name);
        if !may_be_signed {
            return Edge::FALSE;
        }
        let is_signed = self.aig.add_input();
        self.aig.and(is_signed, sign)
    }
}
