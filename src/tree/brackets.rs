//! A tree as one bracketed line, which NLTK's `Tree.fromstring` reads.

use std::fmt;

use super::model::{Subtree, Tree, Visit};

impl fmt::Display for Subtree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = String::new();
        let mut just_opened = false;
        for visit in self.walk() {
            let closes = matches!(visit, Visit::Close(_));
            if just_opened || !(closes || line.is_empty()) {
                line.push(' ');
            }
            just_opened = matches!(visit, Visit::Open(_));
            match visit {
                Visit::Open(node) => {
                    line.push('(');
                    push_label(&mut line, node.label());
                }
                Visit::Word(node) => push_label(&mut line, node.label()),
                Visit::Close(_) => line.push(')'),
            }
        }
        f.write_str(&line)
    }
}

fn push_label(line: &mut String, label: &str) {
    for character in label.chars() {
        match character {
            '(' => line.push_str("-LRB-"),
            ')' => line.push_str("-RRB-"),
            other => line.push(other),
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

impl fmt::Debug for Subtree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
