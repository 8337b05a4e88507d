//! Progress on a terminal, for work that takes a while.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

const FIRST_DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// A line that the work keeps up to date. Clones share it.
#[derive(Clone, Default)]
pub struct News(Arc<Mutex<String>>);

impl News {
    pub fn tell(&self, line: String) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = line;
    }

    fn latest(&self) -> String {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// What is shown.
pub enum Meter<'a> {
    /// Time, and the latest news.
    News(&'a News),
    /// Bytes read so far.
    Reading,
    /// Time alone.
    Solving,
    /// So many done, of `count`.
    Share { count: u64, unit: &'static str, can_resume: bool },
    /// Nothing, as results are going to the terminal themselves.
    Hidden,
}

/// Does `work`, showing `position` on standard error if that is a terminal.
pub fn showing<T>(
    meter: Meter<'_>,
    position: impl Fn() -> u64 + Send,
    work: impl FnOnce() -> T,
) -> T {
    let (length, template) = match meter {
        _ if !io::stderr().is_terminal() => return work(),
        Meter::Hidden => return work(),
        Meter::Reading => (0, "{spinner} reading: {bytes}, {elapsed}"),
        Meter::News(_) => (0, "{spinner} {elapsed}: {wide_msg}"),
        Meter::Solving => (0, "{spinner} solving: {elapsed}"),
        Meter::Share { count, .. } => {
            (count, "{wide_bar} {human_pos}/{human_len} {prefix}, {eta} left{msg}")
        }
    };
    std::thread::scope(|scope| {
        let (_running, finished) = channel::<()>();
        scope.spawn(move || {
            let still_running =
                |time| finished.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            let message = || match meter {
                Meter::News(news) => news.latest(),
                Meter::Share { can_resume: true, .. } => "; --resume goes on if stopped".into(),
                _ => String::new(),
            };
            let unit = if let Meter::Share { unit, .. } = meter { unit } else { "" };
            if still_running(FIRST_DELAY) {
                let style =
                    ProgressStyle::with_template(template).expect("the templates are valid");
                let bar = ProgressBar::new(length)
                    .with_style(style)
                    .with_position(position())
                    .with_prefix(unit)
                    .with_message(message())
                    .with_elapsed(FIRST_DELAY);
                bar.reset_eta();
                while still_running(TICK) {
                    bar.set_message(message());
                    bar.set_position(position());
                }
                bar.finish_and_clear();
            }
        });
        work()
    })
}
