//! From a treebank to a grammar, and from parses to a score.
