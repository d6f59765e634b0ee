//! Studies that go beyond the paper.

pub(crate) mod blow_up;
pub(crate) mod lattice;
pub(crate) mod work_precision;
