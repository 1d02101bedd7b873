//! Runs one search to its end: keeps its best solution, has that verified, and answers on time.
//!
//! The search and each verification have a thread of their own, and the supervisor only waits for
//! them. So no step that cannot be stopped, such as a call into a crate, can make the answer late.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use serde_json::value::RawValue;

use super::control::Control;
use super::failure::{Fault, Unsolved};
use super::handle::Handle;
use super::incumbent::Incumbent;
use super::interface::{Outcome, Solver};
use super::report::{Report, StopReason, StoredResult};
use super::settings::{Settings, Units};
use super::throttle;

/// How often the supervisor looks at the clock and for a cancellation.
const LOOK_INTERVAL: Duration = Duration::from_millis(10);
/// The last solution must be built as well as verified, and the machine's load may rise meanwhile.
const FINISHING_COST_FACTOR: u32 = 2;
/// Most searches hand in their last solution this soon after they are told to stop.
const USUAL_STOP: Duration = Duration::from_millis(100);
/// About what SQLite takes on a local disk.
const STORED_BYTES_A_SECOND: f64 = 120e6;

/// What a run needs of its request, apart from the instance.
#[derive(Clone)]
pub struct Terms {
    pub settings: Settings,
    pub units: Units,
    /// From reading the request. Every report repeats them.
    pub warnings: Vec<String>,
}

/// What the supervisor's threads tell it.
enum Event<S: Solver> {
    Offered(S::Solution),
    Ended {
        outcome: Option<Outcome<S::Solution>>,
        interruption: Option<StopReason>,
    },
    Checked {
        verdict: Result<Verified<S>, Fault>,
        cost: Duration,
        ending: Option<Ending>,
    },
    Panicked(Box<dyn Any + Send>),
}

/// How the search ended. It travels with the last solution through its verification.
struct Ending {
    stop_reason: StopReason,
    warnings: Vec<String>,
    after: Duration,
}

/// The only way to a [`Report`], so nothing unverified is ever shown.
struct Verified<S: Solver> {
    solution: Arc<S::Solution>,
    json: Box<RawValue>,
}

struct Supervisor<'a, S: Solver> {
    instance: Arc<S>,
    terms: Terms,
    handle: &'a Arc<Handle>,
    on_better: &'a dyn Fn(Report),
    events: Sender<Event<S>>,
    started: Instant,
    incumbent: Incumbent<S>,
    /// The answer, if no later one is verified in time.
    verified: Option<Verified<S>>,
    /// When the incumbent may next be verified; `None` during a verification and after the search.
    next_check: Option<Instant>,
    has_start: bool,
    has_search_ended: bool,
    /// The last solution, while it waits for another's verification.
    waiting: Option<(Arc<S::Solution>, Ending)>,
    check_cost: Duration,
}

/// `earlier` is a verified result for the request, which this run goes on from and must not fall below.
pub fn run<S: Solver>(
    instance: Arc<S>,
    terms: Terms,
    handle: &Arc<Handle>,
    earlier: Option<StoredResult>,
    on_better: &dyn Fn(Report),
) -> Result<Report, Unsolved> {
    let (events, inbox) = mpsc::channel();
    let mut supervisor = Supervisor {
        incumbent: Incumbent::new(instance.clone()),
        instance,
        terms,
        handle,
        on_better,
        events,
        started: Instant::now(),
        verified: None,
        next_check: Some(Instant::now()),
        has_start: false,
        has_search_ended: false,
        waiting: None,
        check_cost: Duration::ZERO,
    };
    if let Some(earlier) = earlier {
        supervisor.take_over(earlier);
    }
    supervisor.start_search()?;
    supervisor.wait_for_answer(&inbox)
}

