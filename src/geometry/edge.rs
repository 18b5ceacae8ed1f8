//! A control net as seen from one of its edges.

use super::patch::euclidean;
use crate::numeric::{Net, Quad, Vec3};

/// The control points of a net in rows, of which the first is an edge.
pub(crate) struct Edge<'a> {
    points: &'a [Quad],
    steps: [usize; 2],
    far: bool,
    pub row_count: usize,
    pub row_length: usize,
}

impl<'a> Edge<'a> {
    /// The edge at one end of `axis`.
    #[inline]
    pub fn new(Net { degree, points }: Net<'a>, axis: usize, far: bool) -> Self {
        let steps = [degree[1] + 1, 1];
        Self {
            points,
            steps: [steps[axis], steps[1 - axis]],
            far,
            row_count: degree[axis] + 1,
            row_length: degree[1 - axis] + 1,
        }
    }

    #[inline]
    fn quad(&self, row: usize, index: usize) -> &Quad {
        &self.points[if self.far { self.row_count - 1 - row } else { row } * self.steps[0] + index * self.steps[1]]
    }

    #[inline]
    pub fn point(&self, row: usize, index: usize) -> Vec3 {
        euclidean(self.quad(row, index))
    }

    #[inline]
    pub fn weight(&self, row: usize, index: usize) -> f64 {
        self.quad(row, index)[3]
    }

    /// The row and index of each control point that is not on the edge.
    pub fn inner(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let length = self.row_length;
        (1..self.row_count).flat_map(move |row| (0..length).map(move |index| (row, index)))
    }

    /// By what share a weight is not the product of the first of its row and of its column.
    pub fn mismatch(&self, row: usize, index: usize) -> f64 {
        (1.0 - self.weight(row, 0) * self.weight(0, index) / (self.weight(row, index) * self.weight(0, 0))).abs()
    }

    /// The length of the edge's control polygon.
    pub fn length(&self) -> f64 {
        (1..self.row_length).map(|i| (self.point(0, i) - self.point(0, i - 1)).norm()).sum()
    }
}
