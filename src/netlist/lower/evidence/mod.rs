//! What the rules need to know of the source, joined to the circuit by place.
//!
//! The syntax tree says what the designer wrote, and the RTLIL what became of it. Both refer to the
//! same preprocessed text, so an include, a macro or a generate block changes nothing here.

mod bottlenecks;
mod branches;
mod checks;
mod children;
mod cuts;
mod describe;
mod early_wraps;
mod fixed_tests;
mod flows;
mod hookups;
mod indices;
mod last_words;
mod lost_bits;
mod mentions;
mod misspellings;
mod names;
mod signals;
mod sites;
mod sized;
mod switches;
mod terms;
mod words;
mod work;
mod writes;

pub use sites::Sites;

use super::{Lowering, Result};
use crate::netlist::text::ModuleSource;

impl<'f> Lowering<'f> {
    /// Fills in the source map. The circuit gets what the map names, and all that this depends on.
    pub fn describe_module(&mut self) -> Result<()> {
        let source = self.module_source();
        if let Some(extent) = &source.syntax().unreadable {
            let place = source.locate(extent);
            self.notes.insert(format!(
                "the statement at {}:{} could not be parsed, so some of the module was checked from its netlist alone",
                place.file, place.line
            ));
        }
        self.map.names = names::of(source);
        self.map.storage.has_black_boxes = self.flat.has_black_boxes;
        let mut signals = signals::SignalTable::default();
        self.add_ports(&mut signals)?;
        let branches = self.add_branches()?;
        self.add_checks()?;
        self.add_registers(&mut signals)?;
        self.add_mentions(&mut signals, &branches)?;
        self.add_writes(&mut signals, &branches)?;
        self.add_work(&signals, &branches);
        self.add_cuts(&signals, &branches)?;
        self.add_early_wraps(&branches)?;
        self.add_bottlenecks();
        self.map.hazards.lost_bits = lost_bits::all(source);
        self.map.hazards.fixed_tests = fixed_tests::all(self.module_source(), &branches);
        self.add_indexings(&signals, &branches)?;
        self.add_child_branches()?;
        self.add_hookups()?;
        self.add_left_out()?;
        self.finish_storage()?;
        self.add_terms()?;
        self.finish_storage()?;
        self.add_misspellings();
        self.add_child_registers(&mut signals)
    }

    fn module_source(&self) -> &'f ModuleSource<'f> {
        self.flat.top().text.source()
    }
}
