//! Likely mistakes in clauses, put into words.

mod likely_mistakes;

use self::likely_mistakes::Text;
use super::{Cited, MistakeKind, Problem, Wording};
use crate::analysis::Cycle;
use crate::analysis::lint::{self, DeadCause, Finding, Flaw, LikelyMistake, MistakeFinder};
use crate::builtins::{Builtin, Literal};
use crate::kb::ClauseId;
use crate::logic::{Functor, Polarity, Query, Term, Variable};

/// How many variables, clauses or predicates one finding names.
const MOST_NAMED: usize = 6;
/// How many likely mistakes are named as the cause of one failure.
const MOST_CAUSES: usize = 3;

pub fn mistake_kind(finding: &Finding) -> MistakeKind {
    match finding {
        Finding::NegativeCycle(_) => MistakeKind::NegativeCycle,
        Finding::LeftRecursion { .. } => MistakeKind::LeftRecursion,
        Finding::In(_, flaw) => match flaw {
            Flaw::FalseArrow | Flaw::FalseComparison => MistakeKind::Notation,
            Flaw::Lacking(_) => MistakeKind::Prolog,
            Flaw::Singletons(_) | Flaw::BranchSingleton(_) => MistakeKind::Singleton,
            Flaw::LikelyMistake(LikelyMistake::Capitalised(_)) => MistakeKind::Singleton,
            Flaw::LikelyMistake(_) => MistakeKind::Slip,
            Flaw::TooEarly { .. } => MistakeKind::GoalOrder,
            Flaw::Undefined { .. } => MistakeKind::Undefined,
            Flaw::Unbound { .. } => MistakeKind::Unbound,
            Flaw::Arities { .. } => MistakeKind::Arities,
            Flaw::NeverFires { .. } => MistakeKind::NeverFires,
            Flaw::Duplicate(_) => MistakeKind::Duplicate,
            Flaw::Endless => MistakeKind::EndlessRecursion,
        },
    }
}

/// `a`, `a and b`, `a, b and c`; a long list ends in a count.
fn listed(items: impl ExactSizeIterator<Item = String>, word: &str) -> String {
    let more = items.len().saturating_sub(MOST_NAMED);
    let mut items: Vec<String> = items.take(MOST_NAMED).collect();
    let last = if more > 0 { format!("{more} more") } else { items.pop().unwrap_or_default() };
    if items.is_empty() { last } else { format!("{} {word} {last}", items.join(", ")) }
}

