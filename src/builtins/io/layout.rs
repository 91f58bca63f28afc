//! A clause with one goal on each line, as `portray_clause/1` and `listing/1` show it.

use super::writer::OnHeap;
use crate::builtins::{Call, Exception, Role, row_of};
use crate::logic::heap::{Cell, Heap};
use crate::logic::{Functor, Terms, symbol};
use crate::syntax::{ARGUMENT, Position, TOP, TooLong, WriteOptions, Writer, is_symbol};

const INDENT: usize = 4;
/// A goal that would pass this column gets a line for each argument.
const MARGIN: usize = 78;

impl Call<'_> {
    /// With its period and its line end.
    pub fn clause_text(&mut self, clause: Cell) -> Result<String, Exception> {
        let (names, options) =
            (self.letter_names(clause)?, WriteOptions { is_spaced: true, ..WriteOptions::WRITEQ });
        let shown = self.on_heap(options, &names);
        // SWI-Prolog measures a term without quotes and spaces, and counts seven for a variable.
        let blanks = names.keys().map(|&variable| (variable, "_".repeat(7))).collect();
        let measure = OnHeap { options: WriteOptions::PLAIN, names: &blanks, ..shown };
        let writer = shown.writer(self.most_text());
        let mut layout = Layout { heap: self.heap, terms: self.terms, writer, measure, counted: (0, 0) };
        let text = layout.clause(clause).map(|()| layout.writer.out);
        self.written(text)
    }
}

struct Layout<'a> {
    heap: &'a Heap,
    terms: &'a Terms,
    writer: Writer<'a, OnHeap<'a>>,
    measure: OnHeap<'a>,
    /// A place in the present line of the text, and its column.
    counted: (usize, usize),
}

/// A number is the column at which the lines of that part begin.
enum Task {
    /// Goals with commas between.
    Body(Cell, usize),
    /// What stands in the brackets of a disjunction or a conditional, from one of its branches on.
    Branches(Cell, usize),
    /// One goal, which is a conjunction only if it needs brackets.
    Goal(Cell),
    /// A term that is broken into lines only if it is long.
    Data(Cell),
    /// A term on one line, with its highest priority.
    Line(Cell, u16),
    Text(&'static str),
    Break(usize),
}

impl Layout<'_> {
    fn clause(&mut self, clause: Cell) -> Result<(), TooLong> {
        let name = self.heap.functor(clause).map_or("", |functor| self.terms.text(functor.name));
        let rule = |head, arrow, body| {
            vec![Task::Line(head, TOP - 1), Task::Text(arrow), Task::Break(INDENT), Task::Body(body, INDENT)]
        };
        let mut tasks = match (name, self.heap.arguments(clause)) {
            (":-", &[head, body]) if self.heap.deref(body) == Cell::name(symbol::TRUE) => {
                vec![Task::Line(head, TOP)]
            }
            (":-", &[head, body]) => rule(head, " :-", body),
            ("-->", &[head, body]) => rule(head, " -->", body),
            (":-", &[goal]) => vec![Task::Text(":- "), Task::Body(goal, 3)],
            _ if self.is_control(clause) => vec![Task::Body(clause, 0)],
            _ => vec![Task::Line(clause, TOP)],
        };
        tasks.reverse();
        while let Some(task) = tasks.pop() {
            let steps = self.step(task)?;
            self.writer.spend(steps.len())?;
            tasks.extend(steps.into_iter().rev());
        }
        let period = if self.writer.out.ends_with(is_symbol) { " .\n" } else { ".\n" };
        self.writer.out.push_str(period);
        Ok(())
    }

    fn column(&mut self) -> usize {
        let (place, column) = self.counted;
        self.counted = (self.writer.out.len(), column + self.writer.out[place..].chars().count());
        self.counted.1
    }

    fn step(&mut self, task: Task) -> Result<Vec<Task>, TooLong> {
        match task {
            Task::Body(body, column) => {
                return Ok(match self.heap.as_pair(body, symbol::COMMA) {
                    Some((first, rest)) => vec![
                        Task::Body(first, column),
                        Task::Text(","),
                        Task::Break(column),
                        Task::Body(rest, column),
                    ],
                    None => vec![Task::Goal(body)],
                });
            }
            Task::Branches(goal, column) => return Ok(self.branches(goal, column)),
            Task::Goal(goal) => return Ok(self.goal(goal)),
            Task::Data(term) => return Ok(self.data(term)),
            Task::Line(term, priority) => self.writer.write(term, Position::Alone(priority))?,
            Task::Text(text) => self.writer.out.push_str(text),
            Task::Break(column) => {
                self.writer.out.push('\n');
                self.counted = (self.writer.out.len(), 0);
                self.writer.out.extend(std::iter::repeat_n(' ', column));
            }
        }
        Ok(Vec::new())
    }

