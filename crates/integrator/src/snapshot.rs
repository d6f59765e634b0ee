//! Saves and restores all that decides the next steps.
//!
//! A snapshot is a sequence of little-endian 64-bit words: its format, the node count, the four
//! work counts, the time, the next step size, and the number of past increments. The state and
//! those increments follow, in the order of the nodes, so no detail of the layout is stored.

use crate::integrator::Integrator;
use crate::newton::Work;
use crate::problem::SetupError;

const FORMAT: u64 = 1;
const HEADER_WORDS: usize = 9;

impl Integrator {
    /// The bytes from which [`Self::restore`] continues with the same bits.
    pub fn snapshot(&self) -> Vec<u8> {
        let (stepper, work) = (&self.stepper, self.work());
        let past = if stepper.has_history { stepper.remembers() } else { 0 };
        let dt = self.controller.as_ref().map_or(0.0, |controller| controller.dt);
        let nodes = stepper.newton.arcs.nodes();
        let header: [u64; HEADER_WORDS] = [
            FORMAT,
            nodes as u64,
            work.steps,
            work.rejected_steps,
            work.newton_iterations,
            work.pivoted_solves,
            self.time().to_bits(),
            dt.to_bits(),
            past as u64,
        ];
        let mut bytes = Vec::with_capacity(8 * (HEADER_WORDS + nodes * (1 + past)));
        bytes.extend(header.into_iter().flat_map(u64::to_le_bytes));
        for field in std::iter::once(&stepper.u).chain(&stepper.increments[..past]) {
            bytes.extend(stepper.newton.arcs.gather(field).into_iter().flat_map(f64::to_le_bytes));
        }
        bytes
    }

    /// Continues from a snapshot of an integrator with the same problem and stepping.
    pub fn restore(&mut self, snapshot: &[u8]) -> Result<(), SetupError> {
        let (words, rest) = snapshot.as_chunks::<8>();
        let (header, fields) =
            words.split_first_chunk::<HEADER_WORDS>().ok_or(SetupError::Snapshot)?;
        let [
            format,
            stored_nodes,
            steps,
            rejected_steps,
            newton_iterations,
            pivoted_solves,
            time,
            dt,
            past,
        ] = header.map(u64::from_le_bytes);
        let (stepper, time, dt) = (&mut self.stepper, f64::from_bits(time), f64::from_bits(dt));
        let nodes = stepper.newton.arcs.nodes();
        let fits = (format, stored_nodes) == (FORMAT, nodes as u64)
            && (past == 0 || past == stepper.remembers() as u64)
            && fields.len() == nodes * (1 + past as usize)
            && rest.is_empty()
            && (dt > 0.0) == self.controller.is_some()
            && time.is_finite()
            && fields.iter().all(|&word| f64::from_le_bytes(word).is_finite());
        if !fits {
            return Err(SetupError::Snapshot);
        }
        let (state, history) = fields.split_at(nodes);
        stepper.load(&state.iter().map(|&word| f64::from_le_bytes(word)).collect::<Vec<_>>());
        for (field, words) in stepper.increments.iter_mut().zip(history.chunks_exact(nodes)) {
            stepper.newton.arcs.scatter(field, |j| f64::from_le_bytes(words[j]));
        }
        stepper.has_history = past > 0;
        stepper.newton.work = Work { steps, rejected_steps, newton_iterations, pivoted_solves };
        if let Some(controller) = &mut self.controller {
            (controller.time, controller.dt) = (time, dt);
        }
        Ok(())
    }
}
