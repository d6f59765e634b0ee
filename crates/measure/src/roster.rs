//! Numbers the waves of a run, and finds each again in the next frame.
//!
//! A wave that has been seen to travel on its own is *free*. In each frame, in this order:
//!
//! 1. A wave is a pulse near where it is expected. A free wave must have that pulse's shape.
//! 2. Of the rest, a free wave is a far pulse that has its shape, if each is the nearest to the other.
//! 3. If just one wave that is not free is left, it is the tallest pulse that it may have travelled to, as in a break-up between
//!    two frames. Any other such wave has ended.
//! 4. A pulse that travels on its own is a free wave that has changed, if only that wave is expected there.
//! 5. If a free wave is missing at a pulse, a collision is going on, and the pulse has no number. Otherwise it is a new wave.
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

/// The wave of some `number`, and the sighting of some `index` that may be it.
#[derive(Clone, Copy)]
struct Pair {
    number: usize,
    index: usize,
    is_free: bool,
    /// The share by which their heights and widths differ.
    unlike: f64,
    /// The distance of the sighting from where the wave is expected.
    distance: f64,
    /// The sum of their widths.
    widths: f64,
    /// How far a collision can have moved the wave since it was last seen, at the speeds that the waves have.
    travel: f64,
}

/// The rank of a pair among those that are left, if the rule takes it. The least rank wins.
type Rule<'a> = &'a dyn Fn(&Pair, &[Pair]) -> Option<f64>;

impl Pair {
    fn is_alike(&self) -> bool {
        self.unlike < LIKENESS
    }

    fn competes_with(&self, other: &Self) -> bool {
        self.number == other.number || self.index == other.index
    }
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

    /// The numbers that the first three rules give.
    fn recognise(&self, time: f64, sightings: &[Sighting]) -> Vec<Option<usize>> {
        let (mut numbers, mut pairs) = (vec![None; sightings.len()], self.pairs(time, sightings));
        let near = |pair: &Pair, _: &[Pair]| match pair.is_free {
            true => (pair.is_alike() && pair.distance < pair.widths)
                .then(|| pair.unlike + LIKENESS * pair.distance / self.grid.length()),
            // These rank after every free wave.
            false => (pair.distance < 0.5 * pair.widths).then_some(2.0 * LIKENESS + pair.distance),
        };
        let far = |pair: &Pair, left: &[Pair]| {
            let is_nearest = || {
                left.iter()
                    .all(|other| !other.competes_with(pair) || other.distance >= pair.distance)
            };
            (pair.is_free
                && pair.is_alike()
                && pair.distance < pair.widths + pair.travel
                && is_nearest())
            .then_some(pair.distance)
        };
        let heir = |pair: &Pair, left: &[Pair]| {
            let is_the_only_one =
                || left.iter().all(|other| other.is_free || other.number == pair.number);
            (!pair.is_free && pair.distance < pair.travel && is_the_only_one())
                .then(|| -sightings[pair.index].height.abs())
        };
        for rule in [&near as Rule, &far, &heir] {
            loop {
                let ranked = pairs.iter().filter_map(|pair| Some((rule(pair, &pairs)?, *pair)));
                let Some((_, best)) = ranked.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
                numbers[best.index] = Some(best.number);
                pairs.retain(|other| !other.competes_with(&best));
            }
        }
        numbers
    }

    /// Each wave with each of the `sightings` of its kind.
    fn pairs(&self, time: f64, sightings: &[Sighting]) -> Vec<Pair> {
        let speeds = self.members.values().map(|member| (member.velocity - self.c0).abs());
        let (mut pairs, fastest) = (Vec::new(), speeds.fold(0.0, f64::max));
        for (&number, member) in &self.members {
            for (index, seen) in
                sightings.iter().enumerate().filter(|item| item.1.kind == member.kind)
            {
                let [height, width] = member.shape;
                let unlike = (seen.height / height - 1.0).abs() + (seen.width / width - 1.0).abs();
                pairs.push(Pair {
                    number,
                    index,
                    is_free: member.is_free,
                    // All fronts of a kind join the same levels.
                    unlike: if seen.kind.is_front() { 0.0 } else { unlike },
                    distance: self.distance(time, member, seen),
                    widths: width + seen.width,
                    travel: 2.0 * fastest * (time - member.last_seen[0]),
                });
            }
        }
        pairs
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
