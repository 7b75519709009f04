use crate::designs::{LOSSY, counter, sound};
use crate::support::{Run, Sandbox, repo};

fn simulate(sandbox: &Sandbox, design: &str) -> Run {
    sandbox
        .write("dut.v", design)
        .run("iverilog", &["-g2012", "-s", "pqe_test", "test.v", "dut.v"])
        .exits(0);
    sandbox.run("vvp", &["a.out"])
}

#[test]
fn the_test_fails_on_the_bug_and_passes_on_the_fix() {
    let sandbox = Sandbox::new();
    let run = sandbox.write("a.v", LOSSY).pqe(&[
        "explain",
        "a.v:3:9",
        "--testbench",
        "test.v",
        "--vcd",
        "test.vcd",
    ]);
    run.exits(0)
        .says("word != 16'hbeef")
        .says("Why it holds")
        .says("beef (0000)");
    assert!(sandbox.read("test.vcd").contains("b1011111011101111"));
    simulate(&sandbox, LOSSY).exits(1).says("FAIL");
    simulate(&sandbox, &sound("store")).exits(0).says("PASS");
}

#[test]
fn a_lost_state_has_the_trace_of_the_old_design() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.v", counter(9))
        .commit_all()
        .write("a.v", counter(8));
    sandbox
        .pqe(&[
            "explain",
            "a.v:5",
            "--base",
            "HEAD",
            "--testbench",
            "test.v",
        ])
        .exits(0)
        .says("base revision");
    simulate(&sandbox, &counter(8)).exits(1).says("FAIL");
    simulate(&sandbox, &counter(9)).exits(0).says("PASS");
}

#[test]
fn a_waived_finding_is_still_explained() {
    let waived = LOSSY.replace("beef)", "beef) // pqe: allow(unreachable-value)");
    Sandbox::new()
        .write("a.v", waived)
        .pqe(&["explain", "a.v:3"])
        .exits(0)
        .says("word != 16'hbeef");
}

#[test]
fn a_wrong_line_names_the_right_one() {
    Sandbox::new()
        .write("a.v", LOSSY)
        .pqe(&["explain", "a.v:5"])
        .exits(2)
        .says("there is one at a.v:3");
}

/// The command that `explain` prints for the first finding in a file.
fn bench_command(sandbox: &Sandbox, file: &str, options: &[&str]) -> String {
    let place = sandbox
        .check(&[&[file], options].concat())
        .exits(1)
        .each("findings", "location")
        .remove(0);
    let place = format!("{}:{}", place["file"].as_str().unwrap(), place["line"]);
    let run = sandbox
        .pqe(
            &[
                &["explain", &place, file, "--testbench", "my test.v"],
                options,
            ]
            .concat(),
        )
        .exits(0);
    let (_, command) = run.stderr.split_once("run it with `").unwrap();
    command.split('`').next().unwrap().to_owned()
}

#[test]
fn every_bench_of_the_corpus_fails_on_the_bug_and_passes_on_its_twin() {
    for entry in std::fs::read_dir(repo("tests/corpus/buggy")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let text = |kind| std::fs::read(repo(&format!("tests/corpus/{kind}/{name}"))).unwrap();
        let sandbox = Sandbox::new();
        let command = bench_command(sandbox.write(&name, text("buggy")), &name, &[]);
        println!("{name}: {command}");
        sandbox.run("sh", &["-c", &command]).exits(1).says("FAIL");
        sandbox
            .write(&name, text("fixed"))
            .run("sh", &["-c", &command])
            .exits(0)
            .says("PASS");
    }
}

const WITH_CHILD: &str = "\
`include \"lost.vh\"
module store(input clk, input load, input [15:0] d, output reg [15:0] word = 0);
  wire enable;
  buffer u(load, enable);
  always @(posedge clk)
    if (enable && d != `LOST)
      word <= d;
endmodule
";

#[test]
fn the_command_names_the_children_the_include_folders_and_the_macros() {
    let sandbox = Sandbox::new();
    sandbox
        .write("rtl/store.v", WITH_CHILD)
        .write(
            "rtl/buffer.v",
            "module buffer(input a, output y);\n assign y = a ^ `FLIP;\nendmodule\n",
        )
        .write("it's here/lost.vh", "`define LOST 16'hbeef\n");
    let command = bench_command(
        &sandbox,
        "rtl/store.v",
        &["-I", "it's here", "-D", "FLIP=1'b0"],
    );
    sandbox.run("sh", &["-c", &command]).exits(1).says("FAIL");
    sandbox.write("rtl/store.v", WITH_CHILD.replace(" && d != `LOST", ""));
    sandbox.run("sh", &["-c", &command]).exits(0).says("PASS");
}

#[test]
fn a_bench_keeps_the_defaults_of_a_module_that_has_a_note() {
    let source = "\
module store #(parameter LOST = 17'h0beef) (input clk, input [15:0] d, input [1:0] at, output reg [15:0] word, output [7:0] entry);
  always @(posedge clk) if (d != LOST) word <= d;
  reg [7:0] entries[0:3];
  initial $readmemh(\"absent.hex\", entries);
  assign entry = entries[at];
endmodule
";
    let sandbox = Sandbox::new();
    sandbox.write("a.v", source);
    sandbox.pqe(&["check"]).exits(1).says("was not found");
    sandbox
        .pqe(&["explain", "a.v:2", "--testbench", "test.v"])
        .exits(0);
    simulate(&sandbox, source).exits(1).says("FAIL");
    let fixed = source.replace("17'h0beef", "17'h1beef");
    simulate(&sandbox, &fixed).exits(0).says("PASS");
}

#[test]
fn a_design_with_a_black_box_gets_no_bench() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.v", WITH_CHILD)
        .write("lost.vh", "`define LOST 16'hbeef\n");
    sandbox
        .pqe(&["explain", "a.v:6", "--testbench", "test.v"])
        .exits(2)
        .says("wrote no test bench")
        .says("`buffer`");
    assert!(!sandbox.path("test.v").exists());
}

#[test]
fn the_bench_of_a_fault_fails_until_it_is_fixed() {
    let source = "\
module source(input clk, input rst, input out_ready, output reg out_valid, output reg [7:0] out_data);
  always @(posedge clk)
    if (rst) begin
      out_valid <= 0;
      out_data <= 0;
    end else begin
      out_valid <= 1;
      out_data <= out_data + 8'd1;
    end
endmodule
";
    let sandbox = Sandbox::new();
    let run = sandbox
        .write("a.v", source)
        .pqe(&["explain", "a.v:8", "--testbench", "test.v"]);
    run.exits(0).says("What should hold");
    simulate(&sandbox, source).exits(1).says("FAIL");
    let fixed = source.replace(
        "out_data <= out_data",
        "if (out_ready) out_data <= out_data",
    );
    simulate(&sandbox, &fixed).exits(0).says("PASS");
}
