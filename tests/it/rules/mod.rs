//! The rules on small designs. A buggy one marks its guilty line `// bug: SIGNAL => THE LINE, FIXED`.

mod slips;

use std::fs;

use serde_json::Value;

use crate::support::{Sandbox, repo};

pub struct Design {
    pub name: String,
    pub text: String,
}

impl Design {
    pub fn all(kind: &str) -> Vec<Design> {
        let paths = fs::read_dir(repo("tests/designs").join(kind))
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let mut designs: Vec<Design> = paths
            .map(|path| Design {
                name: path.file_name().unwrap().to_str().unwrap().into(),
                text: fs::read_to_string(path).unwrap(),
            })
            .collect();
        designs.sort_by(|a, b| a.name.cmp(&b.name));
        assert!(!designs.is_empty());
        designs
    }

    /// The guilty line's number, the signal that suffers, and the design without the bug.
    fn bug(&self) -> (u64, &str, String) {
        let (index, line) = self
            .text
            .lines()
            .enumerate()
            .find(|(_, line)| line.contains("// bug: "))
            .unwrap();
        let (signal, fixed) = line
            .split_once("// bug: ")
            .unwrap()
            .1
            .split_once(" => ")
            .unwrap();
        (index as u64 + 1, signal, self.text.replace(line, fixed))
    }
}

pub fn findings(name: &str, text: &str, flags: &[&str]) -> Vec<Value> {
    let run = Sandbox::new()
        .write(name, text)
        .pqe(&[&["check", "--format", "json", name], flags].concat());
    assert!(matches!(run.code, Some(0 | 1)), "{name}: {run:?}");
    run.json()["findings"].as_array().unwrap().clone()
}

fn shown_lines(finding: &Value) -> Vec<u64> {
    let related = finding["related"].as_array().unwrap().iter().take(3);
    std::iter::once(&finding["location"])
        .chain(related)
        .map(|place| place["line"].as_u64().unwrap())
        .collect()
}

fn names(finding: &Value, signal: &str) -> bool {
    let mut signals = finding["signals"]
        .as_array()
        .unwrap()
        .iter()
        .map(|name| name.as_str().unwrap());
    signals.any(|name| name.split('[').next().unwrap().rsplit('.').next() == Some(signal))
}

