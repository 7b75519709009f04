//! What elaboration needs to know of a unit's text, read from its syntax tree.
//!
//! Positions are bytes of the unit's listing. What the grammar cannot read is missing here, and
//! Yosys then gets that text as it is.

mod assigned_nets;
mod assignments;
mod bounds;
mod buses;
mod constants;
mod defparams;
mod dialect;
mod disables;
mod edits;
mod empty_selects;
mod events;
pub mod fills;
mod images;
mod implicit_nets;
mod initial_tasks;
mod instances;
mod items;
mod leaked_names;
mod loop_caps;
mod loop_ends;
mod methods;
mod misread;
mod open_loops;
mod outside_reads;
mod parameters;
mod retries;
mod rewrites;
mod scattered_resets;
mod shared_resets;
mod signals;
mod start_values;
mod tables;
mod unsupported;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

pub use buses::Bus;
pub use constants::Constants;
pub use edits::insert;
pub use instances::{Connection, Instantiation};
use items::{Item, Items, NAME};
pub use methods::{Member, Method, Selection};
pub use parameters::{DefaultValue, Parameter, Target, Uses};
pub use rewrites::Rewrite;
use signals::Signals;
pub use start_values::SET_ONCE;

use crate::base::cache::Key;
use crate::base::memo::Memo;
use crate::verilog::preprocess::Edit;
use crate::verilog::unit::Unit;

/// By text. One unit goes into many runs, and reading it costs more than most of them. The limit is
/// more than the units of a large project; the editor adds one with each keystroke.
static READINGS: Memo<Arc<Reading>> = Memo::new(4096);

#[derive(Debug)]
pub struct Reading {
    /// Whether the grammar could read it all.
    pub is_whole: bool,
    /// Whether it only declares things, as the stub of a vendor's cell does.
    pub is_empty: bool,
    /// The position of `endmodule`.
    pub end: Option<usize>,
    /// The position of `endinterface`.
    pub interface_end: Option<usize>,
    /// Every identifier in it.
    pub words: BTreeSet<String>,
    pub signals: BTreeSet<String>,
    /// A name that it declares twice, with the second place.
    pub repeated: Option<(String, Range<usize>)>,
    pub outputs: BTreeSet<String>,
    /// The signals that are one signed number.
    pub signed: BTreeSet<String>,
    pub modports: BTreeSet<String>,
    pub unsupported: Option<unsupported::Unsupported>,
    pub buses: BTreeMap<usize, Bus>,
    pub modports_of_ports: BTreeMap<String, String>,
    pub methods: BTreeMap<String, Method>,
    pub imports: String,
    pub selections: Vec<Selection>,
    pub parameters: BTreeMap<String, Parameter>,
    pub constants: BTreeMap<Option<usize>, Vec<Constants>>,
    /// Whether a parameter of its own, or one that it sets, may be a `real`.
    pub has_real_constants: bool,
    pub instantiations: Vec<Instantiation>,
    pub defparams: Vec<(BTreeSet<String>, Edit)>,
    /// For `read_verilog`.
    pub inlined_defparams: Vec<Edit>,
    pub implicit_nets: BTreeMap<String, Range<usize>>,
    pub shared_nets: Vec<(String, Vec<Edit>)>,
    pub images: Option<images::Images>,
    /// They keep its meaning, and let `read_slang` accept it and lose nothing of it.
    pub slang_edits: Vec<Edit>,
    /// The same for a current `read_verilog`.
    pub verilog_edits: Vec<Edit>,
    /// The same for every front end.
    pub common_edits: Vec<Edit>,
    /// For `read_slang`. They change the meaning that the standard gives it.
    pub automatic_variables: Vec<Edit>,
    /// Those that have any edit.
    pub rewrites: BTreeMap<Rewrite, Vec<Edit>>,
    pub outside_reads: Vec<outside_reads::OutsideRead>,
    /// What their edits need.
    pub outside_declaration: Option<Edit>,
    pub without_checks: Vec<Edit>,
    pub fills: Vec<fills::Fill>,
    pub open_loops: Vec<Range<usize>>,
    pub whole_words: Vec<Edit>,
    pub misreadings: Vec<misread::Misreading>,
    pub width_sensitive: Vec<misread::WidthSensitive>,
    pub edge_mismatch: Option<events::EdgeMismatch>,
    pub reset_blocks: Vec<events::ResetBlock>,
    pub incomplete_lists: Vec<events::IncompleteList>,
}

