//! From the grammar's nodes to [`Expr`]. The grammar follows the standard's many kinds of
//! expression, so this goes by the shape of a node's children more than by its kind.

use super::expression::{Binary, CastTo, Expr, ExprKind, Name, Selection, Unary};
use super::{ScopeId, Syntax, with_stack};
use crate::base::source::Extent;
use crate::verilog::tree::{self, Node};

/// Deeper expressions are kept as unread, so that no walk over one can overflow the stack.
const MAX_DEPTH: usize = 400;

/// Nodes that only group the pieces of a name with its selections and arguments.
const CHAINS: [&str; 19] = [
    "primary",
    "constant_primary",
    "variable_lvalue",
    "net_lvalue",
    "hierarchical_identifier",
    "select",
    "constant_select",
    "bit_select",
    "constant_bit_select",
    "package_scope",
    "class_scope",
    "class_type",
    "class_qualifier",
    "method_call",
    "method_call_body",
    "tf_call",
    "subroutine_call",
    "function_subroutine_call",
    "constant_function_call",
];

/// Builds a [`Syntax`] from the tree of one unit. Its methods are spread over this folder.
pub(super) struct Reader<'a> {
    pub syntax: &'a mut Syntax,
    /// All the preprocessed text.
    pub text: &'a str,
    /// Where in that the tree's text starts.
    pub offset: usize,
    /// Whether statements count, and not only declarations.
    pub is_module: bool,
    /// The packages that have been named.
    pub packages: &'a mut Vec<String>,
    pub depth: usize,
}

