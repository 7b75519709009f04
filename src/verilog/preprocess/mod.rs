//! The Verilog preprocessor. Yosys has one, but it loses columns, reads the disk itself and takes
//! defines as command text. This one also tells which files a module really needs.

mod borrow;
mod conditions;
mod directives;
mod listing;
mod macros;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use conditions::Condition;
pub use conditions::Region;
pub use listing::{Edit, Listing};
use macros::take_token;
pub use macros::{Macro, Macros};

use super::lexer::{self, Kind, Token};
use crate::base::limits;
use crate::base::source::{Origin, Span};

/// The files, by number.
pub trait Host {
    fn text(&self, file: usize) -> Rc<str>;
    /// The name of the file in which a span starts, and the line.
    fn place(&self, span: Span) -> (String, u32);
    /// The file that an `` `include `` in the file `from` names, or why there is none.
    fn include(&mut self, name: &str, from: usize) -> Result<usize, String>;
    /// A file that may define a macro which `from` uses with no definition in sight.
    fn definer(&mut self, name: &str, from: usize) -> Option<usize>;
    /// A file that may define a macro, and whose macros the files around `from` use without including it.
    fn known_lender(&mut self, name: &str, from: usize) -> Option<usize>;
}

#[derive(Debug, Default)]
pub struct Preprocessed {
    pub listing: Listing,
    /// The files whose text or macros went into the listing.
    pub files: BTreeSet<usize>,
    /// Those that were read for a macro which was used with no definition in sight.
    pub lenders: BTreeSet<usize>,
    /// The macros that a condition found undefined, with no known lender. Each with the file of that condition.
    pub unanswered: BTreeSet<(String, usize)>,
    pub faults: Vec<Fault>,
    /// In the order of their offsets. Include guards are left out.
    pub regions: Vec<Region>,
    /// By offset in the listing: whether `` `default_nettype none `` holds from there on.
    nettype_changes: BTreeMap<usize, bool>,
}

impl Preprocessed {
    /// Whether `` `default_nettype none `` holds for the token at this offset of the listing.
    pub fn forbids_implicit_nets(&self, offset: usize) -> bool {
        let latest = self.nettype_changes.range(..=offset).next_back();
        latest.is_some_and(|(_, &is_none)| is_none)
    }
}

#[derive(Clone, Debug)]
pub struct Fault {
    /// How much of the listing had been written.
    pub offset: usize,
    pub span: Span,
    pub message: String,
    pub help: &'static str,
}

/// Preprocesses a file, and leaves in `macros` what it defines for the files after it.
pub fn preprocess(file: usize, macros: &mut Macros, host: &mut dyn Host) -> Preprocessed {
    let mut state = State::new(macros, host);
    state.read_file(file);
    let mut output = state.output;
    output
        .regions
        .sort_by_key(|region| (region.offset, region.span));
    output
}

struct State<'a> {
    macros: &'a mut Macros,
    host: &'a mut dyn Host,
    output: Preprocessed,
    conditions: Vec<Condition>,
    /// Between `translate_off` and `translate_on` comments.
    switched_off: bool,
    /// Whether the next token may share a line with the last.
    joined: bool,
    depth: usize,
    /// Tokens that may still be read. Zero ends everything.
    fuel: usize,
    /// Files that were read only for their macros, with those.
    borrowed: BTreeMap<usize, Option<Rc<Macros>>>,
    /// Files that were read for their text.
    included: BTreeSet<usize>,
    /// The macros that an `` `undef `` has named.
    undefined: BTreeSet<String>,
    /// Whether there was an `` `undefineall ``.
    has_undefined_all: bool,
    /// The include guards that this file has been through.
    entered_guards: BTreeSet<Span>,
    /// By file, its latest `` `line ``.
    renumberings: BTreeMap<usize, Renumbering>,
}

/// What a `` `line `` directive says.
struct Renumbering {
    file_name: String,
    /// What to add to the number of a line.
    shift: i64,
}

/// What is left to read of a file, or of a macro's text.
struct Input<'t> {
    rest: &'t str,
    /// The whole file, or the use of the macro.
    source: Origin,
}

impl Input<'_> {
    /// The source of what was read since `rest` had this length.
    fn span_since(&self, length: usize) -> Span {
        let Origin { span, verbatim } = self.source;
        if verbatim {
            Span {
                start: span.end - length,
                end: span.end - self.rest.len(),
                ..span
            }
        } else {
            span
        }
    }

    fn word(&mut self) -> Option<String> {
        let token = lexer::code(self.rest).next()?;
        if token.kind != Kind::Word {
            return None;
        }
        self.rest = &self.rest[token.end()..];
        Some(token.text.to_owned())
    }
}

