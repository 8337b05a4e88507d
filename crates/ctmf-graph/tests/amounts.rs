//! Amounts against plain integers, and as text.

use ctmf_graph::internal::Column;
use ctmf_graph::{Amount, AmountError, IntoAmount};

fn amount(text: &str) -> Amount {
    text.parse().unwrap()
}

#[test]
fn text_is_read_and_written_exactly() {
    let long = "123456789012345678901234567890123456789012345.678";
    for (text, shown) in [
        ("0.10", "0.1"),
        ("+5.", "5"),
        (".5", "0.5"),
        ("-0.0", "0"),
        ("1.49999e+006", "1499990"),
        ("1E-9", "0.000000001"),
        ("-12.5", "-12.5"),
        ("007", "7"),
        ("INF", "inf"),
        ("0e999999999999", "0"),
        (long, long),
    ] {
        assert_eq!(amount(text).to_string(), shown);
    }
    for text in ["", ".", "e5", "1e", "1,5", "NaN", "0x10", "1 000", "--1", "1e1.5"] {
        assert_eq!(text.parse::<Amount>(), Err(AmountError::NotANumber), "{text}");
    }
    for text in ["1e999999999", "1e-401", "1e99999999999999999999999"] {
        assert_eq!(text.parse::<Amount>(), Err(AmountError::OutOfRange));
    }
    assert_eq!(format!("0.{}", "1".repeat(801)).parse::<Amount>(), Err(AmountError::TooManyDigits));
}

#[test]
fn a_float_is_its_shortest_decimal() {
    assert_eq!(0.1f32.into_amount(), Ok(amount("0.1")));
    assert_eq!(1e23.into_amount(), Ok(amount("1e23")));
    assert_eq!(f64::INFINITY.into_amount(), Ok(Amount::UNLIMITED));
    assert_eq!(f64::NAN.into_amount(), Err(AmountError::NotANumber));
    let mut rng = fastrand::Rng::with_seed(1);
    for float in (0..5000).map(|_| f64::from_bits(rng.u64(..))).filter(|float| float.is_finite()) {
        assert_eq!(float.into_amount().unwrap().to_f64(), float);
    }
}

#[test]
fn arithmetic_agrees_with_integers_at_any_scale() {
    let mut rng = fastrand::Rng::with_seed(2);
    for scale in ["1", "1e-25", "99999999999999999999999999999999999.9"].map(amount) {
        for _ in 0..2000 {
            let [(a, x), (b, y)] = [(); 2].map(|()| {
                let (digits, zeros) = (rng.i64(-9999..9999), rng.u32(..12));
                (
                    i128::from(digits) * 10i128.pow(zeros),
                    &amount(&format!("{digits}e{zeros}")) * &scale,
                )
            });
            let scaled = |value: i128| &Amount::from(value) * &scale;
            assert_eq!((&x + &y, &x - &y, x.cmp(&y)), (scaled(a + b), scaled(a - b), a.cmp(&b)));
            assert_eq!(&x * &y, &scaled(a * b) * &scale);
            assert_eq!(amount(&x.to_string()), x);
            assert!([x.clone(), y.clone()].into_iter().collect::<Column>().iter().eq([x, y]));
        }
    }
    assert_eq!(
        (&Amount::from(u128::MAX) + &Amount::ONE).to_string(),
        "340282366920938463463374607431768211456"
    );
}

#[test]
fn only_whole_amounts_that_fit_become_integers() {
    let integers = ["-12", "1.50e2", "0", "0.5", "1e39", "inf"].map(|text| amount(text).to_i128());
    assert_eq!(integers, [Some(-12), Some(150), Some(0), None, None, None]);
    assert_eq!((&amount("0.25") * &amount("4")).to_i128(), Some(1));
}

#[test]
fn a_precision_rounds_halves_away_from_zero() {
    let shown = ["0.2", "9.995", "-0.125", "-0.001", "3e2", "inf"]
        .map(|text| format!("{:.2}", amount(text)));
    assert_eq!(shown, ["0.20", "10.00", "-0.13", "0.00", "300.00", "inf"]);
    assert_eq!(format!("{:5.0}", amount("19.5")), "   20");
}
