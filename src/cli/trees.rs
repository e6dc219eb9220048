//! Printing trees, for the commands that give them.

use std::sync::{Mutex, PoisonError};

use super::console::Output;
use super::format::{Format, one_of};
use super::job::Job;
use super::outcome::Fatal;
use super::question::Question;
use super::reply::Reply;
use crate::error::Error;
use crate::parser::Parser;
use crate::render::{features_json, tree_drawn, tree_indented, trees_dot, trees_svg};
use crate::support::lock;
use crate::tree::Tree;

/// What `--trees-only` prints for a sentence without a tree, and `eval` reads as such.
pub const NO_TREE: &str = "()";

const FORMATS: &[Format] = {
    use Format::*;
    &[Text, Indented, Drawn, Jsonl, Json, Dot, Svg]
};

#[derive(clap::Args)]
pub struct TreeOptions {
    /// `text` has a tree a line; `dot` and `svg` put all the trees in one picture
    #[arg(long, value_parser = one_of(FORMATS), default_value = "text")]
    pub format: Format,
    /// Print nothing but the trees, and `()` for a sentence that has none
    #[arg(long)]
    pub trees_only: bool,
    /// What the nodes show under a feature grammar
    #[arg(long, value_enum, default_value_t)]
    labels: Shown,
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

/// Prints trees in the chosen format. Those for a picture are kept until [`finish`](Self::finish).
pub struct TreePrinter<'t> {
    options: &'t TreeOptions,
    picture: Mutex<Picture>,
}

#[derive(Default)]
struct Picture {
    /// Each with its sentence's line and its caption.
    trees: Vec<(usize, String, Tree)>,
    nodes: usize,
}

impl<'t> TreePrinter<'t> {
    pub fn new(options: &'t TreeOptions, job: &mut Job<'_>) -> Self {
        job.placeholder = options.trees_only.then_some(NO_TREE);
        Self { options, picture: Mutex::default() }
    }

    /// Whether the text has more than trees.
    pub fn has_headings(&self) -> bool {
        self.options.format.is_text() && !self.options.trees_only
    }

    /// Prints a sentence's trees, each with its score if it has one. In JSON they are `trees`, and
    /// those of a feature grammar also have `features`.
    pub fn print(
        &self,
        question: &Question<'_>,
        reply: &mut Reply<'_, '_>,
        trees: impl Iterator<Item = Result<(Tree, Option<f64>), Error>>,
    ) -> Result<(), Error> {
        let (parser, shown) = (question.parser, self.options.labels);
        let has_features = parser.grammar().has_features();
        let mut trees = trees
            .map(|scored| match (scored, shown) {
                (Ok((tree, score)), Shown::Plain) if has_features => Ok((tree.plain(), score)),
                (Ok((tree, score)), Shown::Resolved) => Ok((parser.resolve(&tree)?, score)),
                (other, _) => other,
            })
            .peekable();
        if self.options.format.is_json() && has_features {
            return with_features(parser, reply, trees.map(|tree| Ok(tree?.0)));
        } else if self.options.format.is_json() {
            return reply.array("trees", trees.map(|tree| Ok(tree?.0.to_string())));
        }
        if trees.peek().is_none() && self.options.trees_only && self.options.format.is_text() {
            writeln!(reply, "{NO_TREE}");
        }
        trees.zip(1..).try_for_each(|(tree, number)| {
            let (tree, score) = tree?;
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
            (Some(block), None) => writeln!(reply, "{block}\n"),
            (Some(block), Some(score)) => writeln!(reply, "{score:.6}\n{block}\n"),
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

/// Writes `trees` as they come, and then the `features` of their roots.
fn with_features(
    parser: &Parser,
    reply: &mut Reply<'_, '_>,
    trees: impl Iterator<Item = Result<Tree, Error>>,
) -> Result<(), Error> {
    let (mut features, meter) = (String::new(), parser.meter());
    let texts = trees.map(|tree| {
        let tree = tree?;
        let own =
            tree.root().category().map(|root| features_json(root, parser.limits())).transpose()?;
        meter.fits(2 * features.len())?;
        features
            .extend([if features.is_empty() { "" } else { "," }, own.as_deref().unwrap_or("{}")]);
        Ok(tree.to_string())
    });
    let outcome = reply.array("trees", texts);
    reply.key("features");
    write!(reply, "[{features}]");
    outcome
}
