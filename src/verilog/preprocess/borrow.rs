//! Macros from a file that is not included. Many projects rely on a file of defines being compiled first.

use std::rc::Rc;

use super::State;
use super::macros::{Macro, Macros};

impl State<'_> {
    /// For a macro that the file `from` uses: takes all those of a file that defines it.
    pub(super) fn borrow(&mut self, name: &str, from: usize) -> Option<Rc<Macro>> {
        let file = self.host.definer(name, from)?;
        self.output.lenders.insert(file);
        let lent = self.macros_of(file)?;
        // What the text has taken back stays undefined for its conditions.
        let is_wanted = |other: &str| other == name || !self.undefined.contains(other);
        self.macros.add_missing(&lent, is_wanted);
        self.macros.get(name).cloned()
    }

    /// For a macro that the file `from` only tests. It may well be meant to be undefined, so this takes just
    /// that macro, and only from a file that is known to be compiled first.
    pub(super) fn borrow_for_test(&mut self, directive: &str, name: &str, from: usize) {
        let Some(file) = self.host.known_lender(name, from) else {
            self.output.unanswered.insert((name.to_owned(), from));
            return;
        };
        // After an `include or an `undef, the text has had its say.
        if self.included.contains(&file) || self.undefined.contains(name) || self.has_undefined_all
        {
            return;
        }
        let definition = self
            .macros_of(file)
            .and_then(|lent| lent.get(name).cloned());
        // Its include guard would hide the declarations of the file, or of a copy of it.
        let is_guard =
            |definition: &Rc<Macro>| directive == "ifndef" && definition.guards.is_some();
        if let Some(definition) = definition.filter(|definition| !is_guard(definition)) {
            self.macros
                .define(name.to_owned(), Macro::clone(&definition));
        }
    }

    /// `None` while the file is being read.
    fn macros_of(&mut self, file: usize) -> Option<Rc<Macros>> {
        if let Some(known) = self.borrowed.get(&file) {
            return known.clone();
        }
        self.borrowed.insert(file, None);
        let mut macros = self.macros.clone();
        let mut lender = State::new(&mut macros, self.host);
        lender.depth = self.depth;
        lender.fuel = self.fuel;
        lender.borrowed = std::mem::take(&mut self.borrowed);
        lender.read_file(file);
        self.borrowed = lender.borrowed;
        self.fuel = lender.fuel.max(1);
        self.output.lenders.append(&mut lender.output.lenders);
        self.output.unanswered.append(&mut lender.output.unanswered);
        self.output.files.append(&mut lender.output.files);
        let macros = Rc::new(macros);
        self.borrowed.insert(file, Some(Rc::clone(&macros)));
        Some(macros)
    }
}
