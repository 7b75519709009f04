//! Places where the source may cut a value, select beyond a range, test in vain, or turn a reset round.

use serde::{Deserialize, Serialize};

use super::{BranchId, Probe, SignalId};
use crate::base::source::Location;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Hazards {
    pub cut_constants: Vec<CutConstant>,
    pub narrowings: Vec<Narrowing>,
    pub early_casts: Vec<EarlyCast>,
    pub live_bounds: Vec<LiveBound>,
    pub indexings: Vec<Indexing>,
    pub bottlenecks: Vec<Bottleneck>,
    pub fixed_tests: Vec<FixedTest>,
    pub lost_bits: Vec<LostBits>,
    pub early_wraps: Vec<EarlyWrap>,
    pub child_resets: Vec<ChildReset>,
    pub narrow_children: Vec<NarrowChild>,
}

/// A direct child between two wider buses, whose width is still the default.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NarrowChild {
    pub instance: String,
    pub location: Location,
    /// The input, with its path, and the parameter that gives it its width.
    pub port: String,
    pub parameter: String,
    pub width: usize,
    pub bus_width: usize,
    /// Where the bus goes in, and where it comes out.
    pub ends: [Location; 2],
}

/// A direct child with a port that is named like a reset.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ChildReset {
    pub instance: String,
    pub ports: Vec<Probe>,
    /// Of what that port is given, or else of the instance.
    pub location: Location,
}

/// A part of an assignment's value that does not reach the target whole.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LostBits {
    pub location: Location,
    /// The part and the target, as written.
    pub text: String,
    pub target: String,
    /// Those in the target.
    pub signals: Vec<String>,
    /// The width that there is, and the one that would lose nothing.
    pub kept: usize,
    pub needed: usize,
    pub cause: Loss,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Loss {
    /// `byte >> 8`, or `a * (3 / 4)`
    Vanishes,
    /// `(a * b) >> 8`
    BeforeShift,
    /// `{carry, sum} <= {a + b}`
    Braces,
    /// `bus & enable`
    Mask,
    /// `bus <= !other`
    Logical,
    /// `q <= {bit, q}`
    AboveTarget,
    /// A function with no range.
    ScalarResult,
    /// A function's input with no range.
    ScalarArgument,
    /// `sign ? $signed(a) >>> n : a >> n`
    Sign,
}

/// A signal between two buses that are wider.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bottleneck {
    pub name: String,
    /// `None` if it has no range.
    #[serde(default)]
    pub width: Option<usize>,
    /// `None` for an implicit net.
    pub declaration: Option<Location>,
    /// Each with its width.
    pub driver: (usize, Location),
    pub reader: (usize, Location),
}

/// A test that has one value, whatever its signals hold.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FixedTest {
    pub location: Location,
    pub text: String,
    pub value: bool,
    pub cause: Misreading,
    /// The one that it decides.
    pub branch: Option<BranchId>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Misreading {
    /// `low < x < high`
    Chain,
    /// `a - b < 0`, or `x < 0`
    Unsigned,
    /// `x < 8'd0`, with a signed `x`
    UnsignedZero,
    /// `a + b > 8'hff`
    Carry,
    /// `x == 1 || 2`
    BareConstant,
    /// `x != 1 || x != 2`, or `x == 1 && x == 2`
    TwoValues,
    /// `x & 12 == 4`
    Precedence,
    /// `case (x) 2'b1?:`
    Wildcard,
    /// `case (x) 2'b1x:`, or `x == 2'b1x`
    Unknown,
    /// `case (x) A || B:`, or `x == (A || B)`
    JoinedConstants,
    /// `for (i = 7; i < 0; i--)`
    Direction,
}

/// A constant that does not fit where it goes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CutConstant {
    pub location: Location,
    /// The constant, and what it becomes: a cast, a slice or a name.
    pub written: String,
    pub result: String,
    pub before: u64,
    pub after: u64,
    pub width: usize,
    /// Where the names in the width are declared.
    pub sizes: Vec<(String, Location)>,
}

