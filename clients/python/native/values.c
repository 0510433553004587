/* Recursion follows nested values. The query engine limits the depth of its own, and MAX_DEPTH that of Python's. */
#include "clients/python/native/values.h"

enum { MAX_DEPTH = GB_MAX_QUERY_DEPTH };

/* ---- To Python ---- */

static PyObject *list_to_python(const gb_result *result, gb_value items) {
    PyObject *list = PyList_New(items.length);
    for (uint32_t i = 0; list && i < items.length; i++) {
        PyObject *const item = value_to_python(result, items.items[i]);
        if (!item || PyList_SetItem(list, i, item) != 0)
            Py_CLEAR(list);
    }
    return list;
}

static PyObject *map_to_python(const gb_result *result, gb_value pairs) {
    PyObject *map = PyDict_New();
    for (size_t i = 0; map && i < pairs.length; i++) {
        PyObject *const key = value_to_python(result, pairs.items[2 * i]);
        PyObject *const item = key ? value_to_python(result, pairs.items[2 * i + 1]) : NULL;
        if (!item || PyDict_SetItem(map, key, item) != 0)
            Py_CLEAR(map);
        Py_XDECREF(key);
        Py_XDECREF(item);
    }
    return map;
}

/* The milliseconds of the years 1 to 9999, which are those that Python's own classes hold. */
#define MIN_PYTHON_MS INT64_C(-62135596800000)
#define MAX_PYTHON_MS INT64_C(253402300799999)

static PyObject *after_epoch(PyObject *epoch, int64_t time_ms) {
    PyObject *const count = PyLong_FromLongLong(time_ms);
    PyObject *const elapsed = count ? PyNumber_Multiply(python.millisecond, count) : NULL;
    PyObject *const time = elapsed ? PyNumber_Add(epoch, elapsed) : NULL;
    Py_XDECREF(count);
    Py_XDECREF(elapsed);
    return time;
}

static PyObject *time_to_python(gb_value value) {
    const bool is_integer = value.type == GB_DATE || value.type == GB_TIMESTAMP;
    if (is_integer && value.integer >= MIN_PYTHON_MS && value.integer <= MAX_PYTHON_MS)
        return after_epoch(value.type == GB_DATE ? python.epoch_date : python.utc_epoch, value.integer);
    const gb_temporal time = is_integer ? (gb_temporal){.seconds = value.integer} : *value.temporal;
    return PyObject_CallFunction(python.decode_time, "iLLLiiz", (int)value.type, (long long)time.months,
                                 (long long)time.days, (long long)time.seconds, time.nanoseconds,
                                 time.offset_seconds, time.zone);
}

static PyObject *node_id_to_python(const gb_result *result, gb_node node) {
    return value_to_python(result, gb_result_id(result, (gb_value){.type = GB_NODE, .node = node}));
}

static PyObject *entity_to_python(const gb_result *result, gb_value entity) {
    const gb_value labels = gb_result_labels(result, entity);
    PyObject *const properties = map_to_python(result, gb_result_properties(result, entity));
    if (!properties)
        return NULL;
    PyObject *const id = value_to_python(result, gb_result_id(result, entity));
    if (entity.type == GB_NODE)
        return PyObject_CallFunction(python.make_node, "NNN", id, list_to_python(result, labels), properties);
    const gb_edge *const edge = entity.edge;
    return PyObject_CallFunction(python.make_edge, "NNNNNy#", id, value_to_python(result, labels.items[0]),
                                 node_id_to_python(result, edge->from), node_id_to_python(result, edge->to),
                                 properties, (const char *)edge, (Py_ssize_t)sizeof *edge);
}

PyObject *value_to_python(const gb_result *result, gb_value value) {
    switch (value.type) {
    case GB_NULL:
        return Py_NewRef(Py_None);
    case GB_BOOL:
        return PyBool_FromLong(value.integer != 0);
    case GB_INT:
        return PyLong_FromLongLong(value.integer);
    case GB_DOUBLE:
        return PyFloat_FromDouble(value.real);
    case GB_TEXT:
        return PyUnicode_DecodeUTF8(value.text, value.length, NULL);
    case GB_BYTES:
        return PyBytes_FromStringAndSize(value.text, value.length);
    case GB_LIST:
        return list_to_python(result, value);
    case GB_MAP:
        return map_to_python(result, value);
    case GB_NODE:
    case GB_EDGE:
        return entity_to_python(result, value);
    case GB_PATH:
        return PyObject_CallFunction(python.make_path, "(N)", list_to_python(result, value));
    default:
        return time_to_python(value);
    }
}

/* ---- From Python ---- */

static bool convert(PyObject *object, PyObject *kept, uint32_t depth, gb_value *value);

/* Memory that lives as long as `kept`, or NULL. */
static void *keep_memory(PyObject *kept, size_t size) {
    PyObject *const block = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)size);
    return append_new(kept, block) ? PyBytes_AsString(block) : NULL;
}

static bool convert_int(PyObject *object, gb_value *value) {
    int overflows;
    *value = gb_int(PyLong_AsLongLongAndOverflow(object, &overflows));
    if (overflows)
        PyErr_SetString(PyExc_OverflowError, "a parameter has an integer that does not fit in 64 bits");
    return !overflows;
}

/* The items are copied to a tuple first, since converting one may run Python code that changes the original. */
static bool convert_list(PyObject *object, PyObject *kept, uint32_t depth, gb_value *value) {
    PyObject *const copy = PySequence_Tuple(object);
    if (!append_new(kept, copy))
        return false;
    const Py_ssize_t count = PyTuple_Size(copy);
    gb_value *const items = keep_memory(kept, (size_t)count * sizeof *items);
    *value = gb_list(items, (size_t)count);
    for (Py_ssize_t i = 0; items && i < count; i++)
        if (!convert(PyTuple_GetItem(copy, i), kept, depth + 1, &items[i]))
            return false;
    return items != NULL;
}

