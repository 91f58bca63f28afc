//! Derivations as on a blackboard: each γ or each C, with its reason beside it.

use crate::kb::ClauseNumber;
use crate::outcome::{
    Blocked, BottomUpTrace, Choices, Derived, Growth, Mirror, Port, Reason, TopDownEvent, TopDownTrace,
};
use crate::render::markup::{aside, cited, joined};
use crate::render::{Line, Page, Style};

/// Deeper subsidiary searches are indented no further.
const MOST_NESTING: usize = 8;

pub fn reason(reason: &Reason) -> Line {
    joined(
        [cited(reason.clause.as_ref()), aside(reason.remark.as_ref()), aside(reason.unifier.as_ref())],
        "  ",
    )
}

/// A click on an atom of the step at `open` selects it.
pub fn top_down(page: &mut Page, trace: &TopDownTrace, open: Option<usize>) {
    let rows = trace.steps.iter().enumerate().map(|(at, step)| {
        let indent = Line::of(Style::Plain, "    ".repeat(step.nesting.min(MOST_NESTING)));
        let line = match &step.event {
            TopDownEvent::Gamma { index, answer_clause, reason: why } => {
                let gamma = Line::gamma(*index, answer_clause);
                let gamma = if open == Some(at) { gamma.offering_atoms(answer_clause) } else { gamma };
                return (indent.then(gamma), reason(why));
            }
            TopDownEvent::DeadEnd { reason } => {
                indent.plain("    ").add(Style::Bad, "dead end: ").plain(reason)
            }
            TopDownEvent::Thrown { exception } => {
                indent.plain("    ").add(Style::Bad, "exception: ").code(exception)
            }
            TopDownEvent::Back { index, answer_clause } => {
                indent.aside(format!("    back to γ{index} (")).answer_clause(answer_clause).aside(")")
            }
            TopDownEvent::Port { port, depth, goal, clause } => {
                let by = clause.as_ref().map(|clause| match clause.number {
                    ClauseNumber::LIBRARY => "(library)".to_owned(),
                    number if *port == Port::Call => format!("in clause {number}"),
                    number => format!("by clause {number}"),
                });
                return (Line::port(*port, *depth, goal), aside(by));
            }
            TopDownEvent::Remark { text } if text.ends_with(':') => indent.add(Style::Heading, text),
            TopDownEvent::Remark { text } => indent.plain("    ").add(Style::Good, text),
        };
        (line, Line::default())
    });
    page.annotated(rows);
    page.notes(&trace.notes);
}

/// `C = {a, b}`, or `C = C ∪ {b}` once it is too long for that.
fn set(growth: &Growth, ascii: bool) -> Line {
    let added = growth.added.iter().map(|derived| (Style::Code, &derived.atom));
    Line::consequences(growth).unwrap_or_else(|| match growth.added[..] {
        [] => Line::of(Style::Notation, "C = C"),
        _ => Line::of(Style::Code, if ascii { "C = C + {" } else { "C = C ∪ {" }).list(added, ", ").code("}"),
    })
}

pub fn bottom_up(page: &mut Page, trace: &BottomUpTrace) {
    let mut rows = Vec::new();
    for growth in &trace.steps {
        let line = set(growth, page.look.ascii);
        if let [one] = &growth.added[..] {
            rows.push((line, reason(&one.reason)));
            continue;
        }
        rows.push((line, Line::default()));
        let row = |one: &Derived| (Line::of(Style::Aside, "    + ").code(&one.atom), reason(&one.reason));
        rows.extend(growth.added.iter().map(row));
    }
    page.annotated(rows);
    if let Some(ending) = &trace.ending {
        page.styled(Style::Heading, ending);
    }
    if !trace.never_selected.is_empty() {
        page.styled(Style::Aside, "never selected:");
        let row =
            |one: &Blocked| (Line::of(Style::Plain, "    ").cite(&one.clause), aside(Some(&one.reason)));
        page.annotated(trace.never_selected.iter().map(row));
    }
    page.notes(&trace.notes);
}

pub fn mirror(page: &mut Page, mirror: &Mirror) {
    let ascii = page.look.ascii;
    let table = |brief: bool| {
        let heading =
            ["top-down, read backwards", "bottom-up"].map(|text| Line::of(Style::Heading, text)).to_vec();
        let rows = mirror.rows.iter().map(|row| {
            let why =
                row.growth.added.first().map_or(Line::default(), |derived| match &derived.reason.clause {
                    Some(clause) if brief => Line::of(Style::ClauseNumber, format!("({})", clause.number)),
                    _ => reason(&derived.reason),
                });
            vec![Line::gamma(row.index, &row.answer_clause), set(&row.growth, ascii), why]
        });
        [heading].into_iter().chain(rows).collect::<Vec<_>>()
    };
    match [table(false), table(true)].into_iter().find(|table| page.fits(table)) {
        Some(table) => page.grid(&table),
        None => {
            page.styled(Style::Heading, "top-down, read backwards; under each γ, the bottom-up C");
            let pairs = table(false).into_iter().filter_map(|row| <[Line; 3]>::try_from(row).ok());
            let rows = pairs.flat_map(|[gamma, set, why]| {
                [(gamma, Line::default()), (Line::of(Style::Plain, "    ").then(set), why)]
            });
            page.annotated(rows);
        }
    }
    page.notes(&mirror.notes);
}

pub fn choices(page: &mut Page, choices: &Choices) {
    let indent = || Line::of(Style::Plain, "    ");
    let mut line = Line::of(Style::Aside, "    atoms:");
    for (at, atom) in choices.atoms.iter().enumerate() {
        let (style, state) = match atom.selected {
            true => (Style::Focus, " (selected)"),
            false => (Style::Code, if atom.waits { " (waits)" } else { "" }),
        };
        let named = Line::of(Style::ClauseNumber, format!("[{}] ", atom.number)).add(style, &atom.atom);
        let named = if atom.waits { named } else { named.offering(&format!(":select {}", atom.number)) };
        let item = Line::of(Style::Plain, "  ").then(named).aside(state);
        if at > 0 && page.width(&line) + page.width(&item) > page.look.width {
            page.line(&std::mem::replace(&mut line, Line::of(Style::Plain, " ".repeat(10))));
        }
        line = line.then(item);
    }
    if !choices.atoms.is_empty() {
        page.line(&line);
    }
    let command_width = choices.choices.iter().map(|choice| choice.command.len()).max().unwrap_or(0);
    let rows = choices.choices.iter().map(|choice| {
        let command = Line::of(Style::Aside, format!("{:command_width$}  ", choice.command));
        let (offer, note) = match &choice.adds {
            Some(atom) => (command.plain("adds ").code(atom), reason(&choice.reason)),
            None => (command.then(reason(&choice.reason)), Line::default()),
        };
        // Prolog's later choices are listed, but no command makes them.
        let offered =
            |line: Line| if choice.command.starts_with(':') { line.offering(&choice.command) } else { line };
        (indent().then(offered(offer)), offered(note))
    });
    page.annotated(rows);
    if choices.more {
        page.line(&indent().aside("… and more"));
    }
    if let Some(advice) = &choices.advice {
        page.paragraph(indent(), advice);
    }
}
