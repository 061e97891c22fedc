cimport cython

from izcore.engine.types cimport Atom, View, f64, i32, i64

# `array.at[i]` is item i, unchecked. `at` moves when the array grows.

@cython.final
cdef class IntArray:
    cdef i64* at
    cdef i32 size, capacity
    cdef i32 reserve(self, Py_ssize_t capacity) except -1
    cdef i32 resize(self, Py_ssize_t size, i64 fill) except -1
    # Order the items, which are indexes, by keys[item]. Stable, and quick if nearly in order.
    cdef i32 sort_by(self, i64* keys) except -1

    cdef inline i32 push(self, i64 item) except -1:
        if self.size == self.capacity:
            self.reserve(2 * <i64>self.size + 4)
        self.at[self.size] = item
        self.size += 1
        return 0

    cdef inline i64 pop(self) noexcept:
        self.size -= 1
        return self.at[self.size]


@cython.final
cdef class FloatArray:
    cdef f64* at
    cdef i32 size


@cython.final
cdef class ViewArray:
    cdef View* at
    cdef i32 size, capacity
    cdef i32 push(self, View item) except -1


@cython.final
cdef class AtomArray:
    cdef Atom* at
    cdef i32 size, capacity
    cdef i32 reserve(self, Py_ssize_t capacity) except -1

    cdef inline i32 push(self, Atom item) except -1:
        if self.size == self.capacity:
            self.reserve(2 * <i64>self.size + 4)
        self.at[self.size] = item
        self.size += 1
        return 0


cdef IntArray filled(Py_ssize_t size, i64 fill)
cdef IntArray counting(Py_ssize_t size)
cdef IntArray ints_of(object values)
cdef FloatArray floats(Py_ssize_t size, f64 fill)
