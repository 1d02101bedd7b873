//! The supervisor, with a solver that does what each test's script says.

use std::sync::{Barrier, Mutex};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::*;
use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
use crate::solver::{
    Audit, Completed, Cores, Effort, Invalid, Reader, ShapeField, Summary, require,
};

/// It is valid unless its count is above its bound.
#[derive(Clone, Copy, Serialize, Deserialize, ToSchema)]
struct Tally {
    count: usize,
    bound: usize,
}

type Script = dyn Fn(&Control<Tally>) -> Option<Outcome<Tally>> + Send + Sync;

struct Scripted(Box<Script>);

impl Solver for Scripted {
    const KIND: &'static str = "scripted";
    const PURPOSE: &'static str = "";
    const EXAMPLE: &'static str = "";
    const TO_SAVE_TIME: &'static str = "ask for less";

    type Input = Tally;
    type Solution = Tally;
    type Layout = Tally;

    fn shape_fields(_: &Value) -> Vec<ShapeField> {
        Vec::new()
    }

    fn validate(_: Tally, _: &mut Reader) -> Result<Self, Invalid> {
        Err(Invalid::new("", "is made by its test"))
    }

    fn precision(&self) -> Precision {
        Precision::new(1.0)
    }

    fn solve(&self, _: Option<&Tally>, control: &Control<Tally>) -> Option<Outcome<Tally>> {
        self.0(control)
    }

    fn complete(&self, tally: Tally, _: &Audit) -> Result<Completed<Tally>, Fault> {
        Ok(Completed::of::<Self>(tally))
    }

    fn rank(&self, tally: &Tally) -> Vec<f64> {
        vec![tally.count as f64]
    }

    fn adopt_bounds(tally: &mut Tally, other: &Tally) {
        tally.bound = tally.bound.min(other.bound);
    }

    fn shortfall(&self, tally: &Tally) -> Option<String> {
        (tally.count == 0).then(|| "nothing was counted".to_owned())
    }

    fn audit(&self, tally: &Tally, _: &Audit) -> Result<(), Fault> {
        require!(tally.count <= tally.bound, "the count is above its bound");
        Ok(())
    }

    fn summary(tally: &Tally) -> Summary {
        Summary {
            count: Some(tally.count),
            upper_bound: Some(tally.bound),
            ..Summary::default()
        }
    }

    fn draw(&self, _: &Tally) -> Drawing {
        Drawing {
            caption: String::new(),
            layers: Vec::new(),
            sheets: Vec::new(),
        }
    }
}

fn tally(count: usize, bound: usize) -> Tally {
    Tally { count, bound }
}

fn ends_with(solution: Tally, proven: bool) -> Option<Outcome<Tally>> {
    Some(Outcome {
        solution,
        proven,
        warnings: vec!["the solver's own".to_owned()],
    })
}

fn figures(report: &Report) -> (usize, usize) {
    (
        report.summary.count.unwrap(),
        report.summary.upper_bound.unwrap(),
    )
}

fn wait_for_stop(control: &Control<Tally>) {
    while !control.should_stop() {
        std::thread::yield_now();
    }
}

struct Trial {
    terms: Terms,
    handle: Arc<Handle>,
    earlier: Option<Tally>,
}

impl Trial {
    fn new() -> Self {
        let terms = Terms {
            settings: Settings::unhurried(Effort::Best, 1),
            units: Units::Mm,
            warnings: Vec::new(),
        };
        Self {
            terms,
            handle: Handle::new(Cores::of_machine()),
            earlier: None,
        }
    }

    fn run(
        &self,
        script: impl Fn(&Control<Tally>) -> Option<Outcome<Tally>> + Send + Sync + 'static,
        on_better: impl Fn((usize, usize)),
    ) -> Result<Report, Unsolved> {
        let stored = |solution: Tally| -> Value {
            json!({"kind": "scripted", "units": "mm", "precision": 1, "solve_seconds": 1, "stop_reason": null,
                   "warnings": [], "solution": solution})
        };
        let earlier = self
            .earlier
            .map(|solution| serde_json::from_str(&stored(solution).to_string()).unwrap());
        let instance = Arc::new(Scripted(Box::new(script)));
        run(
            instance,
            self.terms.clone(),
            &self.handle,
            earlier,
            &|report| on_better(figures(&report)),
        )
    }
}

#[test]
fn a_proof_does_not_hide_how_the_search_ended() {
    let reason = |outcome: Result<Report, Unsolved>| outcome.unwrap().result.stop_reason.unwrap();
    assert_eq!(
        reason(Trial::new().run(|_| ends_with(tally(1, 1), true), drop)),
        StopReason::Optimal
    );
    assert_eq!(
        reason(Trial::new().run(|_| ends_with(tally(1, 2), false), drop)),
        StopReason::Finished
    );

    for proven in [false, true] {
        let hurried = move |control: &Control<Tally>| {
            control
                .is_past(0.0)
                .then(|| ends_with(tally(1, 2), proven))?
        };
        assert_eq!(
            reason(Trial::new().run(hurried, drop)),
            StopReason::TimeLimit
        );

        let trial = Trial::new();
        trial.handle.cancel();
        let cancelled = move |control: &Control<Tally>| {
            control
                .is_past(0.0)
                .then(|| ends_with(tally(1, 2), proven))?
        };
        assert_eq!(reason(trial.run(cancelled, drop)), StopReason::Cancelled);
    }
}