    /// The parts of a disjunction or a conditional, with the text that goes before the second.
    fn choice(&self, goal: Cell) -> Option<(Cell, &'static str, Cell)> {
        [(symbol::OR, ";   "), (symbol::THEN, "->  "), (symbol::SOFT_THEN, "*-> ")]
            .into_iter()
            .find_map(|(name, text)| self.heap.as_pair(goal, name).map(|(left, right)| (left, text, right)))
    }

    fn is_disjunction(&self, goal: Cell) -> bool {
        self.heap.as_pair(goal, symbol::OR).is_some()
    }

    fn is_control(&self, goal: Cell) -> bool {
        self.choice(goal).is_some() || self.heap.as_pair(goal, symbol::COMMA).is_some()
    }

    fn branches(&self, goal: Cell, column: usize) -> Vec<Task> {
        let Some((left, between, right)) = self.choice(goal) else {
            return vec![Task::Body(goal, column + INDENT)];
        };
        let part = |part, is_bracketed| {
            if is_bracketed { Task::Body(part, column + INDENT) } else { Task::Branches(part, column) }
        };
        let is_conditional = !self.is_disjunction(goal);
        let left = part(left, is_conditional || self.is_disjunction(left));
        vec![
            left,
            Task::Break(column),
            Task::Text(between),
            part(right, is_conditional && self.is_disjunction(right)),
        ]
    }

    fn goal(&mut self, goal: Cell) -> Vec<Task> {
        let column = self.column();
        let enclosed =
            |open, inside, close| vec![Task::Text(open), inside, Task::Break(column), Task::Text(close)];
        let Some(functor) = self.heap.functor(goal) else { return vec![Task::Data(goal)] };
        match (functor.name, self.heap.arguments(goal)) {
            _ if self.choice(goal).is_some() => enclosed("(   ", Task::Branches(goal, column), ")"),
            (symbol::COMMA, [_, _]) => enclosed("( ", Task::Body(goal, column + 2), ")"),
            (symbol::NECK, [_, _]) => enclosed("( ", Task::Line(goal, TOP), ")"),
            (symbol::BRACES, &[inner]) => enclosed("{ ", Task::Body(inner, column + 2), "}"),
            (symbol::NOT_PROVABLE, &[inner]) => vec![Task::Text("\\+ "), Task::Goal(inner)],
            (_, arguments) => {
                let is_goal = |&place: &usize| match (functor.name, functor.arity) {
                    (symbol::CALL | symbol::NOT_WORD, 1) => true,
                    _ => row_of(self.terms, functor).is_some_and(|row| row.role(place) == Role::GOAL),
                };
                let goals: Vec<usize> = (0..arguments.len()).filter(is_goal).collect();
                if goals.iter().any(|&place| self.is_control(arguments[place])) {
                    return self.one_per_line(goal, functor, &goals);
                }
                vec![Task::Data(goal)]
            }
        }
    }

    fn fits(&self, term: Cell, room: usize) -> bool {
        let mut trial = self.measure.writer(8 * MARGIN);
        trial.write(term, Position::Alone(ARGUMENT)).is_ok() && trial.out.chars().count() <= room
    }

    fn data(&mut self, term: Cell) -> Vec<Task> {
        let column = self.column();
        let fits = self.fits(term, MARGIN.saturating_sub(column));
        let has_operator = |own: Functor| {
            self.writer.operator(term, self.terms.text(own.name), own.arity as usize).is_some()
        };
        match self.heap.functor(term).filter(|functor| !fits && functor.arity > 0) {
            Some(Functor { name: symbol::CONS, arity: 2 }) => {
                let (mut tasks, mut rest) = (Vec::new(), term);
                while let Some((item, tail)) = self.heap.as_pair(rest, symbol::CONS) {
                    if tasks.is_empty() {
                        tasks.push(Task::Text("[ "));
                    } else {
                        tasks.extend([Task::Text(","), Task::Break(column + 2)]);
                    }
                    tasks.push(Task::Data(item));
                    rest = tail;
                }
                if rest != Cell::NIL {
                    tasks.extend([Task::Break(column), Task::Text("| "), Task::Data(rest)]);
                }
                tasks.extend([Task::Break(column), Task::Text("]")]);
                tasks
            }
            Some(functor) if !has_operator(functor) && functor.name != symbol::BRACES => {
                self.one_per_line(term, functor, &[])
            }
            _ => vec![Task::Line(term, ARGUMENT)],
        }
    }

    fn one_per_line(&mut self, term: Cell, functor: Functor, goals: &[usize]) -> Vec<Task> {
        self.writer.functor(self.terms.text(functor.name));
        let (column, mut tasks) = (self.column(), Vec::new());
        for (place, &argument) in self.heap.arguments(term).iter().enumerate() {
            if place > 0 {
                tasks.extend([Task::Text(","), Task::Break(column)]);
            }
            tasks.push(if goals.contains(&place) { Task::Goal(argument) } else { Task::Data(argument) });
        }
        tasks.push(Task::Text(")"));
        tasks
    }
}
