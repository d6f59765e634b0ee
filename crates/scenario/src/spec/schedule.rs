//! The times at which frames are kept.

/// Times closer than this, relatively, are the same time spelt two ways.
const SAME_TIME: f64 = 1e-14;

#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    every: Option<f64>,
    /// Increasing, and strictly between the start and the end.
    times: Vec<f64>,
    pub(crate) end: f64,
}

impl Schedule {
    pub(crate) fn new(every: Option<f64>, mut times: Vec<f64>, end: f64) -> Self {
        times.retain(|&time| time > 0.0 && is_later(end, time));
        times.sort_by(f64::total_cmp);
        times.dedup_by(|later, earlier| !is_later(*later, *earlier));
        Self { every, times, end }
    }

    /// How many frames there are, the first and the last included.
    pub(crate) fn frames(&self) -> f64 {
        let intervals = self.every.map_or(self.times.len() as f64 + 1.0, |every| {
            (self.end / every * (1.0 - SAME_TIME)).ceil()
        });
        if self.end > 0.0 { intervals + 1.0 } else { 1.0 }
    }

    /// The time of the frame after the one at `last`.
    pub(crate) fn after(&self, last: Option<f64>) -> Option<f64> {
        let Some(last) = last else { return Some(0.0) };
        let listed = self.times.get(self.times.partition_point(|&time| !is_later(time, last)));
        let next = self.every.map_or(listed.copied(), |every| {
            let mut near = (0..3).map(|k| tidy(((last / every).floor() + f64::from(k)) * every));
            near.find(|&time| is_later(time, last))
        });
        let next = next.filter(|&time| is_later(self.end, time)).unwrap_or(self.end);
        is_later(self.end, last).then_some(next)
    }
}

pub(crate) fn is_later(time: f64, than: f64) -> bool {
    time > than * (1.0 + SAME_TIME)
}

/// A time so little before `time` that [`is_later`] only just tells them apart.
pub(crate) fn just_before(time: f64) -> f64 {
    time * (1.0 - 3.0 * SAME_TIME)
}

/// 0.3 for 3 * 0.1: the short decimal that a product is within rounding of, if there is one.
pub(crate) fn tidy(product: f64) -> f64 {
    let short = format!("{product:.12e}").parse().unwrap_or(product);
    if (short - product).abs() <= 2.0 * f64::EPSILON * product.abs() { short } else { product }
}
