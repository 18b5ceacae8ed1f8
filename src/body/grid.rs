//! Where the points of a grid are, a line at a time.

use super::answers::{Asked, Located, checked};
use super::rays::{Line, Place, are_plain};
use super::tree::widened;
use super::{Answers, Model, Question};
use crate::api::{Context, Tolerance};
use crate::control::Meter;
use crate::error::{Error, ErrorKind, Result, require};
use crate::intersect::Status;
use crate::numeric::Vec3;

/// The most points of a grid.
pub(crate) const MOST_POINTS: usize = 1 << 28;

/// The origin, the steps and the counts.
type Grid = ([f64; 3], [f64; 3], [usize; 3]);

impl Context {
    /// [`Self::locate`] for the points `origin + (i steps[0], j steps[1], k steps[2])`, with i running fastest. One ray serves a whole line.
    pub fn locate_grid(
        &self,
        model: &Model,
        origin: [f64; 3],
        steps: [f64; 3],
        counts: [usize; 3],
        tolerance: Option<Tolerance>,
    ) -> Result<Vec<Located>> {
        let found = self.map_lines(model, (origin, steps, counts), tolerance, |_, line| line)?.concat();
        self.noted((model, tolerance), (|| Question::LocateGrid { origin, steps, counts }, Answers::Located), found)
    }

    /// [`Self::locate_grid`] with no room for the whole grid: the threads `write` each point once, with its index.
    pub(crate) fn write_grid(
        &self,
        model: &Model,
        grid @ (origin, steps, counts): Grid,
        tolerance: Option<Tolerance>,
        write: impl Fn(usize, Located) + Sync,
    ) -> Result<Status> {
        let write_from = |first: usize, found: Vec<Located>| {
            found.iter().enumerate().for_each(|(i, &own)| write(first + i, own));
            found.iter().all(|own| own.place != Place::Unresolved)
        };
        // A journal needs all the answers at once.
        let is_complete = match self.recorder {
            Some(_) => write_from(0, self.locate_grid(model, origin, steps, counts, tolerance)?),
            None => !self.map_lines(model, grid, tolerance, write_from)?.contains(&false),
        };
        Ok(if is_complete { Status::Complete } else { Status::Partial })
    }

    /// What `take` makes of each line along x, from the index of its first point and the places of all.
    fn map_lines<T: Default + Send>(
        &self,
        model: &Model,
        (origin, steps, counts): Grid,
        tolerance: Option<Tolerance>,
        take: impl Fn(usize, Vec<Located>) -> T + Sync,
    ) -> Result<Vec<T>> {
        let (asked, origin) = (Asked::new(model, tolerance)?.solid()?, checked("origin", origin)?);
        require!(checked("steps", steps)?.min() > 0.0, "steps = {steps:?} are not all positive");
        if counts.iter().fold(1, |all: usize, &count| all.saturating_mul(count)) > MOST_POINTS {
            return Err(Error::new(
                ErrorKind::LimitExceeded,
                format!("counts = {counts:?} are above the limit of {MOST_POINTS} points"),
            ));
        }
        let of_line = |index: usize, taken: &mut T, meter: &mut Meter| {
            let start =
                origin + Vec3::new(0.0, steps[1] * (index % counts[1]) as f64, steps[2] * (index / counts[1]) as f64);
            let mut found = vec![Located::OUTSIDE; counts[0]];
            asked.locate_line(start, steps[0], &mut found, meter);
            *taken = take(index * counts[0], found);
            Ok(())
        };
        let lines = if counts[0] == 0 { 0 } else { counts[1] * counts[2] };
        self.in_groups(("lines", lines, 1), of_line)
    }
}

impl Asked<'_> {
    /// Notes where points are that follow each other along x.
    fn locate_line(&self, start: Vec3, step: f64, found: &mut [Located], meter: &mut Meter) {
        let (line, fresh) = (Line::new(start, Vec3::x()), *meter);
        self.model.prepared().tree.meeting(
            widened([start, line.point(step * found.len() as f64)], self.margin()),
            |index| {
                let body = &self.model.bodies()[index];
                if !body.part.is_solid() {
                    return;
                }
                let ((local, base), tolerance) = (body.local_line(&line), self.tolerance_of(body));
                self.probe(body, meter).with_events(
                    local,
                    [f64::NEG_INFINITY, f64::INFINITY],
                    false,
                    |probe, events| {
                        let is_plain = are_plain(events) && events.len().is_multiple_of(2) && !probe.meter.is_out();
                        for (i, own) in found.iter_mut().enumerate() {
                            let t = step * i as f64 - base;
                            let passed = events.partition_point(|event| event.t < t);
                            let beside = &events[passed.saturating_sub(1)..events.len().min(passed + 1)];
                            let place = match is_plain
                                && beside.iter().all(|event| ((event.t - t) * event.cosine).abs() > 2.0 * tolerance)
                            {
                                true if passed % 2 == 1 => Place::Inside,
                                true => Place::Outside,
                                false => self.probe(body, &mut { fresh }).locate(local.point(t)),
                            };
                            own.note(index, place);
                        }
                    },
                );
            },
        );
    }
}
