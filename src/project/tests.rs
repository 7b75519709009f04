use super::*;
use crate::base::files::Memory;

const LEAF: &str =
    "module leaf #(parameter N = 1) (input [N-1:0] a, output y); assign y = ^a; endmodule\n";
const TOP: &str = "module top(input [3:0] a, output y); leaf #(4) u(a, y); endmodule\n";

fn try_discover(files: &[(&str, &str)], request: Request) -> Result<Project, Problem> {
    Project::discover(
        &Request {
            directory: "/".into(),
            ..request
        },
        &Memory::of(files),
    )
}

fn discover(files: &[(&str, &str)], paths: &[&str]) -> Project {
    try_discover(
        files,
        Request {
            paths: paths.iter().map(Into::into).collect(),
            ..Request::default()
        },
    )
    .unwrap()
}

fn from_list(files: &[(&str, &str)], relative_to: RelativeTo) -> Result<Project, Problem> {
    try_discover(
        files,
        Request {
            file_lists: vec![(files[0].0.into(), relative_to)],
            ..Request::default()
        },
    )
}

fn names(project: &Project) -> Vec<&str> {
    assert_eq!(project.problems, []);
    project
        .modules
        .iter()
        .map(|module| module.name.as_str())
        .collect()
}

fn files_of(module: &Module) -> Vec<&str> {
    module
        .files
        .iter()
        .map(|file| file.to_str().unwrap())
        .collect()
}

fn text_of(project: &Project, module: usize) -> String {
    project.nodes[project.modules[module].node]
        .unit
        .listing
        .text()
        .replace('\n', " ")
}

#[test]
fn a_file_finds_its_siblings_headers_and_packages() {
    let top = "`include \"w.vh\"\nmodule top import p::*; (input [`W:0] a); leaf u(a); endmodule";
    let files = [
        ("rtl/top.sv", top),
        ("rtl/cells.V", LEAF),
        ("rtl/unused.v", "module unused(input a); endmodule"),
        ("inc/W.vh", "`define W 3"),
        ("far/away/types.sv", "package p; endpackage"),
    ];
    let project = discover(&files, &["rtl/top.sv"]);
    assert_eq!(names(&project), ["top"]);
    assert_eq!(
        files_of(&project.modules[0]),
        [
            "/far/away/types.sv",
            "/inc/W.vh",
            "/rtl/cells.V",
            "/rtl/top.sv"
        ]
    );
    assert!(project.notes[0].contains("far/away/types.sv"));
}

#[test]
fn a_folder_skips_test_benches_hidden_folders_and_exclusions() {
    let files = [
        ("pqe.toml", "exclude = ['old']"),
        ("rtl/leaf.v", LEAF),
        ("tb/tb.v", "module tb; leaf #(9) u(); endmodule"),
        (".hidden/top.v", TOP),
        ("old/top.v", TOP),
    ];
    let project = discover(&files, &[]);
    assert_eq!(names(&project), ["leaf"]);
    assert_eq!(
        project.notes,
        ["tb/tb.v:1: skipped `tb` as simulation code: it has no ports"]
    );
    assert_eq!(files_of(&project.modules[0]), ["/rtl/leaf.v"]);
    assert_eq!(names(&discover(&files, &["old"])), ["top"]);
}

#[test]
fn of_two_namesakes_the_nearer_is_used() {
    let project = discover(
        &[("a/leaf.v", LEAF), ("b/leaf.v", LEAF), ("b/x/top.v", TOP)],
        &["."],
    );
    assert_eq!(names(&project), ["leaf", "leaf", "top"]);
    assert_eq!(files_of(&project.modules[2]), ["/b/leaf.v", "/b/x/top.v"]);
}

#[test]
fn of_two_namesakes_one_with_the_connected_ports_is_used() {
    let newer = "module leaf(a, y, spare); input a; output y, spare; endmodule";
    let top = "module top(input a, output y); leaf u(.a(a), .y, .spare()); endmodule";
    let project = discover(
        &[("leaf.v", LEAF), ("v2/leaf.v", newer), ("top.sv", top)],
        &["."],
    );
    let top = project.modules.iter().find(|it| it.name == "top").unwrap();
    assert_eq!(files_of(top), ["/top.sv", "/v2/leaf.v"]);
}

#[test]
fn a_package_is_named_by_a_file_that_ends_in_pkg() {
    let package = "package bus; localparam W = 1; endpackage";
    let user = "module top(input [bus::W:0] a); endmodule";
    let files = [
        ("a/bus_pkg.sv", package),
        ("a/stubs/bus.sv", package),
        ("top.sv", user),
    ];
    let project = discover(&files, &["."]);
    assert_eq!(files_of(&project.modules[0]), ["/a/bus_pkg.sv", "/top.sv"]);
}