impl Wording<'_> {
    /// A finding in a few words.
    pub fn gist(&self, finding: &Finding) -> String {
        let Finding::In(clause, flaw) = finding else { return mistake_kind(finding).plural().into() };
        let name = |&predicate| self.printer().predicate(predicate);
        let variable = |&variable| self.variable_of(*clause, variable);
        match flaw {
            Flaw::FalseArrow => "`<=` where <- may be meant".into(),
            Flaw::FalseComparison => "`<=` where =< may be meant".into(),
            Flaw::Lacking(predicate) => format!("ponens lacks SWI-Prolog's {}", name(predicate)),
            Flaw::LikelyMistake(mistake) => self.mistake_gist(mistake).into(),
            Flaw::BranchSingleton(single) => format!("singleton variable {} in a branch", variable(single)),
            Flaw::Undefined { predicate, .. } => format!("undefined {}", name(predicate)),
            Flaw::Singletons(variables) => {
                const MOST_NAMED: usize = 4;
                let mut names: Vec<_> =
                    variables.iter().take(MOST_NAMED).map(|(single, _)| variable(single)).collect();
                names.extend((variables.len() > MOST_NAMED).then(|| "more".to_owned()));
                let noun = if variables.len() > 1 { "variables" } else { "variable" };
                format!("singleton {noun} {}", listed(names.into_iter(), "and"))
            }
            Flaw::Unbound { variable: unbound, .. } => format!("unbound variable {}", variable(unbound)),
            Flaw::Arities { predicate, other } => format!("both {} and {}", name(other), name(predicate)),
            Flaw::Duplicate(_) => "a duplicate clause".into(),
            _ => mistake_kind(finding).plural().into(),
        }
    }

    fn part_of(&self, clause: ClauseId, part: Term) -> String {
        self.printer().named(self.kb.clause(clause).names()).goal(part)
    }

    fn variable_of(&self, clause: ClauseId, variable: Variable) -> String {
        self.part_of(clause, Term::variable(variable))
    }

    /// `did you mean boss/1?`, where there are any near predicates.
    pub fn did_you_mean(&self, near: &[Functor]) -> Option<String> {
        let names = near.iter().map(|&predicate| self.printer().predicate(predicate));
        (!near.is_empty()).then(|| format!("did you mean {}?", listed(names, "or")))
    }

    fn flaw_in_words(&self, clause: ClauseId, flaw: &Flaw) -> Problem {
        let (name, number) = (|predicate| self.printer().predicate(predicate), self.kb.number(clause));
        match *flaw {
            Flaw::FalseArrow => {
                Problem::new("`<=` is not the arrow, so this is a fact about `<=`, not a rule")
                    .hint("write head <- body, unless this is data for a meta-interpreter")
            }
            Flaw::FalseComparison => Problem::new("`<=` is not a comparison, and it has no clauses")
                .hint("\"at most\" is written =<"),
            Flaw::Lacking(predicate) => self.lacking(predicate),
            Flaw::LikelyMistake(ref mistake) => {
                self.mistake_in_words(Text::Clause(self.kb.clause(clause)), mistake)
            }
            Flaw::BranchSingleton(variable) => Problem::new(format!(
                "singleton variable {} occurs only once in its branch; write _ if any value will do",
                self.variable_of(clause, variable)
            )),
            Flaw::TooEarly { place, variable, binder, is_pure } => {
                self.too_early(clause, place, variable, binder, is_pure)
            }
            Flaw::Undefined { predicate, ref near } => {
                let ending =
                    self.did_you_mean(near).map_or(", so it is false".into(), |text| format!("; {text}"));
                Problem::new(format!("{} is undefined: it has no clauses{ending}", name(predicate)))
            }
            Flaw::Singletons(ref variables) => self.singletons(clause, variables),
            Flaw::Unbound { goal, variable } => {
                let (variable, goal) = (self.variable_of(clause, variable), self.part_of(clause, goal));
                let problem = Problem::new(format!("{goal} waits for {variable}, which nothing binds"));
                let none = if goal.starts_with('~') { ", or write _ for \"there is none\"" } else { "" };
                problem.hint(format!("add an atom that gives {variable} a value{none}"))
            }
            Flaw::Arities { predicate, other } => {
                let name = name(Functor { arity: 0, ..predicate });
                let both = format!("{name}/{} and {name}/{}", other.arity, predicate.arity);
                Problem::new(format!("{name} has two arities, and {both} are different predicates"))
            }
            Flaw::NeverFires { goal, cause } => {
                let goal = self.part_of(clause, goal);
                let cause = match cause {
                    DeadCause::Undefined => format!("{goal} has no clauses"),
                    DeadCause::NoHeadMatches => format!("no clause matches {goal}"),
                    DeadCause::NoClauseFires => format!("no clause for {goal} can fire first"),
                    DeadCause::FalseTest => format!("{goal} is always false"),
                };
                Problem::new(format!("clause {number} can never fire: {cause}"))
            }
            Flaw::Duplicate(original) => {
                Problem::new(format!("clause {number} is a duplicate of clause {}", self.kb.number(original)))
            }
            Flaw::Endless => Problem::new("endless recursion: this clause can make new numbers for ever")
                .hint(
                    "a search for all its answers ends only at a limit; add a test that bounds the numbers",
                ),
        }
    }

    pub(super) fn lacking(&self, predicate: Functor) -> Problem {
        let name = self.printer().predicate(predicate);
        Problem::new(format!("SWI-Prolog has {name}, but ponens does not"))
            .hint("if it is a predicate of your own, give it a clause or declare it with :- dynamic")
    }

    pub fn describe(&self, finding: &Finding) -> Problem {
        let cite = |id| Cited::new(self.kb, self.terms, id);
        match *finding {
            Finding::In(clause, ref flaw) => self.flaw_in_words(clause, flaw).detail(cite(clause)),
            Finding::NegativeCycle(ref cycle) => self.negative_cycle(cycle),
            Finding::LeftRecursion { ref clauses, is_unbounded } => {
                let problem =
                    Problem::new("left recursion: plain depth-first search, as in Prolog, may loop here");
                let cited = clauses.iter().take(MOST_NAMED).copied().map(cite);
                cited.fold(problem, Problem::detail).hint(match is_unbounded {
                    true => "it also makes new numbers or terms; unless a test bounds them, every engine may run to a limit",
                    false => "the default engine copes; for :engine sld, begin the body with an atom that is not recursive",
                })
            }
        }
    }

    /// The likely mistakes that may be why `query` fails, a line for each: in itself, and then in the clauses that it reaches.
    pub fn mistakes_behind(&self, query: &Query) -> Vec<String> {
        let reached =
            lint::mistakes_reached(self.kb, self.terms, query.body()).into_iter().map(|(id, mistake)| {
                let problem = self.mistake_in_words(Text::Clause(self.kb.clause(id)), &mistake);
                format!("in clause {}, {}", self.kb.number(id), in_one_line(problem))
            });
        self.mistake_in_query(query).into_iter().chain(reached).take(MOST_CAUSES).collect()
    }

    pub(super) fn mistake_in_query(&self, query: &Query) -> Option<String> {
        let mistake = MistakeFinder::new(self.kb, self.terms).in_goals(query.body())?;
        Some(in_one_line(self.mistake_in_words(Text::Query(&query.0), &mistake)))
    }

    fn too_early(
        &self,
        id: ClauseId,
        place: usize,
        variable: Variable,
        binder: usize,
        is_pure: bool,
    ) -> Problem {
        let clause = self.kb.clause(id);
        let mut body = clause.body().to_vec();
        let (goal, variable) = (self.part_of(id, body[place]), self.variable_of(id, variable));
        let result = match self.kb.literal(self.terms, body[place]) {
            Literal::Builtin(Builtin::Is | Builtin::Compare(_)) => "stop with an error",
            _ => "lose answers",
        };
        let message = match is_pure {
            true => format!(
                "Prolog could try {goal} before {variable} has a value, and {result}; ponens waits for one"
            ),
            false => format!(
                "this runs as Prolog, which tries {goal} before {variable} has a value, and may {result}"
            ),
        };
        body[place..=binder].rotate_left(1);
        let mended = self.printer().named(clause.names()).rule(clause.head, &body);
        Problem::new(message).hint(format!("write {mended}"))
    }

    fn singletons(&self, clause: ClauseId, variables: &[(Variable, Option<Variable>)]) -> Problem {
        let name = |variable| self.variable_of(clause, variable);
        let names = listed(variables.iter().map(|&(variable, _)| name(variable)), "and");
        let (noun, verb) = if variables.len() == 1 { ("variable", "occurs") } else { ("variables", "occur") };
        let advice = match variables.iter().find_map(|&(variable, near)| Some((variable, near?))) {
            Some((variable, near)) => {
                format!("are {} and {} meant to be the same?", name(variable), name(near))
            }
            None => "write _ if any value will do".into(),
        };
        Problem::new(format!("singleton {noun} {names} {verb} only once; {advice}"))
    }

    fn negative_cycle(&self, Cycle(links): &Cycle) -> Problem {
        let name = |predicate| self.printer().predicate(predicate);
        let first = links.first().map(|link| name(link.0)).unwrap_or_default();
        let mut chain = first.clone();
        for (&(_, polarity), &(next, _)) in
            links.iter().zip(links.iter().cycle().skip(1)).take(2 * MOST_NAMED)
        {
            chain += &format!(" ← {}{}", if polarity == Polarity::Negative { "~" } else { "" }, name(next));
        }
        chain += if links.len() > 2 * MOST_NAMED { " ← …" } else { "" };
        Problem::new(format!("negative cycle: {first} depends on its own negation"))
            .detail(chain)
            .hint("bottom-up refuses this, and a query that meets the loop is unknown")
    }
}

fn in_one_line(Problem { message, hint, .. }: Problem) -> String {
    [message].into_iter().chain(hint).collect::<Vec<_>>().join(": ")
}
