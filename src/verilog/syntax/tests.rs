use super::*;

const PACKAGE: &str = "package p;
    typedef enum logic [1:0] {A, B = 2, C} phase_e;
    typedef struct packed {phase_e phase; logic [2:0] n, k;} pair_t;
    localparam int W = $clog2(8);
endpackage\n";

struct Parsed {
    text: String,
    constants: Constants,
}

fn parse(body: &str) -> Parsed {
    let text = format!(
        "{PACKAGE}module m import p::*; #(parameter N = 4) (input clk, input [7:0] a, b);\n{body}\nendmodule"
    );
    let units = [0..PACKAGE.len(), PACKAGE.len()..text.len()];
    let syntax = Syntax::of_module(&text, &units[1], &units);
    assert_eq!(syntax.unreadable, None, "{body}");
    let elaborated = [(
        "N".to_owned(),
        Constant {
            value: 4,
            width: 32,
        },
    )]
    .into_iter()
    .collect();
    Parsed {
        text,
        constants: Constants::new(syntax.into(), elaborated),
    }
}

impl Parsed {
    fn last(&self) -> &Assignment {
        self.constants.syntax.assignments.last().unwrap()
    }
}

#[test]
fn evaluates_constants_through_packages_casts_and_selections() {
    for (expression, value) in [
        ("p::C", Some(3)),
        ("W * N + B", Some(14)),
        ("2'(N)", Some(0)),
        ("phase_e'(7)", Some(3)),
        ("N[2:0] - 1", Some(3)),
        ("{2{2'b01}}", Some(5)),
        ("$bits(pair_t)", Some(8)),
        ("N > 4 && a", Some(0)),
        ("N == 4 ? 8'h5a : a", Some(0x5a)),
        ("N > 3 && a", None),
        (r#""\n""#, Some(10)),
        (r#""\"\101\\""#, Some(0x22_41_5c)),
        (r#""\q""#, None),
        ("-8 / 2 < 0", Some(1)),
        ("-8 >>> 1", None),
        ("-1 < 8'd3", None),
        ("8'shfe + 8'd3", None),
        ("8'd5 + -1", Some(4)),
        ("~1'b1 ? 2 : 3", Some(3)),
        ("~1'b0 == 1", Some(0)),
        ("{8'(~1'b0)}", Some(255)),
    ] {
        let parsed = parse(&format!("wire [31:0] x = {expression};"));
        assert_eq!(
            parsed.constants.value(&parsed.last().value),
            value,
            "{expression}"
        );
    }
}

#[test]
fn finds_the_bits_of_fields_and_elements() {
    for (target, bits) in [
        ("s.phase", 6..8),
        ("s.n[1]", 4..5),
        ("g[1]", 4..8),
        ("u[1][0 +: 2]", 0..2),
        ("r[0:1]", 2..4),
    ] {
        let parsed = parse(&format!(
            "pair_t s; logic [1:0][3:0] g; reg [3:0] u [2]; wire [0:3] r; assign {target} = 0;"
        ));
        assert_eq!(
            parsed.constants.reference(&parsed.last().target).unwrap().1,
            bits,
            "{target}"
        );
    }
}

#[test]
fn resolves_a_name_to_the_declaration_of_its_own_block() {
    let parsed = parse(
        "if (N == 1) begin reg q; always @* q = 0; end else begin reg q; always @* q = 1; end",
    );
    let syntax = &parsed.constants.syntax;
    let targets: Vec<SymbolId> = syntax
        .assignments
        .iter()
        .map(|assignment| syntax.targets(assignment)[0].0)
        .collect();
    assert_ne!(targets[0], targets[1]);
    let is_off = |assignment: &Assignment| {
        parsed
            .constants
            .is_chosen(assignment.surroundings.arm.unwrap())
            == Some(false)
    };
    assert_eq!(
        syntax.assignments.iter().map(is_off).collect::<Vec<_>>(),
        [true, false]
    );
}

#[test]
fn reads_chains_labels_and_loops() {
    let parsed = parse(
        "reg x; always @* begin
           if (a) x = 0; else if (b) x = 1; else unique case (a) A, p::B: x = a ? 0 : 1; default: ; endcase
           for (int k = N; k > 0; k -= 2) x = a[k];
         end",
    );
    let syntax = &parsed.constants.syntax;
    let headings: Vec<&str> = syntax
        .arms
        .iter()
        .map(|arm| parsed.text[arm.heading.clone()].trim())
        .collect();
    assert_eq!(
        headings[..8],
        [
            "if (a)", "else", "if (b)", "else", "A, p::B", "a", "1", "default"
        ]
    );
    assert!(syntax.choices[1].continues_chain && !syntax.choices[2].continues_chain);
    assert_eq!(parsed.constants.loop_values(ArmId(8)).unwrap().1, [4, 2]);
}

#[test]
fn tells_switches_from_bounds() {
    for (value, switch) in [
        ("a && !(N > 2)", Some(Switch::Parameter)),
        ("b + (a & W)", Some(Switch::Literal)),
        ("1'd0 & a[0]", Some(Switch::Literal)),
        ("|{1'b1, a}", Some(Switch::Literal)),
        ("a == N - 1", None),
        ("a & 8'h0f", None),
    ] {
        let parsed = parse(&format!("wire x = {value};"));
        let switches = Influences::of(&parsed.constants.syntax)
            .switches_in(&parsed.constants.syntax, &parsed.last().value);
        assert_eq!(switches.first().copied(), switch, "{value}");
    }
}
