//! Reads what `write_rtlil` writes: one statement a line, attributes before what they describe.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::bits::Sig;
use super::design::{
    Assignment, Case, Cell, Design, Direction, Memory, MemoryWrite, Module, Process, Switch, Sync,
    Trigger, Wire, plain,
};
use super::line::{Line, MAX_WIDTH, WireTable};
use super::values::{Value, Values};

/// Each `else if` nests once more.
const MAX_SWITCH_DEPTH: usize = 2_000;
/// Over all wires and all uses of them; each costs eight bytes.
const MAX_BITS: usize = 1 << 26;

#[derive(Debug, thiserror::Error)]
#[error("line {line} of the RTLIL: {cause}")]
pub struct ParseError {
    pub line: usize,
    pub cause: String,
}

pub fn parse(text: &str) -> Result<Design, ParseError> {
    let mut parser = Parser::default();
    let mut line_number = 0;
    for line in text.lines().map(Line::new) {
        line_number += 1;
        if !line.is_empty() && !line.peek().starts_with('#') {
            parser.statement(line).map_err(|cause| ParseError {
                line: line_number,
                cause,
            })?;
        }
    }
    match parser.module {
        Some(module) => Err(ParseError {
            line: line_number,
            cause: format!("`{}` has no end", module.name),
        }),
        None => Ok(parser.design),
    }
}

/// What is open, from the outside in.
#[derive(Default)]
struct Parser<'a> {
    design: Design,
    module: Option<Module>,
    cell: Option<Cell>,
    process: Option<Process>,
    switches: Vec<Switch>,
    /// The lines that are still to be read, for what comes next, for the open cell and for the open module.
    attributes: Vec<Line<'a>>,
    cell_parameters: Vec<Line<'a>>,
    module_parameters: Vec<Line<'a>>,
    known_values: FxHashMap<Vec<Line<'a>>, Values>,
    wires: WireTable<'a>,
    bits: usize,
}

impl<'a> Parser<'a> {
    fn statement(&mut self, mut line: Line<'a>) -> Result<(), String> {
        let line = &mut line;
        match line.word()? {
            "autoidx" => {}
            "attribute" => self.attributes.push(*line),
            "module" if self.module.is_none() => {
                let name = line.word()?.into();
                let attributes = self.take_attributes()?;
                self.module = Some(Module {
                    name,
                    attributes,
                    ..Module::default()
                });
                self.wires.clear();
            }
            "parameter" if self.cell.is_some() => self.cell_parameters.push(*line),
            "parameter" => {
                self.module()?;
                self.module_parameters.push(*line);
            }
            "wire" => self.wire(line)?,
            "memory" => self.memory(line)?,
            "cell" => {
                let kind = line.word()?.into();
                let name = line.word()?.into();
                self.cell = Some(Cell {
                    kind,
                    name,
                    attributes: self.take_attributes()?,
                    ..Cell::default()
                });
            }
            "connect" if self.cell.is_some() => {
                let port = (plain(line.word()?).into(), self.signal(line)?);
                if let Some(cell) = &mut self.cell {
                    cell.ports.push(port);
                }
            }
            "connect" => {
                let connection = self.assignment(line)?;
                self.module()?.connections.push(connection);
            }
            "process" => {
                self.process = Some(Process {
                    attributes: self.take_attributes()?,
                    ..Process::default()
                });
            }
            "end" => self.end()?,
            keyword => self.process_statement(keyword, line)?,
        }
        Ok(())
    }

    fn process_statement(&mut self, keyword: &str, line: &mut Line) -> Result<(), String> {
        let attributes = self.take_attributes()?;
        match keyword {
            "assign" => {
                let assignment = self.assignment(line)?;
                self.case()?.assignments.push(assignment);
            }
            "switch" if self.switches.len() >= MAX_SWITCH_DEPTH => {
                return Err(format!(
                    "conditions are nested more than {MAX_SWITCH_DEPTH} deep"
                ));
            }
            "switch" => {
                let selector = self.signal(line)?;
                self.switches.push(Switch {
                    attributes,
                    selector,
                    cases: Vec::with_capacity(2),
                });
            }
            "case" => {
                let mut patterns = Vec::new();
                while !line.is_empty() {
                    patterns.push(self.signal(line)?);
                    line.skip(",");
                }
                let switch = self
                    .switches
                    .last_mut()
                    .ok_or("`case` is outside a switch")?;
                if patterns
                    .iter()
                    .any(|pattern| pattern.len() != switch.selector.len())
                {
                    return Err("a case differs in width from its switch".into());
                }
                switch.cases.push(Case {
                    attributes,
                    patterns,
                    ..Case::default()
                });
            }
            "sync" => {
                let trigger = self.trigger(line)?;
                self.process()?.syncs.push(Sync {
                    trigger,
                    updates: Vec::new(),
                    writes: Vec::new(),
                });
            }
            "update" => {
                let update = self.assignment(line)?;
                self.sync()?.updates.push(update);
            }
            "memwr" => {
                let memory = line.word()?.into();
                let address = self.signal(line)?;
                let data = self.signal(line)?;
                let enable = self.signal(line)?;
                self.sync()?.writes.push(MemoryWrite {
                    memory,
                    address,
                    data,
                    enable,
                });
            }
            other => return Err(format!("`{other}` is not expected here")),
        }
        Ok(())
    }

