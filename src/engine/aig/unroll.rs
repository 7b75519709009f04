//! Unrolling a sequential circuit into a combinational one, only as far as it is asked for.

use super::images::Images;
use super::{Aig, Constants, Edge, Node};

/// The first value of each latch, by its position; `None` leaves it free.
pub trait Start: Fn(usize) -> Option<bool> + Send + Sync {}

impl<F: Fn(usize) -> Option<bool> + Send + Sync> Start for F {}

pub struct Unroller<'a> {
    source: &'a Aig,
    start: Box<dyn Start + 'a>,
    /// Edges that are taken to be false in every frame.
    zeros: Vec<Edge>,
    /// For each frame, the image of each node.
    frames: Vec<Images>,
    /// For each input of `aig`, the input or latch of the source that it is in some frame.
    origins: Vec<Edge>,
    /// The unrolled logic. Its inputs are the inputs of each frame and the free starting bits.
    pub aig: Aig,
}

impl<'a> Unroller<'a> {
    pub fn from_init(source: &'a Aig) -> Unroller<'a> {
        Unroller::from_state(source, |latch| source.latches()[latch].init)
    }

    pub fn from_state(source: &'a Aig, start: impl Start + 'a) -> Unroller<'a> {
        Unroller {
            source,
            start: Box::new(start),
            zeros: Vec::new(),
            frames: Vec::new(),
            origins: Vec::new(),
            aig: Aig::default(),
        }
    }

    /// Takes each of `zeros` to be false, whatever its logic says.
    pub fn with_zeros(self, zeros: Vec<Edge>) -> Unroller<'a> {
        Unroller { zeros, ..self }
    }

    /// Adds a frame, with all its constants. From a known state that is far quicker than to meet them one by one.
    pub fn add_folded_frame(&mut self, constants: &mut Constants) {
        let images = match self.frames.len() {
            0 => constants.in_state((0..self.source.latches().len()).map(&self.start)),
            frame => {
                let latches = self.source.latches().iter();
                constants
                    .in_state(latches.map(|latch| self.image(frame - 1, latch.next)?.as_constant()))
            }
        };
        self.frames.push(Images::from_all(images));
    }

    /// What `edge` is after `frame` clock steps, if that has been unrolled.
    pub fn image(&self, frame: usize, edge: Edge) -> Option<Edge> {
        self.frames.get(frame)?.of(edge)
    }

    /// The input or latch of the source that an input of the unrolled logic stands for.
    pub fn origin(&self, input: Edge) -> Option<Edge> {
        self.origins.get(self.aig.input_index(input)?).copied()
    }

    /// What `root` is after `frame` clock steps.
    pub fn at(&mut self, frame: usize, root: Edge) -> Edge {
        self.at_within(frame, root, usize::MAX)
            .expect("no graph has that many nodes")
    }

    /// The same, unless the unrolled logic would grow beyond `most_nodes`.
    pub fn at_within(&mut self, frame: usize, root: Edge, most_nodes: usize) -> Option<Edge> {
        self.unroll(frame, root, most_nodes);
        self.image(frame, root)
    }

    fn unroll(&mut self, frame: usize, root: Edge, most_nodes: usize) {
        while self.frames.len() <= frame {
            self.frames.push(self.empty_frame());
        }
        let mut stack = Vec::new();
        while self.image(frame, root).is_none() && self.aig.nodes().len() <= most_nodes {
            let (time, edge) = stack.last().copied().unwrap_or((frame, root));
            match self.build(time, Edge::of_node(edge.node())) {
                Ok(image) => {
                    self.frames[time].set(Edge::of_node(edge.node()), image);
                    stack.pop();
                }
                Err(needed) => stack.push(needed),
            }
        }
    }

    fn empty_frame(&self) -> Images {
        let mut images = Images::default();
        for &zero in &self.zeros {
            images.set(zero, Edge::FALSE);
        }
        images.set(Edge::FALSE, Edge::FALSE);
        images
    }

    fn add_input_for(&mut self, leaf: Edge) -> Edge {
        // The caller may have added inputs of its own.
        self.origins.resize(self.aig.inputs().len(), Edge::FALSE);
        self.origins.push(leaf);
        self.aig.add_input()
    }

    /// Builds one node, or names an operand that must be built first.
    fn build(&mut self, time: usize, edge: Edge) -> Result<Edge, (usize, Edge)> {
        let operand = |time: usize, edge: Edge| self.image(time, edge).ok_or((time, edge));
        match self.source.node(edge) {
            Node::False => Ok(Edge::FALSE),
            Node::Input(_) => Ok(self.add_input_for(edge)),
            Node::Latch(index) if time == 0 => Ok((self.start)(index as usize)
                .map_or_else(|| self.add_input_for(edge), Edge::constant)),
            Node::Latch(index) => operand(time - 1, self.source.latches()[index as usize].next),
            Node::And(a, b) => match (operand(time, a), operand(time, b)) {
                (Ok(Edge::FALSE), _) | (_, Ok(Edge::FALSE)) => Ok(Edge::FALSE),
                (a, b) => Ok(self.aig.and(a?, b?)),
            },
        }
    }
}
