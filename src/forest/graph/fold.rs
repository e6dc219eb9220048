//! Folds over a graph, up from the words and down from the root.
//!
//! Within a component both are linear systems with the same matrix, one the transpose of the other.

use super::{Graph, ListedEdge, ROOT};
use crate::error::Error;
use crate::forest::fold::{Constants, Input, Row, Semiring, Solver};
use crate::forest::parts::Kind;
use crate::limits::Meter;

/// A graph, under one semiring.
pub(crate) struct Folding<'a, S> {
    pub graph: &'a Graph,
    pub input: Input<'a>,
    pub semiring: &'a S,
}

impl<S: Semiring> Folding<'_, S> {
    /// The value of each part. The meter holds their memory.
    pub fn inside(
        &self,
        constants: &Constants<S::Value>,
        meter: &mut Meter,
    ) -> Result<Vec<S::Value>, Error> {
        let mut inside = self.zeros(meter)?;
        for members in self.graph.components.rows() {
            let members = members.iter().map(|&member| member as usize);
            for member in members.clone() {
                inside[member] = match self.empty(member, constants) {
                    Some(value) => value.clone(),
                    None => self.exits(member, &inside, |child| self.graph.loops(member, child)),
                };
                self.charge(member, &inside[member], meter)?;
            }
            // Cycles over no words need not be linear, but the constants have already solved them.
            let with_words = members.clone().filter(|&at| self.empty(at, constants).is_none());
            let links = self.links(with_words, &inside);
            self.solve(members, links, &mut inside, meter)?;
        }
        Ok(inside)
    }

    /// For each part, the value of all that can surround it in a tree. The meter holds their memory.
    pub fn outside(&self, inside: &[S::Value], meter: &mut Meter) -> Result<Vec<S::Value>, Error> {
        let (graph, semiring) = (self.graph, self.semiring);
        let mut outside = self.zeros(meter)?;
        outside[ROOT] = semiring.one();
        for members in graph.components.rows().rev() {
            let members = members.iter().map(|&member| member as usize);
            let mut links = self.links(members.clone(), inside);
            links.iter_mut().for_each(|(parent, child, _)| std::mem::swap(parent, child));
            self.solve(members.clone(), links, &mut outside, meter)?;
            for member in members {
                let around = outside[member].clone();
                for edge in graph.edges(member) {
                    for side in 0..2 {
                        if let Some(child) = edge.child(side).filter(|&c| !graph.loops(member, c)) {
                            let beside = self.beside(member, edge, side, inside);
                            semiring.add_product(&mut outside[child], &around, &beside);
                        }
                    }
                }
                self.charge(member, &around, meter)?;
            }
        }
        Ok(outside)
    }

    /// An edge's own value, times its children's.
    #[inline]
    pub fn edge(&self, part: usize, edge: &ListedEdge, inside: &[S::Value]) -> S::Value {
        let rest = self.beside(part, edge, 0, inside);
        edge.child(0).into_iter().fold(rest, |rest, left| self.semiring.mul(&rest, &inside[left]))
    }

    /// The same, without the child on one side.
    #[inline]
    pub fn beside(
        &self,
        part: usize,
        edge: &ListedEdge,
        side: usize,
        inside: &[S::Value],
    ) -> S::Value {
        let own = self.input.label_value(self.semiring, self.graph.part(part), edge.label);
        edge.child(1 - side).into_iter().fold(own, |own, at| self.semiring.mul(&own, &inside[at]))
    }

    /// The sum of a part's edges that have no child `within` some group of parts.
    pub fn exits(
        &self,
        part: usize,
        inside: &[S::Value],
        within: impl Fn(usize) -> bool,
    ) -> S::Value {
        let exits = self.graph.edges(part).iter().filter(|edge| !edge.children().any(&within));
        exits.fold(self.semiring.zero(), |sum, edge| {
            self.semiring.add(&sum, &self.edge(part, edge, inside))
        })
    }

    /// The steps within a component: the places there of parent and child, and all else on their edge.
    fn links(
        &self,
        members: impl Iterator<Item = usize>,
        inside: &[S::Value],
    ) -> Vec<(u32, u32, S::Value)> {
        let (graph, mut links) = (self.graph, Vec::new());
        for member in members {
            for edge in graph.edges(member) {
                for side in 0..2 {
                    if let Some(child) = edge.child(side).filter(|&c| graph.loops(member, c)) {
                        let beside = self.beside(member, edge, side, inside);
                        links.push((graph.places[member].1, graph.places[child].1, beside));
                    }
                }
            }
        }
        links
    }

    fn solve(
        &self,
        members: impl ExactSizeIterator<Item = usize> + Clone,
        links: Vec<(u32, u32, S::Value)>,
        values: &mut [S::Value],
        meter: &mut Meter,
    ) -> Result<(), Error> {
        if !links.is_empty() {
            let mut solution: Vec<_> = members.clone().map(|at| values[at].clone()).collect();
            let solver = Solver::new(self.semiring, members.len(), links, meter)?;
            solver.solve(self.semiring, &mut solution);
            members.zip(solution).for_each(|(member, value)| values[member] = value);
        }
        Ok(())
    }

    /// The value of a part, if it has no words.
    fn empty<'c>(&self, part: usize, constants: &'c Constants<S::Value>) -> Option<&'c S::Value> {
        let part = self.graph.part(part);
        (part.start == part.end).then(|| match part.kind {
            Kind::Node(symbol) | Kind::Owing(symbol, _) => {
                constants.empty(Row::new(symbol.index()))
            }
            Kind::Lacking(row, _) => constants.empty(row),
            Kind::Prefix(prefix) => constants.empty(self.input.plan.prefix_row(prefix)),
            Kind::Tail(tail) => constants.tail(tail),
        })
    }

    fn zeros(&self, meter: &mut Meter) -> Result<Vec<S::Value>, Error> {
        meter.hold(self.graph.len() * size_of::<S::Value>())?;
        Ok(vec![self.semiring.zero(); self.graph.len()])
    }

    fn charge(&self, part: usize, value: &S::Value, meter: &mut Meter) -> Result<(), Error> {
        let size = self.semiring.heap_size(value);
        meter.tick((1 + self.graph.edges(part).len()) * (16 + size))?;
        meter.hold(size)
    }
}
