//! What only a simulator can run. A design loses its debug output and its timing, and what it asks
//! of the simulator becomes any value.

use std::ops::Range;

use super::parsed::{HEADERS, Parsed, ancestry};
use crate::verilog::preprocess::Edit;
use crate::verilog::tree::{self, Node};

/// The beginnings of the names of system tasks that change no signal.
const OUTPUT_TASKS: &str = "$display $write $strobe $monitor $fdisplay $fwrite $fstrobe $fmonitor $fclose \
    $fflush $finish $stop $exit $fatal $error $warning $info $dump $vcdplus $fsdb $shm_ $timeformat \
    $printtimescale $assert $system";

/// The last two include their `;`.
pub const SYSTEM_CALLS: &[&str] = &[
    "system_tf_call",
    "severity_system_task",
    "simulation_control_task",
];

const REMOVED: &[&str] = &[
    "bind_directive",
    "class_declaration",
    "covergroup_declaration",
    // Yosys would call a C function that the source names.
    "dpi_import_export",
    "final_construct",
    "interface_class_declaration",
    "timeunits_declaration",
];

const LOGIC: &[&str] = &["always_construct", "continuous_assign", "net_declaration"];

pub fn is_output_task(parsed: &Parsed, call: Node) -> bool {
    let text = parsed.text_of(call);
    OUTPUT_TASKS.split(' ').any(|task| text.starts_with(task))
}

/// Also returns the random numbers that become a literal x, which need not be any value.
pub fn edits(parsed: &Parsed) -> (Vec<Edit>, Vec<Range<usize>>) {
    let mut rewriter = Rewriter {
        parsed,
        loggers: loggers(parsed),
        edits: Vec::new(),
        fixed_draws: Vec::new(),
        done: 0,
    };
    let others = [
        "specify_block",
        "specparam_declaration",
        "type_declaration",
        "subroutine_call_statement",
    ];
    for node in parsed.all(&[REMOVED, SYSTEM_CALLS, &others].concat()) {
        if node.start_byte() >= rewriter.done {
            rewriter.rewrite(node);
        }
    }
    (rewriter.edits, rewriter.fixed_draws)
}

struct Rewriter<'a> {
    parsed: &'a Parsed<'a>,
    loggers: Vec<&'a str>,
    edits: Vec<Edit>,
    fixed_draws: Vec<Range<usize>>,
    /// The end of the last node that was replaced.
    done: usize,
}

/// The type of what a system function returns.
struct Integer {
    width: usize,
    is_signed: bool,
}

