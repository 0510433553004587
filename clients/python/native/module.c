/* The module gabbro._native and its type Database. _native.pyi describes them; users see only the Python around
 * them. */
#include "clients/python/native/notes.h"
#include "clients/python/native/result.h"
#include "clients/python/native/statement.h"
#include "clients/python/native/transaction.h"
#include "clients/python/native/transfer.h"

typedef struct database_object {
    PyObject base;
    session *opened;
} database_object;

static PyTypeObject *database_type;

/* ---- Opening and closing ---- */

typedef struct open_request {
    const char *path;
    const char *schema_json; /* or NULL */
    const char *log_url;     /* or NULL */
    gb_options options;
    gb_log_options log_options;
} open_request;

static gb_status open_with(const open_request *request, gb_db **db) {
    gb_options options = request->options;
    gb_schema *schema = NULL;
    gb_log *log = NULL;
    if (request->schema_json)
        GB_TRY(gb_schema_from_json(request->schema_json, strlen(request->schema_json), &schema));
    gb_status status = request->log_url ? gb_log_create(request->log_url, &request->log_options, &log) : GB_OK;
    options.schema = schema;
    options.log = log;
    if (status == GB_OK)
        status = gb_db_open(request->path, &options, db);
    gb_log_free(log);
    gb_schema_free(schema);
    return status;
}

static PyObject *open_database(PyObject *Py_UNUSED(module), PyObject *arguments) {
    unsigned long long memory_bytes;
    const char *settings_path;
    open_request request = {.options = gb_options_default(), .log_options = gb_log_options_default()};
    if (!PyArg_ParseTuple(arguments, "yIzKzyI", &request.path, &request.options.flags, &request.schema_json,
                          &memory_bytes, &request.log_url, &settings_path, &request.log_options.timeout_ms))
        return NULL;
    request.options.memory_bytes = memory_bytes;
    request.log_options.settings_path = settings_path[0] ? settings_path : NULL;
    database_object *const self = (database_object *)PyType_GenericAlloc(database_type, 0);
    if (!self)
        return NULL;
    session_call call = {.owner = self->opened = session_create()};
    if (self->opened && call_begin(&call)) {
        const gb_status status = open_with(&request, &self->opened->db);
        call_end(&call);
        if (status == GB_OK)
            return &self->base;
        raise_status(status);
    }
    Py_DECREF(&self->base);
    return NULL;
}

static void database_dealloc(database_object *self) {
    if (self->opened)
        session_free(self->opened);
    free_object(&self->base);
}

static PyObject *database_close(database_object *self, PyObject *Py_UNUSED(none)) {
    return none_or_raise(session_close(self->opened));
}

static PyObject *database_is_open(database_object *self, PyObject *Py_UNUSED(none)) {
    return PyBool_FromLong(self->opened->state == SESSION_OPEN);
}

/* ---- Statements and transactions ---- */

static PyObject *database_execute(database_object *self, PyObject *const *arguments, Py_ssize_t count) {
    return statement_execute(self->opened, NULL, arguments, count);
}

static PyObject *database_begin(database_object *self, PyObject *arguments) {
    uint32_t flags;
    return PyArg_ParseTuple(arguments, "I", &flags) ? transaction_begin(&self->base, self->opened, flags) : NULL;
}

static PyObject *database_favour(database_object *self, PyObject *arguments) {
    double seconds;
    return PyArg_ParseTuple(arguments, "d", &seconds) && session_favour(self->opened, seconds) ? Py_NewRef(Py_None)
                                                                                               : NULL;
}

static PyObject *database_load(database_object *self, PyObject *arguments) {
    return transfer_in(self->opened, arguments);
}

static PyObject *database_export(database_object *self, PyObject *arguments) {
    return transfer_out(self->opened, arguments);
}

/* ---- Maintenance ---- */

static PyObject *maintain(database_object *self, gb_status (*work)(gb_db *)) {
    session_call call = {.owner = self->opened};
    if (!call_begin(&call))
        return NULL;
    const gb_status status = work(self->opened->db);
    call_end(&call);
    return none_or_raise(status);
}

static PyObject *database_compact(database_object *self, PyObject *Py_UNUSED(none)) {
    return maintain(self, gb_db_compact);
}

static PyObject *database_warm(database_object *self, PyObject *Py_UNUSED(none)) {
    return maintain(self, gb_db_warm);
}

static PyObject *database_backup(database_object *self, PyObject *arguments) {
    const char *path;
    session_call call = {.owner = self->opened};
    if (!PyArg_ParseTuple(arguments, "y", &path) || !call_begin(&call))
        return NULL;
    const gb_status status = gb_db_backup(self->opened->db, path);
    call_end(&call);
    return none_or_raise(status);
}

static PyObject *database_check(database_object *self, PyObject *Py_UNUSED(none)) {
    session_call call = {.owner = self->opened};
    note_list problems = {0};
    if (!call_begin(&call))
        return NULL;
    const gb_status status = gb_db_check(self->opened->db, notes_add, &problems);
    call_end(&call);
    if (status == GB_DAMAGED && problems.count == 0) /* the damage stopped the check itself */
        notes_add(&problems, gb_status_message(status));
    PyObject *const found =
        status == GB_OK || status == GB_DAMAGED ? notes_to_python(&problems) : raise_status(status);
    notes_free(&problems);
    return found;
}

