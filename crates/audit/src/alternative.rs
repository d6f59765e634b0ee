//! The other ways in which an experiment could fairly have been set up.

use std::fmt;

use anyhow::Result;
use kovaton_scenario::{Draft, Edit};

/// Another fair choice of something that the paper leaves open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alternative {
    /// Every wave moves by this share of a cell, against the travel of the last one. So the mirror
    /// image of a run stays its mirror image.
    Offset(f64),
    /// The ring is longer by this.
    Ring(f64),
    /// The last of several waves starts further right by this.
    Distance(f64),
    /// The thresholds by which features are found are multiplied by this.
    Thresholds(f64),
}

impl Alternative {
    pub(crate) fn apply(self, draft: &mut Draft) -> Result<()> {
        let scenario = draft.check()?;
        let (grid, waves) = (scenario.grid(), scenario.waves());
        let mut shift =
            |index: usize, by: f64| draft.edit(Edit::Center(index + 1, waves[index].center + by));
        match self {
            Self::Offset(cells) => {
                let way = waves.last().map_or(1.0, |last| -last.wave.velocity().signum());
                (0..waves.len()).try_for_each(|k| shift(k, way * cells * grid.dx()))?
            }
            Self::Distance(more) if waves.len() > 1 => shift(waves.len() - 1, more)?,
            Self::Ring(more) => draft.edit(Edit::Length(grid.length() + more))?,
            Self::Distance(_) | Self::Thresholds(_) => {}
        }
        Ok(())
    }
}

impl fmt::Display for Alternative {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offset(cells) => write!(formatter, "waves moved by {cells} cells"),
            Self::Ring(more) => write!(formatter, "ring longer by {more}"),
            Self::Distance(more) => write!(formatter, "starting distance {more:+}"),
            Self::Thresholds(factor) => write!(formatter, "thresholds times {factor}"),
        }
    }
}