impl<S: Solver> Supervisor<'_, S> {
    fn start_search(&self) -> Result<(), Fault> {
        let (instance, handle, offers) = (
            self.instance.clone(),
            self.handle.clone(),
            self.events.clone(),
        );
        let settings = self.terms.settings;
        let start = self.verified.as_ref().map(|start| start.solution.clone());
        self.spawn("search", move || {
            let on_offer = |solution| _ = offers.send(Event::Offered(solution));
            let control = Control::new(settings, &handle, &on_offer);
            let outcome = instance.solve(start.as_deref(), &control);
            Event::Ended {
                outcome,
                interruption: control.interruption(),
            }
        })
    }

    /// A stored result was verified before it was stored.
    fn take_over(&mut self, earlier: StoredResult) {
        match serde_json::from_str(earlier.solution.get()) {
            Ok(solution) => {
                let solution = Arc::new(solution);
                self.incumbent.fall_back_on(Some(Arc::clone(&solution)));
                self.has_start = true;
                self.verified = Some(Verified {
                    solution,
                    json: earlier.solution,
                });
            }
            Err(error) => tracing::error!(%error, "cannot read the earlier attempt's solution"),
        }
    }

    fn wait_for_answer(&mut self, inbox: &Receiver<Event<S>>) -> Result<Report, Unsolved> {
        loop {
            match inbox.recv_timeout(LOOK_INTERVAL) {
                Ok(Event::Offered(solution)) => _ = self.incumbent.challenge(solution),
                Ok(Event::Ended {
                    outcome: Some(outcome),
                    interruption,
                }) => self.check_last(outcome, interruption)?,
                Ok(Event::Ended {
                    outcome: None,
                    interruption: Some(reason),
                }) => return self.cut_short(reason),
                Ok(Event::Ended {
                    outcome: None,
                    interruption: None,
                }) => {
                    return Err(Fault::new("the solver found no solution").into());
                }
                Ok(Event::Checked {
                    verdict: Err(fault),
                    ending: Some(ending),
                    ..
                }) if self.has_start => return self.without_last(&fault, ending),
                Ok(Event::Checked {
                    verdict,
                    ending: Some(ending),
                    ..
                }) => return Ok(self.answer(verdict?, ending)),
                Ok(Event::Checked {
                    verdict,
                    ending: None,
                    cost,
                }) => self.show(verdict, cost)?,
                Ok(Event::Panicked(cause)) => resume_unwind(cause),
                Err(_) => {}
            }
            self.check_news()?;

            let (reason, stop_s) = self.stop();
            if self.handle.elapsed().as_secs_f64() >= stop_s + self.wrap_up().as_secs_f64() {
                return self.cut_short(reason);
            }
            self.leave_time_to_verify();
        }
    }

    /// Why the run must stop, and after how many seconds: at its limit, or at a cancellation before that.
    fn stop(&self) -> (StopReason, f64) {
        let limit_s = self.terms.settings.time_limit_s;
        match self.handle.cancelled_after().map(|time| time.as_secs_f64()) {
            Some(cancelled_s) if cancelled_s < limit_s => (StopReason::Cancelled, cancelled_s),
            _ => (StopReason::TimeLimit, limit_s),
        }
    }

    /// Less is left for a large result, which takes longer to store.
    fn wrap_up(&self) -> Duration {
        let bytes = self
            .verified
            .as_ref()
            .map_or(0, |verified| verified.json.get().len());
        let storing = Duration::from_secs_f64(bytes as f64 / STORED_BYTES_A_SECOND);
        self.terms.settings.wrap_up.saturating_sub(storing)
    }

    /// Ends the search before its limit, if its solutions take longer to verify than a run has to wrap up.
    fn leave_time_to_verify(&self) {
        let head_start = (self.check_cost * FINISHING_COST_FACTOR).saturating_sub(self.wrap_up());
        if (self.handle.elapsed() + head_start).as_secs_f64() >= self.terms.settings.time_limit_s {
            self.handle.end_search();
        }
    }

    /// An offer that comes too soon after the last waits here for its turn, or until the search is slow to stop.
    fn check_news(&mut self) -> Result<(), Fault> {
        let is_search_overdue =
            self.handle.elapsed().as_secs_f64() >= self.stop().1 + USUAL_STOP.as_secs_f64();
        let is_due = self
            .next_check
            .is_some_and(|due| is_search_overdue || due <= Instant::now());
        if is_due && let Some(solution) = self.incumbent.take_news() {
            self.start_check(solution, None)?;
        }
        Ok(())
    }

    fn check_last(
        &mut self,
        outcome: Outcome<S::Solution>,
        interruption: Option<StopReason>,
    ) -> Result<(), Fault> {
        // A proof does not outrank an interruption: the search still had something to gain.
        let stop_reason = match interruption {
            Some(reason) => reason,
            None if outcome.proven => StopReason::Optimal,
            None => StopReason::Finished,
        };
        // The solver's warnings are about its own layout.
        let (solution, is_own_layout) = self.incumbent.challenge(outcome.solution);
        let warnings = if is_own_layout {
            outcome.warnings
        } else {
            Vec::new()
        };
        let ending = Ending {
            stop_reason,
            warnings,
            after: self.started.elapsed(),
        };
        self.has_search_ended = true;

        // When time is short and nothing is verified yet, one verification that ends is worth more than two that race.
        let is_checking = self.next_check.is_none();
        if interruption.is_some() && is_checking && self.verified.is_none() {
            self.waiting = Some((solution, ending));
            return Ok(());
        }
        self.start_check(solution, Some(ending))
    }

    fn start_check(
        &mut self,
        solution: Arc<S::Solution>,
        ending: Option<Ending>,
    ) -> Result<(), Fault> {
        self.next_check = None;
        self.handle.set_verifying(true);
        let (instance, handle) = (self.instance.clone(), self.handle.clone());
        self.spawn("verifier", move || {
            let started = Instant::now();
            let verdict = verify(&*instance, solution, &handle);
            Event::Checked {
                verdict,
                cost: started.elapsed(),
                ending,
            }
        })
    }

    fn show(&mut self, verdict: Result<Verified<S>, Fault>, cost: Duration) -> Result<(), Fault> {
        self.handle.set_verifying(false);
        match verdict {
            Ok(verified) => {
                let found_after = self.started.elapsed().saturating_sub(cost);
                (self.on_better)(self.report(
                    &verified.solution,
                    verified.json.clone(),
                    found_after,
                ));
                self.verified = Some(verified);
            }
            Err(fault) => {
                tracing::error!(%fault, "a best-so-far solution was withheld");
                self.incumbent.fall_back_on(
                    self.verified
                        .as_ref()
                        .map(|verified| verified.solution.clone()),
                );
            }
        }
        self.check_cost = cost;
        if !self.has_search_ended {
            self.next_check = Some(Instant::now() + throttle::interval(cost) - cost);
        }
        match self.waiting.take() {
            Some((last, ending)) => self.start_check(last, Some(ending)),
            None => Ok(()),
        }
    }

    /// A start may use all of the precision, and then rounding can fail what a search makes of it.
    fn without_last(&mut self, fault: &Fault, ending: Ending) -> Result<Report, Unsolved> {
        tracing::error!(%fault, "the last solution was withheld");
        let mut report = self.cut_short(match ending.stop_reason {
            StopReason::Optimal => StopReason::Finished,
            reason => reason,
        })?;
        let warning =
            "the search's last layout failed verification, so this is the best one that passed";
        report.result.warnings.push(warning.to_owned());
        Ok(report)
    }

    /// Answers with what is verified already, and leaves the threads to end by themselves.
    fn cut_short(&mut self, stop_reason: StopReason) -> Result<Report, Unsolved> {
        let ending = Ending {
            stop_reason,
            warnings: Vec::new(),
            after: self.started.elapsed(),
        };
        match self.verified.take() {
            Some(verified) => Ok(self.answer(verified, ending)),
            None if stop_reason == StopReason::Cancelled => Err(Unsolved::Cancelled),
            None => Err(Unsolved::OutOfTime(
                self.out_of_time("no solution was ready"),
            )),
        }
    }

    fn answer(&self, verified: Verified<S>, ending: Ending) -> Report {
        let shortfall = self.instance.shortfall(&verified.solution);
        let warnings = match (ending.stop_reason, shortfall) {
            // The solver's own warnings would blame the input for what the clock did.
            (StopReason::TimeLimit, Some(shortfall)) => vec![self.out_of_time(&shortfall)],
            (StopReason::Cancelled, Some(shortfall)) => {
                vec![format!("{shortfall} when the search was stopped")]
            }
            _ => ending.warnings,
        };
        let mut report = self.report(&verified.solution, verified.json, ending.after);
        report.result.stop_reason = Some(ending.stop_reason);
        report.result.warnings.extend(warnings);
        report
    }

    fn out_of_time(&self, shortfall: &str) -> String {
        let limit = self.terms.settings.time_limit_s;
        format!(
            "{shortfall} within the time limit of {limit} s; raise `time_limit_s`, or {}",
            S::TO_SAVE_TIME
        )
    }

    fn report(&self, solution: &S::Solution, json: Box<RawValue>, found_after: Duration) -> Report {
        let result = StoredResult {
            kind: S::KIND.to_owned(),
            units: self.terms.units,
            precision: self.instance.precision().length(),
            solve_seconds: found_after.as_secs_f64(),
            stop_reason: None,
            warnings: self.terms.warnings.clone(),
            solution: json,
        };
        Report {
            result,
            summary: S::summary(solution),
        }
    }

    fn spawn(
        &self,
        name: &str,
        work: impl FnOnce() -> Event<S> + Send + 'static,
    ) -> Result<(), Fault> {
        let (events, span) = (self.events.clone(), tracing::Span::current());
        let thread = std::thread::Builder::new()
            .name(name.to_owned())
            .spawn(move || {
                let event = span.in_scope(|| catch_unwind(AssertUnwindSafe(work)));
                // Nobody listens if the answer has been given.
                let _ = events.send(event.unwrap_or_else(Event::Panicked));
            });
        thread
            .map(drop)
            .map_err(|error| Fault::new(format!("no thread could be started: {error}")))
    }
}

impl<S: Solver> Drop for Supervisor<'_, S> {
    fn drop(&mut self) {
        self.handle.abandon();
    }
}

fn verify<S: Solver>(
    instance: &S,
    solution: Arc<S::Solution>,
    handle: &Handle,
) -> Result<Verified<S>, Fault> {
    instance.verify(&solution, &|| handle.is_abandoned())?;
    let json = serde_json::value::to_raw_value(&*solution)
        .map_err(|error| Fault::new(error.to_string()))?;
    Ok(Verified { solution, json })
}

#[cfg(test)]
mod tests;
