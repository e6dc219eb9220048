//! What can be wrong with an argument, as data.

use std::ops::Range;

use super::Error;
use crate::support::escape::excerpt;

/// What is wrong with an argument. Positions count from zero, and messages count words from one.
///
/// It comes as [`Error::Mistake`], or from the checks that [`Error::Invalid`] lists.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Mistake {
    /// A label is no symbol of the grammar.
    #[error("the grammar has no label `{}`", excerpt(label))]
    UnknownLabel {
        /// The label.
        label: String,
    },
    /// A table of scores does not fit the sentence and the labels.
    #[error("the scores have the shape {found:?}, and must have {expected:?}")]
    ScoreShape {
        /// The length that each axis must have.
        expected: Vec<usize>,
        /// The lengths that they have.
        found: Vec<usize>,
    },
    /// A score is NaN, or too large.
    #[error(
        "the score of `{}` over {span:?} is {score:e}; it must be a number below 1e30, or -inf to forbid",
        excerpt(label)
    )]
    BadScore {
        /// The label that it is for.
        label: String,
        /// The words that it is for.
        span: Range<usize>,
        /// The score.
        score: f64,
    },
    /// A [crossing](crate::forest::Bracket::crossing) bracket is required.
    #[error("the bracket that crosses {span:?} can only be forbidden")]
    CrossingRequired {
        /// The words that it crosses.
        span: Range<usize>,
    },
    /// A bracket's label is no symbol of the grammar.
    #[error("the bracket over {span:?} names `{}`, which the grammar lacks", excerpt(label))]
    BracketLabel {
        /// The bracket's words.
        span: Range<usize>,
        /// The label.
        label: String,
    },
    /// A lattice's arcs lead in a circle.
    #[error("the lattice has a cycle through the nodes {}", some(nodes, " -> "))]
    LatticeCycle {
        /// Each leads to the next, and the last to the first.
        nodes: Vec<usize>,
    },
    /// No path leads from a lattice's start to an end.
    #[error("no path leads from the lattice's start, node {start}, to an end")]
    NoPath {
        /// The start.
        start: usize,
    },
    /// A lattice names no start, and several nodes could be it.
    #[error("the lattice names no start, and no arc enters the nodes {}", some(nodes, ", "))]
    SeveralStarts {
        /// Those that no arc enters.
        nodes: Vec<usize>,
    },
    /// A lattice names no end, and several nodes could be it.
    #[error("the lattice names no end, and no arc leaves the nodes {}", some(nodes, ", "))]
    SeveralEnds {
        /// Those that no arc leaves.
        nodes: Vec<usize>,
    },
    /// An arc's log weight is NaN, or too large.
    #[error(
        "the arc from node {from} to node {to} has the log weight {log_weight:e}; it must be a number below 1e30, or -inf"
    )]
    ArcWeight {
        /// The node that it leaves.
        from: usize,
        /// The node that it enters.
        to: usize,
        /// The log weight.
        log_weight: f64,
    },
    /// A lattice is given where only one sequence of words will do.
    #[error("{work} takes one sequence of words, and not a lattice")]
    NeedsWords {
        /// What was asked for.
        work: &'static str,
    },
    /// A session is to go back to a mark that is another's, or whose words it has since taken back.
    #[error("the session does not have the {words} words after which the mark was made")]
    StaleMark {
        /// Their number.
        words: usize,
    },
    /// A sentence is to be generated, and no word was found for one of its patterns.
    #[error("no word without a space was found that fits the pattern {}", excerpt(pattern))]
    NoWordFits {
        /// The pattern, between its slashes.
        pattern: String,
    },
    /// A sentence is to be generated, and a pattern's word must agree with a feature.
    #[error(
        "no words can be generated for the pattern {}, since a feature tests them",
        excerpt(pattern)
    )]
    TestedWord {
        /// The pattern, between its slashes.
        pattern: String,
    },
    /// A bracket has no words.
    #[error("the bracket over {span:?} has no words")]
    EmptyBracket {
        /// Its span.
        span: Range<usize>,
    },
    /// A bracket ends after the sentence.
    #[error("the bracket over {span:?} goes past the sentence, which is 0..{words}")]
    BracketOutside {
        /// Its span.
        span: Range<usize>,
        /// The sentence's length.
        words: usize,
    },
    /// A tag's weight is negative, or not finite.
    #[error(
        "the tag `{}` of `{}` has the weight {weight}; it must be finite and not negative",
        excerpt(tag),
        excerpt(word)
    )]
    TagWeight {
        /// The word's position.
        position: usize,
        /// The word.
        word: String,
        /// The tag.
        tag: String,
        /// Its weight.
        weight: f64,
    },
    /// A token of tagged text is not `word/TAG`.
    #[error("word {}, `{}`, {fault}", position + 1, excerpt(token))]
    TaggedToken {
        /// The token's position.
        position: usize,
        /// The token.
        token: String,
        /// What is wrong with it.
        fault: TokenFault,
    },
    /// A parenthesis in bracketed text has no partner.
    #[error(
        "the parenthesis at column {column} has no partner; if it is a word's, put `\\` before it"
    )]
    UnmatchedParenthesis {
        /// In characters, from 1.
        column: usize,
    },
    /// Two parentheses in bracketed text have no word between them.
    #[error("the parentheses at column {column} hold no words")]
    EmptyParentheses {
        /// That of the first, in characters from 1.
        column: usize,
    },
    /// A number is not one that its option takes.
    #[error("the {name} is {value}; it must be {range}")]
    OutOfRange {
        /// The option.
        name: &'static str,
        /// The number.
        value: f64,
        /// What it takes, in words.
        range: &'static str,
    },
    /// Reading a corpus again gave another number of sentences.
    #[error("the corpus had {before} sentences, and has {now} when it is read again")]
    CorpusChanged {
        /// How many the first pass read.
        before: usize,
        /// How many this one did.
        now: usize,
    },
    /// Every held-out sentence was left out.
    #[error("no held-out sentence has a parse that weighs anything")]
    NothingHeldOut,
    /// The weights are not one for each rule.
    #[error(
        "the grammar has {rules} rules, but {} weights were given",
        given.map_or("more".into(), |given| given.to_string())
    )]
    WeightCount {
        /// The grammar's rules.
        rules: usize,
        /// The weights, if they are too few. Too many are not counted, as they may have no end.
        given: Option<usize>,
    },
    /// A rule's new weight is negative, or not finite.
    #[error(
        "the rule `{}` has the weight {weight}; it must be finite and not negative",
        excerpt(rule)
    )]
    RuleWeight {
        /// The rule, as it is written.
        rule: String,
        /// The weight.
        weight: f64,
    },
    /// A forest was given to a parser that has another automaton.
    #[error("the forest comes from a parser that shares no automaton with this one")]
    ForeignForest,
    /// A tree was given to a parser whose rules did not make it.
    #[error("the tree does not come from this parser's grammar")]
    ForeignTree,
    /// A text is no [`Value`](crate::features::Value), or no [tree](crate::Analyzer::read_tree).
    #[error("in `{}`, at column {column}: {cause}", excerpt(text))]
    Notation {
        /// The text.
        text: String,
        /// Where it goes wrong, in characters from 1.
        column: usize,
        /// What is wrong there, and the remedy.
        cause: String,
    },
    /// A category for unknown words has features.
    #[error(
        "unknown words take a name alone; for features, add a rule such as `N[NUM=pl] -> Unknown`, and name `Unknown`"
    )]
    FeaturesOnTag,
    /// Prefix weights are asked for, and the weights of all the grammar's sentences have no finite sum.
    #[error("{}", infinite_total(nonterminals, *has_operators))]
    InfiniteTotal {
        /// Those that derive each other, and whose rules weigh too much for that.
        nonterminals: Vec<String>,
        /// Whether any of their rules has operators.
        has_operators: bool,
    },
    /// A model cannot be trained or scored on a treebank.
    #[error("{cause}")]
    Treebank {
        /// As a [`TreebankError`](crate::treebank::TreebankError) would give it.
        cause: String,
    },
    /// A model is given to a parser of another grammar, or of other weights.
    #[error("the parser was not made from this model's grammar")]
    ForeignModel,
    /// Something that needs a context-free grammar was given a feature grammar.
    #[error("{what} needs a context-free grammar, and this one has features; take its backbone")]
    HasFeatures {
        /// What was asked for.
        what: &'static str,
    },
}

