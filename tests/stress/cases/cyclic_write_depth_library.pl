% A term that is cyclic on the left, written to a depth, ends however great the depth is.
%% memory: 64M

test(_) :-
    T = T + 1,
    open('out.pl', write, Out),
    write_term(Out, -T, [max_depth(5)]),
    exhausts(write_term(Out, T, [max_depth(2000000000)])),
    close(Out).
