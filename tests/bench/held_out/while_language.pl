% Tokenise, parse, compile and run a program in a small imperative language.
n(3200).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :-
    findall(Ts, (line(A), atom_codes(A, Cs), tokens(Ts, Cs, [])), Lines),
    joined(Lines, Tokens), statements(Tree, Tokens, []), !,
    code(Tree, Code, []), assemble(Code, 1, Is), Program =.. [program|Is],
    run(1, Program, [], [], Store), fetch(Store, sum, R).

line('sum = 0; k = 1;').
line('while k < 8 do {').
line('  x = k; steps = 0;').
line('  while 1 < x do {').
line('    if x - (x / 2) * 2 < 1 then x = x / 2 else x = 3 * x + 1;').
line('    steps = steps + 1 };').
line('  sum = sum + steps * k; k = k + 1 }').

tokens(Ts) --> [32], !, tokens(Ts).
tokens([num(N)|Ts]) --> [C], {digit(C)}, !, digits(Cs), {number_codes(N, [C|Cs])}, tokens(Ts).
tokens([id(A)|Ts]) --> [C], {letter(C)}, !, letters(Cs), {atom_codes(A, [C|Cs])}, tokens(Ts).
tokens([A|Ts]) --> [C], !, {atom_codes(A, [C])}, tokens(Ts).
tokens([]) --> [].
digits([C|Cs]) --> [C], {digit(C)}, !, digits(Cs).
digits([]) --> [].
letters([C|Cs]) --> [C], {letter(C)}, !, letters(Cs).
letters([]) --> [].
digit(C) :- C >= 48, C =< 57.
letter(C) :- C >= 97, C =< 122.

joined([], []).
joined([[]|Ls], Ts) :- joined(Ls, Ts).
joined([[T|L]|Ls], [T|Ts]) :- joined([L|Ls], Ts).

statements(T) --> statement(S), ( [(;)] -> statements(U), {T = seq(S,U)} ; {T = S} ).
statement(while(C,S)) --> [id(while)], test(C), [id(do)], statement(S).
statement(if(C,S,T)) --> [id(if)], test(C), [id(then)], statement(S), [id(else)], statement(T).
statement(set(V,E)) --> [id(V), (=)], expr(E).
statement(S) --> ['{'], statements(S), ['}'].
test(less(A,B)) --> expr(A), [(<)], expr(B).
expr(E) --> term(T), more_terms(T, E).
more_terms(A, E) --> [O], {additive(O, I)}, !, term(B), more_terms(op(I,A,B), E).
more_terms(E, E) --> [].
term(E) --> factor(F), more_factors(F, E).
more_factors(A, E) --> [O], {multiplicative(O, I)}, !, factor(B), more_factors(op(I,A,B), E).
more_factors(E, E) --> [].
factor(num(N)) --> [num(N)].
factor(id(V)) --> [id(V)].
factor(E) --> ['('], expr(E), [')'].
additive(+, add).  additive(-, sub).
multiplicative(*, mul).  multiplicative(/, quo).

code(seq(A,B)) --> code(A), code(B).
code(set(V,E)) --> code(E), [store(V)].
code(while(less(A,B),S)) --> [label(L)], code(A), code(B), [jge(M)], code(S), [jump(L), label(M)].
code(if(less(A,B),S,T)) -->
    code(A), code(B), [jge(L)], code(S), [jump(M), label(L)], code(T), [label(M)].
code(op(I,A,B)) --> code(A), code(B), [I].
code(num(N)) --> [push(N)].
code(id(V)) --> [load(V)].

assemble([], _, [stop]).
assemble([label(A)|Cs], A, Is) :- !, assemble(Cs, A, Is).
assemble([I|Cs], A, [I|Is]) :- B is A+1, assemble(Cs, B, Is).

run(PC, P, St, M0, M) :- arg(PC, P, I), Next is PC+1, exec(I, Next, P, St, M0, M).
exec(stop, _, _, _, M, M).
exec(push(X), N, P, St, M0, M) :- run(N, P, [X|St], M0, M).
exec(load(V), N, P, St, M0, M) :- fetch(M0, V, X), run(N, P, [X|St], M0, M).
exec(store(V), N, P, [X|St], M0, M) :- replace(M0, V, X, M1), run(N, P, St, M1, M).
exec(add, N, P, [Y,X|St], M0, M) :- Z is X+Y, run(N, P, [Z|St], M0, M).
exec(sub, N, P, [Y,X|St], M0, M) :- Z is X-Y, run(N, P, [Z|St], M0, M).
exec(mul, N, P, [Y,X|St], M0, M) :- Z is X*Y, run(N, P, [Z|St], M0, M).
exec(quo, N, P, [Y,X|St], M0, M) :- Z is X//Y, run(N, P, [Z|St], M0, M).
exec(jump(L), _, P, St, M0, M) :- run(L, P, St, M0, M).
exec(jge(L), N, P, [Y,X|St], M0, M) :- ( X >= Y -> K = L ; K = N ), run(K, P, St, M0, M).

fetch([V-X|_], V, X) :- !.
fetch([_|M], V, X) :- fetch(M, V, X).
replace([], V, X, [V-X]).
replace([V-_|M], V, X, [V-X|M]) :- !.
replace([B|M], V, X, [B|N]) :- replace(M, V, X, N).
