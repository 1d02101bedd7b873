//! First layouts: one block of a lattice, turned and bent to suit the sheet.
//!
//! The lattices here are in the part's frame, where its no-fit polygons are.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::super::Run;
use super::super::contact::{self, NoFit, Tie};
use super::super::lattice::{Lattice, Site};
use super::super::plane::{CLEARANCE_SHARE, Plane};
use super::block::{self, Block};
use super::room::{Placement, Room, turned};
use super::stream;
use crate::geometry::obstacle::{HalfPlane, Obstacle};
use crate::geometry::overlay::Rings;
use crate::geometry::{Point, Rotation, convex};

const MAX_ALIGNED_STARTS: usize = 400;
/// The rest of the time limit is kept for filling the borders.
const ALIGNED_UNTIL: f64 = 0.4;
/// A lattice is stretched along each side of the sheet by at most this share before it is squeezed.
const MAX_STRETCH: f64 = 0.15;
const STRETCHES_TRIED: usize = 3;
/// A row this many radians from a side of the sheet can be bent to run along it.
const MAX_BEND: f64 = 0.4;

/// A lattice for parts at an angle.
#[derive(Clone, Copy)]
pub struct Pattern {
    pub lattice: Lattice,
    pub angle_deg: f64,
}

#[derive(Clone, Copy)]
pub struct Start {
    pub block: Block,
    pub angle_deg: f64,
}

impl Start {
    pub fn placements(&self, room: &Room) -> Vec<Placement> {
        Facings::of_sheet(room, self.angle_deg).placements(&self.block.lattice)
    }
}

/// The free positions of parts at an angle and half a turn on, in the frame of the first.
pub struct Facings {
    angles_deg: [f64; 2],
    free: [Rings; 2],
}

impl Facings {
    pub fn new(room: &Room, angle_deg: f64, free_at: impl Fn(f64) -> Rings) -> Self {
        let in_frame = |at: f64| {
            free_at(at)
                .iter()
                .map(|ring| turned(ring, -angle_deg))
                .collect()
        };
        let opposite = room.opposite(angle_deg);
        let free = [in_frame(angle_deg), opposite.map_or(Vec::new(), in_frame)];
        Self {
            angles_deg: [angle_deg, opposite.unwrap_or(angle_deg)],
            free,
        }
    }

    pub fn of_sheet(room: &Room, angle_deg: f64) -> Self {
        Self::new(room, angle_deg, |at| room.fit(at).to_vec())
    }

    pub fn best_block(&self, room: &Room, lattice: &Lattice, phase: f64) -> Block {
        Block::best_by_any_row(lattice, self.free.each_ref(), room.slack, phase)
    }

    pub fn placements(&self, lattice: &Lattice) -> Vec<Placement> {
        let rotation = Rotation::degrees(self.angles_deg[0]);
        let place = |site: Site| Placement {
            position: rotation.apply(lattice.origin + lattice.offset_of(site)),
            angle_deg: self.angles_deg[usize::from(site.is_turned)],
        };
        block::sites(lattice, self.free.each_ref())
            .map(place)
            .collect()
    }
}

pub struct Starts<'a> {
    room: &'a Room<'a>,
    no_fit: NoFit,
    /// Densest first.
    lattices: &'a [Lattice],
}

impl<'a> Starts<'a> {
    pub fn new(room: &'a Room<'a>, plane: &'a Plane) -> Self {
        Self {
            room,
            no_fit: NoFit::of(&room.body),
            lattices: &plane.patterns,
        }
    }

