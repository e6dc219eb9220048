//! Words that fit a pattern.

use fastrand::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::Pattern;
use crate::input::nfc;

/// A draw may break an assertion such as `\b`, or hold a space. So many are made before giving up.
const TRIES: usize = 200;

/// The most times beyond its least that something is repeated.
const SPARE: u32 = 4;

/// The most characters of a range that are drawn from.
const FIRST_OF_A_RANGE: usize = 128;

impl Pattern {
    /// A random word that fits and that a line can hold, if one is found. Those that are `taken` come last.
    pub fn example(&self, random: &mut Rng, taken: impl Fn(&str) -> bool) -> Option<String> {
        let mut fallback = None;
        for _ in 0..TRIES {
            let mut word = String::new();
            draw(&self.0.syntax, random, &mut word);
            let is_word = !word.is_empty() && !word.contains(char::is_whitespace);
            if is_word && self.fits(&nfc(&word), false) {
                if !taken(&word) {
                    return Some(word);
                }
                fallback = fallback.or(Some(word));
            }
        }
        fallback
    }

    /// Whether whatever fits it holds white space, and so is no word of a line.
    pub fn needs_space(&self) -> bool {
        needs_space(&self.0.syntax)
    }
}

fn needs_space(syntax: &Hir) -> bool {
    match syntax.kind() {
        HirKind::Empty | HirKind::Look(_) => false,
        HirKind::Literal(text) => String::from_utf8_lossy(&text.0).contains(char::is_whitespace),
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().flat_map(|it| it.start()..=it.end()).all(char::is_whitespace)
        }
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().flat_map(|it| it.start()..=it.end()).all(|it| it.is_ascii_whitespace())
        }
        HirKind::Capture(group) => needs_space(&group.sub),
        HirKind::Concat(parts) => parts.iter().any(needs_space),
        HirKind::Alternation(all) => all.iter().all(needs_space),
        HirKind::Repetition(repeat) => repeat.min > 0 && needs_space(&repeat.sub),
    }
}

/// The parser of patterns bounds their depth, and the compiler the product of their bounds.
fn draw(syntax: &Hir, random: &mut Rng, word: &mut String) {
    /// Loops within loops are not bounded so, and stop here.
    const LONG: usize = 40;
    match syntax.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => *word += &String::from_utf8_lossy(&literal.0),
        HirKind::Class(class) => word.extend(character(class, random)),
        HirKind::Capture(group) => draw(&group.sub, random, word),
        HirKind::Concat(parts) => parts.iter().for_each(|part| draw(part, random, word)),
        HirKind::Alternation(all) => {
            draw(&all[random.u32(..all.len() as u32) as usize], random, word)
        }
        HirKind::Repetition(repeat) => {
            let spare = repeat.max.map_or(SPARE, |max| SPARE.min(max - repeat.min));
            for done in 0..repeat.min + random.u32(..=spare) {
                let before = word.len();
                if done < repeat.min || before < LONG {
                    draw(&repeat.sub, random, word);
                }
                if word.len() == before {
                    break;
                }
            }
        }
    }
}

/// One of the plainest kind that a class has.
fn character(class: &Class, random: &mut Rng) -> Option<char> {
    let class = match class {
        Class::Unicode(class) => class,
        Class::Bytes(class) => &class.to_unicode_class()?,
    };
    let all = class.ranges().iter().flat_map(|it| (it.start()..=it.end()).take(FIRST_OF_A_RANGE));
    let kinds: [fn(&char) -> bool; 5] = [
        |c| c.is_ascii_lowercase(),
        |c| c.is_ascii_alphanumeric(),
        |c| c.is_ascii_graphic(),
        |c| c.is_alphanumeric(),
        |c| !(c.is_whitespace() || c.is_control()),
    ];
    let of_kind = |kind| Vec::from_iter(all.clone().filter(kind).take(FIRST_OF_A_RANGE));
    let plainest = kinds.into_iter().map(of_kind).find(|found| !found.is_empty())?;
    Some(plainest[random.u32(..plainest.len() as u32) as usize])
}
