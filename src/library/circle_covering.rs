//! The fewest circles whose union matches an outline to within a tolerance.
//!
//! ```
//! use geo::Rect;
//! use tilewright::Options;
//! use tilewright::circle_covering::Problem;
//!
//! let problem = Problem::with_tolerance(Rect::new((0.0, 0.0), (60.0, 20.0)), 2.0);
//!
//! let cover = problem.solve(&Options::new())?.solution;
//! assert!(cover.lower_bound <= cover.count && cover.area_ratio > 1.0);
//! for circle in &cover.circles {
//!     println!("{} at {:?}", circle.radius, circle.centre);
//! }
//! # Ok::<(), tilewright::Error>(())
//! ```

use geo::{Coord, LineString, MultiLineString, MultiPolygon};
use serde_json::json;

use super::{Error, Options, Solved, run, wire};
use crate::kinds::circle_covering::CircleCovering;
use crate::solver::Solver;

/// An outline, and either a tolerance or a number of circles.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The shape. It may have holes and islands.
    pub outline: MultiPolygon,
    /// On which side the circles may err.
    pub mode: Mode,
    given: Given,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Given {
    Tolerance(f64),
    MaxCircles(usize),
}

/// On which side of the outline the circles may err.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// They cover all of it, and reach beyond it by at most the tolerance.
    Outer,
    /// They stay inside it, and cover all that lies deeper than the tolerance.
    Inner,
}

impl Problem {
    /// Seeks the fewest outer circles within this tolerance.
    pub fn with_tolerance(outline: impl Into<MultiPolygon>, tolerance: f64) -> Self {
        Self {
            outline: outline.into(),
            mode: Mode::Outer,
            given: Given::Tolerance(tolerance),
        }
    }

    /// Seeks the least tolerance for this many outer circles.
    pub fn with_max_circles(outline: impl Into<MultiPolygon>, max_circles: usize) -> Self {
        Self {
            outline: outline.into(),
            mode: Mode::Outer,
            given: Given::MaxCircles(max_circles),
        }
    }

    /// Blocks until there is a verified solution.
    pub fn solve(&self, options: &Options<Solution>) -> Result<Solved<Solution>, Error> {
        let mode = match self.mode {
            Mode::Outer => "outer",
            Mode::Inner => "inner",
        };
        let mut input = json!({"outline": wire::shape(&self.outline), "mode": mode});
        match self.given {
            Given::Tolerance(tolerance) => input["tolerance"] = json!(tolerance),
            Given::MaxCircles(most) => input["max_circles"] = json!(most),
        }
        run::solve_typed::<CircleCovering, _>(input, options, Solution::from_wire)
    }
}

/// The cover.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The number of circles.
    pub count: usize,
    /// No cover within `tolerance` has fewer circles.
    pub lower_bound: usize,
    /// The tolerance that the circles keep: the one given, or the least that was found.
    pub tolerance: f64,
    /// The circles.
    pub circles: Vec<Circle>,
    /// The area of the circles' union divided by the outline's.
    pub area_ratio: f64,
    /// The outline's medial axis, as polylines that meet at their ends.
    pub medial_axis: MultiLineString,
}

/// One circle of a cover.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Circle {
    /// Its centre.
    pub centre: Coord,
    /// Its radius.
    pub radius: f64,
}

impl Solution {
    fn from_wire(solution: <CircleCovering as Solver>::Solution) -> Self {
        let circles = solution.circles.iter().map(|circle| Circle {
            centre: Coord {
                x: circle.x,
                y: circle.y,
            },
            radius: circle.radius,
        });
        Self {
            count: solution.count,
            lower_bound: solution.lower_bound,
            tolerance: solution.tolerance,
            circles: circles.collect(),
            area_ratio: solution.area_ratio,
            medial_axis: solution
                .medial_axis
                .into_iter()
                .map(LineString::from_iter)
                .collect(),
        }
    }
}
