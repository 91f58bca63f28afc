//! Models, consequence and the comparison of proof procedures.

use super::{heading, letter, rule, set, set_within};
use crate::outcome::{
    Entailment, MinimalModel, ModelCheck, Models, ProcedureRun, Procedures, RowStatus, Sentence, TruthRow,
    TruthTable, Verdict, additions, brief_count, counted,
};
use crate::render::{Line, Page, Style};

/// How the sentences of a truth table are shown, from the fullest to the narrowest.
#[derive(Clone, Copy, PartialEq)]
enum Columns {
    Texts,
    Numbers,
    /// One column, which names the first sentence that is false.
    FirstFalse,
}

fn cited(sentence: &Sentence) -> Line {
    let number = sentence.number.map_or(String::new(), |number| format!("({number}) "));
    Line::of(Style::ClauseNumber, number).code(&sentence.text)
}

fn grid(table: &TruthTable, columns: Columns) -> Vec<Vec<Line>> {
    let label = |sentence: &Sentence| match sentence.number {
        None if table.sentences.len() == 1 => "query".into(),
        _ => sentence.label(),
    };
    let line = |atoms: Vec<Line>, sentences: Vec<Line>, last: Line| {
        [atoms, Vec::from_iter((!sentences.is_empty()).then(rule)), sentences, vec![last]].concat()
    };
    let titles = match columns {
        Columns::Texts => table.sentences.iter().map(|sentence| heading(&sentence.text)).collect(),
        Columns::Numbers => table.sentences.iter().map(|sentence| heading(label(sentence))).collect(),
        Columns::FirstFalse => vec![heading("violates")],
    };
    let row = |row: &TruthRow| {
        let values = if columns == Columns::FirstFalse {
            let violated = table.sentences.iter().zip(&row.sentences).find(|(_, value)| !**value);
            vec![Line::of(
                Style::ClauseNumber,
                violated.map_or(String::new(), |(sentence, _)| label(sentence)),
            )]
        } else {
            row.sentences.iter().copied().map(letter).collect()
        };
        let atoms =
            row.atoms.iter().map(|&value| Line::of(Style::Plain, super::truth_letter(value))).collect();
        let style = if row.standing == RowStatus::CounterModel { Style::Bad } else { Style::Good };
        line(atoms, values, Line::of(style, row.standing))
    };
    let header = line(table.atoms.iter().map(heading).collect(), titles, Line::default());
    [header].into_iter().chain(table.rows.iter().map(row)).collect()
}

/// The fullest form of the table that fits the width, if any does.
fn fitting(page: &Page, table: &TruthTable) -> Option<(Columns, Vec<Vec<Line>>)> {
    let forms = [Columns::Texts, Columns::Numbers, Columns::FirstFalse].into_iter();
    forms.map(|columns| (columns, grid(table, columns))).find(|(_, rows)| page.fits(rows))
}

/// Whether the count is more than the `shown` models.
fn has_more(count: Option<&String>, shown: usize) -> bool {
    count.is_none_or(|count| *count != shown.to_string())
}

pub fn models(page: &mut Page, found: &Models) {
    let table = found.truth_table.as_ref().and_then(|table| Some((table, fitting(page, table)?)));
    if let Some((table, (columns, rows))) = table.as_ref().filter(|(table, _)| !table.atoms.is_empty()) {
        if *columns != Columns::Texts {
            table.sentences.iter().for_each(|sentence| page.line(&cited(sentence)));
            page.end_line();
        }
        page.grid(rows);
        if table.sentences.is_empty() && has_more(found.models.as_ref(), table.rows.len()) {
            page.styled(Style::Aside, format!("… these are the first {} models", table.rows.len()));
        }
    }
    page.prose(&found.summary());
    if let Some((minimal, others)) = found.first.split_first() {
        set(page, Line::of(Style::Plain, "minimal model: "), minimal);
        if table.is_none() && !others.is_empty() {
            let which = if has_more(found.models.as_ref(), found.first.len()) { "next" } else { "other" };
            page.styled(Style::Plain, format!("the {which} models, each as what it adds to that one:"));
            for added in additions(&found.first) {
                set_within(page, Line::of(Style::Plain, "    "), &added, 2 * page.look.width);
            }
        }
    }
    page.prose(Models::ALL_TRUE);
    page.notes(&found.notes);
}

