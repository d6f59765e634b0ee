//! The header of a `.npy` file: one line that is a Python dictionary with three keys.

use std::io::{self, Read, Write};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";
/// The header of a plain array is far shorter, even if it is padded to a page of memory.
const LONGEST: usize = 1 << 17;
/// NumPy pads it, so that the data start at a multiple of this.
const ALIGNMENT: usize = 64;

/// What a `.npy` file says of its array.
#[derive(Debug, PartialEq)]
pub struct NpyHeader {
    /// The type of its entries, such as `<f8`.
    pub dtype: String,
    /// Whether the first index changes fastest.
    pub by_columns: bool,
    /// The length along each axis.
    pub shape: Vec<u64>,
}

impl NpyHeader {
    /// The header of little-endian doubles, row by row.
    pub fn of_doubles(shape: &[u64]) -> Self {
        Self { dtype: "<f8".into(), by_columns: false, shape: shape.into() }
    }

    /// Reads up to the first entry.
    pub fn read(file: &mut impl Read) -> io::Result<Self> {
        let (mut start, mut length) = ([0; 8], [0; 4]);
        file.read_exact(&mut start)?;
        file.read_exact(match start.strip_prefix(MAGIC) {
            Some([1, _]) => &mut length[..2],
            Some([2 | 3, _]) => &mut length,
            _ => {
                return Err(io::Error::other(
                    "this .npy file is damaged, or of an unknown version",
                ));
            }
        })?;
        let mut text = vec![0; (u32::from_le_bytes(length) as usize).min(LONGEST + 1)];
        file.read_exact(&mut text)?;
        let text =
            String::from_utf8_lossy(&text).replace(char::is_whitespace, "").replace('"', "'");
        if text.contains("'descr':[") {
            return Err(io::Error::other(
                "the array has named fields: save a plain array of floats",
            ));
        }
        let header = Self::parse(&text).filter(|_| u32::from_le_bytes(length) as usize <= LONGEST);
        header.ok_or_else(|| {
            io::Error::other("the header of this .npy file is not that of a plain array")
        })
    }

    /// Parses a header from `text` that has no spaces.
    fn parse(text: &str) -> Option<Self> {
        let entries = text.strip_prefix('{')?.strip_suffix('}')?;
        let between = |start: &str, end: &[char]| entries.split_once(start)?.1.split(end).next();
        let sizes = between("'shape':(", &[')'])?.split_terminator(',');
        // Python 2 wrote an L after a long integer.
        let shape =
            sizes.map(|size| size.trim_end_matches('L').parse().ok()).collect::<Option<_>>()?;
        let by_columns = match between("'fortran_order':", &[','])? {
            "True" => true,
            "False" => false,
            _ => return None,
        };
        Some(Self { dtype: between("'descr':'", &['\''])?.into(), by_columns, shape })
    }

    /// Writes it in version 1 of the format.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let sizes: String = self.shape.iter().map(|size| format!("{size}, ")).collect();
        let (dtype, order) = (&self.dtype, if self.by_columns { "True" } else { "False" });
        let text =
            format!("{{'descr': '{dtype}', 'fortran_order': {order}, 'shape': ({sizes}), }}");
        // The version and the length take two bytes each.
        let before = MAGIC.len() + 4;
        let length = (before + text.len() + 1).next_multiple_of(ALIGNMENT) - before;
        out.write_all(&[MAGIC, &[1, 0], &(length as u16).to_le_bytes()].concat())?;
        writeln!(out, "{text:width$}", width = length - 1)
    }
}
