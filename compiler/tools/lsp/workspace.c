/* An open file is checked through a sheet that includes it, so the server keeps a graph of
 * includes. The graph comes from tokens, and so survives a syntax error in the including file. */
#include "compiler/tools/lsp/workspace.h"

#include "compiler/tools/lint/find_sheets.h"
#include "grammar/parse.h"
#include "grammar/tokens.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* ---- Documents ---- */

static const char *kept(struct arena *arena, const char *text) {
    return arena_string(arena, text, strlen(text));
}

/* A file that was never saved is known by its folder's real path. */
static const char *real_path(struct arena *arena, const char *path) {
    char resolved[PATH_MAX];
    if (realpath(path, resolved)) {
        return kept(arena, resolved);
    }
    return path[0] == '/' && realpath(path_beside(arena, path, "."), resolved)
               ? format_string(arena, "%s/%s", resolved, path_name(path))
               : path;
}

static struct document *find_document(struct workspace *workspace, const char *path) {
    return table_find(&workspace->by_path, real_path(workspace->scratch, path));
}

static struct document *document_at(struct workspace *workspace, const char *path) {
    struct document *document = find_document(workspace, path);
    if (!document) {
        struct arena *arena = workspace->arena;
        document = NEW(arena, struct document);
        document->path = kept(arena, real_path(workspace->scratch, path));
        document->uri = path_to_uri(arena, document->path);
        document->number = workspace->documents.count + 1;
        document->arena = arena_scratch(arena);
        *table_slot(&workspace->by_path, document->path) = document;
        LIST_PUSH(arena, workspace->documents, document);
    }
    return document;
}

static bool is_open(const struct document *document) {
    return document && document->contents.bytes;
}

static bool exists(const struct document *document) {
    return is_open(document) || access(document->path, F_OK) == 0;
}

struct document *find_open_document(struct workspace *workspace, const char *uri) {
    for (size_t i = 0; i < workspace->documents.count; i++) {
        struct document *document = workspace->documents.items[i];
        if (is_open(document) && same_string(document->uri, uri)) {
            return document;
        }
    }
    const char *path = uri_to_path(workspace->scratch, uri);
    struct document *document = path ? find_document(workspace, path) : NULL;
    return is_open(document) ? document : NULL;
}

/* An open document may have no file, so it has an identity on a device that does not exist. */
static struct file_identity open_identity(const struct document *document) {
    return (struct file_identity){UINT64_MAX, document->number};
}

static int identify_text(void *context, const char *path, struct file_identity *identity) {
    const struct document *document = find_document(context, path);
    if (is_open(document)) {
        *identity = open_identity(document);
        return 0;
    }
    return file_identify(path, identity);
}

static int read_text(void *context, struct arena *arena, const char *path, size_t limit,
                     struct file_contents *contents) {
    const struct document *document = find_document(context, path);
    if (!is_open(document)) {
        return file_read_plain(arena, path, limit, contents);
    }
    *contents = document->contents;
    contents->bytes = arena_string(arena, contents->bytes, contents->length);
    return contents->length > limit ? FILE_TOO_LARGE : 0;
}

/* ---- The graph of includes ---- */

struct document *included_document(struct workspace *workspace, const struct document *includer,
                                   const char *quoted) {
    struct arena *arena = workspace->scratch;
    struct text unquoted = {.arena = arena};
    for (quoted++; quoted[1]; quoted++) {
        quoted += quoted[0] == '\\' && strchr("\"\\", quoted[1]);
        text_add_char(&unquoted, *quoted);
    }
    const char *name = text_string(&unquoted);
    const struct strings folders = workspace->options.include_directories;
    for (size_t i = 0; name[0] && i <= (name[0] == '/' ? 0 : folders.count); i++) {
        const char *path = i == 0 ? path_beside(arena, includer->path, name)
                                  : format_string(arena, "%s/%s", folders.items[i - 1], name);
        struct file_identity identity;
        if (identify_text(workspace, path, &identity) == 0) {
            return document_at(workspace, path);
        }
    }
    return NULL;
}

static void find_includes(struct workspace *workspace, struct document *document) {
    struct arena arena = arena_scratch(workspace->arena);
    struct sources sources = {.arena = &arena};
    struct file_contents contents;
    document->includes.count = 0;
    if (read_text(workspace, &arena, document->path, MAX_SHEET_BYTES, &contents) == 0) {
        const struct sheet_tokens tokens = scan_tokens(&arena, sources_add(&sources, "", contents));
        bool names_file = false;
        for (size_t i = 0; i < tokens.count; i++) {
            const struct sheet_token *token = &tokens.items[i];
            struct document *included = names_file && token->class == CLASS_STRING
                                            ? included_document(workspace, document, token->text)
                                            : NULL;
            if (included) {
                LIST_PUSH(&document->arena, document->includes, included);
            }
            names_file = token->class == CLASS_COMMENT ? names_file : is_token(token, "include");
        }
    }
    arena_release(&arena);
}