#[test]
fn a_key_changes_with_what_the_module_depends_on_and_nothing_else() {
    let keys = |leaf: &str, top: &str| {
        let project = discover(&[("leaf.v", leaf), ("top.v", top)], &[]);
        (project.modules[0].key, project.modules.last().unwrap().key)
    };
    let (leaf, top) = keys(LEAF, TOP);
    assert_eq!(
        keys(&format!("{LEAF}module more(input a); endmodule"), TOP),
        (leaf, top)
    );
    for edited in [
        keys(&LEAF.replace('^', "&"), TOP),
        keys(&format!("\n{LEAF}"), TOP),
        keys(LEAF, &TOP.replace('4', "3")),
    ] {
        assert!(edited.0 != leaf && edited.1 != top);
    }
    let plain = TOP.replace("#(4)", "");
    assert_eq!(keys(LEAF, &plain).0, keys(LEAF, &plain.replace('3', "0")).0);
}

#[test]
fn the_configured_files_give_parameters_to_a_single_file() {
    let files = [
        ("p/pqe.toml", "files = ['rtl/*.v']"),
        ("p/rtl/leaf.v", LEAF),
        ("p/rtl/top.v", TOP),
        ("p/x.v", TOP),
    ];
    let project = discover(&files, &["./p/rtl/leaf.v"]);
    assert_eq!(project.modules[0].location.file, "./p/rtl/leaf.v");
    assert_eq!(
        files_of(&project.modules[0]),
        ["/p/rtl/leaf.v", "/p/rtl/top.v"]
    );
    assert_eq!(names(&discover(&files, &["p"])), ["leaf", "top"]);
}

#[test]
fn reads_a_file_list_as_simulators_do() {
    let list = "// comment\n# comment\n+incdir+../a+../inc /* comment */ +define+A+B=2 -DC=\"x y\"\n\
                -Wall --Mdir obj main.cpp\n-F sub/more.f\n-y ../lib +libext+.vx\n-v ../cells.v\n\
                ../my file #1.v // comment\n\"../${CARGO_PKG_NAME} 2.v\"\n";
    let user = "`include \"h.vh\"\nmodule user(input a); `ifdef EARLY assign x = {`A, `B, `C, `H}; `endif\n\
                leaf l(a); cell1 c(a); endmodule";
    let files = [
        ("sim/all.f", list),
        ("sim/sub/more.f", "..\\..\\early.v"),
        ("early.v", "`define EARLY"),
        ("inc/h.vh", "`define H 4"),
        ("lib/leaf.vx", LEAF),
        ("cells.v", "module cell1(input a); endmodule"),
        ("my file #1.v", user),
        ("pqe-lint 2.v", "module second(input a); endmodule"),
    ];
    for relative_to in [RelativeTo::List, RelativeTo::WorkingDirectory] {
        let project = from_list(&files, relative_to).unwrap();
        assert_eq!(names(&project), ["user", "second"]);
        assert!(
            text_of(&project, 0).contains("{ 1 , 2 , \"x y\" , 4 }"),
            "{}",
            text_of(&project, 0)
        );
        assert_eq!(
            files_of(&project.modules[0]),
            [
                "/cells.v",
                "/early.v",
                "/inc/h.vh",
                "/lib/leaf.vx",
                "/my file #1.v"
            ]
        );
        assert_eq!(project.notes, ["sim/all.f: ignored -Wall main.cpp"]);
    }
}

#[test]
fn a_bad_file_list_is_reported_at_its_place() {
    let error = |list| {
        from_list(&[("a.f", list)], RelativeTo::List)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        error("\n -f a.f"),
        "a.f:2:5: cannot read the file list a.f: it names itself"
    );
    assert_eq!(error("-y"), "a.f:1:1: `-y` needs a value");
    assert!(
        error("$(PQE_UNSET)/a.v")
            .starts_with("a.f:1:1: the environment variable `PQE_UNSET` is not set")
    );
    let project = from_list(
        &[("a.f", "lefa.v leaf.v"), ("leaf.v", LEAF)],
        RelativeTo::List,
    )
    .unwrap();
    assert_eq!(project.modules.len(), 1);
    assert_eq!(
        project.problems[0].to_string(),
        "a.f:1:1: lefa.v: no such file or folder\n  help: did you mean `leaf.v`?"
    );
}

#[test]
fn a_verible_list_describes_the_project() {
    let project = discover(
        &[
            ("verible.filelist", "# files\nleaf.v\n"),
            ("leaf.v", LEAF),
            ("old/top.v", TOP),
        ],
        &[],
    );
    assert_eq!(names(&project), ["leaf"]);
}

