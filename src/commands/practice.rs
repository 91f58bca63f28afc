//! `:practice`: one question after another, with each line checked at once.
//!
//! The questions have a session of their own, so the student's clauses are never touched.

use std::path::Path;
use std::sync::atomic::Ordering;

use crate::commands::table::{Action, action};
use crate::exercises::assignment::{Assignment, Attempt, Passage, PosedQuestion, Response, Section, Task};
use crate::exercises::fresh::{self, Topic};
use crate::exercises::notation::Line;
use crate::outcome::{
    Cited, Code, Done, HelpSection, Host, InView, Outcome, Problem, Question, counted, question_label,
};
use crate::session::Session;
use crate::session::script::lessons;
use crate::syntax::{Parsed, Parser};

const ADVICE: &str =
    ":hint helps, :back takes a line back, :list shows the clauses, :skip gives an answer, and :stop leaves";

pub fn hint(_: &mut Parser) -> Parsed<Action> {
    action(|_, _| Err(Problem::new("no question is being practised").hint("begin with :practice")))
}

pub fn practice(parser: &mut Parser) -> Parsed<Action> {
    let name = (!parser.at_line_end()).then(|| parser.file_name()).transpose()?;
    action(move |session, host| {
        let mut practice = Practice { host, tally: Tally::default(), has_quit: false, programs: Vec::new() };
        let lesson = name.as_deref().and_then(|name| name.strip_prefix("lesson ")).map(str::trim);
        let is_lesson = |name: &&str| {
            Topic::named(name).is_none()
                && lessons::named(name).is_some()
                && !session.files.disk.is_file(&session.files.locate(name))
        };
        let lesson = lesson.or(name.as_deref().filter(is_lesson));
        // A lesson waits for answers only at a terminal. Lines from a pipe are commands, and not answers.
        let is_watched = practice.host.is_terminal() && session.floors.is_empty();
        if let Some(lesson) = lesson.filter(|_| session.files.is_reading() && !is_watched) {
            return practice.only_show(session, lesson);
        }
        let done = match name.as_deref().map(|name| (name, Topic::named(name))) {
            _ if let Some(lesson) = lesson => {
                practice.questions_of(session, lesson).map(|assignment| _ = practice.round(&assignment))
            }
            Some((name, None)) => practice.on_file(session, name),
            other => practice.on_topic(session, other.and_then(|named| named.1)),
        };
        if done.is_ok() {
            practice.say(practice.tally.in_words());
        }
        session.has_quit |= practice.has_quit;
        // Ctrl-C at a question only ends the practice.
        session.watch.interrupt.store(false, Ordering::Relaxed);
        done
    })
}

fn is_command(line: &str) -> bool {
    line.starts_with(':') && !line.starts_with(":-") || line.starts_with("ask ")
}

#[derive(Clone, Copy, Default)]
struct Tally {
    /// At the first try.
    right: usize,
    /// How many of those had hints.
    hinted: usize,
    /// Right at a later try.
    corrected: usize,
    skipped: usize,
}

impl Tally {
    fn total(self) -> usize {
        self.right + self.corrected + self.skipped
    }

    fn in_words(self) -> String {
        if self.total() == 0 {
            return "practice is over".to_owned();
        }
        let mut text =
            format!("practice is over: {} of {} right", self.right, counted(self.total(), "question"));
        text.extend((self.hinted > 0).then(|| format!(", {} with hints", self.hinted)));
        text.extend((self.corrected > 0).then(|| format!("; {} more at a later try", self.corrected)));
        text
    }
}

