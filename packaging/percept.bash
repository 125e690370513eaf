# Bash completion for percept. The words come from the command's own help, so they cannot fall behind it.
# shellcheck shell=bash
_percept() {
    local percept=${COMP_WORDS[0]} current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local command=${COMP_WORDS[1]} words=
    local -a asked=("$command")
    [[ ($command == stimuli || $command == model) && $COMP_CWORD -gt 2 ]] && asked+=("${COMP_WORDS[2]}")
    if ((COMP_CWORD == 1)); then
        words="--help --version $("$percept" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p')"
    elif [[ $current == -* ]]; then
        words=$("$percept" "${asked[@]}" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]*\).*/\1/p')
    elif [[ $previous == --* ]]; then
        words=$("$percept" "${asked[@]}" --help 2>/dev/null | sed -n "s/^  $previous \([a-z-]*|[a-z|-]*\).*/\1/p" | tr '|' ' ')
    elif [[ $COMP_CWORD == 2 && ($command == run || $command == show) ]]; then
        words="$("$percept" list | cut -d ' ' -f 1)"
    elif ((COMP_CWORD == 2)); then
        words=$("$percept" "$command" --help 2>/dev/null | sed -n '/^kinds/,/^$/s/^  \([a-z]\+\) .*/\1/p')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _percept percept
