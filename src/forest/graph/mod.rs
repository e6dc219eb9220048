//! The forest's hypergraph, written out.
//!
//! It is far larger than the forest, whose edges are implied. Only what flows from the root down needs
//! it: outside weights, ambiguity, filters and pictures.

mod fold;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(crate) use fold::Folding;

use super::parts::{Edge, Label, Part, View};
use crate::error::{Error, Limit};
use crate::limits::Meter;
use crate::support::{Jagged, components};

/// The number of the part that a graph was explored from.
pub(crate) const ROOT: usize = 0;

/// An [`Edge`] whose children are numbered.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ListedEdge {
    pub label: Label,
    children: [u32; 2],
}

impl ListedEdge {
    const NO_CHILD: u32 = u32::MAX;

    #[inline]
    pub fn child(&self, side: usize) -> Option<usize> {
        (self.children[side] != Self::NO_CHILD).then_some(self.children[side] as usize)
    }

    #[inline]
    pub fn children(&self) -> impl DoubleEndedIterator<Item = usize> + use<> {
        self.child(0).into_iter().chain(self.child(1))
    }
}

/// A part and all that lies under it, numbered in the order in which they were met.
pub(crate) struct Graph {
    parts: IndexSet<Part, FxBuildHasher>,
    edges: Jagged<ListedEdge>,
    /// The strongly connected components, each after those that hold its children.
    components: Jagged<u32>,
    /// For each part, its component and its place there.
    places: Vec<(u32, u32)>,
}

impl Graph {
    /// The parts of complete parses. The meter holds its memory.
    pub fn of(shape: &View<'_, f64>, meter: &mut Meter) -> Result<Self, Error> {
        let edges_of = |part, edges: &mut Vec<_>, _: &mut _| {
            shape.edges(part, |edge, _| edges.push(edge));
            Ok(())
        };
        Self::explore(shape.root(), edges_of, meter)
    }

    pub fn explore(
        root: Part,
        mut edges_of: impl FnMut(Part, &mut Vec<Edge>, &mut Meter) -> Result<(), Error>,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        let mut graph = Self {
            parts: [root].into_iter().collect(),
            edges: Jagged::default(),
            components: Jagged::default(),
            places: Vec::new(),
        };
        let mut found = Vec::new();
        while let Some(&part) = graph.parts.get_index(graph.edges.len()) {
            edges_of(part, &mut found, meter)?;
            meter.tick(32 * (1 + found.len()))?;
            let mut number = |part| graph.parts.insert_full(part).0 as u32;
            graph.edges.push_row(found.drain(..).map(|Edge { label, children }| ListedEdge {
                label,
                children: children.map(|child| child.map_or(ListedEdge::NO_CHILD, &mut number)),
            }));
            meter.fits(graph.bytes())?;
            if graph.edges.values().len() > i32::MAX as usize {
                return Err(Limit::Memory(graph.bytes()).into());
            }
        }
        meter.hold(graph.bytes())?;
        let children = |part| graph.edges(part).iter().flat_map(ListedEdge::children);
        graph.components = components(graph.len(), children);
        graph.places = vec![(0, 0); graph.len()];
        for (component, members) in (0..).zip(graph.components.rows()) {
            for (place, &member) in (0..).zip(members) {
                graph.places[member as usize] = (component, place);
            }
        }
        Ok(graph)
    }

    /// The number of parts.
    pub fn len(&self) -> usize {
        self.parts.len()
    }

    #[inline]
    pub fn part(&self, number: usize) -> Part {
        self.parts[number]
    }

    pub fn parts(&self) -> impl ExactSizeIterator<Item = Part> {
        self.parts.iter().copied()
    }

    #[inline]
    pub fn number(&self, part: Part) -> Option<usize> {
        self.parts.get_index_of(&part)
    }

    #[inline]
    pub fn edges(&self, part: usize) -> &[ListedEdge] {
        &self.edges[part]
    }

    /// All parts, with children before parents except within a cycle.
    pub fn bottom_up(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.components.values().iter().map(|&part| part as usize)
    }

    /// Whether a child of `part` leads back to it.
    #[inline]
    pub fn loops(&self, part: usize, child: usize) -> bool {
        self.places[part].0 == self.places[child].0
    }

    /// With room for finding the components.
    pub fn bytes(&self) -> usize {
        self.edges.bytes() + self.parts.capacity() * (size_of::<Part>() + 48)
    }
}

impl<'a, V: Clone + PartialEq> View<'a, V> {
    /// [`View::edges`] of a filtered forest, which are listed.
    pub(super) fn listed_edges(
        &self,
        graph: &Graph,
        part: Part,
        mut visit: impl FnMut(Edge, [&'a V; 2]),
    ) {
        let (values, constants) = (self.values, &self.values.constants);
        for edge in graph.number(part).map_or(&[][..], |part| graph.edges(part)) {
            let children = [edge.child(0), edge.child(1)];
            let values = children.map(|child| child.map_or(&constants.one, |at| values.listed(at)));
            if !values.contains(&&constants.zero) {
                let children = children.map(|child| child.map(|at| graph.part(at)));
                visit(Edge { label: edge.label, children }, values);
            }
        }
    }

    /// The value of each part of a graph.
    pub(super) fn listed(&self, graph: &Graph, meter: &mut Meter) -> Result<Vec<V>, Error> {
        meter.hold(graph.len() * size_of::<V>())?;
        graph.parts().map(|part| meter.tick(16).map(|()| self.value(part).clone())).collect()
    }
}
