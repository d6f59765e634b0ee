//! Chooses the vector path at run time.

use std::fmt;
use std::str::FromStr;

use crate::Lanes;
use crate::portable::Portable;

/// Vector code, written once for every path.
pub trait Kernel {
    /// What the kernel returns.
    type Output;
    /// Does the work. Mark it `#[inline(always)]`, and make all vectors from `zero`.
    fn run<V: Lanes>(self, zero: V) -> Self::Output;
}

/// A vector path that this CPU has. Parse one from `auto`, `avx512`, `avx2` or `portable`.
#[derive(Clone, Copy, Debug)]
pub struct Simd(Path);

#[derive(Clone, Copy, Debug)]
enum Path {
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    Portable,
}

/// Why a vector path cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SimdError {
    /// No path has this name.
    #[error("unknown vector path `{0}`: choose auto, avx512, avx2 or portable")]
    Unknown(String),
    /// The CPU lacks the instructions.
    #[error("this CPU does not have {0}: `auto` picks the best path that it has")]
    Unsupported(String),
}

impl Simd {
    /// Every path of this CPU, the fastest first.
    pub fn available() -> impl Iterator<Item = Simd> {
        let paths = [
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(Path::Avx512),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Path::Avx2),
            Some(Path::Portable),
        ];
        paths.into_iter().flatten().map(Simd)
    }

    /// The name that parses to this path.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Path::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Path::Avx2(_) => "avx2",
            Path::Portable => "portable",
        }
    }

    /// Runs `kernel` on this path.
    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Path::Avx512(cpu) => cpu.vectorize(Call(kernel, crate::avx512::Avx512::zero(cpu))),
            #[cfg(target_arch = "x86_64")]
            Path::Avx2(cpu) => cpu.vectorize(Call(kernel, crate::avx2::Avx2::zero(cpu))),
            Path::Portable => run_portable(kernel),
        }
    }
}

// Out of line, so that its large stack frame is not paid on the other paths.
#[inline(never)]
fn run_portable<K: Kernel>(kernel: K) -> K::Output {
    pulp::NullaryFnOnce::call(Call(kernel, Portable::ZERO))
}

struct Call<K, V>(K, V);

impl<K: Kernel, V: Lanes> pulp::NullaryFnOnce for Call<K, V> {
    type Output = K::Output;
    #[inline(always)]
    fn call(self) -> K::Output {
        // A fresh zero is a constant to the optimiser; the one passed in is not.
        self.0.run(self.1.splat(0.0))
    }
}

impl Default for Simd {
    /// The fastest path of this CPU.
    fn default() -> Self {
        Simd::available().next().unwrap_or(Simd(Path::Portable))
    }
}

impl FromStr for Simd {
    type Err = SimdError;
    fn from_str(name: &str) -> Result<Self, SimdError> {
        match name {
            "auto" => Ok(Simd::default()),
            "avx512" | "avx2" | "portable" => Simd::available()
                .find(|simd| simd.name() == name)
                .ok_or_else(|| SimdError::Unsupported(name.to_owned())),
            _ => Err(SimdError::Unknown(name.to_owned())),
        }
    }
}

impl fmt::Display for Simd {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
