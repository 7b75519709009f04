use super::*;

#[test]
fn reads_signals_lowest_bit_first() {
    let text = "attribute \\src \"a\\040\\\"b\"\nmodule $paramod\\m\\W=1\n wire \\a\n wire width 4 output 1 \\y\n\
                    connect \\y { \\a 2'x \\y [1] }\nend\n";
    let module = &parse(text).unwrap().modules[0];
    assert_eq!(
        (module.source_name(), module.attributes.text("src")),
        ("m", Some("a \"b"))
    );
    assert_eq!(
        module.connections[0].value,
        [Bit::Wire(2), Bit::Unknown, Bit::Unknown, Bit::Wire(0)]
    );
}

#[test]
fn reads_a_parameter_that_has_no_size() {
    let ones = "1".repeat(32);
    let text =
        format!("module \\m\n parameter unsized \\A {ones}\n parameter unsized \\B x\nend\n");
    let parameters = &parse(&text).unwrap().modules[0].parameters;
    assert_eq!(parameters.bits("A"), [Bit::Const(true); 32]);
    assert_eq!(parameters.bits("B"), [Bit::Unknown]);
}

#[test]
fn names_the_line_and_cause_of_an_error() {
    for (text, message) in [
        (
            "module \\m\n connect \\a 1'0\nend",
            "line 2 of the RTLIL: wire `\\a` is not declared",
        ),
        (
            "module \\m\n wire \\a\n connect \\a [1] 1'0",
            "line 3 of the RTLIL: `[1]` is no slice of a 1-bit wire",
        ),
        (
            "module \\m\n wire width 2000000000 \\a",
            "line 2 of the RTLIL: a width of 2000000000 bits",
        ),
        ("module \\m\n", "line 1 of the RTLIL: `\\m` has no end"),
    ] {
        assert_eq!(parse(text).unwrap_err().to_string(), message);
    }
}
