//! Likely mistakes, conflicts, diagnoses, and why a query fails.

use super::problem;
use crate::render::{Line, Page, Style};
use crate::session::outcome::{Check, Code, DiagnosisOutcome, Sets, Verdict, WhyNot, WhyNotRow, counted};

pub fn write(page: &mut Page, outcome: &DiagnosisOutcome) {
    match outcome {
        DiagnosisOutcome::Check(check) => write_check(page, check),
        DiagnosisOutcome::Conflicts(conflicts) => write_conflicts(page, conflicts),
        DiagnosisOutcome::Diagnoses(diagnoses) => write_diagnoses(page, diagnoses),
        DiagnosisOutcome::Whynot(whynot) => write_whynot(page, whynot),
    }
}

fn write_check(page: &mut Page, check: &Check) {
    for mistake in &check.mistakes {
        problem::write(page, Line::of(Style::Caution, "warning: "), &mistake.problem);
    }
    page.notes(&check.notes);
    let clauses = counted(check.clauses, "clause");
    let so_far = if check.complete { "" } else { " so far" };
    page.line(&match check.count {
        0 => Line::of(Style::Good, format!("no problems found{so_far} in {clauses}")),
        count => {
            Line::of(Style::Heading, format!("{}{so_far} in {clauses}", counted(count, "possible mistake")))
        }
    });
}

fn write_conflicts(page: &mut Page, conflicts: &Sets) {
    match &conflicts.sets[..] {
        [] if conflicts.complete => {
            page.paragraph(Line::default(), "no conflicts: no assumptions derive false")
        }
        [] => page.line(
            &Line::of(Style::Caution, "unknown").plain(": no conflict was found, but there may be one"),
        ),
        _ => write_counted(page, conflicts, ["conflict", "conflicts"], "these cannot all be true"),
    }
    page.notes(&conflicts.notes);
}

fn write_diagnoses(page: &mut Page, diagnoses: &Sets) {
    match &diagnoses.sets[..] {
        [] if diagnoses.complete => page.paragraph(Line::default(), "no diagnoses"),
        [] => page.line(
            &Line::of(Style::Caution, "unknown").plain(": no diagnosis was found, but there may be one"),
        ),
        [only] if only.is_empty() => page.paragraph(
            Line::default(),
            "there are no conflicts, so the one minimal diagnosis is {}: no fault",
        ),
        _ => {
            write_counted(page, diagnoses, ["diagnosis", "diagnoses"], "these may be the ones that are false")
        }
    }
    page.notes(&diagnoses.notes);
}

fn write_counted(page: &mut Page, sets: &Sets, [one, many]: [&str; 2], meaning: &str) {
    let (noun, each) = if sets.sets.len() == 1 { (one, "") } else { (many, "in each, ") };
    let found = if sets.complete { "" } else { " found" };
    let heading = Line::of(Style::Heading, format!("{} minimal {noun}{found}", sets.sets.len()));
    page.line(&heading.plain(format!(" ({each}{meaning}):")));
    write_sets(page, &sets.sets, sets.shown);
}

/// One set a line; a long one is broken between its members.
fn write_sets(page: &mut Page, sets: &[Vec<Code>], shown: usize) {
    for set in sets.iter().take(shown) {
        let mut line = Line::of(Style::Code, "  {");
        for (position, member) in set.iter().enumerate() {
            let member = Line::of(Style::Code, member);
            if position > 0 && page.width(&line) + page.width(&member) + 3 > page.look.width {
                page.line(&std::mem::replace(&mut line, Line::of(Style::Plain, "   ")).code(","));
            } else if position > 0 {
                line = line.code(", ");
            }
            line = line.then(member);
        }
        page.line(&line.code("}"));
    }
    if sets.len() > shown {
        page.line(&Line::of(
            Style::Aside,
            format!("  … and {} more (:set answers off lists them)", sets.len() - shown),
        ));
    }
}

fn write_whynot(page: &mut Page, whynot: &WhyNot) {
    let query = Line::of(Style::Code, &whynot.query);
    page.line(&match whynot.verdict {
        Verdict::Yes => query.add(Style::Good, " does follow"),
        Verdict::No => query.add(Style::Bad, " does not follow"),
        Verdict::Unknown => query.add(Style::Caution, " is unknown"),
    });
    for (reason, branches) in whynot.reasons.iter().zip(branches(&whynot.reasons)) {
        write_reason(page, reason, &branches);
    }
    match &whynot.missing[..] {
        _ if whynot.verdict == Verdict::Yes => {}
        [] => {}
        [only] if only.len() == 1 => page.line(&Line::of(Style::Heading, "It would follow with this fact:")),
        [_] => page.line(&Line::of(Style::Heading, "It would follow with these facts:")),
        _ => page.line(&Line::of(Style::Heading, "It would follow with any one of these sets of facts:")),
    }
    write_sets(page, &whynot.missing, whynot.shown);
    page.notes(&whynot.notes);
}

fn write_reason(page: &mut Page, reason: &WhyNotRow, branches: &str) {
    let number = reason.clause.map(|number| format!("({number}) ")).unwrap_or_default();
    let line = Line::of(Style::Aside, branches).add(Style::ClauseNumber, number).code(&reason.text);
    let remark = match reason.verdict {
        Some(Verdict::Yes) => Line::of(Style::Good, "holds"),
        Some(Verdict::No) => Line::of(Style::Bad, "fails"),
        Some(Verdict::Unknown) => Line::of(Style::Caution, "unknown"),
        None => Line::default(),
    };
    let colon = if remark.is_empty() || reason.remark.is_empty() { "" } else { ": " };
    let remark = remark.plain(colon).plain(&reason.remark);
    if remark.is_empty() || reason.text.0.is_empty() {
        page.line(&line.then(remark));
    } else if page.width(&line) + 2 + page.width(&remark) <= page.look.width {
        page.line(&line.plain("  ").then(remark));
    } else {
        page.line(&line);
        let below = branches.replace("├─", "│ ").replace("└─", "  ");
        page.line(&Line::of(Style::Aside, below).plain("    ").then(remark));
    }
}

/// The lines of the tree that stand before each row.
fn branches(reasons: &[WhyNotRow]) -> Vec<String> {
    // Read from the bottom, this tells for each depth whether a later sibling has been seen.
    let mut continues: Vec<bool> = Vec::new();
    let mut all = Vec::new();
    for reason in reasons.iter().rev() {
        continues.resize(reason.depth + 1, false);
        let piece = |depth: usize| match (depth == reason.depth, continues[depth]) {
            (true, true) => "├─ ",
            (true, false) => "└─ ",
            (false, true) => "│  ",
            (false, false) => "   ",
        };
        all.push((1..=reason.depth).map(piece).collect());
        continues[reason.depth] = true;
    }
    all.reverse();
    all
}
