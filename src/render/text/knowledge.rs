//! Clauses, settings, help and the lines of a script.

use crate::outcome::{Cited, HelpSection, KnowledgeOutcome, Question};
use crate::render::{Line, Page, Style};

pub fn write(page: &mut Page, outcome: &KnowledgeOutcome) {
    match outcome {
        KnowledgeOutcome::Told { clause } => page.line(&statement(Line::default(), clause)),
        KnowledgeOutcome::Declared { declarations } => {
            declarations.iter().for_each(|declaration| page.line(&Line::of(Style::Code, declaration)));
        }
        KnowledgeOutcome::Retracted { clauses, count } => {
            clauses
                .iter()
                .for_each(|clause| page.line(&statement(Line::default().plain("retracted "), clause)));
            if *count > clauses.len() {
                page.line(&Line::of(Style::Plain, format!("… and {} more", count - clauses.len())));
            }
        }
        KnowledgeOutcome::Listing { clauses, declarations, note } => {
            clauses.iter().for_each(|clause| page.line(&statement(Line::default(), clause)));
            declarations.iter().for_each(|declaration| page.line(&Line::of(Style::Code, declaration)));
            note.iter().for_each(|note| page.paragraph(Line::default(), note));
        }
        KnowledgeOutcome::Constants { constants } => {
            const MOST: usize = 200;
            let shown: Vec<&str> = constants.iter().take(MOST).map(|constant| constant.0.as_str()).collect();
            let more = if constants.len() > MOST {
                format!(", … {} more", constants.len() - MOST)
            } else {
                "".into()
            };
            page.paragraph(Line::of(Style::Plain, "constants: "), &format!("{{{}{more}}}", shown.join(", ")));
        }
        KnowledgeOutcome::Settings { settings } if let [setting] = &settings[..] => {
            page.line(
                &Line::of(Style::Plain, format!("{}: ", setting.name)).add(Style::Heading, &setting.value),
            );
        }
        KnowledgeOutcome::Settings { settings } => {
            let rows = settings.iter().map(|setting| {
                vec![
                    Line::of(Style::Plain, setting.name),
                    Line::of(Style::Heading, &setting.value),
                    Line::of(Style::Aside, setting.meaning),
                ]
            });
            page.grid(&rows.collect::<Vec<_>>());
        }
        KnowledgeOutcome::Help { sections } => {
            for (position, section) in sections.iter().enumerate() {
                if position > 0 {
                    page.end_line();
                }
                help(page, section);
            }
        }
        KnowledgeOutcome::Exchange { question: asked, reply } => {
            page.line(&reply.iter().fold(question(asked), |line, reply| line.plain(" ").code(reply)));
        }
        KnowledgeOutcome::ScriptCheck { file, same, diff } => {
            let (style, verdict) =
                if *same { (Style::Good, "ok") } else { (Style::Bad, "differs (- recorded, + now)") };
            page.line(&Line::of(Style::Plain, format!("{file}: ")).add(style, verdict));
            for line in diff {
                let style = match line.chars().next() {
                    Some('-') => Style::Bad,
                    Some('+') => Style::Good,
                    Some('@') => Style::Aside,
                    _ => Style::Plain,
                };
                page.line(&Line::of(style, line));
            }
        }
        KnowledgeOutcome::Narration { lines } => {
            for line in lines {
                page.line(&Line::of(Style::Aside, line));
            }
        }
        KnowledgeOutcome::Input { prompt, text } => {
            for (position, line) in text.lines().enumerate() {
                let lead = if position == 0 { prompt.clone() } else { " ".repeat(prompt.chars().count()) };
                page.line(&Line::of(Style::Notation, lead).code(line.replace('\t', "    ")));
            }
        }
    }
}

fn statement(lead: Line, clause: &Cited) -> Line {
    lead.cite(clause).code(".")
}

fn help(page: &mut Page, section: &HelpSection) {
    const WIDEST: usize = 30;
    if !section.heading.is_empty() {
        page.line(&Line::of(Style::Heading, &section.heading));
    }
    if !section.text.is_empty() {
        page.paragraph(Line::default(), &section.text);
    }
    let width = |page: &Page, typed: &str| page.width(&Line::of(Style::Code, typed));
    let column =
        section.rows.iter().map(|row| width(page, &row.0)).filter(|&own| own <= WIDEST).max().unwrap_or(0);
    for (typed, meaning) in &section.rows {
        let mut lead = Line::of(Style::Plain, "  ").add(Style::ClauseNumber, typed);
        let mut used = width(page, typed);
        if used > column || meaning.is_empty() {
            page.line(&lead);
            (lead, used) = (Line::of(Style::Plain, "  "), 0);
        }
        if !meaning.is_empty() {
            page.hanging(lead.plain(" ".repeat(column - used + 2)), column + 4, meaning);
        }
    }
}

/// An askable's question in words.
pub fn question(question: &Question) -> Line {
    let subject = Line::of(Style::Focus, &question.subject);
    match question.wants_value {
        true => Line::of(Style::Plain, "What is ").then(subject).plain("?"),
        false => Line::of(Style::Plain, "Is ").then(subject).plain(" true?"),
    }
}
