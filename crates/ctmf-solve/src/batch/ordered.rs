//! Works through items on the current rayon pool, and delivers the results in order.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{Control, Status};

/// Most items take less time than a contended lock, so a worker claims a handful, and gives back
/// what it has not begun when its turn is over.
const HANDFUL: usize = 32;
const TURN: Duration = Duration::from_micros(200);
/// Items are taken this many at a time, so that the workers need not wait for the whole lead.
const INTAKE: usize = 256;

/// How far the workers may get ahead of delivery.
pub(super) struct Lead<T, R> {
    /// The total size of the items taken and not yet delivered.
    pub(super) items: usize,
    pub(super) size: fn(&T) -> usize,
    /// The number of large results that wait.
    pub(super) large_results: usize,
    pub(super) is_large: fn(&R) -> bool,
}

/// What is known of an item that is not yet delivered.
struct Place<R> {
    size: usize,
    is_large: bool,
    result: Option<R>,
}

/// The items between the input and delivery.
struct Belt<T, R, F> {
    /// The items that nobody has claimed, with their numbers, in order.
    waiting: VecDeque<(usize, T)>,
    places: VecDeque<Place<R>>,
    /// The number of the first place.
    passed: usize,
    large_results: usize,
    idle_workers: Vec<F>,
    stopped: bool,
    caller_sleeps: bool,
}

type Locked<'a, T, R, F> = MutexGuard<'a, Belt<T, R, F>>;

struct Line<'a, T, R, F> {
    belt: Mutex<Belt<T, R, F>>,
    progress: Condvar,
    lead: Lead<T, R>,
    control: &'a Control,
    threads: usize,
}

impl<T, R, F: FnMut(T) -> R> Line<'_, T, R, F> {
    fn lock(&self) -> Locked<'_, T, R, F> {
        self.belt.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_halted(&self, belt: &Belt<T, R, F>) -> bool {
        belt.stopped || self.control.is_cancelled()
    }

    fn has_work(&self, belt: &Belt<T, R, F>) -> bool {
        // The item that delivery waits for is always allowed.
        let is_allowed = |(number, _): &(usize, T)| {
            *number == belt.passed || belt.large_results < self.lead.large_results
        };
        !self.is_halted(belt) && belt.waiting.front().is_some_and(is_allowed)
    }

    /// Takes one turn at the next items, without the lock.
    fn work<'a>(
        &'a self,
        mut belt: Locked<'a, T, R, F>,
        worker: &mut F,
        handful: &mut usize,
    ) -> Locked<'a, T, R, F> {
        let count = belt.waiting.len().div_ceil(self.threads).min(*handful);
        let mut hand: VecDeque<_> = belt.waiting.drain(..count).collect();
        drop(belt);

        let (start, mut results) = (Instant::now(), Vec::with_capacity(count));
        while let Some((number, item)) = hand.pop_front() {
            let result = worker(item);
            results.push((number, (self.lead.is_large)(&result), result));
            if start.elapsed() > TURN {
                break;
            }
        }
        *handful = if start.elapsed() > TURN { results.len() } else { HANDFUL.min(4 * *handful) };

        let mut belt = self.lock();
        for entry in hand.into_iter().rev() {
            let position = belt.waiting.partition_point(|(number, _)| *number < entry.0);
            belt.waiting.insert(position, entry);
        }
        for (number, is_large, result) in results {
            let index = number - belt.passed;
            (belt.places[index].is_large, belt.places[index].result) = (is_large, Some(result));
            belt.large_results += usize::from(is_large);
        }
        if belt.caller_sleeps {
            self.progress.notify_one();
        }
        belt
    }

    /// A helper never blocks its pool thread: when it is too far ahead it ends, to be started anew.
    fn help(&self, mut worker: F) {
        let _guard = Stopper { line: self, always: false };
        let (mut belt, mut handful) = (self.lock(), 1);
        while self.has_work(&belt) {
            belt = self.work(belt, &mut worker, &mut handful);
        }
        belt.idle_workers.push(worker);
    }
}

/// Stops the line when dropped in a panic, or `always`, so that nobody waits for a lost result.
struct Stopper<'a, 'b, T, R, F: FnMut(T) -> R> {
    line: &'a Line<'b, T, R, F>,
    always: bool,
}

impl<T, R, F: FnMut(T) -> R> Drop for Stopper<'_, '_, T, R, F> {
    fn drop(&mut self) {
        if self.always || std::thread::panicking() {
            self.line.lock().stopped = true;
            self.line.progress.notify_one();
        }
    }
}

/// Runs `workers` over `items`. The calling thread takes the items, delivers the results, and is
/// one of the workers in between. It waits only for an item that another thread is working on, so
/// this is safe within any rayon task.
pub(super) fn run<T: Send, R: Send, X>(
    items: impl Iterator<Item = T>,
    lead: Lead<T, R>,
    control: &Control,
    mut workers: Vec<impl FnMut(T) -> R + Send>,
    mut deliver: impl FnMut(R) -> Result<(), X>,
) -> Result<Status, X> {
    let threads = workers.len();
    let mut own = workers.pop().expect("a pool has a thread");
    let belt = Mutex::new(Belt {
        waiting: VecDeque::new(),
        places: VecDeque::new(),
        passed: 0,
        large_results: 0,
        idle_workers: workers,
        stopped: false,
        caller_sleeps: false,
    });
    let line = &Line { belt, progress: Condvar::new(), lead, control, threads };
    let (mut items, mut taken, mut ready) = (items.enumerate().fuse(), Vec::new(), Vec::new());
    let (mut held, mut handful) = (0, 1);

    rayon::in_place_scope(|scope| {
        let _guard = Stopper { line, always: true };
        let start_helpers = |belt: &mut Belt<T, R, _>| {
            while line.has_work(belt)
                && let Some(worker) = belt.idle_workers.pop()
            {
                scope.spawn(move |_| line.help(worker));
            }
        };
        loop {
            while held < line.lead.items
                && taken.len() < INTAKE
                && let Some((number, item)) = items.next()
            {
                held += (line.lead.size)(&item);
                taken.push((number, item));
            }
            let (mut belt, may_take_more) = (line.lock(), taken.len() == INTAKE);
            let place = |(_, item): &(usize, T)| Place {
                size: (line.lead.size)(item),
                is_large: false,
                result: None,
            };
            belt.places.extend(taken.iter().map(place));
            belt.waiting.extend(taken.drain(..));
            if belt.places.is_empty() {
                return Ok(Status::Complete);
            } else if may_take_more {
                start_helpers(&mut belt);
                continue;
            }

            loop {
                start_helpers(&mut belt);
                if belt.places[0].result.is_some() {
                    break;
                } else if line.is_halted(&belt) {
                    return Ok(Status::Cancelled);
                } else if line.has_work(&belt) {
                    belt = line.work(belt, &mut own, &mut handful);
                } else {
                    belt.caller_sleeps = true;
                    belt = line.progress.wait(belt).unwrap_or_else(PoisonError::into_inner);
                    belt.caller_sleeps = false;
                }
            }
            while belt.places.front().is_some_and(|place| place.result.is_some())
                && let Some(place) = belt.places.pop_front()
            {
                belt.passed += 1;
                belt.large_results -= usize::from(place.is_large);
                held -= place.size;
                ready.extend(place.result);
            }
            start_helpers(&mut belt);
            drop(belt);

            for result in ready.drain(..) {
                if control.is_cancelled() {
                    return Ok(Status::Cancelled);
                }
                control.count_one();
                deliver(result)?;
            }
        }
    })
}
