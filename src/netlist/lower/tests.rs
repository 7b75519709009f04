//! The netlist against Icarus Verilog, cycle by cycle, on every test design and example.

use std::fs;
use std::path::{Path, PathBuf};

use super::{LowerOptions, lower};
use crate::base::source::{SourceFile, Sources};
use crate::engine::aig::Simulator;
use crate::engine::sat::Stop;
use crate::netlist::map::{Probe, Signal, SignalKind, SourceMap};
use crate::netlist::model::tests::tools::run;
use crate::netlist::{Model, Netlist};
use crate::yosys::rtlil;

const CYCLES: usize = 300;

/// A test's thread has far too little stack for this.
#[test]
fn a_long_combinational_path_is_followed_to_its_end() {
    let inverters = 45_001;
    let mut text = String::from("module \\m\n wire input 1 $0\n wire output 2 \\y\n");
    for at in 1..=inverters {
        let before = at - 1;
        text += &format!(
            " wire ${at}\n cell $_NOT_ $not{at}\n  connect \\A ${before}\n  connect \\Y ${at}\n end\n"
        );
    }
    text += &format!(" connect \\y ${inverters}\nend\n");
    let design = rtlil::parse(&text).unwrap();
    let options = LowerOptions::default();
    let netlist = lower(
        &design,
        "\\m",
        &Sources::default(),
        &options,
        &Stop::default(),
    )
    .unwrap();
    let y = netlist
        .map
        .signals
        .iter()
        .find(|signal| signal.name == "y")
        .unwrap();
    let circuit = Model::new(&netlist, &Default::default()).circuit().aig;
    assert_eq!(circuit.outputs[y.bits[0].0 as usize], !circuit.inputs()[0]);
}

#[test]
fn processes_behave_as_in_icarus() {
    let designs = designs();
    let compared: usize = designs.iter().map(|path| compare(path, "proc_arst")).sum();
    assert!(compared > 30_000, "only {compared} values were compared");
}

#[test]
fn the_cells_of_later_passes_behave_as_in_icarus() {
    let operators = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/designs/correct/operators.v");
    for passes in ["proc", "proc; opt -keepdc; memory_collect"] {
        assert!(compare(&operators, passes) > 2_000);
    }
}

fn designs() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = ["tests/designs/buggy", "tests/designs/correct", "examples"]
        .into_iter()
        .flat_map(|folder| fs::read_dir(root.join(folder)).unwrap());
    files
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "v"))
        .collect()
}

/// Returns how many values were compared.
fn compare(path: &Path, passes: &str) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let netlist = netlist(path, passes, folder);
    // These netlists have more runs than the RTL on purpose.
    if netlist.map.storage.is_asynchronous || !netlist.map.assumptions.is_empty() {
        return 0;
    }
    let bench = Bench::new(&Model::new(&netlist, &Default::default()));
    fs::write(folder.join("bench.v"), bench.text).unwrap();
    run(folder, "iverilog -g2012 -o bench bench.v design.v");
    let printed = run(folder, "vvp -n bench");
    let printed: Vec<&str> = printed
        .lines()
        .filter(|line| line.starts_with("= "))
        .collect();
    assert_eq!(printed.len(), bench.expected.len(), "{path:?}");
    for (icarus, ours) in printed.iter().zip(&bench.expected) {
        let mut digits = icarus.chars().zip(ours.chars());
        let agree = digits.all(|(theirs, ours)| theirs == ours || theirs == 'x');
        assert!(
            agree && icarus.len() == ours.len(),
            "{path:?} after `{passes}`:\nIcarus  {icarus}\nnetlist {ours}"
        );
    }
    let is_known = |line: &&&str| !line.rsplit(' ').next().unwrap().contains('x');
    printed.iter().filter(is_known).count()
}

