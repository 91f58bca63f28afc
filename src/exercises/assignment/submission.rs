//! A student's files, divided into passages by their headings.

use std::ops::Range;
use std::path::Path;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::headings::{Heading, Headings, SheetHeading, Target, letters};
use super::{Assignment, PosedQuestion, Task, choice, comments};
use crate::exercises::notation::{self, Line};
use crate::exercises::prose::{Prose, Subject, VerdictTopic};
use crate::syntax::{Dialect, to_ascii};

/// One file that was handed in.
pub struct Document {
    /// As the student gave it. A file named `q2.txt` needs no heading.
    pub name: String,
    pub dialect: Dialect,
    /// Its text, or the reason why it cannot be read.
    pub text: Result<String, String>,
}

/// The lines from one heading to the next.
#[derive(Clone)]
pub struct Passage {
    pub(super) file: String,
    pub(super) dialect: Dialect,
    pub(super) place: Place,
    pub lines: Vec<Line>,
}

/// Which question a passage is for, by its place in the assignment.
#[derive(Clone)]
pub enum Place {
    Headed(usize),
    /// The file's name says so, or there is no other question.
    Named(usize),
    /// It has no heading, and could answer any question in this range.
    Unheaded(Range<usize>),
}

impl Place {
    pub fn question(&self) -> Option<usize> {
        match *self {
            Place::Headed(place) | Place::Named(place) => Some(place),
            Place::Unheaded(_) => None,
        }
    }
}

impl Passage {
    /// The reason to set aside a question that both this passage and the `other` answer.
    pub(super) fn twice(&self, other: &Passage) -> String {
        let [first, second] = [self, other].map(|own| own.lines.first().map_or(1, |line| line.number));
        match self.file == other.file {
            true => format!("it is answered twice, at lines {first} and {second}"),
            false => format!("it is answered twice, in {} and in {}", self.file, other.file),
        }
    }
}

/// The passage that answers the question at `place`, unless there is none; or why that is not clear.
pub fn written_answer(passages: &[Passage], place: usize) -> Result<Option<&Passage>, String> {
    let is_answer = |own: &&Passage| own.place.question() == Some(place) && !comments::is_blank(&own.lines);
    // The name of a program, or a comment that mentions the question, counts for less than any other answer.
    let rank = |own: &Passage| match (own.dialect == Dialect::Prolog, &own.place) {
        (true, Place::Named(_)) => 0,
        (is_program, _) => 1 + usize::from(is_program || comments::has_code(&own.lines)),
    };
    let mut found = passages.iter().filter(is_answer).max_set_by_key(|own| rank(own));
    let text =
        |own: &Passage| own.lines.iter().flat_map(|line| line.text.split_whitespace()).collect::<String>();
    found.dedup_by_key(|own| text(own));
    match found[..] {
        [first, second, ..] => Err(first.twice(second)),
        _ => Ok(found.pop()),
    }
}

/// Whether it is a sentence or a long part of one, and no verdict that the wording might happen to hold.
fn is_sentence(line: &str) -> bool {
    let is_word = |word: &&str| word.trim_end_matches(['.', ',', '?']).chars().all(char::is_alphabetic);
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_whole = line.trim_start().starts_with(char::is_uppercase) && line.trim_end().ends_with(['.', '?']);
    let is_long = words.len() > 4 && words.windows(3).any(|run| run.iter().all(is_word));
    let says = |topic| !Prose::new(line).verdicts(topic, &Subject::default()).is_empty();
    (is_long || is_whole && words.len() > 2 && is_word(&words[0]) && words[1] != "=")
        && !says(VerdictTopic::Run)
        && !says(VerdictTopic::Unifier)
}

/// A line of the sheet without what depends on the sheet's format.
fn normalised(line: &str) -> String {
    to_ascii(line).chars().filter(|c| !c.is_whitespace() && !"%#".contains(*c)).collect()
}

