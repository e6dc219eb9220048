//! A record of one run on Tomita's graph: every node, and every step that made one.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Driver, Entry, Stacks, TomitaSet, TomitaStacks};
use crate::automaton::{Automaton, Lookahead, LrAutomaton, State};
use crate::error::Error;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::input::Sentence;
use crate::limits::Meter;

/// How the stacks split and merged over one sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trace {
    /// The grammar whose symbols and rules it names.
    pub grammar: Grammar,
    /// The words.
    pub sentence: Sentence,
    /// Whether the sentence is in the language.
    pub accepted: bool,
    /// The kernel items of each state, in order of appearance. `NP -> Det • N …` stands for all the
    /// rules that begin so.
    pub states: Vec<Vec<String>>,
    /// The graph-structured stack, level by level. The first node is the bottom.
    pub nodes: Vec<TraceNode>,
    /// What was done, level by level: the reductions, and then the shifts.
    pub steps: Vec<TraceStep>,
}

/// A state at a position.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TraceNode {
    /// An index into [`Trace::states`].
    pub state: usize,
    /// The number of words read.
    pub position: usize,
    /// The symbol over which it was pushed. The bottom has none.
    pub symbol: Option<Symbol>,
    /// The nodes right below it. If there are several, stacks merged here.
    pub below: Vec<usize>,
    /// The ways in which its stacks go on, each an action and the node that it pushes. With none
    /// they die, and with several they split.
    pub ways: usize,
}

/// One thing that was done with the stacks under a node. Nodes are indices into [`Trace::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TraceStep {
    /// The node on top.
    pub top: usize,
    /// What was done.
    pub action: TraceAction,
    /// The node that was pushed onto, and the node that was pushed.
    pub edge: Option<(usize, usize)>,
}

/// What a [`TraceStep`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TraceAction {
    /// Read the next word as this symbol.
    Shift(Symbol),
    /// Reduced by a rule.
    Reduce {
        /// The rule.
        rule: RuleId,
        /// The entries popped. Empty symbols are never pushed, so they do not count.
        length: usize,
    },
    /// Accepted the sentence.
    Accept,
}

/// Reads each level off the driver once its reductions are made, and replays them to name them.
struct Recorder<'a> {
    automaton: &'a LrAutomaton,
    driver: Driver<TomitaStacks, &'a LrAutomaton>,
    states: IndexSet<State, FxBuildHasher>,
    nodes: IndexMap<Entry, TraceNode, FxBuildHasher>,
    steps: Vec<TraceStep>,
    ways: FxHashSet<(usize, TraceAction, Option<usize>)>,
}

impl Trace {
    /// `words` has the symbols that each word of the sentence can be.
    pub(crate) fn record<'w>(
        automaton: &LrAutomaton,
        sentence: Sentence,
        words: impl IntoIterator<Item = &'w [Symbol]>,
        meter: Meter,
    ) -> Result<Self, Error> {
        let mut recorder = Recorder {
            automaton,
            driver: Driver::new(TomitaStacks::default(), automaton, None, meter),
            states: IndexSet::default(),
            nodes: IndexMap::default(),
            steps: Vec::new(),
            ways: FxHashSet::default(),
        };
        recorder.node(Entry { state: automaton.start(), position: 0 }, None);
        for word in words {
            recorder.level(Lookahead::Word(word))?;
            if !recorder.driver.feed(word)? {
                break;
            }
        }
        recorder.level(Lookahead::End)?;

        let Recorder { states, nodes, steps, mut driver, .. } = recorder;
        let states = states.into_iter().map(|state| {
            let (items, meter) = (kernel_text(automaton, state), &mut driver.run.meter);
            let bytes = items.iter().map(|item| size_of::<String>() + item.len()).sum();
            meter.tick(bytes).and_then(|()| meter.hold(bytes)).map(|()| items)
        });
        let states = states.collect::<Result<_, _>>()?;
        let accepted = steps.iter().any(|step| step.action == TraceAction::Accept);
        let grammar = automaton.read().items.grammar.clone();
        let nodes = nodes.into_values().collect();
        Ok(Self { grammar, sentence, accepted, states, nodes, steps })
    }
}

