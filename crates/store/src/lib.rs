//! Folders that one process writes, frames on disk, and the limits of memory.
//!
//! This crate serves kovaton's others, and its interface may change in any release. What is meant
//! for users is re-exported by `kovaton-scenario`.

mod folder;
mod frames;
mod fuse;
mod limited;
mod lock;
mod memory;
mod npz;
mod owner;

pub use folder::{Folder, write_atomically};
pub use frames::{FRAMES, Frame, FrameLog, Frames, SOLUTION, START_AGAIN};
pub use limited::take_notices;
pub use lock::outwait;
pub use memory::{available_memory, require_memory};
pub use npz::{write_rows, write_solution, write_vector};
