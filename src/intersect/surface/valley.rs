//! Turns a place where the surfaces are tangent into a singular point or a tangent curve.
//!
//! The floor of the gap is walked both ways for as long as it stays within the tolerance. Its
//! profile then says which of the two it is. An isolated touch or a branch point is the case in
//! which the walk ends at once.

use super::draft::Draft;
use super::march::cubic_point;
use super::probe::Probe;
use crate::control::Meter;
use crate::intersect::Contact;
use crate::intersect::construct::follow::{Leg, Mark, Stop, Trail};
use crate::intersect::graph::{Arc, Node, edges_at, is_at_pole};
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::profile::{Reading, Stretch};
use crate::intersect::span;
use crate::numeric::{Vec3, unit};

/// The work of one place on the floor, in the meter's units.
const PLACE_COST: u64 = 64;

/// A valley widens towards a junction until it has no floor. From this many widths away, it is left in a straight line.
const JUNCTION_WIDTHS: f64 = 3.0;

/// A point of the floor, the direction of the floor there, and the width of the valley.
#[derive(Clone, Copy)]
struct Place {
    probe: Probe,
    along: Vec3,
    width: f64,
}

/// Whether an arc is one of tangency or of overlap, or the hidden tail of one.
fn is_level(arc: &Arc) -> bool {
    arc.contact != Some(Contact::Transversal)
}

fn is_known(draft: &Draft, sites: Sites) -> bool {
    draft.accounts_for(sites, f64::INFINITY, is_level)
}

/// Accounts for a contact at `seed`. Returns false if the surfaces are not tangent there after all.
pub(super) fn resolve(draft: &mut Draft, seed: Sites, meter: &mut Meter) -> bool {
    let pair = draft.pair;

    meter.spend(PLACE_COST / 4);
    if is_known(draft, seed) {
        return true;
    }
    let probe = Probe::at(pair, seed);
    // Only a surface that is curved far more sharply than its patch, as near an apex, levels out from a wide angle.
    if probe.slope.norm() > 0.5 {
        return false;
    }
    meter.spend(4 * PLACE_COST);
    let Some((width, across)) = probe.width(pair) else { return false };
    let floor =
        probe.section(pair, across, width, pair.scale_at(&seed)).filter(|floor| floor.gap.abs() <= pair.touch());
    if floor.is_some_and(|floor| is_known(draft, floor.sites)) {
        return true;
    }
    let floor = floor.unwrap_or(probe);
    let level = floor.levelled(pair, floor.width(pair).map_or(width, |found| found.0));
    // The most level point may lie past a border that the valley crosses.
    let inside = [level, floor].into_iter().find_map(|probe| {
        let (width, across) =
            probe.width(pair).filter(|&(width, _)| probe.is_tangent(pair, width) && probe.gap.abs() <= pair.close())?;
        let sites = probe.touching_sites(pair).filter(|sites| (pair.middle(sites) - probe.point).norm() <= width)?;
        Some((Place { probe, along: probe.normal.cross(&across), width }, sites))
    });
    let Some((start, sites)) = inside else { return false };
    is_known(draft, sites) || explore(draft, start, sites, meter)
}

