//! Whole arrays.

use mstlo::columns::*;

use crate::seconds;

#[test]
fn columns_give_values_lets_and_violations() -> Result<(), Box<dyn std::error::Error>> {
    let spec = mstlo::Spec::parse(include_str!("../specs/tank.stl"))?;
    let options = Options {
        period: Some(seconds(1)),
        until_closed: false,
        end: End::Truncate,
    };
    let evaluator = Evaluator::new(&spec, &options)?.with_lets();
    let input = Input::new()
        .column("level", &[1.0, 6.0, 7.0, 2.0])
        .column("inlet valve", &[0.0; 4])
        .param("top", 4.0);
    let margins: Evaluation<f64> = evaluator.robustness(&input)?;
    let holds: Evaluation<bool> = evaluator.satisfaction(&input)?;
    assert_eq!(margins.property("drains").unwrap(), [3.0, 2.0, 2.0, 2.0]);

    let Series { name, values } = &margins.number_lets[0];
    assert_eq!(
        (&**name, &**values),
        ("excess", &[-3.0, 2.0, 3.0, -2.0][..])
    );
    let expected = Violation {
        first_row: 1,
        last_row: 2,
        worst_row: 2,
        worst_margin: -3.0,
    };
    let found = violations(&holds.properties[0].values, &margins.properties[0].values);
    assert_eq!(found, [expected]);
    Ok(())
}

#[test]
fn columns_take_times_and_refuse_bad_ones() -> Result<(), Box<dyn std::error::Error>> {
    let formula = mstlo::stl!(G[0, 1] x > 0);
    let evaluator = Evaluator::new(&formula.into(), &Options::default())?;
    let input = || Input::new().column("x", &[3.0, 1.0, 2.0, -1.0]);
    let margins = evaluator.robustness(&input().seconds(&[0.0, 0.5, 1.5, 2.0]))?;
    assert_eq!(
        (margins.rows, &margins.properties[0].values),
        (4, &vec![1.0; 2])
    );
    let repeated = evaluator.robustness(&input().nanos(&[0, 1, 1, 2]));
    assert!(matches!(repeated, Err(Error::Refused { row: 2, .. })));
    Ok(())
}
