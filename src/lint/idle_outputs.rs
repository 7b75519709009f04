//! The bits of children's outputs that simulation never saw move.

use super::context::Context;
use crate::netlist::map::{Probe, Site, SiteKind};

pub struct IdleOutput<'a> {
    pub site: &'a Site,
    pub bit: Probe,
    pub value: bool,
    /// The override that inverts it.
    pub flip: Probe,
}

pub fn all<'a>(context: &Context<'a>) -> Vec<IdleOutput<'a>> {
    let sites = context.map.sites.iter();
    let mut idle = Vec::new();
    for site in sites.filter(|site| site.kind == SiteKind::Boundary) {
        for (&bit, &flip) in site.flipped.iter().zip(&site.force) {
            if let Some(value) = context.simulation.constant(bit) {
                idle.push(IdleOutput {
                    site,
                    bit,
                    value,
                    flip,
                });
            }
        }
    }
    idle
}