/// Returns false if the floor only slopes through the tolerance.
fn explore(draft: &mut Draft, start: Place, sites: Sites, meter: &mut Meter) -> bool {
    let pair = draft.pair;
    let start = aimed(pair, start, start.width).unwrap_or(start);
    // A touch of the border itself has its own hit, and is not lost by this.
    if let Some(inner @ Place { probe: Probe { sites, .. }, .. }) = inside_along(pair, &start) {
        return is_known(draft, sites) || explore(draft, inner, sites, meter);
    }
    let (forward, ahead) = walk(draft, start, sites, meter);
    let (backward, behind) = match ahead {
        End::Closed => (Trail::starting_at(pair, sites), End::Closed),
        _ => walk(draft, Place { along: -start.along, ..start }, sites, meter),
    };
    if forward.spans.is_empty() && backward.spans.is_empty() {
        plant(draft, sites, 4.0 * start.width, meter);
        return true;
    }
    let ends = [behind, ahead];
    // A long valley that is lost with its gap unchanged has run into a junction, and has no tail there.
    let is_long = span::length(&forward.spans) + span::length(&backward.spans) > 16.0 * start.width;
    let is_hard =
        |end: End, trail: &Trail| end != End::Faded || is_long && trail.change_of_gap() <= pair.touch() / 16.0;
    let hard_ends = [is_hard(behind, &backward), is_hard(ahead, &forward)];
    let stretch = Stretch::new(backward, forward, hard_ends);
    let (like, first_new) = (Arc::like(Some(Contact::Tangential)), draft.graph.arcs.len());
    let earlier: Vec<usize> =
        draft.magnets.iter().copied().filter(|&node| draft.graph.nodes[node].is_singular).collect();
    match stretch.read(pair, pair.touch() / 16.0) {
        Reading::Curve(_) if ahead == End::Closed => drop(draft.add(stretch.spans, true, [None; 2], &like, meter)),
        Reading::Curve(core) => {
            let tails = stretch.tails(core);
            let [before, core, after] = stretch.cut(pair, core);
            let wanted = ends.map(|end| match end {
                End::OnArc(point, distance) => draft.junction(point, 2.0 * distance.max(2.0 * start.width)),
                End::Node(node) => Some(node),
                End::Faded | End::Closed => None,
            });
            let nodes = draft.add(core, false, wanted, &like, meter);
            for ((node, tail), hidden) in nodes.into_iter().flatten().zip(tails).zip([before, after]) {
                draft.graph.nodes[node].is_singular |= tail > start.width;
                draft.magnetise(node, 2.0 * tail.max(start.width));
                draft.hide(hidden, node);
            }
        }
        Reading::Point([_, position, _], turn) => {
            let length = span::length(&stretch.spans);
            let at_turn = turn.map(|_| Probe::at(pair, stretch.sites(position)).levelled(pair, start.width));
            let is_level = |probe: &Probe| probe.slope.norm() * length <= 0.5 * pair.touch();
            let level =
                [start.probe].into_iter().chain(at_turn).filter(is_level).find_map(|probe| probe.touching_sites(pair));
            let Some(sites) = level else {
                draft.push(Arc { spans: stretch.spans, is_traced: true, ..Arc::like(None) });
                return false;
            };
            let node = plant(draft, sites, 4.0 * start.width + length, meter);
            draft.hide(stretch.spans, node);
        }
    }
    // A singular point that was found before the curve through it cuts that curve.
    for node in earlier {
        let Node { point, sites, reach, .. } = draft.graph.nodes[node];
        let passes =
            |arc: usize| draft.graph.arcs[arc].contact.is_some() && draft.nearest_on(arc, point, reach).is_some();
        if (first_new..draft.graph.arcs.len()).any(passes)
            && !draft.graph.arcs.iter().any(|arc| arc.contact.is_some() && arc.ends.contains(&node))
        {
            plant(draft, sites, reach, meter);
        }
    }
    true
}

/// No walk sets out from a floor just past a border, which the valley may cross at a small angle further on.
/// This is a place there.
fn inside_along(pair: &Pair, start: &Place) -> Option<Place> {
    let ahead = |widths: f64| {
        let turned = Place { along: start.along * widths.signum(), ..*start };
        advanced(pair, &turned, widths.abs() * start.width, Vec3::zeros()).filter(|place| place.probe.is_inside())
    };
    [2.0, -2.0, 8.0, -8.0, 32.0, -32.0].into_iter().filter(|_| !start.probe.is_inside()).find_map(ahead)
}

/// Makes a singular node at `sites`, or of a node already there, and cuts the arcs that pass it.
fn plant(draft: &mut Draft, sites: Sites, reach: f64, meter: &mut Meter) -> usize {
    let probe = Probe::at(draft.pair, sites);
    let nodes = 0..draft.graph.nodes.len();
    let mut found = draft
        .nearest_node(probe.point, nodes, |_| reach)
        .filter(|near| draft.is_level_within(&probe, near.1))
        .map(|near| near.0);
    for arc in 0..draft.graph.arcs.len() {
        let passes = draft.graph.arcs[arc].contact.is_some()
            && found.is_none_or(|node| !draft.graph.arcs[arc].ends.contains(&node));
        if let Some(near) = draft
            .nearest_on(arc, probe.point, reach)
            .filter(|near| passes && draft.is_level_within(&probe, near.distance))
        {
            let cut = draft.node_on(near);
            draft.merge(cut, *found.get_or_insert(cut), meter);
        }
    }
    let node = found.unwrap_or_else(|| draft.add_node(Node::new(probe.point, sites)));
    draft.graph.nodes[node].is_singular = true;
    draft.graph.nodes[node].alone.get_or_insert(Contact::Tangential);
    draft.magnetise(node, reach);
    node
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    Faded,
    Closed,
    /// At this point of a tangent curve, reached in a straight line of this length.
    OnArc(Vec3, f64),
    Node(usize),
}

