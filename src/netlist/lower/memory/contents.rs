//! What a memory holds at power-up.

use rustc_hash::FxHashMap;

use crate::netlist::lower::flat::{Contents, FlatMemory};
use crate::netlist::lower::{Lowering, Result};
use crate::verilog::syntax::INTEGER_WIDTH;
use crate::yosys::rtlil::Bit;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Initial {
    /// The source says nothing, or `x`.
    Unset,
    Value(bool),
    /// The source gives a value that is not known here.
    Any,
}

pub struct Image {
    /// By position in the memory.
    words: FxHashMap<usize, Vec<Initial>>,
    /// What the other words hold.
    others: Vec<Initial>,
    size: usize,
}

impl Image {
    pub fn word(&self, position: usize) -> &[Initial] {
        self.words.get(&position).unwrap_or(&self.others)
    }

    /// What holds of every word.
    pub fn common(&self) -> Vec<Initial> {
        let mut common = self.word(0).to_vec();
        let mut words: Vec<&Vec<Initial>> = self.words.values().collect();
        if words.len() < self.size {
            words.push(&self.others);
        }
        for word in words {
            for (shared, own) in common.iter_mut().zip(word) {
                if shared != own {
                    *shared = Initial::Any;
                }
            }
        }
        common
    }
}

impl Lowering<'_> {
    pub(super) fn initial_image(&mut self, memory: &FlatMemory) -> Result<Image> {
        let mut image = Image {
            words: FxHashMap::default(),
            others: vec![Initial::Unset; memory.width],
            size: memory.size,
        };
        let mut in_order: Vec<&Contents> = memory.contents.iter().collect();
        in_order.sort_by_key(|contents| (!contents.is_ordered, contents.priority));
        for contents in in_order {
            self.check_limits()?;
            let Some(first) = self.initial_address(&contents.first_address)? else {
                image.words.clear();
                image.others.fill(Initial::Any);
                continue;
            };
            let words = contents.data.chunks(memory.width.max(1));
            for (position, data) in (first - memory.offset..).zip(words) {
                if (0..memory.size as i64).contains(&position) {
                    let word = image.words.entry(position as usize);
                    let word = word.or_insert_with(|| image.others.clone());
                    self.initialise(word, data, contents)?;
                }
            }
        }
        Ok(image)
    }

    fn initial_address(&mut self, bits: &[Bit]) -> Result<Option<i64>> {
        let mut address = 0i32;
        for (position, &bit) in bits.iter().enumerate().take(INTEGER_WIDTH) {
            let Some(value) = self.initial_constant(bit)? else {
                return Ok(None);
            };
            address |= i32::from(value) << position;
        }
        Ok(Some(i64::from(address)))
    }

    fn initialise(
        &mut self,
        word: &mut [Initial],
        data: &[Bit],
        contents: &Contents,
    ) -> Result<()> {
        for (position, (slot, &bit)) in word.iter_mut().zip(data).enumerate() {
            let is_set = contents
                .mask
                .get(position)
                .copied()
                .unwrap_or(Bit::Const(true));
            let value = match self.initial_constant(is_set)? {
                Some(false) => continue,
                None => Initial::Any,
                Some(true) if bit == Bit::Unknown => Initial::Unset,
                Some(true) => self
                    .initial_constant(bit)?
                    .map_or(Initial::Any, Initial::Value),
            };
            let wins = contents.is_ordered || *slot == Initial::Unset || *slot == value;
            *slot = if wins { value } else { Initial::Any };
        }
        Ok(())
    }
}
