use std::path::Path;

use super::next_steps::NextStep;
use super::{Appraisal, FILLED_IN_BY, Form, Legibility, NextSteps};
use crate::exercises::assignment::{Assignment, Document, Task};
use crate::exercises::fresh::{self, Topic};
use crate::outcome::MarkStatus;
use crate::render;
use crate::session::Session;
use crate::session::assignments::Problems;
use crate::syntax::Dialect;

const FAMILY: &str = include_str!("../../../../sessions/assignments/family.pon");
const PROLOG: &str = include_str!("../../../../sessions/assignments/prolog.pon");

/// The sentences and the steps that the samples lack.
const OTHERS: &str = "
:- op(700, xfx, likes).
ann likes tea. ann likes 'tea and jam'.
a <- b & c. a <- d & ~e. b. d.
:question 1 1 answers ann likes tea
:question 2 1 unify f(X, and, 'a and b'), f(c, and, Y)
:question 3 1 completion a
:question 4 1 prove a
:question 5 1 bottomup a
% Give the minimal model.
% True or false: a follows?
:question 8 1 choice true
% Pick: (a) b holds (b) c holds (c) d holds
:question 9 1 choice a, c
:set select rightmost
:question 10 1 tree a
:clear
p <- q. q. r <- s.
:question 6 1 model
:question 7 1 nonmodel
:clear
:set engine prolog
big(X, Y, X) :- X >= Y, !.
big(_, Y, Y).
sign(X, S) :- ( X < 0 -> S = minus ; S = plus ), write(S).
:question 11 1 tree big(2, 1, Z)
:question 12 1 tree member(X, [1, -1]), sign(X, S)
:question 13 1 answers big(1, 2, 1)
";

fn assignment(text: &str) -> Assignment {
    let problems = &mut Problems::default();
    let read = Session::default().assignment(problems, Path::new("a.pon"), text);
    read.unwrap_or_else(|_| panic!("{text}\n{:?}", problems.0))
}

fn assignments() -> impl Iterator<Item = Assignment> {
    let made_up = (0..15)
        .map(|seed| fresh::assignment(Some(Topic::NAMED[seed % 5].1), 1 + (seed / 5) as u8, seed as u64));
    [FAMILY, PROLOG, OTHERS].map(String::from).into_iter().chain(made_up).map(|text| assignment(&text))
}

fn form(assignment: &Assignment, with_key: bool) -> Form {
    Form::read(&render::sheet(&assignment.sheet(with_key), None).expect("plain text")).expect("a form")
}

fn appraised(form: &mut Form, place: usize, answer: &str) -> Appraisal {
    answer.clone_into(&mut form.questions[place].answer);
    Session::default().appraise(form, place).expect("the sheet's clauses load")
}

fn handed_in(assignment: &Assignment, form: &Form) -> Vec<MarkStatus> {
    let boxes: String =
        form.questions.iter().map(|own| format!("{}\n{}\n\n", own.lead, own.answer)).collect();
    let text = Ok(format!("{FILLED_IN_BY} Kim\n{boxes}"));
    let (marks, notes) =
        assignment.mark(&[Document { name: "Kim.txt".into(), dialect: Dialect::Textbook, text }]);
    assert_eq!(notes, [""; 0]);
    marks.iter().map(|mark| mark.status).collect()
}

#[test]
fn a_sheet_gives_back_each_task_and_can_read_its_key() {
    for assignment in assignments() {
        let mut form = form(&assignment, true);
        assert_eq!(form.questions.len(), assignment.questions().count());
        for (place, (section, posed)) in assignment.questions().enumerate() {
            let (own, terms) = (&form.questions[place], &mut section.terms.clone());
            let question =
                own.task.as_ref().and_then(|task| task.question(terms, &own.wording)).expect("a task");
            if !matches!(question.task, Task::Choice(_) | Task::Define(_)) {
                let restated = super::Question { wording: Vec::new(), ..question }.prompt(terms);
                assert_eq!(restated, posed.question.prompt(terms)[posed.question.wording.len()..]);
            }
            let (key, is_essay) = (own.answer.clone(), matches!(posed.question.task, Task::Essay));
            let expected = if is_essay { Legibility::ForPerson } else { Legibility::Legible };
            assert_eq!(appraised(&mut form, place, &key).legibility, expected, "{key}");
            assert_eq!(appraised(&mut form, place, " \n").legibility, Legibility::Blank);
        }
    }
}

