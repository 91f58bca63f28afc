//! The sheet of an assignment, as plain text, Markdown, LaTeX or HTML. Each can be filled in and marked.

use std::path::Path;

use super::picture::escape;
use crate::outcome::{Code, Points, Problem, QuestionSheet, SheetQuestion};
use crate::syntax::to_ascii;

/// The parts of a sheet, which each format writes in its own way.
enum Block {
    Title(String),
    Section(String),
    Heading(String),
    Wording(Vec<String>),
    Code(Vec<String>),
}

fn blocks(sheet: &QuestionSheet) -> Vec<Block> {
    let code = |lines: &[Code]| Block::Code(lines.iter().map(Code::to_string).collect());
    let given = |clauses: &[Code]| (!clauses.is_empty()).then(|| code(clauses));
    let total: Points = sheet.questions().map(|question| question.points).sum();
    let mut wording = vec![format!("{} in all. Write each answer under its heading.", total.in_words())];
    if sheet.sections.len() > 1 {
        wording.push(match sheet.clauses.is_empty() {
            true => "Each section has its own clauses.".into(),
            false => "Each section has the clauses below, and its own.".into(),
        });
    }
    let mut blocks =
        vec![Block::Title(sheet.title.clone().unwrap_or("Assignment".into())), Block::Wording(wording)];
    blocks.extend(given(&sheet.clauses));
    for section in &sheet.sections {
        blocks.extend(section.heading.clone().map(Block::Section).into_iter().chain(given(&section.clauses)));
        for SheetQuestion { name, points, wording, key } in &section.questions {
            let heading = Block::Heading(format!("Question {name} ({})", points.in_words()));
            blocks.extend([heading, Block::Wording(wording.clone()), code(key)]);
        }
    }
    blocks
}

/// The sheet in the format that `path` names; as plain text if there is no path.
pub fn sheet(sheet: &QuestionSheet, path: Option<&Path>) -> Result<String, Problem> {
    let extension = path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase();
    let body = |write: fn(Block) -> String| blocks(sheet).into_iter().map(write).collect::<String>();
    Ok(match extension.as_str() {
        "" | "txt" => body(plain),
        "md" => body(markdown),
        "tex" => format!("{LATEX_HEAD}{}\\end{{document}}\n", body(latex)),
        "html" => {
            let title = escape(sheet.title.as_deref().unwrap_or("Assignment"));
            format!("{HTML_HEAD}<title>{title}</title>\n{}", body(html))
        }
        _ => {
            let problem = Problem::new(format!(
                "a sheet cannot be written as .{extension}; the formats are .txt, .md, .tex and .html"
            ));
            return Err(if extension == "pdf" {
                problem.hint("write it as .tex, and run pdflatex on that")
            } else {
                problem
            });
        }
    })
}

/// The wording stands in comments, so that it is never taken for an answer.
fn plain(block: Block) -> String {
    match block {
        Block::Title(title) => format!("% {title}\n"),
        Block::Section(heading) => format!("\n% ===== {heading} =====\n\n"),
        Block::Heading(heading) => format!("\n{heading}\n"),
        Block::Wording(lines) => lines.iter().map(|line| format!("% {line}\n")).collect::<String>() + "\n",
        Block::Code(lines) => lines.join("\n") + "\n",
    }
}

fn markdown(block: Block) -> String {
    let text = |text: &str| -> String {
        text.chars()
            .flat_map(|c| "\\`*_[]<>&~$#|".contains(c).then_some('\\').into_iter().chain([c]))
            .collect()
    };
    match block {
        Block::Title(title) | Block::Section(title) => format!("# {}\n\n", text(&title)),
        Block::Heading(heading) => format!("## {heading}\n\n"),
        Block::Wording(lines) => {
            lines.iter().map(|line| format!("> {}\n", text(line))).collect::<String>() + "\n"
        }
        Block::Code(lines) => format!("```\n{}\n```\n\n", lines.join("\n")),
    }
}

const HTML_HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 1.1rem/1.5 system-ui, sans-serif; max-width: 46rem; margin: 2rem auto; padding: 0 1rem; }
h2 { font-size: 1.2rem; margin: 2rem 0 0; break-after: avoid; }
pre { border: 1px solid #999; padding: 0.8rem; min-height: 5rem; white-space: pre-wrap; break-inside: avoid; }
</style>
"#;

fn html(block: Block) -> String {
    match block {
        Block::Title(title) | Block::Section(title) => format!("<h1>{}</h1>\n", escape(&title)),
        Block::Heading(heading) => format!("<h2>{}</h2>\n", escape(&heading)),
        Block::Wording(lines) => format!("<p>{}</p>\n", escape(&lines.join("\n"))),
        Block::Code(lines) => format!("<pre>{}</pre>\n", escape(&lines.join("\n"))),
    }
}

const LATEX_HEAD: &str = r"% For letters beyond Latin, run lualatex, and choose a font that has them.
\documentclass[11pt]{article}
\usepackage[margin=25mm]{geometry}
\setlength{\parindent}{0pt}
\begin{document}
";

fn latex_text(text: &str) -> String {
    let character = |c: char| match c {
        '←' => "$\\leftarrow$".to_owned(),
        '∧' => "$\\wedge$".to_owned(),
        '∪' => "$\\cup$".to_owned(),
        'γ' => "$\\gamma$".to_owned(),
        '¬' | '∨' | '↔' | '∃' | '≠' | '≤' | '≥' => {
            latex_text(&to_ascii(&c.to_string()).replace(c, "?"))
        }
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '"' | '<' | '>' | '|' | '[' | '*' => {
            format!("\\texttt{{\\symbol{{{}}}}}", c as u32)
        }
        _ => c.to_string(),
    };
    text.chars().map(character).collect()
}

fn latex(block: Block) -> String {
    match block {
        Block::Title(title) | Block::Section(title) => format!("\\section*{{{}}}\n", latex_text(&title)),
        Block::Heading(heading) => format!("\\subsection*{{{}}}\n", latex_text(&heading)),
        Block::Wording(lines) => latex_text(&lines.join(" ")) + "\\par\n\n",
        Block::Code(lines) if lines.is_empty() => "\\vspace{30mm}\n".to_owned(),
        Block::Code(lines) => {
            let line = |line: &String| format!("{}\\par\n", latex_text(line).replace("  ", "\\ \\ "));
            format!(
                "\\begin{{flushleft}}\\ttfamily\\frenchspacing\n{}\\end{{flushleft}}\n",
                lines.iter().map(line).collect::<String>()
            )
        }
    }
}
