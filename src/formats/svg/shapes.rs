//! Curves, texts and plain figures as SVG elements.

use std::f64::consts::TAU;
use std::fmt::{self, Write};

use super::page::{Page, escaped};
use crate::geometry::Point;
use crate::geometry::curve::{self, Curve};
use crate::geometry::drawing::Form;
use crate::geometry::lettering::{CAPITAL_SHARE, Lettering};

/// Each function takes more `attributes`, which are empty or end with a space.
pub struct Shapes<'a> {
    pub page: &'a Page,
    pub out: &'a mut String,
}

impl Shapes<'_> {
    /// In the drawing's coordinates. A caller's shape is drawn as its polygon.
    pub fn form(&mut self, attributes: &str, form: &Form) -> fmt::Result {
        if let Form::Circle(disc) = form {
            let radius = disc.radius * self.page.units.millimetres();
            return self.circle(attributes, curve::apply(self.page.map, disc.centre), radius);
        }

        write!(self.out, r#"<path {attributes}d=""#)?;
        if let Form::Line(points) = form {
            self.points(points)?;
        }
        for ring in form.polygon().iter().flat_map(|polygon| polygon.rings()) {
            self.points(ring)?;
            self.out.push('Z');
        }
        writeln!(self.out, r#""/>"#)
    }

    fn points(&mut self, points: &[Point]) -> fmt::Result {
        for (index, &point) in points.iter().enumerate() {
            let (x, y) = self.page.place(point);
            write!(self.out, "{}{x} {y}", if index == 0 { 'M' } else { 'L' })?;
        }
        Ok(())
    }

    fn circle(&mut self, attributes: &str, centre: Point, radius: f64) -> fmt::Result {
        let ((x, y), radius) = (self.page.coordinates(centre), self.page.rounded(radius));
        writeln!(
            self.out,
            r#"<circle {attributes}cx="{x}" cy="{y}" r="{radius}"/>"#
        )
    }

    /// On the page. Each spline must be a Bézier curve of at most four points.
    pub fn curves(&mut self, attributes: &str, curves: &[Curve]) -> fmt::Result {
        if let Some(arc) = curve::as_whole_arc(curves).filter(|arc| arc.is_circle) {
            return self.circle(attributes, arc.centre, arc.major_axis.length());
        }

        write!(self.out, r#"<path {attributes}d=""#)?;
        for run in curve::runs(curves) {
            self.command('M', [run[0].start()])?;
            let is_closed = curve::is_closed(run);
            let drawn = match run {
                [before @ .., Curve::Line(..)] if is_closed => before,
                _ => run,
            };
            for curve in drawn {
                self.curve(curve)?;
            }
            self.out.extend(is_closed.then_some('Z'));
        }
        writeln!(self.out, r#""/>"#)
    }

    fn curve(&mut self, curve: &Curve) -> fmt::Result {
        /// SVG gives an arc by its ends, and near half a turn their rounding moves its centre far.
        const LONGEST_ARC: f64 = TAU / 3.0 + 1e-9;

        if let Curve::Spline(spline) = curve {
            return self.command(
                ['L', 'Q', 'C'][spline.degree() - 1],
                spline.points().skip(1),
            );
        }
        let Some(arc) = curve.principal() else {
            return self.command('L', [curve.end()]);
        };

        let (major, minor) = self
            .page
            .coordinates(Point::new(arc.major_axis.length(), arc.minor_radius));
        let turn_deg = if arc.is_circle {
            0.0
        } else {
            arc.major_axis.angle().to_degrees()
        };
        let sense = u8::from(arc.sweep > 0.0);
        let pieces = (arc.sweep.abs() / LONGEST_ARC).ceil().max(1.0);
        for piece in 1..=pieces as u32 {
            let (x, y) = self.page.coordinates(curve.at(f64::from(piece) / pieces));
            write!(self.out, "A{major} {minor} {turn_deg} 0 {sense} {x} {y}")?;
        }
        Ok(())
    }

    fn command(&mut self, letter: char, points: impl IntoIterator<Item = Point>) -> fmt::Result {
        for (index, point) in points.into_iter().enumerate() {
            let (x, y) = self.page.coordinates(point);
            write!(self.out, "{}{x} {y}", if index == 0 { letter } else { ' ' })?;
        }
        Ok(())
    }

    /// On the page.
    pub fn text(&mut self, attributes: &str, lettering: &Lettering) -> fmt::Result {
        let height = lettering.up.length();
        if height == 0.0 {
            return Ok(());
        }
        let (along, down) = (lettering.along / height, -lettering.up / height);
        let [a, b, c, d] =
            [along.x, along.y, down.x, down.y].map(|entry| (entry * 1e9).round() / 1e9 + 0.0);
        let (x, y) = self.page.coordinates(lettering.anchor);
        let size = self.page.rounded(height / CAPITAL_SHARE);
        let anchor = ["start", "middle", "end"][lettering.alignment as usize];

        // A font's file is often named for its family.
        let family = lettering
            .font
            .iter()
            .flat_map(|font| font.split('.').next());
        let family: String = family
            .map(|name| format!("'{}', ", name.replace(['\'', '\\'], "")))
            .collect();
        write!(
            self.out,
            r#"<text {attributes}transform="matrix({a} {b} {c} {d} {x} {y})" font-size="{size}" "#
        )?;
        writeln!(
            self.out,
            r#"font-family="{}sans-serif" text-anchor="{anchor}">{}</text>"#,
            escaped(&family),
            escaped(&lettering.text)
        )
    }
}
