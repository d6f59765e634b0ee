//! A value of a scenario, as written.

use std::fmt;

use toml::de::DeValue;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Text(String),
    Flag(bool),
    List(Vec<Value>),
}

impl Value {
    /// The value after the `=` of an override. Anything that is not TOML, such as 2/pi, is text.
    pub(super) fn of_override(text: &str) -> Option<Self> {
        let text = Some(text.trim()).filter(|text| !text.is_empty())?;
        let value = DeValue::parse(text).ok().and_then(|value| convert(value.get_ref()).ok());
        Some(value.unwrap_or_else(|| Self::Text(text.into())))
    }
}

pub(crate) fn convert(value: &DeValue) -> Result<Value, &'static str> {
    const TOO_LARGE: &str = "so large a number";
    Ok(match value {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(number) => Value::Number(
            i128::from_str_radix(number.as_str(), number.radix()).or(Err(TOO_LARGE))? as f64,
        ),
        DeValue::Float(number) => Value::Number(number.as_str().parse().or(Err(TOO_LARGE))?),
        DeValue::Boolean(flag) => Value::Flag(*flag),
        DeValue::Array(items) => {
            Value::List(items.iter().map(|item| convert(item.get_ref())).collect::<Result<_, _>>()?)
        }
        DeValue::Datetime(_) => return Err("a date"),
        DeValue::Table(_) => return Err("a table"),
    })
}

/// The plain form goes into fingerprints, and so never changes. The alternate form, `{:#}`, is for
/// files, and reads back as the same value.
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let for_file = formatter.alternate();
        // Reading a file makes unusual spaces plain.
        let odd = |c: char| (!c.is_ascii() && c.is_whitespace()) || "\u{feff}\u{200b}".contains(c);
        let escaped = |c: char| match odd(c) || c.is_control() || "\"\\".contains(c) {
            true => format!("\\U{:08x}", u32::from(c)),
            false => c.into(),
        };
        match self {
            Self::Number(zero @ 0.0) if for_file && zero.is_sign_negative() => {
                "-0.0".fmt(formatter)
            }
            Self::Text(text) if for_file && text.contains(odd) => {
                write!(formatter, "\"{}\"", text.chars().map(escaped).collect::<String>())
            }
            Self::Number(number) if number.is_nan() => formatter.write_str("nan"),
            Self::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
                write!(formatter, "{number}")
            }
            Self::Number(number) => write!(formatter, "{number:?}"),
            Self::Text(text) => toml::Value::from(text.as_str()).fmt(formatter),
            Self::Flag(flag) => flag.fmt(formatter),
            Self::List(items) => {
                let spelt =
                    |item: &Self| if for_file { format!("{item:#}") } else { item.to_string() };
                write!(formatter, "[{}]", items.iter().map(spelt).collect::<Vec<_>>().join(", "))
            }
        }
    }
}
