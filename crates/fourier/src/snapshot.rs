//! The state of a run as words, from which it goes on with the same bits.
//!
//! They are the counts of all steps, of those since the last switch and of evaluations. The others are the bits of
//! numbers: the time of that switch, the greatest census, the state of the runaway, two that are not read, the height of
//! the fast waves, the modes, and the five past remainders of Adams's method. Modes come in blocks of eight real and eight imaginary parts.

use crate::Error;
use crate::census::Census;
use crate::spectral::Spectral;
use kovaton_integrator::kernel::Runaway;

impl Spectral {
    /// All that changes as it runs.
    pub fn snapshot(&self) -> Vec<u64> {
        let past = self.adams.iter().flat_map(|adams| &adams.past);
        let modes = [&self.modes].into_iter().chain(past).flatten().flatten().flat_map(|row| row.0);
        let numbers = [self.origin]
            .into_iter()
            .chain(self.most.words())
            .chain(self.runaway.words())
            .chain([0.0, 0.0, self.fast_waves]);
        let counts = [self.steps, self.since_origin, self.remainder.evaluations];
        counts.into_iter().chain(numbers.chain(modes).map(f64::to_bits)).collect()
    }

    /// Moves a new run to the `snapshot` of one that had the same problem.
    pub fn restore(&mut self, snapshot: &[u64]) -> Result<(), Error> {
        let fits = snapshot.len() == self.snapshot().len();
        let (counts, bits) =
            snapshot.split_first_chunk().filter(|_| fits).ok_or(Error::Snapshot)?;
        [self.steps, self.since_origin, self.remainder.evaluations] = *counts;
        let mut numbers = bits.iter().copied().map(f64::from_bits);
        let mut next = |_| numbers.next().unwrap_or_default();
        [self.origin] = std::array::from_fn(&mut next);
        self.most = Census::from_words(std::array::from_fn(&mut next));
        self.runaway = Runaway::from_words(std::array::from_fn(&mut next));
        [_, _, self.fast_waves] = std::array::from_fn(&mut next);
        let past = self.adams.iter_mut().flat_map(|adams| &mut adams.past);
        for row in [&mut self.modes].into_iter().chain(past).flatten().flatten() {
            row.0 = std::array::from_fn(&mut next);
        }
        self.look_for_a_switch();
        Ok(())
    }
}
