//! The constrained Delaunay triangulation of a face's outline.
//!
//! A triangle counts as often as the outline winds round it, so the triangles' boundary is the outline even where that crosses
//! itself. A leg that crosses another is led round the nearer end of that, and slivers fill the detour.

use std::collections::HashMap;

use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, PositionInTriangulation, Triangulation};

use super::outline::{Corner, Key};
use super::samples::sag;
use crate::body::face::Face;
use crate::error::{Result, invalid, require};
use crate::numeric::Vec2;

/// A leg is led round at most this many others.
const DETOURS: usize = 256;

pub(super) type Facet = FixedFaceHandle<InnerTag>;

/// A vertex of the triangulation, with the first corner that is there. The four round the outside have none.
pub(super) struct Site {
    position: Point2<f64>,
    corner: Option<usize>,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

pub(super) struct Region {
    triangulation: ConstrainedDelaunayTriangulation<Site>,
    pub corners: Vec<Corner>,
    origin: Vec2,
    /// Takes the face into the unit square.
    scale: Vec2,
    /// For each constraint, how often the outline runs along it that way, and the corner at which one such leg starts.
    legs: HashMap<[FixedVertexHandle; 2], (i32, usize)>,
    slivers: Vec<[usize; 3]>,
    /// The corners whose legs cross another.
    crossing: Vec<usize>,
}

impl Region {
    pub fn new(contours: &[Vec<Corner>], face: &Face, stretch: Vec2) -> Result<Self> {
        let [lo, hi] = face.trim.corners;
        let mut region = Self {
            triangulation: ConstrainedDelaunayTriangulation::new(),
            corners: contours.concat(),
            origin: lo,
            scale: stretch / (hi - lo).component_mul(&stretch).max().max(f64::MIN_POSITIVE.sqrt()),
            legs: HashMap::new(),
            slivers: Vec::new(),
            crossing: Vec::new(),
        };
        for [x, y] in [[-1.0, -1.0], [2.0, -1.0], [2.0, 2.0], [-1.0, 2.0]] {
            region.insert_site(Point2::new(x, y), None)?;
        }
        // From coarse to fine: in their own order, the points of two parallel rows take quadratic time.
        let mut order: Vec<usize> = (0..region.corners.len()).collect();
        order.sort_by_key(|index| std::cmp::Reverse(index.trailing_zeros()));
        let mut sites = vec![FixedVertexHandle::from_index(0); order.len()];
        for index in order {
            sites[index] = region.insert_site(region.position(region.corners[index].at), Some(index))?;
        }
        let mut first = 0;
        for count in contours.iter().map(Vec::len) {
            (0..count).try_for_each(|i| region.constrain([first + i, first + (i + 1) % count], &sites))?;
            first += count;
        }
        Ok(region)
    }

    fn position(&self, at: Vec2) -> Point2<f64> {
        let own = (at - self.origin).component_mul(&self.scale);
        spade::mitigate_underflow(Point2::new(own.x, own.y))
    }

    /// The length of a change of the parameters, as the triangulation sees it.
    pub fn length(&self, change: Vec2) -> f64 {
        change.component_mul(&self.scale).norm()
    }

    fn insert_site(&mut self, position: Point2<f64>, corner: Option<usize>) -> Result<FixedVertexHandle> {
        self.triangulation.insert(Site { position, corner }).map_err(|_| invalid!("its parameters are degenerate"))
    }

    fn constrain(&mut self, [start, end]: [usize; 2], sites: &[FixedVertexHandle]) -> Result<()> {
        let (mut path, mut goals, mut detours) = (vec![sites[start]], vec![sites[end]], 0);
        while let Some(&goal) = goals.last() {
            let from = path[path.len() - 1];
            if from == goal {
                goals.pop();
            } else if self.triangulation.can_add_constraint(from, goal) {
                for edge in self.triangulation.try_add_constraint(from, goal) {
                    let [a, b] = self.triangulation.directed_edge(edge).vertices().map(|own| own.fix());
                    self.legs.entry([a, b]).or_insert((0, start)).0 += 1;
                    self.legs.entry([b, a]).or_insert((0, start)).0 -= 1;
                    path.push(b);
                }
                goals.pop();
            } else {
                let flat = |site: FixedVertexHandle| {
                    let position = self.triangulation.vertex(site).position();
                    Vec2::new(position.x, position.y).push(0.0)
                };
                let off = |&site: &FixedVertexHandle| sag(flat(site), [flat(from), flat(goal)]);
                let crossed = self.triangulation.get_conflicting_edges_between_vertices(from, goal).next();
                let ends = crossed.map(|edge| edge.vertices().map(|own| own.fix()));
                self.crossing
                    .extend(ends.and_then(|ends| self.legs.get(&ends)).map(|own| own.1).into_iter().chain([start]));
                let fresh = ends.into_iter().flatten().filter(|site| !goals.contains(site));
                let nearer = fresh.min_by(|a, b| off(a).total_cmp(&off(b)));
                detours += 1;
                require!(nearer.is_some() && detours <= DETOURS, "its loops cross each other too often to be meshed");
                goals.extend(nearer);
            }
        }
        let on_path = path.into_iter().filter_map(|site| self.triangulation.vertex(site).data().corner);
        let rim: Vec<usize> = on_path.chain([end]).collect();
        let fan = rim.windows(2).map(|leg| [start, leg[1], leg[0]]);
        self.slivers.extend(fan.filter(|[a, b, c]| a != b && b != c && c != a));
        Ok(())
    }

