#include "clients/python/native/bridge.h"

python_functions python;

static bool load_object(PyObject **object, const char *module_name, const char *name) {
    PyObject *const module = PyImport_ImportModule(module_name);
    *object = module ? PyObject_GetAttrString(module, name) : NULL;
    Py_XDECREF(module);
    return *object != NULL;
}

bool bridge_load(void) {
    return load_object(&python.make_error, "gabbro._errors", "make_error") &&
           load_object(&python.encode, "gabbro._parameters", "encode") &&
           load_object(&python.decode_time, "gabbro._times", "decode_time") &&
           load_object(&python.make_node, "gabbro._entities", "Node") &&
           load_object(&python.make_edge, "gabbro._entities", "Edge") &&
           load_object(&python.make_path, "gabbro._entities", "make_path") &&
           load_object(&python.utc_epoch, "gabbro._times", "UTC_EPOCH") &&
           load_object(&python.epoch_date, "gabbro._times", "EPOCH_DATE") &&
           load_object(&python.millisecond, "gabbro._times", "MILLISECOND");
}

PyObject *message_to_python(const char *message) {
    return PyUnicode_DecodeUTF8(message, (Py_ssize_t)strlen(message), "replace");
}

static PyObject *raise_failure(gb_status status, const char *message, const char *type, const char *detail) {
    PyObject *const error =
        PyObject_CallFunction(python.make_error, "iNss", (int)status, message_to_python(message), type, detail);
    if (error)
        PyErr_SetObject((PyObject *)Py_TYPE(error), error);
    Py_XDECREF(error);
    return NULL;
}

PyObject *raise_message(gb_status status, const char *message) { return raise_failure(status, message, "", ""); }
PyObject *raise_status(gb_status status) { return raise_message(status, gb_status_message(status)); }

PyObject *raise_query_status(gb_status status) {
    const gb_query_failure *const failure = gb_query_error(status);
    return raise_failure(status, gb_status_message(status), failure->type, failure->detail);
}

bool append_new(PyObject *list, PyObject *item) {
    const bool is_added = item && PyList_Append(list, item) == 0;
    Py_XDECREF(item);
    return is_added;
}

void free_object(PyObject *self) {
    PyTypeObject *const type = Py_TYPE(self);
    PyObject_Free(self);
    Py_DECREF(type);
}

bool type_add(PyObject *module, PyType_Spec *spec, PyTypeObject **type) {
    *type = (PyTypeObject *)PyType_FromSpec(spec);
    return *type && PyModule_AddType(module, *type) == 0;
}