/// The children that carry meaning.
pub(super) fn pieces(node: Node<'_>) -> Vec<Node<'_>> {
    let mut children = tree::children(node);
    children.retain(|child| !child.is_extra() && child.kind() != "attribute_instance");
    children
}

pub(super) fn is_identifier(node: Node) -> bool {
    matches!(node.kind(), "simple_identifier" | "escaped_identifier")
}

impl<'a> Reader<'a> {
    pub fn extent(&self, node: Node) -> Extent {
        self.offset + node.start_byte()..self.offset + node.end_byte()
    }

    pub fn source(&self, node: Node) -> &'a str {
        self.text[self.extent(node)].trim_end()
    }

    pub fn identifier(&self, node: Node) -> String {
        self.source(node).trim_start_matches('\\').to_owned()
    }

    pub fn expression(&mut self, node: Node, scope: ScopeId) -> Expr {
        if self.depth > MAX_DEPTH {
            return Expr {
                extent: self.extent(node),
                kind: ExprKind::Other(Vec::new()),
            };
        }
        if node.has_error() {
            return self.only_its_names(node, scope);
        }
        self.depth += 1;
        let expression = with_stack(|| self.read_expression(node, scope));
        self.depth -= 1;
        expression
    }

    /// To get over an error, the parser may join pieces of different statements. Their shape then means nothing.
    fn only_its_names(&self, node: Node, scope: ScopeId) -> Expr {
        let mut names = Vec::new();
        tree::visit(node, |part| {
            if is_identifier(part) {
                names.push(Expr {
                    extent: self.extent(part),
                    kind: ExprKind::Name(self.name(part, scope)),
                });
            }
            true
        });
        Expr {
            extent: self.extent(node),
            kind: ExprKind::Other(names),
        }
    }

    fn read_expression(&mut self, mut node: Node, scope: ScopeId) -> Expr {
        let mut parts = pieces(node);
        while !is_literal(node) && node.kind() != "system_tf_call" {
            let inner = match parts[..] {
                [only] if only.is_named() => only,
                [sign, inner] if self.source(sign) == "+" => inner,
                [open, inner, close] if open.kind() == "(" && close.kind() == ")" => inner,
                _ => break,
            };
            node = inner;
            parts = pieces(node);
        }
        let kind = match (node.kind(), &parts[..]) {
            ("string_literal", _) => text(self.source(node)),
            _ if is_literal(node) => number(self.source(node)),
            _ if is_identifier(node) => ExprKind::Name(self.name(node, scope)),
            (_, [operator, operand]) if operator.kind() == "unary_operator" => ExprKind::Unary(
                unary(self.source(*operator)),
                Box::new(self.expression(*operand, scope)),
            ),
            (_, [condition, mark, then, _, otherwise]) if mark.kind() == "?" => ExprKind::Ternary(
                Box::new([condition, then, otherwise].map(|part| self.expression(*part, scope))),
            ),
            ("expression" | "constant_expression", [left, operator, right]) => ExprKind::Binary(
                binary(self.source(*operator)),
                Box::new([left, right].map(|part| self.expression(*part, scope))),
            ),
            (
                "multiple_concatenation" | "constant_multiple_concatenation",
                [_, count, repeated, _],
            ) => ExprKind::Replication(Box::new(
                [count, repeated].map(|part| self.expression(*part, scope)),
            )),
            ("cast" | "constant_cast", [to, _, _, operand, _]) => ExprKind::Cast(
                Box::new(self.cast_to(*to, scope)),
                Box::new(self.expression(*operand, scope)),
            ),
            ("system_tf_call", [name, rest @ ..]) => self.system_call(*name, rest, scope),
            (_, [open, ..]) if open.kind() == "{" && node.kind() != "streaming_concatenation" => {
                ExprKind::Concatenation(self.expressions(&parts, scope))
            }
            (kind, _) if CHAINS.contains(&kind) => return self.chain(node, scope),
            _ => ExprKind::Other(self.expressions(&parts, scope)),
        };
        Expr {
            extent: self.extent(node),
            kind,
        }
    }

    /// The expressions among some nodes, with those of an argument list.
    pub fn expressions(&mut self, nodes: &[Node], scope: ScopeId) -> Vec<Expr> {
        let mut found = Vec::new();
        for &node in nodes.iter().filter(|node| node.is_named()) {
            match node.kind() {
                "list_of_arguments" | "range_list" => {
                    found.extend(self.expressions(&pieces(node), scope))
                }
                "assignment_pattern_key" | "structure_pattern_key" => {}
                _ => found.push(self.expression(node, scope)),
            }
        }
        found
    }

    pub fn name(&self, node: Node, scope: ScopeId) -> Name {
        Name {
            package: None,
            text: self.identifier(node),
            scope,
        }
    }

    fn system_call(&mut self, name: Node, rest: &[Node], scope: ScopeId) -> ExprKind {
        let mut arguments = self.expressions(rest, scope);
        match self.source(name) {
            sign @ ("$signed" | "$unsigned") if arguments.len() == 1 => ExprKind::Cast(
                Box::new(CastTo::Signedness(sign == "$signed")),
                Box::new(arguments.remove(0)),
            ),
            name => ExprKind::SystemCall(name.to_owned(), arguments),
        }
    }

    fn cast_to(&mut self, node: Node, scope: ScopeId) -> CastTo {
        match self.source(node) {
            sign @ ("signed" | "unsigned") => CastTo::Signedness(sign == "signed"),
            "logic" | "bit" | "reg" | "byte" | "shortint" | "int" | "integer" | "longint" => {
                CastTo::Type(self.data_type(node, scope))
            }
            _ if tree::child(node, "::").is_some() => CastTo::Expression(self.chain(node, scope)),
            _ => CastTo::Expression(self.expression(node, scope)),
        }
    }

    /// A name or another primary, with the scopes before it and the selections or arguments after it.
    pub fn chain(&mut self, node: Node, scope: ScopeId) -> Expr {
        let mut links = Vec::new();
        tree::visit(node, |inner| {
            let is_group = inner == node || CHAINS.contains(&inner.kind());
            if !is_group && !inner.is_extra() {
                links.push(inner);
            }
            is_group
        });
        let whole = self.extent(node);
        match self.follow_links(&links, scope) {
            Some(expression) => expression,
            None => Expr {
                extent: whole,
                kind: ExprKind::Other(self.expressions(&links, scope)),
            },
        }
    }

    fn follow_links(&mut self, links: &[Node], scope: ScopeId) -> Option<Expr> {
        let (first, mut rest) = links.split_first()?;
        if !first.is_named() || links.len() > MAX_DEPTH {
            return None;
        }
        let mut so_far = self.expression(*first, scope);
        let start = so_far.extent.start;
        while let [mark, operand, ..] = rest {
            let closer = |kind: &str| rest.iter().position(|link| link.kind() == kind);
            let (kind, length) = match (mark.kind(), so_far.kind.clone()) {
                ("::", ExprKind::Name(package)) => {
                    self.packages.push(package.text.clone());
                    (
                        ExprKind::Name(Name {
                            package: Some(package.text),
                            ..self.name(*operand, scope)
                        }),
                        2,
                    )
                }
                (".", _) => {
                    let field = Selection::Field(self.identifier(*operand));
                    (ExprKind::Select(Box::new(so_far), Box::new(field)), 2)
                }
                ("[", _) if closer("]") == Some(2) => (
                    ExprKind::Select(Box::new(so_far), Box::new(self.selection(*operand, scope))),
                    3,
                ),
                ("(", ExprKind::Name(name)) => {
                    let close = closer(")")?;
                    (
                        ExprKind::Call(name, self.expressions(&rest[1..close], scope)),
                        close + 1,
                    )
                }
                _ => {
                    return Some(Expr {
                        extent: start..self.extent(*links.last()?).end,
                        kind: ExprKind::Other(vec![so_far]),
                    });
                }
            };
            so_far = Expr {
                extent: start..self.extent(rest[length - 1]).end,
                kind,
            };
            rest = &rest[length..];
        }
        Some(so_far)
    }

    fn selection(&mut self, node: Node, scope: ScopeId) -> Selection {
        match pieces(node)[..] {
            [only] if node.kind().ends_with("_range") => self.selection(only, scope),
            [left, mark, right] if node.kind().ends_with("_range") => {
                let left = self.expression(left, scope);
                let right = self.expression(right, scope);
                match mark.kind() {
                    ":" => Selection::Range { left, right },
                    mark => Selection::Part {
                        base: left,
                        width: right,
                        is_upward: mark == "+:",
                    },
                }
            }
            _ => Selection::Index(self.expression(node, scope)),
        }
    }
}

