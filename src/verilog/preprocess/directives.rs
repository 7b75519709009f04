//! What each `` `directive `` does.

use super::macros::{Macro, take_arguments, take_token};
use super::{Input, Renumbering, State};
use crate::base::limits;
use crate::base::source::Span;
use crate::verilog::lexer::{self, Kind};

/// Directives that change nothing in the model: those with arguments, and those without.
const IGNORED_WITH_LINE: &str = "timescale pragma begin_keywords uselib default_decay_time \
    default_trireg_strength unconnected_drive";
const IGNORED: &str = "celldefine endcelldefine end_keywords nounconnected_drive protect \
    endprotect delay_mode_distributed delay_mode_path delay_mode_unit delay_mode_zero accelerate \
    noaccelerate suppress_faults nosuppress_faults enable_portfaults disable_portfaults \
    expand_vectornets noexpand_vectornets autoexpand_vectornets";

impl State<'_> {
    /// `length` is what was left of the input at the directive's backtick.
    pub(super) fn directive(&mut self, name: &str, length: usize, input: &mut Input) {
        let span = input.span_since(length);
        let is_in = |list: &str| list.split(' ').any(|known| known == name);
        match name {
            "ifdef" | "ifndef" => self.open_condition(name, span, input),
            "elsif" | "else" => self.next_branch(name, span, input),
            "endif" => self.close_condition(span),
            "define" => self.define(span, input),
            _ if !self.is_active() => {}
            // Two backticks end the name of a macro that is pasted onto what follows.
            "" if input.rest.starts_with('`') => input.rest = &input.rest[1..],
            "include" => self.include(length, input),
            "undef" => {
                if let Some(name) = input.word() {
                    self.macros.undefine(&name);
                    self.undefined.insert(name);
                }
            }
            "undefineall" => {
                self.macros.undefine_those_of_files();
                self.has_undefined_all = true;
            }
            "default_nettype" => self.set_nettype(input.word().as_deref()),
            "resetall" => self.set_nettype(None),
            "line" => self.renumber(span, take_line(input)),
            "__FILE__" => self.read_expansion(&self.file_literal(span), span),
            "__LINE__" => self.read_expansion(&self.line_number(span).to_string(), span),
            _ if self.macros.get(name).is_some() => self.expand(name, length, input),
            _ if is_in(IGNORED_WITH_LINE) => {
                take_line(input);
            }
            _ if is_in(IGNORED) => {}
            _ => self.expand(name, length, input),
        }
    }

    fn set_nettype(&mut self, nettype: Option<&str>) {
        let offset = self.output.listing.text().len();
        let is_none = nettype == Some("none");
        self.output.nettype_changes.insert(offset, is_none);
    }

    /// `` `line 12 "name" 0 `` gives the next line that number and that file name.
    fn renumber(&mut self, span: Span, arguments: &str) {
        let mut tokens = lexer::code(arguments);
        let number = tokens
            .next()
            .and_then(|token| token.text.parse::<u32>().ok());
        let (Some(number), Some(name)) = (number, tokens.next()) else {
            return;
        };
        let (_, line) = self.host.place(span);
        let renumbering = Renumbering {
            file_name: name.text.trim_matches('"').to_owned(),
            shift: i64::from(number) - i64::from(line) - 1,
        };
        self.renumberings.insert(span.file, renumbering);
    }

    fn file_literal(&self, span: Span) -> String {
        if let Some(renumbering) = self.renumberings.get(&span.file) {
            return format!("\"{}\"", renumbering.file_name);
        }
        let (name, _) = self.host.place(span);
        let escaped = name.replace('\\', "\\\\").replace('"', "\\\"");
        format!("\"{}\"", escaped.replace('\n', "\\n"))
    }

    fn line_number(&self, span: Span) -> i64 {
        let (_, line) = self.host.place(span);
        let renumbering = self.renumberings.get(&span.file);
        i64::from(line) + renumbering.map_or(0, |renumbering| renumbering.shift)
    }

    /// An inactive definition is read too, as its text may hold directives.
    fn define(&mut self, span: Span, input: &mut Input) {
        let name = input.word().ok_or("`define needs a name");
        let length = input.rest.len();
        let parsed = name.and_then(|name| Ok((name, Macro::parse(&mut input.rest)?)));
        self.spend((length - input.rest.len()) >> 4, span);
        match parsed {
            _ if !self.is_active() => {}
            Ok((name, mut definition)) => {
                definition.file = Some(span.file);
                definition.guards = self.claim_guard(&name);
                self.macros.define(name, definition);
            }
            Err(why) => self.fault(
                span,
                why.into(),
                "write `define NAME text, or `define NAME(a, b) text",
            ),
        }
    }

    fn include(&mut self, length: usize, input: &mut Input) {
        let name = self.include_name(input);
        let span = input.span_since(length);
        let Some(name) = name else {
            return self.fault(
                span,
                "`include needs a file name".into(),
                "write it in double quotes",
            );
        };
        self.spend(100, span);
        match self.host.include(&name, span.file) {
            Ok(file) => self.read_file(file),
            Err(why) => self.fault(
                span,
                why,
                "give its folder with -I, or under `includes` in pqe.toml",
            ),
        }
    }

    fn include_name(&mut self, input: &mut Input) -> Option<String> {
        if let Some(angled) = input.rest.trim_start().strip_prefix('<') {
            let (name, _) = angled.lines().next()?.split_once('>')?;
            input.rest = &angled[name.len() + 1..];
            return Some(name.to_owned());
        }
        let mut text = take_token(&mut input.rest)?.text.to_owned();
        for _ in 0..limits::NESTING {
            let mut rest = text.as_str();
            let first = take_token(&mut rest)?;
            if first.kind == Kind::String {
                return Some(first.text.trim_matches('"').to_owned());
            }
            let definition = self.macros.get(first.text.strip_prefix('`')?)?;
            text = match rest {
                "" => definition.expand(&mut input.rest, self.macros).ok()?,
                _ => definition.expand(&mut rest, self.macros).ok()?,
            };
        }
        None
    }

    fn expand(&mut self, name: &str, length: usize, input: &mut Input) {
        let span = input.span_since(length);
        let Some(definition) = self
            .macros
            .get(name)
            .cloned()
            .or_else(|| self.borrow(name, span.file))
        else {
            let help = "define it with -D or under `defines` in pqe.toml, or include its header";
            return self.fault(span, format!("the macro `{name} is not defined"), help);
        };
        self.output.files.extend(definition.file);
        let expansion = definition.expand(&mut input.rest, self.macros);
        self.spend(
            (length - input.rest.len() + definition.body.len()) >> 4,
            span,
        );
        match expansion {
            Ok(mut text) => {
                // An alias leaves its arguments to the macro that it stands for.
                if self.macros.awaits_arguments(&text) {
                    text += take_arguments(&mut input.rest);
                }
                self.read_expansion(&text, input.span_since(length));
            }
            Err(why) => self.fault(
                span,
                format!("the macro `{name} {why}"),
                "compare this with its `define",
            ),
        }
    }
}

/// The arguments of a directive that reach to the end of the line, or to a module on it.
fn take_line<'t>(input: &mut Input<'t>) -> &'t str {
    let line_end = input.rest.find('\n').unwrap_or(input.rest.len());
    let last = lexer::tokens(&input.rest[..line_end])
        .take_while(|token| token.kind != Kind::Comment && token.text != "module")
        .last();
    let (arguments, rest) = input.rest.split_at(last.map_or(0, |token| token.end()));
    input.rest = rest;
    arguments
}
