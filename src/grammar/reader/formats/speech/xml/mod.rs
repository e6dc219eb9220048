//! The elements of a file in SRGS's XML form.

mod markup;

use std::ops::Range;

use roxmltree::{NS_XML_URI, Node as Element};

pub(super) use markup::expansion;

use super::document::{Document, Name};
use super::expansion::checked_name;
use super::header::Form;
use super::node::{Alternative, Node, Reference, Repeat, check_depth};
use crate::grammar::reader::formats::{foreign, weight};
use crate::grammar::reader::source::Fault;
use crate::input::excerpt;

const NAMESPACE: &str = "http://www.w3.org/2001/06/grammar";

pub(super) fn read(text: &str) -> Result<Document, Fault> {
    // XML forbids blanks before its declaration, but a string in a program often has them.
    let offset = text.len() - text.trim_start().len();
    let xml = markup::parse(text, offset)?;
    let root = xml.root_element();
    let (document, namespace) = (Document::new(Form::Xml), root.tag_name().namespace());
    let mut reader = Reader { document, namespace, offset, items: Vec::new() };
    reader.grammar(root)?;
    Ok(reader.document)
}

struct Reader<'x> {
    document: Document,
    /// SRGS's, or none if the file leaves it out.
    namespace: Option<&'x str>,
    /// Where the XML begins in the text.
    offset: usize,
    /// The items of all the sequences that are open.
    items: Vec<Node>,
}