fn is_literal(node: Node) -> bool {
    matches!(
        node.kind(),
        "integral_number" | "unbased_unsized_literal" | "string_literal" | "unsigned_number"
    )
}

fn text(literal: &str) -> ExprKind {
    let inner = literal
        .strip_prefix('"')
        .and_then(|it| it.strip_suffix('"'));
    ExprKind::Text(inner.unwrap_or(literal).to_owned())
}

fn number(literal: &str) -> ExprKind {
    let literal = literal
        .replace(['_', ' ', '\t', '\n'], "")
        .to_ascii_lowercase();
    let (size, based) = literal.split_once('\'').unwrap_or(("", &literal));
    let digits = based.trim_start_matches('s');
    let is_plain = !literal.contains('\'');
    let in_radix = |radix: u32| i128::from_str_radix(&digits[1..], radix).ok();
    let value = match digits.chars().next() {
        _ if is_plain => digits.parse().ok(),
        Some('b') => in_radix(2),
        Some('o') => in_radix(8),
        Some('d') => in_radix(10),
        Some('h') => in_radix(16),
        Some('0') => Some(0),
        Some('1') => Some(-1),
        _ => None,
    };
    ExprKind::Number {
        value: value.filter(|value| value >> 126 <= 0),
        width: size.parse().ok(),
        is_signed: is_plain || based.starts_with('s'),
        is_unknown: digits.ends_with(['x', 'z']),
    }
}

fn unary(operator: &str) -> Unary {
    match operator {
        "-" => Unary::Minus,
        "!" => Unary::Not,
        "~" => Unary::Invert,
        "|" => Unary::AnyBit,
        "~|" => Unary::NoBit,
        "&" => Unary::EveryBit,
        _ => Unary::Other,
    }
}

pub(super) fn binary(operator: &str) -> Binary {
    match operator {
        "+" => Binary::Add,
        "-" => Binary::Subtract,
        "*" => Binary::Multiply,
        "/" => Binary::Divide,
        "%" => Binary::Remainder,
        "**" => Binary::Power,
        "<<" | "<<<" => Binary::ShiftLeft,
        ">>" | ">>>" => Binary::ShiftRight,
        "<" => Binary::Less,
        "<=" => Binary::AtMost,
        ">" => Binary::Greater,
        ">=" => Binary::AtLeast,
        "==" | "===" => Binary::Equal,
        "!=" | "!==" => Binary::Unequal,
        "&" => Binary::BitAnd,
        "|" => Binary::BitOr,
        "^" => Binary::BitXor,
        "&&" => Binary::And,
        "||" => Binary::Or,
        _ => Binary::Other,
    }
}
