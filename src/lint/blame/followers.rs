//! The states that only other unreached states lead to.
//!
//! One lost transition cuts off all that lies behind it, and each of those states has every one before
//! it among its suspects. So they are examined only if no cause of an earlier state accounts for them.

use std::collections::{BTreeMap, BTreeSet};

use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::state_machine::{StateMachine, is_arm_of_a_state};
use crate::lint::suspicion::Suspicion;
use crate::netlist::map::{Mention, SignalId, SiteId, Usage};

pub struct Followers {
    /// For each suspicion about an unreached state, the register.
    registers: Vec<Option<SignalId>>,
    /// Positions among the suspicions.
    waiting: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Unreached {
    register: SignalId,
    is_follower: bool,
}

impl Followers {
    /// Also returns the positions of all other suspicions.
    pub fn among(context: &Context, suspicions: &[Suspicion]) -> (Followers, Vec<usize>) {
        let tests = tests_of_unreached_states(context);
        let state_of = |suspicion: &Suspicion| {
            let mut sites = suspicion.dependants.iter();
            sites.find_map(|site| tests.get(site).copied())
        };
        let states: Vec<Option<Unreached>> = suspicions.iter().map(state_of).collect();
        let (waiting, leaders) = (0..suspicions.len()).partition(|&at| {
            suspicions[at].known_cause.is_none() && states[at].is_some_and(|it| it.is_follower)
        });
        let registers = states.iter().map(|it| Some((*it)?.register)).collect();
        (Followers { registers, waiting }, leaders)
    }

    /// Those that may lie behind one of `leaders`.
    pub fn of<'a>(&self, leaders: impl Iterator<Item = &'a usize>) -> Vec<usize> {
        let registers: BTreeSet<_> = leaders.map(|&at| self.registers[at]).collect();
        let mut followers = self.waiting.clone();
        followers.retain(|&at| registers.contains(&self.registers[at]));
        followers
    }

    pub fn remove(&mut self, explained: &[usize]) {
        self.waiting.retain(|at| !explained.contains(at));
    }

    pub fn take_all(&mut self) -> Vec<usize> {
        std::mem::take(&mut self.waiting)
    }
}

/// By the site of the test, and by that of its arm.
fn tests_of_unreached_states(context: &Context) -> BTreeMap<SiteId, Unreached> {
    let map = context.map;
    let mut machines: BTreeMap<_, Vec<&Mention>> = BTreeMap::new();
    for test in &map.mentions {
        if is_arm_of_a_state(map, test) && context.is_proved(&Formula::of_mention(map, test)) {
            let bits = (test.signal, test.bits.start, test.bits.end);
            machines.entry(bits).or_default().push(test);
        }
    }
    let mut sites = BTreeMap::new();
    for tests in machines.into_values() {
        let unreached = tests.iter().map(|test| test.value).collect();
        let followers = followers_in(&StateMachine::of(map, tests[0]), &unreached);
        for test in tests {
            let state = Unreached {
                register: test.signal,
                is_follower: followers.contains(&test.value),
            };
            let of_arm = test.own_arm().and_then(|arm| map.branches[arm].site);
            sites.extend(test.site.into_iter().chain(of_arm).map(|it| (it, state)));
        }
    }
    sites
}

/// The states that are assigned, but only in the arms of other states that are `unreached`.
fn followers_in(machine: &StateMachine, unreached: &BTreeSet<u64>) -> BTreeSet<u64> {
    let (mut behind, mut elsewhere) = (BTreeSet::new(), BTreeSet::new());
    let mentions = machine.mentions.iter();
    for entry in mentions.filter(|it| it.usage == Usage::Assigned) {
        match machine.states_at(entry.branch) {
            Some(&[only]) if only == entry.value => {}
            Some(sources) if sources.iter().all(|it| unreached.contains(it)) => {
                behind.insert(entry.value);
            }
            _ => {
                elsewhere.insert(entry.value);
            }
        }
    }
    &behind - &elsewhere
}
