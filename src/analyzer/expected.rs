//! Holding an analysis to a tree that someone expects of it.

use std::fmt;

use rustc_hash::FxHashMap;

use super::{Analysis, Analyzer};
use crate::error::Error;
use crate::forest::Scored;
use crate::tree::{Difference, Notation, Tree};

/// The most places at which a mismatch's text shows two trees to differ.
const MOST_SHOWN: usize = 5;

/// Why a tree is not a sentence's best, from [`Analysis::check_best`].
///
/// It displays as a line with the verdict, and then two for each of the first differences.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mismatch {
    /// How the tree stands among the sentence's own.
    pub standing: Standing,
    /// The tree that beats it or ties with it. If it is absent, the one most like it, given any parse.
    pub rival: Option<Tree>,
    /// Where the rival departs from it, from left to right. Tied trees that print alike have none.
    pub differences: Vec<Difference>,
}

/// How a tree that is not the best stands among the trees of a sentence.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Standing {
    /// None is heavier, but another is as heavy.
    Tied,
    /// Another is heavier.
    #[non_exhaustive]
    Lighter {
        /// The best tree's log weight, less its own. It is infinite if a model's pruning drops the tree.
        by: f64,
    },
    /// It is not among them.
    Absent,
}

impl Standing {
    /// `tied`, `lighter` or `absent`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tied => "tied",
            Self::Lighter { .. } => "lighter",
            Self::Absent => "absent",
        }
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rival = match self.standing {
            Standing::Tied if self.differences.is_empty() => {
                return f.write_str("another tree is as heavy, and prints alike");
            }
            Standing::Absent if self.rival.is_none() => return f.write_str("there is no parse"),
            Standing::Tied => f.write_str("another tree is as heavy").map(|()| "tied"),
            Standing::Lighter { by } => {
                write!(f, "another tree is heavier, by {by:.6}").map(|()| "best")
            }
            Standing::Absent => f.write_str("the tree is not among the parses").map(|()| "nearest"),
        }?;
        for Difference { span, expected, found } in self.differences.iter().take(MOST_SHOWN) {
            let span = format!("{span:?}");
            write!(f, "\n  {span}  expected  {expected}")?;
            write!(f, "\n  {:1$}  {rival:8}  {found}", "", span.len())?;
        }
        match self.differences.len().saturating_sub(MOST_SHOWN) {
            0 => Ok(()),
            more => write!(f, "\n  and {more} more"),
        }
    }
}

impl Analyzer {
    pub(super) fn notation(&self) -> Notation {
        Notation { has_features: self.parser().grammar().has_features() }
    }
}

impl Analysis {
    /// Whether this is one of its trees. It lists none, so they can be any number.
    ///
    /// `-LRB-` and `-RRB-` stand for brackets. Under a feature grammar a label can leave out any of its
    /// features, or all. Those that it has must be the node's own, as its trees show them.
    ///
    /// ```
    /// let analyzer = parsewood::Analyzer::new(&"S -> S S | S | 'b'".parse()?);
    /// let analysis = analyzer.analyze("b b")?;
    /// assert!(analysis.has(&"(S (S (S b)) (S b))".parse()?)?);
    /// assert!(!analysis.has(&"(S b b)".parse()?)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn has(&self, tree: &Tree) -> Result<bool, Error> {
        Ok(self.find(tree)?.is_some())
    }

    /// A tree's log weight in the parser's own forest, if that has it.
    pub(super) fn find(&self, tree: &Tree) -> Result<Option<f64>, Error> {
        self.forest().find(tree, self.analyzer.notation(), |symbol| self.label(symbol))
    }

    /// Why this tree is not heavier than every other, or `None` if it is. Labels are as for
    /// [`has`](Self::has), but a tree that is [tied](Scored::is_tied) never passes, even if its rival
    /// differs only in features that it leaves out.
    ///
    /// ```
    /// use parsewood::analyzer::{Analyzer, Standing};
    ///
    /// let analyzer = Analyzer::new(&"S -> A | B \n A -> 'x' \n B -> 'x'".parse()?);
    /// let mismatch = analyzer.analyze("x")?.check_best(&"(S (A x))".parse()?)?.unwrap();
    /// assert_eq!(mismatch.standing, Standing::Tied);
    /// assert_eq!(mismatch.differences[0].found, "(S (B x))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn check_best(&self, tree: &Tree) -> Result<Option<Mismatch>, Error> {
        let differences = |tree, rival: &Tree| self.analyzer.notation().differences(tree, rival);
        let mismatch = |standing, tree, rival: Option<Tree>| {
            let differences = rival.iter().flat_map(|rival| differences(tree, rival)).collect();
            Ok(Some(Mismatch { standing, rival, differences }))
        };
        let mut ranked = self.k_best();
        let best = match ranked.next() {
            None => return mismatch(Standing::Absent, tree, None),
            // Where no tree is heaviest, one can still be missing.
            Some(Err(Error::Diverges { .. })) if !self.has(tree)? => {
                return mismatch(Standing::Absent, tree, self.nearest(tree)?);
            }
            Some(best) => best?,
        };
        if differences(tree, &best.tree).is_empty() {
            if !best.is_tied {
                return Ok(None);
            }
            // The best tree has all the features, and so shows what sets the next apart.
            return mismatch(
                Standing::Tied,
                &best.tree,
                ranked.next().transpose()?.map(|it| it.tree),
            );
        }
        drop(ranked);
        match self.weigh(tree)? {
            None => mismatch(Standing::Absent, tree, self.nearest(tree)?),
            Some(own) if Scored::are_tied(best.log_weight, own) => {
                mismatch(Standing::Tied, tree, Some(best.tree))
            }
            Some(own) => {
                mismatch(Standing::Lighter { by: best.log_weight - own }, tree, Some(best.tree))
            }
        }
    }

    /// The tree with most of this one's constituents, and fewest others.
    fn nearest(&self, tree: &Tree) -> Result<Option<Tree>, Error> {
        /// Enough for a constituent to count for more than any usual weight.
        const WORTH: f64 = 1000.0;
        let (notation, mut labels) = (self.analyzer.notation(), FxHashMap::<_, Vec<_>>::default());
        for node in tree.root().nodes().filter(|node| !node.is_word()) {
            labels.entry(node.span()).or_default().push(node.label());
        }
        // A cycle through the tree's own constituents would earn a reward without end.
        for reward in [WORTH, 0.0] {
            let scored = self.rescored(|name, span| {
                let mut labels = labels.get(&span).into_iter().flatten();
                if labels.any(|label| notation.names(label, name)) { reward } else { -WORTH }
            });
            match scored?.best() {
                Err(Error::Diverges { .. }) => {}
                best => return Ok(best?.map(|best| best.tree)),
            }
        }
        self.trees().next().transpose()
    }
}
