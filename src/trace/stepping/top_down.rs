//! Stepping through SLD resolution: select an atom, choose a clause.

use super::{MOST_CHOICES, Order, Stepping};
use crate::commands::table::Done;
use crate::engine::top_down::{Choosable, Failure};
use crate::engine::{Abort, Engine, Justification, Selection};
use crate::logic::{Literal, Query, Term};
use crate::outcome::{Choice, Choices, Cited, Code, Selectable, TopDownStep, TopDownTrace, counted};
use crate::outcome::{Outcome, Problem};
use crate::session::{Host, Session};
use crate::syntax::Printer;
use crate::trace::tracer::{Gamma, Sight, Tracer, reason};

/// What was done to the machine. Doing it all again, less the last, is how a step is taken back.
#[derive(Clone, Copy)]
enum Deed {
    Select(usize),
    Choose(usize),
    /// It moved on by so many sights.
    Advance(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Open,
    Answered,
    Exhausted,
}

pub struct TopDownStepper {
    tracer: Tracer,
    select: Selection,
    /// The deeds of each command, with how many steps had been shown before it.
    history: Vec<(Vec<Deed>, usize)>,
    shown: Vec<TopDownStep>,
    standing: Standing,
    has_answered: bool,
}

impl Session {
    pub(crate) fn step_top_down(&mut self, host: &mut dyn Host, query: &Query) {
        let select = self.settings.options.select;
        let tracer = Tracer::new(&mut self.context(), query, select);
        let shown = vec![tracer.present().step()];
        let mut stepper = TopDownStepper {
            tracer,
            select,
            history: Vec::new(),
            shown,
            standing: Standing::Open,
            has_answered: false,
        };
        self.asking.last = None;
        stepper.show(self, host, stepper.shown.clone(), Vec::new());
        let advice =
            ":select N picks an atom and :choose N a clause; :next, :back, :run and :stop do the rest";
        stepper.offer(self, host, Some(advice));
        self.asking.stepping = Some(Stepping::TopDown(Box::new(stepper)));
    }
}

impl TopDownStepper {
    pub fn position(&self) -> String {
        let gamma = self.tracer.present();
        if self.standing == Standing::Exhausted {
            "end".to_owned()
        } else {
            format!("{}γ{}", "~".repeat(gamma.nesting.min(3)), gamma.index)
        }
    }

    pub fn derivation(&self, session: &Session) -> TopDownTrace {
        let steps = self.tracer.path.iter().map(Gamma::step).collect();
        TopDownTrace { query: session.query_code(&self.tracer.query), steps, notes: Vec::new() }
    }

    pub fn obey(&mut self, session: &mut Session, host: &mut dyn Host, order: Order) -> Done {
        match (order, self.standing) {
            (Order::Back, _) => self.back(session, host),
            (_, Standing::Exhausted) => Err(Problem::new("the search is over: no choice is left")
                .hint(":back takes a step back, and :stop leaves")),
            (Order::Next, _) => self.advance(session, host, Vec::new(), false),
            (Order::Run, _) => self.advance(session, host, Vec::new(), true),
            (_, Standing::Answered) => Err(Problem::new("the derivation is finished")
                .hint(":next looks for another, and :back takes a step back")),
            (Order::Select(number), _) => self.select(session, host, number),
            (Order::Choose(_, Some(_)), _) => {
                Err(Problem::new("top-down, :choose takes only a clause: the unifier fixes the instance"))
            }
            (Order::Choose(number, None), _) => {
                let all = self.tracer.machine.choosables(&mut session.context());
                let chosen = self.chosen(session, &all, number)?;
                self.tracer.machine.choose(&all, chosen);
                self.advance(session, host, vec![Deed::Choose(chosen)], false)
            }
        }
    }

    fn select(&mut self, session: &mut Session, host: &mut dyn Host, number: usize) -> Done {
        let snapshot = self.tracer.machine.snapshot(&mut session.context());
        let count = snapshot.goals.len() + snapshot.omitted.iter().sum::<usize>();
        if !(1..=count).contains(&number) {
            return Err(Problem::new(format!(
                "there is no atom {number}: {} has {}",
                self.position(),
                counted(count, "atom")
            )));
        }
        if !self.tracer.machine.select(&mut session.context(), number - 1) {
            return Err(Problem::new(format!("atom {number} waits until its variables are bound"))
                .hint("select an atom that binds them"));
        }
        self.tracer.reselect(&mut session.context());
        self.history.push((vec![Deed::Select(number - 1)], self.shown.len()));
        self.mark_selection();
        self.show(session, host, Vec::new(), Vec::new());
        self.offer(session, host, None);
        Ok(())
    }

    /// Makes the figure show which atom of the present γ is selected.
    fn mark_selection(&mut self) {
        let present = self.tracer.present();
        if let Some(last) =
            self.shown.last_mut().filter(|last| last.is_gamma() && last.nesting == present.nesting)
        {
            *last = present.step();
        }
    }

