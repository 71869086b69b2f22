# Bash completion for ccdtc. It asks the program for its commands, options, chips and rules, so it
# is never out of date.

# The first word of each indented line that a ccdtc command prints.
_ccdtc_listed() {
    "$@" 2>/dev/null | sed -n 's/^  \([a-z][a-z-]*\) .*/\1/p'
}

_ccdtc_chips() {
    "$1" chips 2>/dev/null | grep -o '^ *[a-z][a-z]*[0-9][a-z0-9]*'
}

_ccdtc_options() {
    "$1" "$2" --help 2>/dev/null | sed -n 's/^  \(-., \|    \)\(-[^ ]*\).*/\2/p'
}

# With no word to offer, the shell offers file names.
_ccdtc() {
    local program=$1 current=$2 previous=$3 command=${COMP_WORDS[1]} words=
    if [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    if ((COMP_CWORD == 1)); then
        words="$(_ccdtc_listed "$program" --help) --help --version"
    elif [[ $previous == --chip ]]; then
        words=$(_ccdtc_chips "$program")
    elif [[ $previous == --sensor ]]; then
        words=$("$program" new | grep -o '^[a-z][a-z0-9]*')
    elif [[ $command == build && ($previous == -f || $previous == --format) ]]; then
        words="header bits regs bin hex"
    elif [[ $previous == --bit-order ]]; then
        words="msb lsb"
    elif [[ $previous == --diagnostics ]]; then
        words="text json sarif github"
    elif [[ $current == -W* ]]; then
        words="-Werror $("$program" explain | sed -n '/^Warnings/,$s/^  \([a-z-]*\) .*/-Wno-\1/p')"
    elif [[ $current == -* ]]; then
        words=$(_ccdtc_options "$program" "$command")
    elif [[ $command == lsp ]]; then
        words=$(_ccdtc_options "$program" lsp)
    elif [[ $command == explain ]]; then
        words=$(_ccdtc_listed "$program" explain)
    elif [[ $command == chips ]]; then
        words=$(_ccdtc_chips "$program")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _ccdtc ccdtc
