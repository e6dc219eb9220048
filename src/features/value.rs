//! A value, as users see it.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::cell::{Cell, Shape, Tag};
use super::names::{Name, Names};
use super::reader::Reader;
use super::scanner::{Flaw, Scanner};
use super::writer::{Style, Writer, text_of};
use crate::error::{Error, Mistake};

/// Stored values with their names.
pub(crate) struct Graph {
    pub names: Arc<Names>,
    pub cells: Vec<Cell>,
}

/// A category, or the value of one of its features. Clones share their data.
///
/// It prints in the notation of grammar files, and is read from it. Values are equal if they print alike.
///
/// ```
/// use parsewood::features::{Kind, Value};
///
/// let category: Value = "NP[AGR=[NUM=sg, PER=3], +DEF]/PP".parse()?;
/// assert_eq!(category.name(), Some("NP"));
/// assert_eq!(category.get("DEF"), Some(true.into()));
/// assert_eq!(category.get("AGR").unwrap().get("PER").unwrap().kind(), Kind::Integer(3));
/// assert_eq!(category.slash().unwrap().name(), Some("PP"));
/// # Ok::<(), parsewood::Error>(())
/// ```
#[derive(Clone)]
pub struct Value {
    graph: Arc<Graph>,
    cell: Cell,
}

/// What a [`Value`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind<'v> {
    /// `sg`, or `'any text'`.
    Text(&'v str),
    /// `3`.
    Integer(i64),
    /// `True` or `False`, as in `+FIN` and `-FIN`.
    Boolean(bool),
    /// `None`.
    None,
    /// A variable that nothing has bound, with its `?`. Within one tree, each has a name of its own.
    Variable(&'v str),
    /// `<…>`, as NLTK prints it, without the angle brackets.
    Formula(String),
    /// `NP[NUM=sg]/PP`, which has [`features`](Value::features), and may have a name and a slash.
    Structure,
    /// `[a, b]`. This and those below have [`items`](Value::items).
    List,
    /// `(a, b)`.
    Tuple,
    /// `{a, b}`.
    Set,
    /// `(?x + b)`, while it has a variable. Without one it is a tuple.
    Concatenation,
    /// `{?x + b}`, while it has a variable. Without one it is a set.
    Union,
}

impl Value {
    pub(crate) fn new(graph: Arc<Graph>, cell: Cell) -> Self {
        Self { graph, cell }
    }

    /// What it is, with its contents if it has no parts.
    pub fn kind(&self) -> Kind<'_> {
        let Graph { names, cells } = &*self.graph;
        let text = || text_of(self.cell, cells, names);
        match self.cell.node(cells) {
            None if self.cell.is(Tag::Text) => Kind::Text(text()),
            None if self.cell.is(Tag::Integer) => Kind::Integer(text().parse().unwrap_or_default()),
            None if self.cell == Cell::TRUE => Kind::Boolean(true),
            None if self.cell == Cell::FALSE => Kind::Boolean(false),
            None => Kind::None,
            Some((Shape::Variable, _)) => Kind::Variable(text()),
            Some((Shape::Formula, all)) => {
                Kind::Formula(self.writer(Style::Label).formula(&cells[all]))
            }
            Some((Shape::Structure, _)) => Kind::Structure,
            Some((Shape::List, _)) => Kind::List,
            Some((Shape::Tuple, _)) => Kind::Tuple,
            Some((Shape::Set, _)) => Kind::Set,
            Some((Shape::Concatenation, _)) => Kind::Concatenation,
            Some((Shape::Union, _)) => Kind::Union,
        }
    }

    /// What stands before a structure's brackets: the `NP` of `NP[NUM=sg]`, or a variable's name.
    pub fn name(&self) -> Option<&str> {
        let Graph { names, cells } = &*self.graph;
        Some(text_of(self.cell.get(cells, Name::TYPE)?, cells, names))
    }

    /// What stands after a structure's slash: the `NP` of `S/NP`.
    pub fn slash(&self) -> Option<Self> {
        Some(self.part(self.cell.get(&self.graph.cells, Name::SLASH)?))
    }

    /// The value of a structure's feature. As in NLTK, its name is also the feature `*type*`, and its
    /// slash `*slash*`.
    pub fn get(&self, feature: &str) -> Option<Self> {
        Some(self.part(self.cell.get(&self.graph.cells, self.graph.names.get(feature)?)?))
    }

    /// A structure's features, without those two, in the order of their names.
    pub fn features(&self) -> impl Iterator<Item = (&str, Self)> {
        let own = self.cell.features(&self.graph.cells).filter(|&(name, _)| name > Name::SLASH);
        let mut features: Vec<_> =
            own.map(|(name, cell)| (&self.graph.names[name], cell)).collect();
        features.sort_unstable();
        features.into_iter().map(|(name, cell)| (name, self.part(cell)))
    }

    /// The items of a list, tuple, set, concatenation or union.
    pub fn items(&self) -> impl Iterator<Item = Self> {
        let node = self.cell.node(&self.graph.cells);
        let contents = node.filter(|(shape, _)| (Shape::List..Shape::Formula).contains(shape));
        self.graph.cells[contents.map_or(0..0, |(_, all)| all)].iter().map(|&item| self.part(item))
    }

    /// A number that tells a structure or a list from the others in its category. Two features that
    /// share one give the same number. A structure can even hold itself, so a walk must keep these.
    pub fn identity(&self) -> Option<usize> {
        let node = self.cell.node(&self.graph.cells);
        node.filter(|(shape, _)| matches!(shape, Shape::Structure | Shape::List))
            .map(|_| self.cell.number())
    }

    /// A category as a tree shows it.
    pub(crate) fn label(&self) -> String {
        self.writer(Style::Label).category(self.cell, self.name().unwrap_or_default())
    }

    /// A category as a picture shows it.
    pub(crate) fn lines(&self) -> Vec<String> {
        self.writer(Style::Label).lines(self.cell, self.name().unwrap_or_default())
    }

    fn writer(&self, style: Style) -> Writer<'_> {
        Writer::new(&self.graph.cells, &self.graph.names, style)
    }

    fn part(&self, cell: Cell) -> Self {
        Self { graph: self.graph.clone(), cell }
    }

    fn atom(make: impl FnOnce(&mut Names) -> Cell) -> Self {
        let mut names = Names::default();
        let cell = make(&mut names);
        Self::new(Arc::new(Graph { names: names.into(), cells: Vec::new() }), cell)
    }
}

