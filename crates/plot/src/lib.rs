//! Figures described as data, and drawn by plotters as SVG, PNG or GIF.
//!
//! The font is built in. Any data can be drawn: curves are clipped to their panel, broken where
//! they are not finite, and thinned without losing their extremes.
//!
//! ```
//! use kovaton_plot::{Figure, Panel, Series};
//!
//! let parabola = Series::line((0..=10).map(|x| (f64::from(x), f64::from(x * x))));
//! let figure = Figure::single(Panel::new("x", "x²").series(parabola));
//! assert!(figure.svg()?.starts_with("<svg"));
//! # Ok::<(), kovaton_plot::PlotError>(())
//! ```

mod canvas;
mod curve;
mod draw;
mod error;
mod figure;
mod legend;
mod map;
mod output;
mod pen;
mod scale;

pub use error::PlotError;
pub use figure::{Figure, Panel, Series};
pub use map::Map;
pub use output::Animation;
