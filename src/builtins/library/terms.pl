%! arg/3  arg(2, date(2, may), Month)
%  The term has this argument at this place, counting from 1.
arg(Place, Term, Argument) :-
    (   var(Place), compound(Term) -> functor(Term, _, Arity), between(1, Arity, Place) ; true ),
    argument_at(Place, Term, Argument).

%! compound_name_arguments/3  compound_name_arguments(Term, date, [2, may])
%  The compound term has this name and these arguments.
compound_name_arguments(Term, Name, Arguments) :- unbound_or(compound, Term), Term =.. [Name|Arguments].

%! compound_name_arity/3  compound_name_arity(date(2, may), Name, Arity)
%  The compound term has this name and this number of arguments.
compound_name_arity(Term, Name, Arity) :- unbound_or(compound, Term), functor(Term, Name, Arity).

%! numbervars/1  numbervars(f(X, Y))
%  Is numbervars/3, from 0.
numbervars(Term) :- numbervars(Term, 0, _).

%! subsumes/2  subsumes(f(X), f(a))
%  The second term is an instance of the first, which is unified with it.
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

%! sub_term/2  sub_term(Part, f(a, g(b)))
%  The first term is the second, or stands inside it.
sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), arg(_, Term, Argument), sub_term(Part, Argument).

%! copy_term_nat/2  copy_term_nat(f(X), Copy)
%  Is copy_term/2, without the goals that wait on the term.
copy_term_nat(Term, Copy) :- copy_term(Term, Copy, _).

%! term_variables/3  term_variables(f(X, Y), Variables, Rest)
%  Is term_variables/2, with the third argument as the rest of the list.
term_variables(Term, Variables, Rest) :- term_variables(Term, Found), append(Found, Rest, Variables).

%! contains_term/2  contains_term(a, f(a))
%  The first term unifies with the second, or with a part of it.
contains_term(Part, Term) :- sub_term(Part, Term), !.

%! contains_var/2  contains_var(X, f(X))
%  The first term is identical to the second, or to a part of it.
contains_var(Part, Term) :- sub_term(Other, Term), Other == Part, !.

%! free_of_var/2  free_of_var(X, f(Y))
%  The opposite of contains_var/2.
free_of_var(Part, Term) :- \+ contains_var(Part, Term).

%! mapargs(2,?,?)  mapargs(succ, f(1, 2), Term)
%  The terms have the same name, and the goal relates their arguments.
mapargs(Goal, Old, New) :-
    ( var(Old) -> compound_name_arity(New, Name, Arity), functor(Old, Name, Arity) ; true ),
    Old =.. [Name|Olds], same_length(Olds, News), New =.. [Name|News], maplist(Goal, Olds, News).

%! free_of_term/2  free_of_term(b, f(a))
%  The opposite of contains_term/2.
free_of_term(Part, Term) :- \+ contains_term(Part, Term).

%! occurrences_of_term/3  occurrences_of_term(a, f(a, g(a)), N)
%  Counts the parts of the second term that unify with the first.
occurrences_of_term(Part, Term, Count) :- aggregate_all(count, sub_term(Part, Term), Count).

%! occurrences_of_var/3  occurrences_of_var(X, f(X, Y), N)
%  Counts the parts of the second term that are identical to the first.
occurrences_of_var(Part, Term, Count) :- aggregate_all(count, (sub_term(Other, Term), Other == Part), Count).

%! same_functor/2  same_functor(f(a), Term)
%  The terms have the same name and number of arguments.
same_functor(A, B) :- ( nonvar(A) -> functor(A, Name, Arity), functor(B, Name, Arity) ; functor(B, Name, Arity), functor(A, Name, Arity) ).

%! mapsubterms(2,?,?)  mapsubterms([tea, jam]>>true, f(tea, [tea]), Term)
%  Replaces each outermost part of a term for which the goal gives something.
mapsubterms(Goal, Old, New) :-
    (   var(Old) -> New = Old
    ;   call(Goal, Old, Given) -> New = Given
    ;   compound(Old) -> mapargs(mapsubterms(Goal), Old, New)
    ;   New = Old
    ).

%! foldsubterms(3,?,?,?)  foldsubterms([X, A, B]>>(integer(X), B is A + X), f(1, g(2)), 0, Sum)
%  Is foldl/4, along the outermost parts of a term for which the goal holds.
foldsubterms(Goal, Term, Start, End) :-
    (   var(Term) -> End = Start
    ;   call(Goal, Term, Start, Given) -> End = Given
    ;   Term =.. [_|Arguments], foldl(foldsubterms(Goal), Arguments, Start, End)
    ).

%! sub_var/2  sub_var(X, f(X))
%  The same as contains_var/2.
sub_var(Part, Term) :- contains_var(Part, Term).

%! comma_list/2  comma_list((a, b, c), Goals)
%  The term is the conjunction of the items of the list.
comma_list(Conjunction, Items) :-
    ( var(Conjunction), is_list(Items) -> Items \== [], conjunction_of(Items, Conjunction) ; conjuncts_of(Conjunction, Items, []) ).
conjuncts_of(Term) --> ( { nonvar(Term), Term = (A, B) } -> conjuncts_of(A), conjuncts_of(B) ; [Term] ).

%! term_hash/2  term_hash(f(a), Hash)
%  Gives a number of 24 bits that depends only on the term, or nothing if that has a variable.
term_hash(Term, Hash) :- ( ground(Term) -> format(codes(Codes), "~k", [Term]), foldl(mix_hash, Codes, 0, Hash) ; true ).
mix_hash(Code, Old, New) :- New is (Old + Code) * 1000003 mod 16777213.

%! dcg_translate_rule/2  dcg_translate_rule((greeting --> [hello], name), Clause)
%  Gives the clause that a grammar rule stands for.
dcg_translate_rule((Head --> Body), Clause) :- expand_term((Head --> Body), Clause).