struct Practice<'a> {
    host: &'a mut dyn Host,
    tally: Tally,
    has_quit: bool,
    /// The definitions so far, which later ones may use.
    programs: Vec<Passage>,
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

    fn questions_of(&mut self, session: &Session, lesson: &str) -> Result<Assignment, Problem> {
        let unknown = || {
            let hint = lessons::near(lesson)
                .map_or(":help lessons lists them".into(), |near| format!("did you mean {near}?"));
            Problem::new(format!("there is no lesson called {lesson}")).hint(hint)
        };
        session
            .empty_copy()
            .load_assignment(self.host, &lessons::questions(lesson).ok_or_else(unknown)?)?
            .ok_or_else(unknown)
    }

    fn only_show(&mut self, session: &Session, lesson: &str) -> Done {
        let assignment = self.questions_of(session, lesson)?;
        for section in &assignment.sections {
            self.list(section);
            section.questions.iter().for_each(|posed| self.show_question(posed));
        }
        self.host
            .show(&Outcome::notice(format!("to have your answers checked, type :practice lesson {lesson}")));
        Ok(())
    }

    /// A fresh set of questions at each level.
    fn on_topic(&mut self, session: &Session, topic: Option<Topic>) -> Done {
        let seed = session.settings.seed.unwrap_or_else(|| u64::from(session.watch.clock.0().subsec_nanos()));
        for level in 1..=3 {
            let text = fresh::assignment(topic, level, seed.wrapping_add(level.into()));
            if level > 1 {
                self.host.show(&Outcome::Narration { lines: vec![String::new()] });
                self.show(format!("Level {level}"), "These are the clauses from now on.", &[]);
            }
            let assignment = session.empty_copy().assignment(self.host, Path::new("exercise"), &text)?;
            if !self.round(&assignment) {
                break;
            }
        }
        Ok(())
    }

    fn list(&mut self, section: &Section) {
        let (given, printer) = (&section.given, section.printer());
        let clauses = given.clauses().map(|id| Cited::printed(given, printer, id)).collect();
        self.host.show(&Outcome::Listing { clauses, declarations: Vec::new(), note: None });
    }

    /// Returns whether the student stayed to the end.
    fn round(&mut self, assignment: &Assignment) -> bool {
        if self.tally.total() == 0 {
            self.host.show(&Outcome::notice(format!("your own clauses are set aside meanwhile; {ADVICE}")));
        }
        self.programs.clear();
        let mut places = 0..;
        assignment.sections.iter().enumerate().all(|(number, section)| {
            if let Some(heading) = assignment.heading(number) {
                self.host.show(&Outcome::Narration { lines: vec![String::new()] });
                self.show(
                    heading,
                    if section.given.is_empty() { "It has no clauses." } else { "These are its clauses." },
                    &[],
                );
            }
            if !section.given.is_empty() {
                self.list(section);
            }
            let mut questions = section.questions.iter().zip(&mut places);
            questions.all(|(posed, place)| {
                self.pose(section, posed, Attempt::new(assignment, section, posed, place))
            })
        })
    }

    fn show_question(&mut self, posed: &PosedQuestion) {
        self.host.show(&Outcome::Narration { lines: vec![String::new()] });
        let (wording, task) = posed.prompt.split_at(posed.question.wording.len());
        let mut heading = format!("Question {}", posed.question.name);
        // Each option of a choice keeps its line.
        let is_choice = matches!(posed.question.task, Task::Choice(_));
        let paragraphs = wording.chunks(if is_choice { 1 } else { usize::MAX }).chain([task]);
        for paragraph in paragraphs.filter(|lines| !lines.is_empty()) {
            self.show(std::mem::take(&mut heading), paragraph.join(" "), &[]);
        }
    }

    /// Returns whether the student goes on to another question.
    fn pose(&mut self, section: &Section, posed: &PosedQuestion, mut attempt: Attempt) -> bool {
        self.host.keep_in_view(InView::Clauses(&section.given, section.printer()));
        self.show_question(posed);
        let is_essay = matches!(posed.question.task, Task::Essay);
        if is_essay {
            self.say("only a person can mark an essay; write yours, and end it with an empty line");
        }
        let subject = Code(format!("{}> ", question_label(&posed.question.name)));
        let prompt = Question { subject, wants_value: false, is_input: true };
        while let Some(line) = self.host.ask(&prompt).filter(|_| !self.host.is_closed()) {
            match line.trim() {
                "" | ":skip" if is_essay => {
                    self.say("an essay is not counted");
                    return true;
                }
                "" => {}
                ":stop" | ":quit" => {
                    self.has_quit = line.trim() == ":quit";
                    break;
                }
                ":list" => {
                    self.list(section);
                    let lines: Vec<String> = attempt.lines.iter().map(|line| line.text.clone()).collect();
                    if !lines.is_empty() {
                        self.show("", "your answer so far:", &lines);
                    }
                }
                ":back" => {
                    self.say(attempt.take_back().map_or("there is no line to take back".into(), |line| {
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
                    attempt.lines =
                        posed.key.iter().map(|text| Line { number: 1, text: text.clone() }).collect();
                    self.keep(posed, &attempt);
                    return true;
                }
                ":help" | "?" => self.say(ADVICE),
                other if is_command(other) => {
                    self.say(format!("other commands wait until practice is over; {ADVICE}"))
                }
                _ => match attempt.add(&line, &self.programs) {
                    Response::Kept(_) if is_essay => {}
                    Response::Kept(remark) => self.say(remark),
                    Response::Refused(reason) => {
                        self.say(format!("not taken: {reason}"));
                        if attempt.refusals == 2 || matches!(line.trim(), "help" | "hint" | "quit" | "exit") {
                            self.host.show(&Outcome::notice(ADVICE));
                        }
                    }
                    Response::Right(reason) => {
                        let (tally, is_first_try) = (&mut self.tally, attempt.is_first_try);
                        *(if is_first_try { &mut tally.right } else { &mut tally.corrected }) += 1;
                        tally.hinted += usize::from(is_first_try && attempt.hints > 0);
                        let (right, total) = (tally.right, tally.total());
                        let late = if is_first_try { "" } else { "not at the first try, so " };
                        self.say(format!("right: {reason} ({late}{right} of {total} so far)"));
                        self.keep(posed, &attempt);
                        return true;
                    }
                },
            }
        }
        false
    }

    fn keep(&mut self, posed: &PosedQuestion, attempt: &Attempt) {
        self.programs.extend(posed.question.task.defined().map(|_| attempt.passage()));
    }
}
