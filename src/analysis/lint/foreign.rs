//! Predicates that Prolog has and ponens does not.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    InputOutput,
    /// It changes the knowledge base.
    Update,
    /// It gathers all the answers to a goal.
    Gathering,
    /// It looks at a term or a search from outside the logic.
    Extralogical,
    /// It can be written as definite clauses.
    Library,
}

impl Foreign {
    pub fn of(name: &str, arity: u32) -> Option<Foreign> {
        Some(match (name, arity) {
            ("nl" | "halt", 0 | 1)
            | ("format", 1..=3)
            | ("writeln" | "writeq" | "write_canonical", 1 | 2) => Foreign::InputOutput,
            ("write" | "print" | "read" | "tab" | "put_char" | "get_char" | "consult", 1) => {
                Foreign::InputOutput
            }
            ("assert" | "asserta" | "assertz" | "retract" | "retractall" | "abolish", 1) => Foreign::Update,
            ("findall" | "bagof" | "setof" | "aggregate_all", 3) | ("forall", 2) => Foreign::Gathering,
            ("var" | "nonvar" | "once" | "ignore" | "throw", 1)
            | ("=.." | "copy_term" | "@<" | "@>" | "@=<" | "@>=", 2)
            | ("functor" | "arg" | "catch", 3)
            | ("call", 2..) => Foreign::Extralogical,
            ("member" | "length" | "reverse" | "msort" | "sort" | "sum_list", 2)
            | ("append" | "between" | "nth0" | "nth1" | "select", 3) => Foreign::Library,
            _ => return None,
        })
    }
}