#[test]
fn the_top_limits_what_is_checked() {
    let files = [(
        "a.v",
        &*format!("{LEAF}{TOP}module other(input a); endmodule"),
    )];
    let with_top = |top: &str| {
        try_discover(
            &files,
            Request {
                top: Some(top.into()),
                ..Request::default()
            },
        )
    };
    assert_eq!(names(&with_top("top").unwrap()), ["leaf", "top"]);
    assert_eq!(
        with_top("othre").unwrap_err().help.unwrap(),
        "did you mean `other`?"
    );
}

#[test]
fn a_parameter_must_exist_and_be_an_expression() {
    let error = |text: &str| {
        let request = Request {
            parameters: vec![text.into()],
            ..Request::default()
        };
        try_discover(&[("leaf.v", LEAF)], request)
            .unwrap_err()
            .message
    };
    assert_eq!(error("M=1"), "no top module has a parameter `M`");
    assert!(error("N=1) (); endmodule").contains("no Verilog expression"));
    assert_eq!(error("N"), "`-P N` has no value");
}

#[test]
fn an_instance_prefers_the_file_named_after_its_module() {
    let project = discover(
        &[("bundle.v", LEAF), ("leaf.v", LEAF), ("top.v", TOP)],
        &["."],
    );
    assert_eq!(files_of(&project.modules[2]), ["/leaf.v", "/top.v"]);
}

#[test]
fn interfaces_are_found_anywhere_and_modules_are_not() {
    let files = [
        (
            "rtl/top.sv",
            "module top(link.rx a); bus b(); leaf u(); endmodule",
        ),
        (
            "ip/links.sv",
            "interface link; logic x; modport rx(input x); endinterface",
        ),
        ("ip/bus.sv", "interface bus; logic x; endinterface"),
        ("ip/leaf.sv", LEAF),
    ];
    let project = discover(&files, &["rtl/top.sv"]);
    let top = &project.modules[0];
    assert_eq!(files_of(top), ["/ip/bus.sv", "/ip/links.sv", "/rtl/top.sv"]);
    let missing = project.missing_children(top);
    assert_eq!(missing.len(), 1);
    let (name, place) = &missing[0];
    assert_eq!(
        (name.as_str(), place.column, place.end_column),
        ("leaf", 33, 37)
    );
}

#[test]
fn context_gives_parameters_and_is_not_checked() {
    let request = Request {
        paths: vec!["a/leaf.v".into()],
        context: vec!["a/leaf.v".into(), "b/top.v".into(), "gone.v".into()],
        ..Request::default()
    };
    let project = try_discover(&[("a/leaf.v", LEAF), ("b/top.v", TOP)], request).unwrap();
    assert_eq!(names(&project), ["leaf"]);
    assert_eq!(files_of(&project.modules[0]), ["/a/leaf.v", "/b/top.v"]);
}

#[test]
fn a_flipped_macro_holds_against_the_source() {
    let user = "`define ON\n`undef OFF\nmodule user #(parameter N = 1) (input a);\n\
                `ifdef ON wire on; `endif `ifdef OFF leaf u(a); `endif endmodule";
    let request = Request {
        parameters: vec!["user.N=5".into()],
        ..Request::default()
    };
    let project = try_discover(&[("a/user.v", user), ("b/leaf.v", LEAF)], request).unwrap();
    let module = &project.modules[0];
    assert!(project.with_macro_flipped(module, "OTHER").is_none());

    let (without, _) = project.with_macro_flipped(module, "ON").unwrap();
    assert!(text_of(&without, 0).ends_with("a); endmodule"));

    let (with, flipped) = project.with_macro_flipped(module, "OFF").unwrap();
    assert!(text_of(&with, 0).contains("wire on; leaf u(a);"));
    assert_eq!(files_of(&flipped), ["/a/user.v", "/b/leaf.v"]);
    assert_eq!(with.nodes[flipped.node].overrides["N"].text, "= 5");
}

#[test]
fn a_flip_leaves_out_the_parents_and_must_change_the_text() {
    let leaf = LEAF.replace("assign", "`ifdef X wire x; `endif `ifdef Y `endif assign");
    let project = discover(&[("leaf.v", &leaf), ("top.v", TOP)], &[]);
    let flip = |name| project.with_macro_flipped(&project.modules[0], name);
    assert_eq!(files_of(&flip("X").unwrap().1), ["/leaf.v"]);
    assert!(flip("Y").is_none());
}

