//! Computes the values that have no source: expressions, conditions, lists and those given by `--set`.

use crate::status::data::{Answer, Missing, Pending, Reading, ValueId};
use crate::status::program::table::Definition;
use crate::status::sources::output;

/// Computes the value with this `definition`. `input` supplies the answer for each value that it depends on.
pub fn compute(definition: &Definition, input: &dyn Fn(ValueId) -> Answer) -> Answer {
    let result = match definition {
        Definition::Computed(expression, user) => match expression.evaluate(input) {
            Ok(reading) => output::scaled(reading, &user.recipe),
            // A pending result may already be known as true or false, but `scale` and `offset` could change which.
            Err(_) if user.recipe.is_scaled() => return Err(Pending::UNKNOWN),
            Err(pending) => return Err(pending),
        },
        Definition::Condition(expression) => match expression.evaluate(input) {
            Ok(reading) => reading.is_true().map(Reading::Truth),
            Err(pending) => Ok(Reading::Truth(pending.truth.ok_or(pending)?)),
        },
        Definition::List(expression) => only_a_list(expression.evaluate(input)?),
        Definition::Query(expression) => {
            let reading = expression.evaluate(input)?;
            reading.text().map(|_| reading)
        }
        Definition::Given(reading) => Ok(reading.clone()),
        Definition::OfItem(_) => Err(Missing::because("there is no item; only a page with `each` has one")),
        Definition::Source(_) => return Err(Pending::UNKNOWN),
    };
    Ok(result.unwrap_or_else(Reading::Missing))
}

/// Returns the result of a page's `each` if it is a list, and otherwise an error with advice.
fn only_a_list(reading: Reading) -> Result<Reading, Missing> {
    match reading.present()? {
        Reading::List(_) => Ok(reading),
        Reading::Table(_) => Err(Missing::because(
            "it is a table, and `each` needs a list\nhelp: add `|items`, and show `{item[0]}` and `{item[1]}`",
        )),
        _ => Err(Missing::because(
            "it is one value, and `each` needs a list\nhelp: give its source a `parse`, or add `|split`",
        )),
    }
}