impl From<&str> for Value {
    /// The text itself. To read the notation, use `parse`.
    fn from(text: &str) -> Self {
        Self::atom(|names| Cell::named(Tag::Text, names.add(text)))
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::atom(|names| Cell::named(Tag::Integer, names.add(&number.to_string())))
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::atom(|_| if truth { Cell::TRUE } else { Cell::FALSE })
    }
}

impl FromStr for Value {
    type Err = Error;

    /// Reads what could stand after a feature's `=`. So `NP` is text, and `NP[]` is a structure.
    fn from_str(text: &str) -> Result<Self, Error> {
        let (mut reader, mut scanner) = (Reader::default(), Scanner::new(text));
        let read = reader.value(&mut scanner).and_then(|value| match scanner.rest().trim() {
            "" => Ok(value),
            _ => Err(Flaw::new(scanner.here(), "the value ends here", "put other text in quotes")),
        });
        let root = read.map_err(|flaw| Mistake::Notation {
            text: text.into(),
            column: text[..flaw.span.start].chars().count() + 1,
            cause: format!("{}; {}", flaw.message, flaw.help),
        })?;
        let cells = reader.heap.stored(&[root]);
        let cell = cells[0];
        Ok(Self::new(Arc::new(Graph { names: reader.names.into(), cells }), cell))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.writer(Style::Source).value(self.cell))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

impl Eq for Value {}
