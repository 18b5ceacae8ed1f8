//! The boundaries of regions.
//!
//! Each run is asked on which of its sides there is a region: on one, it is a boundary; on both, it cancels and the two
//! regions are one.

use std::collections::{BTreeMap, BTreeSet};

use super::Regions;
use crate::geometry::{Beyond, WAY_SHARES};
use crate::intersect::Contact;
use crate::intersect::construct::bridge;
use crate::intersect::graph::{Arc, Area, Graph};
use crate::intersect::pair::Pair;
use crate::intersect::span;
use crate::intersect::topology::identity::on_same_sheets;
use crate::intersect::topology::knots::pieces;
use crate::numeric::Sets;
use crate::numeric::unit;

/// The direction of an arc is that of its chord over this share of its length.
const CHORD: f64 = 1.0 / 1024.0;

impl Regions<'_> {
    /// The regions to the left and to the right of an arc, at a share of its length, seen against the first
    /// surface's normal.
    fn beside(&self, arc: &Arc, share: f64) -> [Option<usize>; 2] {
        let (pair, length) = (self.leaves.pair, span::length(&arc.spans));
        let [here, ahead] = [share, share + CHORD].map(|share| span::place_at_length(&arc.spans, share * length));
        let (mut sides, mut tried) = ([None; 2], Vec::new());
        self.leaves.around(&here.sites, pair.same_place(), |leaf, name| {
            let faces = pieces(pair, self.leaves.all[leaf].patches);
            let Some(region) = self.of(leaf).filter(|_| !tried.contains(&(faces, *name))) else { return };
            tried.push((faces, *name));
            let within = pair.within(faces);
            let start = [0, 1].map(|side| within.shapes[side].confined(name[side]));
            // Where a derivative vanishes, the rounding of a file turns the normal any way.
            let first = &within.shapes[0];
            let halts = first.standstill_axis(start[0], &first.jet(start[0])).is_some();
            let site = if halts { self.leaves.all[leaf].sites()[0] } else { start[0] };
            let normal = first.normal(site, &first.jet(site)).unwrap_or_default();
            let left = unit(normal.cross(&(ahead.point - here.point))).unwrap_or_default();
            for (own, sense) in sides.iter_mut().zip([1.0, -1.0]) {
                // Lines that are closer than `same_place` are one run, so the step is twice that, and may fall short by half.
                let point = here.point + left * (sense * 2.0 * pair.same_place());
                let falls_short = |side: usize| {
                    let foot = within.shapes[side].foot(start[side], point, Beyond::Stop).1.point;
                    (point - foot).cross(&normal).norm() > pair.same_place()
                };
                *own = own.or((!falls_short(0) && !falls_short(1)).then_some(region));
            }
        });
        sides
    }

    /// Hides the runs inside regions, and turns those on a boundary so that the region is on their left.
    /// Returns the region that each arc bounds, and the regions that are left, as yet without their boundaries.
    pub fn bound(&self, graph: &mut Graph) -> (Vec<Option<usize>>, BTreeMap<usize, Area>) {
        let (mut sets, mut bounded) = (Sets::new(self.agree.len()), vec![None; graph.arcs.len()]);
        let (pair, mut short) = (self.leaves.pair, Vec::new());
        let is_short = |arc: &Arc, slivers: f64| {
            span::is_within(&arc.spans, slivers * pair.sliver())
                && span::ends(&arc.spans).iter().all(|end| self.hold(&end.sites))
        };
        for (index, (arc, region)) in graph.arcs.iter_mut().zip(&mut bounded).enumerate().filter(|_| !self.is_empty()) {
            if is_short(arc, 1.0) {
                short.extend(arc.contact.take().map(|_| index));
            }
            let shares = WAY_SHARES.into_iter().filter(|_| arc.contact.is_some());
            match shares.map(|share| self.beside(arc, share)).find(|sides| sides != &[None; 2]) {
                Some([Some(left), Some(right)]) => {
                    sets.join(left, right);
                    arc.contact = None;
                }
                // The boundary is all runs, so a crossing along it is there already.
                Some(_) if arc.is_traced => arc.contact = None,
                Some([left, right]) => {
                    if left.is_none() {
                        arc.reverse();
                    }
                    (arc.contact, *region) = (Some(Contact::Overlap), left.or(right));
                }
                None if is_short(arc, 2.0) => short.extend(arc.contact.take().map(|_| index)),
                None => {}
            }
        }
        let mut bounded: Vec<_> = bounded.into_iter().map(|region| region.map(|region| sets.find(region))).collect();
        close_up(pair, graph, &mut bounded, &short);
        let mut areas = BTreeMap::new();
        for (leaf, region) in
            self.leaves.all.iter().zip(&self.of_leaf).filter_map(|(leaf, region)| Some((leaf, sets.find((*region)?))))
        {
            let new = || Area { boundary: Vec::new(), normals_agree: self.agree[region], patches: Vec::new() };
            areas.entry(region).or_insert_with(new).patches.push(leaf.patches[0]);
        }
        for area in areas.values_mut() {
            area.patches.sort_unstable();
            area.patches.dedup();
        }
        (bounded, areas)
    }
}

