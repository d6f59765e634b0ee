//! A computed wave.

use crate::flank::Flank;
use crate::root::bisect;
use crate::table::Table;

/// The body of a wave with tails ends where it stays below this share of its amplitude.
const BODY: f64 = 0.01;

/// A compacton, a kovaton or a soliton of either sign, centred on `x = 0`. Or one flank of a kovaton, which has
/// half its height there.
#[derive(Clone, Debug)]
pub struct Wave {
    side: Side,
    sign: f64,
    velocity: f64,
    plateau: f64,
    /// For a kink or an antikink, the place where it reaches its height.
    crest: Option<f64>,
    /// For a wave with tails, its width at half height and that of its body. Each takes a search.
    widths: Option<[f64; 2]>,
}

/// A wave from its crest outward.
#[derive(Clone, Debug)]
enum Side {
    /// By quadrature, for an equation with this `alpha`.
    Flank(Flank, f64),
    /// By iteration, with this error.
    Table(Table, f64),
}

impl Side {
    /// The height and the slope at a `distance` from the crest.
    fn at(&self, distance: f64) -> (f64, f64) {
        match self {
            Self::Flank(flank, _) => flank.at(distance),
            Self::Table(table, _) => table.at(distance),
        }
    }

    /// The distance from the crest beyond which the wave is zero.
    fn reach(&self) -> f64 {
        match self {
            Self::Flank(flank, _) => flank.width,
            Self::Table(table, _) => table.reach,
        }
    }
}

impl Wave {
    pub(crate) fn new(flank: Flank, sign: f64, velocity: f64, alpha: f64) -> Self {
        let has_tails = flank.has_tails;
        Self::of_side(Side::Flank(flank, alpha), has_tails, sign, velocity)
    }

    pub(crate) fn of_table(table: Table, error: f64, sign: f64, velocity: f64) -> Self {
        Self::of_side(Side::Table(table, error), true, sign, velocity)
    }

    fn of_side(side: Side, has_tails: bool, sign: f64, velocity: f64) -> Self {
        let wave = Self { side, sign, velocity, plateau: 0.0, crest: None, widths: None };
        Self { widths: has_tails.then(|| [0.5, BODY].map(|share| wave.width_at(share))), ..wave }
    }

    pub(crate) fn with_plateau(self, plateau: f64) -> Self {
        Self { plateau, ..self }
    }

    /// The velocity, positive to the right, without the frame speed.
    pub fn velocity(&self) -> f64 {
        self.velocity
    }

    /// The magnitude of the velocity.
    pub fn speed(&self) -> f64 {
        self.velocity.abs()
    }

    /// The height of the crest, as a magnitude.
    pub fn amplitude(&self) -> f64 {
        match &self.side {
            Side::Flank(flank, _) => flank.amplitude,
            Side::Table(table, _) => table.amplitude,
        }
    }

    /// The length of the support, plateau included. For a kink, the length over which `u` varies, and for a wave with
    /// tails, the width at half its height.
    pub fn width(&self) -> f64 {
        self.widths.map_or(self.support(), |[at_half_height, _]| at_half_height)
    }

    /// The length of its [body](Self::body).
    #[doc(hidden)]
    pub fn body_width(&self) -> f64 {
        self.widths.map_or(self.support(), |[_, of_body]| of_body)
    }

    fn support(&self) -> f64 {
        if self.is_front() { self.side.reach() } else { 2.0 * self.side.reach() + self.plateau }
    }

    /// Whether it only tends to zero, as a soliton does.
    pub fn has_tails(&self) -> bool {
        self.widths.is_some()
    }

    /// The width outside which a pulse stays below this `share` of its amplitude.
    #[doc(hidden)]
    pub fn width_at(&self, share: f64) -> f64 {
        let is_low = |distance: f64| self.side.at(distance).0.abs() <= share * self.amplitude();
        // Tails may oscillate, so the search comes from outside.
        let step = self.side.reach() / 512.0;
        let inside = (0..512).map(|k| step * f64::from(k)).rfind(|&distance| !is_low(distance));
        let inside = inside.unwrap_or(0.0);
        2.0 * bisect(inside, inside + step, is_low) + self.plateau
    }

    /// The two ends of the support, from the centre. Tails are cut off there, within the measured error.
    pub fn span(&self) -> [f64; 2] {
        match self.crest {
            None => [-0.5 * self.support(), 0.5 * self.support()],
            Some(crest @ 0.0..) => [crest - self.support(), crest],
            Some(crest) => [crest, crest + self.support()],
        }
    }

    /// Like [`Self::span`], but without the part of any tails that is below 1% of the amplitude.
    #[doc(hidden)]
    pub fn body(&self) -> [f64; 2] {
        self.widths.map_or(self.span(), |[_, of_body]| [-0.5 * of_body, 0.5 * of_body])
    }

