use crate::base::files::Memory;
use crate::project::{Project, Request};

fn discover(files: &[(&str, &str)], paths: &[&str]) -> Project {
    let request = Request {
        directory: "/p".into(),
        paths: paths.iter().map(Into::into).collect(),
        ..Request::default()
    };
    Project::discover(&request, &Memory::of(files)).unwrap()
}

fn names(project: &Project) -> Vec<&str> {
    assert_eq!(project.problems, []);
    let modules = project.modules.iter();
    modules.map(|module| module.name.as_str()).collect()
}

fn text_of(project: &Project, module: usize) -> String {
    let unit = &project.nodes[project.modules[module].node].unit;
    unit.listing.text().split_whitespace().collect()
}

fn files_of(project: &Project, module: usize) -> Vec<&str> {
    let files = project.modules[module].files.iter();
    files.map(|file| file.to_str().unwrap()).collect()
}

#[track_caller]
fn assert_notes(project: &Project, text: &str) {
    let notes = &project.notes;
    assert!(notes.iter().any(|note| note.contains(text)), "{notes:?}");
}

const BENDER: &str = "
package: { name: top }
dependencies:
  cells: { git: 'cells.git', version: 1.2.0, pass_targets: [small] }
  absent: 0.3
  checks: { git: 'checks.git', version: 1.0.0, target: test }
