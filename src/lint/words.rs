//! Values and sets of values, written as a designer would write them.

use std::ops::Range;

use super::formula::{Formula, bit_of};
use crate::netlist::map::{Branch, BranchForm, BranchId, Signal, SourceMap};

const ITEMS_IN_A_LIST: usize = 4;

/// A sized literal, from bits that come lowest first.
pub fn literal(bits: &[bool]) -> String {
    let digit = |nibble: &[bool]| {
        nibble
            .iter()
            .rev()
            .fold(0, |high, &bit| high << 1 | u32::from(bit))
    };
    let (radix, size) = if bits.len() < 8 { ('b', 1) } else { ('h', 4) };
    let digits: String = bits
        .chunks(size)
        .rev()
        .filter_map(|chunk| char::from_digit(digit(chunk), 16))
        .collect();
    format!("{}'{radix}{digits}", bits.len())
}

/// Decimal where a designer would count, and hexadecimal above that.
pub fn number(value: u64, width: usize) -> String {
    if value <= 1 << 20
        || value % 1_000 <= 1 && value < 1 << 31
        || value % 1_000 == 999 && value < 1 << 31
    {
        return value.to_string();
    }
    let width = width.max(64 - value.leading_zeros() as usize);
    literal(
        &(0..width)
            .map(|bit| bit_of(value, bit))
            .collect::<Vec<bool>>(),
    )
}

/// A constant's name in backquotes. A macro brings one of its own.
pub fn quoted(name: &str) -> String {
    format!("`{}`", name.trim_start_matches('`'))
}

/// The same, as Verilog must have it beside a signal that may be signed.
pub fn number_as(value: u64, width: usize, is_signed: bool) -> String {
    let is_negative = is_signed && (1..64).contains(&width) && value >> (width - 1) == 1;
    if is_negative {
        format!("-{}", (1 << width) - value)
    } else {
        number(value, width)
    }
}

/// That a branch is not taken, as a Verilog expression.
pub fn is_not_taken(map: &SourceMap, branch: BranchId) -> String {
    let mut conditions: Vec<&str> = map
        .branches_around(Some(branch))
        .map(|branch| branch.condition.as_str())
        .collect();
    conditions.retain(|condition| !condition.is_empty());
    conditions.reverse();
    format!("!({})", conditions.join(" && "))
}

/// That a branch is never taken, as a sentence.
pub fn never_taken(branch: &Branch) -> String {
    let label = &branch.label;
    match branch.form {
        BranchForm::If => format!("the branch `{label}` is never taken"),
        BranchForm::Else => format!("the `else` for `{}` is never taken", branch.condition),
        BranchForm::CaseItem | BranchForm::Default => format!("the case `{label}` is never taken"),
        BranchForm::FirstValue => format!("the first value of `{label}` is never chosen"),
        BranchForm::SecondValue => format!("the second value of `{label}` is never chosen"),
    }
}

/// "a", "a or b", "a, b, c, d or 3 more".
pub fn list(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        _ if items.len() > ITEMS_IN_A_LIST + 1 => {
            format!(
                "{} {conjunction} {} more",
                items[..ITEMS_IN_A_LIST].join(", "),
                items.len() - ITEMS_IN_A_LIST
            )
        }
        [first @ .., last] => format!("{} {conjunction} {last}", first.join(", ")),
    }
}

/// Some bits of a signal and their values, by rising position.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern(pub Vec<(usize, bool)>);

impl Pattern {
    /// Whether it is the greatest number of so many bits, signed or not.
    pub fn is_greatest(&self, width: usize) -> bool {
        self.0.len() == width && self.0[..width - 1].iter().all(|&(_, is_set)| is_set)
    }

    pub fn of_value(value: u64, bits: Range<usize>) -> Pattern {
        Pattern(
            bits.enumerate()
                .map(|(at, bit)| (bit, bit_of(value, at)))
                .collect(),
        )
    }

    pub fn matches(&self, value: u64) -> bool {
        let mut bits = self.0.iter();
        bits.all(|&(bit, is_set)| bit_of(value, bit) == is_set)
    }

    /// Of two signals side by side, the first `width` bits wide: the part in each, by its own positions.
    pub fn split_at(&self, width: usize) -> (Pattern, Pattern) {
        let count = self.0.partition_point(|&(bit, _)| bit < width);
        let (low, high) = self.0.split_at(count);
        let high = high.iter().map(|&(bit, value)| (bit - width, value));
        (Pattern(low.to_vec()), Pattern(high.collect()))
    }

    /// A bit that the signal lacks counts as 0.
    pub fn formula(&self, signal: &Signal) -> Formula {
        let test = |&(bit, value): &(usize, bool)| match signal.bits.get(bit) {
            Some(&probe) => Some(Formula::Bit(probe, value)),
            None => value.then_some(Formula::NEVER),
        };
        Formula::All(self.0.iter().filter_map(test).collect())
    }

    /// The stretches of neighbouring bits within a field, highest first, each as a slice and a literal.
    pub fn runs(&self, signal: &Signal) -> Vec<(String, String)> {
        let is_whole = self.0.len() == signal.bits.len();
        let starts_field =
            |bit: usize| !is_whole && signal.fields.iter().any(|field| field.bits.start == bit);
        let runs = self
            .0
            .chunk_by(|low, high| low.0 + 1 == high.0 && !starts_field(high.0));
        let worded = |run: &[(usize, bool)]| {
            let bits = run[0].0..run[0].0 + run.len();
            (
                signal.slice(bits.clone()),
                run_value(run, signal.is_signed_slice(&bits)),
            )
        };
        runs.rev().map(worded).collect()
    }

