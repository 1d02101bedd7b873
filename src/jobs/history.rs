//! A job's improvements over time.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::store::Snapshot;
use crate::solver::{Report, Summary};

/// Enough for a plot, and few enough to be written again with every better result.
const MOST_POINTS: usize = 200;

/// A job's improvements.
#[derive(Default, Serialize, Deserialize, ToSchema)]
pub struct History {
    /// The earliest first. A long history is thinned to 200, of which the first and the last stay.
    points: Vec<HistoryPoint>,
    /// What earlier attempts had spent when this one began.
    #[serde(skip)]
    earlier_seconds: f64,
}

/// A result whose figures differ from those before it.
#[derive(Serialize, Deserialize, ToSchema)]
struct HistoryPoint {
    /// From the start of solving. After a restart they go on from the last point.
    seconds: f64,
    /// The result's headline figures.
    summary: Summary,
}

impl History {
    /// For an attempt that goes on from what is `stored`, if anything is.
    pub fn resumed(stored: Option<&str>) -> Self {
        let read = stored.and_then(|text| serde_json::from_str(text).ok());
        let mut history: Self = read.unwrap_or_default();
        history.earlier_seconds = history.last_seconds();
        history
    }

    /// Adds `report`, and returns all that is to be stored of it.
    pub fn record(&mut self, report: &Report) -> Snapshot {
        self.add(report.result.solve_seconds, &report.summary);
        Snapshot {
            result: report.to_json(),
            summary: serde_json::to_string(&report.summary).expect("a summary is numbers"),
            history: serde_json::to_string(self).expect("a history is numbers"),
        }
    }

    fn last_seconds(&self) -> f64 {
        self.points.last().map_or(0.0, |last| last.seconds)
    }

    fn add(&mut self, seconds_of_attempt: f64, summary: &Summary) {
        if self
            .points
            .last()
            .is_some_and(|last| last.summary == *summary)
        {
            return;
        }
        self.points.push(HistoryPoint {
            seconds: (self.earlier_seconds + seconds_of_attempt).max(self.last_seconds()),
            summary: summary.clone(),
        });
        if self.points.len() > MOST_POINTS {
            self.points.remove(self.least_missed());
        }
    }

    /// The inner point whose neighbours are closest in the ratio of their times. Most is gained
    /// early, so early points may stay closer together than late ones.
    fn least_missed(&self) -> usize {
        let nearness =
            |index: usize| self.points[index - 1].seconds / self.points[index + 1].seconds;
        let inner = 1..self.points.len() - 1;
        let nearest = inner.max_by(|&a, &b| nearness(a).total_cmp(&nearness(b)));
        nearest.expect("it has many points")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counting(count: usize) -> Summary {
        Summary {
            count: Some(count),
            ..Summary::default()
        }
    }

    fn seconds(history: &History) -> Vec<f64> {
        history.points.iter().map(|point| point.seconds).collect()
    }

    #[test]
    fn a_long_history_keeps_its_ends_and_has_no_wide_gap() {
        let mut history = History::default();
        for count in 1..=10_000 {
            history.add(count as f64 / 4.0, &counting(count));
        }

        let seconds = seconds(&history);
        assert_eq!(seconds.len(), MOST_POINTS);
        assert_eq!((seconds[0], seconds[MOST_POINTS - 1]), (0.25, 2500.0));
        let is_narrow = |pair: &[f64]| pair[0] < pair[1] && pair[1] <= 1.1 * pair[0] + 0.25;
        assert!(seconds.windows(2).all(is_narrow), "{seconds:?}");
    }

    #[test]
    fn a_later_attempt_goes_on_from_the_last_point_and_repeats_none() {
        let mut first = History::default();
        first.add(1.0, &counting(1));
        first.add(3.0, &counting(2));

        let mut second = History::resumed(Some(&serde_json::to_string(&first).unwrap()));
        second.add(0.25, &counting(2));
        second.add(0.5, &counting(3));
        assert_eq!(seconds(&second), [1.0, 3.0, 3.5]);
    }
}
