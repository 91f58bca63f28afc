//! Likely mistakes, conflicts, diagnoses, and why a query fails.

use super::problem;
use crate::outcome::{Check, Code, DiagnosisOutcome, RowKind, Sets, Verdict, WhyNot, WhyNotRow, counted};
use crate::render::{Line, Page, Style};

/// How many members of a set are written, unless all is wanted.
const MOST_MEMBERS: usize = 200;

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
        page.end_line();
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
        [] if conflicts.complete => page.prose("no conflicts: no assumptions derive false"),
        [] => none_found(page, "conflict"),
        _ => write_counted(page, conflicts, ["conflict", "conflicts"], "these cannot all be true"),
    }
    page.notes(&conflicts.notes);
}

fn write_diagnoses(page: &mut Page, diagnoses: &Sets) {
    match &diagnoses.sets[..] {
        [] if diagnoses.complete => page.prose("no diagnoses"),
        [] => none_found(page, "diagnosis"),
        [only] if only.is_empty() && !diagnoses.complete => none_found(page, "conflict"),
        [only] if only.is_empty() => {
            page.prose("there are no conflicts, so the one minimal diagnosis is {}: no fault")
        }
        _ => {
            write_counted(page, diagnoses, ["diagnosis", "diagnoses"], "these may be the ones that are false")
        }
    }
    page.notes(&diagnoses.notes);
}

fn none_found(page: &mut Page, noun: &str) {
    page.line(
        &Line::of(Style::Caution, "unknown").plain(format!(": no {noun} was found, but there may be one")),
    );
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
        let piece = |(position, member): (usize, &Code)| {
            format!(
                "{}{member}{}",
                if position == 0 { "" } else { " " },
                if position + 1 < set.len() { "," } else { "}" }
            )
        };
        let most = if shown == usize::MAX { shown } else { MOST_MEMBERS };
        let mut pieces: Vec<String> = set.iter().enumerate().take(most).map(piece).collect();
        pieces.extend((set.len() > most).then(|| format!(" … {} more}}", set.len() - most)));
        let opening = Line::of(Style::Code, if set.is_empty() { "  {}" } else { "  {" });
        let last = fold(
            page,
            opening,
            &Line::of(Style::Plain, "   "),
            Style::Code,
            pieces.iter().map(String::as_str),
        );
        page.line(&last);
    }
    if sets.len() > shown {
        page.styled(
            Style::Aside,
            format!("  … and {} more (:set answers off lists them)", sets.len() - shown),
        );
    }
}

fn write_whynot(page: &mut Page, whynot: &WhyNot) {
    let query = Line::of(Style::Code, &whynot.query);
    page.line(&match whynot.verdict {
        Verdict::Yes if whynot.calls.is_some() => query.add(Style::Good, " succeeds"),
        Verdict::No if whynot.calls.is_some() => query.add(Style::Bad, " fails"),
        Verdict::Yes => query.add(Style::Good, " does follow"),
        _ if !whynot.assuming.is_empty() => query.add(Style::Caution, " follows only with assumptions"),
        Verdict::No => query.add(Style::Bad, " does not follow"),
        Verdict::Unknown => query.add(Style::Caution, " is unknown"),
    });
    if let Some(calls) = &whynot.calls {
        super::debugging::failed_calls(page, calls);
        return page.notes(&whynot.notes);
    }
    for (row, margin) in whynot.reasons.iter().zip(margins(&whynot.reasons)) {
        write_row(page, row, &margin);
    }
    if !whynot.assuming.is_empty() {
        page.styled(
            Style::Heading,
            if whynot.assuming.len() == 1 { "Assume:" } else { "Assume any one of:" },
        );
        write_sets(page, &whynot.assuming, whynot.shown);
    }
    if whynot.assuming.is_empty() || whynot.missing != whynot.assuming {
        let mut heading = |text| page.styled(Style::Heading, text);
        match &whynot.missing[..] {
            [] if whynot.verdict != Verdict::No => {}
            [] if whynot.complete => heading("No missing facts would make it follow."),
            [] => heading("No set of missing facts was found."),
            [only] if only.len() == 1 => heading("It would follow with this fact:"),
            [_] => heading("It would follow with these facts:"),
            _ => heading("It would follow with any one of these sets of facts:"),
        }
        write_sets(page, &whynot.missing, whynot.shown);
    }
    page.notes(&whynot.notes);
}

fn write_row(page: &mut Page, row: &WhyNotRow, margin: &str) {
    let lead = Line::of(Style::Aside, margin);
    let line = match (row.verdict, row.clause) {
        (Some(Verdict::Yes), _) => lead.add(Style::Good, "✓ "),
        (Some(Verdict::No), _) => lead.add(Style::Bad, "✗ "),
        (Some(Verdict::Unknown), _) => lead.add(Style::Caution, "? "),
        (None, Some(number)) => lead.add(Style::ClauseNumber, format!("({number}) ")),
        (None, None) => lead,
    };
    let below = Line::of(Style::Aside, margin.replace("├─", "│ ").replace("└─", "  ")).plain("    ");
    let mut line = fold(page, line, &below, Style::Code, row.text.0.split_inclusive(['←', '∧']));
    let remark = Line::of(Style::Aside, &row.remark);
    if remark.is_empty() || row.text.0.is_empty() {
        line = line.then(remark);
    } else if page.width(&line) + 3 + page.width(&remark) <= page.look.width {
        line = line.plain("   ").then(remark);
    } else {
        page.line(&line);
        line = fold(page, below.clone(), &below, Style::Aside, row.remark.split_inclusive(';'));
    }
    page.line(&line);
}

/// Adds `pieces` to `line`, and goes on after `margin` where one does not fit. Returns the last line, unwritten.
fn fold<'a>(
    page: &mut Page,
    mut line: Line,
    margin: &Line,
    style: Style,
    pieces: impl Iterator<Item = &'a str>,
) -> Line {
    let mut text = String::new();
    for piece in pieces {
        let is_full =
            page.width(&line) + page.width(&Line::of(style, format!("{text}{piece}"))) > page.look.width;
        if is_full && !text.is_empty() {
            page.line(&std::mem::replace(&mut line, margin.clone()).add(style, &text));
            text = piece.trim_start().into();
        } else {
            text += piece;
        }
    }
    line.add(style, text)
}

/// The lines of the tree that stand before each row.
fn margins(rows: &[WhyNotRow]) -> Vec<String> {
    // Read from the bottom, this tells for each depth whether a later way to the same goal has been seen.
    let mut continues: Vec<bool> = Vec::new();
    let mut all = Vec::new();
    for row in rows.iter().rev() {
        continues.resize(row.depth + 1, false);
        let piece = |depth: usize| match (depth == row.depth && row.kind == RowKind::Way, continues[depth]) {
            (true, true) => "├─ ",
            (true, false) => "└─ ",
            (false, true) => "│  ",
            (false, false) => "   ",
        };
        all.push((1..=row.depth).map(piece).collect());
        continues[row.depth] |= row.kind == RowKind::Way;
    }
    all.reverse();
    all
}