/// Fails with [`Mistake::OutOfRange`] unless the value `is_valid`.
pub(crate) fn check_range(
    is_valid: bool,
    name: &'static str,
    value: f64,
    range: &'static str,
) -> Result<(), Error> {
    if is_valid { Ok(()) } else { Err(Mistake::OutOfRange { name, value, range }.into()) }
}

fn infinite_total(nonterminals: &[String], has_operators: bool) -> String {
    let names = Vec::from_iter(nonterminals.iter().map(|name| format!("`{}`", excerpt(name))));
    let remedy = match has_operators {
        true => " over all expansions, as in `S -> ('a' [0.4])* 'b' [0.6]`",
        false => "",
    };
    format!(
        "the total weight of all sentences is infinite, since the weights diverge round the cycle \
         through {}; make its rules lighter: give each left side weights that sum to one{remedy}",
        some(&names, ", ")
    )
}

/// The first few of a list.
fn some(nodes: &[impl ToString], separator: &str) -> String {
    const SHOWN: usize = 8;
    let mut shown = Vec::from_iter(nodes.iter().take(SHOWN).map(ToString::to_string));
    shown.extend((nodes.len() > SHOWN).then(|| "…".into()));
    shown.join(separator)
}

/// Why a token of tagged text cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TokenFault {
    /// As in `fish`.
    #[error("has no tag; write `word/TAG`")]
    NoTag,
    /// As in `/N`.
    #[error("has no word before its slash")]
    NoWord,
    /// As in `fish/N|`.
    #[error("has an empty tag")]
    EmptyTag,
    /// As in `fish/N:-1`.
    #[error("has a negative weight; give it without the logarithm")]
    NegativeWeight,
    /// As in `fish/N:0,5`.
    #[error("has a decimal comma in a weight; write a point")]
    DecimalComma,
    /// As in `fish/N:nan`.
    #[error("has a weight that is not a finite number")]
    NotFinite,
}

impl From<Mistake> for Error {
    fn from(mistake: Mistake) -> Self {
        Self::Mistake(Box::new(mistake))
    }
}
