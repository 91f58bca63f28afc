//! Marks as text: one student's in full or as a row, and the summary of a class.

use itertools::Itertools;

use super::{Line, Page, Style};
use crate::outcome::{MarkStatus, Marks, Points, QuestionMark, commonest_mistakes, counted};

const NOT_RIGHT: [MarkStatus; 5] =
    [MarkStatus::Wrong, MarkStatus::Unfinished, MarkStatus::Blank, MarkStatus::Decided, MarkStatus::SetAside];

fn style(status: MarkStatus) -> Style {
    match status {
        MarkStatus::Right => Style::Good,
        MarkStatus::Wrong | MarkStatus::Blank => Style::Bad,
        MarkStatus::Unfinished | MarkStatus::SetAside => Style::Caution,
        MarkStatus::Decided => Style::Heading,
    }
}

fn score(mark: &QuestionMark) -> String {
    let points = if mark.status == MarkStatus::SetAside { "?".into() } else { mark.points.to_string() };
    format!("{points}/{}", mark.out_of)
}

pub fn write(page: &mut Page, marks: &Marks) {
    let Some(width) = marks.name_width else { return feedback(page, marks, &[]) };
    let name = Line::of(Style::Code, &marks.student);
    let padding = " ".repeat(width.saturating_sub(page.width(&name)) + 2);
    let digits = marks.out_of.to_string().len() + 2;
    let mut line =
        name.plain(padding).add(Style::Heading, format!("{:>digits$}/{}", marks.points, marks.out_of));
    for status in NOT_RIGHT {
        let alike = marks.questions.iter().filter(|mark| mark.status == status);
        let names = alike.map(QuestionMark::label).join(" ");
        if !names.is_empty() {
            line = line.plain("   ").add(style(status), status).plain(format!(" {names}"));
        }
    }
    page.line(&line);
}

/// Each mark with its reason, and where it is short, the answer that `keys` has.
pub fn feedback(page: &mut Page, marks: &Marks, keys: &[Vec<String>]) {
    let total = format!("{} of {}", marks.points, marks.out_of.in_words());
    let waiting = marks.set_aside().count();
    let waiting = if waiting > 0 {
        format!(", with {} set aside for a person", counted(waiting, "answer"))
    } else {
        String::new()
    };
    page.line(&Line::of(Style::Code, &marks.student).plain(": ").add(Style::Heading, total).plain(waiting));
    let widest = |text: &dyn Fn(&QuestionMark) -> String| {
        marks.questions.iter().map(|mark| text(mark).chars().count()).max().unwrap_or(0)
    };
    let (names, scores) = (widest(&QuestionMark::label), widest(&score));
    let indent = names + scores + 6;
    let under = || Line::of(Style::Plain, " ".repeat(indent));
    for (place, mark) in marks.questions.iter().enumerate() {
        let lead = Line::of(Style::Heading, format!("  {:names$}", mark.label()))
            .plain(format!("  {:>scores$}  ", score(mark)));
        page.hanging(lead.add(style(mark.status), mark.status).plain(": "), indent, &mark.reason);
        if let (Some(line), Some(written)) = (mark.line, &mark.written) {
            page.line(&under().aside(format!("line {line}: ")).code(written));
        }
        if !mark.legal.is_empty() {
            let is_wrong = mark.status == MarkStatus::Wrong;
            page.line(&under().plain(if is_wrong { "legal here would be:" } else { "it could go on with:" }));
            super::text::legal_steps(page, indent + 2, &mark.legal);
        }
        let is_short = match mark.status {
            MarkStatus::Right | MarkStatus::SetAside => false,
            MarkStatus::Decided => mark.points < mark.out_of,
            MarkStatus::Wrong | MarkStatus::Unfinished | MarkStatus::Blank => true,
        };
        if let Some(key) = keys.get(place).filter(|key| is_short && !key.is_empty()) {
            page.line(&under().plain("one right answer is:"));
            key.iter().for_each(|line| page.line(&under().plain("  ").code(line)));
        }
    }
    page.notes(&marks.notes);
}

/// How the class did on each question, with the commonest mistake; and what a person must look at.
pub fn summary(page: &mut Page, class: &[Marks], layout: &str) {
    let Some(first) = class.first() else { return };
    let mean = Points(class.iter().map(|marks| marks.points).sum::<Points>().0 / class.len() as u64);
    page.styled(
        Style::Heading,
        format!("{}, with a mean of {mean} out of {}", counted(class.len(), "student"), first.out_of),
    );
    page.hanging(Line::of(Style::Plain, "  "), 2, layout);
    let width = first.questions.iter().map(|mark| mark.label().chars().count()).max().unwrap_or(0);
    let digits = class.len().to_string().len();
    for (place, question) in first.questions.iter().enumerate() {
        let all = || class.iter().map(|marks| &marks.questions[place]);
        let count = |status| all().filter(|mark| mark.status == status).count();
        let mut tally = format!("{:>digits$} right", count(MarkStatus::Right));
        for status in NOT_RIGHT {
            tally.extend((count(status) > 0).then(|| format!(", {} {status}", count(status))));
        }
        page.line(&Line::of(Style::Heading, format!("  {:width$}  ", question.label())).plain(tally));
        if let Some(&(count, reason)) = commonest_mistakes(class, place).first() {
            let lead = format!("{}commonest mistake ({}): ", " ".repeat(width + 4), count);
            page.hanging(Line::of(Style::Aside, lead), width + 6, reason);
        }
    }
    if class.iter().any(|marks| marks.set_aside().next().is_some()) {
        page.styled(Style::Caution, "set aside for a person, with no points so far:");
    }
    for marks in class {
        for ((reason, line), alike) in &marks.set_aside().chunk_by(|mark| (&mark.reason, mark.line)) {
            let names = alike.map(QuestionMark::label).join(" ");
            let line = line.map_or(String::new(), |line| format!(", line {line}"));
            let lead = Line::of(Style::Plain, "  ").code(&marks.student).plain(format!(", {names}{line}: "));
            page.hanging(lead, 6, reason);
        }
    }
}
