//! Turns faces to agree with their neighbours, and closed shells to have their normals out of the material.

use super::part::Part;
use super::rays::Probe;
use super::sketch::Claim;
use super::tree::{NOWHERE, hull};
use crate::api::DEFAULT_WORK;
use crate::control::Meter;

impl Part {
    pub(super) fn orient(&mut self) {
        let given: Vec<bool> = self.faces.iter().map(|face| face.sense).collect();
        let shells = self.agreeing_shells();
        let is_balanced =
            |faces: &[(usize, bool)]| faces.iter().map(|own| if own.1 { 1 } else { -1 }).sum::<isize>().abs() <= 1;
        self.is_oriented = self.edges.iter().all(|edge| is_balanced(&edge.faces));
        if self.is_solid() {
            let boxes: Vec<_> = shells
                .iter()
                .map(|faces| faces.iter().map(|&face| self.face_boxes[face]).fold(NOWHERE, hull))
                .collect();
            let encloses = |other: usize, shell: usize| {
                let centre = (boxes[shell][0] + boxes[shell][1]) * 0.5;
                other != shell && boxes[other][0] <= centre && centre <= boxes[other][1]
            };
            let survey = |shell: usize| {
                let meter = &mut Meter::limited(DEFAULT_WORK);
                let found = Probe { part: self, tolerance: self.scales.tolerance(), meter }.survey(&shells[shell]);
                let mut around = (0..shells.len()).filter(|&other| encloses(other, shell));
                match found {
                    Some([is_outward, is_enclosed]) => [is_outward, is_enclosed && around.next().is_some()],
                    None => {
                        let bulk = self.signed_bulk(&shells[shell]);
                        [bulk >= 0.0, around.any(|other| self.signed_bulk(&shells[other]).abs() > bulk.abs())]
                    }
                }
            };
            let surveys: Vec<[bool; 2]> = (0..shells.len()).map(survey).collect();
            let outer = surveys.iter().find(|own| !own[1]).map(|own| own[0]);
            for (faces, &[is_outward, is_enclosed]) in shells.iter().zip(&surveys) {
                // Unless the shells are given as one solid, only one that is turned against the outer one is a void.
                let is_void = is_enclosed && (self.claim == Claim::Solid || outer != Some(is_outward));
                if is_outward == is_void {
                    faces.iter().for_each(|&face| self.turn(face));
                }
            }
        }
        self.turned = (0..given.len()).filter(|&face| self.faces[face].sense != given[face]).collect();
    }

    fn turn(&mut self, face: usize) {
        self.faces[face].sense ^= true;
        for (edge, _) in self.faces[face].uses() {
            self.edges[edge].faces.retain(|own| own.0 != face);
        }
        for (edge, is_left) in self.faces[face].uses() {
            self.edges[edge].faces.push((face, is_left));
            self.edges[edge].faces.sort_unstable();
        }
    }

    /// The sets of faces that edges of two faces connect. Each is turned to agree, the way most of it was given.
    fn agreeing_shells(&mut self) -> Vec<Vec<usize>> {
        let (mut is_seen, mut shells) = (vec![false; self.faces.len()], Vec::new());
        for first in 0..self.faces.len() {
            if std::mem::replace(&mut is_seen[first], true) {
                continue;
            }
            let (mut shell, mut next, mut turns) = (vec![first], 0, 0);
            while let Some(&face) = shell.get(next) {
                for (edge, _) in self.faces[face].uses().collect::<Vec<_>>() {
                    let [a, b] = self.edges[edge].faces[..] else { continue };
                    let other = a.0 + b.0 - face;
                    if !std::mem::replace(&mut is_seen[other], true) {
                        shell.push(other);
                        if a.1 == b.1 {
                            self.turn(other);
                            turns += 1;
                        }
                    }
                }
                next += 1;
            }
            if 2 * turns > shell.len() {
                shell.iter().for_each(|&face| self.turn(face));
            }
            shell.sort_unstable();
            shells.push(shell);
        }
        shells
    }
}
