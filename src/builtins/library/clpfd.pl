% The part of library(clpfd) that makes choices, or builds one constraint from others. builtins/clpfd/ has the rest.

%! indomain/1  X in 1..3, indomain(X)
%  Gives the variable each value of its domain, from the least up.
indomain(X) :- labeling([], [X]).

%! label/1  [X, Y] ins 1..2, X #< Y, label([X, Y])
%  The same as `labeling/2` with no options.
label(Variables) :- labeling([], Variables).

%! labeling/2  [X, Y] ins 1..3, X #< Y, labeling([ff, max(X + Y)], [X, Y])
%  Gives the variables values that satisfy the constraints. Options: leftmost, ff, ffc, min or max; up or down; step, enum or bisect; min(Cost) and max(Gain).
labeling(Options, Variables) :-
    labeling_strategy(Options, Variables, Strategy, Objectives),
    label_by(Objectives, Variables, Strategy).

label_by([], Variables, Strategy) :- label_within(none, Variables, Strategy).
label_by([Objective|Others], Variables, Strategy) :-
    objective_cost(Objective, Expression, Answers), Cost #= Expression,
    (   Answers == best -> once(label_by_cost(Cost, Others, Variables, Strategy))
    ;   label_by_cost(Cost, Others, Variables, Strategy)
    ).
objective_cost(min(Cost), Cost, all).
objective_cost(max(Gain), -Gain, all).
objective_cost(minimize(Cost), Cost, best).
objective_cost(maximize(Gain), -Gain, best).

label_by_cost(Cost, Others, Variables, Strategy) :-
    (   integer(Cost) -> label_by(Others, Variables, Strategy)
    ;   least_cost(Cost, Variables, Strategy, Least),
        (   Cost #= Least, label_by(Others, Variables, Strategy)
        ;   Cost #> Least, label_by_cost(Cost, Others, Variables, Strategy)
        )
    ).

% Branch and bound, in one search: each branch that is returned to must beat the best solution so far.
least_cost(Cost, Variables, Strategy, Least) :-
    new_incumbent(Incumbent),
    \+ ( label_within(Incumbent-Cost, Variables, Strategy), improve_incumbent(Incumbent, Cost), fail ),
    take_incumbent(Incumbent, Least).

label_within(Bound, Variables, Strategy) :-
    ( enumerates(Strategy) -> label_values(Variables, Strategy, Bound) ; label_halves(Variables, Strategy, Bound) ).

label_halves(Variables, Strategy, Bound) :-
    next_choice(Variables, Strategy, Rest, X, Value),
    (   Rest == [] -> true
    ;   (   take_branch(0, Strategy, X, Value, Bound)
        ;   take_branch(1, Strategy, X, Value, Bound)
        ),
        label_halves(Rest, Strategy, Bound)
    ).

label_values(Variables, Strategy, Bound) :-
    next_choice(Variables, Strategy, Rest, X, First),
    (   Rest == [] -> true
    ;   value_from(First, X, Strategy, Value), take_branch(0, Strategy, X, Value, Bound),
        label_values(Rest, Strategy, Bound)
    ).
value_from(First, X, Strategy, Value) :-
    ( next_value(Strategy, X, First, Next) -> ( Value = First ; value_from(Next, X, Strategy, Value) ) ; Value = First ).

%! contracting/1  [X, Y, Z] ins 1..3, X + Y #= Z, all_different([X, Y, Z]), contracting([X, Y, Z])
%  Tries each value of each variable, and removes those for which propagation fails.
contracting(Variables) :-
    labeling_strategy([], Variables, _, _),
    (   member(X, Variables), fd_dom(X, Domain), fdset_member(Value, Domain), \+ X = Value
    ->  X #\= Value, contracting(Variables)
    ;   true
    ).

%! zcompare/3  X #> 4, zcompare(Order, X, 3)
%  The order of two integers is <, = or >, as soon as that is known.
zcompare(Order, A, B) :-
    (   integer(A), integer(B) -> compare(Found, A, B), Order = Found
    ;   nonvar(Order) -> in_order(Order, A, B)
    ;   [A, B] ins inf..sup, Less #<==> A #< B, Same #<==> A #= B, More #<==> A #> B, Less + Same + More #= 1,
        when((nonvar(Order) ; ground(Less-More)), order_by_truth(Order, Less, Same, More))
    ).
in_order(<, A, B) :- A #< B.
in_order(=, A, B) :- A #= B.
in_order(>, A, B) :- A #> B.
order_by_truth(Order, Less, Same, More) :- memberchk(Order-1, [(<)-Less, (=)-Same, (>)-More]).

