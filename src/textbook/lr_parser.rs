//! The deterministic LR parser, which can be watched step by step.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::conflict::Conflict;
use super::cyk::symbols_at;
use super::table::{Action, ParseTable};
use crate::automaton::{State, States};
use crate::error::{Error, Limit};
use crate::grammar::{RuleId, Symbol};
use crate::input::Sentence;
use crate::limits::{Cancel, Meter};
use crate::support::{Jagged, bytes_of};
use crate::tree::{Tree, TreeBuilder};

/// A parser with one stack, which takes linear time.
///
/// ```
/// use parsewood::Table;
/// use parsewood::textbook::{LrParser, ParseTable};
///
/// let table = ParseTable::new(&"S -> 'a' S 'b' | 'b'".parse()?, Table::Slr)?;
/// let tree = LrParser::new(&table)?.parse("a b b")?;
/// assert_eq!(tree.unwrap().to_string(), "(S a (S b) b)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct LrParser<'t> {
    table: &'t ParseTable,
}

/// The refusal of a table that has conflicts.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ConflictError {
    conflicts: Vec<Conflict>,
    message: String,
}

impl ConflictError {
    const NAMED: usize = 10;

    /// The first ten conflicts. [`ParseTable::conflicts`] has them all.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }
}

impl<'t> LrParser<'t> {
    /// A parser for a table without conflicts.
    pub fn new(table: &'t ParseTable) -> Result<Self, ConflictError> {
        let mut rest = table.conflicts();
        let conflicts: Vec<Conflict> = rest.by_ref().take(ConflictError::NAMED).collect();
        if conflicts.is_empty() {
            return Ok(Self { table });
        }
        let mut message = format!("the {} table has conflicts", table.kind());
        message.extend(conflicts.iter().map(|c| format!("\n{}", c.describe(table.grammar()))));
        message.extend(rest.next().map(|_| "\nand more"));
        Err(ConflictError { conflicts, message })
    }

    /// A parser that settles conflicts as yacc does: it shifts, or else reduces the earliest rule.
    ///
    /// That attaches an `else` to the nearest `if`. It may reject sentences of the grammar.
    pub fn preferring_shift(table: &'t ParseTable) -> Self {
        Self { table }
    }

    /// The sentence's tree, or `None` if the parser rejects it.
    pub fn parse(&self, sentence: impl Into<Sentence>) -> Result<Option<Tree>, Error> {
        let mut run = self.run(sentence);
        run.by_ref().try_for_each(|step| step.map(drop))?;
        Ok(run.tree())
    }

    /// The steps of parsing a sentence.
    pub fn run(&self, sentence: impl Into<Sentence>) -> LrRun<'t> {
        LrRun {
            table: self.table,
            sentence: sentence.into(),
            position: 0,
            stack: Vec::new(),
            nodes: Vec::new(),
            children: Jagged::default(),
            gotos: Vec::new(),
            open_gotos: FxHashSet::default(),
            verdict: None,
            meter: Meter::new(&self.table.limits, &Cancel::new()),
        }
    }
}

/// A symbol on the stack, with the state above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StackEntry {
    /// The word that was shifted, or the left side that was reduced to.
    pub symbol: Symbol,
    /// Its parse node. Nodes are numbered from one, in the order in which they are made.
    pub node: usize,
    /// The state that it led to.
    pub state: State,
}

/// One step of the deterministic parser.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What it did. `None` is an empty cell, which rejects the sentence.
    pub action: Option<Action>,
    /// The entry that it pushed, with the node that it made.
    pub pushed: Option<StackEntry>,
    /// The numbers of that node's children.
    pub children: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
enum Node {
    Word(usize),
    Rule(RuleId),
}

/// A parse under way: an iterator over its steps, which ends once it accepts, rejects or fails.
#[derive(Debug)]
pub struct LrRun<'t> {
    table: &'t ParseTable,
    sentence: Sentence,
    position: usize,
    stack: Vec<StackEntry>,
    nodes: Vec<Node>,
    /// For each node, the numbers of its children.
    children: Jagged<usize>,
    /// The gotos since the last shift from entries that are still on the stack, with their depths.
    gotos: Vec<(usize, (State, Symbol))>,
    open_gotos: FxHashSet<(State, Symbol)>,
    verdict: Option<bool>,
    meter: Meter,
}

