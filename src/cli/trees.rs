//! Printing trees, for the commands that give them.

use std::sync::{Mutex, PoisonError};

use super::console::Output;
use super::format::{Format, one_of};
use super::job::Job;
use super::outcome::Fatal;
use super::question::Question;
use super::reply::Reply;
use super::slots::{SlotOptions, Slots};
use super::tree_fields;
use crate::error::Error;
use crate::input::Expectation;
use crate::render::{tree_drawn, tree_indented, trees_dot, trees_svg};
use crate::support::lock;
use crate::tree::Tree;

/// What `--trees-only` prints for a sentence without a tree, and `eval` reads as such.
pub const NO_TREE: &str = "()";

const FORMATS: &[Format] = {
    use Format::*;
    &[Text, Indented, Drawn, Jsonl, Json, Dot, Svg, Suite]
};

#[derive(clap::Args)]
pub struct TreeOptions {
    /// `text` has a tree a line; `dot` and `svg` put all the trees in one picture; `suite` has lines
    /// for `test`
    #[arg(long, value_parser = one_of(FORMATS), default_value = "text")]
    pub format: Format,
    /// Print nothing but the trees, and `()` for a sentence that has none
    #[arg(long)]
    pub trees_only: bool,
    /// What the nodes show under a feature grammar
    #[arg(long, value_enum, default_value_t)]
    labels: Shown,
    #[command(flatten)]
    slots: SlotOptions,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Shown {
    /// The features that their own words imply
    #[default]
    Full,
    /// Names alone
    Plain,
    /// The features that the whole tree implies
    Resolved,
}

/// A tree to print.
pub struct Printed {
    pub tree: Tree,
    pub score: Option<f64>,
    /// Whether it is known to be heavier than all the sentence's other trees.
    pub is_best: bool,
}

impl From<Tree> for Printed {
    fn from(tree: Tree) -> Self {
        Self { tree, score: None, is_best: false }
    }
}

/// Prints trees in the chosen format. Those for a picture are kept until [`finish`](Self::finish).
pub struct TreePrinter<'t> {
    options: &'t TreeOptions,
    slots: Option<Slots>,
    picture: Mutex<Picture>,
}

#[derive(Default)]
struct Picture {
    /// Each with its sentence's line and its caption.
    trees: Vec<(usize, String, Tree)>,
    nodes: usize,
}

impl<'t> TreePrinter<'t> {
    pub fn new(options: &'t TreeOptions, job: &mut Job<'_>) -> Result<Self, Fatal> {
        if options.format == Format::Suite
            && (options.trees_only || options.labels == Shown::Resolved)
        {
            let option = if options.trees_only { "--trees-only" } else { "--labels resolved" };
            return Err(Fatal::new(format!("{option} has no place in --format suite")));
        }
        job.placeholder = options.trees_only.then_some(NO_TREE);
        Ok(Self { options, slots: options.slots.checked(job)?, picture: Mutex::default() })
    }

    /// Whether the text has more than trees.
    pub fn has_headings(&self) -> bool {
        self.options.format.is_text() && !self.options.trees_only
    }

    /// Prints a sentence's trees, each with its score if it has one.
    pub fn print(
        &self,
        question: &Question<'_>,
        reply: &mut Reply<'_, '_>,
        trees: impl Iterator<Item = Result<Printed, Error>>,
    ) -> Result<(), Error> {
        let (parser, shown) = (question.parser, self.options.labels);
        let has_features = parser.grammar().has_features();
        let mut trees = trees
            .map(|printed| match (printed?, shown) {
                (it, Shown::Plain) if has_features => Ok(Printed { tree: it.tree.plain(), ..it }),
                (it, Shown::Resolved) => Ok(Printed { tree: parser.resolve(&it.tree)?, ..it }),
                (it, _) => Ok::<_, Error>(it),
            })
            .peekable();
        if self.options.format.is_json() {
            if let Some(Ok(first)) =
                trees.peek().filter(|_| !question.job.options.words.are_listed())
            {
                reply.tokens = Some(first.tree.words().collect());
            }
            let trees = trees.map(|printed| Ok(printed?.tree));
            return tree_fields::write(trees, self.slots.as_ref(), question, reply);
        } else if self.options.format == Format::Suite {
            return trees.try_for_each(|printed| write_case(&printed?, question, reply));
        }
        if trees.peek().is_none() && self.options.trees_only && self.options.format.is_text() {
            writeln!(reply, "{NO_TREE}");
        }
        trees.zip(1..).try_for_each(|(printed, number)| {
            let Printed { tree, score, .. } = printed?;
            let score = score.filter(|_| !self.options.trees_only);
            match self.options.format.is_text() {
                true => self.write(&tree, score, question, reply),
                false => self.keep(tree, number, score, question),
            }
        })
    }

