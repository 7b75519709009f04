//! Instrumentation: inputs that override one piece of source. Blame frees them one site at a
//! time, and the configuration sites show what holds only for the present configuration.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::source::{Extent, Location, Span};
use crate::engine::aig::Edge;
use crate::netlist::lower::Lowering;
use crate::netlist::lower::flat::{Driver, Flat, Source, Write};
use crate::netlist::map::{Setting, Site, SiteId, SiteKind};
use crate::netlist::text::Options;
use crate::netlist::text::base_name;
use crate::verilog::syntax::{ArmId, AssignmentKind, ChoiceKind, ExprKind, SymbolId};
use crate::yosys::rtlil::{Bit, Values, plain};

/// In a larger design the children have no sites inside, as those would cost more than all else.
const MAX_CELLS_WITH_CHILD_SITES: usize = 1_000;

pub struct Sites {
    by_place: FxHashMap<(usize, SiteKind, Place), SiteId>,
    /// For each configured bit: its knobs, and its position in their values.
    configured: FxHashMap<u32, (std::ops::Range<usize>, u32)>,
    knobs: Vec<Knob>,
    instruments_children: bool,
    /// The bit that each of the module's own conditions is.
    pub(super) conditions: Vec<(SiteId, Bit)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    /// In the module's own preprocessed text.
    Own(Extent),
    InChild(Option<Span>),
    Wire(u32, Option<Setting>),
}

/// What another configuration could make of one signal.
struct Knob {
    /// `None` for a variable that is meant to change, and cannot.
    setting: Option<Setting>,
    options: Options,
    selects: Vec<Edge>,
}

impl Sites {
    pub fn new(flat: &Flat) -> Sites {
        let tie_off = Knob {
            setting: Some(Setting::TieOff),
            options: None,
            selects: Vec::new(),
        };
        let mut sites = Sites {
            by_place: FxHashMap::default(),
            configured: FxHashMap::default(),
            knobs: vec![tie_off],
            instruments_children: flat.cells.len() <= MAX_CELLS_WITH_CHILD_SITES,
            conditions: Vec::new(),
        };

        sites
            .configured
            .extend(flat.tied.iter().map(|&bit| (bit, (0..1, 0))));
        sites.add_own_knobs(flat);
        sites
    }

    fn add_own_knobs(&mut self, flat: &Flat) {
        let source = flat.top().text.source();
        let syntax = source.syntax();
        let unstored: FxHashSet<SymbolId> =
            source.unstored().into_iter().map(|pair| pair.0).collect();
        let mut temporaries: FxHashMap<&str, Vec<Option<Setting>>> = FxHashMap::default();
        for (symbol, declared) in (0..)
            .map(SymbolId)
            .zip(&syntax.symbols)
            .filter(|(_, declared)| declared.is_signal())
        {
            let mut options: Vec<_> = source
                .options(symbol)
                .into_iter()
                .map(|(setting, options)| (Some(setting), options))
                .collect();
            if unstored.contains(&symbol) {
                options = vec![(None, None)];
            } else if source.has_folded_value(symbol) {
                options.push((None, None));
            }
            if options.is_empty() {
                continue;
            }
            for wire in source.wires_of(symbol) {
                self.add_knobs(wire.bits(), &options);
            }
            let mut assignments = source.influences.assignments_to(symbol).iter();
            if assignments.any(|&id| syntax.assignments[id].kind == AssignmentKind::Blocking) {
                temporaries.insert(
                    &declared.name,
                    options.iter().map(|option| option.0).collect(),
                );
            }
        }
        // Later statements of a block read a blocking assignment from a temporary.
        for wire in source
            .module
            .wires
            .iter()
            .filter(|wire| wire.name.starts_with('$') && !wire.name.starts_with("$0"))
        {
            if let Some(settings) = temporaries
                .get(base_name(&wire.name))
                .filter(|_| wire.width == 1)
            {
                let options: Vec<_> = settings.iter().map(|&setting| (setting, None)).collect();
                self.add_knobs(wire.bits(), &options);
            }
        }
    }

    fn add_knobs(&mut self, bits: std::ops::Range<u32>, options: &[(Option<Setting>, Options)]) {
        let first = self.knobs.len();
        let knob = |(setting, options): &(Option<Setting>, Options)| Knob {
            setting: *setting,
            options: options.clone(),
            selects: Vec::new(),
        };
        self.knobs.extend(options.iter().map(knob));
        let knobs = first..self.knobs.len();
        self.configured.extend(
            bits.zip(0..)
                .map(|(bit, position)| (bit, (knobs.clone(), position))),
        );
    }
}

