//! Tests that look like one thing, and that the language's rules make always true or always false.

use super::branches::BranchTable;
use crate::netlist::map::{BranchId, FixedTest, Misreading};
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{Binary, Choice, ChoiceKind, Expr, ExprKind, SymbolKind};

pub fn all(source: &ModuleSource, branches: &BranchTable) -> Vec<FixedTest> {
    let syntax = source.syntax();
    let mut found = of_labels(source, branches);
    found.extend(syntax.choices.iter().filter_map(|it| of_loop(source, it)));
    let mut look_into = |root: &Expr, is_condition: bool, branch: Option<BranchId>| {
        for part in root.parts() {
            let is_whole_condition = is_condition && std::ptr::eq(part, root);
            let (test, (value, cause)) =
                match (&part.kind, verdict(source, part, is_whole_condition)) {
                    (_, Some(verdict)) => (part, verdict),
                    (ExprKind::Binary(Binary::Equal | Binary::Unequal, operands), None)
                        if joins_codes(source, &operands[1]) =>
                    {
                        (&operands[1], (true, Misreading::JoinedConstants))
                    }
                    _ => continue,
                };
            if !source.is_constant(part) {
                found.push(FixedTest {
                    location: source.locate(&test.extent),
                    text: source.quote(&test.extent),
                    value,
                    cause,
                    branch,
                });
            }
        }
    };
    for choice in &syntax.choices {
        let is_a_test = matches!(choice.kind, ChoiceKind::If | ChoiceKind::Ternary);
        if is_a_test && source.is_live(choice.surroundings.arm) {
            let branch = choice
                .arms
                .first()
                .and_then(|arm| branches.of_arm.get(arm))
                .copied();
            look_into(&choice.subject, true, branch);
        }
    }
    for (value, arm) in syntax.assignments.iter().flat_map(|it| &it.alternatives) {
        if source.is_live(*arm) {
            look_into(value, false, None);
        }
    }
    found
}

/// A loop that a parameter leaves empty still tests the way that it counts.
fn of_loop(source: &ModuleSource, choice: &Choice) -> Option<FixedTest> {
    let (ChoiceKind::Loop, &[arm]) = (choice.kind, &choice.arms[..]) else {
        return None;
    };
    let ExprKind::Binary(relation, operands) = &choice.subject.kind else {
        return None;
    };
    if source.constants.is_chosen(arm)? || !source.is_live(choice.surroundings.arm) {
        return None;
    }
    let syntax = source.syntax();
    let [start, step] = syntax.loop_controls(arm)?;
    let ExprKind::Binary(change, terms) = &step.value.kind else {
        return None;
    };
    let (sign, against) = match relation {
        Binary::Less => ("<", Binary::Subtract),
        Binary::AtMost => ("<=", Binary::Subtract),
        Binary::Greater => (">", Binary::Add),
        Binary::AtLeast => (">=", Binary::Add),
        _ => return None,
    };
    let tests_counter = source.quote(&operands[0].extent) == source.quote(&start.target.extent);
    let [first, bound] = [&start.value, &operands[1]].map(|it| source.quote_operand(it));
    (tests_counter && *change == against && source.constants.value(&terms[1])? > 0).then(|| {
        FixedTest {
            location: source.locate(&choice.subject.extent),
            text: format!("{first} {sign} {bound}"),
            value: false,
            cause: Misreading::Direction,
            branch: None,
        }
    })
}

