//! The columns of `results.csv` for each numbered wave, such as `speed_2` and `speed_error_2`.

use kovaton_scenario::{Summary, TrackedWave};

use crate::wave_table::LISTED_WAVES;

/// The measurements of the waves of one case, each with its number.
#[derive(Clone, Debug, Default)]
pub(super) struct Waves(Vec<(usize, [Option<f64>; TrackedWave::COLUMNS.len()])>);

/// The place among a wave's values and the number of the wave, if `name` is such a column.
pub(super) fn column(name: &str) -> Option<(usize, usize)> {
    let (quantity, number) = name.rsplit_once('_')?;
    let number = (1..=LISTED_WAVES).find(|known| known.to_string() == number)?;
    Some((TrackedWave::COLUMNS.iter().position(|&known| known == quantity)?, number))
}

/// The columns of the waves up to the `last`.
pub(super) fn columns(last: usize) -> impl Iterator<Item = String> {
    (1..=last)
        .flat_map(|number| TrackedWave::COLUMNS.map(|quantity| format!("{quantity}_{number}")))
}

/// The column that would hold the error of the column `name`.
pub(super) fn error_column(name: &str) -> Option<String> {
    name.rsplit_once('_').map(|(quantity, number)| format!("{quantity}_error_{number}"))
}

impl Waves {
    pub(super) fn of(summary: Option<&Summary>) -> Self {
        let waves = summary.into_iter().flat_map(|summary| &summary.waves);
        let numbered = waves.filter_map(|wave| Some((wave.wave?, wave.values())));
        Self(numbered.filter(|wave| wave.0 <= LISTED_WAVES).collect())
    }

    pub(super) fn last_number(&self) -> usize {
        self.0.iter().map(|wave| wave.0).max().unwrap_or(0)
    }

    /// The value in the column `name`.
    pub(super) fn value(&self, name: &str) -> Option<f64> {
        let (place, number) = column(name)?;
        self.0.iter().find(|wave| wave.0 == number)?.1[place]
    }
}