impl Recorder<'_> {
    /// A step, with the text that it is soon turned into.
    const STEP_BYTES: usize = 512;

    fn level(&mut self, lookahead: Lookahead<'_>) -> Result<(), Error> {
        self.driver.tops(lookahead)?;
        // Parts come in the order in which they were made, so an earlier step has met each top.
        let parts = self.driver.stacks.split(&self.driver.set);
        for part in &parts {
            self.reductions(part, lookahead)?;
        }
        for part in &parts {
            let top = self.driver.stacks.top(part);
            if let Lookahead::Word(word) = lookahead {
                for &symbol in word {
                    self.push(top, TraceAction::Shift(symbol), top, symbol, top.position + 1)?;
                }
            } else if self.automaton.is_final(top.state) {
                self.step(top, TraceAction::Accept, None)?;
            }
        }
        Ok(())
    }

    fn reductions(&mut self, part: &TomitaSet, lookahead: Lookahead<'_>) -> Result<(), Error> {
        let top = self.driver.stacks.top(part);
        let allowed: Vec<_> = self.automaton.reductions(top.state, lookahead)?.collect();
        let mut completions = self.automaton.read().completions(top.state).to_vec();
        completions.retain(|completion| allowed.contains(&completion.reduction));
        for completion in completions {
            let (length, symbol) = (completion.reduction.length, completion.reduction.symbol);
            let action = TraceAction::Reduce { rule: completion.rule, length };
            let popped = self.driver.stacks.pop(length, part);
            for onto in self.driver.stacks.split(&popped) {
                self.push(top, action, self.driver.stacks.top(&onto), symbol, top.position)?;
            }
        }
        Ok(())
    }

    /// Records a step for each state to which `onto` goes over the symbol.
    fn push(
        &mut self,
        top: Entry,
        action: TraceAction,
        onto: Entry,
        symbol: Symbol,
        position: u32,
    ) -> Result<(), Error> {
        for state in self.automaton.transitions(onto.state, symbol)? {
            let edge = (self.node(onto, None), self.node(Entry { state, position }, Some(symbol)));
            let below = &mut self.nodes[edge.1].below;
            self.driver.run.meter.tick(below.len())?;
            if !below.contains(&edge.0) {
                below.push(edge.0);
            }
            self.step(top, action, Some(edge))?;
        }
        Ok(())
    }

    fn step(
        &mut self,
        top: Entry,
        action: TraceAction,
        edge: Option<(usize, usize)>,
    ) -> Result<(), Error> {
        let top = self.node(top, None);
        let is_new = self.ways.insert((top, action, edge.map(|(_, pushed)| pushed)));
        self.nodes[top].ways += usize::from(is_new);
        self.steps.push(TraceStep { top, action, edge });
        self.driver.run.meter.tick(Self::STEP_BYTES)?;
        self.driver.run.meter.hold(Self::STEP_BYTES)
    }

    /// The number of an entry's node, which is made over `symbol` if it is new.
    fn node(&mut self, entry: Entry, symbol: Option<Symbol>) -> usize {
        let (state, position) = (self.states.insert_full(entry.state).0, entry.position as usize);
        let slot = self.nodes.entry(entry);
        let number = slot.index();
        let node =
            slot.or_insert(TraceNode { state, position, symbol, below: Vec::new(), ways: 0 });
        node.symbol = node.symbol.or(symbol);
        number
    }
}

fn kernel_text(automaton: &LrAutomaton, state: State) -> Vec<String> {
    let states = automaton.read();
    let (items, grammar) = (&states.items, &states.items.grammar);
    let mut texts = IndexSet::<String, FxBuildHasher>::default();
    for item in states.kernel(state) {
        let (mut root, mut read) = (item.prefix, String::new());
        while let Some((parent, symbol)) = items.trie.parent(root) {
            read.insert_str(0, &format!(" {}", grammar.display(symbol)));
            root = parent;
        }
        let lhs = match root == items.goal() {
            true => format!("{}'", grammar.display(grammar.start())),
            false => grammar.display(items.lhs(root)).to_string(),
        };
        if items.completed(item.prefix).is_some() || items.accepts(item.prefix) {
            texts.insert(format!("{lhs} ->{read} •"));
        }
        for &(next, longer) in items.trie.children(item.prefix) {
            let more = if items.trie.children(longer).is_empty() { "" } else { " …" };
            texts.insert(format!("{lhs} ->{read} • {}{more}", grammar.display(next)));
        }
    }
    texts.into_iter().collect()
}
