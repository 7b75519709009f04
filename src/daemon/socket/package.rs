//! A netlist as it travels: an AIGER file and a map file.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::protocol::{self, MapFile, Source, VERSION};
use crate::base::source::Sources;
use crate::driver::{ForeignDesign, elaboration_error};
use crate::engine::aig::{self, Symbols};
use crate::engine::sat::Stop;
use crate::netlist::map::SourceMap;
use crate::netlist::{LowerOptions, Netlist};
use crate::verilog::lexer;
use crate::yosys::rtlil;

pub struct Package {
    pub module: String,
    pub sources: Vec<Source>,
    pub aiger: Vec<u8>,
    pub map: Vec<u8>,
}

impl Package {
    /// Takes a pair of files, if they make a netlist.
    pub fn of_files(aiger: Vec<u8>, map: Vec<u8>) -> Result<Package, String> {
        let (netlist, sources) = unpack(&aiger, &map)?;
        Ok(Package {
            module: netlist.map.module,
            sources,
            aiger,
            map,
        })
    }

    fn of_netlist(Netlist { aig, map }: Netlist, sources: &Sources) -> Package {
        let named = files_of(&map);
        let texts = sources
            .files
            .iter()
            .filter(|file| named.contains(file.path.as_str()));
        let sources = texts.map(|file| Source {
            path: file.path.clone(),
            sha256: protocol::sha256(file.text.as_bytes()),
        });
        let file = MapFile {
            version: VERSION,
            sources: sources.collect(),
            map,
        };
        let map = protocol::line(&file).expect("all keys are strings");
        Package {
            module: file.map.module,
            sources: file.sources,
            aiger: aig::write_binary(&aig, &Symbols::default()),
            map,
        }
    }
}

/// For each selected module of the source, a package for each of its sets of parameters.
pub fn pack(
    foreign: &ForeignDesign,
    selection: &[String],
    stop: &Stop,
) -> Vec<Result<Vec<Package>, String>> {
    let options = LowerOptions {
        black_boxes: foreign.project.config.black_boxes.clone(),
        most_gates_of_children: None,
    };
    let pack_one = |module: &&rtlil::Module| {
        if let Some(reason) = elaboration_error(module) {
            return Err(reason);
        }
        check_places(module, &foreign.sources)?;
        let netlist = crate::netlist::lower(
            &foreign.design,
            &module.name,
            &foreign.sources,
            &options,
            stop,
        )
        .map_err(|error| error.to_string())?;
        Ok(Package::of_netlist(netlist, &foreign.sources))
    };
    let pack_all = |(name, variants): (&str, Vec<&rtlil::Module>)| {
        let packages: Result<_, String> = variants.iter().map(pack_one).collect();
        packages.map_err(|why| format!("`{name}` is left out: {why}"))
    };
    foreign
        .modules(selection)
        .into_par_iter()
        .map(pack_all)
        .collect()
}

/// RTLIL holds no hash of its sources, but it says where each module ends and each port is
/// declared. If they are no longer there, the text has changed since Yosys read it.
fn check_places(module: &rtlil::Module, sources: &Sources) -> Result<(), String> {
    let src = module
        .attributes
        .text("src")
        .ok_or("it has no `src` attribute, so its lines are unknown")?;
    let file = src.rsplit_once(':').map_or(src, |(file, _)| file);
    let extent = sources
        .resolve(src)
        .ok_or_else(|| format!("cannot read {file}; push from the folder that Yosys ran in"))?;
    let lines_hold = |span: crate::base::source::Span, word: &str| {
        let text = &sources.files[span.file];
        let place = sources.locate(span);
        let lines = (place.line..=place.end_line).filter_map(|line| text.line_range(line as usize));
        lines
            .map(|line| &text.text[line])
            .any(|line| line.contains(word) || line.contains('`'))
    };
    let ports = module.wires.iter().filter(|wire| wire.port.is_some());
    let mut places = ports.filter_map(|wire| {
        let name = lexer::code(rtlil::plain(&wire.name)).next()?.text;
        Some((sources.resolve(wire.attributes.text("src")?)?, name))
    });
    let ending = crate::base::source::Span {
        start: extent.end,
        ..extent
    };
    let is_whole = sources.locate(extent).end_line > sources.locate(extent).line;
    if (!is_whole || lines_hold(ending, "endmodule"))
        && places.all(|(span, name)| lines_hold(span, name))
    {
        return Ok(());
    }
    Err(format!(
        "the netlist's lines do not match {file}; run Yosys again"
    ))
}

pub fn unpack(aiger: &[u8], map: &[u8]) -> Result<(Netlist, Vec<Source>), String> {
    let MapFile { sources, map, .. } = protocol::parse(map, "the source map")?;
    let aig = aig::read(aiger)
        .map_err(|error| format!("the AIGER file is malformed: {error}"))?
        .aig;
    let netlist = Netlist { aig, map };
    netlist.validate()?;
    if netlist.map.location.file.is_empty() {
        return Err("the source map does not say where its module is".into());
    }
    let is_unhashed = |file: &&str| sources.iter().all(|source| source.path != *file);
    if let Some(file) = files_of(&netlist.map).into_iter().find(is_unhashed) {
        return Err(format!(
            "the source map has places in {file}, but no hash of it"
        ));
    }
    Ok((netlist, sources))
}

fn files_of(map: &SourceMap) -> BTreeSet<&str> {
    let places = (map
        .signals
        .iter()
        .flat_map(|signal| signal.assignments.iter().chain([&signal.declaration])))
    .chain(map.sites.iter().map(|site| &site.location))
    .chain(map.branches.iter().map(|branch| &branch.location))
    .chain(map.mentions.iter().map(|mention| &mention.location))
    .chain(map.checks.iter().map(|check| &check.location))
    .chain([&map.location]);
    places
        .map(|place| place.file.as_str())
        .filter(|file| !file.is_empty())
        .collect()
}
