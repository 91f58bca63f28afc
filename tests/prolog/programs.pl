% The declarations and kinds of rule that published programs use.
road(a, b, 1). road(b, c, 2). road(a, c, 9). road(c, d, 1). road(c, a, 4). road(a, d, 7).

:- table shortest(_, _, min).
shortest(X, Y, D) :- shortest(X, Z, Before), road(Z, Y, Last), D is Before + Last.
shortest(X, Y, D) :- road(X, Y, D).

:- table route(_, _, lattice(shorter/3)), plain(_, _).
shorter(A, B, C) :- length(A, M), length(B, N), ( N < M -> C = B ; C = A ).
route(X, Y, [X|Rest]) :- road(X, Z, _), route(Z, Y, Rest).
route(X, Y, [X, Y]) :- road(X, Y, _).
plain(X, Y) :- plain(X, Z), road(Z, Y, _).
plain(c, d).

:- table longest_word(max), earliest(_, first), latest(last), widest(po((>)/2)), extremes(min, max).
longest_word(N-W) :- member(W, [a, abc, ab]), atom_length(W, N).
earliest(K, V) :- member(K-V, [a-2, b-3, a-1]).
latest(V) :- member(V, [2, 3, 1]).
widest(V) :- member(V, [2, 3, 1]).
extremes(V, V) :- member(V, [2, 3, 1]).

total([], Before, Sum) => Sum = Before.
total([X|Xs], Before, Sum) => Next is Before + X, total(Xs, Next, Sum).
kind(f(X, X), K) => K = twins.
kind(f(g(1), _), K) => K = ground.
kind([A1|_], K) => K = list(A1).
kind(N, K), integer(N) => K = number.
kind(_, K) => K = other.

:- if(current_prolog_flag(bounded, true)).
chosen(1).
:- if(true).
nested(1).
:- else.
nested(2).
:- endif.
:- elif(road(a, b, _)).
chosen(2).
:- if(fail).
nested(3).
:- else.
nested(4).
:- endif.
:- else.
chosen(3).
:- endif.

user:hook(1).
first_only(X) :- member(X, [1, 2]), $ .
greeting --> hello, whom.

:- mode(advised(-)).
:- public advised/1.
:- det(advised/1).
advised(yes).

:- table ping/1, pong/1, both/2, via/2, guarded/1.
ping(X) :- pong(Y), Y < 20000, X is Y + 1.
ping(0).
pong(X) :- ping(Y), Y < 20000, X is Y + 1.
pong(0).
both(X, Y) :- both(X, Z), both(Z, Y).
both(X, Y) :- road(X, Y, _).
via(X, Y) :- road(X, Z, _), onward(Z, Y).
onward(X, X).
onward(X, Y) :- via(X, Y).
guarded(X) :- member(Step, [2, 3]), guarded(Y), Y < 12, X is Y * Step.
guarded(1).

listed([First|Rest], First, _) :- listed(Rest, _Other, _Other).
listed(Any, Any, Any).
listed(A, Tree) --> greeting, listed(Tree, A).
listed(_, _) --> ( greeting ; [] ), \+ greeting.
listed(A, _) --> [A], { atom(A) }.

:- dynamic abolished/1.
abolished(1).

:- begin_tests(sound).
test(plain) :- 1 < 2.
test(equal, X == 3) :- X is 1 + 2.
test(failing, [fail]) :- 2 < 1.
test(each, all(X == [a, b])) :- member(X, [a, b]).
test(some, set(X == [b, a])) :- member(X, [a, b, a]).
test(throwing, throws(oops)) :- throw(oops).
test(erring, error(type_error(_, _))) :- atom_length(f(x), _).
test(many, [forall(member(X, [1, 2])), true(Y > X)]) :- Y is X + 1.
test(skipped, blocked(later)) :- fail.
:- end_tests(sound).

:- begin_tests(faulty, []).
test(plain) :- fail.
test(equal, X == 4) :- X is 1 + 2.
test(failing, [fail]) :- true.
test(each, all(X == [a])) :- member(X, [a, b]).
test(throwing, throws(oops)) :- true.
test(erring) :- throw(oops).
test(right) :- true.
test(general, throws(f(1))) :- throw(f(_)).
test(silent, exception(oops)) :- true.
test(other, error(type_error(_, _), here)) :- throw(error(type_error(a, b), there)).
:- end_tests(faulty).

:- dynamic ready/0.
:- begin_tests(prepared, [setup(assertz(user:ready)), cleanup(retract(user:ready))]).
test(once_only, all(X == [1])) :- ready, X = 1.
test(each, [forall(member(X, [1, 2])), condition(X < 2)]) :- X < 2.
:- end_tests(prepared).

:- begin_tests(skipped, [condition(ready)]).
test(never) :- fail.
:- end_tests(skipped).

:- begin_tests(expecting).
test(instance, exception(f(_))) :- throw(f(1)).
test(context, error(oops, here)) :- throw(error(oops, here)).
test(several, [true, nondet]) :- member(_, [a, b]).
:- end_tests(expecting).

:- table wins/1.
wins(X) :- member(X-Y, [a-b, b-a, b-c]), tnot(wins(Y)).

unknown_throws(Error) :- set_prolog_flag(unknown, error), catch(dance(1), error(Error, _), true).

:- dynamic seen/1.
% The call of seen/1 outlasts both its compiling and a change, and the retract erases once more after it is compiled.
often(Goal) :- forall(between(1, 3000, _), ignore(Goal)).
viewed(Views) :-
    forall(member(N, [1, 2, 3]), assertz(seen(N))), often(seen(_)),
    findall(X-Now, ( seen(X), retractall(seen(2)), assertz(seen(x)), often(seen(_)), findall(Y, seen(Y), Now) ), Early),
    findall(Now, ( retract(seen(_)), often(seen(_)), findall(Y, seen(Y), Now) ), Late),
    Views = Early-Late.
counted_steps :- statistics(inferences, A), often(true), statistics(inferences, B), B - A > 2000.

% A meta-interpreter sees a negation as it was written.
:- dynamic lacks/1, has/1.
has(a).
lacks(X) :- not(has(X)).
holds(true) :- !.
holds(not(Goal)) :- !, \+ holds(Goal).
holds(Head) :- clause(Head, Body), holds(Body).
