//! Amounts as people write them: `1e6`, `2.5M`, `512MiB`, `inch`, `0,0,-1`.

/// The names of units of length, the usual one first, with their millimetres.
const LENGTHS: [(&[&str], f64); 9] = [
    (&["nm", "nanometre", "nanometer"], 1e-6),
    (&["um", "µm", "μm", "micron", "micrometre", "micrometer"], 1e-3),
    (&["mm", "millimetre", "millimeter"], 1.0),
    (&["cm", "centimetre", "centimeter"], 10.0),
    (&["m", "metre", "meter"], 1e3),
    (&["km", "kilometre", "kilometer"], 1e6),
    (&["mil", "thou"], 0.0254),
    (&["in", "inch", "inches"], 25.4),
    (&["ft", "foot", "feet"], 304.8),
];

/// The powers of 1000 or 1024, from the first.
const PREFIXES: [&str; 4] = ["k", "m", "g", "t"];

/// A count, whose prefixes are decimal.
pub fn units(text: &str) -> Result<u64, String> {
    amount(text, &[("", 1000.0)]).ok_or_else(|| "expected a whole number such as 1000000, 1e6 or 1M".into())
}

/// A size. `G` and `GiB` are binary, and `GB` is decimal.
pub fn bytes(text: &str) -> Result<u64, String> {
    amount(text, &[("", 1024.0), ("ib", 1024.0), ("b", 1000.0)])
        .ok_or_else(|| "expected a size such as 1000000, 1e9, 512M, 1.5GiB or 2GB".into())
}

/// A unit of length, as its millimetres.
pub fn length_unit(text: &str) -> Result<f64, String> {
    let text = text.to_lowercase();
    let is_it = |name: &&str| *name == text || name.len() > 2 && text.strip_suffix('s') == Some(name);
    let named = LENGTHS.iter().find(|own| own.0.iter().any(is_it)).map(|own| own.1);
    named.or(positive(&text).ok()).ok_or_else(|| {
        format!("expected {}, or the unit's length in millimetres", LENGTHS.map(|own| own.0[0]).join(", "))
    })
}

/// What a unit of this many millimetres is called after a number.
pub fn unit_name(millimetres: f64) -> String {
    let named = LENGTHS.iter().find(|own| own.1 == millimetres);
    named.map_or_else(|| format!("units of {millimetres} mm"), |own| own.0[0].into())
}

pub fn finite(text: &str) -> Result<f64, String> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| "expected a finite number".into())
}

pub fn positive(text: &str) -> Result<f64, String> {
    finite(text).ok().filter(|&value| value > 0.0).ok_or_else(|| "expected a number above zero".into())
}

/// Exactly `N` finite numbers, with commas between them.
pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let all: Option<Vec<f64>> = text.split(',').map(|own| finite(own).ok()).collect();
    all.and_then(|all| all.try_into().ok()).ok_or_else(|| format!("expected {N} numbers with commas between them"))
}

/// The cells along each axis: three counts, or one for all.
pub fn counts(text: &str) -> Result<[usize; 3], String> {
    let all: Option<Vec<usize>> =
        text.split([',', 'x']).map(|own| own.trim().parse().ok().filter(|&count| count > 0)).collect();
    match all.as_deref() {
        Some(&[count]) => Ok([count; 3]),
        Some(&[x, y, z]) => Ok([x, y, z]),
        _ => Err("expected one whole number above zero, or three with commas between them".into()),
    }
}

/// The lowest and the highest corner of a box.
pub fn corners(text: &str) -> Result<[[f64; 3]; 2], String> {
    let all = numbers::<6>(text)?;
    match (0..3).all(|k| all[k] < all[k + 3]) {
        true => Ok([0, 3].map(|first| [all[first], all[first + 1], all[first + 2]])),
        false => Err("the first corner must be below the second along each axis".into()),
    }
}

/// A number, then perhaps a prefix and one of `endings`, each of which has its base.
fn amount(text: &str, endings: &[(&str, f64)]) -> Option<u64> {
    let text = text.to_ascii_lowercase();
    let number = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let (suffix, number) = (&text[number.len()..], number.trim_end());
    let factor = endings.iter().find_map(|&(ending, base)| match suffix.strip_suffix(ending)? {
        "" => Some(1.0),
        prefix => Some(base.powi(1 + PREFIXES.iter().position(|own| *own == prefix)? as i32)),
    })?;
    if let (Ok(exact), 1.0) = (number.parse(), factor) {
        return Some(exact);
    }
    // A share of a prefix is rounded, and what is above the largest budget is the largest.
    let value = number.parse::<f64>().ok()? * factor;
    (value >= 0.0 && (factor > 1.0 || value.fract() == 0.0)).then_some(value.round() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn budgets_are_read_as_they_are_meant() {
        let counts = ["0", "1e6", "2.5E3", "1.1k", "3M", "9007199254740993", "1e30"].map(|text| units(text).unwrap());
        assert_eq!(counts, [0, 1_000_000, 2500, 1100, 3_000_000, (1 << 53) + 1, u64::MAX]);
        let sizes = ["1G", "1.5GiB", "2GB", "512m", "4 KiB", "1e9", "7B"].map(|text| bytes(text).unwrap());
        assert_eq!(sizes, [1 << 30, 3 << 29, 2_000_000_000, 512 << 20, 4096, 1_000_000_000, 7]);
        assert!(["", "G", "-1", "1.5", "1e", "nan", "inf", "1X", "1GiB", "1é"].iter().all(|text| units(text).is_err()));
    }
}
