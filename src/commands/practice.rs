//! `:practice`: one question after another, with each line checked at once.
//!
//! The questions have a session of their own, so the student's clauses are never touched.

use std::sync::atomic::Ordering;

use crate::commands::table::{Action, action};
use crate::exercises::assignment::{Assignment, Attempt, Posed, Response, Task};
use crate::exercises::fresh::{self, Topic};
use crate::exercises::notation::Line;
use crate::outcome::{
    Cited, Code, Done, HelpSection, Host, Outcome, Problem, Question, counted, question_label,
};
use crate::session::Session;
use crate::syntax::{Parsed, Parser, Source};

const ADVICE: &str =
    ":hint helps, :back takes a line back, :list shows the clauses, :skip gives an answer, and :stop leaves";

pub fn hint(_: &mut Parser) -> Parsed<Action> {
    action(|_, _| Err(Problem::new("no question is being practised").hint("begin with :practice")))
}

pub fn practice(parser: &mut Parser) -> Parsed<Action> {
    let name = (!parser.at_line_end()).then(|| parser.file_name()).transpose()?;
    action(move |session, host| {
        let mut practice = Practice { host, tally: Tally::default(), has_quit: false, programs: Vec::new() };
        let done = match name.as_deref().map(|name| (name, Topic::named(name))) {
            Some((name, None)) => practice.on_file(session, name),
            other => practice.on_topic(session, other.and_then(|named| named.1)),
        };
        let Tally { right, hinted, skipped } = practice.tally;
        if done.is_ok() {
            let with_hints = if hinted > 0 { format!(", {hinted} with hints") } else { String::new() };
            practice.say(format!(
                "practice is over: {right} of {} right{with_hints}",
                counted(right + skipped, "question")
            ));
        }
        session.has_quit |= practice.has_quit;
        // Ctrl-C at a question only ends the practice.
        session.watch.interrupt.store(false, Ordering::Relaxed);
        done
    })
}

#[derive(Clone, Copy, Default)]
struct Tally {
    right: usize,
    hinted: usize,
    skipped: usize,
}

struct Practice<'a> {
    host: &'a mut dyn Host,
    tally: Tally,
    has_quit: bool,
    /// The definitions so far, which later ones may use.
    programs: Vec<Vec<Line>>,
}

impl Practice<'_> {
    fn say(&mut self, text: impl Into<String>) {
        self.host.show(&Outcome::message(text));
    }

    fn show(&mut self, heading: impl Into<String>, text: impl Into<String>, lines: &[String]) {
        let rows = lines.iter().map(|line| (line.clone(), String::new())).collect();
        self.host.show(&Outcome::Help {
            sections: vec![HelpSection { heading: heading.into(), text: text.into(), rows }],
        });
    }

    fn on_file(&mut self, session: &Session, name: &str) -> Done {
        let topics = format!(
            "give an assignment, or one of the topics {}",
            Topic::NAMED.map(|known| known.0).join(", ")
        );
        let assignment = session.empty_copy().load_assignment(self.host, &session.files.locate(name));
        let assignment = assignment
            .map_err(|problem| Problem { hint: problem.hint.or(Some(topics.clone())), ..problem })?;
        self.round(&assignment.ok_or_else(|| Problem::new(format!("{name} has no questions")).hint(topics))?);
        Ok(())
    }

    /// A fresh set of questions at each level.
    fn on_topic(&mut self, session: &Session, topic: Option<Topic>) -> Done {
        let seed = session.settings.seed.unwrap_or_else(|| u64::from(session.watch.clock.0().subsec_nanos()));
        for level in 1..=3 {
            let text = fresh::assignment(topic, level, seed.wrapping_add(level.into()));
            let (clauses, mut own) =
                (text.split("\n:question").next().unwrap_or_default(), session.empty_copy());
            own.tell_all(self.host, Source::new("exercise", clauses))?;
            if !own
                .assignment(self.host, Source::new("exercise", &text))?
                .is_some_and(|assignment| self.round(&assignment))
            {
                break;
            }
        }
        Ok(())
    }

    fn list(&mut self, Assignment { given, terms, .. }: &Assignment) {
        let clauses = given.clauses().map(|id| Cited::new(given, terms, id)).collect();
        self.host.show(&Outcome::Listing { clauses, declarations: Vec::new(), note: None });
    }

    /// Returns whether the student stayed to the end.
    fn round(&mut self, assignment: &Assignment) -> bool {
        if self.tally.right + self.tally.skipped == 0 {
            self.host.show(&Outcome::notice(format!("your own clauses are set aside meanwhile; {ADVICE}")));
        }
        self.programs.clear();
        self.list(assignment);
        assignment.questions.iter().all(|posed| self.pose(assignment, posed))
    }

    /// Returns whether the student goes on to another question.
    fn pose(&mut self, assignment: &Assignment, posed: &Posed) -> bool {
        self.host.show(&Outcome::Narration { lines: vec![String::new()] });
        self.show(format!("Question {}", posed.question.name), posed.prompt.join(" "), &[]);
        let subject = Code(format!("{}> ", question_label(&posed.question.name)));
        let (prompt, mut attempt) =
            (Question { subject, wants_value: false, is_input: true }, Attempt::new(assignment, posed));
        while let Some(line) = self.host.ask(&prompt).filter(|_| !self.host.is_closed()) {
            match line.trim() {
                "" => {}
                ":stop" | ":quit" => {
                    self.has_quit = line.trim() == ":quit";
                    break;
                }
                ":list" => self.list(assignment),
                ":back" => {
                    self.say(attempt.lines.pop().map_or("there is no line to take back".into(), |line| {
                        format!("took back {}", line.text)
                    }))
                }
                ":hint" => {
                    let (text, lines) = attempt.hint();
                    self.show("", text, &lines);
                }
                ":skip" => {
                    self.tally.skipped += 1;
                    self.show("", "one right answer is:", &posed.key);
                    self.keep(
                        posed,
                        posed.key.iter().map(|text| Line { number: 1, text: text.clone() }).collect(),
                    );
                    return true;
                }
                other if other.starts_with(':') && !other.starts_with(":-") => self.say(ADVICE),
                _ => match attempt.add(&line, &self.programs.iter().map(Vec::as_slice).collect::<Vec<_>>()) {
                    Response::Kept(remark) => self.say(remark),
                    Response::Refused(reason) => self.say(format!("not taken: {reason}")),
                    Response::Right(reason) => {
                        self.tally.right += 1;
                        self.tally.hinted += usize::from(attempt.hints > 0);
                        let Tally { right, skipped, .. } = self.tally;
                        self.say(format!("right: {reason} ({right} of {} so far)", right + skipped));
                        self.keep(posed, attempt.lines);
                        return true;
                    }
                },
            }
        }
        false
    }

    fn keep(&mut self, posed: &Posed, lines: Vec<Line>) {
        self.programs.extend(matches!(posed.question.task, Task::Define(..)).then_some(lines));
    }
}
