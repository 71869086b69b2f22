# Fails on a struct, union or enum tag, or an enumerator, that the files define more than once.
# C allows that in separate files, but a reader who searches for the name then finds two things.

function define(kind, name) {
    if ((kind, name) in defined_at) {
        printf "%s:%d: the %s '%s' is also defined at %s\n", FILENAME, FNR, kind, name,
               defined_at[kind, name]
        failed = 1
    } else {
        defined_at[kind, name] = FILENAME ":" FNR
    }
}

function take(token) {
    if (token == "{" && before_last ~ /^(struct|union|enum)$/ && last ~ /^[A-Za-z_]/) {
        define("tag", last)
    }
    if (token == "{" && (last == "enum" || before_last == "enum")) {
        in_enum = 1
        parentheses = 0
    } else if (token == "}") {
        in_enum = 0
    } else if (token == "(" || token == ")") {
        parentheses += token == "(" ? 1 : -1
    } else if (in_enum && parentheses == 0 && (last == "{" || last == ",")) {
        define("enumerator", token)
    }
    before_last = last
    last = token
}

{
    rest = $0
    while (rest != "") {
        if (in_comment) {
            in_comment = !match(rest, /\*\//)
            rest = in_comment ? "" : substr(rest, RSTART + RLENGTH)
        } else if (match(rest, /\/\*|\/\/.*|"([^"\\]|\\.)*"|'([^'\\]|\\.)'|[A-Za-z0-9_]+|[^ \t\\]/)) {
            token = substr(rest, RSTART, RLENGTH)
            rest = substr(rest, RSTART + RLENGTH)
            in_comment = token == "/*"
            if (token !~ /^\/[*\/]/) {
                take(token)
            }
        } else {
            rest = ""
        }
    }
}

END {
    exit failed
}
