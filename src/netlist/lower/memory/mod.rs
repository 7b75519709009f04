//! Memories. A small one is held whole. Of a large one the circuit holds a few fixed words and one
//! *symbolic* word, whose address is free at power-up and then never changes. What is proved of
//! that word holds of every word. A read from a word that is not held gives any value.

mod access;
mod contents;
mod place;
mod ports;
mod rows;

use contents::Initial;
use rustc_hash::FxHashMap;

use super::flat::{Flat, FlatMemory};
use super::storage::Unfinished;
use super::{Lowering, Result, words};
use crate::engine::aig::Edge;
use crate::yosys::rtlil::plain;

/// A memory within either limit is held whole.
const WHOLE_WORDS: usize = 16;
pub const WHOLE_BITS: usize = 2_048;
/// Register files and TLBs add up in a processor, and each child's own check holds its memory whole.
pub const WHOLE_BITS_OF_CHILDREN: usize = 4_096;
const WHOLE_ROM_BITS: usize = 65_536;
/// The last word is held too.
const LEADING_WORDS: usize = 3;

/// The elements of rows that have been read, by the reading cell and the column.
pub type Elements = FxHashMap<(usize, usize), Vec<Edge>>;

#[derive(Clone)]
pub struct Word {
    /// The index, as declared.
    pub address: i64,
    pub bits: Vec<Edge>,
}

#[derive(Clone)]
pub struct SymbolicWord {
    /// The index less the memory's lowest, lowest bit first. It is always within the memory.
    pub position: Vec<Edge>,
    pub bits: Vec<Edge>,
}

#[derive(Clone)]
pub struct HeldWords {
    /// By rising address.
    fixed: Vec<Word>,
    symbolic: Option<SymbolicWord>,
}

impl FlatMemory<'_> {
    fn bits(&self) -> usize {
        self.size.saturating_mul(self.width.max(8))
    }

    fn is_small_ram_of_child(&self) -> bool {
        self.instance > 0
            && !self.writes.is_empty()
            && self.size > WHOLE_WORDS
            && self.bits() <= WHOLE_BITS
    }
}

impl Flat<'_> {
    fn holds_whole(&self, memory: &FlatMemory) -> bool {
        if memory.is_small_ram_of_child() {
            let all = self.memories.iter().filter(|it| it.is_small_ram_of_child());
            return all.map(FlatMemory::bits).sum::<usize>() <= WHOLE_BITS_OF_CHILDREN;
        }
        let limit = if memory.writes.is_empty() {
            WHOLE_ROM_BITS
        } else {
            WHOLE_BITS
        };
        memory.size <= WHOLE_WORDS || memory.bits() <= limit
    }
}

impl Lowering<'_> {
    /// The words that the circuit holds at fixed addresses.
    pub fn memory_words(&mut self, id: usize) -> Result<Vec<Word>> {
        Ok(self.held_words(id)?.fixed)
    }

    /// The word that stands for all, in a memory that is written and is not held whole.
    pub fn symbolic_word(&mut self, id: usize) -> Result<Option<SymbolicWord>> {
        Ok(self.held_words(id)?.symbolic)
    }

    fn held_words(&mut self, id: usize) -> Result<HeldWords> {
        if let Some(held) = &self.words[id] {
            return Ok(held.clone());
        }
        let memory = &self.flat.memories[id];
        let image = self.initial_image(memory)?;
        let mut held = HeldWords {
            fixed: Vec::new(),
            symbolic: None,
        };
        let is_whole = self.flat.holds_whole(memory);
        let positions: Vec<usize> = if is_whole {
            (0..memory.size).collect()
        } else {
            (0..LEADING_WORDS).chain([memory.size - 1]).collect()
        };
        for position in positions {
            self.check_limits()?;
            held.fixed.push(Word {
                address: memory.offset + position as i64,
                bits: self.stored_word(memory, image.word(position)),
            });
        }
        if !is_whole {
            self.note_partial(memory);
            if !memory.writes.is_empty() {
                held.symbolic = Some(SymbolicWord {
                    position: self.any_position(memory),
                    bits: self.stored_word(memory, &image.common()),
                });
            }
        }
        self.words[id] = Some(held.clone());
        self.storage.unfinished.push(Unfinished::Memory(id));
        Ok(held)
    }

    fn stored_word(&mut self, memory: &FlatMemory, initial: &[Initial]) -> Vec<Edge> {
        let is_rom = memory.writes.is_empty();
        let bit = |&initial: &Initial| match initial {
            Initial::Value(value) if is_rom => Edge::constant(value),
            _ if is_rom => self.aig.add_input(),
            _ => {
                let state = self.aig.add_latch(Some(false));
                match initial {
                    Initial::Unset => {}
                    Initial::Value(value) => self.set_initial(state, Some(value)),
                    Initial::Any => self.set_initial(state, None),
                }
                state
            }
        };
        initial.iter().map(bit).collect()
    }

    /// Latches that start with any position and keep it.
    fn any_position(&mut self, memory: &FlatMemory) -> Vec<Edge> {
        let width = words::index_width(memory.size);
        let mut position: Vec<Edge> = (0..width).map(|_| self.aig.add_latch(None)).collect();
        // More than half of the numbers are positions, so clearing the top bit makes any a position.
        let is_inside = words::is_below(&mut self.aig, &position, memory.size);
        position[width - 1] = self.aig.and(position[width - 1], is_inside);
        position
    }

    fn note_partial(&mut self, memory: &FlatMemory) {
        let path = &self.flat.instances[memory.instance].path;
        self.notes.insert(format!(
            "`{path}{}` is too large to follow its {} words at once: a read can give any value",
            plain(memory.name),
            memory.size
        ));
    }
}
