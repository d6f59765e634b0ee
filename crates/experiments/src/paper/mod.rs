//! The experiments of the paper, one to a module.

pub(crate) mod figure_01;
pub(crate) mod figure_02;
pub(crate) mod figure_03;
pub(crate) mod figure_04;
pub(crate) mod figure_05;
pub(crate) mod figure_06;
pub(crate) mod figure_07;
pub(crate) mod figure_08;
pub(crate) mod figure_08_controls;
pub(crate) mod figure_09;
pub(crate) mod figure_10;
pub(crate) mod figure_11;
pub(crate) mod plain_sums;
pub(crate) mod scheme;
pub(crate) mod summation;
pub(crate) mod table_1;
pub(crate) mod table_2;
pub(crate) mod table_3;
pub(crate) mod table_4;

/// The cap on the initial data under which the published Table 4 returns.
pub(crate) const CAP: &str = "initial.cap=pi-1.22e-5";
/// The rounding of the initial data under which the fine grids of Table 1 behave as published.
const ROUNDED: &str = "initial.decimals=8";
pub(crate) const CAPTURE: &str = "grid.capture_shocks=true";
