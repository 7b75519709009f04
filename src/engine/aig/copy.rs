//! Copying part of one graph into another, with substitution. Hashing simplifies the copy.

use super::images::Images;
use super::{Aig, Edge, Node};

/// A map from the nodes of one graph to edges of another, filled on demand.
#[derive(Clone, Debug, Default)]
pub struct Copier {
    images: Images,
}

impl Copier {
    /// Makes `image` stand for `edge` in everything copied later.
    pub fn substitute(&mut self, edge: Edge, image: Edge) {
        self.images.set(edge, image);
    }

    /// The copy of `edge`, if it has been made.
    pub fn image(&self, edge: Edge) -> Option<Edge> {
        if edge.node() == 0 {
            return Some(edge);
        }
        self.images.of(edge)
    }

    /// Copies the logic of `root`. `leaf` gives the image of each input or latch that has none yet.
    pub fn copy(
        &mut self,
        from: &Aig,
        to: &mut Aig,
        root: Edge,
        mut leaf: impl FnMut(&mut Aig, Edge) -> Edge,
    ) -> Edge {
        let mut stack = Vec::new();
        loop {
            if let Some(image) = self.image(root) {
                return image;
            }
            let edge = Edge::of_node(stack.last().unwrap_or(&root).node());
            let image = match from.node(edge) {
                Node::And(a, b) => match (self.image(a), self.image(b)) {
                    (Some(Edge::FALSE), _) | (_, Some(Edge::FALSE)) => Edge::FALSE,
                    (Some(a), Some(b)) => to.and(a, b),
                    (known, _) => {
                        stack.push(if known.is_none() { a } else { b });
                        continue;
                    }
                },
                _ => leaf(to, edge),
            };
            self.substitute(edge, image);
            stack.pop();
        }
    }
}

/// The sequential cone of influence of some edges, as a circuit of its own.
#[derive(Clone, Debug)]
pub struct Cone {
    /// Its outputs are the roots, in order. It keeps the constraints.
    pub aig: Aig,
    /// For each input of the cone, the input that it copies.
    pub inputs: Vec<Edge>,
    /// For each latch of the cone, the latch that it copies.
    pub latches: Vec<Edge>,
    pub copier: Copier,
}

impl Aig {
    pub fn cone(&self, roots: &[Edge]) -> Cone {
        self.cone_with(roots, &[])
    }

    /// The cone of `roots` when each of `tied`, an input or latch or its negation, is always true.
    pub fn cone_with(&self, roots: &[Edge], tied: &[Edge]) -> Cone {
        self.cut_cone(roots, tied, &[])
    }

    /// The same, when the first edge of each of `cuts` is replaced by the second, an input.
    pub fn cut_cone(&self, roots: &[Edge], tied: &[Edge], cuts: &[(Edge, Edge)]) -> Cone {
        let (aig, copier) = Default::default();
        let mut cone = Cone {
            aig,
            inputs: Vec::new(),
            latches: Vec::new(),
            copier,
        };
        for &edge in tied {
            cone.copier.substitute(edge, Edge::TRUE);
        }
        for &(edge, input) in cuts {
            let image = cone.copy(self, input);
            cone.copier.substitute(edge, image);
        }
        cone.aig.outputs = roots.iter().map(|&root| cone.copy(self, root)).collect();
        cone.aig.constraints = self
            .constraints
            .iter()
            .map(|&edge| cone.copy(self, edge))
            .collect();
        let mut done = 0;
        while let Some(latch) = cone
            .latches
            .get(done)
            .and_then(|&edge| self.latch_index(edge))
        {
            let next = cone.copy(self, self.latches()[latch].next);
            cone.aig.set_next(done, next);
            done += 1;
        }
        let port = |&input: &Edge| match self.node(input) {
            Node::Input(at) => self.ports.get(at as usize).copied(),
            _ => None,
        };
        cone.aig.ports = cone.inputs.iter().map_while(port).collect();
        cone
    }

    /// The logic that `roots` read within one cycle. The latches that it reads become inputs too.
    pub fn within_one_cycle(&self, roots: &[Edge]) -> Cone {
        let (mut aig, mut copier) = (Aig::default(), Copier::default());
        let mut inputs = Vec::new();
        for &root in roots {
            let image = copier.copy(self, &mut aig, root, |to, leaf| {
                inputs.push(leaf);
                to.add_input()
            });
            aig.outputs.push(image);
        }
        Cone {
            aig,
            inputs,
            latches: Vec::new(),
            copier,
        }
    }

    /// The inputs and latches that `roots` read within one cycle, in node order.
    pub fn support(&self, roots: &[Edge]) -> Vec<Edge> {
        let mut seen = vec![false; self.nodes().len()];
        let mut stack = roots.to_vec();
        let mut leaves = Vec::new();
        while let Some(edge) = stack.pop() {
            if !std::mem::replace(&mut seen[edge.node()], true) {
                match self.node(edge) {
                    Node::And(a, b) => stack.extend([a, b]),
                    Node::False => {}
                    _ => leaves.push(Edge::of_node(edge.node())),
                }
            }
        }
        leaves.sort_unstable();
        leaves
    }
}

impl Cone {
    fn copy(&mut self, from: &Aig, root: Edge) -> Edge {
        self.copier.copy(from, &mut self.aig, root, |to, leaf| {
            match from.latch_index(leaf) {
                Some(index) => {
                    self.latches.push(leaf);
                    to.add_latch(from.latches()[index].init)
                }
                None => {
                    self.inputs.push(leaf);
                    to.add_input()
                }
            }
        })
    }
}
