//! Which cases of a switch exclude each other by their labels alone.

use super::bits::Bit;
use super::design::{Case, Switch};
use crate::yosys::cube::Cube;

fn cube_of(selector: &[Bit], label: &[Bit]) -> Cube {
    let mut cube = Cube::default();
    for (position, bits) in (0..u128::BITS).zip(selector.iter().zip(label)) {
        if let (Bit::Wire(_) | Bit::Const(_), &Bit::Const(value)) = bits {
            cube.fixed |= 1 << position;
            cube.ones |= u128::from(value) << position;
        }
    }
    cube
}

impl Switch {
    /// For each case, whether no earlier one matches when it does.
    pub fn exclusive_cases(&self) -> Vec<bool> {
        let mut earlier: Vec<Cube> = Vec::new();
        let mut are_exclusive = Vec::new();
        for case in &self.cases {
            let own = self.cubes(case);
            let meets_earlier = |&cube: &Cube| earlier.iter().any(|other| other.meets(cube));
            are_exclusive.push(!own.iter().any(meets_earlier));
            earlier.extend(own);
        }
        are_exclusive
    }

    fn cubes(&self, case: &Case) -> Vec<Cube> {
        if case.patterns.is_empty() {
            return vec![Cube::default()];
        }
        let labels = case.patterns.iter();
        labels.map(|label| cube_of(&self.selector, label)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bits(text: &str) -> Vec<Bit> {
        let bit = |digit| match digit {
            '0' | '1' => Bit::Const(digit == '1'),
            '?' => Bit::Wildcard,
            'x' => Bit::Unknown,
            _ => Bit::Wire(0),
        };
        text.chars().map(bit).collect()
    }

    fn exclusive(selector: &str, rows: &[&str]) -> Vec<bool> {
        let case = |row: &&str| Case {
            patterns: row.split_whitespace().map(bits).collect(),
            ..Case::default()
        };
        let switch = Switch {
            selector: bits(selector),
            cases: rows.iter().map(case).collect(),
            ..Switch::default()
        };
        switch.exclusive_cases()
    }

    #[test]
    fn a_case_is_exclusive_if_a_constant_bit_tells_it_from_each_earlier_one() {
        assert_eq!(
            exclusive("www", &["000", "01? 100", "011", "11w", "111", "x01", ""]),
            [true, true, false, true, false, true, false]
        );
    }

    #[test]
    fn an_unknown_bit_of_the_selector_tells_nothing_apart() {
        assert_eq!(exclusive("xw", &["00", "10", "11"]), [true, false, true]);
    }
}