    /// A Verilog expression for "the signal matches", or for "it does not".
    pub fn test(&self, signal: &Signal, matches: bool) -> String {
        let (operator, joint) = if matches {
            ("==", " && ")
        } else {
            ("!=", " || ")
        };
        let tests: Vec<String> = self
            .runs(signal)
            .iter()
            .map(|(slice, value)| format!("{slice} {operator} {value}"))
            .collect();
        match &tests[..] {
            [only] => only.clone(),
            _ if signal.fields.is_empty() => {
                self.masked(&signal.name, signal.bits.len(), 0, operator)
            }
            _ => format!("({})", tests.join(joint)),
        }
    }

    /// The same by Yosys's name and numbering, which is how version 1 baselines have it.
    pub fn flat_test(&self, signal: &Signal, matches: bool) -> String {
        let operator = if matches { "==" } else { "!=" };
        let runs: Vec<_> = self.0.chunk_by(|low, high| low.0 + 1 == high.0).collect();
        match (&runs[..], &signal.flat) {
            ([run], _) => format!(
                "{} {operator} {}",
                signal.flat_slice(run[0].0..run[0].0 + run.len()),
                run_value(run, false)
            ),
            (_, Some(flat)) => self.masked(&flat.name, flat.width, flat.offset, operator),
            (_, None) => self.masked(&signal.name, signal.bits.len(), 0, operator),
        }
    }

    fn masked(&self, name: &str, width: usize, offset: usize, operator: &str) -> String {
        let mut mask = vec![false; width];
        let mut values = vec![false; width];
        for &(bit, value) in self.0.iter().filter(|(bit, _)| offset + bit < width) {
            mask[offset + bit] = true;
            values[offset + bit] = value;
        }
        format!(
            "({name} & {}) {operator} {}",
            literal(&mask),
            literal(&values)
        )
    }

    /// The value, or "a value with ..." where only some bits are fixed.
    pub fn describe(&self, signal: &Signal) -> String {
        match &self.runs(signal)[..] {
            [(_, value)] if self.0.len() == signal.bits.len() => value.clone(),
            _ => format!("a value with `{}`", self.test(signal, true)),
        }
    }
}

/// A plain `1` would not equal a signed bit that is set.
fn run_value(run: &[(usize, bool)], is_signed: bool) -> String {
    let values: Vec<bool> = run.iter().map(|&(_, value)| value).collect();
    match values[..] {
        [true] if !is_signed => "1".into(),
        _ if values.contains(&true) => literal(&values),
        _ => "0".into(),
    }
}

/// The first and last value, if the patterns together are one range of a word this wide.
pub fn as_range(patterns: &[Pattern], width: usize) -> Option<(u128, u128)> {
    let (first, last, count) = span(patterns, width)?;
    (count == last - first + 1).then_some((first, last))
}

/// The first and last value that the patterns match, and how many do. `None` if they are far from a range.
pub fn span(patterns: &[Pattern], width: usize) -> Option<(u128, u128, u128)> {
    if width >= 128 {
        return None;
    }
    let ones = |pattern: &Pattern, value: bool| {
        pattern
            .0
            .iter()
            .filter(|fixed| fixed.1 == value)
            .fold(0u128, |bits, fixed| bits | 1 << fixed.0)
    };
    let first = patterns.iter().map(|pattern| ones(pattern, true)).min()?;
    let last = patterns
        .iter()
        .map(|pattern| !ones(pattern, false) & ((1 << width) - 1))
        .max()?;
    let cubes: Vec<[u128; 2]> = patterns
        .iter()
        .map(|pattern| [ones(pattern, false), ones(pattern, true)])
        .collect();
    // A range splits at most twice for each bit, so whatever takes longer is none.
    Some((first, last, count(&cubes, width, &mut (4 * width + 4))?))
}

/// How many values of the lowest `width` bits match one of the cubes, each a mask of zeros and one of ones.
fn count(cubes: &[[u128; 2]], width: usize, steps: &mut usize) -> Option<u128> {
    let below = (1u128 << width) - 1;
    if cubes.is_empty()
        || cubes
            .iter()
            .any(|[zeros, ones]| (zeros | ones) & below == 0)
    {
        return Some(if cubes.is_empty() { 0 } else { below + 1 });
    }
    *steps = steps.checked_sub(1)?;
    let mut half = |value: bool| {
        let matching: Vec<[u128; 2]> = cubes
            .iter()
            .copied()
            .filter(|cube| cube[usize::from(!value)] >> (width - 1) & 1 == 0)
            .collect();
        count(&matching, width - 1, steps)
    };
    Some(half(false)? + half(true)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overlapping_patterns_can_be_one_range() {
        let patterns = [
            Pattern(vec![(1, true), (2, true), (3, true)]),
            Pattern(vec![(0, true), (2, true), (3, true)]),
        ];
        assert_eq!(as_range(&patterns, 4), Some((13, 15)));
        assert_eq!(as_range(&patterns[1..], 4), None);
        assert_eq!(as_range(&[Pattern(vec![(0, true)])], 100), None);
    }
}