impl<'a> State<'a> {
    fn new(macros: &'a mut Macros, host: &'a mut dyn Host) -> State<'a> {
        State {
            macros,
            host,
            output: Preprocessed::default(),
            conditions: Vec::new(),
            switched_off: false,
            joined: false,
            depth: 0,
            fuel: limits::TOKENS,
            borrowed: BTreeMap::new(),
            included: BTreeSet::new(),
            undefined: BTreeSet::new(),
            has_undefined_all: false,
            entered_guards: BTreeSet::new(),
            renumberings: BTreeMap::new(),
        }
    }

    fn read_file(&mut self, file: usize) {
        let text = self.host.text(file);
        let open_before = self.conditions.len();
        let span = Span {
            file,
            start: 0,
            end: text.len(),
        };
        let source = Origin {
            span,
            verbatim: true,
        };
        self.output.files.insert(file);
        self.included.insert(file);
        self.joined = false;
        self.read(&text, source);
        self.joined = false;
        self.renumberings.remove(&file);
        if self.fuel > 0
            && let Some(open) = self.conditions.get(open_before)
        {
            self.fault(open.span, "this condition never ends".into(), "add `endif");
        }
        self.conditions.truncate(open_before);
    }

    /// Reads what the directive at `span` stands for.
    fn read_expansion(&mut self, text: &str, span: Span) {
        let source = Origin {
            span,
            verbatim: false,
        };
        self.read(text, source);
    }

    fn read(&mut self, text: &str, source: Origin) {
        if self.depth > limits::NESTING {
            let message = format!(
                "includes and macros nest deeper than the limit of {}",
                limits::NESTING
            );
            return self.give_up(source.span, message);
        }
        self.depth += 1;
        let mut input = Input { rest: text, source };
        while self.fuel > 0
            && let Some(token) = take_token(&mut input.rest)
        {
            let length = input.rest.len() + token.text.len();
            self.joined &= token.start == 0;
            if let Some(condition) = self.conditions.last_mut()
                && let Some(name) = token.identifier()
            {
                condition.note_identifier(name);
            }
            match token.kind {
                Kind::Directive => self.directive(&token.text[1..], length, &mut input),
                Kind::Comment => self.comment(token.text, input.span_since(length)),
                // Where files were concatenated, a byte-order mark is left between them.
                _ if !self.is_active() || token.text == "\u{feff}" => {}
                _ => self.emit(
                    token,
                    Origin {
                        span: input.span_since(length),
                        ..source
                    },
                ),
            }
            self.spend(1 + (token.end() >> 4), source.span);
        }
        self.depth -= 1;
    }

    fn spend(&mut self, tokens: usize, span: Span) {
        if self.fuel > tokens {
            self.fuel -= tokens;
        } else {
            self.give_up(
                span,
                format!(
                    "the file expands to more than the limit of {} tokens",
                    limits::TOKENS
                ),
            );
        }
    }

    fn give_up(&mut self, span: Span, message: String) {
        if std::mem::take(&mut self.fuel) > 0 {
            self.fault(
                span,
                message,
                "look for a macro that uses itself, or a file that includes itself",
            );
        }
    }

    fn fault(&mut self, span: Span, message: String, help: &'static str) {
        let offset = self.output.listing.text().len();
        if self
            .output
            .faults
            .last()
            .is_none_or(|last| last.offset < offset)
        {
            self.output.faults.push(Fault {
                offset,
                span,
                message,
                help,
            });
        }
    }

    fn is_active(&self) -> bool {
        !self.switched_off && self.conditions_hold()
    }

    fn emit(&mut self, token: Token, origin: Origin) {
        // Pasting a macro onto a name or a number needs one line; elsewhere it would blur columns.
        let pastes = token.kind != Kind::Symbol
            && self
                .output
                .listing
                .text()
                .ends_with(|c: char| c.is_ascii_alphanumeric() || c == '_');
        let joined = self.joined && (pastes || self.output.listing.continues(origin));
        if token.text.contains('\n') {
            self.output.listing.push(
                &token.text.replace("\\\n", ""),
                Origin {
                    verbatim: false,
                    ..origin
                },
                joined,
            );
        } else {
            self.output.listing.push(token.text, origin, joined);
        }
        self.joined = !token.text.starts_with([';', ',', '"', '\\']);
    }

    /// Comments go, except for what they tell a synthesis tool.
    fn comment(&mut self, text: &str, span: Span) {
        self.joined = false;
        if text.starts_with("/*") && !text[2..].ends_with("*/") {
            return self.fault(span, "this comment never ends".into(), "add `*/`");
        }
        let body = text[2..].trim_end_matches("*/");
        let for_synthesis = matches!(
            body.split_whitespace().next(),
            Some("synopsys" | "synthesis" | "pragma")
        );
        if !for_synthesis || !self.conditions_hold() {
            return;
        }
        // Some vendors' own files have a space for the underscore.
        let body = body.replace("translate o", "translate_o");
        for word in body.split_whitespace().skip(1) {
            match word {
                "translate_off" | "synthesis_off" => self.switched_off = true,
                "translate_on" | "synthesis_on" => self.switched_off = false,
                "full_case" | "parallel_case" if !self.switched_off => {
                    let origin = Origin {
                        span,
                        verbatim: false,
                    };
                    self.output
                        .listing
                        .push(&format!("/* synopsys {word} */"), origin, false);
                }
                _ => break,
            }
        }
    }
}