#[test]
fn a_module_leans_on_another_file_only_for_a_name_that_it_lacks() {
    let files = [
        ("p.sv", "package p; parameter W = 3, a = 1; endpackage"),
        (
            "first.sv",
            "import p::*; module first(input [W:0] b); endmodule",
        ),
        ("needy.sv", "module needy(input [W:0] b); endmodule"),
        ("typed.sv", "module typed(input kind_t b); endmodule"),
        (
            "types.sv",
            "typedef bit kind_t; module types(input b); endmodule",
        ),
        ("own.sv", "module own #(W = 1) (input [W:0] a); endmodule"),
    ];
    let project = discover(&files, &["."]);
    assert_eq!(names(&project), ["first", "needy", "own", "typed", "types"]);
    assert_eq!(
        files_of(&project.modules[1]),
        ["/first.sv", "/needy.sv", "/p.sv"]
    );
    assert_eq!(files_of(&project.modules[2]), ["/own.sv"]);
    assert_eq!(files_of(&project.modules[3]), ["/typed.sv", "/types.sv"]);
    assert!(project.notes[0].contains("first.sv declares or imports"));
}

#[test]
fn a_simulator_gets_macros_and_packages_first() {
    let top = "`include \"sub/h.vh\"\nmodule top(input [`W:p::N] a); leaf u(a); endmodule";
    let files = [
        ("rtl/top.sv", top),
        ("rtl/leaf.v", LEAF),
        ("rtl/defs.v", "`define W 3"),
        ("rtl/p.sv", "package p; parameter N = 0; endpackage"),
        ("inc/sub/h.vh", ""),
    ];
    let project = discover(&files, &["rtl/top.sv"]);
    let inputs = project.simulation_inputs(&project.modules[0]);
    assert_eq!(
        inputs.files,
        ["rtl/defs.v", "rtl/p.sv", "rtl/top.sv", "rtl/leaf.v"]
    );
    assert_eq!(inputs.includes, ["inc".into()].into());
}

#[test]
fn a_defparam_gives_parameters_at_any_depth() {
    let files = [
        ("leaf.v", LEAF),
        ("middle.v", "module middle(input a); leaf l(a); endmodule"),
        (
            "top.v",
            "module top(input a); middle m(a); defparam m.l.N = 2; endmodule",
        ),
    ];
    let project = discover(&files, &[]);
    assert_eq!(
        files_of(&project.modules[0]),
        ["/leaf.v", "/middle.v", "/top.v"]
    );
}

#[test]
fn a_file_of_defines_that_is_not_included_holds_in_every_condition() {
    let tests = |name: &str, rest: &str| {
        format!("module {name}(input a); `ifdef FAST wire fast; `endif {rest} endmodule")
    };
    let files = [
        (
            "core/options.vh",
            "`define FAST\n`define WIDTH 8\n`define SPARE".to_owned(),
        ),
        (
            "core/derived.vh",
            "`ifdef FAST\n`define LANES 2\n`endif".to_owned(),
        ),
        ("core/a.v", tests("a", "")),
        ("core/b.v", tests("b", "wire [`LANES:0] lanes;")),
        ("core/c.v", tests("c", "wire [`WIDTH:0] word;")),
        ("core/d.v", format!("`undef FAST\n{}", tests("d", ""))),
        ("other/e.v", tests("e", "")),
    ];
    let files = Vec::from_iter(files.iter().map(|(path, text)| (*path, text.as_str())));
    let project = discover(&files, &["."]);
    assert_eq!(names(&project), ["a", "b", "c", "d", "e"]);
    let is_fast = |module: usize| text_of(&project, module).contains("fast");
    assert_eq!(
        [0, 1, 2, 3, 4].map(is_fast),
        [true, true, true, false, false]
    );
    assert!(project.nodes.iter().all(|node| node.unit.fault.is_none()));
    assert!(
        files_of(&project.modules[0])
            .iter()
            .any(|file| file.ends_with("options.vh"))
    );

    let (flipped, _) = project
        .with_macro_flipped(&project.modules[0], "FAST")
        .unwrap();
    assert!(!text_of(&flipped, 0).contains("fast"));
}

#[test]
fn the_defines_of_a_test_bench_do_not_hold_in_the_design() {
    let files = [
        ("bench.vh", "`define SIMULATION\n`define PERIOD 5"),
        (
            "bench.v",
            "module bench; reg c; always #`PERIOD c = !c; endmodule",
        ),
        (
            "a.v",
            "module a(input c); `ifdef SIMULATION wire slow; `endif endmodule",
        ),
    ];
    assert!(!text_of(&discover(&files, &["."]), 0).contains("slow"));
}
