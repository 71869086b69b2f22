/* Where a sheet's text comes from: its own file, its includes, and -D. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/base/spelling.h"

#include <inttypes.h>
#include <string.h>

/* The block that a file was included in, and the `include` that named it. */
struct inclusion {
    const struct block *block;
    struct span span;
};

/* Records the file as read, and returns whether it already was. Including it in a second block is
 * an error, because that block would silently lack its items. */
static bool read_before(struct resolver *resolver, struct file_identity identity,
                        struct inclusion inclusion) {
    void **slot =
        table_slot(&resolver->files, format_string(resolver->arena, "%" PRIx64 ":%" PRIx64,
                                                   identity.device, identity.inode));
    const struct inclusion *first = *slot;
    if (!first) {
        *slot = arena_copy(resolver->arena, &inclusion, sizeof inclusion);
    } else if (first->block != inclusion.block) {
        struct diagnostic *diagnostic =
            report(resolver->diagnostics, RULE_DUPLICATE, inclusion.span,
                   "a file is read once, and this one is already part of %s",
                   describe_block(resolver, first->block));
        add_note(diagnostic, first->span, "it was read there");
        add_help(diagnostic,
                 "make one block a copy of the other, or share the values as constants");
    }
    return first != NULL;
}

static const struct item *parse_source(struct resolver *resolver, const struct source *source) {
    const struct parsed parsed = parse(resolver->arena, source, resolver->diagnostics);
    resolver->abandoned |= parsed.abandoned;
    count_in_sheet(resolver, COUNT_TOKENS, parsed.tokens, source_span(source, 0, 0));
    return parsed.abandoned ? NULL : parsed.items;
}

const struct item *read_main_file(struct resolver *resolver) {
    const struct resolve_request *request = resolver->request;
    read_before(resolver, request->contents.identity, (struct inclusion){resolver->root, NO_SPAN});
    resolver->bytes_read = request->contents.length;
    resolver->main_source =
        sources_add(resolver->diagnostics->sources, request->path, request->contents);
    return parse_source(resolver, resolver->main_source);
}

static int identify_file(const struct include_reader *reader, const char *path,
                         struct file_identity *identity) {
    return reader ? reader->identify(reader->context, path, identity)
                  : file_identify(path, identity);
}

static int read_file(const struct include_reader *reader, struct arena *arena, const char *path,
                     size_t limit, struct file_contents *contents) {
    return reader ? reader->read(reader->context, arena, path, limit, contents)
                  : file_read_plain(arena, path, limit, contents);
}

/* Looks beside the including file, and then along -I. Returns NULL if the file is nowhere. */
static const char *locate(struct arena *arena, const struct resolve_request *request,
                          const char *includer, const char *name, struct file_identity *identity) {
    const char *path = path_beside(arena, includer, name);
    for (size_t index = 0;; index++) {
        const int error = name[0] ? identify_file(request->include_reader, path, identity) : ENOENT;
        if (error != ENOENT && error != ENOTDIR) {
            return path;
        }
        if (index == request->include_directories.count || name[0] == '/') {
            return NULL;
        }
        const char *directory = request->include_directories.items[index];
        const bool has_slash = !directory[0] || directory[strlen(directory) - 1] == '/';
        path = format_string(arena, "%s%s%s", directory, has_slash ? "" : "/", name);
    }
}

static void report_unreadable(struct resolver *resolver, struct span span, const char *path,
                              int error) {
    struct diagnostics *diagnostics = resolver->diagnostics;
    if (error == FILE_TOO_LARGE) {
        add_help(report(diagnostics, RULE_LIMIT, span,
                        "with '%s', the sheet and its includes come to more than %zu MiB", path,
                        MAX_SHEET_BYTES >> 20),
                 "check that this is the file that you meant");
    } else if (error == FILE_ENDLESS) {
        add_help(report(diagnostics, RULE_LIMIT, span,
                        "'%s' is a device or a pipe, which might never end", path),
                 "include a plain file");
    } else {
        add_help(
            report(diagnostics, RULE_MISSING, span, "cannot read '%s': %s", path, strerror(error)),
            "include a file that can be read");
        resolver->unreadable = true;
    }
    resolver->abandoned = true;
}

