//! Files as people save and name them.

use super::*;

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect()
}

#[test]
fn every_encoding_gives_the_same_place() {
    let with_comment =
        |comment: &str| HOLE.replace("  always", &format!("\t/* {comment} */ always"));
    let german = with_comment("Zählergröße");
    let chinese = with_comment("写入数据寄存器的新数值");
    let forms = [
        german.clone().into_bytes(),
        format!("\u{feff}{}", german.replace('\n', "\r\n").trim_end()).into_bytes(),
        utf16(&german),
        encoding_rs::WINDOWS_1252.encode(&german).0.into(),
        encoding_rs::GBK.encode(&chinese).0.into(),
    ];
    let sandbox = Sandbox::new();
    for (number, bytes) in forms.iter().enumerate() {
        sandbox.write(&format!("{number}.V"), bytes);
    }
    let expected: Vec<String> = (0..forms.len())
        .map(|number| format!("{number}.V:2:42"))
        .collect();
    assert_eq!(sandbox.check_json(&[]).exits(1).places(), expected);
}

#[test]
fn macros_headers_and_escaped_names_keep_the_column() {
    let source = "`include \"d.vh\"\nmodule \\a;b (input clk, input [`W-1:0] \\d+ , output reg [`W-1:0] q);\n\
                  `CLOCKED(clk) if (\\d+  != `LOST) q <= \\d+ ;\nendmodule";
    let sandbox = Sandbox::new();
    sandbox.write("a.v", source).write(
        "d.vh",
        "`define W 8\n`define CLOCKED(c) always \\\n @(posedge c)",
    );
    for yosys in both_yosys() {
        assert_eq!(
            sandbox
                .check_with(&yosys, &["a.v", "-D", "LOST=8'h5a"])
                .exits(1)
                .places(),
            ["a.v:3:15"]
        );
    }
}

#[test]
fn a_macro_is_found_in_a_header_that_is_named_as_for_c() {
    let sandbox = Sandbox::new();
    sandbox
        .write("rtl/a.v", HOLE.replace("8'h5a", "`LOST"))
        .write("config/cpu.h", "`define LOST 8'h5a")
        .write("firmware/board.h", "#define LOST 7");
    sandbox.check_json(&["rtl"]).exits(1).says("8'h5a");
}

#[test]
fn lists_and_settings_are_decoded_too() {
    let sandbox = Sandbox::new();
    sandbox.write("größe/a b.v", HOLE.replace("8'h5a", "`LOST"));
    sandbox.write("all.f", utf16("// Größe\r\ngröße/a b.v\r\n"));
    sandbox.write(
        "pqe.toml",
        utf16("file_lists = ['all.f']\r\ndefines = ['LOST=90']"),
    );
    assert_eq!(
        sandbox.check_json(&[]).exits(1).places(),
        ["größe/a b.v:2:25"]
    );
}

#[test]
fn no_name_becomes_a_command() {
    let sandbox = Sandbox::new();
    let mark = sandbox.path("mark").display().to_string();
    let file = "it's \"é\"; shell touch mark; #.v";
    let call = format!(
        "import \"DPI-C\" function integer system(input [799:0] s);\ninitial $system(\"touch {mark}\");"
    );
    sandbox.write(
        file,
        HOLE.replace("endmodule", &format!("{call}\nendmodule"))
            .replace("hole", "\\x;!touch "),
    );
    sandbox
        .write("yosys", "")
        .write("pyosys/__init__.py", format!("open({mark:?}, 'w')"));
    let define = format!("X=1; exec -- touch {mark}\n!touch {mark}");
    for yosys in both_yosys() {
        let run = sandbox.check_with(
            &yosys,
            &[file, "-D", &define, "--top", "x;!touch", "-I", "; shell"],
        );
        assert_eq!(run.exits(1).places(), [format!("{file}:2:25")]);
    }
    assert!(!sandbox.path("mark").exists());
}

#[test]
fn what_cannot_be_read_is_named_and_hides_nothing() {
    let sandbox = Sandbox::new();
    sandbox
        .write("hole.v", HOLE)
        .write("binary.v", b"\x7fELF\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0");
    sandbox.write(
        "deep.v",
        format!(
            "module deep(input a, output y); assign y = {}a; endmodule",
            "(".repeat(9000)
        ),
    );
    sandbox.write("typo.v", "modul typo(input a);\nendmodule");
    std::fs::File::create(sandbox.path("huge.v"))
        .unwrap()
        .set_len(1 << 33)
        .unwrap();
    let run = sandbox
        .check_json(&[])
        .exits(2)
        .says("binary.v: it is not a text file")
        .says("limit of 2000");
    let run = run
        .says("huge.v: the file is larger than the limit of 64 MiB")
        .says("is in no module");
    assert_eq!(run.places(), ["hole.v:2:25"]);
}