impl Lowering<'_> {
    /// All copies of one piece of source within an instance share a site. `finish` completes a new one.
    fn site(
        &mut self,
        instance: usize,
        kind: SiteKind,
        place: Place,
        finish: impl FnOnce(&Self, &mut Site),
    ) -> SiteId {
        let key = (instance, kind, place);
        if let Some(&known) = self.sites.by_place.get(&key) {
            return known;
        }
        let text = &self.flat.instances[instance].text;
        let location = match &key.2 {
            Place::Own(extent) => self.module_source().locate(extent),
            Place::InChild(span) => text.locate_or_module(*span),
            Place::Wire(bit, _) => {
                let (_, wire) = self.flat.owner(*bit);
                text.locate_or_module(text.declaration(&wire.name, &wire.attributes))
            }
        };
        let mut site = Site {
            kind,
            location,
            is_own: instance == 0,
            is_optional: kind == SiteKind::Configuration,
            setting: Setting::TieOff,
            value: None,
            suppress: Vec::new(),
            force: Vec::new(),
            flipped: Vec::new(),
            is_flag: false,
            is_write: false,
            text: String::new(),
            terms: Vec::new(),
            names: Vec::new(),
        };
        finish(self, &mut site);
        let id = SiteId(self.map.sites.len());
        self.map.sites.push(site);
        self.sites.by_place.insert(key, id);
        id
    }

    /// The site of an operator, or of a case that has no arm in the syntax tree.
    fn plain_site(
        &mut self,
        instance: usize,
        kind: SiteKind,
        attributes: &Values,
    ) -> Option<SiteId> {
        if instance > 0 {
            if !self.sites.instruments_children {
                return None;
            }
            let span = self.flat.instances[instance].text.span(attributes)?;
            return Some(self.site(instance, kind, Place::InChild(Some(span)), |_, _| {}));
        }
        let source = self.module_source();
        let Some(extent) = source.extent(attributes) else {
            let span = self.flat.top().text.span(attributes)?;
            return Some(self.site(0, kind, Place::InChild(Some(span)), |_, _| {}));
        };
        Some(self.site(0, kind, Place::Own(extent.clone()), |_, site| {
            let mut assignments = source.syntax().assignments.iter();
            site.is_write = kind == SiteKind::Condition
                && assignments
                    .any(|it| it.extent.start == extent.start && it.value.extent.end <= extent.end);
            if !site.is_write {
                site.text = source.quote(&extent);
            }
            site.names = source.names(source.symbols_within(&extent));
            if let Some(statement) = source.if_around(&extent) {
                site.location = source.locate(&statement.header);
            }
        }))
    }

    fn site_of_arm(&mut self, arm: ArmId) -> SiteId {
        let source = self.module_source();
        let syntax = source.syntax();
        let choice = syntax.choice_of(arm);
        self.site(
            0,
            SiteKind::Condition,
            Place::Own(syntax.arms[arm].heading.clone()),
            |_, site| {
                site.text = source.quote(&choice.subject.extent);
                if let ChoiceKind::Case { .. } = choice.kind {
                    let labels = source.quote(&syntax.arms[arm].heading);
                    site.text = match choice.subject.kind {
                        ExprKind::Number { .. } => labels,
                        _ if syntax.arms[arm].labels.len() > 1 || labels.starts_with('[') => {
                            format!("{} inside {{{labels}}}", site.text)
                        }
                        _ => format!("{} == {labels}", site.text),
                    };
                }
                site.names = source.names(syntax.tested_by(arm));
                if let Some(&switch) = source.influences.switches_of_arm(syntax, arm).first() {
                    site.is_optional = true;
                    site.setting = switch.into();
                }
            },
        )
    }

    pub fn arm_site(&mut self, id: usize, is_constant: bool) -> Option<SiteId> {
        let case = &self.flat.arms[id];
        if is_constant {
            return None;
        }
        let source = self.module_source();
        let arm = if case.instance == 0 {
            source.arm(case.switch, case.index)
        } else {
            None
        };
        let Some(arm) = arm else {
            let own = &case.switch.cases[case.index].attributes;
            let has_place = self.flat.instances[case.instance].text.span(own).is_some()
                && case.switch.cases.len() > 2;
            return self.plain_site(
                case.instance,
                SiteKind::Condition,
                if has_place {
                    own
                } else {
                    &case.switch.attributes
                },
            );
        };
        // `read_slang` drops an arm that a constant rules out, so the other front end must not blame one.
        if source.constants.is_chosen(arm).is_some() {
            return None;
        }
        let site = self.site_of_arm(arm);
        if let (ChoiceKind::If, &[selector]) = (
            source.syntax().choice_of(arm).kind,
            &case.switch.selector[..],
        ) {
            self.sites.conditions.push((site, selector));
        }
        Some(site)
    }

    /// The site of a multiplexer's select.
    pub(super) fn select_site(&mut self, id: usize) -> Option<SiteId> {
        let (instance, cell) = self.flat.cells[id];
        let source = self.module_source();
        let choice = if instance == 0 {
            source.ternary(&cell.attributes)
        } else {
            None
        };
        let Some(choice) = choice else {
            return self.plain_site(instance, SiteKind::Condition, &cell.attributes);
        };
        let site = self.site_of_arm(source.syntax().choices[choice].arms[0]);
        self.sites
            .conditions
            .extend(cell.port("S").first().map(|&select| (site, select)));
        Some(site)
    }

    pub fn instrument_select(&mut self, id: usize, select: Edge) -> Edge {
        if select.as_constant().is_some() {
            return select;
        }
        let site = self.select_site(id);
        self.with_overrides(site, select).0
    }

    /// The site of a one-bit operator.
    pub(super) fn term_site(&mut self, id: usize) -> Option<SiteId> {
        let (instance, cell) = self.flat.cells[id];
        let site = self.plain_site(instance, SiteKind::Term, &cell.attributes)?;
        if instance == 0 {
            self.sites
                .conditions
                .extend(cell.port("Y").first().map(|&result| (site, result)));
        }
        Some(site)
    }

    pub fn instrument_operator(
        &mut self,
        id: usize,
        operands: &[Edge],
        width: usize,
        result: Edge,
    ) -> Edge {
        if width == 1 {
            let varies = operands
                .iter()
                .any(|operand| operand.as_constant().is_none());
            let site = if varies { self.term_site(id) } else { None };
            return self.with_overrides(site, result).0;
        }
        let (instance, cell) = self.flat.cells[id];
        match self.plain_site(instance, SiteKind::Operator, &cell.attributes) {
            Some(site) => self.flippable(site, result),
            None => result,
        }
    }

    pub fn instrument_bit(&mut self, bit: u32, mut value: Edge) -> Edge {
        if let Driver::Copy(Source::Bit(Bit::Wire(from))) = self.flat.drivers[bit as usize]
            && self.flat.owner(bit).0 == 0
        {
            if self.flat.owner(from).0 > 0 {
                value = self.at_boundary(bit, from, value);
            } else if value.as_constant().is_none() {
                let site = self.alias_site(bit, from);
                value = self.with_overrides(site, value).0;
            }
        }
        self.reconfigured(bit, value)
    }

    pub fn instrument_stored(&mut self, bit: u32, data: Edge) -> Edge {
        self.reconfigured(bit, data)
    }

    /// An arm that gives a flag its default again does nothing, which may be a slip.
    pub fn instrument_write(&mut self, target: u32, write: &Write, value: Edge) -> Edge {
        let (instance, wire) = self.flat.owner(target);
        let (0, 1, Some(case), Source::Bit(Bit::Const(_))) =
            (instance, wire.width, write.arm, write.source)
        else {
            return value;
        };
        let source = self.module_source();
        let case = &self.flat.arms[case];
        let repetition = source
            .arm(case.switch, case.index)
            .and_then(|arm| source.repetition(arm, base_name(&wire.name)));
        let Some(extent) = repetition else {
            return value;
        };
        let site = self.site(
            0,
            SiteKind::Repetition,
            Place::Own(extent.clone()),
            |_, site| site.text = source.quote(&extent),
        );
        self.flippable(site, value)
    }

    /// The overridable condition, and whether it is being forced.
    pub fn with_overrides(&mut self, site: Option<SiteId>, condition: Edge) -> (Edge, Edge) {
        let Some(site) = site else {
            return (condition, Edge::FALSE);
        };
        let suppress = self.aig.add_input();
        let force = self.force_input(site);
        let value = self.probe(condition);
        let suppress_probe = self.probe(suppress);
        self.map.sites[site].value.get_or_insert(value);
        self.map.sites[site].suppress.push(suppress_probe);
        let kept = self.aig.and(condition, !suppress);
        (self.aig.or(kept, force), force)
    }

    /// A bit that the site can flip.
    fn flippable(&mut self, site: SiteId, bit: Edge) -> Edge {
        let flip = self.force_input(site);
        self.aig.xor(flip, bit)
    }

    fn force_input(&mut self, site: SiteId) -> Edge {
        let input = self.aig.add_input();
        let probe = self.probe(input);
        self.map.sites[site].force.push(probe);
        input
    }

    /// `value` is the bit `port` of a child, on its way to `bit`.
    fn at_boundary(&mut self, bit: u32, port: u32, value: Edge) -> Edge {
        let (child, port_wire) = self.flat.owner(port);
        let (_, wire) = self.flat.owner(bit);
        let first = self.flat.instances[child].base + port_wire.first_bit;
        let site = self.site(
            child,
            SiteKind::Boundary,
            Place::Wire(first, None),
            |lowering, site| {
                let top = lowering.flat.top();
                let path = lowering.flat.instances[child].path.trim_end_matches('.');
                site.is_flag = port_wire.width == 1;
                site.text = if wire.is_named() && (wire.width == 1 || !site.is_flag) {
                    plain(&wire.name).to_owned()
                } else {
                    lowering.flat.name_of(port)
                };
                if let Some(cell) = top
                    .module
                    .cells
                    .iter()
                    .find(|cell| plain(&cell.name) == path)
                {
                    site.location = top.text.place(&cell.attributes);
                }
            },
        );
        let probe = self.probe(value);
        self.map.sites[site].flipped.push(probe);
        self.flippable(site, value)
    }

    /// The site of `wire a = b;`, where no operator offers one.
    fn alias_site(&mut self, bit: u32, from: u32) -> Option<SiteId> {
        let (_, wire) = self.flat.owner(bit);
        if wire.width != 1 || !wire.is_named() || !self.flat.owner(from).1.is_named() {
            return None;
        }
        let source = self.module_source();
        let symbol = source.symbol(&wire.name, &wire.attributes)?;
        let assignments = source
            .influences
            .assignments_to(symbol)
            .iter()
            .map(|&id| &source.syntax().assignments[id]);
        let assignment = assignments
            .rev()
            .find(|assignment| source.is_live(assignment.surroundings.arm))?;
        let site = self.site(
            0,
            SiteKind::Term,
            Place::Own(assignment.extent.clone()),
            |_, site| {
                site.text = source.quote(&assignment.value.extent);
            },
        );
        self.sites.conditions.push((site, Bit::Wire(from)));
        Some(site)
    }

    /// Where the wire of `bit` is first assigned, or else declared.
    pub fn place_of_bit(&self, bit: u32) -> Option<Location> {
        let (instance, wire) = self.flat.owner(bit);
        let text = &self.flat.instances[instance].text;
        let source = text.source();
        let symbol = source.symbol(&wire.name, &wire.attributes);
        let place = symbol.and_then(|symbol| {
            let first = source.assignments_to(symbol).next().map(|it| &it.extent);
            first.or(source.syntax().symbols[symbol].extents.last())
        });
        match place
            .cloned()
            .or_else(|| source.interface_of(&wire.name, &wire.attributes))
        {
            Some(extent) => Some(source.locate(&extent)),
            None => Some(text.locate_or_module(Some(text.span(&wire.attributes)?))),
        }
    }

    /// A zero that would carry a value if the wire of `bit` were wider.
    pub fn padding(&mut self, bit: u32) -> Edge {
        let (instance, wire) = self.flat.owner(bit);
        if instance > 0 && !self.sites.instruments_children {
            return Edge::FALSE;
        }
        let first = self.flat.instances[instance].base + wire.first_bit;
        let site = self.site(
            instance,
            SiteKind::Narrow,
            Place::Wire(first, None),
            |_, site| site.text = plain(&wire.name).to_owned(),
        );
        self.force_input(site)
    }

    /// The site that lets a variable change which nothing updates, or whose update is a constant.
    pub(super) fn knob_site(&mut self, bit: u32) -> Option<SiteId> {
        self.sites
            .configured
            .contains_key(&bit)
            .then(|| self.site_of_knob(bit, None))
    }

    fn site_of_knob(&mut self, bit: u32, setting: Option<Setting>) -> SiteId {
        let (instance, wire) = self.flat.owner(bit);
        let first = self.flat.instances[instance].base + wire.first_bit;
        let kind = if setting.is_some() {
            SiteKind::Configuration
        } else {
            SiteKind::Operator
        };
        self.site(
            instance,
            kind,
            Place::Wire(first, setting),
            |lowering, site| {
                site.setting = setting.unwrap_or_default();
                site.text = lowering.flat.name_of(bit);
            },
        )
    }

    /// `value`, or what another configuration could assign to `bit` instead.
    fn reconfigured(&mut self, bit: u32, mut value: Edge) -> Edge {
        let Some((knobs, position)) = self.sites.configured.get(&bit).cloned() else {
            return value;
        };
        for knob in knobs {
            let site = self.site_of_knob(bit, self.sites.knobs[knob].setting);
            let Some(constants) = self.sites.knobs[knob].options.clone() else {
                value = self.flippable(site, value);
                continue;
            };
            while self.sites.knobs[knob].selects.len() < constants.len() {
                let select = self.force_input(site);
                self.sites.knobs[knob].selects.push(select);
            }
            for (constant, &select) in constants.iter().zip(&self.sites.knobs[knob].selects) {
                let is_set = constant.checked_shr(position).unwrap_or(0) & 1 == 1;
                value = self.aig.mux(select, Edge::constant(is_set), value);
            }
        }
        value
    }
}