    /// The triangles that the outline winds round, and how often.
    pub fn facets(&self) -> Vec<(Facet, i32)> {
        let mut windings = vec![None; self.triangulation.num_all_faces()];
        let mut pending: Vec<_> = self.triangulation.convex_hull().take(1).map(|edge| (edge.rev(), 0)).collect();
        while let Some((edge, outside)) = pending.pop() {
            let Some(face) = edge.face().as_inner().filter(|face| windings[face.index()].is_none()) else { continue };
            let leg = edge.is_constraint_edge().then(|| self.legs.get(&edge.vertices().map(|own| own.fix())));
            let winding = outside + leg.flatten().map_or(0, |own| own.0);
            windings[face.index()] = Some(winding);
            pending.extend([(edge.next().rev(), winding), (edge.prev().rev(), winding)]);
        }
        let wound = |facet: Facet| Some((facet, windings[facet.index()].filter(|&own| own != 0)?));
        self.triangulation.fixed_inner_faces().filter_map(wound).collect()
    }

    /// The middles of the curved legs that cross another, or that are next to a hole which they have cut off.
    pub fn tangled_legs(self) -> Vec<(usize, f64)> {
        let mut starts = self.crossing.clone();
        for (facet, _) in self.facets().into_iter().filter(|own| own.1 != 1) {
            let around = self.triangulation.face(facet).vertices().into_iter().flat_map(|site| site.out_edges());
            let sides = around.flat_map(|edge| [edge, edge.next()]);
            starts.extend(sides.filter_map(|edge| Some(self.legs.get(&edge.vertices().map(|own| own.fix()))?.1)));
        }
        starts.into_iter().filter_map(|start| self.corners[start].middle).collect()
    }

    /// The corners of a triangle, anticlockwise, and whether the side from each to the next is of the outline.
    pub fn corners_of(&self, facet: Facet) -> Option<([usize; 3], [bool; 3])> {
        let sides = self.triangulation.face(facet).adjacent_edges();
        let [a, b, c] = sides.map(|edge| edge.from().data().corner);
        Some(([a?, b?, c?], sides.map(|edge| edge.is_constraint_edge())))
    }

    /// The triangle that holds a point which is neither a corner nor on the outline.
    pub fn facet_at(&self, at: Vec2) -> Option<Facet> {
        match self.triangulation.locate(self.position(at)) {
            PositionInTriangulation::OnFace(facet) => Some(facet),
            PositionInTriangulation::OnEdge(edge) => {
                let edge = Some(self.triangulation.directed_edge(edge)).filter(|own| !own.is_constraint_edge())?;
                Some(edge.face().as_inner()?.fix())
            }
            _ => None,
        }
    }

    /// Adds an inner corner in or beside a triangle, and returns the new triangles; none if it is a corner or on the outline.
    pub fn insert(&mut self, at: Vec2, near: Facet) -> Result<Vec<Facet>> {
        let (position, hint) = (self.position(at), self.triangulation.face(near).vertices()[0].fix());
        // This also leaves the hint at which the next two searches start.
        self.triangulation.locate_with_hint(position, hint);
        if self.facet_at(at).is_none() {
            return Ok(Vec::new());
        }
        let site = self.insert_site(position, Some(self.corners.len()))?;
        self.corners.push(Corner { at, key: Key::Inner(self.corners.len()), middle: None });
        Ok(self.triangulation.vertex(site).out_edges().filter_map(|edge| Some(edge.face().as_inner()?.fix())).collect())
    }

    /// All triangles, as corners.
    pub fn triangles(&self) -> Vec<[usize; 3]> {
        let copies = |(facet, winding): (Facet, i32)| {
            let own = self.corners_of(facet).map(|([a, b, c], _)| if winding > 0 { [a, b, c] } else { [a, c, b] });
            std::iter::repeat_n(own, winding.unsigned_abs() as usize).flatten()
        };
        let mut all: Vec<_> = self.facets().into_iter().flat_map(copies).collect();
        all.extend(&self.slivers);
        all
    }
}
