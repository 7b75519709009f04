//! For some nodes of one graph, an edge of another.
//!
//! It is kept in pages, so that a small part of a graph with millions of nodes costs little.

use super::Edge;

const NODES_PER_PAGE: usize = 256;

#[derive(Clone, Debug, Default)]
pub struct Images {
    /// For each stretch of nodes, where its page starts in `edges`. Those that have none share the first.
    pages: Vec<u32>,
    edges: Vec<Edge>,
}

impl Images {
    pub fn of(&self, edge: Edge) -> Option<Edge> {
        let node = edge.node();
        let page = *self.pages.get(node / NODES_PER_PAGE)? as usize;
        let image = self.edges[page + node % NODES_PER_PAGE];
        (image.node() != Edge::UNBUILT.node()).then(|| image.negate_if(edge.is_negated()))
    }

    pub fn set(&mut self, edge: Edge, image: Edge) {
        let node = edge.node();
        let page = match self.pages.get(node / NODES_PER_PAGE) {
            None | Some(0) => self.add_page(node / NODES_PER_PAGE),
            Some(&page) => page as usize,
        };
        self.edges[page + node % NODES_PER_PAGE] = image.negate_if(edge.is_negated());
    }

    /// From an edge for each node, which may be `UNBUILT`.
    pub fn from_all(all: &[Edge]) -> Images {
        let count = all.len().div_ceil(NODES_PER_PAGE);
        let length = (count + 1) * NODES_PER_PAGE;
        let mut edges = Vec::with_capacity(length);
        edges.resize(NODES_PER_PAGE, Edge::UNBUILT);
        edges.extend_from_slice(all);
        edges.resize(length, Edge::UNBUILT);
        let pages = (1..=count).map(|page| (page * NODES_PER_PAGE) as u32);
        Images {
            pages: pages.collect(),
            edges,
        }
    }

    #[cold]
    fn add_page(&mut self, stretch: usize) -> usize {
        if self.pages.len() <= stretch {
            self.pages.resize(stretch + 1, 0);
        }
        let page = self.edges.len().max(NODES_PER_PAGE);
        self.edges.resize(page + NODES_PER_PAGE, Edge::UNBUILT);
        self.pages[stretch] = page as u32;
        page
    }
}
