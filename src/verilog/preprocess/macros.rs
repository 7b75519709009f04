//! Reading a `` `define ``, and putting arguments into its text.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::limits;
use crate::base::source::Span;
use crate::verilog::lexer::{self, Kind, Token};

/// The macros that are defined.
#[derive(Clone, Debug, Default)]
pub struct Macros {
    definitions: FxHashMap<String, Rc<Macro>>,
    /// A macro that stays defined, or undefined, whatever the source says.
    held: Option<String>,
}

impl Macros {
    pub fn get(&self, name: &str) -> Option<&Rc<Macro>> {
        self.definitions.get(name)
    }

    pub fn define(&mut self, name: String, definition: Macro) {
        if !self.is_held(&name) || self.definitions.contains_key(&name) {
            self.definitions.insert(name, Rc::new(definition));
        }
    }

    pub fn hold(&mut self, name: &str, is_defined: bool) {
        self.definitions.remove(name);
        if is_defined {
            self.define(name.to_owned(), Macro::constant("1"));
        }
        self.held = Some(name.to_owned());
    }

    pub fn undefine(&mut self, name: &str) {
        if !self.is_held(name) {
            self.definitions.remove(name);
        }
    }

    /// Leaves those of the command line.
    pub(super) fn undefine_those_of_files(&mut self) {
        let held = self.held.as_ref();
        self.definitions
            .retain(|name, definition| definition.file.is_none() || held == Some(name));
    }

    pub(super) fn add_missing(&mut self, others: &Macros, is_wanted: impl Fn(&str) -> bool) {
        for (name, definition) in &others.definitions {
            if is_wanted(name) && !self.definitions.contains_key(name) {
                self.definitions.insert(name.clone(), Rc::clone(definition));
            }
        }
    }

    pub(super) fn forget_guard(&mut self, name: &str) {
        if let Some(definition) = self.definitions.get_mut(name) {
            Rc::make_mut(definition).guards = None;
        }
    }

    /// Whether the text ends in the name of a macro that takes arguments, or of an alias of one.
    pub(super) fn awaits_arguments<'a>(&'a self, mut text: &'a str) -> bool {
        for _ in 0..limits::NESTING {
            let before_name = text.trim_end_matches(lexer::is_word_character);
            let name = &text[before_name.len()..];
            let definition = match self.get(name) {
                Some(definition) if before_name.ends_with('`') => definition,
                _ => return false,
            };
            if definition.parameters.is_some() {
                return true;
            }
            text = &definition.body;
        }
        false
    }

    fn is_held(&self, name: &str) -> bool {
        self.held.as_deref() == Some(name)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Macro {
    /// Names and defaults, if it takes arguments.
    parameters: Option<Vec<(String, Option<String>)>>,
    pub body: String,
    /// The file that defines it.
    pub file: Option<usize>,
    /// If it keeps text from being read twice, the `` `ifndef `` before that text.
    pub guards: Option<Span>,
}

impl Macro {
    pub fn constant(body: &str) -> Macro {
        Macro {
            body: body.to_owned(),
            ..Macro::default()
        }
    }

    /// Reads what follows the name in a `` `define ``, and moves `rest` past it.
    pub fn parse(rest: &mut &str) -> Result<Macro, &'static str> {
        let text = logical_line(rest);
        if !text.starts_with('(') {
            return Ok(Macro::constant(text.trim()));
        }
        let mut body = text.as_str();
        let list = arguments(&mut body).ok_or("the parameter list of this macro has no `)`")?;
        let parameter = |text: &String| match text.split_once('=') {
            Some((name, default)) => (name.trim().to_owned(), Some(default.trim().to_owned())),
            None => (text.trim().to_owned(), None),
        };
        Ok(Macro {
            parameters: Some(list.iter().map(parameter).collect()),
            ..Macro::constant(body.trim())
        })
    }

    /// The text that a use stands for. `rest` follows the name, and is moved past the arguments.
    pub fn expand(&self, rest: &mut &str, macros: &Macros) -> Result<String, String> {
        let mut values = FxHashMap::default();
        if let Some(parameters) = &self.parameters {
            let given = arguments(rest).ok_or("needs its arguments, in brackets")?;
            let miscount = || format!("takes {} arguments, not {}", parameters.len(), given.len());
            if given.len() > parameters.len() {
                return Err(miscount());
            }
            for (index, (name, default)) in parameters.iter().enumerate() {
                let value = match (given.get(index), default) {
                    (Some(text), Some(default)) if text.is_empty() => default,
                    (Some(text), _) | (None, Some(text)) => text,
                    (None, None) => return Err(miscount()),
                };
                values.insert(name.as_str(), value.clone());
            }
        }
        substitute(&self.body, &values, macros).ok_or_else(|| "expands to too much text".into())
    }
}

/// The next token of `rest`, which is moved past it. Its `start` is the length of the gap before it.
pub fn take_token<'a>(rest: &mut &'a str) -> Option<Token<'a>> {
    let token = lexer::tokens(rest).next()?;
    *rest = &rest[token.end()..];
    Some(token)
}