const struct item *read_include(struct resolver *resolver, const struct item *include,
                                const struct block *block, unsigned depth) {
    struct diagnostics *diagnostics = resolver->diagnostics;
    const struct name name = include->name;
    const char *includer = sources_find(diagnostics->sources, name.span.start)->path;
    struct file_identity identity = {0};
    const char *path = locate(resolver->arena, resolver->request, includer, name.text, &identity);
    if (!path) {
        add_help(report(diagnostics, RULE_MISSING, name.span, "cannot find '%s'", name.text),
                 strchr(name.text, '\\') ? "write '/' between folders"
                                         : "put it beside this file, or name its folder with -I");
        resolver->abandoned = true;
        return NULL;
    }
    if (identity.inode != 0 &&
        read_before(resolver, identity, (struct inclusion){block, name.span})) {
        return NULL;
    }
    if (depth >= MAX_NESTING) {
        add_help(report(diagnostics, RULE_LIMIT, name.span, "includes are nested more than %d deep",
                        MAX_NESTING),
                 "include the files side by side");
        resolver->abandoned = true;
        return NULL;
    }
    struct file_contents contents;
    const size_t room =
        resolver->bytes_read < MAX_SHEET_BYTES ? MAX_SHEET_BYTES - resolver->bytes_read : 0;
    const int error =
        read_file(resolver->request->include_reader, resolver->arena, path, room, &contents);
    if (error != 0) {
        report_unreadable(resolver, name.span, path, error);
        return NULL;
    }
    resolver->bytes_read += contents.length;
    return parse_source(resolver, sources_add(diagnostics->sources, path, contents));
}

/* NAME=VALUE, with a semicolon, has the syntax of a property. */
void read_definitions(struct resolver *resolver) {
    for (size_t index = 0; index < resolver->request->definitions.count; index++) {
        const struct source *source = sources_add_text(
            resolver->diagnostics->sources, "<command line>",
            format_string(resolver->arena, "%s;", resolver->request->definitions.items[index]));
        const size_t faults = resolver->diagnostics->faults;
        const struct item *item = parse_source(resolver, source);
        if (faults != resolver->diagnostics->faults) {
            resolver->abandoned = true;
        } else if (!item || item->kind != ITEM_PROPERTY || item->next) {
            add_help(report(resolver->diagnostics, RULE_SYNTAX,
                            source_span(source, 0, source->length),
                            "-D takes one name and its value"),
                     "write -D NAME=VALUE");
        } else {
            *table_slot(&resolver->replacements, item->name.text) = (void *)item;
            LIST_PUSH(resolver->arena, resolver->replaced_names, item->name);
        }
    }
}

/* Each -D must name a constant. One that is declared in a branch that was not taken counts too. */
void check_definitions(struct resolver *resolver) {
    for (size_t index = 0; index < resolver->replaced_names.count; index++) {
        const struct name name = resolver->replaced_names.items[index];
        const struct symbol *symbol = table_find(&resolver->symbols, name.text);
        if (symbol ? symbol->constant != NULL
                   : table_find(&resolver->declarers, name.text) ||
                         may_be_skipped(resolver, name.text)) {
            continue;
        }
        struct diagnostic *diagnostic =
            report(resolver->diagnostics, RULE_UNKNOWN_NAME, name.span,
                   "-D sets '%s', which no 'const' declares", name.text);
        add_help(diagnostic, "declare it in the sheet, with its default: const %s = ...;",
                 name.text);
        struct suggestion suggestion = suggestion_for(name.text);
        for (size_t nth = 0; diagnostic && nth < resolver->declared.count; nth++) {
            if (resolver->declared.items[nth]->constant) {
                suggestion_consider(&suggestion, resolver->declared.items[nth]->name.text);
            }
        }
        add_suggestion(diagnostic, suggestion.best);
    }
}

struct include_search {
    struct arena *arena;
    const struct resolve_request *request;
    LIST(const char *) paths;
};

static void note_include(void *context, const struct item *item) {
    struct include_search *search = context;
    struct file_identity identity;
    const char *path = item->kind != ITEM_INCLUDE
                           ? NULL
                           : locate(search->arena, search->request, search->request->path,
                                    item->name.text, &identity);
    if (path) {
        LIST_PUSH(search->arena, search->paths, path);
    }
}

struct strings included_paths(struct arena *arena, const struct resolve_request *request) {
    struct diagnostics *ignored = diagnostics_create(arena, request->path);
    const struct source *source = sources_add(ignored->sources, request->path, request->contents);
    struct include_search search = {.arena = arena, .request = request};
    each_item(parse(arena, source, ignored).items, note_include, &search);
    return (struct strings){search.paths.items, search.paths.count};
}