#[test]
fn each_bug_gives_one_warning_that_shows_its_line() {
    let mut misses = Vec::new();
    for design in Design::all("buggy") {
        let ((line, signal, _), found) = (design.bug(), findings(&design.name, &design.text, &[]));
        if !matches!(&found[..], [only] if names(only, signal) && shown_lines(only).contains(&line))
        {
            let summary = |finding: &Value| {
                format!(
                    "{} {} {:?}",
                    finding["message"],
                    finding["signals"],
                    shown_lines(finding)
                )
            };
            misses.push(format!(
                "{}:{line}: {:?}",
                design.name,
                found.iter().map(summary).collect::<Vec<_>>()
            ));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

#[test]
fn fixed_twins_and_correct_designs_are_silent() {
    let twins = Design::all("buggy").into_iter().map(|design| Design {
        text: design.bug().2,
        ..design
    });
    let alarms: Vec<String> = twins
        .chain(Design::all("correct"))
        .flat_map(|design| {
            findings(&design.name, &design.text, &[])
                .into_iter()
                .map(move |finding| format!("{}: {}", design.name, finding["message"]))
        })
        .collect();
    assert!(alarms.is_empty(), "{}", alarms.join("\n"));
}

#[test]
fn the_queue_bug_is_exact_at_any_depth_and_for_any_value() {
    let text = fs::read_to_string(repo("examples/fifo.v")).unwrap();
    for (depth, value) in [
        (2, "00000001"),
        (8, "5a17c3e9"),
        (32, "ffffffff"),
        (64, "80000000"),
        (1024, "7fffffff"),
    ] {
        let found = findings(
            "fifo.v",
            &text.replace("5A17C3E9", value),
            &["-P", &format!("N={depth}")],
        );
        assert_eq!(found.len(), 1, "{found:?}");
        assert_eq!(found[0]["rule"], "unreachable-value");
        assert_eq!(
            found[0]["message"],
            format!("`data` can never hold 32'h{value}")
        );
        assert_eq!(
            (
                &found[0]["location"]["line"],
                &found[0]["location"]["column"]
            ),
            (&12.into(), &7.into())
        );
    }
}

#[test]
fn resets_are_found_under_many_names() {
    let ring = "module ring (input clk, input RESET, input go, output reg [2:0] token, output reg lost);\n\
                always @(posedge clk) if (ACTIVE) begin token <= 1; lost <= 0; end\n\
                else begin if (go) token <= {token[1:0], token[2]}; if (token == 0) lost <= 1; end\nendmodule\n";
    for active in [
        "rst",
        "!rst_n",
        "~nReset",
        "!aresetn",
        "RESET_L == 0",
        "!i_rstb",
        "!por",
        "init",
        "!clear",
        "rst_n",
    ] {
        let port = active
            .trim_start_matches(['!', '~'])
            .split(' ')
            .next()
            .unwrap();
        let found = findings(
            "ring.v",
            &ring.replace("RESET", port).replace("ACTIVE", active),
            &["--all"],
        );
        assert!(
            found
                .iter()
                .any(|finding| finding["invariant"] == "$onehot(token)"),
            "{active}: {found:?}"
        );
    }
}

/// `read_slang` numbers ports by the order in which its run first met their names, and runs differ with `--jobs`.
#[test]
fn ports_keep_their_order_whatever_is_read_with_them() {
    let module = |name: &str, resets: &str| {
        format!(
            "module {name} (input clk, input {resets}, input d, output reg q);
             always @(posedge clk) if (rst_a || rst_b) q <= 0; else q <= d; endmodule\n"
        )
    };
    let top = "module top (input clk, x, y, d, output q, r); one a (clk, x, y, d, q); two b (clk, x, y, d, r); endmodule";
    let text = module("one", "rst_b, rst_a") + &module("two", "rst_a, rst_b") + top;
    let run = Sandbox::new()
        .write("a.v", &text)
        .pqe(&["check", "--format", "json", "a.v"]);
    let modules = &run.json()["modules"];
    for (at, name, first_reset) in [(0, "one", "rst_b"), (2, "two", "rst_a")] {
        assert_eq!(modules[at]["name"], name);
        assert_eq!(modules[at]["resets"][0]["name"], first_reset);
    }
}

#[test]
fn hints_are_readable_and_appear_only_on_request() {
    let text = "module counters (input clk, input rst, output reg [3:0] digit, output reg [31:0] pc);\n\
                always @(posedge clk) begin\n digit <= rst || digit == 9 ? 4'd0 : digit + 4'd1;\n\
                pc <= rst ? 32'h8000_0000 : pc + 4;\nend\nendmodule\n";
    assert_eq!(findings("counters.v", text, &[]), Vec::<Value>::new());
    let found = findings("counters.v", text, &["--all"]);
    assert!(found.iter().all(|finding| finding["severity"] == "hint"));
    assert_eq!(
        found
            .iter()
            .map(|finding| &finding["invariant"])
            .collect::<Vec<_>>(),
        ["digit <= 9", "pc[1:0] == 0"]
    );
}

#[test]
fn impossible_assumptions_prove_nothing() {
    let text = "module m (input clk, input a, output reg q);\n always @* assume (a && !a);\n always @(posedge clk) if (a) q <= 1;\nendmodule\n";
    let run = Sandbox::new()
        .write("m.sv", text)
        .pqe(&["check", "--all", "--format", "json", "m.sv"])
        .exits(2)
        .says("no inputs meet");
    assert_eq!(run.json()["findings"], Value::Array(Vec::new()));
}

#[test]
fn each_bug_is_a_lost_state_against_its_fixed_twin() {
    let mut misses = Vec::new();
    // One base needs a million cycles to get there, and a multiplexer that drops an input loses no value.
    let is_in_reach =
        |design: &Design| !["long_watchdog.v", "read_mux.v"].contains(&design.name.as_str());
    for design in Design::all("buggy").into_iter().filter(is_in_reach) {
        let ((line, _, fixed), sandbox) = (design.bug(), Sandbox::new());
        sandbox.write(&design.name, fixed);
        for args in [
            &["init", "-q"][..],
            &["add", "."],
            &[
                "-c",
                "user.name=pqe",
                "-c",
                "user.email=pqe@example.com",
                "commit",
                "-qm",
                "Base",
            ],
        ] {
            sandbox.run("git", args).exits(0);
        }
        let report = sandbox
            .write(&design.name, &design.text)
            .pqe(&["check", "--base", "HEAD", "--format", "json", &design.name])
            .json();
        let is_on_the_edit = |finding: &Value| {
            finding["rule"] == "lost-state"
                && shown_lines(finding).contains(&line)
                && finding["test"].is_object()
        };
        if !report["findings"]
            .as_array()
            .unwrap()
            .iter()
            .any(is_on_the_edit)
        {
            misses.push(design.name);
        }
    }
    assert!(misses.is_empty(), "{misses:?}");
}
