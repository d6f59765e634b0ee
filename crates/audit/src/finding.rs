//! A finding: a result of ours that is meant of the equation, and not of a grid.
//!
//! A golden keeps only its value at each resolution, and how it was refined. Its limit is derived
//! from those whenever it is needed, so the two cannot disagree.

use anyhow::{Context, Result, ensure};

use crate::convergence::{Limit, Sample, limit};
use crate::golden::Entry;
use crate::key::Key;
use crate::number::number_with_uncertainty;

/// What a finding without a limit is said to do, in the report and in a condition.
pub(crate) const DIVERGES: &str = "does not converge";

/// What goes to zero in the runs of a finding.
#[derive(Clone, Debug, PartialEq)]
pub struct Refinement {
    pub(crate) parameter: String,
    pub(crate) design_order: f64,
}

impl Refinement {
    /// The `parameter` goes to zero, and the method's error should fall as this power of it.
    pub fn new(parameter: &str, design_order: f64) -> Self {
        Self { parameter: parameter.into(), design_order }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) key: Key,
    pub(crate) refinement: Refinement,
    /// Each resolution with its value, from the coarsest to the finest.
    pub(crate) levels: Vec<(f64, Entry)>,
    /// `None` if the three finest levels do not converge, or one of them broke down.
    pub(crate) limit: Option<Limit>,
}

impl Finding {
    /// Takes its levels from those `readings` that have its key and the refined parameter.
    pub(crate) fn new<'a>(
        key: &Key,
        refinement: &Refinement,
        readings: impl Iterator<Item = (&'a Key, Entry)>,
    ) -> Result<Self> {
        let pattern = key.clone().at(&refinement.parameter, "*");
        let mut levels: Vec<(f64, Entry)> = Vec::new();
        for (level, entry) in readings {
            if let Some(resolution) = pattern.free_value(level) {
                levels.push((resolution.parse()?, entry));
            }
        }
        levels.sort_by(|a, b| b.0.total_cmp(&a.0));
        let finest: &[_; 3] = levels
            .last_chunk()
            .with_context(|| format!("the finding `{key}` needs three resolutions"))?;
        let [coarse, middle, fine] = finest.each_ref().map(|level| level.0);
        ensure!(
            fine > 0.0 && (coarse * fine / (middle * middle) - 1.0).abs() < 1e-9,
            "the resolutions of the finding `{key}` must fall by a constant factor"
        );
        let limit = match finest.each_ref().map(sample) {
            [Some(coarse), Some(middle), Some(fine)] => {
                limit([coarse, middle, fine], refinement.design_order)
            }
            _ => None,
        };
        Ok(Self { key: key.clone(), refinement: refinement.clone(), levels, limit })
    }

    /// The limit with its error as the tolerance, so that a condition must hold across the error.
    pub(crate) fn entry(&self) -> Entry {
        self.limit.map_or(Entry::Word(DIVERGES.into()), |limit| Entry::Number {
            value: limit.value,
            tolerance: limit.error,
        })
    }

    /// `value ± error`, or that it does not converge.
    pub(crate) fn shown(&self) -> String {
        self.limit
            .map_or(DIVERGES.into(), |limit| number_with_uncertainty(limit.value, limit.error))
    }
}

fn sample((resolution, entry): &(f64, Entry)) -> Option<Sample> {
    match *entry {
        Entry::Number { value, tolerance } => {
            Some(Sample { resolution: *resolution, value, tolerance })
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::golden::Golden;

    fn shown(levels: &str) -> Result<String, String> {
        let golden = Golden::parse(&format!("{levels}\nfinding h:c=1 = refined in dx to order 1"));
        Ok(golden.unwrap().findings().map_err(|error| error.to_string())?[0].shown())
    }

    #[test]
    fn the_three_finest_levels_decide() {
        let two = "h:c=1,dx=0.2 = 4.75 ± 0\nh:c=1,dx=0.4 = 4.5 ± 0\nh:c=2,dx=0.1 = 9 ± 0";
        assert!(shown(two).unwrap_err().contains("three resolutions"));
        let with = |more: &str| shown(&format!("{two}\n{more}"));
        assert_eq!(with("h:c=1,dx=0.1 = 4.875 ± 0\nh:c=1,dx=0.8 = 70 ± 0").unwrap(), "5.0 ± 0.2");
        assert_eq!(with("h:c=1,dx=0.1 = breakdown").unwrap(), "does not converge");
        assert!(with("h:c=1,dx=0.15 = 4.875 ± 0").unwrap_err().contains("constant factor"));
    }
}
