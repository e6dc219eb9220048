//! The tree of an unambiguous sentence, read off the chart without a fold.
//!
//! One stack finds just the nodes of the tree, each after its children. So a node's last child comes right
//! before it in the chart, and each other child is the last constituent that ends where the next begins. Every
//! step is checked against the rules. If the chart has more in it the reading may fail, and then it is folded.

use super::build::check_size;
use crate::error::Error;
use crate::forest::fold::Input;
use crate::forest::plan::{Ending, NOTHING};
use crate::grammar::{Prefix, Symbol};
use crate::limits::Meter;
use crate::stacks::Constituent;
use crate::tree::{Tree, TreeBuilder};

/// What is still to be added to the tree. The last comes first.
enum Pending {
    /// A constituent, by its index, with its end.
    Node(u32, u32),
    Empty(Symbol),
    Close,
}

impl Input<'_> {
    /// Whether it is known to have one tree and no more.
    pub(in crate::forest) fn has_one_tree(&self) -> bool {
        self.chart.is_unambiguous && self.words.layout.is_none()
    }

    /// That tree, if it has only one and that can be read off.
    pub(super) fn only_tree(&self, meter: &mut Meter) -> Result<Option<Tree>, Error> {
        let (Input { plan, chart, words, .. }, grammar) = (*self, &self.plan.grammar);
        let end = chart.len() as u32 - 1;
        let root = chart.find(grammar.start(), 0, end);
        let Some(root) = root.filter(|_| self.has_one_tree() && self.scoring.is_none()) else {
            return Ok(None);
        };
        let mut tree = TreeBuilder::for_words(end as usize);
        let mut pending = vec![Pending::Node(root as u32, end)];
        while let Some(next) = pending.pop() {
            let lhs = match next {
                Pending::Close => {
                    tree.close();
                    continue;
                }
                Pending::Empty(symbol) => symbol,
                Pending::Node(index, end) => {
                    let Constituent { start, symbol } = chart.all()[index as usize];
                    if end == start + 1
                        && let Some(reading) = words.reading(grammar, symbol, start)
                    {
                        tree.leaf(reading.is_tag.then(|| grammar.name(symbol)), words.text(start));
                        continue;
                    }
                    symbol
                }
            };
            if !grammar.is_helper(lhs) {
                pending.push(Pending::Close);
            }
            let ending = match next {
                Pending::Node(index, end) => self.add_children(index, end, &mut pending),
                _ => plan.empty_rules[lhs.index()]
                    .first()
                    .inspect(|it| self.add_tail(it.tail, &mut pending)),
            };
            let Some(ending) = ending else { return Ok(None) };
            tree.open_by(grammar, ending.rule);
            check_size(&tree, size_of_val(&pending[..]), meter)?;
        }
        check_size(&tree, 0, meter)?;
        Ok(tree.build().map(|tree| tree.into_written(grammar)))
    }

    /// Finds the rule that fits a node's children, and adds those.
    #[inline(always)]
    fn add_children(&self, index: u32, end: u32, pending: &mut Vec<Pending>) -> Option<&Ending> {
        let (Input { plan, chart, .. }, before) = (*self, pending.len());
        let [.., last, node] = chart.all()[chart.ending_at(end).start..=index as usize] else {
            return None;
        };
        plan.endings(plan.lacking_row(node.symbol, last.symbol)?).iter().find(|ending| {
            pending.truncate(before);
            self.add_tail(ending.tail, pending);
            pending.push(Pending::Node(index - 1, end));
            self.add_prefix(ending.prefix, node.start, last.start, pending)
        })
    }

    /// Adds the children of a prefix from the right, and says whether they have exactly these words.
    #[inline(always)]
    fn add_prefix(
        &self,
        mut prefix: Prefix,
        start: u32,
        mut end: u32,
        pending: &mut Vec<Pending>,
    ) -> bool {
        while let Some((shorter, symbol)) = self.plan.prefixes.parent(prefix) {
            prefix = shorter;
            if let Some(index) = self.chart.ending_at(end).next_back()
                && let child = self.chart.all()[index]
                && (child.symbol == symbol && child.start >= start)
            {
                pending.push(Pending::Node(index as u32, std::mem::replace(&mut end, child.start)));
            } else if self.plan.grammar.is_nullable(symbol) {
                pending.push(Pending::Empty(symbol));
            } else {
                return false;
            }
        }
        start == end
    }

    #[inline(always)]
    fn add_tail(&self, mut tail: Prefix, pending: &mut Vec<Pending>) {
        if tail != NOTHING {
            let first = pending.len();
            while let Some((rest, symbol)) = self.plan.tails.parent(tail) {
                pending.push(Pending::Empty(symbol));
                tail = rest;
            }
            pending[first..].reverse();
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::Parser;

    #[test]
    fn the_tree_of_one_stack_is_read_off_and_is_the_folded_one() {
        for (text, sentence, is_read_off) in [
            ("E -> E '+' T | T \n T -> '(' E ')' | 'n'", "n + ( n + n ) + n", true),
            ("S -> A 'x' A B \n A -> 'a' | B C \n B -> \n C ->", "x", true),
            ("S -> A B 'x' C \n A -> 'a' | \n B -> 'b' | \n C -> 'c' |", "a x c", true),
            ("S -> 'a' 'b'* ('c' S)?", "a b b c a b", true),
            ("S -> A 'b' 'c' | B 'b' 'd' \n A -> 'a' \n B -> 'a'", "a b c", false),
        ] {
            let forest = Parser::new(&text.parse().unwrap()).parse(sentence).unwrap();
            let only = forest.input().unwrap().only_tree(&mut forest.meter().unwrap()).unwrap();
            let folded = forest.nth_tree(0u8).unwrap().unwrap();
            assert_eq!(only.as_ref(), Some(&folded).filter(|_| is_read_off), "{text}");
            let rules =
                |tree: &crate::Tree| Vec::from_iter(tree.root().nodes().map(|it| it.rule()));
            assert_eq!(
                Vec::from_iter(forest.trees().map(|it| rules(&it.unwrap()))),
                [rules(&folded)]
            );
        }
    }

    #[test]
    fn no_tree_of_an_ambiguous_sentence_is_read_off() {
        let grammar = "S -> 'a' 'b' | 'a' B \n B -> 'b'".parse().unwrap();
        let forest = Parser::new(&grammar).parse("a b").unwrap();
        assert_eq!(forest.input().unwrap().only_tree(&mut forest.meter().unwrap()), Ok(None));
        assert_eq!((forest.count().unwrap().to_u64(), forest.trees().count()), (Some(2), 2));
    }
}
