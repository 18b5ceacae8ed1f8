//! The parts into which a search cuts a shape, and their control points.

use smallvec::SmallVec;

use crate::geometry::{Enclosure, Node, PatchId, Placed, Site};
use crate::numeric::{Interval, Net, Quad, Vec3, restrict};

/// A cell narrower than this is a few doubles wide.
const LEAST_WIDTH: f64 = 16.0 * f64::EPSILON;

/// A piece whose bend is this share of its length turns by about a third of a radian.
const BENT: f64 = 1.0 / 24.0;

/// Derivatives that change by less than this share have boxes that are tight enough for any proof of convexity.
const CURVED: f64 = 1.0 / 16.0;

/// A piece is made no more slender than this for the sake of its bend, and for the sake of a model's remainder. That
/// may be the noise of the feet, which no halving along one parameter removes.
const MOST_ASPECT: [f64; 2] = [256.0, 32.0];

/// A box of one patch's parameters. Its ends are dyadic, so its middle and its radii are exact.
#[derive(Clone, Copy)]
pub(super) struct Tile {
    pub patch: PatchId,
    pub range: [Interval; 2],
}

impl Tile {
    /// The site at the shares `at` of the tile.
    pub fn site(&self, at: [f64; 2]) -> Site {
        Site { patch: self.patch, at: [0, 1].map(|k| self.range[k].lo + self.width(k) * at[k]) }
    }

    pub fn width(&self, axis: usize) -> f64 {
        self.range[axis].hi - self.range[axis].lo
    }

    /// Its Bezier net, in the shape's own coordinates.
    pub fn points(&self, shape: &Placed) -> SmallVec<[Quad; 16]> {
        let Net { degree, points } = shape.patch(self.patch).net();
        let mut points = SmallVec::from_slice(points);
        for (axis, range) in self.range.iter().enumerate().take(shape.spline.dimension()) {
            restrict(degree, &mut points, axis, [range.lo, range.hi]);
        }
        points
    }

    /// Estimates whether a derivative changes by more than [`CURVED`] along `axis`.
    pub fn is_curved(&self, shape: &Placed, axis: usize) -> bool {
        let [start, end] = [0.0, 1.0].map(|end| shape.jet(self.site(if axis == 0 { [end, 0.5] } else { [0.5, end] })));
        start.tangents.iter().zip(&end.tangents).any(|(a, b)| (a - b).norm() > CURVED * a.norm())
    }
}

#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    /// Several patches.
    Block(&'a Node),
    Tile(Tile),
}

/// Points whose convex hull holds a piece, and estimates that guide its halving.
pub(super) struct Hull {
    pub points: SmallVec<[Vec3; 16]>,
    /// A site in the middle of the piece, and its point.
    pub middle: Site,
    pub centre: Vec3,
    /// Directions in which it is thin, or ends.
    pub faces: [Vec3; 3],
    pub size: f64,

    lengths: [f64; 2],
    /// The parameter along which it turns much, if there is one.
    bent: Option<usize>,
}

impl Hull {
    /// The parameter to halve if nothing else is known.
    pub fn axis(&self) -> usize {
        self.bent.unwrap_or(usize::from(self.lengths[1] > self.lengths[0]))
    }

    /// The parameter along which a model is `rougher`, unless the piece is already very short along it.
    pub fn unless_slender(&self, rougher: Option<usize>) -> Option<usize> {
        rougher.filter(|&axis| MOST_ASPECT[1] * self.lengths[axis] > self.size)
    }

    /// The units of work that it takes to make and test it.
    pub fn cost(&self) -> u64 {
        4 + self.points.len() as u64 / 2
    }
}

impl<'a> Piece<'a> {
    pub fn whole(shape: &Placed<'a>) -> Self {
        Self::of_node(shape, shape.spline.hierarchy())
    }

    fn of_node(shape: &Placed, node: &'a Node) -> Self {
        let range = [0, 1].map(|axis| Interval::new(0.0, f64::from(axis < shape.spline.dimension())));
        if node.is_patch() { Self::Tile(Tile { patch: node.first, range }) } else { Self::Block(node) }
    }

    /// A tile is halved along `axis` if it is wide enough, else along the other. Nothing if it is a point.
    pub fn halves(&self, shape: &Placed, axis: usize) -> Option<[Self; 2]> {
        match *self {
            Self::Block(node) => Some(node.children(shape.spline).each_ref().map(|child| Self::of_node(shape, child))),
            Self::Tile(tile) => {
                let axis = [axis, 1 - axis].into_iter().find(|&axis| tile.width(axis) > LEAST_WIDTH)?;
                let (mut halves, middle) = ([tile; 2], tile.range[axis].middle());
                (halves[0].range[axis].hi, halves[1].range[axis].lo) = (middle, middle);
                Some(halves.map(Self::Tile))
            }
        }
    }

    pub fn tile(&self) -> Option<Tile> {
        if let Self::Tile(tile) = *self { Some(tile) } else { None }
    }

    pub fn patch_count(&self) -> usize {
        if let Self::Block(node) = self { node.counts[0] as usize * node.counts[1] as usize } else { 1 }
    }

    pub fn hull(&self, shape: &Placed) -> Hull {
        match self {
            Self::Block(node) => hull_of_block(shape, node),
            Self::Tile(tile) => hull_of_tile(shape, tile),
        }
    }
}

fn hull_of_block(shape: &Placed, node: &Node) -> Hull {
    let corner = |bits: usize| Vec3::from_fn(|k, _| if bits >> k & 1 == 0 { node.lo[k] } else { node.hi[k] });
    let patch = [0, 1].map(|axis| node.first[axis] + node.counts[axis] / 2);
    let middle = Site { patch, at: [0.5, if shape.spline.is_curve() { 0.0 } else { 0.5 }] };
    Hull {
        points: (0..8).map(|bits| corner(bits) + shape.offset).collect(),
        middle,
        centre: shape.point(middle),
        faces: [Vec3::x(), Vec3::y(), Vec3::z()],
        size: node.extent(),

        lengths: [node.extent(); 2],
        bent: None,
    }
}

fn hull_of_tile(shape: &Placed, tile: &Tile) -> Hull {
    let (spline, points) = (shape.spline, tile.points(shape));
    let enclosure = Enclosure::new(Net { degree: spline.degree(), points: &points }, spline.rational, 0.0);
    let (middle, along) = (tile.site([0.5; 2]), enclosure.length[enclosure.split_axis]);
    // At a corner of a Gregory patch, a sliver's net looks bent across it however thin it gets.
    let is_bent =
        enclosure.bend > BENT * along && MOST_ASPECT[0] * along > enclosure.size() && spline.gregory.is_none();
    Hull {
        points: points.iter().map(|&[x, y, z, w]| Vec3::new(x, y, z) / w + shape.offset).collect(),
        middle,
        centre: shape.point(middle),
        faces: enclosure.faces,
        size: enclosure.size(),

        lengths: enclosure.length,
        bent: is_bent.then_some(enclosure.split_axis),
    }
}
