//! Brackets, as users give them.

use std::ops::Range;
use std::sync::Arc;

use crate::input::nfc;

/// Some words that form a constituent. It matches the inner nodes of a tree, tags included.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bracket {
    pub(crate) span: Range<usize>,
    /// `None` for any label.
    pub(crate) labels: Option<Arc<Vec<String>>>,
    /// Whether it stands for the spans that cross its own.
    pub(crate) is_crossing: bool,
}

impl Bracket {
    /// Any constituent over the words at these positions, counted from zero.
    pub fn new(span: Range<usize>) -> Self {
        Self { span, labels: None, is_crossing: false }
    }

    /// A constituent with this label. Under a feature grammar `NP` matches any NP, and `NP[NUM=sg]` those
    /// whose own words give them that feature.
    pub fn labelled(label: &str, span: Range<usize>) -> Self {
        Self::any_of([label], span)
    }

    /// A constituent with one of these labels.
    pub fn any_of(labels: impl IntoIterator<Item: AsRef<str>>, span: Range<usize>) -> Self {
        let labels = labels.into_iter().map(|label| nfc(label.as_ref()).into_owned());
        Self { labels: Some(Arc::new(labels.collect())), ..Self::new(span) }
    }

    /// The same labels, over any words that *cross* these: that overlap them, with neither inside the
    /// other. Forbid it to keep a chunk or a name whole. It cannot be required.
    pub fn crossing(self) -> Self {
        Self { is_crossing: true, ..self }
    }
}
