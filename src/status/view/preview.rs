//! The pictures of `status --all`.

use super::drawing::draw_page;
use super::listing::{expression_lines, item_notes};
use super::verdict::{Verdict, verdict, when_holds};
use crate::content::screen::Screen;
use crate::error::printable;
use crate::status::program::Program;
use crate::status::program::page::Page;
use crate::status::store::Store;

/// The most items of one `each` that are drawn.
const MOST_ITEMS: usize = 3;

/// A page, or one item of it, as it would look.
pub struct Preview {
    /// The page's number and item, and whether it is urgent, applies and scrolls.
    pub heading: String,
    pub screen: Screen,
    /// Lines that say why the page does not apply, and why a field has no value.
    pub notes: String,
}

/// Draws every page on a copy of `blank`.
pub fn previews(program: &Program, store: &Store, blank: &Screen) -> Vec<Preview> {
    let mut previews = Vec::new();
    for (number, page) in (1..).zip(&program.pages) {
        let count = page.each.map_or(0, |list| store.items(list).unwrap_or_default().len());
        for item in 0..count.clamp(1, MOST_ITEMS) {
            let mut screen = blank.clone();
            let drawn = draw_page((page, item), None, program, store, &screen);
            screen.put_page_once(&program.rows, &drawn.lines, None);
            screen.lighting.backlight.colour = page.colour;
            let marks = [
                (count > 0).then(|| format!("item {} of {count}", item + 1)),
                page.is_urgent.then(|| "urgent".to_owned()),
                (verdict(page, store) == Verdict::DoesNotApply).then(|| "does not apply".to_owned()),
                drawn.scrolling.map(|_| "scrolls".to_owned()),
            ];
            let heading =
                marks.into_iter().flatten().fold(format!("page {number}"), |all, mark| all + ", " + &mark);
            let notes: String =
                notes(page, item, program, store).into_iter().map(|line| line + "\n").collect();
            previews.push(Preview { heading, screen, notes: printable(&notes) });
        }
    }
    previews
}

fn notes(page: &Page, item: usize, program: &Program, store: &Store) -> Vec<String> {
    let mut lines = Vec::new();
    if item == 0 && when_holds(page, store) == Some(false) {
        lines.extend(expression_lines(&page.conditions, program, store));
    }
    lines.extend(item_notes(page, item, program, store));
    lines.dedup();
    lines
}