/// Follows the floor one way from `start`.
fn walk(draft: &Draft, start: Place, sites: Sites, meter: &mut Meter) -> (Trail, End) {
    let pair = draft.pair;
    let mut trail = Trail::starting_at(pair, sites);
    let (mut here, mut step, mut bend) = (start, 2.0 * start.width, Vec3::zeros());
    let (mut passed, mut leaping, mut losses) = (Vec::new(), None::<Leaps>, Vec::<Vec3>::new());
    while meter.spend(4 * PLACE_COST) {
        if step < 0.5 * here.width {
            if leaping.is_none() {
                // A leap that fell short leads back to where the valley was lost before.
                let is_again = losses.iter().any(|loss| (loss - here.probe.point).norm() <= here.width);
                if is_again || here.probe.gap.abs() > pair.apart() || trail.spans.is_empty() {
                    break;
                }
                losses.push(here.probe.point);
            }
            let leaps = leaping.get_or_insert_with(|| Leaps::new(&passed, &here, &trail));
            let Some(leap) = leaps.lengths.next() else { break };
            let (mark, origin, own_bend) = leaps.origin;
            trail.return_to(mark);
            (here, step, bend) = (origin, leap, own_bend);
        }
        // Steps shorten towards a pole or another tangent curve, so that none is passed unseen.
        let point = here.probe.point;
        let is_ahead = |target: Vec3| (target - point).dot(&here.along) > 0.0;
        let poles = draft.magnets.iter().copied().filter(|&node| {
            is_ahead(draft.graph.nodes[node].point) && is_at_pole(pair, &draft.graph.nodes[node].sites)
        });
        let pole = draft
            .nearest_node(point, poles, |node| step.max(node.reach))
            .map(|(node, distance)| (End::Node(node), draft.graph.nodes[node].point, distance));
        let arc = draft
            .nearest(point, step + JUNCTION_WIDTHS * here.width, |arc| arc.contact.is_some() && is_level(arc))
            .filter(|near| is_ahead(near.point));
        if let Some((end, target, distance)) =
            pole.or(arc.map(|near| (End::OnArc(near.point, near.distance), near.point, near.distance)))
        {
            let is_close = matches!(end, End::Node(node) if distance <= draft.graph.nodes[node].reach)
                || distance <= JUNCTION_WIDTHS * here.width
                || draft.is_level_within(&here.probe, distance);
            if is_close && trail.reach(pair, target, meter) {
                return (trail, end);
            }
            step = step.min((0.75 * distance).max(here.width));
        }
        let home = start.probe.point - here.probe.point;
        let closes =
            home.norm() <= 1.25 * step && home.dot(&here.along).min(home.dot(&start.along)) > 0.75 * home.norm();
        let next = if closes { Some(start) } else { advanced(pair, &here, step, bend) };

        let Some((next, leg, growth)) =
            next.and_then(|next| leg_to(pair, &here, &next).map(|(leg, growth)| (next, leg, growth)))
        else {
            step = if leaping.is_some() { 0.0 } else { 0.5 * if closes { home.norm() } else { step } };
            continue;
        };
        let mark = trail.mark();
        let stop = trail.follow(pair, Leg::Path(leg), meter);
        if closes && trail.close(pair) {
            return (trail, End::Closed);
        }
        if stop != Stop::Reached && next.probe.is_inside() && edges_at(pair, &trail.sites).next().is_none() {
            // The leg has strayed from the floor between the places where it was checked.
            trail.return_to(mark);
            step = if leaping.is_some() { 0.0 } else { step / 2.0 };
            continue;
        }
        leaping = None;
        passed.push((mark, here, bend));
        if closes || stop != Stop::Reached {
            break;
        }
        let length = (next.probe.point - here.probe.point).norm();
        (here, step, bend) = (next, length * growth, (next.along - here.along) / length);
    }
    (leaping.map_or(trail, |leaps| leaps.lost), End::Faded)
}

