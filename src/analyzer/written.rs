//! Trees and labels as people write them down for a grammar.

use super::Analyzer;
use crate::error::{Error, Mistake};
use crate::input::{Sentence, TextFormat, excerpt};
use crate::tree::{Subtree, Tree, spells};

impl Analyzer {
    /// Reads what follows `best :` or `has :` in a [suite](crate::input::Suite): a tree as its own trees
    /// print, formulas included, and the sentence to parse for it.
    ///
    /// That is the tree's words, unless a colon and a sentence in this `format` follow. Raw text is not held
    /// to the tree's words. If the format is tagged and no sentence follows, each word that stands alone under
    /// a node has it for a tag.
    ///
    /// ```
    /// use parsewood::{Analyzer, input::TextFormat};
    ///
    /// let analyzer = Analyzer::new(&"S -> '(' S ')' | 'x'".parse()?);
    /// let (tree, sentence) = analyzer.read_tree("(S -LRB- (S x) -RRB-)", TextFormat::Words)?;
    /// assert_eq!(sentence.to_string(), "( x )");
    /// assert!(analyzer.analyze(sentence)?.has(&tree)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_tree(&self, text: &str, format: TextFormat) -> Result<(Tree, Sentence), Error> {
        let is_tagged = format == TextFormat::Tagged;
        let fault = |column, cause| Mistake::Notation { text: text.into(), column, cause };
        let read = self.notation().read(text, self.parser().limits());
        let (tree, rest) = read.map_err(|error| match error.limit {
            Some(limit) => Error::from(limit),
            None => fault(error.column, format!("{}; {FORM}", error.cause)).into(),
        })?;
        let rest = rest.trim_start();
        let column = || text[..text.len() - rest.len()].chars().count() + 1;
        let sentence = match rest.strip_prefix(':') {
            None if rest.is_empty() => self.sentence_of(&tree, is_tagged),
            None => {
                let cause = format!("`{}` follows the tree; {FORM}", excerpt(rest));
                return Err(fault(column(), cause).into());
            }
            Some(text) => format.read(text.trim_start())?,
        };
        let is_own = |(written, word)| spells(written, word);
        let has_words = tree.words().count() == sentence.len()
            && tree.words().zip(sentence.words()).all(is_own);
        if !has_words && sentence.raw_text().is_none() {
            let help = if is_tagged { "" } else { "; is it tagged?" };
            let cause = format!("the sentence has other words than the tree{help}");
            return Err(fault(column(), cause).into());
        }
        Ok((tree, sentence))
    }

    /// The sentence that a written tree stands for.
    fn sentence_of(&self, tree: &Tree, is_tagged: bool) -> Sentence {
        let (mut sentence, mut before) = (Sentence::new(), tree.root());
        for node in tree.root().nodes() {
            if node.is_word() {
                let is_tag = |parent: &Subtree<'_>| is_tagged && parent.nodes().len() == 2;
                let tag = Some(before).filter(is_tag).map(|it| self.notation().name(it.label()));
                let tag = tag.map(|tag| (self.with_brackets(tag), 1.0));
                sentence.push_tagged(&self.with_brackets(node.label()), tag);
            }
            before = node;
        }
        sentence
    }

    /// A word or a tag with its brackets back, unless the grammar spells them as a treebank does.
    fn with_brackets(&self, written: &str) -> String {
        let grammar = self.parser().grammar();
        match grammar.terminal(written).or_else(|| grammar.nonterminal(written)) {
            Some(_) => written.into(),
            None => written.replace("-LRB-", "(").replace("-RRB-", ")"),
        }
    }
}

const FORM: &str = "write one tree on the line, with -LRB- and -RRB- for words that are brackets";
