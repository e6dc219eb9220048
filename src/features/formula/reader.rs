//! Reading a formula, with the operators and precedences of NLTK's `LogicParser`.

use std::ops::Range;

use super::operator::Operator::{self, *};
use super::operator::bound;
use crate::features::cell::{Cell, Tag};
use crate::features::names::Names;
use crate::features::scanner::{Flaw, Scanner, alphanumeric_or};
use crate::input::excerpt;

/// How deep a formula may be written. It is NLTK's limit, and keeps this reader's recursion shallow.
const DEEPEST: usize = 200;

/// The category that a formula stands in.
pub(in crate::features) trait Scope {
    fn names(&mut self) -> &mut Names;
    fn variable(&mut self, name: &str) -> Cell;
    fn add(&mut self, formula: &[Cell]) -> Cell;
}

/// Takes `<…>`.
pub(in crate::features) fn read(
    text: &mut Scanner<'_>,
    scope: &mut impl Scope,
) -> Result<Cell, Box<Flaw>> {
    let start = text.at;
    text.at += 1;
    if let Some([function, argument]) = short_application(text) {
        let formula = [Apply.cell(), scope.variable(function), scope.variable(argument)];
        return Ok(scope.add(&formula));
    }
    let (cells, binders) = (Vec::with_capacity(16), Vec::new());
    let mut reader = Reader { text: *text, token: "", start, scope, cells, binders, depth: 0 };
    reader.advance();
    reader.formula(ANYWHERE)?;
    *text = reader.text;
    if reader.token != ">" {
        return Err(reader.unexpected("an operator or `>`"));
    } else if reader.cells.len() > Cell::MOST {
        return Err(Flaw::new(start..start + 1, "this formula is too long", "shorten it"));
    }
    Ok(reader.scope.add(&reader.cells))
}

/// Takes `app(?f,?x)>`, which NLTK reads as `?f(?x)>` in just this form.
fn short_application<'t>(text: &mut Scanner<'t>) -> Option<[&'t str; 2]> {
    let variable = |text: &mut Scanner<'t>| {
        let start = text.at;
        let is_found = text.eat("?") && !text.take_while(|c| c.is_ascii_lowercase()).is_empty();
        is_found.then(|| &text.text[start..text.at])
    };
    let mut after = *text;
    let function = after.eat("app(").then(|| variable(&mut after))??;
    after.eat_after_blanks(",").then(|| after.skip_blanks())?;
    let argument = variable(&mut after).filter(|_| after.eat(")>"))?;
    *text = after;
    Some([function, argument])
}

/// An operand takes only the operators that bind tighter than its own, which have smaller numbers.
fn looseness(operator: Operator) -> u8 {
    match operator {
        Lambda => 1,
        Not => 2,
        Apply => 3,
        Equals => 4,
        Exists | All | Iota => 5,
        And => 6,
        Or => 7,
        Implies => 8,
        Iff => 9,
    }
}

const ANYWHERE: u8 = 10;

fn operator(token: &str) -> Option<Operator> {
    Some(match token {
        "\\" => Lambda,
        "-" | "!" | "not" => Not,
        "(" => Apply,
        "=" | "==" | "!=" => Equals,
        "exists" | "exist" | "some" => Exists,
        "all" | "forall" => All,
        "iota" => Iota,
        "&" | "^" | "and" => And,
        "|" | "or" => Or,
        "->" | "=>" | "implies" => Implies,
        "<->" | "<=>" | "iff" => Iff,
        _ => return None,
    })
}

/// Whether logic takes a name for a variable: one letter, and any digits.
fn is_variable(name: &str) -> bool {
    let mut bytes = name.bytes();
    bytes.next().is_some_and(|first| first.is_ascii_alphabetic())
        && bytes.all(|b| b.is_ascii_digit())
}

struct Reader<'t, 's, S> {
    /// Just after the token.
    text: Scanner<'t>,
    /// Empty at the end of the line.
    token: &'t str,
    /// Where the `<` is.
    start: usize,
    scope: &'s mut S,
    cells: Vec<Cell>,
    binders: Vec<&'t str>,
    depth: usize,
}

impl<S: Scope> Reader<'_, '_, S> {
    fn advance(&mut self) {
        self.text.skip_blanks();
        let (start, text) = (self.text.at, &mut self.text);
        text.take_while(is_name_character);
        // A `<` that begins no arrow is part of a name.
        while text.peek() == b'<' && symbol_length(text.rest()) == 0 {
            text.at += 1;
            text.take_while(is_name_character);
        }
        if text.at == start {
            text.at += symbol_length(text.rest());
        }
        self.token = &text.text[start..text.at];
    }

    fn eat(&mut self, expected: &str) -> bool {
        let is_found = self.token == expected;
        is_found.then(|| self.advance()).is_some()
    }

    fn at_name(&self) -> bool {
        operator(self.token).is_none() && !["", ">", ")", ",", "."].contains(&self.token)
    }

