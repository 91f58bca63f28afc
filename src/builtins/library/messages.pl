%! print_message/2  print_message(silent, hello)
%  Writes an error term in words, or format(Text, Arguments), or any other term, to user_error, unless its kind is silent.
print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    (   Kind == silent -> true
    ;   Kind = debug(Topic), \+ debugging(Topic) -> true
    ;   message_label(Kind, Label),
        (   subsumes_term(error(_, _), Message) -> show_error(Label-Message)
        ;   subsumes_term(format(_, _), Message)
        ->  Message = format(Format, Arguments), format(string(Text), Format, Arguments),
            format(user_error, "~w~w~n", [Label, Text])
        ;   ( atom(Message) ; string(Message) ) -> format(user_error, "~w~w~n", [Label, Message])
        ;   format(user_error, "~w~q~n", [Label, Message])
        )
    ).

message_label(error, 'error: ') :- !.
message_label(warning, 'warning: ') :- !.
message_label(help, '') :- !.
message_label(_, '% ').

%! debug/1  debug(parser)
%  Makes debug/3 print the messages of this topic.
debug(Topic) :- recall(debug, topics, [], Topics), remember(debug, topics, [Topic|Topics]).

%! nodebug/1  nodebug(parser)
%  Stops the messages of this topic.
nodebug(Topic) :- recall(debug, topics, [], Topics), delete(Topics, Topic, Rest), remember(debug, topics, Rest).

%! debugging/1  debug(parser), debugging(parser)
%  The messages of this topic are printed.
debugging(Topic) :- recall(debug, topics, [], Topics), memberchk(Topic, Topics).

%! debug/3  debug(parser, "read ~w", [a])
%  Writes a message as format/2 does, to user_error, if debug/1 has named its topic.
debug(Topic, Format, Arguments) :- print_message(debug(Topic), format(Format, Arguments)).
