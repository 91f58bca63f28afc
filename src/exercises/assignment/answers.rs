//! The question `answers`.

use rustc_hash::FxHashSet;

use super::expected_answers::{Basis, ExpectedAnswers, PrologEnding, in_words};
use super::short_answer::tokenised;
use super::written_answers::{self, Answer, Written};
use crate::engine::Context;
use crate::exercises::notation::Line;
use crate::exercises::prose::{Prose, Verdict, VerdictTopic};
use crate::logic::{Query, Substitution, Term, Terms, Variable, symbol};
use crate::outcome::{MarkStatus, QuestionMark};
use crate::syntax::Printer;

pub fn mark(mut cx: Context, query: &Query, expected: &ExpectedAnswers, lines: &[Line]) -> QuestionMark {
    let topic =
        if matches!(expected.basis, Basis::Prolog(_)) { VerdictTopic::Run } else { VerdictTopic::Proof };
    let tokenised = tokenised(lines);
    let mut written = match written_answers::read(&mut cx, query, topic, &tokenised) {
        Ok(written) => written,
        Err(line) => {
            return line.set_aside("it cannot be read as answers such as X = a");
        }
    };
    if written.answers.is_empty() && written.verdicts.iter().all(|&verdict| verdict == Verdict::Yes) {
        written.answers = std::mem::take(&mut written.bare);
    }
    written.remark = written.remark.or(written.bare.first().map(|bare| bare.1));
    written.verdicts.dedup();
    let text = Printer::new(cx.terms).named(query.0.names()).body(query.body());
    let judge = &mut Judge { terms: cx.terms, query, text, written: &written };
    let mark = match &expected.basis {
        Basis::Prolog(ending) => judge.in_order(&expected.answers, ending, lines),
        Basis::Logic => judge.as_set(&expected.answers),
        Basis::Abduction { unassumed, .. } => match judge.as_set(&expected.answers) {
            mark if mark.status != MarkStatus::Right
                && judge.as_set(unassumed).status == MarkStatus::Right =>
            {
                MarkStatus::SetAside
                    .because("it gives what follows with no assumption, where ask also assumes")
            }
            mark => mark,
        },
    };
    match &written.addition {
        Some((word, line)) if mark.status == MarkStatus::Right => {
            line.set_aside(format!("it may be giving {word} as another answer"))
        }
        _ => mark,
    }
}

struct Judge<'a> {
    terms: &'a mut Terms,
    query: &'a Query,
    /// The query in words.
    text: String,
    written: &'a Written<'a>,
}

