//! Tells a page's background or border from a rectangular part.

use super::contours::Contours;
use super::layer_names::Purpose;
use super::loops::Loop;
use super::reading::{FLAW_SHARE, Reading};
use super::refusal::{Read, rounded};
use super::sketch::Inscription;
use super::{indexes, nesting};
use crate::geometry::{Bounds, Point};

/// The long and short sides of A5 to A0 (ISO 216), of ANSI A to E, and of US legal, in millimetres.
const PAPERS: [[f64; 2]; 12] = [
    [210.0, 148.0],
    [297.0, 210.0],
    [420.0, 297.0],
    [594.0, 420.0],
    [841.0, 594.0],
    [1189.0, 841.0],
    [279.4, 215.9],
    [431.8, 279.4],
    [558.8, 431.8],
    [863.6, 558.8],
    [1117.6, 863.6],
    [355.6, 215.9],
];
/// A border keeps at least this share of each side of its page, or of the border round it.
const BORDER_SHARE: f64 = 0.85;
/// A page may have a background and a double border.
const MAX_FRAMES: usize = 3;

/// What is known of a rectangle that goes round all other loops.
struct Evidence {
    /// It is the page, to within rounding. A page that was fitted to a part is larger by its stroke.
    is_page: bool,
    covers_page: bool,
    nearly_fills_page: bool,
    is_on_paper: bool,
    is_background: bool,
    has_own_pen: bool,
    /// A loop within it has a loop within that, as a part with a hole has.
    holds_pierced_loop: bool,
    /// All within it are small circles, as a plate's holes are.
    holds_only_bores: bool,
    /// A rectangle is marked off in one of its corners.
    has_corner_cell: bool,
    /// That cell has text in it.
    has_title: bool,
}

impl Evidence {
    fn is_frame(&self) -> bool {
        if (self.covers_page && self.is_background)
            || self.has_title
            || (self.is_on_paper && self.has_corner_cell)
        {
            return true;
        }
        if self.holds_only_bores {
            return false;
        }
        let is_border = self.nearly_fills_page || self.is_on_paper;
        (self.is_page && (self.has_own_pen || self.holds_pierced_loop))
            || (self.is_on_paper && self.holds_pierced_loop)
            || (self.nearly_fills_page && self.is_on_paper && self.has_own_pen)
            || (is_border && self.has_own_pen && self.holds_pierced_loop)
    }

    fn leaves_doubt(&self) -> bool {
        self.nearly_fills_page
            || self.is_on_paper
            || self.has_corner_cell
            || (self.holds_pierced_loop && !self.holds_only_bores)
    }
}

/// Takes out frames and what is attached to them, and says whether there was one. The largest loop
/// must be first.
pub fn remove(
    contours: &mut Contours,
    page: Option<Bounds>,
    texts: &[Inscription],
    reading: &mut Reading,
) -> Read<bool> {
    let mut last_frame: Option<Bounds> = None;
    for _ in 0..MAX_FRAMES {
        let Some(rectangle) = enclosing_rectangle(contours) else {
            break;
        };
        let bounds = rectangle.bounds;
        let about = format!("{} at {}", rectangle.entity().name, rounded(bounds.min));
        let is_inner_border = last_frame.is_some_and(|outer| fills(&bounds, &outer));

        let evidence = evidence(contours, page, texts, reading)?;
        let is_frame = match reading.options.frame {
            Some(false) => break,
            Some(true) if last_frame.is_none() => true,
            _ => evidence.is_frame() || (is_inner_border && evidence.holds_pierced_loop),
        };
        if !is_frame {
            if evidence.leaves_doubt() && last_frame.is_none() {
                reading.warnings.tell(format!(
                    "the rectangle round all else is read as a part ({about}); if it is the \
                     page's frame, set `frame` to true"
                ));
            }
            break;
        }

        // The cells of a title block lie against the frame. Parts may lie against a background.
        contours.loops.remove(0);
        if !evidence.is_background {
            let within = bounds.grown(-FLAW_SHARE * bounds.diagonal());
            let is_cell = |own: &Loop| is_rectangle(own) && !within.holds(&own.bounds);
            let may_be_border = |own: &Loop| fills(&own.bounds, &bounds);
            contours
                .loops
                .retain(|own| !is_cell(own) || may_be_border(own));
        }
        reading.warnings.tell(format!(
            "the rectangle round all else is read as the page's frame, and left out with its \
             title block ({about}); set `frame` to false to read it as a part"
        ));
        last_frame = Some(bounds);
    }
    Ok(last_frame.is_some())
}

fn enclosing_rectangle(contours: &Contours) -> Option<&Loop> {
    let (first, others) = contours.loops.split_first()?;
    let room = first.bounds.grown(FLAW_SHARE * first.size());
    let has_content = !others.is_empty() || (first.is_white_fill() && !contours.open.is_empty());
    let holds_all = others.iter().all(|other| room.holds(&other.bounds));
    Some(first).filter(|first| has_content && holds_all && is_rectangle(first))
}

