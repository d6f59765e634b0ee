//! Studies that go beyond the paper.

pub(crate) mod blow_up;
pub(crate) mod cover;
pub(crate) mod critical_ratio;
pub(crate) mod head_on;
pub(crate) mod head_on_controls;
pub(crate) mod lattice;
pub(crate) mod laws;
pub(crate) mod other_collisions;
pub(crate) mod speed_map;
pub(crate) mod staircase;
pub(crate) mod work_precision;