impl Judge<'_> {
    /// The instance of the query's head that is written, if it is one of `expected` or an instance of one.
    fn instance(&mut self, (equations, line): &Answer, expected: &[Term]) -> Result<Term, Box<QuestionMark>> {
        let (terms, query, mut values) = (&mut *self.terms, self.query, Substitution::default());

        if !equations.iter().all(|&(left, right)| values.unify(terms, left, right)) {
            return Err(Box::new(line.wrong(format!("it is not an instance of {}", self.text))));
        }
        let answer = values.apply(terms, query.0.head);
        let answer = terms.canonical(answer);
        let is_listed = |&value: &Term| terms.functor(value).is_some_and(|own| own.name == symbol::BRACES);
        let mut variables = query.wanted(terms).iter().filter_map(|own| own.as_variable());
        if expected.iter().any(|&general| terms.is_instance(answer, general)) {
            return Ok(answer);
        }
        Err(Box::new(if terms.arguments(answer).iter().any(is_listed) {
            line.set_aside("it gives a variable a set of values")
        } else if let Some(own) = variables.find(|&own: &Variable| values.get(own).is_none()) {
            line.wrong(format!("it gives no value for {}", terms.text(query.0.names()[own.index()])))
        } else {
            line.wrong(format!("{} is not an answer", in_words(terms, query, answer)))
        }))
    }

    /// The mark for work that says neither what the answers are nor that there are none.
    fn undecided(&self) -> QuestionMark {
        match (&self.written.verdicts[..], self.written.remark) {
            ([], Some(line)) => line.set_aside("it gives no answer, and says neither yes nor no"),
            _ => MarkStatus::SetAside.because("it does not say just one of yes and no"),
        }
    }

    /// Gives `mark` for an omission, but sets the answer aside if a line that was not understood may hold what is missing.
    fn unless_remarked(&self, mark: QuestionMark) -> QuestionMark {
        match self.written.remark {
            Some(line) => line.set_aside(format!("{}, unless this line gives it", mark.reason)),
            None => mark,
        }
    }

    fn as_set(&mut self, expected: &[Term]) -> QuestionMark {
        let (text, written) = (&self.text, self.written);
        if written.answers.is_empty() {
            return match (&written.verdicts[..], expected.is_empty()) {
                ([Verdict::No], true) => MarkStatus::Right.because(format!("{text} has no proof")),
                ([Verdict::Yes], false) if self.query.is_closed() => {
                    MarkStatus::Right.because(format!("{text} has a proof"))
                }
                ([Verdict::Yes], false) => {
                    MarkStatus::Unfinished.because("it says yes, but gives no values for the variables")
                }
                ([Verdict::Yes], true) => {
                    MarkStatus::Wrong.because(format!("it says yes, but {text} has no proof"))
                }
                ([Verdict::No], false) => {
                    MarkStatus::Wrong.because(format!("it says no, but {text} has a proof"))
                }
                _ => self.undecided(),
            };
        }
        let (mut given, mut mistakes, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for answer in written.answers.iter().filter(|answer| seen.insert(&answer.0)) {
            match self.instance(answer, expected) {
                Ok(instance) => given.push(instance),
                Err(mark) => mistakes.push(*mark),
            }
        }
        let is_missing = |&&answer: &&Term| !given.iter().any(|&own| self.terms.is_instance(answer, own));
        let missing: Vec<&Term> = expected.iter().filter(is_missing).collect();
        let (right, all) = (expected.len() - missing.len(), expected.len() + mistakes.len());
        match (mistakes.into_iter().next(), missing.first()) {
            (Some(mark), _) => mark.sharing(right, all),
            (None, Some(&&answer)) => {
                let why = format!("it leaves out {}", in_words(self.terms, self.query, answer));
                self.unless_remarked(MarkStatus::Unfinished.because(why).sharing(right, all))
            }
            (None, None) => MarkStatus::Right.because("it gives every answer"),
        }
    }

    /// Compares with what Prolog does: these answers in this order, and then its `ending`.
    fn in_order(&mut self, expected: &[Term], ending: &PrologEnding, lines: &[Line]) -> QuestionMark {
        let written = self.written;
        let says_yes = written.verdicts.contains(&Verdict::Yes);
        let mut endings: Vec<Verdict> =
            written.verdicts.iter().copied().filter(|&own| own != Verdict::Yes).collect();
        // In `error, so no answer`, the `no` is not a second verdict.
        if endings.iter().any(|&own| own != Verdict::No) {
            endings.retain(|&own| own != Verdict::No);
        }
        let said = match endings[..] {
            [] if written.answers.is_empty() && !says_yes => return self.undecided(),
            [] => None,
            [only] => Some(only),
            _ => return MarkStatus::SetAside.because("it does not say just one of error and loops"),
        };
        // Prolog says `true` for an answer that binds nothing, and `false` after its last.
        let binds_nothing = |&answer: &Term| self.terms.is_instance(self.query.0.head, answer);
        let is_yes =
            written.answers.is_empty() && says_yes && matches!(expected, [only] if binds_nothing(only));
        if written.answers.is_empty()
            && says_yes
            && (written.verdicts[0] != Verdict::Yes || said.is_some_and(|own| own != Verdict::No))
        {
            return MarkStatus::SetAside.because("it says yes, and something else too");
        }
        let has_ending = ending.verdict != Verdict::No;
        let all = (expected.len() + usize::from(has_ending)).max(written.answers.len());
        for (place, answer) in written.answers.iter().enumerate() {
            let mark = match self.instance(answer, expected) {
                Ok(own)
                    if expected.get(place).is_some_and(|&next| {
                        self.terms.is_instance(next, own) && self.terms.is_instance(own, next)
                    }) =>
                {
                    continue;
                }
                Ok(own) => {
                    let own = in_words(self.terms, self.query, own);
                    answer.1.wrong(match place < expected.len() {
                        true => format!("{own} is not Prolog's answer number {}", place + 1),
                        false => format!("Prolog does not give {own} again"),
                    })
                }
                Err(mark) => *mark,
            };
            return mark.sharing(place, all);
        }
        let (given, text) = (written.answers.len().max(usize::from(is_yes)), &self.text);
        let word = |verdict| match verdict {
            Verdict::Error => "throws an error",
            Verdict::Loops => "loops",
            Verdict::No if given == 0 => "fails",
            Verdict::Yes | Verdict::No => "has no more answers",
        };
        let ends_aside = lines.iter().find(|line| Prose::new(&line.text).speaks_of_ending());
        let mark = match (said, expected.get(given)) {
            (None, None) if let Some(line) = ends_aside => {
                line.set_aside("it is not clear whether it says that Prolog throws or loops")
            }
            (Some(Verdict::Error), _) if ending.may_be_error && ending.verdict != Verdict::Error => {
                MarkStatus::SetAside.because(
                    "it says error, as SWI-Prolog does of a full stack or a predicate with no clauses",
                )
            }
            (None, Some(_)) if given == 0 => {
                MarkStatus::Unfinished.because("it says yes, but gives no values for the variables")
            }
            (None, Some(&next)) => self.unless_remarked(
                MarkStatus::Unfinished
                    .because(format!("it leaves out {}", in_words(self.terms, self.query, next))),
            ),
            (Some(said), Some(_)) => {
                let another = if given == 0 { "an answer" } else { "another answer" };
                let said = word(said);
                MarkStatus::Wrong.because(format!("it says that {text} {said}, but Prolog gives {another}"))
            }
            (_, None) if says_yes && expected.is_empty() => {
                MarkStatus::Wrong.because(format!("it says yes, but Prolog gives {text} no answer"))
            }
            (None, None) if has_ending => self.unless_remarked(
                MarkStatus::Unfinished.because("it leaves out what Prolog does after these answers"),
            ),
            (Some(said), None) if said != ending.verdict => {
                let said = word(said);
                MarkStatus::Wrong
                    .because(format!("it says that {text} {said}, which is not how Prolog's search ends"))
            }
            (Some(Verdict::Error), None) if names_other_error(lines, &ending.error) => MarkStatus::SetAside
                .because(format!("it may name another error than Prolog's, which is {}", ending.error)),
            _ if has_ending => {
                return MarkStatus::Right.because(format!(
                    "it gives what Prolog does, which {} at the end",
                    word(ending.verdict)
                ));
            }
            _ => return MarkStatus::Right.because("it gives what Prolog does"),
        };
        mark.sharing(given, all.max(given + 1))
    }
}

/// Whether `lines` speak of a kind of error that the `thrown` one is not.
fn names_other_error(lines: &[Line], thrown: &str) -> bool {
    let is_named = |kind: &&str| lines.iter().any(|line| line.text.to_lowercase().contains(kind));
    ["instantiat", "type", "existence", "evaluation"]
        .into_iter()
        .filter(is_named)
        .any(|kind| !thrown.contains(kind))
}