/// An output that shows only the low bits of a count.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Narrowing {
    pub location: Location,
    pub count: SignalId,
    pub output: SignalId,
}

/// `T'(wide) >> n`, which drops the top bits of `wide` that the shift would have brought down.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct EarlyCast {
    pub location: Location,
    pub text: String,
    pub target: SignalId,
    pub shift: usize,
}

/// `(a + b) >> 1`, where the sum is no wider than its terms.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct EarlyWrap {
    /// Of the sum or the product.
    pub location: Location,
    pub text: String,
    pub width: usize,
    /// Those that it is assigned to.
    pub signals: Vec<String>,
    pub overflows: Probe,
    /// The branch that holds it.
    pub branch: Option<BranchId>,
}

/// A comparison of a counter that only counts up with a value that is wider.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LiveBound {
    pub location: Location,
    pub counter: SignalId,
    /// The counter, or a variable for its next value; and where that is declared.
    pub operand: String,
    pub declaration: Location,
    pub width: usize,
    pub bound: String,
    pub bound_bits: Vec<Probe>,
    pub is_equality: bool,
    /// Whether the two are compared as signed numbers.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_signed: bool,
    /// Whether a parameter has a say in the counter's width.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_sized_by_parameter: bool,
    /// The branch that holds the comparison.
    pub branch: Option<BranchId>,
}

/// A selection from a vector or an array.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Indexing {
    pub location: Location,
    pub array: String,
    pub declaration: Location,
    /// The index as written, and the values that keep the selection in range.
    pub index: String,
    pub range: std::ops::RangeInclusive<i64>,
    pub value: IndexValue,
    pub is_write: bool,
    /// Whether all that it writes is 0.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub only_clears: bool,
    /// The field or the word of the array that is indexed, as written, if it is not the whole.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub part: Option<String>,
    /// The branch that holds it.
    pub branch: Option<BranchId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum IndexValue {
    /// A constant or a loop gives it this value, which is out of range. With the header of the loop.
    Outside(i64, Option<Location>),
    /// With the registers that it is made from.
    Live {
        bits: Vec<Probe>,
        registers: Vec<SignalId>,
        is_stride_swapped: bool,
    },
}

impl Hazards {
    pub(super) fn probes(&self) -> Vec<Probe> {
        let mut probes: Vec<Probe> = self
            .live_bounds
            .iter()
            .flat_map(|bound| bound.bound_bits.clone())
            .collect();
        probes.extend(self.child_resets.iter().flat_map(|child| &child.ports));
        probes.extend(self.early_wraps.iter().map(|wrap| wrap.overflows));
        for indexing in &self.indexings {
            if let IndexValue::Live { bits, .. } = &indexing.value {
                probes.extend(bits);
            }
        }
        probes
    }

    pub(super) fn signals(&self) -> Vec<SignalId> {
        let mut signals: Vec<SignalId> =
            self.live_bounds.iter().map(|bound| bound.counter).collect();
        signals.extend(
            self.narrowings
                .iter()
                .flat_map(|narrowing| [narrowing.count, narrowing.output]),
        );
        signals.extend(self.early_casts.iter().map(|cast| cast.target));
        for indexing in &self.indexings {
            if let IndexValue::Live { registers, .. } = &indexing.value {
                signals.extend(registers);
            }
        }
        signals
    }

    pub(super) fn branches(&self) -> impl Iterator<Item = BranchId> {
        let of_bounds = self.live_bounds.iter().filter_map(|bound| bound.branch);
        let of_tests = self.fixed_tests.iter().filter_map(|test| test.branch);
        let of_indexings = self.indexings.iter().filter_map(|indexing| indexing.branch);
        let of_wraps = self.early_wraps.iter().filter_map(|wrap| wrap.branch);
        of_bounds
            .chain(of_tests)
            .chain(of_indexings)
            .chain(of_wraps)
    }
}
