//! Verilog tokens, for what comes before the grammar or lies outside it: directives, comments,
//! and where a file's units start and end. Any text is accepted.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

const VERILOG_KEYWORDS: &str = "always and assign automatic begin buf bufif0 bufif1 case casex casez cmos \
    deassign default defparam disable edge else end endcase endfunction endgenerate endmodule endprimitive \
    endspecify endtable endtask event for force forever fork function generate genvar highz0 highz1 if ifnone \
    initial inout input integer join large localparam macromodule medium module nand negedge nmos nor not \
    notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup rcmos real realtime \
    reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared signed small specify specparam strong0 \
    strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned \
    uwire vectored wait wand weak0 weak1 while wire wor xnor xor";
/// Words that Verilog-1995 leaves free as names.
const LATER_KEYWORDS: &str = "alias always_comb always_ff always_latch assert assume before bind bins binsof \
    bit break byte cell chandle checker class clocking config const constraint context continue cover \
    covergroup coverpoint cross design dist do endchecker endclass endclocking endgroup endinterface \
    endpackage endprogram endproperty endsequence enum eventually expect export extends extern final \
    first_match foreach global iff implements implies import include inside instance int interconnect \
    interface intersect join_any join_none let library local logic longint matches modport new null package \
    packed priority program property protected pure rand randc ref restrict return sequence shortint \
    shortreal soft solve static string strong struct super tagged this throughout timeprecision timeunit type \
    typedef union unique unique0 until use var virtual void weak wildcard with within";

static VERILOG: LazyLock<FxHashSet<&str>> = LazyLock::new(|| VERILOG_KEYWORDS.split(' ').collect());
static LATER: LazyLock<FxHashSet<&str>> = LazyLock::new(|| LATER_KEYWORDS.split(' ').collect());

pub fn is_later_keyword(word: &str) -> bool {
    LATER.contains(word)
}

/// `\a` and `a` are the same name.
pub fn plain(name: &str) -> &str {
    name.strip_prefix('\\').unwrap_or(name)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An identifier, escaped or not, a keyword, or a `$system` name.
    Word,
    /// `` `name ``
    Directive,
    Number,
    String,
    Comment,
    /// One character, or one of `<=`, `>=`, `==`, `!=`, `&&`, `||` and `::`.
    Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// The byte offset in the text that was split.
    pub start: usize,
}

impl<'a> Token<'a> {
    /// The name that this is, without a backslash; `None` for a keyword or anything else.
    pub fn identifier(&self) -> Option<&'a str> {
        let text = self.text;
        let is_name = self.kind == Kind::Word
            && !text.starts_with('$')
            && !VERILOG.contains(text)
            && !LATER.contains(text);
        is_name.then(|| plain(text))
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// All tokens, comments included.
pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let (kind, length) = first_token(rest)?;
        let token = Token {
            kind,
            text: &rest[..length],
            start: text.len() - rest.len(),
        };
        rest = &rest[length..];
        Some(token)
    })
}

/// The tokens without the comments.
pub fn code(text: &str) -> impl Iterator<Item = Token<'_>> {
    tokens(text).filter(|token| token.kind != Kind::Comment)
}

/// The tokens before the first of `ends` that is in no brackets.
pub fn up_to<'a, 't>(tokens: &'a [Token<'t>], ends: &[&str]) -> &'a [Token<'t>] {
    let mut depth = 0usize;
    for (at, token) in tokens.iter().enumerate() {
        match token.text {
            text if depth == 0 && ends.contains(&text) => return &tokens[..at],
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    tokens
}

/// The value of a literal such as `12`, `4'hf` or `'0`, if it has no `x` and fits 64 bits.
pub fn number(literal: &str) -> Option<u64> {
    let literal = literal.replace(['_', ' '], "").to_ascii_lowercase();
    let Some((size, based)) = literal.split_once('\'') else {
        return literal.parse().ok();
    };
    let based = based.trim_start_matches('s');
    let radix = match based.chars().next()? {
        'b' => 2,
        'o' => 8,
        'd' => 10,
        'h' => 16,
        _ => return (size.is_empty() && based == "0").then_some(0),
    };
    if !size.bytes().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    u64::from_str_radix(&based[1..], radix).ok()
}

/// Whether the text is one name or keyword, and nothing else.
pub fn is_word(text: &str) -> bool {
    first_token(text) == Some((Kind::Word, text.len()))
}

pub fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '$'
}

fn first_token(text: &str) -> Option<(Kind, usize)> {
    let first = text.chars().next()?;
    let run = |from: usize, keep: fn(char) -> bool| {
        text[from..]
            .find(|c| !keep(c))
            .map_or(text.len(), |length| from + length)
    };
    let in_number = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '?';
    Some(match first {
        '/' if text.starts_with("//") => (Kind::Comment, run(2, |c| c != '\n')),
        '/' if text.starts_with("/*") => (
            Kind::Comment,
            text[2..].find("*/").map_or(text.len(), |at| at + 4),
        ),
        '"' => (Kind::String, string_length(text)),
        '`' => (Kind::Directive, run(1, is_word_character)),
        '\\' => (Kind::Word, run(1, |c| !c.is_whitespace())),
        '0'..='9' | '\'' => {
            let size = run(0, |c| c.is_ascii_digit() || c == '_');
            match text[size..].strip_prefix('\'') {
                Some(digits) if digits.starts_with(in_number) => {
                    (Kind::Number, run(size + 1, in_number))
                }
                _ if size == 0 => (Kind::Symbol, 1),
                _ => (Kind::Number, size),
            }
        }
        _ if is_word_character(first) => (Kind::Word, run(1, is_word_character)),
        _ if ["<=", ">=", "==", "!=", "&&", "||", "::"]
            .iter()
            .any(|pair| text.starts_with(pair)) =>
        {
            (Kind::Symbol, 2)
        }
        _ => (Kind::Symbol, first.len_utf8()),
    })
}

/// An unclosed string ends with its line.
fn string_length(text: &str) -> usize {
    let mut escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        match c {
            '"' if !escaped => return at + 1,
            '\n' if !escaped => return at,
            _ => escaped = c == '\\' && !escaped,
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_each_kind_of_token() {
        let text = "if (\\a+b  <= 4'b1?_0) $x(\"s\\\"//\", `M, '0); /* é */ // end";
        let texts: Vec<&str> = tokens(text).map(|token| token.text).collect();
        assert_eq!(
            texts.join(" "),
            "if ( \\a+b <= 4'b1?_0 ) $x ( \"s\\\"//\" , `M , '0 ) ; /* é */ // end"
        );
    }
}
