//! Ranges and ticks of an axis.

/// The share of a fitted range that is left free at each end.
const MARGIN: f64 = 0.06;
/// Larger values are drawn as this, so that no range overflows.
const HUGE: f64 = 1e300;

#[derive(Clone, Debug, Default)]
pub(crate) struct Axis {
    pub(crate) label: String,
    pub(crate) range: Option<(f64, f64)>,
    pub(crate) log: bool,
    /// Names for the positions 0, 1, 2 and so on.
    pub(crate) names: Vec<String>,
}

/// A finite, increasing range: of the logarithms, on a logarithmic axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    low: f64,
    high: f64,
    log: bool,
}

/// Ticks as shares of the axis with their labels, and the power of ten taken out of the labels.
pub(crate) struct Ticks {
    pub(crate) marks: Vec<(f64, String)>,
    pub(crate) factor: String,
}

impl Scale {
    /// The axis's own range, or else one that holds `values`, with a margin if `padded`.
    pub(crate) fn new(axis: &Axis, values: impl Iterator<Item = f64>, padded: bool) -> Self {
        let unit = Self { low: 0.0, high: 1.0, log: axis.log };
        let fixed = axis
            .range
            .map(|(from, to)| (unit.share(from), unit.share(to)))
            .filter(|(low, high)| low < high);
        let (low, high) = fixed.unwrap_or_else(|| {
            let (low, high) = bounds(values.map(|value| unit.share(value))).unwrap_or((0.0, 1.0));
            let margin = if padded { MARGIN * (high - low) } else { 0.0 };
            (low - margin, high + margin)
        });
        let size = low.abs().max(high.abs());
        // Ticks cannot tell the ends of a narrower range apart.
        if high - low <= (1e-9 * size).max(1.0 / HUGE) {
            let half = if size > 1.0 / HUGE && !axis.log { 0.1 * size } else { 1.0 };
            return Self { low: low - half, high: high + half, ..unit };
        }
        Self { low, high, ..unit }
    }

    /// Where `value` lies: 0 and 1 at the ends, and NaN if it has no place.
    pub(crate) fn share(self, value: f64) -> f64 {
        let value = if self.log { libm::log10(value) } else { value };
        if value.is_finite() {
            (value.clamp(-HUGE, HUGE) - self.low) / (self.high - self.low)
        } else {
            f64::NAN
        }
    }

    /// Round ticks, no more than about `most`.
    pub(crate) fn ticks(self, names: &[String], most: usize) -> Ticks {
        let most = most.max(2);
        let mut factor = String::new();
        let mut marks: Vec<(f64, String)> = if !names.is_empty() {
            let every = names.len().div_ceil(most + 2);
            names
                .iter()
                .enumerate()
                .step_by(every)
                .map(|(index, name)| (index as f64, name.clone()))
                .collect()
        } else if self.log {
            self.log_ticks(most)
        } else {
            let rough = (self.high - self.low) / most as f64;
            let exponent = libm::log10(rough).floor();
            let (digit, exponent) = [1.0, 2.0, 5.0]
                .into_iter()
                .find(|digit| digit * libm::exp10(exponent) >= rough)
                .map_or((1.0, exponent + 1.0), |digit| (digit, exponent));
            let step = digit * libm::exp10(exponent);
            let magnitude = libm::log10(self.low.abs().max(self.high.abs())).floor();
            let power = if (-2.0..5.0).contains(&magnitude) { 0.0 } else { magnitude };
            if power != 0.0 {
                factor = format!(" (×{})", power_of_ten(power));
            }
            let decimals = (power - exponent).max(0.0) as usize;
            let counts = (self.low / step).floor() as i64..=(self.high / step).ceil() as i64;
            counts
                .map(|k| {
                    (
                        k as f64 * step,
                        format!("{:.decimals$}", k as f64 * step / libm::exp10(power))
                            .replace('-', "−"),
                    )
                })
                .collect()
        };
        marks.iter_mut().for_each(|mark| mark.0 = self.share(mark.0));
        marks.retain(|mark| (-1e-9..=1.0 + 1e-9).contains(&mark.0));
        Ticks { marks, factor }
    }

    fn log_ticks(self, most: usize) -> Vec<(f64, String)> {
        let span = self.high - self.low;
        let digits: &[u8] = match span {
            ..0.7 => &[1, 2, 3, 4, 5, 6, 8],
            ..2.2 => &[1, 2, 5],
            _ => &[1],
        };
        let every = (span / most as f64).ceil() as i32;
        let decades = (self.low.floor() as i32..=self.high.ceil() as i32)
            .filter(|decade| decade % every == 0);
        let tick = |decade: i32, digit: u8| {
            let value = f64::from(digit) * libm::exp10(decade.into());
            let label = match digit {
                _ if span < 2.2 && self.low > -3.5 && self.high < 4.0 => {
                    format!("{value:.*}", (-decade).max(0) as usize)
                }
                1 => power_of_ten(decade.into()),
                _ => format!("{digit}×{}", power_of_ten(decade.into())),
            };
            (value, label)
        };
        decades.flat_map(|decade| digits.iter().map(move |&digit| tick(decade, digit))).collect()
    }
}

/// The least and the greatest finite value.
pub(crate) fn bounds(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values
        .filter(|value| value.is_finite())
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

fn power_of_ten(exponent: f64) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    "10".chars().chain((exponent as i32).to_string().chars().map(raise)).collect()
}