/// Tries to get over a place where the valley is lost although the gap is still narrow, as at a junction.
/// The floor is ill defined there, so the leaps start well before it.
struct Leaps {
    origin: (Mark, Place, Vec3),
    lengths: std::array::IntoIter<f64, 4>,
    /// The trail as far as it came.
    lost: Trail,
}

impl Leaps {
    fn new(passed: &[(Mark, Place, Vec3)], here: &Place, trail: &Trail) -> Self {
        let back = |place: &Place| (place.probe.point - here.probe.point).norm();
        let earlier = passed.iter().rfind(|(_, place, _)| back(place) >= 3.0 * here.width).or(passed.first());
        let origin = earlier.copied().unwrap_or((trail.mark(), *here, Vec3::zeros()));
        let lengths = [2.2, 5.0, 1.3, 1.8].map(|times| times * back(&origin.1).max(3.0 * here.width));
        Self { origin, lengths: lengths.into_iter(), lost: trail.clone() }
    }
}

/// The place about `step` further along the floor, which turns at the rate `bend`.
fn advanced(pair: &Pair, here: &Place, step: f64, bend: Vec3) -> Option<Place> {
    let guess = here.probe.moved(pair, here.along * step + bend * (0.5 * step * step));
    let across = unit((here.along + bend * step).cross(&guess.normal))?;
    let probe = guess.section(pair, across, here.width, 0.25 * step + here.width)?;
    let rise = [-here.width, here.width]
        .map(|offset| (probe.moved(pair, across * offset).gap - probe.gap).abs() / 2.0)
        .iter()
        .sum::<f64>();
    let width = (here.width * (2.0 * pair.touch() / rise).cbrt().clamp(0.5, 2.0))
        .min(0.25 * pair.scale_at(&probe.sites).max(4.0 * here.width));
    let next = Place { probe, along: probe.normal.cross(&across), width };
    let is_onward = |next: &Place| {
        next.along.dot(&here.along) > 0.75 && (probe.point - here.probe.point).dot(&here.along) > 0.5 * step
    };
    probe.is_tangent(pair, width).then(|| aimed(pair, next, width)).flatten().filter(is_onward)
}

/// The place with its direction corrected from the floor at `offset` before and after it.
fn aimed(pair: &Pair, place: Place, offset: f64) -> Option<Place> {
    let across = place.along.cross(&place.probe.normal);
    let floor = |sense: f64| {
        place.probe.moved(pair, place.along * (sense * offset)).section(pair, across, place.width, 2.0 * offset)
    };
    Some(Place { along: unit(floor(1.0)?.point - floor(-1.0)?.point)?, ..place })
}

/// The cubic between two places, if its middle keeps to the floor, and how much longer the next may be.
fn leg_to(pair: &Pair, here: &Place, next: &Place) -> Option<([Vec3; 4], f64)> {
    let (from, to) = (here.probe.point, next.probe.point);
    let length = (to - from).norm() * (1.0 + (next.along - here.along).norm_squared() / 16.0);
    let leg = [from, from + here.along * (length / 3.0), to - next.along * (length / 3.0), to];
    let width = here.width.min(next.width);
    if length <= 2.0 * width {
        return Some((leg, 2.0));
    }
    let mut astray: f64 = 0.0;
    for t in [0.3, 0.6] {
        let on_leg = cubic_point(&leg, t);
        let guess = here.probe.moved(pair, on_leg - from);
        let floor = guess.section(pair, unit((to - from).cross(&guess.normal))?, width, width)?;
        astray = astray.max((floor.point - on_leg).norm() / (width / 8.0));
        if astray > 1.0 || !floor.is_tangent(pair, width) {
            return None;
        }
    }
    Some((leg, (0.8 / astray.sqrt().sqrt()).clamp(0.7, 4.0)))
}