/// How many of `lines` are a copy of the whole wording of `posed`, however that is broken into lines.
fn copied_wording(posed: &PosedQuestion, lines: &[Line]) -> usize {
    let (wording, mut copied) = (letters(&posed.prompt.concat()), String::new());
    let is_within = |&line: &&Line| {
        let own = letters(&line.text);
        // `{}` has no letters, and is an answer.
        let is_more =
            copied.len() < wording.len() && !(own.is_empty() && line.text.contains(['{', '∅', '□', '⊥']));
        is_more && {
            copied.push_str(&own);
            wording.starts_with(&copied)
        }
    };
    let count = lines.iter().take_while(is_within).count();
    let is_ticked = matches!(posed.question.task, Task::Choice(_))
        && choice::ticks(lines[..count].iter().map(|line| &line.text)) > choice::ticks(&posed.prompt);
    if copied == wording && !is_ticked { count } else { 0 }
}

pub struct Work {
    pub passages: Vec<Passage>,
    pub notes: Vec<String>,
    /// Why part of the work could not be read. Any answer that is not found may be in that part.
    pub unread: Option<String>,
}

/// What is known of the sheet, to tell a copy of it from the answers.
struct Reader<'a> {
    questions: Vec<&'a PosedQuestion>,
    headings: Headings<'a>,
    /// The letters of each line of the wording, and of all of it.
    prompts: FxHashSet<String>,
    wording: String,
    /// The title and each given clause, as they are [compared](normalised).
    given: FxHashSet<String>,
}

impl Work {
    pub fn read(assignment: &Assignment, documents: &[Document]) -> Work {
        let questions: Vec<&PosedQuestion> = assignment.questions().map(|(_, posed)| posed).collect();
        let prompts: Vec<String> =
            questions.iter().flat_map(|posed| &posed.prompt).map(|line| letters(line)).collect();
        let sheet = assignment.sheet(false);
        let clauses = sheet.clauses.iter().chain(sheet.sections.iter().flat_map(|section| &section.clauses));
        let reader = Reader {
            questions,
            headings: Headings::of(assignment),
            wording: prompts.concat(),
            prompts: prompts.into_iter().collect(),
            given: clauses.map(|clause| &clause.0).chain(&sheet.title).map(|line| normalised(line)).collect(),
        };
        let mut work = Work { passages: Vec::new(), notes: Vec::new(), unread: None };
        for document in documents {
            match &document.text {
                Ok(text) => reader.divide(document, text, &mut work),
                Err(why) => work.note(why.clone()),
            }
        }
        work
    }

    /// What is written for the question at `place`, or else all that might be meant for it.
    pub fn text_for(&self, place: usize) -> String {
        let text = |is_wanted: &dyn Fn(&Place) -> bool| {
            let lines = self.passages.iter().filter(|own| is_wanted(&own.place)).flat_map(|own| &own.lines);
            lines.map(|line| line.text.trim_end()).filter(|line| !line.is_empty()).join("\n")
        };
        match text(&|own| own.question() == Some(place)) {
            headed if !headed.is_empty() => headed,
            _ => text(&|own| matches!(own, Place::Unheaded(places) if places.contains(&place))),
        }
    }

    fn note(&mut self, why: String) {
        self.notes.push(self.unread.insert(why).clone());
    }
}

