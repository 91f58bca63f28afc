%! must_be/2  must_be(positive_integer, 3)
%  Throws an error unless the term is of a type such as integer, nonneg, atom, list, list(Type) or oneof(List).
must_be(Type, Term) :- is_of_type(Type, Term), !.
must_be(var, Term) :- !, throw(error(uninstantiation_error(Term), _)).
must_be(list(Type), List) :- !, must_be(list, List), forall(member(Item, List), must_be(Type, Item)).
must_be(chars, List) :- is_list(List), !, must_be(list(char), List).
must_be(codes, List) :- is_list(List), !, must_be(list(code), List).
must_be(Type, Term) :-
    (   ( var(Term) ; Type == ground ; Type == list, is_of_type(list_or_partial_list, Term) )
    ->  instantiation_error(Term)
    ;   type_error(Type, Term)
    ).

unbound_or(Type, Term) :- ( var(Term) -> true ; must_be(Type, Term) ).

%! is_of_type/2  is_of_type(list(integer), [1, 2])
%  The term is of a type that must_be/2 knows.
is_of_type(Type, _) :- var(Type), !, instantiation_error(Type).
is_of_type(list, X) :- !, is_list(X).
is_of_type(integer, X) :- !, integer(X).
is_of_type(nonneg, X) :- !, integer(X), X >= 0.
is_of_type(positive_integer, X) :- !, integer(X), X > 0.
is_of_type(negative_integer, X) :- !, integer(X), X < 0.
is_of_type(number, X) :- !, number(X).
is_of_type(float, X) :- !, float(X).
is_of_type(atom, X) :- !, atom(X).
is_of_type(atomic, X) :- !, atomic(X).
is_of_type(string, X) :- !, string(X).
is_of_type(callable, X) :- !, callable(X).
is_of_type(compound, X) :- !, compound(X).
is_of_type(var, X) :- !, var(X).
is_of_type(nonvar, X) :- !, nonvar(X).
is_of_type(ground, X) :- !, ground(X).
is_of_type(char, X) :- !, atom(X), atom_length(X, 1).
is_of_type(code, X) :- !, is_of_type(between(0, 0x10ffff), X).
is_of_type(chars, X) :- !, is_of_type(list(char), X).
is_of_type(codes, X) :- !, is_of_type(list(code), X).
is_of_type(text, X) :- !, once(( atom(X) ; string(X) ; is_of_type(chars, X) ; is_of_type(codes, X) )).
is_of_type(proper_list, X) :- !, is_list(X).
is_of_type(any, _) :- !.
is_of_type(boolean, X) :- !, ( X == true -> true ; X == false ).
is_of_type(pair, X) :- !, nonvar(X), X = _-_.
is_of_type(oneof(Choices), X) :- !, nonvar(X), \+ \+ memberchk(X, Choices).
is_of_type(between(Low, High), X) :-
    !, ( integer(Low), integer(High) -> integer(X) ; number(X) ), Low =< X, X =< High.
is_of_type(list(Type), X) :- !, is_list(X), forall(member(Item, X), is_of_type(Type, Item)).
is_of_type(list_or_partial_list, X) :- !, ( var(X) -> true ; X = [_|Rest] -> is_of_type(list_or_partial_list, Rest) ; X == [] ).
is_of_type(Type, _) :- existence_error(type, Type).

%! assertion(0)  assertion(1 < 2)
%  Throws an error if the goal fails. Nothing is bound.
assertion(Goal) :- ( \+ call(Goal) -> throw(error(assertion_error(fail, Goal), _)) ; true ).

%! instantiation_error/1  catch(instantiation_error(_), error(Kind, _), true)
%  Throws the error that says that something is not bound enough.
instantiation_error(_) :- throw(error(instantiation_error, _)).

%! type_error/2  catch(type_error(integer, a), error(Kind, _), true)
%  Throws the error that says that a term is not of a type.
type_error(Type, Term) :- throw(error(type_error(Type, Term), _)).

%! domain_error/2  catch(domain_error(weekday, may), error(Kind, _), true)
%  Throws the error that says that a term is of the right type, but no allowed value.
domain_error(Domain, Term) :- throw(error(domain_error(Domain, Term), _)).

%! existence_error/2  catch(existence_error(room, 13), error(Kind, _), true)
%  Throws the error that says that something does not exist.
existence_error(Kind, Term) :- throw(error(existence_error(Kind, Term), _)).

%! permission_error/3  catch(permission_error(open, door, 13), error(Kind, _), true)
%  Throws the error that says that an action is not allowed on something.
permission_error(Action, Kind, Term) :- throw(error(permission_error(Action, Kind, Term), _)).

%! resource_error/1  catch(resource_error(paper), error(Kind, _), true)
%  Throws the error that says that something has run out.
resource_error(Resource) :- throw(error(resource_error(Resource), _)).

%! uninstantiation_error/1  catch(uninstantiation_error(a), error(Kind, _), true)
%  Throws the error that says that a term should be unbound.
uninstantiation_error(Term) :- throw(error(uninstantiation_error(Term), _)).

%! representation_error/1  catch(representation_error(max_arity), error(Kind, _), true)
%  Throws the error that says that a value lies beyond a limit.
representation_error(Limit) :- throw(error(representation_error(Limit), _)).

%! syntax_error/1  catch(syntax_error(digit_expected), error(Kind, _), true)
%  Throws the error that says that a text cannot be read.
syntax_error(Cause) :- throw(error(syntax_error(Cause), _)).