/// The rest of the line and of its continuations, without comments.
fn logical_line(rest: &mut &str) -> String {
    let mut text = String::new();
    while let Some(first) = rest.chars().next().filter(|&first| first != '\n') {
        let length = if let Some(length) = continuation(rest) {
            text.push('\n');
            length
        } else if let Some(mark) = ["`\\`\"", "`\""]
            .into_iter()
            .find(|mark| rest.starts_with(mark))
        {
            text.push_str(mark);
            mark.len()
        } else if matches!(first, '"' | '/')
            && let Some(token) = lexer::tokens(rest).next()
        {
            text.push_str(if token.kind == Kind::Comment {
                " "
            } else {
                token.text
            });
            // A `//` comment may end in a continuation too.
            match token.text.trim_end().strip_suffix('\\') {
                Some(comment) if comment.starts_with("//") => comment.len(),
                _ => token.text.len(),
            }
        } else {
            text.push(first);
            first.len_utf8()
        };
        *rest = &rest[length..];
    }
    text
}

/// The length of a `\` at the end of a line, with that line end.
fn continuation(text: &str) -> Option<usize> {
    let next_line = text
        .strip_prefix('\\')?
        .trim_start_matches([' ', '\t'])
        .strip_prefix('\n')?;
    Some(text.len() - next_line.len())
}

/// The `(a, b)` with which `rest` starts, if it does. Moves `rest` past it.
pub fn take_arguments<'a>(rest: &mut &'a str) -> &'a str {
    let before = *rest;
    arguments(rest);
    &before[..before.len() - rest.len()]
}

/// Reads `(a, b)`, without comments. Moves `rest` past it, or to its end if it is never closed.
fn arguments(rest: &mut &str) -> Option<Vec<String>> {
    *rest = &rest[lexer::code(rest)
        .next()
        .filter(|token| token.text == "(")?
        .end()..];
    let mut list = Vec::new();
    let mut current = String::new();
    let mut depth = 0usize;
    loop {
        let token = take_token(rest)?;
        match token.text {
            "," | ")" if depth == 0 => {
                list.push(std::mem::take(&mut current));
                if token.text == ")" {
                    return Some(list);
                }
                continue;
            }
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if token.start > 0 && !current.is_empty() {
            current.push(' ');
        }
        if token.kind != Kind::Comment {
            current.push_str(token.text);
        }
        if token.text.starts_with('\\') {
            current.push(' ');
        }
    }
}

fn substitute(mut body: &str, values: &FxHashMap<&str, String>, macros: &Macros) -> Option<String> {
    let mut text = String::new();
    let mut quoting = false;
    let mut seams = Vec::new();
    while !body.is_empty() {
        let trimmed = body.trim_start();
        text.push_str(&body[..body.len() - trimmed.len()]);
        body = trimmed;
        let marks = [("``", ""), ("`\\`\"", "\\\""), ("`\"", "\"")];
        if let Some((mark, meaning)) = marks.into_iter().find(|(mark, _)| body.starts_with(mark)) {
            quoting ^= meaning == "\"";
            if mark == "``" && !quoting {
                seams.push(text.len());
            }
            text.push_str(meaning);
            body = &body[mark.len()..];
        } else if let Some(token) = take_token(&mut body) {
            push_token(&mut text, token, values, quoting.then_some(macros));
        }
        if text.len() as u64 > limits::FILE_BYTES {
            return None;
        }
    }
    Some(end_macro_names(&text, &seams, macros))
}

/// ``` `A``b ``` means the macro `Ab` if there is one, and else the text of `A` with a `b` on it.
/// For the second meaning, this puts the two backticks back at their seam.
fn end_macro_names(text: &str, seams: &[usize], macros: &Macros) -> String {
    let is_defined = |name: &str| macros.get(name).is_some();
    let mut result = String::new();
    let mut copied = 0;
    for token in lexer::tokens(text).take_while(|token| seams.last() > Some(&token.start)) {
        if token.kind != Kind::Directive || is_defined(&token.text[1..]) {
            continue;
        }
        let name_start = token.start + 1;
        let first = seams.partition_point(|&seam| seam <= name_start);
        let last = seams.partition_point(|&seam| seam < token.end());
        let mut within = seams.get(first..last).unwrap_or_default().iter();
        if let Some(&seam) = within.rfind(|&&seam| is_defined(&text[name_start..seam])) {
            result.extend([&text[copied..seam], "``"]);
            copied = seam;
        }
    }
    result + &text[copied..]
}

/// `quoted` holds the macros if this is inside `` `" ``, where nothing would expand them later.
fn push_token(
    text: &mut String,
    token: Token,
    values: &FxHashMap<&str, String>,
    quoted: Option<&Macros>,
) {
    let value = values.get(token.text).map_or(token.text, String::as_str);
    let inner = quoted
        .zip(value.strip_prefix('`'))
        .and_then(|(macros, name)| macros.get(name));
    text.push_str(inner.map_or(value, |inner| inner.body.trim_matches('"')));
}
