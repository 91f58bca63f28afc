% An interpreter for IMP: lexer, parser, big-step semantics
:- use_module(library(dcg/basics)).
:- use_module(library(pure_input)).
:- use_module(library(assoc)).

tokens(Ts) --> blank, !, tokens(Ts).
tokens(Ts) --> "#", !, string_without("\n", _), tokens(Ts).
tokens([T|Ts]) --> token(T), !, tokens(Ts).
tokens([]) --> eos.

token(num(N)) --> digit(D), digits(Ds), { number_codes(N, [D|Ds]) }.
token(T) --> [C], { code_type(C, alpha) }, letters(Cs), { atom_codes(A, [C|Cs]),
    ( memberchk(A, [while,do,end,if,then,else,skip,print]) -> T = A ; T = id(A) ) }.
token(:=) --> ":=".
token(T) --> [C], { memberchk(C, `+-*%<=;()`), char_code(T, C) }.
letters([C|Cs]) --> [C], { code_type(C, alnum) }, !, letters(Cs).
letters([]) --> [].

block([S|Ss]) --> stmt(S), ( [;] -> block(Ss) ; { Ss = [] } ).
stmt(skip) --> [skip].
stmt(set(X,E)) --> [id(X), :=], expr(E).
stmt(print(E)) --> [print], expr(E).
stmt(if(C,A,B)) --> [if], cond(C), [then], block(A), [else], block(B), [end].
stmt(while(C,B)) --> [while], cond(C), [do], block(B), [end].
cond(C) --> expr(A), [Op], expr(B), { member(Op-F, [(<)-(<), (=)-(=:=)]), C = op(F,A,B) }.
expr(E) --> term(T), more(T, E).
more(A, E) --> [Op], { member(Op, [+,-]) }, !, term(B), more(op(Op,A,B), E).
more(E, E) --> [].
term(E) --> factor(A), ( [*] -> term(B), {E = op(*,A,B)} | ['%'] -> term(B), {E = op(mod,A,B)} | {E = A} ).
factor(num(N)) --> [num(N)].
factor(id(X)) --> [id(X)].
factor(E) --> ['('], expr(E), [')'].

eval(num(N), _, N).
eval(id(X), Env, V) :- ( get_assoc(X, Env, V) -> true ; existence_error(variable, X) ).
eval(op(F,A,B), Env, V) :- eval(A, Env, X), eval(B, Env, Y), G =.. [F,X,Y], V is G.
holds(op(F,A,B), Env) :- eval(A, Env, X), eval(B, Env, Y), call(F, X, Y).

exec(skip, E, E).
exec(set(X,A), E0, E) :- eval(A, E0, V), put_assoc(X, E0, V, E).
exec(print(A), E, E) :- eval(A, E, V), format("~d ", V).
exec(if(C,A,B), E0, E) :- ( holds(C, E0) -> foldl(exec, A, E0, E) ; foldl(exec, B, E0, E) ).
exec(while(C,B), E0, E) :- ( holds(C, E0) -> foldl(exec, B, E0, E1), exec(while(C,B), E1, E) ; E = E0 ).

run(Ts) :- phrase(block(P), Ts), !, empty_assoc(E0), foldl(exec, P, E0, E), nl, assoc_to_list(E, L), writeln(L).
run(_) :- writeln('syntax error').

main :-
    phrase_from_file(tokens(Ts), 'primes.imp'), run(Ts),
    phrase(tokens(Bad), `x := (1 + `), run(Bad),
    phrase(tokens(U), `print y`), catch(run(U), error(E,_), writeln(E)).