static PyObject *database_counter(database_object *self, PyObject *arguments) {
    int counter;
    session_call call = {.owner = self->opened};
    if (!PyArg_ParseTuple(arguments, "i", &counter) || !call_begin(&call))
        return NULL;
    const uint64_t count = gb_db_counter(self->opened->db, (gb_counter)counter);
    call_end(&call);
    return PyLong_FromUnsignedLongLong(count);
}

static PyObject *database_schema(database_object *self, PyObject *Py_UNUSED(none)) {
    session_call call = {.owner = self->opened};
    char *json = NULL;
    if (!call_begin(&call))
        return NULL;
    const gb_status status = gb_schema_to_json(gb_db_schema(self->opened->db), &json);
    call_end(&call);
    PyObject *const text = status == GB_OK ? message_to_python(json) : raise_status(status);
    free(json);
    return text;
}

/* ---- The log ---- */

static PyObject *database_standing(database_object *self, PyObject *Py_UNUSED(none)) {
    session_call call = {.owner = self->opened};
    if (!call_begin(&call))
        return NULL;
    const gb_role role = gb_db_role(self->opened->db);
    const gb_position position = gb_db_position(self->opened->db);
    call_end(&call);
    return Py_BuildValue("iK", (int)role, (unsigned long long)position);
}

static PyObject *database_wait_for(database_object *self, PyObject *arguments) {
    unsigned long long position;
    uint32_t timeout_ms;
    session_call call = {.owner = self->opened};
    if (!PyArg_ParseTuple(arguments, "KI", &position, &timeout_ms) || !call_begin(&call))
        return NULL;
    const gb_status status = gb_db_await(self->opened->db, position, timeout_ms);
    call_end(&call);
    if (status != GB_OK && status != GB_UNAVAILABLE)
        return raise_status(status);
    return PyBool_FromLong(status == GB_OK);
}

static PyObject *database_check_log(database_object *self, PyObject *Py_UNUSED(none)) {
    return maintain(self, gb_db_log_status);
}

static PyObject *database_promote(database_object *self, PyObject *Py_UNUSED(none)) {
    return maintain(self, gb_db_promote);
}

static PyObject *database_detach(database_object *self, PyObject *Py_UNUSED(none)) {
    return maintain(self, gb_db_detach);
}

/* ---- The module ---- */

static bool database_type_add(PyObject *module) {
    static PyMethodDef methods[] = {
        {"close", AS_METHOD(database_close), METH_NOARGS, NULL},
        {"is_open", AS_METHOD(database_is_open), METH_NOARGS, NULL},
        {"execute", AS_METHOD(database_execute), METH_FASTCALL, NULL},
        {"begin", AS_METHOD(database_begin), METH_VARARGS, NULL},
        {"favour", AS_METHOD(database_favour), METH_VARARGS, NULL},
        {"load", AS_METHOD(database_load), METH_VARARGS, NULL},
        {"export", AS_METHOD(database_export), METH_VARARGS, NULL},
        {"compact", AS_METHOD(database_compact), METH_NOARGS, NULL},
        {"warm", AS_METHOD(database_warm), METH_NOARGS, NULL},
        {"backup", AS_METHOD(database_backup), METH_VARARGS, NULL},
        {"check", AS_METHOD(database_check), METH_NOARGS, NULL},
        {"counter", AS_METHOD(database_counter), METH_VARARGS, NULL},
        {"schema", AS_METHOD(database_schema), METH_NOARGS, NULL},
        {"standing", AS_METHOD(database_standing), METH_NOARGS, NULL},
        {"wait_for", AS_METHOD(database_wait_for), METH_VARARGS, NULL},
        {"check_log", AS_METHOD(database_check_log), METH_NOARGS, NULL},
        {"promote", AS_METHOD(database_promote), METH_NOARGS, NULL},
        {"detach", AS_METHOD(database_detach), METH_NOARGS, NULL},
        {0},
    };
    static PyType_Slot slots[] = {{Py_tp_dealloc, AS_SLOT(database_dealloc)}, {Py_tp_methods, methods}, {0}};
    static PyType_Spec spec = {"gabbro._native.Database", sizeof(database_object), 0, NATIVE_TYPE_FLAGS, slots};
    return type_add(module, &spec, &database_type);
}

PyMODINIT_FUNC PyInit__native(void); /* NOLINT(bugprone-reserved-identifier): Python chooses the name */

PyMODINIT_FUNC PyInit__native(void) {
    static PyMethodDef functions[] = {{"open", open_database, METH_VARARGS, NULL}, {0}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "gabbro._native", .m_size = -1, .m_methods = functions};
    PyObject *module = PyModule_Create(&definition);
    if (module &&
        !(bridge_load() && sessions_start() && database_type_add(module) && transaction_type_add(module) &&
          result_type_add(module) && PyModule_AddStringConstant(module, "version", gb_version()) == 0))
        Py_CLEAR(module);
    return module;
}
