//! Runs a subdivision in Vulkan compute shaders.
//!
//! A job is cut into parts, and a part is done in rounds. A round is one submission with a dispatch
//! for each pass. The device sizes each dispatch itself, so that no buffer can overflow, and the
//! host sees only the survivors of the last pass and what is still waiting.

#![allow(unsafe_code)]

mod buffer;
mod instance;
mod machine;
mod part;

use ash::vk;

use super::device::device_error;
use super::{CellPair, Device, Job, Subdivider};
use crate::control::Meter;
use instance::Instance;
use machine::Machine;
use part::Part;

/// An error is its cause, in words.
type Fallible<T> = Result<T, String>;

/// The most work of one dispatch, in the meter's units: 2048 pairs of bicubic cells, or 13 of degree 32.
/// It keeps a round short for a cancel, and for a system that resets a device which is busy for long.
const DISPATCH_WORK: u64 = 1 << 16;

/// The pairs that the stack of one pass holds: all children of such a bicubic dispatch.
const CAPACITY: u32 = 2048 * 256;

/// Names the Vulkan call that gave an error.
fn failed(call: &'static str) -> impl Fn(vk::Result) -> String {
    move |code| match code {
        vk::Result::ERROR_INCOMPATIBLE_DRIVER => format!("no Vulkan driver was found ({call} gave VK_{code:?})"),
        vk::Result::ERROR_DEVICE_LOST => format!("it was lost ({call} gave VK_{code:?})"),
        _ => format!("{call} gave VK_{code:?}"),
    }
}

pub(super) fn list() -> Fallible<Vec<Device>> {
    Ok(Instance::new()?.adapters()?.into_iter().map(|adapter| adapter.device).collect())
}

pub(super) fn open(index: usize) -> Fallible<Box<dyn Subdivider + Send>> {
    open_with_capacity(index, CAPACITY)
}

/// `capacity` is at least the 256 children of one pair.
pub(super) fn open_with_capacity(index: usize, capacity: u32) -> Fallible<Box<dyn Subdivider + Send>> {
    Ok(Box::new(Machine::open(index, capacity)?))
}

impl Subdivider for Machine {
    fn subdivide(
        &mut self,
        job: &Job,
        meter: &mut Meter,
        take: &mut dyn FnMut(&[CellPair]),
    ) -> crate::error::Result<usize> {
        let mut done = 0;
        for part in Part::all(job) {
            if !finish(self, &part, meter, take)
                .map_err(|cause| device_error(format_args!("{}: {cause}", self.name)))?
            {
                break;
            }
            done = part.numbers.end;
        }
        Ok(done)
    }
}

/// Runs the rounds of a part, and says whether the meter lasted. The order of the pairs varies from run
/// to run, but each is split and paid for once, so the answer does not.
fn finish(machine: &mut Machine, part: &Part, meter: &mut Meter, take: &mut dyn FnMut(&[CellPair])) -> Fallible<bool> {
    let mut is_first = true;
    while !meter.is_out() {
        let work = DISPATCH_WORK.min(meter.work_left() / part.passes.len() as u64);
        let (report, survivors) = machine.round(part, is_first, (work / part.dearest).max(1) as u32)?;
        if !meter.spend(report.work) {
            break;
        }
        take(&part.pairs(&survivors)?);
        if report.is_finished {
            return Ok(true);
        }
        is_first = false;
    }
    Ok(false)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Surface;
    use crate::geometry::Placed;
    use crate::search::Twin;

    /// The plane z = rise (x - 0.4) over the unit square, as one patch.
    fn slope(degree: usize, rise: f64) -> Surface {
        let knots: Vec<f64> = (0..2 * degree + 2).map(|i| f64::from(i > degree)).collect();
        let at = |i: usize| i as f64 / degree as f64;
        let points: Vec<_> =
            (0..=degree).flat_map(|i| (0..=degree).map(move |j| [at(i), at(j), rise * (at(i) - 0.4)])).collect();
        Surface::new([degree; 2], [&knots; 2], &points, None).unwrap()
    }

    #[test]
    fn a_dispatch_is_smaller_at_a_higher_degree_and_gives_what_the_twin_does() {
        const ROOTS: usize = 14;
        let mut device = open(0).unwrap();
        for (degree, rounds) in [(3, 1), (32, 2)] {
            let slopes = [1.0, -1.0].map(|rise| slope(degree, rise));
            let shapes = slopes.each_ref().map(|own| Placed::new(&own.0, own.0.origin, 0.0));
            let run = |subdivider: &mut dyn Subdivider, roots: usize| {
                let (mut job, mut parts) = (Job::new([2; 4]), Vec::new());
                (0..roots).for_each(|_| job.add(&shapes, [[0, 0]; 2], 1e-3));
                subdivider.subdivide(&job, &mut Meter::unlimited(), &mut |part| parts.push(part.to_vec())).unwrap();
                parts
            };
            let (parts, twin) = (run(&mut *device, ROOTS), run(&mut Twin, 1).concat());
            let all = parts.concat();
            assert!(
                parts.len() == rounds && all.len() == ROOTS * twin.len(),
                "{} pairs, and {}",
                all.len(),
                twin.len()
            );
            assert!(!twin.is_empty() && twin.iter().all(|pair| all.contains(pair)));
        }
    }
}