    fn write(
        &self,
        tree: &Tree,
        score: Option<f64>,
        question: &Question<'_>,
        reply: &mut Reply<'_, '_>,
    ) -> Result<(), Error> {
        let block = match self.options.format {
            Format::Indented => Some(tree_indented(tree)),
            Format::Drawn => Some(tree_drawn(tree, question.parser.limits())?),
            _ => None,
        };
        match (block.as_deref().map(str::trim_end), score) {
            (None, None) => writeln!(reply, "{tree}"),
            (None, Some(score)) => writeln!(reply, "{score:.6}\t{tree}"),
            (Some(block), None) => writeln!(reply, "{block}"),
            (Some(block), Some(score)) => writeln!(reply, "{score:.6}\n{block}"),
        }
        self.slots.iter().for_each(|slots| slots.write(tree, reply));
        if block.is_some() {
            writeln!(reply);
        }
        Ok(())
    }

    fn keep(
        &self,
        tree: Tree,
        number: usize,
        score: Option<f64>,
        question: &Question<'_>,
    ) -> Result<(), Error> {
        /// About what a node takes, in its tree, its layout and the picture's text.
        const BYTES_A_NODE: usize = 500;
        let picture = &mut *lock(&self.picture);
        let nodes = picture.nodes + tree.root().nodes().len();
        question.parser.meter().fits(nodes.saturating_mul(BYTES_A_NODE))?;
        let score = score.map(|score| format!(", log weight {score:.3}")).unwrap_or_default();
        picture.trees.push((question.line, format!("tree {number}{score}"), tree));
        picture.nodes = nodes;
        Ok(())
    }

    /// Prints the picture, if the format is one.
    pub fn finish(self, job: &Job<'_>) -> Result<(), Fatal> {
        let mut trees = self.picture.into_inner().unwrap_or_else(PoisonError::into_inner).trees;
        trees.sort_by_key(|&(line, ..)| line);
        let is_one_sentence = trees.windows(2).all(|pair| pair[0].0 == pair[1].0);
        let captioned = trees.iter().map(|(line, caption, tree)| match is_one_sentence {
            true => (caption.clone(), tree),
            false => (format!("line {line}, {caption}"), tree),
        });
        match self.options.format {
            Format::Dot => Output.write(&trees_dot(captioned)),
            Format::Svg => Output.write(&trees_svg(captioned, job.parser().limits())?),
            _ => {}
        }
        Ok(())
    }
}

/// Writes a line of a suite. The sentence follows the tree if that does not tell it, as when a word had
/// several tags.
fn write_case(
    Printed { tree, is_best, .. }: &Printed,
    question: &Question<'_>,
    reply: &mut Reply<'_, '_>,
) -> Result<(), Error> {
    let expectation = if *is_best { Expectation::Best } else { Expectation::Has };
    let (text, format) = (tree.to_string(), question.job.options.words.format());
    match question.analyzer.read_tree(&text, format)?.1 == question.words()? {
        true => writeln!(reply, "{expectation} : {text}"),
        false => writeln!(reply, "{expectation} : {text} : {question}"),
    }
    Ok(())
}
