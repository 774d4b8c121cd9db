% An integer doubles in length until it is refused.
%% memory: 64M

test(_) :- outcome(square(3), error(resource_error(_))), still_works.

square(X) :- Y is X * X, square(Y).
