//! Gauss's rule on the unit interval, and adaptive integration by Kronrod's extension of it.

use nalgebra::SVector;

/// Nodes and weights.
pub(crate) const GAUSS_7: [[f64; 2]; 7] = {
    let (mut rule, mut i) = ([[0.0; 2]; 7], 0);
    while i < 4 {
        let [node, _, weight] = KRONROD[2 * i + 1];
        rule[i] = [0.5 - 0.5 * node, 0.5 * weight];
        rule[6 - i] = [0.5 + 0.5 * node, 0.5 * weight];
        i += 1;
    }
    rule
};

/// The upper half of the rule of 15 points on `[-1, 1]`: each node, its weight, and its weight in Gauss's rule of 7.
const KRONROD: [[f64; 3]; 8] = [
    [0.991_455_371_120_812_6, 0.022_935_322_010_529_224, 0.0],
    [0.949_107_912_342_758_5, 0.063_092_092_629_978_56, 0.129_484_966_168_869_7],
    [0.864_864_423_359_769_1, 0.104_790_010_322_250_19, 0.0],
    [0.741_531_185_599_394_5, 0.140_653_259_715_525_92, 0.279_705_391_489_276_64],
    [0.586_087_235_467_691_1, 0.169_004_726_639_267_9, 0.0],
    [0.405_845_151_377_397_2, 0.190_350_578_064_785_42, 0.381_830_050_505_118_9],
    [0.207_784_955_007_898_48, 0.204_432_940_075_298_89, 0.0],
    [0.0, 0.209_482_141_084_727_82, 0.417_959_183_673_469_4],
];

/// An integral, and an estimate of the error in each of its parts.
pub(crate) type Estimate<const N: usize> = [SVector<f64, N>; 2];

/// The integral of a function that has errors of its own. The range is halved, at most `depth` times, until the two rules
/// agree within `share` of the integral of the largest part, or within `floor`.
pub(crate) fn integral<const N: usize>(
    function: &impl Fn(f64) -> Estimate<N>,
    [from, to]: [f64; 2],
    (share, floor): (f64, f64),
    depth: usize,
) -> Estimate<N> {
    let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
    let ([mut fine, mut coarse, mut inherited], mut size) = ([SVector::zeros(); 3], 0.0);
    for [node, weight, gauss] in KRONROD {
        for sign in [1.0, -1.0].into_iter().take(if node == 0.0 { 1 } else { 2 }) {
            let [value, error] = function(middle + sign * node * half);
            fine += value * (weight * half);
            coarse += value * (gauss * half);
            inherited += error * (weight * half.abs());
            size += value.amax() * weight * half.abs();
        }
    }
    let error = (fine - coarse).abs();
    if depth == 0 || error.amax() <= (share * size).max(floor).max(inherited.amax()) {
        return [fine, error + inherited];
    }
    let [before, after] =
        [[from, middle], [middle, to]].map(|range| integral(function, range, (share, floor), depth - 1));
    [before[0] + after[0], before[1] + after[1]]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rules_are_exact_up_to_their_degree() {
        let sum: f64 = GAUSS_7.iter().map(|[node, weight]| weight * node.powi(13)).sum();
        assert!((sum - 1.0 / 14.0).abs() < 1e-15);
        let root = |x: f64| [SVector::<f64, 1>::new(x.sqrt()), SVector::zeros()];
        let [value, error] = integral(&root, [0.0, 1.0], (1e-10, 1e-12), 30);
        assert!((value.x - 2.0 / 3.0).abs() <= error.x && error.x < 1e-9);
    }
}
