"""A host in Python, through ctypes: roles.py PATH/TO/libmgu.so"""
from __future__ import annotations

import ctypes
import sys
from collections.abc import Iterator
from ctypes import c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p

OK, ANSWER, DONE = 0, 1, 2
PREDICATE = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p, c_void_p)
RULES = """
role(ann, admin).
role(User, oncall) :- on_duty(User).
role(_, guest).
"""


def load(path: str) -> ctypes.CDLL:
    """Without these types ctypes would cut a pointer down to an int."""
    mgu = ctypes.CDLL(path)

    def declare(name: str, result: type, *parameters: type) -> None:
        function = getattr(mgu, name)
        function.restype, function.argtypes = result, parameters

    declare("mgu_engine_new", c_void_p, c_void_p)
    declare("mgu_engine_free", c_int, c_void_p)
    declare("mgu_error_message", c_char_p, c_void_p)
    declare("mgu_set_limits", c_int, c_void_p, c_uint64, c_double)
    declare("mgu_consult_text", c_int, c_void_p, c_char_p, c_char_p)
    declare("mgu_define", c_int, c_void_p, c_char_p, PREDICATE, c_void_p, c_void_p)
    declare("mgu_unify_atom", c_int, c_void_p, c_size_t, c_char_p)
    declare("mgu_query_new", c_void_p, c_void_p, c_char_p)
    declare("mgu_query_free", c_int, c_void_p)
    declare("mgu_bind_atom", c_int, c_void_p, c_size_t, c_char_p)
    declare("mgu_next", c_int, c_void_p)
    declare("mgu_result", c_void_p, c_void_p, c_size_t)
    declare("mgu_term_name", c_char_p, c_void_p)
    return mgu


class PrologError(Exception):
    pass


class Engine:
    def __init__(self, mgu: ctypes.CDLL) -> None:
        self.mgu = mgu
        self.callbacks: list[object] = []  # ctypes frees a callback that nothing refers to
        self.handle = mgu.mgu_engine_new(None)
        if self.handle is None:
            raise MemoryError
        self.check(mgu.mgu_set_limits(self.handle, 1_000_000, 0) == OK)

    def close(self) -> None:
        self.mgu.mgu_engine_free(self.handle)
        self.handle = None

    def check(self, has_worked: bool) -> None:
        if not has_worked:
            raise PrologError((self.mgu.mgu_error_message(self.handle) or b"closed").decode())

    def consult(self, text: str, name: str) -> None:
        self.check(self.mgu.mgu_consult_text(self.handle, text.encode(), name.encode()) == OK)

    def define_fact(self, name: str, value: str) -> None:
        """Defines name/1 as a Python function."""
        def function(_engine: int, call: int, _data: int) -> int:
            return int(self.mgu.mgu_unify_atom(call, 0, value.encode()))

        callback = PREDICATE(function)
        self.callbacks.append(callback)
        declaration = f"{name}(-)".encode()
        self.check(self.mgu.mgu_define(self.handle, declaration, callback, None, None) == OK)

    def atoms(self, goal: str, *parameters: str) -> Iterator[str]:
        """The first result of each answer."""
        query = self.mgu.mgu_query_new(self.handle, goal.encode())
        self.check(query is not None)
        try:
            for n, parameter in enumerate(parameters, 1):
                self.check(self.mgu.mgu_bind_atom(query, n, parameter.encode()) == OK)
            while (status := self.mgu.mgu_next(query)) == ANSWER:
                result = self.mgu.mgu_result(query, 0)
                self.check(result is not None)
                yield self.mgu.mgu_term_name(result).decode()
            self.check(status == DONE)
        finally:
            self.mgu.mgu_query_free(query)


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    engine = Engine(load(sys.argv[1]))
    engine.define_fact("on_duty", "ann")
    engine.consult(RULES, "rules")
    roles = {user: list(engine.atoms("role(_1, Role)", user)) for user in ("ann", "bob")}
    print(roles)
    engine.close()
    return 0 if roles == {"ann": ["admin", "oncall", "guest"], "bob": ["guest"]} else 1


if __name__ == "__main__":
    sys.exit(main())