static void set_contents(struct workspace *workspace, struct document *document,
                         struct file_contents contents) {
    arena_clear(&document->arena);
    memset(&document->includes, 0, sizeof document->includes);
    document->contents = (struct file_contents){
        contents.bytes ? arena_string(&document->arena, contents.bytes, contents.length) : NULL,
        contents.length, open_identity(document)};
    document->in_doubt = false;
    find_includes(workspace, document);
}

/* A file that appears or goes may matter to a sheet that has not read it yet. */
static void forget_checks(struct workspace *workspace) {
    for (size_t i = 0; i < workspace->sheets.count; i++) {
        workspace->sheets.items[i]->is_current = false;
    }
}

void scan_path(struct workspace *workspace, const char *uri) {
    const char *path = uri_to_path(workspace->scratch, uri);
    if (path) {
        const struct found_sheets found =
            find_files(workspace->scratch, (struct strings){&path, 1});
        for (size_t i = 0; i < found.sheets.count; i++) {
            find_includes(workspace, document_at(workspace, found.sheets.items[i]));
        }
        forget_checks(workspace);
    }
}

/* Not its subfolders: the folder may be someone's whole home. */
static void scan_folder(struct workspace *workspace, const char *folder) {
    DIR *stream = opendir(folder);
    if (!stream) {
        return;
    }
    for (const struct dirent *entry = readdir(stream); entry; entry = readdir(stream)) {
        if (entry->d_name[0] != '.' && same_word(path_extension(entry->d_name), ".tdl")) {
            const char *path = format_string(workspace->scratch, "%s/%s", folder, entry->d_name);
            find_includes(workspace, document_at(workspace, path));
        }
    }
    closedir(stream);
}

void open_document(struct workspace *workspace, const char *uri, struct file_contents contents,
                   json_int_t version) {
    const char *path = uri_to_path(workspace->scratch, uri);
    struct document *document = document_at(workspace, path ? path : uri);
    if (!same_string(document->uri, uri)) {
        document->uri = kept(workspace->arena, uri);
    }
    change_document(workspace, document, contents, version);
    if (path) {
        scan_folder(workspace, path_beside(workspace->scratch, path, "."));
        scan_folder(workspace, path_beside(workspace->scratch, path, ".."));
    }
    forget_checks(workspace);
}

void change_document(struct workspace *workspace, struct document *document,
                     struct file_contents contents, json_int_t version) {
    set_contents(workspace, document, contents);
    document->version = version;
    document->needs_messages = true;
    for (size_t i = 0; i < workspace->sheets.count; i++) {
        struct checked_sheet *sheet = workspace->sheets.items[i];
        sheet->is_current = sheet->is_current && !part_for(sheet, document);
    }
}

void close_document(struct workspace *workspace, struct document *document) {
    set_contents(workspace, document, (struct file_contents){0});
    document->sheet = NULL;
    forget_checks(workspace);
}

static bool includes(const struct document *includer, const struct document *document) {
    for (size_t i = 0; i < includer->includes.count; i++) {
        if (includer->includes.items[i] == document) {
            return true;
        }
    }
    return false;
}

/* Of several includers it takes one that is open, and then the first by its path. */
static bool is_better_includer(const struct document *candidate, const struct document *best) {
    return !best || (is_open(candidate) != is_open(best) ? is_open(candidate)
                                                         : strcmp(candidate->path, best->path) < 0);
}

/* Climbs to a file that nothing includes, or until a ring of includes closes. */
static struct document *root_of(struct workspace *workspace, struct document *document) {
    const size_t visit = ++workspace->visits;
    for (;;) {
        struct document *best = NULL;
        document->visit = visit;
        for (size_t i = 0; i < workspace->documents.count; i++) {
            struct document *other = workspace->documents.items[i];
            if (other->visit != visit && includes(other, document) &&
                is_better_includer(other, best) && exists(other)) {
                best = other;
            }
        }
        if (!best) {
            return document;
        }
        document = best;
    }
}

/* ---- Sheets ---- */

const struct sheet_part *part_at(const struct checked_sheet *sheet, struct span span) {
    const struct source *source = sources_find(sheet->compilation.diagnostics->sources, span.start);
    for (size_t i = 0; i < sheet->parts.count; i++) {
        if (sheet->parts.items[i].map.source == source) {
            return &sheet->parts.items[i];
        }
    }
    return NULL;
}

const struct sheet_part *part_for(const struct checked_sheet *sheet,
                                  const struct document *document) {
    for (size_t i = 0; i < sheet->parts.count; i++) {
        if (sheet->parts.items[i].document == document) {
            return &sheet->parts.items[i];
        }
    }
    return NULL;
}

static void add_source(struct checked_sheet *sheet, struct document *document,
                       const struct source *source) {
    const struct file_contents shown =
        is_open(document) ? document->contents
                          : (struct file_contents){.bytes = source->text, .length = source->length};
    LIST_PUSH(&sheet->arena, sheet->parts,
              (struct sheet_part){document, map_positions(&sheet->arena, source, shown)});
}

