//! Reads declarations into scopes: signals, ports, parameters, types and imports.

use super::read_expression::{Reader, is_identifier, pieces};
use super::{
    AssignmentKind, BaseType, Dimension, Direction, Expr, ExprKind, Field, Scope, ScopeId,
    Surroundings, Symbol, SymbolId, SymbolKind, Type,
};
use crate::verilog::tree::{self, Node};

/// The nodes that each declare one name, perhaps with dimensions and a value.
const DECLARATORS: [&str; 3] = [
    "net_decl_assignment",
    "variable_decl_assignment",
    "param_assignment",
];

impl Reader<'_> {
    pub fn new_scope(&mut self, parent: Option<ScopeId>) -> ScopeId {
        self.syntax.scopes.push(Scope {
            parent,
            ..Scope::default()
        });
        ScopeId(self.syntax.scopes.len() - 1)
    }

    /// A second declaration of a signal, as in `output q; reg [3:0] q;`, adds to the first.
    pub fn declare(
        &mut self,
        name: Node,
        kind: SymbolKind,
        data_type: Type,
        around: Surroundings,
    ) -> SymbolId {
        let text = self.identifier(name);
        let extent = self.extent(name);
        if let Some(&known) = self.syntax.scopes[around.scope].symbols.get(&text) {
            let symbol = &mut self.syntax.symbols[known];
            symbol.extents.push(extent);
            let is_signed = symbol.data_type.is_signed || data_type.is_signed;
            if symbol.data_type.packed.is_empty() {
                symbol.data_type = data_type;
            }
            symbol.data_type.is_signed = is_signed;
            if let SymbolKind::Signal(Some(_)) = kind {
                symbol.kind = kind;
            }
            return known;
        }
        let id = SymbolId(self.syntax.symbols.len());
        self.syntax.scopes[around.scope]
            .symbols
            .insert(text.clone(), id);
        self.syntax.symbols.push(Symbol {
            name: text,
            extents: vec![extent],
            kind,
            data_type,
            unpacked: Vec::new(),
            surroundings: around,
        });
        id
    }

    pub fn import(&mut self, item: Node, scope: ScopeId) {
        if let [package, _, member] = pieces(item)[..] {
            let package = self.identifier(package);
            let only = if member.is_named() {
                Some(self.identifier(member))
            } else {
                None
            };
            self.packages.push(package.clone());
            self.syntax.scopes[scope].imports.push((package, only));
        }
    }

    /// The type that is written in a node. Declarators within the node are no part of it.
    pub fn data_type(&mut self, node: Node, scope: ScopeId) -> Type {
        self.type_in(&[node], scope)
    }

    pub fn type_in(&mut self, nodes: &[Node], scope: ScopeId) -> Type {
        let mut found = Type::default();
        for &node in nodes {
            tree::visit(node, |part| self.add_to_type(&mut found, part, scope));
        }
        found
    }

    /// Returns whether the node's children are still to be read.
    fn add_to_type(&mut self, found: &mut Type, node: Node, scope: ScopeId) -> bool {
        let mut integer = |width: u32| {
            found.base = BaseType::Integer(width);
            found.is_signed = true;
        };
        match node.kind() {
            "byte" => integer(8),
            "shortint" => integer(16),
            "int" | "integer" => integer(32),
            "longint" | "time" => integer(64),
            "logic" | "reg" | "bit" => found.base = BaseType::Bit,
            "signed" | "unsigned" => found.is_signed = node.kind() == "signed",
            "real"
            | "realtime"
            | "shortreal"
            | "string"
            | "type_reference"
            | "interface_port_header" => found.base = BaseType::Unknown,
            "packed_dimension" => found.packed.extend(self.dimension(node, scope)),
            "class_type" | "package_scope" | "simple_identifier" | "escaped_identifier" => {
                self.add_type_name(found, node, scope)
            }
            "data_type" if tree::child(node, "enum").is_some() => {
                *found = self.enumeration(node, scope)
            }
            "data_type" if tree::child(node, "struct_union").is_some() => {
                *found = self.structure(node, scope)
            }
            "delay3" | "delay_control" | "attribute_instance" => {}
            _ => return true,
        }
        false
    }

    fn add_type_name(&mut self, found: &mut Type, node: Node, scope: ScopeId) {
        let mut names = Vec::new();
        tree::visit(node, |part| {
            if is_identifier(part) {
                names.push(part);
            }
            true
        });
        for part in names {
            let mut name = self.name(part, scope);
            if let BaseType::Named(package) = &found.base {
                self.packages.push(package.text.clone());
                name.package = Some(package.text.clone());
            }
            found.base = BaseType::Named(Box::new(name));
        }
    }

    fn dimension(&mut self, node: Node, scope: ScopeId) -> Option<Dimension> {
        let inner = pieces(node).into_iter().find(|part| part.is_named())?;
        Some(match pieces(inner)[..] {
            [left, _, right] if inner.kind() == "constant_range" => Dimension {
                left: self.expression(left, scope),
                right: Some(self.expression(right, scope)),
            },
            _ => Dimension {
                left: self.expression(inner, scope),
                right: None,
            },
        })
    }

    fn dimensions(&mut self, nodes: &[Node], kind: &str, scope: ScopeId) -> Vec<Dimension> {
        let written = nodes.iter().filter(|node| node.kind() == kind);
        written
            .filter_map(|&node| self.dimension(node, scope))
            .collect()
    }

    /// An enum is its base type, and a constant for each member.
    fn enumeration(&mut self, node: Node, scope: ScopeId) -> Type {
        let base_type = match tree::child(node, "enum_base_type") {
            Some(written) => self.data_type(written, scope),
            None => Type {
                base: BaseType::Integer(32),
                packed: Vec::new(),
                is_signed: true,
            },
        };
        let around = Surroundings {
            scope,
            arm: None,
            routine: None,
            process: None,
            is_initial: false,
            is_combinational: false,
        };
        let mut base = None;
        let mut offset = 0;
        for member in pieces(node)
            .into_iter()
            .filter(|part| part.kind() == "enum_name_declaration")
        {
            let parts = pieces(member);
            if tree::child(member, "[").is_some() {
                // `S[4]` declares several members, so the count is lost until the next written value.
                base = Some(Expr {
                    extent: self.extent(member),
                    kind: ExprKind::Other(Vec::new()),
                });
                continue;
            }
            if let [_, _, value] = parts[..] {
                base = Some(self.expression(value, scope));
                offset = 0;
            }
            if let Some(&name) = parts.first() {
                self.declare(
                    name,
                    SymbolKind::EnumMember {
                        base: base.clone(),
                        offset,
                    },
                    base_type.clone(),
                    around,
                );
            }
            offset += 1;
        }
        base_type
    }

    fn structure(&mut self, node: Node, scope: ScopeId) -> Type {
        let parts = pieces(node);
        let mut fields = Vec::new();
        for member in parts
            .iter()
            .filter(|part| part.kind() == "struct_union_member")
        {
            let (type_nodes, declarators) = split_declaration(*member);
            let field_type = self.type_in(&type_nodes, scope);
            for declarator in declarators {
                let parts = pieces(declarator);
                let unpacked = self.dimensions(&parts, "unpacked_dimension", scope);
                if parts.len() != 1 + unpacked.len() {
                    return Type {
                        base: BaseType::Unknown,
                        ..Type::default()
                    };
                }
                fields.push(Field {
                    name: self.identifier(parts[0]),
                    data_type: field_type.clone(),
                    unpacked,
                });
            }
        }
        let is_struct = self.source(parts[0]) == "struct";
        Type {
            base: if is_struct {
                BaseType::Struct(fields)
            } else {
                BaseType::Unknown
            },
            packed: self.dimensions(&parts, "packed_dimension", scope),
            is_signed: false,
        }
    }

    pub fn type_declaration(&mut self, node: Node, around: Surroundings) {
        let (Some(name), Some(written)) = (
            node.child_by_field_name("type_name"),
            tree::child(node, "data_type"),
        ) else {
            return;
        };
        let data_type = self.data_type(written, around.scope);
        let symbol = self.declare(
            name,
            SymbolKind::Type { is_settable: false },
            data_type,
            around,
        );
        self.syntax.symbols[symbol].unpacked =
            self.dimensions(&pieces(node), "unpacked_dimension", around.scope);
    }

    pub fn parameters(&mut self, node: Node, may_be_set: bool, around: Surroundings) {
        let is_settable = may_be_set && !self.source(node).starts_with("localparam");
        let mut type_assignments = Vec::new();
        tree::visit(node, |part| {
            if part.kind() == "type_assignment" {
                type_assignments.push(pieces(part));
            }
            part.kind() != "param_assignment"
        });
        for parts in &type_assignments {
            let data_type = self.type_in(&parts[1..], around.scope);
            self.declare(
                parts[0],
                SymbolKind::Type { is_settable },
                data_type,
                around,
            );
        }
        if !type_assignments.is_empty() {
            return;
        }
        let (type_nodes, declarators) = split_declaration(node);
        let data_type = self.type_in(&type_nodes, around.scope);
        for parts in declarators.into_iter().map(pieces) {
            let value = value_among(&parts).map(|value| self.expression(value, around.scope));
            let symbol = self.declare(
                parts[0],
                SymbolKind::Parameter { value, is_settable },
                data_type.clone(),
                around,
            );
            self.syntax.symbols[symbol].unpacked =
                self.dimensions(&parts, "unpacked_dimension", around.scope);
        }
    }

    /// Nets, variables, and ports that are declared apart from the header.
    pub fn signals(&mut self, node: Node, around: Surroundings) {
        let (type_nodes, declarators) = split_declaration(node);
        let data_type = self.type_in(&type_nodes, around.scope);
        let direction = direction(self.source(node));
        // `T x = 0;` may be read as a net of a user's type, but only a net keyword makes it one.
        let is_net = tree::child(node, "net_type").is_some();
        for declarator in declarators {
            let parts = if is_identifier(declarator) {
                vec![declarator]
            } else {
                pieces(declarator)
            };
            self.signal(&parts, direction, data_type.clone(), is_net, around);
        }
    }

    /// A port with no direction or type of its own has those of the one before.
    pub fn ports(&mut self, list: Node, around: Surroundings) {
        let mut port_direction = None;
        let mut data_type = Type::default();
        for port in pieces(list) {
            let Some(name) = port
                .child_by_field_name("port_name")
                .or(port.child_by_field_name("name"))
            else {
                continue;
            };
            let parts = pieces(port);
            let (header, rest) =
                parts.split_at(parts.iter().position(|part| *part == name).unwrap_or(0));
            if !header.is_empty() {
                port_direction = direction(self.source(port)).or(port_direction);
                data_type = self.type_in(header, around.scope);
            }
            self.signal(
                rest,
                port_direction.or(Some(Direction::InOut)),
                data_type.clone(),
                false,
                around,
            );
        }
    }

    /// `parts` are the name, then any dimensions, then any `=` and value.
    pub fn signal(
        &mut self,
        parts: &[Node],
        direction: Option<Direction>,
        data_type: Type,
        is_net: bool,
        around: Surroundings,
    ) {
        let Some(&name) = parts.first() else { return };
        let symbol = self.declare(name, SymbolKind::Signal(direction), data_type, around);
        let unpacked = self.dimensions(parts, "unpacked_dimension", around.scope);
        self.syntax.symbols[symbol].unpacked.extend(unpacked);
        if let Some(value) = value_among(parts) {
            let kind = if is_net {
                AssignmentKind::Continuous
            } else {
                AssignmentKind::Initialiser
            };
            let target = self.expression(name, around.scope);
            let extent = target.extent.start..self.extent(value).end;
            let value = self.expression(value, around.scope);
            self.add_assignment(kind, extent, target, value, around);
        }
    }
}

fn value_among<'t>(parts: &[Node<'t>]) -> Option<Node<'t>> {
    parts
        .get(parts.iter().position(|part| part.kind() == "=")? + 1)
        .copied()
}

fn direction(declaration: &str) -> Option<Direction> {
    match declaration
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .next()
    {
        Some("input") => Some(Direction::Input),
        Some("output") => Some(Direction::Output),
        Some("inout") => Some(Direction::InOut),
        _ => None,
    }
}

/// The nodes that spell a declaration's type, and those that each declare a name.
fn split_declaration(node: Node<'_>) -> (Vec<Node<'_>>, Vec<Node<'_>>) {
    let (lists, type_nodes): (Vec<Node>, Vec<Node>) = pieces(node)
        .into_iter()
        .partition(|part| part.kind().starts_with("list_of_"));
    let mut declarators: Vec<Node> = lists.into_iter().flat_map(pieces).collect();
    declarators.retain(|part| is_identifier(*part) || DECLARATORS.contains(&part.kind()));
    (type_nodes, declarators)
}