#[test]
fn a_wrong_answer_is_as_legible_as_a_right_one() {
    let family = assignment(FAMILY);
    let mut form = form(&family, false);
    let wrong = [
        "yes(Who) <- grandparent(ada, Who)\nyes(cy) <-",
        "yes(Who) <- grandparent(di, Who)",
        "{}\n{grandparent(ada, di)}",
        "Child = di",
        "{parent(ada, ben)}",
        "{}",
        "none",
        "{X/Y}",
        "ancestor(X, Y) <- parent(Y, X).",
        "size(_, 0).",
    ];
    for (place, answer) in wrong.into_iter().enumerate() {
        assert_eq!(appraised(&mut form, place, answer).legibility, Legibility::Legible, "{answer}");
    }
    assert_eq!(handed_in(&family, &form), [MarkStatus::Wrong; 10]);
}

#[test]
fn a_line_that_cannot_be_read_is_named_whatever_stands_above_it() {
    let mut form = form(&assignment(FAMILY), false);
    let cases = [
        (0, "yes(Who) <- grandparent(ada, Who)\nyes(Who) <- parent(ada, Y & parent(Y, Who)", Some(2)),
        (0, "yes(Who) <- grandparent(ada, Who)\nyes(cy) <- di\nyes(Who) <- parent(ada", Some(3)),
        (2, "{}\n{parent(ada, ben}", Some(2)),
        (3, "Child = ben\nand perhaps some others", Some(2)),
        (3, "Child = di\nand perhaps some others", Some(2)),
        (4, "everything that is given", Some(1)),
        (8, "ancestor(X, Y) <- parent(X, Y).\nancestor(X, Y <- parent(X, Y).", Some(2)),
        (8, "ancestr(X, Y) <- parent(X, Y).", None),
    ];
    for (place, answer, expected) in cases {
        let legibility = appraised(&mut form, place, answer).legibility;
        assert!(
            matches!(legibility, Legibility::Illegible { line, .. } if line == expected),
            "{answer}: {legibility:?}"
        );
    }
}

/// The answer of a student who clicks the steps of the `key`, whose variables may have other names.
fn clicked(form: &mut Form, place: usize, key: &[String]) -> String {
    let bare = |line: &str| {
        line.split("    by")
            .next()
            .and_then(|line| line.split("    #").next())
            .unwrap_or("")
            .trim_end()
            .to_owned()
    };
    let shape = |line: &str| bare(line).replace(|c: char| c.is_uppercase() || c.is_numeric() || c == '_', "");
    let mut lines: Vec<String> = Vec::new();
    for wanted in key {
        let steps: Vec<NextStep> = match appraised(form, place, &lines.join("\n")).steps.expect("steps") {
            NextSteps::Lines { steps } => steps,
            NextSteps::AnswerClauses { nodes } => {
                nodes.into_iter().flat_map(|node| node.atoms).flat_map(|atom| atom.steps).collect()
            }
        };
        let offered: Vec<&NextStep> = steps.iter().filter(|step| step.after == lines.len()).collect();
        let same = offered.iter().find(|step| bare(&step.line) == bare(wanted));
        let step = same.or_else(|| offered.iter().find(|step| shape(&step.line) == shape(wanted)));
        lines.push(step.unwrap_or_else(|| panic!("no click gives {wanted} after {lines:#?}")).line.clone());
    }
    lines.join("\n")
}

#[test]
fn clicks_can_build_each_derivation_and_tree() {
    let mut built = 0;
    for assignment in assignments() {
        let mut form = form(&assignment, false);
        for (place, (_, posed)) in assignment.questions().enumerate() {
            if posed.question.task.is_derivation() || matches!(posed.question.task, Task::Tree(_)) {
                form.questions[place].answer = clicked(&mut form, place, &posed.key);
                assert_eq!(
                    handed_in(&assignment, &form)[place],
                    MarkStatus::Right,
                    "{}",
                    form.questions[place].answer
                );
                built += 1;
            }
        }
    }
    assert!(built > 20);
}

#[test]
fn what_is_typed_in_a_box_stays_in_it() {
    let prolog = assignment(PROLOG);
    let mut form = form(&prolog, true);
    form.questions[4].answer = "a /* unsure".into();
    form.questions[10].answer = "Question 8 shows why.\nQ7: see there */\n1a) and\nSection 2".into();
    let mut expected = [MarkStatus::Right; 11];
    expected[10] = MarkStatus::SetAside;
    let statuses = handed_in(&prolog, &form);
    assert_eq!((&statuses[..4], &statuses[5..]), (&expected[..4], &expected[5..]));
}

#[test]
fn a_program_has_its_section_and_the_definitions_that_can_be_read() {
    let sheet = render::sheet(&assignment(PROLOG).sheet(true), None).expect("plain text");
    let form = Form::read(&format!("Kim Lee\n{}", sheet.replace("show([]).", "show([]"))).expect("a form");
    let lists = &form.sections[form.questions[5].section];
    assert!(lists.is_prolog && lists.program.contains("total([], 0).") && lists.program.contains("pick("));
    assert!(
        !lists.program.contains("show") && !lists.program.contains("road") && !lists.program.contains("Kim")
    );
    assert!(!form.sections[form.questions[8].section].is_prolog);
}
