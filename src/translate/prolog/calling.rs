//! `call/N` for a pure program: a predicate that runs our connectives and built-ins as ponens does, waiting included.
//!
//! HOLDS stands for the name that it is given.

use crate::builtins::{Builtin, Row};

pub const CONNECTIVES: &str = r"HOLDS(G) :- var(G), !, freeze(G, HOLDS(G)).
HOLDS(call(G)) :- HOLDS(G).
HOLDS(A & B) :- HOLDS(A), HOLDS(B).
HOLDS((A, B)) :- HOLDS(A), HOLDS(B).
HOLDS((A ; B)) :- HOLDS(A) ; HOLDS(B).
HOLDS(~(G)) :- when(ground(G), \+ HOLDS(G)).
HOLDS(\+ G) :- HOLDS(~(G)).
HOLDS(not(G)) :- HOLDS(~(G)).";

pub const CLOSURES: &str = r"HOLDS(Call) :-
    system:(Call =.. [call, G, A|As]),
    freeze(G, (system:(G =.. Given), lists:append(Given, [A|As], All), system:(Goal =.. All), HOLDS(Goal))).";

pub const PHRASES: &str = r"HOLDS(phrase(G, Words)) :- HOLDS(phrase(G, Words, [])).
HOLDS(phrase(G, Words, Rest)) :-
    freeze(G, (dcg_translate_rule((s --> G), (s(Before, After) :- Body)), Before = Words, After = Rest, HOLDS(Body))).";

/// The clause that runs a built-in once it can be decided.
pub fn builtin(&Row { name, kind, .. }: &Row) -> String {
    match kind {
        Builtin::True => format!("HOLDS({name})."),
        Builtin::Equal => format!("HOLDS(A {name} A)."),
        Builtin::Different if name == "dif" => "HOLDS(dif(A, B)) :- dif(A, B).".to_owned(),
        Builtin::Different => format!("HOLDS(A {name} B) :- dif(A, B)."),
        Builtin::Is => format!("HOLDS(A {name} B) :- when(ground(B), A {name} B)."),
        Builtin::Compare(_) => format!("HOLDS(A {name} B) :- when(ground(A-B), A {name} B)."),
        Builtin::TypeTest(_) => format!("HOLDS({name}(A)) :- freeze(A, {name}(A))."),
    }
}
