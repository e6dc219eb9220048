//! What a fold computes with.

use std::ops::Range;

use super::Weight;
use crate::grammar::{Rule, Symbol};

/// A way to give each tree a value, and to total those values without listing the trees.
///
/// A tree's value is the product of its rules and words; a forest's is the sum of its trees. Both
/// operations must be associative and commutative, `mul` must distribute over `add`, and `zero`
/// times anything must be `zero`.
///
/// ```
/// use parsewood::forest::Semiring;
/// use parsewood::grammar::Rule;
///
/// /// The fewest rules in any tree.
/// struct Smallest;
///
/// impl Semiring for Smallest {
///     type Value = u32;
///     fn zero(&self) -> u32 { u32::MAX }
///     fn one(&self) -> u32 { 0 }
///     fn add(&self, a: &u32, b: &u32) -> u32 { *a.min(b) }
///     fn mul(&self, a: &u32, b: &u32) -> u32 { a.saturating_add(*b) }
///     fn star(&self, _: &u32) -> u32 { 0 } // going round a cycle never helps
///     fn rule(&self, _: Rule<'_>) -> u32 { 1 }
/// }
///
/// let grammar = "S -> S | S S | S S S | 'b'".parse()?;
/// let forest = parsewood::Parser::new(&grammar).parse("b b b")?;
/// assert_eq!(forest.fold(&Smallest)?, 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Semiring {
    /// The value of a tree, or of a set of trees.
    type Value: Clone + PartialEq;

    /// The value of no trees.
    fn zero(&self) -> Self::Value;

    /// The empty product.
    fn one(&self) -> Self::Value;

    /// Combines alternatives.
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// Combines the pieces of one tree.
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// 1 + a + a² + …: any number of turns round a cycle whose value is `a`.
    ///
    /// It is asked for every cycle of the grammar, so if the sum diverges, return a value that
    /// says so. That value reaches the result only if the cycle lies on a complete parse.
    fn star(&self, a: &Self::Value) -> Self::Value;

    /// The value of one use of a rule. One with operators is used once, whichever expansion it takes.
    fn rule(&self, rule: Rule<'_>) -> Self::Value;

    /// The value of the weights inside a rule's groups, as in `('a' [0.9] | 'b' [0.1])+`. The weights that it is
    /// asked for along one expansion multiply to that expansion's. None of them is 1.
    #[inline]
    fn inner_weight(&self, weight: f64) -> Self::Value {
        let _ = weight;
        self.one()
    }

    /// The value of taking the arc of a [lattice](crate::Lattice) that has this number, and this log weight.
    /// An arc with a word has the value of that [word](Self::word) besides.
    #[inline]
    fn arc(&self, number: usize, log_weight: f64) -> Self::Value {
        let _ = (number, log_weight);
        self.one()
    }

    /// The value of reading the word at `position` as `symbol`. The weight is its tag's, or 1.
    #[inline]
    fn word(&self, position: usize, symbol: Symbol, weight: f64) -> Self::Value {
        let _ = (position, symbol, weight);
        self.one()
    }

    /// The value of a [span score](crate::Forest::rescored), which a tree takes once for each node with
    /// this symbol over these words. The score is a logarithm, and is finite and not zero.
    #[inline]
    fn span_score(&self, symbol: Symbol, span: Range<usize>, score: f64) -> Self::Value {
        let _ = (symbol, span, score);
        self.one()
    }

    /// Adds `a · b` to `sum`. Nearly all of a fold's time is spent here.
    #[inline]
    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        *sum = self.add(sum, &self.mul(a, b));
    }

    /// Whether an iteration that went from `old` to `new` may stop. Only rules such as
    /// `A -> A A | ε` need iteration.
    fn is_settled(&self, old: &Self::Value, new: &Self::Value) -> bool {
        old == new
    }

    /// The bytes that a value owns on the heap, for the memory limit.
    #[inline]
    fn heap_size(&self, value: &Self::Value) -> usize {
        let _ = value;
        0
    }
}

/// One of our own semirings, whose constants are kept with the parser.
pub(crate) trait BuiltIn: Semiring<Value: Send + Sync + 'static> + Clone + 'static {
    const SEAL: Option<Seal<Self::Value>> = None;

    /// Tells apart the semirings of one type that give rules different values.
    fn variant(&self) -> u64 {
        0
    }

    /// Whether a value has left the semiring's range, and so says nothing.
    #[inline]
    fn is_lost(_: &Self::Value) -> bool {
        false
    }

    /// The inner loop of the way down, for what was `above += inside · by` on the way up. It adds
    /// `above · by` to `outside`, and returns the outside value of `by`.
    ///
    /// What has no inside value gets no outside value. That skips most lanes of a long prefix, and it is
    /// how a required bracket holds on the way down.
    #[inline(always)]
    fn share_out(
        &self,
        above: &[Self::Value],
        inside: &[Self::Value],
        outside: &mut [Self::Value],
        by: &Self::Value,
    ) -> Self::Value {
        let (mut around, zero) = (self.zero(), self.zero());
        for ((above, inside), outside) in above.iter().zip(inside).zip(outside) {
            if *inside != zero {
                self.add_product(outside, above, by);
                self.add_product(&mut around, above, inside);
            }
        }
        around
    }
}

/// One whose values are weights, or have one.
pub(crate) trait Weighing: BuiltIn<Value: Copy> {
    fn weight(value: Self::Value) -> Weight;
}

/// Makes a fold speak of each node's own alternatives, and not of whole trees: a node's values are
/// replaced before they are passed on.
#[derive(Clone)]
pub(crate) struct Seal<V> {
    /// What a node's parents see, given the sum of its alternatives.
    pub inside: fn(&V) -> V,
    /// What its alternatives see, given its outside value and that sum.
    pub outside: fn(&V, &V) -> V,
}