    /// The largest error of the profile over the amplitude, as a finer computation shows it.
    pub fn measured_error(&self) -> f64 {
        match &self.side {
            Side::Flank(flank, _) => flank.error,
            Side::Table(_, error) => *error,
        }
    }

    /// The integral of `u`. A kink has none.
    pub fn mass(&self) -> Option<f64> {
        self.integrals().map(|[mass, _]| self.sign * mass)
    }

    /// The integral of `u^2/2`, or of `u M u/2` if the equation has `M u_t` in place of `u_t`. A kink has none.
    pub fn momentum(&self) -> Option<f64> {
        self.integrals().map(|[_, momentum]| momentum)
    }

    fn integrals(&self) -> Option<[f64; 2]> {
        (!self.is_front()).then(|| match &self.side {
            Side::Table(table, _) => table.integrals,
            Side::Flank(flank, alpha) => {
                let ([of_u, of_squares, of_slopes], top) =
                    (flank.integrals(), self.plateau * flank.amplitude);
                [2.0 * of_u + top, of_squares + alpha * of_slopes + 0.5 * top * flank.amplitude]
            }
        })
    }

    /// Whether it is a negative pulse or a falling kink.
    #[doc(hidden)]
    pub fn is_anti(&self) -> bool {
        if self.is_front() { self.levels()[0] != 0.0 } else { self.sign < 0.0 }
    }

    /// `soliton`, `compacton`, `kovaton` or `kink`, with `anti` before it for a negative wave or a falling kink.
    pub fn kind(&self) -> String {
        let name = match self.plateau {
            _ if self.is_front() => "kink",
            _ if self.has_tails() => "soliton",
            0.0 => "compacton",
            _ => "kovaton",
        };
        format!("{}{name}", if self.is_anti() { "anti" } else { "" })
    }

    /// `u` far to the left and far to the right. Only a kink or an antikink has one that is not zero.
    pub fn levels(&self) -> [f64; 2] {
        [f64::MIN, f64::MAX].map(|x| self.profile(x))
    }

    /// Whether it is a kink or an antikink.
    pub fn is_front(&self) -> bool {
        self.crest.is_some()
    }

    /// The distance of `x` down a flank, and the direction in which that grows.
    fn descent(&self, x: f64) -> (f64, f64) {
        match self.crest {
            None => (x.abs() - 0.5 * self.plateau, x.signum()),
            Some(crest) => ((crest - x) * crest.signum(), -crest.signum()),
        }
    }

    /// The length of the flat top; zero for a compacton.
    pub fn plateau(&self) -> f64 {
        self.plateau
    }

    /// `u` at `x`.
    pub fn profile(&self, x: f64) -> f64 {
        // Adding zero turns the -0 outside a negative wave into 0.
        self.sign * self.side.at(self.descent(x).0).0 + 0.0
    }

    /// `u` at an `x` within half a `length` of the centre, on a ring of that length. Tails that come round are added,
    /// so that it is smooth.
    #[doc(hidden)]
    pub fn on_a_ring(&self, x: f64, length: f64) -> f64 {
        let laps = (self.side.reach() / length).round() as i32;
        let images = (1..=laps).map(|lap| f64::from(lap) * length);
        images.fold(self.profile(x), |u, away| u + self.profile(x - away) + self.profile(x + away))
    }

    /// `du/dx` at `x`.
    pub fn slope(&self, x: f64) -> f64 {
        let (distance, direction) = self.descent(x);
        self.sign * direction * self.side.at(distance).1 + 0.0
    }
}

/// A front that is zero for `x <= -width/2` and at the limiting amplitude for `x >= width/2`.
/// Evaluate it at `-x` for the antikink.
#[derive(Clone, Debug)]
pub struct Kink(pub(crate) Wave);

impl Kink {
    /// The kink as a [`Wave`] that has half its height at `x = 0`, or with `anti` its mirror image.
    pub fn wave(self, anti: bool) -> Wave {
        let half =
            bisect(0.0, self.width(), |away| self.0.side.at(away).0 <= 0.5 * self.amplitude());
        Wave { crest: Some(if anti { -half } else { half }), ..self.0 }
    }

    /// The velocity, positive to the right, without the frame speed.
    pub fn velocity(&self) -> f64 {
        self.0.velocity
    }

    /// The height of the step, as a magnitude.
    pub fn amplitude(&self) -> f64 {
        self.0.amplitude()
    }

    /// The length over which `u` varies.
    pub fn width(&self) -> f64 {
        self.0.side.reach()
    }

    /// `u` at `x`.
    pub fn profile(&self, x: f64) -> f64 {
        self.0.sign * self.0.side.at(0.5 * self.width() - x).0
    }

    /// `du/dx` at `x`.
    pub fn slope(&self, x: f64) -> f64 {
        -self.0.sign * self.0.side.at(0.5 * self.width() - x).1
    }
}
