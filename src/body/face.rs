//! A face: a surface, a sense, and the part of the surface that its loops bound.

use std::sync::OnceLock;

use super::chains::{Chain, Use, Wireframe};
use super::chart::Chart;
use super::sketch::{SketchFace, Source};
use super::trim::{Piece, Side, Trim};
use super::{SurfaceKind, seams, sides};
use crate::error::{Result, require};
use crate::geometry::{Carrier, Surface};
use crate::numeric::{Jet, Vec2, Vec3};

/// A face may go round its surface this often, as a thread does.
const MOST_LAPS: f64 = 4096.0;

#[derive(Debug)]
pub(crate) struct Face {
    pub chart: Chart,
    pub kind: SurfaceKind,
    /// Whether its normal is the surface's.
    pub sense: bool,
    /// They have the face on their left in the parameters, whatever its sense.
    pub loops: Vec<Vec<Use>>,
    pub trim: Trim,
    pub source: Source,
    surface: OnceLock<Result<Surface>>,
}

impl Wireframe<'_> {
    /// The chart of a face, and its loops in that.
    pub fn chains(&self, face: &SketchFace) -> (Chart, Vec<Chain>) {
        let middles = face.loops.iter().flatten().map(|own| {
            let curve = &self.sketch.edges[own.edge].curve;
            curve.0.jet([0.5 * (curve.domain()[0] + curve.domain()[1]), 0.0]).point
        });
        let chart = Chart::new(face.carrier.clone(), middles);
        let chains = face.loops.iter().map(|coedges| self.simple_chain(&chart, coedges, face.sense)).collect();
        (chart, chains)
    }

    /// The face, and the gap of each of its edges to its surface.
    pub fn face(&self, face: &SketchFace) -> Result<(Face, Vec<(usize, f64)>)> {
        let (chart, chains) = self.chains(face);
        self.without_slits(face, &chart, &chains).map_or_else(|| self.face_within(face, chart, chains), Ok)
    }

    pub fn face_within(
        &self,
        face: &SketchFace,
        chart: Chart,
        mut chains: Vec<Chain>,
    ) -> Result<(Face, Vec<(usize, f64)>)> {
        let gaps: Vec<_> =
            chains.iter().flat_map(|chain| &chain.gaps).map(|&(edge, gap)| (edge, gap + face.error)).collect();
        let widest = gaps.iter().map(|own| own.1).fold(0.0, f64::max);
        require!(widest <= self.scales.widest_gap(), "one of its edges is {widest:.3e} from its surface");
        let pieces = || chains.iter().flat_map(|chain| &chain.pieces);
        require!(
            pieces().all(|piece| piece.points.iter().sum::<Vec2>().sum().is_finite()),
            "its surface is degenerate"
        );
        let is_astride = |piece: &Piece| match [piece.start(), piece.end()].map(|at| chart.pole_at(at)) {
            [Some(from), Some(to)] => from[0] == to[0] && from != to && !matches!(piece.side, Side::Edge(_)),
            _ => false,
        };
        require!(!pieces().any(is_astride), "it passes through a point where its surface touches itself");
        let [lo, hi] = super::trim::extent(pieces());
        let laps = |k: usize| if chart.is_closed[k] { ((hi[k] - lo[k]) / chart.periods()[k]).max(1.0) } else { 1.0 };
        require!(laps(0) * laps(1) <= MOST_LAPS, "it goes round its surface more than {MOST_LAPS} times");

        let has_outer = sides::direct(&chart, &mut chains, face.trimming);
        let loops = chains.iter_mut().map(|chain| std::mem::take(&mut chain.uses)).collect();
        let contours = match has_outer {
            true => chains.into_iter().map(|chain| chain.pieces).collect(),
            false => seams::cut_open(&chart, chains)?,
        };
        Ok((
            Face {
                chart,
                kind: face.kind,
                sense: face.sense,
                loops,
                trim: Trim::new(contours),
                source: face.source,
                surface: OnceLock::new(),
            },
            gaps,
        ))
    }
}

impl Face {
    /// Each edge of its loops, and whether the face is on the left of that, seen against its normal.
    pub fn uses(&self) -> impl Iterator<Item = Use> {
        self.loops.iter().flatten().map(|&(edge, sense)| (edge, sense == self.sense))
    }

    /// An exact NURBS that reaches a little past the face, where its surface does.
    pub fn surface(&self) -> Result<&Surface> {
        /// The share of the face's extent that is added on each side.
        const ROOM: f64 = 1.0 / 16.0;
        let make = || {
            let (chart, [lo, hi]) = (&self.chart, self.trim.corners);
            let ranges = [0, 1].map(|k| {
                let ([first, last], period) = (chart.domain[k], chart.periods()[k]);
                let room = ROOM * (hi[k] - lo[k]) + f64::EPSILON.sqrt() * (lo[k].abs() + hi[k].abs());
                match [lo[k] - room, hi[k] + room] {
                    [from, to] if period == 0.0 => [from.max(first), to.min(last)],
                    [from, to] if chart.spline().is_some() => {
                        if first <= from && to <= last {
                            [from, to]
                        } else {
                            [first, last]
                        }
                    }
                    [from, to] => {
                        if to - from < period {
                            [from, to]
                        } else {
                            [lo[k], lo[k] + period]
                        }
                    }
                }
            });
            match &chart.carrier {
                Carrier::Spline(surface) if ranges != chart.domain => surface.restricted(ranges),
                carrier => carrier.to_surface(ranges),
            }
        };
        self.surface.get_or_init(make).as_ref().map_err(Clone::clone)
    }

    /// The unit normal, which points out of a closed body.
    #[inline]
    pub fn normal(&self, at: Vec2, jet: &Jet) -> Vec3 {
        self.chart.normal(at, jet) * if self.sense { 1.0 } else { -1.0 }
    }
}
