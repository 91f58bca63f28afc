%! between/3  between(1, 3, X)
%  The integer lies from the first to the second, which may be inf.
between(Low, High, X) :- Low =:= High, X is Low.
% Splitting the range in two keeps proofs shallow, and finds a given X in few steps.
between(Low, High, X) :-
    Low < High, Middle is (Low + min(High, 2 * abs(Low) + 16)) div 2, Next is Middle + 1,
    ( X =< Middle, between(Low, Middle, X) ; X >= Next, between(Next, High, X) ).

generating_between(Low, High, X) :- Low =< High, X is Low.
generating_between(Low, High, X) :- Low < High, Next is Low + 1, generating_between(Next, High, X).
prolog_between(Low, High, X) :-
    check_range(Low, High, X), ( var(X) -> Low =< High, count_up(Low, High, X) ; Low =< X, X =< High ).

count_up(Low, High, X) :- ( Low == High -> X = Low ; X = Low ; Next is Low + 1, count_up(Next, High, X) ).

%! numlist/3  numlist(1, 4, Numbers)
%  The list has the integers from the first to the second.
numlist(Low, High, [Low]) :- Low =:= High.
numlist(Low, High, [Low|Rest]) :- Low < High, Next is Low + 1, numlist(Next, High, Rest).

prolog_numlist(Low, High, Numbers) :- check_integers(Low, High), Low =< High, numbers_from(Low, High, Numbers).

numbers_from(Low, High, [Low|Rest]) :- ( Low < High -> Next is Low + 1, numbers_from(Next, High, Rest) ; Rest = [] ).

%! succ/2  succ(X, 4)
%  The second natural number is one more than the first.
succ(Number, Next) :- Next is succ(Number), Number is Next - 1, Number >= 0.

prolog_succ(Number, Next) :-
    check_counts(Number, Next), ( var(Number) -> Next > 0, Number is Next - 1 ; Next is Number + 1 ).

%! plus/3  plus(2, X, 5)
%  The third integer is the sum of the first two. Any two give the other.
plus(X, Y, Sum) :- Sum is plus(X, Y), X is Sum - Y, Y is Sum - X.

prolog_plus(X, Y, Sum) :-
    (   var(X) -> check_integers(Y, Sum), X is Sum - Y
    ;   var(Y) -> check_integers(X, Sum), Y is Sum - X
    ;   check_integers(X, Y), check_range(X, Y, Sum), Sum is X + Y
    ).

%! abs/2  abs(-3, X)
%  Gives a number without its sign.
abs(Number, Size) :- Size is abs(Number).

%! divmod/4  divmod(7, 2, Quotient, Remainder)
%  Divides two integers, rounding down.
divmod(X, Y, Quotient, Remainder) :- Quotient is X div Y, Remainder is X mod Y.

%! nth_integer_root_and_remainder/4  nth_integer_root_and_remainder(2, 17, Root, Remainder)
%  Gives an integer's root of some degree, rounded towards zero, and what its power leaves.
nth_integer_root_and_remainder(Degree, Number, Root, Remainder) :-
    check_integers(Degree, Number), Size is abs(Number),
    (   Degree < 1 -> domain_error(not_less_than_one, Degree)
    ;   Number < 0, Degree mod 2 =:= 0 -> throw(error(evaluation_error(undefined), _))
    ;   Size =:= 0 -> Found = 0
    ;   Above is 2 << (msb(Size) // Degree), newton_root(Degree, Size, Above, Found)
    ),
    Root is sign(Number) * Found, Remainder is Number - Root ^ Degree.
newton_root(Degree, Number, Guess, Root) :-
    Next is ((Degree - 1) * Guess + Number // Guess ^ (Degree - 1)) // Degree,
    ( Next < Guess -> newton_root(Degree, Number, Next, Root) ; Root = Guess ).

%! random/3  random(1, 7, X)
%  Gives a random number from the first to just below the second: an integer, if both are.
random(Low, High, X) :-
    ( integer(Low), integer(High) -> X is Low + random(High - Low) ; X is Low + (High - Low) * random_float ).

%! random_between/3  random_between(1, 6, X)
%  Gives a random integer from the first to the second.
random_between(Low, High, X) :- check_integers(Low, High), Low =< High, X is Low + random(High - Low + 1).

%! random_member/2  random_member(X, [heads, tails])
%  Gives a random item of a list.
random_member(Item, List) :- random_select(Item, List, _).

%! random_select/3  random_select(X, [a, b, c], Others)
%  Takes a random item out of a list, or puts one in at a random place.
random_select(Item, List, Others) :-
    ( is_list(Others) -> length([_|Others], Length) ; must_be(list, List), length(List, Length) ),
    random_between(1, Length, Place), nth1(Place, List, Item, Others).

%! random_permutation/2  random_permutation([a, b, c], Shuffled)
%  Shuffles a list.
random_permutation(List, Shuffled) :-
    ( is_list(Shuffled), \+ is_list(List) -> shuffle(Shuffled, List) ; must_be(list, List), shuffle(List, Shuffled) ).

shuffle(List, Shuffled) :- random_keys(List, Pairs), keysort(Pairs, Sorted), pairs_values(Sorted, Shuffled).

random_keys([], []).
random_keys([Item|Items], [Key-Item|Pairs]) :- random(Key), random_keys(Items, Pairs).

%! randseq/3  randseq(6, 49, Numbers)
%  Gives this many different random integers, from 1 to the second argument.
randseq(Count, High, Numbers) :- randset(Count, High, Set), shuffle(Set, Numbers).

%! randset/3  randset(6, 49, Numbers)
%  Is randseq/3, sorted.
randset(Count, High, Set) :- must_be(nonneg, Count), check_integers(Count, High), draw_below(Count, High, [], Set).

draw_below(Count, High, Drawn, Set) :-
    (   Count =:= 0 -> Set = Drawn
    ;   Count =< High, Lower is High - 1,
        ( random(High) < Count -> Fewer is Count - 1, More = [High|Drawn] ; Fewer = Count, More = Drawn ),
        draw_below(Fewer, Lower, More, Set)
    ).

%! maybe/0  ( maybe -> X = heads ; X = tails )
%  Succeeds half of the time.
maybe :- maybe(0.5).

%! maybe/1  maybe(1.0)
%  Succeeds with this probability.
maybe(Probability) :- random(X), X < Probability.

%! maybe/2  maybe(6, 6)
%  Succeeds so many times out of so many.
maybe(Times, OutOf) :- check_integers(Times, OutOf), random(OutOf) < Times.

%! set_random/1  set_random(seed(42))
%  Starts the random numbers again from a seed.
set_random(Option) :-
    (   Option = seed(Seed) -> ( Seed == random -> seed_random(random_float + cputime) ; seed_random(Seed) )
    ;   domain_error(random_option, Option)
    ).