impl Reading {
    pub fn of(unit: &Unit) -> Arc<Reading> {
        let text = unit.listing.text();
        READINGS.get_or_make(Key::of(text), 1, || Arc::new(Reading::new(text)))
    }

    fn new(text: &str) -> Reading {
        let items = Items::parse(text);
        let root = items.root();
        let signals = Signals::of(root);
        let owned = |name: Item| name.name().to_owned();
        let instantiations = instances::instantiations(root, &signals);
        let is_whole = !root.has(&["ERROR"]);
        let mut common_edits = shared_resets::edits(root);
        let mut slang_edits = dialect::edits(root, &signals);
        if is_whole {
            common_edits.extend(start_values::dropped_values(root, &signals));
            slang_edits.extend(assignments::edits(root, &signals));
            slang_edits.extend(implicit_nets::late_declarations(root, &signals));
            slang_edits.extend(initial_tasks::edits(root));
            slang_edits.extend(bounds::edits(root, &signals));
            slang_edits.extend(loop_caps::edits(root, &signals));
            slang_edits.extend(loop_ends::edits(root));
            slang_edits.extend(tables::edits(root, &signals));
        }
        let words: BTreeSet<&str> = root.all(NAME).map(Item::name).collect();
        let outputs = signals.all().filter(|it| it.type_has(&["output", "inout"]));
        let signed = signals.all().filter(|it| it.is_signed() && !it.is_array());
        let modports = root.all("modport_item").filter_map(|it| it.child(NAME));
        let mut rewrites = BTreeMap::from(Rewrite::ALL.map(|it| (it, it.edits(root, &signals))));
        rewrites.retain(|_, edits| !edits.is_empty());
        Reading {
            is_whole,
            is_empty: is_whole && instantiations.is_empty() && !has_behaviour(root),
            end: root.all("endmodule").last().map(Item::start),
            interface_end: root.first("endinterface").map(Item::start),
            words: words.into_iter().map(str::to_owned).collect(),
            signals: signals.all().map(|signal| owned(signal.name)).collect(),
            repeated: signals.first_repeated().map(|it| (owned(it), it.bytes())),
            outputs: outputs.map(|signal| owned(signal.name)).collect(),
            signed: signed.map(|signal| owned(signal.name)).collect(),
            modports: modports.map(owned).collect(),
            unsupported: unsupported::find(root),
            buses: buses::read(root, &signals),
            modports_of_ports: buses::modports_of_ports(&signals),
            methods: methods::declared(root, &signals),
            imports: methods::imports(root),
            selections: methods::selections(root, &signals),
            parameters: parameters::read(root, &signals),
            constants: constants::by_scope(root),
            has_real_constants: constants::may_be_real(root),
            instantiations,
            defparams: defparams::removals(root),
            inlined_defparams: defparams::inlined(root),
            implicit_nets: implicit_nets::undeclared(root, &signals),
            shared_nets: instances::shared_nets(root, &signals),
            images: images::read(root, &signals),
            slang_edits,
            verilog_edits: misread::ordered_assignments(root),
            common_edits,
            automatic_variables: start_values::automatic_variables(root, &signals),
            rewrites,
            outside_reads: outside_reads::read(root, &signals),
            outside_declaration: outside_reads::declaration(root),
            without_checks: dialect::without_checks(root),
            fills: fills::read(root, &signals),
            open_loops: open_loops::read(root, &signals),
            whole_words: fills::whole_words(root, &signals),
            misreadings: misread::all(root, &signals),
            width_sensitive: misread::width_sensitive(root),
            edge_mismatch: events::first_mismatch(root),
            reset_blocks: events::reset_blocks(root, &signals),
            incomplete_lists: events::incomplete_lists(root, &signals),
        }
    }
}

fn has_behaviour(root: Item) -> bool {
    let statements = [
        "always_construct",
        "initial_construct",
        "continuous_assign",
        "gate_instantiation",
    ];
    let mut nets = root.all("net_decl_assignment");
    root.has(&statements) || nets.any(|net| net.child("=").is_some())
}
