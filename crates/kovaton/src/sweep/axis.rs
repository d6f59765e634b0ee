//! The values that keys take in a sweep.

use std::path::Path;

use kovaton_equation::Formula;
use kovaton_scenario::{Draft, Error, Sheet};
use serde::{Deserialize, Serialize};

/// The most cases of a sweep.
pub(super) const MAX_CASES: usize = 1_000_000;

/// Keys that change together: one for `--vary`, and a file's columns for `--cases`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Axis {
    pub(super) keys: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
    /// The names of a file's columns that are no keys, and their text in each row.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) labels: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) remarks: Vec<Vec<String>>,
}

impl Axis {
    /// Reads `KEY=A,B,C`, in which any item may be a range.
    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        let fail = |message: &str| Error::input(format!("--vary {text}: {message}"));
        let (key, list) = text
            .split_once('=')
            .ok_or_else(|| fail("expected KEY=VALUES, such as equation.mu=1e-5,1e-4"))?;
        let (mut depth, mut rows) = (0, Vec::new());
        // A comma inside brackets belongs to a formula or a list.
        let items = list.split(|c| {
            depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
            c == ',' && depth == 0
        });
        for item in items.map(str::trim) {
            match item.split_once(':') {
                _ if item.is_empty() => return Err(fail("a value is empty")),
                Some((from, _)) if Formula::constant(from).is_ok() => {
                    rows.extend(range(item).map_err(fail)?.map(|value| vec![value]))
                }
                _ => rows.push(vec![item.to_owned()]),
            }
            if rows.len() > MAX_CASES {
                return Err(fail("that is over the limit of a million cases"));
            }
        }
        Ok(Self {
            keys: vec![key.trim().to_owned()],
            rows,
            labels: Vec::new(),
            remarks: Vec::new(),
        })
    }

    pub(super) fn from_file(path: &Path, draft: &Draft) -> Result<Self, Error> {
        let Sheet { header, rows, labels, mut remarks, .. } = Sheet::read_for(path, draft)?;
        remarks.retain(|row| !row.is_empty());
        if rows.is_empty() {
            return Err(Error::input(format!(
                "{}: there are no cases below the header",
                path.display()
            )));
        }
        Ok(Self { keys: header, rows, labels, remarks })
    }
}

fn range(text: &str) -> Result<impl Iterator<Item = String>, &'static str> {
    const FORM: &str =
        "a range is FROM:TO:COUNT or FROM:TO:COUNT:log, with a whole COUNT from 2 to a million";
    let (from, to, count, log) = match text.split(':').map(str::trim).collect::<Vec<_>>()[..] {
        [from, to, count] | [from, to, count, "lin"] => (from, to, count, false),
        [from, to, count, "log"] => (from, to, count, true),
        _ => return Err(FORM),
    };
    let end = |text| Formula::constant(text).ok().filter(|end| end.is_finite()).ok_or(FORM);
    let (from, to) = (end(from)?, end(to)?);
    let last = count.parse().ok().filter(|count| (2..=MAX_CASES).contains(count)).ok_or(FORM)? - 1;
    if log && from * to <= 0.0 {
        return Err("the ends of a logarithmic range must have the same sign, and cannot be zero");
    }
    Ok((0..=last).map(move |k| {
        let share = k as f64 / last as f64;
        let value = if log {
            from * libm::pow(to / from, share)
        } else {
            (from * (last - k) as f64 + to * k as f64) / last as f64
        };
        // Inner values are rounded, so that 0.3 is not 0.30000000000000004. The ends are exact.
        let value = [(0, from), (last, to)]
            .into_iter()
            .find(|end| end.0 == k)
            .map_or(format!("{value:.12e}").parse().unwrap_or(value), |end| end.1);
        format!("{value:?}").trim_end_matches(".0").to_owned()
    }))
}