sources:
  - defines: { W: 8, FAST: ~, SLOW: { target: fpga, value: 1 } }
    include_dirs: [inc]
    files: [src/top.sv, src/old.vhd]
  - src/more/*.sv
  - target: any(test, not(synthesis))
    files: [src/model.sv]
";

const BENDER_PROJECT: &[(&str, &str)] = &[
    ("p/Bender.yml", BENDER),
    ("p/inc/h.svh", "`define H 2"),
    (
        "p/src/top.sv",
        "`include \"h.svh\"\n`include \"c.svh\"\nmodule top(input [`W+`H+`C:0] a);
         `ifdef FAST `ifndef SLOW `ifdef TARGET_SYNTHESIS leaf u(a); `endif `endif `endif endmodule",
    ),
    ("p/src/more/other.sv", "module other(input a); `ifdef FAST wire fast; `endif endmodule"),
    ("p/src/model.sv", "module model(input a); endmodule"),
    (
        "p/.bender/git/checkouts/cells-0123456789abcdef/Bender.yml",
        "export_include_dirs: [include]\nsources:\n- {target: not(small), files: [big.sv]}\n- {target: small, files: [small.sv]}",
    ),
    ("p/.bender/git/checkouts/cells-0123456789abcdef/include/c.svh", "`define C 3"),
    ("p/.bender/git/checkouts/cells-0123456789abcdef/big.sv", LEAF),
    ("p/.bender/git/checkouts/cells-0123456789abcdef/small.sv", LEAF),
];

const LEAF: &str = "module leaf(input a); endmodule";

fn bender_project_with(more: &[(&str, &str)], paths: &[&str]) -> Project {
    discover(&[BENDER_PROJECT, more].concat(), paths)
}

#[test]
fn bender_gives_files_options_and_dependencies() {
    let project = discover(BENDER_PROJECT, &[]);
    assert_eq!(names(&project), ["top", "other"]);
    assert_eq!(
        text_of(&project, 0),
        "moduletop(input[8+2+3:0]a);leafu(a);endmodule"
    );
    assert_eq!(text_of(&project, 1), "moduleother(inputa);endmodule");
    assert!(files_of(&project, 0)[1].ends_with("/small.sv"));
    assert_notes(&project, "not on disk: absent;");
    assert_notes(&project, "Bender.yml: ignored src/old.vhd");
}

#[test]
fn a_named_path_is_checked_whole_with_the_manifests_options() {
    let project = discover(BENDER_PROJECT, &["src"]);
    assert_eq!(names(&project), ["model", "other", "top"]);
    assert!(files_of(&project, 2)[1].ends_with("/small.sv"));
    assert_eq!(
        names(&discover(BENDER_PROJECT, &["src/model.sv"])),
        ["model"]
    );
}

#[test]
fn pqe_toml_goes_before_a_manifest() {
    let with_config = |text| bender_project_with(&[("p/pqe.toml", text)], &[]);
    assert_eq!(names(&with_config("files = ['src/model.sv']")), ["model"]);
    assert_eq!(names(&with_config("exclude = ['src/more']")), ["top"]);
    assert_eq!(
        names(&with_config("targets = ['test']")),
        ["top", "other", "model"]
    );
    assert!(text_of(&with_config("defines = ['W=5']"), 0).contains("[5+"));
}

#[test]
fn bender_local_moves_a_dependency() {
    let more = [
        ("p/Bender.local", "overrides:\n  cells: { path: ../cells }"),
        (
            "cells/Bender.yml",
            "sources: [leaf.sv]\nexport_include_dirs: [.]\ndependencies: {cells: {path: .}}",
        ),
        ("cells/leaf.sv", LEAF),
        ("cells/c.svh", "`define C 3"),
    ];
    let project = bender_project_with(&more, &[]);
    assert_eq!(names(&project), ["top", "other"]);
    assert_eq!(
        files_of(&project, 0)[..2],
        ["/cells/c.svh", "/cells/leaf.sv"]
    );
}

#[test]
fn a_manifest_that_is_out_of_date_hides_no_file() {
    let files = [
        ("p/Bender.yml", "sources:\n  - leaf.v\n  - gone.v"),
        ("p/leaf.v", LEAF),
        ("p/renamed.v", "module renamed(input a); endmodule"),
    ];
    let project = discover(&files, &[]);
    assert_eq!(names(&project), ["leaf", "renamed"]);
    assert_notes(&project, "Bender.yml:3:5: gone.v: no such file");
}

#[test]
fn a_broken_manifest_is_named_and_the_folder_is_checked() {
    for (name, text, place) in [
        ("p/Bender.yml", "sources:\n  - a\n b: [", "Bender.yml:3:"),
        (
            "p/Bender.yml",
            "sources:\n  - target: all(\n    files: []",
            "Bender.yml:2:13",
        ),
        ("p/a.core", "CAPI=2:\nname: a\nfilesets: 3", "a.core:3:"),
        ("p/a.core", "CAPI=1\n[main]", "a.core:1:1"),
    ] {
        let project = discover(&[(name, text), ("p/leaf.v", LEAF)], &[]);
        assert_eq!(names(&project), ["leaf"]);
        assert_notes(&project, place);
    }
}

const CORE: &str = "CAPI=2:
name: acme:ip:top:1.0
filesets:
  rtl:
    depend: ['>=acme:ip:cells:1.1', 'acme:ip:ram', 'acme:ip:absent', 'tool_vivado ? (acme:ip:pll)']
    files:
      - inc/h.vh: {is_include_file: true}
      - '!tool_vivado ? (top.v)'
      - pins.xdc: {file_type: xdc}
    file_type: verilogSource
  extra: {files: [extra.v], file_type: verilogSource-2005}
parameters:
  N: {datatype: int, paramtype: vlogparam, default: 4}
  NAME: {datatype: str, paramtype: vlogparam, default: abc}
  FAST: {datatype: bool, paramtype: vlogdefine}
  SLOW: {datatype: bool, paramtype: vlogdefine, default: false}
targets:
  default: &default
    filesets: [rtl]
    toplevel: ['is_toplevel ? (top)']
    parameters: [N=0x10, NAME, FAST=true, SLOW]
  big:
    <<: *default
    filesets_append: [extra]
";

fn cells_core(name: &str) -> String {
    format!(
        "CAPI=2:\nname: {name}\nfilesets: {{rtl: {{files: [leaf.v], file_type: verilogSource}}}}\n\
         targets: {{default: {{filesets: [rtl]}}}}"
    )
}

fn fusesoc_project(config: &str) -> Project {
    let top = "`include \"h.vh\"\nmodule top #(N = 1, NAME = \"\") (input a);
               `ifdef FAST `ifndef SLOW leaf u(a); ram r(a); `endif `endif endmodule";
    let ram = cells_core("acme:generic:ram\nvirtual: [acme:ip:ram]");
    let files = [
        ("p/top.core", CORE),
        ("p/pqe.toml", config),
        ("p/fusesoc.conf", "[library.cells]\nlocation = ../lib"),
        ("p/top.v", top),
        ("p/extra.v", "module extra(input a); endmodule"),
        ("p/inc/h.vh", ""),
        ("p/ram/ram.core", &ram),
        ("p/ram/leaf.v", "module ram(input a); endmodule"),
        ("lib/a/c.core", &cells_core("acme:ip:cells:1.9")),
        ("lib/b/c.core", &cells_core("acme:ip:cells:1.10")),
        ("lib/b/leaf.v", LEAF),
        ("lib/c/c.core", &cells_core("acme:ip:cells:2.0")),
        ("lib/c/FUSESOC_IGNORE", ""),
    ];
    discover(&files, &[])
}

#[test]
fn a_core_gives_files_options_and_dependencies() {
    let project = fusesoc_project("");
    assert_eq!(names(&project), ["ram", "top"]);
    assert_eq!(
        files_of(&project, 1),
        ["/lib/b/leaf.v", "/p/inc/h.vh", "/p/ram/leaf.v", "/p/top.v"]
    );
    let overrides = &project.nodes[project.modules[1].node].overrides;
    assert_eq!(overrides["N"].text, "= 16");
    assert_eq!(overrides["NAME"].text, "= \"abc\"");
    assert_notes(&project, "not on disk: acme:ip:absent;");
}

#[test]
fn another_target_inherits_and_appends() {
    assert_eq!(
        names(&fusesoc_project("targets = ['big']")),
        ["ram", "top", "extra"]
    );
}

#[test]
fn a_macro_that_a_neighbouring_core_leaves_off_stays_off() {
    let core = |name: &str, settings: &str| {
        format!(
            "CAPI=2:\nname: a:b:{name}\nfilesets: {{rtl: {{files: [{name}.v], file_type: verilogSource}}}}\n\
             parameters: {{TRACE: {{datatype: bool, paramtype: vlogdefine}}, FAST: {{datatype: bool, paramtype: vlogdefine}}}}\n\
             targets: {{default: {{filesets: [rtl], parameters: [{settings}]}}}}"
        )
    };
    let cpu = "module cpu(input a); `ifdef TRACE wire trace; `endif `ifdef FAST wire fast; `endif endmodule";
    let files = [
        ("p/cpu.core", &core("cpu", "FAST=true")[..]),
        ("p/tracer.core", &core("tracer", "FAST=true, TRACE=true")),
        ("p/cpu.v", cpu),
        ("p/tracer.v", "module tracer(input a); endmodule"),
    ];
    let project = discover(&files, &[]);
    assert_eq!(text_of(&project, 0), "modulecpu(inputa);wirefast;endmodule");
    assert_notes(&project, "left `TRACE` undefined");
}
