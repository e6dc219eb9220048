//! The symbols of a feature grammar's rules.

use std::borrow::Cow;

use super::{Reader, name};
use crate::grammar::categories::CategoryId;
use crate::grammar::reader::cursor::Cursor;
use crate::grammar::reader::source::Fault;
use crate::grammar::reader::{categories, mistakes};

impl<'t> Reader<'t> {
    /// Takes a left side and its arrow. A lexicon has the same few over and over, so they are remembered.
    pub(super) fn left_category(&mut self) -> Result<Option<(Cow<'t, str>, CategoryId)>, Fault> {
        const REMEMBERED: usize = 1 << 10;
        let (start, rest) = (self.cursor.at, self.cursor.rest());
        let text = &rest[..memchr::memchr2(b'>', b'\n', rest.as_bytes()).map_or(0, |end| end + 1)];
        if let Some(known) = self.left_sides.get(text) {
            self.cursor.at += text.len();
            return Ok(Some(known.clone()));
        }
        match categories::read(&mut self.cursor, self.builder.draft(), Cursor::left_side)? {
            Some(read) if !self.cursor.splits_long_arrow(&read.0) && self.cursor.arrow() => {
                if self.cursor.at == start + text.len() && self.left_sides.len() < REMEMBERED {
                    self.left_sides.insert(text, read.clone());
                }
                Ok(Some(read))
            }
            Some((_, category)) if category != CategoryId::BARE => {
                Err(mistakes::no_arrow(&self.cursor))
            }
            _ => Ok(None),
        }
    }

    pub(super) fn right_category(&mut self) -> Result<(), Fault> {
        let start = self.cursor.at;
        let (name, category) = self.category()?.ok_or_else(|| mistakes::stray(&self.cursor))?;
        if &self.cursor.text[start..self.cursor.at] != "ε" || self.defined().has_epsilon() {
            let is_spelled = self.cursor.text[start..].starts_with(&*name);
            let end = if is_spelled { start + name.len() } else { self.cursor.at };
            let handle = self.symbol(false, &name, start..end);
            self.rhs.push(handle.with_category(category));
        }
        Ok(())
    }

    /// Takes a category that is no left side.
    pub(super) fn category(&mut self) -> Result<Option<(Cow<'t, str>, CategoryId)>, Fault> {
        categories::read(&mut self.cursor, self.builder.draft(), |cursor| match cursor.peek() {
            b'<' => cursor.escaped(1, '>').map(Some),
            _ => {
                Ok(Some(name(cursor, &self.defined)).filter(|name| !name.is_empty()).map(Cow::from))
            }
        })
    }
}
