//! One stack, while one is enough.
//!
//! This is a plain LR parser's loop. It needs no sets, and its stack is the graph itself: each node's one
//! origin is a level with one node. So it can begin at any word, and hand over to the reducer at any step.

use super::levels::Target;
use super::origins::Origins;
use super::{Gss, Node, Tops};
use crate::automaton::{Automaton, Lookahead};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::stacks::view::{Action, Strand};
use crate::stacks::{Run, Stacks};

/// After so many constituents over the same words it may be going round a cycle, which only sets can end.
const LONGEST_CHAIN: u32 = 64;

/// The words between two looks at the limits.
const STRIDE: u32 = 64;

/// The only node of a level, which has only one origin.
#[derive(Clone, Copy)]
pub(super) struct Sole {
    strand: Strand,
    origin: u32,
}

impl Sole {
    #[inline(always)]
    fn target(self) -> Target {
        Target { strand: self.strand, origins: Origins::only(self.origin) }
    }
}

impl Gss {
    /// A set as its sole node, if it is one. A feature grammar has no table of actions.
    #[inline(always)]
    pub(super) fn sole(&self, set: Tops) -> Option<Sole> {
        let [Node { strand, origins, .. }] = self.nodes[set.range()] else { return None };
        Some(Sole { strand, origin: origins.sole()? }).filter(|_| !self.view.strands.has_features())
    }

    /// The reverse, for the level that is being made, given what the node does next.
    #[inline]
    pub(super) fn set_of(&mut self, level: u32, top: Sole, action: Action) -> Tops {
        self.nodes.truncate(self.kept);
        self.nodes.extend((action != Action::Dies).then(|| Node::at(level, top.target())));
        self.since(self.kept)
    }

    /// Takes steps for as long as each leaves one stack. It gives the word at which that ended, if any did.
    /// Some of that word's reductions may then have been made.
    #[inline(never)]
    pub(super) fn step_alone<'w, A: Automaton>(
        &mut self,
        run: &mut Run<A>,
        words: &mut impl Iterator<Item = &'w [Symbol]>,
        mut top: Sole,
    ) -> Result<(Tops, Option<&'w [Symbol]>), Error> {
        let (stop, action) = loop {
            let word = words.next();
            let Some(&[symbol]) = word else { break (word, Action::Several) };
            self.view.select(Lookahead::Word(&[symbol]))?;
            let action = self.reduce_alone(run, &mut top)?;
            if action != Action::Reads {
                break (word, action);
            }
            let hop = self.view.strands.hop(top.strand, symbol)?;
            let shifted = match (hop.advanced(), hop.started()) {
                (Some(strand), None) => Sole { strand, ..top },
                (None, Some(strand)) => Sole { strand, origin: run.position },
                _ => break (word, action),
            };
            let (strands, ahead) = (&self.view.strands, self.view.columns.current());
            self.levels.push_small(strands, [top.target()], ahead);
            self.reducer.operations += 1;
            run.advance(&[symbol]);
            top = shifted;
            if run.position.is_multiple_of(STRIDE) {
                run.check_limits(self.bytes(&Tops::default()))?;
            }
        };
        let set = self.set_of(run.position, top, action);
        run.check_limits(self.bytes(&set)).map(|()| (set, stop))
    }

    /// Reduces for as long as that is the only thing to do, and says what `top` does then. Unless it
    /// reads or dies, the reducer must go on from there.
    #[inline(always)]
    pub(super) fn reduce_alone<A>(
        &mut self,
        run: &mut Run<A>,
        top: &mut Sole,
    ) -> Result<Action, Error> {
        let Some(lookahead) = self.view.columns.number() else { return Ok(Action::Several) };
        let (mut action, mut steps, mut chain) = (self.view.action(top.strand, lookahead), 0, 0);
        while let Action::Reduces(symbol) = action
            && let [below] = self.levels.small(top.origin)
            && let Some(further) = below.origins.sole()
            && chain < LONGEST_CHAIN
        {
            let turn = self.view.turn(below.strand, symbol, lookahead)?;
            if turn.action == Action::Several {
                break;
            }
            run.chart.iter_mut().for_each(|chart| chart.add(symbol, top.origin));
            (top.strand, action, steps) = (turn.strand, turn.action, steps + 1);
            (top.origin, chain) =
                if turn.is_started { (top.origin, chain + 1) } else { (further, 0) };
        }
        self.reducer.operations += 2 * steps as u64;
        run.meter.tick(16 + 8 * steps).map(|()| action)
    }
}