/// One for each `case`.
fn of_labels(source: &ModuleSource, branches: &BranchTable) -> Vec<FixedTest> {
    let syntax = source.syntax();
    let mut found = Vec::new();
    for choice in &syntax.choices {
        let ChoiceKind::Case { has_wildcards } = choice.kind else {
            continue;
        };
        if !source.is_live(choice.surroundings.arm) || source.is_constant(&choice.subject) {
            continue;
        }
        let is_casez = source.quote(&choice.header).starts_with("casez");
        let subject = source.quote_operand(&choice.subject);
        let misread = |label: &Expr| {
            let text = source.quote(&label.extent);
            let is_a_number = matches!(label.kind, ExprKind::Number { .. });
            if !has_wildcards && is_a_number && text.contains('?') {
                Some((format!("{subject} === {text}"), false, Misreading::Wildcard))
            } else if (!has_wildcards || is_casez) && is_a_pattern_with_x(source, label) {
                Some((format!("{subject} === {text}"), false, Misreading::Unknown))
            } else if joins_codes(source, label) {
                Some((text, true, Misreading::JoinedConstants))
            } else {
                None
            }
        };
        found.extend(choice.arms.iter().find_map(|arm| {
            syntax.arms[*arm].labels.iter().find_map(|label| {
                let (text, value, cause) = misread(label)?;
                Some(FixedTest {
                    location: source.locate(&label.extent),
                    text,
                    value,
                    cause,
                    branch: branches.of_arm.get(arm).copied(),
                })
            })
        }));
    }
    found
}

/// As in `4'b1xx0`. A number of nothing but `x` is there to catch an `x` in simulation.
fn is_a_pattern_with_x(source: &ModuleSource, number: &Expr) -> bool {
    if !matches!(number.kind, ExprKind::Number { value: None, .. }) {
        return false;
    }
    let text = source.quote(&number.extent).to_ascii_lowercase();
    text.split_once("'b")
        .is_some_and(|(_, digits)| digits.contains('x') && digits.contains(['0', '1']))
}

/// As in `IDLE || DONE`.
fn joins_codes(source: &ModuleSource, expression: &Expr) -> bool {
    let ExprKind::Binary(Binary::Or, operands) = &expression.kind else {
        return false;
    };
    let is_fixed = |it: &Expr| code(source, it).is_some() || joins_codes(source, it);
    operands.iter().all(is_fixed)
        && operands
            .iter()
            .any(|it| code(source, it) > Some(1) || joins_codes(source, it))
}

fn verdict(
    source: &ModuleSource,
    test: &Expr,
    is_whole_condition: bool,
) -> Option<(bool, Misreading)> {
    let ExprKind::Binary(operator, operands) = &test.kind else {
        return None;
    };
    let [left, right] = &**operands;
    match operator {
        Binary::Less | Binary::AtMost | Binary::Greater | Binary::AtLeast => {
            of_bound(source, operands, *operator, is_whole_condition)
        }
        Binary::Or if are_two_values(source, operands, Binary::Unequal) => {
            Some((true, Misreading::TwoValues))
        }
        Binary::Or if lacks_a_comparison(source, operands) => {
            Some((true, Misreading::BareConstant))
        }
        Binary::BitOr if is_whole_condition && lacks_a_comparison(source, operands) => {
            Some((true, Misreading::BareConstant))
        }
        Binary::Equal if is_a_pattern_with_x(source, right) => Some((false, Misreading::Unknown)),
        Binary::And if are_two_values(source, operands, Binary::Equal) => {
            Some((false, Misreading::TwoValues))
        }
        Binary::BitAnd
            if matches!(
                right.kind,
                ExprKind::Binary(Binary::Equal | Binary::Unequal, _)
            ) =>
        {
            let is_bare = test.extent.end == right.extent.end;
            let is_wide = source.constants.layout_of(left)?.width > 1;
            let is_false = source.constants.value(right)? == 0;
            (is_bare && is_wide && is_false).then_some((false, Misreading::Precedence))
        }
        _ => None,
    }
}