/// An upright one, with sharp corners.
fn is_rectangle(own: &Loop) -> bool {
    let box_area = own.bounds.width() * own.bounds.height();
    own.cycle.curves().all(|curve| curve.is_line()) && own.area >= (1.0 - FLAW_SHARE) * box_area
}

fn fills(inner: &Bounds, outer: &Bounds) -> bool {
    inner.width() >= BORDER_SHARE * outer.width() && inner.height() >= BORDER_SHARE * outer.height()
}

/// The box between a corner of `frame` and a point from which two straight lines run to its sides.
fn corner_cell(contours: &Contours, frame: Bounds) -> Option<Bounds> {
    let flaw = FLAW_SHARE * frame.diagonal();
    let within = frame.grown(-flaw);
    let open = contours.open.iter().flat_map(|stroke| &stroke.curves);
    let curves = open.chain(
        contours.loops[1..]
            .iter()
            .flat_map(|own| own.cycle.curves()),
    );

    // For each line that is square to the side that it ends on: its inner end, and its outer.
    let (mut level, mut upright) = (Vec::new(), Vec::new());
    for line in curves.filter(|curve| curve.is_line()) {
        for [inner, outer] in [[line.start(), line.end()], [line.end(), line.start()]] {
            if !within.contains(inner)
                || within.contains(outer)
                || !frame.grown(flaw).contains(outer)
            {
                continue;
            }
            if (inner.y - outer.y).abs() <= flaw {
                level.push([inner, outer]);
            } else if (inner.x - outer.x).abs() <= flaw {
                upright.push([inner, outer]);
            }
        }
    }

    let index = indexes::PointIndex::new(upright.iter().map(|[inner, _]| *inner).enumerate());
    let cell = |&[inner, outer]: &[Point; 2]| {
        let other = index.few_within(inner, flaw).next()?;
        Some(Bounds::around([outer, upright[other][1]]))
    };
    level
        .iter()
        .filter_map(cell)
        .max_by(|a, b| a.diagonal().total_cmp(&b.diagonal()))
}

fn evidence(
    contours: &Contours,
    page: Option<Bounds>,
    texts: &[Inscription],
    reading: &mut Reading,
) -> Read<Evidence> {
    /// Files round a page's size to about five digits.
    const SAME_SHARE: f64 = 1e-4;
    /// Of the rectangle's size. A larger circle is as likely a part.
    const LARGEST_BORE_SHARE: f64 = 0.12;

    let loops = &contours.loops;
    let (own, others) = (&loops[0], &loops[1..]);
    let bounds = own.bounds;
    let millimetres = reading.options.units.millimetres();
    let is_paper = |sheet: &Bounds| {
        let (width, height) = (sheet.width() * millimetres, sheet.height() * millimetres);
        let [long, short] = [width.max(height), width.min(height)];
        // ISO 5457 leaves 20 mm on the left of the frame, and 10 mm on its other sides. Other
        // templates leave 5 or 10 mm, or a quarter or half of an inch, all round.
        let margins = [
            [0.0; 2],
            [30.0, 20.0],
            [20.0, 30.0],
            [10.0; 2],
            [20.0; 2],
            [12.7; 2],
            [25.4; 2],
        ];
        PAPERS.iter().any(|paper| {
            let is_near = |[a, b]: &[f64; 2]| {
                (paper[0] - a - long).abs() + (paper[1] - b - short).abs() < 1.0
            };
            margins.iter().any(is_near)
        })
    };

    let index = indexes::box_index(loops.iter().map(|own| own.bounds));
    let parents = nesting::parents(loops, &index, reading)?;
    let nearly_fills_page = page.is_some_and(|page| fills(&bounds, &page));
    let is_stroked = |other: &Loop| other.entity().pen.fill.is_none();
    let cell = corner_cell(contours, bounds);
    let is_bore =
        |other: &Loop| other.is_circle() && other.size() <= LARGEST_BORE_SHARE * own.size();
    Ok(Evidence {
        holds_only_bores: others.iter().all(is_bore),
        has_corner_cell: cell.is_some(),
        has_title: cell.is_some_and(|cell| {
            texts
                .iter()
                .any(|text| cell.contains(text.lettering.anchor))
        }),
        is_page: page.is_some_and(|page| {
            let miss = page
                .min
                .distance(bounds.min)
                .max(page.max.distance(bounds.max));
            miss <= SAME_SHARE * page.diagonal()
                && is_stroked(own)
                && own.entity().purpose != Purpose::NamedAsCut
        }),
        covers_page: page.is_some_and(|page| bounds.grown(FLAW_SHARE * own.size()).holds(&page)),
        nearly_fills_page,
        is_on_paper: is_paper(&bounds) || (nearly_fills_page && page.iter().any(is_paper)),
        is_background: own.is_white_fill() || (!is_stroked(own) && others.iter().any(is_stroked)),
        has_own_pen: !others
            .iter()
            .any(|other| other.entity().has_pen_of(own.entity()))
            && !others.iter().all(Loop::is_white_fill),
        holds_pierced_loop: parents.iter().flatten().any(|&parent| parent > 0),
    })
}
