//! Looks for an answer that was not found under its heading. If any other text might be that answer, a person must
//! mark the question; only otherwise is it blank.

use super::headings::{Headings, comparable, number_of};
use super::listing::defined_by;
use super::program::Listings;
use super::submission::{Passage, Place, Work, written_answer};
use super::{Assignment, comments};
use crate::exercises::notation::Line;
use crate::exercises::prose::{Prose, Subject, VerdictTopic};
use crate::logic::Terms;
use crate::outcome::MarkStatus;
use crate::syntax::Dialect;

pub fn is_like_an_answer(comment: &str) -> bool {
    ["{", "<-", "←", "="].iter().any(|sign| comment.contains(sign))
        || !Prose::new(comment).verdicts(VerdictTopic::Run, &Subject::default()).is_empty()
}

impl Work {
    fn is_missing(&self, place: usize) -> bool {
        self.passages.iter().all(|passage| passage.place.question() != Some(place))
    }

    /// Why a person must look for the answer at `place`, or see where it ends, if it would have this `status`.
    pub fn reason_to_set_aside(
        &self,
        assignment: &Assignment,
        terms: &mut Terms,
        place: usize,
        status: MarkStatus,
    ) -> Option<String> {
        let headings = || Headings::of(assignment);
        match status {
            MarkStatus::Right | MarkStatus::SetAside | MarkStatus::Decided => None,
            MarkStatus::Blank => (self.unread.clone())
                .or_else(|| {
                    let line = self
                        .passages
                        .iter()
                        .find_map(|passage| self.lost_heading(&headings(), passage, place))?;
                    Some(format!("it has no heading, but line {line} begins with its number"))
                })
                .or_else(|| self.unheaded(assignment, terms, place)),
            MarkStatus::Wrong | MarkStatus::Unfinished => {
                let passage = written_answer(&self.passages, place)
                    .ok()?
                    .filter(|_| assignment.defined_at(place).is_none())?;
                let line = self.lost_heading(&headings(), passage, place + 1)?;
                Some(format!("line {line} may begin the answer to the next question"))
            }
        }
    }

    /// A line of `passage` that may be meant as the heading of the question at `place`, which has none.
    fn lost_heading(&self, headings: &Headings, passage: &Passage, place: usize) -> Option<usize> {
        let name = headings.names.get(place)?;
        let number = number_of(name);
        let is_sibling = passage
            .place
            .question()
            .is_some_and(|own| own < place && number_of(&headings.names[own]) == number);
        let is_heading = |line: &&Line| {
            let text = line.text.to_lowercase();
            let (label, rest) = text.split_once(['.', ')', ':']).unwrap_or((&text, ""));
            let words: Vec<&str> =
                label.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
            // A step may be numbered too, and so may an answer among several.
            let is_step = ["<-", "←", ":-", "="].iter().any(|sign| rest.contains(sign))
                || passage.place.question().is_some_and(|own| headings.is_derivation(own))
                    && rest.contains('{');
            // `Q7:`, `question 7`, `2b)` or `(b)`, further along the line.
            let is_inside = |(before, word): (&str, &str)| {
                let (own, is_closed) =
                    (comparable(word.trim_end_matches([':', '.', ','])), word.ends_with(')'));
                let is_worded = word.starts_with('q') && !is_closed
                    || ["question", "problem", "exercise"].contains(&before);
                own == *name && (is_worded || is_closed && own != number)
                    || is_sibling && is_closed && !own.is_empty() && own == name[number.len()..]
            };
            let pairs = [""].into_iter().chain(text.split_whitespace()).zip(text.split_whitespace());
            match words[..] {
                _ if !text.starts_with('%') && pairs.clone().any(is_inside) => true,
                [own] => {
                    own == name && (label.len() < text.len() || text.contains(['[', '*', '='])) && !is_step
                }
                [word, own] => {
                    own == name
                        && label.trim_start_matches(['%', '#', '*', ' ']).starts_with(&format!("{word} "))
                        && word.chars().all(char::is_alphabetic)
                        && !label.contains(['=', '/', ','])
                        && !["step", "round", "clause", "rule", "fact", "line", "iteration"].contains(&word)
                        && (!is_step || rest.is_empty())
                }
                _ => false,
            }
        };
        passage.lines.iter().find(is_heading).filter(|_| self.is_missing(place)).map(|line| line.number)
    }

    /// Why something that has no heading may be the answer at `place`.
    fn unheaded(&self, assignment: &Assignment, terms: &mut Terms, place: usize) -> Option<String> {
        let defined = assignment
            .defined_at(place)
            .map(|own| own.rsplit_once('/').map_or(own, |parts| parts.0).to_lowercase());
        let listings = Listings::read(assignment, terms, &self.passages);
        self.passages.iter().find_map(|passage| {
            let (file, commented) = (&passage.file, comments::within(&passage.lines));
            let is_elsewhere = passage
                .place
                .question()
                .is_none_or(|own| assignment.defined_at(own) != assignment.defined_at(place));
            let is_clause = |line: &&Line| {
                defined.is_some() && !line.text.starts_with("  ") && defined_by(&line.text) == defined
            };
            if let Some(line) =
                passage.lines.iter().chain(&commented).find(is_clause).filter(|_| is_elsewhere)
            {
                return Some(format!("line {} of {file} may be a clause for it", line.number));
            }
            let may_be_it = match &passage.place {
                Place::Unheaded(places) => places.contains(&place),
                Place::Named(_) => passage.dialect == Dialect::Prolog,
                Place::Headed(_) => false,
            };
            let name = &assignment.questions().nth(place)?.1.question.name;
            let is_missing = self.is_missing(place) && passage.dialect == Dialect::Prolog;
            let remarks = comments::everywhere(&passage.lines);
            let is_unclaimed =
                passage.place.question().is_some_and(|own| assignment.defined_at(own).is_some());
            if let Some(line) = remarks.iter().find(|line| is_like_an_answer(&line.text))
                && defined.is_none()
                && is_missing
                && is_unclaimed
            {
                return Some(format!(
                    "it has no heading, but the comment at line {} of {file} may be it",
                    line.number
                ));
            }
            let has_more = defined.is_none() && !remarks.is_empty()
                || comments::has_code(&passage.lines) && !listings.is_only_definitions(terms, passage);
            (may_be_it && has_more)
                .then(|| format!("no heading such as Question {name} says what is being answered in {file}"))
        })
    }
}