    /// The place in `all` of what the user chose, or why that is no legal choice.
    fn chosen(&self, session: &mut Session, all: &[Choosable], number: usize) -> Result<usize, Problem> {
        let (gamma, back) = (self.tracer.present(), ":back takes a step back, and :next backtracks");
        let literal = gamma.goal.map(|goal| session.kb.literal(&session.terms, goal));
        let selected = gamma.selected();
        match literal {
            _ if self.tracer.machine.is_failing() => Err(Problem::new("this is a dead end").hint(back)),
            None => Err(Problem::new("no atom can be selected here").hint(back)),
            Some(Literal::Or) => {
                let branch = number.checked_sub(1).filter(|&branch| branch < all.len());
                branch.ok_or_else(|| {
                    Problem::new(format!("there is no branch {number}: {selected} has {}", all.len()))
                })
            }
            Some(Literal::Atom(_)) => {
                let id = session.numbered_clause(number)?;
                all.iter()
                    .position(|choosable| choosable.justification == Justification::Clause(id))
                    .ok_or_else(|| {
                        let clause = session.kb.clause(id);
                        let head = Printer::new(&session.terms).named(clause.names()).goal(clause.head);
                        let is_plain = clause.head.is_ground() && gamma.goal.is_some_and(Term::is_ground);
                        let fault = if is_plain {
                            format!("its head is {head}, not the selected atom {selected}")
                        } else {
                            format!("its head {head} does not unify with the selected atom {selected}")
                        };
                        Problem::new(format!("clause {number} cannot be chosen: {fault}")).detail(Cited::new(
                            &session.kb,
                            &session.terms,
                            id,
                        ))
                    })
            }
            Some(_) => {
                Err(Problem::new(format!("{selected} is not resolved with a clause"))
                    .hint(":next decides it"))
            }
        }
    }

    /// Lets the machine go on to the next γ, or with `to_end` to the next answer.
    fn advance(
        &mut self,
        session: &mut Session,
        host: &mut dyn Host,
        mut deeds: Vec<Deed>,
        to_end: bool,
    ) -> Done {
        let (before, mut budget, is_chosen) = (self.shown.len(), session.budget(), !deeds.is_empty());
        let (mut room, mut sights, mut is_cut) = (session.settings.steps.unwrap_or(usize::MAX), 0, false);
        (self.standing, session.asking.last) = (Standing::Open, None);
        let ending = loop {
            let sight = match session.watch(host, &mut self.tracer, &mut budget) {
                Ok(sight) => sight,
                Err(abort) => break Err(abort),
            };
            sights += 1;
            let is_gamma = matches!(sight, Sight::Gamma { .. });
            is_cut |= is_gamma && room == 0;
            if !is_cut {
                room -= usize::from(is_gamma);
                self.tracer.bytes += self.tracer.present().bytes() * 3;
                self.shown.extend(self.tracer.steps(&sight));
            }
            // An empty answer clause is followed up at once, since nothing is left to choose in it.
            let is_step = is_gamma && !self.tracer.machine.is_at_end();
            let has_moved = self.shown[before..].iter().any(TopDownStep::is_gamma);
            match sight {
                Sight::Answer(_) | Sight::Exhausted => break Ok(sight),
                Sight::DeadEnd(..) if !to_end && (is_chosen || has_moved) => break Ok(sight),
                _ if is_step && !to_end => break Ok(sight),
                _ => {}
            }
        };
        deeds.push(Deed::Advance(sights));
        self.history.push((deeds, before));
        self.show(
            session,
            host,
            self.shown[before..].to_vec(),
            is_cut.then(|| session.cut_note()).into_iter().collect(),
        );
        self.finish(session, host, ending)
    }

    fn finish(&mut self, session: &mut Session, host: &mut dyn Host, ending: Result<Sight, Abort>) -> Done {
        let query = self.tracer.query.clone();
        match ending.map_err(|abort| session.abort_problem(abort, Some(&query)))? {
            Sight::Answer(answer) => {
                (self.standing, self.has_answered) = (Standing::Answered, true);
                let proof = self.tracer.machine.proof(&mut session.context());
                session.reached(host, &query, answer, proof);
            }
            Sight::Exhausted => {
                self.standing = Standing::Exhausted;
                if self.has_answered || !self.tracer.incompleteness().is_empty() {
                    let incompleteness =
                        self.tracer.incompleteness().iter().map(|&cause| {
                            format!("; {}", session.incompleteness_in_words(cause, Some(&query)))
                        });
                    host.show(&Outcome::message(format!(
                        "no choice is left{}",
                        incompleteness.collect::<String>()
                    )));
                } else {
                    session.answer_below_figure(host, &query, Engine::Auto)?;
                }
            }
            _ => self.offer(session, host, None),
        }
        Ok(())
    }