pub fn model(page: &mut Page, check: &ModelCheck) {
    for clause in &check.clauses {
        page.line(&letter(clause.value).plain("  ").then(cited(&clause.clause)));
        for falsification in &clause.falsified_by {
            page.paragraph(Line::of(Style::Aside, "       false "), &falsification.to_string());
        }
    }
    page.prose(&check.summary());
    page.notes(&check.notes);
}

pub fn minimal(page: &mut Page, minimal: &MinimalModel) {
    set(page, Line::of(Style::Plain, "minimal model: "), &minimal.atoms);
    let Some(table) = &minimal.row else {
        let (true_atoms, all) = (minimal.atoms.len(), brief_count(&minimal.atom_count));
        page.prose(&format!("true in it: {true_atoms} of the {all} ground atoms"));
        return page.notes(&minimal.notes);
    };
    // A long row is folded into several, each under its atoms.
    let mut folds: Vec<[Vec<Line>; 2]> = Vec::new();
    let mut used = page.look.width;
    for (atom, &value) in table.atoms.iter().zip(table.rows.iter().flat_map(|row| &row.atoms)) {
        let atom = heading(crate::syntax::abbreviate(&atom.0, 200));
        if used + page.width(&atom) > page.look.width {
            folds.push(Default::default());
            used = 0;
        }
        used += page.width(&atom) + 2;
        if let Some([atoms, values]) = folds.last_mut() {
            atoms.push(atom);
            values.push(letter(value));
        }
    }
    folds.iter().for_each(|fold| page.grid(fold));
    page.notes(&minimal.notes);
}

pub fn entails(page: &mut Page, entailment: &Entailment) {
    let table = entailment.truth_table.as_ref().and_then(|table| fitting(page, table));
    let shown = table.filter(|(columns, _)| *columns != Columns::FirstFalse).map_or(0, |(_, rows)| {
        page.grid(&rows);
        rows.len() - 1
    });
    let partial = has_more(entailment.models.as_ref(), shown);
    if shown > 0 && partial {
        page.styled(Style::Aside, format!("… these are the first {shown} models"));
    }
    page.paragraph(Line::verdict(entailment.verdict).plain(": "), &entailment.summary());
    if let Some(instances) = entailment.instances.as_ref().filter(|instances| !instances.is_empty()) {
        set(page, Line::of(Style::Plain, "true in every model: "), instances);
    }
    if let Some(countermodel) = &entailment.countermodel {
        set(page, Line::of(Style::Plain, "smallest counter-model: "), countermodel);
    } else if partial && entailment.verdict == Verdict::Yes {
        page.prose("It is true in the minimal model, and every other model contains that one.");
    }
    page.notes(&entailment.notes);
}

pub fn procedures(page: &mut Page, found: &Procedures) {
    /// The width of all columns but the last.
    const TAKEN: usize = 46;
    set(page, Line::of(Style::Plain, "logical consequences (the minimal model): "), &found.consequences);
    page.end_line();
    let room = page.look.width.saturating_sub(TAKEN);
    let row = |run: &ProcedureRun| {
        let [sound, complete] = run.answers().map(|word| match word {
            "yes" => Line::of(Style::Good, word),
            "no" => Line::of(Style::Bad, word),
            _ => Line::of(Style::Caution, word),
        });
        let shorter = if run.is_exact() {
            "just the consequences".into()
        } else {
            run.derived(room.saturating_sub(14))
        };
        let whole = Some(run.derived(room)).filter(|text| !text.contains('…'));
        let mut forms = whole.into_iter().chain([shorter]);
        let derived = forms.find(|form| form.chars().count() <= room.max(21));
        let derived = derived.unwrap_or_else(|| counted(run.derives.len(), "atom"));
        let (name, method) = run.procedure.words();
        vec![heading(name), Line::of(Style::Plain, method), sound, complete, Line::of(Style::Code, derived)]
    };
    let header = Procedures::HEADER.map(heading).to_vec();
    page.grid(&[header].into_iter().chain(found.procedures.iter().map(row)).collect::<Vec<_>>());
    page.end_line();
    found.refutations().iter().for_each(|sentence| page.prose(sentence));
    page.prose(Procedures::MORAL);
    page.notes(&found.notes);
}
