//! The linear map between a face on the surface and that face in a chart.

use crate::geometry::{Point, Point3};

pub struct FaceMap {
    pub flat: [Point; 3],
    pub in_space: [Point3; 3],
}

impl FaceMap {
    /// Twice its area in the chart; negative if it is turned over.
    pub fn determinant(&self) -> f64 {
        let [a, b, c] = self.flat;
        (b - a).cross(c - a)
    }

    /// Where a step in the chart leads on the surface.
    fn step_in_space(&self, step: Point) -> Point3 {
        let ([a, b, c], [p, q, r]) = (self.flat, self.in_space);
        ((q - p) * step.cross(c - a) + (r - p) * (b - a).cross(step)) / self.determinant()
    }

    pub fn to_space(&self, point: Point) -> Point3 {
        self.in_space[0] + self.step_in_space(point - self.flat[0])
    }

    /// In coordinates that are true to the face's lengths, and the same for every chart.
    pub fn to_own_plane(&self, point: Point) -> Point {
        let along = (self.in_space[1] - self.in_space[0]).unit();
        let step = self.step_in_space(point - self.flat[0]);
        Point::new(step.dot(along), step.dot(self.normal().unit().cross(along)))
    }

    /// As long as the area on the surface of a unit of area in the chart.
    pub fn normal(&self) -> Point3 {
        let [p, q, r] = self.in_space;
        (q - p).cross(r - p) / self.determinant()
    }

    /// The most by which the chart changes a length, from the eigenvalues of the surface's first
    /// fundamental form in the chart's coordinates. It is infinite for a face without area.
    pub fn strain(&self) -> f64 {
        let [along_u, along_v] =
            [Point::new(1.0, 0.0), Point::new(0.0, 1.0)].map(|step| self.step_in_space(step));
        let (e, f, g) = (
            along_u.dot(along_u),
            along_u.dot(along_v),
            along_v.dot(along_v),
        );
        let (mean, spread) = ((e + g) / 2.0, f.hypot((e - g) / 2.0));
        let change = |eigenvalue: f64| (1.0 / eigenvalue.max(0.0).sqrt() - 1.0).abs();
        change(mean + spread).max(change(mean - spread))
    }
}
