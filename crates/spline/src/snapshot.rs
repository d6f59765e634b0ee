//! Saves and restores all that decides the next steps.
//!
//! A snapshot is a sequence of 64-bit words: three counts of work, whether the rate is known, the time, the next step,
//! four words on the progress of the steps, and four on growth. The coefficients follow, and then
//! those of the rate.

use kovaton_integrator::kernel::Runaway;

use crate::crawl::Crawl;
use crate::vector::{flat, flat_mut};
use crate::wall::largest;
use crate::{Error, Galerkin};

impl Galerkin {
    /// The words from which [`Self::restore`] continues with the same bits.
    pub fn snapshot(&self) -> Vec<u64> {
        let (state, work, count) = (&self.state, self.work(), self.stepper.weak.basis.len());
        let counts =
            [work.steps, work.rejected_steps, work.newton_iterations, state.knows_rate.into()];
        let times = [
            state.time,
            state.next_dt,
            self.crawl.start,
            self.crawl.height,
            self.crawl.last,
            self.crawl.best,
        ];
        let numbers = [
            &times[..],
            &self.runaway.words(),
            &flat(&state.u)[..count],
            &flat(&state.rate)[..count],
        ];
        counts.into_iter().chain(numbers.concat().into_iter().map(f64::to_bits)).collect()
    }

    /// Moves a run that has taken no step to a snapshot of one with the same problem and stepping.
    pub fn restore(&mut self, words: &[u64]) -> Result<(), Error> {
        let (&[steps, rejected, iterations, knows_rate], rest) =
            words.split_first_chunk().ok_or(Error::Snapshot)?;
        let numbers = Vec::from_iter(rest.iter().copied().map(f64::from_bits));
        let (&[time, next_dt, start, height, last, best, ref growth @ ..], fields) =
            numbers.split_first_chunk::<10>().ok_or(Error::Snapshot)?;
        let count = self.stepper.weak.basis.len();
        if fields.len() != 2 * count
            || !fields[..count].iter().chain([&time, &next_dt]).all(|number| number.is_finite())
        {
            return Err(Error::Snapshot);
        }
        let (state, work) = (&mut self.state, &mut self.stepper.work);
        flat_mut(&mut state.u)[..count].copy_from_slice(&fields[..count]);
        flat_mut(&mut state.rate)[..count].copy_from_slice(&fields[count..]);
        (state.time, state.next_dt, state.knows_rate) = (time, next_dt, knows_rate != 0);
        (state.height, self.crawl) =
            (largest(&fields[..count]), Crawl { start, height, last, best });
        [work.steps, work.rejected_steps, work.newton_iterations] = [steps, rejected, iterations];
        self.runaway = Runaway::from_words(*growth);
        Ok(())
    }
}
