//! The lines of a student's file that say which question is answered next.
//!
//! ```text
//! heading = { "#" | "*" | "%" } label [ points ] [ ":" | "." ] answer
//! label   = ("Question" | "Q" | "Exercise" | "Problem" | "Task") NAME
//!         | "#" NAME | NAME ":"                  where the name is a word
//!         | "1a" | "1(a)" | "1.a"                a number with a letter
//!         | "(a)" | "a)" | "a."                  under the number
//!         | "1)" | "1." | "1:"                   where that is how the whole file does it
//! ```

use super::{Assignment, Task, comments};
use crate::exercises::notation::Line;
use crate::syntax::lexer;

const WORDS: &[&str] = &["question", "exercise", "problem", "task", "ex", "q"];

/// A name as it is compared: `2(b)`, `2.b`, `2B` and `q2b` are the same.
pub fn comparable(name: &str) -> String {
    let mut name: String = name.to_lowercase().chars().filter(|c| !"()".contains(*c)).collect();
    if name.strip_prefix('q').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) {
        name.remove(0);
    }
    let (number, rest) = name.split_at(number_of(&name).len());
    match rest
        .strip_prefix(['.', '-', '_'])
        .filter(|part| !number.is_empty() && part.starts_with(char::is_alphabetic))
    {
        Some(part) => format!("{number}{part}"),
        None => name,
    }
}

/// The digits that `text` begins with.
pub fn number_of(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len())]
}

pub fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).collect()
}

/// What the line with the student's name begins with, in a sheet that was filled in as a form.
pub const FILLED_IN_BY: &str = "% Form filled in by:";

/// A heading just as a sheet in plain text has it.
#[cfg_attr(not(any(test, feature = "web")), expect(dead_code))]
pub enum SheetHeading<'a> {
    Section(&'a str),
    Question { name: &'a str, points: &'a str },
}

impl SheetHeading<'_> {
    pub fn read(line: &str) -> Option<SheetHeading<'_>> {
        let line = line.trim_end();
        if let Some(heading) = line.strip_prefix("% ===== ") {
            return heading.strip_suffix(" =====").map(SheetHeading::Section);
        }
        let (name, points) = line.strip_prefix("Question ")?.strip_suffix(')')?.split_once(" (")?;
        let (number, unit) = points.split_once(' ')?;
        let is_whole =
            !name.contains(' ') && number.parse::<f64>().is_ok() && matches!(unit, "point" | "points");
        is_whole.then_some(SheetHeading::Question { name, points })
    }
}

/// `1 (2` begins `1 (2 points)`, and is not question 12.
fn has_two_numbers(label: &str) -> bool {
    label.split_once(' ').is_some_and(|(first, rest)| {
        first.ends_with(char::is_numeric) && rest.trim_start_matches([' ', '(']).starts_with(char::is_numeric)
    })
}

/// Without the marks of a comment, a heading or bold type.
fn unmarked(line: &str) -> &str {
    line.trim_start_matches(|c: char| "#*_%/=-".contains(c) || lexer::is_blank(c))
}

/// What a heading introduces. Each number is a question's index in the assignment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Question(usize),
    /// A number whose lettered parts begin here.
    Group(usize),
    /// A section that begins here.
    Section(usize),
    /// A question that the assignment does not have.
    Unknown,
}

pub struct Heading<'a> {
    pub target: Target,
    /// What follows on its line.
    pub rest: &'a str,
    /// Whether it has a word such as `Question`.
    pub is_worded: bool,
}

impl<'a> Heading<'a> {
    /// `after` is the text that follows the heading's label.
    fn new(target: Target, after: &'a str, is_worded: bool) -> Heading<'a> {
        let trimmed =
            |text: &'a str| text.trim_start_matches(|c: char| ":.)*_}#=–—".contains(c) || lexer::is_blank(c));
        let mut rest = trimmed(after);
        if let Some((points, after)) =
            rest.strip_prefix(['(', '[']).and_then(|inner| inner.split_once([')', ']']))
            && ["point", "mark", "pt"].iter().any(|unit| points.contains(unit))
        {
            rest = trimmed(after);
        }
        Heading { target, rest: rest.trim_start_matches("- ").trim_end_matches(['*', '-', '=']), is_worded }
    }
}

pub struct Headings<'a> {
    pub names: Vec<String>,
    tasks: Vec<&'a Task>,
    /// The letters of each way to write the heading of a section, with the place of its first question.
    sections: Vec<(String, usize)>,
}

