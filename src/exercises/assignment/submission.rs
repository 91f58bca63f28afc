//! A student's files, divided into the answers to the questions.
//!
//! ```text
//! heading = { "#" | "*" | "%" } ("Question" | "Q" | "Exercise" | "Problem" | "Task") NAME [ points ] [ ":" | "." ] answer
//!         | "#" { "#" } NAME
//! ```

use super::{Posed, Task};
use crate::exercises::notation::{self, Line};
use crate::exercises::prose::{Matter, Prose};
use crate::syntax::lexer::{self, Kind};

/// One file that was handed in.
pub struct Document {
    /// Without its folder or extension. A file named `q2` needs no heading.
    pub stem: String,
    /// Or why it cannot be read.
    pub text: Result<String, String>,
}

const WORDS: &[&str] = &["question", "exercise", "problem", "task", "ex", "q"];

/// A name as it is compared: `2(b)`, `2B` and `q2b` are the same.
pub fn comparable(name: &str) -> String {
    let name: String = name.to_lowercase().chars().filter(|c| !"()".contains(*c)).collect();
    let number = name.strip_prefix('q').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    number.unwrap_or(&name).to_owned()
}

pub fn is_blank(lines: &[Line]) -> bool {
    lines
        .iter()
        .all(|line| notation::is_fence(&line.text) || lexer::token_at(&line.text, 0).kind == Kind::End)
}

fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).collect()
}

/// Whether it is a sentence or a long part of one, and no verdict that the wording might happen to hold.
fn is_sentence(line: &str) -> bool {
    let is_word = |word: &&str| word.trim_end_matches(['.', ',', '?']).chars().all(char::is_alphabetic);
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_whole = line.trim_start().starts_with(char::is_uppercase) && line.trim_end().ends_with(['.', '?']);
    let is_long = words.len() > 4 && words.windows(3).any(|run| run.iter().all(is_word));
    let says = |matter| !Prose::new(line).verdicts(matter, &Prose::new("")).is_empty();
    (is_long || is_whole && words.len() > 2 && is_word(&words[0]) && words[1] != "=")
        && !says(Matter::Proof)
        && !says(Matter::Unifier)
}

struct Heading<'a> {
    /// Absent if the assignment has no such question.
    place: Option<usize>,
    rest: &'a str,
}

fn heading<'a>(names: &[String], line: &'a str, is_in_program: bool) -> Option<Heading<'a>> {
    let line = line.trim_matches(lexer::is_blank);
    let is_section = line.starts_with('\\') && (line.contains("section") || line.starts_with("\\textbf"));
    let text = if is_section { line.split_once('{')?.1 } else { line };
    let text = text.trim_start_matches(|c: char| "#*_%/=-".contains(c) || lexer::is_blank(c));
    let is_marked = text.len() < line.len();
    let is_word = |word: &&&str| {
        text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
            && !text[word.len()..].starts_with(char::is_alphabetic)
    };
    let word = WORDS.iter().find(is_word).map_or(0, |word| word.len());
    let after =
        text[word..].trim_start_matches(|c: char| word > 0 && (".#".contains(c) || lexer::is_blank(c)));
    // The longest start of it that is a name, as `2 (b)` is where there is a question 2b.
    let ends = after.char_indices().map(|(at, c)| at + c.len_utf8()).take(40);
    let is_whole = |&end: &usize| {
        let next = &after[end..];
        !next.starts_with(char::is_alphanumeric)
            && !next.strip_prefix('.').is_some_and(|rest| rest.starts_with(char::is_numeric))
    };
    let named = ends.filter(is_whole).filter(|&end| !after[..end].ends_with([' ', '('])).filter_map(|end| {
        let written = comparable(&after[..end].replace(' ', ""));
        Some((end, Some(names.iter().position(|name| *name == written)?)))
    });
    let digits = after.find(|c: char| !c.is_alphanumeric()).unwrap_or(after.len());
    let unknown =
        (word > 0 && after.starts_with(char::is_numeric) && !text.starts_with('q')).then_some((digits, None));
    let (end, place) = named.last().or(unknown)?;
    let rest = &after[end..];
    // In a program, `Q1 is Q + 1` and `q1 :- p.` are no headings; nor is a step that is labelled `1.`
    let goes_on = ["=", "<", ">", "\\=", ":-", "←", "is ", ",", "&"]
        .iter()
        .any(|sign| rest.trim_start().starts_with(sign))
        && !rest.trim_start().starts_with("==")
        || rest.starts_with('(')
        || is_in_program && text.starts_with('q') && rest.starts_with('.');
    let is_titled = line.starts_with('#') || after.starts_with(char::is_alphabetic) && rest.trim() == ":";
    if word == 0 && !is_titled || word <= 1 && goes_on {
        return None;
    }
    let trimmed =
        |text: &'a str| text.trim_start_matches(|c: char| ":.)*_}#=–—".contains(c) || lexer::is_blank(c));
    let mut rest = trimmed(rest);
    if let Some((points, after)) =
        rest.strip_prefix(['(', '[']).and_then(|inner| inner.split_once([')', ']']))
        && ["point", "mark", "pt"].iter().any(|unit| points.contains(unit))
    {
        rest = trimmed(after);
    }
    let is_comment = is_marked && line.starts_with(['%', '/']);
    Some(Heading {
        place,
        rest: if is_comment { "" } else { rest.trim_start_matches("- ").trim_end_matches(['*', '-', '=']) },
    })
}

