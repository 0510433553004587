#include "query/run/follow/members.h"

gb_status members_fill(member_set *set, gb_value list, uint32_t place) {
    if (list.type != GB_LIST && list.type != GB_NULL)
        return fail_type(place, "a LIST", list);
    list = list.type == GB_LIST ? list : gb_list(NULL, 0);
    if (set->is_filled && set->items == list.items && set->length == list.length)
        return GB_OK;
    node_index_clear(&set->nodes);
    if (list.length > 0 && list.items[0].type == GB_NODE)
        TRY(node_index_expect(&set->nodes, gb_node_label(list.items[0].node), list.length));
    for (uint32_t done = 0, count; done<list.length; done += count> 0 ? count : 1) {
        const gb_label table = gb_node_label(list.items[done].node);
        uint32_t numbers[BATCH_ROWS];
        for (count = 0; count < min_u64(list.length - done, BATCH_ROWS); count++) {
            const gb_value *const each = &list.items[done + count];
            if (each->type != GB_NODE || gb_node_label(each->node) != table)
                break;
            numbers[count] = gb_node_number(each->node);
        }
        if (count > 0)
            TRY(node_index_add_all(&set->nodes, table, numbers, count));
    }
    set->is_filled = true;
    set->items = list.items;
    set->length = list.length;
    return GB_OK;
}