    fn formula(&mut self, context: u8) -> Result<(), Box<Flaw>> {
        self.depth += 1;
        // They wait, since each belongs before all that has been read.
        let (start, mut operators) = (self.cells.len(), Vec::new());
        let is_name = self.at_name();
        self.operand()?;
        while let Some(operator @ (Apply | Equals | And | Or | Implies | Iff)) =
            operator(self.token)
        {
            // A name keeps its arguments even after a lambda.
            let is_tight = is_name && operators.is_empty() || context == looseness(Apply);
            if looseness(operator) >= context && !(operator == Apply && is_tight) {
                break;
            }
            let is_negated = self.token == "!=";
            loop {
                self.advance();
                self.formula(looseness(operator))?;
                operators.push(operator.cell());
                if operator != Apply || self.token != "," {
                    break;
                }
            }
            if operator == Apply && !self.eat(")") {
                return Err(self.unexpected("`,` or `)`"));
            }
            operators.extend(is_negated.then_some(Not.cell()));
        }
        if !operators.is_empty() {
            self.cells.splice(start..start, operators.into_iter().rev());
        }
        self.depth -= 1;
        Ok(())
    }

    fn operand(&mut self) -> Result<(), Box<Flaw>> {
        if self.depth + self.binders.len() > DEEPEST {
            let message = format!("the formula is nested more than {DEEPEST} deep");
            return Err(Flaw::new(self.span(), message, "build so deep a formula with rules"));
        }
        match operator(self.token) {
            Some(Not) => {
                self.advance();
                self.cells.push(Not.cell());
                self.formula(looseness(Not))
            }
            Some(Apply) => {
                self.advance();
                self.formula(ANYWHERE)?;
                if self.eat(")") { Ok(()) } else { Err(self.unexpected("an operator or `)`")) }
            }
            Some(binder) if binder.binds() => self.binding(binder),
            _ if self.at_name() && !self.token.starts_with('[') => {
                let name = self.token;
                self.cells.push(match self.binders.iter().rev().position(|&own| own == name) {
                    Some(index) => bound(index),
                    None if is_variable(name) || name.starts_with(['?', '@']) => {
                        self.scope.variable(name)
                    }
                    None => Cell::named(Tag::Text, self.scope.names().add(name)),
                });
                self.advance();
                Ok(())
            }
            _ => Err(self.unexpected("an expression")),
        }
    }

    fn binding(&mut self, binder: Operator) -> Result<(), Box<Flaw>> {
        let outer = self.binders.len();
        self.advance();
        while self.at_name() || self.binders.len() == outer {
            if !is_variable(self.token) {
                let mut flaw = self.unexpected("a variable");
                flaw.help =
                    "a variable is one letter and any digits, as in `\\x.` or `all x2.`".into();
                return Err(flaw);
            }
            let hint = Cell::named(Tag::Hint, self.scope.names().add(self.token));
            self.cells.extend([binder.cell(), hint]);
            self.binders.push(self.token);
            self.advance();
        }
        self.eat(".");
        self.formula(looseness(binder))?;
        self.binders.truncate(outer);
        Ok(())
    }

    fn span(&self) -> Range<usize> {
        self.text.at - self.token.len()..self.text.at
    }

    fn unexpected(&self, expected: &str) -> Box<Flaw> {
        let help = match self.token {
            "" => {
                return Flaw::new(
                    self.start..self.start + 1,
                    "unclosed `<`",
                    "end the formula with `>`",
                );
            }
            token if token.starts_with('[') => {
                "DRT's boxes are read only by `parsewood.nltk.load_parser`, with `logic_parser=DrtParser()`"
            }
            _ if self.text.text[self.start..self.text.at]
                .contains(['λ', '∀', '∃', '→', '∧', '∨', '¬']) =>
            {
                "write `\\` for λ, `all` for ∀, `exists` for ∃, and `->`, `&`, `|` and `-` for →, ∧, ∨ and ¬"
            }
            token if token.starts_with(']') => "end the formula with `>`",
            token if operator(token).is_some_and(|it| it == Equals || it.is_connective()) => {
                "an argument with such an operator needs parentheses of its own, as in `f((a & b))`"
            }
            _ => "a formula looks like `<\\x.(dog(x) & see(x,?y))>`",
        };
        let message =
            format!("expected {expected} in the formula, but found `{}`", excerpt(self.token));
        Flaw::new(self.span(), message, help)
    }
}

/// The length of the token that a text begins with, if that is one which needs no space round it.
#[inline]
fn symbol_length(text: &str) -> usize {
    match text.as_bytes() {
        [b'<', b'-' | b'=', b'>', ..] => 3,
        [b'-' | b'=', b'>', ..] | [b'=' | b'!', b'=', ..] => 2,
        [
            b'(' | b')' | b',' | b'.' | b'\\' | b'&' | b'^' | b'|' | b'-' | b'!' | b'=' | b'>',
            ..,
        ] => 1,
        _ => 0,
    }
}

#[inline]
fn is_name_character(character: char) -> bool {
    const ASCII: &[bool] = &alphanumeric_or(b"\"#$%'*+/:;?@[]_`{}~");
    ASCII.get(character as usize).copied().unwrap_or_else(|| !character.is_whitespace())
}