/// The lines of each answer, or why a person must look for it; and notes on the files.
pub fn answers(questions: &[Posed], documents: &[Document]) -> (Vec<Result<Vec<Line>, String>>, Vec<String>) {
    let names: Vec<String> = questions.iter().map(|posed| comparable(&posed.question.name)).collect();
    let prompts: Vec<String> =
        questions.iter().flat_map(|posed| &posed.prompt).map(|line| letters(line)).collect();
    let wording = prompts.concat();
    let mut parts: Vec<Vec<Vec<Line>>> = vec![Vec::new(); questions.len()];
    // For each question, a line of another answer that begins with its name, and so may be meant as its heading.
    let mut numbered = vec![None; questions.len()];
    let (mut notes, mut unplaced) = (Vec::new(), None);
    for document in documents {
        let text = match &document.text {
            Ok(text) => text,
            Err(why) => {
                notes.push(why.clone());
                unplaced = Some(why.clone());
                continue;
            }
        };
        let (mut current, mut has_heading, mut preamble) = (None::<usize>, false, Vec::new());
        for line in notation::numbered(text) {
            let line = Line { text: notation::typeset(&line.text).unwrap_or(line.text), ..line };
            let is_quoted = line.text.starts_with(['>', '%']);
            // A copy of the sheet may break the wording into other lines.
            let own = letters(&line.text);
            if is_quoted && prompts.contains(&own) || is_sentence(&line.text) && wording.contains(&own) {
                continue;
            }
            let is_in_program =
                current.is_some_and(|place| matches!(questions[place].question.task, Task::Define(..)));
            let line = match heading(&names, &line.text, is_in_program) {
                Some(Heading { place: None, .. }) if is_quoted => line,
                Some(Heading { place, rest }) => {
                    (current, has_heading) = (place, true);
                    match place {
                        Some(place) => parts[place].push(Vec::new()),
                        None => {
                            let why = format!(
                                "line {} heads a question that the assignment does not have",
                                line.number
                            );
                            notes.push(unplaced.insert(why).clone());
                        }
                    }
                    Line { number: line.number, text: rest.to_owned() }
                }
                None => line,
            };
            if current.is_some_and(|place| !questions[place].question.task.is_derivation()) {
                let label = line.text.trim_start().to_lowercase();
                let label = label.trim_start_matches("answer").split_once(['.', ')', ':']);
                let named = label.and_then(|(label, _)| names.iter().position(|name| name == label.trim()));
                named.into_iter().for_each(|place| numbered[place] = Some(line.number));
            }
            current.and_then(|place| parts[place].last_mut()).unwrap_or(&mut preamble).push(line);
        }
        if !has_heading && !is_blank(&preamble) {
            let named =
                heading(&names, &document.stem.replace(['_', '-'], " "), false).and_then(|found| found.place);
            match named.or((questions.len() == 1).then_some(0)) {
                Some(place) => parts[place].push(preamble),
                None => {
                    unplaced = Some(format!(
                        "no heading such as Question {} says what is being answered in {}",
                        questions[0].question.name, document.stem
                    ))
                }
            }
        }
    }
    let answer = |(mut parts, numbered): (Vec<Vec<Line>>, Option<usize>)| {
        let is_missing = parts.is_empty();
        parts.retain(|part| !is_blank(part));
        parts
            .dedup_by(|a, b| a.iter().map(|line| line.text.trim()).eq(b.iter().map(|line| line.text.trim())));
        match (&parts[..], &unplaced) {
            ([first, second, ..], _) => {
                Err(format!("it is answered twice, at lines {} and {}", first[0].number, second[0].number))
            }
            _ if is_missing && let Some(line) = numbered => {
                Err(format!("it has no heading, but line {line} begins with its number"))
            }
            (_, Some(why)) if is_missing => Err(why.clone()),
            _ => Ok(parts.pop().unwrap_or_default()),
        }
    };
    (parts.into_iter().zip(numbered).map(answer).collect(), notes)
}
