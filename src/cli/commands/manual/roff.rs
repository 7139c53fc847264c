//! The docs' Markdown as a manual page's text, so that each fact has one source.

use std::fmt::Write;

/// What stands under a `## heading` of `page`, up to the next. An empty heading is the page's introduction.
pub fn section<'a>(page: &'a str, heading: &str) -> &'a str {
    let mut sections = page
        .split("\n## ")
        .enumerate()
        .filter_map(|(index, section)| Some((index, section.split_once('\n')?)));
    sections
        .find(|&(index, (title, _))| title == heading || index == 0 && heading.is_empty())
        .map_or("", |(_, (_, text))| text)
}

/// Turns Markdown subheadings, paragraphs, lists, tables and code blocks into a section with this title.
pub fn titled(title: &str, markdown: &str) -> String {
    let mut roff = format!(".SH {title}\n");
    for (index, part) in markdown.split("```").enumerate() {
        if index % 2 == 1 {
            let code: Vec<String> =
                part.lines().skip(1).map(|line| format!("\\&{}", escaped(line))).collect();
            let _ = writeln!(roff, ".PP\n.RS 4\n.nf\n{}\n.fi\n.RE", code.join("\n"));
            continue;
        }
        for block in part.split("\n\n").map(str::trim).filter(|block| !block.is_empty()) {
            roff += &match block.as_bytes() {
                [b'#', ..] => format!(".SS {}\n", block.trim_start_matches(['#', ' '])),
                [b'|', ..] => table(block),
                [b'-' | b'1', b' ' | b'.', ..] => list(block),
                _ => format!(".PP\n{}\n", inline(block)),
            };
        }
    }
    roff
}

/// Each row is a tagged paragraph. A middle column goes by its heading, as in "Default: 5s."
fn table(block: &str) -> String {
    let cells = |line: &str| -> Vec<String> {
        line.replace("\\|", "\0")
            .trim_matches('|')
            .split('|')
            .map(|cell| inline(&cell.trim().replace('\0', "|")))
            .collect()
    };
    let mut rows = block.lines().map(cells);
    let headings = rows.next().unwrap_or_default();
    let mut roff = String::new();
    for row in rows.skip(1) {
        let [tag, middle @ .., meaning] = &row[..] else { continue };
        let _ = writeln!(roff, ".TP\n{tag}\n{meaning}");
        for (heading, cell) in headings[1..].iter().zip(middle).filter(|(_, cell)| *cell != "\\&") {
            let _ = writeln!(roff, "{heading}: {cell}.");
        }
    }
    roff
}

fn list(block: &str) -> String {
    let item = |line: &str| match line.split_once(' ') {
        Some(("-", text)) => format!(".IP \\(bu 3\n{}\n", inline(text)),
        Some((number, text)) if number.ends_with('.') => format!(".IP {number} 3\n{}\n", inline(text)),
        _ => inline(line.trim()) + "\n",
    };
    block.lines().map(item).collect()
}

/// Converts a paragraph's text. Code becomes bold, and a link becomes its text.
fn inline(text: &str) -> String {
    let mut plain = text.replace('\n', " ");
    while let Some(middle) = plain.find("](") {
        let (Some(start), Some(length)) = (plain[..middle].rfind('['), plain[middle..].find(')')) else {
            break;
        };
        plain = format!("{}{}{}", &plain[..start], &plain[start + 1..middle], &plain[middle + length + 1..]);
    }
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 1 { format!("\\fB{}\\fR", escaped(part)) } else { escaped(&part.replace("**", "")) }
    };
    // The `\&` keeps a leading dot from being read as a request.
    "\\&".to_owned() + &plain.split('`').enumerate().map(part).collect::<String>()
}

fn escaped(text: &str) -> String {
    text.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq")
}
