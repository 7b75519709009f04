//! Preprocesses files, and cuts them into units.

use rayon::prelude::*;

use super::Loader;
use crate::base::Problem;
use crate::project::inputs::split_define;
use crate::verilog::preprocess::{Host, Macro, Preprocessed, preprocess};
use crate::verilog::unit::{self, Unit};

/// A file after preprocessing, with its units and any problem in the text between those.
pub struct Cut {
    pub output: Preprocessed,
    pub units: Vec<Unit>,
    pub stray: Option<Problem>,
}

impl Loader<'_> {
    /// Each of `files` comes with whether it is ordered. If they turn out to share a file of defines, they are read again with that.
    pub(super) fn cut(&mut self, files: &[(usize, bool)]) -> Vec<Cut> {
        let macros = self.macros.clone();
        let cuts = self.cut_once(files, Vec::new());
        for (&(file, _), cut) in files.iter().zip(&cuts) {
            // What a test bench uses need not be compiled with the design.
            if cut.units.iter().any(|unit| unit.simulation_only.is_none()) {
                let paths = &self.loaded.paths;
                for &lender in &cut.output.lenders {
                    self.loaded
                        .lenders
                        .add(&paths[lender].absolute, &paths[file].absolute);
                }
            }
        }
        let mut tests = cuts.iter().flat_map(|cut| &cut.output.unanswered);
        if !tests.any(|(name, from)| self.known_lender(name, *from).is_some()) {
            return cuts;
        }
        self.macros = macros;
        self.cut_once(files, cuts)
    }

    /// A file that comes out as it did `earlier` is not parsed again.
    fn cut_once(&mut self, files: &[(usize, bool)], earlier: Vec<Cut>) -> Vec<Cut> {
        let mut earlier = earlier.into_iter();
        let mut outputs = Vec::new();
        for &(file, is_ordered) in files {
            outputs.push((self.preprocess(file, is_ordered), earlier.next()));
        }
        // Macros pass from file to file, but parsing needs no order.
        let texts = &self.loaded.texts;
        let cut = |(output, earlier): (Preprocessed, Option<Cut>)| {
            if let Some(earlier) = earlier
                && earlier.output.unanswered == output.unanswered
                && earlier.output.listing.text() == output.listing.text()
            {
                return earlier;
            }
            let (units, stray) = unit::split(&output, texts);
            Cut {
                output,
                units,
                stray,
            }
        };
        outputs.into_par_iter().with_max_len(1).map(cut).collect()
    }

    /// If the file is `ordered`, later ones see its macros.
    fn preprocess(&mut self, file: usize, ordered: bool) -> Preprocessed {
        let mut macros = self.macros.clone();
        let own_defines = self
            .inputs
            .file_defines
            .get(&self.loaded.paths[file].absolute);
        let mut added = Vec::new();
        for (name, text) in own_defines
            .into_iter()
            .flatten()
            .rev()
            .map(|define| split_define(define))
        {
            if macros.get(name).is_none() {
                macros.define(name.to_owned(), Macro::constant(text));
                added.push(name);
            }
        }
        let output = preprocess(file, &mut macros, self);
        if ordered {
            for name in added {
                macros.undefine(name);
            }
            self.macros = macros;
        }
        output
    }
}
