//! The calls that led to an error, and those that made a query fail.

use itertools::Itertools;

use crate::outcome::{Backtrace, Caller, FailedCalls, counted};
use crate::render::markup::aside;
use crate::render::{Line, Page, Style};

/// Its depth, in a column of this width, and its goal.
fn call(lead: Line, caller: &Caller, width: usize) -> Line {
    let depth =
        caller.depth.map_or(String::new(), |depth| format!("{:>1$} ", format!("[{depth}]"), width + 2));
    lead.aside(depth).code(&caller.goal)
}

fn place(caller: &Caller) -> Option<String> {
    caller.clause.map(|number| format!("in clause {number}"))
}

fn depth_width(deepest: Option<&Caller>) -> usize {
    deepest.and_then(|caller| caller.depth).map_or(0, |depth| depth.to_string().len())
}

pub fn backtrace(page: &mut Page, backtrace: &Backtrace) {
    let (indent, width) = (|| Line::of(Style::Plain, "    "), depth_width(backtrace.calls.first()));
    let called = |caller| aside(place(caller).map(|place| format!("called {place}")));
    let row = |caller| (call(indent(), caller, width), called(caller));
    let mut rows: Vec<(Line, Line)> = backtrace.calls.iter().map(row).collect();
    if backtrace.omitted > 0 {
        let gap = indent().aside(format!("… {}", counted(backtrace.omitted, "more call")));
        rows.insert(Backtrace::INNERMOST.min(rows.len()), (gap, Line::default()));
    }
    page.annotated(rows);
}

pub fn failed_calls(page: &mut Page, calls: &FailedCalls) {
    if !calls.failed.is_empty() {
        page.styled(Style::Heading, "These calls failed, the deepest first:");
    }
    let width = depth_width(calls.failed.first().map(|row| &row.call));
    let rows = calls.failed.iter().map(|row| {
        let remark = place(&row.call).iter().chain([&row.remark]).filter(|own| !own.is_empty()).join(": ");
        (call(Line::of(Style::Plain, "  ").add(Style::Bad, "✗ "), &row.call, width), aside(Some(remark)))
    });
    page.annotated(rows);
    if calls.omitted > 0 {
        page.styled(Style::Aside, format!("  … and {} more", calls.omitted));
    }
    if !calls.cuts.is_empty() {
        page.styled(Style::Heading, "These cuts took choices away:");
    }
    for cut in &calls.cuts {
        if let Some(clause) = &cut.clause {
            page.line(&Line::of(Style::Plain, "  ").cite(clause));
        }
        page.paragraph(
            Line::of(Style::Plain, if cut.clause.is_some() { "      " } else { "  " }),
            &cut.remark,
        );
    }
}
