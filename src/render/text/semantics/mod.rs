//! Truth tables, evaluations and substitutions as text.

mod evaluations;
mod models;
mod substitutions;

use crate::outcome::{Code, SemanticsOutcome, first_members, truth_letter};
use crate::render::{Line, Page, Style};
use crate::syntax::lexer;

pub fn write(page: &mut Page, outcome: &SemanticsOutcome) {
    match outcome {
        SemanticsOutcome::Models(found) => models::models(page, found),
        SemanticsOutcome::Model(check) => models::model(page, check),
        SemanticsOutcome::Minimal(minimal) => models::minimal(page, minimal),
        SemanticsOutcome::Entails(entailment) => models::entails(page, entailment),
        SemanticsOutcome::Completion(completion) => {
            completion.formulas.iter().for_each(|formula| disjunction(page, &formula.0));
            page.notes(&completion.notes);
        }
        SemanticsOutcome::Procedures(procedures) => models::procedures(page, procedures),
        SemanticsOutcome::Interpretation(read) => evaluations::interpretation(page, read),
        SemanticsOutcome::Eval(evaluation) => evaluations::evaluation(page, evaluation),
        SemanticsOutcome::Ground(instances) => substitutions::ground(page, instances),
        SemanticsOutcome::Apply(application) => substitutions::apply(page, application),
        SemanticsOutcome::Unify(unification) => substitutions::unify(page, unification),
    }
}

/// How much of a set is listed: about a screenful.
const SET_ROOM: usize = 1500;

/// `lead` and a set, with lines broken only between members.
fn set(page: &mut Page, lead: Line, members: &[Code]) {
    set_within(page, lead, members, SET_ROOM);
}

/// As [`set`], cut to about `room` characters.
fn set_within(page: &mut Page, lead: Line, members: &[Code], room: usize) {
    let members = first_members(members, room);
    let indent = " ".repeat(page.width(&lead).min(24) + 1);
    let mut line = lead.code("{");
    for (place, member) in members.iter().enumerate() {
        let member = Line::of(Style::Code, member).code(if place + 1 < members.len() { "," } else { "" });
        if place > 0 && page.width(&line) + page.width(&member) + 2 > page.look.width {
            page.line(&std::mem::replace(&mut line, Line::of(Style::Plain, &indent)));
        } else if place > 0 {
            line = line.plain(" ");
        }
        line = line.then(member);
    }
    page.line(&line.code("}"));
}

/// A formula that does not fit the width is broken before its outermost ∨s.
fn disjunction(page: &mut Page, formula: &str) {
    const MOST_CASES: usize = 200;
    let whole = Line::of(Style::Code, formula);
    if page.width(&whole) <= page.look.width {
        return page.line(&whole);
    }
    let mut depth = 0_isize;
    let divides = |token: &lexer::Token| {
        let sign = token.source(formula);
        depth += isize::from(sign == "(") - isize::from(sign == ")");
        depth == 0 && sign == "∨"
    };
    let mut cuts: Vec<usize> = lexer::tokens(formula).filter(divides).map(|token| token.span.start).collect();
    cuts.push(formula.len());
    page.styled(Style::Code, formula[..cuts[0]].trim_end());
    for case in cuts.windows(2).take(MOST_CASES - 1) {
        page.line(&Line::of(Style::Plain, "    ").code(formula[case[0]..case[1]].trim_end()));
    }
    if cuts.len() > MOST_CASES {
        page.styled(Style::Aside, format!("    … ({} more)", cuts.len() - MOST_CASES));
    }
}

fn letter(value: bool) -> Line {
    Line::of(if value { Style::Good } else { Style::Bad }, truth_letter(value))
}

fn heading(text: impl ToString) -> Line {
    Line::of(Style::Heading, text)
}

fn rule() -> Line {
    Line::of(Style::Aside, "│")
}
