//! Unrolling a sequential circuit into a combinational one, only as far as it is asked for.

use super::{Aig, Edge, Node};

pub struct Unroller<'a> {
    source: &'a Aig,
    start: Vec<Option<bool>>,
    /// Edges that are taken to be false in every frame.
    zeros: Vec<Edge>,
    /// For each frame, the image of each node.
    frames: Vec<Vec<Edge>>,
    /// The unrolled logic. Its inputs are the inputs of each frame and the free starting bits.
    pub aig: Aig,
}

impl<'a> Unroller<'a> {
    pub fn from_init(source: &'a Aig) -> Unroller<'a> {
        Unroller::from_state(
            source,
            source.latches().iter().map(|latch| latch.init).collect(),
        )
    }

    /// Starts with one value for each latch; `None` leaves it free.
    pub fn from_state(source: &'a Aig, start: Vec<Option<bool>>) -> Unroller<'a> {
        Unroller {
            source,
            start,
            zeros: Vec::new(),
            frames: Vec::new(),
            aig: Aig::default(),
        }
    }

    /// Takes each of `zeros` to be false, whatever its logic says.
    pub fn with_zeros(self, zeros: Vec<Edge>) -> Unroller<'a> {
        Unroller { zeros, ..self }
    }

    /// Adds a frame in which each of `tied`, an input or its negation, is true, and finds all its
    /// constants in one pass. From a known state that is far quicker than to meet them one by one.
    pub fn add_folded_frame(&mut self, tied: &[Edge]) {
        let mut images = self.empty_frame();
        for input in tied {
            images[input.node()] = Edge::constant(!input.is_negated());
        }
        for (latch, start) in self.source.latches().iter().zip(&self.start) {
            let image = match self.frames.len() {
                0 => start.map(Edge::constant),
                frame => self.image(frame - 1, latch.next),
            };
            images[latch.state.node()] = image.unwrap_or(Edge::UNBUILT);
        }
        for (index, node) in self.source.nodes().iter().enumerate() {
            if let Node::And(a, b) = *node {
                let a = images[a.node()].negate_if(a.is_negated());
                let b = images[b.node()].negate_if(b.is_negated());
                // 0 is the least edge and 1 the next, so this is the image if an operand is constant.
                let folded = if a.min(b) == Edge::TRUE {
                    a.max(b)
                } else {
                    a.min(b)
                };
                let is_known = a.min(b) <= Edge::TRUE;
                images[index] = if is_known { folded } else { Edge::UNBUILT };
            }
        }
        self.frames.push(images);
    }

    /// What `edge` is after `frame` clock steps, if that has been unrolled.
    pub fn image(&self, frame: usize, edge: Edge) -> Option<Edge> {
        let image = *self.frames.get(frame)?.get(edge.node())?;
        if image.node() == Edge::UNBUILT.node() {
            None
        } else {
            Some(image.negate_if(edge.is_negated()))
        }
    }

    /// What `root` is after `frame` clock steps.
    pub fn at(&mut self, frame: usize, root: Edge) -> Edge {
        self.unroll(frame, root, usize::MAX);
        self.frames[frame][root.node()].negate_if(root.is_negated())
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
                    self.frames[time][edge.node()] = image;
                    stack.pop();
                }
                Err(needed) => stack.push(needed),
            }
        }
    }

    fn empty_frame(&self) -> Vec<Edge> {
        let mut images = vec![Edge::UNBUILT; self.source.nodes().len()];
        for zero in &self.zeros {
            images[zero.node()] = Edge::constant(zero.is_negated());
        }
        images[0] = Edge::FALSE;
        images
    }

    /// Builds one node, or names an operand that must be built first.
    fn build(&mut self, time: usize, edge: Edge) -> Result<Edge, (usize, Edge)> {
        let operand = |time: usize, edge: Edge| self.image(time, edge).ok_or((time, edge));
        match self.source.node(edge) {
            Node::False => Ok(Edge::FALSE),
            Node::Input(_) => Ok(self.aig.add_input()),
            Node::Latch(index) if time == 0 => {
                Ok(self.start[index as usize].map_or_else(|| self.aig.add_input(), Edge::constant))
            }
            Node::Latch(index) => operand(time - 1, self.source.latches()[index as usize].next),
            Node::And(a, b) => match (operand(time, a), operand(time, b)) {
                (Ok(Edge::FALSE), _) | (_, Ok(Edge::FALSE)) => Ok(Edge::FALSE),
                (a, b) => Ok(self.aig.and(a?, b?)),
            },
        }
    }
}
