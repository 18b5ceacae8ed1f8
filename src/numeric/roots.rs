//! Roots of functions of one variable.

use smallvec::SmallVec;

use super::{split_points, value_at};

/// Narrows a bracket, given as two `(t, value)` of opposite signs, until `done` accepts a value.
///
/// Returns the last parameter tried. This is the Illinois method, with a bisection every fourth
/// step so that flat functions converge too.
pub(crate) fn bracketed(
    [mut old, mut new]: [(f64, f64); 2],
    mut function: impl FnMut(f64) -> f64,
    done: impl Fn(f64) -> bool,
) -> f64 {
    for step in 1..=4 * f64::MANTISSA_DIGITS {
        let inside = |t: f64| (t - old.0) * (t - new.0) < 0.0;
        let mut t = new.0 + (old.0 - new.0) * (new.1 / (new.1 - old.1));
        if step % 4 == 0 || !inside(t) {
            t = 0.5 * (old.0 + new.0);
        }
        if !inside(t) {
            break;
        }
        let value = function(t);
        if done(value) {
            return t;
        }
        old = if (value < 0.0) == (new.1 < 0.0) { (old.0, 0.5 * old.1) } else { new };
        new = (t, value);
    }
    new.0
}

/// Whether a polynomial in the Bernstein basis is zero at an end, within `noise`, and may have another root inside.
/// The end is then no bracket for that one.
pub(crate) fn end_hides_root(coefficients: &[f64], noise: f64) -> bool {
    [coefficients[0], coefficients[coefficients.len() - 1]].iter().any(|end| end.abs() <= noise)
        && [1.0, -1.0].iter().all(|sign| coefficients.iter().any(|own| sign * own > noise))
}

/// The places in `[0, 1]` where a polynomial in the Bernstein basis changes sign, each to within
/// `noise` in value. A stretch that stays within `noise` of zero counts once.
pub(crate) fn sign_changes<const N: usize>(coefficients: [f64; N], noise: f64) -> SmallVec<[f64; 4]> {
    let mut found = SmallVec::new();
    let mut pending = SmallVec::<[([f64; N], f64, f64); 4]>::new();
    pending.push((coefficients, 0.0, 1.0));
    while let Some((part, start, width)) = pending.pop() {
        let changes = part.windows(2).filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0)).count();
        let changes = changes + usize::from(changes == 1 && width > f64::EPSILON && end_hides_root(&part, noise));
        if changes == 1 {
            let value = |t: f64| value_at(&part, t);
            let root = bracketed([(0.0, part[0]), (1.0, part[N - 1])], value, |value| value.abs() <= noise);
            found.push(start + width * root);
        } else if changes > 1 && (width <= f64::EPSILON || part.iter().all(|c| c.abs() <= noise)) {
            found.push(start + 0.5 * width);
        } else if changes > 1 {
            let [before, after] = split_points(part, 0.5);
            pending.extend([(after, start + 0.5 * width, 0.5 * width), (before, start, 0.5 * width)]);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::chebyshev::OPEN;

    #[test]
    fn finds_close_roots_in_order() {
        let roots = [0.1, 0.4, 0.4001, 0.9];
        let values = OPEN.nodes.map(|t| roots.iter().map(|root| t - root).product::<f64>());
        let found = sign_changes(OPEN.apply(values), 1e-15);
        assert_eq!(found.len(), 4);
        assert!(found.iter().zip(roots).all(|(a, b)| (a - b).abs() < 1e-8));
    }

    #[test]
    fn a_root_at_the_middle_hides_no_other() {
        for shift in [0.0, 9e-16, -9e-16] {
            let found = sign_changes([-3.0, 5.0, -5.0, 3.0].map(|own: f64| own + shift), 1e-14);
            let wanted = [0.5 - 12f64.sqrt().recip(), 0.5, 0.5 + 12f64.sqrt().recip()];
            assert!(found.len() == 3 && found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?}");
        }
    }

    #[test]
    fn converges_on_a_flat_function() {
        let flat = |t: f64| (t - 0.3).powi(9);
        let root = bracketed([(0.0, flat(0.0)), (1.0, flat(1.0))], flat, |value| value.abs() < 1e-60);
        assert!((root - 0.3).abs() < 1e-6);
    }
}
