/* Scratch files, and spools of entries in them. */
#include "base/spill/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/assert.h"
#include "base/io/files.h"

gb_status scratch_open(scratch *file, const char *folder) {
    *file = (scratch){.descriptor = -1, .folder = folder};
    path_name path;
    TRY(path_format(&path, "%s/scratch-XXXXXX", folder));
    file->descriptor = mkostemp(path.text, O_CLOEXEC);
    if (file->descriptor < 0 || unlink(path.text) != 0)
        return FAIL_ERRNO("cannot create a scratch file in %s", folder);
    return GB_OK;
}

void scratch_close(scratch *file) {
    if (file->folder && file->descriptor >= 0)
        close(file->descriptor);
    file->descriptor = -1;
}

uint64_t scratch_reserve(scratch *file, uint64_t size) { return atomic_fetch_add(&file->size, size); }

gb_status scratch_write(scratch *file, uint64_t offset, const void *data, size_t size) {
    ASSERT(offset + size <= file->size); /* it was reserved */
    for (size_t done = 0; done < size;) {
        const ssize_t written =
            pwrite(file->descriptor, (const uint8_t *)data + done, size - done, (off_t)(offset + done));
        if (written < 0 && errno != EINTR)
            return FAIL_ERRNO("cannot write a scratch file in %s", file->folder);
        done += written > 0 ? (size_t)written : 0;
    }
    return GB_OK;
}

gb_status scratch_read(scratch *file, uint64_t offset, void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t got = pread(file->descriptor, (uint8_t *)data + done, size - done, (off_t)(offset + done));
        if (got < 0 && errno != EINTR)
            return FAIL_ERRNO("cannot read a scratch file in %s", file->folder);
        if (got == 0) { /* reserved, but beyond all that is written */
            memset((uint8_t *)data + done, 0, size - done);
            break;
        }
        done += got > 0 ? (size_t)got : 0;
    }
    return GB_OK;
}

/* Giving back space may wait for the disk each time, so in a large file the blocks of a long spool are kept
 * together. What it leaves unused of its room is a hole. */
static spool_block take_room(spool *entries, size_t size) {
    const size_t room_bytes = 4 * MIB;
    if (size > entries->room.size) {
        const bool takes_more = entries->blocks.count > 0 && entries->file->size >= MIN_DISCARDING_BYTES;
        const size_t reserved = takes_more ? max_u64(size, room_bytes) : size;
        entries->room = (spool_block){scratch_reserve(entries->file, reserved), reserved};
    }
    const spool_block taken = {entries->room.offset, size};
    entries->room = (spool_block){taken.offset + size, entries->room.size - size};
    return taken;
}

static gb_status write_pending(spool *entries) {
    if (entries->pending_size == 0)
        return GB_OK;
    const spool_block block = take_room(entries, entries->pending_size);
    TRY(scratch_write(entries->file, block.offset, entries->pending, block.size));
    entries->pending_size = 0;
    return VECTOR_PUSH(&entries->blocks, block);
}

static void drop_pending(spool *entries) {
    free(entries->pending);
    entries->pending = NULL;
    entries->pending_size = entries->pending_capacity = 0;
}

gb_status spool_make_room(spool *entries, size_t size) {
    TRY(write_pending(entries));
    const size_t wanted = max_u64(size, entries->block_bytes ? entries->block_bytes : SPOOL_BLOCK_BYTES);
    if (wanted == entries->pending_capacity)
        return GB_OK;
    drop_pending(entries);
    entries->pending = malloc(wanted);
    if (!entries->pending)
        return FAIL_NO_MEMORY();
    entries->pending_capacity = wanted;
    return GB_OK;
}

gb_status spool_finish(spool *entries) {
    const gb_status status = write_pending(entries);
    drop_pending(entries);
    return status;
}

void spool_free(spool *entries) {
    drop_pending(entries);
    VECTOR_FREE(&entries->blocks);
}

/* A file system that cannot make holes keeps the space until the file is closed. */
void spool_discard(spool *entries) {
    const spool_block *const blocks = entries->blocks.items;
    for (size_t i = 0; i < entries->blocks.count && entries->file->size >= MIN_DISCARDING_BYTES;) {
        spool_block block = blocks[i++];
        while (i < entries->blocks.count && blocks[i].offset == block.offset + block.size)
            block.size += blocks[i++].size;
        if (fallocate(entries->file->descriptor, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, (off_t)block.offset,
                      (off_t)block.size) != 0)
            break;
    }
    spool_free(entries);
}

gb_status spool_read(spool_reader *reader, slice *block) {
    ASSERT(reader->source->pending_size == 0); /* spool_finish() was called */
    *block = (slice){0};
    if (reader->next_block == reader->source->blocks.count)
        return GB_OK;
    const spool_block next = reader->source->blocks.items[reader->next_block++];
    if (next.size > reader->capacity) {
        spool_reader_free(reader);
        reader->data = malloc(next.size);
        if (!reader->data)
            return FAIL_NO_MEMORY();
        reader->capacity = next.size;
    }
    TRY(scratch_read(reader->source->file, next.offset, reader->data, next.size));
    *block = slice_of(reader->data, next.size);
    return GB_OK;
}

void spool_reader_free(spool_reader *reader) {
    free(reader->data);
    reader->data = NULL;
    reader->capacity = 0;
}

gb_status spool_visit(const spool *entries, spool_visit_fn visit, void *context) {
    spool_reader reader = {.source = entries};
    slice block;
    gb_status status = spool_read(&reader, &block);
    while (status == GB_OK && block.size > 0) {
        status = visit(context, block);
        if (status == GB_OK)
            status = spool_read(&reader, &block);
    }
    spool_reader_free(&reader);
    return status;
}