    /// Grids of the part's bounding box, and each lattice with rows or edges along the sheet's sides.
    pub fn aligned(&self, control: &Run, on_start: &(dyn Fn(&Start) + Sync)) -> Vec<Start> {
        let room = self.room;
        let grids = room
            .angles_deg
            .iter()
            .take(room.affordable(MAX_ALIGNED_STARTS / 2))
            .map(|&angle| self.grid(angle));
        let of_lattice = |&lattice: &Lattice| {
            let along = |row: Lattice| {
                room.sides_deg
                    .iter()
                    .map(move |side| along_side(&row, *side))
            };
            let rows = lattice
                .by_each_row()
                .into_iter()
                .flat_map(along)
                .filter(|_| room.turns_freely);
            rows.chain(room.angles_deg.iter().copied())
                .map(move |angle_deg| Pattern { lattice, angle_deg })
        };
        let patterns: Vec<_> = self
            .lattices
            .iter()
            .flat_map(of_lattice)
            .take(room.affordable(MAX_ALIGNED_STARTS))
            .collect();
        let patterns: Vec<_> = grids.chain(patterns).collect();
        let lay = |&Pattern { lattice, angle_deg }: &Pattern| Start {
            block: Facings::of_sheet(room, angle_deg).best_block(room, &lattice, 0.5),
            angle_deg,
        };
        let in_time = |at: usize| {
            (!control.is_past(ALIGNED_UNTIL))
                .then(|| lay(&patterns[at]))
                .inspect(on_start)
        };
        let mut starts: Vec<Start> = control
            .map(patterns.len(), in_time)
            .into_iter()
            .flatten()
            .collect();
        // However early the run is stopped, it has a layout.
        starts.extend(
            patterns
                .iter()
                .take(usize::from(starts.is_empty()))
                .map(lay),
        );
        starts
    }

    pub fn random(&self, count: usize, round: usize, control: &Run) -> Vec<Start> {
        control.map(count, |task| {
            let random = &mut control.random(stream(round, task).rotate_left(16));
            let Pattern { lattice, angle_deg } = self.pattern(random);
            let facings = Facings::of_sheet(self.room, angle_deg);
            let mut block = facings.best_block(self.room, &lattice, random.random());
            for _ in 0..STRETCHES_TRIED {
                block = self.squeezed(&facings, &block, random).unwrap_or(block);
            }
            Start { block, angle_deg }
        })
    }

    /// A random pattern, most often a dense one with rows along a side of the sheet.
    pub fn pattern(&self, random: &mut Pcg64Mcg) -> Pattern {
        const SHARE_OF_GRIDS: f64 = 0.03;
        const SHARE_ALONG_A_SIDE: f64 = 0.7;
        let room = self.room;
        let angle_deg = room.random_angle(random);
        let may_turn = room.opposite(angle_deg).is_some();
        let is_usable = |lattice: &&Lattice| lattice.turn.is_none() || may_turn;
        let usable: Vec<&Lattice> = self.lattices.iter().filter(is_usable).collect();
        let rank = (random.random::<f64>().powi(2) * usable.len() as f64) as usize;
        let Some(&&lattice) = usable
            .get(rank)
            .filter(|_| !random.random_bool(SHARE_OF_GRIDS))
        else {
            return self.grid(angle_deg);
        };
        if !random.random_bool(SHARE_ALONG_A_SIDE) {
            return Pattern { lattice, angle_deg };
        }
        let side_deg = *room.sides_deg.choose(random).expect("a sheet has sides");
        let rows = lattice.by_each_row();
        if room.turns_freely && random.random_bool(SHARE_ALONG_A_SIDE) {
            let row = rows[random.random_range(0..rows.len() - 1)];
            return Pattern {
                lattice: row,
                angle_deg: along_side(&row, side_deg + 180.0 * f64::from(random.random::<bool>())),
            };
        }
        let side = Rotation::degrees(side_deg - angle_deg).apply(Point::new(1.0, 0.0));
        let near: Vec<_> = rows
            .iter()
            .filter(|row| row.u.unit().cross(side).abs() < MAX_BEND)
            .collect();
        Pattern {
            lattice: near
                .choose(random)
                .and_then(|row| self.bent(row, side))
                .unwrap_or(lattice),
            angle_deg,
        }
    }

    /// A random lattice for parts that all stand at `angle_deg`.
    pub fn single_at(&self, angle_deg: f64, random: &mut Pcg64Mcg) -> Pattern {
        let singles: Vec<_> = self
            .lattices
            .iter()
            .filter(|lattice| lattice.turn.is_none())
            .collect();
        singles.choose(random).map_or_else(
            || self.grid(angle_deg),
            |&&lattice| Pattern { lattice, angle_deg },
        )
    }

