//! Takes the place of `compiled` without the Cargo feature `patterns`. Every pattern is refused, so
//! no grammar has one.

use std::convert::Infallible;
use std::ops::Range;

use fastrand::Rng;

use crate::grammar::Diagnostic;
use crate::input::excerpt;

#[derive(Clone, Debug)]
pub(crate) struct Pattern(Infallible);

impl Pattern {
    pub(in crate::grammar) fn new(name: &str) -> Result<Self, (Range<usize>, Box<Diagnostic>)> {
        let what = format!("the pattern `{}`", excerpt(name));
        Err((0..name.len(), Box::new(Diagnostic::needs_cargo_feature(&what, "patterns"))))
    }

    pub fn name(&self) -> &str {
        match self.0 {}
    }

    pub(in crate::grammar) fn bytes(&self) -> usize {
        match self.0 {}
    }

    pub fn fits(&self, _: &str, _: bool) -> bool {
        match self.0 {}
    }

    pub fn reach(&self, _: &str, _: bool) -> usize {
        match self.0 {}
    }

    pub fn example(&self, _: &mut Rng, _: impl Fn(&str) -> bool) -> Option<String> {
        match self.0 {}
    }

    pub fn needs_space(&self) -> bool {
        match self.0 {}
    }
}