/// Leaves the source in `folder`, as `design.v`.
fn netlist(path: &Path, passes: &str, folder: &Path) -> Netlist {
    let text = fs::read_to_string(path).unwrap();
    let top = path.file_stem().unwrap().to_str().unwrap();
    let script = format!(
        "read_verilog -sv -pwires design.v; hierarchy -top {top}; {passes}; write_rtlil design.il"
    );
    fs::write(folder.join("design.v"), &text).unwrap();
    fs::write(folder.join("design.ys"), script).unwrap();
    run(folder, "yosys -q -s design.ys");
    let design = rtlil::parse(&fs::read_to_string(folder.join("design.il")).unwrap()).unwrap();
    let file = SourceFile::new("design.v".into(), "design.v".into(), text);
    let sources = Sources::new(vec![file]);
    let options = LowerOptions::default();
    let netlist = lower(
        &design,
        &format!("\\{top}"),
        &sources,
        &options,
        &Stop::default(),
    );
    let netlist = netlist.unwrap();
    netlist.validate().unwrap();
    netlist
}

/// A test bench that drives a random run, and what the netlist says that it will print.
#[derive(Default)]
struct Bench {
    text: String,
    expected: Vec<String>,
}

impl Bench {
    fn new(model: &Model) -> Bench {
        let circuit = model.circuit().aig;
        let mut simulator = Simulator::new(&circuit);
        let mut rng = fastrand::Rng::with_seed(1);
        let mut bench = Bench::default();
        bench.add_header(model.map);
        for cycle in 0..CYCLES {
            for &input in circuit.inputs() {
                simulator.set_all_lanes(input, rng.bool());
            }
            for reset in model.rare_events(&circuit) {
                simulator.set_all_lanes(reset, cycle > 0 && rng.u8(..) < 8);
            }
            simulator.evaluate();
            bench.add_cycle(model.map, &simulator, cycle);
            simulator.clock(u64::MAX);
        }
        bench.text += "end\nendmodule\n";
        bench
    }

    fn add_header(&mut self, map: &SourceMap) {
        self.text += "module bench;\n";
        let mut ports = Vec::new();
        for input in map.signals.iter().filter(|signal| is_input(signal)) {
            self.text += &format!("reg [{}:0] {};\n", input.bits.len() - 1, input.name);
            ports.push(format!(".{0}({0})", input.name));
        }
        self.text += &format!(
            "{} dut ({});\ninitial begin\n",
            map.module,
            ports.join(", ")
        );
    }

    fn add_cycle(&mut self, map: &SourceMap, simulator: &Simulator, cycle: usize) {
        let clocks = &map.storage.clocks;
        let (inputs, watched): (Vec<&Signal>, Vec<&Signal>) =
            map.signals.iter().partition(|signal| is_input(signal));
        for input in inputs {
            let value = match clocks.iter().find(|clock| clock.name == input.name) {
                Some(clock) => u8::from(!clock.is_rising).to_string(),
                None => digits(simulator, input),
            };
            self.text += &format!("{} = 'b{value}; ", input.name);
        }
        for signal in &watched {
            if cycle == 0 && signal.kind == SignalKind::Register {
                self.text += &format!("#1 dut.{} = 'b{}; ", signal.name, digits(simulator, signal));
            }
        }
        // Under an asynchronous reset, a register shows its reset value before the netlist stores it.
        let mut resets = map.storage.async_resets.iter();
        let is_resetting = resets.any(|&reset| is_set(simulator, reset));
        for signal in watched {
            if !is_resetting || signal.kind == SignalKind::Wire {
                let name = &signal.name;
                self.text += &format!("#1 $display(\"= {cycle} {name} %b\", dut.{name}); ");
                self.expected
                    .push(format!("= {cycle} {name} {}", digits(simulator, signal)));
            }
        }
        self.text += "#1 ";
        for clock in clocks.iter().filter(|clock| is_set(simulator, clock.step)) {
            self.text += &format!("{} = {}; ", clock.name, u8::from(clock.is_rising));
        }
        self.text += "#1;\n";
    }
}

fn is_input(signal: &Signal) -> bool {
    signal.kind == SignalKind::Input
}

fn is_set(simulator: &Simulator, probe: Probe) -> bool {
    simulator.lane(simulator.aig().outputs[probe.0 as usize], 0)
}

/// Highest first.
fn digits(simulator: &Simulator, signal: &Signal) -> String {
    let digit = |&bit: &Probe| if is_set(simulator, bit) { '1' } else { '0' };
    signal.bits.iter().rev().map(digit).collect()
}