impl Rewriter<'_> {
    fn replace(&mut self, node: Node, text: impl Into<String>) {
        self.edits.push(Edit::replace(node.byte_range(), text));
        self.done = node.end_byte();
    }

    fn rewrite(&mut self, node: Node) {
        match node.kind() {
            "system_tf_call" => self.rewrite_call(node),
            "severity_system_task" if self.stops_elaboration(node) => {
                // Some versions of Yosys read no other form.
                let message = self.parsed.within(node, &["quoted_string"]).next();
                let message = message.map_or("\"\"", |message| self.parsed.text_of(message));
                self.replace(node, format!("$error({});", message.replace('%', "%%")));
            }
            "severity_system_task" | "simulation_control_task" => self.replace(node, ";"),
            "specify_block" | "specparam_declaration" => {
                self.replace(node, self.specparams_in(node))
            }
            "type_declaration" if !self.parsed.has(node, &["class", "virtual"]) => {}
            "subroutine_call_statement" if self.only_logs(node) => self.replace(node, ";"),
            "subroutine_call_statement" => {}
            "class_declaration" if is_a_namespace(self.parsed, node) => {}
            _ => self.replace(node, ""),
        }
    }

    fn only_logs(&self, call: Node) -> bool {
        let callee = self.parsed.text_of(call).split(['(', ';']).next();
        callee.is_some_and(|it| self.loggers.contains(&it.trim()))
            && !self.parsed.has(call, &["inc_or_dec_operator"])
    }

    /// Outside procedures, `$error` and `$fatal` refuse the parameters that lead to them.
    fn stops_elaboration(&self, task: Node) -> bool {
        let text = self.parsed.text_of(task);
        let is_statement = task
            .parent()
            .is_some_and(|parent| parent.kind() == "subroutine_call_statement");
        !is_statement && (text.starts_with("$error") || text.starts_with("$fatal"))
    }

    fn rewrite_call(&mut self, call: Node) {
        let name = call.child(0).map_or("", |name| self.parsed.text_of(name));
        let holder = ancestry(call)
            .skip(1)
            .find(|node| !matches!(node.kind(), "subroutine_call" | "function_subroutine_call"));
        let statement = holder.filter(|node| node.kind() == "subroutine_call_statement");
        let result = unknown_result(name);
        if let Some(statement) = statement {
            let is_cast_to_void = !self.parsed.text_of(statement).starts_with('$');
            if is_cast_to_void || result.is_some() || is_output_task(self.parsed, call) {
                self.replace(statement, ";");
            }
        } else if matches!(name, "$test$plusargs" | "$value$plusargs") {
            // As in synthesis, no option is given.
            self.replace(call, "0");
        } else if let Some(result) = result {
            self.make_unknown(call, name, result);
        }
    }

    /// The model takes each x to be any value. But a front end may fold a literal x, and makes it 0
    /// in a two-state variable. A wire beside it prevents that, while the x still differs from one
    /// turn of a loop to the next.
    fn make_unknown(&mut self, call: Node, name: &str, result: Integer) {
        let Integer { width, is_signed } = result;
        let literal = format!("{width}'{}bx", if is_signed { "s" } else { "" });
        // An initial value must be a constant, and a function may be called for one.
        let is_in_logic = ancestry(call).any(|node| LOGIC.contains(&node.kind()));
        match self.parsed.first(HEADERS) {
            Some(header) if is_in_logic => {
                let wire = format!("{}${}", &name[1..], self.edits.len());
                let sign = if is_signed { "signed " } else { "" };
                let declaration = format!("wire {sign}[{}:0] {wire} = {literal};", width - 1);
                self.edits
                    .push(Edit::insert(header.end_byte(), declaration));
                self.replace(call, format!("({wire} ^ {literal})"));
            }
            _ => {
                if name.contains("random") {
                    self.fixed_draws.push(call.byte_range());
                }
                self.replace(call, literal);
            }
        }
    }

    /// The logic may use a `specparam`, so each becomes a `localparam` with its typical value.
    fn specparams_in(&self, node: Node) -> String {
        let parsed = self.parsed;
        let mut text = String::new();
        for declaration in parsed.within(node, &["specparam_declaration"]) {
            let range = tree::child(declaration, "packed_dimension")
                .map_or("", |range| parsed.text_of(range));
            for assignment in parsed.within(declaration, &["specparam_assignment"]) {
                if let Some(name) = assignment.child(0)
                    && let Some(values) = tree::child(assignment, "constant_mintypmax_expression")
                    && let Some(typical) = values.child(2).or(values.child(0))
                {
                    let name = parsed.text_of(name);
                    text += &format!(
                        "localparam {range} {name} = {} ;\n",
                        parsed.text_of(typical)
                    );
                }
            }
        }
        text
    }
}

/// The routines that change no signal: those of C that only take values, and those that only print a string.
fn loggers<'t>(parsed: &Parsed<'t>) -> Vec<&'t str> {
    let imports = parsed.all(&["dpi_import_export"]);
    let imports =
        imports.filter(|&it| parsed.has(it, &["import"]) && !parsed.has(it, &["context"]));
    let prototypes =
        imports.flat_map(|it| parsed.within(it, &["function_prototype", "task_prototype"]));
    let only_prints = |&body: &Node| {
        parsed.has(body, &["string"])
            && !parsed.has(
                body,
                &[
                    "blocking_assignment",
                    "nonblocking_assignment",
                    "inc_or_dec_operator",
                    "tf_call",
                ],
            )
            && parsed.within(body, SYSTEM_CALLS).all(|call| {
                is_output_task(parsed, call) || parsed.text_of(call).starts_with("$sformatf")
            })
    };
    let bodies = parsed.all(&["function_body_declaration", "task_body_declaration"]);
    let routines = prototypes.chain(bodies.filter(only_prints));
    let routines = routines.filter(|&it| !parsed.has(it, &["output", "inout", "ref"]));
    routines.filter_map(|it| parsed.name_in(it)).collect()
}

/// Such a class is the one way to give parameters to a function or a type, and no object is ever made of it.
fn is_a_namespace(parsed: &Parsed, class: Node) -> bool {
    let is_static = |method: Node| parsed.text_of(method).starts_with("static");
    let is_a_type = |property: Node| parsed.has(property, &["type_declaration"]);
    !class.has_error()
        && tree::child(class, "parameter_port_list").is_some()
        && !parsed.has(class, &["extends", "string", "task", "new"])
        && parsed.within(class, &["class_method"]).all(is_static)
        && parsed.within(class, &["class_property"]).all(is_a_type)
}

fn unknown_result(function: &str) -> Option<Integer> {
    let (width, is_signed) = match function {
        "$random" | "$fopen" => (32, true),
        "$urandom" | "$urandom_range" | "$stime" => (32, false),
        "$time" | "$realtime" => (64, false),
        _ => return None,
    };
    Some(Integer { width, is_signed })
}
