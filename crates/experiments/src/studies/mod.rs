//! Studies that go beyond the paper.

pub(crate) mod blow_up;
pub(crate) mod head_on;
pub(crate) mod lattice;
pub(crate) mod other_collisions;
pub(crate) mod work_precision;