%! chain/2  [X, Y, Z] ins 1..3, chain([X, Y, Z], #<)
%  Each of the list stands in this relation to the next: #=, #<, #=<, #> or #>=.
chain(List, Relation) :-
    List ins inf..sup, must_be(nonvar, Relation),
    ( memberchk(Relation, [#=, #<, #=<, #>, #>=]) -> true ; domain_error(chain_relation, Relation) ),
    ( List = [First|Rest] -> chain_from(Rest, First, Relation) ; true ).
chain_from([], _, _).
chain_from([Next|Rest], Last, Relation) :- related(Relation, Last, Next), chain_from(Rest, Next, Relation).
related(#=, A, B) :- A #= B.
related(#<, A, B) :- A #< B.
related(#>, A, B) :- A #> B.
related(#=<, A, B) :- A #=< B.
related(#>=, A, B) :- A #>= B.

%! lex_chain/1  [X, Y] ins 0..1, lex_chain([[1, 1], [X, Y]])
%  The lists, all of one length, are in lexicographic order. Neighbours may be equal.
lex_chain(Lists) :- must_be(list, Lists), maplist(all_integers, Lists), lex_ordered(Lists).
all_integers(List) :- List ins inf..sup.
lex_ordered([]).
lex_ordered([List|Lists]) :- ( Lists = [Next|_] -> lex_at_most(List, Next, 1), lex_ordered(Lists) ; true ).
lex_at_most([], [], _).
lex_at_most([A|As], [B|Bs], IsTied) :-
    IsTied #==> A #=< B,
    ( As == [] -> Bs = [] ; StaysTied #<==> IsTied #/\ A #= B, lex_at_most(As, Bs, StaysTied) ).

%! disjoint2/1  X in 0..2, disjoint2([r(0, 2, 0, 2), r(X, 2, 1, 2)])
%  The rectangles, each a term with the arguments X, Width, Y and Height, do not overlap.
disjoint2(Rectangles) :- must_be(list, Rectangles), maplist(rectangle_sides, Rectangles, Sides), no_overlaps(Sides).
rectangle_sides(Rectangle, [X, Width, Y, Height]) :- Rectangle =.. [_, X, Width, Y, Height|_].
no_overlaps([]).
no_overlaps([First|Others]) :- maplist(no_overlap(First), Others), no_overlaps(Others).
no_overlap([X, W, Y, H], [X2, W2, Y2, H2]) :- X + W #=< X2 #\/ X2 + W2 #=< X #\/ Y + H #=< Y2 #\/ Y2 + H2 #=< Y.

%! global_cardinality/3  global_cardinality([X, 1], [1-1, 2-1], [consistency(value)])
%  The same as `global_cardinality/2`. With cost(Cost, Matrix), Cost sums the entry of each variable's row for its key.
global_cardinality(Variables, Pairs, Options) :-
    global_cardinality(Variables, Pairs), must_be(list, Options),
    (   memberchk(cost(Cost, Matrix), Options)
    ->  pairs_keys(Pairs, Keys), maplist(key_cost(Keys), Variables, Matrix, Costs), sum(Costs, #=, Cost)
    ;   true
    ).
key_cost(Keys, X, Row, Cost) :- element(Place, Keys, X), element(Place, Row, Cost).

%! automaton/3  automaton([X, Y], [source(a), sink(c)], [arc(a, 0, b), arc(b, 1, c)])
%  The automaton accepts the list: arcs with these labels lead from a source to a sink.
automaton(Labels, Nodes, Arcs) :-
    must_be(list, Labels), must_be(list, Nodes), must_be(list, Arcs),
    findall(Node, ( member(End, Nodes), arg(1, End, Node) ; member(arc(A, _, B), Arcs), member(Node, [A, B]) ), All),
    sort(All, States),
    findall([I, Label, J], ( member(arc(A, Label, B), Arcs), nth1(I, States, A), nth1(J, States, B) ), Rows),
    findall([I], ( member(source(A), Nodes), nth1(I, States, A) ), Sources),
    findall([I], ( member(sink(A), Nodes), nth1(I, States, A) ), Sinks),
    foldl(transition, Labels, Steps, First, Last),
    tuples_in([[First]], Sources), tuples_in([[Last]], Sinks), tuples_in(Steps, Rows).
transition(Label, [From, Label, To], From, To).

%! transpose/2  transpose([[1, 2], [3, 4]], Columns)
%  The second matrix has the rows of the first as its columns.
transpose(Rows, Columns) :-
    must_be(list, Rows),
    ( Rows = [First|_] -> maplist(same_length(First), Rows), columns_for(First, Rows, Columns) ; Columns = [] ).
columns_for([], _, []).
columns_for([_|Places], Rows, [Column|Columns]) :- heads_and_tails(Rows, Column, Rests), columns_for(Places, Rests, Columns).
heads_and_tails([], [], []).
heads_and_tails([[First|Rest]|Rows], [First|Column], [Rest|Rests]) :- heads_and_tails(Rows, Column, Rests).

% A set is a domain as fd_dom/2 gives it, or {} if it is empty.

%! in_set/2  list_to_fdset([1, 3], Set), X in_set Set
%  The integer is in the set.
in_set(X, Set) :- X in Set.

%! fd_set/2  X in 1..3, fd_set(X, Set)
%  The domain, as a set.
fd_set(X, Set) :- fd_dom(X, Set).

%! empty_fdset/1  empty_fdset(Set)
%  The set has no members.
empty_fdset({}).

%! range_to_fdset/2  range_to_fdset(1..3, Set)
%  The set of a domain's values.
range_to_fdset(Domain, Set) :- set_where(X, X in Domain, Set).
set_where(X, Constraint, Set) :- findall(Own, ( Constraint #<==> 1, fd_dom(X, Own) ), Found), ( Found = [Own] -> Set = Own ; Set = {} ).

%! fdset_to_range/2  list_to_fdset([1, 2], Set), fdset_to_range(Set, Domain)
%  The domain of a set's members.
fdset_to_range(Set, Domain) :- ( Set == {} -> Domain = 1..0 ; Domain = Set ).

%! list_to_fdset/2  list_to_fdset([3, 1, 2], Set)
%  The set of a list's integers.
list_to_fdset(List, Set) :- must_be(list(integer), List), foldl(domain_with, List, {}, Domain), range_to_fdset(Domain, Set).
domain_with(Value, Domain, Domain \/ Value).

%! fdset_to_list/2  range_to_fdset(1..3, Set), fdset_to_list(Set, List)
%  The members of a finite set, in rising order.
fdset_to_list(Set, List) :- findall(X, fdset_member(X, Set), List).

%! fdset_member/2  range_to_fdset(1..3, Set), fdset_member(X, Set)
%  The integer is a member of the set.
fdset_member(X, Set) :- X in Set, indomain(X).

%! fdset_size/2  range_to_fdset(1..3, Set), fdset_size(Set, Size)
%  The number of members, or `sup`.
fdset_size(Set, Size) :- ( Set == {} -> Size = 0 ; findall(Own, ( X in Set, fd_size(X, Own) ), [Size]) ).

%! fdset_union/3  list_to_fdset([1], A), list_to_fdset([2], B), fdset_union(A, B, Set)
%  The members of either set.
fdset_union(A, B, Set) :- range_to_fdset(A \/ B, Set).

%! fdset_intersection/3  list_to_fdset([1, 2], A), list_to_fdset([2], B), fdset_intersection(A, B, Set)
%  The members of both sets.
fdset_intersection(A, B, Set) :- set_where(X, X in A #/\ X in B, Set).

%! fdset_subtract/3  list_to_fdset([1, 2], A), list_to_fdset([2], B), fdset_subtract(A, B, Set)
%  The members of the first set that the second lacks.
fdset_subtract(A, B, Set) :- set_where(X, X in A #/\ #\ X in B, Set).

%! fdset_complement/2  list_to_fdset([1], A), fdset_complement(A, Set)
%  The integers that the set lacks.
fdset_complement(A, Set) :- set_where(X, #\ X in A, Set).

%! domain/3  domain([X, Y], 1, 3)
%  SICStus Prolog's name for `Variables ins Low..High`.
domain(Variables, Low, High) :- Variables ins Low..High.

%! count/4  count(2, [X, 1, 2], #=, 2)
%  From SICStus Prolog: the number of times that the value is in the list stands in this relation to the count.
count(Value, List, Relation, Count) :- must_be(list, List), maplist(truth_of_equal(Value), List, Truths), sum(Truths, Relation, Count).
truth_of_equal(Value, X, Truth) :- Truth #<==> X #= Value.

%! minimum/2  minimum(Least, [3, 1, 2])
%  From SICStus Prolog: the least of the list.
minimum(Least, List) :- List ins inf..sup, List = [First|Rest], foldl(applied(min), Rest, First, All), Least #= All.

%! maximum/2  maximum(Greatest, [3, 1, 2])
%  From SICStus Prolog: the greatest of the list.
maximum(Greatest, List) :- List ins inf..sup, List = [First|Rest], foldl(applied(max), Rest, First, All), Greatest #= All.
applied(Function, Right, Left, Term) :- Term =.. [Function, Left, Right].

%! minimize(0,?)  X in 1..3, minimize(indomain(X), X)
%  From SICStus Prolog: the solution of the goal with the least cost.
minimize(Goal, Cost) :- first_cost(Goal, Cost, sup, First), lower_cost(Goal, Cost, First, Least), Cost #= Least, once(Goal).
first_cost(Goal, Cost, Most, Found) :- findall(Own, ( Own #= Cost, Own in inf..Most, once(Goal), must_be(integer, Own) ), [Found]).
lower_cost(Goal, Cost, Known, Least) :-
    Most is Known - 1, ( first_cost(Goal, Cost, Most, Lower) -> lower_cost(Goal, Cost, Lower, Least) ; Least = Known ).

%! maximize(0,?)  X in 1..3, maximize(indomain(X), X)
%  From SICStus Prolog: the solution of the goal with the greatest gain.
maximize(Goal, Gain) :- minimize(Goal, -Gain).
