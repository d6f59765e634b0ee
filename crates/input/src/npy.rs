//! Reads `u`, or `x` and `u`, from a NumPy array.

use std::io::ErrorKind;

use crate::error::excerpt;
use crate::npy_header::{MAGIC, NpyHeader};
use crate::regrid::Profile;

const CUT_SHORT: &str = "this .npy file is cut short";

pub(crate) fn read(mut bytes: &[u8]) -> Result<Profile, String> {
    let header = NpyHeader::read(&mut bytes).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => CUT_SHORT.into(),
        _ => error.to_string(),
    });
    let NpyHeader { dtype, by_columns, shape } = header?;
    let count = shape.iter().try_fold(1, |count: u64, &size| count.checked_mul(size));
    let (mut values, rest) = entries(bytes, &dtype, count.unwrap_or(u64::MAX))?;
    if rest.starts_with(MAGIC) {
        let advice = "save u alone, or np.column_stack((x, u))";
        return Err(format!("a second array follows the first in this file: {advice}"));
    } else if !rest.is_empty() {
        return Err(format!("this .npy file is damaged: {} bytes follow its array", rest.len()));
    }
    if let Some(index) = values.iter().position(|value| !value.is_finite()) {
        return Err(format!(
            "entry {index} of the array is {}, not a finite number",
            values[index]
        ));
    }
    let interleaved = match shape[..] {
        [_] | [_, 1] | [1, _] => return Ok(Profile { x: None, u: values }),
        [_, 2] => !by_columns,
        [2, _] => by_columns,
        _ => {
            return Err(format!(
                "the array has the shape {shape:?}: expected u as (n,), or x and u as (n, 2) or (2, n)"
            ));
        }
    };
    let column = |index: usize| values.iter().copied().skip(index).step_by(2).collect();
    Ok(if interleaved {
        Profile { x: Some(column(0)), u: column(1) }
    } else {
        Profile { u: values.split_off(values.len() / 2), x: Some(values) }
    })
}

/// The first `count` entries of `data`, and the bytes after them.
fn entries<'a>(data: &'a [u8], dtype: &str, count: u64) -> Result<(Vec<f64>, &'a [u8]), String> {
    let unknown =
        || format!("the array has the type {}: save it with .astype(float)", excerpt(dtype));
    let (order, kind) = dtype.split_at_checked(1).ok_or_else(unknown)?;
    macro_rules! read_as {
        ($number:ty) => {{
            let from_bytes = match order {
                ">" => <$number>::from_be_bytes,
                "<" => <$number>::from_le_bytes,
                "=" => <$number>::from_ne_bytes,
                "|" if size_of::<$number>() == 1 => <$number>::from_le_bytes,
                _ => return Err(unknown()),
            };
            let words =
                usize::try_from(count).ok().and_then(|count| data.as_chunks().0.get(..count));
            let words = words.ok_or(CUT_SHORT)?;
            (
                words.iter().map(|&word| from_bytes(word) as f64).collect(),
                &data[size_of_val(words)..],
            )
        }};
    }
    Ok(match kind {
        "f8" => read_as!(f64),
        "f4" => read_as!(f32),
        "i8" => read_as!(i64),
        "i4" => read_as!(i32),
        "i2" => read_as!(i16),
        "i1" => read_as!(i8),
        "u8" => read_as!(u64),
        "u4" => read_as!(u32),
        "u2" => read_as!(u16),
        "u1" => read_as!(u8),
        _ => return Err(unknown()),
    })
}
