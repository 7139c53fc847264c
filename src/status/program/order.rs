//! The order in which values are worked out.

use super::table::ValueEntry;
use crate::status::data::{PerValue, ValueId};

/// Every value after those that it is computed from, or else the values of a circle. It does not recurse, since a
/// chain of values may be long.
pub fn sorted(entries: &PerValue<ValueEntry>) -> Result<Vec<ValueId>, Vec<ValueId>> {
    let mut order = Vec::new();
    let mut is_done = entries.map(|_| false);
    let mut is_open = entries.map(|_| false);
    for start in entries.ids() {
        if is_done[start] {
            continue;
        }
        let mut chain = vec![(start, entries[start].inputs().iter())];
        while let Some((id, inputs)) = chain.last_mut() {
            is_open[*id] = true;
            match inputs.find(|&&input| !is_done[input]) {
                Some(&input) if is_open[input] => {
                    return Err(chain.iter().map(|(id, _)| *id).skip_while(|&id| id != input).collect());
                }
                Some(&input) => chain.push((input, entries[input].inputs().iter())),
                None => {
                    is_done[*id] = true;
                    order.push(*id);
                    chain.pop();
                }
            }
        }
    }
    Ok(order)
}
