//! A question's task, read back from the sentences that [`Question::prompt`] puts on the sheet.
//!
//! Students keep sheets from earlier releases, so a sentence that was ever written must stay here.

use serde::Serialize;

use crate::engine::{Engine, Options, Selection};
use crate::exercises::assignment::Question;
use crate::logic::Terms;
use crate::syntax::{Parser, lexer};

/// Each kind of question, and its sentence. `…` stands for what follows the kind on a `:question` line.
const SENTENCES: &[(&str, &str)] = &[
    ("prove", "Give a top-down derivation that proves …."),
    ("fail", "Give a top-down derivation for … that reaches a dead end."),
    ("bottomup", "Show how C grows bottom-up, until nothing can be added."),
    ("bottomup", "Show how C grows bottom-up, until … holds or nothing can be added."),
    ("answers", "What does Prolog answer to …?"),
    ("answers", "Give Prolog's answers to …, in order and with any repeats."),
    ("answers", "Does … follow?"),
    ("answers", "Give every answer to …."),
    (
        "tree",
        "Give the whole search tree for …, selecting the leftmost atom and trying the clauses in order.",
    ),
    ("tree", "Give the whole search tree for …, selecting the leftmost atom."),
    ("tree", "Give the whole search tree for …, selecting the rightmost atom."),
    ("completion", "Give Clark's completion of the knowledge base."),
    ("completion", "Give Clark's completion of …."),
    ("model", "Give a model of the knowledge base."),
    ("nonmodel", "Give an interpretation that is not a model."),
    ("minimal", "Give the minimal model."),
    ("countermodel", "Give a model in which … is false."),
    ("unify", "Give a most general unifier of …."),
    ("define", "Write clauses for …."),
    // The sheet does not have the key, and none is needed to read an answer.
    ("choice unknown", "Write every option that is right."),
    ("choice unknown", "Write your choice."),
    ("essay", "Answer in your own words."),
];

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct SheetTask {
    /// As on a `:question` line, after the points.
    pub text: String,
    /// `name/arity`, if clauses for that are wanted.
    pub defines: Option<String>,
    pub is_prolog: bool,
    is_rightmost: bool,
    needs_citations: bool,
}

/// What `line` has where `sentence` has `…`.
fn filling<'a>(sentence: &str, line: &'a str) -> Option<&'a str> {
    match sentence.split_once('…') {
        Some((before, after)) => line.strip_prefix(before)?.strip_suffix(after),
        None => (sentence == line).then_some(""),
    }
}

/// `A and B` as `A, B`.
fn with_comma(pair: &str) -> Option<String> {
    let and = lexer::tokens(pair)
        .find(|token| pair[token.span.start..].starts_with("and ") && token.span.start > 0)?;
    Some(format!("{},{}", &pair[..and.span.start], &pair[and.span.end..]))
}

impl SheetTask {
    /// The lecturer's own words come first, and may sound like a task.
    pub fn from_wording(wording: &[String]) -> Option<SheetTask> {
        let (place, kind, sentence, rest) = wording.iter().enumerate().rev().find_map(|(place, line)| {
            SENTENCES
                .iter()
                .find_map(|&(kind, sentence)| Some((place, kind, sentence, filling(sentence, line)?)))
        })?;
        let has_condition = |start: &str| wording[place..].iter().any(|line| line.starts_with(start));
        Some(SheetTask {
            text: format!("{kind} {}", if kind == "unify" { with_comma(rest)? } else { rest.to_owned() }),
            defines: (kind == "define").then(|| rest.to_owned()),
            is_prolog: sentence.contains("Prolog")
                || sentence.contains("in order")
                || has_condition("They are run as Prolog"),
            is_rightmost: sentence.contains("rightmost"),
            needs_citations: has_condition("Beside each step"),
        })
    }

    pub fn question(&self, terms: &mut Terms, wording: &[String]) -> Option<Question> {
        let question = Question::read(&mut Parser::new(&format!("1 1 {}", self.text), terms)).ok()?;
        let options = Options {
            engine: if self.is_prolog { Engine::Prolog } else { Engine::Auto },
            select: if self.is_rightmost { Selection::Rightmost } else { Selection::Leftmost },
            ..Options::default()
        };
        // A choice is among the lecturer's words, which are all but the last line.
        let wording = wording.split_last()?.1.to_vec();
        Some(Question { wording, options, needs_citations: self.needs_citations, ..question })
    }
}
