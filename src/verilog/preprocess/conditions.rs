//! `` `ifdef `` and its kin.
//!
//! **Include guards.** A guard that an earlier file defined stays defined, as it does for a
//! simulator. But every file needs its own copy of a header's declarations, so that it can be
//! elaborated alone. So the guarded text is read once more in each file, and whatever that does to
//! the macros is undone at the `` `endif ``.

use std::collections::BTreeSet;

use super::macros::Macros;
use super::{Input, State};
use crate::base::source::Span;

/// The text that depends on one test of a macro: from the test to its `` `endif ``.
#[derive(Clone, Debug)]
pub struct Region {
    pub macro_name: String,
    pub is_defined: bool,
    /// How much of the listing had been written at the test.
    pub offset: usize,
    /// Of the test.
    pub span: Span,
    /// Those of every branch, active or not.
    pub identifiers: BTreeSet<String>,
}

/// An `` `ifdef `` or `` `ifndef `` whose `` `endif `` is still to come.
pub(super) struct Condition {
    pub span: Span,
    pub is_active: bool,
    /// Whether no later branch can be active.
    is_decided: bool,
    /// In the first branch of `` `ifndef X ``, the `X`.
    awaited_guard: Option<String>,
    /// The macro that guards this text, once that is known.
    guard: Option<String>,
    /// If guarded text is being read again, the macros to go back to.
    macros_before: Option<Macros>,
    /// One for the opening test, and one for each `` `elsif `` so far.
    regions: Vec<Region>,
}

impl Condition {
    pub fn note_identifier(&mut self, name: &str) {
        if let Some(region) = self.regions.last_mut()
            && !region.identifiers.contains(name)
        {
            region.identifiers.insert(name.to_owned());
        }
    }

    fn enter_branch(&mut self, holds: bool) {
        self.is_active = holds && !self.is_decided;
        self.is_decided |= holds;
    }
}

impl State<'_> {
    pub(super) fn open_condition(&mut self, directive: &str, span: Span, input: &mut Input) {
        let Some(test) = self.read_test(directive, span, input) else {
            return;
        };
        let mut condition = Condition {
            span,
            is_active: false,
            is_decided: !self.conditions_hold(),
            awaited_guard: None,
            guard: None,
            macros_before: None,
            regions: Vec::new(),
        };
        if directive == "ifdef" {
            condition.enter_branch(test.is_defined);
        } else if self.is_active() && self.is_guard_of_earlier_file(&test.macro_name, span) {
            self.entered_guards.insert(span);
            condition.guard = Some(test.macro_name.clone());
            condition.macros_before = Some(self.macros.clone());
            condition.enter_branch(true);
        } else {
            condition.awaited_guard = Some(test.macro_name.clone());
            condition.enter_branch(!test.is_defined);
        }
        condition.regions.push(test);
        self.conditions.push(condition);
    }

    /// An `` `elsif `` or an `` `else ``.
    pub(super) fn next_branch(&mut self, directive: &str, span: Span, input: &mut Input) {
        let mut test = None;
        if directive == "elsif" {
            test = self.read_test(directive, span, input);
        }
        let Some(condition) = self.conditions.last_mut() else {
            return self.fault(
                span,
                format!("this `{directive} has no `ifdef"),
                "remove it",
            );
        };
        // Text with an alternative is not merely guarded: later files must get the alternative.
        condition.awaited_guard = None;
        if let Some(name) = condition.guard.take() {
            self.macros.forget_guard(&name);
        }
        condition.enter_branch(test.as_ref().is_none_or(|test| test.is_defined));
        condition.regions.extend(test);
    }

    pub(super) fn close_condition(&mut self, span: Span) {
        let Some(condition) = self.conditions.pop() else {
            return self.fault(span, "this `endif has no `ifdef".into(), "remove it");
        };
        if let Some(macros) = condition.macros_before {
            *self.macros = macros;
        }
        if condition.guard.is_some() && self.conditions.is_empty() {
            return;
        }
        // A test also decides whether the branches after its own are reached.
        let mut identifiers = BTreeSet::new();
        for mut region in condition.regions.into_iter().rev() {
            identifiers.append(&mut region.identifiers);
            // A test in text that is switched off decides nothing.
            if condition.guard.is_none() && self.conditions_hold() {
                region.identifiers = identifiers.clone();
                self.spend(identifiers.len(), span);
                self.output.regions.push(region);
            }
        }
        if let Some(outer) = self.conditions.last_mut() {
            for name in &identifiers {
                outer.note_identifier(name);
            }
        }
    }

    /// If defining `name` here shuts the enclosing `` `ifndef ``, the place of that.
    pub(super) fn claim_guard(&mut self, name: &str) -> Option<Span> {
        let condition = self.conditions.last_mut()?;
        if condition.awaited_guard.as_deref() == Some(name) {
            condition.guard = condition.awaited_guard.take();
        }
        if condition.guard.as_deref() != Some(name) {
            return None;
        }
        self.entered_guards.insert(condition.span);
        Some(condition.span)
    }

    pub(super) fn conditions_hold(&self) -> bool {
        let innermost = self.conditions.last();
        innermost.is_none_or(|condition| condition.is_active)
    }

    /// Whether the test of this directive can make no text active.
    fn is_skipping(&self, directive: &str) -> bool {
        match self.conditions.last() {
            Some(condition) if directive == "elsif" => condition.is_decided,
            _ => !self.conditions_hold(),
        }
    }

    fn is_guard_of_earlier_file(&self, name: &str, test: Span) -> bool {
        let guarded = self.macros.get(name).and_then(|found| found.guards);
        guarded == Some(test) && !self.entered_guards.contains(&test)
    }

    fn read_test(&mut self, directive: &str, span: Span, input: &mut Input) -> Option<Region> {
        let Some(macro_name) = input.word() else {
            let message = format!("`{directive} needs the name of a macro");
            self.fault(span, message, "add one");
            return None;
        };
        if self.macros.get(&macro_name).is_none() && !self.is_skipping(directive) {
            self.borrow_for_test(directive, &macro_name, span.file);
        }
        let definition = self.macros.get(&macro_name);
        let definer = definition.and_then(|definition| definition.file);
        self.output.files.extend(definer);
        Some(Region {
            is_defined: definition.is_some(),
            macro_name,
            offset: self.output.listing.text().len(),
            span,
            identifiers: BTreeSet::new(),
        })
    }
}
