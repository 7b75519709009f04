//! Which units go into a Yosys run, and through which front end.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::base::Problem;
use crate::project::{Node, reach};
use crate::verilog::unit::UnitKind;
use crate::yosys::reading::Rewrite;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Frontend {
    /// `read_slang`: preferred, as it reads all of the language as a simulator does.
    Slang,
    /// `read_verilog`: in every Yosys, and accepts some flip-flops that the other refuses.
    Verilog,
}

/// Why a front end cannot read a unit.
pub type Refusals = FxHashMap<(usize, Frontend), Problem>;

/// A value for a parameter of a unit, in place of its default.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    pub unit: usize,
    pub name: String,
    pub value: String,
}

/// What an earlier run showed to be needed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Concessions {
    pub constants: KeptConstants,
    /// The units with a memory image that is missing, each with the name of that.
    pub missing_images: BTreeMap<usize, String>,
    /// Whether `read_slang` runs without its short cuts, after an error that had no place.
    pub is_careful: bool,
    /// Whether a loop that fills a memory is run in full.
    pub runs_fills: bool,
    /// Whether a loop of fixed length needs more steps than one that data ends is given.
    pub unrolls_far: bool,
    /// Each with its unit.
    pub rewrites: BTreeSet<(usize, Rewrite)>,
    /// The reads of another module's signal: a unit, and a position among its `outside_reads`.
    pub outside_reads: BTreeSet<(usize, usize)>,
    /// Whether a port that is an interface gets a modport, if it has none.
    pub adds_modports: bool,
    /// Whether the root's arrays of interfaces are real instances. `read_slang` cannot name the members of its own stand-ins.
    pub wraps_arrays: bool,
    /// The variables, each with its unit, that must be told to keep their values.
    pub held: BTreeSet<(usize, String)>,
    /// The `$error` with which the root refuses its parameters, and which is left out.
    pub failed_check: Option<Problem>,
}

impl Concessions {
    pub fn rewrites_of(&self, unit: usize) -> impl Iterator<Item = Rewrite> {
        let own = self.rewrites.iter().filter(move |it| it.0 == unit);
        own.map(|it| it.1)
    }

    pub fn outside_reads_of(&self, unit: usize) -> impl Iterator<Item = usize> {
        let own = self.outside_reads.iter().filter(move |it| it.0 == unit);
        own.map(|it| it.1)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum KeptConstants {
    #[default]
    All,
    NotReal,
    None,
}

/// How to elaborate one module with all that is below it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    pub root: usize,
    pub frontend: Frontend,
    /// Each after those that it needs. No two have the same name.
    pub units: Vec<usize>,
    /// The modules below that have a source but cannot be read, and why.
    pub boxed: BTreeMap<usize, Problem>,
    /// On top of the user's. Of two for one parameter, the later holds.
    pub settings: Vec<Setting>,
    pub concessions: Concessions,
    /// Why `read_slang` was passed over, if it is there.
    pub slang_refusal: Option<Problem>,
    by_name: FxHashMap<String, usize>,
}

impl Plan {
    /// The plan with the fewest black boxes. If there is none, why the best front end fails.
    pub fn best(
        nodes: &[Node],
        root: usize,
        has_slang: bool,
        refusals: &Refusals,
    ) -> Result<Plan, Problem> {
        let verilog = Plan::new(nodes, root, Frontend::Verilog, refusals);
        if !has_slang {
            return verilog;
        }
        let slang = Plan::new(nodes, root, Frontend::Slang, refusals);
        let Ok(mut verilog) = verilog else {
            return slang;
        };
        verilog.slang_refusal = match slang {
            Ok(slang) if slang.boxed.len() <= verilog.boxed.len() => return Ok(slang),
            Ok(slang) => {
                let mut boxed = slang.boxed.into_iter();
                let gained = boxed.find(|(id, _)| !verilog.boxed.contains_key(id));
                gained.map(|(_, problem)| problem)
            }
            Err(problem) => Some(problem),
        };
        Ok(verilog)
    }

    fn new(
        nodes: &[Node],
        root: usize,
        frontend: Frontend,
        refusals: &Refusals,
    ) -> Result<Plan, Problem> {
        let own_obstacle = |id: usize| {
            let fault = nodes[id].unit.fault.as_ref();
            fault.or(refusals.get(&(id, frontend))).cloned()
        };
        let obstacle = |id: usize| {
            let needed = reach([id], |id| nodes[id].needs.iter().copied());
            own_obstacle(id).or_else(|| needed.into_iter().find_map(own_obstacle))
        };
        if let Some(problem) = obstacle(root) {
            return Err(problem);
        }
        let mut plan = Plan {
            root,
            frontend,
            units: Vec::new(),
            boxed: BTreeMap::new(),
            settings: Vec::new(),
            concessions: Concessions::default(),
            slang_refusal: None,
            by_name: FxHashMap::default(),
        };
        let mut seen = BTreeSet::from([root]);
        let mut placed = BTreeSet::new();
        let mut waiting = vec![root];
        while let Some(id) = waiting.pop() {
            plan.place(nodes, id, &mut placed);
            for &child in nodes[id].children.iter().flatten() {
                if !seen.insert(child) {
                    continue;
                }
                let problem = match &nodes[child].unit.simulation_only {
                    Some(why) => Some(Problem::new(format!("it is simulation code: {why}"))),
                    None => obstacle(child),
                };
                if let Some(problem) = problem {
                    plan.boxed.insert(child, problem);
                } else {
                    waiting.push(child);
                }
            }
        }
        Ok(plan)
    }

    fn place(&mut self, nodes: &[Node], id: usize, placed: &mut BTreeSet<usize>) {
        let mut stack = vec![(id, false)];
        while let Some((id, is_ready)) = stack.pop() {
            let unit = &nodes[id].unit;
            if !is_ready {
                if placed.insert(id) {
                    stack.push((id, true));
                    stack.extend(nodes[id].needs.iter().rev().map(|&need| (need, false)));
                }
            } else if unit.kind == UnitKind::Loose
                || *self.by_name.entry(unit.name.clone()).or_insert(id) == id
            {
                self.units.push(id);
            }
        }
    }

    /// The unit that a name stands for in this run.
    pub fn unit_named(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    pub fn is_black_box(&self, module: &str) -> bool {
        self.unit_named(module).is_none()
    }

    pub fn interface_named(&self, nodes: &[Node], name: &str) -> Option<usize> {
        let is_interface = |&id: &usize| nodes[id].unit.kind == UnitKind::Interface;
        self.unit_named(name).filter(is_interface)
    }

    /// The ports of a unit that are interfaces, each with the unit of that.
    pub fn interface_ports<'a>(&self, nodes: &'a [Node], id: usize) -> Vec<(&'a str, usize)> {
        let ports = nodes[id].unit.facts.typed_ports.iter();
        ports
            .filter_map(|(kind, port)| Some((port.as_str(), self.interface_named(nodes, kind)?)))
            .collect()
    }

    /// Those ports, and the unit's own instances of interfaces.
    pub fn interfaces<'a>(&self, nodes: &'a [Node], id: usize) -> Vec<(&'a str, usize)> {
        let unit = &nodes[id].unit;
        let mut found = self.interface_ports(nodes, id);
        for instance in &unit.facts.instances {
            if let Some(interface) = self.interface_named(nodes, &instance.module) {
                found.push((&unit.listing.text()[instance.name.clone()], interface));
            }
        }
        found
    }
}
