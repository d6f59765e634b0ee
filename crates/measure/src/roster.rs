//! Numbers the waves of a run, and finds each again in the next frame.
//!
//! A wave that has been seen to travel on its own is *free*. In each frame, in this order:
//!
//! 1. A free wave is the pulse within its reach that has its shape. Among look-alikes it is the nearest to where it is expected.
//! 2. Any other wave is the nearest pulse to where it is expected. If none is near, it is the tallest that it may have
//!    travelled to, as in a break-up between two frames. If there is none, it has ended.
//! 3. A pulse that is left is a free wave that has changed, if it travels on its own and only that wave is expected there.
//! 4. If a free wave is missing there, a collision is going on, and the pulse has no number. Otherwise it is a new wave.
//!
//! The shape of a free wave is renewed only while it is on its own. So two solitons that exchange their heights without
//! merging count as having passed through each other.

use std::collections::BTreeMap;

use kovaton_stencil::Grid;

use crate::sighting::{Sighting, WaveKind};

/// A pulse has the shape of a wave if height and width together differ by less than this share.
const LIKENESS: f64 = 0.2;
/// A pulse stands apart if its valleys are below the first share of its height, and is on its own below the second.
/// A later wave becomes free if its disturbance is below that too.
const APART: f64 = 1.0 / 3.0;
const ISOLATED: f64 = 0.01;

/// What is known of a numbered wave.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    /// Which way it stands.
    pub kind: WaveKind,
    /// Its height and its width at half height.
    pub shape: [f64; 2],
    /// Its velocity over the grid.
    pub velocity: f64,
    /// The time at which it was last seen, and its position then.
    pub last_seen: [f64; 2],
    /// Whether it is known by its shape.
    pub is_free: bool,
}

/// The numbered waves of a run. Numbers count from 0.
#[derive(Clone, Debug)]
pub struct Roster {
    grid: Grid,
    c0: f64,
    /// The waves that have not ended, by their numbers.
    members: BTreeMap<usize, Member>,
    count: usize,
}

impl Roster {
    /// A roster that begins with these `members`, in a frame of speed `c0`.
    pub fn new(grid: Grid, c0: f64, members: Vec<Member>) -> Self {
        Self { grid, c0, count: members.len(), members: members.into_iter().enumerate().collect() }
    }

    /// The number of each of the `sightings` at `time`, which is later than that of the call before.
    pub fn number(&mut self, time: f64, sightings: &[Sighting]) -> Vec<Option<usize>> {
        let mut numbers = self.recognise(time, sightings);
        self.members.retain(|number, member| member.is_free || numbers.contains(&Some(*number)));
        let expected = Vec::from_iter(sightings.iter().map(|seen| self.free_waves_at(time, seen)));
        let mut in_turn = Vec::from_iter(sightings.iter().enumerate());
        if time > 0.0 {
            in_turn.sort_by(|a, b| b.1.height.abs().total_cmp(&a.1.height.abs()));
        }
        for (index, seen) in in_turn {
            let is_missing = |number: &usize| !numbers.contains(&Some(*number));
            let travels = seen.valley < ISOLATED && seen.disturbance().is_some();
            numbers[index] = match expected[index][..] {
                _ if numbers[index].is_some() => continue,
                [number]
                    if is_missing(&number)
                        && travels
                        && self.members[&number].kind == seen.kind =>
                {
                    Some(number)
                }
                _ if expected[index].iter().any(is_missing) => None,
                // A later pulse that does not move as a whole may be part of a shock.
                _ if time > 0.0 && seen.speed.is_none() => None,
                _ => {
                    self.count += 1;
                    Some(self.count - 1)
                }
            };
        }
        for ((seen, number), expected) in sightings.iter().zip(&numbers).zip(expected) {
            let Some(number) = *number else { continue };
            let is_alone = seen.valley < ISOLATED && expected.iter().all(|&other| other == number);
            self.renew(number, time, seen, is_alone);
        }
        numbers
    }

    /// The numbers that the first two rules give.
    fn recognise(&self, time: f64, sightings: &[Sighting]) -> Vec<Option<usize>> {
        let speeds = self.members.values().map(|member| (member.velocity - self.c0).abs());
        let (mut pairs, fastest) = (Vec::new(), speeds.fold(0.0, f64::max));
        for (&number, member) in &self.members {
            for (index, seen) in
                sightings.iter().enumerate().filter(|item| item.1.kind == member.kind)
            {
                let ([height, width], distance) = (member.shape, self.distance(time, member, seen));
                let unlike = (seen.height / height - 1.0).abs() + (seen.width / width - 1.0).abs();
                // All fronts of a kind join the same levels.
                let unlike = if seen.kind.is_front() { 0.0 } else { unlike };
                // A collision cannot move a wave faster than the waves themselves move.
                let travel = 2.0 * fastest * (time - member.last_seen[0]);
                // The rule that applies, and the rank among the pairs that it applies to.
                let claim = match member.is_free {
                    _ if distance >= width + seen.width + travel => None,
                    true => (unlike < LIKENESS)
                        .then(|| (0, unlike + LIKENESS * distance / self.grid.length())),
                    false if distance < 0.5 * (width + seen.width) => Some((1, distance)),
                    false => (distance < travel).then_some((2, -seen.height.abs())),
                };
                pairs.extend(claim.map(|(rule, rank)| (rule, rank, number, index)));
            }
        }
        pairs.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut numbers = vec![None; sightings.len()];
        for (.., number, index) in pairs {
            if numbers[index].is_none() && !numbers.contains(&Some(number)) {
                numbers[index] = Some(number);
            }
        }
        numbers
    }

    /// The distance of a wave that is `seen` from where a `member` is expected at `time`.
    fn distance(&self, time: f64, member: &Member, seen: &Sighting) -> f64 {
        let [then, position] = member.last_seen;
        self.grid.wrap(seen.position - position - member.velocity * (time - then)).abs()
    }

    /// The numbers of the free waves that are expected to overlap one that is `seen` at `time`.
    fn free_waves_at(&self, time: f64, seen: &Sighting) -> Vec<usize> {
        // A pulse that is not on its own is only a part of what goes on there.
        let widths = if seen.valley < ISOLATED { 1.0 } else { 2.0 };
        let is_near = |member: &Member| {
            member.is_free
                && self.distance(time, member, seen) < widths * (member.shape[1] + seen.width)
        };
        self.members.iter().filter(|entry| is_near(entry.1)).map(|entry| *entry.0).collect()
    }

    /// Notes that the wave of this `number` was `seen` at `time`, and whether it `is_alone`.
    fn renew(&mut self, number: usize, time: f64, seen: &Sighting, is_alone: bool) {
        let known = self.members.get(&number);
        let begins_apart = time == 0.0 && seen.valley < APART;
        let travels_freely =
            |disturbance: f64| begins_apart || (is_alone && disturbance < ISOLATED);
        let now = Member {
            kind: seen.kind,
            shape: [seen.height, seen.width],
            velocity: seen
                .speed
                .map(|speed| speed + self.c0)
                .or(known.map(|known| known.velocity))
                .unwrap_or(self.c0),
            last_seen: [time, seen.position],
            is_free: seen.kind.is_front() || seen.disturbance().is_some_and(travels_freely),
        };
        let member = match known.filter(|known| known.is_free) {
            Some(&known) if !is_alone => Member { last_seen: now.last_seen, ..known },
            Some(_) => Member { is_free: true, ..now },
            None => now,
        };
        self.members.insert(number, member);
    }
}
