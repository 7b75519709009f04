//! Unrolling a sequential circuit into a combinational one, only as far as it is asked for.

use super::{Aig, Constants, Edge, Node};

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

    /// Adds a frame, with all its constants. From a known state that is far quicker than to meet them one by one.
    pub fn add_folded_frame(&mut self, constants: &mut Constants) {
        let images = match self.frames.len() {
            0 => constants.in_state(self.start.iter().copied()),
            frame => {
                let latches = self.source.latches().iter();
                constants
                    .in_state(latches.map(|latch| self.image(frame - 1, latch.next)?.as_constant()))
            }
        };
        self.frames.push(images.to_vec());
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
