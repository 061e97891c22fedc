cimport cython

from izcore.engine.types cimport i32
from izcore.search.plugin cimport Plugin


# Calls a function with those of a hook's arguments that it asked for.
@cython.final
cdef class Caller:
    cdef object function, receiver  # a bound method is taken apart, which saves a call
    cdef i32 count
    cdef i32 picks[8]
    cdef i32 wanted  # a bit for each of the hook's arguments

    cdef object call(self, object a, object b, object c, object d, object e, object f)


# One hook of a Python plugin.
@cython.final
cdef class PythonHook(Plugin):
    cdef Caller caller


@cython.final
cdef class PythonSelector(Plugin):
    cdef Caller on_init, on_next, on_end


cdef object call_from_python(list plugins, i32 hook, tuple arguments)
