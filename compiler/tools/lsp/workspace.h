/* The files that the language server knows of, and the sheets through which it checks the open
 * ones. The editor's text stands in for that on the disk. */
#pragma once

#include "compiler/driver/compile.h"
#include "compiler/tools/lsp/protocol.h"

struct document {
    const char *path; /* Without links. For text that has no file, its URI. */
    const char *uri;
    size_t number;
    struct arena arena;            /* For the two below. */
    struct file_contents contents; /* No bytes, unless it is open. */
    LIST(struct document *) includes;
    json_int_t version;
    bool in_doubt;               /* An edit was lost, so `contents` may be out of date. */
    bool shows_messages;         /* The editor was last sent some for it. */
    bool needs_messages;         /* They may have changed since. */
    size_t visit;                /* The last search that reached it. */
    struct checked_sheet *sheet; /* If it is open, the check that it is part of. */
};

/* A source of a compilation, and the document that it came from. */
struct sheet_part {
    struct document *document;
    struct position_map map;
};

struct checked_sheet {
    struct document *root;
    struct arena arena;
    struct compilation compilation; /* Only its messages, if it is `syntax_only`. */
    LIST(struct sheet_part) parts;
    size_t compiled_parts;         /* How many of them the compiler read. */
    const struct outline *outline; /* NULL until it is needed. */
    bool syntax_only;
    bool is_current;
    bool is_needed;
};

struct workspace {
    struct arena *arena;   /* It grows only with the number of files. */
    struct arena *scratch; /* For one message. */
    struct sheet_options options;
    struct table by_path;
    LIST(struct document *) documents;
    LIST(struct checked_sheet *) sheets;
    size_t visits;
};

/* The open document of that URI, or NULL. */
struct document *find_open_document(struct workspace *workspace, const char *uri);
/* Each of these is followed by check_workspace. */
void open_document(struct workspace *workspace, const char *uri, struct file_contents contents,
                   json_int_t version);
void change_document(struct workspace *workspace, struct document *document,
                     struct file_contents contents, json_int_t version);
void close_document(struct workspace *workspace, struct document *document);
/* Looks again at a file on the disk, or at every sheet below a folder. */
void scan_path(struct workspace *workspace, const char *uri);

/* Compiles the sheets that have changed, and sets `needs_messages` on their documents. */
void check_workspace(struct workspace *workspace);
void release_workspace(struct workspace *workspace);

/* The document that an `include` names by `quoted`, a string token. NULL if there is none. */
struct document *included_document(struct workspace *workspace, const struct document *includer,
                                   const char *quoted);
/* The part that holds a span, or NULL. */
const struct sheet_part *part_at(const struct checked_sheet *sheet, struct span span);
const struct sheet_part *part_for(const struct checked_sheet *sheet,
                                  const struct document *document);
/* Adds a document that the compilation did not reach, so that its names can still be found. */
void add_part(struct workspace *workspace, struct checked_sheet *sheet, struct document *document);
