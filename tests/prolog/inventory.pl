% Writes src/builtins/swi-prolog.txt, from what the SWI-Prolog that runs it has.
:- use_module(library(prolog_xref)).

inventory :-
    findall(Name/Arity, ( predicate_property(system:Head, defined), functor(Head, Name, Arity) ), System),
    findall(Name/Arity, '$in_library'(Name, Arity, _), Autoloaded),
    append(System, Autoloaded, Both), public_indicators(Both, Always),
    format("% The predicates that SWI-Prolog 9 always has, and then what else each of its libraries exports.~n"),
    format("% UPDATE_RECORDED=1 cargo test --test prolog inventory -- --ignored writes this file.~n~n"),
    foldl(write_filled, Always, 0, _),
    format("~n~n% libraries~n"),
    setof(Library, library_name(Library), Libraries),
    forall(member(Library, Libraries), write_library(Library, Always)).

public_indicators(Indicators, Sorted) :- include(is_public, Indicators, Public), sort(Public, Sorted).
is_public(Name/_) :- \+ sub_atom(Name, 0, _, _, $), \+ sub_atom(Name, _, _, _, ' ').

write_filled(Name/Arity, Before, After) :-
    format(atom(Text), "~w/~w", [Name, Arity]), atom_length(Text, Length),
    (   Before =:= 0 -> After = Length
    ;   Before + Length < 118 -> write(' '), After is Before + Length + 1
    ;   nl, After = Length
    ),
    write(Text).

% The folders that library(Name) is looked for in, and those directly inside them.
library_name(Name) :-
    absolute_file_name(library(.), Folder, [file_type(directory), solutions(all)]),
    current_prolog_flag(home, Home), sub_atom(Folder, 0, _, _, Home),
    member(Pattern, ['/*.pl', '/*/*.pl']), atom_concat(Folder, Pattern, Files), expand_file_name(Files, Paths),
    member(Path, Paths), atom_concat(Folder, Rest, Path), atom_concat(/, File, Rest), file_name_extension(Name, pl, File),
    \+ file_base_name(Name, 'INDEX').

write_library(Library, Always) :-
    ( catch(xref_public_list(library(Library), -, [exports(Exports), silent(true)]), _, fail) -> true ; Exports = [] ),
    convlist(exported, Exports, Indicators), public_indicators(Indicators, Public), ord_subtract(Public, Always, Others),
    format("~w:", [Library]), forall(member(Name/Arity, Others), format(" ~w/~w", [Name, Arity])), nl.

exported(Name/Arity, Name/Arity).
exported(Name//Shown, Name/Arity) :- Arity is Shown + 2.
