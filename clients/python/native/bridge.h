/* What every file of the extension uses: Python's stable ABI, and the functions of the package that it calls.
 *
 * Python's Py_RETURN_NONE is not used, because newer headers expand it to code that is wrong on Python 3.10. */
#ifndef CLIENTS_PYTHON_NATIVE_BRIDGE_H
#define CLIENTS_PYTHON_NATIVE_BRIDGE_H

#define PY_SSIZE_T_CLEAN
#define Py_LIMITED_API 0x030A0000
#include <Python.h>
#include <gabbro/gabbro.h>

/* A method that takes its arguments as an array, or a slot's function, as the type that Python's tables hold. */
#define AS_METHOD(function) ((PyCFunction)(void (*)(void))(function))
#define AS_SLOT(function) (__extension__(void *)(function))

#define NATIVE_TYPE_FLAGS (Py_TPFLAGS_DEFAULT | Py_TPFLAGS_DISALLOW_INSTANTIATION)

typedef struct python_functions {
    PyObject *make_error;
    PyObject *encode;
    PyObject *decode_time;
    PyObject *make_node;
    PyObject *make_edge;
    PyObject *make_path;

    /* What the commonest times are worked out from, with no call of the package. */
    PyObject *utc_epoch;
    PyObject *epoch_date;
    PyObject *millisecond;
} python_functions;

extern python_functions python;

bool bridge_load(void); /* false, with an exception set, if it fails; and so for every `bool` in the extension */

/* These set the exception for a status, and return NULL. The first two take this thread's latest message. */
PyObject *raise_status(gb_status status);
PyObject *raise_query_status(gb_status status);
PyObject *raise_message(gb_status status, const char *message);

static inline PyObject *none_or_raise(gb_status status) {
    return status == GB_OK ? Py_NewRef(Py_None) : raise_status(status);
}

/* A message of the library's, which may quote bytes that are not UTF-8. */
PyObject *message_to_python(const char *message);

/* Appends to a list, and takes over the reference to `item`, which is NULL if making it failed. */
bool append_new(PyObject *list, PyObject *item);

bool type_add(PyObject *module, PyType_Spec *spec, PyTypeObject **type);
void free_object(PyObject *self); /* the end of every deallocator */

#endif
