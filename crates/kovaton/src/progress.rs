//! Progress with the time left: a bar on a terminal, and plain lines elsewhere.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use kovaton_workbench::Watcher;

use crate::console;
use crate::interrupt::Interrupt;

const TICKS: f64 = 1000.0;
/// Off a terminal, the gap between lines grows from this to a minute, to keep a long log short.
const FIRST_LINE: Duration = Duration::from_secs(1);
const LONGEST_GAP: Duration = Duration::from_secs(60);

pub(crate) struct Progress {
    bar: ProgressBar,
    started: Instant,
    next_line: Mutex<Duration>,
    interrupt: Option<Interrupt>,
}

impl Progress {
    pub(crate) fn new(interrupt: Option<Interrupt>) -> Self {
        let style = ProgressStyle::with_template("{bar:30} {msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            bar: ProgressBar::new(TICKS as u64).with_style(style),
            started: Instant::now(),
            next_line: Mutex::new(FIRST_LINE),
            interrupt,
        }
    }
}

impl Watcher for Progress {
    fn progress(&self, done: f64, place: &dyn Fn() -> String) {
        let elapsed = self.started.elapsed();
        let message = || {
            let left = Duration::try_from_secs_f64(elapsed.as_secs_f64() * (1.0 - done) / done);
            let left = left.map_or(String::new(), |left| {
                format!(
                    ", about {} left",
                    HumanDuration(left.min(Duration::from_secs(u32::MAX.into())))
                )
            });
            format!("{} ({:.0}%){left}", place(), 100.0 * done)
        };
        if !self.bar.is_hidden() {
            self.bar.set_position((done * TICKS) as u64);
            self.bar.set_message(message());
        } else if let Ok(mut next_line) = self.next_line.lock()
            && elapsed >= *next_line
        {
            *next_line = elapsed + elapsed.min(LONGEST_GAP);
            console::tell(message());
        }
    }

    fn tell(&self, message: &str) {
        self.bar.suspend(|| console::tell(message));
    }

    fn should_stop(&self) -> bool {
        self.interrupt.as_ref().is_some_and(Interrupt::asked)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