impl Reader<'_> {
    fn span(&self, element: Element<'_, '_>) -> Range<usize> {
        let Range { start, end } = element.range();
        self.offset + start..self.offset + end.max(start)
    }

    /// An element's name, unless it belongs to some vendor's extension.
    fn name<'a>(&self, element: Element<'a, '_>) -> Option<&'a str> {
        let name = element.tag_name();
        (name.namespace() == self.namespace).then(|| name.name())
    }

    /// The values of these attributes. Any other without a namespace may be a misspelt one.
    fn attributes<'a, const N: usize>(
        &mut self,
        element: Element<'a, '_>,
        names: [&str; N],
    ) -> [Option<&'a str>; N] {
        let mut values = [None; N];
        for attribute in element.attributes().filter(|it| it.namespace().is_none()) {
            match names.iter().position(|name| *name == attribute.name()) {
                Some(index) => values[index] = Some(attribute.value().trim()),
                None => self.document.warnings.push(Fault::syntax(
                    self.span(element),
                    format!("the attribute `{}` is ignored", excerpt(attribute.name())),
                    format!("SRGS does not give it to `<{}>`", element.tag_name().name()),
                )),
            }
        }
        values
    }

    fn grammar(&mut self, grammar: Element<'_, '_>) -> Result<(), Fault> {
        let (span, name) = (self.span(grammar), grammar.tag_name().name());
        if name != "grammar" || self.namespace.is_some_and(|given| given != NAMESPACE) {
            return Err(Fault::new(span, foreign::other_xml(name, self.namespace, NAMESPACE)));
        }
        let [version, mode, root, _] =
            self.attributes(grammar, ["version", "mode", "root", "tag-format"]);
        if let Some(other) = version.filter(|version| *version != "1.0") {
            let message = format!("the grammar's version is `{}`, not 1.0", excerpt(other));
            return Err(Fault::syntax(span, message, r#"write `version="1.0"`"#));
        }
        self.document.set_mode(mode.unwrap_or("voice"), span.clone())?;
        self.document.root = root.map(|root| Name::new(root, span));
        self.document.base = grammar.attribute((NS_XML_URI, "base")).map(String::from);
        for child in grammar.children().filter(is_content) {
            match self.name(child) {
                Some("rule") => self.rule(child)?,
                Some("meta") if child.attribute("name") == Some("base") => {
                    let content = child.attribute("content").map(String::from);
                    self.document.base = self.document.base.take().or(content);
                }
                Some("meta" | "metadata" | "lexicon" | "tag") => {}
                None if child.is_element() => {}
                _ => return Err(self.misplaced(child, "words and items stand in a `<rule>`")),
            }
        }
        Ok(())
    }

    fn rule(&mut self, rule: Element<'_, '_>) -> Result<(), Fault> {
        let (span, [id, scope]) = (self.span(rule), self.attributes(rule, ["id", "scope"]));
        let Some(id) = id else {
            return Err(Fault::syntax(span, "the rule has no name", r#"add `id="name"`"#));
        };
        if let Some(other) = scope.filter(|scope| !["public", "private"].contains(scope)) {
            let message = format!("`{}` is not a scope", excerpt(other));
            return Err(Fault::syntax(span, message, "write `public` or `private`"));
        }
        if rule.children().filter(is_content).all(|child| self.name(child) == Some("example")) {
            return Err(Fault::syntax(span, "the rule is empty", "write `<item/>` for nothing"));
        }
        let (name, body) = (checked_name(id, span.clone())?, self.sequence(rule, 0)?);
        self.document.define(name, scope == Some("public"), body, span)
    }

    fn sequence(&mut self, parent: Element<'_, '_>, depth: usize) -> Result<Node, Fault> {
        let first = self.items.len();
        for child in parent.children() {
            if child.is_text() {
                self.tokens(child.text().unwrap_or_default(), &self.span(child))?;
            } else if child.is_element() && self.name(child) != Some("example") {
                let item = self.expansion(child, depth + 1)?;
                self.items.push(item);
            }
        }
        Ok(match self.items.len() - first {
            1 => self.items.swap_remove(first),
            _ => Node::sequence(self.items.drain(first..).collect()),
        })
    }

    fn tokens(&mut self, text: &str, span: &Range<usize>) -> Result<(), Fault> {
        let mut is_quoted = true;
        for piece in text.split('"') {
            is_quoted = !is_quoted;
            if is_quoted {
                self.items.push(self.document.phrase(piece, span)?);
                continue;
            }
            for word in piece.split_whitespace() {
                self.items.push(self.document.word(word, span)?);
            }
        }
        let help = "end the token with `\"`, or put a word with a quote in `<token>`";
        if is_quoted { Err(Fault::syntax(span.clone(), "unclosed quote", help)) } else { Ok(()) }
    }

    fn expansion(&mut self, element: Element<'_, '_>, depth: usize) -> Result<Node, Fault> {
        let span = self.span(element);
        check_depth(depth, &span)?;
        match self.name(element) {
            // A weight means something only among alternatives.
            Some("item") => Ok(self.item(element, depth)?.node),
            Some("one-of") => self.one_of(element, depth),
            Some("ruleref") => self.reference(element),
            Some("token") => self.document.phrase(&self.text(element)?, &span),
            Some("tag") => Ok(Node::Tag(self.text(element)?.into())),
            Some(_) => Err(self.misplaced(
                element,
                "a rule holds words, `<item>`, `<one-of>`, `<ruleref>`, `<token>` and `<tag>`",
            )),
            // To skip its content, or only its tags, would each lose sentences that may be meant.
            None => {
                let name = excerpt(element.tag_name().name());
                let message = format!("`<{name}>` is not SRGS's, so its content is optional");
                let help = "write what it means with `<item>` and `<one-of>`";
                self.document.warnings.push(Fault::syntax(span, message, help));
                Ok(self.sequence(element, depth)?.repeated(Repeat::new(0, Some(1))))
            }
        }
    }

    fn item(&mut self, item: Element<'_, '_>, depth: usize) -> Result<Alternative, Fault> {
        let span = self.span(item);
        let [given, bounds, chance] = self.attributes(item, ["weight", "repeat", "repeat-prob"]);
        let weight = given.map(|given| weight(given, &span)).transpose()?;
        let repeat = bounds.map(|it| Repeat::read(it, chance, span.clone())).transpose()?;
        let node = repeat.into_iter().fold(self.sequence(item, depth)?, Node::repeated);
        Ok(Alternative { weight, node, span })
    }

    fn one_of(&mut self, one_of: Element<'_, '_>, depth: usize) -> Result<Node, Fault> {
        const HELP: &str = "put each alternative in an `<item>`";
        let ([], mut alternatives) = (self.attributes(one_of, []), Vec::new());
        for child in one_of.children().filter(is_content) {
            if self.name(child) != Some("item") {
                return Err(self.misplaced(child, HELP));
            }
            alternatives.push(self.item(child, depth)?);
        }
        if alternatives.is_empty() {
            return Err(Fault::syntax(self.span(one_of), "the `<one-of>` is empty", HELP));
        }
        Ok(Node::choice(alternatives))
    }

    fn reference(&mut self, element: Element<'_, '_>) -> Result<Node, Fault> {
        if let Some(child) = element.children().find(is_content) {
            return Err(self.misplaced(child, "a `<ruleref/>` has no content"));
        }
        let span = self.span(element);
        match self.attributes(element, ["uri", "special", "type"]) {
            [Some(uri), None, media_type] => {
                let reference = Reference::Uri(Name::new(uri, span), media_type.map(Box::from));
                Ok(Node::Reference(Box::new(reference)))
            }
            [None, Some(name), _] => self.document.special(name).ok_or_else(|| {
                let message = format!("`{}` is not a special rule", excerpt(name));
                Fault::syntax(span, message, "they are `NULL`, `VOID` and `GARBAGE`")
            }),
            _ => Err(Fault::syntax(
                span,
                "a `<ruleref>` has either `uri` or `special`",
                r##"write `<ruleref uri="#name"/>`"##,
            )),
        }
    }

    /// The content of an element that can hold no other.
    fn text(&self, element: Element<'_, '_>) -> Result<String, Fault> {
        if let Some(child) = element.first_element_child() {
            return Err(self.misplaced(child, "a token or a tag holds only text"));
        }
        Ok(element.children().filter(Element::is_text).filter_map(|it| it.text()).collect())
    }

    fn misplaced(&self, child: Element<'_, '_>, help: &str) -> Fault {
        let what = match child.text().filter(|_| child.is_text()) {
            Some(text) => format!("the text `{}`", excerpt(text.trim())),
            None => format!("`<{}>`", excerpt(child.tag_name().name())),
        };
        Fault::syntax(self.span(child), format!("{what} cannot stand here"), help)
    }
}

/// Whether it is neither a comment nor white space.
fn is_content(child: &Element<'_, '_>) -> bool {
    child.is_element() || child.is_text() && child.text().is_some_and(|it| !it.trim().is_empty())
}
