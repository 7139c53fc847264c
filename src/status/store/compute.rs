//! The answer of a value that is not fetched.

use crate::status::data::{Answer, Missing, Pending, Reading, ValueId};
use crate::status::program::table::Definition;
use crate::status::sources::output;

/// Works out the value with this `definition`, where `input` gives those that it is computed from.
pub fn compute(definition: &Definition, input: &dyn Fn(ValueId) -> Answer) -> Answer {
    let result = match definition {
        Definition::Computed(expression, user) => match expression.evaluate(input) {
            Ok(reading) => output::scaled(reading, &user.recipe),
            // Scaling can change a truth.
            Err(_) if user.recipe.is_scaled() => return Err(Pending::UNKNOWN),
            Err(pending) => return Err(pending),
        },
        Definition::Condition(expression) => match expression.evaluate(input) {
            Ok(reading) => reading.is_true().map(Reading::Truth),
            Err(pending) => Ok(Reading::Truth(pending.truth.ok_or(pending)?)),
        },
        Definition::List(expression) => only_a_list(expression.evaluate(input)?),
        Definition::Given(reading) => Ok(reading.clone()),
        Definition::OfItem(_) => Err(Missing::because("there is no item; only a page with `each` has one")),
        Definition::Source(_) => return Err(Pending::UNKNOWN),
    };
    Ok(result.unwrap_or_else(Reading::Missing))
}

/// Passes the result of a page's `each` if it is a list.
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
