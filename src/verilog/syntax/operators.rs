//! A constant, and what each operator makes of constants.

use super::expression::{Binary, Unary};

/// A wider constant has no value here.
const MAX_WIDTH: u32 = 126;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constant {
    pub value: i128,
    pub width: u32,
}

impl Constant {
    pub(super) fn integer(value: i128) -> Constant {
        Constant { value, width: 32 }
    }

    /// A string, as Verilog packs it.
    pub fn of_text(bytes: &[u8]) -> Option<Constant> {
        let width = u32::try_from(8 * bytes.len().max(1))
            .ok()
            .filter(|&width| width <= MAX_WIDTH)?;
        Some(Constant {
            value: (bytes.iter()).fold(0, |high, &byte| high << 8 | i128::from(byte)),
            width,
        })
    }

    fn truth(holds: bool) -> Constant {
        Constant {
            value: holds.into(),
            width: 1,
        }
    }

    /// The lowest `width` bits.
    pub fn resized(self, width: u32, is_signed: bool) -> Constant {
        if width > MAX_WIDTH || width == 0 {
            return Constant { width, ..self };
        }
        let spare = 128 - width;
        let raised = self.value << spare;
        let value = if is_signed {
            raised >> spare
        } else {
            (raised as u128 >> spare) as i128
        };
        Constant { value, width }
    }

    pub fn bits(self) -> i128 {
        self.resized(self.width, false).value
    }
}

/// "Or" in three values.
pub(super) fn any(values: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let values: Vec<Option<bool>> = values.into_iter().collect();
    if values.contains(&Some(true)) {
        Some(true)
    } else if values.contains(&None) {
        None
    } else {
        Some(false)
    }
}

pub(super) fn concatenate(parts: impl Iterator<Item = Option<Constant>>) -> Option<Constant> {
    let mut whole = Constant { value: 0, width: 0 };
    for part in parts {
        let part = part?;
        whole.width = whole.width.checked_add(part.width)?;
        if whole.width > MAX_WIDTH {
            return None;
        }
        whole.value = whole.value << part.width | part.bits();
    }
    Some(whole)
}

pub(super) fn unary(operator: Unary, operand: Constant) -> Option<Constant> {
    let inverted = Constant {
        value: !operand.value,
        ..operand
    };
    Some(match operator {
        Unary::Minus => Constant {
            value: operand.value.checked_neg()?,
            ..operand
        },
        // Negative, as the context may widen the operand first.
        Unary::Invert => inverted,
        Unary::Not | Unary::NoBit => Constant::truth(operand.bits() == 0),
        Unary::AnyBit => Constant::truth(operand.bits() != 0),
        Unary::EveryBit => Constant::truth(inverted.bits() == 0),
        Unary::Other => return None,
    })
}

/// Beside an unsigned operand, such an operator takes a negative number for a large one, of a width that is not known here.
pub(super) fn minds_the_sign(operator: Binary) -> bool {
    use Binary::{AtLeast, AtMost, Divide, Greater, Less, Remainder};
    matches!(
        operator,
        Divide | Remainder | Less | AtMost | Greater | AtLeast
    )
}

/// The bytes of what stands between a string's quotes: IEEE 1800, 5.9.1. `None` for an escape on which tools differ.
pub(super) fn unescaped(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let octal_digits = escape.chars().take(3).take_while(|it| it.is_digit(8));
        let length = octal_digits.count().max(1);
        bytes.push(match escape.get(..length)? {
            "n" => b'\n',
            "t" => b'\t',
            "\\" => b'\\',
            "\"" => b'"',
            digits => u8::from_str_radix(digits, 8).ok()?,
        });
        rest = &escape[length..];
    }
    bytes.extend(rest.bytes());
    Some(bytes)
}

pub(super) fn binary(
    operator: Binary,
    left: Option<Constant>,
    right: Option<Constant>,
) -> Option<Constant> {
    let truths = [left, right].map(|operand| Some(operand?.value != 0));
    match operator {
        Binary::Or => return any(truths).map(Constant::truth),
        Binary::And => {
            return any(truths.map(|truth| Some(!truth?))).map(|fails| Constant::truth(!fails));
        }
        Binary::BitAnd if truths.contains(&Some(false)) => {
            return Some(Constant {
                value: 0,
                ..left.or(right)?
            });
        }
        _ => {}
    }
    let (left, right) = left.zip(right)?;
    let width = left.width.max(right.width);
    let same = |value: Option<i128>| {
        Some(Constant {
            value: value?,
            width,
        })
    };
    let is_equal = left.resized(width, false) == right.resized(width, false);
    let amount = u32::try_from(right.value).ok();
    match operator {
        Binary::Add => same(left.value.checked_add(right.value)),
        Binary::Subtract => same(left.value.checked_sub(right.value)),
        Binary::Multiply => same(left.value.checked_mul(right.value)),
        Binary::Divide => same(left.value.checked_div(right.value)),
        Binary::Remainder => same(left.value.checked_rem(right.value)),
        Binary::Power => same(left.value.checked_pow(amount?)),
        Binary::ShiftLeft => Some(Constant {
            value: left.value.checked_mul(2i128.checked_pow(amount?)?)?,
            ..left
        }),
        // What comes in from above depends on the kind of shift, and on the width around it.
        Binary::ShiftRight if left.value < 0 => None,
        Binary::ShiftRight => Some(Constant {
            value: left.value >> amount?.min(127),
            ..left
        }),
        Binary::BitAnd => same(Some(left.value & right.value)),
        Binary::BitOr => same(Some(left.value | right.value)),
        Binary::BitXor => same(Some(left.value ^ right.value)),
        Binary::Less => Some(Constant::truth(left.value < right.value)),
        Binary::AtMost => Some(Constant::truth(left.value <= right.value)),
        Binary::Greater => Some(Constant::truth(left.value > right.value)),
        Binary::AtLeast => Some(Constant::truth(left.value >= right.value)),
        Binary::Equal => Some(Constant::truth(is_equal)),
        Binary::Unequal => Some(Constant::truth(!is_equal)),
        Binary::And | Binary::Or | Binary::Other => None,
    }
}
