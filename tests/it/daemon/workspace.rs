//! A file among its relatives, and edits that must cost nothing.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::json;

use super::client::{Editor, codes, eventually, server};
use super::{COUNTER, sandbox_with};
use crate::designs::{LOSSY, counter};

const PARENT: &str = "\
module top(input clk, input rst_n, input step, output reg late = 0);
  wire [3:0] n;
  counter u(clk, rst_n, step, n);
  always @(posedge clk) begin
    if (n == 12) late <= 1;
  end
endmodule
";

#[test]
fn a_child_is_found_anywhere_and_a_missing_or_broken_one_is_shown() {
    let sandbox = sandbox_with("soc/top.v", PARENT);
    let mut editor = Editor::start(&sandbox);
    let missing = editor.open("soc/top.v");
    assert_eq!(codes(&missing), ["not-checked"]);
    assert_eq!(missing[0]["range"]["start"]["line"], 2);
    assert!(editor.status("soc/top.v")["failure"].is_string());

    sandbox.write("ip/timers/any_name.v", counter(9));
    editor.until(|editor| {
        editor
            .diagnostics("soc/top.v")
            .iter()
            .any(|shown| shown["severity"] == 2)
    });
    sandbox.write("ip/timers/any_name.v", counter(9).replace("<= 0", "<= "));
    let broken = editor.shows("soc/top.v", &["not-checked"]);
    assert!(
        broken[0]["message"]
            .as_str()
            .unwrap()
            .contains("any_name.v:3"),
        "{broken:?}"
    );
}

#[test]
fn a_module_gets_the_parameters_of_a_parent_elsewhere() {
    let child = LOSSY
        .replace("store(", "store #(parameter W = 8) (")
        .replace("[15:0]", "[W-1:0]");
    let sandbox = sandbox_with("ip/store.v", &child);
    sandbox.write(
        "soc/top.v",
        "module top(input c, l, input [15:0] d, output [15:0] q);\n store #(16) u(c, l, d, q);\nendmodule\n",
    );
    let mut editor = Editor::start(&sandbox);
    assert_eq!(codes(&editor.open("ip/store.v")), ["unreachable-value"]);
}

#[test]
fn an_edit_of_the_layout_moves_the_warning_without_yosys_or_a_blink() {
    let sandbox = sandbox_with("a.v", LOSSY);
    sandbox.write(
        "script",
        "#!/bin/sh\necho >> \"$(dirname \"$0\")/runs\"\nexec yosys \"$@\"\n",
    );
    // A file that this process wrote could still be open in another test's child, and refuse to run.
    sandbox.run("cp", &["script", "counted"]).exits(0);
    fs::set_permissions(sandbox.path("counted"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = server(&sandbox);
    command.env("PQE_YOSYS", sandbox.path("counted"));
    let mut editor = Editor::start_with(&sandbox, &mut command, |_| {});
    let start = editor.open("a.v")[0]["range"]["start"].take();
    let runs = sandbox.read("runs");

    let edited = format!("// A store.\n{}", LOSSY.replace("    if", "  /**/  if"));
    let moved = editor.retype("a.v", &edited);
    let character = start["character"].as_u64().unwrap() + 4;
    assert_eq!(
        moved[0]["range"]["start"],
        json!({"line": 3, "character": character})
    );
    let pages = editor
        .heard
        .iter()
        .filter_map(|message| message["params"]["diagnostics"].as_array());
    assert!(
        pages
            .map(|page| codes(page))
            .all(|codes| codes == ["unreachable-value"])
    );

    let waived = edited.replace("beef)", "beef) // pqe: allow(unreachable-value)");
    assert!(editor.retype("a.v", &waived).is_empty());
    assert_eq!(sandbox.read("runs"), runs);
}

#[test]
fn a_large_file_has_lost_states_at_once_and_invariants_on_request() {
    let wires: String = (0..1500)
        .map(|index| format!("  wire w{index};\n"))
        .collect();
    let large = |limit| counter(limit).replace("endmodule", &format!("{wires}endmodule"));
    let sandbox = sandbox_with("a.v", &large(9));
    let mut editor = Editor::start(sandbox.commit_all());
    editor.open("a.v");
    assert_eq!(codes(&editor.retype("a.v", &large(7))), ["lost-state"]);

    let at_count = json!({"textDocument": {"uri": editor.uri("a.v")}, "position": {"line": 4, "character": 8}});
    let hover = |editor: &mut Editor| {
        editor
            .request("textDocument/hover", at_count.clone())
            .to_string()
    };
    assert!(hover(&mut editor).contains("now seeking"));
    let proved =
        eventually(|| Some(hover(&mut editor)).filter(|text| !text.contains("now seeking")));
    assert!(proved.contains("has proved about `count`"), "{proved}");
    assert_eq!(codes(&editor.settle("a.v")), ["lost-state"]);
}

#[test]
fn a_malformed_message_gets_its_error_and_the_server_goes_on() {
    let sandbox = sandbox_with("counter.v", COUNTER);
    let mut editor = Editor::start(&sandbox);
    let framed = |body: &[u8]| {
        [
            format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(),
            body,
        ]
        .concat()
    };
    for (bytes, id, code) in [
        (framed(b"{\"jsonrpc\": "), json!(null), -32700),
        (framed(b"\"\xff\""), json!(null), -32700),
        (framed(b""), json!(null), -32700),
        (framed(b"[]"), json!(null), -32600),
        (
            framed(br#"{"jsonrpc": "2.0", "id": "x", "method": 5}"#),
            json!("x"),
            -32600,
        ),
        (
            b"Content-Length: many\r\n\r\n".to_vec(),
            json!(null),
            -32700,
        ),
    ] {
        editor.heard.clear();
        editor.send_bytes(&bytes);
        let answer = editor.hears(|message| message["error"].is_object());
        assert_eq!(
            (&answer["id"], &answer["error"]["code"]),
            (&id, &json!(code))
        );
    }
    editor.send_bytes(b"the rest of a message that was longer than it said}");
    assert_eq!(editor.open("counter.v").len(), 1);
}

#[test]
fn a_warning_that_is_shown_ahead_of_the_full_check_is_shown_once() {
    let multiplier =
        "module big(input clk, input [95:0] a, b, output reg [191:0] product, output reg [7:0] q);
      always @(posedge clk) product <= a * b;
      always @(posedge clk) if (a[7:0] != 8'h5a) q <= a[7:0];
    endmodule";
    let sandbox = sandbox_with("big.v", multiplier);
    let mut editor = Editor::start(&sandbox);
    assert_eq!(codes(&editor.open("big.v")), ["unreachable-value"]);
}
