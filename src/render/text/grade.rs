//! The judgement of written work: in full, or as one row among many.

use crate::outcome::{Alternative, Grade, GradeStatus, counted};
use crate::render::markup::cited;
use crate::render::{Line, Page, Style};

pub fn write(page: &mut Page, grade: &Grade) {
    let style = match grade.status {
        GradeStatus::Finished => Style::Good,
        GradeStatus::Unfinished | GradeStatus::Unchecked => Style::Caution,
        GradeStatus::Wrong | GradeStatus::Empty | GradeStatus::Unreadable => Style::Bad,
    };
    let (name, word) = (Line::of(Style::Code, &grade.file), grade.status.to_string());
    let place = grade.line.map(|line| match grade.step {
        Some(step) => format!("step {step} (line {line})"),
        None => format!("line {line}"),
    });
    if let Some(width) = grade.name_width {
        let padding = " ".repeat(width.saturating_sub(page.width(&name)) + 2);
        let place = place.map_or(String::new(), |place| format!("{place}: "));
        return page
            .line(&name.plain(padding).add(style, format!("{word:<12}")).plain(place).plain(&grade.reason));
    }
    let verdict = name.plain(": ").add(style, word);
    match place {
        Some(place) => page.line(&verdict.plain(format!(" at {place}"))),
        None if grade.valid => {
            page.line(&verdict.plain(format!(", with {}", counted(grade.steps, "valid step"))))
        }
        None => page.line(&verdict),
    }
    if let Some(after) = &grade.after {
        page.line(&Line::of(Style::Aside, "    after    ").code(after));
    }
    if let Some(written) = &grade.written {
        page.line(&Line::of(Style::Aside, "    written  ").code(written));
    }
    // Each part of the reason gets a line. The semicolon of a disjunction has a space before it.
    let mut part = String::new();
    for piece in grade.reason.split("; ") {
        part.push_str(piece);
        if piece.ends_with(' ') {
            part.push_str("; ");
        } else {
            page.prose(&std::mem::take(&mut part));
        }
    }
    if !grade.legal.is_empty() {
        let heading = if grade.valid { "it could go on with:" } else { "legal here would be:" };
        page.styled(Style::Plain, heading);
        legal_steps(page, 4, &grade.legal);
    }
    page.notes(&grade.notes);
}

/// Each step with its clause beside it.
pub fn legal_steps(page: &mut Page, indent: usize, steps: &[Alternative]) {
    let row = |legal: &Alternative| {
        (Line::of(Style::Plain, " ".repeat(indent)).code(&legal.step), cited(legal.clause.as_ref()))
    };
    page.annotated(steps.iter().map(row));
}
