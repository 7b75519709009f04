//! Walks a unit's tree, and records its choices, assignments, checks and instances.
//! A generate `if`, `case` or `for` is read just like the statement of that name.

use std::sync::Arc;

use super::read_expression::{Reader, binary, is_identifier, pieces};
use super::{
    Arm, ArmId, Assignment, AssignmentKind, Check, Choice, ChoiceId, ChoiceKind, Expr, ExprKind,
    Instance, LevelList, Surroundings, SymbolKind, Syntax, Type, with_stack,
};
use crate::base::cache::Key;
use crate::base::memo::Memo;
use crate::base::source::{Extent, Sources};
use crate::verilog::lexer;
use crate::verilog::tree::{self, Node};

/// A module is read for itself and for each parent. The limit is in bytes of text, and must hold a whole processor.
static SYNTAXES: Memo<Arc<Syntax>> = Memo::new(6_000_000);

impl Syntax {
    /// As [`Syntax::of_module`], but remembered.
    pub fn of_unit(sources: &Sources, unit: &Extent) -> Arc<Syntax> {
        let read = || {
            Arc::new(Syntax::of_module(
                sources.preprocessed(),
                unit,
                sources.units(),
            ))
        };
        SYNTAXES.get_or_make(Key::of(&(sources.key(), unit)), unit.len(), read)
    }
    /// Reads the module at `module` in `text`, and what it uses of the other `units` there.
    pub fn of_module(text: &str, module: &Extent, units: &[Extent]) -> Syntax {
        let mut syntax = Syntax::default();
        syntax
            .scopes
            .extend([Default::default(), Default::default()]);
        syntax.scopes[Syntax::MODULE].parent = Some(Syntax::OUTERMOST);
        let mut named = Vec::new();
        syntax.read_unit(text, module, true, &mut named);
        let mut packages = Vec::new();
        for unit in units {
            let mut words = lexer::code(&text[unit.clone()]).map(|token| token.text);
            match words.next() {
                Some("package") => {
                    let name = words.find(|word| !matches!(*word, "automatic" | "static"));
                    packages.extend(name.map(|name| (name.trim_start_matches('\\'), unit)));
                }
                Some("module" | "macromodule" | "interface" | "(") => {}
                _ => syntax.read_unit(text, unit, false, &mut named),
            }
        }
        while let Some(name) = named.pop() {
            if let Some(position) = packages.iter().position(|package| package.0 == name) {
                syntax.read_unit(text, packages.remove(position).1, false, &mut named);
            }
        }
        syntax
    }

    fn read_unit(
        &mut self,
        text: &str,
        unit: &Extent,
        is_module: bool,
        packages: &mut Vec<String>,
    ) {
        let tree = tree::parse(&text[unit.clone()]);
        let root = tree.root_node();
        let mut reader = Reader {
            syntax: self,
            text,
            offset: unit.start,
            is_module,
            packages,
            depth: 0,
        };
        if is_module && root.has_error() {
            let mut first = None;
            tree::visit(root, |node| {
                if first.is_none() && (node.is_error() || node.is_missing()) {
                    first = Some(reader.extent(node));
                }
                first.is_none() && node.has_error()
            });
            reader.syntax.unreadable = first.or(Some(unit.clone()));
        }
        let scope = if is_module {
            Syntax::MODULE
        } else {
            Syntax::OUTERMOST
        };
        reader.item(
            root,
            Surroundings {
                scope,
                arm: None,
                routine: None,
                process: None,
                is_initial: false,
                is_combinational: false,
            },
        );
    }
}

