//! Checks every index in a map that came from outside, so that the lint can rely on them.

use super::{
    BranchId, NameId, Netlist, Probe, Signal, SignalId, SiteId, SourceMap, Usage, WriteKind,
};
use crate::engine::aig::Node;

impl Netlist {
    pub fn validate(&self) -> Result<(), String> {
        let map = &self.map;
        let edge = |probe: &Probe| self.aig.outputs.get(probe.0 as usize).copied();
        let is_input = |probe: &Probe| {
            edge(probe).is_some_and(|edge| matches!(self.aig.node(edge), Node::Input(_)))
        };
        let overrides = map
            .sites
            .iter()
            .flat_map(|site| site.suppress.iter().chain(&site.force));
        let fault = if !overrides.chain(map.storage.inputs()).all(is_input) {
            "an override that is no input"
        } else if !map.observed().iter().all(|probe| edge(probe).is_some()) {
            "an output that the circuit lacks"
        } else if map.signals.iter().any(|signal| signal.bits.is_empty()) {
            "a signal without bits"
        } else if !map.signals.iter().all(|signal| map.signal_is_sound(signal)) {
            "a signal with a wrong index"
        } else if !map.branches_are_sound() {
            "a branch with a wrong index"
        } else if !map.mentions_are_sound() {
            "a mention with a wrong index"
        } else if !map.hazards_are_sound() {
            "a hazard with a wrong index"
        } else if map.named().any(|name| name.0 >= map.names.len()) {
            "a name with a wrong index"
        } else {
            return Ok(());
        };
        Err(format!("the source map has {fault}"))
    }
}

impl SourceMap {
    fn observed(&self) -> Vec<Probe> {
        let mut probes: Vec<Probe> = self.storage.outputs().copied().collect();
        probes.extend(self.hazards.probes());
        for signal in &self.signals {
            probes.extend(&signal.bits);
            probes.extend(signal.address.iter().flat_map(|address| &address.bits));
            for write in &signal.writes {
                if let WriteKind::Folded { operands, .. } = &write.kind {
                    probes.extend(operands);
                }
            }
        }
        for branch in self
            .branches
            .iter()
            .chain(self.child_branches.iter().map(|child| &child.branch))
        {
            probes.extend(branch.taken.iter().chain(&branch.wanted));
        }
        for site in &self.sites {
            probes.extend(site.value.iter().chain(&site.flipped));
            probes.extend(site.terms.iter().map(|term| term.probe));
        }
        for mention in &self.mentions {
            if let Usage::Compared(result) | Usage::Decoded(result) = mention.usage {
                probes.push(result);
            }
        }
        probes.extend(self.checks.iter().map(|check| check.fires));
        probes
    }

    fn named(&self) -> impl Iterator<Item = &NameId> {
        let signals = self
            .signals
            .iter()
            .flat_map(|signal| signal.declared_as.iter().chain(&signal.sources));
        let sites = self.sites.iter().flat_map(|site| &site.names);
        let branches = self.branches.iter().flat_map(|branch| &branch.names);
        let mentions = self.mentions.iter().flat_map(|mention| &mention.names);
        let checks = self.checks.iter().flat_map(|check| &check.names);
        let sources = self.names.iter().flat_map(|name| &name.sources);
        let switches = self.names.iter().flat_map(|name| &name.switches);
        let children = self.child_branches.iter().flat_map(|child| &child.names);
        signals
            .chain(children)
            .chain(sites)
            .chain(branches)
            .chain(mentions)
            .chain(checks)
            .chain(sources)
            .chain(switches.map(|(parameter, _)| parameter))
    }

    fn has_signal(&self, signal: &SignalId) -> bool {
        signal.0 < self.signals.len()
    }

    fn has_site(&self, site: &SiteId) -> bool {
        site.0 < self.sites.len()
    }

    fn has_branch(&self, branch: &BranchId) -> bool {
        branch.0 < self.branches.len()
    }

    fn signal_is_sound(&self, signal: &Signal) -> bool {
        let mut fields = signal.fields.iter();
        fields.all(|field| !field.bits.is_empty() && field.bits.end <= signal.bits.len())
            && signal
                .unstored
                .iter()
                .flat_map(|unstored| &unstored.site)
                .all(|site| self.has_site(site))
            && signal
                .writes
                .iter()
                .flat_map(|write| &write.branch)
                .all(|branch| self.has_branch(branch))
    }

    fn branches_are_sound(&self) -> bool {
        self.branches().all(|(id, branch)| {
            let written = branch.work.iter().flat_map(|work| &work.register);
            branch.parent.is_none_or(|parent| parent < id)
                && branch
                    .site
                    .iter()
                    .chain(&branch.earlier)
                    .all(|site| self.has_site(site))
                && branch
                    .tested
                    .iter()
                    .chain(written)
                    .all(|signal| self.has_signal(signal))
        })
    }

    fn hazards_are_sound(&self) -> bool {
        self.hazards
            .signals()
            .iter()
            .all(|signal| self.has_signal(signal))
            && self
                .hazards
                .branches()
                .all(|branch| self.has_branch(&branch))
    }

    fn mentions_are_sound(&self) -> bool {
        self.mentions.iter().all(|mention| {
            self.has_signal(&mention.signal)
                && !mention.bits.is_empty()
                && mention.bits.end <= self.signals[mention.signal].bits.len()
                && mention.branch.iter().all(|branch| self.has_branch(branch))
                && mention.site.iter().all(|site| self.has_site(site))
        })
    }
}
