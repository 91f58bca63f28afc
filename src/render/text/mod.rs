//! Outcomes as lines of text.

mod answers;
mod constraints;
mod debugging;
mod derivations;
mod diagnosis;
mod grade;
mod probabilities;
mod problem;
mod semantics;
mod trees;

pub(super) use self::grade::legal_steps;
use super::{Line, Look, Page, Style, highlight, text_of};
use crate::outcome::{Cited, Code, HelpSection, Outcome, Question};

/// An outcome as a script records it.
pub fn plain_text(outcome: &Outcome) -> String {
    text_of(Look::default(), |page| write_text(page, outcome))
}

pub fn write_text(page: &mut Page, outcome: &Outcome) {
    match outcome {
        Outcome::Message { message } => page.prose(message),
        Outcome::Notice(notice) => problem::write(page, Line::default(), notice),
        Outcome::Warning(warning) => problem::write(page, Line::of(Style::Caution, "warning: "), warning),
        Outcome::Error(error) => problem::write(page, Line::of(Style::Bad, "error: "), error),
        Outcome::Answers(found) => answers::answers(page, found),
        Outcome::Output { output } => page.verbatim(output),
        Outcome::Count(count) => answers::count(page, count),
        Outcome::Stats(statistics) => answers::statistics(page, statistics),
        Outcome::Derivation(trace) => derivations::top_down(page, trace, None),
        Outcome::Consequences(trace) => derivations::bottom_up(page, trace),
        Outcome::Choices(choices) => derivations::choices(page, choices),
        Outcome::Mirror(mirror) => derivations::mirror(page, mirror),
        Outcome::Tree(tree) => trees::search(page, tree),
        Outcome::Proof(tree) => trees::proof(page, tree),
        Outcome::Domains(trace) => constraints::trace(page, trace),
        Outcome::Labelling(tree) => constraints::tree(page, tree),
        Outcome::Grade(grade) => grade::write(page, grade),
        Outcome::Marks(marks) => super::marks::write(page, marks),
        Outcome::Told { clause } => listing(page, "", std::slice::from_ref(clause), &[]),
        Outcome::Declared { declarations } => listing(page, "", &[], declarations),
        Outcome::Retracted { clauses, count } => {
            listing(page, "retracted ", clauses, &[]);
            if *count > clauses.len() {
                page.styled(Style::Plain, format!("… and {} more", count - clauses.len()));
            }
        }
        Outcome::Listing { clauses, declarations, note } => {
            listing(page, "", clauses, declarations);
            if let Some(note) = &note {
                page.prose(note);
            }
        }
        Outcome::Constants { constants } => {
            const MOST: usize = 200;
            let mut shown: Vec<String> = constants.iter().take(MOST).map(Code::to_string).collect();
            shown.extend((constants.len() > MOST).then(|| format!("… {} more", constants.len() - MOST)));
            page.paragraph(Line::of(Style::Plain, "constants: "), &format!("{{{}}}", shown.join(", ")));
        }
        Outcome::Settings { settings } if let [setting] = &settings[..] => {
            page.line(
                &Line::of(Style::Plain, format!("{}: ", setting.name)).add(Style::Heading, &setting.value),
            );
        }
        Outcome::Settings { settings } => {
            let rows = settings.iter().map(|setting| {
                vec![
                    Line::of(Style::Plain, setting.name),
                    Line::of(Style::Heading, &setting.value),
                    Line::of(Style::Aside, setting.meaning),
                ]
            });
            page.grid(&rows.collect::<Vec<_>>());
        }
        Outcome::Help { sections } => {
            for (position, section) in sections.iter().enumerate() {
                if position > 0 {
                    page.end_line();
                }
                help(page, section);
            }
        }
        Outcome::Exchange { question: asked, reply } => {
            page.line(&reply.iter().fold(question(asked), |line, reply| line.plain(" ").code(reply)));
        }
        Outcome::ScriptCheck { file, same, diff } => {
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
                page.styled(style, line);
            }
        }
        Outcome::Narration { lines } => {
            for line in lines {
                page.styled(Style::Aside, line);
            }
        }
        Outcome::Input { prompt, text } => {
            for (position, line) in text.lines().enumerate() {
                let lead = if position == 0 { prompt.clone() } else { " ".repeat(prompt.chars().count()) };
                page.line(&Line::of(Style::Notation, lead).list(highlight(&line.replace('\t', "    ")), ""));
            }
        }
        Outcome::Semantics(outcome) => semantics::write(page, outcome),
        Outcome::Probability(outcome) => probabilities::write(page, outcome),
        Outcome::Diagnosis(outcome) => diagnosis::write(page, outcome),
    }
}

fn listing(page: &mut Page, lead: &str, clauses: &[Cited], declarations: &[Code]) {
    clauses.iter().for_each(|clause| page.line(&Line::of(Style::Plain, lead).cite(clause).code(".")));
    declarations.iter().for_each(|declaration| page.styled(Style::Code, declaration));
}

fn help(page: &mut Page, section: &HelpSection) {
    const WIDEST: usize = 30;
    if !section.heading.is_empty() {
        page.styled(Style::Heading, &section.heading);
    }
    if !section.text.is_empty() {
        page.prose(&section.text);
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

/// A question for a person to reply to, with the replies that it takes.
pub fn question_prompt(asked: &Question) -> Line {
    question(asked).plain(match asked.wants_value {
        _ if asked.is_input => "",
        true => " [a value, unknown, why] ",
        false => " [yes, no, unknown, why] ",
    })
}

/// An askable's question in words.
fn question(question: &Question) -> Line {
    let subject = Line::of(Style::Focus, &question.subject);
    match question.wants_value {
        _ if question.is_input && question.subject.0.is_empty() => Line::of(Style::Plain, "|: "),
        _ if question.is_input => Line::of(Style::Plain, &question.subject),
        true => Line::of(Style::Plain, "What is ").then(subject).plain("?"),
        false => Line::of(Style::Plain, "Is ").then(subject).plain(" true?"),
    }
}

/// All of a derivation that is being stepped through, with the atoms of its newest answer clause on offer.
#[cfg(feature = "web")]
pub fn write_stepped(page: &mut Page, derivation: &Outcome) {
    let Outcome::Derivation(trace) = derivation else { return write_text(page, derivation) };
    let newest = trace.steps.iter().rposition(|step| step.is_gamma() || step.is_back());
    derivations::top_down(page, trace, newest);
}
