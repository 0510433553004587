/* Random patterns that are only counted: trees, cycles, loops and parallel arcs, with optional and negated parts.
 */
#include "tests/query/random/generator.h"

#define PICK(random, ...) \
    ((const char *[]){__VA_ARGS__})[rng_below(random, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))]

static void say_arc(rng *random, buffer *out) {
    const uint32_t arrow = rng_below(random, 4);
    buffer_printf(out, "%s-[%s]-%s", arrow == 0 ? "<" : "",
                  PICK(random, "", "", "", ":R", ":R|S", ":T|U|R", ":U|S"), arrow == 1 ? ">" : "");
}

static void say_vertex(rng *random, uint32_t number, buffer *out) {
    buffer_printf(out, "(n%u%s)", number, rng_chance(random, 0.2) ? PICK(random, ":A", ":A|B", ":!C", ":B|C") : "");
}

static void say_branch(rng *random, uint32_t vertex_count, buffer *out) {
    const uint32_t shared = rng_below(random, vertex_count);
    say_vertex(random, shared, out);
    say_arc(random, out);
    buffer_add_text(out, PICK(random, "()", "()", "(:A)"));
    if (rng_chance(random, 0.4)) {
        say_arc(random, out);
        buffer_printf(out, rng_chance(random, 0.3) ? "(n%u)" : "()", shared);
    }
}

static void say_shape_condition(rng *random, uint32_t vertex_count, buffer *out) {
    const uint32_t choice = rng_below(random, 3), first = rng_below(random, vertex_count);
    if (choice == 0) {
        buffer_printf(out, "n%u <> n%u", first, (first + 1 + rng_chance(random, 0.5)) % vertex_count);
        return;
    }
    buffer_printf(out, "%sEXISTS { ", PICK(random, "", "NOT ", "NOT "));
    if (choice == 1) {
        buffer_printf(out, "(n%u)", first);
        say_arc(random, out);
        buffer_printf(out, "(n%u)", (unsigned)rng_below(random, vertex_count));
    } else {
        say_branch(random, vertex_count, out);
    }
    buffer_add_text(out, " }");
}

/* Returns the number of vertices. An arc mostly goes on from the last one's end, so that cycles are long. */
static uint32_t say_arcs(rng *random, buffer *out) {
    const uint32_t arc_count = 2 + rng_below(random, 4);
    uint32_t vertex_count = 1, last = 0;
    for (uint32_t i = 0; i < arc_count; i++) {
        const uint32_t from = rng_chance(random, 0.7) ? last : rng_below(random, vertex_count);
        const bool closes = vertex_count == 5 || rng_chance(random, i == 0 ? 0.05 : i + 1 == arc_count ? 0.6 : 0.2);
        last = !closes ? vertex_count++ : rng_chance(random, 0.5) ? 0 : rng_below(random, vertex_count);
        buffer_add_text(out, i == 0 ? "MATCH " : rng_chance(random, 0.25) ? " MATCH " : ", ");
        say_vertex(random, from, out);
        say_arc(random, out);
        say_vertex(random, last, out);
    }
    return vertex_count;
}

void random_count(rng *random, buffer *out) {
    const uint32_t vertex_count = say_arcs(random, out);
    for (uint32_t i = 0; i < 3 && rng_chance(random, 0.4); i++) {
        buffer_add_text(out, i == 0 ? " WHERE " : " AND ");
        say_shape_condition(random, vertex_count, out);
    }
    if (rng_chance(random, 0.2)) {
        buffer_add_text(out, " OPTIONAL MATCH ");
        say_branch(random, vertex_count, out);
    }
    buffer_printf(out, " RETURN count(%s)", PICK(random, "*", "*", "n0"));
    if (rng_chance(random, 0.3))
        buffer_printf(out, ", n%u.%s", (unsigned)rng_below(random, vertex_count), PICK(random, "id", "x"));
}
