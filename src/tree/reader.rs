//! Reading bracketed trees.

use std::str::FromStr;

use super::{Tree, TreeBuilder};
use crate::error::Limit;
use crate::limits::Limits;
use crate::support::escape::Visible;

/// Why a text is not a bracketed tree.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {cause}")]
#[non_exhaustive]
pub struct TreeError {
    /// The line of the fault, from 1.
    pub line: usize,
    /// Its column, in characters from 1.
    pub column: usize,
    /// What is wrong there.
    pub cause: String,
}

/// Reads exactly one tree, of any depth. `-LRB-` and `-RRB-` stay as they are, as in a treebank,
/// and a backslash is an ordinary character.
///
/// ```
/// let tree: parsewood::Tree = "(S (NP they)\n   (VP fish) (Adv))".parse()?;
/// assert_eq!(tree.to_string(), "(S (NP they) (VP fish) (Adv ))");
/// # Ok::<(), parsewood::tree::TreeError>(())
/// ```
impl FromStr for Tree {
    type Err = TreeError;

    fn from_str(text: &str) -> Result<Self, TreeError> {
        let (max_tree_depth, max_tree_nodes) = (usize::MAX, i32::MAX as usize);
        let limits = Limits { max_tree_depth, max_tree_nodes, ..Limits::default() };
        let mut reader = TreeReader::new(text);
        let tree = reader.tree(&limits)?;
        match reader.peek() {
            None => Ok(tree),
            Some(_) => Err(reader.unexpected("the end of the text")),
        }
    }
}

/// A place in a text of bracketed trees.
#[derive(Clone, Copy)]
pub(crate) struct TreeReader<'a> {
    text: &'a str,
    rest: &'a str,
    line: usize,
}

impl<'a> TreeReader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, rest: text, line: 1 }
    }

    pub fn line(&self) -> usize {
        self.line
    }

    /// Skips white space, and looks at the character after it.
    pub fn peek(&mut self) -> Option<char> {
        let space = self.take_until(|character| !character.is_whitespace());
        self.line += space.bytes().filter(|&byte| byte == b'\n').count();
        self.rest.chars().next()
    }

    pub fn skip_line(&mut self) {
        self.take_until(|character| character == '\n');
    }

    /// Reads the tree that begins at the next character.
    pub fn tree(&mut self, limits: &Limits) -> Result<Tree, TreeError> {
        if self.peek() != Some('(') {
            return Err(self.unexpected("`(`, which begins a tree"));
        }
        let beginning = *self;
        let mut builder = TreeBuilder::new();
        let mut depth = 0;
        while let Some(character) = self.peek() {
            if character == ')' {
                self.rest = &self.rest[1..];
                builder.close();
                depth -= 1;
                if depth == 0 {
                    break;
                }
            } else if depth >= limits.max_tree_depth {
                return Err(self.error(Limit::TreeDepth(limits.max_tree_depth).to_string()));
            } else if builder.len() >= limits.max_tree_nodes {
                return Err(self.error(Limit::TreeNodes(limits.max_tree_nodes).to_string()));
            } else if character == '(' {
                self.rest = &self.rest[1..];
                builder.open(self.token());
                depth += 1;
            } else {
                builder.word(self.token());
            }
        }
        builder.build().ok_or_else(|| {
            beginning
                .error(format!("the tree that begins here is never closed; it lacks {depth} `)`"))
        })
    }

    /// The next label or word, which is empty if a bracket comes first.
    fn token(&mut self) -> &'a str {
        self.peek();
        self.take_until(|character| character.is_whitespace() || matches!(character, '(' | ')'))
    }

    fn take_until(&mut self, stops: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(stops).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn unexpected(&mut self, expected: &str) -> TreeError {
        let cause = match self.peek() {
            None => format!("expected {expected}, but the text ends"),
            Some(')') => "this `)` closes nothing; the tree before it has one too many".into(),
            Some(_) => {
                let found: String = self.rest.chars().take_while(|&c| c != '\n').take(30).collect();
                format!("expected {expected}, but found `{}`", Visible(found.trim_end()))
            }
        };
        self.error(cause)
    }

    fn error(&self, cause: String) -> TreeError {
        let read = &self.text[..self.text.len() - self.rest.len()];
        let column = 1 + read.chars().rev().take_while(|&character| character != '\n').count();
        TreeError { line: self.line, column, cause }
    }
}
