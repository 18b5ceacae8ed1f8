//! What holds for STEP and IGES alike: files as they are saved, units, and damage.

use std::io::Write;

use nurbsx::{Context, Units};

use crate::writers::{Iges, Step, assert_box, assert_measures, names, read, try_read};
use crate::{iges, iges_structure, step};

const NAME: &str = "Würfel";

/// A named cube of side 2 in each format.
fn cubes() -> [String; 2] {
    let (mut step, mut iges) = (Step::default(), Iges::new());
    let cube = step.cube([0.0; 3], 2.0);
    step.product(NAME, &[&cube], true);
    let cube = iges.cube([0.0; 3], 2.0);
    iges.add(308, 0, format!("0,6H{NAME},1,{cube}"));
    [step.text(), iges.text()]
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn files_open_however_they_were_saved() {
    for text in cubes() {
        let saved: [Vec<u8>; 9] = [
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', "  \n\n").into(),
            format!("\u{feff}{}", text.trim_end()).into(),
            format!("{text}\u{1a}").into(),
            text.chars().map(|character| character as u8).collect(),
            text.replace("6HWü", "7HWü").into(),
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            gzipped(text.as_bytes()),
        ];
        for bytes in saved {
            let model = read(bytes);
            assert_eq!(names(&model), [NAME]);
            assert_measures(&model, 24.0, 8.0);
        }
    }
}

#[test]
fn the_caller_names_either_unit() {
    for text in cubes() {
        for (wanted, in_file, side) in [(Some(10.0), None, 0.2), (None, Some(25.4), 50.8), (Some(1e3), Some(1e3), 2.0)]
        {
            let mut units = Units::default();
            (units.wanted, units.in_file) = (wanted, in_file);
            assert_box(
                &Context::new().read_model_from_memory(text.as_bytes(), units).unwrap(),
                0,
                [[0.0; 3], [side; 3]],
            );
        }
    }
}

#[test]
fn a_file_that_is_cut_off_is_an_error() {
    for text in cubes() {
        for length in (100..text.len() - 12).step_by(37) {
            let error =
                Context::new().read_model_from_memory(&text.as_bytes()[..length], Units::default()).unwrap_err();
            assert!(error.to_string().contains("cut off"), "{length}: {error}");
        }
        let packed = gzipped(text.as_bytes());
        assert!(try_read(&packed[..packed.len() - 9]).unwrap_err().to_string().contains("gzip"));
    }
    assert!(try_read("solid cube\n").unwrap_err().to_string().contains("neither STEP nor IGES"));
}

/// Replaces a few numbers by others of the file or by extreme ones, within their columns, or changes a byte.
fn mutated(text: &str, seed: u64) -> Vec<u8> {
    const EXTREMES: [&str; 12] = ["0", "1", "-1", "2", "3", "9", "99", "1E9", "1E-9", "1E99", "1E300", "1E-300"];
    let mut state = seed;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..=below(3) {
        let is_digit = |i: usize| bytes.get(i).is_some_and(|byte| byte.is_ascii_digit() || b"-.".contains(byte));
        let is_start = |&i: &usize| is_digit(i) && b",(#".contains(&bytes[i - 1]);
        let starts: Vec<_> = (1..bytes.len()).filter(is_start).collect();
        let [own, other] =
            [(); 2].map(|()| starts[below(starts.len())]).map(|i| i..(i..).find(|&j| !is_digit(j)).unwrap());
        let word = if below(2) == 0 { bytes[other].to_vec() } else { EXTREMES[below(EXTREMES.len())].into() };
        if below(8) == 0 {
            let place = below(bytes.len());
            bytes[place] = below(128) as u8;
        } else {
            bytes.splice(own, word);
        }
    }
    bytes
}

#[test]
fn damaged_files_give_an_error_a_message_or_finite_bodies() {
    let mut texts = vec![step::assembly(), step::cone(), iges_structure::assembly(), iges::grooved(false)];
    texts.extend(step::cans().into_iter().chain(iges::plates()));
    let (context, mut outcomes) = (Context::new(), [0; 3]);
    for (seed, text) in (0..40).flat_map(|seed| texts.iter().map(move |text| (seed, text))) {
        let Ok(model) = context.read_model_from_memory(&mutated(text, seed), Units::default()) else {
            outcomes[0] += 1;
            continue;
        };
        outcomes[1 + usize::from(model.messages().is_empty())] += 1;
        assert!(!model.bodies().is_empty() || !model.messages().is_empty(), "seed {seed}");
        for body in model.bodies() {
            assert!(
                body.measures().area.is_finite() && body.bounds().as_flattened().iter().all(|x| x.is_finite()),
                "seed {seed}"
            );
        }
    }
    assert!(!outcomes.contains(&0), "{outcomes:?}");
}
