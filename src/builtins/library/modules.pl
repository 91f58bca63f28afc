% What modules leave to run time. A row whose argument has the role `:` gets `Module:Argument` from any module but user.

%! :(?,0)  lists:append([a], [b], L)
%  Calls the goal in that module. After the name of a library, it is the library's own, even if you have defined it too.
Module:Goal :- call_in(Module, Goal, []).

%! :(?,1,?)  call(lists:reverse([a, b]), L)
%  The same for a closure, with one more argument.
:(Module, Closure, A) :- call_in(Module, Closure, [A]).

%! :(?,2,?,?)  call(lists:append([a]), [b], L)
%  The same, with two.
:(Module, Closure, A, B) :- call_in(Module, Closure, [A, B]).

%! :(?,3,?,?,?)  call(lists:append, [a], [b], L)
%  The same, with three.
:(Module, Closure, A, B, C) :- call_in(Module, Closure, [A, B, C]).

%! :(?,4,?,?,?,?)  call(lists:nth1, 1, [a], X, L)
%  The same, with four.
:(Module, Closure, A, B, C, D) :- call_in(Module, Closure, [A, B, C, D]).

%! :(?,5,?,?,?,?,?)  call(user:call, nth1, 1, [a], X, L)
%  The same, with five.
:(Module, Closure, A, B, C, D, E) :- call_in(Module, Closure, [A, B, C, D, E]).
call_in(Module, Closure, Extra) :- resolved_goal(Module:Closure, Extra, Goal), call(Goal).

%! strip_module(:,?,?)  strip_module(lists:append, Module, Plain)
%  Parts a term into the innermost module before it, or else the caller's, and the rest.
strip_module(Term, Module, Plain) :- innermost(Term, user, Inner, Rest), Module = Inner, Plain = Rest.
innermost(Term, Outer, Module, Plain) :-
    ( nonvar(Term), Term = Inner:Rest, atom(Inner) -> innermost(Rest, Inner, Module, Plain) ; Module = Outer, Plain = Term ).

% The same, where a variable may stand for the module.
in_module(Term, Module, Plain) :-
    innermost(Term, user, Inner, Rest), ( nonvar(Rest), Rest = Any:Own, var(Any) -> Module = Any, Plain = Own ; Module = Inner, Plain = Rest ).

%! context_module(:)  context_module(Module)
%  The module in which this goal stands.
context_module(Qualified) :- innermost(Qualified, user, Module, Module).

%! current_module/1  current_module(user)
%  It is `user`, or a module that has been loaded.
current_module(Module) :- module_property(Module, exports(_)).

%! module_property/2  module_property(user, exports(List))
%  The module `exports(List)`, or is of `class(user)`.
module_property(Module, Property) :-
    module_exports(All), member(Module-Exports, All), member(Property, [class(user), exports(Exports)]).

%! module/2  module(family, [])
%  As a file's first directive, makes it a module that exports the listed predicates and operators.
module(_, Exports) :- forall(listed(Exports, op(Priority, Type, Name)), op(Priority, Type, Name)).

%! use_module(:)  use_module(library(lists))
%  Loads a module, unless it is loaded and unchanged, and imports all that it exports.
use_module(Files) :- load_each(once, Files, except([])).

%! use_module(:,?)  use_module(library(lists), [append/3])
%  The same, but imports what is listed, or all `except(List)`. An item may be `Name/Arity as NewName`.
use_module(Files, Imports) :- load_each(once, Files, Imports).

%! reexport(:)  reexport([])
%  Is use_module/1, and exports what it imports.
reexport(Files) :- load_each(reexport, Files, except([])).

%! reexport(:,?)  reexport([], [])
%  Is use_module/2, and exports what it imports.
reexport(Files, Imports) :- load_each(reexport, Files, Imports).

%! export(:)  export([])
%  Adds `Name/Arity` to what the module exports.
export(Indicator) :- declare_in_module(export, Indicator).

%! import(:)  import([])
%  Imports `Module:Name/Arity`.
import(Indicator) :- declare_in_module(import, Indicator).

%! meta_predicate(:)  meta_predicate(twice(0))
%  Each argument that is marked with a digit, `:`, `^` or `//` gets the module of its caller before it.
meta_predicate(Heads) :- declare_in_module(meta_predicate, Heads).
declare_in_module(Name, Given) :-
    ( Name == import, Given = _:_/_ -> Module = user, Plain = Given ; Name == import, Given = Module:Plain -> true ; innermost(Given, user, Module, Plain) ),
    Directive =.. [Name, Plain], ( Plain == [] -> true ; load_file(Module:Directive) ).

load_each(How, Files, Imports) :-
    ( nonvar(Imports), Imports = except(Listed) -> must_be(list, Listed) ; must_be(list, Imports) ),
    forall(( listed(Files, One), innermost(One, user, Module, File) ), load_one(File, load(How, Module:File, Imports))).
load_one(library(Name), Request) :- !,
    load_library(Name), ( Request = load(_, user:_, except([])) -> true ; load_file(Request) ).
load_one(_, Request) :- load_file(Request).

% A library is all there, or else the session is told of it, so that what is lacking is not taken for false.
load_library(Name) :-
    format(atom(Path), "~w", [Name]),
    ( lacking_exports(Path, Count) -> true ; existence_error(library, Name) ),
    ( Count > 0 -> load_file(library(Name)) ; true ),
    ( memberchk(Name, [clpb, clpr, clpq, chr]) -> existence_error(library, Name) ; true ).

% What may follow `as` in a declaration: that which holds of every such predicate here.
check_properties(Kind, Indicators) :-
    (   sub_term(Part, Indicators), nonvar(Part), Part = as(_, Properties), listed(Properties, Property),
        \+ memberchk(Kind-Property, [(table)-variant, (table)-subsumptive, (table)-shared, (table)-private,
                                     (dynamic)-incremental, (dynamic)-shared, (dynamic)-private, (dynamic)-local])
    ->  atom_concat(Kind, '_option', Domain), domain_error(Domain, Property)
    ;   true
    ).