impl LrRun<'_> {
    /// The stack above the start state, bottom first.
    pub fn stack(&self) -> &[StackEntry] {
        &self.stack
    }

    /// The state on top of the stack.
    pub fn state(&self) -> State {
        self.stack.last().map_or(States::START, |top| top.state)
    }

    /// The sentence that is being parsed.
    pub fn sentence(&self) -> &Sentence {
        &self.sentence
    }

    /// The positions of the words that have not been shifted.
    pub fn unread(&self) -> Range<usize> {
        self.position..self.sentence.len()
    }

    /// The tree, once the sentence has been accepted.
    pub fn tree(&self) -> Option<Tree> {
        let grammar = self.table.grammar();
        let root = self.stack.last().filter(|_| self.verdict == Some(true))?.node;
        let mut builder = TreeBuilder::new();
        // `None` closes a node.
        let mut pending = vec![Some(root)];
        while let Some(next) = pending.pop() {
            match next.map(|node| (node - 1, self.nodes[node - 1])) {
                None => builder.close(),
                Some((_, Node::Word(position))) => {
                    let word = self.sentence.word(position)?;
                    let mut tags = self.sentence.tags(position);
                    match tags.find(|(tag, _)| grammar.terminal(tag).is_some()) {
                        Some((tag, _)) => builder.open(tag).word(word).close(),
                        None => builder.word(word),
                    }
                }
                Some((node, Node::Rule(rule))) => {
                    pending.push(None);
                    pending.extend(self.children[node].iter().rev().copied().map(Some));
                    builder.open_with(grammar.name(grammar.rule(rule).lhs()), Some(rule))
                }
            };
        }
        builder.build()
    }

    fn step(&mut self) -> Result<Step, Error> {
        let limits = &self.table.limits;
        if self.nodes.len() > limits.max_tree_nodes {
            return Err(Limit::TreeNodes(limits.max_tree_nodes).into());
        }
        self.meter.tick(20)?;
        self.meter.fits(bytes_of(&self.nodes) + bytes_of(&self.stack) + self.children.bytes())?;

        let lookahead = self.lookahead()?;
        let action = lookahead.and_then(|next| self.table.actions(self.state(), next).next());
        match (action, lookahead) {
            (Some(Action::Shift(state)), Some(Some(word))) => {
                self.forget_gotos(0);
                self.position += 1;
                Ok(self.push(Action::Shift(state), Node::Word(self.position - 1), word, state))
            }
            (Some(Action::Reduce(rule)), _) => self.reduce(rule),
            _ => {
                self.verdict = Some(action == Some(Action::Accept));
                Ok(Step { action, pushed: None, children: Vec::new() })
            }
        }
    }

    /// The column of ACTION for what comes next. A word that the grammar lacks has none.
    fn lookahead(&self) -> Result<Option<Option<Symbol>>, Error> {
        let Some(word) = self.sentence.word(self.position) else { return Ok(Some(None)) };
        let grammar = self.table.grammar();
        match symbols_at(grammar, &self.sentence, self.position)[..] {
            [] => Ok(None),
            [terminal] if grammar.is_terminal(terminal) => Ok(Some(Some(terminal))),
            _ => Err(Error::Invalid(format!(
                "the deterministic parser needs one terminal for each word, \
                 but the tags of `{word}` name a nonterminal or several symbols"
            ))),
        }
    }

    fn reduce(&mut self, id: RuleId) -> Result<Step, Error> {
        let rule = self.table.grammar().rule(id);
        let depth = self.stack.len() - rule.rhs().len();
        self.stack.drain(depth..).for_each(|child| self.children.push(child.node));
        self.forget_gotos(depth + 1);
        // Nothing under the earlier goto has been looked at since, so all of it would happen again.
        let goto = (self.state(), rule.lhs());
        if !self.open_gotos.insert(goto) {
            return Err(Error::Invalid(format!(
                "with its conflicts settled, the parser would reduce `{rule:#}` for ever; \
                 the general parser has no such loop"
            )));
        }
        self.gotos.push((depth, goto));
        let target = self.table.goto(goto.0, goto.1).expect("a reduced rule was predicted");
        Ok(self.push(Action::Reduce(id), Node::Rule(id), rule.lhs(), target))
    }

    fn forget_gotos(&mut self, from_depth: usize) {
        while let Some((_, goto)) = self.gotos.pop_if(|&mut (depth, _)| depth >= from_depth) {
            self.open_gotos.remove(&goto);
        }
    }

    fn push(&mut self, action: Action, node: Node, symbol: Symbol, state: State) -> Step {
        let children = self.children.open_row().to_vec();
        self.children.close_row();
        self.nodes.push(node);
        let entry = StackEntry { symbol, node: self.nodes.len(), state };
        self.stack.push(entry);
        Step { action: Some(action), pushed: Some(entry), children }
    }
}

impl Iterator for LrRun<'_> {
    type Item = Result<Step, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.verdict.is_none().then(|| self.step().inspect_err(|_| self.verdict = Some(false)))
    }
}