    fn back(&mut self, session: &mut Session, host: &mut dyn Host) -> Done {
        // A selection belongs to the step that follows it.
        let Some(last) =
            self.history.iter().rposition(|(deeds, _)| matches!(deeds.last(), Some(Deed::Advance(_))))
        else {
            return Err(Problem::new("there is no step to take back: this is γ0"));
        };
        let (query, mut budget) = (self.tracer.query.clone(), session.budget().untimed());
        let mut tracer = Tracer::new(&mut session.context(), &query, self.select);
        let (mut standing, mut has_answered) = (Standing::Open, false);
        for &deed in self.history[..last].iter().flat_map(|entry| &entry.0) {
            let cx = &mut session.context_within(&budget);
            match deed {
                Deed::Select(place) if tracer.machine.select(cx, place) => tracer.reselect(cx),
                Deed::Select(_) => {}
                Deed::Choose(chosen) => {
                    let all = tracer.machine.choosables(cx);
                    tracer.machine.choose(&all, chosen);
                }
                Deed::Advance(sights) => {
                    for _ in 0..sights {
                        let sight = session
                            .watch(host, &mut tracer, &mut budget)
                            .map_err(|abort| session.abort_problem(abort, Some(&query)))?;
                        standing = if matches!(sight, Sight::Answer(_)) {
                            Standing::Answered
                        } else {
                            Standing::Open
                        };
                        has_answered |= standing == Standing::Answered;
                    }
                }
            }
        }
        self.shown.truncate(self.history[last].1);
        self.history.truncate(last);
        (self.tracer, self.standing, self.has_answered, session.asking.last) =
            (tracer, standing, has_answered, None);
        self.show(session, host, vec![self.tracer.present().step()], Vec::new());
        if standing == Standing::Answered {
            let answer = self.tracer.machine.answer(&mut session.context());
            return self.finish(session, host, Ok(Sight::Answer(answer)));
        }
        self.offer(session, host, None);
        Ok(())
    }

    fn show(&self, session: &mut Session, host: &mut dyn Host, steps: Vec<TopDownStep>, notes: Vec<String>) {
        let query = session.query_code(&self.tracer.query);
        if !steps.is_empty() {
            host.show(&Outcome::Derivation(TopDownTrace { query: query.clone(), steps, notes }));
        }
        session.keep_figure(Outcome::Derivation(TopDownTrace {
            query,
            steps: self.shown.clone(),
            notes: Vec::new(),
        }));
    }

    /// Shows the atoms, and the clauses that match the selected one.
    fn offer(&mut self, session: &mut Session, host: &mut dyn Host, advice: Option<&str>) {
        let cx = &mut session.context();
        let (snapshot, is_failing) = (self.tracer.machine.snapshot(cx), self.tracer.machine.is_failing());
        let all = if is_failing { Vec::new() } else { self.tracer.machine.choosables(cx) };
        let printer = Printer::new(cx.terms).named_by(&snapshot.names);
        let atom = |(at, &goal): (usize, &Term)| Selectable {
            number: snapshot.omitted[0] + at + 1,
            atom: Code(printer.goal(goal)),
            selected: snapshot.selected == Some(at),
            waits: snapshot.waits[at],
        };
        let choice = |choosable: &Choosable| Choice {
            command: match choosable.justification {
                Justification::Clause(id) => format!(":choose {}", cx.kb.number(id)),
                Justification::Branch(branch) => format!(":choose {}", branch + 1),
                _ => ":next".to_owned(),
            },
            reason: reason(cx.kb, cx.terms, choosable.justification, None),
            adds: None,
        };
        let (selected, literal) = (
            self.tracer.present().selected(),
            self.tracer.present().goal.map(|goal| cx.kb.literal(cx.terms, goal)),
        );
        let others = if snapshot.goals.len() > 1 { ":select another atom, " } else { "" };
        let state = match literal {
            _ if is_failing => Some(format!("{others}go :back, or let :next backtrack")),
            Some(Literal::Atom(functor))
                if cx.kb.definition(functor).is_some_and(|predicate| predicate.is_askable()) =>
            {
                Some(format!(":next asks you about {selected}, unless you have replied"))
            }
            Some(Literal::Atom(_)) if all.is_empty() => Some(format!(
                "{}; {others}go :back, or let :next backtrack",
                self.tracer.failure_in_words(cx, Failure::NoClause)
            )),
            Some(Literal::Atom(_) | Literal::Or) => None,
            Some(Literal::Not(_)) => Some(format!(":next begins the subsidiary search for {selected}")),
            _ => Some(format!(":next decides {selected}")),
        };
        host.show(&Outcome::Choices(Choices {
            atoms: snapshot.goals.iter().enumerate().map(atom).collect(),
            choices: all.iter().take(MOST_CHOICES).map(choice).collect(),
            more: all.len() > MOST_CHOICES,
            advice: state.or(advice.map(str::to_owned)),
        }));
    }
}
