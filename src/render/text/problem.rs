//! Errors, warnings and notices, with the line that they point at.

use crate::outcome::Problem;
use crate::render::{Line, Page, Style};

pub fn write(page: &mut Page, label: Line, problem: &Problem) {
    page.paragraph(label, &problem.message);
    if let Some(place) = &problem.place {
        let [before, marked, after] = &place.excerpt;
        let gutter = " ".repeat(place.line.to_string().len());
        page.line(
            &Line::of(Style::Aside, format!("{gutter}--> "))
                .code(format!("{}:{}:{}", place.file, place.line, place.column)),
        );
        if place.excerpt.iter().any(|part| !part.is_empty()) {
            let lead = Line::of(Style::Aside, format!("{} | ", place.line)).code(before);
            let indent = " ".repeat(page.width(&lead) - gutter.len() - 3);
            let carets = "^".repeat(page.width(&Line::of(Style::Code, marked)).max(1));
            page.line(&lead.code(marked).code(after));
            page.line(&Line::of(Style::Aside, format!("{gutter} | ")).plain(indent).add(Style::Bad, carets));
        }
    }
    problem.details.iter().for_each(|detail| page.line(&Line::of(Style::Plain, "    ").code(detail)));
    if let Some(backtrace) = &problem.backtrace {
        // Where the message is all that stands above the calls, it is their heading.
        if !problem.message.ends_with(':') {
            let heading = match backtrace.has_values {
                true => "the calls that led to it, the innermost first:",
                false => "some of the calls that led to it, as written; trace shows their values:",
            };
            page.prose(heading);
        }
        super::debugging::backtrace(page, backtrace);
    }
    if let Some(hint) = &problem.hint {
        page.paragraph(Line::of(Style::Aside, "hint: "), hint);
    }
}
