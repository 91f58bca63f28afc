//! The greatest common divisor of large integers, by Lehmer's algorithm (Knuth's Algorithm 4.5.2L).
//!
//! It takes quadratic time, which comes to seconds for the largest integers, so it can be broken off.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{ArithmeticError, Pace};

/// So many leading bits stand in for the whole numbers, and the cofactors have half as many.
const LEADING_BITS: u64 = 124;

pub fn gcd(m: &BigInt, n: &BigInt, pace: Pace) -> Result<BigInt, ArithmeticError> {
    let (mut u, mut v) = (m.abs(), n.abs());
    if u < v {
        std::mem::swap(&mut u, &mut v);
    }
    while !v.is_zero() {
        if let Some((u, v)) = u.to_u128().zip(v.to_u128()) {
            return Ok(u.gcd(&v).into());
        }
        if !pace(u.bits() / 64) {
            return Err(ArithmeticError::Unfinished);
        }
        let leading = |n: &BigInt| (n >> (u.bits() - LEADING_BITS)).to_i128().unwrap_or(0);
        (u, v) = match cofactors(leading(&u), leading(&v)) {
            [_, 0, ..] => (v.clone(), u % v),
            [a, b, c, d] => (&u * a + &v * b, u * c + v * d),
        };
    }
    Ok(u)
}

/// The matrix of those steps of Euclid's algorithm that the leading bits are enough to decide.
fn cofactors(mut u: i128, mut v: i128) -> [i64; 4] {
    let (mut a, mut b, mut c, mut d) = (1_i128, 0_i128, 0_i128, 1_i128);
    while v + c > 0 && v + d > 0 {
        let quotient = (u + a) / (v + c);
        let next = |earlier: i128, later: i128| {
            i64::try_from(earlier - quotient.checked_mul(later)?).ok().map(i128::from)
        };
        let is_sure = quotient == (u + b) / (v + d);
        let (true, Some(next_c), Some(next_d)) = (is_sure, next(a, c), next(b, d)) else { break };
        (a, b, c, d, u, v) = (c, d, next_c, next_d, v, u - quotient * v);
    }
    [a, b, c, d].map(|cofactor| cofactor as i64)
}

#[cfg(test)]
mod tests {
    use num_bigint::Sign;
    use proptest::prelude::*;

    use super::*;

    fn integer() -> impl Strategy<Value = BigInt> {
        let digits = prop::collection::vec(prop_oneof![Just(0), Just(u32::MAX), any::<u32>()], 0..24);
        (digits, any::<bool>())
            .prop_map(|(digits, sign)| BigInt::new(if sign { Sign::Plus } else { Sign::Minus }, digits))
    }

    proptest! {
        #![proptest_config(crate::seeded(2000))]

        #[test]
        fn it_agrees_with_the_binary_algorithm(m in integer(), n in integer(), common in integer()) {
            for (m, n) in [(&m * &common, &n * &common), (m.clone(), &m + 1), (m, n)] {
                prop_assert_eq!(gcd(&m, &n, &mut |_| true), Ok(m.gcd(&n)));
            }
        }
    }
}
