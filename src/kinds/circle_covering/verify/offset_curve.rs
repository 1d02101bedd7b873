//! Checks every point of an offset curve, without building it.
//!
//! The points at one depth in an outline lie on its edges moved sideways, and on the arcs that join
//! those. Each edge and arc is halved until every piece plainly passes, or is plainly no part of the
//! curve because another edge is nearer.

use geo::{Coord, Distance, Euclidean, Length, Line};

use crate::geometry::{Point, Rotation, Shape};
use crate::verify::Region;

/// A moved edge is no part of the curve where another edge is nearer by this share of the precision.
/// Without a margin, the halving would not end where two moved edges cross.
const NEARER_SHARE: f64 = 0.2;
/// A piece this short, as a share of the precision, that still does not pass has failed.
const SHORTEST_SHARE: f64 = 0.02;

/// A piece of the curve, which lies within `sagitta` of its chord.
pub struct Piece {
    pub chord: Line,
    pub sagitta: f64,
}

/// The points at `depth` in an outline, or outside it if that is negative.
pub struct OffsetCurve<'a> {
    pub outline: &'a Shape,
    pub region: &'a Region,
    pub depth: f64,
    pub slack: f64,
    /// Once it holds, every piece fails.
    pub is_abandoned: &'a dyn Fn() -> bool,
}

/// What one edge or one vertex of the outline adds to the curve.
enum Section {
    Straight {
        from: Point,
        to: Point,
    },
    Arc {
        centre: Point,
        to_start: Point,
        turn: f64,
    },
}

/// A point of the curve at which no piece passes.
pub struct Miss<'a> {
    pub place: Point,
    section: &'a Section,
}

impl Miss<'_> {
    /// Points along the same moved edge or arc, which need not all be on the curve.
    pub fn samples(&self) -> impl Iterator<Item = Point> {
        /// Enough for a message to tell how large the miss is.
        const STEPS: u32 = 32;
        (0..=STEPS).map(|step| self.section.point_at(f64::from(step) / f64::from(STEPS)))
    }
}

impl Section {
    fn point_at(&self, share: f64) -> Point {
        match *self {
            Self::Straight { from, to } => from.lerp(to, share),
            Self::Arc {
                centre,
                to_start,
                turn,
            } => centre + Rotation::radians(turn * share).apply(to_start),
        }
    }

    /// `from` and `to` are shares of the section.
    fn piece(&self, from: f64, to: f64) -> Piece {
        let sagitta = match *self {
            Self::Straight { .. } => 0.0,
            Self::Arc { to_start, turn, .. } => {
                to_start.length() * (1.0 - (turn * (to - from) / 2.0).cos())
            }
        };
        Piece {
            chord: Line::new(self.point_at(from), self.point_at(to)),
            sagitta,
        }
    }
}

impl OffsetCurve<'_> {
    /// Calls `on_miss` for each moved edge and each arc on which some piece fails, until that fails.
    pub fn check<E>(
        &self,
        passes: impl Fn(&Piece) -> bool,
        mut on_miss: impl FnMut(Miss) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut check = |section: &Section| {
            let checked = self.check_part(section, 0.0, 1.0, &passes);
            checked.or_else(|place| on_miss(Miss { place, section }))
        };
        for ring in self.outline.rings() {
            for index in 0..ring.len() {
                let [start, vertex, next] = [0, 1, 2].map(|step| ring[(index + step) % ring.len()]);
                let sideways = (vertex - start).unit().perpendicular() * self.depth;
                let edge = Section::Straight {
                    from: start + sideways,
                    to: vertex + sideways,
                };
                check(&edge)?;

                // Where the outline turns away from the curve, an arc joins the moved edges.
                let turn = (vertex - start).angle_to(next - vertex);
                if turn * self.depth < 0.0 {
                    let arc = Section::Arc {
                        centre: vertex,
                        to_start: sideways,
                        turn,
                    };
                    check(&arc)?;
                }
            }
        }
        Ok(())
    }

    fn check_part(
        &self,
        section: &Section,
        from: f64,
        to: f64,
        passes: &impl Fn(&Piece) -> bool,
    ) -> Result<(), Point> {
        let piece = section.piece(from, to);
        if (self.is_abandoned)() {
            return Err(piece.chord.start.into());
        }
        if passes(&piece) || self.is_off_the_curve(&piece) {
            return Ok(());
        }

        let middle = from.midpoint(to);
        let is_short = Euclidean.length(&piece.chord) < SHORTEST_SHARE * self.slack;
        if is_short || middle == from || middle == to {
            return Err(piece.chord.start.into());
        }
        self.check_part(section, from, middle, passes)?;
        self.check_part(section, middle, to, passes)
    }

    /// Whether all of the piece falls short of the depth.
    fn is_off_the_curve(&self, piece: &Piece) -> bool {
        if self.depth == 0.0 {
            return false;
        }
        let limit = self.depth.abs() - NEARER_SHARE * self.slack - piece.sagitta;
        let Line { start, end } = piece.chord;
        let middle = Point::from(start).lerp(end.into(), 0.5);
        let Some(edge) = self.region.nearest_edge(middle) else {
            return false;
        };

        // Distance from an edge is convex, so a chord is no farther from it than its ends are.
        let to_edge = |point: Coord| Euclidean.distance(point, edge);
        if to_edge(start).max(to_edge(end)) <= limit {
            return true;
        }

        // Depth changes no faster than a point moves, and is against the curve's on the outline's other side.
        let spare = limit - Euclidean.length(&piece.chord) / 2.0;
        let distance = to_edge(middle.into());
        let is_on_other_side = || self.region.contains(middle) != (self.depth > 0.0);
        distance <= spare || (-distance <= spare && is_on_other_side())
    }
}
