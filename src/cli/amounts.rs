//! Budgets as people write them: `1e6`, `2.5M`, `1G`, `512MiB`.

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
