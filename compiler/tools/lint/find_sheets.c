/* Walks the directories for *.tdl files, and then follows their includes, since a file that
 * another includes is a fragment and is checked as part of that one. */
#include "compiler/tools/lint/find_sheets.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct sheet_file {
    const char *path;
    LIST(struct sheet_file *) includes;
    bool is_included;
    bool is_covered; /* It is checked, as a sheet or through one. */
    bool is_sheet;
};

struct sheet_search {
    struct arena *arena;
    struct arena scratch; /* For one file at a time. */
    struct found_sheets found;
    LIST(const char *) paths;
    struct table by_identity;
    LIST(struct sheet_file *) files; /* The files asked for, and then their includes. */
};

static void fail(struct sheet_search *search, const char *path, int error) {
    LIST_PUSH(search->arena, search->found.failures, (struct search_failure){path, error});
}

/* "a.tdl" rather than "./a.tdl": that is how CI services know the file. */
static const char *path_within(struct arena *arena, const char *directory, const char *name) {
    const bool has_slash = directory[strlen(directory) - 1] == '/';
    return same_string(directory, ".")
               ? format_string(arena, "%s", name)
               : format_string(arena, "%s%s%s", directory, has_slash ? "" : "/", name);
}

static int by_path(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static void search_tree(struct sheet_search *search, const char *root) {
    const size_t found_before = search->paths.count + search->found.failures.count;
    LIST(const char *) directories = {0};
    LIST_PUSH(search->arena, directories, root);
    for (size_t i = 0; i < directories.count; i++) {
        const char *directory = directories.items[i];
        DIR *stream = opendir(directory);
        if (!stream) {
            fail(search, directory, errno);
            continue;
        }
        for (const struct dirent *entry = readdir(stream); entry; entry = readdir(stream)) {
            if (entry->d_name[0] == '.') {
                continue;
            }
            const char *path = path_within(search->arena, directory, entry->d_name);
            const bool has_sheet_name = same_word(path_extension(path), ".tdl");
            struct stat status;
            if (lstat(path, &status) != 0) {
                fail(search, path, errno);
            } else if (S_ISDIR(status.st_mode)) {
                LIST_PUSH(search->arena, directories, path);
            } else if (has_sheet_name && stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
                fail(search, path, S_ISDIR(status.st_mode) ? EISDIR : FILE_ENDLESS);
            } else if (has_sheet_name) {
                LIST_PUSH(search->arena, search->paths, path);
            }
        }
        closedir(stream);
    }
    if (search->paths.count + search->found.failures.count == found_before) {
        fail(search, root, NO_SHEET_FOUND);
    }
}

/* One record for each file, by whichever paths it is reached. */
static struct sheet_file *file_at(struct sheet_search *search, const char *path) {
    struct file_identity identity;
    const char *key =
        !same_string(path, "-") && file_identify(path, &identity) == 0
            ? format_string(search->arena, "%" PRIx64 " %" PRIx64, identity.device, identity.inode)
            : format_string(search->arena, "/%s", path);
    void **slot = table_slot(&search->by_identity, key);
    if (!*slot) {
        struct sheet_file *file = NEW(search->arena, struct sheet_file);
        file->path = arena_string(search->arena, path, strlen(path));
        *slot = file;
        LIST_PUSH(search->arena, search->files, file);
    }
    return *slot;
}

/* Whether the word "include" occurs at all, which is far cheaper to learn than by parsing. Zero
 * bytes are skipped, so that the word is also found in UTF-16 and UTF-32. */
static bool may_include(struct file_contents contents) {
    static const char word[] = "include";
    size_t matched = 0;
    for (size_t i = 0; i < contents.length && word[matched]; i++) {
        const char character = lower_case(contents.bytes[i]);
        if (character != '\0') {
            matched = character == word[matched] ? matched + 1 : character == word[0];
        }
    }
    return !word[matched];
}

/* A file that cannot be read includes nothing; checking it will say why. */
static void find_includes(struct sheet_search *search, struct sheet_file *file, size_t limit,
                          const struct sheet_options *options) {
    struct file_contents contents;
    arena_set_input(search->arena, file->path);
    if (!same_string(file->path, "-") &&
        file_read_plain(&search->scratch, file->path, limit, &contents) == 0 &&
        may_include(contents)) {
        const struct strings paths = list_includes(&search->scratch, file->path, contents, options);
        for (size_t i = 0; i < paths.count; i++) {
            struct sheet_file *included = file_at(search, paths.items[i]);
            included->is_included = true;
            LIST_PUSH(search->arena, file->includes, included);
        }
    }
    arena_clear(&search->scratch);
}

static void take_as_sheet(struct arena *arena, struct sheet_file *sheet) {
    LIST(struct sheet_file *) covered = {0};
    sheet->is_sheet = sheet->is_covered = true;
    LIST_PUSH(arena, covered, sheet);
    for (size_t i = 0; i < covered.count; i++) {
        const struct sheet_file *file = covered.items[i];
        for (size_t j = 0; j < file->includes.count; j++) {
            if (!file->includes.items[j]->is_covered) {
                file->includes.items[j]->is_covered = true;
                LIST_PUSH(arena, covered, file->includes.items[j]);
            }
        }
    }
}

static struct sheet_search search_operands(struct arena *arena, struct strings operands) {
    struct sheet_search search = {
        .arena = arena, .scratch = arena_scratch(arena), .by_identity = {.arena = arena}};
    for (size_t i = 0; i < operands.count; i++) {
        const char *path = operands.items[i];
        struct stat status;
        if (!same_string(path, "-") && stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
            search_tree(&search, path);
        } else {
            LIST_PUSH(arena, search.paths, path);
        }
    }
    if (search.paths.count > 1) {
        qsort(search.paths.items, search.paths.count, sizeof *search.paths.items, by_path);
    }
    for (size_t i = 0; i < search.paths.count; i++) {
        file_at(&search, search.paths.items[i]);
    }
    return search;
}

struct found_sheets find_files(struct arena *arena, struct strings operands) {
    struct sheet_search search = search_operands(arena, operands);
    for (size_t i = 0; i < search.files.count; i++) {
        LIST_PUSH(arena, search.found.sheets, search.files.items[i]->path);
    }
    return search.found;
}

struct found_sheets find_sheets(struct arena *arena, struct strings operands, size_t limit,
                                const struct sheet_options *options) {
    struct sheet_search search = search_operands(arena, operands);
    const size_t asked_for = search.files.count;
    for (size_t i = 0; asked_for > 1 && i < search.files.count; i++) {
        find_includes(&search, search.files.items[i], limit, options);
    }
    arena_release(&search.scratch);
    for (size_t i = 0; i < asked_for; i++) {
        if (!search.files.items[i]->is_included) {
            take_as_sheet(arena, search.files.items[i]);
        }
    }
    /* Files that include each other in a ring have no includer outside it. The first of them is
     * taken, so that they do not all pass unchecked. */
    for (size_t i = 0; i < asked_for; i++) {
        if (!search.files.items[i]->is_covered) {
            take_as_sheet(arena, search.files.items[i]);
        }
        if (search.files.items[i]->is_sheet) {
            LIST_PUSH(arena, search.found.sheets, search.files.items[i]->path);
        }
    }
    return search.found;
}
