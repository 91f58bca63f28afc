//! Putting an askable's question to the user.

use super::Session;
use crate::engine::{Declined, UserQuestion};
use crate::kb::{Declaration, Origin, Reply};
use crate::logic::{Query, Term, symbol};
use crate::outcome::{Cited, Code, Host, Outcome, Problem, Question};
use crate::syntax::{Parser, Printer, abbreviate};

enum Response {
    Reply(Reply),
    Fail,
    Why,
    Help,
}

const ATOM_HELP: &[&str] = &["yes       it is true", "no        it is false"];
const VALUE_HELP: &[&str] = &["a value   such as 34 or red"];
const OTHER_HELP: &[&str] = &[
    "unknown   you do not know: go on to the clauses",
    "fail      let it fail this time, and ask again later",
    "why       show the rule that needs it; again for the rule above",
];

impl Session {
    /// Puts a question until it has a reply, which is kept, or is declined. A search can then go on.
    pub(crate) fn inquire(&mut self, host: &mut dyn Host, inquiry: &UserQuestion, query: &Query) {
        let valued =
            self.terms.as_pair(inquiry.question, symbol::EQUAL).filter(|_| !inquiry.question.is_ground());
        let subject = Code(Printer::new(&self.terms).goal(valued.map_or(inquiry.question, |pair| pair.0)));
        let (question, mut height) = (Question { subject, wants_value: valued.is_some() }, 0);
        let declined = loop {
            let Some(line) = host.ask(&question) else { break Declined::Nobody };
            match self.response(&line, question.wants_value) {
                Some(Response::Reply(reply)) => {
                    return self.keep_reply(host, inquiry.question, reply, &question);
                }
                Some(Response::Fail) => break Declined::Fail,
                Some(Response::Why) => {
                    host.show(&Outcome::Notice(self.why(inquiry, height, query)));
                    height += 1;
                }
                Some(Response::Help) => {
                    let lines =
                        if question.wants_value { VALUE_HELP } else { ATOM_HELP }.iter().chain(OTHER_HELP);
                    host.show(&Outcome::Notice(
                        lines.fold(Problem::new("reply with one of these:"), Problem::detail),
                    ));
                }
                None if line.trim().is_empty() => {}
                None => {
                    let expected = if question.wants_value { "a value with no variables" } else { "yes, no" };
                    let problem = Problem::new(format!(
                        "`{}` is not a reply to this question",
                        abbreviate(line.trim(), 40)
                    ));
                    host.show(&Outcome::Warning(
                        problem.hint(format!("type {expected}, unknown, fail, why or help")),
                    ));
                }
            }
        };
        self.cache.declined.insert(inquiry.question, declined);
    }

    fn response(&mut self, line: &str, wants_value: bool) -> Option<Response> {
        let word = line.split('%').next()?.trim().trim_end_matches('.').trim_end().to_lowercase();
        Some(match word.as_str() {
            "unknown" => Response::Reply(Reply::Unknown),
            "fail" => Response::Fail,
            "why" => Response::Why,
            "help" | "?" | ":help" => Response::Help,
            "yes" | "y" if !wants_value => Response::Reply(Reply::Yes),
            "no" | "n" if !wants_value => Response::Reply(Reply::No),
            _ if !wants_value || self.language.is_command(line.trim()) => return None,
            _ => {
                let mut parser = Parser::new(line, &mut self.terms);
                let value = parser.term().ok().filter(|value| value.is_ground())?;
                parser.finish_text().ok()?;
                Response::Reply(Reply::Value(value))
            }
        })
    }

    fn keep_reply(&mut self, host: &mut dyn Host, atom: Term, reply: Reply, question: &Question) {
        self.kb.declare(&self.terms, Declaration::Reply { question: atom, reply }, Origin::TYPED);
        self.asking.replies += 1;
        let kept = self.commit(host, || format!("the reply about {}", abbreviate(&question.subject.0, 40)));
        if !Session::report(host, kept) {
            self.cache.declined.insert(atom, Declined::Nobody);
        }
    }

    /// The reply to `why`: the rule that is `height` levels above the question in the proof so far.
    fn why(&self, inquiry: &UserQuestion, height: usize, query: &Query) -> Problem {
        let printer = Printer::new(&self.terms);
        let goal_at = |height: usize| {
            inquiry.needed_by.get(height).and_then(|need| need.goal).map(|goal| printer.goal(goal))
        };
        let below = height
            .min(inquiry.needed_by.len())
            .checked_sub(1)
            .map_or(Some("it".to_owned()), goal_at)
            .unwrap_or("that".to_owned());
        match inquiry.needed_by.get(height) {
            Some(need) => {
                let purpose = goal_at(height).map_or(String::new(), |goal| format!(" to prove {goal}"));
                Problem::new(format!("{below} is needed{purpose} by this rule:")).detail(Cited::new(
                    &self.kb,
                    &self.terms,
                    need.clause,
                ))
            }
            None => Problem::new(format!("{below} is needed by your query:"))
                .detail(printer.named(query.0.names()).body(query.body())),
        }
    }
}
