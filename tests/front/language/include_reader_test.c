/* Included files come through the caller's reader, as an editor's unsaved text would. */
#include "tests/harness/harness.h"

#include <string.h>

#define SHEET "chip ad9940; clock { pixel = 10MHz; } line only { length = LENGTH; }\n"

struct editor_buffer {
    const char *path;
    const char *text;
    int error;
    int reads;
};

static int identify_buffer(void *context, const char *path, struct file_identity *identity) {
    const struct editor_buffer *buffer = context;
    *identity = (struct file_identity){.inode = 1};
    return same_string(path, buffer->path) ? 0 : ENOENT;
}

static int read_buffer(void *context, struct arena *arena, const char *path, size_t limit,
                       struct file_contents *contents) {
    struct editor_buffer *buffer = context;
    const size_t length = strlen(buffer->text);
    cr_expect_str_eq(path, buffer->path);
    buffer->reads++;
    *contents = (struct file_contents){.bytes = arena_string(arena, buffer->text, length),
                                       .length = length};
    return length > limit ? FILE_TOO_LARGE : buffer->error;
}

static struct compilation compile_with(struct editor_buffer *buffer, const char *text) {
    static const char *const directories[] = {"library"};
    const struct include_reader reader = {identify_buffer, read_buffer, buffer};
    const struct sheet_options options = {.include_directories = {directories, 1},
                                          .include_reader = &reader,
                                          .stop_after = STAGE_RESOLVE};
    return compile(test_arena(), scratch_path("main.tdl"),
                   (struct file_contents){.bytes = text, .length = strlen(text)}, &options);
}

Test(include_reader, unsaved_text_replaces_the_file_on_disk) {
    write_file("sizes.tdl", "const LENGTH = 100;");
    struct editor_buffer buffer = {.path = scratch_path("sizes.tdl"),
                                   .text = "const LENGTH = 200;"};
    const struct compilation result = compile_with(&buffer, SHEET "include \"sizes.tdl\";");
    cr_assert_eq(result.diagnostics->errors, 0, "%s", messages_of(&result));
    cr_expect_eq(result.sheet->lines.items[0]->length.value, 200);
}

Test(include_reader, a_file_that_was_never_saved_is_found_along_the_path_and_read_once) {
    struct editor_buffer buffer = {.path = "library/new.tdl",
                                   .text = "include \"new.tdl\"; const LENGTH = 300;"};
    const struct compilation result = compile_with(&buffer, SHEET "include \"new.tdl\";");
    cr_assert_eq(result.diagnostics->errors, 0, "%s", messages_of(&result));
    cr_expect_eq(result.sheet->lines.items[0]->length.value, 300);
    cr_expect_eq(buffer.reads, 1);
}

Test(include_reader, what_the_reader_refuses_is_reported) {
    write_file("sizes.tdl", "const LENGTH = 100;");
    struct editor_buffer buffer = {.path = "library/locked.tdl", .text = "", .error = EACCES};
    const struct compilation missing = compile_with(&buffer, SHEET "include \"sizes.tdl\";");
    expect_contains(messages_of(&missing), "cannot find 'sizes.tdl'");
    const struct compilation locked = compile_with(&buffer, SHEET "include \"locked.tdl\";");
    expect_contains(messages_of(&locked), "cannot read 'library/locked.tdl'");
    cr_expect(locked.unreadable);
}
