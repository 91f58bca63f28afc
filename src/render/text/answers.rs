//! Answers, counts and statistics.

use crate::outcome::{Answers, Count, Statistics, Verdict, counted};
use crate::render::{Line, Page, Style};

pub fn answers(page: &mut Page, answers: &Answers) {
    let (bindings, assuming) = (&answers.answers, answers.assuming.as_deref().unwrap_or_default());
    let assumes = assuming.iter().any(|assumed| !assumed.is_empty());
    let is_listed = assumes || answers.constraints.is_some() || !bindings.variables.is_empty();
    for row in (0..bindings.len()).filter(|_| is_listed) {
        if page.has_failed() {
            return;
        }
        let mut gap = "";
        if let Some(Some(parts)) = answers.constrained.get(row) {
            for part in parts {
                page.span(Style::Code, std::mem::replace(&mut gap, ", "));
                page.span(Style::Code, &part.0);
            }
            page.end_line();
            continue;
        }
        for (variable, (value, _)) in bindings.variables.iter().zip(bindings.row(row)) {
            [gap, variable, " = "].into_iter().for_each(|text| page.span(Style::Code, text));
            page.span(Style::Code, value);
            gap = ", ";
        }
        if let Some(assumed) = assuming.get(row).filter(|_| assumes) {
            let atoms: Vec<&str> = assumed.iter().map(|atom| atom.0.as_str()).collect();
            page.span(Style::Aside, if gap.is_empty() { "assuming " } else { "  assuming " });
            page.span(Style::Code, &format!("{{{}}}", atoms.join(", ")));
        }
        let mut lead = if gap.is_empty() { "if " } else { "  if " };
        for goal in answers.constraints.iter().flat_map(|constraints| &constraints[row]) {
            page.span(Style::Aside, std::mem::replace(&mut lead, ", "));
            page.span(Style::Code, &goal.0);
        }
        page.end_line();
    }
    page.line(&verdict(answers, is_listed, if assumes { "explanation" } else { "answer" }));
    page.notes(&answers.notes);
}

fn verdict(answers: &Answers, is_listed: bool, noun: &str) -> Line {
    let total = counted(answers.offset + answers.answers.len(), noun);
    let remark = match answers.verdict {
        Verdict::Unknown if answers.more && !answers.answers.is_empty() => {
            " (:more looks for other answers)".into()
        }
        Verdict::Yes if answers.answers.is_empty() && answers.complete => {
            return Line::of(Style::Plain, "that was all").aside(format!(" ({total})"));
        }
        Verdict::Yes if answers.more && answers.is_for_prolog_prompt => {
            format!(" ({total} so far; type ; and Enter for more)")
        }
        Verdict::Yes if answers.more => format!(" ({total} so far; :more looks for others)"),
        Verdict::Yes if !answers.complete => format!(" ({total}; there may be more)"),
        Verdict::Yes if is_listed => format!(" ({total})"),
        verdict => return Line::verdict(verdict),
    };
    Line::verdict(answers.verdict).aside(remark)
}

pub fn count(page: &mut Page, count: &Count) {
    page.line(&Line::of(Style::Plain, if count.complete { "" } else { "at least " }).plain(count.count));
}

pub fn statistics(page: &mut Page, statistics: &Statistics) {
    let rounds = statistics
        .rounds
        .map_or(String::new(), |rounds| format!(" in {}", counted(rounds as usize, "round")));
    let steps = |count: u64| counted(count as usize, "step");
    let rows = [
        ("query", Some(statistics.query.to_string())),
        ("engine", Some(statistics.engine.to_owned())),
        ("why", Some(statistics.reason.clone())),
        ("depth-first", statistics.depth_first_steps.map(steps)),
        ("deepening", statistics.deepening_steps.map(steps)),
        ("handed to bu", statistics.handed_to_bottom_up.map(|count| counted(count as usize, "Datalog goal"))),
        (
            "bottom-up",
            statistics.atoms_derived.map(|count| format!("{} derived{rounds}", counted(count, "new atom"))),
        ),
        ("answers", statistics.answers.map(|count| count.to_string())),
    ];
    for (label, value) in rows {
        if let Some(value) = &value {
            page.hanging(Line::of(Style::Aside, format!("{label:14}")), 14, value);
        }
    }
}
