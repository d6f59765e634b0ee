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

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) if number.is_nan() => formatter.write_str("nan"),
            Self::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
                write!(formatter, "{number}")
            }
            Self::Number(number) => write!(formatter, "{number:?}"),
            Self::Text(text) => toml::Value::from(text.as_str()).fmt(formatter),
            Self::Flag(flag) => flag.fmt(formatter),
            Self::List(items) => write!(
                formatter,
                "[{}]",
                items.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")
            ),
        }
    }
}