/* A file that cannot be read any more counts as empty. */
static struct file_contents read_document(struct workspace *workspace, struct arena *arena,
                                          const struct document *document) {
    struct file_contents contents;
    return read_text(workspace, arena, document->path, MAX_SHEET_BYTES, &contents) == 0
               ? contents
               : (struct file_contents){.bytes = "", .identity = open_identity(document)};
}

void add_part(struct workspace *workspace, struct checked_sheet *sheet, struct document *document) {
    add_source(sheet, document,
               sources_add(sheet->compilation.diagnostics->sources, document->path,
                           read_document(workspace, &sheet->arena, document)));
}

static void touch_parts(const struct checked_sheet *sheet) {
    for (size_t i = 0; i < sheet->parts.count; i++) {
        sheet->parts.items[i].document->needs_messages = true;
    }
}

static void empty_sheet(struct checked_sheet *sheet) {
    touch_parts(sheet);
    arena_clear(&sheet->arena);
    *sheet = (struct checked_sheet){.root = sheet->root, .arena = sheet->arena};
}

static void compile_root(struct workspace *workspace, struct checked_sheet *sheet) {
    const struct include_reader reader = {identify_text, read_text, workspace};
    struct sheet_options options = workspace->options;
    options.include_reader = &reader;
    sheet->compilation = compile(&sheet->arena, sheet->root->path,
                                 read_document(workspace, &sheet->arena, sheet->root), &options);
    const struct sources *sources = sheet->compilation.diagnostics->sources;
    for (size_t i = 0; i < sources->files.count; i++) {
        const struct source *source = sources->files.items[i];
        if (source->identity.inode != 0) {
            add_source(sheet, i == 0 ? sheet->root : document_at(workspace, source->path), source);
        }
    }
    sheet->compiled_parts = sheet->parts.count;
}

static void parse_root(struct workspace *workspace, struct checked_sheet *sheet) {
    struct diagnostics *diagnostics = diagnostics_create(&sheet->arena, sheet->root->path);
    sheet->compilation.diagnostics = diagnostics;
    add_part(workspace, sheet, sheet->root);
    parse(&sheet->arena, sheet->parts.items[0].map.source, diagnostics);
}

static struct checked_sheet *check_root(struct workspace *workspace, struct document *root,
                                        bool syntax_only) {
    struct checked_sheet *sheet = NULL;
    for (size_t i = 0; i < workspace->sheets.count && !sheet; i++) {
        sheet = workspace->sheets.items[i]->root == root ? workspace->sheets.items[i] : NULL;
    }
    if (!sheet) {
        sheet = NEW(workspace->arena, struct checked_sheet);
        *sheet = (struct checked_sheet){.root = root, .arena = arena_scratch(workspace->arena)};
        LIST_PUSH(workspace->arena, workspace->sheets, sheet);
    }
    /* In a ring of includes a file is asked for in both ways, and the full check stands. */
    if (!sheet->is_current ||
        (sheet->syntax_only != syntax_only && !(syntax_only && sheet->is_needed))) {
        empty_sheet(sheet);
        arena_set_input(&sheet->arena, root->path);
        (syntax_only ? parse_root : compile_root)(workspace, sheet);
        diagnostics_sort(sheet->compilation.diagnostics);
        sheet->syntax_only = syntax_only;
        touch_parts(sheet);
    }
    sheet->is_current = sheet->is_needed = true;
    return sheet;
}

/* A file that its sheet does not read, as under an `if` that fails, is at least parsed. */
static void check_document(struct workspace *workspace, struct document *document) {
    struct checked_sheet *sheet = check_root(workspace, root_of(workspace, document), false);
    const struct sheet_part *part = part_for(sheet, document);
    document->sheet = part && part < sheet->parts.items + sheet->compiled_parts
                          ? sheet
                          : check_root(workspace, document, true);
}

void check_workspace(struct workspace *workspace) {
    for (size_t i = 0; i < workspace->sheets.count; i++) {
        workspace->sheets.items[i]->is_needed = false;
    }
    for (size_t i = 0; i < workspace->documents.count; i++) {
        if (is_open(workspace->documents.items[i])) {
            check_document(workspace, workspace->documents.items[i]);
        }
    }
    for (size_t i = 0; i < workspace->sheets.count; i++) {
        struct checked_sheet *sheet = workspace->sheets.items[i];
        if (!sheet->is_needed) {
            empty_sheet(sheet);
            arena_release(&sheet->arena);
        }
    }
}

void release_workspace(struct workspace *workspace) {
    for (size_t i = 0; i < workspace->sheets.count; i++) {
        arena_release(&workspace->sheets.items[i]->arena);
    }
    for (size_t i = 0; i < workspace->documents.count; i++) {
        arena_release(&workspace->documents.items[i]->arena);
    }
}
