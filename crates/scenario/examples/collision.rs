//! Collides two compactons and prints how far each is displaced.

use kovaton_scenario::{Compute, Draft, Error, Event, Simulation};

fn main() -> Result<(), Error> {
    let mut draft = Draft::preset("collision")?;
    draft.set("output.every=50")?;
    let mut simulation = Simulation::new(&draft.check()?, Compute::default())?;
    loop {
        match simulation.advance()? {
            Event::Frame(frame) => {
                for found in simulation.waves_in(&frame) {
                    if let Some((wave, shift)) = found.wave.zip(found.phase_shift) {
                        println!("t = {:3}: wave {wave} is shifted by {shift:+.3}", frame.time);
                    }
                }
            }
            Event::Breakdown(breakdown) => return Err(Error::input(breakdown)),
            Event::Finished => return Ok(()),
            _ => {}
        }
    }
}
