//! The arrays with an index that a cast or a function may make signed. A netlist shows no trace of either.
//!
//! This goes by tokens and ignores scopes, so it may name too many arrays. That only makes the model looser.

use std::collections::BTreeSet;

use super::lexer::{self, Token};

/// An index as wide as an `int` is outside every memory if it is negative, on either reading.
const SIGNED_WORDS: [&str; 4] = ["$signed", "signed", "byte", "shortint"];

/// The names of those in `module`. `declarations` is all the text whose types and functions it may use.
pub fn arrays<'t>(module: &'t str, declarations: &str) -> BTreeSet<&'t str> {
    let mut conversions = conversions_in_indices(module);
    if !conversions.is_empty() {
        let signed = signed_names(declarations);
        conversions.retain(|(_, conversion)| signed.contains(conversion));
    }
    conversions.into_iter().map(|(array, _)| array).collect()
}

/// Each array with a type that one of its indices is cast to, or a function that one calls.
fn conversions_in_indices(module: &str) -> Vec<(&str, &str)> {
    let tokens: Vec<Token> = lexer::code(module).collect();
    let mut conversions = Vec::new();
    let mut open_arrays: Vec<&str> = Vec::new();
    // What a `[` would index now.
    let mut latest = "";
    for pair in tokens.windows(2) {
        match pair[0].text {
            "[" => open_arrays.push(latest),
            "]" => latest = open_arrays.pop().unwrap_or_default(),
            text => latest = lexer::plain(text),
        }
        // `$clog2` is in most modules, and would have all declarations read for nothing.
        let is_other_system_call = pair[0].text.starts_with('$') && pair[0].text != "$signed";
        let is_conversion = pair[0].kind == lexer::Kind::Word && matches!(pair[1].text, "'" | "(");
        if is_conversion && !is_other_system_call {
            conversions.extend(open_arrays.iter().map(|&array| (array, latest)));
        }
    }
    conversions
}

/// The words that may stand for a signed type, or for a function that returns one.
fn signed_names(text: &str) -> BTreeSet<&str> {
    let tokens: Vec<Token> = lexer::code(text).collect();
    let mut declarations: Vec<&[Token]> = Vec::new();
    let mut signed = BTreeSet::from(SIGNED_WORDS);
    for (at, token) in tokens.iter().enumerate() {
        let rest = &tokens[at + 1..];
        match token.text {
            "typedef" => declarations.push(lexer::up_to(rest, &[";"])),
            "function" => declarations.push(lexer::up_to(rest, &[";", "("])),
            // A parent may give a type parameter any type.
            "type" => signed.extend(type_parameters(rest)),
            _ => {}
        }
    }
    // Packages come in any order, and one type may be declared by another.
    loop {
        let known = signed.len();
        for declaration in &declarations {
            if let Some((name, its_type)) = without_dimensions(declaration).split_last()
                && its_type
                    .iter()
                    .any(|it| signed.contains(lexer::plain(it.text)))
            {
                signed.insert(lexer::plain(name.text));
            }
        }
        if signed.len() == known {
            return signed;
        }
    }
}

/// `byte row_t`, from `byte row_t [0:3]`.
fn without_dimensions<'a, 't>(declaration: &'a [Token<'t>]) -> &'a [Token<'t>] {
    let mut depth = 0usize;
    for (at, token) in declaration.iter().enumerate().rev() {
        match token.text {
            "]" => depth += 1,
            "[" => depth = depth.saturating_sub(1),
            _ if depth == 0 => return &declaration[..=at],
            _ => {}
        }
    }
    &[]
}

/// `A` and `B`, from what follows `type` in `type A = int, B = bit`.
fn type_parameters<'t>(rest: &[Token<'t>]) -> Vec<&'t str> {
    let list = lexer::up_to(rest, &[";", ")", "parameter", "localparam"]);
    let items = list.split(|token| token.text == ",");
    items
        .filter_map(|item| item.first()?.identifier())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_conversion_that_may_be_signed_counts() {
        let text = "
            typedef step_t hop_t;
            typedef logic signed [$clog2(N):0] step_t;
            typedef byte row_t [0:N[0]];
            typedef logic [1:0] slot_t;
            typedef struct packed { logic a; logic b; } pair_t;
            function automatic hop_t back(input x); endfunction
            function [1:0] next(input signed x); endfunction
            module m #(parameter type A = bit, B = bit, parameter W = 2) ();
              assign y = a[$signed(i)] + b[0][signed'(i)] + c[p::hop_t'(i)] + d[back(i)] + e[B'(i)] + f[g[byte'(i)]];
              assign z = u[pair_t'(i)] + u[slot_t'(i)] + v[W'(i)] + w[next(i)] + $signed(x[i]) + x[$unsigned(i)];
            endmodule";
        assert_eq!(
            Vec::from_iter(arrays(text, text)),
            ["a", "b", "c", "d", "e", "f", "g"]
        );
    }
}