    fn end(&mut self) -> Result<(), String> {
        if let Some(switch) = self.switches.pop() {
            self.case()?.switches.push(switch);
        } else if let Some(process) = self.process.take() {
            self.module()?.processes.push(process);
        } else if let Some(mut cell) = self.cell.take() {
            let lines = take(&mut self.cell_parameters);
            cell.parameters = self.values(lines)?;
            self.module()?.cells.push(cell);
        } else {
            let mut module = self.module.take().ok_or("`end` closes nothing")?;
            let lines = take(&mut self.module_parameters);
            module.parameters = self.values(lines)?;
            self.design.modules.push(module);
        }
        Ok(())
    }

    fn take_attributes(&mut self) -> Result<Values, String> {
        let lines = take(&mut self.attributes);
        self.values(lines)
    }

    /// The same lines give one shared list.
    fn values(&mut self, lines: Vec<Line<'a>>) -> Result<Values, String> {
        if lines.is_empty() {
            return Ok(Values::default());
        }
        if let Some(known) = self.known_values.get(&lines) {
            return Ok(known.clone());
        }
        let entries = lines.iter().map(|&line| self.named_value(line));
        let values: Values = entries.collect::<Result<_, _>>()?;
        self.known_values.insert(lines, values.clone());
        Ok(values)
    }

    fn named_value(&mut self, mut line: Line) -> Result<(String, Value), String> {
        while ["signed", "real", "unsized"]
            .iter()
            .any(|flag| line.skip(flag))
        {}
        let name = plain(line.word()?).into();
        let value = if line.is_empty() {
            Value::Bits(Sig::new())
        } else {
            line.value()?
        };
        if let Value::Bits(bits) = &value {
            self.count_bits(bits.len())?;
        }
        Ok((name, value))
    }

    fn wire(&mut self, line: &mut Line<'a>) -> Result<(), String> {
        let first_bit = self.module()?.bit_count();
        let mut wire = Wire {
            first_bit,
            width: 1,
            attributes: self.take_attributes()?,
            ..Wire::default()
        };
        let name = loop {
            match line.word()? {
                "width" => wire.width = width(line)? as u32,
                "offset" => wire.offset = line.integer()?,
                "upto" => wire.ascending = true,
                "signed" => wire.signed = true,
                "input" => wire.port = Some((line.integer()?, Direction::Input)),
                "output" => wire.port = Some((line.integer()?, Direction::Output)),
                "inout" => wire.port = Some((line.integer()?, Direction::InOut)),
                name => break name,
            }
        };
        self.count_bits(wire.width as usize)?;
        self.wires.insert(name, (first_bit, wire.width));
        self.module()?.wires.push(Wire {
            name: name.into(),
            ..wire
        });
        Ok(())
    }

    fn memory(&mut self, line: &mut Line) -> Result<(), String> {
        let mut memory = Memory {
            width: 1,
            attributes: self.take_attributes()?,
            ..Memory::default()
        };
        memory.name = loop {
            match line.word()? {
                "width" => memory.width = width(line)?,
                "size" => {
                    memory.size = usize::try_from(line.integer()?).map_err(|_| "a negative size")?
                }
                "offset" => memory.offset = line.integer()?,
                name => break name.into(),
            }
        };
        self.module()?.memories.push(memory);
        Ok(())
    }

    fn trigger(&mut self, line: &mut Line) -> Result<Trigger, String> {
        let kind = line.word()?;
        let mut bit = || {
            self.signal(line)?
                .first()
                .copied()
                .ok_or("an empty trigger".to_string())
        };
        Ok(match kind {
            "low" | "high" => Trigger::Level(bit()?, kind == "high"),
            "negedge" | "posedge" => Trigger::Edge(bit()?, kind == "posedge"),
            "edge" | "global" => Trigger::AnyTime,
            "always" => Trigger::Always,
            "init" => Trigger::Init,
            other => return Err(format!("`{other}` is no kind of sync rule")),
        })
    }

    fn assignment(&mut self, line: &mut Line) -> Result<Assignment, String> {
        let target = self.signal(line)?;
        let value = self.signal(line)?;
        if target.len() != value.len() {
            return Err(format!(
                "{} bits are assigned to {}",
                value.len(),
                target.len()
            ));
        }
        Ok(Assignment { target, value })
    }

    fn signal(&mut self, line: &mut Line) -> Result<Sig, String> {
        let signal = line.signal(&self.wires)?;
        self.count_bits(signal.len())?;
        Ok(signal)
    }

    fn count_bits(&mut self, bits: usize) -> Result<(), String> {
        self.bits += bits;
        if self.bits > MAX_BITS {
            Err(format!("the design has more than {MAX_BITS} signal bits"))
        } else {
            Ok(())
        }
    }

    fn module(&mut self) -> Result<&mut Module, &'static str> {
        self.module.as_mut().ok_or("this belongs in a module")
    }

    fn process(&mut self) -> Result<&mut Process, &'static str> {
        self.process.as_mut().ok_or("this belongs in a process")
    }

    fn sync(&mut self) -> Result<&mut Sync, &'static str> {
        self.process()?
            .syncs
            .last_mut()
            .ok_or("this belongs in a sync rule")
    }

    fn case(&mut self) -> Result<&mut Case, &'static str> {
        match (self.switches.last_mut(), &mut self.process) {
            (Some(switch), _) => switch.cases.last_mut().ok_or("this belongs in a case"),
            (None, process) => Ok(&mut process.as_mut().ok_or("this belongs in a process")?.body),
        }
    }
}

fn width(line: &mut Line) -> Result<usize, String> {
    let width = line.integer()?;
    usize::try_from(width)
        .ok()
        .filter(|&width| width <= MAX_WIDTH)
        .ok_or(format!("a width of {width} bits"))
}