impl<'a> Headings<'a> {
    pub fn of(assignment: &'a Assignment) -> Headings<'a> {
        let (names, tasks) = assignment
            .questions()
            .map(|(_, own)| (comparable(&own.question.name), &own.question.task))
            .unzip();
        let (mut sections, mut first) = (Vec::new(), 0);
        for (place, section) in assignment.sections.iter().enumerate() {
            if let Some(heading) = assignment.heading(place) {
                let short = [format!("Section {}", place + 1)].into_iter().chain(section.title.clone());
                sections.extend(short.chain([heading]).map(|text| (letters(&text), first)));
            }
            first += section.questions.len();
        }
        Headings { names, tasks, sections }
    }

    /// Whether `lines` are a form that has every question. Whatever else looks like a heading was then typed in a box.
    pub fn is_form(&self, lines: &[Line]) -> bool {
        if !lines.iter().any(|line| line.text.starts_with(FILLED_IN_BY)) {
            return false;
        }
        let name = |line: &Line| match SheetHeading::read(&line.text)? {
            SheetHeading::Question { name, .. } => Some(comparable(name)),
            SheetHeading::Section(_) => None,
        };
        let names: Vec<String> = lines.iter().filter_map(name).collect();
        self.names.iter().all(|own| names.contains(own))
    }

    pub fn is_derivation(&self, place: usize) -> bool {
        self.tasks[place].is_derivation()
    }

    fn target(&self, written: &str) -> Option<Target> {
        let is_part = |name: &String| {
            number_of(name) == written && name[written.len()..].starts_with(char::is_alphabetic)
        };
        let group = || self.names.iter().position(is_part).filter(|_| !written.is_empty()).map(Target::Group);
        self.names.iter().position(|name| name == written).map(Target::Question).or_else(group)
    }

    /// The heading that `line` is by itself. `current` is the question that is being answered.
    pub fn read<'l>(&self, line: &'l str, current: Option<usize>) -> Option<Heading<'l>> {
        let line = line.trim_matches(lexer::is_blank);
        let is_section = line.starts_with('\\') && (line.contains("section") || line.starts_with("\\textbf"));
        let text = unmarked(if is_section { line.split_once('{')?.1 } else { line });
        let is_lead =
            |lead: &&str| text.get(..lead.len()).is_some_and(|start| start.eq_ignore_ascii_case(lead));
        let lead = ["answer to ", "answer for ", "solution to "].into_iter().find(is_lead);
        let text = &text[lead.map_or(0, str::len)..];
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
                && !after[..end].ends_with([' ', '('])
                && !has_two_numbers(&after[..end])
        };
        let named = ends
            .filter(is_whole)
            .filter_map(|end| Some((end, self.target(&comparable(&after[..end].replace(' ', "")))?)));
        let digits = after.find(|c: char| !c.is_alphanumeric()).unwrap_or(after.len());
        let unknown = (word > 0 && after.starts_with(char::is_numeric) && !text.starts_with('q'))
            .then_some((digits, Target::Unknown));
        let Some((end, target)) = named.last().or(unknown) else { return self.section(text) };
        let (label, rest) = after.split_at(end);
        // In a program, `Q1 is Q + 1` and `q1 :- p.` are no headings; nor is a step that is labelled `1.`
        let is_in_program = current.is_some_and(|place| matches!(self.tasks[place], Task::Define(_)));
        let goes_on = ["=", "<", ">", "\\=", ":-", "←", "is ", ",", "&"]
            .iter()
            .any(|sign| rest.trim_start().starts_with(sign))
            && !rest.trim_start().starts_with("==")
            || rest.starts_with('(')
            || text.starts_with('q') && label.contains('(')
            || is_in_program && text.starts_with('q') && rest.starts_with('.');
        let is_titled = line.starts_with('#')
            || line.starts_with("==")
            || after.starts_with(char::is_alphabetic) && rest.trim() == ":";
        // But `1. a` is a numbered atom.
        let is_lettered = label.trim_start_matches('(').starts_with(|c: char| c.is_ascii_digit())
            && label.contains(char::is_alphabetic)
            && (!label.contains(' ') || label.ends_with(')'));
        if word == 0 && !is_titled && !is_lettered || word <= 1 && goes_on {
            return self.section(text);
        }
        Some(Heading::new(target, rest, word > 0))
    }

    fn section<'l>(&self, text: &'l str) -> Option<Heading<'l>> {
        // A sheet in LaTeX spells some characters of a title as `\texttt{\symbol{38}}`.
        let own = letters(text.split("\\texttt").next()?);
        let is_it = |known: &String| {
            *known == own
                || text.contains("\\texttt") && own.starts_with("Section") && known.starts_with(&own)
        };
        let &(_, first) =
            self.sections.iter().find(|known| text.starts_with(char::is_uppercase) && is_it(&known.0))?;
        Some(Heading { target: Target::Section(first), rest: "", is_worded: false })
    }

    /// `(b)` or `b)`, as a part that has the number of the question at `from`, and is that one or a later.
    pub fn part<'l>(&self, line: &'l str, from: usize, current: Option<usize>) -> Option<Heading<'l>> {
        let text = unmarked(line);
        let worded = text.get(..5).filter(|word| word.eq_ignore_ascii_case("part ")).map(|_| &text[5..]);
        let opened = worded.unwrap_or(text).trim_start_matches('(');
        let (label, after) =
            opened.split_at(opened.find(|c: char| !c.is_alphabetic()).unwrap_or(opened.len()));
        // In a program, `b.` is a fact.
        let is_in_program = current.is_some_and(|place| matches!(self.tasks[place], Task::Define(_)))
            && !line.starts_with('%');
        let is_closed = after.starts_with(')')
            || after.starts_with(':') && !after.starts_with(":-")
            || after.strip_prefix(". ").is_some_and(|rest| !rest.trim().is_empty()) && !is_in_program;
        let name = format!("{}{}", number_of(self.names.get(from)?), label.to_lowercase());
        let place = self
            .names
            .iter()
            .position(|known| *known == name)
            .filter(|&place| place >= from && Some(place) != current)?;
        (!label.is_empty() && (is_closed || worded.is_some()))
            .then(|| Heading::new(Target::Question(place), after, false))
    }

    /// `2)`, `2.` or `2:`, where `mark` closes it.
    pub fn numbered<'l>(&self, line: &'l str, mark: char) -> Option<Heading<'l>> {
        let text = Some(unmarked(line)).filter(|_| !line.starts_with(char::is_whitespace))?;
        let number = Some(number_of(text)).filter(|number| !number.is_empty())?;
        let after = text[number.len()..]
            .strip_prefix(mark)
            .filter(|rest| !rest.starts_with(char::is_alphanumeric))?;
        Some(Heading::new(self.target(number).unwrap_or(Target::Unknown), after, false))
    }

    /// The mark after a bare number, in a file that heads its answers with nothing else. Numbers also label the lines of
    /// one answer, so they must be those of questions, each once and in order.
    pub fn numbering(&self, lines: &[Line]) -> Option<char> {
        let others: Vec<Heading> = lines.iter().filter_map(|line| self.read(&line.text, None)).collect();
        let said: Vec<&Line> =
            lines.iter().filter(|&line| !comments::is_blank(std::slice::from_ref(line))).collect();
        let is_consistent = |&mark: &char| {
            let found =
                said.iter().enumerate().filter_map(|(at, line)| Some((at, self.numbered(&line.text, mark)?)));
            let found: Vec<(usize, Heading)> = found.collect();
            let place = |heading: &Heading| match heading.target {
                Target::Question(place) | Target::Group(place) => Some(place),
                Target::Section(_) | Target::Unknown => None,
            };
            let follows = |pair: &[(usize, Heading)]| {
                let [first, second] = [0, 1].map(|at| {
                    lexer::tokens(pair[at].1.rest).next().map(|token| token.source(pair[at].1.rest))
                });
                let goes_on = pair[0].0 + 1 == pair[1].0
                    && first.is_some()
                    && first == second
                    && place(&pair[0].1).is_some_and(|own| self.tasks[own].takes_several_lines());
                place(&pair[0].1) < place(&pair[1].1) && !goes_on
            };
            // One number alone heads something only if it has its line to itself, and more follows.
            let is_enough = |(at, first): &(usize, Heading)| match first.rest.is_empty() {
                true => at + 1 < said.len() && (*at == 0 || found.len() + others.len() > 1),
                false => found.len() + others.len() > 1,
            };
            found.first().is_some_and(|first| place(&first.1).is_some() && is_enough(first))
                && found.windows(2).all(follows)
        };
        [')', ':', '.']
            .into_iter()
            .find(is_consistent)
            .filter(|_| others.iter().all(|heading| !heading.is_worded))
    }
}
