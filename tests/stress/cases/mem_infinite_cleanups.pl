% Memory runs out with a cleanup pending at every level.
%% memory: 64M

test(_) :- outcome(descend, error(resource_error(_))), still_works.

descend :- call_cleanup(descend, true).