    fn grid(&self, angle_deg: f64) -> Pattern {
        let (extent, rotation) = (self.room.extent_at(angle_deg), Rotation::degrees(angle_deg));
        let (u, v) = (
            Point::new(extent.width() + self.room.gap, 0.0),
            Point::new(0.0, extent.height() + self.room.gap),
        );
        Pattern {
            lattice: Lattice::new(rotation.apply_inverse(u), rotation.apply_inverse(v), None),
            angle_deg,
        }
    }

    fn clearance(&self) -> f64 {
        CLEARANCE_SHARE * self.room.slack
    }

    /// The densest lattice near the given one whose `u` runs along `side`.
    fn bent(&self, lattice: &Lattice, side: Point) -> Option<Lattice> {
        let keep_near = |normal| Tie {
            shares: [1.0, 0.0, 0.0, 0.0],
            fence: HalfPlane {
                normal,
                offset: -self.clearance(),
            },
        };
        contact::press(&self.no_fit, *lattice, self.clearance(), |_, _| {
            vec![
                keep_near(side.perpendicular()),
                keep_near(-side.perpendicular()),
            ]
        })
    }

    /// Stretches the lattice at random along the sheet's axes, by up to about one part in all. If
    /// more sites then fit, seeks a true lattice that keeps them all on the sheet.
    fn squeezed(&self, facings: &Facings, block: &Block, random: &mut Pcg64Mcg) -> Option<Block> {
        let (room, rotation) = (self.room, Rotation::degrees(facings.angles_deg[0]));
        let [along_x, along_y] = [room.bounds.width(), room.bounds.height()].map(|extent| {
            let most = (room.reach / extent).min(MAX_STRETCH);
            1.0 + most * random.random_range(-1.0..0.7)
        });
        let stretched = block.lattice.map(|vector| {
            let on_sheet = rotation.apply(vector);
            rotation.apply_inverse(Point::new(on_sheet.x * along_x, on_sheet.y * along_y))
        });
        let free = facings.free.each_ref();
        let wish = Block::best(&stretched, free, room.slack, random.random());
        if wish.count <= block.count {
            return None;
        }
        let (start, outermost) = outermost_sites(&wish.lattice, free);
        let walls = free.map(|rings| Obstacle::outside(rings));
        let stay_on_sheet = |lattice: &Lattice, radius: f64| {
            let ties_of = |&site: &Site| {
                let [u, v, turn, _] = Tie::shares_of_offset(site);
                Tie::clear_of(
                    &walls[usize::from(site.is_turned)],
                    [u, v, turn, 1.0],
                    lattice,
                    radius,
                )
                .collect::<Vec<_>>()
            };
            outermost.iter().flat_map(ties_of).collect()
        };
        let lattice = contact::press(&self.no_fit, start, self.clearance(), stay_on_sheet)?;
        let count = block::runs(&lattice, free)
            .iter()
            .map(|[first, last]| (last.steps.x - first.steps.x) as usize + 1)
            .sum();
        (count > block.count).then_some(Block { lattice, count })
    }
}

/// The angle at which the lattice's `u` runs along a side.
fn along_side(lattice: &Lattice, side_deg: f64) -> f64 {
    (side_deg - lattice.u.angle().to_degrees()).rem_euclid(360.0)
}

/// The lattice with its origin amid the free sites, and those of them that bound the others.
fn outermost_sites(lattice: &Lattice, free: [&Rings; 2]) -> (Lattice, Vec<Site>) {
    let ends = block::runs(lattice, free).concat();
    let middle = crate::geometry::Bounds::around(ends.iter().map(|site| site.steps)).centre();
    let middle = Point::new(middle.x.round(), middle.y.round());
    let hull_of = |is_turned: bool| {
        let steps = ends
            .iter()
            .filter(|site| site.is_turned == is_turned)
            .map(|site| site.steps - middle);
        convex::hull(steps)
            .into_iter()
            .map(move |steps| Site { steps, is_turned })
    };
    let centred = Lattice {
        origin: lattice.origin + lattice.vector_of(middle),
        ..*lattice
    };
    (centred, hull_of(false).chain(hull_of(true)).collect())
}
