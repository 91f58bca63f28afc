use num_bigint::BigInt;
use proptest::prelude::*;

use super::*;
use crate::syntax::Parser;

fn value(text: &str) -> Result<String, String> {
    let mut terms = Terms::default();
    let expression = Parser::new(text, &mut terms).term().unwrap();
    match evaluate(&terms, expression, Term::variable) {
        Ok(number) => Ok(number.to_string()),
        Err(ArithmeticError::NotANumber(term)) => {
            Err(terms.text(terms.functor(term).unwrap().name).to_owned())
        }
        Err(error) => Err(format!("{error:?}")),
    }
}

#[test]
fn values_at_the_edges() {
    for (expression, expected) in [
        ("(10**400 + 1) / 10**399", Ok("10.0")),
        ("1 / 2**1074", Ok("5.0e-324")),
        ("1 / 2**1075", Ok("0.0")),
        ("10**400 / 3", Err("OutOfRange")),
        ("min_integer // -1", Ok("9223372036854775808")),
        ("abs(min_integer) - 1", Ok("9223372036854775807")),
        ("'>>'(-8, 10**30)", Ok("-1")),
        ("'<<'(1, 10**30)", Err("TooLarge")),
        ("min(10**400, inf) - 10**400", Ok("0")),
        ("max(1, 1.0)", Ok("1.0")),
        ("min(1, 1.0)", Ok("1.0")),
        ("min(1.0, 1)", Ok("1.0")),
        ("max(-inf, -inf)", Ok("-1.0Inf")),
        ("[a] + \"b\" + [1]", Ok("196")),
        ("sqrt(-1)", Err("Undefined")),
        ("1 + age(ann)", Err("age")),
    ] {
        assert_eq!(value(expression), expected.map(str::to_owned).map_err(str::to_owned), "{expression}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    /// Rust reads a decimal fraction as the nearest float.
    #[test]
    fn a_quotient_is_the_nearest_float(digits in "-?[1-9][0-9]{0,60}[1-9]", places in 1u32..400) {
        let arguments = [digits.parse::<BigInt>().unwrap().into(), BigInt::from(10).pow(places).into()];
        let nearest = Number::float(format!("{digits}e-{places}").parse().unwrap());
        prop_assert_eq!(Function::named("/", 2).unwrap().apply(&arguments).ok(), nearest);
    }
}
