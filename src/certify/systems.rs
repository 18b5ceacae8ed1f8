//! Systems of polynomial equations, as a caller states them.

use crate::control::Meter;
use crate::error::{Error, ErrorKind, Result, require};
use crate::geometry::Basis;
use crate::numeric::{Certainty, Interval, MAX_VARIABLES, Tensor, polyhedron};

/// The most coefficients of one polynomial.
const MAX_COEFFICIENTS: usize = 1 << 20;

/// A polynomial in one to six unknowns, with a degree of at most 32 in each.
#[derive(Clone, Debug, PartialEq)]
pub struct Polynomial {
    degrees: Vec<usize>,
    coefficients: Vec<f64>,
    /// The box of the Bernstein basis; nothing for the power basis.
    basis_box: Option<Vec<[f64; 2]>>,
}

/// A box of the unknowns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Root {
    /// The least and greatest value of each unknown.
    pub ranges: Vec<[f64; 2]>,
    /// What is proved of it.
    pub certainty: Certainty,
}

impl Polynomial {
    /// From the coefficients of `x0^i0 x1^i1 …`, the last index running fastest.
    pub fn in_powers(degrees: &[usize], coefficients: &[f64]) -> Result<Self> {
        let count = Self::coefficient_count(degrees)?;
        require!(
            coefficients.len() == count,
            "coefficients has {} entries, and degrees {degrees:?} call for {count}",
            coefficients.len()
        );
        for (i, value) in coefficients.iter().enumerate() {
            require!(value.is_finite(), "coefficients[{i}] = {value} is not finite");
        }
        Ok(Self { degrees: degrees.to_vec(), coefficients: coefficients.to_vec(), basis_box: None })
    }

    /// From the coefficients in the tensor Bernstein basis of `domain`, in the same order.
    pub fn in_bernstein_basis(degrees: &[usize], coefficients: &[f64], domain: &[[f64; 2]]) -> Result<Self> {
        let polynomial = Self::in_powers(degrees, coefficients)?;
        check_box(domain, degrees.len())?;
        Ok(Self { basis_box: Some(domain.to_vec()), ..polynomial })
    }

    pub(crate) fn coefficient_count(degrees: &[usize]) -> Result<usize> {
        require!(
            (1..=MAX_VARIABLES).contains(&degrees.len()),
            "there are {} unknowns, and must be 1 to {MAX_VARIABLES}",
            degrees.len()
        );
        degrees.iter().try_for_each(|&degree| Basis::check_degree(degree.max(1)))?;
        let count = degrees.iter().map(|degree| degree + 1).product();
        let too_many = || {
            Error::new(
                ErrorKind::LimitExceeded,
                format!("{count} coefficients are above the limit of {MAX_COEFFICIENTS}"),
            )
        };
        if count <= MAX_COEFFICIENTS { Ok(count) } else { Err(too_many()) }
    }

    /// The Bernstein form over `domain`.
    fn over(&self, domain: &[[f64; 2]]) -> Result<Tensor> {
        check_box(domain, self.degrees.len())?;
        let degrees = std::array::from_fn(|axis| self.degrees.get(axis).copied().unwrap_or(0));
        let mut tensor = match self.basis_box {
            None => Tensor::from_powers(degrees, &self.coefficients, domain),
            Some(_) => Tensor {
                degrees,
                coefficients: self.coefficients.iter().map(|&value| Interval::point(value)).collect(),
            },
        };
        for (axis, (own, wanted)) in
            self.basis_box.iter().flatten().zip(domain).enumerate().filter(|(_, (own, wanted))| own != wanted)
        {
            require!(wanted[0] < own[1], "domain[{axis}] = {wanted:?} starts past the basis's range {own:?}");
            let [lo, hi] = own.map(Interval::point);
            tensor.restrict(axis, wanted.map(|end| (Interval::point(end) - lo) / (hi - lo)));
        }
        require!(
            tensor.coefficients.iter().all(|value| value.radius() < 1e300),
            "its values over the domain are too large for a double"
        );
        Ok(tensor)
    }
}

fn check_box(domain: &[[f64; 2]], unknowns: usize) -> Result<()> {
    require!(domain.len() == unknowns, "domain has {} ranges, and there are {unknowns} unknowns", domain.len());
    for (axis, range @ [lo, hi]) in domain.iter().enumerate() {
        require!(lo < hi && (hi - lo).is_finite(), "domain[{axis}] = {range:?} is empty or not finite");
    }
    Ok(())
}

pub(crate) fn solve_system(
    equations: &[Polynomial],
    domain: &[[f64; 2]],
    resolution: f64,
    meter: &mut Meter,
) -> Result<Vec<Root>> {
    require!(!equations.is_empty(), "equations is empty");
    require!(resolution > 0.0, "resolution = {resolution} is not positive");
    let over = |(i, equation): (usize, &Polynomial)| {
        equation.over(domain).map_err(|error| error.within(format_args!("equations[{i}]")))
    };
    let tensors = equations.iter().enumerate().map(over).collect::<Result<Vec<_>>>()?;
    let shares: Vec<f64> = domain.iter().map(|[lo, hi]| resolution / (hi - lo)).collect();
    let placed = |(share, &[lo, hi]): (Interval, &[f64; 2])| {
        let range = Interval::point(lo) + (Interval::point(hi) - Interval::point(lo)) * share;
        [range.lo, range.hi]
    };
    let root = |(region, certainty): (Vec<Interval>, Certainty)| Root {
        ranges: region.into_iter().zip(domain).map(placed).collect(),
        certainty,
    };
    Ok(polyhedron::solve(&tensors, &shares, meter).into_iter().map(root).collect())
}