impl Reader<'_> {
    fn item(&mut self, node: Node, around: Surroundings) {
        with_stack(|| self.read_item(node, around));
    }

    fn items(&mut self, node: Node, around: Surroundings) {
        for child in pieces(node)
            .into_iter()
            .filter(|child| child.child_count() > 0)
        {
            self.item(child, around);
        }
    }

    fn read_item(&mut self, node: Node, around: Surroundings) {
        match node.kind() {
            "package_declaration" => self.package(node, around),
            "package_import_item" => self.import(node, around.scope),
            "type_declaration" => self.type_declaration(node, around),
            "parameter_port_list" => self.parameter_ports(node, around),
            "parameter_declaration" | "local_parameter_declaration" => {
                self.parameters(node, around.scope == Syntax::MODULE, around)
            }
            "list_of_port_declarations" | "tf_port_list" => self.ports(node, around),
            "data_declaration" if node.child_count() == 1 => self.items(node, around),
            "data_declaration"
            | "net_declaration"
            | "input_declaration"
            | "output_declaration"
            | "inout_declaration"
            | "tf_port_declaration" => self.signals(node, around),
            "list_of_genvar_identifiers" => {
                for name in pieces(node).into_iter().filter(|part| is_identifier(*part)) {
                    self.declare(name, SymbolKind::Genvar, Type::default(), around);
                }
            }
            "function_body_declaration" | "task_body_declaration" => self.routine(node, around),
            "always_construct" | "initial_construct" => {
                let process = Some(self.extent(node).start);
                self.items(
                    node,
                    Surroundings {
                        process,
                        is_initial: node.kind() == "initial_construct",
                        is_combinational: is_combinational(node),
                        ..around
                    },
                );
            }
            "clocking_event" => self.level_list(node, around),
            "seq_block" | "generate_block" => {
                let scope = self.new_scope(Some(around.scope));
                self.items(node, Surroundings { scope, ..around });
            }
            "conditional_statement" | "if_generate_construct" => self.conditional(node, around),
            "case_statement" | "case_generate_construct" => self.case(node, around),
            "loop_statement" | "loop_generate_construct" => self.repetition(node, around),
            "net_assignment" => self.assignment(node, AssignmentKind::Continuous, around),
            "blocking_assignment" | "inc_or_dec_expression" => {
                self.assignment(node, AssignmentKind::Blocking, around)
            }
            "nonblocking_assignment" => self.assignment(node, AssignmentKind::NonBlocking, around),
            "module_instantiation"
            | "interface_instantiation"
            | "udp_instantiation"
            | "gate_instantiation"
            | "subroutine_call_statement" => self.instance(node, around),
            _ if node
                .child(0)
                .is_some_and(|first| matches!(first.kind(), "assert" | "assume" | "cover")) =>
            {
                self.check(node, around)
            }
            _ => self.items(node, around),
        }
    }

    fn package(&mut self, node: Node, around: Surroundings) {
        let scope = self.new_scope(Some(Syntax::OUTERMOST));
        if let Some(name) = node.child_by_field_name("name") {
            let name = self.identifier(name);
            self.syntax.packages.insert(name, scope);
        }
        self.items(node, Surroundings { scope, ..around });
    }

    fn parameter_ports(&mut self, list: Node, around: Surroundings) {
        for port in pieces(list).into_iter().filter(|part| part.is_named()) {
            match pieces(port)[..] {
                [only] if only.kind().ends_with("declaration") => {
                    self.parameters(only, true, around)
                }
                _ if port.kind() == "list_of_param_assignments" => {
                    self.parameters(list, true, around)
                }
                _ => self.parameters(port, true, around),
            }
        }
    }

    fn routine(&mut self, node: Node, around: Surroundings) {
        let Some(name) = node.child_by_field_name("name") else {
            return;
        };
        let parts = pieces(node);
        let before_name = parts.iter().take_while(|part| **part != name).count();
        let result = self.type_in(&parts[..before_name], around.scope);
        let routine = Some(self.declare(name, SymbolKind::Routine, result, around));
        if self.is_module {
            let scope = self.new_scope(Some(around.scope));
            self.items(
                node,
                Surroundings {
                    scope,
                    routine,
                    ..around
                },
            );
        }
    }

    fn add_choice(
        &mut self,
        kind: ChoiceKind,
        start: usize,
        header: Extent,
        subject: Expr,
        around: Surroundings,
    ) -> ChoiceId {
        let arms = Vec::new();
        self.syntax.choices.push(Choice {
            kind,
            start,
            header,
            subject,
            arms,
            continues_chain: false,
            surroundings: around,
        });
        ChoiceId(self.syntax.choices.len() - 1)
    }

    /// Returns the surroundings of what the arm holds.
    fn add_arm(
        &mut self,
        choice: ChoiceId,
        heading: Extent,
        body: Extent,
        is_fallback: bool,
    ) -> Surroundings {
        let arm = ArmId(self.syntax.arms.len());
        self.syntax.arms.push(Arm {
            choice,
            labels: Vec::new(),
            heading,
            body,
            is_fallback,
        });
        self.syntax.choices[choice].arms.push(arm);
        Surroundings {
            arm: Some(arm),
            ..self.syntax.choices[choice].surroundings
        }
    }

    /// With the attributes and the label before it, where a front end may put its place.
    fn statement_start(&self, node: Node) -> usize {
        let before = self.text[..self.extent(node).start].trim_end();
        match before.strip_suffix("*)").and_then(|rest| rest.rfind("(*")) {
            Some(attribute) => attribute,
            None => self.extent(node).start,
        }
    }

    /// The grammar gives a whole `else if` chain as one node.
    fn conditional(&mut self, node: Node, mut around: Surroundings) {
        let parts = pieces(node);
        let end = self.extent(node).end;
        let mut rest = &parts[parts
            .iter()
            .position(|part| part.kind() == "if")
            .unwrap_or(0)..];
        let mut start = self.statement_start(node);
        let mut continues_chain = around.arm.is_some_and(|arm| {
            let arm = &self.syntax.arms[arm];
            arm.is_fallback
                && self.syntax.choices[arm.choice].kind == ChoiceKind::If
                && arm.body == self.extent(node)
        });
        while let [keyword, _, condition, close, body, after @ ..] = rest {
            let header = self.extent(*keyword).start..self.extent(*close).end;
            let subject = self.expression(*condition, around.scope);
            let choice = self.add_choice(ChoiceKind::If, start, header.clone(), subject, around);
            self.syntax.choices[choice].continues_chain = continues_chain;
            let inside = self.add_arm(choice, header, self.extent(*body), false);
            self.item(*body, inside);
            let [word_else, next, ..] = after else { return };
            start = self.extent(*next).start;
            around = self.add_arm(choice, self.extent(*word_else), start..end, true);
            if next.kind() != "if" {
                return self.item(*next, around);
            }
            continues_chain = true;
            rest = &after[1..];
        }
    }

    fn case(&mut self, node: Node, around: Surroundings) {
        let parts = pieces(node);
        let Some(open) = parts.iter().position(|part| part.kind() == "(") else {
            return;
        };
        let [keyword, _, selector, close, ..] = parts[open.saturating_sub(1)..] else {
            return;
        };
        let has_wildcards = self.source(keyword) != "case" || tree::child(node, "inside").is_some();
        let header = self.extent(keyword).start..self.extent(close).end;
        let subject = self.expression(selector, around.scope);
        let choice = self.add_choice(
            ChoiceKind::Case { has_wildcards },
            self.statement_start(node),
            header,
            subject,
            around,
        );
        for item in parts.iter().filter(|part| part.kind().ends_with("_item")) {
            let mut written = pieces(*item);
            let Some(body) = written.pop() else { continue };
            written.retain(|part| part.kind() != ":");
            let (Some(first), Some(last)) = (written.first(), written.last()) else {
                continue;
            };
            let heading = self.extent(*first).start..self.extent(*last).end;
            let inside = self.add_arm(
                choice,
                heading,
                self.extent(body),
                first.kind() == "default",
            );
            let labels = self.expressions(&written, around.scope);
            if let Some(arm) = inside.arm {
                self.syntax.arms[arm].labels = labels;
            }
            self.item(body, inside);
        }
    }

    fn repetition(&mut self, node: Node, around: Surroundings) {
        let parts = pieces(node);
        let Some((&body, header)) = parts.split_last() else {
            return;
        };
        let scope = self.new_scope(Some(around.scope));
        let extent = self.extent(node).start..self.extent(body).start;
        let subject = match header
            .iter()
            .find(|part| part.kind().ends_with("expression"))
        {
            Some(&condition) => self.expression(condition, scope),
            None => Expr {
                extent: extent.clone(),
                kind: ExprKind::Other(Vec::new()),
            },
        };
        let choice = self.add_choice(
            ChoiceKind::Loop,
            extent.start,
            extent.clone(),
            subject,
            Surroundings { scope, ..around },
        );
        let inside = self.add_arm(choice, extent, self.extent(body), false);
        for &part in header {
            match part.kind() {
                "for_initialization" | "genvar_initialization" => self.loop_start(part, inside),
                "for_step" | "genvar_iteration" => {
                    self.assignment(part, AssignmentKind::LoopStep, inside)
                }
                _ => {}
            }
        }
        self.item(body, inside);
    }

    fn loop_start(&mut self, node: Node, inside: Surroundings) {
        let parts = pieces(node);
        match parts[..] {
            [only] => self.loop_start(only, inside),
            [ref declaration @ .., name, mark, value] if mark.kind() == "=" => {
                if let Some(first) = declaration.first() {
                    let kind = if first.kind() == "genvar" {
                        SymbolKind::Genvar
                    } else {
                        SymbolKind::Signal(None)
                    };
                    let data_type = self.data_type(*first, inside.scope);
                    self.declare(name, kind, data_type, inside);
                }
                let target = self.expression(name, inside.scope);
                let value = self.expression(value, inside.scope);
                self.add_assignment(
                    AssignmentKind::LoopStart,
                    self.extent(node),
                    target,
                    value,
                    inside,
                );
            }
            _ => {}
        }
    }

    /// `a += b` and `a++` are recorded as `a = a + b` and `a = a + 1`.
    fn assignment(&mut self, node: Node, kind: AssignmentKind, around: Surroundings) {
        let extent = self.extent(node);
        let (target, operator, value) = match pieces(node)[..] {
            [only] => return self.assignment(only, kind, around),
            [operator, target] if operator.kind() == "inc_or_dec_operator" => {
                (target, operator, None)
            }
            [target, operator] => (target, operator, None),
            [target, operator, .., value] => (target, operator, Some(value)),
            [] => return,
        };
        let target = self.expression(target, around.scope);
        let one = ExprKind::Number {
            value: Some(1),
            width: None,
            is_signed: true,
            is_unknown: false,
        };
        let mut value = match value {
            Some(value) => self.expression(value, around.scope),
            None => Expr {
                extent: self.extent(operator),
                kind: one,
            },
        };
        let operator = self.source(operator);
        if !matches!(operator, "=" | "<=") {
            let applied = binary(
                operator
                    .get(..operator.len().saturating_sub(1))
                    .unwrap_or_default(),
            );
            value = Expr {
                extent: extent.clone(),
                kind: ExprKind::Binary(applied, Box::new([target.clone(), value])),
            };
        }
        self.add_assignment(kind, extent, target, value, around);
    }

    pub fn add_assignment(
        &mut self,
        kind: AssignmentKind,
        extent: Extent,
        target: Expr,
        value: Expr,
        around: Surroundings,
    ) {
        if !self.is_module {
            return;
        }
        let mut alternatives = Vec::new();
        let mut pending = vec![(&value, around, false)];
        while let Some((part, here, continues_chain)) = pending.pop() {
            let ExprKind::Ternary(operands) = &part.kind else {
                alternatives.push((part.clone(), here.arm));
                continue;
            };
            let [condition, then, otherwise] = &**operands;
            let choice = self.add_choice(
                ChoiceKind::Ternary,
                part.extent.start,
                part.extent.clone(),
                condition.clone(),
                here,
            );
            self.syntax.choices[choice].continues_chain = continues_chain;
            let first = self.add_arm(choice, condition.extent.clone(), then.extent.clone(), false);
            let second = self.add_arm(
                choice,
                otherwise.extent.clone(),
                otherwise.extent.clone(),
                true,
            );
            pending.extend([(otherwise, second, true), (then, first, false)]);
        }
        self.syntax.assignments.push(Assignment {
            kind,
            extent,
            target,
            value,
            alternatives,
            surroundings: around,
        });
    }

    fn level_list(&mut self, node: Node, around: Surroundings) {
        let mut events = Vec::new();
        let mut has_edge = false;
        tree::visit(node, |part| {
            has_edge |= part.kind() == "edge_identifier";
            let is_event = part.kind() == "expression" || is_identifier(part);
            if is_event {
                events.push(self.expression(part, around.scope));
            }
            !is_event
        });
        if let Some(process) = around.process
            && !has_edge
        {
            let extent = self.extent(node);
            self.syntax.level_lists.push(LevelList {
                extent,
                process,
                events,
            });
        }
    }

    fn check(&mut self, node: Node, around: Surroundings) {
        let parts = pieces(node);
        let Some(close) = parts.iter().position(|part| part.kind() == ")") else {
            return;
        };
        let extent = self.extent(node).start..self.extent(parts[close]).end;
        let condition = self.expression(parts[close - 1], around.scope);
        self.syntax.checks.push(Check {
            extent,
            condition,
            surroundings: around,
        });
    }

    /// Also a gate or the call of a task: anything whose arguments may be read or written.
    fn instance(&mut self, node: Node, around: Surroundings) {
        let mut instance = Instance {
            parameters: Vec::new(),
            connections: Vec::new(),
            connects_by_wildcard: false,
            surroundings: around,
        };
        tree::visit(node, |part| {
            match part.kind() {
                "param_expression" => instance
                    .parameters
                    .push(self.expression(part, around.scope)),
                "named_port_connection" => match part.child_by_field_name("port_name") {
                    Some(port) => {
                        let is_implicit = tree::child(part, "(").is_none();
                        if let Some(connected) = if is_implicit {
                            Some(port)
                        } else {
                            part.child_by_field_name("connection")
                        } {
                            let connected = self.expression(connected, around.scope);
                            instance
                                .connections
                                .push((Some(self.identifier(port)), connected));
                        }
                    }
                    None => instance.connects_by_wildcard = true,
                },
                "expression" | "net_lvalue" => instance
                    .connections
                    .push((None, self.expression(part, around.scope))),
                _ => return true,
            }
            false
        });
        self.syntax.instances.push(instance);
    }
}

fn is_combinational(block: Node) -> bool {
    let (mut waits, mut has_edge) = (false, false);
    tree::visit(block, |part| {
        waits |= matches!(part.kind(), "always_comb" | "event_control");
        has_edge |= part.kind() == "edge_identifier";
        !matches!(part.kind(), "statement_or_null" | "seq_block")
    });
    waits && !has_edge
}
