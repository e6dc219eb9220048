//! Writing JSON without serde, which the library does not depend on.

use std::fmt;

use super::escape::JsonString;

/// A JSON value, already written on one line. Nesting copies text, so keep records shallow.
///
/// Build one with `object!` and [`Json::array`], or convert a string, number, bool or option.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Json(String);

/// A [`Json`] object: `object! { "name": name, "span": Json::array([start, end]) }`.
macro_rules! object {
    ($($key:literal: $value:expr),* $(,)?) => {
        $crate::support::json::Json::object([$(($key, $crate::support::json::Json::from($value))),*])
    };
}
pub(crate) use object;

impl Json {
    pub fn array(items: impl IntoIterator<Item: Into<Json>>) -> Self {
        Self::list('[', items.into_iter().map(|item| item.into().0), ']')
    }

    pub fn object(fields: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Json>)>) -> Self {
        let fields = fields.into_iter();
        let fields =
            fields.map(|(key, value)| format!("{}:{}", JsonString(key.as_ref()), value.into()));
        Self::list('{', fields, '}')
    }

    fn list(open: char, items: impl Iterator<Item = String>, close: char) -> Self {
        let mut text = String::from(open);
        for (position, item) in items.enumerate() {
            text.extend((position > 0).then_some(','));
            text.push_str(&item);
        }
        text.push(close);
        Self(text)
    }
}

impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<&str> for Json {
    fn from(text: &str) -> Self {
        Self(JsonString(text).to_string())
    }
}

impl From<&String> for Json {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Json {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

/// JSON has no infinity and no NaN, so they become `null`.
impl From<f64> for Json {
    fn from(number: f64) -> Self {
        number.is_finite().then(|| Self(format!("{number:?}"))).into()
    }
}

impl<T: Into<Json>> From<Option<T>> for Json {
    fn from(value: Option<T>) -> Self {
        value.map_or_else(|| Self("null".into()), Into::into)
    }
}

macro_rules! written_as_displayed {
    ($($type:ty),*) => {$(
        impl From<$type> for Json {
            fn from(value: $type) -> Self {
                Self(value.to_string())
            }
        }
    )*};
}
written_as_displayed!(bool, i32, u32, u64, usize);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_reads_back() {
        let record = object! {
            "text": "a\"b",
            "numbers": Json::array([1e-300, 2.0, f64::NEG_INFINITY]),
            "inner": object! { "missing": None::<bool>, "count": 3usize },
        };
        let expected = serde_json::json!({
            "text": "a\"b", "numbers": [1e-300, 2.0, null], "inner": {"missing": null, "count": 3}
        });
        assert_eq!(serde_json::from_str::<serde_json::Value>(&record.0).unwrap(), expected);
    }
}