/// The sides of a `short` arc cannot be told. It bounds a region if it closes a gap in that boundary. A gap within a sliver
/// may have no arc, since that was all in the bands of its neighbours, and is closed by a new one.
fn close_up(pair: &Pair, graph: &mut Graph, bounded: &mut Vec<Option<usize>>, short: &[usize]) {
    // For each region and node, the arcs that arrive less those that leave.
    let mut surplus: BTreeMap<(usize, usize), i32> = BTreeMap::new();
    for (arc, region) in graph.arcs.iter().zip(&*bounded).filter_map(|(arc, region)| Some((arc, (*region)?))) {
        *surplus.entry((region, arc.ends[0])).or_default() -= 1;
        *surplus.entry((region, arc.ends[1])).or_default() += 1;
    }
    let with_sign = |sign: i32| -> Vec<(usize, usize)> {
        surplus.iter().flat_map(|(&own, &count)| (0..count * sign).map(move |_| own)).collect()
    };
    let (starts, mut goals) = (with_sign(1), with_sign(-1));
    for (region, start) in starts {
        let free: Vec<usize> = short.iter().copied().filter(|&arc| bounded[arc].is_none()).collect();
        let way = shortest_way(graph, start, &free, |node| goals.contains(&(region, node))).or_else(|| {
            let from = graph.nodes[start].place();
            let (goal, spans) = goals.iter().filter(|goal| goal.0 == region).find_map(|&(_, goal)| {
                on_same_sheets(pair, &from, &graph.nodes[goal].place())?;
                Some((goal, bridge::hop(&pair.around(&from.sites), &from, graph.nodes[goal].point)?))
            })?;
            graph.arcs.push(Arc { spans, ends: [start, goal], ..Arc::like(None) });
            bounded.push(None);
            Some(vec![graph.arcs.len() - 1])
        });
        let goal = way.into_iter().flatten().fold(start, |at, index| {
            let arc = &mut graph.arcs[index];
            if arc.ends[0] != at {
                arc.reverse();
            }
            (arc.contact, bounded[index]) = (Some(Contact::Overlap), Some(region));
            arc.ends[1]
        });
        if let Some(index) = goals.iter().position(|&own| own == (region, goal)) {
            goals.remove(index);
        }
    }
}

/// The fewest of `arcs` that lead from a node to a goal.
fn shortest_way(graph: &Graph, start: usize, arcs: &[usize], is_goal: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
    let mut ways: Vec<(usize, Vec<usize>)> = vec![(start, Vec::new())];
    for next in 0.. {
        let (node, way) = ways.get(next).cloned()?;
        if is_goal(node) {
            return Some(way);
        }
        for &arc in arcs.iter().filter(|&&arc| graph.arcs[arc].ends.contains(&node)) {
            let other = graph.arcs[arc].ends[usize::from(graph.arcs[arc].ends[0] == node)];
            if ways.iter().all(|way| way.0 != other) {
                ways.push((other, [&way[..], &[arc]].concat()));
            }
        }
    }
    None
}

/// The areas of a graph, from what [`Regions::bound`] returned. Their boundaries are in order, loop after loop.
pub(crate) fn areas(graph: &Graph, bounded: &[Option<usize>], mut areas: BTreeMap<usize, Area>) -> Vec<Area> {
    let reported = |(arc, region): (usize, &Option<usize>)| {
        graph.arcs[arc].contact.and(*region).map(|region| (region, graph.arcs[arc].ends[0], arc))
    };
    let mut left: BTreeSet<(usize, usize, usize)> = bounded.iter().enumerate().filter_map(reported).collect();
    for (&region, Area { boundary, .. }) in &mut areas {
        let mut at = 0;
        while let Some(&next @ (.., arc)) = left
            .range((region, at, 0)..(region, at + 1, 0))
            .chain(left.range((region, 0, 0)..(region + 1, 0, 0)))
            .next()
        {
            left.remove(&next);
            boundary.push(arc);
            at = graph.arcs[arc].ends[1];
        }
    }
    areas.into_values().collect()
}