static bool convert_map(PyObject *object, PyObject *kept, uint32_t depth, gb_value *value) {
    PyObject *const copy = PyDict_Copy(object), *key, *item;
    if (!append_new(kept, copy))
        return false;
    const size_t count = (size_t)PyDict_Size(copy);
    gb_value *next = keep_memory(kept, 2 * count * sizeof *next);
    *value = gb_list(next, count);
    value->type = GB_MAP;
    for (Py_ssize_t position = 0; next && PyDict_Next(copy, &position, &key, &item); next += 2) {
        if (!PyUnicode_Check(key)) {
            PyErr_Format(PyExc_TypeError, "a parameter has the key %R, but a map's keys must be strings", key);
            return false;
        }
        if (!convert(key, kept, depth + 1, &next[0]) || !convert(item, kept, depth + 1, &next[1]))
            return false;
    }
    return next != NULL;
}

static bool convert_time(gb_type type, PyObject *parts, PyObject *kept, gb_value *value) {
    long long months, days, seconds;
    gb_temporal *const time = keep_memory(kept, sizeof *time);
    if (!time || !PyArg_ParseTuple(parts, "LLLiiz", &months, &days, &seconds, &time->nanoseconds,
                                   &time->offset_seconds, &time->zone))
        return false;
    time->months = months;
    time->days = days;
    time->seconds = seconds;
    *value = type == GB_DATE || type == GB_TIMESTAMP ? gb_integer_as(type, seconds) : gb_temporal_as(type, time);
    return true;
}

/* The package encodes any other object as a type and its content, which _parameters.py describes. */
static bool convert_encoded(PyObject *object, PyObject *kept, uint32_t depth, gb_value *value) {
    PyObject *const encoded = PyObject_CallFunctionObjArgs(python.encode, object, NULL), *content;
    int type;
    if (!append_new(kept, encoded) || !PyArg_ParseTuple(encoded, "iO", &type, &content))
        return false;
    if (type != GB_ANY && type < GB_MAP)
        return convert_time((gb_type)type, content, kept, value);
    if (!convert(content, kept, depth + 1, value))
        return false;
    const bool is_well_formed = type == GB_ANY || (type == GB_NODE && value->type == GB_INT) ||
                                (type == GB_PATH && value->type == GB_LIST) ||
                                (type == GB_EDGE && value->type == GB_BYTES && value->length == sizeof(gb_edge));
    if (!is_well_formed)
        PyErr_Format(PyExc_TypeError, "%R did not come from a result", object);
    else if (type != GB_ANY)
        *value = (gb_value){(gb_type)type, type == GB_PATH ? value->length : 0, .integer = value->integer};
    return is_well_formed;
}

static bool is_in_utc(PyObject *time) {
    PyObject *const zone = PyObject_GetAttrString(time, "tzinfo");
    PyObject *const utc = zone ? PyObject_GetAttrString(python.utc_epoch, "tzinfo") : NULL;
    const bool is_same = utc && zone == utc;
    Py_XDECREF(zone);
    Py_XDECREF(utc);
    return is_same;
}

/* A plain datetime in UTC, of whole milliseconds, is a timestamp. The package encodes any other. */
static bool convert_datetime(PyObject *object, PyObject *kept, uint32_t depth, gb_value *value) {
    if (!is_in_utc(object))
        return !PyErr_Occurred() && convert_encoded(object, kept, depth, value);
    PyObject *const elapsed = PyNumber_Subtract(object, python.utc_epoch);
    if (!append_new(kept, elapsed))
        return false;
    PyObject *const parts = PyNumber_Divmod(elapsed, python.millisecond);
    if (!append_new(kept, parts))
        return false;
    if (PyObject_IsTrue(PyTuple_GetItem(parts, 1)))
        return convert_encoded(object, kept, depth, value);
    *value = gb_timestamp(PyLong_AsLongLong(PyTuple_GetItem(parts, 0)));
    return true;
}

static bool convert(PyObject *object, PyObject *kept, uint32_t depth, gb_value *value) {
    if (depth > MAX_DEPTH) {
        PyErr_SetString(PyExc_ValueError, "a parameter is nested too deeply, or contains itself");
        return false;
    }
    if (object == Py_None) {
        *value = gb_null();
    } else if (PyBool_Check(object)) {
        *value = gb_bool(object == Py_True);
    } else if (PyLong_Check(object)) {
        return convert_int(object, value);
    } else if (PyUnicode_Check(object)) {
        Py_ssize_t size = 0;
        const char *const text = PyUnicode_AsUTF8AndSize(object, &size);
        *value = gb_text_n(text, (size_t)size);
        return text != NULL;
    } else if (PyBytes_Check(object)) {
        *value = gb_bytes(PyBytes_AsString(object), (size_t)PyBytes_Size(object));
    } else if (PyList_Check(object) || PyTuple_Check(object)) {
        return convert_list(object, kept, depth, value);
    } else if (PyDict_Check(object)) {
        return convert_map(object, kept, depth, value);
    } else if (PyFloat_Check(object)) {
        *value = gb_double(PyFloat_AsDouble(object));
    } else if (Py_TYPE(object) == Py_TYPE(python.utc_epoch)) {
        return convert_datetime(object, kept, depth, value);
    } else {
        return convert_encoded(object, kept, depth, value);
    }
    return true;
}

bool value_from_python(PyObject *object, PyObject *kept, gb_value *value) {
    return convert(object, kept, 0, value);
}