#[test]
fn an_offer_on_the_heels_of_another_is_shown_with_no_further_call() {
    let (trial, shown) = (Trial::new(), Mutex::new(Vec::new()));
    let script = |control: &Control<Tally>| {
        [1, 3, 2]
            .into_iter()
            .for_each(|count| control.offer(tally(count, 9)));
        wait_for_stop(control);
        ends_with(tally(2, 9), false)
    };
    let last = trial.run(script, |(count, _)| {
        shown.lock().unwrap().push(count);
        if count == 3 {
            trial.handle.cancel();
        }
    });
    assert_eq!(
        (shown.into_inner().unwrap(), figures(&last.unwrap())),
        (vec![1, 3], (3, 9))
    );
}

#[test]
fn a_second_attempt_shows_and_keeps_nothing_worse_than_the_first() {
    for (own, expected) in [
        (tally(4, 9), (5, 8)),
        (tally(4, 7), (5, 7)),
        (tally(6, 9), (6, 8)),
    ] {
        let trial = Trial {
            earlier: Some(tally(5, 8)),
            ..Trial::new()
        };
        let script = move |control: &Control<Tally>| {
            control.offer(tally(1, 9));
            control.offer(own);
            ends_with(own, false)
        };
        let last = trial
            .run(script, |shown| assert_eq!(shown, expected))
            .unwrap();
        assert_eq!(figures(&last), expected);
        assert_eq!(last.result.warnings.is_empty(), own.count < 5);
    }
}

#[test]
fn a_search_that_cannot_stop_is_left_behind() {
    let stuck = |trial: &mut Trial, offered: Option<Tally>| {
        trial.terms.settings.wrap_up = Duration::ZERO;
        let release = Arc::new(Barrier::new(2));
        let held = release.clone();
        let script = move |control: &Control<Tally>| {
            offered
                .into_iter()
                .for_each(|solution| control.offer(solution));
            held.wait();
            assert!(control.is_abandoned());
            held.wait();
            None
        };
        let outcome = trial.run(script, |_| trial.handle.cancel());
        release.wait();
        release.wait();
        outcome
    };
    let report = stuck(&mut Trial::new(), Some(tally(1, 9))).unwrap();
    assert_eq!(
        (figures(&report), report.result.stop_reason),
        ((1, 9), Some(StopReason::Cancelled))
    );

    let mut cancelled = Trial::new();
    cancelled.handle.cancel();
    assert!(matches!(
        stuck(&mut cancelled, None),
        Err(Unsolved::Cancelled)
    ));

    let mut late = Trial::new();
    late.terms.settings.time_limit_s = 0.001;
    let advice = "no solution was ready within the time limit of 0.001 s; raise `time_limit_s`, or ask for less";
    assert_eq!(stuck(&mut late, None).unwrap_err().to_string(), advice);

    late = Trial {
        earlier: Some(tally(5, 8)),
        terms: late.terms,
        ..Trial::new()
    };
    let report = stuck(&mut late, None).unwrap();
    assert_eq!(
        (figures(&report), report.result.stop_reason),
        ((5, 8), Some(StopReason::TimeLimit))
    );
}

#[test]
fn a_useless_answer_says_what_would_help() {
    let warnings = |count: usize| {
        let script = move |control: &Control<Tally>| {
            control
                .is_past(0.0)
                .then(|| ends_with(tally(count, 9), false))?
        };
        Trial::new().run(script, drop).unwrap().result.warnings
    };
    assert!(
        matches!(&warnings(0)[..], [only] if only.starts_with("nothing was") && only.ends_with("ask for less"))
    );
    assert_eq!(warnings(1), ["the solver's own"]);
}

#[test]
fn a_wrong_solution_is_never_shown() {
    let script = |control: &Control<Tally>| {
        control.offer(tally(10, 9));
        ends_with(tally(11, 9), false)
    };
    let outcome = Trial::new().run(script, |shown| panic!("{shown:?} was shown"));
    assert!(matches!(outcome, Err(Unsolved::Fault(_))));
}

#[test]
fn a_wrong_last_solution_leaves_the_start_as_the_answer_without_a_proof() {
    let trial = Trial {
        earlier: Some(tally(5, 8)),
        ..Trial::new()
    };
    let report = trial.run(|_| ends_with(tally(9, 8), true), drop).unwrap();
    assert_eq!(figures(&report), (5, 8));
    assert_eq!(report.result.stop_reason, Some(StopReason::Finished));
    assert!(report.result.warnings[0].contains("failed verification"));
}