impl Reader<'_> {
    fn divide(&self, document: &Document, text: &str, work: &mut Work) {
        let typeset = |line: Line| Line { text: notation::typeset(&line.text).unwrap_or(line.text), ..line };
        let lines: Vec<Line> = notation::numbered(text).into_iter().map(typeset).collect();
        let is_form = self.headings.is_form(&lines);
        let is_boxed = |line: &Line| is_form && SheetHeading::read(&line.text).is_none();
        // A comment that is left open in one box does not reach into the next.
        let parts = lines.chunk_by(|_, next| !is_form || is_boxed(next));
        let lines: Vec<Line> = parts.flat_map(|part| comments::by_line(part.to_vec())).collect();
        let (count, numbering) = (self.questions.len(), self.headings.numbering(&lines));
        let begun = |place| Passage {
            file: document.name.clone(),
            dialect: document.dialect,
            place,
            lines: Vec::new(),
        };
        let (mut open, mut has_heading, mut next) = (begun(Place::Unheaded(0..count)), false, 0);
        // Where lettered parts are looked for: the place of the question or group that was last headed.
        let mut parts_from = None;
        while let Some(line) = lines.get(next) {
            next += 1;
            if self.is_wording(&line.text, &open) {
                continue;
            }
            let mut found =
                self.heading(&line.text, &open, numbering, parts_from).filter(|_| !is_boxed(line));
            if found.is_none() {
                open.lines.push(line.clone());
            }
            while let Some(Heading { target, rest, is_worded }) = found.take() {
                let place = match target {
                    Target::Question(place) => Place::Headed(place),
                    Target::Group(first) | Target::Section(first) => Place::Unheaded(first..count),
                    Target::Unknown => {
                        work.note(format!(
                            "line {} heads a question that the assignment does not have",
                            line.number
                        ));
                        Place::Unheaded(0..count)
                    }
                };
                parts_from = match target {
                    Target::Group(first) => Some(first),
                    // Under `Question 1a`, `(b)` is likelier to be a choice, or to head a second derivation.
                    Target::Question(place) if !is_worded || !rest.is_empty() => Some(place),
                    _ => None,
                };
                work.passages.push(self.closed(std::mem::replace(&mut open, begun(place)), target));
                has_heading = true;
                if let Target::Group(first) = target {
                    found = self.headings.part(rest, first, None);
                }
                if found.is_none() {
                    let lead = if line.text.trim_start().starts_with('%') { "% " } else { "" };
                    open.lines.push(Line { number: line.number, text: format!("{lead}{rest}") });
                    next += open
                        .place
                        .question()
                        .map_or(0, |place| copied_wording(self.questions[place], &lines[next..]));
                }
            }
        }
        if has_heading {
            return work.passages.push(self.closed(open, Target::Unknown));
        }
        let stem = Path::new(&document.name).file_stem().unwrap_or_default().to_string_lossy();
        let named = self.headings.read(&stem.replace(['_', '-'], " "), None).map(|heading| heading.target);
        open.place = match named {
            Some(Target::Question(place)) => Place::Named(place),
            _ if count == 1 => Place::Named(0),
            _ => open.place,
        };
        work.passages.push(open);
    }

    fn heading<'l>(
        &self,
        line: &'l str,
        open: &Passage,
        numbering: Option<char>,
        parts_from: Option<usize>,
    ) -> Option<Heading<'l>> {
        let current = open.place.question();
        let is_quoted = line.starts_with(['>', '%']);
        let part = || {
            let part = self.headings.part(line, parts_from?, current)?;
            let awaits_choice = current
                .is_some_and(|place| matches!(self.questions[place].question.task, Task::Choice(_)))
                && comments::is_blank(&open.lines);
            let is_option = || {
                current.is_some_and(|place| choice::is_option(&self.questions[place].question.wording, line))
            };
            Some(part).filter(|part| !(awaits_choice && (part.rest.is_empty() || is_option())))
        };
        (self.headings.read(line, current).filter(|heading| heading.target != Target::Unknown || !is_quoted))
            .or_else(|| self.headings.numbered(line, numbering?))
            .or_else(part)
    }

    /// Whether a line is copied from the wording of some question. A student may copy an option in order to choose it.
    fn is_wording(&self, line: &str, open: &Passage) -> bool {
        let own = letters(line);
        let is_option = |place: usize| {
            let question = &self.questions[place].question;
            matches!(question.task, Task::Choice(_))
                && (choice::is_option(&question.wording, line)
                    || choice::ticks([line]) > choice::ticks(&self.questions[place].prompt))
        };
        (line.starts_with(['>', '%']) && !own.is_empty() && self.prompts.contains(&own)
            || is_sentence(line) && self.wording.contains(&own))
            && !open.place.question().is_some_and(is_option)
    }

    /// `passage`, which ends at the heading of `next`. Above a heading, the student's name and the sheet answer nothing.
    fn closed(&self, mut passage: Passage, next: Target) -> Passage {
        if let Place::Unheaded(places) = &mut passage.place {
            if let Target::Question(end) | Target::Group(end) | Target::Section(end) = next {
                places.end = end;
            }
            let is_field = |text: &str| {
                let label = letters(text.split_once(':').map_or("", |parts| parts.0)).to_lowercase();
                ["name", "student", "id", "author", "date", "course"]
                    .iter()
                    .any(|field| label.starts_with(field) && !text.contains(":-"))
            };
            passage
                .lines
                .retain(|line| !self.given.contains(&normalised(&line.text)) && !is_field(&line.text));
        }
        passage
    }
}
