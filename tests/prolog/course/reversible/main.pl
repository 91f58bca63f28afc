% Week 8: relations instead of functions.  No is/2 allowed!
:- use_module(library(clpfd)).

fact(0, 1).
fact(N, F) :- N #> 0, N1 #= N-1, F #= N*F1, fact(N1, F1).

len([], 0).
len([_|T], N) :- N #> 0, N #= M+1, len(T, M).

fib(0, 0).
fib(1, 1).
fib(N, F) :- N #> 1, A #= N-1, B #= N-2, F #= FA+FB, fib(A, FA), fib(B, FB).

gcd(A, 0, A).
gcd(A, B, G) :- B #> 0, R #= A mod B, gcd(B, R, G).

collatz(1, 0).
collatz(N, S) :- N #> 1, N #= 2*M, S #= S0+1, collatz(M, S0).
collatz(N, S) :- N #> 1, N #= 2*_+1, M #= 3*N+1, S #= S0+1, collatz(M, S0).

celsius(C, F) :- 9*C #= 5*(F-32).
clock(Secs, H:M:S) :- H in 0..23, [M,S] ins 0..59, Secs #= H*3600+M*60+S.

insert(X, nil, t(nil,X,nil)).
insert(X, t(L,Y,R), T) :- zcompare(O, X, Y), insert_(O, X, t(L,Y,R), T).
insert_(=, _, T, T).
insert_(<, X, t(L,Y,R), t(L1,Y,R)) :- insert(X, L, L1).
insert_(>, X, t(L,Y,R), t(L,Y,R1)) :- insert(X, R, R1).

triple(A,B,C) :- [A,B,C] ins 1..20, A^2+B^2 #= C^2, chain([A,B,C], #<), label([A,B,C]).

test(G) :- ( catch(G, error(E,_), (print(E), nl, fail)) -> print(G) ; write(no) ), nl.

main :-
    test(fact(25, _)), test(fact(_, 720)), test(fact(_, 7)),
    test(len([a,b,c], _)), test(fib(12, _)), test(gcd(1071, 462, _)),
    test(collatz(27, _)), test(celsius(100, _)), test(celsius(_, -40)), test(celsius(_, 33)),
    test(clock(45296, _)), test(clock(_, 1:2:3)),
    test(foldl(insert, [3,1,4,1,5], nil, _)),
    findall(A/B/C, triple(A,B,C), L), print(L), nl,
    test((X*X #= 144, X #> 0)),
    test((Y #> 3, label([Y]))),
    test(_ #= 2.5 + 1), test(_ #= foo).
