//! Reads `u`, or `x` and `u`, from a NumPy array.

use npyz::{DType, Deserialize, NpyFile, Order};

use crate::regrid::Profile;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// The header of a plain array is far within these. The parser is slow on deep nesting.
const HEADER_BYTES: usize = 1024;
const HEADER_BRACKETS: usize = 4;

pub(crate) fn read(bytes: &[u8]) -> Result<Profile, String> {
    let data = check_header(bytes)?;
    let file =
        || NpyFile::new(bytes).map_err(|error| format!("this .npy file is damaged: {error}"));
    let (shape, order, dtype) =
        file().map(|file| (file.shape().to_vec(), file.order(), file.dtype()))?;
    let size = dtype.num_bytes().unwrap_or(0);
    let mut values = match dtype {
        DType::Plain(name) => match &name.to_string()[1..] {
            "f8" => values(file()?, |value: f64| value),
            "f4" => values(file()?, |value: f32| value.into()),
            "i8" => values(file()?, |value: i64| value as f64),
            "i4" => values(file()?, |value: i32| value.into()),
            "i2" => values(file()?, |value: i16| value.into()),
            "i1" => values(file()?, |value: i8| value.into()),
            "u8" => values(file()?, |value: u64| value as f64),
            "u4" => values(file()?, |value: u32| value.into()),
            "u2" => values(file()?, |value: u16| value.into()),
            "u1" => values(file()?, |value: u8| value.into()),
            _ => Err(format!("the array has the type {name}: save it with .astype(float)")),
        },
        _ => Err("the array has named fields: save a plain array of floats".into()),
    }?;
    match data.get(size * values.len()..).unwrap_or_default() {
    [] => {}
    rest if rest.starts_with(MAGIC) => return Err("a second array follows the first in this file: save u alone, or np.column_stack((x, u))".into()),
    rest => return Err(format!("this .npy file is damaged: {} bytes follow its array", rest.len())),
}
    if let Some(index) = values.iter().position(|value| !value.is_finite()) {
        return Err(format!(
            "entry {index} of the array is {}, not a finite number",
            values[index]
        ));
    }
    let interleaved = match shape[..] {
        [_] | [_, 1] | [1, _] => return Ok(Profile { x: None, u: values }),
        [_, 2] => order == Order::C,
        [2, _] => order == Order::Fortran,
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

/// Refuses a header that is too long, too nested, or claims more numbers than the file can hold.
/// Returns what follows it.
fn check_header(bytes: &[u8]) -> Result<&[u8], String> {
    let (length, rest) = match &bytes[MAGIC.len()..] {
        [1, _, a, b, rest @ ..] => (usize::from(u16::from_le_bytes([*a, *b])), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]) as usize, rest),
        _ => return Err("this .npy file is damaged, or of an unknown version".into()),
    };
    let header = rest.get(..length).filter(|_| length <= HEADER_BYTES).map(String::from_utf8_lossy);
    let header = header.filter(|header| header.matches(['(', '[', '{']).count() <= HEADER_BRACKETS);
    let header = header.ok_or("the header of this .npy file is not that of a plain array")?;
    let shape =
        header.split_once("shape").and_then(|parts| parts.1.split(')').next()).unwrap_or("");
    let sizes =
        shape.split(|c: char| !c.is_ascii_digit()).filter_map(|size| size.parse::<f64>().ok());
    if sizes.map(|size| size.max(1.0)).product::<f64>() > bytes.len() as f64 {
        return Err("this .npy file is cut short".into());
    }
    Ok(&rest[length..])
}

fn values<T: Deserialize>(
    file: NpyFile<&[u8]>,
    convert: impl Fn(T) -> f64,
) -> Result<Vec<f64>, String> {
    let reader = file.data::<T>().map_err(|error| error.to_string())?;
    reader
        .map(|value| value.map(&convert).map_err(|_| "this .npy file is cut short".to_owned()))
        .collect()
}
