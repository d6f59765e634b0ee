//! Saves and restores all that decides the next steps.
//!
//! A snapshot is a sequence of little-endian 64-bit words: its format, the node count, the four
//! work counts, the time, the next step size, the number of remembered fields, and from format 2 on
//! the height against which growth is judged. The solution and those fields follow, in the order of
//! the nodes, so no detail of the layout is stored.

use kovaton_lanes::Row;

use crate::integrator::{Integrator, Pace};
use crate::problem::SetupError;

const FORMAT: u64 = 2;

impl Integrator {
    /// The bytes from which [`Self::restore`] continues with the same bits.
    pub fn snapshot(&self) -> Vec<u8> {
        let (Self { state, stepper, .. }, work) = (self, self.work());
        let remembered: &[Vec<Row>] = match &self.pace {
            Pace::Fixed(series) if series.knows_past => &series.past,
            _ => &std::slice::from_ref(&state.rate)[..state.knows_rate.into()],
        };
        let dt = if matches!(self.pace, Pace::Fixed(..)) { 0.0 } else { state.next_dt };
        let (arcs, count) = (&stepper.newton.arcs, remembered.len());
        let counts = [work.steps, work.rejected_steps, work.newton_iterations, work.pivoted_solves];
        let rest =
            [state.time.to_bits(), dt.to_bits(), count as u64, self.growth.explained.to_bits()];
        let header = [&[FORMAT, arcs.nodes() as u64][..], &counts, &rest].concat();
        let mut bytes = Vec::with_capacity(8 * (header.len() + arcs.nodes() * (1 + count)));
        bytes.extend(header.into_iter().flat_map(u64::to_le_bytes));
        for field in std::iter::once(&state.u).chain(remembered) {
            bytes.extend(arcs.gather(field).into_iter().flat_map(f64::to_le_bytes));
        }
        bytes
    }

    /// Continues from a snapshot of an integrator with the same problem and stepping.
    pub fn restore(&mut self, snapshot: &[u8]) -> Result<(), SetupError> {
        let (words, rest) = snapshot.as_chunks::<8>();
        let (header, numbers) = words.split_first_chunk::<9>().ok_or(SetupError::Snapshot)?;
        let [format, stored_nodes, counts @ .., time, dt, count] = header.map(u64::from_le_bytes);
        let (given, fields) = numbers.split_at(numbers.len().min(usize::from(format > 1)));
        let number = |word: &[u8; 8]| f64::from_le_bytes(*word);
        let [time, dt] = [time, dt].map(f64::from_bits);
        let arcs = &self.stepper.newton.arcs;
        let (room, controlled) = match &self.pace {
            Pace::Fixed(series) => (series.past.len(), false),
            Pace::Controlled(_) => (0, true),
        };
        let fits = (1..=FORMAT).contains(&format)
            && stored_nodes == arcs.nodes() as u64
            && [0, room + usize::from(!self.state.rate.is_empty())].contains(&(count as usize))
            && fields.len() == arcs.nodes() * (1 + count as usize)
            && rest.is_empty()
            && (dt > 0.0) == controlled
            && numbers.iter().map(number).chain([time]).all(f64::is_finite);
        if !fits {
            return Err(SetupError::Snapshot);
        }
        let (u, remembered) = fields.split_at(arcs.nodes());
        let dt = if controlled { dt } else { self.state.next_dt };
        self.state = self.stepper.state(time, &u.iter().map(number).collect::<Vec<_>>(), dt);
        self.growth.explained =
            given.first().map_or(self.growth.explained.max(self.state.height), number);
        let (room, known) = match &mut self.pace {
            Pace::Fixed(series) if room > 0 => (&mut series.past[..], &mut series.knows_past),
            _ => (std::slice::from_mut(&mut self.state.rate), &mut self.state.knows_rate),
        };
        *known = count > 0;
        for (field, words) in room.iter_mut().zip(remembered.chunks_exact(arcs.nodes())) {
            arcs.scatter(field, |j| number(&words[j]));
        }
        if let Pace::Controlled(controller) = &mut self.pace {
            controller.work_ahead = None;
        }
        let work = &mut self.stepper.newton.work;
        [work.steps, work.rejected_steps, work.newton_iterations, work.pivoted_solves] = counts;
        Ok(())
    }
}