fn of_bound(
    source: &ModuleSource,
    [left, right]: &[Expr; 2],
    relation: Binary,
    is_whole_condition: bool,
) -> Option<(bool, Misreading)> {
    let right = as_written(source, right);
    let bound = source.constants.evaluate(right)?;
    let is_upper = matches!(relation, Binary::Less | Binary::AtMost);
    let tests_the_sign = bound.bits() == 0 && matches!(relation, Binary::Less | Binary::AtLeast);
    let unsigned_width = |it: &Expr| {
        let layout = source.constants.layout_of(it).filter(|it| !it.is_signed)?;
        (!source.is_constant(it)).then_some(layout.width)
    };
    match &left.kind {
        ExprKind::Binary(Binary::Less | Binary::AtMost | Binary::Greater | Binary::AtLeast, _) => {
            (source.constants.value(right)? > 1).then_some((is_upper, Misreading::Chain))
        }
        ExprKind::Binary(Binary::Subtract, operands) if tests_the_sign => {
            operands.iter().find_map(unsigned_width)?;
            Some((!is_upper, Misreading::Unsigned))
        }
        ExprKind::Binary(Binary::Add, operands)
            if matches!(relation, Binary::Greater | Binary::AtMost) =>
        {
            let width = unsigned_width(&operands[0])?.max(unsigned_width(&operands[1])?);
            let is_greatest =
                bound.width as usize == width && bound.bits().count_ones() == bound.width;
            is_greatest.then_some((is_upper, Misreading::Carry))
        }
        _ if tests_the_sign && matches!(right.kind, ExprKind::Number { .. }) => {
            if source.constants.layout_of(left)?.is_signed {
                let is_unsigned = matches!(
                    right.kind,
                    ExprKind::Number {
                        is_signed: false,
                        ..
                    }
                );
                is_unsigned.then_some((!is_upper, Misreading::UnsignedZero))
            } else {
                // Beside other tests, it is only a range check that is spelt out.
                is_whole_condition.then_some((!is_upper, Misreading::Unsigned))
            }
        }
        _ => None,
    }
}

/// For `read_slang`, a bound of 0 has become `(x ^ x) + 0`.
fn as_written<'e>(source: &ModuleSource, bound: &'e Expr) -> &'e Expr {
    match &bound.kind {
        ExprKind::Binary(Binary::Add, terms)
            if matches!(terms[0].kind, ExprKind::Binary(Binary::BitXor, _))
                && source.quote(&bound.extent) == source.quote(&terms[1].extent) =>
        {
            &terms[1]
        }
        _ => bound,
    }
}

/// As in `state == IDLE || DONE`. A constant that is 1 may be a switch.
fn lacks_a_comparison(source: &ModuleSource, [left, right]: &[Expr; 2]) -> bool {
    let last = match &left.kind {
        ExprKind::Binary(Binary::Or, operands) => &operands[1],
        _ => left,
    };
    matches!(last.kind, ExprKind::Binary(Binary::Equal, _))
        && !source.is_constant(last)
        && code(source, right) > Some(1)
}

/// The value of a number, or of a name for one that no instance can set.
fn code(source: &ModuleSource, expression: &Expr) -> Option<i128> {
    let syntax = source.syntax();
    let is_a_code = match &expression.kind {
        ExprKind::Number { .. } => true,
        ExprKind::Name(name) => match &syntax.symbols[syntax.resolve(name)?].kind {
            SymbolKind::EnumMember { .. } => true,
            SymbolKind::Parameter {
                value: Some(value),
                is_settable,
            } => !is_settable && value.names().next().is_none(),
            _ => false,
        },
        _ => false,
    };
    source.constants.value(expression).filter(|_| is_a_code)
}

/// Whether both are `relation` between one signal and a constant, and the constants differ.
fn are_two_values(source: &ModuleSource, tests: &[Expr; 2], relation: Binary) -> bool {
    let sides = |test: &Expr| match &test.kind {
        ExprKind::Binary(operator, operands) if *operator == relation => {
            let value = source.constants.value(&operands[1]).filter(|&it| it >= 0)?;
            Some((source.constants.reference(&operands[0])?, value))
        }
        _ => None,
    };
    match tests.each_ref().map(sides) {
        [Some(first), Some(second)] => first.0 == second.0 && first.1 != second.1,
        _ => false,
    }
}
