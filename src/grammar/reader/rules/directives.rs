//! `%start` and `%features`.

use std::borrow::Cow;

use super::Reader;
use crate::grammar::categories::CategoryId;
use crate::grammar::reader::printed::Printed;
use crate::grammar::reader::source::{Fault, first_line};
use crate::grammar::reader::{categories, mistakes};

impl Reader<'_> {
    pub(super) fn directive(&mut self) -> Result<(), Fault> {
        let whole = self.cursor.at..self.cursor.at + first_line(self.cursor.rest()).len();
        self.cursor.at += 1;
        self.cursor.skip_blanks();
        let directive = self.cursor.plain_name();
        self.cursor.skip_blanks();
        if directive == "features" && self.cursor.at_line_end() {
            self.wants_features = !self.has_features;
            return Ok(());
        } else if directive != "start" {
            let help = "they are `%start Name` and `%features`, and a comment begins with `#`";
            return Err(Fault::syntax(whole, "unknown directive", help));
        }
        let (start, printed) = (self.cursor.at, self.take_printed(Printed::name));
        let bare = |name| (name, CategoryId::BARE);
        let category = match self.cursor.peek() {
            _ if printed.is_some() => printed.map(Cow::from).map(bare),
            b'#' => None,
            _ if self.has_features => self.category()?,
            b'<' => Some(bare(self.cursor.escaped(1, '>')?)),
            _ => Some(self.name()).filter(|name| !name.is_empty()).map(Cow::from).map(bare),
        };
        let span = start..self.cursor.at;
        if self.cursor.peek() == b'[' && !self.has_features {
            return Err(mistakes::features(span));
        }
        self.cursor.skip_blanks();
        match category {
            Some((name, category)) if self.cursor.at_line_end() => {
                self.start = Some((name, category, span))
            }
            _ => return Err(Fault::syntax(whole, "`%start` takes one name", "write `%start S`")),
        }
        Ok(())
    }

    /// Gives the builder the start of the last `%start`, or else that of NLTK's header.
    pub(super) fn set_start(&mut self) {
        let in_header = self.header().map(|header| (header.start, header.span.clone()));
        let in_header = in_header.map(|(start, span)| {
            let category =
                self.has_features.then(|| categories::read_category(start, self.builder.draft()));
            let (name, category) = category.flatten().unwrap_or((start.into(), CategoryId::BARE));
            (name, category, span)
        });
        if let Some((name, category, span)) = self.start.take().or(in_header) {
            self.commented = None;
            let start = self.symbol(false, &name, span);
            self.builder.start(start.with_category(category));
        }
    }
}
